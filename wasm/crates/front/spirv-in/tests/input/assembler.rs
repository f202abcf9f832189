//! Assembles a small dialect of SPIR-V's text form: `%id = Op operands`, with ids, numbers and one-word strings.

use spirv::Op;

fn opcode(name: &str) -> Op {
    let mut known = (0..0x2000).filter_map(Op::from_u32);
    known.find(|op| format!("{op:?}") == name).unwrap_or_else(|| panic!("no instruction is named {name}"))
}

/// Instructions end at `;`.
pub fn assemble(text: &str) -> Vec<u8> {
    let (mut ids, mut words) = (Vec::new(), Vec::new());
    for line in text.split(';').filter(|line| !line.trim().is_empty()) {
        let mut tokens: Vec<&str> = line.split_whitespace().collect();
        if let [result, "=", name, ..] = tokens[..] {
            tokens.drain(..2);
            tokens.insert(if name.starts_with("Type") || name == "Label" { 1 } else { 2 }, result);
        }
        let start = words.len();
        words.push(opcode(tokens[0]) as u32);
        for &token in &tokens[1..] {
            if let Ok(number) = token.parse() {
                words.push(number);
            } else if token.starts_with('%') {
                ids.extend((!ids.contains(&token)).then_some(token));
                words.push(1 + ids.iter().position(|&id| id == token).unwrap() as u32);
            } else {
                let padded = [token.as_bytes(), &[0; 4]].concat();
                words.extend(padded.as_chunks().0.iter().map(|&chunk| u32::from_le_bytes(chunk)));
            }
        }
        words[start] |= ((words.len() - start) as u32) << 16;
    }
    let header = [spirv::MAGIC_NUMBER, 0x1_0300, 0, ids.len() as u32 + 1, 0];
    header.into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}
