//! Operators and conversions. MSL is C++: signed overflow is undefined, and 16-bit scalars are promoted to `int`.

use clike::{Expressions, Precedence, binary_operator, compare_operator};
use ir::{BinaryOp, CompareOp, Op, Scalar, Type, TypeId, UnaryOp, Value};

use crate::helpers::Helper;
use crate::writer::Writer;

const TIMES: (&str, Precedence) = (" * ", Precedence::Product);

fn is_promoted(ty: TypeId) -> bool {
    matches!(ty.shape(), (Scalar::I16 | Scalar::U16, 1))
}

pub fn is_precise_comparison(code: &ir::Code, comparison: Value) -> bool {
    code[comparison].precise && code.ty(code.args(comparison)[0]).shape().0.is_float()
}

impl Writer<'_> {
    pub fn convert(&mut self, ty: TypeId, value: Value, context: Precedence) {
        if ty.shape().0 != Scalar::Bool {
            self.value_type(ty).arguments(&[value]);
            return;
        }
        self.group(Precedence::Comparison, context, |writer| {
            writer.operand(value, Precedence::Sum).put(" != ");
            writer.scalar_constant(writer.code.ty(value).shape().0, 0, Precedence::Sum);
        });
    }

    pub fn bitcast(&mut self, ty: TypeId, value: Value) {
        let ((from, from_size), (to, to_size)) = (self.code.ty(value).shape(), ty.shape());
        if from.is_integer() && to.is_integer() && from_size == to_size {
            self.value_type(ty);
        } else {
            self.put("as_type<").value_type(ty).put(">");
        }
        self.arguments(&[value]);
    }

    pub fn unary(&mut self, value: Value, op: UnaryOp, context: Precedence) {
        let (ty, operand) = (self.code.ty(value), self.code.args(value)[0]);
        match op {
            _ if self.may_overflow(value) => self.wrapped(value),
            UnaryOp::Negate => _ = self.prefix("-", operand, context),
            UnaryOp::Not if ty.shape().0 == Scalar::Bool => _ = self.prefix("!", operand, context),
            UnaryOp::Not if is_promoted(ty) => {
                self.value_type(ty).put("(").prefix("~", operand, Precedence::Any).put(")");
            }
            UnaryOp::Not => _ = self.prefix("~", operand, context),
        }
    }

    pub fn binary(&mut self, value: Value, op: BinaryOp, context: Precedence) {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        let scalar = ty.shape().0;
        let is_precise = self.code[value].precise && scalar.is_float();
        let operator = match op {
            BinaryOp::And if scalar == Scalar::Bool => (" && ", Precedence::Logical),
            BinaryOp::Or if scalar == Scalar::Bool => (" || ", Precedence::Logical),
            BinaryOp::Xor if scalar == Scalar::Bool => (" != ", Precedence::Comparison),
            BinaryOp::Remainder if scalar.is_float() => return self.call("fmod", args).done(),
            BinaryOp::Add if is_precise => return self.call_helper(Helper::PreciseAdd, args),
            BinaryOp::Subtract if is_precise => return self.call_helper(Helper::PreciseSubtract, args),
            BinaryOp::Multiply if is_precise => return self.call_helper(Helper::PreciseMultiply, args),
            BinaryOp::Divide if is_precise && scalar == Scalar::F32 => {
                return self.call("precise::divide", args).done();
            }
            BinaryOp::Divide | BinaryOp::Remainder if scalar == Scalar::U32 && !self.is_power_of_two(args[1]) => {
                return self.unsigned_division(op, args, context);
            }
            _ if self.may_overflow(value) => return self.wrapped(value),
            _ => binary_operator(op),
        };
        if is_promoted(ty) {
            self.value_type(ty).put("(").infix(args[0], operator, args[1], Precedence::Any).put(")");
        } else {
            // Beside a vector, a scalar stands for all components.
            let right = self.splat_constant(args[1]).filter(|_| scalar != Scalar::Bool).unwrap_or(args[1]);
            self.infix(args[0], operator, right, context);
        }
    }

    /// Apple silicon's compiler gets some of these wrong where it can see the range of the dividend, as in
    /// `(x * x >> 16) % 3`. Adding a zero that it cannot see through avoids that.
    fn unsigned_division(&mut self, op: BinaryOp, args: &[Value], context: Precedence) {
        let (operator, level) = binary_operator(op);
        let divisor = self.splat_constant(args[1]).unwrap_or(args[1]);
        self.group(level, context, |writer| {
            writer.put("(").operand(args[0], Precedence::Sum).put(" + uint(").helper(Helper::OpaqueZero).put("))");
            writer.put(operator).operand(divisor, level.operands().1);
        });
    }

    fn is_power_of_two(&self, value: Value) -> bool {
        self.code.constant_bits(self.splat_constant(value).unwrap_or(value)).is_some_and(u64::is_power_of_two)
    }

    /// Fast math assumes that there is no NaN, so a precise comparison looks for one in the bits.
    pub fn compare(&mut self, value: Value, op: CompareOp, context: Precedence) {
        let args = self.code.args(value);
        if !is_precise_comparison(self.code, value) {
            return self.infix(args[0], compare_operator(op), args[1], context).done();
        }
        let (joint, test) = if op == CompareOp::NotEqual { (" || ", " > ") } else { (" && ", " <= ") };
        self.put("(").infix(args[0], compare_operator(op), args[1], Precedence::Comparison);
        for &operand in args {
            self.put(joint).compare_with_infinity(operand, test, Precedence::Comparison);
        }
        self.put(")");
    }

    /// The scalar in every component of a constant vector.
    fn splat_constant(&self, value: Value) -> Option<Value> {
        let (&first, rest) = self.code.args(value).split_first()?;
        (self.code[value].op == Op::ConstantComposite && rest.iter().all(|&other| other == first)).then_some(first)
    }

    /// Whether C++ would compute this instruction in a signed type that it can overflow.
    fn may_overflow(&self, value: Value) -> bool {
        let ir::Inst { op, ty, .. } = self.code[value];
        let grows = matches!(
            op,
            Op::Unary(UnaryOp::Negate)
                | Op::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::ShiftLeft)
        );
        grows && (is_promoted(ty) || (ty.shape().0.is_signed() && !self.survey.bounded_steps.contains(&value)))
    }

    /// Computes in an unsigned type, which wraps, and converts back.
    fn wrapped(&mut self, value: Value) {
        let ty = self.code.ty(value);
        let unsigned = if is_promoted(ty) { Scalar::U32 } else { ty.shape().0.unsigned() };
        self.value_type(ty).put("(").unsigned_operation(value, unsigned, Precedence::Any).put(")");
    }

    fn unsigned_operation(&mut self, value: Value, unsigned: Scalar, context: Precedence) -> &mut Self {
        let args = self.code.args(value);
        let Op::Binary(op) = self.code[value].op else {
            return self.group(Precedence::Prefix, context, |writer| {
                writer.put("-").unsigned_operand(args[0], unsigned, Precedence::Postfix);
            });
        };
        let (operator, level) = binary_operator(op);
        let (left, right) = level.operands();
        self.group(level, context, |writer| {
            writer.unsigned_operand(args[0], unsigned, left).put(operator);
            // Spare high bits do no harm anywhere but in a shift's amount.
            match op {
                BinaryOp::ShiftLeft => writer.converted(args[1], unsigned),
                _ => writer.unsigned_operand(args[1], unsigned, right),
            };
        })
    }

    fn unsigned_operand(&mut self, value: Value, unsigned: Scalar, context: Precedence) -> &mut Self {
        if self.printer.is_inlined(value) && self.may_overflow(value) {
            return self.unsigned_operation(value, unsigned, context);
        }
        if let Some(bits) = self.code.constant_bits(value) {
            self.scalar_constant(unsigned, bits, context);
            return self;
        }
        match (self.code[value].op, self.code.args(value)) {
            (Op::ConstantComposite, children) if self.splat_constant(value).is_none() => {
                self.vector_type(unsigned, children.len() as u8);
                for (at, &child) in children.iter().enumerate() {
                    self.put(if at == 0 { "(" } else { ", " }).unsigned_operand(child, unsigned, Precedence::Any);
                }
                self.put(")")
            }
            (Op::ConstantComposite, children) => {
                self.vector_type(unsigned, children.len() as u8).put("(");
                self.unsigned_operand(children[0], unsigned, Precedence::Any).put(")")
            }
            (Op::Convert | Op::Bitcast, &[inner])
                if self.printer.is_inlined(value)
                    && self.code.ty(inner) == self.code.ty(value).with_scalar(unsigned) =>
            {
                self.operand(inner, context)
            }
            _ => self.converted(value, unsigned),
        }
    }

    pub fn scale(&mut self, value: Value, context: Precedence) {
        let (ty, args) = (self.code.ty(value), self.code.args(value));
        if !self.code[value].precise {
            self.infix(args[0], TIMES, args[1], context);
        } else if let Type::Matrix { .. } = self.module.types[ty] {
            self.call_helper(Helper::PreciseProduct, args);
        } else {
            self.helper(Helper::PreciseMultiply).put("(").argument(args[0]).put(", ");
            self.value_type(ty).arguments(&args[1..]).put(")");
        }
    }

    pub fn matrix_multiply(&mut self, value: Value, context: Precedence) {
        let args = self.code.args(value);
        if self.code[value].precise {
            return self.call_helper(Helper::PreciseProduct, args);
        }
        // HLSL's matrices are usually stored transposed. Swapping the operands undoes that for free.
        let is_vector = |at: usize| self.code.ty(args[at]).components().is_some();
        if is_vector(0)
            && let Some(matrix) = self.transposed_in_memory(args[1])
        {
            self.group(Precedence::Product, context, |writer| {
                writer.place(&matrix).put(" * ").operand(args[0], Precedence::Prefix);
            });
        } else if self.code.ty(args[1]).components().is_some()
            && let Some(matrix) = self.transposed_in_memory(args[0])
        {
            self.group(Precedence::Product, context, |writer| {
                writer.operand(args[1], Precedence::Product).put(" * ").place(&matrix);
            });
        } else {
            self.infix(args[0], TIMES, args[1], context);
        }
    }
}
