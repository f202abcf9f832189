//! SPIR-V to IR.

use ir::{Diagnostic, Location, Module, Stage};

pub fn read(_bytes: &[u8], _entry_point: Option<&str>, _stage: Option<Stage>) -> Result<Module, Diagnostic> {
    Err(Diagnostic::error("unsupported", Location::UNKNOWN, "the SPIR-V reader is not written yet"))
}
