//! How HLSL's scalars, vectors and matrices are held in the IR.
//!
//! Whatever has one component is a scalar, and a matrix of one row or column is a vector. Any other matrix is a list
//! of its rows: an IR matrix if it holds floats, else an array.

use hir::Shape;
use ir::{Builder, Scalar, TypeId, Types, Value};
use smallvec::SmallVec;

pub type Scalars = SmallVec<[Value; 16]>;

pub fn machine_type(types: &mut Types, scalar: Scalar, shape: Shape) -> TypeId {
    match shape {
        Shape::Matrix(rows @ 2.., columns @ 2..) if scalar.is_float() => types.matrix(scalar, rows, columns),
        Shape::Matrix(rows @ 2.., columns @ 2..) => types.array(TypeId::vector(scalar, columns), rows.into()),
        _ => TypeId::vector(scalar, shape.count()),
    }
}

/// The component type and count of a scalar or vector value.
pub fn components(b: &Builder, value: Value) -> (Scalar, u8) {
    b.ty(value).components().unwrap_or((Scalar::U32, 1))
}

pub fn is_matrix(b: &Builder, value: Value) -> bool {
    b.ty(value).components().is_none()
}

/// The components of a numeric value, row by row.
pub fn scalars(b: &mut Builder, value: Value) -> Scalars {
    let mut all = Scalars::new();
    for row in b.children(value) {
        all.extend(b.children(row));
    }
    all
}

/// A scalar or vector of these scalars.
pub fn vector(b: &mut Builder, scalars: &[Value]) -> Value {
    b.construct(TypeId::vector(components(b, scalars[0]).0, scalars.len() as u8), scalars)
}

/// A matrix of two or more of these vectors.
pub fn matrix(b: &mut Builder, rows: &[Value]) -> Value {
    let (scalar, columns) = components(b, rows[0]);
    let ty = machine_type(&mut b.module.types, scalar, Shape::Matrix(rows.len() as u8, columns));
    b.construct(ty, rows)
}

/// The inverse of `scalars`.
pub fn compose(b: &mut Builder, shape: Shape, scalars: &[Value]) -> Value {
    match shape {
        Shape::Matrix(2.., columns @ 2..) => {
            let rows: SmallVec<[Value; 4]> = scalars.chunks(columns.into()).map(|row| vector(b, row)).collect();
            matrix(b, &rows)
        }
        _ => vector(b, scalars),
    }
}

/// Exchanges the rows and columns of a matrix, scalar by scalar.
pub fn transposed(b: &mut Builder, value: Value) -> Value {
    let (rows, all) = (b.module.types.child_count(b.ty(value)) as usize, scalars(b, value));
    let columns = all.len() / rows;
    let exchanged: Scalars = (0..all.len()).map(|at| all[at % rows * columns + at / rows]).collect();
    compose(b, Shape::Matrix(columns as u8, rows as u8), &exchanged)
}

/// Applies an operation on scalars and vectors to each row of the operands that are matrices.
pub fn map_rows(b: &mut Builder, operands: &[Value], apply: &dyn Fn(&mut Builder, &[Value]) -> Value) -> Value {
    let Some(&first) = operands.iter().find(|&&operand| is_matrix(b, operand)) else { return apply(b, operands) };
    let mut rows = SmallVec::<[Value; 4]>::new();
    for row in 0..b.module.types.child_count(b.ty(first)) {
        let row_of = |&operand: &Value| if is_matrix(b, operand) { b.extract(operand, row) } else { operand };
        let operands: SmallVec<[Value; 4]> = operands.iter().map(row_of).collect();
        rows.push(apply(b, &operands));
    }
    matrix(b, &rows)
}

/// Applies an operation on scalars to each component of vectors of one size.
pub fn map_components(b: &mut Builder, operands: &[Value], apply: &dyn Fn(&mut Builder, &[Value]) -> Value) -> Value {
    let mut results = SmallVec::<[Value; 4]>::new();
    for at in 0..components(b, operands[0]).1 {
        let operands: SmallVec<[Value; 4]> = operands.iter().map(|&operand| b.extract(operand, at.into())).collect();
        results.push(apply(b, &operands));
    }
    vector(b, &results)
}

/// `value op number`, with the number in the value's type.
pub fn with_number(b: &mut Builder, op: ir::BinaryOp, value: Value, number: impl Into<f64>) -> Value {
    let number = b.number(b.ty(value), number.into());
    b.binary(op, value, number)
}

/// `value op number`, with the number in the value's type.
pub fn compare_number(b: &mut Builder, op: ir::CompareOp, value: Value, number: impl Into<f64>) -> Value {
    let number = b.number(b.ty(value), number.into());
    b.compare(op, value, number)
}

/// Joins one or more values with an operator.
pub fn reduce(b: &mut Builder, op: ir::BinaryOp, values: &[Value]) -> Value {
    values[1..].iter().fold(values[0], |sum, &value| b.binary(op, sum, value))
}
