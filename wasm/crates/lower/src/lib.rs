//! A checked program to IR.

use ir::{Diagnostic, Location, Module};

pub fn lower(_program: &hir::Program, _warnings: &mut Vec<Diagnostic>) -> Result<Module, Diagnostic> {
    Err(Diagnostic::error("unsupported", Location::UNKNOWN, "lowering is not written yet"))
}
