//! Instructions on virtual temporaries, and the choice of real registers for them.

use std::ops::Range;

use crate::opcode::{EXTENDED, LENGTH_SHIFT, Opcode, PRECISE_SHIFT};
use crate::operand::{File, Home, Operand, Select, XYZW};

pub struct Instruction {
    pub opcode: Opcode,
    /// The other bits of its first token.
    pub controls: u32,
    /// A second token, if not zero.
    pub extension: u32,
    precise: bool,
    operands: Range<usize>,
}

#[derive(Default)]
pub struct Listing {
    pub instructions: Vec<Instruction>,
    /// Given to new instructions.
    pub precise: bool,
    /// The instructions of each loop that really repeats.
    pub loops: Vec<Range<usize>>,
    operands: Vec<Operand>,
    /// Of each temporary: 1, 2 for a double, or 4.
    widths: Vec<u8>,
}

/// The first components of a register that a temporary of this width may start at.
fn free_place(taken: u8, width: u8) -> Option<u8> {
    (0..4).step_by(width.into()).find(|first| taken & ((1 << width) - 1) << first == 0)
}

impl Listing {
    /// A new temporary, as it is read.
    pub fn temporary(&mut self, width: u8) -> Operand {
        self.widths.push(width);
        let select = match width {
            1 => Select::Component(0),
            2 => Select::Swizzle([0, 1, 0, 1]),
            _ => XYZW,
        };
        Operand::new(File::Temporary, &[(self.widths.len() as u32 - 1).into()], select)
    }

    pub fn emit(&mut self, opcode: Opcode, operands: &[Operand]) -> &mut Instruction {
        let start = self.operands.len();
        self.operands.extend_from_slice(operands);
        let operands = start..self.operands.len();
        self.instructions.push(Instruction { opcode, controls: 0, extension: 0, precise: self.precise, operands });
        self.last()
    }

    pub fn last(&mut self) -> &mut Instruction {
        let last = self.instructions.len() - 1;
        &mut self.instructions[last]
    }

    /// Puts an instruction where a `Nop` held its place.
    pub fn replace(&mut self, position: usize, opcode: Opcode, operands: &[Operand]) {
        self.emit(opcode, operands);
        self.instructions.swap_remove(position);
    }

    /// Emits an instruction that writes a new temporary of this width.
    pub fn compute(&mut self, width: u8, opcode: Opcode, sources: &[Operand]) -> Operand {
        let result = self.temporary(width);
        self.emit(opcode, &[result.written()]);
        self.append(sources);
        result
    }

    pub fn scalar(&mut self, opcode: Opcode, sources: &[Operand]) -> Operand {
        self.compute(1, opcode, sources)
    }

    /// Gives more operands to the last instruction.
    pub fn append(&mut self, operands: &[Operand]) {
        self.operands.extend_from_slice(operands);
        self.last().operands.end += operands.len();
    }

    /// The first and last instruction at which each temporary matters. One that is set before a loop and used in it
    /// must last for the whole loop.
    fn lifetimes(&self) -> Vec<Option<(usize, usize)>> {
        let mut lifetimes = vec![None; self.widths.len()];
        let mut loops: Vec<&Range<usize>> = self.loops.iter().collect();
        ir::sort_by_key(&mut loops, |range| std::cmp::Reverse(range.start));
        let mut open: Vec<&Range<usize>> = Vec::new();
        for (position, instruction) in self.instructions.iter().enumerate() {
            open.pop_if(|range| range.end <= position);
            open.extend(loops.pop_if(|range| range.start <= position));
            for temporary in self.operands[instruction.operands.clone()].iter().flat_map(Operand::temporaries) {
                let (first, last) = lifetimes[temporary as usize].get_or_insert((position, position));
                let outermost = open.iter().find(|range| range.start > *first);
                *last = outermost.map_or(position, |range| range.end - 1).max(*last);
            }
        }
        lifetimes
    }

    /// Gives each temporary's home and the number of registers, or nothing if more than `limit` are needed.
    pub fn allocate(&self, limit: usize) -> Option<(Vec<Home>, usize)> {
        // An instruction reads before it writes, so a result may take the place of a source that ends there.
        let mut events: Vec<(usize, bool, usize)> = Vec::with_capacity(2 * self.widths.len());
        for (temporary, lifetime) in self.lifetimes().into_iter().enumerate() {
            if let Some((first, last)) = lifetime {
                events.extend([(first, true, temporary), (last.max(first + 1), false, temporary)]);
            }
        }
        ir::sort(&mut events);
        let mut homes = vec![(0, 0); self.widths.len()];
        let mut registers: Vec<u8> = Vec::new();
        // All registers before this one are full.
        let mut first_open = 0;
        for (_, begins, temporary) in events {
            let width = self.widths[temporary];
            if begins {
                first_open += registers[first_open..].iter().take_while(|&&taken| taken == 0b1111).count();
                let free = registers[first_open..]
                    .iter()
                    .zip(first_open as u32..)
                    .find_map(|(&taken, register)| Some((register, free_place(taken, width)?)));
                homes[temporary] = free.unwrap_or_else(|| {
                    registers.push(0);
                    (registers.len() as u32 - 1, 0)
                });
                if registers.len() > limit {
                    return None;
                }
            }
            let (register, first) = homes[temporary];
            registers[register as usize] ^= ((1 << width) - 1) << first;
            first_open = first_open.min(register as usize);
        }
        Some((homes, registers.len()))
    }

    pub fn encode(&self, homes: &[Home], words: &mut Vec<u32>) {
        for instruction in self.instructions.iter().filter(|instruction| instruction.opcode != Opcode::Nop) {
            let start = words.len();
            let mut token = instruction.opcode as u32 | instruction.controls;
            words.push(0);
            if instruction.extension != 0 {
                token |= EXTENDED;
                words.push(instruction.extension);
            }
            for operand in &self.operands[instruction.operands.clone()] {
                let operand = operand.at_home(homes);
                if let (true, File::Temporary, Select::Mask(mask)) = (instruction.precise, operand.file, operand.select)
                {
                    token |= u32::from(mask) << PRECISE_SHIFT;
                }
                operand.encode(homes, words);
            }
            words[start] = token | ((words.len() - start) as u32) << LENGTH_SHIFT;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_needs_one_register() {
        let mut listing = Listing::default();
        let mut value = listing.scalar(Opcode::Mov, &[Operand::int(1)]);
        for _ in 0..1000 {
            value = listing.scalar(Opcode::IAdd, &[value, value]);
        }
        assert_eq!(listing.allocate(4096).unwrap().1, 1);
    }

    #[test]
    fn a_value_from_before_a_loop_outlives_its_last_use_there() {
        let mut listing = Listing::default();
        let outer = listing.scalar(Opcode::Mov, &[Operand::int(1)]);
        listing.emit(Opcode::Loop, &[]);
        let inner = listing.scalar(Opcode::IAdd, &[outer, outer]);
        listing.emit(Opcode::BreakIf, &[inner]);
        listing.emit(Opcode::EndLoop, &[]);
        listing.loops.push(1..5);
        let (homes, _) = listing.allocate(4096).unwrap();
        assert_ne!(homes[0], homes[1]);
    }

    #[test]
    fn too_many_live_values_are_refused() {
        let mut listing = Listing::default();
        let values = [0; 9].map(|_| listing.scalar(Opcode::Mov, &[Operand::int(1)]));
        listing.emit(Opcode::Nop, &values);
        assert!(listing.allocate(2).is_none());
        assert_eq!(listing.allocate(3).unwrap().1, 3);
    }
}
