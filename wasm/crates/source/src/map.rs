use crate::Location;

/// Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

/// The files of one compile.
#[derive(Debug, Default)]
pub struct SourceMap {}

impl SourceMap {
    pub fn position(&self, _location: Location) -> Option<Position<'_>> {
        None
    }
}
