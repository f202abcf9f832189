//! IR in legal form to DXIL.

use ir::{Diagnostic, Location, Module};
use plan::Plan;
use source::SourceMap;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Given when names and lines are to be kept.
    pub debug: Option<&'a SourceMap>,
    pub debug_name: Option<&'a str>,
}

pub fn write(_module: &Module, _plan: &Plan, _options: &Options) -> Result<Vec<u8>, Diagnostic> {
    Err(Diagnostic::error("unsupported", Location::UNKNOWN, "the DXIL writer is not written yet"))
}
