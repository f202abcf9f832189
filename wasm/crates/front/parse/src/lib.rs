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
mod progress;
mod record;
mod recovery;
mod scope;
mod statement;
mod types;

pub use bumpalo::Bump as Arena;
pub use progress::{Progress, Stop};
use source::{Diagnostic, Interner, Language, Location};

/// An expression's location, and the indices of its tokens.
pub type Span = (Location, std::ops::Range<usize>);

/// Gives `None` if it added an error to `diagnostics`.
pub fn parse<'a>(
    arena: &'a Arena,
    names: &mut Interner,
    input: &preprocess::Output,
    language: Language,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<&'a [ast::Declaration<'a>]> {
    let mut progress = Progress::default();
    let unit = progress.advance(arena, names, input, language, usize::MAX, &mut Vec::new());
    diagnostics.append(&mut progress.diagnostics);
    unit
}

/// Parses again to find the tokens of expressions, which the tree does not hold: at least of those that have one of the
/// `wanted` tokens, whose indices ascend. Operands come before their operator.
pub fn expression_spans(
    names: &mut Interner,
    input: &preprocess::Output,
    language: Language,
    wanted: &[usize],
) -> Vec<Span> {
    let (arena, mut diagnostics) = (Arena::new(), Vec::new());
    let mut parser = parser::Parser::new(&arena, names, input, language, &mut diagnostics, scope::Scopes::default());
    (parser.spans, parser.wanted) = (Some(Vec::new()), wanted);
    let mut found = parser.list();
    while wanted.last().is_some_and(|&last| parser.position <= last)
        && !parser.at(preprocess::Kind::End)
        && parser.next_declaration(declaration::Context::Global, &mut found).is_ok()
    {}
    parser.spans.unwrap_or_default()
}
