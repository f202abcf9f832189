//! The source's names for the function's own variables.
//!
//! The text has gaps where they stand, which are filled last. So everything else has chosen its name before, and a
//! variable never hides what the function refers to: it takes no word that stands in the function's text.

use ir::{NameId, SourceNames};
use rustc_hash::FxHashMap;

use crate::words::{Sieve, is_in_word, runs_of_letters};
use crate::{Name, Names, Text};

/// The name of a variable in memory.
#[derive(Clone, Debug)]
pub enum Identifier<'a> {
    Claimed(Name<'a>),
    Local(LocalId),
}

#[derive(Clone, Copy, Debug)]
pub struct LocalId(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    pub name: NameId,
    /// It is declared where even a word that the function does not use could clash.
    pub needs_suffix: bool,
}

/// The words that are taken, each with the last number that was tried as its suffix. Two with one hash count as the
/// same, which costs only a suffix.
struct Taken(FxHashMap<u32, u32>);

/// FNV-1a, which unlike the map's own is the same on every machine.
fn hash(word: &[u8]) -> u32 {
    word.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// The first two bytes of the word that starts a text. The second may be 0.
#[inline]
fn start_of(text: &[u8]) -> (u8, u8) {
    (text[0], text.get(1).copied().filter(|&second| is_in_word(second)).unwrap_or(0))
}

/// Libraries name their macros so, and no list of those is whole.
fn could_be_macro(word: &str) -> bool {
    (word.len() > 3 || word.contains('_')) && !word.bytes().any(|byte| byte.is_ascii_lowercase())
}

impl Taken {
    /// Says whether it was free.
    fn take(&mut self, word: &[u8]) -> bool {
        let count = self.0.len();
        self.0.entry(hash(word)).or_insert(0);
        self.0.len() > count
    }

    /// Takes the identifier that starts here, unless it is a member or stands in a `#line`.
    #[inline(never)]
    fn take_at(&mut self, text: &[u8], start: usize) {
        let (before, rest) = text.split_at(start);
        if before.last().is_some_and(|&byte| byte == b'.' || is_in_word(byte)) {
            return;
        }
        let word = &rest[..rest.iter().take_while(|&&byte| is_in_word(byte)).count()];
        if !self.0.contains_key(&hash(word)) && before.iter().rfind(|&&it| it == b'\n' || it == b'#') != Some(&b'#') {
            self.take(word);
        }
    }

    /// Writes the free word nearest to `wanted`. Nothing reserved ends in an underscore, or in one and a number.
    fn claim(&mut self, wanted: &str, is_plain: &dyn Fn() -> bool, out: &mut Text) {
        let start = out.as_str().len();
        let end = if could_be_macro(wanted) { "_" } else { "" };
        if self.take(wanted.as_bytes()) {
            out.put(wanted);
            if (end.is_empty() && is_plain()) || self.take(&out.char('_').as_str().as_bytes()[start..]) {
                return;
            }
        }
        let key = hash(wanted.as_bytes());
        for number in self.0[&key] + 1.. {
            out.truncate(start).put(wanted).char('_').unsigned(number).put(end);
            if self.take(&out.as_str().as_bytes()[start..]) {
                self.0.insert(key, number);
                return;
            }
        }
    }
}

/// What the names of locals must keep clear of.
#[derive(Debug)]
pub struct Surroundings<'a> {
    /// Where the entry function starts in the text.
    pub function: usize,
    pub names: &'a Names<'a>,
    /// It must know the keywords, and macros with small letters.
    pub is_reserved: fn(&str) -> bool,
}

/// The text with its gaps filled.
pub(crate) fn fill(text: Text, locals: &[Local], source: &SourceNames, surroundings: Surroundings) -> String {
    let Surroundings { function, names, is_reserved } = surroundings;
    if locals.is_empty() {
        return text.into_string();
    }
    let mut taken =
        Taken(FxHashMap::with_capacity_and_hasher(locals.len() + names.all().len() + 16, Default::default()));
    // Only words that start as a local does matter. One with a suffix can only be among `names`.
    let (mut sieve, function) = (Sieve::default(), &text.as_str().as_bytes()[function..]);
    for local in locals {
        let (first, second) = start_of(source.text(local.name).as_bytes());
        sieve.add(first, second);
    }
    runs_of_letters(function, |at| {
        let (first, second) = start_of(&function[at..]);
        if sieve.has(first, second) {
            taken.take_at(function, at);
        }
    });
    names.all().for_each(|name| _ = taken.take(name.as_bytes()));

    let (mut words, mut starts) = (Text::new(locals.len() * 16, 0), Vec::with_capacity(locals.len() + 1));
    for local in locals {
        starts.push(words.as_str().len());
        let wanted = source.text(local.name);
        taken.claim(wanted, &|| !local.needs_suffix && !is_reserved(wanted), &mut words);
    }
    starts.push(words.as_str().len());
    text.filled(|LocalId(id)| &words.as_str()[starts[id as usize]..starts[id as usize + 1]])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_local_yields_to_the_function_to_globals_and_to_reserved_words() {
        let is_reserved = |word: &str| word == "kernel";
        let mut names = Names::new(is_reserved);
        names.claim("albedo");
        names.claim("x_1");
        let mut text = Text::default();
        text.put("struct { uv; } f(in.uv, novel(2.0f), x_1)\n#line 1 \"uv\"\n");
        let wanted = ["uv", "uv", "novel", "albedo", "kernel", "kernel", "x", "x", "x_2", "M_PI", "M_PI", "N"];
        let mut source = SourceNames::default();
        let locals = wanted.map(|name| Local { name: source.add(name, false), needs_suffix: false });
        (0..locals.len() as u32).for_each(|id| _ = text.char(' ').gap(LocalId(id)));
        let filled =
            fill(text, &locals, &source, Surroundings { function: "struct { uv; }".len(), names: &names, is_reserved });
        let expected = " uv uv_1 novel_1 albedo_1 kernel_ kernel_1 x x_2 x_2_1 M_PI_ M_PI_1_ N";
        assert_eq!(filled.lines().last(), Some(expected));
    }
}
