//! Byte addresses in buffers, for whatever reaches a buffer as plain words and not through its types.

use smallvec::SmallVec;

use crate::{Module, Scalar, Type, TypeId, Types, Value};

/// A part of a laid-out type, and the bytes before it that constant indices account for.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub ty: TypeId,
    /// It wraps, as a shader's own arithmetic would.
    pub offset: u32,
    /// The bytes between a vector's components, if it is a column of a row-major matrix.
    pub component_stride: Option<u32>,
}

impl Part {
    pub fn whole(ty: TypeId) -> Self {
        Self { ty, offset: 0, component_stride: None }
    }

    /// The bytes from one element, column or component to the next.
    pub fn stride(self, types: &Types) -> u32 {
        match types[self.ty] {
            Type::Array { stride: Some(stride), .. } => stride,
            Type::Matrix { scalar, layout: Some(layout), .. } if layout.row_major => scalar.bytes(),
            Type::Matrix { layout: Some(layout), .. } => layout.stride,
            Type::Vector(scalar, _) => self.component_stride.unwrap_or(scalar.bytes()),
            other => unreachable!("{other:?} has no stride"),
        }
    }

    /// A member, element, column or component.
    pub fn child(self, types: &Types, index: u32) -> Self {
        let (distance, component_stride) = match types[self.ty] {
            Type::Struct(id) => (types[id].members[index as usize].placed_at(), None),
            Type::Matrix { layout: Some(layout), .. } if layout.row_major => {
                (index.wrapping_mul(self.stride(types)), Some(layout.stride))
            }
            _ => (index.wrapping_mul(self.stride(types)), None),
        };
        Self { ty: types.child(self.ty, index), offset: self.offset.wrapping_add(distance), component_stride }
    }

    /// The pieces of a scalar, vector or matrix whose components lie side by side.
    pub fn runs(self, types: &Types) -> impl ExactSizeIterator<Item = Run> + use<> {
        // How many runs, the bytes and the components from the start of one to the next, and then a run's own shape.
        let (scalar, count, stride, spacing, size, step) = match (types[self.ty], self.component_stride) {
            (Type::Matrix { scalar, columns, rows, layout: Some(layout) }, _) => match layout.row_major {
                true => (scalar, rows, layout.stride, 1, columns, rows),
                false => (scalar, columns, layout.stride, rows, rows, 1),
            },
            (Type::Vector(scalar, size), Some(stride)) => (scalar, size, stride, 1, 1, 1),
            (Type::Vector(scalar, size), None) => (scalar, 1, 0, 0, size, 1),
            (Type::Scalar(scalar), _) => (scalar, 1, 0, 0, 1, 1),
            (other, _) => unreachable!("{other:?} is not loaded or stored whole"),
        };
        (0..count).map(move |index| Run {
            offset: self.offset.wrapping_add(u32::from(index).wrapping_mul(stride)),
            scalar,
            size,
            first: index * spacing,
            step,
        })
    }
}

/// A scalar or vector in memory.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub offset: u32,
    pub scalar: Scalar,
    pub size: u8,
    first: u8,
    step: u8,
}

impl Run {
    /// Which components of the whole value it holds. A matrix's are counted column by column.
    pub fn components(self) -> impl Iterator<Item = usize> {
        (0..self.size).map(move |index| usize::from(self.first + index * self.step))
    }
}

/// A computed index, and the bytes that each step of it adds.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub index: Value,
    pub stride: u32,
}

/// A place in a buffer: the part's offset plus all the terms. The first term of a structured buffer's address is the
/// index of its element, unless that is constant.
#[derive(Clone, Debug)]
pub struct Address {
    pub part: Part,
    /// Outermost first.
    pub terms: SmallVec<[Term; 4]>,
}

impl Address {
    /// Follows indices from the start of a laid-out type.
    pub fn within(module: &Module, ty: TypeId, indices: &[Value]) -> Self {
        let (mut part, mut terms) = (Part::whole(ty), SmallVec::new());
        for &index in indices {
            let constant = module.code.constant_bits(index);
            if constant.is_none() {
                terms.push(Term { index, stride: part.stride(&module.types) });
            }
            part = part.child(&module.types, constant.map_or(0, |bits| bits as u32));
        }
        Self { part, terms }
    }

    /// The handle of the buffer that a pointer points into, and the place in it.
    pub fn of(module: &Module, pointer: Value) -> (Value, Self) {
        let (contents, indices) = module.code.access_path(pointer);
        (module.code.args(contents)[0], Self::within(module, module.pointee(contents).0, &indices))
    }
}
