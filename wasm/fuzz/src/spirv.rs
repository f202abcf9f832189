//! SPIR-V, through the reflector, and through the reader to every target.

use compiler::{Bindings, Request};
use fastrand::Rng;

const MAGIC: [u8; 4] = 0x0723_0203_u32.to_le_bytes();
const HEADER_WORDS: usize = 5;

/// The low bits of the header's generator word are the options.
pub fn run(source: &[u8]) {
    // Only that it returns matters.
    let _ = reflector::reflect_all(source);
    if source.starts_with(&MAGIC) || source.iter().take(4).rev().eq(&MAGIC) {
        let options = source.get(8).copied().unwrap_or(0);
        crate::targets::compile_all(&Request {
            debug: options & 1 != 0,
            cull_unused_bindings: Some(options & 2 != 0),
            bindings: [Bindings::Sdl, Bindings::Auto, Bindings::Unchecked][usize::from(options >> 2 & 3) % 3],
            ..Request::new("fuzz.spv", source)
        });
    }
}

pub fn mutate(source: &[u8], dice: &mut Rng) -> Option<Vec<u8>> {
    let words: Vec<u32> = source.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    if dice.u8(..30) == 0 {
        let mut with_other_options = source.to_vec();
        *with_other_options.get_mut(8)? = dice.u8(..16);
        return Some(with_other_options);
    }
    let (header, mut rest) = words.split_at_checked(HEADER_WORDS)?;
    let mut code = Vec::new();
    while let Some(first) = rest.first() {
        let (instruction, after) = rest.split_at_checked((first >> 16).max(1) as usize)?;
        code.push(instruction.to_vec());
        rest = after;
    }
    let [at, other] = [dice.choice(0..code.len())?, dice.usize(..code.len())];
    let operand = dice.choice(1..code[at].len());
    let opcode = code[at][0] & 0xffff;
    match dice.u8(..12) {
        0 => drop(code.remove(at)),
        1 => code.insert(at, code[other].clone()),
        2 => code.swap(at, other),
        3 => code[at][0] = opcode.wrapping_add_signed(dice.i32(-8..=8)),
        4 => code[at][0] = dice.u32(..420),
        5 => code[at].push(dice.u32(..header[3].max(1))),
        6 => drop(code[at].remove(operand?)),
        7 => {
            code[at][operand?] =
                dice.choice([0, 1, 2, 3, 4, 8, 16, 32, 64, 0xffff, 1 << 31, u32::MAX >> 1, u32::MAX])?
        }
        8 => code[at][operand?] = code[at][operand?].wrapping_add_signed(dice.i32(-4..=4)),
        9 => code[at][operand?] = dice.u32(..header[3].clamp(50, 1000)),
        // An operand of a like instruction has a good chance of being of the right kind.
        _ => {
            let alike: Vec<_> = code.iter().filter(|it| it[0] & 0xffff == opcode).collect();
            code[at][operand?] = *dice.choice(alike)?.get(operand?)?;
        }
    }
    code.iter_mut().for_each(|it| it[0] = it[0] & 0xffff | (it.len() as u32) << 16);
    Some(header.iter().chain(code.iter().flatten()).flat_map(|word| word.to_le_bytes()).collect())
}
