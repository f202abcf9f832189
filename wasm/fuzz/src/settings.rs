//! The first line of an HLSL input: `//`, then the request in JSON, with `, ` between its settings and nowhere else.

use fastrand::Rng;

/// The JSON, which is empty without such a line, and the lines after it.
pub fn split(input: &[u8]) -> (&str, &[u8]) {
    let end = input.iter().position(|&byte| byte == b'\n').map_or(input.len(), |at| at + 1);
    match std::str::from_utf8(&input[..end]) {
        Ok(line) if line.starts_with("//{") => (line[2..].trim_end(), &input[end..]),
        _ => ("", input),
    }
}

/// Sets or drops one of `settings.txt`, whose lines are a key and its values.
pub fn mutate(input: &[u8], dice: &mut Rng) -> Option<Vec<u8>> {
    let (json, source) = split(input);
    let (key, values) = dice.choice(Vec::from_iter(include_str!("../settings.txt").lines()))?.split_once(' ')?;
    let start = format!("\"{key}\":");
    let old = json.strip_prefix('{').and_then(|json| json.strip_suffix('}')).unwrap_or("");
    let mut settings: Vec<&str> = old.split(", ").filter(|it| !it.is_empty() && !it.starts_with(&start)).collect();
    let setting = format!("{start}{}", dice.choice(Vec::from_iter(values.split(' ')))?);
    if dice.u8(..4) > 0 {
        settings.push(&setting);
    }
    Some([format!("//{{{}}}\n", settings.join(", ")).as_bytes(), source].concat())
}
