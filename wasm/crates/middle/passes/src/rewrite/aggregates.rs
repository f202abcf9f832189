//! Arrays and structs as trees of nodes.
//!
//! An aggregate is a constant, a `Construct` of its children, or a `View` of memory that does not change while the value
//! is in use.

use ir::*;

use super::Rewriter;
use crate::emit::Values;

impl Rewriter<'_> {
    pub(super) fn is_aggregate(&self, value: Value) -> bool {
        self.out.module.types.is_aggregate(self.out.ty(value))
    }

    pub(super) fn aggregate(&mut self, ty: TypeId, children: &[Value]) -> Value {
        if children.iter().all(|&child| self.out.op(child).is_constant()) {
            self.out.work += 1 + children.len() / 4;
            return self.out.module.code.constant_composite(ty, children);
        }
        self.out.node(Op::Construct, ty, children)
    }

    /// The child of an aggregate, if finding it needs no instruction.
    pub(super) fn known_child(&mut self, aggregate: Value, index: u32) -> Option<Value> {
        match self.out.op(aggregate) {
            Op::Construct | Op::ConstantComposite => Some(self.out.resolve(self.out.args(aggregate)[index as usize])),
            Op::Zero => Some(self.out.zero(self.out.module.types.child(self.out.ty(aggregate), index))),
            _ => None,
        }
    }

    pub(super) fn child(&mut self, composite: Value, index: u32) -> Value {
        if !self.is_aggregate(composite) {
            return self.out.extract(composite, index);
        }
        let index = index.min(self.out.module.types.child_count(self.out.ty(composite)).saturating_sub(1));
        let child = self.known_child(composite, index).unwrap_or_else(|| {
            let pointer = self.out.access_at(self.out.args(composite)[0], index);
            self.view(pointer)
        });
        self.name_part(child, composite, Some(index.into()))
    }

    /// Makes an aggregate of what `child` gives for each index.
    pub(super) fn build(&mut self, ty: TypeId, mut child: impl FnMut(&mut Self, u32) -> Value) -> Value {
        let count = self.out.module.types.child_count(ty);
        if !self.afford(count / 4 + 1) {
            return self.out.zero(ty);
        }
        let children: Values = (0..count).map(|index| child(self, index)).collect();
        if self.out.module.types.is_aggregate(ty) {
            self.aggregate(ty, &children)
        } else {
            self.out.construct(ty, &children)
        }
    }

    pub(super) fn with_child(&mut self, composite: Value, at: u32, child: Value) -> Value {
        if !self.is_aggregate(composite) {
            return self.out.insert(composite, at, child);
        }
        if let Op::Construct | Op::ConstantComposite = self.out.op(composite) {
            let mut children = Values::from_slice(self.out.args(composite));
            children[at as usize] = child;
            return self.aggregate(self.out.ty(composite), &children);
        }
        self.build(self.out.ty(composite), |this, index| if index == at { child } else { this.child(composite, index) })
    }

    /// The same value without views.
    pub(super) fn expanded(&mut self, value: Value) -> Value {
        if !self.is_aggregate(value) || self.out.op(value).is_constant() {
            return value;
        }
        self.build(self.out.ty(value), |this, index| {
            let child = this.child(value, index);
            this.expanded(child)
        })
    }

    pub(super) fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        let ty = self.out.ty(if_true);
        match self.out.module.types[ty] {
            _ if if_true == if_false || self.out.bits(condition) == Some(1) => if_true,
            _ if self.out.bits(condition) == Some(0) => if_false,
            Type::Scalar(_) | Type::Vector(..) => self.out.emit(Op::Select, ty, &[condition, if_true, if_false]),
            Type::Matrix { .. } | Type::Array { .. } | Type::Struct(_) => self.build(ty, |this, index| {
                let (if_true, if_false) = (this.child(if_true, index), this.child(if_false, index));
                this.select(condition, if_true, if_false)
            }),
            Type::Pointer(..) => self.out.zero(ty),
            _ => self.join_handles(&[if_true, if_false], &mut |this, values| {
                this.out.emit(Op::Select, TypeId::U32, &[condition, values[0], values[1]])
            }),
        }
    }

    pub(super) fn index_is(&mut self, index: Value, constant: u32) -> Value {
        let scalar = self.out.scalar(index);
        let constant = self.out.module.code.constant(scalar, constant.into());
        self.out.emit(Op::Compare(CompareOp::Equal), TypeId::BOOL, &[index, constant])
    }

    /// Indexes a value that is not in memory.
    pub(super) fn element(&mut self, composite: Value, index: Value) -> Value {
        if let Some(index) = self.out.bits(index) {
            return self.child(composite, index as u32);
        }
        let ty = self.out.ty(composite);
        let child_type = self.out.module.types.child(ty, 0);
        match self.out.op(composite) {
            _ if ty.components().is_some() => self.out.emit(Op::ExtractDynamic, child_type, &[composite, index]),
            Op::Zero => self.out.zero(child_type),
            Op::View => {
                let pointer = self.out.access(self.out.args(composite)[0], index);
                self.view(pointer)
            }
            _ => self.handle_among(composite, index).unwrap_or_else(|| {
                let mut chosen = self.child(composite, 0);
                for at in 1..self.out.module.types.child_count(ty) {
                    let (is_this, child) = (self.index_is(index, at), self.child(composite, at));
                    chosen = self.select(is_this, child, chosen);
                }
                chosen
            }),
        }
    }

    /// A copy of `whole`, which is not in memory, with `part` at the end of `path`.
    pub(super) fn with_part(&mut self, whole: Value, path: &[Value], part: Value) -> Value {
        let Some((&index, rest)) = path.split_first() else { return part };
        let ty = self.out.ty(whole);
        match self.out.bits(index) {
            Some(index) if rest.is_empty() => self.with_child(whole, index as u32, part),
            Some(index) => {
                let child = self.child(whole, index as u32);
                let child = self.with_part(child, rest, part);
                self.with_child(whole, index as u32, child)
            }
            None if ty.components().is_some() => self.out.emit(Op::InsertDynamic, ty, &[whole, part, index]),
            None => self.build(ty, |this, at| {
                let (is_this, old) = (this.index_is(index, at), this.child(whole, at));
                let new = this.with_part(old, rest, part);
                this.select(is_this, new, old)
            }),
        }
    }
}
