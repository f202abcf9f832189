//! One walk over the entry point that inlines, promotes variables, folds, unrolls and shares as it goes.
//!
//! It leaves dead code, jumps that leave several constructs, nodes as operands, and stores of whole aggregates.

mod aggregates;
mod chains;
mod control;
mod frames;
mod handles;
mod loops;
mod memory;
mod names;
mod slots;
mod trace;
mod writes;

use ir::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::frames::{Frame, Target};
use self::slots::{Place, Slot, Step};
use crate::emit::Emitter;
use crate::limits;

/// How much an instruction wants an operand to be constant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// A choice of resource, which else takes a branch for each.
    Preferred,
    /// A texel offset.
    Required,
}

/// An operand that is not constant, and should be if its user turns out to be live.
pub struct Wish {
    pub user: Value,
    pub operand: Value,
    pub need: Need,
}

/// What earlier attempts found out.
#[derive(Default)]
pub struct Lessons {
    /// Arrays of resources that only constants may index.
    pub split: Vec<ResourceId>,
    /// Loops on whose counters something depends that should be constant.
    pub unroll: FxHashMap<LoopId, Need>,
    /// The resources that reach each handle at a loop's header from the iteration before.
    pub carried: FxHashMap<(LoopId, u32), Vec<ResourceId>>,
    /// A frame is crowded, so every slot that can have memory is also written to it.
    pub mirrors_slots: bool,
    /// An `[unroll]` loop that stays is left to the driver, which may know its count once it has unrolled another.
    pub delegates: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub body: Region,
    /// The body is wrong, and the lessons have what the next attempt needs.
    pub stale: Option<Location>,
    pub wishes: Vec<Wish>,
    /// The source of each loop that was written.
    pub origins: FxHashMap<LoopId, LoopId>,
    pub long_loops: LongLoops,
    pub warnings: Vec<Diagnostic>,
}

/// The long `[unroll]` loops that were unrolled.
#[derive(Default)]
pub struct LongLoops {
    pub sources: Vec<LoopId>,
    /// The instructions that were written for them.
    pub size: usize,
}

/// What a value of the source stands for at this point of the walk.
#[derive(Clone, Copy)]
enum Bound {
    Value(Value),
    /// A pointer into promoted variables.
    Place(Place),
}

struct Rewriter<'a> {
    out: &'a mut Emitter,
    lessons: &'a mut Lessons,
    outcome: Outcome,
    error: Option<Diagnostic>,
    /// No function is recursive, so one table serves all calls.
    bound: Arena<Value, Bound>,
    targets: Arena<Label, Target>,
    /// Where `Return` goes, unless it ends the shader.
    return_target: Option<Target>,
    slots: Vec<Slot>,
    steps: Vec<Step>,
    /// Those from `frame_count` on are closed, and kept for their allocations.
    frames: Vec<Frame>,
    frame_count: usize,
    serial: u32,
    /// How often a slot has changed.
    assignments: usize,
    /// The outermost frame that was jumped to since this was last reset. 0 after what no continuing region may hold.
    outermost_exit: usize,
    nesting: u32,
    in_precise_call: bool,
    writes: writes::Writes,
    failed_unrolls: FxHashMap<LoopId, u32>,
    tables: FxHashMap<Value, Value>,
    /// Pointers to the short structs of read-only buffers that were viewed since the last store to a buffer.
    viewed_records: Vec<Value>,
    tracer: Option<Box<trace::Tracer>>,
}

/// `source_size` is the number of values that the front end made.
pub fn rewrite(out: &mut Emitter, source_size: usize, lessons: &mut Lessons) -> Result<Outcome, Diagnostic> {
    let mirrored_slots = lessons.mirrors_slots;
    let mut rewriter = Rewriter {
        bound: (0..source_size as u32).map(|index| Bound::Value(Value(index))).collect(),
        targets: Arena::filled(Target::default(), out.module.code.labels.len()),
        tracer: trace::Tracer::new(&mut out.module, source_size),
        out,
        lessons,
        outcome: Outcome::default(),
        error: None,
        return_target: None,
        slots: Vec::with_capacity(64),
        steps: Vec::new(),
        frames: Vec::new(),
        frame_count: 0,
        serial: 0,
        assignments: 0,
        outermost_exit: 0,
        nesting: 0,
        in_precise_call: false,
        writes: writes::Writes::default(),
        failed_unrolls: FxHashMap::default(),
        tables: FxHashMap::default(),
        viewed_records: Vec::new(),
    };
    rewriter.out.location = rewriter.out.module.entry.location;
    rewriter.promote_variables();
    rewriter.region(rewriter.out.module.body());
    rewriter.finish_trace();
    rewriter.outcome.body = rewriter.out.close(0);
    if rewriter.lessons.mirrors_slots != mirrored_slots {
        return Ok(Outcome { stale: Some(rewriter.out.location), ..rewriter.outcome });
    }
    rewriter.error.map_or(Ok(rewriter.outcome), Err)
}

impl Rewriter<'_> {
    /// Keeps the first error, and makes the walk end quickly.
    #[cold]
    fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
        self.out.work = limits::WORK + 1;
    }

    /// Takes work that is about to be done from the budget, if that has enough.
    fn afford(&mut self, work: u32) -> bool {
        self.out.work = self.out.work.saturating_add(work as usize).min(limits::WORK + 1);
        let affordable = self.out.work <= limits::WORK;
        if !affordable && self.error.is_none() {
            self.fail(limits::too_large(self.out.location));
        }
        affordable
    }

    #[inline]
    fn value(&mut self, source: Value) -> Value {
        match self.bound[source] {
            Bound::Value(value) => value,
            Bound::Place(_) => self.escaped_pointer(source),
        }
    }

    #[cold]
    fn escaped_pointer(&mut self, source: Value) -> Value {
        let message = "a pointer to a local variable can only be loaded from, stored to or passed to a function";
        self.fail(Diagnostic::error(Problem::Unsupported, self.out.location, message));
        self.out.zero(self.out.ty(source))
    }

    #[inline]
    fn values(&mut self, list: List) -> SmallVec<[Value; 8]> {
        let mut values = SmallVec::from_slice(&self.out.module.code[list]);
        values.iter_mut().for_each(|value| *value = self.value(*value));
        values
    }

    /// Rewrites a region up to and including its terminator, or to where control is known to leave it.
    fn region(&mut self, region: Region) {
        let count = self.out.module.code[region].len();
        if self.run(region, count - 1) {
            self.terminator(self.out.module.code[region][count - 1]);
        }
    }

    /// Rewrites the first `count` instructions of a region. Says whether control gets past them.
    fn run(&mut self, region: Region, count: usize) -> bool {
        if self.nesting >= limits::SOURCE_NESTING {
            self.fail(limits::too_deep(self.out.location));
        }
        if !self.afford(count as u32 + 1) {
            self.out.push(Op::Unreachable, TypeId::VOID, &[]);
            return false;
        }
        self.nesting += 1;
        let passes = (0..count).all(|index| {
            let source = self.out.module.code[region][index];
            let inst = self.out.module.code[source];
            if inst.location != Location::UNKNOWN {
                self.out.location = inst.location;
            }
            self.out.precise = inst.precise || self.in_precise_call;
            self.trace_instruction(source);
            match inst.op {
                Op::Call(id) => self.call(source, id),
                Op::If(id) if self.starts_long_chain(id) => self.chain(source, id),
                Op::If(id) => self.branch(source, id),
                Op::Switch(id) => self.switch(source, id),
                Op::Loop(id) => self.repeat(source, id),
                _ => {
                    self.instruction(source, &inst);
                    true
                }
            }
        });
        self.nesting -= 1;
        passes
    }

    // Kept out of the recursion, whose stack frames must stay small.
    #[inline(never)]
    fn instruction(&mut self, source: Value, inst: &Inst) {
        let first = self.out.module.code[inst.args].first().map(|&arg| self.bound[arg]);
        self.bound[source] = match (inst.op, first) {
            (Op::Local, _) => Bound::Place(self.declare(self.out.pointee(source).0)),
            (Op::Access, Some(Bound::Place(place))) => {
                let args = &self.out.module.code[inst.args];
                let (ty, index) = (self.out.pointee(args[0]).0, args[1]);
                let index = self.value(index);
                Bound::Place(self.step_into(place, ty, index))
            }
            (Op::Load, Some(Bound::Place(place))) => Bound::Value(self.read(place, inst.ty)),
            (Op::Store, Some(Bound::Place(place))) => {
                let value = self.value(self.out.module.code[inst.args][1]);
                return self.write(place, value);
            }
            _ => {
                let args: &[Value] = match self.out.module.code[inst.args] {
                    [only] => &[self.value(only)],
                    [left, right] => &[self.value(left), self.value(right)],
                    _ => &self.values(inst.args),
                };
                if self.error.is_some() {
                    Bound::Value(self.out.zero(inst.ty))
                } else {
                    Bound::Value(self.operation(inst.op, inst.ty, args))
                }
            }
        };
        if inst.name.is_some() {
            self.name_bound(source);
        }
    }

    fn operation(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        let is_aggregate = |value| self.out.module.types.is_aggregate(self.out.ty(value));
        match op {
            Op::Construct if self.out.module.types.is_aggregate(ty) => self.aggregate(ty, args),
            Op::Extract(index) if is_aggregate(args[0]) => self.child(args[0], index),
            Op::Insert(index) if is_aggregate(args[0]) => self.with_child(args[0], index, args[1]),
            Op::Select => self.select(args[0], args[1], args[2]),
            Op::Handle { resource, non_uniform } => self.handle(resource, args.first().copied(), non_uniform),
            Op::CounterOf => self.counter_of(ty, args[0]),
            Op::NonUniform => self.non_uniform(args[0]),
            Op::Contents => self.out.shared_node(op, ty, args),
            Op::Access => {
                let part = self.out.access(args[0], args[1]);
                self.name_part(part, args[0], self.out.bits(args[1]))
            }
            Op::Load => {
                let value = self.load(args[0]);
                self.out.name(value, self.out.module.code[args[0]].name);
                value
            }
            Op::Store | Op::Atomic(_) | Op::ArrayLength | Op::IsMapped | Op::Image(..) | Op::Ray(_) => {
                self.use_resources(op, ty, args)
            }
            Op::Residency => self.residency(args[0]),
            Op::Interpolate(at) => self.interpolate(at, args[0], args.get(1).copied()),
            _ => self.write_instruction(op, ty, args),
        }
    }

    /// Writes an instruction, or finds an equal one where its effects allow that.
    #[inline]
    fn write_instruction(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        let effects = self.out.module.effects(op, args);
        // Targets do not promise that invocations meet again at a continuing region, as they do after a construct.
        if effects.is_convergent() || op == Op::Discard {
            self.outermost_exit = 0;
        }
        match effects.state {
            State::Pure => self.out.emit(op, ty, args),
            State::Reads => self.out.share_read(op, ty, args),
            State::Volatile | State::Emits | State::Controls => self.out.push(op, ty, args),
            State::Writes => {
                self.out.epoch += 1;
                self.out.push(op, ty, args)
            }
        }
    }
}
