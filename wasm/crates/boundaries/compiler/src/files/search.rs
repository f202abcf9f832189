//! The order in which folders are tried, and what a shader may reach.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::known::{Found, Lookup};
use super::{FileSystem, KnownFiles, paths};
use crate::{IncludedFile, Includes, Request};

/// Finds the includes of one shader.
pub struct Search<'a> {
    request: &'a Request<'a>,
    host: &'a mut dyn FileSystem,
    known: &'a mut KnownFiles,
    /// The latest way in which each file was found, by its path.
    found: FxHashMap<Rc<str>, Found>,
    included: Vec<Rc<str>>,
    /// With debug information: names for the files on disk, from the way in which each was first reached.
    debug_names: FxHashMap<Rc<str>, String>,
}

fn in_order<'a>(angled: bool, beside: Vec<&'a str>, listed: Vec<&'a str>) -> Vec<&'a str> {
    if angled { [listed, beside] } else { [beside, listed] }.concat()
}

impl<'a> Search<'a> {
    pub fn new(request: &'a Request<'a>, host: &'a mut dyn FileSystem, known: &'a mut KnownFiles) -> Self {
        Self {
            request,
            host,
            known,
            found: FxHashMap::default(),
            included: Vec::new(),
            debug_names: FxHashMap::default(),
        }
    }

    /// Each file that was found, in order: its key in a table, or its real path.
    pub fn into_included(self) -> Vec<Rc<str>> {
        self.included
    }

    fn in_memory(&mut self, spelled: &str, angled: bool, open: &[Found]) -> Lookup {
        let Request { name, tables, search_dirs, .. } = self.request;
        if tables.is_empty() {
            return Ok(None);
        }
        let name = paths::join("", name);
        let given: Vec<_> = search_dirs.iter().map(|folder| paths::join("", folder.given)).collect();
        let beside = open.iter().map(|it| &*it.folder).chain([paths::folder_of(&name)]).collect();
        for folder in in_order(angled, beside, [""].into_iter().chain(given.iter().map(String::as_str)).collect()) {
            if let Some(found) = self.known.in_tables(self.host, tables, &paths::join(folder, spelled))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn on_disk(&mut self, spelled: &str, angled: bool, open: &[Found]) -> Lookup {
        let Request { path, search_dirs, .. } = self.request;
        let listed = || search_dirs.iter().filter_map(|folder| folder.absolute);
        let beside = open.iter().filter(|it| it.is_on_disk).map(|it| &*it.folder).chain(path.map(paths::folder_of));
        // Text from memory may be anyone's, so it reaches nothing but the folders that the caller has listed.
        let is_confined = path.is_none() && !open.first().is_some_and(|it| it.is_on_disk);
        let mut is_barred = false;
        for folder in in_order(angled, beside.collect(), listed().collect()) {
            let candidate = paths::follow(folder, spelled, &mut |path| self.known.link_target(self.host, path));
            if is_confined && !self.is_listed(&candidate) {
                is_barred = true;
            } else if let Some(found) = self.known.on_disk(self.host, &candidate)? {
                self.name_for_debugging(&found.file.path, spelled, folder, open);
                return Ok(Some(found));
            }
        }
        if !is_barred {
            return Ok(None);
        }
        let path = paths::join("", spelled);
        Err(format!("'{path}' is not inside includeDirs, and a shader given in memory can read no other folder"))
    }

    /// `../include/a.h` from a listed folder that is a link comes back by way of its target.
    fn is_listed(&mut self, path: &str) -> bool {
        let listed = || self.request.search_dirs.iter().filter_map(|folder| folder.absolute);
        listed().any(|folder| paths::is_inside(folder, path))
            || listed().filter_map(|it| self.known.link_target(self.host, it)).any(|it| paths::is_inside(&it, path))
    }

    fn name_for_debugging(&mut self, path: &Rc<str>, spelled: &str, folder: &str, open: &[Found]) {
        let Request { name, debug, .. } = *self.request;
        if !debug || self.found.contains_key(path) || **path == *name {
            return;
        }
        let is_beside_shader = self.request.path.map(paths::folder_of) == Some(folder);
        let includer = open.iter().find(|it| *it.folder == *folder).map(|it| &*it.file.path);
        let beside = if is_beside_shader { Some(name) } else { includer }.map(|it| self.debug_name(it));
        let (folder, spelled) = (paths::folder_of(beside.as_deref().unwrap_or("")), paths::join("", spelled));
        // The folder stays as the shader's name spells it, unless the path leaves it.
        let folder = if spelled.starts_with("..") { &paths::join("", folder) } else { folder };
        self.debug_names.insert(path.clone(), paths::portable(&paths::join(folder, &spelled)));
    }
}

impl Includes for Search<'_> {
    fn find(&mut self, spelled: &str, angled: bool, includers: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        let open: Vec<_> = includers.iter().skip(1).rev().filter_map(|path| self.found.get(path).cloned()).collect();
        let found = match self.in_memory(spelled, angled, &open)? {
            None => self.on_disk(spelled, angled, &open)?,
            found => found,
        };
        Ok(found.map(|found| {
            let file = found.file.clone();
            if self.found.insert(file.path.clone(), found).is_none() {
                self.included.push(file.path.clone());
            }
            file
        }))
    }

    fn debug_name(&self, path: &str) -> String {
        self.debug_names.get(path).cloned().unwrap_or_else(|| paths::portable(path))
    }
}
