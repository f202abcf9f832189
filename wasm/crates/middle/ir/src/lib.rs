//! The intermediate representation: typed SSA with structured control flow, held in arenas.
//!
//! Every operation means what its SPIR-V namesake means on Vulkan. Matrices too are SPIR-V's: a list of column
//! vectors. An HLSL `floatRxC` is R columns of C rows, as in DXC's SPIR-V.
//!
//! # Always true
//!
//! - Scope is lexical. A value is visible from its definition to the end of its region, nested regions included.
//!   It leaves a region only as the argument of a [`Op::Jump`]. [Floating](Op::is_floating) values belong to no region.
//! - Every region ends with one [terminator](Op::is_terminator), and holds no other.
//! - Values have types without a memory layout. Only a pointer into a buffer, or into the data of DXIL's ray shaders,
//!   points to a laid-out type, and such a type holds no `bool`.
//! - Nothing is undefined: what a shader reads before it writes it is zero where the compiler can see that.
//!
//! # Legal form
//!
//! Front ends may write anything above. The passes reduce it to this, and back ends read nothing else:
//!
//! - One function, without parameters or result. No `Call`, `Local`, `CounterOf`, `NonUniform` or `Interpolate`.
//! - Computed values are scalars, vectors and matrices. Arrays and structs exist only in memory and as the
//!   constant initialisers of [`Variable`]s, and are loaded and stored one scalar, vector or matrix at a time.
//! - A handle operand is a `Handle` instruction. A pointer operand is a chain of `Access` from a `Variable` or from
//!   the `Contents` of a `Handle`. Neither is ever a label's parameter, selected or stored.
//! - A jump goes to one of: the merge of the `If` whose arm it ends; the merge of the innermost `Loop` or `Switch`
//!   (C's `break`); the `next` of the innermost `Loop` (C's `continue`); or, ending `continuing`, that loop's header.
//! - Nothing leaves a `continuing` region but its last jump, and it holds no `Discard`.
//! - A label that nothing jumps to has no parameters. If it is a merge, `Unreachable` follows its construct.
//! - A constant index is within its array, vector or matrix. Texel offsets are constant, except a gather's, unless
//!   the entry point `has_computed_offsets`.
//! - Every instruction has an effect or a use. Resources, inputs and outputs stay listed even when unused.

mod address;
mod arena;
mod builder;
mod certain;
mod code;
pub mod debug;
mod declared;
mod effects;
mod facts;
mod format;
mod image;
mod module;
mod names;
mod op;
mod primitives;
mod ray;
mod stage;
mod text;
mod types;
mod verify;

pub use address::{Address, Part, Run, Term};
pub use arena::{Arena, Id};
pub use builder::Builder;
pub use code::*;
pub use declared::*;
pub use effects::{Effects, Lanes, State};
pub use facts::*;
pub use format::{ImageFormat, Normalized, Texel};
pub use image::*;
pub use module::*;
pub use names::{NameId, SourceNames};
pub use op::*;
pub use primitives::*;
pub use ray::*;
pub use source::{Diagnostic, Location, Problem, sort, sort_by_key};
pub use stage::{Link, Stage};
pub use text::text;
pub use types::*;
pub use verify::{Form, verify};
