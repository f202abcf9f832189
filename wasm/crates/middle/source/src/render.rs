//! Diagnostics as plain text, in the form that editors know from clang.

use std::ops::Range;

use crate::{Diagnostic, Location, Severity, SourceMap};

/// The most characters shown of a source line.
const WIDTH: usize = 160;
/// A longer chain of includes or macros loses its middle.
const CHAIN: usize = 8;

/// What a piece of the text is, for those who colour it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Place,
    Severity(Severity),
    Note,
    Message,
    /// The part of a source line that the diagnostic is about.
    Range,
    Caret,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Role::Plain => "plain",
            Role::Place => "place",
            Role::Severity(severity) => severity.name(),
            Role::Note => "note",
            Role::Message => "message",
            Role::Range => "range",
            Role::Caret => "caret",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Part {
    pub role: Role,
    pub text: String,
}

#[derive(Default)]
struct Parts(Vec<Part>);

impl Parts {
    fn add(&mut self, role: Role, text: &str) {
        // Control characters in a source, or in its name, must not reach a terminal.
        let text = text.replace(|c: char| c.is_control() && c != '\t' && c != '\n', "\u{fffd}");
        match self.0.last_mut() {
            Some(last) if last.role == role => last.text.push_str(&text),
            _ if text.is_empty() => {}
            _ => self.0.push(Part { role, text }),
        }
    }
}

impl SourceMap {
    /// The diagnostic with its source line, notes, and the includes and macros that led to it. It ends in a newline.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        self.parts(diagnostic, Location::UNKNOWN..Location::UNKNOWN).iter().map(|part| &*part.text).collect()
    }

    /// The same text in pieces, with `range` marked in the source line.
    pub fn parts(&self, diagnostic: &Diagnostic, range: Range<Location>) -> Vec<Part> {
        let Diagnostic { severity, code, location, .. } = *diagnostic;
        let mut out = Parts::default();
        write_chain(&mut out, &self.includers(location), "includes", |out, &at| {
            if let Some(position) = self.position(at) {
                out.add(Role::Plain, &format!("In file included from {}:{}:\n", position.file, position.line));
            }
        });
        self.write_message(&mut out, location, Role::Severity(severity), &format!("{} [{code}]", diagnostic.message));
        self.write_excerpt(&mut out, location, Some(range));
        let note = |out: &mut Parts, at, message: &str| {
            self.write_message(out, at, Role::Note, message);
            self.write_excerpt(out, at, None);
        };
        write_chain(&mut out, &self.macros(location), "macro expansions", |out, &(name, at)| {
            note(out, at, &format!("expanded from macro '{name}'"));
        });
        diagnostic.notes.iter().for_each(|it| note(&mut out, it.location, &it.message));
        out.0
    }

    fn write_message(&self, out: &mut Parts, location: Location, role: Role, message: &str) {
        let name = self.main_name();
        let place = match (self.position(location), location.word_offset()) {
            (Some(position), _) => format!("{}:{}:{}: ", position.file, position.line, position.column),
            (None, Some(word)) if name.is_empty() => format!("word {word}: "),
            (None, Some(word)) => format!("{name}: word {word}: "),
            (None, None) if name.is_empty() || role == Role::Note => String::new(),
            (None, None) => format!("{name}: "),
        };
        out.add(Role::Place, &place);
        out.add(role, &format!("{}:", role.name()));
        out.add(Role::Plain, " ");
        out.add(if role == Role::Note { Role::Plain } else { Role::Message }, message);
        out.add(Role::Plain, "\n");
    }

    fn write_excerpt(&self, out: &mut Parts, location: Location, range: Option<Range<Location>>) {
        let Some(place) = self.place(location) else { return };
        let (line, column) = (self.text(place.file).line(place.line), place.column as usize - 1);
        let length = line.chars().count();
        let first = column.saturating_sub(WIDTH / 2).min(length.saturating_sub(WIDTH));
        let shown: Vec<char> = line.chars().skip(first).take(WIDTH).collect();
        let index = |at: Location| match self.place(at) {
            Some(it) if it.line == place.line => (it.column as usize - 1).saturating_sub(first).min(shown.len()),
            Some(it) if it.line > place.line => shown.len(),
            _ => 0,
        };
        let (start, end) = range.map_or((0, 0), |range| (index(range.start), index(range.end.max(range.start))));
        let (dots, indent) = if first > 0 { ("...", "   ") } else { ("", "") };
        out.add(Role::Plain, dots);
        for (role, piece) in [(Role::Plain, 0..start), (Role::Range, start..end), (Role::Plain, end..shown.len())] {
            out.add(role, &String::from_iter(&shown[piece]));
        }
        out.add(Role::Plain, if first + WIDTH < length { "...\n" } else { "\n" });
        out.add(Role::Plain, indent);
        // Tabs are repeated, so that the caret lines up at any tab width.
        let blanks = shown.iter().take(column - first).map(|&c| if c == '\t' { c } else { ' ' });
        out.add(Role::Plain, &String::from_iter(blanks));
        out.add(Role::Caret, "^");
        out.add(Role::Plain, "\n");
    }
}

fn write_chain<T>(out: &mut Parts, chain: &[T], plural: &str, write: impl Fn(&mut Parts, &T)) {
    for (index, link) in chain.iter().enumerate() {
        if index < CHAIN / 2 || index + CHAIN / 2 >= chain.len() {
            write(out, link);
        } else if index == CHAIN / 2 {
            out.add(Role::Plain, &format!("({} more {plural})\n", chain.len() - CHAIN));
        }
    }
}
