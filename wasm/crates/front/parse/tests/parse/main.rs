mod declarations;
mod expressions;
mod robustness;

use std::rc::Rc;

use ast::Declaration;
use preprocess::{IncludedFile, Includes, Input, Session};
use source::{Interner, Language, SourceMap};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

/// Gives what `inspect` makes of the tree, or the line and code of each error.
fn parse_with<T>(source: &str, inspect: impl FnOnce(&[Declaration], &Interner) -> T) -> Result<T, Vec<String>> {
    let language = Language { version: 2021, enable_16bit_types: false, reflects_source: false };
    let input = Input::new("main.hlsl", source.as_bytes(), language);
    let (mut session, mut sources, mut diagnostics) = (Session::default(), SourceMap::default(), Vec::new());
    let arena = parse::Arena::new();
    let tokens = session.preprocess(&input, &mut NoFiles, &mut sources, &mut diagnostics);
    let unit = tokens.and_then(|tokens| parse::parse(&arena, session.names_mut(), &tokens, language, &mut diagnostics));
    unit.map(|unit| inspect(unit, session.names())).ok_or_else(|| {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let describe = |error: &source::Diagnostic| {
            assert!(sources.render(error).contains(error.code.name()));
            format!("{}: {}", sources.position(error.location).unwrap().line, error.code)
        };
        errors.map(describe).collect()
    })
}

fn errors(source: &str) -> Vec<String> {
    parse_with(source, |_, _| ()).err().unwrap_or_default()
}
