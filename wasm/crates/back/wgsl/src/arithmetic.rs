//! Operations on values.

use ir::{Axis, BinaryOp, CompareOp, MathOp, Op, Precision, Scalar, Type, TypeId, UnaryOp, Value};
use naga::{BinaryOperator as Binary, Expression, MathFunction as Math, UnaryOperator};

use crate::Result;
use crate::emit::{Expr, components};
use crate::writer::Writer;

const INFINITY_BITS: u32 = 0x7f80_0000;

impl Writer<'_> {
    pub fn arithmetic(&mut self, value: Value) -> Result<Expr> {
        let (ty, args, operands) = (self.code.ty(value), self.code.args(value), self.operands(value)?);
        let Some(&first) = operands.first() else { return self.refuse("this operation") };
        Ok(match self.code[value].op {
            Op::Construct if ty.components().is_some_and(|(_, size)| size as usize == args.len()) && all_same(args) => {
                self.out.splat(first, args.len() as u8)
            }
            Op::Construct => {
                let ty = self.value_type(ty);
                self.out.compose(ty, &operands)
            }
            Op::Extract(index) => self.out.at(first, index),
            Op::Insert(index) => {
                self.by_children(ty, |this, at| if at == index { operands[1] } else { this.out.at(first, at) })
            }
            Op::ExtractDynamic => self.out.index(first, operands[1]),
            Op::InsertDynamic => {
                let (size, index) = (components(ty).1, self.unsigned(args[2])?);
                let indices = self.by_children(ty.with_scalar(Scalar::U32), |this, at| this.out.u32(at));
                let (index, component) = (self.out.splat(index, size), self.out.splat(operands[1], size));
                let is_replaced = self.out.binary(Binary::Equal, index, indices);
                self.out.select(is_replaced, component, first)
            }
            Op::Swizzle(indices) => self.out.swizzle(first, indices, components(ty).1),
            Op::Select => self.select(ty, first, operands[1], operands[2]),
            Op::Convert => self.out.convert(first, components(ty).0),
            Op::Bitcast => self.out.bitcast(first, ty),
            Op::Unary(op) => self.unary(op, ty, first),
            Op::Binary(op) => self.binary(op, value, first, operands[1])?,
            Op::Compare(op) => self.out.binary(comparison(op), first, operands[1]),
            Op::Scale => self.out.binary(Binary::Multiply, first, operands[1]),
            Op::MatrixMultiply => self.product(ty, first, operands[1]),
            Op::Math(op) => self.math(op, value, operands),
            Op::Derivative(axis, precision) => {
                self.need_derivatives()?;
                let axis = if axis == Axis::X { naga::DerivativeAxis::X } else { naga::DerivativeAxis::Y };
                let ctrl = match precision {
                    Precision::Any => naga::DerivativeControl::None,
                    Precision::Coarse => naga::DerivativeControl::Coarse,
                    Precision::Fine => naga::DerivativeControl::Fine,
                };
                self.out.add(Expression::Derivative { axis, ctrl, expr: first }, &[])
            }
            _ => return self.refuse("this operation"),
        })
    }

    /// A vector from its components, or a matrix from its columns.
    pub fn by_children(&mut self, ty: TypeId, mut child: impl FnMut(&mut Self, u32) -> Expr) -> Expr {
        let children: Vec<Expr> = (0..self.module.types.child_count(ty)).map(|at| child(self, at)).collect();
        let ty = self.value_type(ty);
        self.out.compose(ty, &children)
    }

    pub fn select(&mut self, ty: TypeId, condition: Expr, accept: Expr, reject: Expr) -> Expr {
        if !matches!(self.module.types[ty], Type::Matrix { .. }) {
            return self.out.select(condition, accept, reject);
        }
        self.by_children(ty, |this, at| {
            let (accept, reject) = (this.out.at(accept, at), this.out.at(reject, at));
            this.out.select(condition, accept, reject)
        })
    }

    fn unary(&mut self, op: UnaryOp, ty: TypeId, operand: Expr) -> Expr {
        match (op, components(ty).0) {
            (UnaryOp::Negate, Scalar::U32) => {
                let zero = self.out.zero(ty);
                self.out.binary(Binary::Subtract, zero, operand)
            }
            (UnaryOp::Negate, _) => self.out.unary(UnaryOperator::Negate, operand),
            (UnaryOp::Not, Scalar::Bool) => self.out.unary(UnaryOperator::LogicalNot, operand),
            (UnaryOp::Not, _) => self.out.unary(UnaryOperator::BitwiseNot, operand),
        }
    }

    fn binary(&mut self, op: BinaryOp, value: Value, left: Expr, mut right: Expr) -> Result<Expr> {
        let (scalar, right_value) = (components(self.code.ty(value)).0, self.code.args(value)[1]);
        let op = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Subtract => Binary::Subtract,
            BinaryOp::Multiply => Binary::Multiply,
            BinaryOp::Divide => Binary::Divide,
            BinaryOp::Remainder => Binary::Modulo,
            BinaryOp::And => Binary::And,
            BinaryOp::Or => Binary::InclusiveOr,
            BinaryOp::Xor if scalar == Scalar::Bool => Binary::NotEqual,
            BinaryOp::Xor => Binary::ExclusiveOr,
            BinaryOp::ShiftLeft => Binary::ShiftLeft,
            BinaryOp::ShiftRight => Binary::ShiftRight,
        };
        // A constant divisor of zero, or a constant shift by too much, is an error even where it never runs.
        let is_safe: fn(f64) -> bool = match op {
            Binary::Divide | Binary::Modulo => |divisor| divisor != 0.0,
            Binary::ShiftLeft | Binary::ShiftRight => {
                right = self.unsigned(right_value)?;
                |amount| (0.0..32.0).contains(&amount)
            }
            _ => return Ok(self.out.binary(op, left, right)),
        };
        let is_constant = self.out.are_constant(&[right]);
        if is_constant && !self.numbers(right_value).is_some_and(|all| all.into_iter().all(is_safe))
            || self.has_unsafe_part(right_value, is_safe)
        {
            // naga looks through a `let`, but not through a variable.
            let is_shift = matches!(op, Binary::ShiftLeft | Binary::ShiftRight);
            let ty = self.out.plain_type(self.code.ty(value).with_scalar(if is_shift { Scalar::U32 } else { scalar }));
            let variable = self.out.local("k", ty);
            self.out.store(variable, right);
            right = self.out.load(variable);
        }
        Ok(self.out.binary(op, left, right))
    }

    /// naga also finds the constants among a vector's components.
    fn has_unsafe_part(&self, vector: Value, is_safe: fn(f64) -> bool) -> bool {
        let parts = match self.code[vector].op {
            Op::Construct => self.code.args(vector),
            Op::Insert(_) => &self.code.args(vector)[1..],
            _ => return false,
        };
        parts.iter().any(|&part| match self.numbers(part) {
            Some(numbers) => !numbers.into_iter().all(is_safe),
            None => self.has_unsafe_part(part, is_safe),
        })
    }

    /// HLSL's default layout loads each matrix transposed. A product with a vector undoes that by changing sides.
    fn product(&mut self, ty: TypeId, left: Expr, right: Expr) -> Expr {
        let untransposed = |matrix: Expr| match self.out.function.expressions[matrix] {
            Expression::Math { fun: Math::Transpose, arg, .. } if ty.components().is_some() => Some(arg),
            _ => None,
        };
        match (untransposed(left), untransposed(right)) {
            (Some(matrix), _) => self.out.binary(Binary::Multiply, right, matrix),
            (_, Some(matrix)) => self.out.binary(Binary::Multiply, matrix, left),
            _ => self.out.binary(Binary::Multiply, left, right),
        }
    }

    /// Whether both are constants, and each component of `low` is below that of `high`.
    fn is_range(&self, low: Value, high: Value) -> bool {
        let bounds = self.numbers(low).zip(self.numbers(high));
        bounds.is_some_and(|(low, high)| low.iter().zip(&high).all(|(low, high)| low < high))
    }

    fn math(&mut self, op: MathOp, value: Value, mut operands: Vec<Expr>) -> Expr {
        let (args, argument) = (self.code.args(value), operands[0]);
        let function = match op {
            MathOp::IsNan => return self.classify(args[0], argument, Binary::Greater),
            MathOp::IsInf => return self.classify(args[0], argument, Binary::Equal),
            MathOp::All => return self.out.all(argument),
            MathOp::Any => {
                let fun = naga::RelationalFunction::Any;
                return self.out.add(Expression::Relational { fun, argument }, &operands);
            }
            // Constant bounds in the wrong order are an error.
            MathOp::Clamp | MathOp::SmoothStep => {
                let low = usize::from(op == MathOp::Clamp);
                if self.out.are_constant(&operands[low..low + 2]) && !self.is_range(args[low], args[low + 1]) {
                    operands[low] = self.out.opaque(operands[low]);
                }
                if op == MathOp::Clamp { Math::Clamp } else { Math::SmoothStep }
            }
            MathOp::Abs => Math::Abs,
            MathOp::Sign => Math::Sign,
            MathOp::Floor => Math::Floor,
            MathOp::Ceil => Math::Ceil,
            MathOp::Trunc => Math::Trunc,
            MathOp::RoundEven => Math::Round,
            MathOp::Fract => Math::Fract,
            MathOp::Sqrt => Math::Sqrt,
            MathOp::InverseSqrt => Math::InverseSqrt,
            MathOp::Sin => Math::Sin,
            MathOp::Cos => Math::Cos,
            MathOp::Tan => Math::Tan,
            MathOp::Asin => Math::Asin,
            MathOp::Acos => Math::Acos,
            MathOp::Atan => Math::Atan,
            MathOp::Atan2 => Math::Atan2,
            MathOp::Sinh => Math::Sinh,
            MathOp::Cosh => Math::Cosh,
            MathOp::Tanh => Math::Tanh,
            MathOp::Exp => Math::Exp,
            MathOp::Exp2 => Math::Exp2,
            MathOp::Log => Math::Log,
            MathOp::Log2 => Math::Log2,
            MathOp::Pow => Math::Pow,
            MathOp::Min => Math::Min,
            MathOp::Max => Math::Max,
            MathOp::Saturate => Math::Saturate,
            MathOp::Mix => Math::Mix,
            MathOp::Step => Math::Step,
            MathOp::MultiplyAdd => Math::Fma,
            MathOp::Dot => Math::Dot,
            MathOp::Cross => Math::Cross,
            MathOp::Length => Math::Length,
            MathOp::Distance => Math::Distance,
            MathOp::Normalize => Math::Normalize,
            MathOp::Reflect => Math::Reflect,
            MathOp::Refract => Math::Refract,
            MathOp::Determinant => Math::Determinant,
            MathOp::Transpose => Math::Transpose,
            MathOp::CountBits => Math::CountOneBits,
            MathOp::ReverseBits => Math::ReverseBits,
            MathOp::LowestBit => Math::FirstTrailingBit,
            MathOp::HighestBit => Math::FirstLeadingBit,
            MathOp::DotBytes => unreachable!("the passes write it out"),
            MathOp::PackHalf2 => Math::Pack2x16float,
            MathOp::UnpackHalf2 => Math::Unpack2x16float,
        };
        self.out.math(function, &operands)
    }

    /// Compares the magnitude's bits with infinity's: WGSL has neither test, and may assume that `x == x`.
    fn classify(&mut self, value: Value, operand: Expr, comparison: Binary) -> Expr {
        let (scalar, size) = components(self.code.ty(value));
        let float = if scalar == Scalar::F32 { operand } else { self.out.convert(operand, Scalar::F32) };
        let bits = self.out.bitcast(float, TypeId::vector(Scalar::U32, size));
        let magnitude = self.out.with_u32(Binary::And, bits, u32::MAX >> 1, size);
        self.out.with_u32(comparison, magnitude, INFINITY_BITS, size)
    }
}

fn all_same(values: &[Value]) -> bool {
    values.iter().all(|&value| value == values[0])
}

fn comparison(op: CompareOp) -> Binary {
    match op {
        CompareOp::Equal => Binary::Equal,
        CompareOp::NotEqual => Binary::NotEqual,
        CompareOp::Less => Binary::Less,
        CompareOp::LessEqual => Binary::LessEqual,
        CompareOp::Greater => Binary::Greater,
        CompareOp::GreaterEqual => Binary::GreaterEqual,
    }
}
