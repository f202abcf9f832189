/// A place in the input. Only the [`SourceMap`](crate::SourceMap) that issued it can give its file, line and column.
///
/// The numbers fall in four ranges: bytes of files, bytes of macro expansions, preprocessed tokens, and words of a
/// SPIR-V module. From the parser on, locations count tokens, so that equal tokens give equal trees and IR wherever
/// they were written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location(pub u32);

pub(crate) const FIRST_EXPANSION: u32 = 1 << 30;
pub(crate) const FIRST_TOKEN: u32 = FIRST_WORD - (1 << 24);
const FIRST_WORD: u32 = 3 << 30;

impl Location {
    pub const UNKNOWN: Location = Location(0);

    /// The token at `index` in the preprocessor's output.
    #[inline]
    pub fn token(index: usize) -> Location {
        Location(FIRST_TOKEN + index as u32)
    }

    pub fn token_index(self) -> Option<usize> {
        (FIRST_TOKEN..FIRST_WORD).contains(&self.0).then(|| (self.0 - FIRST_TOKEN) as usize)
    }

    /// The word at `offset` in a SPIR-V input.
    pub fn word(offset: u32) -> Location {
        Location(FIRST_WORD.saturating_add(offset))
    }

    pub fn word_offset(self) -> Option<u32> {
        self.0.checked_sub(FIRST_WORD)
    }

    pub fn advanced(self, bytes: u32) -> Location {
        Location(self.0 + bytes)
    }

    /// Whether it lies in the expansion of a macro.
    pub fn is_expanded(self) -> bool {
        (FIRST_EXPANSION..FIRST_TOKEN).contains(&self.0)
    }
}
