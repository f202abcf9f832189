//! IR in legal form to the Metal Shading Language.

use ir::{Diagnostic, Location, Module};
use plan::Plan;
use source::SourceMap;

/// Major and minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u8, pub u8);

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Without one, the lowest that the shader needs.
    pub version: Option<Version>,
    /// Given when names and lines are to be kept.
    pub debug: Option<&'a SourceMap>,
    pub debug_name: Option<&'a str>,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub code: String,
    pub entry_point: String,
    pub version: Version,
}

pub fn write(_module: &Module, _plan: &Plan, _options: &Options) -> Result<Output, Diagnostic> {
    Err(Diagnostic::error("unsupported", Location::UNKNOWN, "the MSL writer is not written yet"))
}
