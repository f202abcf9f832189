//! Library functions. SDL compiles with fast math, under which the plain ones may ignore NaN and infinity.

use clike::{Expressions, Precedence};
use ir::{MathOp, Scalar, TypeId, Value};

use crate::helpers::Helper;
use crate::writer::Writer;

impl Writer<'_> {
    pub fn math(&mut self, value: Value, op: MathOp, context: Precedence) {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        let scalar = self.module.scalar_of(ty);
        let function = match op {
            MathOp::Abs => "abs",
            MathOp::Sign if scalar.is_integer() => {
                self.put("clamp(").argument(args[0]).put(", ").value_type(ty).put("(-1), ").value_type(ty).put("(1))");
                return;
            }
            MathOp::Sign => "sign",
            MathOp::Floor => "floor",
            MathOp::Ceil => "ceil",
            MathOp::Trunc => "trunc",
            MathOp::RoundEven => "rint",
            MathOp::Fract => "fract",
            MathOp::Sqrt => "sqrt",
            MathOp::InverseSqrt => "rsqrt",
            MathOp::Sin => "sin",
            MathOp::Cos => "cos",
            MathOp::Tan => "tan",
            MathOp::Asin => "asin",
            MathOp::Acos => "acos",
            MathOp::Atan => "atan",
            // The fast ones give NaN on an axis, and for a large argument.
            MathOp::Atan2 => return self.in_single_precision("precise::atan2", ty, args),
            MathOp::Tanh => return self.in_single_precision("precise::tanh", ty, args),
            MathOp::Sinh => return self.in_single_precision("sinh", ty, args),
            MathOp::Cosh => return self.in_single_precision("cosh", ty, args),
            MathOp::Exp => "exp",
            MathOp::Exp2 => "exp2",
            MathOp::Log => "log",
            MathOp::Log2 => "log2",
            MathOp::Pow => "powr",
            MathOp::Min if scalar == Scalar::F32 => "precise::min",
            MathOp::Max if scalar == Scalar::F32 => "precise::max",
            MathOp::Clamp if scalar == Scalar::F32 => "precise::clamp",
            MathOp::Min => "min",
            MathOp::Max => "max",
            MathOp::Clamp => "clamp",
            MathOp::Saturate => "saturate",
            MathOp::Mix => "mix",
            MathOp::Step => "step",
            MathOp::SmoothStep => "smoothstep",
            MathOp::MultiplyAdd => "fma",
            MathOp::Dot if self.code[value].precise => return self.call_helper(Helper::PreciseDot, args),
            MathOp::Dot => "dot",
            MathOp::Cross => "cross",
            MathOp::Length => "length",
            MathOp::Distance => "distance",
            MathOp::Normalize => "normalize",
            MathOp::Reflect => "reflect",
            MathOp::Refract => "refract",
            MathOp::Determinant => "determinant",
            MathOp::Transpose => match self.transposed_in_memory(args[0]) {
                Some(matrix) => return self.place(&matrix).done(),
                None => "transpose",
            },
            MathOp::IsNan => return self.compare_with_infinity(args[0], " > ", context),
            MathOp::IsInf => return self.compare_with_infinity(args[0], " == ", context),
            MathOp::Any => "any",
            MathOp::All => "all",
            MathOp::CountBits => "popcount",
            MathOp::ReverseBits => "reverse_bits",
            MathOp::LowestBit => {
                self.put("select(").call("ctz", args).put(", ").value_type(ty).put("(-1), ");
                self.operand(args[0], Precedence::Sum).put(" == ").value_type(ty).put("(0))");
                return;
            }
            MathOp::HighestBit => return self.highest_bit(args[0], scalar, context),
            MathOp::DotBytes => unreachable!("the passes write it out"),
            MathOp::PackHalf2 => return self.call("as_type<uint>(half2", args).put(")").done(),
            MathOp::UnpackHalf2 => return self.call("float2(as_type<half2>", args).put(")").done(),
        };
        self.call(function, args);
    }

    fn in_single_precision(&mut self, function: &str, ty: TypeId, args: &[Value]) {
        if ty.shape().0 == Scalar::F32 {
            self.call(function, args);
            return;
        }
        self.value_type(ty).put("(").put(function);
        for (at, &argument) in args.iter().enumerate() {
            self.put(if at == 0 { "(" } else { ", " }).converted(argument, Scalar::F32);
        }
        self.put("))");
    }

    /// Compares a float's bits, without the sign, with those of infinity.
    pub fn compare_with_infinity(&mut self, value: Value, operator: &str, context: Precedence) {
        let (scalar, size) = self.code.ty(value).shape();
        let (magnitude, infinity) = if scalar == Scalar::F16 { (0x7fff, 0x7c00) } else { (0x7fff_ffff, 0x7f80_0000) };
        self.group(Precedence::Comparison, context, |writer| {
            writer.put("(as_type<").vector_type(scalar.unsigned(), size).put(">").arguments(&[value]).put(" & ");
            writer.scalar_constant(scalar.unsigned(), magnitude, Precedence::Prefix);
            writer.put(")").put(operator).scalar_constant(scalar.unsigned(), infinity, Precedence::Prefix);
        });
    }

    /// `clz(0)` is 32, which gives the -1 that stands for no bit.
    fn highest_bit(&mut self, value: Value, scalar: Scalar, context: Precedence) {
        self.group(Precedence::Sum, context, |writer| {
            if scalar.is_signed() {
                writer.put("31 - clz(").operand(value, Precedence::Prefix).put(" ^ (");
                writer.operand(value, Precedence::Prefix).put(" >> 31))");
            } else {
                writer.call("31u - clz", &[value]);
            }
        });
    }
}
