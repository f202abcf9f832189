//! Signed arithmetic wraps in the IR, but DXC optimises as if it never overflowed. So it is written as unsigned.

use clike::{Expressions, Precedence, binary_operator};
use ir::{BinaryOp, Op, UnaryOp, Value};

use crate::writer::Writer;

impl Writer<'_> {
    pub fn may_overflow(&self, value: Value) -> bool {
        let grows = matches!(
            self.code[value].op,
            Op::Unary(UnaryOp::Negate) | Op::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply)
        );
        grows && self.shape(value).0.is_signed() && !self.bounded_steps.contains(&value)
    }

    pub fn wrapped(&mut self, value: Value) -> &mut Self {
        self.ty(self.code.ty(value)).put("(").unsigned_operation(value, Precedence::Any).put(")")
    }

    fn unsigned_operation(&mut self, value: Value, context: Precedence) -> &mut Self {
        let args = self.code.args(value);
        let Op::Binary(op) = self.code[value].op else {
            return self.group(Precedence::Sum, context, |this| {
                this.literal(this.shape(value).0.unsigned(), 0, Precedence::Sum);
                this.put(" - ").unsigned_operand(args[0], Precedence::Product);
            });
        };
        let (operator, level) = binary_operator(op);
        let (left, right) = level.operands();
        self.group(level, context, |this| {
            this.unsigned_operand(args[0], left).put(operator).unsigned_operand(args[1], right);
        })
    }

    fn unsigned_operand(&mut self, value: Value, context: Precedence) -> &mut Self {
        let scalar = self.shape(value).0.unsigned();
        let (ty, is_inlined) = (self.code.ty(value).with_scalar(scalar), self.printer.is_inlined(value));
        match (self.code[value].op, self.code.args(value)) {
            (Op::Constant(_), _) => {
                self.literal(scalar, self.code.bits_of(value), context);
                self
            }
            _ if is_inlined && self.may_overflow(value) => self.unsigned_operation(value, context),
            (Op::Convert | Op::Bitcast, &[inner]) if is_inlined && self.code.ty(inner) == ty => {
                self.operand(inner, context)
            }
            _ => self.ty(ty).arguments(&[value]),
        }
    }
}
