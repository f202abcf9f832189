//! IR in legal form to SPIR-V for Vulkan, with the names and bindings that DXC gives.
//!
//! Unless a version is asked for, the result is SPIR-V 1.0, or 1.3 when the shader uses wave operations, or
//! 1.4 for a task or mesh shader. All else comes from extensions.

mod arithmetic;
mod composites;
mod control;
mod debug;
mod features;
mod image;
mod instruction;
mod library;
mod memory;
mod mesh_nv;
mod primitives;
mod rays;
mod reflection;
mod resources;
mod section;
mod types;
mod varyings;
mod wave;
mod writer;

use ir::{Diagnostic, Module};
use plan::Plan;
use source::SourceMap;

pub use crate::debug::Detail;
pub use crate::library::write_library;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Given when names and lines are to be kept.
    pub debug: Option<&'a SourceMap>,
    pub detail: Detail,
    pub debug_name: Option<&'a str>,
    /// SDL GPU will bind the resources that have a slot.
    pub for_sdl: bool,
    /// The minor version of SPIR-V.
    pub version: Option<u8>,
    /// The only ones that may be used. `KHR` stands for all of Khronos's.
    pub extensions: Option<&'a [&'a str]>,
    /// In place of the source's name for it.
    pub entry_point: Option<&'a str>,
    /// Adds the decorations of `dxc -fspv-reflect`.
    pub reflects: bool,
}

pub fn write(
    module: &Module,
    plan: &Plan,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let mut writer = writer::Writer::new(module, plan, *options, warnings);
    writer.write_entry(false);
    writer.finish()
}
