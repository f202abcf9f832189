//! Evaluates mathematical functions on constants, with `libm` so that every machine gives the same bits.

use half::f16;
use ir::{MathOp, Scalar};

use super::constants::{Components, from_float, to_float, to_integer};

/// One component of the result.
pub fn component(op: MathOp, operands: &[Components; 3], index: usize) -> Option<u64> {
    let first = &operands[0];
    let (scalar, bits) = (first.scalar, first.bits[index]);
    match op {
        MathOp::Any => Some(first.bits[..first.count].contains(&1).into()),
        MathOp::All => Some((!first.bits[..first.count].contains(&0)).into()),
        MathOp::IsNan => Some(to_float(scalar, bits).is_nan().into()),
        MathOp::IsInf => Some(to_float(scalar, bits).is_infinite().into()),
        MathOp::PackHalf2 => Some(exact_half(first.bits[0])? | exact_half(first.bits[1])? << 16),
        MathOp::UnpackHalf2 => from_float(Scalar::F32, to_float(Scalar::F16, bits >> (16 * index))),
        _ if scalar.is_float() => from_float(scalar, float(op, operands, index)?),
        _ => integer(op, operands.map(|operand| to_integer(scalar, operand.bits[index]))),
    }
}

/// Devices round to half precision in different ways.
fn exact_half(bits: u64) -> Option<u64> {
    let number = to_float(Scalar::F32, bits);
    let half = f16::from_f64_const(number);
    (half.to_f64_const() == number).then_some(half.to_bits().into())
}

fn integer(op: MathOp, [x, y, z]: [i128; 3]) -> Option<u64> {
    let word = x as u32;
    let result = match op {
        MathOp::Abs => x.abs(),
        MathOp::Sign => x.signum(),
        MathOp::Min => x.min(y),
        MathOp::Max => x.max(y),
        MathOp::Clamp => x.max(y).min(z),
        MathOp::CountBits => word.count_ones().into(),
        MathOp::ReverseBits => word.reverse_bits().into(),
        MathOp::LowestBit if word == 0 => -1,
        MathOp::LowestBit => word.trailing_zeros().into(),
        MathOp::HighestBit => (if x < 0 { !word } else { word }).checked_ilog2().map_or(-1, i128::from),
        _ => return None,
    };
    Some(result as u64)
}

fn float(op: MathOp, operands: &[Components; 3], index: usize) -> Option<f64> {
    let Components { scalar, count, .. } = operands[0];
    let [a, b, c] = operands.map(|operand| operand.bits.map(|bits| to_float(scalar, bits)));
    let (x, y, z) = (a[index], b[index], c[index]);
    // Devices disagree about these, and so each must see them for itself.
    if a.iter().chain(&b).chain(&c).any(|number| !number.is_finite()) {
        return None;
    }
    let round = |number: f64| from_float(scalar, number).map_or(number, |bits| to_float(scalar, bits));
    // Devices sum the products of halves in single precision.
    let step = |number: f64| if scalar == Scalar::F16 { number } else { round(number) };
    let dot = |a: [f64; 4], b: [f64; 4]| (0..count).fold(-0.0, |sum, at| step(sum + step(a[at] * b[at])));
    let length = |a: [f64; 4]| round(libm::sqrt(dot(a, a)));
    let min = |a: f64, b: f64| if b < a { b } else { a };
    let max = |a: f64, b: f64| if a < b { b } else { a };
    Some(match op {
        MathOp::Abs => x.abs(),
        MathOp::Sign if x != 0.0 => x.signum(),
        MathOp::Sign => 0.0,
        MathOp::Floor => libm::floor(x),
        MathOp::Ceil => libm::ceil(x),
        MathOp::Trunc => libm::trunc(x),
        MathOp::RoundEven => libm::rint(x),
        MathOp::Fract => x - libm::floor(x),
        MathOp::Sqrt => libm::sqrt(x),
        MathOp::InverseSqrt => 1.0 / libm::sqrt(x),
        MathOp::Sin => libm::sin(x),
        MathOp::Cos => libm::cos(x),
        MathOp::Tan => libm::tan(x),
        MathOp::Asin => libm::asin(x),
        MathOp::Acos => libm::acos(x),
        MathOp::Atan => libm::atan(x),
        MathOp::Atan2 if x != 0.0 || y != 0.0 => libm::atan2(x, y),
        MathOp::Sinh => libm::sinh(x),
        MathOp::Cosh => libm::cosh(x),
        MathOp::Tanh => libm::tanh(x),
        MathOp::Exp => libm::exp(x),
        MathOp::Exp2 => libm::exp2(x),
        MathOp::Log => libm::log(x),
        MathOp::Log2 => libm::log2(x),
        MathOp::Pow if x > 0.0 || (x == 0.0 && y > 0.0) => libm::pow(x.abs(), y),
        MathOp::Min => min(x, y),
        MathOp::Max => max(x, y),
        MathOp::Clamp => min(max(x, y), z),
        MathOp::Saturate => min(max(0.0, x), 1.0),
        MathOp::Mix => round(x * round(1.0 - z)) + round(y * z),
        MathOp::Step => f64::from(y >= x),
        MathOp::SmoothStep if x < y => {
            let t = min(max(0.0, round(round(z - x) / round(y - x))), 1.0);
            round(t * t) * round(3.0 - 2.0 * t)
        }
        MathOp::MultiplyAdd if scalar == Scalar::F64 => libm::fma(x, y, z),
        MathOp::MultiplyAdd => round(x * y) + z,
        MathOp::Dot => dot(a, b),
        MathOp::Cross => {
            let (next, last) = ((index + 1) % 3, (index + 2) % 3);
            round(a[next] * b[last]) - round(a[last] * b[next])
        }
        MathOp::Length => length(a),
        MathOp::Distance => length([0, 1, 2, 3].map(|at| round(a[at] - b[at]))),
        MathOp::Normalize => x / length(a),
        _ => return None,
    })
}
