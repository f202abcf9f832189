//! The operands that each image operation takes.

use super::typing::is_atomic;
use crate::*;

pub fn accepts(module: &Module, op: ImageOp, ty: TypeId, operands: ImageOperands) -> bool {
    let Module { code, types, .. } = module;
    let Type::Image(image) = types[code.ty(operands.image)] else { return false };
    let ImageOperands { sampler, coordinate, compare, bias, level, gradient_x, gradient_y, offset, .. } = operands;
    let ImageOperands { min_level, sample, value, .. } = operands;

    let has = |operand: Option<Value>, ty: TypeId| operand.is_some_and(|operand| code.ty(operand) == ty);
    let may_have = |operand: Option<Value>, ty: TypeId| operand.is_none() || has(operand, ty);
    let has_integers =
        |operand, count| [Scalar::I32, Scalar::U32].iter().any(|&it| has(operand, TypeId::vector(it, count)));
    let index_if =
        |operand: Option<Value>, is_taken| if is_taken { has_integers(operand, 1) } else { operand.is_none() };
    let lacks = |operands: &[Option<Value>]| operands.iter().all(Option::is_none);

    let (axes, texel) = (image.axes(), TypeId::vector(image.scalar, 4));
    let (floats, full) = (|count| TypeId::vector(Scalar::F32, count), axes + u8::from(image.arrayed));
    let is_sampled = sampler.is_some_and(|sampler| matches!(types[code.ty(sampler)], Type::Sampler { .. }))
        && !image.storage
        && lacks(&[sample, value])
        && may_have(compare, TypeId::F32)
        && may_have(offset, TypeId::vector(Scalar::I32, axes));
    let is_unfiltered = lacks(&[sampler, bias, gradient_x, gradient_y, offset, min_level]);
    let has_mipmaps =
        !image.storage && !image.multisampled && !matches!(image.dimension, Dimension::Buffer | Dimension::Subpass);
    // A texel of a cube is addressed by its face, which counts on through the layers.
    let address = if image.dimension == Dimension::Cube { 3 } else { full };
    let is_addressed = is_unfiltered
        && if image.dimension == Dimension::Subpass { coordinate.is_none() } else { has_integers(coordinate, address) }
        && index_if(sample, image.multisampled)
        && index_if(level, has_mipmaps);
    let is_query = is_unfiltered && lacks(&[coordinate, compare, sample, value]);

    match op {
        ImageOp::Sample => {
            is_sampled
                && has(coordinate, floats(full))
                && [bias, level, min_level].iter().all(|&operand| may_have(operand, TypeId::F32))
                && (lacks(&[gradient_x, gradient_y])
                    || (has(gradient_x, floats(axes)) && has(gradient_y, floats(axes))))
                && [bias, level, gradient_x].iter().flatten().count() <= 1
                && ty == if compare.is_some() { TypeId::F32 } else { texel }
        }
        ImageOp::Gather(component) => {
            is_sampled
                && component < 4
                && has(coordinate, floats(full))
                && lacks(&[bias, level, gradient_x, gradient_y, min_level])
                && (ty == texel || (compare.is_some() && ty == floats(4)))
        }
        ImageOp::GatherRaw => {
            is_sampled
                && image.scalar.is_unsigned()
                && has(coordinate, floats(full))
                && lacks(&[compare, bias, level, gradient_x, gradient_y, min_level])
                && ty == texel
        }
        ImageOp::Lod { .. } => {
            is_sampled
                && has(coordinate, floats(axes))
                && lacks(&[compare, bias, level, gradient_x, gradient_y, offset, min_level])
                && ty == TypeId::F32
        }
        ImageOp::Load => is_addressed && lacks(&[compare, value]) && ty == texel,
        ImageOp::Store => is_addressed && image.storage && compare.is_none() && has(value, texel) && ty == TypeId::VOID,
        ImageOp::Atomic(op) => {
            is_addressed
                && image.storage
                && ty == TypeId::scalar(image.scalar)
                && is_atomic(op, ty)
                && has(value, ty)
                && if op == AtomicOp::CompareExchange { has(compare, ty) } else { compare.is_none() }
        }
        ImageOp::Size => {
            is_query && index_if(level, has_mipmaps) && ty == TypeId::vector(Scalar::U32, image.size_components())
        }
        ImageOp::Levels | ImageOp::Samples => is_query && level.is_none() && ty == TypeId::U32,
    }
}
