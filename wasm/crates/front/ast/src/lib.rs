//! The syntax tree of HLSL, allocated in an arena that lives for one compile.
//!
//! The parser bounds the depth of the tree, so its readers may recurse.

mod builtin;
mod declaration;
mod expression;
mod statement;

pub use builtin::*;
pub use declaration::*;
pub use expression::*;
pub use statement::*;
