//! The passes that take any IR to legal form.

use ir::{Diagnostic, Module};

pub fn legalize(module: Module, _warnings: &mut Vec<Diagnostic>) -> Result<Module, Diagnostic> {
    Ok(module)
}
