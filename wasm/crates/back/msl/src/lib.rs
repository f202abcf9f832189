//! IR in legal form to the Metal Shading Language.
//!
//! The body of the entry function is written first. What it turns out to need (types, helpers, arguments, a version)
//! is then declared in front of it, so unused resources and inputs cost nothing and cannot cause a refusal.

mod arithmetic;
mod constants;
mod declarations;
mod helpers;
mod images;
mod inputs;
mod math;
mod memory;
mod outputs;
mod reserved;
mod resources;
mod shapes;
mod survey;
mod waves;
mod writer;

use std::fmt;

use ir::{Diagnostic, Module};
use plan::Plan;
use source::SourceMap;

/// Major and minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u8, pub u8);

impl Version {
    /// The first that have it.
    fn systems(self) -> &'static str {
        match self {
            Version(..=1, _) | Version(2, ..=1) => "macOS 10.14, iOS 12",
            Version(2, 2) => "macOS 10.15, iOS 13",
            Version(2, 3) => "macOS 11, iOS 14",
            Version(2, _) => "macOS 12, iOS 15",
            Version(3, 0) => "macOS 13, iOS 16",
            Version(3, 1) => "macOS 14, iOS 17",
            Version(3.., _) => "macOS 15, iOS 18",
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.0, self.1)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Without one, the lowest that the shader needs on macOS.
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
    /// Where the shader will not do on Metal all that it does elsewhere.
    pub warnings: Vec<Diagnostic>,
}

pub fn write(module: &Module, plan: &Plan, options: &Options) -> Result<Output, Diagnostic> {
    writer::Writer::new(module, plan, options).finish()
}
