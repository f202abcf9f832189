//! Source bytes to tokens: decoding, lexing, includes and macros.
