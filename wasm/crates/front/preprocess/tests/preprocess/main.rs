mod directives;
mod macros;
mod messages;
mod robustness;
mod text;

use std::rc::Rc;

use preprocess::{IncludedFile, Includes, Input, Session, TargetStage};
use source::{Diagnostic, Language, SourceMap};

struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Includes for Memory<'_> {
    fn find(&mut self, spelled: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        let file = self.0.iter().find(|(path, _)| *path == spelled);
        Ok(file.map(|&(path, text)| IncludedFile { path: path.into(), contents: text.as_bytes().into() }))
    }
}

struct Run {
    /// The tokens, with a space between each two.
    text: Option<String>,
    diagnostics: Vec<Diagnostic>,
    rendered: String,
}

fn input(source: &[u8]) -> Input<'_> {
    let language = Language { version: 2021, enable_16bit_types: false, reflects_source: false };
    Input { stage: Some(TargetStage::Vertex), ..Input::new("main.hlsl", source, language) }
}

fn run_in(session: &mut Session, input: &Input, files: &[(&str, &str)]) -> Run {
    let (mut sources, mut diagnostics) = (SourceMap::default(), Vec::new());
    let output = session.preprocess(input, &mut Memory(files), &mut sources, &mut diagnostics);
    let text = output.map(|output| {
        let words: Vec<_> = output.tokens.iter().map(|token| token.text(session.names())).collect();
        words[..words.len() - 1].join(" ")
    });
    let rendered = diagnostics.iter().map(|diagnostic| sources.render(diagnostic)).collect();
    Run { text, diagnostics, rendered }
}

fn run(source: impl AsRef<[u8]>, files: &[(&str, &str)]) -> Run {
    run_in(&mut Session::default(), &input(source.as_ref()), files)
}

#[track_caller]
fn tokens(source: impl AsRef<[u8]>) -> String {
    let run = run(source, &[]);
    assert_eq!(run.rendered, "");
    run.text.unwrap()
}

fn codes(source: &str) -> Vec<&'static str> {
    run(source, &[]).diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}
