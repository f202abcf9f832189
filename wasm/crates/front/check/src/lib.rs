//! A syntax tree to a checked program: names, types, overloads, templates and constants.
//!
//! Every function is checked, so that invalid HLSL is refused. A feature that is out of scope is an error only where
//! the entry point reaches it, because one file often holds several stages.

mod access;
mod attributes;
mod calls;
mod candidates;
mod checker;
mod constant;
mod convert;
mod declarations;
mod entry;
mod expressions;
mod flow;
mod functions;
mod heaps;
mod initializers;
mod operators;
mod overloads;
mod places;
mod scope;
mod statements;
mod structs;
mod suggest;
mod surprises;
mod templates;
mod types;
mod variables;

use bumpalo::Bump;
use source::{Diagnostic, Interner, Language};

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub language: Language,
    pub entry_point: &'a str,
    /// Overrides `[shader]` and `[numthreads]`.
    pub stage: Option<ir::Stage>,
    /// Used if nothing else names the stage.
    pub fallback_stage: Option<ir::Stage>,
    /// As for DXIL, where `[[vk::...]]` attributes mean nothing.
    pub direct3d: bool,
}

/// Gives `None` if it added an error to `diagnostics`.
pub fn check<'a>(
    arena: &'a Bump,
    names: &'a Interner,
    unit: &'a [ast::Declaration<'a>],
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<hir::Program<'a>> {
    let mut checker = checker::Checker::new(arena, names, options.language);
    checker.direct3d = options.direct3d;
    checker.declarations(unit);
    let entry = checker.entry(options).filter(|_| checker.error_count == 0);
    entry.inspect(|&entry| checker.warn_of_surprises(entry));
    diagnostics.append(&mut checker.diagnostics);
    let checker::Checker { types, globals, blocks, functions, language, .. } = checker;
    Some(hir::Program { names, language, types, globals, blocks, functions, entry: entry? })
}
