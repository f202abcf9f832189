//! Diagnostics as plain text, in the form that editors know from clang.

use std::fmt::Write;
use std::iter::successors;

use crate::{Diagnostic, Location, Severity, SourceMap};

/// The most characters shown of a source line.
const WIDTH: usize = 160;
/// A longer chain of includes or macros loses its middle.
const CHAIN: usize = 8;

impl SourceMap {
    /// The diagnostic with its source line, notes, and the includes and macros that led to it. It ends in a newline.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let mut out = String::new();
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        self.write_includes(&mut out, diagnostic.location);
        let message = format!("{} [{}]", diagnostic.message, diagnostic.code);
        self.write_message(&mut out, diagnostic.location, severity, &message);
        self.write_expansions(&mut out, diagnostic.location);
        for note in &diagnostic.notes {
            self.write_message(&mut out, note.location, "note", &note.message);
        }
        // Control characters in a source, or in its name, must not reach a terminal.
        out.replace(|c: char| c.is_control() && c != '\t' && c != '\n', "\u{fffd}")
    }

    fn write_includes(&self, out: &mut String, location: Location) {
        let chain: Vec<_> = successors(self.included_at(location), |&at| self.included_at(at)).collect();
        write_chain(out, &chain, "includes", |out, &at| {
            if let Some(position) = self.position(at) {
                let _ = writeln!(out, "In file included from {}:{}:", position.file, position.line);
            }
        });
    }

    fn write_expansions(&self, out: &mut String, location: Location) {
        let step = |at: Location| Some((at, self.expansion(at)?));
        let chain: Vec<_> = successors(step(location), |(_, expansion)| step(expansion.used_at)).collect();
        write_chain(out, &chain, "macro expansions", |out, (at, expansion)| {
            let definition = self.text_from(expansion.definition).unwrap_or("");
            let name = definition.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').next().unwrap_or("");
            let spelled_at = expansion.definition.advanced(at.0 - expansion.start);
            self.write_message(out, spelled_at, "note", &format!("expanded from macro '{name}'"));
        });
    }

    fn write_message(&self, out: &mut String, location: Location, severity: &str, message: &str) {
        let name = self.main_name();
        let _ = match (self.position(location), location.word_offset()) {
            (Some(position), _) => write!(out, "{}:{}:{}: ", position.file, position.line, position.column),
            (None, Some(word)) if name.is_empty() => write!(out, "word {word}: "),
            (None, Some(word)) => write!(out, "{name}: word {word}: "),
            (None, None) if name.is_empty() || severity == "note" => Ok(()),
            (None, None) => write!(out, "{name}: "),
        };
        let _ = writeln!(out, "{severity}: {message}");
        if let Some(place) = self.place(location) {
            write_excerpt(out, self.text(place.file).line(place.line), place.column as usize - 1);
        }
    }
}

/// Writes `chain`, which is innermost first, from the outside in.
fn write_chain<T>(out: &mut String, chain: &[T], plural: &str, write: impl Fn(&mut String, &T)) {
    for (index, link) in chain.iter().rev().enumerate() {
        if index < CHAIN / 2 || index + CHAIN / 2 >= chain.len() {
            write(out, link);
        } else if index == CHAIN / 2 {
            let _ = writeln!(out, "({} more {plural})", chain.len() - CHAIN);
        }
    }
}

fn write_excerpt(out: &mut String, line: &str, column: usize) {
    let length = line.chars().count();
    let first = column.saturating_sub(WIDTH / 2).min(length.saturating_sub(WIDTH));
    let shown = || line.chars().skip(first).take(WIDTH);
    if first > 0 {
        out.push_str("...");
    }
    out.extend(shown());
    out.push_str(if first + WIDTH < length { "...\n" } else { "\n" });
    if first > 0 {
        out.push_str("   ");
    }
    // Tabs are repeated, so that the caret lines up at any tab width.
    out.extend(shown().take(column - first).map(|c| if c == '\t' { c } else { ' ' }));
    out.push_str("^\n");
}
