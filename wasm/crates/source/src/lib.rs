//! Source positions, interned names and diagnostics: what every stage shares.

mod diagnostic;
mod language;
mod location;
mod map;
mod symbol;

pub use diagnostic::{Diagnostic, Note, Severity};
pub use language::Language;
pub use location::Location;
pub use map::{Position, SourceMap};
pub use symbol::{Interner, Symbol};
