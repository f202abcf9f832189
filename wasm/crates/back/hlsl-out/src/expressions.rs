use clike::{Expressions, Precedence, binary_operator, compare_operator};
use ir::{BinaryOp, CompareOp, Op, Scalar, Type, UnaryOp, Value};

use crate::writer::Writer;

impl Writer<'_> {
    /// Writes `count` items in parentheses.
    pub fn list(&mut self, count: u8, mut item: impl FnMut(&mut Self, u32)) -> &mut Self {
        for at in 0..count {
            self.put(if at == 0 { "(" } else { ", " });
            item(self, at.into());
        }
        self.put(")")
    }

    /// A call whose overload depends on its arguments' types.
    pub fn typed_call(&mut self, function: &str, args: &[Value]) -> &mut Self {
        self.put(function).list(args.len() as u8, |this, at| _ = this.typed(args[at as usize], Precedence::Any))
    }

    pub fn write_expression(&mut self, value: Value, context: Precedence) -> &mut Self {
        let (op, ty, args) = (self.code[value].op, self.code.ty(value), self.code.args(value));
        match op {
            Op::Constant(_) => {
                self.literal(self.shape(value).0, self.code.bits_of(value), context);
                self
            }
            Op::ConstantComposite | Op::Construct => self.composite(value, context),
            Op::Zero => self.put("(").declarator(ty, "").put(")0"),
            Op::SpecConstant(id) => {
                self.printer.text.put(&self.spec_constants[id]);
                self
            }
            Op::Load => self.load(args[0]),
            Op::LoadInput { input, slot } => self.load_input(input, slot),
            Op::InterpolateInput { input, slot, at } => self.interpolate(input, slot, at, args),
            Op::Extract(at) => self.operand(args[0], Precedence::Postfix).child(args[0], at),
            Op::ExtractDynamic => self.operand(args[0], Precedence::Postfix).put("[").argument(args[1]).put("]"),
            Op::InsertDynamic => {
                // FXC cannot assign to a component that is chosen at run time.
                let (_, size) = self.shape(value);
                let index = self.code.ty(args[2]);
                self.vector_logic("select(").ty(index).number(size.into());
                self.list(size, |this, at| _ = this.number(at)).put(" == ").operand(args[2], Precedence::Sum);
                self.put(", (")
                    .ty(ty)
                    .put(")")
                    .operand(args[1], Precedence::Postfix)
                    .put(", ")
                    .argument(args[0])
                    .put(")")
            }
            Op::Swizzle(components) => {
                self.operand(args[0], Precedence::Postfix).put(".");
                for &component in &components[..self.shape(value).1.into()] {
                    self.text().component(component.into());
                }
                self
            }
            Op::Select if self.shape(args[0]).1 > 1 => self.vector_logic("select").arguments(args),
            Op::Select => self.group(Precedence::Conditional, context, |this| {
                this.operand(args[0], Precedence::Logical).put(" ? ").typed(args[1], Precedence::Logical);
                this.put(" : ").operand(args[2], Precedence::Logical);
            }),
            // The passes have folded all others, and DXC makes these undefined.
            Op::Convert
                if self.code[args[0]].op.is_constant()
                    && self.shape(args[0]).0.is_float()
                    && self.shape(value).0.is_integer() =>
            {
                self.refuse("a constant that is out of range for the integer that it is converted to");
                self
            }
            Op::Convert => self.ty(ty).arguments(args),
            Op::Bitcast => self.bitcast(value, args[0]),
            _ if self.may_overflow(value) => self.wrapped(value),
            Op::Unary(UnaryOp::Negate) => self.prefix("-", args[0], context),
            Op::Unary(UnaryOp::Not) => {
                self.prefix(if self.shape(value).0 == Scalar::Bool { "!" } else { "~" }, args[0], context)
            }
            Op::Binary(op) => self.binary(op, args, context),
            Op::Compare(op) => self.operator(args, compare_operator(op), context),
            Op::Scale => self.infix(args[0], binary_operator(BinaryOp::Multiply), args[1], context),
            Op::MatrixMultiply => self.call("mul", &[args[1], args[0]]),
            Op::Math(op) => self.math(value, op, context),
            Op::Derivative(axis, precision) => self.derivative(axis, precision, args),
            Op::Wave(op) => self.wave(value, op),
            Op::Image(op, _) => self.image(value, op),
            Op::Residency => self.status(args[0]),
            Op::IsResident => self.call("CheckAccessFullyMapped", args),
            Op::Store
            | Op::StoreOutput { .. }
            | Op::Atomic(_)
            | Op::Barrier(_)
            | Op::Insert(_)
            | Op::Discard
            | Op::Demote
            | Op::Printf(_)
            | Op::Contents
            | Op::Access
            | Op::Variable(_)
            | Op::Param
            | Op::Handle { .. }
            | Op::ArrayLength
            | ir::not_legal!()
            | ir::control_flow!() => unreachable!("{op:?} is not an expression"),
            Op::TargetSamples => self.put("GetRenderTargetSampleCount()"),
            Op::TargetSamplePosition => self.call("GetRenderTargetSamplePosition", args),
            Op::Clock { .. } => self.refused("reading the clock"),
            Op::Ray(_) => self.refused("a ray query"),
            Op::Primitive(_) => unreachable!("the driver refuses these stages"),
            Op::IsMapped => self.refused("the residency status of a buffer"),
            Op::LoadAt { .. } | Op::StoreAt { .. } => self.refused("an access at a device address"),
        }
    }

    /// Refuses an expression.
    pub fn refused(&mut self, what: &str) -> &mut Self {
        self.refuse(what);
        self
    }

    /// What picks a component or a column of `parent`.
    pub fn child(&mut self, parent: Value, at: u32) -> &mut Self {
        match self.module.types[self.code.ty(parent)] {
            Type::Vector(..) => self.printer.text.char('.').component(at),
            _ => self.printer.text.char('[').unsigned(at).char(']'),
        };
        self
    }

    fn vector_logic(&mut self, function: &str) -> &mut Self {
        self.uses_vector_logic = true;
        self.put(function)
    }

    fn binary(&mut self, op: BinaryOp, args: &[Value], context: Precedence) -> &mut Self {
        let (scalar, size) = self.shape(args[0]);
        let operator = match (op, scalar) {
            (BinaryOp::And, Scalar::Bool) if size > 1 => return self.vector_logic("and").arguments(args),
            (BinaryOp::Or, Scalar::Bool) if size > 1 => return self.vector_logic("or").arguments(args),
            (BinaryOp::And, Scalar::Bool) => (" && ", Precedence::Logical),
            (BinaryOp::Or, Scalar::Bool) => (" || ", Precedence::Logical),
            (_, Scalar::Bool) => compare_operator(CompareOp::NotEqual),
            (BinaryOp::Remainder, Scalar::F64) => {
                self.refuse("the remainder of doubles");
                return self;
            }
            // As in our DXIL. Drivers round `%` in their own ways, and DXC's `fmod` is inexact for whole numbers.
            (BinaryOp::Remainder, _) if scalar.is_float() => {
                self.put("mad(-trunc(").operator(args, binary_operator(BinaryOp::Divide), Precedence::Any).put("), ");
                return self.argument(args[1]).put(", ").argument(args[0]).put(")");
            }
            (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, _) => {
                return self.group(Precedence::Bitwise, context, |this| {
                    let amount = this.splat_of(args[1]).unwrap_or(args[1]);
                    this.typed(args[0], Precedence::Prefix)
                        .put(binary_operator(op).0)
                        .operand(amount, Precedence::Prefix);
                });
            }
            _ => binary_operator(op),
        };
        self.operator(args, operator, context)
    }

    /// One operand that repeats a scalar is written as that scalar.
    fn operator(&mut self, args: &[Value], operator: (&str, Precedence), context: Precedence) -> &mut Self {
        match (self.splat_of(args[0]), self.splat_of(args[1])) {
            (_, Some(right)) => self.infix(args[0], operator, right, context),
            (left, None) => self.infix(left.unwrap_or(args[0]), operator, args[1], context),
        }
    }
}
