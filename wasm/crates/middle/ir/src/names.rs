//! What the source called its values, for the targets that people read. No name changes what is computed.

use crate::{Inst, Module, Op, Type, TypeId, Types, Value};

/// Longer names are cut.
const MAX_LENGTH: usize = 64;
/// The members or elements beyond these go by the name of the whole.
const MAX_PARTS: u32 = 256;

/// Small enough for the padding of an instruction. Names beyond its range are dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NameId(pub u16);

impl NameId {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn is_some(self) -> bool {
        self != Self::NONE
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    start: u32,
    end: u32,
    is_part: bool,
    /// Its run of `SourceNames::parts`, once one has been asked for.
    first_part: u32,
    part_count: u32,
}

/// Each is a letter, then letters, digits and single underscores between them. They need not differ.
#[derive(Clone, Debug, Default)]
pub struct SourceNames {
    text: String,
    entries: Vec<Entry>,
    parts: Vec<NameId>,
}

impl SourceNames {
    /// Takes any text. Nothing if it holds no letter.
    pub fn add(&mut self, name: &str, is_part: bool) -> NameId {
        if self.entries.is_empty() {
            self.text.reserve(512);
            self.entries.reserve(64);
        }
        let start = self.text.len();
        self.append(start, name);
        self.finish(start, is_part)
    }

    /// Of a member or an element of the `ty` that is named `whole`: `light_color`, or `taps_2`.
    pub fn part(&mut self, whole: NameId, types: &Types, ty: TypeId, index: u32) -> NameId {
        let entry = &mut self.entries[usize::from(whole.0) - 1];
        if entry.part_count == 0 {
            (entry.first_part, entry.part_count) = (self.parts.len() as u32, types.child_count(ty).min(MAX_PARTS));
            self.parts.resize(self.parts.len() + entry.part_count as usize, NameId::NONE);
        }
        if index >= entry.part_count {
            return whole;
        }
        let (at, start) = ((entry.first_part + index) as usize, self.text.len());
        if !self.parts[at].is_some() {
            self.text.extend_from_within(entry.start as usize..entry.end as usize);
            match types[ty] {
                Type::Struct(_) => self.append(start, &types.members(ty)[index as usize].name),
                _ => self.append(start, &index.to_string()),
            }
            self.parts[at] = self.finish(start, true);
        }
        self.parts[at]
    }

    /// Adds words to the name that begins at `start`.
    fn append(&mut self, start: usize, words: &str) {
        let mut is_apart = self.text.len() > start;
        let is_plain = words.as_bytes().first().is_some_and(u8::is_ascii_alphabetic)
            && words.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if is_plain && self.text.len() + words.len() < start + MAX_LENGTH {
            self.text.extend(is_apart.then_some('_'));
            return self.text.push_str(words);
        }
        for byte in words.bytes().take((start + MAX_LENGTH).saturating_sub(self.text.len() + usize::from(is_apart))) {
            if byte.is_ascii_alphabetic() || (byte.is_ascii_digit() && self.text.len() > start) {
                if std::mem::take(&mut is_apart) {
                    self.text.push('_');
                }
                self.text.push(char::from(byte & 0x7f));
            } else {
                is_apart = self.text.len() > start;
            }
        }
    }

    fn finish(&mut self, start: usize, is_part: bool) -> NameId {
        if self.text.len() == start || self.entries.len() == usize::from(u16::MAX) {
            self.text.truncate(start);
            return NameId::NONE;
        }
        self.entries.push(Entry { start: start as u32, end: self.text.len() as u32, is_part, ..Entry::default() });
        NameId(self.entries.len() as u16)
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = NameId> + use<> {
        (0..self.entries.len() as u16).map(|index| NameId(index + 1))
    }

    pub fn text(&self, name: NameId) -> &str {
        let entry = &self.entries[usize::from(name.0) - 1];
        &self.text[entry.start as usize..entry.end as usize]
    }

    /// Whether it names a member or an element.
    pub fn is_part(&self, name: NameId) -> bool {
        self.entries[usize::from(name.0) - 1].is_part
    }
}

impl Module {
    /// Whether an instruction has a name that says more than its own text: an input, or a part of a value that goes by
    /// the same name, reads as well without.
    #[inline]
    pub fn has_telling_name(&self, value: Value) -> bool {
        let Inst { op, name, args, .. } = self.code[value];
        name.is_some()
            && match op {
                Op::LoadInput { .. } => false,
                Op::Swizzle(_) | Op::Extract(_) => self.code[self.code[args][0]].name != name,
                _ => true,
            }
    }

    /// Visits the operands that an instruction assigns to something whose own name says as much as theirs.
    #[inline]
    pub fn assignments(&self, user: Value, mut visit: impl FnMut(Value)) {
        let (code, args) = (&self.code, self.code.args(user));
        let label = match (code[user].op, args) {
            (Op::Jump(label), _) => label,
            (Op::Loop(id), _) => code.loops[id].header,
            (Op::Store, &[_, value]) | (Op::StoreOutput { .. }, &[value, ..]) => {
                if code[value].name.is_some() && self.names.is_part(code[value].name) {
                    visit(value);
                }
                return;
            }
            _ => return,
        };
        for (&param, &value) in code.params(label).iter().zip(args) {
            let (to, from) = (code[param].name, code[value].name);
            if to.is_some() && from.is_some() && self.names.text(to) == self.names.text(from) {
                visit(value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_a_plain_identifier_or_nothing() {
        let mut names = SourceNames::default();
        let long = "x".repeat(1000);
        let cases = [("uv2", "uv2"), ("__a__b_", "a_b"), ("3d.é*/\nx", "d_x"), (&long, &long[..MAX_LENGTH])];
        for (given, expected) in cases {
            let name = names.add(given, false);
            assert_eq!(names.text(name), expected);
        }
        assert_eq!(["", "_37", "é"].map(|it| names.add(it, false)), [NameId::NONE; 3]);
    }

    #[test]
    fn names_beyond_the_range_of_ids_are_dropped() {
        let mut names = SourceNames::default();
        assert_eq!((0..70_000).filter(|_| names.add("x", false).is_some()).count(), 65_535);
    }
}
