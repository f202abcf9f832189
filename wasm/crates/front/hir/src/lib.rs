//! Checked HLSL: names resolved, templates instantiated, every expression typed and every conversion explicit.

mod code;
mod program;
mod types;

pub use ast::{Access, BinaryOp, Modifiers, ObjectKind, Shape};
pub use code::*;
pub use program::*;
pub use types::*;
