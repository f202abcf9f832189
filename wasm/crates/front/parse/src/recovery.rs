//! Reporting syntax errors, and finding a place from which to go on.

use preprocess::{Kind, limits};
use source::{Diagnostic, Location, Problem};

use crate::parser::{Failed, Parsed, Parser};

impl Parser<'_, '_> {
    /// A second error at one token would only echo the first, and is dropped.
    #[cold]
    pub(crate) fn report(&mut self, error: Diagnostic) -> Failed {
        if !self.has_stopped && self.last_error_position.replace(self.position) != Some(self.position) {
            self.diagnostics.push(error.clipped());
            self.errors += 1;
            self.has_stopped = self.errors >= limits::ERRORS;
        }
        Failed
    }

    #[cold]
    pub(crate) fn error(&mut self, code: Problem, location: Location, message: &str) -> Failed {
        self.report(Diagnostic::error(code, location, message))
    }

    #[cold]
    pub(crate) fn warn(&mut self, code: Problem, location: Location, message: &str) {
        self.warnings += 1;
        if self.warnings <= limits::WARNINGS {
            self.diagnostics.push(Diagnostic::warning(code, location, message));
        }
    }

    /// Refuses a part of C or C++ that starts at the current token.
    #[cold]
    pub(crate) fn not_hlsl(&mut self, plural: &str) -> Failed {
        self.error(Problem::NotHlsl, self.token.location, &format!("HLSL has no {plural}"))
    }

    pub(crate) fn require_2021(&mut self, plural: &str) {
        if !self.language.is_2021() {
            self.error(Problem::NeedsHlsl2021, self.token.location, &format!("{plural} need HLSL 2021"));
        }
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let text: String = self.text().chars().take(40).collect();
        let (code, message) = match self.token.kind {
            Kind::Reserved => (Problem::ReservedWord, format!("'{text}' is a reserved word in HLSL")),
            Kind::Stray if text.starts_with(['"', '\'']) => {
                (Problem::UnterminatedString, format!("missing the closing {} character", &text[..1]))
            }
            Kind::Stray => (Problem::InvalidCharacter, format!("unexpected character '{}'", text.escape_debug())),
            Kind::End => (Problem::Syntax, format!("expected {wanted}, but the file ends")),
            _ => (Problem::Syntax, format!("expected {wanted}, but found '{text}'")),
        };
        Diagnostic::error(code, self.token.location, message)
    }

    #[cold]
    pub(crate) fn expected(&mut self, wanted: &str) -> Failed {
        self.report(self.unexpected(wanted))
    }

    #[cold]
    pub(crate) fn expected_token(&mut self, kind: Kind) -> Failed {
        self.expected(&format!("'{}'", kind.spelling()))
    }

    #[cold]
    pub(crate) fn expected_name(&mut self) -> Failed {
        match self.token.kind {
            Kind::Star => self.not_hlsl("pointers"),
            Kind::Amp | Kind::AmpAmp => self.not_hlsl("references; use 'inout'"),
            kind if kind.is_word() && kind != Kind::Reserved => {
                let message = format!("expected a name, but '{}' is a keyword", self.text());
                self.error(Problem::Syntax, self.token.location, &message)
            }
            _ => self.expected("a name"),
        }
    }

    #[cold]
    pub(crate) fn unclosed(&mut self, kind: Kind, opened: Location) -> Failed {
        let error = self.unexpected(&format!("'{}'", kind.spelling()));
        self.report(if error.code == Problem::Syntax {
            error.with_note(opened, "to match this bracket")
        } else {
            error
        })
    }

    /// Goes on as if the semicolon were there, if what follows may start a statement.
    #[cold]
    pub(crate) fn missing_semicolon(&mut self, what: &str) -> Parsed {
        if matches!(self.token.kind, Kind::Reserved | Kind::Stray) {
            return Err(self.expected("';'"));
        }
        let previous = self.token_at(self.position.saturating_sub(1));
        let length = if previous.location.is_expanded() { 0 } else { previous.text(self.names).len() };
        self.error(Problem::Syntax, previous.location.advanced(length as u32), &format!("expected ';' after {what}"));
        let may_go_on = self.token.kind.is_word() || self.at(Kind::CloseBrace);
        if may_go_on && !self.has_stopped { Ok(()) } else { Err(Failed) }
    }

    /// Reads one statement or declaration; after an error, skips the rest of it. It fails only if parsing must stop.
    #[inline(always)]
    pub(crate) fn recovering(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let (start, depth, scope) = (self.position, self.depth, self.scopes.current);
        if read(self).is_err() {
            (self.depth, self.scopes.current, self.in_angles) = (depth, scope, false);
            if !self.has_stopped && !self.at(Kind::End) {
                self.skip_rest(start);
            }
        }
        if self.has_stopped { Err(Failed) } else { Ok(()) }
    }

    /// Skips past the semicolon or block that ends what began at `start`.
    #[cold]
    pub(crate) fn skip_rest(&mut self, start: usize) {
        let failed_at = self.position;
        let is_loop = self.kind_at(start) == Kind::For;
        let (mut braces, mut parentheses) = (0u32, 0u32);
        self.seek(start);
        loop {
            let is_past = self.position >= failed_at;
            match self.token.kind {
                Kind::End => return,
                Kind::CloseBrace if braces == 0 && self.position > start => return,
                Kind::OpenBrace => braces += 1,
                Kind::CloseBrace => {
                    braces = braces.saturating_sub(1);
                    if braces == 0 && is_past && !matches!(self.peek(1), Kind::Else | Kind::Semicolon | Kind::Comma) {
                        break;
                    }
                }
                Kind::OpenParen => parentheses += 1,
                Kind::CloseParen => parentheses = parentheses.saturating_sub(1),
                Kind::Semicolon if is_loop && parentheses > 0 => {}
                Kind::Semicolon if braces == 0 && is_past && self.peek(1) != Kind::Else => break,
                _ => {}
            }
            self.advance();
        }
        self.advance();
    }

    /// Skips from an opening bracket to just after the one that closes it.
    pub(crate) fn skip_brackets(&mut self, close: Kind) -> Parsed {
        let open = self.advance();
        let mut depth = 1u32;
        while depth > 0 {
            if self.at(Kind::End) {
                return Err(self.unclosed(close, open.location));
            }
            let kind = self.advance().kind;
            depth = depth + u32::from(kind == open.kind) - u32::from(kind == close);
        }
        Ok(())
    }
}
