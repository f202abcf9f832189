//! Vector and matrix algebra, for the shapes and types that the IR's own operations leave out.

use hir::Shape;
use ir::{BinaryOp, Builder, CompareOp, MathOp, Op, Scalar, UnaryOp, Value};

use crate::numeric::*;

pub fn dot(b: &mut Builder, x: &[Value]) -> Value {
    if matches!(components(b, x[0]), (scalar, 2..) if scalar.is_float()) {
        return b.math(MathOp::Dot, x);
    }
    let products = b.binary(BinaryOp::Multiply, x[0], x[1]);
    let products = b.children(products);
    reduce(b, BinaryOp::Add, &products)
}

fn scale(b: &mut Builder, value: Value, factor: Value) -> Value {
    if components(b, factor).0.is_float() && b.ty(value) != b.ty(factor) {
        return b.emit(Op::Scale, b.ty(value), &[value, factor]);
    }
    map_rows(b, &[value], &|b, row| {
        let factor = b.splat(factor, components(b, row[0]).1);
        b.binary(BinaryOp::Multiply, row[0], factor)
    })
}

pub fn multiply(b: &mut Builder, (left, left_shape): (Value, Shape), (right, right_shape): (Value, Shape)) -> Value {
    let (rows, inner, columns) = match (left_shape, right_shape) {
        (Shape::Scalar, _) => return scale(b, right, left),
        (_, Shape::Scalar) => return scale(b, left, right),
        (Shape::Vector(inner), Shape::Vector(_)) => (1, inner, 1),
        (Shape::Vector(inner), Shape::Matrix(_, columns)) => (1, inner, columns),
        (Shape::Matrix(rows, inner), Shape::Vector(_)) => (rows, inner, 1),
        (Shape::Matrix(rows, inner), Shape::Matrix(_, columns)) => (rows, inner, columns),
    };
    if rows == 1 && columns == 1 {
        return dot(b, &[left, right]);
    }
    // The IR's matrices are HLSL's transposed, so the operands change sides.
    if inner > 1 && b.module.types.scalar_of(b.ty(left)).is_some_and(Scalar::is_float) {
        return b.matrix_multiply(right, left);
    }
    let (left, right) = (scalars(b, left), scalars(b, right));
    let right: Scalars = right.chunks(columns.into()).map(|row| vector(b, row)).collect();
    let mut product = Scalars::new();
    for factors in left.chunks(inner.into()) {
        let terms: Scalars = right.iter().zip(factors).map(|(&row, &factor)| scale(b, row, factor)).collect();
        product.push(reduce(b, BinaryOp::Add, &terms));
    }
    match (rows, columns) {
        (1, _) => product[0],
        (_, 1) => vector(b, &product),
        _ => matrix(b, &product),
    }
}

pub fn transpose(b: &mut Builder, value: Value, shape: Shape) -> Value {
    match shape {
        Shape::Matrix(2.., 2..) if b.module.types.scalar_of(b.ty(value)).is_some() => {
            b.math(MathOp::Transpose, &[value])
        }
        Shape::Matrix(2.., 2..) => transposed(b, value),
        _ => value,
    }
}

pub fn determinant(b: &mut Builder, x: &[Value]) -> Value {
    if is_matrix(b, x[0]) { b.math(MathOp::Determinant, x) } else { x[0] }
}

fn is_scalar(b: &Builder, value: Value) -> bool {
    components(b, value).1 == 1
}

pub fn length(b: &mut Builder, x: &[Value]) -> Value {
    b.math(if is_scalar(b, x[0]) { MathOp::Abs } else { MathOp::Length }, x)
}

pub fn distance(b: &mut Builder, x: &[Value]) -> Value {
    if !is_scalar(b, x[0]) {
        return b.math(MathOp::Distance, x);
    }
    let difference = b.binary(BinaryOp::Subtract, x[0], x[1]);
    length(b, &[difference])
}

pub fn normalize(b: &mut Builder, x: &[Value]) -> Value {
    b.math(if is_scalar(b, x[0]) { MathOp::Sign } else { MathOp::Normalize }, x)
}

/// `Reflect` or `Refract`. Scalar directions are taken as vectors along one axis.
pub fn redirect(b: &mut Builder, op: MathOp, x: &[Value]) -> Value {
    if !is_scalar(b, x[0]) {
        return b.math(op, x);
    }
    let (mut operands, zero) = (Scalars::from_slice(x), b.zero(b.ty(x[0])));
    for direction in &mut operands[..2] {
        *direction = vector(b, &[*direction, zero]);
    }
    let result = b.math(op, &operands);
    b.extract(result, 0)
}

pub fn face_forward(b: &mut Builder, x: &[Value]) -> Value {
    let cosine = dot(b, &x[1..]);
    let faces = compare_number(b, CompareOp::Less, cosine, 0);
    let flipped = b.unary(UnaryOp::Negate, x[0]);
    b.select(faces, x[0], flipped)
}

pub fn distance_vector(b: &mut Builder, x: &[Value]) -> Value {
    let [y0, y1, z, w] = [(0, 1), (1, 1), (0, 2), (1, 3)].map(|(operand, at)| b.extract(x[operand], at));
    let (one, y) = (b.number(b.ty(z), 1.0), b.binary(BinaryOp::Multiply, y0, y1));
    vector(b, &[one, y, z, w])
}

/// `any` or `all`, of a `Bool` scalar, vector or matrix.
pub fn quantify(b: &mut Builder, op: MathOp, value: Value) -> Value {
    if is_matrix(b, value) {
        let rows = b.children(value);
        let joined = reduce(b, if op == MathOp::Any { BinaryOp::Or } else { BinaryOp::And }, &rows);
        return b.math(op, &[joined]);
    }
    if is_scalar(b, value) { value } else { b.math(op, &[value]) }
}
