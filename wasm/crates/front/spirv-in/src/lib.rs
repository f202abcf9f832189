//! SPIR-V to IR.
//!
//! Calls are inlined as they are read, and pointers and descriptors stay symbolic until they are used, so the IR that
//! comes out never holds either in a variable or passes one along. Phis, and values that are used outside their
//! lexical region, go through private memory, which the passes promote again.
//!
//! Input is untrusted: each instruction's operands are type-checked here, where its word offset is known.

mod arithmetic;
mod bits;
mod bytes;
mod composites;
mod constants;
mod control;
mod entry;
mod floats;
mod glsl;
mod graph;
mod image;
mod instruction;
mod memory;
mod names;
mod reader;
mod resources;
mod scope;
mod subgroup;
mod synchronization;
mod types;
mod varyings;
mod words;

use ir::{Diagnostic, Module, Stage};
use spirv::ExecutionModel;

/// Of control flow and calls together.
const MAX_NESTING: usize = 256;
/// Of the IR, with calls inlined.
const MAX_INSTRUCTIONS: usize = 1 << 20;
/// Words read, counting a function's once for each call.
const MAX_WORK: usize = 1 << 24;
/// Scalars in one value or variable; members, however nested, in one buffer.
const MAX_TYPE_SIZE: u32 = 1 << 20;

/// Reads one entry point: without a name, the only one (of that stage), or else `main`.
/// `names_values` says whether to fill in `Module::names`.
pub fn read(
    bytes: &[u8],
    entry_point: Option<&str>,
    stage: Option<Stage>,
    names_values: bool,
) -> Result<Module, Diagnostic> {
    let declarations = spirv_decl::Module::parse(bytes)?;
    let model = match stage {
        None => None,
        Some(Stage::Vertex) => Some(ExecutionModel::Vertex),
        Some(Stage::Fragment) => Some(ExecutionModel::Fragment),
        Some(Stage::Compute) => Some(ExecutionModel::GLCompute),
        Some(stage @ (ir::native_stages!())) => {
            let message = format!("{} can be compiled only from HLSL, not from SPIR-V", stage.description());
            return Err(Diagnostic::error(ir::Problem::Unsupported, ir::Location::UNKNOWN, message));
        }
    };
    entry::read(&declarations, declarations.entry_point(entry_point, model)?, names_values)
}
