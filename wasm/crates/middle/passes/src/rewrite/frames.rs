//! Joins the slots' values where control flow joins.
//!
//! A frame is open for each label that can be jumped to. It lists the older slots that have changed since it was
//! opened, so a jump and a join cost time only for those. The source's own label parameters and function results
//! travel in slots too.
//!
//! Many jumps with many slots would still need a number of arguments that is their product. Such a frame is *crowded*:
//! its jumps carry nothing, and after it the slots are read from memory.

use ir::*;

use super::slots::{IN_MEMORY, Place, Slot};
use super::{Bound, Rewriter};
use crate::emit::Values;
use crate::limits;

/// A frame is crowded when its jumps and its changed slots each pass `MANY`, and their product passes both `ARGUMENTS`
/// and `ARGUMENTS_PER_ASSIGNMENT` for each assignment in it.
const MANY: usize = 16;
const ARGUMENTS: usize = 4096;
const ARGUMENTS_PER_ASSIGNMENT: usize = 8;

/// Where a jump of the source goes.
#[derive(Clone, Copy, Default)]
pub struct Target {
    pub frame: usize,
    pub arguments: Place,
}

pub struct Edge {
    pub jump: Value,
    /// Its run of `Frame::carried`. Slots that changed only later have their first values.
    start: usize,
    count: usize,
}

pub struct Frame {
    pub label: Label,
    /// Where its instructions start among the open ones.
    pub start: usize,
    pub edges: Vec<Edge>,
    /// A constant condition kept a jump here from being taken.
    pub was_tested: bool,
    serial: u32,
    /// Values before this one are still visible after the frame.
    first_value: Value,
    /// Slots, each with the value that it had when the frame was opened.
    pub changed: Vec<(u32, Value)>,
    carried: Vec<Value>,
    /// `Rewriter::assignments` when it was opened.
    first_assignment: usize,
    is_crowded: bool,
    /// How much of `changed` a jump carries even then: up to the last slot that has no memory.
    always_carried: usize,
}

impl Frame {
    fn is_becoming_crowded(&self, assignments: usize) -> bool {
        let (jumps, slots) = (self.edges.len(), self.changed.len());
        let allowed = ARGUMENTS.max((assignments - self.first_assignment) * ARGUMENTS_PER_ASSIGNMENT);
        jumps > MANY && slots > MANY && jumps.saturating_mul(slots) > allowed
    }

    /// How many slots its jumps carry.
    fn width(&self) -> usize {
        if self.is_crowded { self.always_carried } else { self.changed.len() }
    }

    fn value_on(&self, edge: &Edge, position: usize) -> Value {
        if position < edge.count { self.carried[edge.start + position] } else { self.changed[position].1 }
    }
}

/// The parameters that a label is getting, and for each in turn its argument on every edge.
struct Parameters {
    first_value: Value,
    params: Values,
    arguments: Vec<Value>,
}

impl Rewriter<'_> {
    /// Whether a loop that writes so many slots should keep them in memory alone, as a crowded frame in it would.
    pub(super) fn would_crowd(&self, slots: usize) -> bool {
        self.lessons.mirrors_slots && slots > MANY
    }

    pub(super) fn frame(&mut self) -> &mut Frame {
        &mut self.frames[self.frame_count - 1]
    }

    pub(super) fn open_frame(&mut self, arguments: Place) -> Target {
        self.serial += 1;
        let mut frame = Frame {
            label: self.out.label(),
            start: self.out.open.len(),
            was_tested: false,
            serial: self.serial,
            first_value: Value::from_index(self.out.module.code.insts.len()),
            edges: Vec::new(),
            changed: Vec::new(),
            carried: Vec::new(),
            first_assignment: self.assignments,
            is_crowded: false,
            always_carried: 0,
        };
        match self.frames.get_mut(self.frame_count) {
            Some(closed) => {
                std::mem::swap(closed, &mut frame);
                (closed.edges, closed.changed, closed.carried) = (frame.edges, frame.changed, frame.carried);
                closed.edges.clear();
                closed.changed.clear();
                closed.carried.clear();
            }
            None => self.frames.push(frame),
        }
        self.frame_count += 1;
        Target { frame: self.frame_count - 1, arguments }
    }

    pub(super) fn declare_parameters(&mut self, label: Label) -> Place {
        let first = self.declare(TypeId::VOID);
        for index in 0..self.out.module.code.params(label).len() {
            let Inst { ty, name, .. } = self.out.module.code[self.out.module.code.params(label)[index]];
            let place = self.declare(ty);
            self.name_slots(place, ty, name);
        }
        first
    }

    pub(super) fn open_label(&mut self, label: Label) {
        let arguments = self.declare_parameters(label);
        self.targets[label] = self.open_frame(arguments);
    }

    pub(super) fn read_parameters(&mut self, label: Label) {
        let mut place = self.targets[label].arguments;
        for index in 0..self.out.module.code.params(label).len() {
            let param = self.out.module.code.params(label)[index];
            let ty = self.out.ty(param);
            self.bound[param] = Bound::Value(self.read(place, ty));
            place = place.after(self.out.shape(ty).slots);
        }
    }

    pub(super) fn write_arguments(&mut self, mut place: Place, args: List) {
        if self.out.module.code[args].is_empty() {
            return;
        }
        for value in self.values(args) {
            self.write(place, value);
            place = place.after(self.out.shape(self.out.ty(value)).slots);
        }
    }

    pub(super) fn set(&mut self, slot: u32, value: Value) {
        let Slot { value: old, serial, has_memory, .. } = self.slots[slot as usize];
        if old == value {
            return;
        }
        for frame in self.frames[..self.frame_count].iter_mut().rev().take_while(|frame| frame.serial > serial) {
            frame.changed.push((slot, old));
            if !has_memory {
                frame.always_carried = frame.changed.len();
            }
            self.out.work += 1;
        }
        self.assignments += 1;
        let held = &mut self.slots[slot as usize];
        (held.value, held.serial) = (value, self.serial);
        held.name_value(self.out);
        self.trace_slot(slot);
    }

    /// Gives the slots the values that they had when the innermost frame was opened.
    pub(super) fn restore(&mut self) {
        let frame = &self.frames[self.frame_count - 1];
        self.out.work += frame.changed.len() / 4;
        for &(slot, value) in &frame.changed {
            self.slots[slot as usize].value = value;
        }
        self.trace_frame(self.frame_count - 1, true);
    }

    pub(super) fn jump_to(&mut self, frame: usize) {
        self.outermost_exit = self.outermost_exit.min(frame);
        let frame = &mut self.frames[frame];
        let jump = self.out.jump(frame.label, &[]);
        frame.is_crowded |= frame.is_becoming_crowded(self.assignments);
        let count = frame.width();
        frame.edges.push(Edge { jump, start: frame.carried.len(), count });
        frame.carried.extend(frame.changed[..count].iter().map(|&(slot, _)| self.slots[slot as usize].value));
        self.out.work += count / 4;
        if frame.is_crowded && !self.lessons.mirrors_slots {
            self.lessons.mirrors_slots = true;
            // This attempt is of no more use, so it ends as one that is too large does.
            self.afford(u32::MAX);
        }
    }

    /// Closes the innermost frame, whose one jump is dropped: the code after it goes on where that was.
    pub(super) fn dissolve_frame(&mut self) {
        self.frame_count -= 1;
        let frame = &self.frames[self.frame_count];
        for (position, &(slot, _)) in frame.changed.iter().enumerate() {
            let slot = &mut self.slots[slot as usize];
            slot.value =
                if frame.is_crowded && slot.has_memory { IN_MEMORY } else { frame.value_on(&frame.edges[0], position) };
        }
        self.trace_frame(self.frame_count, false);
    }

    /// Closes the innermost frame, whose construct has been written. Says whether control gets past it.
    pub(super) fn close_frame(&mut self) -> bool {
        self.frame_count -= 1;
        let at = self.frame_count;
        let (edges, changed) = (self.frames[at].edges.len(), self.frames[at].changed.len());
        if edges == 0 || !self.afford((edges.saturating_mul(self.frames[at].width()) / 4).min(limits::WORK) as u32) {
            self.out.push(Op::Unreachable, TypeId::VOID, &[]);
            return false;
        }
        let first_value = self.frames[at].first_value;
        let mut parameters = Parameters { first_value, params: Values::new(), arguments: Vec::new() };
        for position in 0..changed {
            let frame = &self.frames[at];
            let slot = frame.changed[position].0 as usize;
            if frame.is_crowded && self.slots[slot].has_memory {
                self.slots[slot].value = IN_MEMORY;
                continue;
            }
            let mut values: Values = frame.edges.iter().map(|edge| frame.value_on(edge, position)).collect();
            self.slots[slot].value = match values.contains(&IN_MEMORY) {
                true => IN_MEMORY,
                false => self.join(&mut values, self.slots[slot].has_memory, &mut parameters).unwrap_or(IN_MEMORY),
            };
            self.slots[slot].name_value(self.out);
        }
        self.trace_frame(at, true);
        if !parameters.params.is_empty() {
            let frame = &self.frames[at];
            self.out.module.code.labels[frame.label] = self.out.module.code.list(&parameters.params);
            for (index, edge) in frame.edges.iter().enumerate() {
                let args: Values = parameters.arguments[index..].iter().step_by(edges).copied().collect();
                self.out.set_args(edge.jump, &args);
            }
        }
        true
    }

    fn is_visible(&self, value: Value, first_value: Value) -> bool {
        let value = self.out.resolve(value);
        let through_args = || self.out.args(value).iter().all(|&arg| self.is_visible(arg, first_value));
        match self.out.op(value) {
            _ if value < first_value => true,
            Op::Param => false,
            Op::Handle { .. } | Op::Contents | Op::Access | Op::View => through_args(),
            op => op.is_floating(),
        }
    }

    /// The value that is one of these, by the edge taken. Nothing if it is better read from memory.
    fn join(&mut self, values: &mut [Value], has_memory: bool, parameters: &mut Parameters) -> Option<Value> {
        values.iter_mut().for_each(|value| *value = self.out.resolve(*value));
        let (first, ty) = (values[0], self.out.ty(values[0]));
        if values.iter().all(|&value| value == first) && self.is_visible(first, parameters.first_value) {
            return Some(first);
        }
        match self.out.module.types[ty] {
            Type::Array { .. } | Type::Struct(_) => {
                let leaves = self.out.shape(ty).leaves;
                if (has_memory && leaves > limits::TRACKED_LEAVES) || !self.afford(leaves) {
                    return None;
                }
                let mut children = Values::new();
                for index in 0..self.out.module.types.child_count(ty) {
                    let column: Option<Values> = values.iter().map(|&value| self.known_child(value, index)).collect();
                    children.push(self.join(&mut column?, has_memory, parameters)?);
                }
                Some(self.aggregate(ty, &children))
            }
            Type::Scalar(_) | Type::Vector(..) | Type::Matrix { .. } => {
                let param = self.out.node(Op::Param, ty, &[]);
                parameters.params.push(param);
                parameters.arguments.extend_from_slice(values);
                Some(param)
            }
            Type::Pointer(..) => Some(self.out.zero(ty)),
            _ => Some(self.join_handles(values, &mut |this, values| {
                this.join(&mut Values::from_slice(values), false, parameters).expect("scalars always join")
            })),
        }
    }

    /// Forgets the jumps from `first` on, whose instructions are being thrown away.
    pub(super) fn forget_jumps(&mut self, first: Value) {
        for frame in &mut self.frames[..self.frame_count] {
            frame.edges.truncate(frame.edges.partition_point(|edge| edge.jump < first));
        }
    }
}
