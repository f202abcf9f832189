use spirv::Op;

/// A SPIR-V result id. 0 stands for none.
pub type Id = u32;

/// An instruction's length has 16 bits.
pub const MAX_WORDS: usize = 0xffff;
/// The specification's limit on the members of a struct, and on the cases of a switch.
pub const MAX_PARTS: usize = 16_383;

/// A run of instructions.
#[derive(Default)]
pub struct Section {
    pub words: Vec<u32>,
    /// Some instruction did not fit in [`MAX_WORDS`] or [`MAX_PARTS`].
    pub overflowed: bool,
}

impl Section {
    pub fn with_capacity(words: usize) -> Self {
        Self { words: Vec::with_capacity(words), overflowed: false }
    }

    /// The ids of the instructions with this opcode, which must be one with a result type.
    pub fn results_of(&self, op: Op) -> impl Iterator<Item = Id> {
        let instructions =
            std::iter::successors(Some(&self.words[..]), |&rest| rest.get((*rest.first()? as usize >> 16).max(1)..));
        instructions.filter_map(move |rest| match *rest {
            [first, _, id, ..] if first & 0xffff == op as u32 => Some(id),
            _ => None,
        })
    }

    pub fn emit(&mut self, op: Op, operands: &[u32]) {
        self.emit_parts(op, operands, &[]);
    }

    pub fn emit_parts(&mut self, op: Op, head: &[u32], tail: &[u32]) {
        let start = self.begin(op, head);
        self.words.extend_from_slice(tail);
        self.end(start);
    }

    /// An instruction with one string, joined from `pieces`, between its other operands.
    pub fn emit_text(&mut self, op: Op, head: &[u32], pieces: &[&str], tail: &[u32]) {
        let start = self.begin(op, head);
        let (mut word, mut shift) = (0, 0);
        for piece in pieces {
            // A NUL would end the string early.
            for byte in piece.bytes().filter(|&byte| byte != 0) {
                word |= u32::from(byte) << shift;
                shift += 8;
                if shift == 32 {
                    self.words.push(word);
                    (word, shift) = (0, 0);
                }
            }
        }
        self.words.push(word);
        self.words.extend_from_slice(tail);
        self.end(start);
    }

    #[inline]
    fn begin(&mut self, op: Op, operands: &[u32]) -> usize {
        let start = self.words.len();
        self.words.push(op as u32);
        self.words.extend_from_slice(operands);
        start
    }

    #[inline]
    fn end(&mut self, start: usize) {
        let length = self.words.len() - start;
        self.overflowed |= length > MAX_WORDS;
        self.words[start] |= (length as u32) << 16;
    }
}
