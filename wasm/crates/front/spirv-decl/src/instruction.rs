use spirv::Op;

use crate::{Diagnostic, Result};

#[derive(Clone, Copy, Debug)]
pub struct Instruction<'a> {
    /// In words, from the start of the module.
    pub offset: usize,
    /// `Nop` for an opcode that is not known.
    pub op: Op,
    pub opcode: u16,
    /// All words after the first, the result type and id included.
    pub operands: &'a [u32],
}

impl<'a> Instruction<'a> {
    #[inline]
    pub fn word(&self, index: usize) -> Result<u32> {
        self.operands.get(index).copied().ok_or_else(|| self.too_short())
    }

    /// The first `N` operands.
    #[inline]
    pub fn words<const N: usize>(&self) -> Result<[u32; N]> {
        self.operands.first_chunk().copied().ok_or_else(|| self.too_short())
    }

    /// The operands from `index` on, if any.
    pub fn rest(&self, index: usize) -> &'a [u32] {
        self.operands.get(index..).unwrap_or(&[])
    }

    /// The string that starts at an operand, and the index of the operand after it.
    pub fn string(&self, index: usize) -> Result<(String, usize)> {
        let bytes = self.rest(index).iter().flat_map(|word| word.to_le_bytes());
        let text: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        let next = index + text.len() / 4 + 1;
        if next > self.operands.len() {
            return Err(self.invalid("a string has no terminating zero"));
        }
        Ok((String::from_utf8(text).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into_owned()), next))
    }

    #[cold]
    pub fn invalid(&self, cause: &str) -> Diagnostic {
        crate::invalid(self.offset, cause)
    }

    #[cold]
    fn too_short(&self) -> Diagnostic {
        self.invalid(&format!("an instruction with opcode {} has too few operands", self.opcode))
    }

    /// The offset of the next instruction.
    pub fn end(&self) -> usize {
        self.offset + 1 + self.operands.len()
    }

    #[inline]
    pub(crate) fn at(words: &'a [u32], offset: usize) -> Option<Self> {
        let first = *words.get(offset)?;
        let operands = words.get(offset + 1..offset + (first >> 16) as usize)?;
        Some(Self { offset, op: Op::from_u32(first & 0xffff).unwrap_or(Op::Nop), opcode: first as u16, operands })
    }
}

/// A run of instructions.
#[derive(Clone, Debug)]
pub struct Instructions<'a> {
    /// From the start of the module to the end of the run.
    pub(crate) words: &'a [u32],
    pub(crate) offset: usize,
}

impl<'a> Iterator for Instructions<'a> {
    type Item = Instruction<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let instruction = Instruction::at(self.words, self.offset)?;
        self.offset = instruction.end();
        Some(instruction)
    }
}
