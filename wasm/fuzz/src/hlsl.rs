//! HLSL, through the preprocessor to every target.

use std::sync::LazyLock;

use compiler::{Request, Value};
use fastrand::Rng;

use crate::{settings, targets};

pub fn run(source: &[u8]) {
    let json = Value::parse(settings::split(source).0).ok();
    let request = json.as_ref().and_then(|json| Request::from_json(json).ok()).unwrap_or_default();
    let debug = request.debug || request.spirv_debug.is_some();
    let request = Request { name: "fuzz.hlsl", source, debug, ..request };
    if request.find_entry_points {
        let _ = targets::in_session(source, |session, includes| session.entry_points(&request, includes));
    }
    if request.preprocess_only {
        targets::in_session(source, |session, includes| session.preprocessed(&request, includes));
    }
    targets::compile_all(&request);
}

/// Groups of words that can stand in for each other: the dictionary's lines, and the intrinsics' names.
static GROUPS: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
    let is_name = |word: &&str| !word.is_empty() && word.bytes().all(is_word_byte);
    let quoted = |table: &'static str| table.split('"').skip(1).step_by(2).filter(is_name).collect();
    let tables = [
        include_str!("../../crates/front/intrinsics/src/table.rs"),
        include_str!("../../crates/front/intrinsics/src/methods.rs"),
    ];
    let lines = include_str!("../dictionary.txt").lines().map(|line| line.split(' ').collect());
    lines.chain(tables.map(quoted)).filter(|group: &Vec<_>| !group.is_empty()).collect()
});

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn mutate(input: &[u8], dice: &mut Rng) -> Option<Vec<u8>> {
    if dice.u8(..8) == 0 {
        return settings::mutate(input, dice);
    }
    let source = settings::split(input).1;
    Some([&input[..input.len() - source.len()], &mutate_source(source, dice)?].concat())
}

fn mutate_source(source: &[u8], dice: &mut Rng) -> Option<Vec<u8>> {
    let is_operator = |byte| b"+-*/%<>=&|^!".contains(&byte);
    let is_one_token = |&a: &u8, &b: &u8| is_word_byte(a) && is_word_byte(b) || is_operator(a) && is_operator(b);
    if dice.u8(..4) == 0 {
        let mut lines: Vec<&[u8]> = source.split_inclusive(|&byte| byte == b'\n').collect();
        let [at, other] = [dice.choice(0..lines.len())?, dice.usize(..lines.len())];
        match dice.u8(..3) {
            0 => lines[at] = b"",
            1 => lines.swap(at, other),
            _ => lines.insert(at, lines[other]),
        }
        return Some(lines.concat());
    }
    let mut tokens: Vec<&[u8]> = source.chunk_by(is_one_token).collect();
    let words: Vec<usize> =
        (0..tokens.len()).filter(|&at| is_word_byte(tokens[at][0]) || is_operator(tokens[at][0])).collect();
    let (at, other) = (*dice.choice(&words)?, *dice.choice(&words)?);
    let own_groups: Vec<_> =
        GROUPS.iter().filter(|group| group.iter().any(|word| word.as_bytes() == tokens[at])).collect();
    let any_group = dice.choice(&*GROUPS)?;
    match (dice.u8(..10), dice.choice(own_groups)) {
        (0, _) => tokens.splice(at..at, [dice.choice(any_group)?.as_bytes(), b" "]).for_each(drop),
        (1, _) => tokens[at] = b"",
        (2, _) => {
            let run = tokens[other..tokens.len().min(other + dice.usize(1..12))].to_vec();
            tokens.splice(at..=at, run).for_each(drop);
        }
        (_, Some(group)) => tokens[at] = dice.choice(group)?.as_bytes(),
        _ if tokens[at][0].is_ascii_digit() => tokens[at] = dice.choice(&GROUPS[0])?.as_bytes(),
        _ => tokens[at] = tokens[other],
    }
    Some(tokens.concat())
}
