//! Source text and line information.

use ir::Location;
use spirv::{Op, SourceLanguage};

use crate::section::{Id, MAX_WORDS};
use crate::writer::Writer;

const SHADER_MODEL: u32 = 600;
const MAX_TEXT_BYTES: usize = (MAX_WORDS - 5) * 4;

#[derive(Default)]
pub struct Lines<'a> {
    files: Vec<(&'a str, Id)>,
    /// The `OpLine` in force. It lasts to the end of a block.
    pub current: [u32; 3],
}

impl Writer<'_> {
    pub fn string(&mut self, text: &str) -> Id {
        let id = self.fresh();
        self.sources.emit_text(Op::String, &[id], &[text], &[]);
        id
    }

    pub fn declare_source(&mut self) {
        let file = self.options.debug_name.map(|name| self.string(name));
        if file.is_some() || self.line_of(self.module.entry.location).is_none() {
            self.sources.emit_parts(Op::Source, &[SourceLanguage::HLSL as u32, SHADER_MODEL], file.as_slice());
        }
    }

    pub fn mark_line(&mut self) {
        if let Some(line) = self.line_of(self.location).filter(|&line| line != self.lines.current) {
            self.lines.current = line;
            self.body.emit(Op::Line, &line);
        }
    }

    /// The operands of an `OpLine`. A file's text is written when its first line is asked for.
    fn line_of(&mut self, location: Location) -> Option<[u32; 3]> {
        let map = self.options.debug?;
        let position = map.position(location)?;
        let known = self.lines.files.iter().find(|(name, _)| *name == position.file).map(|&(_, id)| id);
        let file = known.unwrap_or_else(|| {
            let id = self.string(position.file);
            self.lines.files.push((position.file, id));
            let file = map.files().find(|&file| map.file_name(file) == position.file);
            self.source_text(id, file.map_or("", |file| map.file_text(file)));
            id
        });
        Some([file, position.line, position.column])
    }

    fn source_text(&mut self, file: Id, mut text: &str) {
        let (mut op, mut head) = (Op::Source, &[SourceLanguage::HLSL as u32, SHADER_MODEL, file][..]);
        while op == Op::Source || !text.is_empty() {
            let end = (0..=text.len().min(MAX_TEXT_BYTES)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
            self.sources.emit_text(op, head, &[&text[..end]], &[]);
            (op, head, text) = (Op::SourceContinued, &[], &text[end..]);
        }
    }
}
