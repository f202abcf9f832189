//! Writes the IR of the functions that need only their arguments' values.

use hir::{Shape, TypeId};
use ir::{Builder, Op, Scalar, Value, WaveOp};
use smallvec::{SmallVec, smallvec};

use crate::numeric::{is_matrix, map_rows, matrix};
use crate::{Expansion, linear};

/// A call's result, unless that is `void`, and then the value of each `out` parameter.
pub type Results = SmallVec<[Value; 4]>;

/// `inputs` are the `in` arguments. Results may still need converting to the signature's component types.
pub fn emit(
    b: &mut Builder,
    expansion: Expansion,
    inputs: &[Value],
    parameters: &[(TypeId, hir::Direction)],
) -> Results {
    let shape = |at: usize| parameters[at].0.as_numeric().map_or(Shape::Scalar, |(_, shape)| shape);
    smallvec![match expansion {
        Expansion::Math(op) => map_rows(b, inputs, &|b, operands| b.math(op, operands)),
        Expansion::Rows(expand) => map_rows(b, inputs, &expand),
        Expansion::Whole(expand) => expand(b, inputs),
        Expansion::Cast(scalar) => map_rows(b, inputs, &|b, x| b.bitcast(x[0], b.ty(x[0]).with_scalar(scalar))),
        Expansion::Pair(expand) => return pair(b, inputs[0], expand),
        Expansion::AsUint if parameters.len() == 3 => return pair(b, inputs[0], crate::bits::split_double),
        Expansion::AsUint => return emit(b, Expansion::Cast(Scalar::U32), inputs, parameters),
        Expansion::Multiply => linear::multiply(b, (inputs[0], shape(0)), (inputs[1], shape(1))),
        Expansion::Transpose => linear::transpose(b, inputs[0], shape(0)),
        Expansion::Wave(op) => map_rows(b, inputs, &|b, operands| wave(b, op, operands)),
    }]
}

fn pair(b: &mut Builder, input: Value, expand: fn(&mut Builder, Value) -> [Value; 2]) -> Results {
    if !is_matrix(b, input) {
        return Results::from_slice(&expand(b, input));
    }
    let rows: SmallVec<[[Value; 2]; 4]> = b.children(input).into_iter().map(|row| expand(b, row)).collect();
    (0..2).map(|half| matrix(b, &rows.iter().map(|row| row[half]).collect::<Results>())).collect()
}

pub(crate) fn wave(b: &mut Builder, op: WaveOp, operands: &[Value]) -> Value {
    let ty = match op {
        WaveOp::Elect | WaveOp::Any | WaveOp::All | WaveOp::AllEqual => ir::TypeId::BOOL,
        WaveOp::Ballot | WaveOp::Match => ir::TypeId::vector(Scalar::U32, 4),
        WaveOp::Count | WaveOp::PrefixCount => ir::TypeId::U32,
        _ => b.ty(operands[0]),
    };
    b.emit(Op::Wave(op), ty, operands)
}
