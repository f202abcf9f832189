//! Parsing a file in parts, so that sources that start with the same tokens can share the start.

use ast::Declaration;
use preprocess::Kind;
use source::{Diagnostic, Interner, Language};

use crate::Arena;
use crate::declaration::Context;
use crate::parser::Parser;
use crate::scope::Scopes;

/// A place between two declarations of a file, before any error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stop {
    /// The index of the next token.
    pub position: usize,
    /// How many tokens the parser had looked at by then. Nothing so far depends on the others.
    pub horizon: usize,
}

/// All that the parser carries from one of a file's declarations to the next.
#[derive(Clone, Default)]
pub struct Progress<'a> {
    pub unit: Vec<Declaration<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    stop: Stop,
    scopes: Scopes,
    warnings: usize,
}

impl<'a> Progress<'a> {
    /// Parses on to the position `until`, and adds the stops on the way to `stops`. Gives the new declarations, or
    /// `None` after an error.
    pub fn advance(
        &mut self,
        arena: &'a Arena,
        names: &mut Interner,
        input: &preprocess::Output,
        language: Language,
        until: usize,
        stops: &mut Vec<Stop>,
    ) -> Option<&'a [Declaration<'a>]> {
        let scopes = std::mem::take(&mut self.scopes);
        let mut parser = Parser::new(arena, names, input, language, &mut self.diagnostics, scopes);
        parser.warnings = self.warnings;
        parser.horizon.set(self.stop.horizon);
        parser.seek(self.stop.position);
        let mut found = parser.list();
        while parser.position < until && !parser.at(Kind::End) {
            parser.next_declaration(Context::Global, &mut found).ok()?;
            if parser.errors == 0 {
                self.stop = parser.stop();
                stops.push(self.stop);
            }
        }
        (self.scopes, self.warnings) = (parser.scopes, parser.warnings);
        self.unit.extend_from_slice(&found);
        (parser.errors == 0).then(|| found.into_bump_slice())
    }
}
