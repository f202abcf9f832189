/// A place in the input. Only the [`SourceMap`](crate::SourceMap) that issued it can give its file, line and column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location(pub u32);

impl Location {
    pub const UNKNOWN: Location = Location(0);
}
