//! The machine's own disk, for native programs.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::{FileSystem, paths};
use crate::IncludedFile;

#[derive(Debug)]
pub struct Disk;

fn slashed(path: PathBuf) -> Option<String> {
    Some(path.to_str()?.trim_start_matches(r"\\?\").replace(MAIN_SEPARATOR, "/"))
}

impl Disk {
    /// As a request's `path` and `search_dirs` need it.
    pub fn absolute(path: &str) -> Option<String> {
        let path = slashed(std::path::absolute(path).ok()?)?;
        Some(paths::follow("", &path, &mut |path| Disk.link_target(path)))
    }
}

impl FileSystem for Disk {
    fn read(&mut self, path: &str) -> Result<Option<IncludedFile>, String> {
        use std::io::ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound};
        // A device or a pipe might never end.
        let read = || fs::metadata(path)?.is_file().then(|| Ok((fs::canonicalize(path)?, fs::read(path)?))).transpose();
        let found: std::io::Result<_> = read();
        match found {
            Ok(found) => Ok(found.map(|(real, contents)| IncludedFile {
                path: slashed(real).as_deref().unwrap_or(path).into(),
                contents: contents.into(),
            })),
            Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidFilename | InvalidInput) => Ok(None),
            Err(error) => Err(format!("cannot read '{path}': {error}")),
        }
    }

    fn spellings(&mut self, folder: &str, name: &str) -> Option<Vec<String>> {
        let mut names = fs::read_dir(folder).ok()?.flatten().flat_map(|it| it.file_name().into_string()).peekable();
        names.peek()?;
        Some(names.filter(|it| it.to_lowercase() == name.to_lowercase()).collect())
    }

    fn link_target(&mut self, path: &str) -> Option<String> {
        Path::new(path).is_symlink().then(|| slashed(fs::canonicalize(path).ok()?))?
    }

    fn keys(&mut self, _: u32) -> Vec<String> {
        Vec::new()
    }

    fn entry(&mut self, table: u32, _: u32) -> Vec<u8> {
        unreachable!("the table {table} has no keys")
    }
}
