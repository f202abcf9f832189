//! Source text and lines, in SPIR-V's own instructions and in those of NonSemantic.Shader.DebugInfo.100.

mod declarations;
mod variables;

use ir::Location;
use spirv::{Op, SourceLanguage};

pub use self::variables::Described;
use crate::section::{Id, MAX_WORDS};
use crate::writer::{Words, Writer};

const SHADER_MODEL: u32 = 600;
const MAX_TEXT_BYTES: usize = (MAX_WORDS - 5) * 4;
const PRODUCER: &str = "shadercross-wasm";
const EXTENSION: &str = "SPV_KHR_non_semantic_info";

/// The kinds of debug information.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// An `OpSource` for each file.
    pub files: bool,
    /// The text of each file.
    pub text: bool,
    /// `OpLine`
    pub lines: bool,
    /// The compiler's name, from SPIR-V 1.1 on.
    pub tool: bool,
    /// Functions, scopes and variables. Without an answer, they are written if their extension is allowed.
    pub variables: Option<bool>,
}

/// The instructions of the extended set.
#[derive(Clone, Copy)]
enum Info {
    None = 0,
    CompilationUnit = 1,
    TypeBasic = 2,
    TypeArray = 5,
    TypeVector = 6,
    TypeFunction = 8,
    TypeComposite = 10,
    TypeMember = 11,
    GlobalVariable = 18,
    Function = 20,
    LexicalBlock = 21,
    Scope = 23,
    InlinedAt = 25,
    LocalVariable = 26,
    Declare = 28,
    Value = 29,
    Expression = 31,
    Source = 35,
    FunctionDefinition = 101,
    SourceContinued = 102,
    Line = 103,
    EntryPoint = 107,
    TypeMatrix = 108,
}

const NUMBER: u32 = 1 << 31;

/// The set takes a number as the id of a constant. This marks one among ids, to be declared when it is written.
fn number(value: u32) -> u32 {
    NUMBER | value.min(NUMBER - 1)
}

#[derive(Clone, Copy)]
struct File<'a> {
    name: &'a str,
    string: Id,
    /// Its `DebugSource`.
    source: Id,
    line_count: u32,
}

/// What the entry points of a module share.
#[derive(Default)]
pub struct Lines<'a> {
    files: Vec<File<'a>>,
    /// The `OpLine` in force. It lasts to the end of a block.
    current: [u32; 3],
    /// The extended set, its compilation unit and its empty expression. 0 if it is not used.
    import: Id,
    unit: Id,
    expression: Id,
}

impl<'a> Writer<'a> {
    pub fn string(&mut self, text: &str) -> Id {
        let id = self.fresh();
        self.sources.emit_text(Op::String, &[id], &[text], &[]);
        id
    }

    pub fn declare_source(&mut self) {
        let detail = self.options.detail;
        if self.module.debug.is_some() && detail.variables.unwrap_or(self.allows(EXTENSION) || self.features.has_1_6())
        {
            self.features.non_semantic_info = true;
            self.lines.import = self.import("NonSemantic.Shader.DebugInfo.100");
        }
        let file = self.options.debug_name.map(|name| self.string(name));
        if file.is_some() || self.line_of(self.module.entry.location).is_none() || !detail.files {
            self.sources.emit_parts(Op::Source, &[SourceLanguage::HLSL as u32, SHADER_MODEL], file.as_slice());
        }
        // RenderDoc takes the number of a `DebugSource` for that of an `OpSource`.
        if let Some(file) = file.filter(|_| self.lines.import != 0) {
            self.declare_info(Info::Source, &[file]);
        }
    }

    pub fn name_tool(&mut self) {
        if self.options.debug.is_some() && self.options.detail.tool && self.features.minor_version() > 0 {
            self.names.emit_text(Op::ModuleProcessed, &[], &[PRODUCER], &[]);
        }
    }

    /// Comes before each instruction.
    pub fn mark_line(&mut self, instruction: ir::Value) {
        self.describe_instruction(instruction);
        if let Some((file, line, column)) = self.line_of(self.location).filter(|_| self.options.detail.lines)
            && std::mem::replace(&mut self.lines.current, [file.string, line, column]) != self.lines.current
        {
            self.body.emit(Op::Line, &self.lines.current);
        }
    }

    /// Lines and scopes end with their block.
    #[inline]
    pub fn forget_line(&mut self) {
        self.lines.current = [0; 3];
        if let Some(described) = &mut self.described {
            described.forget_line();
        }
    }

    /// A file's text is written when its first line is asked for.
    fn line_of(&mut self, location: Location) -> Option<(File<'a>, u32, u32)> {
        let position = self.options.debug?.position(location)?;
        Some((self.file(position.file), position.line, position.column))
    }

    /// A `DebugSource` and a line that its text has, whatever `#line` says.
    fn place_of(&mut self, location: Location) -> [u32; 2] {
        match self.line_of(location).or_else(|| self.line_of(self.module.entry.location)) {
            Some((file, line, _)) => [file.source, number(line.min(file.line_count))],
            None => [self.file("").source, number(0)],
        }
    }

    fn file(&mut self, name: &'a str) -> File<'a> {
        if let Some(&known) = self.lines.files.iter().find(|file| file.name == name) {
            return known;
        }
        let map = self.options.debug.filter(|_| self.options.detail.text);
        let text = map.and_then(|map| map.files().find(|&it| map.file_name(it) == name).map(|it| map.file_text(it)));
        let line_count = text.map_or(u32::MAX, |text| text.lines().count() as u32);
        let mut file = File { name, string: self.string(name), source: 0, line_count };
        let (mut rest, mut is_first) = (text.unwrap_or(""), true);
        while is_first || !rest.is_empty() {
            let end = (0..=rest.len().min(MAX_TEXT_BYTES)).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0);
            let (piece, head) = (&rest[..end], [SourceLanguage::HLSL as u32, SHADER_MODEL, file.string]);
            match (self.options.detail.files, is_first) {
                (true, true) if map.is_none() => self.sources.emit(Op::Source, &head),
                (true, true) => self.sources.emit_text(Op::Source, &head, &[piece], &[]),
                (true, false) => self.sources.emit_text(Op::SourceContinued, &[], &[piece], &[]),
                (false, _) => {}
            }
            if self.lines.import != 0 {
                let string = text.map(|_| self.fresh());
                // Nothing may stand between an `OpSource` and what continues it.
                string.inspect(|&id| self.texts.emit_text(Op::String, &[id], &[piece], &[]));
                match string {
                    Some(string) if !is_first => _ = self.declare_info(Info::SourceContinued, &[string]),
                    Some(string) => file.source = self.declare_info(Info::Source, &[file.string, string]),
                    None => file.source = self.declare_info(Info::Source, &[file.string]),
                }
            }
            (rest, is_first) = (&rest[end..], false);
        }
        self.lines.files.push(file);
        file
    }

    fn info_operands(&mut self, info: Info, operands: &[u32]) -> Words {
        let mut all = Words::from_slice(&[self.ty(ir::TypeId::VOID), self.fresh(), self.lines.import, info as u32]);
        for &operand in operands {
            all.push(if operand & NUMBER == 0 { operand } else { self.u32(operand - NUMBER) });
        }
        all
    }

    fn declare_info(&mut self, info: Info, operands: &[u32]) -> Id {
        let all = self.info_operands(info, operands);
        self.globals.emit(Op::ExtInst, &all);
        all[1]
    }

    fn emit_info(&mut self, info: Info, operands: &[u32]) {
        let all = self.info_operands(info, operands);
        self.body.emit(Op::ExtInst, &all);
    }
}
