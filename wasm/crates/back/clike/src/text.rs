use ir::Scalar;

use crate::{Identifier, LocalId};

const SPACES: &str = "                                                                ";
const INDENT: usize = 4;

/// Source text under construction. Its methods chain.
#[derive(Debug, Default)]
pub struct Text {
    text: String,
    depth: usize,
    /// Where the names of locals will stand, in order.
    gaps: Vec<(u32, LocalId)>,
}

/// The value of an `F16` or `F32` constant, unless it is infinite or not a number.
pub fn finite_float(scalar: Scalar, bits: u64) -> Option<f32> {
    let value = match scalar {
        Scalar::F16 => half::f16::from_bits(bits as u16).to_f32(),
        _ => f32::from_bits(bits as u32),
    };
    value.is_finite().then_some(value)
}

impl Text {
    /// Empty text whose lines start `depth` levels in.
    pub fn new(capacity: usize, depth: usize) -> Self {
        Self { text: String::with_capacity(capacity), depth, gaps: Vec::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn into_string(self) -> String {
        self.text
    }

    pub(crate) fn truncate(&mut self, length: usize) -> &mut Self {
        self.text.truncate(length);
        self
    }

    pub(crate) fn reserve_gaps(&mut self, count: usize) {
        self.gaps.reserve(count);
    }

    pub(crate) fn gap(&mut self, local: LocalId) -> &mut Self {
        self.gaps.push((self.text.len() as u32, local));
        self
    }

    pub(crate) fn filled<'n>(&self, name: impl Fn(LocalId) -> &'n str) -> String {
        let (mut filled, mut done) = (String::with_capacity(self.text.len() + self.gaps.len() * 16), 0);
        for &(at, local) in &self.gaps {
            filled.push_str(&self.text[done..at as usize]);
            filled.push_str(name(local));
            done = at as usize;
        }
        filled + &self.text[done..]
    }

    pub fn identifier(&mut self, identifier: &Identifier) -> &mut Self {
        match identifier {
            Identifier::Claimed(name) => self.put(name),
            Identifier::Local(local) => self.gap(*local),
        }
    }

    pub fn append(&mut self, other: &Text) -> &mut Self {
        let start = self.text.len() as u32;
        self.gaps.extend(other.gaps.iter().map(|&(at, local)| (start + at, local)));
        self.put(&other.text)
    }

    /// How many blocks are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    #[inline]
    pub fn char(&mut self, character: char) -> &mut Self {
        self.text.push(character);
        self
    }

    /// Starts a line. Indentation stops growing at some depth, so that the text stays linear in size.
    pub fn line(&mut self) -> &mut Self {
        self.put(&SPACES[..(self.depth * INDENT).min(SPACES.len())])
    }

    /// Ends a statement and its line.
    pub fn end(&mut self) -> &mut Self {
        self.put(";\n")
    }

    /// Ends the line with an opening brace.
    pub fn open(&mut self) -> &mut Self {
        self.depth += 1;
        self.put(" {\n")
    }

    /// Starts a line with the closing brace.
    pub fn close(&mut self) -> &mut Self {
        self.depth -= 1;
        self.line().char('}')
    }

    pub fn unsigned(&mut self, number: impl Into<u64>) -> &mut Self {
        self.digits::<10>(number.into())
    }

    pub fn signed(&mut self, number: i64) -> &mut Self {
        if number < 0 {
            self.char('-');
        }
        self.digits::<10>(number.unsigned_abs())
    }

    /// With its `0x`.
    pub fn hex(&mut self, number: u64) -> &mut Self {
        self.put("0x").digits::<16>(number)
    }

    /// Decimal, but hexadecimal for what looks like a mask or a hash.
    pub fn bit_pattern(&mut self, number: u64) -> &mut Self {
        if number >= 0xffff && !number.is_multiple_of(1000) { self.hex(number) } else { self.unsigned(number) }
    }

    /// The shortest digits that read back as this finite number, with a point or an exponent and no suffix.
    pub fn float(&mut self, number: f32) -> &mut Self {
        let whole = number.abs() as u16;
        if f32::from(whole).to_bits() == number.to_bits() {
            return self.unsigned(whole).put(".0");
        }
        self.put(ryu::Buffer::new().format_finite(number))
    }

    /// As [`Text::float`].
    pub fn double(&mut self, number: f64) -> &mut Self {
        self.put(ryu::Buffer::new().format_finite(number))
    }

    /// The letter of a vector's component.
    pub fn component(&mut self, index: u32) -> &mut Self {
        self.char(char::from(b"xyzw"[index as usize & 3]))
    }

    /// A string literal.
    pub fn quoted(&mut self, text: &str) -> &mut Self {
        self.char('"');
        for character in text.chars() {
            match character {
                // Two question marks could start a trigraph.
                '"' | '\\' | '?' => self.char('\\').char(character),
                '\n' => self.put("\\n"),
                _ if character.is_control() => self.char(' '),
                _ => self.char(character),
            };
        }
        self.char('"')
    }

    /// A line comment that no text can break out of or continue.
    pub fn comment(&mut self, text: &str) -> &mut Self {
        self.line().put("// ");
        self.text.extend(text.chars().map(|c| if c.is_control() || matches!(c, '\\' | '?') { '_' } else { c }));
        self.char('\n')
    }

    fn digits<const BASE: u64>(&mut self, mut number: u64) -> &mut Self {
        let mut digits = [0; 20];
        let mut start = digits.len();
        loop {
            start -= 1;
            digits[start] = b"0123456789abcdef"[(number % BASE) as usize];
            number /= BASE;
            if number == 0 {
                break;
            }
        }
        for &digit in &digits[start..] {
            self.text.push(char::from(digit & 0x7f));
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_read_back_exactly_and_never_look_like_integers() {
        let special = [0.0, -0.0, 1.0, -1.0, 65535.0, 65536.0, 0.1, f32::MAX, f32::MIN_POSITIVE, 1e-45];
        let spread = (0..u32::MAX).step_by(999_983).map(f32::from_bits).filter(|number| number.is_finite());
        for number in special.into_iter().chain(spread) {
            let mut text = Text::default();
            text.float(number);
            assert_eq!(text.as_str().parse::<f32>().map(f32::to_bits), Ok(number.to_bits()));
            assert!(text.as_str().contains(['.', 'e']), "{}", text.as_str());
        }
    }

    #[test]
    fn integers_cover_their_range() {
        let mut text = Text::default();
        text.signed(i64::MIN).char(' ').unsigned(u64::MAX).char(' ').bit_pattern(0xff00ff).char(' ').bit_pattern(0);
        assert_eq!(text.as_str(), "-9223372036854775808 18446744073709551615 0xff00ff 0");
    }

    #[test]
    fn users_text_stays_inside_strings_and_comments() {
        let mut text = Text::default();
        text.quoted("a\\\"b\n").comment("x\ny\\");
        assert_eq!(text.as_str(), "\"a\\\\\\\"b\\n\"// x_y_\n");
    }
}
