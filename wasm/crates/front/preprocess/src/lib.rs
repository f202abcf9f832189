//! Source files to the tokens that the parser reads.
//!
//! A file is lexed whole, once: its conditionals are linked and its macro definitions analysed then, so running a
//! header that a [`Session`] holds costs little more than copying the tokens that survive.

mod builtin;
mod condition;
mod decode;
mod directive;
mod expand;
mod extent;
mod file;
mod include;
mod lexer;
pub mod limits;
pub mod literal;
mod print;
mod run;
mod session;
mod token;

pub use builtin::SPIRV_MACROS;
pub use extent::{call_length, token_length};
pub use include::{IncludedFile, Includes};
pub use print::print;
pub use session::{Expansion, Input, Output, Session, TargetStage};
pub use token::{Kind, Token, Tokens};
