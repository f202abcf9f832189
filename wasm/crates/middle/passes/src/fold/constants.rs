//! Evaluates operators on constants. What is undefined, such as a division by zero, is left to the device.

use half::f16;
use ir::*;

use crate::emit::{Emitter, Values};

/// The components of a constant scalar or vector.
#[derive(Clone, Copy)]
pub struct Components {
    pub scalar: Scalar,
    pub count: usize,
    pub bits: [u64; 4],
}

pub fn mask(scalar: Scalar) -> u64 {
    u64::MAX >> (64 - scalar.bits())
}

pub fn to_integer(scalar: Scalar, bits: u64) -> i128 {
    let unused = 64 - scalar.bits();
    if scalar.is_signed() { ((bits << unused) as i64 >> unused).into() } else { bits.into() }
}

pub fn to_float(scalar: Scalar, bits: u64) -> f64 {
    match scalar {
        Scalar::F16 => f16::from_bits(bits as u16).to_f64_const(),
        Scalar::F32 => f32::from_bits(bits as u32).into(),
        _ => f64::from_bits(bits),
    }
}

/// Rounding a double's sum, product, quotient or square root once more gives the exact narrower result.
/// A NaN is not folded, as its bits differ between machines.
pub fn from_float(scalar: Scalar, number: f64) -> Option<u64> {
    (!number.is_nan()).then(|| match scalar {
        Scalar::F16 => f16::from_f64_const(number).to_bits().into(),
        Scalar::F32 => (number as f32).to_bits().into(),
        _ => number.to_bits(),
    })
}

fn convert(from: Scalar, to: Scalar, bits: u64) -> Option<u64> {
    if !from.is_float() {
        let integer = to_integer(from, bits);
        return match to {
            Scalar::Bool => Some((integer != 0).into()),
            Scalar::F32 => Some((integer as f32).to_bits().into()),
            Scalar::F16 | Scalar::F64 => from_float(to, integer as f64),
            _ => Some(integer as u64),
        };
    }
    let number = to_float(from, bits);
    match to {
        Scalar::Bool => Some((number != 0.0).into()),
        _ if to.is_float() => from_float(to, number),
        _ => {
            let integer = number as i128;
            (!number.is_nan() && to_integer(to, integer as u64 & mask(to)) == integer).then_some(integer as u64)
        }
    }
}

pub fn binary(op: BinaryOp, scalar: Scalar, left: u64, right: u64) -> Option<u64> {
    if scalar.is_float() {
        let (left, right) = (to_float(scalar, left), to_float(scalar, right));
        let number = match op {
            BinaryOp::Add => left + right,
            BinaryOp::Subtract => left - right,
            BinaryOp::Multiply => left * right,
            BinaryOp::Divide => left / right,
            _ => libm::fmod(left, right),
        };
        return from_float(scalar, number);
    }
    let (a, b) = (to_integer(scalar, left), to_integer(scalar, right));
    let amount = right & u64::from(scalar.bits() - 1);
    Some(match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Subtract => left.wrapping_sub(right),
        BinaryOp::Multiply => left.wrapping_mul(right),
        BinaryOp::Divide => a.checked_div(b)? as u64,
        BinaryOp::Remainder => a.checked_rem(b)? as u64,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft => left << amount,
        BinaryOp::ShiftRight => (a >> amount) as u64,
    })
}

fn compare(op: CompareOp, scalar: Scalar, left: u64, right: u64) -> bool {
    let order = match scalar.is_float() {
        true => to_float(scalar, left).partial_cmp(&to_float(scalar, right)),
        false => Some(to_integer(scalar, left).cmp(&to_integer(scalar, right))),
    };
    order.map_or(op == CompareOp::NotEqual, |order| match op {
        CompareOp::Equal => order.is_eq(),
        CompareOp::NotEqual => order.is_ne(),
        CompareOp::Less => order.is_lt(),
        CompareOp::LessEqual => order.is_le(),
        CompareOp::Greater => order.is_gt(),
        CompareOp::GreaterEqual => order.is_ge(),
    })
}

/// The component at `index` of the same bits, cut into components of another width.
fn reinterpret(from: &Components, to: Scalar, index: usize) -> u64 {
    let (from_width, to_width) = (from.scalar.bits() as usize, to.bits() as usize);
    let piece = |offset: usize| {
        let position = index * to_width + offset;
        from.bits[position / from_width] >> (position % from_width) << offset
    };
    (0..to_width).step_by(from_width).map(piece).fold(0, |bits, piece| bits | piece)
}

impl Emitter {
    fn components(&self, value: Value) -> Option<Components> {
        let (scalar, count) = self.ty(value).components()?;
        let mut bits = [0; 4];
        match self.op(value) {
            // A scalar goes with each component of a vector.
            Op::Constant(_) => bits = [self.bits(value)?; 4],
            Op::ConstantComposite => {
                for (bits, &component) in bits.iter_mut().zip(self.args(value)) {
                    *bits = self.bits(component)?;
                }
            }
            _ => return None,
        }
        Some(Components { scalar, count: count.into(), bits })
    }

    /// The constant that an instruction gives, if its arguments are constant and its result is certain.
    pub(super) fn evaluate(&mut self, op: Op, ty: TypeId, args: &[Value]) -> Option<Value> {
        let (scalar, count) = ty.components()?;
        let mut operands = [self.components(*args.first()?)?; 3];
        for (operand, &arg) in operands.iter_mut().zip(args).skip(1) {
            *operand = self.components(arg)?;
        }
        let [first, second, _] = &operands;
        let mut results = Values::new();
        for index in 0..count.into() {
            let (left, right) = (first.bits[index], second.bits[index]);
            let bits = match op {
                Op::Convert => convert(first.scalar, scalar, left)?,
                Op::Bitcast => reinterpret(first, scalar, index),
                Op::Unary(UnaryOp::Not) => !left,
                Op::Unary(UnaryOp::Negate) if scalar.is_float() => left ^ 1 << (scalar.bits() - 1),
                Op::Unary(UnaryOp::Negate) => left.wrapping_neg(),
                Op::Binary(op) => binary(op, scalar, left, right)?,
                Op::Scale => binary(BinaryOp::Multiply, scalar, left, right)?,
                Op::Compare(op) => compare(op, first.scalar, left, right).into(),
                Op::Math(op) => super::math::component(op, &operands, index)?,
                _ => return None,
            };
            results.push(self.module.code.constant(scalar, bits));
        }
        Some(if count == 1 { results[0] } else { self.module.code.constant_composite(ty, &results) })
    }
}
