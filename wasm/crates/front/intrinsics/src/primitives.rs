//! The functions and methods of geometry, tessellation and mesh shaders.

use hir::{Direction, Object, Type, TypeId, Types};
use ir::{BinaryOp, Builder, CompareOp, MathOp, Partitioning, Scalar, Stage, Value};
use smallvec::smallvec;

use crate::methods::plain_data;
use crate::numeric::{compare_number, components, vector, with_number};
use crate::signature::{Resolved, invalid, wrong_count};
use crate::{Call, Parameters, Results};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimitiveFunction {
    Append,
    RestartStrip,
    SetMeshCounts,
    DispatchMesh,
    IsolineFactors,
    /// The inside factors follow the least or the greatest edge factor, or else their mean.
    Factors(Option<MathOp>),
}

impl PrimitiveFunction {
    pub fn stage(self) -> Stage {
        match self {
            Self::Append | Self::RestartStrip => Stage::Geometry,
            Self::SetMeshCounts => Stage::Mesh,
            Self::DispatchMesh => Stage::Task,
            Self::IsolineFactors | Self::Factors(_) => Stage::TessellationControl,
        }
    }
}

pub(crate) fn stream_method(stream: Object, method: PrimitiveFunction, call: &Call) -> Resolved {
    let parameters = &[(stream.element, Direction::In)][..usize::from(method == PrimitiveFunction::Append)];
    if call.arguments.len() != parameters.len() {
        return wrong_count(&[parameters.len()], call.arguments.len());
    }
    Ok((parameters.into(), TypeId::VOID))
}

pub(crate) fn dispatch_mesh(call: &Call, types: &Types) -> Resolved {
    let &[_, _, _, payload] = call.arguments else { return wrong_count(&[4], call.arguments.len()) };
    if !matches!(types.get(plain_data(payload, types)?), Type::Struct(_)) {
        return invalid("its payload must be a struct");
    }
    let types = [TypeId::UINT, TypeId::UINT, TypeId::UINT, payload];
    Ok((Parameters::from_slice(&types.map(|ty| (ty, Direction::In))), TypeId::VOID))
}

/// With fractional odd partitioning, the inside has no vertices of its own below this factor.
const SMALL_FACTOR: f64 = 3.0;

/// The `out` parameters of `ProcessIsolineTessFactors`.
pub fn isoline_factors(b: &mut Builder, partitioning: Partitioning, inputs: &[Value]) -> Results {
    let process = |&factor: &Value| {
        let clamped = clamp(b, partitioning, factor);
        round(b, partitioning, clamped)
    };
    inputs.iter().map(process).collect()
}

/// Those of the other `Process` functions: the rounded edge factors, and the inside factors with and without rounding.
pub fn tessellation_factors(
    b: &mut Builder,
    partitioning: Partitioning,
    extreme: Option<MathOp>,
    inputs: &[Value],
) -> Results {
    let (edges, scale) = (limit(b, MathOp::Max, inputs[0], 1.0), b.math(MathOp::Saturate, &inputs[1..]));
    let axes = components(b, scale).1;
    let unscaled = combine(b, edges, axes, extreme);
    let scaled = b.binary(BinaryOp::Multiply, unscaled, scale);
    let mut inside = clamp(b, partitioning, scaled);
    if partitioning == Partitioning::FractionalOdd {
        // Scaling must not take away the inside where the edges ask for one.
        let unscaled = combine(b, edges, axes, extreme.filter(|&it| it == MathOp::Max));
        inside = replace_small(b, inside, unscaled);
        if axes == 2 {
            let greater = combine(b, inside, 1, Some(MathOp::Max));
            let greater = b.splat(greater, 2);
            inside = replace_small(b, inside, greater);
        }
    }
    let edges = clamp(b, partitioning, edges);
    if components(b, edges).1 == 4 && axes == 1 {
        inside = b.splat(inside, 2);
    }
    smallvec![round(b, partitioning, edges), round(b, partitioning, inside), inside]
}

fn limit(b: &mut Builder, op: MathOp, factors: Value, bound: f64) -> Value {
    let bound = b.number(b.ty(factors), bound);
    b.math(op, &[factors, bound])
}

fn clamp(b: &mut Builder, partitioning: Partitioning, factors: Value) -> Value {
    let raised = limit(b, MathOp::Max, factors, if partitioning == Partitioning::FractionalEven { 2.0 } else { 1.0 });
    limit(b, MathOp::Min, raised, if partitioning == Partitioning::FractionalOdd { 63.0 } else { 64.0 })
}

fn round(b: &mut Builder, partitioning: Partitioning, factors: Value) -> Value {
    const MANTISSA: u32 = (1 << 23) - 1;
    match partitioning {
        Partitioning::Integer => b.math(MathOp::Ceil, &[factors]),
        Partitioning::Pow2 => {
            let bits = b.bitcast(factors, b.ty(factors).with_scalar(Scalar::U32));
            let carried = with_number(b, BinaryOp::Add, bits, MANTISSA);
            let exponent = with_number(b, BinaryOp::And, carried, !MANTISSA);
            b.bitcast(exponent, b.ty(factors))
        }
        Partitioning::FractionalOdd | Partitioning::FractionalEven => factors,
    }
}

/// One value for each axis, from as many neighbouring factors each.
fn combine(b: &mut Builder, factors: Value, axes: u8, extreme: Option<MathOp>) -> Value {
    let factors = b.children(factors);
    let of_axis = |group: &[Value]| {
        let joined = group[1..].iter().fold(group[0], |so_far, &next| match extreme {
            Some(op) => b.math(op, &[so_far, next]),
            None => b.binary(BinaryOp::Add, so_far, next),
        });
        if extreme.is_some() { joined } else { with_number(b, BinaryOp::Multiply, joined, 1.0 / group.len() as f64) }
    };
    let combined: Results = factors.chunks(factors.len() / usize::from(axes)).map(of_axis).collect();
    vector(b, &combined)
}

fn replace_small(b: &mut Builder, factors: Value, others: Value) -> Value {
    let (is_small, others) =
        (compare_number(b, CompareOp::Less, factors, SMALL_FACTOR), limit(b, MathOp::Min, others, SMALL_FACTOR));
    b.select(is_small, others, factors)
}
