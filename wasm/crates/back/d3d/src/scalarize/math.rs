//! The math library, in terms of Direct3D's scalar operations.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};

use ir::{MathOp, Scalar, TypeId, Value};

use super::{Lanes, Scalarizer};
use crate::{Binary, Cast, Compare, Id, Intrinsic, Motion, Ty};

/// Direct3D has no roots, roundings or transcendental functions on doubles.
fn takes_doubles(op: MathOp) -> bool {
    use MathOp::*;
    matches!(
        op,
        Abs | Sign
            | Min
            | Max
            | Clamp
            | Saturate
            | Mix
            | Step
            | SmoothStep
            | MultiplyAdd
            | Dot
            | Cross
            | Reflect
            | Determinant
            | Transpose
            | IsNan
            | IsInf
    )
}

impl Scalarizer<'_> {
    pub(super) fn math(&mut self, op: MathOp, args: &[Value], ty: TypeId) -> Lanes {
        let scalar = self.scalar_of(args[0]);
        if scalar == Scalar::F64 && !takes_doubles(op) {
            return self.refuse_value(&format!("{op:?} on a double"), ty);
        }
        let x = self.get(args[0]);
        let [y, z] = [1, 2].map(|index| args.get(index).map_or(x, |&arg| self.get(arg)));
        match op {
            MathOp::Dot => self.dot(&x, &y).into(),
            MathOp::Cross => Lanes::build(3, |lane| {
                let (next, last) = ((lane + 1) % 3, (lane + 2) % 3);
                let (ahead, behind) = (self.b.times(x[next], y[last]), self.b.times(x[last], y[next]));
                self.b.minus(ahead, behind)
            }),
            MathOp::Length => self.length(&x).into(),
            MathOp::Distance => {
                let difference = Lanes::build(x.len(), |lane| self.b.minus(x[lane], y[lane]));
                self.length(&difference).into()
            }
            MathOp::Normalize => {
                let square = self.dot(&x, &x);
                let scale = self.b.math(Intrinsic::InverseSqrt, &[square]);
                x.map(|lane| self.b.times(lane, scale))
            }
            MathOp::Reflect => {
                let cosine = self.dot(&x, &y);
                let twice = self.b.with_number(Binary::Multiply, cosine, 2.0);
                Lanes::build(x.len(), |lane| {
                    let along = self.b.times(y[lane], twice);
                    self.b.minus(x[lane], along)
                })
            }
            MathOp::Refract => self.refract(&x, &y, z[0]),
            MathOp::Determinant => self.determinant(&x, x.len().isqrt(), 0, (1 << x.len().isqrt()) - 1).into(),
            MathOp::Transpose => {
                let rows = self.module.types.child_count(ty) as usize;
                let columns = x.len() / rows;
                Lanes::build(x.len(), |lane| x[lane % columns * rows + lane / columns])
            }
            MathOp::Any | MathOp::All => {
                let op = if op == MathOp::Any { Binary::Or } else { Binary::And };
                x[1..].iter().fold(x[0], |all, &lane| self.b.binary(op, all, lane)).into()
            }
            MathOp::PackHalf2 => {
                let halves = x.map(|lane| match self.b.program.constant(lane) {
                    Some(0) => self.b.int(0),
                    _ => self.b.call(Intrinsic::F32ToF16, Ty::I32, &[lane], Motion::Free),
                });
                let high = self.b.with_bits(Binary::ShiftLeft, halves[1], 16);
                self.b.binary(Binary::Or, halves[0], high).into()
            }
            MathOp::DotBytes => unreachable!("the passes write it out"),
            MathOp::UnpackHalf2 => Lanes::build(2, |lane| {
                let half = self.b.with_bits(Binary::ShiftRightUnsigned, x[0], 16 * lane as u64);
                self.b.call(Intrinsic::F16ToF32, Ty::F32, &[half], Motion::Free)
            }),
            _ => Lanes::build(x.len(), |lane| self.scalar_math(op, scalar, x[lane], y[lane], z[lane])),
        }
    }

    fn scalar_math(&mut self, op: MathOp, scalar: Scalar, x: Id, y: Id, z: Id) -> Id {
        let ty = Ty::of(scalar);
        let (min, max) = match scalar {
            _ if scalar.is_float() => (Intrinsic::FMin, Intrinsic::FMax),
            _ if scalar.is_signed() => (Intrinsic::IMin, Intrinsic::IMax),
            _ => (Intrinsic::UMin, Intrinsic::UMax),
        };
        let unary = match op {
            MathOp::Abs if scalar.is_float() => Intrinsic::Abs,
            MathOp::Floor => Intrinsic::Floor,
            MathOp::Ceil => Intrinsic::Ceil,
            MathOp::Trunc => Intrinsic::Trunc,
            MathOp::RoundEven => Intrinsic::RoundEven,
            MathOp::Fract => Intrinsic::Fract,
            MathOp::Sqrt => Intrinsic::Sqrt,
            MathOp::InverseSqrt => Intrinsic::InverseSqrt,
            MathOp::Sin => Intrinsic::Sin,
            MathOp::Cos => Intrinsic::Cos,
            MathOp::Tan => Intrinsic::Tan,
            MathOp::Asin => Intrinsic::Asin,
            MathOp::Acos => Intrinsic::Acos,
            MathOp::Atan => Intrinsic::Atan,
            MathOp::Sinh => Intrinsic::Sinh,
            MathOp::Cosh => Intrinsic::Cosh,
            MathOp::Tanh => Intrinsic::Tanh,
            MathOp::Exp2 => Intrinsic::Exp2,
            MathOp::Log2 => Intrinsic::Log2,
            MathOp::Saturate => Intrinsic::Saturate,
            MathOp::ReverseBits => Intrinsic::ReverseBits,
            MathOp::CountBits => Intrinsic::CountBits,
            MathOp::LowestBit => Intrinsic::FirstBitLow,
            MathOp::Abs => {
                let negated = self.b.negate(x);
                return self.b.math(max, &[x, negated]);
            }
            MathOp::Min => return self.b.math(min, &[x, y]),
            MathOp::Max => return self.b.math(max, &[x, y]),
            MathOp::Clamp if [y, z].map(|bound| self.b.float_value(bound)) == [Some(0.0), Some(1.0)] => {
                Intrinsic::Saturate
            }
            MathOp::Clamp => {
                let above = self.b.math(max, &[x, y]);
                return self.b.math(min, &[above, z]);
            }
            MathOp::Sign => {
                let [zero, one, minus_one] = [0.0, 1.0, -1.0].map(|number| self.b.number(ty, number));
                if !scalar.is_float() {
                    return self.scalar_math(MathOp::Clamp, scalar, x, minus_one, one);
                }
                let (negative, positive) =
                    (self.b.compare(Compare::Less, x, zero), self.b.compare(Compare::Less, zero, x));
                let not_positive = self.b.select(negative, minus_one, zero);
                return self.b.select(positive, one, not_positive);
            }
            MathOp::Exp => {
                let exponent = self.b.with_number(Binary::Multiply, x, LOG2_E);
                return self.b.math(Intrinsic::Exp2, &[exponent]);
            }
            MathOp::Log => {
                let log = self.b.math(Intrinsic::Log2, &[x]);
                return self.b.with_number(Binary::Multiply, log, LN_2);
            }
            MathOp::Pow => {
                let log = self.b.math(Intrinsic::Log2, &[x]);
                let exponent = self.b.times(log, y);
                return self.b.math(Intrinsic::Exp2, &[exponent]);
            }
            MathOp::Atan2 => return self.atan2(x, y),
            MathOp::Mix => {
                let span = self.b.minus(y, x);
                return self.multiply_add(span, z, x);
            }
            MathOp::Step => {
                let [zero, one] = [0.0, 1.0].map(|number| self.b.number(ty, number));
                let below = self.b.compare(Compare::Less, y, x);
                return self.b.select(below, zero, one);
            }
            MathOp::SmoothStep => {
                let (part, whole) = (self.b.minus(z, x), self.b.minus(y, x));
                let ratio = self.b.over(part, whole);
                let t = self.b.math(Intrinsic::Saturate, &[ratio]);
                let [minus_two, three] = [-2.0, 3.0].map(|number| self.b.number(ty, number));
                let (square, slope) = (self.b.times(t, t), self.multiply_add(t, minus_two, three));
                return self.b.times(square, slope);
            }
            MathOp::MultiplyAdd if ty == Ty::F64 => return self.b.math(Intrinsic::Fma, &[x, y, z]),
            MathOp::MultiplyAdd => return self.multiply_add(x, y, z),
            MathOp::IsNan | MathOp::IsInf => return self.classify(op, x),
            MathOp::HighestBit => {
                let from_top = if scalar.is_signed() { Intrinsic::FirstBitHighSigned } else { Intrinsic::FirstBitHigh };
                let from_top = self.b.math(from_top, &[x]);
                let from_bottom = self.b.with_bits(Binary::Xor, from_top, 31);
                let none = self.equals(from_top, u32::MAX);
                return self.b.select(none, from_top, from_bottom);
            }
            _ => unreachable!("{op:?} is not computed by component"),
        };
        self.b.math(unary, &[x])
    }

    pub(super) fn multiply_add(&mut self, a: Id, b: Id, c: Id) -> Id {
        let [x, y, z] = [a, b, c].map(|id| self.b.float_value(id));
        let folds =
            x.is_some() && y.is_some() || z == Some(0.0) || [x, y].iter().any(|&f| f == Some(0.0) || f == Some(1.0));
        if folds || !matches!(self.b.ty(a), Ty::F16 | Ty::F32) {
            let product = self.b.times(a, b);
            return self.b.plus(product, c);
        }
        self.b.math(Intrinsic::FMad, &[a, b, c])
    }

    /// The intrinsics take only 32-bit floats.
    fn classify(&mut self, op: MathOp, x: Id) -> Id {
        if self.b.ty(x) != Ty::F64 {
            let x = self.b.cast(Cast::Widen, x, Ty::F32);
            let intrinsic = if op == MathOp::IsNan { Intrinsic::IsNan } else { Intrinsic::IsInf };
            return self.b.call(intrinsic, Ty::Bool, &[x], Motion::Free);
        }
        self.b.precise = true;
        if op == MathOp::IsNan {
            return self.b.compare(Compare::NotEqual, x, x);
        }
        let (magnitude, infinity) = (self.b.math(Intrinsic::Abs, &[x]), self.b.number(Ty::F64, f64::INFINITY));
        self.b.compare(Compare::Equal, magnitude, infinity)
    }

    fn length(&mut self, vector: &[Id]) -> Id {
        let square = self.dot(vector, vector);
        self.b.math(Intrinsic::Sqrt, &[square])
    }

    fn atan2(&mut self, y: Id, x: Id) -> Id {
        let ty = self.b.ty(x);
        let [zero, pi, minus_pi, up, down] =
            [0.0, PI, -PI, FRAC_PI_2, -FRAC_PI_2].map(|number| self.b.number(ty, number));
        let slope = self.b.over(y, x);
        let angle = self.b.math(Intrinsic::Atan, &[slope]);
        let (below, left) = (self.b.compare(Compare::Less, y, zero), self.b.compare(Compare::Less, x, zero));
        let half_turn = self.b.select(below, minus_pi, pi);
        let turned = self.b.plus(angle, half_turn);
        let sloped = self.b.select(left, turned, angle);
        let (upright, vertical) = (self.b.select(below, down, up), self.b.compare(Compare::Equal, x, zero));
        self.b.select(vertical, upright, sloped)
    }

    fn refract(&mut self, incident: &[Id], normal: &[Id], ratio: Id) -> Lanes {
        let [zero, one] = [0.0, 1.0].map(|number| self.b.number(self.b.ty(ratio), number));
        let cosine = self.dot(normal, incident);
        let cosine_squared = self.b.times(cosine, cosine);
        let (ratio_squared, sine_squared) = (self.b.times(ratio, ratio), self.b.minus(one, cosine_squared));
        let bent_sine_squared = self.b.times(ratio_squared, sine_squared);
        let k = self.b.minus(one, bent_sine_squared);
        let root = self.b.math(Intrinsic::Sqrt, &[k]);
        let depth = self.multiply_add(ratio, cosine, root);
        let reflected = self.b.compare(Compare::Less, k, zero);
        Lanes::build(incident.len(), |lane| {
            let (along, across) = (self.b.times(ratio, incident[lane]), self.b.times(depth, normal[lane]));
            let bent = self.b.minus(along, across);
            self.b.select(reflected, zero, bent)
        })
    }

    /// Expands the columns from `column` on, and the rows in the mask, along the first. Equal minors are shared.
    fn determinant(&mut self, matrix: &[Id], size: usize, column: usize, rows: u32) -> Id {
        let mut sum = None;
        for (position, row) in (0..size).filter(|row| rows & 1 << row != 0).enumerate() {
            let entry = matrix[column * size + row];
            if column + 1 == size {
                return entry;
            }
            let minor = self.determinant(matrix, size, column + 1, rows & !(1 << row));
            let term = self.b.times(entry, minor);
            let op = if position % 2 == 0 { Binary::Add } else { Binary::Subtract };
            sum = Some(sum.map_or(term, |sum| self.b.binary(op, sum, term)));
        }
        sum.expect("a matrix has rows")
    }
}
