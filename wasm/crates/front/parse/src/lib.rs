//! Tokens to a syntax tree.
//!
//! HLSL, like C++, cannot be parsed without knowing which names are types and templates, so the parser keeps scopes of
//! its own. It looks ahead but never backtracks.

mod annotation;
mod builtin;
mod declaration;
mod expression;
mod function;
mod literal;
mod parser;
mod path;
mod record;
mod recovery;
mod scope;
mod statement;
mod types;

pub use bumpalo::Bump as Arena;
use source::{Diagnostic, Interner, Language};

/// Gives `None` if it added an error to `diagnostics`.
pub fn parse<'a>(
    arena: &'a Arena,
    names: &mut Interner,
    input: &preprocess::Output,
    language: Language,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<&'a [ast::Declaration<'a>]> {
    let mut parser = parser::Parser::new(arena, names, input, language, diagnostics);
    let unit = parser.declarations(declaration::Context::Global, preprocess::Kind::End);
    unit.ok().filter(|_| parser.errors == 0).map(|unit| unit.into_bump_slice())
}
