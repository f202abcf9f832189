//! The types that each operation takes and gives.

use super::{Check, require};
use crate::text::type_name;
use crate::*;

pub fn check(module: &Module, value: Value) -> Check {
    let Module { code, types, .. } = module;
    let (Inst { op, ty, .. }, args) = (code[value], code.args(value));
    require(ty == TypeId::VOID || is_value_type(types, ty), "a value cannot have a laid-out type")?;
    let arg_types: Vec<TypeId> = args.iter().map(|&arg| code.ty(arg)).collect();
    if (Typing { module, ty, args }).accepts(op, &arg_types) {
        return Ok(());
    }
    let names: Vec<_> = arg_types.iter().map(|&ty| type_name(types, ty)).collect();
    Err(format!("{op:?} cannot take ({}) and give {}", names.join(", "), type_name(types, ty)))
}

pub fn is_value_type(types: &Types, ty: TypeId) -> bool {
    match types[ty] {
        Type::Void => false,
        Type::Matrix { scalar, columns, rows, layout } => {
            layout.is_none() && scalar.is_float() && (2..=4).contains(&columns) && (2..=4).contains(&rows)
        }
        Type::Array { element, length, stride } => stride.is_none() && length > 0 && is_value_type(types, element),
        Type::Struct(_) => types.members(ty).iter().all(|member| member.offset.is_none()),
        _ => true,
    }
}

/// Whether `value` is `stored` without its layout.
fn is_logical(types: &Types, value: TypeId, stored: TypeId) -> bool {
    let count = types.child_count(value);
    let children = match (types[value], types[stored]) {
        (Type::Matrix { .. }, Type::Matrix { .. }) | (Type::Array { .. }, Type::Array { .. }) => 1,
        (Type::Struct(_), Type::Struct(_)) if value != stored => count,
        _ => return value == stored,
    };
    count == types.child_count(stored)
        && (0..children).all(|index| is_logical(types, types.child(value, index), types.child(stored, index)))
}

pub fn is_index(ty: TypeId) -> bool {
    ty == TypeId::I32 || ty == TypeId::U32
}

/// Whether the type is a scalar or vector of such scalars.
fn is(ty: TypeId, test: impl Fn(Scalar) -> bool) -> bool {
    ty.components().is_some_and(|(scalar, _)| test(scalar))
}

fn is_bool(scalar: Scalar) -> bool {
    scalar == Scalar::Bool
}

/// 0 for what is no scalar or vector.
fn width(ty: TypeId) -> u8 {
    ty.components().map_or(0, |(_, count)| count)
}

fn component(ty: TypeId) -> TypeId {
    ty.components().map_or(TypeId::VOID, |(scalar, _)| TypeId::scalar(scalar))
}

pub fn is_atomic(op: AtomicOp, ty: TypeId) -> bool {
    width(ty) == 1
        && is(ty, |it| {
            (it.is_integer() && it.bits() >= 32)
                || (it == Scalar::F32 && matches!(op, AtomicOp::Exchange | AtomicOp::CompareExchange))
        })
}

struct Typing<'a> {
    module: &'a Module,
    ty: TypeId,
    args: &'a [Value],
}

impl Typing<'_> {
    fn accepts(&self, op: Op, args: &[TypeId]) -> bool {
        let (Module { code, types, .. }, ty) = (self.module, self.ty);
        let is_void = ty == TypeId::VOID;
        let matches = |params: &[Value]| params.iter().map(|&param| code.ty(param)).eq(args.iter().copied());
        let is_slot = |varying: &Varying, slot: u16, ty: TypeId| {
            let (count, slot_type) = types.slots(varying.ty);
            u32::from(slot) < count && slot_type == ty
        };
        let is_place = |varying: &Varying, slot: u16, ty: TypeId, index: &[TypeId]| {
            is_slot(varying, slot, ty)
                && index.len() == usize::from(varying.rate.is_indexed())
                && index.iter().all(|&index| is_index(index))
        };
        match (op, args) {
            (Op::Constant(_), []) => width(ty) == 1,
            (Op::ConstantComposite, _) => {
                self.args.iter().all(|&it| code[it].op.is_constant()) && self.are_children(args)
            }
            (Op::Zero, []) => types.scalar_of(ty).is_none() && !is_void,
            (Op::SpecConstant(id), []) => ty == TypeId::scalar(self.module.spec_constants[id].scalar),
            (Op::Variable(id), []) => self
                .module
                .variables
                .items()
                .get(id.index())
                .is_some_and(|it| types.pointee(ty) == Some((it.ty, it.space))),
            (Op::Local, []) => matches!(types.pointee(ty), Some((it, Space::Private)) if is_value_type(types, it)),
            (Op::Handle { resource, .. }, _) => {
                let resource = &self.module.resources[resource];
                let indices = usize::from(resource.count != ResourceCount::One);
                ty == resource.ty && args.len() == indices && args.iter().all(|&index| is_index(index))
            }
            (Op::CounterOf, &[buffer]) => {
                matches!((types[buffer], types[ty]), (Type::Buffer { .. }, Type::Buffer { .. }))
            }
            (Op::NonUniform, &[value]) => value == ty,
            (Op::Contents, &[buffer]) => {
                matches!(types[buffer], Type::Buffer { contents, space } if types.pointee(ty) == Some((contents, space)))
            }
            (Op::Access | Op::Load | Op::Store | Op::ArrayLength | Op::Atomic(_), &[pointer, ref rest @ ..]) => {
                types.pointee(pointer).is_some_and(|(pointee, space)| self.accepts_memory(op, pointee, space, rest))
            }
            (Op::LoadInput { input, slot }, _) => is_place(&self.module.inputs[input], slot, ty, args),
            (Op::StoreOutput { output, slot }, &[value, ref rest @ ..]) => {
                is_void && is_place(&self.module.outputs[output], slot, value, rest)
            }
            (Op::Primitive(op), _) => match (op, args) {
                (PrimitiveOp::LoadOutput { output, slot }, _) => is_place(&self.module.outputs[output], slot, ty, args),
                (PrimitiveOp::StoreComponent { output, slot, component: at }, &[value, ref rest @ ..]) => {
                    let (output, whole) = (&self.module.outputs[output], types.slots(self.module.outputs[output].ty).1);
                    is_void && at < width(whole) && value == component(whole) && is_place(output, slot, whole, rest)
                }
                (PrimitiveOp::IsPatchPhase, []) => ty == TypeId::BOOL,
                (PrimitiveOp::EmitVertex(_) | PrimitiveOp::EndStrip(_) | PrimitiveOp::AwaitControlPoints, [])
                | (PrimitiveOp::SetMeshCounts, [TypeId::U32, TypeId::U32]) => is_void,
                (PrimitiveOp::DispatchMesh, &[TypeId::U32, TypeId::U32, TypeId::U32, payload]) => {
                    is_void && matches!(types.pointee(payload), Some((_, Space::TaskPayload)))
                }
                _ => false,
            },
            (Op::Interpolate(at), &[value, ref rest @ ..]) => value == ty && is_position(at, rest),
            (Op::InterpolateInput { input, slot, at }, _) => {
                is_slot(&self.module.inputs[input], slot, ty) && is_position(at, args)
            }
            (Op::Construct, _) if width(ty) > 1 => {
                args.iter().all(|&part| component(part) == component(ty))
                    && args.iter().map(|&part| usize::from(width(part))).sum::<usize>() == width(ty).into()
            }
            (Op::Construct, _) => self.are_children(args),
            (Op::Extract(index), &[whole]) => index < types.child_count(whole) && types.child(whole, index) == ty,
            (Op::Insert(index), &[whole, child]) => {
                whole == ty && index < types.child_count(ty) && types.child(ty, index) == child
            }
            (Op::ExtractDynamic, &[vector, index]) => width(vector) > 1 && component(vector) == ty && is_index(index),
            (Op::InsertDynamic, &[vector, child, index]) => {
                vector == ty && width(ty) > 1 && component(ty) == child && is_index(index)
            }
            (Op::Swizzle(components), &[vector]) => {
                let (used, rest) = components.split_at(width(ty).into());
                used.len() > 1
                    && width(vector) > 1
                    && component(vector) == component(ty)
                    && used.iter().all(|&index| index < width(vector))
                    && rest.iter().all(|&index| index == 0)
            }
            (Op::Select, &[condition, a, b]) => {
                a == ty && b == ty && [TypeId::BOOL, ty.with_scalar(Scalar::Bool)].contains(&condition)
            }
            (Op::Convert, &[value]) => width(value) > 0 && width(value) == width(ty) && value != ty,
            (Op::Bitcast, &[value]) => {
                let bits =
                    |ty: TypeId| ty.components().filter(|it| !is_bool(it.0)).map(|(it, n)| it.bits() * u32::from(n));
                bits(value).is_some() && bits(value) == bits(ty) && value != ty
            }
            (Op::Unary(UnaryOp::Negate), &[value]) => value == ty && is(ty, |scalar| !is_bool(scalar)),
            (Op::Unary(UnaryOp::Not), &[value]) => value == ty && is(ty, |scalar| !scalar.is_float()),
            (Op::Binary(op), &[left, right]) if left == ty && right == ty => match op {
                BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => is(ty, |scalar| !scalar.is_float()),
                BinaryOp::ShiftLeft | BinaryOp::ShiftRight => is(ty, Scalar::is_integer),
                _ => is(ty, |scalar| !is_bool(scalar)),
            },
            (Op::Compare(op), &[left, right]) => {
                let is_equality = matches!(op, CompareOp::Equal | CompareOp::NotEqual);
                left == right && is(left, |it| is_equality || !is_bool(it)) && ty == left.with_scalar(Scalar::Bool)
            }
            (Op::Scale, &[value, factor]) => {
                value == ty
                    && value != factor
                    && types.scalar_of(ty).is_some_and(|it| it.is_float() && TypeId::scalar(it) == factor)
            }
            (Op::MatrixMultiply, &[left, right]) => self.accepts_product(left, right),
            (Op::Math(op), &[first, ..]) => self.accepts_math(op, first, args),
            (Op::Derivative(..), &[value]) => value == ty && is(ty, |scalar| scalar == Scalar::F32),
            (Op::Ray(op), _) => super::rays::accepts(self.module, op, ty, args),
            (Op::Wave(op), _) => accepts_wave(op, ty, args),
            (Op::Image(op, mask), [_, ..]) => {
                super::images::accepts(self.module, op, ty, ImageOperands::unpack(mask, self.args))
            }
            (Op::Residency, [_]) => {
                ty == TypeId::U32
                    && matches!(
                        code[self.args[0]].op,
                        Op::Image(ImageOp::Sample | ImageOp::Gather(_) | ImageOp::GatherRaw | ImageOp::Load, _)
                    )
            }
            (Op::IsResident, [TypeId::U32]) => ty == TypeId::BOOL,
            (Op::IsMapped, &[pointer]) => {
                ty == TypeId::BOOL
                    && matches!(types.pointee(pointer), Some((it, Space::Storage | Space::ReadOnlyStorage)) if width(it) == 1)
            }
            (Op::LoadAt { .. }, [TypeId::U64]) => is(ty, |scalar| !is_bool(scalar)),
            (Op::StoreAt { .. }, &[TypeId::U64, value]) => is_void && is(value, |scalar| !is_bool(scalar)),
            (Op::TargetSamples, []) => ty == TypeId::U32,
            (Op::TargetSamplePosition, [TypeId::U32]) => ty == TypeId::vector(Scalar::F32, 2),
            (Op::Clock { .. }, []) => ty == TypeId::scalar(Scalar::U64),
            (Op::Call(id), _) => ty == code.functions[id].result && matches(&code[code.functions[id].params]),
            (Op::Loop(id), _) => is_void && matches(code.params(code.loops[id].header)),
            (Op::Jump(label), _) => is_void && matches(code.params(label)),
            (Op::Barrier(_) | Op::Discard | Op::Demote | Op::Unreachable, [])
            | (Op::Printf(_), _)
            | (Op::Return, [] | [_])
            | (Op::If(_), [TypeId::BOOL])
            | (Op::Switch(_), [TypeId::I32 | TypeId::U32]) => is_void,
            _ => false,
        }
    }

    fn are_children(&self, args: &[TypeId]) -> bool {
        let types = &self.module.types;
        (!args.is_empty() || types.is_aggregate(self.ty))
            && (0..types.child_count(self.ty)).map(|index| types.child(self.ty, index)).eq(args.iter().copied())
    }

    fn accepts_memory(&self, op: Op, pointee: TypeId, space: Space, rest: &[TypeId]) -> bool {
        let (Module { code, types, .. }, ty) = (self.module, self.ty);
        match (op, rest) {
            (Op::Access, &[index]) if is_index(index) => {
                let member = match (types[pointee], code.constant_bits(self.args[1])) {
                    (Type::Struct(_), Some(member)) if member < types.child_count(pointee).into() => member as u32,
                    (Type::Array { .. } | Type::Matrix { .. } | Type::Vector(..), _) => 0,
                    _ => return false,
                };
                types.pointee(ty) == Some((types.child(pointee, member), space))
            }
            (Op::Load, []) => is_logical(types, ty, pointee),
            (Op::Store, &[value]) => ty == TypeId::VOID && !space.is_read_only() && is_logical(types, value, pointee),
            (Op::ArrayLength, []) => ty == TypeId::U32 && matches!(types[pointee], Type::Array { length: 0, .. }),
            (Op::Atomic(op), _) => {
                (space.is_shared() || space == Space::Storage)
                    && (pointee == ty
                        || (pointee == TypeId::U32 && is(ty, Scalar::is_integer))
                        || (pointee, ty) == (TypeId::F32, TypeId::U32))
                    && is_atomic(op, ty)
                    && rest == &[ty; 2][..1 + usize::from(op == AtomicOp::CompareExchange)]
            }
            _ => false,
        }
    }

    fn accepts_product(&self, left: TypeId, right: TypeId) -> bool {
        let types = &self.module.types;
        match (types[left], types[right]) {
            (Type::Matrix { scalar, columns, rows, .. }, Type::Vector(..)) => {
                right == TypeId::vector(scalar, columns) && self.ty == TypeId::vector(scalar, rows)
            }
            (Type::Vector(..), Type::Matrix { scalar, columns, rows, .. }) => {
                left == TypeId::vector(scalar, rows) && self.ty == TypeId::vector(scalar, columns)
            }
            (Type::Matrix { scalar, columns: inner, rows, .. }, Type::Matrix { columns, .. }) => {
                types.child(right, 0) == TypeId::vector(scalar, inner)
                    && types[self.ty] == Type::Matrix { scalar, columns, rows, layout: None }
            }
            _ => false,
        }
    }

    fn accepts_math(&self, op: MathOp, first: TypeId, args: &[TypeId]) -> bool {
        use MathOp::*;
        let (types, ty) = (&self.module.types, self.ty);
        let count = match op {
            Atan2 | Pow | Min | Max | Step | Dot | DotBytes | Cross | Distance | Reflect => 2,
            Clamp | Mix | SmoothStep | MultiplyAdd | Refract => 3,
            _ => 1,
        };
        let expected = [first, first, if op == Refract { component(first) } else { first }];
        let (is_float, is_vector) = (is(first, Scalar::is_float), width(first) > 1);
        let half_pair = TypeId::vector(Scalar::F32, 2);
        args == &expected[..count]
            && match op {
                Abs | Sign => ty == first && is(ty, |scalar| scalar.is_float() || scalar.is_signed()),
                Min | Max | Clamp => ty == first && is(ty, |scalar| !is_bool(scalar)),
                Dot | Length | Distance => is_float && is_vector && ty == component(first),
                Cross => is_float && width(first) == 3 && ty == first,
                Normalize | Reflect | Refract => is_float && is_vector && ty == first,
                Determinant => {
                    matches!(types[first], Type::Matrix { scalar, columns, rows, .. } if columns == rows && ty == TypeId::scalar(scalar))
                }
                Transpose => matches!(types[first], Type::Matrix { scalar, columns, rows, layout }
                    if types[ty] == Type::Matrix { scalar, columns: rows, rows: columns, layout }),
                IsNan | IsInf => is_float && ty == first.with_scalar(Scalar::Bool),
                Any | All => is_vector && is(first, is_bool) && ty == TypeId::BOOL,
                CountBits | ReverseBits | LowestBit | HighestBit => ty == first && is_index(component(ty)),
                DotBytes => ty == first && is_index(ty),
                PackHalf2 => (first, ty) == (half_pair, TypeId::U32),
                UnpackHalf2 => (first, ty) == (TypeId::U32, half_pair),
                _ => is_float && ty == first,
            }
    }
}

fn is_position(at: At, args: &[TypeId]) -> bool {
    match (at, args) {
        (At::Centroid, []) => true,
        (At::Sample | At::Vertex, &[index]) => is_index(index),
        (At::Offset, &[offset]) => offset == TypeId::vector(Scalar::F32, 2),
        _ => false,
    }
}

fn accepts_wave(op: WaveOp, ty: TypeId, args: &[TypeId]) -> bool {
    const BALLOT: TypeId = TypeId::vector(Scalar::U32, 4);
    let reduces = |reduction| match reduction {
        Reduction::And | Reduction::Or | Reduction::Xor => is(ty, |scalar| !scalar.is_float()),
        _ => is(ty, |scalar| !is_bool(scalar)),
    };
    match (op, args) {
        (WaveOp::Elect, []) | (WaveOp::Any | WaveOp::All, [TypeId::BOOL]) => ty == TypeId::BOOL,
        (WaveOp::AllEqual, &[value]) => width(value) == 1 && ty == TypeId::BOOL,
        (WaveOp::Ballot, [TypeId::BOOL]) => ty == BALLOT,
        (WaveOp::Count | WaveOp::PrefixCount, [TypeId::BOOL]) => ty == TypeId::U32,
        (WaveOp::Reduce(reduction) | WaveOp::Prefix(reduction), &[value])
        | (WaveOp::PartitionedPrefix(reduction), &[value, BALLOT]) => value == ty && reduces(reduction),
        (WaveOp::Match, &[value]) => width(value) == 1 && ty == BALLOT,
        (WaveOp::ReadFirst | WaveOp::QuadSwap(1..=3), &[value])
        | (WaveOp::ReadLane | WaveOp::QuadRead, &[value, TypeId::U32]) => value == ty && width(ty) > 0,
        _ => false,
    }
}
