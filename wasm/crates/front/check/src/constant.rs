//! Constant folding, and the evaluation of array sizes, labels and template arguments.

use std::cmp::Ordering;
use std::rc::Rc;

use hir::{BinaryOp, Constant, Expr, ExprKind, LiteralRange, Modifiers, Scalar, Shape, Storage, Type, TypeId};
use source::Problem;

use crate::checker::Checker;

/// The scalars of a value, flattened.
pub type Values = Rc<[Constant]>;

/// Larger values are left to the passes.
const MAX_EVALUATED_SCALARS: u64 = 4096;

pub fn constant<'a>(value: Constant, ty: TypeId, location: source::Location) -> Expr<'a> {
    Expr { kind: ExprKind::Constant(value), ty, location }
}

pub fn integer<'a>(value: i64, ty: TypeId, location: source::Location) -> Expr<'a> {
    constant(Constant::Integer(value), ty, location)
}

/// A literal is 64 bits wide until it takes a type.
fn width(scalar: Scalar) -> u32 {
    if scalar.is_literal() { 64 } else { scalar.machine().bits() }
}

pub fn wrap(value: i64, scalar: Scalar) -> i64 {
    let unused = 64 - width(scalar);
    match scalar {
        Scalar::Bool => (value != 0).into(),
        _ if scalar.is_unsigned() => ((value as u64) << unused >> unused) as i64,
        _ => value << unused >> unused,
    }
}

pub fn round(value: f64, scalar: Scalar) -> f64 {
    match width(scalar) {
        16 => half::f16::from_f64(value).to_f64(),
        32 => (value as f32).into(),
        _ => value,
    }
}

pub fn convert(value: Constant, from: Scalar, to: Scalar) -> Constant {
    match value {
        Constant::Integer(value) if to.is_float() => {
            let exact = if from.is_unsigned() { i128::from(value as u64) } else { value.into() };
            Constant::Float(if width(to) == 32 { (exact as f32).into() } else { round(exact as f64, to) })
        }
        Constant::Integer(value) => Constant::Integer(wrap(value, to)),
        Constant::Float(value) if to.is_float() => Constant::Float(round(value, to)),
        Constant::Float(value) if to == Scalar::Bool => Constant::Integer((value != 0.0).into()),
        Constant::Float(value) => {
            let bits = width(to) - u32::from(!to.is_unsigned());
            let lowest = if to.is_unsigned() { 0 } else { -1i128 << bits };
            Constant::Integer((value as i128).clamp(lowest, (1 << bits) - 1) as i64)
        }
    }
}

pub fn negate(value: Constant, scalar: Scalar) -> Constant {
    match value {
        Constant::Integer(value) => Constant::Integer(wrap(value.wrapping_neg(), scalar)),
        Constant::Float(value) => Constant::Float(-value),
    }
}

pub fn invert(value: Constant, scalar: Scalar) -> Constant {
    match value {
        Constant::Integer(value) if scalar == Scalar::Bool => Constant::Integer(value ^ 1),
        Constant::Integer(value) => Constant::Integer(wrap(!value, scalar)),
        Constant::Float(_) => value,
    }
}

fn compare(op: BinaryOp, order: Option<Ordering>) -> Constant {
    let holds = match op {
        BinaryOp::Equal => order == Some(Ordering::Equal),
        BinaryOp::NotEqual => order != Some(Ordering::Equal),
        BinaryOp::Less => order == Some(Ordering::Less),
        BinaryOp::Greater => order == Some(Ordering::Greater),
        BinaryOp::LessEqual => order.is_some_and(Ordering::is_le),
        _ => order.is_some_and(Ordering::is_ge),
    };
    Constant::Integer(holds.into())
}

/// `None` for an integer division by zero.
pub fn fold(op: BinaryOp, left: Constant, right: Constant, scalar: Scalar) -> Option<Constant> {
    match (left, right) {
        (Constant::Float(left), Constant::Float(right)) => {
            let result = match op {
                BinaryOp::Add => left + right,
                BinaryOp::Subtract => left - right,
                BinaryOp::Multiply => left * right,
                BinaryOp::Divide => left / right,
                BinaryOp::Remainder => left % right,
                _ => return Some(compare(op, left.partial_cmp(&right))),
            };
            // A NaN's sign and payload depend on the machine.
            Some(Constant::Float(if result.is_nan() { f64::NAN } else { round(result, scalar) }))
        }
        (Constant::Integer(left), Constant::Integer(right)) => {
            let widen = |value: i64| if scalar.is_unsigned() { i128::from(value as u64) } else { value.into() };
            let (left, right) = (widen(left), widen(right));
            let amount = right as u32 & (width(scalar) - 1);
            let result = match op {
                BinaryOp::Add => left + right,
                BinaryOp::Subtract => left - right,
                BinaryOp::Multiply => left.wrapping_mul(right),
                BinaryOp::Divide => left.checked_div(right)?,
                BinaryOp::Remainder => left.checked_rem(right)?,
                BinaryOp::BitAnd | BinaryOp::And => left & right,
                BinaryOp::BitOr | BinaryOp::Or => left | right,
                BinaryOp::BitXor => left ^ right,
                BinaryOp::ShiftLeft => left << amount,
                BinaryOp::ShiftRight => left >> amount,
                _ => return Some(compare(op, Some(left.cmp(&right)))),
            };
            Some(Constant::Integer(wrap(result as i64, scalar)))
        }
        _ => None,
    }
}

/// Arithmetic intrinsics on integer literals that need more than an `int`. As in DXC, the result is again a literal.
pub fn fold_large_literals(name: &str, arguments: &[Expr]) -> Option<i64> {
    let literal = |argument: &Expr| match argument.kind {
        ExprKind::Constant(Constant::Integer(value)) if argument.ty == TypeId::scalar(Scalar::LiteralInt) => {
            Some(value)
        }
        _ => None,
    };
    let values: smallvec::SmallVec<[i64; 3]> = arguments.iter().map(literal).collect::<Option<_>>()?;
    let result = match (name, &values[..]) {
        ("abs", &[x]) => x.wrapping_abs(),
        ("min", &[x, y]) => x.min(y),
        ("max", &[x, y]) => x.max(y),
        ("mul" | "dot", &[x, y]) => x.wrapping_mul(y),
        ("clamp", &[x, low, high]) => x.max(low).min(high),
        ("mad", &[x, y, z]) => x.wrapping_mul(y).wrapping_add(z),
        _ => return None,
    };
    (LiteralRange::of(arguments).with(result).scalar() != Scalar::Int).then_some(result)
}

impl<'a> Checker<'a> {
    /// Checks an expression that must be an integer constant. `role` names it in the error.
    pub fn constant_integer(&mut self, written: &ast::Expr<'a>, role: &str) -> Option<i64> {
        let value = self.expression(written);
        match self.evaluate(&value).as_deref() {
            Some(&[Constant::Integer(value)]) => return Some(value),
            _ if value.ty == TypeId::ERROR => {}
            _ => self.error(Problem::NotConstant, written.location, format!("{role} must be a constant integer")),
        }
        None
    }

    /// The value of a scalar that has been folded.
    pub fn scalar_value(&self, expression: &Expr<'a>) -> Option<Constant> {
        if let ExprKind::Constant(value) = expression.kind { Some(value) } else { None }
    }

    pub fn evaluate_scalar(&mut self, expression: &Expr<'a>) -> Option<Constant> {
        let is_scalar = matches!(self.types.numeric(expression.ty), Some((_, Shape::Scalar)));
        self.scalar_value(expression).or_else(|| Some(is_scalar.then(|| self.evaluate(expression))??[0]))
    }

    pub fn evaluate(&mut self, expression: &Expr<'a>) -> Option<Values> {
        let makeup = self.makeup(expression.ty);
        if !(1..=MAX_EVALUATED_SCALARS).contains(&makeup.leaves) || makeup.has_objects || makeup.has_unsupported {
            return None;
        }
        self.nested(expression.location, |this| this.evaluate_sized(expression, makeup.leaves as usize))?
    }

    fn evaluate_sized(&mut self, expression: &Expr<'a>, count: usize) -> Option<Values> {
        let scalar_of = |this: &Self, operand: &Expr| this.types.numeric(operand.ty).map(|(scalar, _)| scalar);
        match expression.kind {
            ExprKind::Constant(value) => Some([value].into()),
            ExprKind::Local(id) => self.local_values.get(&(self.body.function?, id)).cloned(),
            ExprKind::Global(id) => self.global_value(id),
            ExprKind::Field(base, index) => {
                let values = self.evaluate(base)?;
                let (before, rest) = self.types.fields(base.ty).split_at(index as usize);
                let start = before.iter().map(|field| self.makeup(field.ty).leaves).sum::<u64>() as usize;
                rest[0].bit_width.is_none().then(|| values[start..][..count].into())
            }
            ExprKind::Index(base, index) => {
                let Constant::Integer(index) = self.evaluate(index)?[0] else { return None };
                self.evaluate(base)?.chunks(count).nth(usize::try_from(index).ok()?).map(Into::into)
            }
            ExprKind::Components(base, components) => {
                let values = self.evaluate(base)?;
                Some(components[..count].iter().map(|&component| values[usize::from(component)]).collect())
            }
            ExprKind::Convert(operand) => match (operand.ty.as_numeric(), expression.ty.as_numeric()) {
                (Some((_, Shape::Matrix(_, from))), Some((_, Shape::Matrix(_, to)))) if from > to => None,
                _ => self.evaluate_flattened(std::slice::from_ref(operand), expression.ty),
            },
            ExprKind::Construct(operands) => self.evaluate_flattened(operands, expression.ty),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => {
                let apply = if matches!(expression.kind, ExprKind::Negate(_)) { negate } else { invert };
                let scalar = scalar_of(self, operand)?;
                Some(self.evaluate(operand)?.iter().map(|&value| apply(value, scalar)).collect())
            }
            ExprKind::Binary(op, left, right) => {
                let (scalar, left, right) = (scalar_of(self, left)?, self.evaluate(left)?, self.evaluate(right)?);
                left.iter().zip(right.iter()).map(|(&left, &right)| fold(op, left, right, scalar)).collect()
            }
            ExprKind::Select(operands) | ExprKind::Conditional(operands) => {
                let [condition, if_true, if_false] = operands;
                let (condition, if_true, if_false) =
                    (self.evaluate(condition)?, self.evaluate(if_true)?, self.evaluate(if_false)?);
                let pick = |at: usize| {
                    if condition[at % condition.len()] == Constant::Integer(0) { if_false[at] } else { if_true[at] }
                };
                Some((0..count).map(pick).collect())
            }
            ExprKind::Intrinsic(call) => self.evaluate_intrinsic(call, self.types.numeric(expression.ty)?.0),
            _ => None,
        }
    }

    /// The few intrinsics that DXC allows in a constant expression.
    fn evaluate_intrinsic(&mut self, call: &hir::IntrinsicCall<'a>, scalar: Scalar) -> Option<Values> {
        match (intrinsics::name(call.id), call.arguments) {
            (name @ ("min" | "max"), [left, right]) => {
                let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                let op = if name == "min" { BinaryOp::Less } else { BinaryOp::Greater };
                let prefers = |a, b: Constant| {
                    fold(op, a, b, scalar) == Some(Constant::Integer(1))
                        || matches!(b, Constant::Float(b) if b.is_nan())
                };
                Some(left.iter().zip(right.iter()).map(|(&a, &b)| if prefers(a, b) { a } else { b }).collect())
            }
            ("asuint" | "asint", [operand]) => {
                let bits = |value: &Constant| match *value {
                    Constant::Integer(value) => Some(value),
                    Constant::Float(value) => (!value.is_nan()).then(|| (value as f32).to_bits().into()),
                };
                self.evaluate(operand)?
                    .iter()
                    .map(|value| Some(Constant::Integer(wrap(bits(value)?, scalar))))
                    .collect()
            }
            _ => None,
        }
    }

    fn global_value(&mut self, id: hir::GlobalId) -> Option<Values> {
        let global = self.globals[id];
        let is_constant = global.storage == Storage::Static && global.decorations.modifiers.has(Modifiers::CONST);
        let initializer = global.initializer.filter(|_| is_constant)?;
        if let Some(known) = self.global_values.get(&id) {
            return known.clone();
        }
        // An initialiser may name its own variable.
        self.global_values.insert(id, None);
        let values = self.evaluate(initializer);
        self.global_values.insert(id, values.clone());
        values
    }

    fn evaluate_flattened(&mut self, operands: &[Expr<'a>], ty: TypeId) -> Option<Values> {
        // Only lowering cuts bit-fields to their width.
        if operands.iter().map(|operand| operand.ty).chain([ty]).any(|ty| self.makeup(ty).has_bit_fields) {
            return None;
        }
        let (mut values, mut from, mut to) = (Vec::new(), Vec::new(), Vec::new());
        for operand in operands {
            values.extend_from_slice(&self.evaluate(operand)?);
            self.leaf_scalars(operand.ty, &mut from);
        }
        self.leaf_scalars(ty, &mut to);
        Some(values.iter().zip(&from).cycle().zip(to).map(|((&value, &from), to)| convert(value, from, to)).collect())
    }

    pub fn leaf_scalars(&self, ty: TypeId, scalars: &mut Vec<Scalar>) {
        match (self.types.numeric(ty), self.types.get(ty)) {
            (Some((scalar, shape)), _) => scalars.extend(std::iter::repeat_n(scalar, shape.count().into())),
            (_, Type::Array(element, length)) if self.makeup(element).leaves > 0 => {
                (0..length).for_each(|_| self.leaf_scalars(element, scalars));
            }
            _ => self.types.fields(ty).iter().for_each(|field| self.leaf_scalars(field.ty, scalars)),
        }
    }
}
