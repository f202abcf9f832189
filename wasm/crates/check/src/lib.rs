//! A syntax tree to a checked program.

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
}

/// Gives `None` if it added an error to `diagnostics`.
pub fn check<'a>(
    _arena: &'a Bump,
    _names: &'a Interner,
    _unit: &'a [ast::Declaration<'a>],
    _options: &Options,
    _diagnostics: &mut Vec<Diagnostic>,
) -> Option<hir::Program<'a>> {
    None
}
