//! Source positions, interned names and diagnostics: what every stage shares.

mod diagnostic;
mod language;
mod location;
mod map;
mod problem;
mod render;
mod sort;
mod symbol;
mod text;

pub use diagnostic::{Diagnostic, Note, Severity};
pub use language::Language;
pub use location::Location;
pub use map::{FileId, Place, Position, Pragma, SourceMap, TokenLocations};
pub use problem::Problem;
pub use render::{Part, Role};
pub use sort::{sort, sort_by_key};
pub use symbol::{Interner, Symbol};
pub use text::Text;
