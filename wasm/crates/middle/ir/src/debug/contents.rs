//! What a variable holds at one instruction, in terms of the values that are at hand there.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Home, Trace};
use crate::{Arena, Id, Module, Op, Region, Type, TypeId, Value, VariableId};

/// The parts of a variable beyond these are not described.
const MAX_PIECES: usize = 256;
const MAX_VISITS: u32 = 4 * MAX_PIECES as u32;
/// How many swizzles, insertions and such may lie between a component and the value that holds it.
const MAX_DETOURS: u32 = 64;

/// One scalar of a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// It was optimised away.
    Unavailable,
    Constant(u64),
    /// A scalar of a value. Those of a matrix are counted column by column.
    Of(Value, u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Held {
    /// Of a scalar, vector or matrix.
    Lanes(Vec<Lane>),
    /// In a variable, and the pointer to that.
    Memory(VariableId, Value),
}

/// A variable, or a member or element of one.
#[derive(Clone, Debug)]
pub struct Piece {
    pub ty: TypeId,
    pub path: SmallVec<[u32; 4]>,
    /// In bytes, as [`crate::Types::packed`] lays the variable out.
    pub offset: u32,
    pub held: Held,
    /// The event that last set its slot.
    pub(super) event: u32,
}

/// The instructions are numbered as they stand. A value is visible after its `start`, up to its `end`.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    /// The number of the innermost loop around it.
    pub loop_start: u32,
    /// It is a jump that is all of its region, and so may get no block to describe anything in.
    pub is_lone: bool,
}

impl Span {
    /// Whether what is said before its instruction is sure to have been said before another.
    pub fn reaches(self, other: u32) -> bool {
        (self.start..=self.end).contains(&other)
    }
}

#[derive(Clone, Copy)]
enum Source {
    Unavailable,
    Zero,
    /// A value from this scalar on.
    Value(Value, u32),
    /// What a pointer points to, as far as that has been loaded.
    Behind(Value),
    /// The slots from `Contents::next_slot` on.
    Slots,
}

pub struct Contents<'a> {
    module: &'a Module,
    trace: &'a Trace,
    pub spans: Arena<Value, Span>,
    /// The size and alignment of each type.
    pub layouts: Arena<TypeId, (u32, u32)>,
    /// A bit for each kind of scalar that the code computes with.
    pub scalars: u32,
    /// The pointer to each variable that the code names.
    pointers: Arena<VariableId, Option<Value>>,
    /// The event that last set each slot, counted from 1.
    pub slots: Vec<u32>,
    /// By a pointer and an index, the pointer to that child. By a pointer and `u32::MAX`, its latest load.
    loads: FxHashMap<(u32, u32), u32>,
    /// The number of the current instruction.
    pub now: u32,
    /// What has been done, towards the tracker's budget.
    pub work: u64,
    /// The latest description depends on what has been loaded.
    pub reads_memory: bool,
    pieces: Vec<Piece>,
    path: SmallVec<[u32; 4]>,
    next_slot: u32,
    event: u32,
    visits: u32,
}

impl<'a> Contents<'a> {
    pub fn new(module: &'a Module, trace: &'a Trace) -> Self {
        let mut contents = Self {
            module,
            trace,
            spans: Arena::filled(Span::default(), module.code.insts.len()),
            layouts: Arena::default(),
            scalars: 0,
            pointers: Arena::filled(None, module.variables.len()),
            slots: vec![0; trace.memories.len()],
            loads: FxHashMap::default(),
            now: 0,
            work: 0,
            reads_memory: false,
            pieces: Vec::new(),
            path: SmallVec::new(),
            next_slot: 0,
            event: 0,
            visits: 0,
        };
        // A type comes after its children.
        for ty in (0..module.types.count()).map(TypeId::from_index) {
            contents.layouts.push(module.types.packed_from(ty, &|child| contents.layouts[child]));
        }
        contents.number(module.body(), 0);
        contents
    }

    fn number(&mut self, region: Region, loop_start: u32) {
        let (code, mut defined) = (&self.module.code, Vec::new());
        for &value in &code[region] {
            self.now += 1;
            let (start, op) = (self.now, code[value].op);
            self.spans[value] =
                Span { start, end: 0, loop_start, is_lone: matches!(op, Op::Jump(_)) && code[region].len() == 1 };
            defined.push(value);
            self.scalars |= self.module.types.scalar_of(code.ty(value)).map_or(0, |scalar| 1 << scalar as u32);
            for &arg in code.args(value) {
                if let Op::Variable(id) = code[arg].op {
                    self.pointers[id] = Some(arg);
                }
            }
            let merge = match op {
                Op::If(id) => {
                    self.number(code.ifs[id].then, loop_start);
                    self.number(code.ifs[id].otherwise, loop_start);
                    code.ifs[id].merge
                }
                Op::Switch(id) => {
                    code.switches[id].cases.iter().for_each(|case| self.number(case.body, loop_start));
                    self.number(code.switches[id].default, loop_start);
                    code.switches[id].merge
                }
                Op::Loop(id) => {
                    self.number(code.loops[id].body, start);
                    let middle = self.now;
                    self.number(code.loops[id].continuing, start);
                    for (label, start) in [(code.loops[id].header, start), (code.loops[id].next, middle)] {
                        let span = Span { start, end: self.now, ..Span::default() };
                        code.params(label).iter().for_each(|&param| self.spans[param] = span);
                    }
                    code.loops[id].merge
                }
                _ => continue,
            };
            code.params(merge).iter().for_each(|&param| self.spans[param].start = self.now);
            defined.extend_from_slice(code.params(merge));
        }
        defined.iter().for_each(|&value| self.spans[value].end = self.now);
    }

    /// Says whether that is news.
    pub fn note_load(&mut self, pointer: Value, value: Value) -> bool {
        let (code, mut child) = (&self.module.code, pointer);
        while let (Op::Access, &[parent, index]) = (code[child].op, code.args(child))
            && let Some(index) = code.constant_bits(index)
        {
            self.loads.insert((parent.0, index as u32), child.0);
            child = parent;
        }
        self.loads.insert((pointer.0, u32::MAX), value.0) != Some(value.0)
    }

    pub fn pieces(&mut self, ty: TypeId, home: Home) -> Vec<Piece> {
        let code = &self.module.code;
        (self.visits, self.event, self.reads_memory) = (0, 0, false);
        let source = match home {
            Home::Slots(first, _) => {
                self.next_slot = first;
                Source::Slots
            }
            Home::Part(slot, path) => {
                let mut source = self.slot(slot);
                let mut ty = if let Source::Value(value, _) = source { code.ty(value) } else { TypeId::VOID };
                for &index in &code[path] {
                    let index = code.constant_bits(index).map(|bits| bits as u32);
                    source = index.map_or(Source::Unavailable, |index| self.child(source, ty, index));
                    ty = self.module.types.child(ty, index.unwrap_or(0));
                }
                source
            }
            Home::Value(value) if self.module.types.pointee(code.ty(value)).is_some() => Source::Behind(value),
            Home::Value(value) => Source::Value(value, 0),
            Home::Record(space) => {
                let variable = self.module.variables.iter().find(|(_, it)| it.space == space).map(|(id, _)| id);
                if self.add_memory(ty, variable, 0) {
                    return std::mem::take(&mut self.pieces);
                }
                Source::Unavailable
            }
        };
        self.add(ty, source, 0);
        self.work += u64::from(self.visits);
        std::mem::take(&mut self.pieces)
    }

    fn slot(&mut self, slot: u32) -> Source {
        self.event = self.slots.get(slot as usize).copied().unwrap_or(0);
        match self.trace.events[..self.event as usize].last() {
            Some(&super::Event::Set(_, Some(value))) => Source::Value(value, 0),
            _ => Source::Unavailable,
        }
    }

    fn push(&mut self, ty: TypeId, offset: u32, held: Held) {
        self.pieces.push(Piece { ty, path: self.path.clone(), offset, held, event: self.event });
    }

    fn add_memory(&mut self, ty: TypeId, variable: Option<VariableId>, offset: u32) -> bool {
        let held = variable.and_then(|id| Some(Held::Memory(id, self.pointers[id]?)));
        held.map(|held| self.push(ty, offset, held)).is_some()
    }

    fn add(&mut self, ty: TypeId, mut source: Source, offset: u32) {
        let types = &self.module.types;
        self.visits += 1;
        if matches!(source, Source::Slots) && !matches!(types[ty], Type::Struct(_) | Type::Void) {
            let (slot, memory) = (self.next_slot, self.trace.memories.get(self.next_slot as usize));
            (self.next_slot, self.event) = (slot + 1, 0);
            if self.add_memory(ty, memory.copied().flatten(), offset) {
                return;
            }
            source = self.slot(slot);
        }
        if let Some(scalar) = types.scalar_of(ty) {
            let lanes = (0..self.layouts[ty].0 / scalar.bytes()).map(|index| self.lane(source, ty, index)).collect();
            return self.push(ty, offset, Held::Lanes(lanes));
        }
        let mut end = offset;
        for index in 0..types.child_count(ty) {
            if self.pieces.len() >= MAX_PIECES || self.visits >= MAX_VISITS {
                return;
            }
            let (child, child_source) = (types.child(ty, index), self.child(source, ty, index));
            let (size, alignment) = self.layouts[child];
            end = end.next_multiple_of(alignment);
            self.path.push(index);
            self.add(child, child_source, end);
            self.path.pop();
            end += size;
        }
    }

    /// What the passes have made of a value in the end.
    fn resolve(&self, mut value: Value) -> Option<Value> {
        loop {
            let next = match self.module.code[value].op {
                Op::Alias | Op::NonUniform => self.module.code.args(value)[0],
                _ => self.trace.successors.get(value.index()).map_or(Some(value), |&next| next)?,
            };
            if next == value {
                return Some(value);
            }
            value = next;
        }
    }

    fn loaded(&mut self, pointer: Value, key: u32) -> Option<Value> {
        self.reads_memory = true;
        self.loads.get(&(pointer.0, key)).map(|&value| Value(value))
    }

    fn child(&mut self, source: Source, ty: TypeId, index: u32) -> Source {
        let (code, types) = (&self.module.code, &self.module.types);
        match source {
            Source::Value(value, first) if !types.is_aggregate(ty) => {
                Source::Value(value, first + index * types.child_count(types.child(ty, 0)).max(1))
            }
            Source::Value(value, _) => match (code[value].op, code.args(value)) {
                (Op::Construct | Op::ConstantComposite, children) => Source::Value(children[index as usize], 0),
                (Op::View, &[pointer]) => self.child(Source::Behind(pointer), ty, index),
                (Op::Zero, _) => Source::Zero,
                _ => Source::Unavailable,
            },
            Source::Behind(pointer) => self.loaded(pointer, index).map_or(Source::Unavailable, Source::Behind),
            Source::Unavailable | Source::Zero | Source::Slots => source,
        }
    }

    fn lane(&mut self, source: Source, ty: TypeId, index: u32) -> Lane {
        self.work += 1;
        let found = match source {
            Source::Zero => Some(Lane::Constant(0)),
            Source::Value(value, first) => self.find(value, first + index),
            Source::Behind(pointer) => {
                let loaded = self.loaded(pointer, u32::MAX).filter(|&value| self.module.code.ty(value) == ty);
                loaded.and_then(|value| self.find(value, index))
            }
            Source::Unavailable | Source::Slots => None,
        };
        found.unwrap_or(Lane::Unavailable)
    }

    /// A scalar of a value. What only rearranges others is looked through, as it is often dropped where they stay.
    fn find(&self, mut value: Value, mut index: u32) -> Option<Lane> {
        let (code, types) = (&self.module.code, &self.module.types);
        let width = |value: Value| Some(self.layouts[code.ty(value)].0 / types.scalar_of(code.ty(value))?.bytes());
        for _ in 0..MAX_DETOURS {
            value = self.resolve(value)?;
            let (args, span) = (code.args(value), self.spans[value]);
            (value, index) = match code[value].op {
                Op::Constant(_) => return code.constant_bits(value).map(Lane::Constant),
                Op::SpecConstant(_) => return Some(Lane::Of(value, 0)),
                Op::Extract(child) => (args[0], child * width(value)? + index),
                Op::Swizzle(components) => (args[0], components[index as usize].into()),
                Op::Construct | Op::ConstantComposite => {
                    let mut parts = args.iter();
                    loop {
                        let part = *parts.next()?;
                        match index.checked_sub(width(part)?) {
                            Some(rest) => index = rest,
                            None => break (part, index),
                        }
                    }
                }
                _ if span.start < self.now && self.now <= span.end => return Some(Lane::Of(value, index as u8)),
                Op::Insert(child) if index / width(args[1])? == child => (args[1], index % width(args[1])?),
                Op::Insert(_) => (args[0], index),
                _ => return None,
            };
        }
        None
    }
}
