//! The structs that shaders pass to one another. Unlike other variables, they keep their shape.

use ir::{Type, TypeId, Value};
use smallvec::SmallVec;

use super::{Lanes, Scalarizer};
use crate::{Id, Motion, Op, Ty};

type Path = SmallVec<[Id; 8]>;

impl Scalarizer<'_> {
    pub(super) fn is_in_record(&self, pointer: Value) -> bool {
        self.module.pointee(pointer).1.is_record()
    }

    /// The record that a pointer is in.
    pub(super) fn record(&mut self, pointer: Value) -> Id {
        let ir::Op::Variable(variable) = self.code[self.code.access_path(pointer).0].op else {
            unreachable!("pointers start at variables")
        };
        self.b.add(Op::Record(variable), Ty::Void, &[], Motion::Hoisted)
    }

    /// The record and the indices of one of the scalars that a pointer points to.
    fn field(&mut self, pointer: Value, lane: usize) -> Path {
        let (types, (root, indices)) = (&self.module.types, self.code.access_path(pointer));
        let (mut ty, mut indices) = (self.module.pointee(root).0, indices.into_iter());
        let (mut path, mut is_transposed) = (Path::from_slice(&[self.record(pointer)]), false);
        loop {
            let own = match types[ty] {
                Type::Scalar(_) => break,
                Type::Vector(_, size) => lane % usize::from(size),
                Type::Matrix { rows, layout, .. } => {
                    is_transposed = layout.is_some_and(|layout| layout.row_major);
                    lane / usize::from(rows)
                }
                _ => 0,
            };
            let index = match indices.next() {
                Some(index) => self.first(index),
                None => self.b.int(own as u32),
            };
            ty = types.child(ty, self.b.program.constant(index).unwrap_or(0) as u32);
            path.push(index);
        }
        if let (true, [.., column, row]) = (is_transposed, &mut path[..]) {
            std::mem::swap(column, row);
        }
        path
    }

    pub(super) fn field_pointer(&mut self, pointer: Value, ty: Ty) -> Id {
        let path = self.field(pointer, 0);
        self.b.add(Op::Field, ty, &path, Motion::Stable)
    }

    pub(super) fn load_record(&mut self, pointer: Value, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let path = self.field(pointer, lane);
            self.b.add(Op::LoadField, Ty::of(scalar), &path, Motion::Volatile)
        })
    }

    pub(super) fn store_record(&mut self, pointer: Value, value: Value) {
        for (lane, &scalar) in self.get(value).iter().enumerate() {
            let mut args = self.field(pointer, lane);
            args.insert(0, scalar);
            self.b.effect(Op::StoreField, &args);
        }
    }
}
