//! The words of a root signature, and the values that they spell.

use source::{Diagnostic, Location};

use crate::names::Names;
use crate::{Outcome, invalid};

/// A root signature's text, which may be pieced together from many literals and macros.
#[derive(Clone, Debug)]
pub struct Text {
    text: String,
    /// One for each byte.
    locations: Vec<Location>,
    /// Of the attribute or macro that gives the text.
    pub(crate) location: Location,
}

impl Text {
    pub fn new(location: Location) -> Self {
        Self { text: String::new(), locations: Vec::new(), location }
    }

    /// Takes the location of each byte. If they run out, the last one serves for the rest.
    pub fn push(&mut self, piece: &str, locations: impl Iterator<Item = Location>) {
        self.text.push_str(piece);
        self.locations.extend(locations.take(piece.len()));
        self.locations.resize(self.text.len(), self.locations.last().copied().unwrap_or(self.location));
    }
}

pub struct Scanner<'a> {
    text: &'a Text,
    /// Where `word` starts.
    offset: usize,
    /// A sign, or all that stands before the next sign or space. It is empty at the end.
    pub word: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a Text) -> Self {
        let mut scanner = Self { text, offset: 0, word: "" };
        scanner.advance();
        scanner
    }

    pub fn advance(&mut self) {
        let rest = self.text.text[self.offset + self.word.len()..].trim_start_matches(' ');
        let length = rest.bytes().position(|byte| b" ,=|()\t\r\n".contains(&byte)).map_or(rest.len(), |at| at.max(1));
        (self.offset, self.word) = (self.text.text.len() - rest.len(), &rest[..length]);
    }

    pub fn location(&self) -> Location {
        let locations = &self.text.locations;
        locations.get(self.offset).or(locations.last()).copied().unwrap_or(self.text.location)
    }

    pub fn is(&self, word: &str) -> bool {
        self.word.eq_ignore_ascii_case(word)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.is(word).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, sign: &str) -> Outcome {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("'{sign}'"))) }
    }

    #[cold]
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let message = match self.word {
            "" => format!("the root signature ends where it needs {wanted}"),
            "\t" | "\r" | "\n" => "a root signature cannot hold tabs or line breaks: use spaces".into(),
            word => format!("found '{word}' where the root signature needs {wanted}"),
        };
        invalid(self.location(), message)
    }

    /// Steps over the current word, if `read` gives it a value.
    pub fn take<T>(&mut self, wanted: &str, read: impl FnOnce(&str) -> Option<T>) -> Outcome<T> {
        let value = read(self.word).ok_or_else(|| self.expected(wanted))?;
        self.advance();
        Ok(value)
    }

    pub fn unsigned(&mut self) -> Outcome<u32> {
        self.take("a decimal number from 0 to 4294967295", |word| word.parse().ok())
    }

    /// A number, or a name for the largest one.
    pub fn unsigned_or(&mut self, largest: &str) -> Outcome<u32> {
        if self.eat(largest) {
            return Ok(u32::MAX);
        }
        self.unsigned().map_err(|_| self.expected(&format!("a decimal number or {largest}")))
    }

    pub fn float(&mut self) -> Outcome<f32> {
        self.take("a decimal number that fits in a float", float)
    }

    pub fn named(&mut self, names: &Names) -> Outcome<u32> {
        let value = names.find(self.word).ok_or_else(|| self.expected(&format!("one of {}", names.list())))?;
        self.advance();
        Ok(value)
    }

    /// `0`, or names joined by `|`.
    pub fn flags(&mut self, names: &Names) -> Outcome<u32> {
        if self.word.parse() == Ok(0u32) {
            return self.unsigned();
        }
        let mut flags = self.named(names)?;
        while self.eat("|") {
            flags |= self.named(names)?;
        }
        Ok(flags)
    }
}

pub fn float(word: &str) -> Option<f32> {
    if !word.contains(['.', 'e', 'E', 'f', 'F']) {
        let integer = word.parse::<i64>().ok().filter(|&it| it >= i32::MIN.into() && it <= u32::MAX.into())?;
        return Some(integer as f32);
    }
    let digits = word.strip_suffix(['f', 'F']).unwrap_or(word);
    let value = digits.parse::<f64>().ok().filter(|value| value.abs() <= f32::MAX.into())?;
    let underflows = value == 0.0 && digits.split(['e', 'E']).next()?.contains(|digit| matches!(digit, '1'..='9'));
    // DXC rounds twice too.
    (!underflows).then_some(value as f32)
}

/// The letter and number of a word such as `t3`. DXC ignores any name that follows the digits.
pub fn register(word: &str) -> Option<(char, u32)> {
    let letter = word.chars().next().filter(|letter| "btus".contains(*letter))?;
    let rest = word[1..].trim_start_matches(|c: char| c.is_ascii_digit());
    let number = word[1..word.len() - rest.len()].parse().ok()?;
    rest.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_').then_some((letter, number))
}
