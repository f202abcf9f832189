//! Finds the comment that belongs to each declaration.

use ir::SourceFacts;
use source::{Location, SourceMap};

/// How far from a name its comment is sought, which keeps the work linear on very long lines.
const REACH: usize = 4096;

pub fn attach(facts: &mut SourceFacts, sources: &SourceMap) {
    // The written places of all names, to tell whether another declaration ends a line.
    let mut starts: Vec<u32> = facts.all.items().iter().map(|it| sources.origin(it.location).0).collect();
    source::sort(&mut starts);
    for id in facts.all.ids() {
        let location = sources.origin(facts.all[id].location);
        let Some((before, after)) = surroundings(sources, location) else { continue };
        let line = after.split('\n').next().unwrap_or("");
        let last = starts[starts.partition_point(|&start| start <= location.0 + line.len() as u32) - 1];
        let is_last = line.get(..(last - location.0) as usize).is_some_and(|code| !code.contains([';', '{']));
        let comment = above(before).or_else(|| trailing(after).filter(|_| is_last));
        facts.all[id].comment = comment.map(without_markers).unwrap_or_default();
    }
}

fn surroundings(sources: &SourceMap, location: Location) -> Option<(&str, &str)> {
    let (text, after) = (sources.file_text(sources.place(location)?.file), sources.text_from(location)?);
    let before = &text[..text.len() - after.len()];
    let start = (before.len().saturating_sub(REACH)..).find(|&at| before.is_char_boundary(at))?;
    let end = (after.len().min(REACH)..).find(|&at| after.is_char_boundary(at))?;
    Some((&before[start..], &after[..end]))
}

/// The text before its last line, and that line without the space around it.
fn last_line(text: &str) -> (&str, &str) {
    let (earlier, line) = text.rsplit_once('\n').unwrap_or(("", text));
    (earlier, line.trim())
}

/// The comment that has the lines just above the first declaration of a line to itself. Attributes may lie between.
fn above(before: &str) -> Option<&str> {
    let (mut text, line) = last_line(before);
    if line.contains([';', '{']) {
        return None;
    }
    while last_line(text).1.starts_with('[') && last_line(text).1.ends_with(']') {
        text = last_line(text).0;
    }
    let mut earlier = text;
    while last_line(earlier).1.starts_with("//") {
        earlier = last_line(earlier).0;
    }
    if earlier.len() < text.len() {
        return Some(text[earlier.len()..].trim());
    }
    let start = text.rfind("/*").filter(|_| last_line(text).1.ends_with("*/"))?;
    last_line(&text[..start]).1.is_empty().then(|| text[start..].trim())
}

/// The first comment in the rest of a line, outside any string.
fn trailing(after: &str) -> Option<&str> {
    let (bytes, mut at, mut in_string) = (after.as_bytes(), 0, false);
    loop {
        match bytes[at.min(bytes.len())..] {
            [] | [b'\n', ..] => return None,
            [b'\\', ..] => at += 1,
            [b'"', ..] => in_string = !in_string,
            [b'/', b'/', ..] if !in_string => return after[at..].split('\n').next(),
            [b'/', b'*', ..] if !in_string => return Some(&after[at..at + 4 + after[at + 2..].find("*/")?]),
            _ => {}
        }
        at += 1;
    }
}

/// Doxygen's markers go too.
fn without_markers(comment: &str) -> String {
    let (marker, body) = match comment.strip_prefix("/*") {
        Some(body) => ('*', body.trim_end_matches(['*', '/'])),
        None => ('/', comment),
    };
    let mut text = String::new();
    for line in body.split('\n') {
        let line = line.trim().trim_start_matches(marker);
        let line = line.strip_prefix('!').unwrap_or(line);
        text.extend([line.strip_prefix("< ").unwrap_or(line).trim(), "\n"]);
    }
    text.trim().into()
}
