//! The part of the C library that needs no SDL. It is a crate of its own so that it is an object of its own in the static
//! library, which then links without SDL.
//!
//! Nothing is kept between calls. Each runs on new threads, whose stacks are large enough for the deepest shader.

#[allow(unsafe_code)]
mod exports;
mod files;
mod job;
pub mod json;
mod options;
#[allow(unsafe_code, clippy::missing_safety_doc)]
pub mod pointers;
mod results;
mod stage;
pub mod threads;

pub use job::{Job, Outcome, Output, compile_all};
