//! How far a token or the use of a macro reaches in a file's text, for the ranges of diagnostics.

use source::Interner;

use crate::lexer::{Lexer, scan_first};
use crate::token::Kind;

/// A longer use of a macro is shown by its name.
const MAX_CALL_TOKENS: usize = 4096;

/// The length of the token that `text` starts with; 0 at white space.
pub fn token_length(text: &str) -> usize {
    if text.chars().next().is_none_or(char::is_whitespace) { 0 } else { scan_first(text).1 }
}

/// The length of the name that `text` starts with, and of its arguments in parentheses if it has any.
pub fn call_length(text: &str) -> usize {
    let name = token_length(text);
    let (mut lexer, mut names, mut depth) = (Lexer::new(&text[name..]), Interner::default(), 0);
    for _ in 0..MAX_CALL_TOKENS {
        let token = lexer.next(&mut names);
        match (token.kind, depth) {
            (Kind::OpenParen, _) => depth += 1,
            (Kind::End, _) | (_, 0) => break,
            (Kind::CloseParen, 1) => return name + token.location.0 as usize + 1,
            (Kind::CloseParen, _) => depth -= 1,
            _ => {}
        }
    }
    name
}
