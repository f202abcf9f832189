use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::words::is_in_word;

/// An identifier. It borrows the source's spelling where that could be kept.
pub type Name<'a> = Cow<'a, str>;

/// One scope of identifiers. None starts with an underscore and a digit: those are the printer's temporaries.
#[derive(Debug)]
pub struct Names<'a> {
    /// Each name, with the last number that was tried as its suffix.
    taken: FxHashMap<Name<'a>, u32>,
    is_reserved: fn(&str) -> bool,
}

impl<'a> Names<'a> {
    /// No word that ends in an underscore, or in an underscore and a number, may be reserved.
    pub fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { taken: FxHashMap::default(), is_reserved }
    }

    pub fn clear(&mut self) {
        self.taken.clear();
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    pub(crate) fn all(&self) -> impl ExactSizeIterator<Item = &Name<'a>> {
        self.taken.keys()
    }

    /// The free identifier nearest to `wanted`: a reserved word gets an underscore, and a taken one a number.
    pub fn claim(&mut self, wanted: impl Into<Name<'a>>) -> Name<'a> {
        let mut name = identifier(wanted.into());
        if (self.is_reserved)(&name) {
            name.to_mut().push('_');
        }
        if let Some(&last) = self.taken.get(&name) {
            let stem = name.trim_end_matches('_');
            let mut number = last + 1;
            while self.contains(&format!("{stem}_{number}")) {
                number += 1;
            }
            let numbered = format!("{stem}_{number}");
            self.taken.insert(name, number);
            name = numbered.into();
        }
        self.taken.insert(name.clone(), 0);
        name
    }
}

/// Replaces what no identifier may hold, and the leading underscores that C++ keeps for its implementation.
fn identifier(name: Name<'_>) -> Name<'_> {
    let starts_well = matches!(name.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', ..] | [b'_', b'a'..=b'z', ..]);
    if starts_well && name.bytes().all(is_in_word) {
        return name;
    }
    let rest = name.trim_start_matches(|character: char| !character.is_ascii_alphanumeric());
    let prefix = match rest.bytes().next() {
        None => "unnamed",
        Some(b'0'..=b'9') => "m",
        Some(_) => "",
    };
    prefix.chars().chain(rest.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_kept_escaped_or_numbered() {
        let mut names = Names::new(|word| word == "kernel");
        let wanted = ["color", "color_1", "color", "kernel", "kernel", "$Globals", "type.A<é>", "", "_12", "__x", "_y"];
        let expected =
            ["color", "color_1", "color_2", "kernel_", "kernel_1", "Globals", "type_A___", "unnamed", "m12", "x", "_y"];
        assert_eq!(wanted.map(|name| names.claim(name)), expected);
    }
}
