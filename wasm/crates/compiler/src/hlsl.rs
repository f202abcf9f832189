//! The HLSL front end: preprocess, parse, check and lower.

use std::rc::Rc;

use ir::Module;
use source::{Diagnostic, Location, SourceMap};

use crate::{Report, Request};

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
}

#[derive(Default)]
pub struct FrontEnd {}

impl FrontEnd {
    pub fn read(
        &mut self,
        _request: &Request,
        _includes: &mut dyn Includes,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Module>, SourceMap) {
        diagnostics.push(Diagnostic::error("unsupported", Location::UNKNOWN, "the front end is not written yet"));
        (None, SourceMap::default())
    }
}

pub fn report(diagnostic: &Diagnostic, _sources: &SourceMap, name: &str) -> Report {
    let Diagnostic { severity, code, .. } = *diagnostic;
    let message = diagnostic.message.clone();
    Report { severity, code, rendered: message.clone(), message, file: name.into(), line: 1, column: 1 }
}
