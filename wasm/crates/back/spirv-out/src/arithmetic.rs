//! Operators, conversions and GLSL.std.450.

use ir::{Axis, BinaryOp, CompareOp, MathOp, Precision, Scalar, Stage, TypeId, UnaryOp, Value};
use spirv::{Capability, GlslStd450Op as Glsl, Op, PackedVectorFormat};

use crate::section::Id;
use crate::writer::{Words, Writer};

/// Picks among the forms of an operation for floats, signed integers, unsigned integers and `Bool`.
pub fn by_kind<T: Copy>(scalar: Scalar, [float, signed, unsigned, boolean]: [T; 4]) -> T {
    match scalar {
        Scalar::F16 | Scalar::F32 | Scalar::F64 => float,
        Scalar::I16 | Scalar::I32 | Scalar::I64 => signed,
        Scalar::U16 | Scalar::U32 | Scalar::U64 => unsigned,
        Scalar::Bool => boolean,
    }
}

impl Writer<'_> {
    pub fn convert(&mut self, value: Value, ty: TypeId) -> Id {
        let source = self.code.ty(value);
        let (from, to, value) = (self.module.scalar_of(source), self.module.scalar_of(ty), self.value(value));
        let op = match (from, to) {
            _ if from == to => return value,
            (Scalar::Bool, _) => {
                let operands = [value, self.zero_or_one(ty, true), self.zero_or_one(ty, false)];
                return self.emit(Op::Select, ty, &operands);
            }
            (_, Scalar::Bool) => {
                let zero = self.zero_or_one(source, false);
                return self.emit(if from.is_float() { Op::FUnordNotEqual } else { Op::INotEqual }, ty, &[value, zero]);
            }
            _ if from.is_float() => by_kind(to, [Op::FConvert, Op::ConvertFToS, Op::ConvertFToU, Op::Nop]),
            _ if to.is_float() => by_kind(from, [Op::Nop, Op::ConvertSToF, Op::ConvertUToF, Op::Nop]),
            _ if from.bits() == to.bits() => Op::Bitcast,
            _ if from.is_unsigned() && to.is_unsigned() => Op::UConvert,
            _ if from.is_signed() || to.bits() < from.bits() => Op::SConvert,
            _ => {
                let widened = self.emit(Op::UConvert, ty.with_scalar(to.unsigned()), &[value]);
                return self.emit(Op::Bitcast, ty, &[widened]);
            }
        };
        self.emit(op, ty, &[value])
    }

    pub fn unary(&mut self, op: UnaryOp, ty: TypeId, args: &[Value]) -> Id {
        let forms = match op {
            UnaryOp::Negate => [Op::FNegate, Op::SNegate, Op::SNegate, Op::Nop],
            UnaryOp::Not => [Op::Nop, Op::Not, Op::Not, Op::LogicalNot],
        };
        self.direct(by_kind(self.module.scalar_of(ty), forms), ty, args)
    }

    pub fn binary(&mut self, op: BinaryOp, ty: TypeId, args: &[Value]) -> Id {
        let scalar = self.module.scalar_of(ty);
        if op == BinaryOp::Multiply && scalar.is_float() {
            for (vector, other) in [(args[0], args[1]), (args[1], args[0])] {
                if let Some(factor) = self.splat_of(other) {
                    return self.direct(Op::VectorTimesScalar, ty, &[vector, factor]);
                }
            }
        }
        let forms = match op {
            BinaryOp::Add => [Op::FAdd, Op::IAdd, Op::IAdd, Op::Nop],
            BinaryOp::Subtract => [Op::FSub, Op::ISub, Op::ISub, Op::Nop],
            BinaryOp::Multiply => [Op::FMul, Op::IMul, Op::IMul, Op::Nop],
            BinaryOp::Divide => [Op::FDiv, Op::SDiv, Op::UDiv, Op::Nop],
            BinaryOp::Remainder => [Op::FRem, Op::SRem, Op::UMod, Op::Nop],
            BinaryOp::And => [Op::Nop, Op::BitwiseAnd, Op::BitwiseAnd, Op::LogicalAnd],
            BinaryOp::Or => [Op::Nop, Op::BitwiseOr, Op::BitwiseOr, Op::LogicalOr],
            BinaryOp::Xor => [Op::Nop, Op::BitwiseXor, Op::BitwiseXor, Op::LogicalNotEqual],
            BinaryOp::ShiftLeft => [Op::ShiftLeftLogical; 4],
            BinaryOp::ShiftRight => [Op::Nop, Op::ShiftRightArithmetic, Op::ShiftRightLogical, Op::Nop],
        };
        self.direct(by_kind(scalar, forms), ty, args)
    }

    pub fn compare(&mut self, op: CompareOp, ty: TypeId, args: &[Value]) -> Id {
        let forms = match op {
            CompareOp::Equal => [Op::FOrdEqual, Op::IEqual, Op::IEqual, Op::LogicalEqual],
            CompareOp::NotEqual => [Op::FUnordNotEqual, Op::INotEqual, Op::INotEqual, Op::LogicalNotEqual],
            CompareOp::Less => [Op::FOrdLessThan, Op::SLessThan, Op::ULessThan, Op::Nop],
            CompareOp::LessEqual => [Op::FOrdLessThanEqual, Op::SLessThanEqual, Op::ULessThanEqual, Op::Nop],
            CompareOp::Greater => [Op::FOrdGreaterThan, Op::SGreaterThan, Op::UGreaterThan, Op::Nop],
            CompareOp::GreaterEqual => {
                [Op::FOrdGreaterThanEqual, Op::SGreaterThanEqual, Op::UGreaterThanEqual, Op::Nop]
            }
        };
        self.direct(by_kind(self.module.scalar_of(self.code.ty(args[0])), forms), ty, args)
    }

    pub fn matrix_multiply(&mut self, ty: TypeId, args: &[Value]) -> Id {
        let op = match [args[0], args[1]].map(|arg| self.code.ty(arg).components().is_some()) {
            [true, _] => Op::VectorTimesMatrix,
            [_, true] => Op::MatrixTimesVector,
            _ => Op::MatrixTimesMatrix,
        };
        self.direct(op, ty, args)
    }

    pub fn glsl(&mut self, function: Glsl, ty: TypeId, args: &[Id]) -> Id {
        if self.glsl_import == 0 {
            self.glsl_import = self.import("GLSL.std.450");
        }
        let mut operands = Words::from_slice(&[self.glsl_import, function as u32]);
        operands.extend_from_slice(args);
        self.emit(Op::ExtInst, ty, &operands)
    }

    pub fn math(&mut self, op: MathOp, ty: TypeId, args: &[Value]) -> Id {
        let scalar = self.module.scalar_of(ty);
        if scalar.is_float() && matches!(op, MathOp::Min | MathOp::Max | MathOp::Clamp | MathOp::Saturate) {
            return self.bound(op, ty, args);
        }
        let mut operands = self.values(args);
        let core = match op {
            MathOp::Dot => Op::Dot,
            MathOp::DotBytes => {
                self.require(Capability::DotProduct);
                self.require(Capability::DotProductInput4x8BitPacked);
                operands.push(PackedVectorFormat::PackedVectorFormat4x8Bit as u32);
                if scalar.is_signed() { Op::SDot } else { Op::UDot }
            }
            MathOp::Transpose => Op::Transpose,
            MathOp::IsNan => Op::IsNan,
            MathOp::IsInf => Op::IsInf,
            MathOp::Any => Op::Any,
            MathOp::All => Op::All,
            MathOp::CountBits => Op::BitCount,
            MathOp::ReverseBits => Op::BitReverse,
            _ => return self.glsl(glsl_function(op, scalar), ty, &operands),
        };
        self.emit(core, ty, &operands)
    }

    /// One component at a time: on Adreno, a NaN in one component of a vector spoils the others.
    fn bound(&mut self, op: MathOp, ty: TypeId, args: &[Value]) -> Id {
        let (scalar, size) = (self.module.scalar_of(ty), self.width(args[0]));
        let component = TypeId::scalar(scalar);
        let results: Words = (0..size)
            .map(|index| {
                let mut operands: Words = args.iter().map(|&arg| self.component(arg, index)).collect();
                if op == MathOp::Saturate {
                    operands.extend([false, true].map(|is_one| self.zero_or_one(component, is_one)));
                }
                self.glsl(glsl_function(op, scalar), component, &operands)
            })
            .collect();
        if size == 1 { results[0] } else { self.emit(Op::CompositeConstruct, ty, &results) }
    }

    pub fn derivative(&mut self, axis: Axis, precision: Precision, ty: TypeId, args: &[Value]) -> Id {
        self.require_derivatives();
        if precision != Precision::Any {
            self.require(Capability::DerivativeControl);
        }
        let op = match (axis, precision) {
            (Axis::X, Precision::Any) => Op::DPdx,
            (Axis::Y, Precision::Any) => Op::DPdy,
            (Axis::X, Precision::Coarse) => Op::DPdxCoarse,
            (Axis::Y, Precision::Coarse) => Op::DPdyCoarse,
            (Axis::X, Precision::Fine) => Op::DPdxFine,
            (Axis::Y, Precision::Fine) => Op::DPdyFine,
        };
        self.direct(op, ty, args)
    }

    /// A compute shader's threads are grouped in fours as shader model 6.6 does it.
    pub fn require_derivatives(&mut self) {
        match (self.module.entry.stage, self.module.entry.thread_count) {
            (Stage::Fragment, _) => {}
            _ if self.is_mesh_nv() => _ = self.refuse("a derivative here needs SPV_EXT_mesh_shader, and so SPIR-V 1.4"),
            (Stage::Compute | Stage::Task | Stage::Mesh, [x, y, _]) if x % 2 == 0 && y % 2 == 0 => {
                self.require(Capability::ComputeDerivativeGroupQuadsKHR);
            }
            (Stage::Compute | Stage::Task | Stage::Mesh, [x, y, z]) if x.wrapping_mul(y).wrapping_mul(z) % 4 == 0 => {
                self.require(Capability::ComputeDerivativeGroupLinearKHR);
            }
            (Stage::Compute | Stage::Task | Stage::Mesh, _) => {
                self.refuse("derivatives in a compute shader need a thread count that is a multiple of 4");
            }
            (stage @ (Stage::Vertex | ir::primitive_stages!() | ir::ray_stages!()), _) => {
                self.refuse(&format!(
                    "{} has no derivatives, so it must sample at an explicit level",
                    stage.description()
                ));
            }
        }
    }
}

fn glsl_function(op: MathOp, scalar: Scalar) -> Glsl {
    let pick = |float, signed, unsigned| by_kind(scalar, [float, signed, unsigned, unsigned]);
    match op {
        MathOp::Abs => pick(Glsl::FAbs, Glsl::SAbs, Glsl::SAbs),
        MathOp::Sign => pick(Glsl::FSign, Glsl::SSign, Glsl::SSign),
        MathOp::Floor => Glsl::Floor,
        MathOp::Ceil => Glsl::Ceil,
        MathOp::Trunc => Glsl::Trunc,
        MathOp::RoundEven => Glsl::RoundEven,
        MathOp::Fract => Glsl::Fract,
        MathOp::Sqrt => Glsl::Sqrt,
        MathOp::InverseSqrt => Glsl::InverseSqrt,
        MathOp::Sin => Glsl::Sin,
        MathOp::Cos => Glsl::Cos,
        MathOp::Tan => Glsl::Tan,
        MathOp::Asin => Glsl::Asin,
        MathOp::Acos => Glsl::Acos,
        MathOp::Atan => Glsl::Atan,
        MathOp::Atan2 => Glsl::Atan2,
        MathOp::Sinh => Glsl::Sinh,
        MathOp::Cosh => Glsl::Cosh,
        MathOp::Tanh => Glsl::Tanh,
        MathOp::Exp => Glsl::Exp,
        MathOp::Exp2 => Glsl::Exp2,
        MathOp::Log => Glsl::Log,
        MathOp::Log2 => Glsl::Log2,
        MathOp::Pow => Glsl::Pow,
        MathOp::Min => pick(Glsl::NMin, Glsl::SMin, Glsl::UMin),
        MathOp::Max => pick(Glsl::NMax, Glsl::SMax, Glsl::UMax),
        MathOp::Clamp | MathOp::Saturate => pick(Glsl::NClamp, Glsl::SClamp, Glsl::UClamp),
        MathOp::Mix => Glsl::FMix,
        MathOp::Step => Glsl::Step,
        MathOp::SmoothStep => Glsl::SmoothStep,
        MathOp::MultiplyAdd => Glsl::Fma,
        MathOp::Cross => Glsl::Cross,
        MathOp::Length => Glsl::Length,
        MathOp::Distance => Glsl::Distance,
        MathOp::Normalize => Glsl::Normalize,
        MathOp::Reflect => Glsl::Reflect,
        MathOp::Refract => Glsl::Refract,
        MathOp::Determinant => Glsl::Determinant,
        MathOp::LowestBit => Glsl::FindILsb,
        MathOp::HighestBit => pick(Glsl::FindUMsb, Glsl::FindSMsb, Glsl::FindUMsb),
        MathOp::PackHalf2 => Glsl::PackHalf2x16,
        MathOp::UnpackHalf2 => Glsl::UnpackHalf2x16,
        MathOp::Dot
        | MathOp::DotBytes
        | MathOp::Transpose
        | MathOp::IsNan
        | MathOp::IsInf
        | MathOp::Any
        | MathOp::All
        | MathOp::CountBits
        | MathOp::ReverseBits => unreachable!("these are core instructions"),
    }
}
