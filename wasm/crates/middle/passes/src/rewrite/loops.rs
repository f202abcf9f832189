//! Unrolls a loop, or writes it with a header parameter for each value that it changes.

use ir::*;

use super::handles::Choice;
use super::slots::{IN_MEMORY, Slot};
use super::writes::Search;
use super::{Bound, Need, Rewriter};
use crate::constructs::last;
use crate::emit::Values;
use crate::limits;

/// How hard to try to unroll a loop.
#[derive(Clone, Copy)]
struct Effort {
    iterations: u32,
    /// Of those, how many may pass without testing a constant condition for leaving.
    undecided: u32,
    /// After this many failures the loop is no longer tried, which keeps nested loops from taking exponential time.
    tries: u32,
}

struct Iteration {
    /// The label before the continuing part, if that part is legal as one.
    next: Option<Label>,
}

/// The parameters of a loop's header.
struct Header {
    source: LoopId,
    location: Location,
    /// Slots, each with its value at the header.
    slots: Vec<(u32, Value)>,
    params: Values,
    initial: Values,
    /// The arguments of the jump back, in the order of `params`.
    repeated: Values,
    /// How many handles were visited. The same order gives them the same numbers on both edges.
    handles: u32,
}

impl Rewriter<'_> {
    pub(super) fn repeat(&mut self, source: Value, id: LoopId) -> bool {
        let merge = self.out.module.code.loops[id].merge;
        let unrolled = self.effort(id).and_then(|effort| self.unroll(source, id, effort));
        let passes = unrolled.unwrap_or_else(|| self.keep(source, id));
        if passes {
            self.read_parameters(merge);
        }
        passes
    }

    #[inline(never)]
    fn effort(&self, id: LoopId) -> Option<Effort> {
        let is_asked = self.out.module.code.loops[id].hint == Hint::Remove;
        let mut effort = match self.lessons.unroll.get(&id) {
            Some(Need::Required) => Effort { iterations: 256, undecided: 256, tries: 16 },
            None if !is_asked && !self.runs_once(id) => return None,
            _ => Effort { iterations: 64, undecided: 1, tries: 4 },
        };
        if is_asked {
            effort.iterations = limits::UNROLLED_ITERATIONS;
        }
        self.failed_unrolls.get(&id).is_none_or(|&failures| failures < effort.tries).then_some(effort)
    }

    /// Recognises `do { ... } while (false)`.
    fn runs_once(&self, id: LoopId) -> bool {
        let code = &self.out.module.code;
        let Loop { body, continuing, merge, .. } = code.loops[id];
        let always_leaves = |&value: &Value| {
            let Op::If(id) = code[value].op else { return false };
            let If { then, otherwise, .. } = code.ifs[id];
            let taken = code.constant_bits(code.args(value)[0]).map(|bits| if bits != 0 { then } else { otherwise });
            taken.is_some_and(|region| code[last(code, region)].op == Op::Jump(merge))
        };
        code[body].iter().chain(&code[continuing]).any(always_leaves)
    }

    #[inline(never)]
    fn enter_loop(&mut self, source: Value, id: LoopId) {
        let Loop { header, merge, .. } = self.out.module.code.loops[id];
        self.open_label(merge);
        let arguments = self.declare_parameters(header);
        self.targets[header].arguments = arguments;
        self.write_arguments(arguments, self.out.module.code[source].args);
    }

    /// Rewrites the body and the continuing part in a row. Nothing if control does not come round again.
    fn iteration(&mut self, id: LoopId) -> Option<Iteration> {
        let Loop { header, body, next, continuing, .. } = self.out.module.code.loops[id];
        self.read_parameters(header);
        self.targets[header] = self.open_frame(self.targets[header].arguments);
        self.open_label(next);
        self.region(body);
        let (label, mut is_legal) = (self.frame().label, false);
        if self.close_block() {
            self.read_parameters(next);
            let before = std::mem::replace(&mut self.outermost_exit, usize::MAX);
            self.region(continuing);
            is_legal = self.outermost_exit + 1 >= self.frame_count && self.frame().edges.len() == 1;
            self.outermost_exit = self.outermost_exit.min(before);
        }
        self.close_block().then_some(Iteration { next: is_legal.then_some(label) })
    }

    /// Nothing if the loop does not end soon enough. Then all is as it was.
    #[inline(never)]
    fn unroll(&mut self, source: Value, id: LoopId, effort: Effort) -> Option<bool> {
        let (location, first_value) = (self.out.location, Value::from_index(self.out.module.code.insts.len()));
        let work_limit = (self.out.work + limits::UNROLLED_WORK).min(limits::WORK / 2);
        self.enter_loop(source, id);
        let (mut undecided, earlier_size) = (effort.undecided, self.outcome.long_loops.size);
        for count in 0..=effort.iterations {
            if self.iteration(id).is_none() {
                let size = self.out.module.code.insts.len() - first_value.index();
                if count >= limits::LONG_LOOP_ITERATIONS
                    && size > limits::LONG_LOOP_SIZE
                    && self.out.module.code.loops[id].hint == Hint::Remove
                {
                    self.outcome.long_loops.sources.push(id);
                    self.outcome.long_loops.size = earlier_size + size;
                }
                if count > 0 {
                    self.trace_unrolled(source);
                }
                return Some(self.close_block());
            }
            undecided -= u32::from(!std::mem::take(&mut self.frame().was_tested));
            if undecided == 0 || self.out.work > work_limit {
                break;
            }
        }
        self.restore();
        let start = self.frame().start;
        self.out.open.truncate(start);
        self.frame_count -= 1;
        self.forget_jumps(first_value);
        self.out.location = location;
        let failures = self.failed_unrolls.entry(id).or_default();
        *failures += 1;
        if undecided > 0 && self.out.module.code.loops[id].hint == Hint::Remove {
            *failures = effort.tries;
            let message = "the loop is too long to unroll, and stays a loop";
            self.outcome.warnings.push(Diagnostic::warning(Problem::LoopNotUnrolled, location, message));
        }
        None
    }

    #[inline(never)]
    fn keep(&mut self, source: Value, id: LoopId) -> bool {
        self.enter_loop(source, id);
        let start = self.out.open.len();
        let mut header = self.open_header(id);
        self.out.epoch += 1;
        let repeats = self.iteration(id);
        self.close_loop(source, &mut header, start, repeats)
    }

    #[inline(never)]
    fn open_header(&mut self, id: LoopId) -> Box<Header> {
        let mut slots = self.written_slots(id);
        let arguments = self.targets[self.out.module.code.loops[id].header].arguments;
        slots.extend((arguments.slot..self.slots.len() as u32).map(|slot| (slot, false)));
        ir::sort_by_key(&mut slots, |&(slot, dynamic)| (slot, !dynamic));
        slots.dedup_by_key(|&mut (slot, _)| slot);
        let mut header = Box::new(Header {
            source: id,
            location: self.out.location,
            slots: Vec::with_capacity(slots.len()),
            params: Values::new(),
            initial: Values::new(),
            repeated: Values::new(),
            handles: 0,
        });
        let is_crowded = self.would_crowd(slots.len());
        for (slot, dynamic) in slots {
            let Slot { value, ty, has_memory, .. } = self.slots[slot as usize];
            let is_large = is_crowded || self.out.shape(ty).leaves > limits::TRACKED_LEAVES;
            if self.error.is_some() {
                break;
            } else if has_memory && (dynamic || is_large || value == IN_MEMORY || self.holds_view(value)) {
                self.set(slot, IN_MEMORY);
            } else {
                let value = self.at_header(self.out.resolve(value), &mut header);
                header.slots.push((slot, value));
                self.set(slot, value);
            }
        }
        header
    }

    /// Each with whether it is indexed dynamically.
    fn written_slots(&mut self, id: LoopId) -> Vec<(u32, bool)> {
        let mut search = Search { known: &mut self.writes, module: &self.out.module, shapes: &mut self.out.shapes };
        let Some(writes) = search.of_loop(id, self.nesting) else {
            self.fail(limits::too_deep(self.out.location));
            return Vec::new();
        };
        let mut slots = Vec::with_capacity(writes.len());
        for write in writes.iter() {
            if let Bound::Place(place) = self.bound[write.root] {
                let (first, count) =
                    if place.is_partial() { (place, 1) } else { (place.after(write.offset), write.count) };
                if self.afford(count) {
                    slots.extend((first.slot..first.after(count).slot).map(|slot| (slot, write.dynamic)));
                }
            }
        }
        slots
    }

    fn holds_view(&self, value: Value) -> bool {
        match self.out.op(value) {
            Op::Construct if self.is_aggregate(value) => {
                self.out.args(value).iter().any(|&child| self.holds_view(child))
            }
            op => op == Op::View,
        }
    }

    fn header_parameter(&mut self, initial: Value, header: &mut Header) -> Value {
        let param = self.out.node(Op::Param, self.out.ty(initial), &[]);
        header.params.push(param);
        header.initial.push(initial);
        param
    }

    fn at_header(&mut self, initial: Value, header: &mut Header) -> Value {
        let ty = self.out.ty(initial);
        match self.out.module.types[ty] {
            Type::Array { .. } | Type::Struct(_) => self.build(ty, |this, index| {
                let child = this.child(initial, index);
                this.at_header(child, header)
            }),
            Type::Scalar(_) | Type::Vector(..) | Type::Matrix { .. } => self.header_parameter(initial, header),
            Type::Pointer(..) => self.out.zero(ty),
            _ => {
                header.handles += 1;
                let mut choice = self.choice_or_none(initial);
                choice
                    .resources
                    .extend(self.lessons.carried.get(&(header.source, header.handles)).into_iter().flatten().copied());
                choice.which = self.header_parameter(choice.which, header);
                choice.index = self.header_parameter(choice.index, header);
                self.chosen(ty, choice)
            }
        }
    }

    fn choice_or_none(&mut self, handle: Value) -> Choice {
        let zero = self.out.u32(0);
        self.choice(handle).unwrap_or(Choice { which: zero, index: zero, resources: Default::default() })
    }

    /// Gives the jump back its arguments for one slot, in the order of `at_header`.
    fn at_back_edge(&mut self, at_header: Value, value: Value, header: &mut Header) {
        let ty = self.out.ty(value);
        match self.out.module.types[ty] {
            Type::Array { .. } | Type::Struct(_) => {
                for index in 0..self.out.module.types.child_count(ty) {
                    if self.error.is_none() {
                        let (at_header, value) = (self.child(at_header, index), self.child(value, index));
                        self.at_back_edge(at_header, value, header);
                    }
                }
            }
            Type::Scalar(_) | Type::Vector(..) | Type::Matrix { .. } => header.repeated.push(value),
            Type::Pointer(..) => {}
            _ => {
                header.handles += 1;
                let (mut assumed, actual) = (self.choice_or_none(at_header), self.choice_or_none(value));
                header.repeated.extend([actual.which, actual.index]);
                ir::sort(&mut assumed.resources);
                for &resource in actual.resources.iter().filter(|it| assumed.resources.binary_search(it).is_err()) {
                    self.lessons.carried.entry((header.source, header.handles)).or_default().push(resource);
                    self.outcome.stale = Some(header.location);
                }
            }
        }
    }

    #[inline(never)]
    fn close_loop(&mut self, source: Value, header: &mut Header, start: usize, repeats: Option<Iteration>) -> bool {
        self.out.location = header.location;
        let Some(iteration) = repeats else {
            header.params.iter().zip(&header.initial).for_each(|(&param, &value)| self.out.alias(param, value));
            return self.close_block();
        };
        header.handles = 0;
        for (slot, at_header) in std::mem::take(&mut header.slots) {
            let value = match self.slots[slot as usize] {
                _ if self.error.is_some() => break,
                Slot { value: IN_MEMORY, .. } => {
                    let memory = self.memory_of(slot, &[]);
                    self.view(memory)
                }
                Slot { value, .. } => self.out.resolve(value),
            };
            self.at_back_edge(at_header, value, header);
        }
        let (mut params, mut initial, mut repeated) = (Values::new(), Values::new(), Values::new());
        for ((&param, &first), &again) in header.params.iter().zip(&header.initial).zip(&header.repeated) {
            if [param, first].contains(&self.out.resolve(again)) {
                self.out.alias(param, first);
            } else {
                params.push(param);
                initial.push(first);
                repeated.push(again);
            }
        }
        let label = self.out.label();
        self.out.module.code.labels[label] = self.out.module.code.list(&params);
        let (body, next, continuing) = self.split_iteration(start, iteration, label, &repeated);
        let (merge, hint) = (self.frame().label, self.out.module.code.loops[header.source].hint);
        let hint = match hint {
            Hint::Remove if self.lessons.delegates => Hint::Delegate,
            Hint::Remove => Hint::None,
            Hint::None | Hint::Keep | Hint::Delegate => hint,
        };
        self.outcome.origins.insert(LoopId::from_index(self.out.module.code.loops.len()), header.source);
        self.trace_construct(source);
        self.out.push_loop(&initial, Loop { header: label, body, next, continuing, merge, hint });
        self.close_frame()
    }

    /// Parts the open instructions into a body, its `next` label and a continuing region.
    fn split_iteration(
        &mut self,
        start: usize,
        iteration: Iteration,
        header: Label,
        args: &[Value],
    ) -> (Region, Label, Region) {
        let code = &self.out.module.code;
        // A body with several ways to go on is one block, whose merge is the `next` label.
        if let Some(Op::Switch(id)) = self.out.open.get(start).map(|&first| code[first].op)
            && let Switch { ref cases, default: body, merge: next } = code.switches[id]
            && cases.is_empty()
            && iteration.next == Some(next)
        {
            self.out.jump(header, args);
            let continuing = self.out.close(start + 1);
            self.out.open.pop();
            return (body, next, continuing);
        }
        let next = self.out.label_like(header);
        self.out.jump(next, args);
        let (body, params) = (self.out.close(start), Values::from_slice(self.out.module.code.params(next)));
        (body, next, self.out.jump_region(header, &params))
    }
}
