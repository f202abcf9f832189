//! Checked HLSL: names resolved, templates instantiated, every expression typed and every conversion explicit.

mod code;
mod literals;
mod program;
mod types;
mod visit;

pub use ast::{Access, BinaryOp, Modifiers, ObjectKind, Role, Shape};
pub use code::*;
pub use literals::LiteralRange;
pub use program::*;
pub use types::*;
pub use visit::Node;
