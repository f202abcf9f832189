//! The metadata of files, functions, blocks, inlined calls and variables, each made on first use.

use ir::Location;
use ir::debug::{CallId, LocalId, Role, ScopeId, Site};
use rustc_hash::FxHashMap;
use source::SourceMap;

use super::Recording;
use crate::llvm::{Attachment, Meta, Module, SourceLine, Value};

const LOCATION: u32 = 7;
const FILE: u32 = 16;
const SUBROUTINE_TYPE: u32 = 19;
const SUBPROGRAM: u32 = 21;
const LEXICAL_BLOCK: u32 = 22;
const LEXICAL_BLOCK_FILE: u32 = 23;
const LOCAL_VARIABLE: u32 = 28;
const EXPRESSION: u32 = 29;
const DISTINCT: u32 = 1;

/// What has been made, by the number of what it describes.
#[derive(Clone, Copy)]
pub enum Made {
    Scope,
    Call,
    Local,
    Type,
}

#[derive(Clone, Copy)]
pub struct Scope {
    node: Meta,
    pub file: Meta,
}

/// Those of one body.
pub struct Symbols<'a, 'm> {
    pub recording: &'a Recording<'a>,
    pub llvm: &'a mut Module<'m>,
    sources: &'a SourceMap,
    /// The function that the body is.
    pub root: Scope,
    pub subprograms: Vec<Meta>,
    files: Vec<(&'a str, Meta)>,
    made: FxHashMap<(u32, u32), u32>,
    /// By a scope and another file than its own.
    continued: FxHashMap<(u32, u32), u32>,
}

impl<'a, 'm> Symbols<'a, 'm> {
    pub fn new(recording: &'a Recording, llvm: &'a mut Module<'m>, sources: &'a SourceMap, function: Meta) -> Self {
        let (root, made) = (Scope { node: Meta::NULL, file: Meta::NULL }, FxHashMap::default());
        let (subprograms, files, continued) = (Vec::new(), Vec::new(), made.clone());
        let mut symbols = Self { recording, llvm, sources, root, subprograms, files, made, continued };
        let entry = &recording.module.entry;
        symbols.root = match recording.function.map(|id| &recording.info().scopes[id]) {
            Some(scope) => symbols.subprogram(&scope.name, scope.extent[0], &scope.signature, function),
            None => symbols.subprogram(&entry.name, entry.location, &[ir::TypeId::VOID], function),
        };
        symbols
    }

    pub fn once(&mut self, kind: Made, number: u32, make: &mut dyn FnMut(&mut Self) -> Meta) -> Meta {
        let made = self.made.get(&(kind as u32, number)).copied().unwrap_or_else(|| make(self).0);
        self.made.insert((kind as u32, number), made);
        Meta(made)
    }

    /// A file, a line and a column.
    pub fn place(&mut self, location: Location) -> (Meta, u32, u32) {
        let position = self.sources.position(location);
        let (name, line, column) =
            position.map_or((self.sources.main_name(), 0, 0), |it| (it.file, it.line, it.column));
        let known = self.files.iter().find(|file| file.0 == name).map(|file| file.1);
        let file = known.unwrap_or_else(|| {
            let operands = [0, self.llvm.metadata.string(name).0, self.llvm.metadata.string("").0];
            self.files.push((name, self.llvm.metadata.record(FILE, &operands)));
            self.files[self.files.len() - 1].1
        });
        (file, line, column)
    }

    fn subprogram(&mut self, name: &str, location: Location, signature: &[ir::TypeId], function: Meta) -> Scope {
        let mut types: Vec<Meta> = signature.iter().map(|&ty| self.source_type(ty)).collect();
        if signature[0] == ir::TypeId::VOID {
            types[0] = Meta::NULL;
        }
        let ((file, line, _), metadata) = (self.place(location), &mut self.llvm.metadata);
        let (name, types) = (metadata.string(name).0, metadata.node(&types).0);
        let ty = metadata.record(SUBROUTINE_TYPE, &[0, 0, types]).0;
        let operands = [DISTINCT, file.0, name, 0, file.0, line, ty, 0, 1, line, 0, 0, 0, 0, 1, function.0, 0, 0, 0];
        let node = metadata.record(SUBPROGRAM, &operands);
        self.subprograms.push(node);
        Scope { node, file }
    }

    fn scope(&mut self, id: ScopeId) -> Scope {
        if self.recording.function == Some(id) {
            return self.root;
        }
        let scope = &self.recording.info().scopes[id];
        let (file, line, column) = self.place(scope.extent[0]);
        let node = self.once(Made::Scope, id.0, &mut |this| match scope.parent {
            Some(parent) => {
                let parent = this.scope(parent).node;
                this.llvm.metadata.record(LEXICAL_BLOCK, &[DISTINCT, parent.0, file.0, line, column])
            }
            None => this.subprogram(&scope.name, scope.extent[0], &scope.signature, Meta::NULL).node,
        });
        Scope { node, file }
    }

    /// Nothing for an instruction that comes from no text.
    pub fn line(&mut self, site: Site) -> Option<SourceLine> {
        self.sources.position(site.location).map(|_| self.source_line(site))
    }

    fn source_line(&mut self, site: Site) -> SourceLine {
        let recording = self.recording;
        let scope =
            if recording.describes(site.call) { self.scope(recording.info().scope_at(site)) } else { self.root };
        let ((file, line, column), mut node) = (self.place(site.location), scope.node);
        if file != scope.file {
            let make = || self.llvm.metadata.record(LEXICAL_BLOCK_FILE, &[0, node.0, file.0, 0]).0;
            node = Meta(*self.continued.entry((node.0, file.0)).or_insert_with(make));
        }
        SourceLine { line, column, scope: node, inlined_at: self.inlined_at(site.call) }
    }

    fn inlined_at(&mut self, id: CallId) -> Meta {
        let call = if id == CallId::ENTRY { return Meta::NULL } else { self.recording.info().trace.calls[id] };
        if call.caller.call == CallId::ENTRY && self.recording.function == Some(call.function) {
            return Meta::NULL;
        }
        self.once(Made::Call, id.0, &mut |this| {
            let SourceLine { line, column, scope, inlined_at } = this.source_line(call.caller);
            this.llvm.metadata.record(LOCATION, &[DISTINCT, line, column, scope.0 - 1, inlined_at.0])
        })
    }

    fn local(&mut self, id: LocalId) -> Meta {
        const AUTOMATIC: u32 = 0x100;
        const ARGUMENT: u32 = 0x101;
        let local = &self.recording.info().locals[id];
        self.once(Made::Local, id.0, &mut |this| {
            let (tag, position) = if let Role::Parameter(at) = local.role { (ARGUMENT, at) } else { (AUTOMATIC, 0) };
            let (scope, ty, (file, line, _)) =
                (this.scope(local.scope), this.source_type(local.ty), this.place(local.location));
            let name = this.llvm.metadata.string(&local.name);
            this.llvm.metadata.record(LOCAL_VARIABLE, &[0, tag, scope.node.0, name.0, file.0, line, ty.0, position, 0])
        })
    }

    /// Gives the calls of `llvm.dbg.value` and `llvm.dbg.declare` their last two operands.
    pub fn complete_calls(&mut self, body: usize) {
        const BIT_PIECE: u32 = 0x9d;
        let mut expressions = FxHashMap::<(u32, u32), u32>::default();
        for call in &self.recording.calls {
            let (variable, (offset, size)) = (self.local(call.local), call.bits);
            let operands = if size == 0 { &[0][..] } else { &[0, BIT_PIECE, offset, size] };
            let make = || self.llvm.metadata.record(EXPRESSION, operands).0;
            let expression = Meta(*expressions.entry(call.bits).or_insert_with(make));
            self.llvm.bodies[body].operands[call.operand..][..2]
                .copy_from_slice(&[variable, expression].map(Value::meta));
            if !call.layout.is_empty() {
                let numbers: Vec<Meta> = call.layout.iter().map(|&number| self.llvm.meta_int(number)).collect();
                let layout = self.llvm.metadata.node(&numbers);
                self.llvm.bodies[body].attachments.push((call.instruction, Attachment::Layout, layout));
            }
        }
    }
}
