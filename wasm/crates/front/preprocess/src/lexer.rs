//! Text to tokens.

use source::{Interner, Location, Symbol};

use crate::token::{Kind, SPACED, Token};

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_' || byte as u8 == b'$';
        byte += 1;
    }
    table
};

#[inline(always)]
fn at(bytes: &[u8], index: usize) -> u8 {
    bytes.get(index).copied().unwrap_or(0)
}

/// If a backslash at `index` ends its line, the start of the next line.
fn after_splice(bytes: &[u8], index: usize) -> Option<usize> {
    if at(bytes, index) != b'\\' {
        return None;
    }
    let blanks = bytes[index + 1..].iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    match bytes.get(index + 1 + blanks) {
        Some(b'\n') => Some(index + blanks + 2),
        Some(_) => None,
        None => Some(bytes.len()),
    }
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    position: usize,
    /// Where the line before the latest token ended, if that token is the first of its line.
    pub line_break: Option<u32>,
    pub unterminated_comment: Option<u32>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0, line_break: None, unterminated_comment: None }
    }

    /// The token's location is its offset.
    #[inline(always)]
    pub fn next(&mut self, names: &mut Interner) -> Token {
        let bytes = self.text.as_bytes();
        let previous_end = self.position;
        let start = self.skip_space();
        let location = Location(start as u32);
        if start >= bytes.len() {
            self.position = start;
            return Token::end(location);
        }
        let (kind, end) = scan(self.text, start);
        self.position = end;
        let mut token = if at(bytes, end) == b'\\' && after_splice(bytes, end).is_some() {
            self.spliced_token(start, names)
        } else {
            make_token(kind, self.text, start..end, names)
        };
        token.location = location;
        // A line splice alone is no space.
        let is_spaced = start > previous_end
            && (at(bytes, previous_end) != b'\\' || after_splice(bytes, previous_end) != Some(start));
        token.flags = if is_spaced { SPACED } else { 0 };
        token
    }

    #[inline(always)]
    fn skip_space(&mut self) -> usize {
        let bytes = self.text.as_bytes();
        let mut index = self.position;
        self.line_break = None;
        while let Some(&byte) = bytes.get(index) {
            if byte == b' ' {
                index += 1;
                continue;
            }
            index = match byte {
                b'\n' => {
                    self.line_break.get_or_insert(index as u32);
                    index + 1
                }
                b'\t' | 0x0b | 0x0c | 0 => index + 1,
                b'/' if at(bytes, index + 1) == b'/' => line_comment_end(bytes, index),
                b'/' if at(bytes, index + 1) == b'*' => self.block_comment_end(index),
                b'\\' | 0x80.. => match unusual_space_end(self.text, index) {
                    Some(end) => end,
                    None => break,
                },
                _ => break,
            };
        }
        index
    }

    fn block_comment_end(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let first = (start + 3).min(bytes.len());
        let end = memchr::memchr_iter(b'/', &bytes[first..]).find(|slash| bytes[first + slash - 1] == b'*');
        end.map(|slash| first + slash + 1).unwrap_or_else(|| {
            self.unterminated_comment = Some(start as u32);
            bytes.len()
        })
    }

    /// Reads a token that touches a line splice, from a copy of the text without splices.
    #[cold]
    fn spliced_token(&mut self, start: usize, names: &mut Interner) -> Token {
        let mut joined = String::new();
        // For each byte of the copy, where its character ends in the file.
        let mut ends = Vec::new();
        let mut index = start;
        loop {
            let wanted = joined.len() * 2 + 16;
            while joined.len() < wanted {
                while let Some(next) = after_splice(self.text.as_bytes(), index) {
                    index = next;
                }
                let Some(character) = self.text[index..].chars().next() else { break };
                index += character.len_utf8();
                joined.push(character);
                ends.resize(joined.len(), index);
            }
            let (kind, length) = scan(&joined, 0);
            if length + 4 < joined.len() || index == self.text.len() {
                self.position = ends[length - 1];
                return make_token(kind, &joined, 0..length, names);
            }
        }
    }
}

/// A line splice, a space outside ASCII, or the byte order mark of a file that was joined to another.
#[cold]
fn unusual_space_end(text: &str, index: usize) -> Option<usize> {
    let space = text[index..].chars().next().filter(|&c| c.is_whitespace() || c == '\u{feff}');
    space.map(|space| index + space.len_utf8()).or_else(|| after_splice(text.as_bytes(), index))
}

fn line_comment_end(bytes: &[u8], mut index: usize) -> usize {
    while let Some(length) = memchr::memchr(b'\n', &bytes[index..]) {
        if bytes[index..index + length].trim_ascii_end().last() != Some(&b'\\') {
            return index + length;
        }
        index += length + 1;
    }
    bytes.len()
}

#[inline(always)]
pub(crate) fn make_token(kind: Kind, text: &str, range: std::ops::Range<usize>, names: &mut Interner) -> Token {
    if kind > Kind::Character && kind < Kind::Identifier {
        return Token::new(kind, Symbol(0), Location::UNKNOWN);
    }
    let symbol = names.intern(&text[range]);
    Token::new(if kind == Kind::Identifier { Kind::of_word(symbol) } else { kind }, symbol, Location::UNKNOWN)
}

/// [`scan`], for the callers that need not have it inlined.
pub(crate) fn scan_first(text: &str) -> (Kind, usize) {
    scan(text, 0)
}

/// The kind and end of the token at `start`. Keywords are still identifiers.
#[inline(always)]
fn scan(text: &str, start: usize) -> (Kind, usize) {
    use Kind::*;
    let bytes = text.as_bytes();
    let first = at(bytes, start);
    if first.is_ascii_digit() {
        return (Number, number_end(bytes, start));
    }
    if IS_WORD_BYTE[first as usize] {
        let mut end = start + 1;
        while end < bytes.len() && IS_WORD_BYTE[bytes[end] as usize] {
            end += 1;
        }
        return (Identifier, if at(bytes, end) < 0x80 { end } else { unicode_word_end(text, end) });
    }
    let second = at(bytes, start + 1);
    let or_assignment = |plain, assignment| if second == b'=' { (assignment, 2) } else { (plain, 1) };
    let (kind, length) = match first {
        b'(' => (OpenParen, 1),
        b')' => (CloseParen, 1),
        b'[' => (OpenBracket, 1),
        b']' => (CloseBracket, 1),
        b'{' => (OpenBrace, 1),
        b'}' => (CloseBrace, 1),
        b',' => (Comma, 1),
        b';' => (Semicolon, 1),
        b'?' => (Question, 1),
        b'~' => (Tilde, 1),
        b':' if second == b':' => (ColonColon, 2),
        b':' => (Colon, 1),
        b'#' if second == b'#' => (HashHash, 2),
        b'#' => (Hash, 1),
        b'.' if second.is_ascii_digit() => return (Number, number_end(bytes, start)),
        b'.' if second == b'.' && at(bytes, start + 2) == b'.' => (Ellipsis, 3),
        b'.' => (Dot, 1),
        b'+' if second == b'+' => (PlusPlus, 2),
        b'+' => or_assignment(Plus, PlusEqual),
        b'-' if second == b'-' => (MinusMinus, 2),
        b'-' if second == b'>' => (Arrow, 2),
        b'-' => or_assignment(Minus, MinusEqual),
        b'*' => or_assignment(Star, StarEqual),
        b'/' => or_assignment(Slash, SlashEqual),
        b'%' => or_assignment(Percent, PercentEqual),
        b'^' => or_assignment(Caret, CaretEqual),
        b'!' => or_assignment(Bang, BangEqual),
        b'=' => or_assignment(Equal, EqualEqual),
        b'&' if second == b'&' => (AmpAmp, 2),
        b'&' => or_assignment(Amp, AmpEqual),
        b'|' if second == b'|' => (PipePipe, 2),
        b'|' => or_assignment(Pipe, PipeEqual),
        b'<' if second == b'<' && at(bytes, start + 2) == b'=' => (ShiftLeftEqual, 3),
        b'<' if second == b'<' => (ShiftLeft, 2),
        b'<' => or_assignment(Less, LessEqual),
        b'>' if second == b'>' && at(bytes, start + 2) == b'=' => (ShiftRightEqual, 3),
        b'>' if second == b'>' => (ShiftRight, 2),
        b'>' => or_assignment(Greater, GreaterEqual),
        b'"' => return quoted(bytes, start, String),
        b'\'' => return quoted(bytes, start, Character),
        _ => return unusual(text, start),
    };
    (kind, start + length)
}

fn number_end(bytes: &[u8], start: usize) -> usize {
    let is_hexadecimal = at(bytes, start) == b'0' && at(bytes, start + 1) | 0x20 == b'x';
    let exponent = if is_hexadecimal { b'p' } else { b'e' };
    let mut has_point = false;
    let mut end = start;
    loop {
        match at(bytes, end) {
            byte if IS_WORD_BYTE[byte as usize] => end += 1,
            // `1.xxx` and `1.0.rgb` are swizzles.
            b'.' if !has_point && !matches!(at(bytes, end + 1), b'x' | b'r') => {
                has_point = true;
                end += 1;
            }
            b'+' | b'-' if bytes[end - 1] | 0x20 == exponent => end += 1,
            b'#' if bytes[end..].starts_with(b"#INF") => end += 4,
            _ => return end,
        }
    }
}

/// A quote that its line does not close makes the rest of the line one stray token.
fn quoted(bytes: &[u8], start: usize, kind: Kind) -> (Kind, usize) {
    let mut end = start + 1;
    loop {
        match bytes.get(end) {
            None | Some(b'\n') => return (Kind::Stray, end),
            Some(b'\\') if after_splice(bytes, end).is_some() => return (Kind::Stray, end),
            Some(b'\\') if after_splice(bytes, end + 1).is_none() => end += 2,
            Some(&byte) if byte == bytes[start] => return (kind, end + 1),
            _ => end += 1,
        }
    }
}

#[cold]
fn unicode_word_end(text: &str, index: usize) -> usize {
    let is_part = |c: char| if c.is_ascii() { IS_WORD_BYTE[c as usize] } else { c.is_alphanumeric() };
    text[index..].find(|c| !is_part(c)).map_or(text.len(), |length| index + length)
}

#[cold]
fn unusual(text: &str, start: usize) -> (Kind, usize) {
    match text[start..].chars().next() {
        Some(letter) if letter.is_alphabetic() => (Kind::Identifier, unicode_word_end(text, start)),
        other => (Kind::Stray, start + other.map_or(0, char::len_utf8)),
    }
}
