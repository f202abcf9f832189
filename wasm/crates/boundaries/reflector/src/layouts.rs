use metadata::{Layouts, Member, Scalar, Shape};
use spirv_decl::spirv::Decoration;
use spirv_decl::{Id, Module, Type};

pub(crate) struct Types<'a>(pub &'a Module);

/// A type, with the matrix layout that SPIR-V puts on the member that holds it.
#[derive(Clone, Copy, Default)]
pub(crate) struct LaidOut {
    id: Id,
    matrix_stride: u32,
    row_major: bool,
}

/// Ids beyond any module's bound, for the types of a buffer that is taken to be words.
const WORDS: Id = spirv_decl::MAX_ID_BOUND + 1;
const WORD_ARRAY: Id = WORDS + 1;
const WORD: Id = WORDS + 2;

impl LaidOut {
    pub const WORDS: Self = Self { id: WORDS, matrix_stride: 0, row_major: false };
}

impl From<Id> for LaidOut {
    fn from(id: Id) -> Self {
        Self { id, ..Self::default() }
    }
}

pub(crate) fn scalar(ty: Type) -> Scalar {
    match ty {
        Type::Bool => Scalar::Bool,
        Type::Int { bits, signed: true } => Scalar::Int(bits),
        Type::Int { bits, signed: false } => Scalar::Uint(bits),
        Type::Float { bits } => Scalar::Float(bits),
        Type::Pointer { .. } => Scalar::Uint(64),
        _ => Scalar::Float(32),
    }
}

impl Types<'_> {
    /// The scalar or vector of which a type is made.
    pub fn components(&self, ty: Id) -> (Scalar, u32) {
        match self.0.ty(self.0.innermost(ty)) {
            Type::Matrix { column, .. } => self.components(column),
            Type::Vector { component, size } => (scalar(self.0.ty(component)), size),
            other => (scalar(other), 1),
        }
    }
}

impl Layouts for Types<'_> {
    type Type = LaidOut;

    fn shape(&self, ty: LaidOut) -> Shape<'_, LaidOut> {
        let module = self.0;
        match module.ty(ty.id) {
            _ if ty.id == WORDS => Shape::Struct { name: spirv_decl::WORDS_NAME, members: 1 },
            _ if ty.id == WORD_ARRAY => Shape::Array { element: WORD.into(), length: 0, stride: 4 },
            _ if ty.id == WORD => Shape::Scalar(Scalar::Uint(32)),
            Type::Vector { component, size } => Shape::Vector(scalar(module.ty(component)), size),
            Type::Matrix { column, columns } => {
                let (scalar, rows) = self.components(column);
                Shape::Matrix { scalar, columns, rows, stride: ty.matrix_stride, row_major: ty.row_major }
            }
            Type::Array { element, length } => {
                let stride = module.decoration(ty.id, Decoration::ArrayStride).unwrap_or(0);
                Shape::Array { element: LaidOut { id: element, ..ty }, length, stride }
            }
            Type::Struct { members } => Shape::Struct { name: module.type_name(ty.id), members: members.len() },
            Type::Pointer { pointee, .. } => Shape::Pointer(module.type_name(pointee)),
            other @ (Type::Bool | Type::Int { .. } | Type::Float { .. }) => Shape::Scalar(scalar(other)),
            _ => Shape::Struct { name: module.type_name(ty.id), members: 0 },
        }
    }

    fn member(&self, parent: LaidOut, index: usize) -> Member<'_, LaidOut> {
        let (module, target) = (self.0, (parent.id, index as u32));
        let Type::Struct { members } = module.ty(parent.id) else {
            return Member { name: "", offset: 0, ty: WORD_ARRAY.into() };
        };
        let id = members[index];
        Member {
            name: module.name(target),
            offset: module.decoration(target, Decoration::Offset).unwrap_or(0),
            ty: LaidOut {
                id,
                matrix_stride: module.decoration(target, Decoration::MatrixStride).unwrap_or(0),
                row_major: module.has(target, Decoration::RowMajor),
            },
        }
    }
}
