//! Operators, conversions and matrix products.

use ir::{Axis, BinaryOp, CompareOp, Precision, Scalar, Stage, Type, TypeId, UnaryOp, Value};

use super::{Lanes, Scalarizer};
use crate::{Binary, Cast, Compare, Id, Intrinsic, Motion, Op, Ty};

impl Scalarizer<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, value: Value) -> Lanes {
        self.get(value).map(|lane| match op {
            UnaryOp::Negate => self.b.negate(lane),
            UnaryOp::Not => self.b.not(lane),
        })
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Lanes {
        let scalar = self.scalar_of(left);
        let unsigned = scalar.is_unsigned();
        let op = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Subtract => Binary::Subtract,
            BinaryOp::Multiply => Binary::Multiply,
            BinaryOp::Divide if unsigned => Binary::DivideUnsigned,
            BinaryOp::Divide => Binary::Divide,
            BinaryOp::Remainder if unsigned => Binary::RemainderUnsigned,
            BinaryOp::Remainder if scalar == Scalar::F64 => {
                return self.refuse_value("the remainder of a double", self.code.ty(left));
            }
            // As Vulkan defines it. DXBC has no such instruction.
            BinaryOp::Remainder if scalar.is_float() => {
                let (left, right) = (self.get(left), self.get(right));
                return Lanes::build(left.len(), |lane| {
                    let quotient = self.b.binary(Binary::Divide, left[lane], right[lane]);
                    let whole = self.b.math(Intrinsic::Trunc, &[quotient]);
                    let negated = self.b.negate(whole);
                    self.multiply_add(negated, right[lane], left[lane])
                });
            }
            BinaryOp::Remainder => Binary::Remainder,
            BinaryOp::And => Binary::And,
            BinaryOp::Or => Binary::Or,
            BinaryOp::Xor => Binary::Xor,
            BinaryOp::ShiftLeft => Binary::ShiftLeft,
            BinaryOp::ShiftRight if unsigned => Binary::ShiftRightUnsigned,
            BinaryOp::ShiftRight => Binary::ShiftRight,
        };
        let (left, right) = (self.get(left), self.get(right));
        Lanes::build(left.len(), |lane| self.b.binary(op, left[lane], right[lane]))
    }

    pub(super) fn compare(&mut self, op: CompareOp, left: Value, right: Value) -> Lanes {
        let (less, less_equal) = if self.scalar_of(left).is_unsigned() {
            (Compare::LessUnsigned, Compare::LessEqualUnsigned)
        } else {
            (Compare::Less, Compare::LessEqual)
        };
        let (compare, left, right) = match op {
            CompareOp::Equal => (Compare::Equal, left, right),
            CompareOp::NotEqual => (Compare::NotEqual, left, right),
            CompareOp::Less => (less, left, right),
            CompareOp::LessEqual => (less_equal, left, right),
            CompareOp::Greater => (less, right, left),
            CompareOp::GreaterEqual => (less_equal, right, left),
        };
        let (left, right) = (self.get(left), self.get(right));
        Lanes::build(left.len(), |lane| self.b.compare(compare, left[lane], right[lane]))
    }

    pub(super) fn convert(&mut self, value: Value, ty: TypeId) -> Lanes {
        let (from, to) = (self.scalar_of(value), self.shape(ty).0);
        let lanes = self.get(value);
        let cast = match (from.is_float(), to.is_float()) {
            _ if to == Scalar::Bool => return lanes.map(|lane| self.b.is_nonzero(lane)),
            (true, true) if to.bits() < from.bits() => Cast::Narrow,
            (true, true) => Cast::Widen,
            (true, false) if to.is_signed() => Cast::FloatToSigned,
            (true, false) => Cast::FloatToUnsigned,
            (false, true) if from == Scalar::Bool => {
                let [one, zero] = [1.0, 0.0].map(|number| self.b.number(Ty::of(to), number));
                return lanes.map(|lane| self.b.select(lane, one, zero));
            }
            (false, true) if from.is_signed() => Cast::SignedToFloat,
            (false, true) => Cast::UnsignedToFloat,
            (false, false) if to.bits() < from.bits() => Cast::Truncate,
            (false, false) if from.is_signed() => Cast::SignExtend,
            (false, false) => Cast::ZeroExtend,
        };
        lanes.map(|lane| self.b.cast(cast, lane, Ty::of(to)))
    }

    pub(super) fn bitcast(&mut self, value: Value, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        let ty = Ty::of(scalar);
        let lanes = self.get(value);
        if count == lanes.len() {
            return lanes.map(|lane| self.b.cast(Cast::Bits, lane, ty));
        }
        if count < lanes.len() {
            let parts = lanes.len() / count;
            return Lanes::build(count, |lane| self.join_bits(&lanes[lane * parts..][..parts], ty));
        }
        let parts = count / lanes.len();
        Lanes::build(count, |lane| self.part_of_bits(lanes[lane / parts], (lane % parts) as u32, ty))
    }

    fn as_integer(&mut self, value: Id) -> Id {
        let ty = integer_like(self.b.ty(value));
        self.b.cast(Cast::Bits, value, ty)
    }

    /// One wide scalar from narrow ones, the lowest first.
    pub(super) fn join_bits(&mut self, parts: &[Id], ty: Ty) -> Id {
        let parts = Lanes::of(parts).map(|part| self.as_integer(part));
        if ty == Ty::F64 && parts.len() == 2 {
            return self.b.call(Intrinsic::MakeDouble, ty, &parts, Motion::Free);
        }
        let mut whole = self.b.constant(integer_like(ty), 0);
        for (index, &part) in parts.iter().enumerate() {
            let wide = self.b.cast(Cast::ZeroExtend, part, integer_like(ty));
            let shifted = self.b.with_bits(Binary::ShiftLeft, wide, index as u64 * u64::from(self.b.ty(part).bits()));
            whole = self.b.binary(Binary::Or, whole, shifted);
        }
        self.b.cast(Cast::Bits, whole, ty)
    }

    pub(super) fn part_of_bits(&mut self, whole: Id, index: u32, ty: Ty) -> Id {
        let part = if self.b.program[whole].op == Op::Intrinsic(Intrinsic::MakeDouble) && ty.bits() == 32 {
            self.b.program.args(whole)[index as usize]
        } else if self.b.ty(whole) == Ty::F64 && ty.bits() == 32 && self.b.program.constant(whole).is_none() {
            let halves = self.b.call(Intrinsic::SplitDouble, Ty::I32, &[whole], Motion::Free);
            self.b.extract(halves, Ty::I32, index)
        } else {
            let whole = self.as_integer(whole);
            let shifted = self.b.with_bits(Binary::ShiftRightUnsigned, whole, (index * ty.bits()).into());
            self.b.cast(Cast::Truncate, shifted, integer_like(ty))
        };
        self.b.cast(Cast::Bits, part, ty)
    }

    /// Terms with a factor of 0 or 1, as in a product with `float4(position, 1)`, stay out of the dot instruction.
    pub(super) fn dot(&mut self, left: &[Id], right: &[Id]) -> Id {
        let ty = self.b.ty(left[0]);
        let (mut lefts, mut rights, mut terms) = (Lanes::default(), Lanes::default(), Lanes::default());
        for (&a, &b) in left.iter().zip(right) {
            let factors = [self.b.float_value(a), self.b.float_value(b)];
            let trivial =
                factors.iter().all(Option::is_some) || factors.contains(&Some(0.0)) || factors.contains(&Some(1.0));
            if trivial && !self.b.precise || !matches!(ty, Ty::F16 | Ty::F32) {
                terms.push(self.b.times(a, b));
            } else {
                lefts.push(a);
                rights.push(b);
            }
        }
        let mut sum = match lefts.len() {
            0 => None,
            1 => Some(self.b.times(lefts[0], rights[0])),
            count => {
                lefts.append(&rights);
                Some(self.b.call(
                    [Intrinsic::Dot2, Intrinsic::Dot3, Intrinsic::Dot4][count - 2],
                    ty,
                    &lefts,
                    Motion::Free,
                ))
            }
        };
        for &term in terms.iter() {
            sum = Some(sum.map_or(term, |sum| self.b.plus(sum, term)));
        }
        sum.expect("a vector has components")
    }

    pub(super) fn matrix_multiply(&mut self, left: Value, right: Value) -> Lanes {
        // A vector on the left is one row.
        let rows = if let Type::Matrix { rows, .. } = self.module.types[self.code.ty(left)] { rows.into() } else { 1 };
        let (left, right) = (self.get(left), self.get(right));
        let inner = left.len() / rows;
        Lanes::build(rows * right.len() / inner, |lane| {
            let row = Lanes::build(inner, |column| left[column * rows + lane % rows]);
            self.dot(&row, &right[lane / rows * inner..][..inner])
        })
    }

    pub(super) fn derivative(&mut self, axis: Axis, precision: Precision, value: Value) -> Lanes {
        let intrinsic = match (axis, precision) {
            (Axis::X, Precision::Fine) => Intrinsic::DerivFineX,
            (Axis::Y, Precision::Fine) => Intrinsic::DerivFineY,
            (Axis::X, _) => Intrinsic::DerivCoarseX,
            (Axis::Y, _) => Intrinsic::DerivCoarseY,
        };
        self.check_derivatives();
        self.get(value).map(|lane| match self.b.program.constant(lane) {
            Some(_) => self.b.constant(self.b.ty(lane), 0),
            None => self.b.call(intrinsic, self.b.ty(lane), &[lane], Motion::Stable),
        })
    }

    pub(super) fn check_derivatives(&mut self) {
        let [x, y, z] = self.module.entry.thread_count;
        match self.module.entry.stage {
            stage @ (Stage::Vertex | ir::primitive_stages!() | ir::ray_stages!()) => {
                self.refuse(&format!("a derivative in {}", stage.description()));
            }
            Stage::Compute if self.b.target == crate::Target::Dxbc => self.refuse("a derivative in a compute shader"),
            Stage::Compute | Stage::Task | Stage::Mesh
                if !(x % 4 == 0 && y == 1 && z == 1 || x % 2 == 0 && y % 2 == 0) =>
            {
                self.refuse("a derivative in a thread group that is not made of whole quads");
            }
            Stage::Fragment | Stage::Compute | Stage::Task | Stage::Mesh => {}
        }
    }
}

pub(super) fn integer_like(ty: Ty) -> Ty {
    match ty {
        Ty::F16 => Ty::I16,
        Ty::F32 => Ty::I32,
        Ty::F64 => Ty::I64,
        _ => ty,
    }
}
