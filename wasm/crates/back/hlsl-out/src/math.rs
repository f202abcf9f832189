//! Intrinsics: mathematics, derivatives and waves.

use clike::{Expressions, Precedence};
use ir::{Axis, MathOp, Precision, Reduction, Scalar, Value, WaveOp};

use crate::writer::Writer;

fn name(op: MathOp) -> &'static str {
    match op {
        MathOp::Abs => "abs",
        MathOp::Sign => "sign",
        MathOp::Floor => "floor",
        MathOp::Ceil => "ceil",
        MathOp::Trunc => "trunc",
        MathOp::RoundEven => "round",
        MathOp::Fract => "frac",
        MathOp::Sqrt => "sqrt",
        MathOp::InverseSqrt => "rsqrt",
        MathOp::Sin => "sin",
        MathOp::Cos => "cos",
        MathOp::Tan => "tan",
        MathOp::Asin => "asin",
        MathOp::Acos => "acos",
        MathOp::Atan => "atan",
        MathOp::Atan2 => "atan2",
        MathOp::Sinh => "sinh",
        MathOp::Cosh => "cosh",
        MathOp::Tanh => "tanh",
        MathOp::Exp => "exp",
        MathOp::Exp2 => "exp2",
        MathOp::Log => "log",
        MathOp::Log2 => "log2",
        MathOp::Pow => "pow",
        MathOp::Min => "min",
        MathOp::Max => "max",
        MathOp::Clamp => "clamp",
        MathOp::Saturate => "saturate",
        MathOp::Mix => "lerp",
        MathOp::Step => "step",
        MathOp::SmoothStep => "smoothstep",
        MathOp::MultiplyAdd => "mad",
        MathOp::Dot => "dot",
        MathOp::Cross => "cross",
        MathOp::Length => "length",
        MathOp::Distance => "distance",
        MathOp::Normalize => "normalize",
        MathOp::Reflect => "reflect",
        MathOp::Refract => "refract",
        MathOp::Determinant => "determinant",
        MathOp::Transpose => "transpose",
        MathOp::IsNan => "isnan",
        MathOp::IsInf => "isinf",
        MathOp::Any => "any",
        MathOp::All => "all",
        MathOp::CountBits => "countbits",
        MathOp::ReverseBits => "reversebits",
        MathOp::LowestBit => "firstbitlow",
        MathOp::HighestBit => "firstbithigh",
        MathOp::DotBytes => unreachable!("the passes write it out"),
        MathOp::PackHalf2 => "f32tof16",
        MathOp::UnpackHalf2 => "f16tof32",
    }
}

/// The others would silently compute in single precision.
fn takes_doubles(op: MathOp) -> bool {
    use MathOp::*;
    matches!(op, Abs | Sign | Min | Max | Clamp | Saturate | Transpose)
}

impl Writer<'_> {
    pub fn math(&mut self, value: Value, op: MathOp, context: Precedence) -> &mut Self {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        let (scalar, size) = self.shape(args[0]);
        match op {
            MathOp::MultiplyAdd if scalar == Scalar::F64 => self.call("fma", args),
            MathOp::Dot if scalar == Scalar::F64 => self.group(Precedence::Sum, context, |this| {
                for at in 0..u32::from(size) {
                    this.put(if at == 0 { "" } else { " + " }).operand(args[0], Precedence::Postfix).child(args[0], at);
                    this.put(" * ").operand(args[1], Precedence::Postfix).child(args[1], at);
                }
            }),
            _ if scalar == Scalar::F64 && !takes_doubles(op) => {
                self.refuse(&format!("{}() of doubles", name(op)));
                self
            }
            MathOp::PackHalf2 => self.group(Precedence::Bitwise, context, |this| {
                this.put("f32tof16(").operand(args[0], Precedence::Postfix).put(".x) | (f32tof16(");
                this.operand(args[0], Precedence::Postfix).put(".y) << 16)");
            }),
            MathOp::UnpackHalf2 => self
                .put("f16tof32(uint2(")
                .argument(args[0])
                .put(", ")
                .operand(args[0], Precedence::Prefix)
                .put(" >> 16))"),
            // The two compilers disagree on the signedness of these results.
            MathOp::Sign | MathOp::CountBits | MathOp::ReverseBits | MathOp::LowestBit | MathOp::HighestBit => {
                self.ty(ty).put("(").typed_call(name(op), args).put(")")
            }
            _ => self.call(name(op), args),
        }
    }

    pub fn check_derivatives(&mut self) {
        if !self.module.entry.stage.shades_fragments() {
            self.refuse("a derivative outside a fragment shader, which needs shader model 6.6");
        }
    }

    pub fn derivative(&mut self, axis: Axis, precision: Precision, args: &[Value]) -> &mut Self {
        self.check_derivatives();
        let suffix = match precision {
            Precision::Any => "",
            Precision::Coarse => "_coarse",
            Precision::Fine => "_fine",
        };
        self.put(if axis == Axis::X { "ddx" } else { "ddy" }).call(suffix, args)
    }

    pub fn wave(&mut self, value: Value, op: WaveOp) -> &mut Self {
        let (family, reduction) = match op {
            WaveOp::Reduce(reduction) => ("WaveActive", reduction),
            WaveOp::Prefix(reduction @ (Reduction::Add | Reduction::Multiply)) => ("WavePrefix", reduction),
            WaveOp::PartitionedPrefix(reduction) if !matches!(reduction, Reduction::Min | Reduction::Max) => {
                ("WaveMultiPrefix", reduction)
            }
            _ => return self.plain_wave(op, self.code.args(value)),
        };
        let (ty, args, (scalar, _)) = (self.code.ty(value), self.code.args(value), self.shape(value));
        let operation = match reduction {
            Reduction::Add => "Sum",
            Reduction::Multiply => "Product",
            Reduction::Min => "Min",
            Reduction::Max => "Max",
            Reduction::And => "BitAnd",
            Reduction::Or => "BitOr",
            Reduction::Xor => "BitXor",
        };
        if !operation.starts_with("Bit") || scalar.is_unsigned() {
            return self.put(family).typed_call(operation, args);
        }
        self.ty(ty)
            .put("(")
            .put(family)
            .put(operation)
            .put("(")
            .ty(ty.with_scalar(scalar.unsigned()))
            .arguments(&args[..1]);
        if let Some(&mask) = args.get(1) {
            self.put(", ").argument(mask);
        }
        self.put("))")
    }

    fn plain_wave(&mut self, op: WaveOp, args: &[Value]) -> &mut Self {
        if matches!(op, WaveOp::QuadRead | WaveOp::QuadSwap(_)) && !self.module.entry.stage.has_quads() {
            self.refuse("a quad operation in a vertex shader");
        }
        let function = match op {
            WaveOp::Elect => return self.put("WaveIsFirstLane()"),
            WaveOp::Any => "WaveActiveAnyTrue",
            WaveOp::All => "WaveActiveAllTrue",
            WaveOp::AllEqual => "WaveActiveAllEqual",
            WaveOp::Ballot => "WaveActiveBallot",
            WaveOp::Count => "WaveActiveCountBits",
            WaveOp::PrefixCount => "WavePrefixCountBits",
            WaveOp::Match => "WaveMatch",
            WaveOp::ReadFirst => "WaveReadLaneFirst",
            WaveOp::ReadLane => "WaveReadLaneAt",
            WaveOp::QuadRead => "QuadReadLaneAt",
            WaveOp::QuadSwap(1) => "QuadReadAcrossX",
            WaveOp::QuadSwap(2) => "QuadReadAcrossY",
            WaveOp::QuadSwap(_) => "QuadReadAcrossDiagonal",
            WaveOp::Reduce(_) | WaveOp::Prefix(_) | WaveOp::PartitionedPrefix(_) => {
                self.refuse("a wave prefix of this kind");
                return self;
            }
        };
        self.typed_call(function, args)
    }
}
