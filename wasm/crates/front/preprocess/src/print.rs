//! Preprocessed tokens as text that compiles to the same, with the same lines in its diagnostics.

use std::fmt::Write;

use source::{Interner, Location, SourceMap};

use crate::{Kind, Output};

/// A longer gap gets a `#line` in place of empty lines.
const MAX_EMPTY_LINES: u32 = 8;

struct Printer<'a> {
    sources: &'a SourceMap,
    text: String,
    /// The file and line that the last line of `text` stands for.
    place: Option<(&'a str, u32)>,
}

pub fn print(output: &Output, names: &Interner, sources: &SourceMap) -> String {
    let mut printer = Printer { sources, text: String::new(), place: None };
    let mut pragmas = sources.pragmas().iter().peekable();
    let mut end = Location::UNKNOWN;
    for (index, &token) in output.tokens.iter().enumerate() {
        while let Some(pragma) = pragmas.next_if(|pragma| pragma.tokens_before <= index) {
            printer.end_line();
            printer.go_to(pragma.location);
            let _ = write!(printer.text, "#pragma {}", pragma.text);
            printer.end_line();
        }
        if token.kind == Kind::End {
            break;
        }
        let spelling = token.text(names);
        let column = printer.go_to(token.location);
        if printer.starts_line() {
            printer.text.extend(std::iter::repeat_n(' ', column.saturating_sub(1).min(80)));
        } else if token.is_spaced() || (token.location != end && could_join(&printer.text, spelling)) {
            printer.text.push(' ');
        }
        printer.text.push_str(spelling);
        end = token.location.advanced(spelling.len() as u32);
    }
    printer.end_line();
    printer.text
}

/// Whether tokens that a macro has brought together might be read as one.
fn could_join(left: &str, right: &str) -> bool {
    let is_wordlike = |c: char| c.is_alphanumeric() || "_$.\"'".contains(c);
    let is_operator = |c: char| "+-*/%&|^<>=!:#".contains(c);
    (left.ends_with(is_wordlike) && right.starts_with(is_wordlike))
        || (left.ends_with(is_operator) && right.starts_with(is_operator))
        || (left.ends_with(['e', 'E', 'p', 'P']) && right.starts_with(['+', '-']))
}

impl Printer<'_> {
    fn starts_line(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    fn end_line(&mut self) {
        if !self.starts_line() {
            self.text.push('\n');
            self.place = self.place.map(|(file, line)| (file, line.saturating_add(1)));
        }
    }

    /// Moves to the location's line, and gives its column.
    fn go_to(&mut self, location: Location) -> usize {
        let Some(to) = self.sources.position(location) else { return 1 };
        let gap = self.place.filter(|&(file, _)| file == to.file).and_then(|(_, line)| to.line.checked_sub(line));
        match gap {
            Some(gap @ ..=MAX_EMPTY_LINES) => self.text.extend((0..gap).map(|_| '\n')),
            _ => {
                self.end_line();
                let file = to.file.replace('\\', "\\\\").replace('"', "\\\"");
                let _ = writeln!(self.text, "#line {} \"{file}\"", to.line);
            }
        }
        self.place = Some((to.file, to.line));
        to.column as usize
    }
}
