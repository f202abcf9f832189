use spirv::{Dim, Op, StorageClass};

use crate::module::Meaning;
use crate::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    /// A type: that of a texel's components.
    pub component: Id,
    pub dimension: Dim,
    /// Declared for comparisons. Not every compiler says so.
    pub depth: bool,
    pub arrayed: bool,
    pub multisampled: bool,
    /// Used without a sampler. True of subpass inputs too.
    pub storage: bool,
    /// The value of an `ImageFormat`.
    pub format: u32,
}

/// One level of a type. The ids in it are types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type<'a> {
    Void,
    Bool,
    /// 8, 16, 32 or 64 bits, as are floats.
    Int {
        bits: u32,
        signed: bool,
    },
    Float {
        bits: u32,
    },
    /// Of a scalar.
    Vector {
        component: Id,
        size: u32,
    },
    /// Of a vector.
    Matrix {
        column: Id,
        columns: u32,
    },
    /// A `length` of 0 is a run-time array. A specialization constant counts as its default.
    Array {
        element: Id,
        length: u32,
    },
    Struct {
        members: &'a [Id],
    },
    Pointer {
        class: StorageClass,
        pointee: Id,
    },
    Image(Image),
    Sampler,
    /// An image with a sampler.
    SampledImage {
        image: Id,
    },
    AccelerationStructure,
    Function,
    /// Some extension's type, or not a type at all.
    Other,
}

impl Module {
    pub fn ty(&self, id: Id) -> Type<'_> {
        self.declaration(id).and_then(|inst| self.decode_type(&inst)).unwrap_or(Type::Other)
    }

    pub fn is_type(&self, id: Id) -> bool {
        matches!(self.meaning(id), Meaning::Type { .. })
    }

    /// What lies inside any number of arrays.
    pub fn innermost(&self, mut ty: Id) -> Id {
        while let Type::Array { element, .. } = self.ty(ty) {
            ty = element;
        }
        ty
    }

    /// Nothing if the operands are malformed.
    fn decode_type<'a>(&self, inst: &Instruction<'a>) -> Option<Type<'a>> {
        Some(match (inst.op, inst.rest(1)) {
            (Op::TypeVoid, _) => Type::Void,
            (Op::TypeBool, _) => Type::Bool,
            (Op::TypeInt, &[bits @ (8 | 16 | 32 | 64), signed]) => Type::Int { bits, signed: signed != 0 },
            (Op::TypeFloat, &[bits @ (8 | 16 | 32 | 64), ..]) => Type::Float { bits },
            (Op::TypeVector, &[component, size @ 2..=16]) => Type::Vector { component, size },
            (Op::TypeMatrix, &[column, columns @ 2..=4]) => Type::Matrix { column, columns },
            (Op::TypeArray, &[element, length]) => {
                Type::Array { element, length: self.constant(length)?.try_into().ok().filter(|&it| it != 0)? }
            }
            (Op::TypeRuntimeArray, &[element]) => Type::Array { element, length: 0 },
            (Op::TypeStruct, members) => Type::Struct { members },
            (Op::TypePointer, &[class, pointee]) => Type::Pointer { class: StorageClass::from_u32(class)?, pointee },
            (Op::TypeImage, &[component, dimension, depth, arrayed, multisampled, sampled, format, ..]) => {
                Type::Image(Image {
                    component,
                    dimension: Dim::from_u32(dimension)?,
                    depth: depth == 1,
                    arrayed: arrayed != 0,
                    multisampled: multisampled != 0,
                    storage: sampled == 2,
                    format: spirv::ImageFormat::from_u32(format)? as u32,
                })
            }
            (Op::TypeSampler, _) => Type::Sampler,
            (Op::TypeSampledImage, &[image]) => Type::SampledImage { image },
            (Op::TypeAccelerationStructureKHR, _) => Type::AccelerationStructure,
            (Op::TypeFunction, [_, ..]) => Type::Function,
            (op, _) if (Op::TypeVoid as u32..=Op::TypeFunction as u32).contains(&(op as u32)) => return None,
            _ => Type::Other,
        })
    }

    pub(crate) fn declare_type(&mut self, inst: &Instruction) -> Result<()> {
        let id = inst.word(0)?;
        let ty = self.decode_type(inst).ok_or_else(|| match inst.op {
            Op::TypeArray => inst.invalid("an array's length is not a positive constant"),
            _ => inst.invalid("a type has the wrong operands"),
        })?;
        let is_number = |id| matches!(self.ty(id), Type::Int { .. } | Type::Float { .. });
        let (children, fits) = match &ty {
            &Type::Vector { component, .. } => (&[][..], is_number(component) || self.ty(component) == Type::Bool),
            &Type::Matrix { column, .. } => (&[][..], matches!(self.ty(column), Type::Vector { .. })),
            Type::Image(image) => (&[][..], is_number(image.component) || self.ty(image.component) == Type::Void),
            &Type::SampledImage { image } => (&[][..], matches!(self.ty(image), Type::Image(_))),
            &Type::Pointer { pointee, .. } => (&[][..], self.is_type(pointee)),
            Type::Array { element, .. } => (std::slice::from_ref(element), true),
            Type::Struct { members } => (*members, true),
            _ => (&[][..], true),
        };
        let depth = children.iter().try_fold(0, |deepest, &child| match self.meaning(child) {
            Meaning::Type { depth } => Some(deepest.max(depth + 1)),
            _ => None,
        });
        match depth.filter(|_| fits) {
            None => Err(inst.invalid("a type is made of something that is not a fitting type declared before it")),
            Some(depth) if depth > MAX_TYPE_DEPTH => Err(too_large(inst.offset, "types nest more than 255 deep")),
            Some(depth) => self.define(inst, id, Meaning::Type { depth }),
        }
    }
}
