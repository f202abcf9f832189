//! What the preprocessor refuses to exceed.

/// Bytes in one file.
pub const FILE_BYTES: usize = 16 << 20;
/// Bytes in all the different files of a compile, and in the tokens left after preprocessing.
pub const SOURCE_BYTES: usize = 64 << 20;
/// Tokens left after preprocessing.
pub const TOKENS: usize = 4 << 20;
pub const INCLUDE_DEPTH: usize = 200;
/// `#include` directives run in one compile.
pub const INCLUDES: usize = 1 << 16;
/// Tokens moved and bytes spelled by macro expansion, with the tokens of the directives that run.
pub const EXPANSION_WORK: usize = 8 << 20;
/// Macro calls within the arguments of macro calls, and operators within one `#if`.
pub const NESTING: u32 = 256;
pub const MACRO_PARAMETERS: usize = 1024;
/// After this many errors, a stage of the front end stops.
pub const ERRORS: usize = 20;
/// Warnings beyond this many are dropped.
pub const WARNINGS: usize = 100;
