//! IR in legal form to HLSL in SDL GPU's convention, which means the same to FXC and to DXC in any language version.
//!
//! A matrix of C columns and R rows is written `floatCxR`, so that `m[i]` is the IR's column and products are reversed.

mod bitcast;
mod constants;
mod expressions;
mod images;
mod interface;
mod math;
mod memory;
mod reserved;
mod resources;
mod statements;
mod types;
mod undefined;
mod uniforms;
mod wrapping;
mod writer;

use ir::{Diagnostic, Module};
use plan::Plan;
use source::SourceMap;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// For the PlayStation's compiler: the entry point is `main`, and registers have no space.
    pub pssl: bool,
    /// Given when lines are to be kept.
    pub debug: Option<&'a SourceMap>,
    pub debug_name: Option<&'a str>,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub code: String,
    pub entry_point: String,
}

pub fn write(module: &Module, plan: &Plan, options: &Options) -> Result<Output, Diagnostic> {
    writer::Writer::new(module, plan, options).finish(options.debug_name)
}
