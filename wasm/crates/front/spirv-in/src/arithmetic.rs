//! Conversions, operators and products.

use ir::{Axis, BinaryOp, CompareOp, MathOp, Op as Ir, Precision, Scalar, Stage, Type, TypeId, UnaryOp, Value};
use spirv::Op;
use spirv_decl::{Id, Instruction, Result};

use crate::reader::{Reader, Values};

/// How an instruction sees its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Float,
    Signed,
    Unsigned,
    /// Of either sign.
    Integer,
    Bool,
}

/// Short forms for expansions.
impl Reader<'_> {
    pub fn number_like(&mut self, value: Value, number: f64) -> Value {
        self.b.number(self.b.ty(value), number)
    }

    pub fn with_number(&mut self, op: BinaryOp, value: Value, number: f64) -> Value {
        let number = self.number_like(value, number);
        self.b.binary(op, value, number)
    }

    pub fn with_bits(&mut self, op: BinaryOp, value: Value, bits: u64) -> Value {
        let bits = self.b.bits(self.b.ty(value), bits);
        self.b.binary(op, value, bits)
    }

    pub fn compare_with(&mut self, op: CompareOp, value: Value, number: f64) -> Value {
        let number = self.number_like(value, number);
        self.b.compare(op, value, number)
    }

    pub fn add(&mut self, left: Value, right: Value) -> Value {
        self.b.binary(BinaryOp::Add, left, right)
    }

    pub fn subtract(&mut self, left: Value, right: Value) -> Value {
        self.b.binary(BinaryOp::Subtract, left, right)
    }

    pub fn multiply(&mut self, left: Value, right: Value) -> Value {
        self.b.binary(BinaryOp::Multiply, left, right)
    }

    /// The IR has no shift by the width or more; SPIR-V leaves its result undefined.
    pub fn shift(&mut self, op: BinaryOp, value: Value, amount: Value) -> Value {
        let width = self.b.ty(value).components().map_or(32, |(scalar, _)| scalar.bits());
        let amount = self.with_bits(BinaryOp::And, amount, u64::from(width) - 1);
        self.b.binary(op, value, amount)
    }

    pub fn fold(&mut self, op: BinaryOp, values: &[Value]) -> Value {
        values[1..].iter().fold(values[0], |sum, &value| self.b.binary(op, sum, value))
    }
}

impl Reader<'_> {
    /// Checks that `ty` is a scalar or vector of that kind, and gives it the kind's sign.
    pub fn seen_as(&self, ty: TypeId, kind: Kind) -> Result<TypeId> {
        let scalar = match kind {
            Kind::Float => self.shape(ty, Scalar::is_float)?.0,
            Kind::Signed => self.shape(ty, Scalar::is_integer)?.0.signed(),
            Kind::Unsigned => self.shape(ty, Scalar::is_integer)?.0.unsigned(),
            Kind::Integer => self.shape(ty, Scalar::is_integer)?.0,
            Kind::Bool => self.shape(ty, |scalar| scalar == Scalar::Bool)?.0,
        };
        Ok(ty.with_scalar(scalar))
    }

    pub fn value_of_kind(&mut self, id: Id, kind: Kind) -> Result<Value> {
        let value = self.value(id)?;
        self.cast(value, self.seen_as(self.b.ty(value), kind)?)
    }

    /// Two operands of one type.
    fn two(&mut self, inst: &Instruction, kind: Kind) -> Result<(Value, Value)> {
        let left = self.value_of_kind(inst.word(2)?, kind)?;
        Ok((left, self.value_as(inst.word(3)?, self.b.ty(left))?))
    }

    pub fn arithmetic(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        if let Some((op, kind)) = binary(inst.op) {
            let (left, right) = self.two(inst, kind)?;
            return Ok(self.b.binary(op, left, right));
        }
        if let Some((op, kind, negated)) = comparison(inst.op) {
            let (left, right) = self.two(inst, kind)?;
            let result = self.b.compare(op, left, right);
            return Ok(if negated { self.b.unary(UnaryOp::Not, result) } else { result });
        }
        if let Some((from, to)) = conversion(inst.op) {
            let value = self.value_of_kind(inst.word(2)?, from)?;
            let (scalar, _) = self.shape(self.seen_as(ty, to)?, |_| true)?;
            return Ok(self.packed_half(value, scalar).unwrap_or_else(|| self.b.convert(value, scalar)));
        }
        match inst.op {
            Op::SNegate => self.unary(inst, UnaryOp::Negate, Kind::Signed),
            Op::FNegate => self.unary(inst, UnaryOp::Negate, Kind::Float),
            Op::Not => self.unary(inst, UnaryOp::Not, Kind::Integer),
            Op::LogicalNot => self.unary(inst, UnaryOp::Not, Kind::Bool),
            Op::ShiftLeftLogical => self.read_shift(inst, BinaryOp::ShiftLeft, Kind::Integer),
            Op::ShiftRightLogical => self.read_shift(inst, BinaryOp::ShiftRight, Kind::Unsigned),
            Op::ShiftRightArithmetic => self.read_shift(inst, BinaryOp::ShiftRight, Kind::Signed),
            Op::FOrdNotEqual | Op::FUnordEqual => {
                let (left, right) = self.two(inst, Kind::Float)?;
                let sides = [CompareOp::Less, CompareOp::Greater].map(|op| self.b.compare(op, left, right));
                let differ = self.fold(BinaryOp::Or, &sides);
                Ok(if inst.op == Op::FOrdNotEqual { differ } else { self.b.unary(UnaryOp::Not, differ) })
            }
            Op::SMod => self.signed_modulo(inst),
            Op::FRem => self.two(inst, Kind::Float).map(|(left, right)| self.b.remainder(left, right)),
            Op::FMod => {
                let (left, right) = self.two(inst, Kind::Float)?;
                let quotient = self.b.binary(BinaryOp::Divide, left, right);
                let whole = self.b.math(MathOp::Floor, &[quotient]);
                let multiple = self.multiply(right, whole);
                Ok(self.subtract(left, multiple))
            }
            Op::Bitcast => {
                let value = self.value(inst.word(2)?)?;
                self.bitcast(value, ty)
            }
            Op::QuantizeToF16 => {
                let value = self.value_as(inst.word(2)?, ty.with_scalar(Scalar::F32))?;
                Ok(self.quantize(value))
            }
            Op::Any | Op::All => {
                let vector = self.value_of_kind(inst.word(2)?, Kind::Bool)?;
                self.vector_shape(self.b.ty(vector))?;
                Ok(self.b.math(if inst.op == Op::Any { MathOp::Any } else { MathOp::All }, &[vector]))
            }
            Op::IsNan | Op::IsInf => {
                let value = self.value_of_kind(inst.word(2)?, Kind::Float)?;
                Ok(self.b.math(if inst.op == Op::IsNan { MathOp::IsNan } else { MathOp::IsInf }, &[value]))
            }
            Op::Dot => {
                let (left, right) = self.two(inst, Kind::Float)?;
                self.vector_shape(self.b.ty(left))?;
                Ok(self.b.math(MathOp::Dot, &[left, right]))
            }
            Op::Transpose => {
                let matrix = self.value(inst.word(2)?)?;
                self.matrix_shape(self.b.ty(matrix))?;
                Ok(self.b.math(MathOp::Transpose, &[matrix]))
            }
            Op::VectorTimesScalar
            | Op::MatrixTimesScalar
            | Op::VectorTimesMatrix
            | Op::MatrixTimesVector
            | Op::MatrixTimesMatrix
            | Op::OuterProduct => self.product(inst),
            _ => self.derivative(inst),
        }
    }

    /// Slang writes `f32tof16` and `f16tof32` as a conversion to 16 bits, a bit cast, and the conversion being read.
    /// Packing does the same without 16-bit types, which a device may lack.
    fn packed_half(&mut self, narrow: Value, to: Scalar) -> Option<Value> {
        let code = &self.b.module.code;
        let operand = |value: Value, op| (code[value].op == op).then(|| code.args(value)[0]);
        let mut other = operand(narrow, Ir::Bitcast)?;
        while let Some(earlier) = operand(other, Ir::Bitcast) {
            other = earlier;
        }
        let wide = operand(other, Ir::Convert)?;
        let [(from, size), (middle, _), (last, count)] =
            [code.ty(wide).components()?, code.ty(other).components()?, code.ty(narrow).components()?];
        let packs = match (from, middle, last, to) {
            _ if size != count => return None,
            (Scalar::F32, Scalar::F16, Scalar::U16, Scalar::U32) => true,
            (Scalar::U32 | Scalar::I32, Scalar::U16 | Scalar::I16, Scalar::F16, Scalar::F32) => false,
            _ => return None,
        };
        let wide = self.in_scope(wide);
        let mut results = Values::new();
        for part in self.b.children(wide) {
            results.push(if packs {
                let zero = self.b.zero(TypeId::F32);
                let pair = self.b.construct(TypeId::vector(Scalar::F32, 2), &[part, zero]);
                self.b.math(MathOp::PackHalf2, &[pair])
            } else {
                let word = self.b.bitcast(part, TypeId::U32);
                let pair = self.b.math(MathOp::UnpackHalf2, &[word]);
                self.b.extract(pair, 0)
            });
        }
        Some(self.b.construct(TypeId::vector(to, size), &results))
    }

    fn unary(&mut self, inst: &Instruction, op: UnaryOp, kind: Kind) -> Result<Value> {
        let value = self.value_of_kind(inst.word(2)?, kind)?;
        Ok(self.b.unary(op, value))
    }

    fn read_shift(&mut self, inst: &Instruction, op: BinaryOp, kind: Kind) -> Result<Value> {
        let value = self.value_of_kind(inst.word(2)?, kind)?;
        let amount = self.value_of_kind(inst.word(3)?, Kind::Integer)?;
        let amount = self.b.convert(amount, self.shape(self.b.ty(value), |_| true)?.0);
        self.cast(amount, self.b.ty(value))?;
        Ok(self.shift(op, value, amount))
    }

    /// Has the sign of the divisor.
    fn signed_modulo(&mut self, inst: &Instruction) -> Result<Value> {
        let (left, right) = self.two(inst, Kind::Signed)?;
        let remainder = self.b.binary(BinaryOp::Remainder, left, right);
        let signs = self.b.binary(BinaryOp::Xor, remainder, right);
        let tests =
            [self.compare_with(CompareOp::Less, signs, 0.0), self.compare_with(CompareOp::NotEqual, remainder, 0.0)];
        let (wraps, wrapped) = (self.fold(BinaryOp::And, &tests), self.add(remainder, right));
        Ok(self.b.select(wraps, wrapped, remainder))
    }

    pub fn bitcast(&mut self, value: Value, ty: TypeId) -> Result<Value> {
        let bits = |ty| self.shape(ty, |it| it != Scalar::Bool).map(|(scalar, size)| scalar.bits() * u32::from(size));
        self.require(bits(self.b.ty(value))? == bits(ty)?, "a bit cast changes the number of bits")?;
        Ok(self.b.bitcast(value, ty))
    }

    /// The scalar, and the counts of columns and rows.
    pub fn matrix_shape(&self, ty: TypeId) -> Result<(Scalar, u8, u8)> {
        match self.b.module.types[ty] {
            Type::Matrix { scalar, columns, rows, .. } => Ok((scalar, columns, rows)),
            _ => self.invalid(&format!("expected a matrix, but found {}", self.describe(ty))),
        }
    }

    fn product(&mut self, inst: &Instruction) -> Result<Value> {
        use Type::{Matrix, Vector};
        let (left, right) = (self.value(inst.word(2)?)?, self.value(inst.word(3)?)?);
        let (types, left_type, right_type) = (&self.b.module.types, self.b.ty(left), self.b.ty(right));
        let scalar = types.scalar_of(left_type).filter(|it| it.is_float() && Some(*it) == types.scalar_of(right_type));
        match (inst.op, types[left_type], types[right_type], scalar) {
            (Op::VectorTimesScalar, Vector(..), Type::Scalar(_), Some(_))
            | (Op::MatrixTimesScalar, Matrix { .. }, Type::Scalar(_), Some(_)) => {
                Ok(self.b.emit(Ir::Scale, left_type, &[left, right]))
            }
            (Op::VectorTimesMatrix, Vector(_, inner), Matrix { rows, .. }, Some(_))
            | (Op::MatrixTimesVector, Matrix { columns: inner, .. }, Vector(_, rows), Some(_))
            | (Op::MatrixTimesMatrix, Matrix { columns: inner, .. }, Matrix { rows, .. }, Some(_))
                if inner == rows =>
            {
                Ok(self.b.matrix_multiply(left, right))
            }
            (Op::OuterProduct, Vector(_, rows), Vector(_, columns), Some(scalar)) => {
                let ty = self.b.module.types.matrix(scalar, columns, rows);
                let factors = self.b.children(right);
                let columns: Values =
                    factors.iter().map(|&it| self.b.emit(Ir::Scale, left_type, &[left, it])).collect();
                Ok(self.b.construct(ty, &columns))
            }
            _ => {
                self.invalid(&format!("cannot multiply {} by {}", self.describe(left_type), self.describe(right_type)))
            }
        }
    }

    fn derivative(&mut self, inst: &Instruction) -> Result<Value> {
        let (axis, precision) = match inst.op {
            Op::DPdx => (Some(Axis::X), Precision::Any),
            Op::DPdy => (Some(Axis::Y), Precision::Any),
            Op::Fwidth => (None, Precision::Any),
            Op::DPdxFine => (Some(Axis::X), Precision::Fine),
            Op::DPdyFine => (Some(Axis::Y), Precision::Fine),
            Op::FwidthFine => (None, Precision::Fine),
            Op::DPdxCoarse => (Some(Axis::X), Precision::Coarse),
            Op::DPdyCoarse => (Some(Axis::Y), Precision::Coarse),
            Op::FwidthCoarse => (None, Precision::Coarse),
            _ => return self.unknown(inst),
        };
        self.require_stage(Stage::has_quads)?;
        let value = self.value(inst.word(2)?)?;
        let ty = self.b.ty(value);
        self.shape(ty, |scalar| scalar == Scalar::F32)?;
        if let Some(axis) = axis {
            return Ok(self.b.emit(Ir::Derivative(axis, precision), ty, &[value]));
        }
        let [x, y] = [Axis::X, Axis::Y].map(|axis| {
            let slope = self.b.emit(Ir::Derivative(axis, precision), ty, &[value]);
            self.b.math(MathOp::Abs, &[slope])
        });
        Ok(self.add(x, y))
    }
}

fn binary(op: Op) -> Option<(BinaryOp, Kind)> {
    Some(match op {
        Op::IAdd => (BinaryOp::Add, Kind::Integer),
        Op::FAdd => (BinaryOp::Add, Kind::Float),
        Op::ISub => (BinaryOp::Subtract, Kind::Integer),
        Op::FSub => (BinaryOp::Subtract, Kind::Float),
        Op::IMul => (BinaryOp::Multiply, Kind::Integer),
        Op::FMul => (BinaryOp::Multiply, Kind::Float),
        Op::UDiv => (BinaryOp::Divide, Kind::Unsigned),
        Op::SDiv => (BinaryOp::Divide, Kind::Signed),
        Op::FDiv => (BinaryOp::Divide, Kind::Float),
        Op::UMod => (BinaryOp::Remainder, Kind::Unsigned),
        Op::SRem => (BinaryOp::Remainder, Kind::Signed),
        Op::BitwiseAnd => (BinaryOp::And, Kind::Integer),
        Op::BitwiseOr => (BinaryOp::Or, Kind::Integer),
        Op::BitwiseXor => (BinaryOp::Xor, Kind::Integer),
        Op::LogicalAnd => (BinaryOp::And, Kind::Bool),
        Op::LogicalOr => (BinaryOp::Or, Kind::Bool),
        _ => return None,
    })
}

/// An unordered comparison is the negation of the opposite ordered one.
fn comparison(op: Op) -> Option<(CompareOp, Kind, bool)> {
    use CompareOp::*;
    Some(match op {
        Op::LogicalEqual => (Equal, Kind::Bool, false),
        Op::LogicalNotEqual => (NotEqual, Kind::Bool, false),
        Op::IEqual => (Equal, Kind::Integer, false),
        Op::INotEqual => (NotEqual, Kind::Integer, false),
        Op::ULessThan => (Less, Kind::Unsigned, false),
        Op::ULessThanEqual => (LessEqual, Kind::Unsigned, false),
        Op::UGreaterThan => (Greater, Kind::Unsigned, false),
        Op::UGreaterThanEqual => (GreaterEqual, Kind::Unsigned, false),
        Op::SLessThan => (Less, Kind::Signed, false),
        Op::SLessThanEqual => (LessEqual, Kind::Signed, false),
        Op::SGreaterThan => (Greater, Kind::Signed, false),
        Op::SGreaterThanEqual => (GreaterEqual, Kind::Signed, false),
        Op::FOrdEqual => (Equal, Kind::Float, false),
        Op::FUnordNotEqual => (NotEqual, Kind::Float, false),
        Op::FOrdLessThan => (Less, Kind::Float, false),
        Op::FOrdLessThanEqual => (LessEqual, Kind::Float, false),
        Op::FOrdGreaterThan => (Greater, Kind::Float, false),
        Op::FOrdGreaterThanEqual => (GreaterEqual, Kind::Float, false),
        Op::FUnordLessThan => (GreaterEqual, Kind::Float, true),
        Op::FUnordLessThanEqual => (Greater, Kind::Float, true),
        Op::FUnordGreaterThan => (LessEqual, Kind::Float, true),
        Op::FUnordGreaterThanEqual => (Less, Kind::Float, true),
        _ => return None,
    })
}

fn conversion(op: Op) -> Option<(Kind, Kind)> {
    Some(match op {
        Op::ConvertFToU => (Kind::Float, Kind::Unsigned),
        Op::ConvertFToS => (Kind::Float, Kind::Signed),
        Op::ConvertSToF => (Kind::Signed, Kind::Float),
        Op::ConvertUToF => (Kind::Unsigned, Kind::Float),
        Op::UConvert => (Kind::Unsigned, Kind::Unsigned),
        Op::SConvert => (Kind::Signed, Kind::Signed),
        Op::FConvert => (Kind::Float, Kind::Float),
        _ => return None,
    })
}
