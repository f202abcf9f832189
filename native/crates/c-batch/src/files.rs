//! The disk, and one table of the caller's files in memory.

use compiler::IncludedFile;
use compiler::files::{Disk, FileSystem};

pub type Table<'a> = &'a [(&'a str, &'a [u8])];

pub struct Files<'a>(pub Table<'a>);

impl FileSystem for Files<'_> {
    fn read(&mut self, path: &str) -> Result<Option<IncludedFile>, String> {
        Disk.read(path)
    }

    fn spellings(&mut self, folder: &str, name: &str) -> Option<Vec<String>> {
        Disk.spellings(folder, name)
    }

    fn link_target(&mut self, path: &str) -> Option<String> {
        Disk.link_target(path)
    }

    fn keys(&mut self, _: u32) -> Vec<String> {
        self.0.iter().map(|&(path, _)| path.into()).collect()
    }

    fn entry(&mut self, _: u32, index: u32) -> Vec<u8> {
        self.0[index as usize].1.into()
    }
}
