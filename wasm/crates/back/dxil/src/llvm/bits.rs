//! LLVM's bitstream: blocks of records, packed from the low bit of each word.

const END_BLOCK: u32 = 0;
const ENTER_BLOCK: u32 = 1;
const DEFINE_ABBREVIATION: u32 = 2;
const UNABBREVIATED: u32 = 3;
pub const FIRST_ABBREVIATION: u32 = 4;
/// Of the abbreviation ids in every block.
const ID_WIDTH: u32 = 3;
const TOP_LEVEL_ID_WIDTH: u32 = 2;

/// How an abbreviation holds an operand.
#[derive(Clone, Copy)]
pub enum Field {
    Literal(u32),
    Number,
    Byte,
    /// Of the field that follows.
    Array,
}

#[derive(Clone, Default)]
pub struct Bits {
    pub words: Vec<u32>,
    pending: u64,
    pending_count: u32,
}

impl Bits {
    pub fn with_capacity(words: usize) -> Self {
        Self { words: Vec::with_capacity(words), ..Self::default() }
    }

    #[inline]
    pub fn fixed(&mut self, value: u32, width: u32) {
        self.pending |= u64::from(value) << self.pending_count;
        self.pending_count += width;
        if self.pending_count >= 32 {
            self.words.push(self.pending as u32);
            self.pending >>= 32;
            self.pending_count -= 32;
        }
    }

    #[inline(never)]
    fn variable(&mut self, mut value: u64, width: u32) {
        let more = 1 << (width - 1);
        while value >= more {
            self.fixed((value & (more - 1) | more) as u32, width);
            value >>= width - 1;
        }
        self.fixed(value as u32, width);
    }

    /// In chunks of six bits.
    #[inline]
    pub fn number(&mut self, value: u32) {
        if value >= 1 << 10 {
            return self.wide_number(value.into());
        }
        let long = u32::from(value >= 32);
        self.fixed(value & 31 | long << 5 | (value >> 5) << 6, 6 + 6 * long);
    }

    pub fn wide_number(&mut self, value: u64) {
        self.variable(value, 6);
    }

    fn align(&mut self) {
        self.fixed(0, (32 - self.pending_count) % 32);
    }

    /// Gives what `end_block` needs.
    pub fn begin_block(&mut self, id: u32, top_level: bool) -> usize {
        self.fixed(ENTER_BLOCK, if top_level { TOP_LEVEL_ID_WIDTH } else { ID_WIDTH });
        self.fixed(id, 8);
        self.fixed(ID_WIDTH, 4);
        self.align();
        self.words.push(0);
        self.words.len()
    }

    pub fn end_block(&mut self, start: usize) {
        self.fixed(END_BLOCK, ID_WIDTH);
        self.align();
        self.words[start - 1] = (self.words.len() - start) as u32;
    }

    /// Appends records that were written apart.
    pub fn splice(&mut self, records: &Bits) {
        if self.pending_count == 0 {
            self.words.extend_from_slice(&records.words);
        } else {
            records.words.iter().for_each(|&word| self.fixed(word, 32));
        }
        self.fixed(records.pending as u32, records.pending_count);
    }

    pub fn define_abbreviation(&mut self, fields: &[Field]) {
        self.fixed(DEFINE_ABBREVIATION, ID_WIDTH);
        self.fixed(fields.len() as u32, 5);
        for field in fields {
            // A flag for literals, else three bits of encoding and five of width.
            match *field {
                Field::Literal(value) => {
                    self.fixed(1, 1);
                    self.variable(value.into(), 8);
                }
                Field::Byte => self.fixed(1 << 1 | 8 << 4, 9),
                Field::Number => self.fixed(2 << 1 | 6 << 4, 9),
                Field::Array => self.fixed(3 << 1, 4),
            }
        }
    }

    #[inline]
    pub fn abbreviation(&mut self, id: u32) {
        self.fixed(id, ID_WIDTH);
    }

    /// Its operands follow, as numbers.
    #[inline]
    pub fn begin_record(&mut self, code: u32, operands: usize) {
        self.abbreviation(UNABBREVIATED);
        self.number(code);
        self.number(operands as u32);
    }

    pub fn numbers(&mut self, values: &[u32]) {
        for &value in values {
            self.number(value);
        }
    }

    pub fn record(&mut self, code: u32, operands: &[u32]) {
        self.begin_record(code, operands.len());
        self.numbers(operands);
    }

    /// An array of bytes, from the pieces of a text.
    pub fn text(&mut self, pieces: &[&str]) {
        self.number(pieces.iter().map(|piece| piece.len() as u32).sum());
        for piece in pieces {
            let (words, rest) = piece.as_bytes().as_chunks::<4>();
            for word in words {
                self.fixed(u32::from_le_bytes(*word), 32);
            }
            for &byte in rest {
                self.fixed(byte.into(), 8);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_path_for_numbers_agrees_with_the_general_one() {
        let (mut short, mut general) = (Bits::default(), Bits::default());
        for value in (0..1100).chain([u32::MAX]) {
            short.number(value);
            general.variable(value.into(), 6);
        }
        assert_eq!((short.words, short.pending), (general.words, general.pending));
    }

    #[test]
    fn a_block_states_its_length_in_words() {
        let mut bits = Bits::default();
        let block = bits.begin_block(8, true);
        bits.record(1, &[1]);
        bits.end_block(block);
        assert_eq!(bits.words, [0xc21, 1, 3 | 1 << 3 | 1 << 9 | 1 << 15]);
    }
}
