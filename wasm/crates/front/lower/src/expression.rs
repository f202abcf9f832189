//! The values of expressions.

use hir::{BinaryOp, Expr, ExprKind, Type, TypeId};
use intrinsics::numeric::{components, is_matrix, map_rows, with_number};
use ir::{Builder, CompareOp, Hint, Op, Scalar, UnaryOp, Value};

use crate::convert::Pieces;
use crate::place::{Place, Root, Selector};
use crate::{Lowerer, Result};

impl Lowerer<'_> {
    /// An expression of type `void` gives a value that means nothing.
    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        self.depth += 1;
        let value = self.evaluate(expr);
        self.depth -= 1;
        value
    }

    #[inline(always)]
    fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        self.b.location = expr.location;
        match expr.kind {
            ExprKind::Constant(constant) => self.literal(constant, expr.ty),
            ExprKind::String(_) => Ok(self.nothing()),
            ExprKind::Convert(operand) => self.conversion(expr, operand),
            ExprKind::Construct([]) if self.holds_queries(expr.ty) => self.first_value(expr.ty),
            ExprKind::Construct(operands) => self.construct(expr, operands),
            ExprKind::Negate(operand) => self.unary(expr, UnaryOp::Negate, operand),
            ExprKind::Not(operand) => self.unary(expr, UnaryOp::Not, operand),
            ExprKind::Binary(op, left, right) => self.binary(expr, op, left, right),
            ExprKind::Select(operands) => self.select(expr, operands),
            ExprKind::Conditional(operands) => self.conditional(expr, operands),
            ExprKind::Comma(first, second) => {
                self.discard(first)?;
                self.value(second)
            }
            ExprKind::Assign(place, value) => {
                let (place, value) = self.assign(expr, place, value)?;
                self.stored_value(place, value)
            }
            ExprKind::Modify { place, op, operand, postfix } => {
                let (place, old, new) = self.modify(expr, place, op, operand)?;
                if postfix { Ok(old) } else { self.stored_value(place, new) }
            }
            ExprKind::Call(function, arguments) => self.call(expr, function, arguments),
            ExprKind::Intrinsic(call) => self.intrinsic(expr, call),
            ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::This
            | ExprKind::Field(..)
            | ExprKind::Index(..)
            | ExprKind::Components(..)
            | ExprKind::Element { .. }
            | ExprKind::Contents(_) => {
                let place = self.place(expr)?;
                self.load(place)
            }
        }
    }

    /// Evaluates an expression for its effects alone.
    pub fn discard(&mut self, expr: &Expr) -> Result<()> {
        if expr.ty == TypeId::STRING { Ok(()) } else { self.place(expr).map(drop) }
    }

    pub fn nothing(&mut self) -> Value {
        self.b.bool(false)
    }

    fn literal(&mut self, constant: hir::Constant, ty: TypeId) -> Result<Value> {
        let scalar = self.numeric(ty).0;
        let value = match (constant, scalar.machine()) {
            (hir::Constant::Integer(bits), Scalar::Bool) => self.b.bool(bits != 0),
            (hir::Constant::Float(value), machine)
                if scalar.is_minimum() && scalar.is_float() && self.options.rounds_minimum_precision =>
            {
                let rounded = Some(half::f16::from_f64(value).to_f64()).filter(|it| it.is_finite());
                self.constant(hir::Constant::Float(rounded.unwrap_or(value)), machine)
            }
            (_, machine) => self.constant(constant, machine),
        };
        self.convert(value, TypeId::scalar(scalar), ty)
    }

    fn conversion(&mut self, expr: &Expr, operand: &Expr) -> Result<Value> {
        if expr.ty == TypeId::VOID {
            self.discard(operand)?;
            return Ok(self.nothing());
        }
        // A literal has more digits than the type that it would have alone.
        if let ExprKind::Constant(constant) = operand.kind
            && self.numeric(operand.ty).0.is_literal()
            && self.types.numeric(expr.ty).is_some()
        {
            return self.literal(constant, expr.ty);
        }
        let value = self.value(operand)?;
        self.b.location = expr.location;
        match (self.types.get(operand.ty), self.types.get(expr.ty)) {
            (_, Type::HeapSlot { .. }) => Ok(value),
            (Type::HeapSlot { .. }, _) => self.heap_object(value, operand.ty, expr.ty),
            _ => self.convert(value, operand.ty, expr.ty),
        }
    }

    fn construct(&mut self, expr: &Expr, operands: &[Expr]) -> Result<Value> {
        let mut pieces = Pieces::with_capacity(operands.len());
        let uniform_scalar =
            self.types.numeric(self.types.innermost(expr.ty)).map(|(scalar, _)| TypeId::scalar(scalar));
        for operand in operands {
            pieces.push(match (operand.kind, uniform_scalar) {
                (ExprKind::Constant(constant), Some(ty)) if self.numeric(operand.ty).0.is_literal() => {
                    (self.literal(constant, ty)?, ty)
                }
                _ => (self.value(operand)?, operand.ty),
            });
        }
        pieces.reverse();
        self.b.location = expr.location;
        self.assemble(&mut pieces, expr.ty)
    }

    fn unary(&mut self, expr: &Expr, op: UnaryOp, operand: &Expr) -> Result<Value> {
        let value = self.value(operand)?;
        self.b.location = expr.location;
        Ok(map_rows(&mut self.b, &[value], &|b, row| b.unary(op, row[0])))
    }

    /// The one float that an operand repeats in all its components.
    fn repeated_float<'e>(&self, operand: &Expr<'e>) -> Option<&'e Expr<'e>> {
        let (ExprKind::Convert(inner), (scalar, shape)) = (operand.kind, operand.ty.as_numeric()?) else { return None };
        let is_constant = matches!(inner.kind, ExprKind::Constant(_));
        (scalar.is_float() && shape.count() > 1 && inner.ty == TypeId::scalar(scalar) && !is_constant).then_some(inner)
    }

    fn binary(&mut self, expr: &Expr, op: BinaryOp, left: &Expr, right: &Expr) -> Result<Value> {
        if op == BinaryOp::Multiply {
            let scaled = match (self.repeated_float(left), self.repeated_float(right)) {
                (_, Some(factor)) => Some((self.value(left)?, self.value(factor)?)),
                (Some(factor), _) => {
                    Some((self.value(factor)?, self.value(right)?)).map(|(factor, value)| (value, factor))
                }
                _ => None,
            };
            if let Some((value, factor)) = scaled {
                self.b.location = expr.location;
                return Ok(self.b.emit(Op::Scale, self.b.ty(value), &[value, factor]));
            }
        }
        let operands = [self.value(left)?, self.value(right)?];
        self.b.location = expr.location;
        Ok(map_rows(&mut self.b, &operands, &|b, row| operate(b, op, row[0], row[1])))
    }

    fn select(&mut self, expr: &Expr, [condition, then, otherwise]: &[Expr; 3]) -> Result<Value> {
        let operands = [self.value(condition)?, self.value(then)?, self.value(otherwise)?];
        self.b.location = expr.location;
        Ok(match operands {
            _ if expr.ty == TypeId::VOID => self.nothing(),
            [condition, ..] if is_matrix(&self.b, condition) => {
                map_rows(&mut self.b, &operands, &|b, row| b.select(row[0], row[1], row[2]))
            }
            [condition, then, otherwise] => self.b.select(condition, then, otherwise),
        })
    }

    fn conditional(&mut self, expr: &Expr, [condition, then, otherwise]: &[Expr; 3]) -> Result<Value> {
        let condition = self.value(condition)?;
        if let Some(bits) = self.b.module.code.constant_bits(condition) {
            return self.value(if bits != 0 { then } else { otherwise });
        }
        let ty = self.ir_type(expr.ty)?;
        let count = usize::from(ty != ir::TypeId::VOID);
        let merge = self.b.label(&[ty][..count]);
        let mut arm = |arm: &Expr| -> Result<(ir::Region, Value)> {
            self.b.begin_region();
            let value = self.value(arm)?;
            self.b.jump(merge, &[value][..count]);
            Ok((self.b.end_region(), value))
        };
        let ((then, if_true), (otherwise, if_false)) = (arm(then)?, arm(otherwise)?);
        self.b.location = expr.location;
        let only_jumps = |region: ir::Region| self.b.module.code[region].len() == 1;
        if ty.components().is_some() && only_jumps(then) && only_jumps(otherwise) {
            return Ok(self.b.select(condition, if_true, if_false));
        }
        self.b.emit_if(condition, ir::If { then, otherwise, merge, hint: Hint::None });
        Ok(self.b.module.code.params(merge).first().copied().unwrap_or(condition))
    }

    /// Gives the place, and the value put there.
    pub fn assign(&mut self, expr: &Expr, place: &Expr, value: &Expr) -> Result<(Place, Value)> {
        let (value, place) = (self.value(value)?, self.place(place)?);
        self.b.location = expr.location;
        self.store(place, value)?;
        Ok((place, value))
    }

    /// Gives the place, its old value and its new one.
    pub fn modify(&mut self, expr: &Expr, place: &Expr, op: BinaryOp, operand: &Expr) -> Result<(Place, Value, Value)> {
        let (right, place) = (self.value(operand)?, self.place(place)?);
        self.b.location = expr.location;
        let old = self.load(place)?;
        let operands = [self.convert(old, place.ty, operand.ty)?, right];
        let result = map_rows(&mut self.b, &operands, &|b, row| operate(b, op, row[0], row[1]));
        let new = self.convert(result, operand.ty, place.ty)?;
        self.store(place, new)?;
        Ok((place, old, new))
    }

    /// A bit-field holds less than was stored in it.
    fn stored_value(&mut self, place: Place, stored: Value) -> Result<Value> {
        if matches!(place.root, Root::Part(_, Selector::Bits(_))) { self.load(place) } else { Ok(stored) }
    }
}

/// A binary operator on scalars or vectors.
fn operate(b: &mut Builder, op: BinaryOp, left: Value, right: Value) -> Value {
    use ir::BinaryOp as Ir;
    let scalar = components(b, left).0;
    let compare = |b: &mut Builder, op| {
        let is_ordering = !matches!(op, CompareOp::Equal | CompareOp::NotEqual);
        let ordered = if scalar == Scalar::Bool && is_ordering { Scalar::U32 } else { scalar };
        let [left, right] = [left, right].map(|operand| b.convert(operand, ordered));
        b.compare(op, left, right)
    };
    let shift = |b: &mut Builder, op| {
        let amount = match b.module.code.constant_bits(right) {
            Some(bits) => b.bits(b.ty(right), bits & u64::from(scalar.bits() - 1)),
            None => with_number(b, Ir::And, right, scalar.bits() - 1),
        };
        b.binary(op, left, amount)
    };
    match op {
        BinaryOp::Add => b.binary(Ir::Add, left, right),
        BinaryOp::Subtract => b.binary(Ir::Subtract, left, right),
        BinaryOp::Multiply => b.binary(Ir::Multiply, left, right),
        BinaryOp::Divide => b.binary(Ir::Divide, left, right),
        BinaryOp::Remainder => b.remainder(left, right),
        BinaryOp::BitAnd | BinaryOp::And => b.binary(Ir::And, left, right),
        BinaryOp::BitOr | BinaryOp::Or => b.binary(Ir::Or, left, right),
        BinaryOp::BitXor => b.binary(Ir::Xor, left, right),
        BinaryOp::ShiftLeft => shift(b, Ir::ShiftLeft),
        BinaryOp::ShiftRight => shift(b, Ir::ShiftRight),
        BinaryOp::Equal => compare(b, CompareOp::Equal),
        BinaryOp::NotEqual => compare(b, CompareOp::NotEqual),
        BinaryOp::Less => compare(b, CompareOp::Less),
        BinaryOp::LessEqual => compare(b, CompareOp::LessEqual),
        BinaryOp::Greater => compare(b, CompareOp::Greater),
        BinaryOp::GreaterEqual => compare(b, CompareOp::GreaterEqual),
    }
}
