//! Which objects have which methods, and the signatures of buffers' methods.

use hir::{Access, Direction, Object, ObjectKind, Scalar, Type, TypeId, Types};
use ir::AtomicOp;

use crate::signature::{Original, Resolved, atomic_parameters, invalid, numeric_argument, wrong_count};
use crate::{Call, Mismatch, Operation, Parameters};

/// A method of a structured or byte-address buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BufferMethod {
    Dimensions,
    LoadElement,
    IncrementCounter,
    DecrementCounter,
    Append,
    Consume,
    /// Of this many `uint`s; with 1, of any type.
    LoadBytes(u8),
    StoreBytes(u8),
    /// On one or two words, of this type.
    Atomic(AtomicOp, Original, Scalar),
}

pub(crate) fn has(object: Object, operation: Operation) -> bool {
    use BufferMethod::*;
    use ObjectKind::*;
    let is_writable = object.access != Access::Read;
    match (operation, object.kind) {
        (Operation::Image(method), kind) => kind.is_image() && method.is_of(object),
        (Operation::Ray(..), kind) => kind == RayQuery,
        (Operation::Primitive(_), kind) => kind.is_stream(),
        (Operation::Buffer(Dimensions), kind) => {
            matches!(kind, StructuredBuffer | AppendStructuredBuffer | ConsumeStructuredBuffer | ByteAddressBuffer)
        }
        (Operation::Buffer(LoadElement), StructuredBuffer)
        | (Operation::Buffer(Append), AppendStructuredBuffer)
        | (Operation::Buffer(Consume), ConsumeStructuredBuffer)
        | (Operation::Buffer(LoadBytes(_)), ByteAddressBuffer) => true,
        (Operation::Buffer(IncrementCounter | DecrementCounter), StructuredBuffer)
        | (Operation::Buffer(StoreBytes(_) | Atomic(..)), ByteAddressBuffer) => is_writable,
        _ => false,
    }
}

pub(crate) fn resolve(object: Object, operation: Operation, call: &Call, types: &Types) -> Resolved {
    match operation {
        Operation::Primitive(method) => crate::primitives::stream_method(object, method, call),
        Operation::Image(method) => method.resolve(object, call, types),
        Operation::Buffer(method) => buffer(object, method, call, types),
        Operation::Ray(..) => crate::rays::resolve(operation, call, types),
        _ => invalid("it is not a method"),
    }
}

fn buffer(object: Object, method: BufferMethod, call: &Call, types: &Types) -> Resolved {
    const INDEX: (TypeId, Direction) = (TypeId::UINT, Direction::In);
    const OUT: (TypeId, Direction) = (TypeId::UINT, Direction::Out);
    let given = call.arguments.len();
    let exactly = |parameters: &[(TypeId, Direction)], result| match parameters.len() {
        count if count == given => Ok((Parameters::from_slice(parameters), result)),
        count => wrong_count(&[count], given),
    };
    // A load may also give its residency status.
    let load = &[INDEX, OUT][..given.clamp(1, 2)];
    match method {
        BufferMethod::Dimensions if object.kind == ObjectKind::ByteAddressBuffer => exactly(&[OUT], TypeId::VOID),
        BufferMethod::Dimensions => exactly(&[OUT, OUT], TypeId::VOID),
        BufferMethod::LoadElement => exactly(load, object.element),
        BufferMethod::IncrementCounter | BufferMethod::DecrementCounter => exactly(&[], TypeId::UINT),
        BufferMethod::Append => exactly(&[(object.element, Direction::In)], TypeId::VOID),
        BufferMethod::Consume => exactly(&[], object.element),
        BufferMethod::LoadBytes(words) => {
            let ty = call.template_argument.unwrap_or(TypeId::vector(Scalar::Uint, words));
            exactly(load, plain_data(ty, types)?)
        }
        BufferMethod::StoreBytes(words) => {
            let ty = stored_type(call).filter(|_| words == 1).unwrap_or(TypeId::vector(Scalar::Uint, words));
            exactly(&[INDEX, (plain_data(ty, types)?, Direction::In)], TypeId::VOID)
        }
        BufferMethod::Atomic(op, original, scalar) => {
            // The buffer has no type, so the value says how to compare. A literal is signed only if it is negative.
            let is_signed = matches!(op, AtomicOp::Min | AtomicOp::Max)
                && given > 1
                && match numeric_argument(call, types, 1)?.0 {
                    // With 64 bits, DXC takes all but a `uint64_t` as signed.
                    given if scalar == Scalar::Uint64 => given != scalar,
                    Scalar::LiteralInt => call.literals.has_negative(),
                    given => !given.is_unsigned(),
                };
            let signed = if scalar == Scalar::Uint64 { Scalar::Int64 } else { Scalar::Int };
            atomic_parameters(INDEX, op, original, TypeId::scalar(if is_signed { signed } else { scalar }), given)
        }
    }
}

/// The type that a store names, or else that of its value.
pub(crate) fn stored_type(call: &Call) -> Option<TypeId> {
    let concrete =
        |&ty: &TypeId| ty.as_numeric().map_or(ty, |(scalar, shape)| TypeId::numeric(scalar.concrete(), shape));
    call.template_argument.or(call.arguments.get(1).map(concrete))
}

pub(crate) fn plain_data(ty: TypeId, types: &Types) -> Result<TypeId, Mismatch> {
    if types.contains(ty, &|inner| !matches!(inner, Type::Numeric(..) | Type::Enum(..) | Type::Struct(_))) {
        return invalid("it takes only numbers, and arrays and structs of them");
    }
    Ok(ty)
}
