//! What the passes ask about a type again and again.

use ir::{Id, Type, TypeId, Types};

#[derive(Clone, Copy)]
pub struct Shape {
    /// A variable is split into slots at its struct members. An array is one slot.
    pub slots: u32,
    /// Scalars, vectors, matrices and handles.
    pub leaves: u32,
    /// It holds a handle or a pointer, and so cannot be in memory.
    pub opaque: bool,
    first_offset: u32,
}

const LEAF: Shape = Shape { slots: 1, leaves: 1, opaque: false, first_offset: 0 };

#[derive(Default)]
pub struct Shapes {
    known: Vec<Option<Shape>>,
    member_offsets: Vec<u32>,
}

impl Shapes {
    #[inline]
    pub fn of(&mut self, types: &Types, ty: TypeId) -> Shape {
        match types[ty] {
            Type::Void => Shape { slots: 0, leaves: 0, ..LEAF },
            Type::Scalar(_) | Type::Vector(..) | Type::Matrix { .. } => LEAF,
            Type::Array { .. } | Type::Struct(_) => self.of_aggregate(types, ty),
            _ => Shape { opaque: true, ..LEAF },
        }
    }

    /// The first slot of a struct's member, counted from the struct's own.
    pub fn member_offset(&mut self, types: &Types, ty: TypeId, member: u32) -> u32 {
        let first = self.of(types, ty).first_offset;
        self.member_offsets[(first + member) as usize]
    }

    fn of_aggregate(&mut self, types: &Types, ty: TypeId) -> Shape {
        if let Some(&Some(shape)) = self.known.get(ty.index()) {
            return shape;
        }
        let shape = if let Type::Array { element, length, .. } = types[ty] {
            let element = self.of(types, element);
            Shape { leaves: element.leaves.max(1).saturating_mul(length), opaque: element.opaque, ..LEAF }
        } else {
            let first_offset = self.member_offsets.len();
            self.member_offsets.resize(first_offset + types.members(ty).len(), 0);
            let mut sum = Shape { slots: 0, leaves: 0, opaque: false, first_offset: first_offset as u32 };
            for (index, member) in types.members(ty).iter().enumerate() {
                let member = self.of(types, member.ty);
                self.member_offsets[first_offset + index] = sum.slots;
                sum.slots = sum.slots.saturating_add(member.slots);
                // An empty struct counts, as visiting it takes time.
                sum.leaves = sum.leaves.saturating_add(member.leaves.max(1));
                sum.opaque |= member.opaque;
            }
            sum
        };
        self.known.resize(types.count(), None);
        self.known[ty.index()] = Some(shape);
        shape
    }
}
