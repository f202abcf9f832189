//! Arithmetic and wave functions that the IR has no one operation for. Operands are scalars or vectors.

use ir::{BinaryOp, Builder, CompareOp, MathOp, Op, Reduction, Scalar, TypeId, UnaryOp, Value, WaveOp};

use crate::emit::wave;
use crate::numeric::*;

pub fn abs(b: &mut Builder, x: &[Value]) -> Value {
    if components(b, x[0]).0.is_unsigned() { x[0] } else { b.math(MathOp::Abs, x) }
}

pub fn sign(b: &mut Builder, x: &[Value]) -> Value {
    let is_unsigned = components(b, x[0]).0.is_unsigned();
    let sign = if is_unsigned { b.convert(x[0], Scalar::Bool) } else { b.math(MathOp::Sign, x) };
    b.convert(sign, Scalar::I32)
}

pub fn multiply_add(b: &mut Builder, x: &[Value]) -> Value {
    if components(b, x[0]).0.is_float() {
        return b.math(MathOp::MultiplyAdd, x);
    }
    let product = b.binary(BinaryOp::Multiply, x[0], x[1]);
    b.binary(BinaryOp::Add, product, x[2])
}

pub fn reciprocal(b: &mut Builder, x: &[Value]) -> Value {
    let one = b.number(b.ty(x[0]), 1.0);
    b.binary(BinaryOp::Divide, one, x[0])
}

pub fn log10(b: &mut Builder, x: &[Value]) -> Value {
    let log2 = b.math(MathOp::Log2, x);
    with_number(b, BinaryOp::Multiply, log2, std::f64::consts::LOG10_2)
}

pub fn ldexp(b: &mut Builder, x: &[Value]) -> Value {
    let power = b.math(MathOp::Exp2, &x[1..]);
    b.binary(BinaryOp::Multiply, x[0], power)
}

pub fn is_finite(b: &mut Builder, x: &[Value]) -> Value {
    let (is_nan, is_infinite) = (b.math(MathOp::IsNan, x), b.math(MathOp::IsInf, x));
    let either = b.binary(BinaryOp::Or, is_nan, is_infinite);
    b.unary(UnaryOp::Not, either)
}

pub fn is_normal(b: &mut Builder, x: &[Value]) -> Value {
    let scalar = components(b, x[0]).0;
    let mask = if scalar == Scalar::F16 { 0x7c00 } else { 0x7f80_0000 };
    let bits = b.bitcast(x[0], b.ty(x[0]).with_scalar(scalar.unsigned()));
    let exponent = with_number(b, BinaryOp::And, bits, mask);
    let tests = [0, mask].map(|special| compare_number(b, CompareOp::NotEqual, exponent, special));
    reduce(b, BinaryOp::And, &tests)
}

/// The mantissa keeps the sign, as in C.
pub fn frexp(b: &mut Builder, x: Value) -> [Value; 2] {
    let ty = b.ty(x);
    let bits = b.bitcast(x, ty.with_scalar(Scalar::I32));
    let exponent = with_number(b, BinaryOp::ShiftRight, bits, 23);
    let exponent = with_number(b, BinaryOp::And, exponent, 0xff);
    let is_zero = compare_number(b, CompareOp::Equal, exponent, 0);
    let exponent = with_number(b, BinaryOp::Subtract, exponent, 126);
    let mantissa = with_number(b, BinaryOp::And, bits, 0x807f_ffff_u32);
    let mantissa = with_number(b, BinaryOp::Or, mantissa, 0x3f00_0000);
    let zero = b.zero(ty);
    [b.bitcast(mantissa, ty), b.convert(exponent, Scalar::F32)].map(|part| b.select(is_zero, zero, part))
}

pub fn modf(b: &mut Builder, x: Value) -> [Value; 2] {
    let whole = b.math(MathOp::Trunc, &[x]);
    [b.binary(BinaryOp::Subtract, x, whole), whole]
}

pub fn sincos(b: &mut Builder, x: Value) -> [Value; 2] {
    [MathOp::Sin, MathOp::Cos].map(|op| b.math(op, &[x]))
}

pub fn lit(b: &mut Builder, x: &[Value]) -> Value {
    let [zero, one] = [0.0, 1.0].map(|number| b.number(b.ty(x[0]), number));
    let diffuse = b.math(MathOp::Max, &[x[0], zero]);
    let least = b.math(MathOp::Min, &x[..2]);
    let is_dark = b.compare(CompareOp::Less, least, zero);
    let specular = b.math(MathOp::Pow, &x[1..]);
    let specular = b.select(is_dark, zero, specular);
    vector(b, &[one, diffuse, specular, one])
}

pub fn color_to_bytes(b: &mut Builder, x: &[Value]) -> Value {
    let color = b.swizzle(x[0], &[2, 1, 0, 3]);
    let scaled = with_number(b, BinaryOp::Multiply, color, 255.002);
    b.convert(scaled, Scalar::I32)
}

pub fn dot2_add(b: &mut Builder, x: &[Value]) -> Value {
    let factors = [x[0], x[1]].map(|halves| b.convert(halves, Scalar::F32));
    let dot = b.math(MathOp::Dot, &factors);
    b.binary(BinaryOp::Add, dot, x[2])
}

pub fn read_clock(b: &mut Builder, x: &[Value]) -> Value {
    const SUBGROUP_SCOPE: u64 = 3;
    let device = b.module.code.constant_bits(x[0]) != Some(SUBGROUP_SCOPE);
    b.emit(Op::Clock { device }, TypeId::scalar(Scalar::U64), &[])
}

pub fn wave_all_equal(b: &mut Builder, x: &[Value]) -> Value {
    map_components(b, x, &|b, scalar| wave(b, WaveOp::AllEqual, scalar))
}

/// Takes matrices too: lanes match if all their components do.
pub fn wave_match(b: &mut Builder, x: &[Value]) -> Value {
    let ballots: Scalars = scalars(b, x[0]).into_iter().map(|scalar| wave(b, WaveOp::Match, &[scalar])).collect();
    reduce(b, BinaryOp::And, &ballots)
}

pub fn wave_partitioned_count(b: &mut Builder, x: &[Value]) -> Value {
    let one_or_zero = b.convert(x[0], Scalar::U32);
    wave(b, WaveOp::PartitionedPrefix(Reduction::Add), &[one_or_zero, x[1]])
}

/// Joins a `Bool` of the four lanes of a quad.
pub fn quad_vote(b: &mut Builder, op: BinaryOp, vote: Value) -> Value {
    let vote = b.convert(vote, Scalar::U32);
    let joined = [1, 2].into_iter().fold(vote, |own, across| {
        let other = wave(b, WaveOp::QuadSwap(across), &[own]);
        b.binary(op, own, other)
    });
    b.convert(joined, Scalar::Bool)
}
