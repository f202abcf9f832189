//! The bounds on what inlining and unrolling may make, and the errors for passing them.

use ir::{Diagnostic, Location, Problem};

/// Instructions read and written while inlining and unrolling.
pub const WORK: usize = 4_000_000;
/// Calls and control flow inside one another, before inlining. A chain of `else if` does not nest.
pub const SOURCE_NESTING: u32 = 1280;
/// Control flow inside other control flow, after inlining. It bounds the recursion of the back ends.
pub const NESTING: u32 = 512;
/// A loop that needs more iterations or more work than this stays a loop.
pub const UNROLLED_ITERATIONS: u32 = 16_384;
pub const UNROLLED_WORK: usize = 1_000_000;
/// An `[unroll]` loop of at least this many iterations, which come to more instructions than this, is a long one.
pub const LONG_LOOP_ITERATIONS: u32 = 8;
pub const LONG_LOOP_SIZE: usize = 256;
/// The scalars, vectors and matrices of an array that are followed one by one. Larger arrays are copied by a loop.
pub const TRACKED_LEAVES: u32 = 256;
/// The rounds that a discarded invocation may spend in loops that are not known to end, to help its neighbours.
pub const HELPER_ROUNDS: u32 = 64;
/// How often the program is rewritten afresh with what the last attempt learnt.
pub const ATTEMPTS: u32 = 8;

pub fn too_large(location: Location) -> Diagnostic {
    let message = format!("the shader is too large: inlining and unrolling it takes more than {WORK} instructions");
    Diagnostic::error(Problem::ShaderTooLarge, location, message)
}

pub fn too_deep(location: Location) -> Diagnostic {
    let message = format!("the shader nests more than {NESTING} branches and loops, or {SOURCE_NESTING} with calls");
    Diagnostic::error(Problem::NestingTooDeep, location, message)
}

pub fn unresolved_resource(location: Location) -> Diagnostic {
    let message = "cannot tell which resource this is: no declared resource was assigned to it";
    Diagnostic::error(Problem::UnresolvedResource, location, message)
}
