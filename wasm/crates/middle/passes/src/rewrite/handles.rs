//! Follows handles to their resources.
//!
//! A handle is a `Handle` node, `Zero`, or a `Choice` node. What uses a choice is repeated for each of its resources.

use ir::*;
use smallvec::SmallVec;

use super::{Need, Rewriter, Wish};
use crate::emit::Values;

/// Makes one `U32` of one for each handle.
pub type Combine<'a, 'b> = &'a mut dyn FnMut(&mut Rewriter<'b>, &[Value]) -> Value;

pub struct Choice {
    pub which: Value,
    pub index: Value,
    pub resources: SmallVec<[ResourceId; 4]>,
}

/// The handles that a use is repeated for, each with the value of `which` that picks it.
struct Alternatives {
    which: Value,
    handles: Vec<(u32, Value)>,
    /// Otherwise `which` may pick none: then, as in DXC's SPIR-V, nothing is done and the result is zero.
    is_exhaustive: bool,
}

impl<'a> Rewriter<'a> {
    pub(super) fn handle(&mut self, resource: ResourceId, index: Option<Value>, non_uniform: bool) -> Value {
        let index = index.map(|index| {
            let index = self.out.emit(Op::Convert, TypeId::U32, &[index]);
            if non_uniform { self.non_uniform(index) } else { index }
        });
        let index = index.unwrap_or_else(|| self.out.u32(0));
        self.handle_node(resource, index)
    }

    fn handle_node(&mut self, resource: ResourceId, index: Value) -> Value {
        let Resource { ty, count, .. } = self.out.module.resources[resource];
        let index = match count {
            ResourceCount::One => None,
            ResourceCount::Array(count) => Some(self.out.bounded_index(index, count)),
            ResourceCount::Unbounded => Some(index),
        };
        self.out.shared_node(Op::Handle { resource, non_uniform: false }, ty, index.as_slice())
    }

    /// Nothing for a handle that names no resource.
    pub(super) fn choice(&mut self, handle: Value) -> Option<Choice> {
        match (self.out.op(handle), self.out.args(handle)) {
            (Op::Handle { resource, .. }, args) => {
                let index = args.first().map(|&index| self.out.resolve(index)).unwrap_or_else(|| self.out.u32(0));
                Some(Choice { which: self.out.u32(resource.0), index, resources: smallvec::smallvec![resource] })
            }
            (Op::Choice, &[which, index, ref numbers @ ..]) => Some(Choice {
                which: self.out.resolve(which),
                index: self.out.resolve(index),
                resources: numbers.iter().map(|&number| ResourceId(self.out.number(number))).collect(),
            }),
            _ => None,
        }
    }

    pub(super) fn chosen(&mut self, ty: TypeId, mut choice: Choice) -> Value {
        ir::sort(&mut choice.resources);
        choice.resources.dedup();
        match (self.out.bits(choice.which), &choice.resources[..]) {
            (_, []) => self.out.zero(ty),
            (_, &[resource]) => self.handle_node(resource, choice.index),
            (Some(number), _) => self.handle_node(ResourceId(number as u32), choice.index),
            _ => {
                let mut args = Values::from_slice(&[choice.which, choice.index]);
                args.extend(choice.resources.iter().map(|resource| self.out.u32(resource.0)));
                self.out.work += args.len();
                self.out.shared_node(Op::Choice, ty, &args)
            }
        }
    }

    /// The handle that is one of these. One that names no resource may be taken for any other.
    pub(super) fn join_handles(&mut self, handles: &[Value], combine: Combine<'_, 'a>) -> Value {
        let ty = self.out.ty(handles[0]);
        let choices: Vec<_> = handles.iter().map(|&handle| self.choice(handle)).collect();
        let Some(first) = choices.iter().flatten().next() else { return handles[0] };
        let which = if self.out.bits(first.which).is_some() { first.which } else { self.out.u32(first.resources[0].0) };
        let index = if self.out.bits(first.index).is_some() { first.index } else { self.out.u32(0) };
        let parts = |choice: &Option<Choice>| choice.as_ref().map_or((which, index), |it| (it.which, it.index));
        let (numbers, indices): (Vec<_>, Vec<_>) = choices.iter().map(parts).unzip();
        let resources = choices.iter().flatten().flat_map(|choice| choice.resources.iter().copied()).collect();
        let choice = Choice { which: combine(self, &numbers), index: combine(self, &indices), resources };
        self.chosen(ty, choice)
    }

    /// Indexes an array whose elements are those of an array of resources, in order.
    pub(super) fn handle_among(&mut self, array: Value, index: Value) -> Option<Value> {
        let (Op::Construct, handles @ &[first, ..]) = (self.out.op(array), self.out.args(array)) else { return None };
        let (op @ Op::Handle { resource, .. }, &[start]) = (self.out.op(first), self.out.args(first)) else {
            return None;
        };
        let follows = |(&handle, index): (&Value, u64)| {
            self.out.op(handle) == op && self.out.bits(self.out.args(handle)[0]) == Some(index)
        };
        if !handles.iter().zip(self.out.bits(start)?..).all(follows) {
            return None;
        }
        let index = self.out.emit(Op::Convert, TypeId::U32, &[index]);
        let index = self.out.emit(Op::Binary(BinaryOp::Add), TypeId::U32, &[index, start]);
        Some(self.handle_node(resource, index))
    }

    pub(super) fn counter_of(&mut self, ty: TypeId, buffer: Value) -> Value {
        let mut counter = self.out.zero(ty);
        let Some(choice) = self.choice(buffer) else { return counter };
        for &resource in &choice.resources {
            if let Some(id) = self.out.module.resources[resource].counter {
                let (is_this, handle) = (self.index_is(choice.which, resource.0), self.handle_node(id, choice.index));
                counter = if self.out.op(counter) == Op::Zero { handle } else { self.select(is_this, handle, counter) };
            }
        }
        counter
    }

    /// The mark stays an instruction until dead code is gone, so that folding cannot look past it.
    pub(super) fn non_uniform(&mut self, value: Value) -> Value {
        let Inst { op, ty, .. } = self.out.module.code[value];
        match self.out.module.types[ty] {
            _ if op.is_constant() || op == Op::NonUniform => value,
            Type::Scalar(_) | Type::Vector(..) => self.out.share(Op::NonUniform, ty, &[value]),
            Type::Pointer(..) => {
                let Some(handle) = self.handle_behind(value) else { return value };
                let handle = self.non_uniform(handle);
                self.with_handle(value, handle)
            }
            _ if self.out.module.types.is_handle(ty) => {
                let Some(choice) = self.choice(value) else { return value };
                let index = self.non_uniform(choice.index);
                self.chosen(ty, Choice { index, ..choice })
            }
            _ => value,
        }
    }

    fn handle_behind(&self, mut operand: Value) -> Option<Value> {
        while let Op::Access | Op::Contents = self.out.op(operand) {
            operand = self.out.args(operand)[0];
        }
        self.out.module.types.is_handle(self.out.ty(operand)).then_some(operand)
    }

    /// The choice that a handle is, or that a pointer starts at.
    pub(super) fn choice_behind(&self, operand: Value) -> Option<Value> {
        self.handle_behind(operand).filter(|&handle| matches!(self.out.op(handle), Op::Choice))
    }

    fn with_handle(&mut self, operand: Value, handle: Value) -> Value {
        let Inst { op: op @ (Op::Access | Op::Contents), ty, .. } = self.out.module.code[operand] else {
            return handle;
        };
        let mut args = Values::from_slice(self.out.args(operand));
        args[0] = self.with_handle(args[0], handle);
        self.out.shared_node(op, ty, &args)
    }

    /// Writes an instruction that may have pointers or handles as its first two arguments.
    pub(super) fn use_resources(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Value {
        for (position, &arg) in args.iter().take(2).enumerate() {
            if let Some(alternatives) = self.handle_behind(arg).and_then(|handle| self.alternatives(handle)) {
                return self.use_each(op, ty, args, position, &alternatives);
            }
        }
        self.use_memory(op, ty, args)
    }

    /// Nothing for a handle that can be used as it is.
    fn alternatives(&mut self, handle: Value) -> Option<Alternatives> {
        match self.out.op(handle) {
            Op::Choice => {
                let Choice { which, index, resources } = self.choice(handle)?;
                Some(Alternatives {
                    which,
                    handles: resources.iter().map(|&it| (it.0, self.handle_node(it, index))).collect(),
                    is_exhaustive: true,
                })
            }
            Op::Handle { resource, .. } if self.lessons.split.contains(&resource) => {
                let ResourceCount::Array(length) = self.out.module.resources[resource].count else { return None };
                let which = Some(self.out.args(handle)[0]).filter(|&index| !self.out.op(index).is_constant())?;
                let element = |at| {
                    let index = self.out.u32(at);
                    (at, self.handle_node(resource, index))
                };
                Some(Alternatives { which, handles: (0..length).map(element).collect(), is_exhaustive: false })
            }
            _ => None,
        }
    }

    #[cold]
    fn use_each(&mut self, op: Op, ty: TypeId, args: &[Value], position: usize, among: &Alternatives) -> Value {
        let Alternatives { which, ref handles, is_exhaustive } = *among;
        if !self.afford(handles.len() as u32) {
            return self.out.zero(ty);
        }
        let (fallback, handles) = match handles.split_last() {
            Some((last, others)) if is_exhaustive => (Some(last.1), others),
            _ => (None, &handles[..]),
        };
        let use_one = |this: &mut Self, handle: Option<Value>| {
            let Some(handle) = handle else { return this.out.zero(ty) };
            let mut args = Values::from_slice(args);
            args[position] = this.with_handle(args[position], handle);
            this.use_resources(op, ty, &args)
        };
        // Derivatives are undefined under a branch that neighbours do not take.
        if op.effects().lanes == Lanes::Quad {
            let mut result = use_one(self, fallback);
            for &(number, handle) in handles {
                let (is_this, value) = (self.index_is(which, number), use_one(self, Some(handle)));
                result = self.select(is_this, value, result);
            }
            self.outcome.wishes.push(Wish { user: result, operand: which, need: Need::Preferred });
            return result;
        }
        let (start, results) = (self.out.open.len(), usize::from(ty != TypeId::VOID));
        let merge = self.out.module.code.label(&[ty][..results]);
        let mut arm = |handle| {
            let value = use_one(self, handle);
            self.out.jump(merge, &[value][..results]);
            self.out.close(start)
        };
        let case =
            |&(number, handle): &(u32, Value)| Case { values: smallvec::smallvec![number], body: arm(Some(handle)) };
        let cases = handles.iter().map(case).collect();
        let default = arm(fallback);
        self.out.push_switch(which, Switch { cases, default, merge });
        let switch = self.out.open[start];
        self.outcome.wishes.push(Wish { user: switch, operand: which, need: Need::Preferred });
        self.out.module.code.params(merge).first().copied().unwrap_or(switch)
    }
}
