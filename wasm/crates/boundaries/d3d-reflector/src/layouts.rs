//! The types in buffers, laid out by Direct3D's rules.

use metadata::{Layouts, Member, Scalar, Shape};

use crate::shader::Binding;
use crate::{Result, too_large};

const MAX_PARTS: usize = 1 << 20;
const ROW_BYTES: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Packing {
    /// In a constant or texture buffer, each element and each vector of a matrix starts a row of 16 bytes.
    Rows,
    /// In a structured buffer, as in C.
    Tight,
}

/// An index into [`Types`].
pub type TypeId = usize;

struct Type<'a> {
    shape: Shape<'a, TypeId>,
    first_member: usize,
    /// Up to the end of its last component.
    size: u32,
    alignment: u32,
}

#[derive(Default)]
pub struct Types<'a> {
    types: Vec<Type<'a>>,
    members: Vec<Member<'a, TypeId>>,
}

pub fn align(size: u32, alignment: u32) -> u32 {
    size.checked_next_multiple_of(alignment).unwrap_or(u32::MAX)
}

fn extent(size: u32, count: u32, stride: u32) -> u32 {
    stride.saturating_mul(count.saturating_sub(1)).saturating_add(size)
}

impl<'a> Types<'a> {
    fn add(&mut self, shape: Shape<'a, TypeId>, size: u32, alignment: u32) -> TypeId {
        self.types.push(Type { shape, first_member: self.members.len(), size, alignment });
        self.types.len() - 1
    }

    fn stride(&self, ty: TypeId, packing: Packing) -> u32 {
        let Type { size, alignment, .. } = self.types[ty];
        align(size, if packing == Packing::Rows { ROW_BYTES } else { alignment })
    }

    /// A scalar, if it has one component.
    pub fn vector(&mut self, scalar: Scalar, size: u32) -> TypeId {
        let shape = if size == 1 { Shape::Scalar(scalar) } else { Shape::Vector(scalar, size) };
        self.add(shape, scalar.bytes().saturating_mul(size), scalar.bytes())
    }

    /// Takes HLSL's terms, which the metadata's mirror.
    pub fn matrix(&mut self, scalar: Scalar, [rows, columns]: [u32; 2], row_major: bool, packing: Packing) -> TypeId {
        let (count, size) = if row_major { (rows, columns) } else { (columns, rows) };
        let vector = self.vector(scalar, size);
        let stride = self.stride(vector, packing);
        let shape = Shape::Matrix { scalar, columns: rows, rows: columns, stride, row_major: !row_major };
        self.add(shape, extent(self.types[vector].size, count, stride), scalar.bytes())
    }

    pub fn array(&mut self, element: TypeId, length: u32, packing: Packing) -> TypeId {
        let (Type { size, alignment, .. }, stride) = (&self.types[element], self.stride(element, packing));
        self.add(Shape::Array { element, length, stride }, extent(*size, length, stride), *alignment)
    }

    /// Where a member of a structured buffer's struct goes, after those that it has so far.
    pub fn next_offset(&self, members: &[Member<TypeId>], ty: TypeId) -> u32 {
        let end = members.last().map_or(0, |last| last.offset.saturating_add(self.stride(last.ty, Packing::Tight)));
        align(end, self.types[ty].alignment)
    }

    pub fn structure(&mut self, name: &'a str, members: &[Member<'a, TypeId>]) -> Result<TypeId> {
        let (mut size, mut alignment) = (0, 1);
        for member in members {
            size = member.offset.saturating_add(self.types[member.ty].size).max(size);
            alignment = self.types[member.ty].alignment.max(alignment);
        }
        let ty = self.add(Shape::Struct { name, members: members.len() }, size, alignment);
        self.members.extend_from_slice(members);
        self.check_size().map(|()| ty)
    }

    pub fn check_size(&self) -> Result<()> {
        match self.types.len() + self.members.len() {
            ..=MAX_PARTS => Ok(()),
            _ => Err(too_large("its buffers have more than 1,048,576 types and members")),
        }
    }

    /// A constant buffer's block. That of a `ConstantBuffer<T>` has one member, named as the buffer, and stands for `T`.
    pub fn block(&mut self, buffer: &Binding<'a>, members: &[Member<'a, TypeId>]) -> Result<TypeId> {
        let only = match *members {
            [only] if only.name == buffer.name => Some(only.ty),
            _ => None,
        };
        // In an array of buffers, FXC makes that member an array too.
        let only = only.map(|ty| match self.shape(ty) {
            Shape::Array { element, .. } if buffer.count != 1 => element,
            _ => ty,
        });
        only.filter(|&ty| matches!(self.shape(ty), Shape::Struct { .. }))
            .map_or_else(|| self.structure(buffer.name, members), Ok)
    }

    /// A structured or byte-address buffer's block. An element whose type is not known is as many words.
    pub fn elements(&mut self, element: Option<TypeId>, stride: u32) -> Result<TypeId> {
        let word = self.vector(Scalar::Uint(32), 1);
        let words = if stride > 4 { self.array(word, stride / 4, Packing::Tight) } else { word };
        let ty = self.add(Shape::Array { element: element.unwrap_or(words), length: 0, stride }, 0, 1);
        self.structure("", &[Member { name: "", offset: 0, ty }])
    }
}

impl Layouts for Types<'_> {
    type Type = TypeId;

    fn shape(&self, ty: TypeId) -> Shape<'_, TypeId> {
        self.types[ty].shape
    }

    fn member(&self, parent: TypeId, index: usize) -> Member<'_, TypeId> {
        self.members[self.types[parent].first_member + index]
    }
}
