//! Scalar arithmetic, simplified as it is built. Splitting vectors exposes constants that the passes could not use.

use ir::Scalar;

use crate::builder::Builder;
use crate::{Binary, Cast, Compare, Id, Intrinsic, Motion, Op, Ty};

/// Division by zero gives all ones, as on Direct3D hardware. The validator refuses to see it written.
fn evaluate(op: Binary, ty: Ty, left: u64, right: u64) -> u64 {
    let (signed_left, signed_right) = (ty.sign_extend(left), ty.sign_extend(right));
    let amount = right as u32 & (ty.bits() - 1);
    match op {
        Binary::Add => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::Multiply => left.wrapping_mul(right),
        Binary::DivideUnsigned => left.checked_div(right).unwrap_or(u64::MAX),
        Binary::RemainderUnsigned => left.checked_rem(right).unwrap_or(u64::MAX),
        Binary::Divide | Binary::Remainder if right == 0 => u64::MAX,
        Binary::Divide => signed_left.wrapping_div(signed_right) as u64,
        Binary::Remainder => signed_left.wrapping_rem(signed_right) as u64,
        Binary::ShiftLeft => left << amount,
        Binary::ShiftRightUnsigned => left >> amount,
        Binary::ShiftRight => (signed_left >> amount) as u64,
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
    }
}

impl Builder {
    pub fn plus(&mut self, left: Id, right: Id) -> Id {
        self.binary(Binary::Add, left, right)
    }

    pub fn minus(&mut self, left: Id, right: Id) -> Id {
        self.binary(Binary::Subtract, left, right)
    }

    pub fn times(&mut self, left: Id, right: Id) -> Id {
        self.binary(Binary::Multiply, left, right)
    }

    pub fn over(&mut self, left: Id, right: Id) -> Id {
        self.binary(Binary::Divide, left, right)
    }

    /// `left op constant`, on integers.
    pub fn with_bits(&mut self, op: Binary, left: Id, bits: u64) -> Id {
        let right = self.constant(self.ty(left), bits);
        self.binary(op, left, right)
    }

    pub fn with_number(&mut self, op: Binary, left: Id, number: f64) -> Id {
        let right = self.number(self.ty(left), number);
        self.binary(op, left, right)
    }

    pub fn negate(&mut self, value: Id) -> Id {
        if let Some(original) = self.negated(value) {
            return original;
        }
        let zero = self.number(self.ty(value), -0.0);
        self.minus(zero, value)
    }

    /// The float of which this is the negation.
    fn negated(&self, id: Id) -> Option<Id> {
        if self.program[id].op != Op::Binary(Binary::Subtract) || !self.ty(id).is_float() {
            return None;
        }
        let args = self.program.args(id);
        (self.program.constant(args[0]) == Some(1 << (self.ty(id).bits() - 1))).then_some(args[1])
    }

    pub fn not(&mut self, value: Id) -> Id {
        let inverse = match (self.program[value].op, self.program.args(value)) {
            (Op::Compare(compare), &[left, right]) => match compare {
                Compare::Equal => Some((Compare::NotEqual, left, right)),
                Compare::NotEqual => Some((Compare::Equal, left, right)),
                _ if self.ty(left).is_float() => None,
                Compare::Less => Some((Compare::LessEqual, right, left)),
                Compare::LessEqual => Some((Compare::Less, right, left)),
                Compare::LessUnsigned => Some((Compare::LessEqualUnsigned, right, left)),
                Compare::LessEqualUnsigned => Some((Compare::LessUnsigned, right, left)),
            },
            _ => None,
        };
        match inverse {
            Some((compare, left, right)) if !self.program[value].precise => self.compare(compare, left, right),
            _ => self.with_bits(Binary::Xor, value, u64::MAX),
        }
    }

    /// The two parts of `value op constant`.
    #[inline]
    pub fn split(&self, id: Id, op: Binary) -> Option<(Id, u64)> {
        if self.program[id].op != Op::Binary(op) {
            return None;
        }
        let args = self.program.args(id);
        Some((args[0], self.program.constant(args[1])?))
    }

    /// How many low bits of an integer are surely zero.
    pub fn low_zeros(&self, id: Id, depth: u32) -> u32 {
        if let Some(bits) = self.program.constant(id) {
            return bits.trailing_zeros();
        }
        let (Op::Binary(op), &[left, right], 1..) = (self.program[id].op, self.program.args(id), depth) else {
            return 0;
        };
        let of = |id| self.low_zeros(id, depth - 1);
        match op {
            Binary::ShiftLeft => of(left) + self.program.constant(right).map_or(0, |amount| amount.min(64) as u32),
            Binary::Multiply => of(left) + of(right),
            Binary::And => of(left).max(of(right)),
            Binary::Add | Binary::Subtract | Binary::Or => of(left).min(of(right)),
            _ => 0,
        }
    }

    pub fn binary(&mut self, op: Binary, mut left: Id, mut right: Id) -> Id {
        let ty = self.ty(left);
        if matches!(op, Binary::Add | Binary::Multiply | Binary::And | Binary::Or | Binary::Xor) {
            let rank = |id| (self.program.constant(id).is_some(), id);
            if rank(left) > rank(right) {
                (left, right) = (right, left);
            }
        }
        let simpler = if ty.is_float() { self.fold_float(op, left, right) } else { self.fold_integer(op, left, right) };
        simpler.unwrap_or_else(|| {
            let may_trap =
                !ty.is_float() && (Binary::DivideUnsigned as u8..=Binary::Remainder as u8).contains(&(op as u8));
            self.add(Op::Binary(op), ty, &[left, right], if may_trap { Motion::Stable } else { Motion::Free })
        })
    }

    /// What an operation gives whatever one of its terms is, so long as that is a finite number.
    fn cancel(&mut self, op: Binary, left: Id, right: Id) -> Option<Id> {
        let before_subtracting =
            |difference: Id, term| match (self.program[difference].op, self.program.args(difference)) {
                (Op::Binary(Binary::Subtract), &[whole, subtracted])
                    if subtracted == term && !self.program[difference].precise =>
                {
                    Some(whole)
                }
                _ => None,
            };
        match op {
            Binary::Add => before_subtracting(left, right).or(before_subtracting(right, left)),
            Binary::Subtract if left == right => Some(self.number(self.ty(left), 0.0)),
            Binary::Divide => Some(left).filter(|&left| self.float_value(left) == Some(0.0)),
            _ => None,
        }
    }

    fn fold_float(&mut self, op: Binary, left: Id, right: Id) -> Option<Id> {
        let Some(b) = self.float_value(right) else {
            if self.folds_as_dxc
                && !self.precise
                && let Some(rest) = self.cancel(op, left, right)
            {
                return Some(rest);
            }
            return match op {
                Binary::Add => match (self.negated(left), self.negated(right)) {
                    (_, Some(right)) => Some(self.minus(left, right)),
                    (Some(left), _) => Some(self.minus(right, left)),
                    _ => None,
                },
                Binary::Subtract => self.negated(right).map(|right| self.plus(left, right)),
                _ => None,
            };
        };
        if let Some(a) = self.float_value(left) {
            let result = match op {
                Binary::Add => a + b,
                Binary::Subtract => a - b,
                Binary::Multiply => a * b,
                _ => a / b,
            };
            // A NaN's sign and payload differ between machines.
            return Some(self.number(self.ty(left), if result.is_nan() { f64::NAN } else { result }));
        }
        match op {
            _ if self.precise => None,
            Binary::Add | Binary::Subtract if b == 0.0 => Some(left),
            Binary::Multiply | Binary::Divide if b == 1.0 => Some(left),
            Binary::Multiply if b == 0.0 => Some(right),
            Binary::Multiply | Binary::Divide => self.negated(left).map(|left| self.with_number(op, left, -b)),
            _ => None,
        }
    }

    fn fold_integer(&mut self, op: Binary, left: Id, right: Id) -> Option<Id> {
        use Binary::*;
        let ty = self.ty(left);
        let Some(b) = self.program.constant(right) else {
            return match op {
                And | Or if left == right => Some(left),
                Subtract | Xor if left == right => Some(self.constant(ty, 0)),
                _ => None,
            };
        };
        if let Some(a) = self.program.constant(left) {
            return Some(self.constant(ty, evaluate(op, ty, a, b)));
        }
        let log = u64::from(b.trailing_zeros());
        Some(match op {
            Add | Subtract | Or | Xor | ShiftLeft | ShiftRight | ShiftRightUnsigned if b == 0 => left,
            Multiply | And if b == 0 => right,
            Divide | DivideUnsigned | Remainder | RemainderUnsigned if b == 0 => self.constant(ty, u64::MAX),
            Divide if b == 1 => left,
            Or if b == ty.mask() => right,
            And if (!b & ty.mask()).checked_shr(self.low_zeros(left, 3)).unwrap_or(0) == 0 => left,
            Subtract => self.with_bits(Add, left, b.wrapping_neg()),
            Multiply if b.is_power_of_two() => self.with_bits(ShiftLeft, left, log),
            DivideUnsigned if b.is_power_of_two() => self.with_bits(ShiftRightUnsigned, left, log),
            RemainderUnsigned if b.is_power_of_two() => self.with_bits(And, left, b - 1),
            Add | Multiply | And | Or | Xor => {
                let (inner, a) = self.split(left, op)?;
                self.with_bits(op, inner, evaluate(op, ty, a, b))
            }
            ShiftLeft if b < ty.bits().into() => {
                if let Some((inner, _)) = self.split(left, ShiftRightUnsigned).filter(|&(_, a)| a == b) {
                    self.with_bits(And, inner, u64::MAX << b)
                } else if let Some((inner, a)) = self.split(left, Multiply) {
                    self.with_bits(Multiply, inner, a << b)
                } else {
                    let (inner, a) = self.split(left, ShiftLeft).filter(|&(_, a)| a < u64::from(ty.bits()) - b)?;
                    self.with_bits(ShiftLeft, inner, a + b)
                }
            }
            _ => return None,
        })
    }

    pub fn compare(&mut self, compare: Compare, mut left: Id, mut right: Id) -> Id {
        let ty = self.ty(left);
        let symmetric = matches!(compare, Compare::Equal | Compare::NotEqual);
        if symmetric && self.program.constant(left).is_some() {
            (left, right) = (right, left);
        }
        if let (Some(a), Some(b)) = (self.program.constant(left), self.program.constant(right)) {
            let order = match compare {
                _ if ty.is_float() => self.float_value(left).partial_cmp(&self.float_value(right)),
                Compare::Less | Compare::LessEqual => Some(ty.sign_extend(a).cmp(&ty.sign_extend(b))),
                _ => Some(a.cmp(&b)),
            };
            return self.bool(order.map_or(compare == Compare::NotEqual, |order| match compare {
                Compare::Equal => order.is_eq(),
                Compare::NotEqual => order.is_ne(),
                Compare::Less | Compare::LessUnsigned => order.is_lt(),
                Compare::LessEqual | Compare::LessEqualUnsigned => order.is_le(),
            }));
        }
        if symmetric && let Some(bits @ (0 | 1)) = self.program.constant(right) {
            let flag = match (self.program[left].op, self.program.args(left)) {
                _ if ty == Ty::Bool => Some(left),
                (Op::Cast(Cast::ZeroExtend), &[flag]) if self.ty(flag) == Ty::Bool => Some(flag),
                _ => None,
            };
            if let Some(flag) = flag {
                return if (bits == 1) == (compare == Compare::Equal) { flag } else { self.not(flag) };
            }
        }
        self.add(Op::Compare(compare), Ty::Bool, &[left, right], Motion::Free)
    }

    pub fn is_nonzero(&mut self, value: Id) -> Id {
        let zero = self.constant(self.ty(value), 0);
        self.compare(Compare::NotEqual, value, zero)
    }

    pub fn select(&mut self, condition: Id, yes: Id, no: Id) -> Id {
        if let Some(bits) = self.program.constant(condition) {
            return if bits == 0 { no } else { yes };
        }
        if let Some((inverse, _)) = self.split(condition, Binary::Xor) {
            return self.select(inverse, no, yes);
        }
        let ty = self.ty(yes);
        match (self.program.constant(yes), self.program.constant(no)) {
            _ if yes == no => yes,
            (Some(1), Some(0)) if !ty.is_float() => self.cast(Cast::ZeroExtend, condition, ty),
            (Some(1), _) if ty == Ty::Bool => self.binary(Binary::Or, condition, no),
            (_, Some(0)) if ty == Ty::Bool => self.binary(Binary::And, condition, yes),
            _ => self.add(Op::Select, ty, &[condition, yes, no], Motion::Free),
        }
    }

    /// A node of its own with the same value.
    pub fn copy(&mut self, value: Id) -> Id {
        let always = self.bool(true);
        self.add(Op::Select, self.ty(value), &[always, value, value], Motion::Free)
    }

    pub fn cast(&mut self, cast: Cast, value: Id, ty: Ty) -> Id {
        let from = self.ty(value);
        if from == ty {
            return value;
        }
        if let Some(bits) = self.program.constant(value) {
            let float = self.float_value(value).unwrap_or(0.0);
            let signed = from.sign_extend(bits);
            let highest = (ty.mask() >> 1) as i64;
            return match cast {
                Cast::Truncate | Cast::ZeroExtend | Cast::Bits => self.constant(ty, bits),
                Cast::SignExtend => self.constant(ty, signed as u64),
                Cast::FloatToUnsigned => self.constant(ty, (float as u64).min(ty.mask())),
                Cast::FloatToSigned => self.constant(ty, (float as i64).clamp(!highest, highest) as u64),
                Cast::UnsignedToFloat if ty == Ty::F32 => self.number(ty, (bits as f32).into()),
                Cast::SignedToFloat if ty == Ty::F32 => self.number(ty, (signed as f32).into()),
                Cast::UnsignedToFloat => self.number(ty, bits as f64),
                Cast::SignedToFloat => self.number(ty, signed as f64),
                Cast::Narrow | Cast::Widen => self.number(ty, float),
            };
        }
        if let (Op::Cast(first), &[original]) = (self.program[value].op, self.program.args(value))
            && self.ty(original) == ty
            && matches!(
                (first, cast),
                (Cast::Bits, Cast::Bits)
                    | (Cast::Widen, Cast::Narrow)
                    | (Cast::ZeroExtend | Cast::SignExtend, Cast::Truncate)
            )
        {
            return original;
        }
        self.add(Op::Cast(cast), ty, &[value], Motion::Free)
    }

    /// A value that Direct3D holds as `stored`, in the type that the shader computes with.
    pub fn widen(&mut self, value: Id, stored: Scalar, ty: Ty) -> Id {
        let extension = if stored.is_signed() { Cast::SignExtend } else { Cast::ZeroExtend };
        self.cast(if ty.is_float() { Cast::Widen } else { extension }, value, ty)
    }

    pub fn narrow(&mut self, value: Id, ty: Ty) -> Id {
        self.cast(if ty.is_float() { Cast::Narrow } else { Cast::Truncate }, value, ty)
    }

    /// An arithmetic intrinsic that gives the type of its arguments.
    pub fn math(&mut self, intrinsic: Intrinsic, args: &[Id]) -> Id {
        let ty = self.ty(args[0]);
        if let Some(folded) = self.fold_math(intrinsic, ty, args) {
            return folded;
        }
        self.call(intrinsic, ty, args, Motion::Free)
    }

    fn fold_math(&mut self, intrinsic: Intrinsic, ty: Ty, args: &[Id]) -> Option<Id> {
        use Intrinsic::*;
        let (first, last) = (args[0], args[args.len() - 1]);
        let (a, b) = (self.program.constant(first)?, self.program.constant(last)?);
        let (x, y) = (self.float_value(first).unwrap_or(0.0), self.float_value(last).unwrap_or(0.0));
        let result = match intrinsic {
            UMin | UMax => return Some(if (a < b) == (intrinsic == UMin) { first } else { last }),
            IMin | IMax => {
                return Some(if (ty.sign_extend(a) < ty.sign_extend(b)) == (intrinsic == IMin) { first } else { last });
            }
            FMin => x.min(y),
            FMax => x.max(y),
            Abs => x.abs(),
            Saturate if x.is_nan() => 0.0,
            Saturate => x.clamp(0.0, 1.0),
            Floor => x.floor(),
            Ceil => x.ceil(),
            Trunc => x.trunc(),
            RoundEven => x.round_ties_even(),
            Sqrt => x.sqrt(),
            InverseSqrt => 1.0 / x.sqrt(),
            Log2 => (x as f32).log2().into(),
            Exp2 => (x as f32).exp2().into(),
            // The validator refuses these on a constant infinity.
            Asin | Acos if x.is_infinite() => f64::NAN,
            _ => return None,
        };
        Some(self.number(ty, if result.is_nan() { f64::NAN } else { result }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Target;

    const OPS: [Binary; 13] = {
        use Binary::*;
        [
            Add,
            Subtract,
            Multiply,
            DivideUnsigned,
            Divide,
            RemainderUnsigned,
            Remainder,
            ShiftLeft,
            ShiftRightUnsigned,
            ShiftRight,
            And,
            Or,
            Xor,
        ]
    };

    fn run(builder: &Builder, id: Id, input: u64) -> u64 {
        match (builder.program[id].op, builder.program.args(id)) {
            (Op::Binary(op), &[left, right]) => {
                evaluate(op, Ty::I32, run(builder, left, input), run(builder, right, input)) & Ty::I32.mask()
            }
            _ => builder.program.constant(id).unwrap_or(input),
        }
    }

    #[test]
    fn two_folded_integer_steps_keep_their_value() {
        let mut builder = Builder::new(Target::Dxil, 16);
        let input = builder.call(Intrinsic::Coverage, Ty::I32, &[], Motion::Hoisted);
        let steps = OPS.iter().flat_map(|&op| {
            let shifts = matches!(op, Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightUnsigned);
            [0, 1, 2, 3, 4, 12, 31, 0x8000_0000, 0xffff_fffc, 0xffff_ffff]
                .into_iter()
                .filter(move |&bits| !shifts || bits < 32)
                .map(move |bits| (op, bits))
        });
        for (first, a) in steps.clone() {
            for (second, b) in steps.clone() {
                let inner = builder.with_bits(first, input, a);
                let outer = builder.with_bits(second, inner, b);
                for x in [0, 5, 0x7fff_ffff, 0x8000_0003, 0xffff_ffff] {
                    let expected = evaluate(second, Ty::I32, evaluate(first, Ty::I32, x, a) & Ty::I32.mask(), b);
                    assert_eq!(run(&builder, outer, x), expected & Ty::I32.mask(), "{x} {first:?} {a} {second:?} {b}");
                }
            }
        }
    }

    #[test]
    fn precise_arithmetic_is_left_as_written() {
        let mut builder = Builder::new(Target::Dxil, 16);
        let bits = builder.call(Intrinsic::Coverage, Ty::I32, &[], Motion::Hoisted);
        let x = builder.cast(Cast::Bits, bits, Ty::F32);
        assert_eq!(builder.with_number(Binary::Add, x, 0.0), x);
        builder.precise = true;
        assert_ne!(builder.with_number(Binary::Add, x, 0.0), x);
    }

    #[test]
    fn nodes_are_shared_only_where_they_dominate() {
        let mut builder = Builder::new(Target::Dxil, 16);
        let x = builder.call(Intrinsic::Coverage, Ty::I32, &[], Motion::Hoisted);
        let outer = builder.enter_scope();
        let inside = builder.times(x, x);
        assert_eq!(builder.times(x, x), inside);
        builder.leave_scope(outer);
        assert_ne!(builder.times(x, x), inside);
    }
}
