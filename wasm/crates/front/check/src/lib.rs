//! A syntax tree to a checked program: names, types, overloads, templates and constants.
//!
//! Every function is checked, so that invalid HLSL is refused. A feature that is out of scope is an error only where
//! the entry point reaches it, because one file often holds several stages.

mod access;
mod attributes;
mod authored;
mod calls;
mod candidates;
mod checker;
mod constant;
mod convert;
mod declarations;
mod entry;
mod expressions;
mod flow;
mod functions;
mod heaps;
mod ineffective;
mod initializers;
mod library;
mod mistakes;
mod operators;
mod overloads;
mod places;
mod position;
mod primitives;
mod rays;
mod scope;
mod statements;
mod structs;
mod suggest;
mod surprises;
mod templates;
mod types;
mod uninitialized;
mod variables;

use bumpalo::Bump;
use source::{Diagnostic, Interner, Language};

/// All that the checking of declarations depends on, besides their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub language: Language,
    /// As for DXIL, where `[[vk::...]]` attributes mean nothing.
    pub direct3d: bool,
}

/// What matters once all declarations are checked.
#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub entry_point: &'a str,
    /// In place of one entry point: those that `[shader]` marks, or only these of them if there are any.
    pub library: Option<&'a [&'a str]>,
    /// Overrides `[shader]` and `[numthreads]`.
    pub stage: Option<ir::Stage>,
    /// Used if nothing else names the stage.
    pub fallback_stage: Option<ir::Stage>,
}

/// A file's declarations so far, checked.
#[derive(Clone)]
pub struct Progress<'a>(checker::Checker<'a>);

impl<'a> Progress<'a> {
    pub fn new(arena: &'a Bump, names: &'a Interner, dialect: Dialect) -> Self {
        let mut checker = checker::Checker::new(arena, names, dialect.language);
        checker.direct3d = dialect.direct3d;
        Self(checker)
    }

    /// Checks the next declarations. `names` must hold all the earlier ones.
    pub fn advance(&mut self, arena: &'a Bump, names: &'a Interner, declarations: &'a [ast::Declaration<'a>]) {
        (self.0.arena, self.0.names) = (arena, names);
        self.0.declarations(declarations);
    }
}

/// Gives `None` if it added an error to `diagnostics`.
pub fn finish<'a>(
    Progress(mut checker): Progress<'a>,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<hir::Program<'a>> {
    let mut entries = match options.library {
        Some(exports) => checker.library(options, exports),
        None => Vec::from_iter(checker.entry(options)),
    };
    let is_library = options.library.is_some() || entries.iter().any(|entry| entry.stage.is_ray_stage());
    let subobjects = if is_library && checker.direct3d { checker.subobjects() } else { Vec::new() };
    let entry = (checker.error_count == 0 && !entries.is_empty()).then(|| entries.remove(0));
    entry.inspect(|&entry| checker.warn_of_surprises(entry));
    diagnostics.append(&mut checker.diagnostics);
    let checker::Checker { names, types, globals, blocks, functions, language, authored, .. } = checker;
    Some(hir::Program {
        names,
        language,
        types,
        globals,
        blocks,
        functions,
        entry: entry?,
        other_entries: entries,
        subobjects,
        authored,
    })
}
