//! What the writers of C-like languages share: text and numbers, unique names, the choice of values to inline, and
//! statements for the IR's control flow.
//!
//! A writer holds a [`Printer`] and implements [`Dialect`], which spells types and single instructions. In return it
//! gets [`Expressions`] and [`Statements`], whose `body` writes the entry function's statements.

mod counters;
mod expressions;
mod locals;
mod names;
mod printer;
mod schedule;
mod statements;
mod text;
mod words;

pub use counters::bounded_step;
pub use expressions::{Expressions, Precedence, binary_operator, compare_operator};
pub use locals::{Identifier, LocalId, Surroundings};
pub use names::{Name, Names};
pub use printer::{Dialect, Printer};
pub use schedule::{Placement, Spelling};
pub use statements::Statements;
pub use text::{Text, finite_float};
pub use words::Words;
