//! `#include`, and the stack of open files.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use source::{FileId, Location, Problem};

use crate::file::LexedFile;
use crate::limits;
use crate::run::{Frame, Outcome, Preprocessor};
use crate::token::{Kind, Token, spell};

#[derive(Clone, Debug)]
pub struct IncludedFile {
    /// One file always has the same path, however it was spelled.
    pub path: Rc<str>,
    pub contents: Rc<[u8]>,
}

/// The host's files.
pub trait Includes {
    /// `includers` holds the paths of the open files, innermost last. An error is a message, as for an ambiguous name.
    fn find(&mut self, spelled: &str, angled: bool, includers: &[Rc<str>]) -> Result<Option<IncludedFile>, String>;

    /// What debug information calls the shader, or a file that was found. It should be the same on every machine.
    fn debug_name(&self, path: &str) -> String {
        path.to_owned()
    }
}

struct File {
    path: Rc<str>,
    lexed: Rc<LexedFile>,
    is_once: bool,
}

/// The files of one compile, in the order of the source map's.
#[derive(Default)]
pub(crate) struct Files {
    all: Vec<File>,
    by_path: FxHashMap<Rc<str>, FileId>,
    open_paths: Vec<Rc<str>>,
    bytes: usize,
    searches: usize,
}

pub(crate) struct HeaderName {
    spelled: String,
    is_angled: bool,
    location: Location,
}

impl Preprocessor<'_> {
    /// Checks a new file against the limits on size.
    pub(crate) fn admit(&mut self, name: &str, bytes: usize, location: Location) -> Outcome {
        self.files.bytes = self.files.bytes.saturating_add(bytes);
        let message = if bytes > limits::FILE_BYTES {
            format!("'{name}' is larger than {} MiB", limits::FILE_BYTES >> 20)
        } else if self.files.bytes > limits::SOURCE_BYTES {
            format!("the shader's files are larger than {} MiB together", limits::SOURCE_BYTES >> 20)
        } else {
            return Ok(());
        };
        Err(self.stop(Problem::LimitSourceSize, location, message))
    }

    pub(crate) fn add_file(&mut self, path: Rc<str>, lexed: Rc<LexedFile>) -> FileId {
        let id = self.sources.add_file(&path, lexed.text.clone());
        self.files.by_path.insert(path.clone(), id);
        self.files.all.push(File { path, lexed, is_once: false });
        id
    }

    pub(crate) fn enter(&mut self, id: FileId, included_at: Location) -> Outcome {
        let Some(base) = self.sources.enter(id, included_at) else {
            return Err(self.stop(Problem::LimitSourceSize, included_at, "the includes add up to more than 1 GiB"));
        };
        let file = &self.files.all[id.0 as usize];
        if let Some((code, fault)) = file.lexed.fault {
            return Err(self.stop(code, base.advanced(fault.offset), fault.message));
        }
        self.frames.push(Frame { file: file.lexed.clone(), id, base, position: 0 });
        self.files.open_paths.push(file.path.clone());
        Ok(())
    }

    pub(crate) fn leave(&mut self) {
        self.frames.pop();
        self.files.open_paths.pop();
    }

    pub(crate) fn include_only_once(&mut self) {
        if let Some(frame) = self.frames.last() {
            self.files.all[frame.id.0 as usize].is_once = true;
        }
    }

    /// Reads `"name"` or `<name>`, perhaps from a macro. It reports anything else.
    pub(crate) fn header_name(&mut self) -> Outcome<Option<HeaderName>> {
        let first = self.next_expanded()?;
        let mut name = HeaderName { spelled: String::new(), is_angled: false, location: first.location };
        if first.kind == Kind::String {
            // A backslash separates folders here; it escapes nothing.
            let text = first.text(self.names);
            name.spelled.push_str(&text[1..text.len() - 1]);
        } else if first.kind == Kind::Less {
            name.is_angled = true;
            let mut parts: Vec<Token> = Vec::new();
            loop {
                // What is written between the brackets is a path, even where a part of it names a macro.
                let part = if first.location.is_expanded() { self.next_expanded()? } else { self.next_unexpanded()? };
                match part.kind {
                    Kind::Greater => break spell(&parts, self.names, &mut name.spelled),
                    Kind::End => break,
                    _ => parts.push(part),
                }
                self.spend(part.text(self.names).len(), part.location)?;
            }
        }
        if name.spelled.is_empty() {
            self.error(Problem::InvalidDirective, first.location, "expected \"FILENAME\" or <FILENAME>")?;
            return Ok(None);
        }
        Ok(Some(name))
    }

    pub(crate) fn find_header(&mut self, name: &HeaderName) -> Outcome<Option<IncludedFile>> {
        self.files.searches += 1;
        if self.files.searches > limits::INCLUDES {
            let message = format!("more than {} includes", limits::INCLUDES);
            return Err(self.stop(Problem::LimitIncludeCount, name.location, message));
        }
        let found = self.includes.find(&name.spelled, name.is_angled, &self.files.open_paths);
        found.map_err(|message| self.stop(Problem::IncludeFailed, name.location, message))
    }

    pub(crate) fn include(&mut self, name: &HeaderName) -> Outcome {
        let Some(found) = self.find_header(name)? else {
            return Err(self.stop(
                Problem::IncludeNotFound,
                name.location,
                format!("'{}' file not found", name.spelled),
            ));
        };
        let id = match self.files.by_path.get(&found.path) {
            Some(&id) if self.files.all[id.0 as usize].is_once => return Ok(()),
            Some(&id) => id,
            None => {
                self.admit(&found.path, found.contents.len(), name.location)?;
                let lexed = self.headers.lex(&found, self.names);
                self.add_file(found.path.clone(), lexed)
            }
        };
        if self.frames.len() > limits::INCLUDE_DEPTH {
            let mut message = format!("includes are nested more than {} deep", limits::INCLUDE_DEPTH);
            if self.frames.iter().any(|frame| frame.id == id) {
                message += &format!(": '{}' includes itself; it needs '#pragma once' or a guard", found.path);
            }
            return Err(self.stop(Problem::LimitIncludeDepth, name.location, message));
        }
        self.enter(id, name.location)
    }
}
