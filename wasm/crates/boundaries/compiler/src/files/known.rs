//! What a host has answered, so that the shaders of one call ask each question once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{FileSystem, paths};
use crate::IncludedFile;

#[derive(Clone, Debug)]
pub(super) struct Found {
    pub file: IncludedFile,
    /// Where the files beside it are.
    pub folder: Rc<str>,
    pub is_on_disk: bool,
}

/// An error is a message for the user.
pub(super) type Lookup = Result<Option<Found>, String>;

#[derive(Debug)]
struct Entry {
    index: u32,
    key: String,
    path: String,
    found: Option<Found>,
}

/// Keep it for as long as the files may be taken to be unchanged.
#[derive(Debug, Default)]
pub struct KnownFiles {
    files: FxHashMap<String, Lookup>,
    links: FxHashMap<String, Option<String>>,
    /// The entries of each table, by their paths in lower case.
    tables: FxHashMap<u32, FxHashMap<String, Vec<Entry>>>,
    bytes: usize,
}

/// What a path costs to remember, roughly.
const PATH_BYTES: usize = 256;

fn ambiguous(wanted: &str, mut matches: Vec<&str>) -> String {
    source::sort(&mut matches);
    format!("'{wanted}' is ambiguous: it differs only in letter case from '{}'", matches.join("' and '"))
}

/// The existing paths that are `path` in some letter case. A folder that exists as spelled is taken as it is.
fn spellings(host: &mut dyn FileSystem, path: &str) -> Vec<String> {
    let (mut folder, mut below) = (path, Vec::new());
    let mut found: Vec<String> = loop {
        if folder.len() == paths::root_length(folder) {
            return Vec::new();
        }
        let name = paths::name_of(folder);
        folder = paths::folder_of(folder);
        match host.spellings(folder, name) {
            Some(names) => break names.iter().map(|name| child(folder, name)).collect(),
            None => below.push(name),
        }
    };
    for name in below.into_iter().rev() {
        for folder in std::mem::take(&mut found) {
            found.extend(host.spellings(&folder, name).iter().flatten().map(|name| child(&folder, name)));
        }
    }
    found
}

fn child(folder: &str, name: &str) -> String {
    let mut path = folder.to_owned();
    paths::push(&mut path, name);
    path
}

fn read_in_any_case(host: &mut dyn FileSystem, path: &str) -> Lookup {
    let found = |path, file| Found { file, folder: paths::folder_of(path).into(), is_on_disk: true };
    if let Some(file) = host.read(path)? {
        return Ok(Some(found(path, file)));
    }
    let (spellings, mut matches, mut last) = (spellings(host, path), Vec::new(), None);
    for spelling in &spellings {
        if let Some(file) = host.read(spelling)? {
            matches.push(&**spelling);
            last = Some(found(spelling, file));
        }
    }
    if matches.len() > 1 { Err(ambiguous(path, matches)) } else { Ok(last) }
}

impl KnownFiles {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn link_target(&mut self, host: &mut dyn FileSystem, path: &str) -> Option<String> {
        self.links.entry(path.into()).or_insert_with(|| (self.bytes += PATH_BYTES, host.link_target(path)).1).clone()
    }

    /// The file at `path`, or at the one path that differs from it in letter case alone.
    pub(super) fn on_disk(&mut self, host: &mut dyn FileSystem, path: &str) -> Lookup {
        if let Some(known) = self.files.get(path) {
            return known.clone();
        }
        let lookup = read_in_any_case(host, path);
        self.bytes += PATH_BYTES + lookup.iter().flatten().map(|found| found.file.contents.len()).sum::<usize>();
        self.files.insert(path.into(), lookup.clone());
        lookup
    }

    /// An exact name in any of `tables` comes before another letter case.
    pub(super) fn in_tables(&mut self, host: &mut dyn FileSystem, tables: &[u32], path: &str) -> Lookup {
        let lower_case = path.to_lowercase();
        for is_exact in [true, false] {
            for &table in tables {
                let Self { tables: known, bytes, .. } = self;
                let entries = known.entry(table).or_insert_with(|| index(host.keys(table), bytes));
                let Some(entries) = entries.get_mut(&lower_case) else { continue };
                if !is_exact && entries.len() > 1 {
                    return Err(ambiguous(path, entries.iter().map(|entry| &*entry.key).collect()));
                }
                let Some(entry) = entries.iter_mut().rfind(|entry| !is_exact || entry.path == path) else { continue };
                let found = entry.found.get_or_insert_with(|| {
                    let file =
                        IncludedFile { path: (*entry.key).into(), contents: host.entry(table, entry.index).into() };
                    *bytes += file.contents.len();
                    Found { file, folder: paths::folder_of(&entry.path).into(), is_on_disk: false }
                });
                return Ok(Some(found.clone()));
            }
        }
        Ok(None)
    }
}

fn index(keys: Vec<String>, bytes: &mut usize) -> FxHashMap<String, Vec<Entry>> {
    *bytes += PATH_BYTES * (keys.len() + 1);
    let mut entries = FxHashMap::<_, Vec<_>>::default();
    for (index, key) in (0..).zip(keys) {
        let path = paths::join("", &key);
        entries.entry(path.to_lowercase()).or_default().push(Entry { index, key, path, found: None });
    }
    entries
}
