//! The "DXBC" container, which holds the parts of both formats.

use crate::checksum::digest;

const DIGEST: usize = 4;
const DIGESTED: usize = 20;
const TOTAL_SIZE: usize = 24;
const PART_OFFSETS: usize = 32;

/// Parts are written in place, one after another.
pub struct Container {
    pub bytes: Vec<u8>,
    parts: usize,
    part_start: usize,
}

impl Container {
    pub fn new(part_count: usize, capacity: usize) -> Self {
        let mut container = Self { bytes: Vec::with_capacity(capacity), parts: 0, part_start: 0 };
        container.bytes.extend_from_slice(b"DXBC");
        container.words(&[0, 0, 0, 0, 1, 0, part_count as u32]);
        container.bytes.resize(PART_OFFSETS + 4 * part_count, 0);
        container
    }

    pub fn part(&mut self, name: &[u8; 4], write: impl FnOnce(&mut Self)) {
        self.begin_part(name);
        write(self);
        self.align();
        self.set(self.part_start - 4, self.offset());
    }

    /// The SFI0 part.
    pub fn features(&mut self, features: u64) {
        self.part(b"SFI0", |out| out.words(&[features as u32, (features >> 32) as u32]));
    }

    /// The ILDN part, by which debuggers name a shader.
    pub fn debug_name(&mut self, name: &str) {
        let name = &name[..name.floor_char_boundary(u16::MAX.into())];
        self.part(b"ILDN", |out| {
            out.words(&[(name.len() as u32) << 16]);
            out.text(name);
        });
    }

    fn begin_part(&mut self, name: &[u8; 4]) {
        self.set(PART_OFFSETS + 4 * self.parts, self.bytes.len() as u32);
        self.parts += 1;
        self.words(&[u32::from_le_bytes(*name), 0]);
        self.part_start = self.bytes.len();
    }

    /// From the start of the current part's data.
    pub fn offset(&self) -> u32 {
        (self.bytes.len() - self.part_start) as u32
    }

    pub fn words(&mut self, words: &[u32]) {
        self.bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    }

    /// Writes text and its terminating zero, and gives its offset.
    pub fn text(&mut self, text: &str) -> u32 {
        let offset = self.offset();
        self.bytes.extend_from_slice(text.as_bytes());
        self.bytes.push(0);
        offset
    }

    pub fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
    }

    /// Replaces a word of the current part.
    pub fn patch(&mut self, offset: u32, word: u32) {
        self.set(self.part_start + offset as usize, word);
    }

    fn set(&mut self, at: usize, word: u32) {
        self.bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
    }

    /// Signs the container, without which Direct3D refuses it.
    pub fn finish(mut self) -> Vec<u8> {
        self.set(TOTAL_SIZE, self.bytes.len() as u32);
        for (index, word) in digest(&self.bytes[DIGESTED..]).into_iter().enumerate() {
            self.set(DIGEST + 4 * index, word);
        }
        self.bytes
    }
}
