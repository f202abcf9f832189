//! GLSL.std.450.

use ir::{At, BinaryOp, MathOp, Op as Ir, Scalar, Stage, TypeId, Value};
use spirv::GlslStd450Op as Glsl;
use spirv_decl::{Instruction, Result};

use crate::arithmetic::Kind;
use crate::reader::Reader;

const FLOAT2: TypeId = TypeId::vector(Scalar::F32, 2);

impl Reader<'_> {
    /// The operands of `call` are the function's arguments alone.
    pub fn glsl(&mut self, function: Glsl, call: &Instruction, ty: TypeId) -> Result<Value> {
        if let Some((op, kind, count)) = componentwise(function) {
            call.word(count - 1)?;
            let args = self.values_as(&call.operands[..count], self.seen_as(ty, kind)?)?;
            return Ok(self.b.math(op, &args));
        }
        let first = call.word(0)?;
        let normalized = match function {
            Glsl::PackSnorm4x8 | Glsl::UnpackSnorm4x8 => (4, true),
            Glsl::PackUnorm4x8 | Glsl::UnpackUnorm4x8 => (4, false),
            Glsl::PackSnorm2x16 | Glsl::UnpackSnorm2x16 => (2, true),
            _ => (2, false),
        };
        match function {
            Glsl::PackSnorm4x8 | Glsl::PackUnorm4x8 | Glsl::PackSnorm2x16 | Glsl::PackUnorm2x16 => {
                let vector = self.value_as(first, TypeId::vector(Scalar::F32, normalized.0))?;
                Ok(self.pack_normalized(vector, normalized.0, normalized.1))
            }
            Glsl::UnpackSnorm4x8 | Glsl::UnpackUnorm4x8 | Glsl::UnpackSnorm2x16 | Glsl::UnpackUnorm2x16 => {
                let word = self.value_as(first, TypeId::U32)?;
                Ok(self.unpack_normalized(word, normalized.0, normalized.1))
            }
            Glsl::PackHalf2x16 => {
                let vector = self.value_as(first, FLOAT2)?;
                Ok(self.b.math(MathOp::PackHalf2, &[vector]))
            }
            Glsl::UnpackHalf2x16 => {
                let word = self.value_as(first, TypeId::U32)?;
                Ok(self.b.math(MathOp::UnpackHalf2, &[word]))
            }
            Glsl::PackDouble2x32 | Glsl::UnpackDouble2x32 => {
                let value = self.value(first)?;
                self.bitcast(value, ty)
            }
            Glsl::FindILsb | Glsl::FindSMsb | Glsl::FindUMsb => {
                let scalar = if function == Glsl::FindSMsb { Scalar::I32 } else { Scalar::U32 };
                let value = self.value_as(first, ty.with_scalar(scalar))?;
                Ok(self
                    .b
                    .math(if function == Glsl::FindILsb { MathOp::LowestBit } else { MathOp::HighestBit }, &[value]))
            }
            Glsl::Determinant | Glsl::MatrixInverse => {
                let matrix = self.value(first)?;
                let (scalar, columns, rows) = self.matrix_shape(self.b.ty(matrix))?;
                self.require(columns == rows, "the matrix is not square")?;
                Ok(match function {
                    Glsl::Determinant => self.b.math(MathOp::Determinant, &[matrix]),
                    _ => self.inverse(matrix, scalar, rows),
                })
            }
            Glsl::InterpolateAtCentroid | Glsl::InterpolateAtSample | Glsl::InterpolateAtOffset => {
                self.interpolate(function, call)
            }
            _ => self.float_function(function, call, ty),
        }
    }

    fn interpolate(&mut self, function: Glsl, call: &Instruction) -> Result<Value> {
        self.require_stage(Stage::shades_fragments)?;
        let input = self.load(call.word(0)?, &[])?;
        let ty = self.seen_as(self.b.ty(input), Kind::Float)?;
        let (at, operand) = match function {
            Glsl::InterpolateAtSample => (At::Sample, Some(self.unsigned_index(call.word(1)?)?)),
            Glsl::InterpolateAtOffset => (At::Offset, Some(self.value_as(call.word(1)?, FLOAT2)?)),
            _ => (At::Centroid, None),
        };
        Ok(self.b.emit(Ir::Interpolate(at), ty, &[&[input], operand.as_slice()].concat()))
    }

    /// A function whose first argument is a float scalar or vector.
    fn float_function(&mut self, function: Glsl, call: &Instruction, ty: TypeId) -> Result<Value> {
        let x = self.value(call.word(0)?)?;
        let x_type = self.b.ty(x);
        let (scalar, size) = self.shape(x_type, Scalar::is_float)?;
        let like_x = |reader: &mut Self, at| reader.value_as(call.word(at)?, x_type);
        let geometric = |reader: &mut Self, op, args: &[Value]| match size {
            1 => reader.along_x(op, args, scalar),
            _ => reader.b.math(op, args),
        };
        Ok(match function {
            Glsl::Radians => self.with_number(BinaryOp::Multiply, x, 1f64.to_radians()),
            Glsl::Degrees => self.with_number(BinaryOp::Multiply, x, 1f64.to_degrees()),
            Glsl::Asinh => self.asinh(x),
            Glsl::Acosh => self.log_of_hypotenuse(x, -1.0),
            Glsl::Atanh => self.atanh(x),
            Glsl::Modf | Glsl::ModfStruct => {
                let whole = self.b.math(MathOp::Trunc, &[x]);
                let fraction = self.subtract(x, whole);
                self.two_results(function == Glsl::ModfStruct, call, ty, (fraction, whole))?
            }
            Glsl::Frexp | Glsl::FrexpStruct => {
                let parts = self.frexp(x, scalar);
                self.two_results(function == Glsl::FrexpStruct, call, ty, parts)?
            }
            Glsl::Ldexp => {
                let exponent = self.value_of_kind(call.word(1)?, Kind::Signed)?;
                let exponent = self.b.convert(exponent, Scalar::I32);
                self.cast(exponent, x_type.with_scalar(Scalar::I32))?;
                self.ldexp(x, exponent, scalar)
            }
            Glsl::Length if size == 1 => self.b.math(MathOp::Abs, &[x]),
            Glsl::Length => self.b.math(MathOp::Length, &[x]),
            Glsl::Normalize if size == 1 => self.b.math(MathOp::Sign, &[x]),
            Glsl::Normalize => self.b.math(MathOp::Normalize, &[x]),
            Glsl::Distance if size == 1 => {
                let y = like_x(self, 1)?;
                let difference = self.subtract(x, y);
                self.b.math(MathOp::Abs, &[difference])
            }
            Glsl::Distance | Glsl::Reflect => {
                let y = like_x(self, 1)?;
                geometric(self, if function == Glsl::Distance { MathOp::Distance } else { MathOp::Reflect }, &[x, y])
            }
            Glsl::Cross if size == 3 => {
                let y = like_x(self, 1)?;
                self.b.math(MathOp::Cross, &[x, y])
            }
            Glsl::Refract => {
                let (normal, ratio) = (like_x(self, 1)?, self.value_of_kind(call.word(2)?, Kind::Float)?);
                let ratio = self.b.convert(ratio, scalar);
                self.cast(ratio, TypeId::scalar(scalar))?;
                geometric(self, MathOp::Refract, &[x, normal, ratio])
            }
            Glsl::FaceForward => {
                let (incident, reference) = (like_x(self, 1)?, like_x(self, 2)?);
                self.face_forward(x, incident, reference)
            }
            _ => return self.invalid(&format!("the function does not apply to {}", self.describe(x_type))),
        })
    }

    /// Gives both in a struct, or else the second through a pointer.
    fn two_results(
        &mut self,
        in_struct: bool,
        call: &Instruction,
        ty: TypeId,
        results: (Value, Value),
    ) -> Result<Value> {
        if in_struct {
            return self.pair(ty, results.0, results.1);
        }
        self.store(call.word(1)?, results.1, &[])?;
        Ok(results.0)
    }
}

/// A function whose arguments, so many of them, have its result's type.
fn componentwise(function: Glsl) -> Option<(MathOp, Kind, usize)> {
    let float = |op, count| (op, Kind::Float, count);
    Some(match function {
        Glsl::Round | Glsl::RoundEven => float(MathOp::RoundEven, 1),
        Glsl::Trunc => float(MathOp::Trunc, 1),
        Glsl::FAbs => float(MathOp::Abs, 1),
        Glsl::FSign => float(MathOp::Sign, 1),
        Glsl::Floor => float(MathOp::Floor, 1),
        Glsl::Ceil => float(MathOp::Ceil, 1),
        Glsl::Fract => float(MathOp::Fract, 1),
        Glsl::Sin => float(MathOp::Sin, 1),
        Glsl::Cos => float(MathOp::Cos, 1),
        Glsl::Tan => float(MathOp::Tan, 1),
        Glsl::Asin => float(MathOp::Asin, 1),
        Glsl::Acos => float(MathOp::Acos, 1),
        Glsl::Atan => float(MathOp::Atan, 1),
        Glsl::Sinh => float(MathOp::Sinh, 1),
        Glsl::Cosh => float(MathOp::Cosh, 1),
        Glsl::Tanh => float(MathOp::Tanh, 1),
        Glsl::Atan2 => float(MathOp::Atan2, 2),
        Glsl::Pow => float(MathOp::Pow, 2),
        Glsl::Exp => float(MathOp::Exp, 1),
        Glsl::Log => float(MathOp::Log, 1),
        Glsl::Exp2 => float(MathOp::Exp2, 1),
        Glsl::Log2 => float(MathOp::Log2, 1),
        Glsl::Sqrt => float(MathOp::Sqrt, 1),
        Glsl::InverseSqrt => float(MathOp::InverseSqrt, 1),
        Glsl::FMin | Glsl::NMin => float(MathOp::Min, 2),
        Glsl::FMax | Glsl::NMax => float(MathOp::Max, 2),
        Glsl::FClamp | Glsl::NClamp => float(MathOp::Clamp, 3),
        Glsl::FMix => float(MathOp::Mix, 3),
        Glsl::Step => float(MathOp::Step, 2),
        Glsl::SmoothStep => float(MathOp::SmoothStep, 3),
        Glsl::Fma => float(MathOp::MultiplyAdd, 3),
        Glsl::SAbs => (MathOp::Abs, Kind::Signed, 1),
        Glsl::SSign => (MathOp::Sign, Kind::Signed, 1),
        Glsl::SMin => (MathOp::Min, Kind::Signed, 2),
        Glsl::SMax => (MathOp::Max, Kind::Signed, 2),
        Glsl::SClamp => (MathOp::Clamp, Kind::Signed, 3),
        Glsl::UMin => (MathOp::Min, Kind::Unsigned, 2),
        Glsl::UMax => (MathOp::Max, Kind::Unsigned, 2),
        Glsl::UClamp => (MathOp::Clamp, Kind::Unsigned, 3),
        _ => return None,
    })
}
