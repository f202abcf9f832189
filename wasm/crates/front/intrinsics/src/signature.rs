//! The rules by which a function's argument types choose its parameter types.

use hir::{Direction, Scalar, Shape, Type, TypeId, Types};
use ir::AtomicOp;

use crate::{Call, Mismatch, Operation, Parameters, memory};

pub(crate) type Resolved = Result<(Parameters, TypeId), Mismatch>;

/// The component types that a function works on. Arguments of other types are converted, unless noted.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Class {
    /// Floats up to 32 bits.
    Float,
    FloatOrDouble,
    Number,
    Integer,
    Any,
    Only(Scalar),
    /// Not converted.
    Unsigned,
    /// Not converted.
    Double,
    /// Numbers of this many bits. Not converted.
    Bits(u32),
    /// Integers of 16 or 32 bits. Not converted.
    Packable,
}

/// The shapes that a function works on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Any,
    /// A scalar counts as a vector of one.
    Vector,
    Sized(u8),
    Square,
    Matrix,
}

/// A parameter or result, in terms of the component type and the shape on which the arguments agree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot {
    Same,
    Component,
    /// This many of the component type.
    Components(u8),
    /// The shape, of this component type.
    Shaped(Scalar),
    Transposed,
    Is(TypeId),
    Out(&'static Slot),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    Generic(Class, Form, &'static [Slot], Slot),
    /// The first rule, or the second if only that takes so many arguments.
    Either(&'static Rule, &'static Rule),
    Multiply,
    /// Two `uint2`s or two `uint4`s.
    WordPairs,
    Atomic(Original),
    /// A comparison of the bits of floats.
    FloatAtomic(Original),
    DispatchMesh,
    Barrier,
    LoadAt,
    StoreAt,
    Printf,
    Ray,
}

/// Whether an atomic operation has an `out` parameter for the value that it replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Original {
    Never,
    Optional,
    Always,
}

pub(crate) fn invalid<T>(reason: impl Into<String>) -> Result<T, Mismatch> {
    Err(Mismatch::Invalid(reason.into()))
}

#[cold]
pub(crate) fn wrong_count<T>(allowed: &[usize], given: usize) -> Result<T, Mismatch> {
    let counts: Vec<String> = allowed.iter().map(usize::to_string).collect();
    let plural = if allowed == [1] { "" } else { "s" };
    invalid(format!("it takes {} argument{plural}, not {given}", counts.join(" or ")))
}

pub(crate) fn numeric_argument(call: &Call, types: &Types, at: usize) -> Result<(Scalar, Shape), Mismatch> {
    match types.numeric(call.arguments[at]) {
        Some(parts) => Ok(parts),
        None => invalid(format!("argument {} is not a scalar, vector or matrix", at + 1)),
    }
}

impl Class {
    fn choose(self, given: Scalar, call: &Call) -> Result<Scalar, Mismatch> {
        let takes_any_width = !matches!(self, Class::Bits(_) | Class::Packable);
        let scalar =
            if given == Scalar::LiteralInt && takes_any_width { call.literals.scalar() } else { given.concrete() };
        let bits = scalar.machine().bits();
        let is_packed = matches!(scalar, Scalar::PackedInt8 | Scalar::PackedUint8);
        Ok(match self {
            Class::Only(only) => only,
            Class::Float if scalar == Scalar::Double => Scalar::Float,
            Class::Float | Class::FloatOrDouble if !scalar.is_float() => Scalar::Float,
            Class::Number | Class::Integer | Class::Unsigned | Class::Bits(32) if is_packed => Scalar::Uint,
            Class::Number if scalar == Scalar::Bool => Scalar::Float,
            Class::Integer if !scalar.is_integer() => Scalar::Int,
            Class::Unsigned if given == Scalar::LiteralInt => scalar.unsigned(),
            Class::Unsigned if !scalar.is_unsigned() => return invalid("it takes unsigned integers"),
            Class::Double if given.is_literal() => Scalar::Double,
            Class::Double if scalar != Scalar::Double => return invalid("it takes doubles"),
            Class::Bits(16) if given == Scalar::LiteralInt => Scalar::Int16,
            Class::Bits(16) if given == Scalar::LiteralFloat => Scalar::Float16,
            Class::Bits(width) if bits != width => return invalid(format!("it takes {width}-bit numbers")),
            Class::Packable if !scalar.is_integer() || bits == 64 => return invalid("it takes 16- or 32-bit integers"),
            _ => scalar,
        })
    }
}

impl Form {
    fn choose(self, given: Shape) -> Result<Shape, Mismatch> {
        Ok(match (self, given) {
            (Form::Sized(size), _) => Shape::Vector(size),
            (Form::Vector, Shape::Matrix(1, size) | Shape::Matrix(size, 1)) => Shape::Vector(size),
            (Form::Vector, Shape::Matrix(..)) => return invalid("it takes vectors, not matrices"),
            (Form::Square, Shape::Matrix(rows, columns)) if rows != columns => {
                return invalid("it takes a square matrix");
            }
            (Form::Square | Form::Matrix, Shape::Scalar | Shape::Vector(1)) => Shape::Matrix(1, 1),
            (Form::Square | Form::Matrix, Shape::Vector(_)) => return invalid("it takes a matrix"),
            _ => given,
        })
    }
}

/// One component is repeated, and the longer of two vectors or matrices is truncated.
fn common_shape(left: Shape, right: Shape) -> Shape {
    match (left, right) {
        (Shape::Scalar, _) => right,
        _ if right.count() == 1 => left,
        _ if left.count() == 1 => right,
        (Shape::Matrix(a, b), Shape::Matrix(c, d)) => Shape::Matrix(a.min(c), b.min(d)),
        _ if right.count() < left.count() => right,
        _ => left,
    }
}

impl Slot {
    fn instantiate(self, scalar: Scalar, shape: Shape) -> (TypeId, Direction) {
        let ty = match (self, shape) {
            (Slot::Transposed, Shape::Matrix(rows, columns)) => TypeId::numeric(scalar, Shape::Matrix(columns, rows)),
            (Slot::Same | Slot::Transposed, _) => TypeId::numeric(scalar, shape),
            (Slot::Component, _) => TypeId::scalar(scalar),
            (Slot::Components(size), _) => TypeId::vector(scalar, size),
            (Slot::Shaped(scalar), _) => TypeId::numeric(scalar, shape),
            (Slot::Is(ty), _) => ty,
            (Slot::Out(slot), _) => return (slot.instantiate(scalar, shape).0, Direction::Out),
        };
        (ty, Direction::In)
    }
}

impl Rule {
    pub(crate) fn resolve(&self, operation: Operation, call: &Call, types: &Types) -> Resolved {
        match *self {
            Rule::Generic(class, form, slots, result) => generic(class, form, slots, result, call, types),
            Rule::Either(_, second @ Rule::Generic(_, _, slots, _)) if slots.len() == call.arguments.len() => {
                second.resolve(operation, call, types)
            }
            Rule::Either(first, _) => first.resolve(operation, call, types),
            Rule::Multiply => multiply(call, types),
            Rule::WordPairs => word_pairs(call, types),
            Rule::Atomic(original) => atomic(operation, original, call, types),
            Rule::FloatAtomic(original) => float_atomic(original, call),
            Rule::DispatchMesh => crate::primitives::dispatch_mesh(call, types),
            Rule::Barrier => memory::barrier(call, types),
            Rule::LoadAt => memory::load_at(call, types),
            Rule::StoreAt => memory::store_at(call, types),
            Rule::Printf => printf(call, types),
            Rule::Ray => crate::rays::resolve(operation, call, types),
        }
    }
}

fn generic(class: Class, form: Form, slots: &[Slot], result: Slot, call: &Call, types: &Types) -> Resolved {
    if slots.len() != call.arguments.len() {
        return wrong_count(&[slots.len()], call.arguments.len());
    }
    let (mut scalar, mut shape) = (None, Shape::Scalar);
    for (at, slot) in slots.iter().enumerate() {
        let (given_scalar, given_shape) = numeric_argument(call, types, at)?;
        if matches!(slot, Slot::Same | Slot::Component) {
            scalar = Some(scalar.map_or(given_scalar, |known| given_scalar.common(known)));
        }
        if matches!(slot, Slot::Same | Slot::Shaped(_)) {
            shape = common_shape(shape, given_shape);
        }
    }
    let (scalar, shape) = (class.choose(scalar.unwrap_or(Scalar::Int), call)?, form.choose(shape)?);
    let parameters: Parameters = slots.iter().map(|slot| slot.instantiate(scalar, shape)).collect();
    let result = result.instantiate(scalar, shape).0;
    let is_16_bit = |ty: TypeId| ty.as_numeric().is_some_and(|(scalar, _)| scalar.machine().bits() == 16);
    if !call.language.enable_16bit_types && (is_16_bit(result) || parameters.iter().any(|&(ty, _)| is_16_bit(ty))) {
        return invalid("it needs 16-bit types, which are not enabled");
    }
    Ok((parameters, result))
}

fn multiply(call: &Call, types: &Types) -> Resolved {
    use Shape::{Matrix, Vector};
    if call.arguments.len() != 2 {
        return wrong_count(&[2], call.arguments.len());
    }
    let (left, right) = (numeric_argument(call, types, 0)?, numeric_argument(call, types, 1)?);
    let scalar = Class::Number.choose(left.0.common(right.0), call)?;
    let (left, right, result) = match (left.1, right.1) {
        (Vector(1), Matrix(1, columns)) => (Vector(1), Matrix(1, columns), Vector(columns)),
        (Matrix(rows, 1), Vector(1)) => (Matrix(rows, 1), Vector(1), Vector(rows)),
        (Shape::Scalar | Vector(1), shape) => (Shape::Scalar, shape, shape),
        (shape, Shape::Scalar | Vector(1)) => (shape, Shape::Scalar, shape),
        (Vector(a), Vector(b)) => (Vector(a.min(b)), Vector(a.min(b)), Shape::Scalar),
        (Vector(a), Matrix(b, columns)) => (Vector(a.min(b)), Matrix(a.min(b), columns), Vector(columns)),
        (Matrix(rows, a), Vector(b)) => (Matrix(rows, a.min(b)), Vector(a.min(b)), Vector(rows)),
        (Matrix(rows, a), Matrix(b, columns)) => {
            (Matrix(rows, a.min(b)), Matrix(a.min(b), columns), Matrix(rows, columns))
        }
    };
    let parameters = [left, right].iter().map(|&shape| (TypeId::numeric(scalar, shape), Direction::In)).collect();
    Ok((parameters, TypeId::numeric(scalar, result)))
}

fn word_pairs(call: &Call, types: &Types) -> Resolved {
    let (parameters, result) =
        generic(Class::Only(Scalar::Uint), Form::Vector, &[Slot::Same; 2], Slot::Same, call, types)?;
    match result.as_numeric() {
        Some((_, Shape::Vector(2 | 4))) => Ok((parameters, result)),
        _ => invalid("it takes vectors of two or four components"),
    }
}

/// The parameters of an atomic operation on a `value`, after its destination.
pub(crate) fn atomic_parameters(
    destination: (TypeId, Direction),
    op: AtomicOp,
    original: Original,
    value: TypeId,
    given: usize,
) -> Resolved {
    let inputs = if op == AtomicOp::CompareExchange { 3 } else { 2 };
    let counts = [inputs, inputs + 1];
    let allowed = match original {
        Original::Never => &counts[..1],
        Original::Optional => &counts[..],
        Original::Always => &counts[1..],
    };
    if !allowed.contains(&given) {
        return wrong_count(allowed, given);
    }
    let operands = (1..given).map(|at| (value, if at < inputs { Direction::In } else { Direction::Out }));
    Ok((std::iter::once(destination).chain(operands).collect(), TypeId::VOID))
}

fn atomic(operation: Operation, original: Original, call: &Call, types: &Types) -> Resolved {
    let (Operation::Atomic(op), Some(&destination)) = (operation, call.arguments.first()) else {
        return invalid("it needs a destination");
    };
    let (scalar, shape) = numeric_argument(call, types, 0)?;
    let is_allowed = match scalar.machine() {
        ir::Scalar::F32 => op == AtomicOp::Exchange,
        machine => machine.is_integer() && machine.bits() >= 32,
    };
    if !is_allowed || shape.count() != 1 {
        return invalid("its destination must be one 32- or 64-bit integer");
    }
    let value = TypeId::scalar(scalar.concrete());
    atomic_parameters((destination, Direction::InOut), op, original, value, call.arguments.len())
}

fn float_atomic(original: Original, call: &Call) -> Resolved {
    match call.arguments.first() {
        Some(&ty) if ty.as_numeric().is_some_and(|(scalar, shape)| scalar == Scalar::Float && shape.count() == 1) => {
            atomic_parameters(
                (ty, Direction::InOut),
                AtomicOp::CompareExchange,
                original,
                TypeId::FLOAT,
                call.arguments.len(),
            )
        }
        _ => invalid("its destination must be one 'float'"),
    }
}

fn printf(call: &Call, types: &Types) -> Resolved {
    if call.arguments.first().map(|&ty| types.get(ty)) != Some(Type::String) {
        return invalid("its first argument must be a string");
    }
    let mut parameters = Parameters::from_slice(&[(TypeId::STRING, Direction::In)]);
    for at in 1..call.arguments.len() {
        let (scalar, shape) = numeric_argument(call, types, at)?;
        if matches!(shape, Shape::Matrix(2.., 2..)) {
            return invalid("it cannot print a matrix");
        }
        parameters.push((TypeId::numeric(Class::Any.choose(scalar, call)?, shape), Direction::In));
    }
    Ok((parameters, TypeId::VOID))
}
