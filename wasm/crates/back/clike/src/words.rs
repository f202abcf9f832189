//! Quick ways to look for words, as the writers are asked about every name.

pub(crate) fn is_in_word(byte: u8) -> bool {
    const IS_IN_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte as usize] = byte == b'_' || u8::is_ascii_alphanumeric(&byte);
            byte += 1;
        }
        table
    };
    IS_IN_WORD[usize::from(byte)]
}

/// Calls `visit` at each letter that follows no other. It looks at eight bytes at a time.
#[inline]
pub(crate) fn runs_of_letters(text: &[u8], mut visit: impl FnMut(usize)) {
    const EACH: u64 = u64::MAX / 0xff;
    let (chunks, rest) = text.as_chunks::<8>();
    let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
    let mut before = 0;
    for index in 0..=chunks.len() {
        let bytes = u64::from_le_bytes(*chunks.get(index).unwrap_or(&last));
        let small = (bytes | (EACH * 0x20)) & (EACH * 0x7f);
        let from = |first: u8| small + EACH * u64::from(0x80 - first);
        let letters = from(b'a') & !from(b'z' + 1) & !bytes & (EACH * 0x80);
        let mut starts = letters & !(letters << 8 | before);
        before = letters >> 56;
        while starts != 0 {
            visit(index * 8 + starts.trailing_zeros() as usize / 8);
            starts &= starts - 1;
        }
    }
}

/// Pairs of bytes that some words have, which show that most other words are not among them.
#[derive(Debug, Default)]
pub(crate) struct Sieve([u64; 32]);

impl Sieve {
    pub const fn add(&mut self, first: u8, second: u8) {
        self.0[first as usize % 32] |= 1 << (second % 64);
    }

    #[inline]
    pub fn has(&self, first: u8, second: u8) -> bool {
        self.0[usize::from(first) % 32] >> (second % 64) & 1 != 0
    }
}

/// A sorted list of words, which mostly knows at once that it lacks one.
#[derive(Debug)]
pub struct Words {
    pub list: &'static [&'static str],
    sieve: Sieve,
}

impl Words {
    pub const fn new(list: &'static [&'static str]) -> Self {
        let (mut sieve, mut at) = (Sieve([0; 32]), 0);
        while at < list.len() {
            let (first, second) = Self::shape(list[at].as_bytes());
            sieve.add(first, second);
            at += 1;
        }
        Self { list, sieve }
    }

    const fn shape(word: &[u8]) -> (u8, u8) {
        let (Some(&first), Some(&last)) = (word.first(), word.last()) else { return (0, 0) };
        (first, (last as usize + word.len() * 11) as u8)
    }

    pub fn contains(&self, word: &str) -> bool {
        let (first, second) = Self::shape(word.as_bytes());
        self.sieve.has(first, second) && self.list.binary_search(&word).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_letters_are_found_after_every_byte_and_at_every_offset() {
        for offset in 0..8 {
            let pairs = (0..=255).flat_map(|byte| [byte, b'q', b' ']);
            let text: Vec<u8> = std::iter::repeat_n(b'Z', offset).chain(pairs).chain(*b"end").collect();
            let is_start =
                |&at: &usize| text[at].is_ascii_alphabetic() && (at == 0 || !text[at - 1].is_ascii_alphabetic());
            let mut found = Vec::new();
            runs_of_letters(&text, |at| found.push(at));
            assert_eq!(found, (0..text.len()).filter(is_start).collect::<Vec<_>>());
        }
    }
}
