//! Joins the slots' values where control flow joins.
//!
//! A frame is open for each label that can be jumped to. It lists the older slots that have changed since it was
//! opened, so a jump and a join cost time only for those. The source's own label parameters and function results
//! travel in slots too.

use ir::*;

use super::slots::{IN_MEMORY, Place, Slot};
use super::{Bound, Rewriter};
use crate::emit::Values;
use crate::limits;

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
    changed: Vec<(u32, Value)>,
    carried: Vec<Value>,
}

impl Frame {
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
            self.declare(self.out.ty(self.out.module.code.params(label)[index]));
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
        for value in self.values(args) {
            self.write(place, value);
            place = place.after(self.out.shape(self.out.ty(value)).slots);
        }
    }

    pub(super) fn set(&mut self, slot: u32, value: Value) {
        let Slot { value: old, serial, .. } = self.slots[slot as usize];
        if old == value {
            return;
        }
        for frame in self.frames[..self.frame_count].iter_mut().rev().take_while(|frame| frame.serial > serial) {
            frame.changed.push((slot, old));
            self.out.work += 1;
        }
        let slot = &mut self.slots[slot as usize];
        (slot.value, slot.serial) = (value, self.serial);
    }

    /// Gives the slots the values that they had when the innermost frame was opened.
    pub(super) fn restore(&mut self) {
        let frame = &self.frames[self.frame_count - 1];
        self.out.work += frame.changed.len() / 4;
        for &(slot, value) in &frame.changed {
            self.slots[slot as usize].value = value;
        }
    }

    pub(super) fn jump_to(&mut self, frame: usize) {
        self.outermost_exit = self.outermost_exit.min(frame);
        let frame = &mut self.frames[frame];
        let jump = self.out.jump(frame.label, &[]);
        frame.edges.push(Edge { jump, start: frame.carried.len(), count: frame.changed.len() });
        frame.carried.extend(frame.changed.iter().map(|&(slot, _)| self.slots[slot as usize].value));
        self.out.work += frame.changed.len() / 4;
    }

    /// Closes the innermost frame, whose one jump is dropped: the code after it goes on where that was.
    pub(super) fn dissolve_frame(&mut self) {
        self.frame_count -= 1;
        let frame = &self.frames[self.frame_count];
        for (position, &(slot, _)) in frame.changed.iter().enumerate() {
            self.slots[slot as usize].value = frame.value_on(&frame.edges[0], position);
        }
    }

    /// Closes the innermost frame, whose construct has been written. Says whether control gets past it.
    pub(super) fn close_frame(&mut self) -> bool {
        self.frame_count -= 1;
        let at = self.frame_count;
        let (edges, changed) = (self.frames[at].edges.len(), self.frames[at].changed.len());
        if edges == 0 || !self.afford((edges.saturating_mul(changed) / 4).min(limits::WORK) as u32) {
            self.out.push(Op::Unreachable, TypeId::VOID, &[]);
            return false;
        }
        let first_value = self.frames[at].first_value;
        let mut parameters = Parameters { first_value, params: Values::new(), arguments: Vec::new() };
        for position in 0..changed {
            let frame = &self.frames[at];
            let slot = frame.changed[position].0 as usize;
            let mut values: Values = frame.edges.iter().map(|edge| frame.value_on(edge, position)).collect();
            self.slots[slot].value = match values.contains(&IN_MEMORY) {
                true => IN_MEMORY,
                false => self.join(&mut values, self.slots[slot].has_memory, &mut parameters).unwrap_or(IN_MEMORY),
            };
        }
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
            Op::Handle { .. } | Op::Contents | Op::Access => through_args(),
            Op::Load => self.is_aggregate(value) && through_args(),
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
                this.join(&mut Values::from_slice(values), false, parameters).unwrap_or(values[0])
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
