//! A shader's metadata, as the JSON of the TypeScript `Metadata` type.
//!
//! [`Shader`] is what the compiler and the reflector both fill in, and [`to_json`] fills it from a module.

mod from_ir;
mod json;
mod model;
mod primitives;
mod rays;
mod serialize;
mod source;
mod statistics;
mod views;

pub use from_ir::to_json;
pub use json::Json;
pub use model::*;
pub use rays::{library_json, ray_shader_json};
pub use source::{Cursor, Source};
pub use statistics::Statistics;
pub use views::{View, combine};
