//! The declarations of a SPIR-V module of any stage: entry points, names, decorations, types, constants, resources,
//! inputs and outputs. The SPIR-V reader and the reflector both start here.
//!
//! Input is untrusted. [`Module::parse`] checks what these look-ups rely on, so none of them panics or loops: types
//! and constants are declared before use, and so form no cycle but through a [`Type::Pointer`].

mod annotations;
mod constants;
mod entry_points;
mod instruction;
mod module;
mod resources;
mod types;
mod uses;
mod varyings;

pub use annotations::Target;
pub use entry_points::EntryPoint;
pub use instruction::{Instruction, Instructions};
pub use module::{Function, Module, Variable};
pub use resources::{Resource, ResourceKind, WORDS_NAME};
pub use source::Diagnostic;
use source::Problem;
pub use spirv;
pub use types::{Image, Type};
pub use varyings::Varying;

pub type Id = u32;
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// This and the next are the limits that the SPIR-V specification lets any tool set.
pub const MAX_ID_BOUND: u32 = 4_194_303;
pub const MAX_TYPE_DEPTH: u32 = 255;
/// Of one entry point's inputs, or outputs, with structs taken apart.
pub const MAX_VARYINGS: usize = 4096;

/// An `invalid-spirv` error, at an offset in words from the start of the module.
#[cold]
pub fn invalid(offset: usize, cause: &str) -> Diagnostic {
    error(Problem::InvalidSpirv, "invalid SPIR-V", offset, cause)
}

#[cold]
pub fn unsupported(offset: usize, feature: &str) -> Diagnostic {
    error(Problem::Unsupported, "unsupported SPIR-V", offset, feature)
}

#[cold]
pub fn too_large(offset: usize, cause: &str) -> Diagnostic {
    error(Problem::LimitExceeded, "SPIR-V over a limit", offset, cause)
}

fn error(code: Problem, what: &str, offset: usize, cause: &str) -> Diagnostic {
    Diagnostic::error(code, source::Location::UNKNOWN, format!("{what} at word {offset}: {cause}"))
}
