use ir::{BinaryOp, CompareOp, Op, Value};

use crate::{Dialect, Text};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// An argument, a subscript or the right side of an assignment.
    Any,
    Conditional,
    Logical,
    Comparison,
    /// Shifts too. C ranks these in ways that readers forget, so they get parentheses beside any other operator.
    Bitwise,
    Sum,
    Product,
    Prefix,
    Postfix,
}

impl Precedence {
    /// The contexts of the left and right operands of an operator of this level.
    pub fn operands(self) -> (Precedence, Precedence) {
        match self {
            Self::Sum => (Self::Sum, Self::Product),
            Self::Product => (Self::Product, Self::Prefix),
            Self::Comparison => (Self::Sum, Self::Sum),
            Self::Logical => (Self::Comparison, Self::Comparison),
            _ => (Self::Prefix, Self::Prefix),
        }
    }

    fn needs_parentheses(self, context: Precedence) -> bool {
        self < context || (self == Self::Bitwise && context != Self::Any)
    }
}

/// C's operator on numbers, with its spaces.
pub fn binary_operator(op: BinaryOp) -> (&'static str, Precedence) {
    match op {
        BinaryOp::Add => (" + ", Precedence::Sum),
        BinaryOp::Subtract => (" - ", Precedence::Sum),
        BinaryOp::Multiply => (" * ", Precedence::Product),
        BinaryOp::Divide => (" / ", Precedence::Product),
        BinaryOp::Remainder => (" % ", Precedence::Product),
        BinaryOp::And => (" & ", Precedence::Bitwise),
        BinaryOp::Or => (" | ", Precedence::Bitwise),
        BinaryOp::Xor => (" ^ ", Precedence::Bitwise),
        BinaryOp::ShiftLeft => (" << ", Precedence::Bitwise),
        BinaryOp::ShiftRight => (" >> ", Precedence::Bitwise),
    }
}

pub fn compare_operator(op: CompareOp) -> (&'static str, Precedence) {
    let operator = match op {
        CompareOp::Equal => " == ",
        CompareOp::NotEqual => " != ",
        CompareOp::Less => " < ",
        CompareOp::LessEqual => " <= ",
        CompareOp::Greater => " > ",
        CompareOp::GreaterEqual => " >= ",
    };
    (operator, Precedence::Comparison)
}

/// The pieces from which a [`Dialect`] builds its expressions. They chain.
pub trait Expressions<'a>: Dialect<'a> + Sized {
    #[inline]
    fn text<'s>(&'s mut self) -> &'s mut Text
    where
        'a: 's,
    {
        &mut self.printer().text
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text().put(text);
        self
    }

    /// Writes a use of a value: its name, or its expression.
    fn operand(&mut self, value: Value, context: Precedence) -> &mut Self {
        let printer = self.printer();
        let op = printer.module.code[value].op;
        if printer.is_inlined(value) || (op.is_floating() && op != Op::Param) {
            self.expression(value, context);
        } else {
            printer.name(value);
        }
        self
    }

    /// An operand between commas or brackets.
    fn argument(&mut self, value: Value) -> &mut Self {
        self.operand(value, Precedence::Any)
    }

    /// Operands in parentheses.
    fn arguments(&mut self, values: &[Value]) -> &mut Self {
        self.put("(");
        for (at, &value) in values.iter().enumerate() {
            if at > 0 {
                self.put(", ");
            }
            self.argument(value);
        }
        self.put(")")
    }

    fn call(&mut self, function: &str, values: &[Value]) -> &mut Self {
        self.put(function).arguments(values)
    }

    /// Runs `write`, which writes an expression of this `level`, in parentheses if `context` needs them.
    #[inline]
    fn group(&mut self, level: Precedence, context: Precedence, write: impl FnOnce(&mut Self)) -> &mut Self {
        let parentheses = level.needs_parentheses(context);
        if parentheses {
            self.put("(");
        }
        write(self);
        if parentheses {
            self.put(")");
        }
        self
    }

    fn infix(&mut self, left: Value, operator: (&str, Precedence), right: Value, context: Precedence) -> &mut Self {
        let (operator, level) = operator;
        let (left_context, right_context) = level.operands();
        self.group(level, context, |this| {
            this.operand(left, left_context).put(operator).operand(right, right_context);
        })
    }

    /// A nested prefix gets parentheses, so that two minus signs never touch.
    fn prefix(&mut self, operator: &str, value: Value, context: Precedence) -> &mut Self {
        self.group(Precedence::Prefix, context, |this| {
            this.put(operator).operand(value, Precedence::Postfix);
        })
    }

    /// C's `?:`, on `[condition, if true, if false]`.
    fn conditional(&mut self, args: &[Value], context: Precedence) -> &mut Self {
        self.group(Precedence::Conditional, context, |this| {
            this.operand(args[0], Precedence::Logical).put(" ? ").operand(args[1], Precedence::Logical);
            this.put(" : ").operand(args[2], Precedence::Logical);
        })
    }

    /// Starts a line with the type and name of a value's variable.
    fn declare(&mut self, value: Value) -> &mut Self {
        let printer = self.printer();
        let ty = printer.module.code.ty(value);
        printer.text.line();
        self.variable_type(ty, value);
        self.put(" ").printer().name(value);
        self
    }

    /// Writes the line that gives an instruction's expression a name.
    fn define(&mut self, value: Value) {
        self.declare(value).put(" = ").expression(value, Precedence::Any);
        self.text().end();
    }
}

impl<'a, D: Dialect<'a>> Expressions<'a> for D {}
