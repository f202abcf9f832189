//! Finds includes, by the same rules for every host. A host only answers the questions of [`FileSystem`].
//!
//! Paths have forward slashes on every platform.

#[cfg(not(target_arch = "wasm32"))]
mod disk;
mod known;
mod paths;
mod search;

#[cfg(not(target_arch = "wasm32"))]
pub use disk::Disk;
pub use known::KnownFiles;
pub use search::Search;

use crate::IncludedFile;

/// A disk, and numbered tables of files in memory.
///
/// The same answers give the same search. So a host that notes them knows when a result is out of date, and what to watch.
pub trait FileSystem {
    /// The ordinary file at `path`, under its real path. An error says why one that is there cannot be read.
    fn read(&mut self, path: &str) -> Result<Option<IncludedFile>, String>;

    /// The names in `folder` that are `name` in some letter case. `None` if the folder has no names, or cannot be listed.
    fn spellings(&mut self, folder: &str, name: &str) -> Option<Vec<String>>;

    /// If the last part of `path` is a link, its real path.
    fn link_target(&mut self, path: &str) -> Option<String>;

    /// The paths in a table, as the user wrote them.
    fn keys(&mut self, table: u32) -> Vec<String>;

    /// The contents for one of [`keys`](Self::keys).
    fn entry(&mut self, table: u32, index: u32) -> Vec<u8>;
}
