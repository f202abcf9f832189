//! Building vectors and matrices and taking them apart, in as few instructions as can be.

use ir::{Op as Ir, Scalar, TypeId, Value};
use smallvec::SmallVec;
use spirv::Op;

use crate::section::Id;
use crate::writer::{Words, Writer};

/// Where one component of a vector comes from: a scalar, or a vector and an index.
type Lane = (Value, Option<u8>);

impl Writer<'_> {
    pub fn width(&self, value: Value) -> u8 {
        self.code.ty(value).components().map_or(0, |(_, size)| size)
    }

    /// The scalar that fills a vector.
    pub fn splat_of(&self, vector: Value) -> Option<Value> {
        let args = self.code.args(vector);
        let is_splat = matches!(self.code[vector].op, Ir::Construct | Ir::ConstantComposite)
            && args.len() == usize::from(self.width(vector))
            && args.iter().all(|&arg| arg == args[0]);
        args.first().copied().filter(|_| is_splat)
    }

    fn lane(&self, vector: Value, index: u8) -> Lane {
        match self.code[vector].op {
            Ir::Swizzle(components) => (self.code.args(vector)[0], Some(components[usize::from(index)])),
            _ => (vector, Some(index)),
        }
    }

    fn scalar_lane(&self, scalar: Value) -> Lane {
        match (self.code[scalar].op, self.code.args(scalar)) {
            (Ir::Extract(index), &[vector]) if self.width(vector) > 1 => self.lane(vector, index as u8),
            _ => (scalar, None),
        }
    }

    /// One component of a vector. A scalar gives itself.
    pub fn component(&mut self, value: Value, index: u8) -> Id {
        let (args, size) = (self.code.args(value), usize::from(self.width(value)));
        match self.code[value].op {
            _ if size == 1 => self.value(value),
            Ir::Construct | Ir::ConstantComposite if args.len() == size => self.value(args[usize::from(index)]),
            Ir::Swizzle(components) => self.component(args[0], components[usize::from(index)]),
            _ => {
                let (ty, vector) = (self.module.types.child(self.code.ty(value), 0), self.value(value));
                self.emit(Op::CompositeExtract, ty, &[vector, index.into()])
            }
        }
    }

    pub fn extract(&mut self, value: Value, index: u32) -> Id {
        let (ty, composite) = (self.code.ty(value), self.code.args(value)[0]);
        match self.code[composite].op {
            Ir::Extract(column) if self.ids[composite] == 0 => {
                let matrix = self.value(self.code.args(composite)[0]);
                self.emit(Op::CompositeExtract, ty, &[matrix, column, index])
            }
            _ => {
                let composite = self.value(composite);
                self.emit(Op::CompositeExtract, ty, &[composite, index])
            }
        }
    }

    pub fn insert(&mut self, ty: TypeId, composite: Value, index: u32, child: Value) -> Id {
        if let ((source, Some(lane)), size @ 2..) = (self.scalar_lane(child), self.width(composite)) {
            let mut operands = self.values(&[composite, source]);
            operands.extend((0..u32::from(size)).map(|at| if at == index { u32::from(size + lane) } else { at }));
            return self.emit(Op::VectorShuffle, ty, &operands);
        }
        let operands = [self.value(child), self.value(composite), index];
        self.emit(Op::CompositeInsert, ty, &operands)
    }

    /// A `Construct` or `Swizzle`.
    pub fn construct(&mut self, value: Value) -> Id {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        if self.width(value) == 0 {
            return self.direct(Op::CompositeConstruct, ty, args);
        }
        let is_swizzle = self.code[value].op != Ir::Construct;
        let parts = if is_swizzle { std::slice::from_ref(&value) } else { args };
        let mut lanes = SmallVec::<[Lane; 4]>::new();
        for &part in parts {
            match self.width(part) {
                1 => lanes.push(self.scalar_lane(part)),
                size => lanes.extend((0..size).map(|index| self.lane(part, index))),
            }
        }
        if let Some(shuffled) = self.shuffle(ty, &lanes) {
            return shuffled;
        }

        // A run of scalars that spells out a whole vector is replaced by that vector.
        let (mut operands, mut at, mut covered) = (Words::new(), 0, 0);
        let mut rest = parts;
        while let [part, ..] = *rest {
            let (source, size) = (lanes[at].0, usize::from(self.width(lanes[at].0)));
            let whole = size > 1
                && rest.len() >= size
                && (0..size).all(|index| {
                    self.width(rest[index]) == 1 && lanes.get(at + index) == Some(&(source, Some(index as u8)))
                });
            operands.push(self.value(if whole { source } else { part }));
            covered += if whole { size } else { 1 };
            at += if whole { size } else { self.width(part).into() };
            rest = &parts[covered..];
        }
        self.emit(Op::CompositeConstruct, ty, &operands)
    }

    /// One shuffle, if the lanes come from at most two vectors.
    fn shuffle(&mut self, ty: TypeId, lanes: &[Lane]) -> Option<Id> {
        let first = lanes.first()?.0;
        let second = lanes.iter().map(|lane| lane.0).find(|&source| source != first).unwrap_or(first);
        let mut indices = Words::new();
        for &(source, index) in lanes {
            let base = if source == first { 0 } else { (source == second).then(|| self.width(first))? };
            indices.push((base + index?).into());
        }
        let mut operands = self.values(&[first, second]);
        if self.code.ty(first) == ty && indices.iter().copied().eq(0..indices.len() as u32) {
            return Some(operands[0]);
        }
        operands.extend(indices);
        Some(self.emit(Op::VectorShuffle, ty, &operands))
    }

    pub fn select(&mut self, ty: TypeId, args: &[Value]) -> Id {
        let [condition, if_true, if_false] = [0, 1, 2].map(|at| self.value(args[at]));
        if self.width(args[0]) > 1 {
            return self.emit(Op::Select, ty, &[condition, if_true, if_false]);
        }
        if ty.components().is_some() {
            return self.select_whole(ty, condition, if_true, if_false);
        }
        let column = self.module.types.child(ty, 0);
        let condition = self.spread(condition, column);
        let columns: Words = (0..self.module.types.child_count(ty))
            .map(|at| {
                let [a, b] = [if_true, if_false].map(|matrix| self.emit(Op::CompositeExtract, column, &[matrix, at]));
                self.emit(Op::Select, column, &[condition, a, b])
            })
            .collect();
        self.emit(Op::CompositeConstruct, ty, &columns)
    }

    /// Chooses between scalars or vectors by one `Bool`.
    pub fn select_whole(&mut self, ty: TypeId, condition: Id, if_true: Id, if_false: Id) -> Id {
        let condition = self.spread(condition, ty);
        self.emit(Op::Select, ty, &[condition, if_true, if_false])
    }

    /// Before SPIR-V 1.4, a selection needs a condition for each component.
    fn spread(&mut self, condition: Id, like: TypeId) -> Id {
        match like.components() {
            Some((_, size @ 2..)) => {
                self.emit(Op::CompositeConstruct, like.with_scalar(Scalar::Bool), &[condition; 4][..size.into()])
            }
            _ => condition,
        }
    }
}
