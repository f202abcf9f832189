//! Unary, binary, assignment and conditional operators.

use ast::UnaryOp;
use hir::{BinaryOp, Constant, Expr, ExprKind, LiteralRange, Scalar, Shape, Type, TypeId};
use source::{Location, Problem};

use crate::checker::{Checker, any_poison, poison};
use crate::constant::{self, constant, integer};
use crate::convert::shape_converts;
use crate::flow::known_truth;

/// The shape in which two operands meet: a scalar is splatted, and the larger of two others is truncated.
fn common_shape(left: Shape, right: Shape) -> Option<Shape> {
    match (left, right) {
        (Shape::Scalar, _) => Some(right),
        _ if right.count() == 1 => Some(left),
        _ if left.count() == 1 => Some(right),
        _ if shape_converts(right, left) => Some(left),
        _ => shape_converts(left, right).then_some(right),
    }
}

/// Unlike `Scalar::common`, this leaves an integer and a float literal free to become any float.
fn common_scalar(left: Scalar, right: Scalar) -> Scalar {
    if left.max(right) == Scalar::LiteralFloat { Scalar::LiteralFloat } else { left.common(right) }
}

fn promoted(scalar: Scalar) -> Scalar {
    if scalar == Scalar::Bool { Scalar::Int } else { scalar }
}

/// The scalar in which an operator computes, or `None` if it does not take these.
fn operation_scalar(op: BinaryOp, left: Scalar, right: Scalar) -> Option<Scalar> {
    use BinaryOp::*;
    match op {
        And | Or => Some(Scalar::Bool),
        Equal | NotEqual => Some(common_scalar(left, right)),
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight if left.is_float() || right.is_float() => None,
        ShiftLeft | ShiftRight if left == Scalar::LiteralInt && right != left => {
            Some(if right == Scalar::Uint { Scalar::Uint } else { Scalar::Int })
        }
        ShiftLeft | ShiftRight => Some(promoted(left)),
        _ => Some(promoted(common_scalar(left, right))),
    }
}

impl<'a> Checker<'a> {
    pub fn unary(&mut self, op: UnaryOp, operand: &ast::Expr<'a>, location: Location) -> Expr<'a> {
        let value = self.expression(operand);
        let sign = ["+", "-", "!", "~", "++", "--", "++", "--"][op as usize];
        let (is_step, written_type) = (sign.len() == 2, value.ty);
        let numeric = if is_step { value.ty.as_numeric() } else { self.types.numeric(value.ty) };
        let takes = |scalar: Scalar| {
            if is_step { scalar != Scalar::Bool } else { op != UnaryOp::Complement || !scalar.is_float() }
        };
        let Some((scalar, shape)) = numeric.filter(|&(scalar, _)| takes(scalar)) else {
            return self.other_operands(sign, &[value], location);
        };
        if is_step {
            self.write_to(&value);
            let one = self.cast_numeric(integer(1, TypeId::INT, location), scalar, shape);
            let postfix = matches!(op, UnaryOp::PostIncrement | UnaryOp::PostDecrement);
            let op = if sign == "++" { BinaryOp::Add } else { BinaryOp::Subtract };
            let kind = ExprKind::Modify { place: self.keep(value), op, operand: self.keep(one), postfix };
            return Expr { kind, ty: value.ty, location };
        }
        let scalar = if op == UnaryOp::Not { Scalar::Bool } else { promoted(scalar) };
        let value = self.cast_numeric(value, scalar, shape);
        let kind = match (op, self.scalar_value(&value)) {
            (UnaryOp::Plus, Some(_)) => value.kind,
            (UnaryOp::Plus, None) => ExprKind::Convert(self.keep(value)),
            (UnaryOp::Negate, Some(known)) => ExprKind::Constant(constant::negate(known, scalar)),
            (UnaryOp::Negate, None) => ExprKind::Negate(self.keep(value)),
            (_, Some(known)) => ExprKind::Constant(constant::invert(known, scalar)),
            (_, None) => ExprKind::Not(self.keep(value)),
        };
        self.keeping_enum(Expr { kind, ty: value.ty, location }, written_type)
    }

    /// As in DXC, arithmetic on one enum's values gives that enum.
    fn keeping_enum(&self, result: Expr<'a>, operands: TypeId) -> Expr<'a> {
        match self.types.get(operands) {
            Type::Enum(_, scalar) if result.ty == TypeId::scalar(scalar) => self.relabel(result, operands),
            _ => result,
        }
    }

    /// An operator on something other than numbers: an overload, or an error.
    #[cold]
    fn other_operands(&mut self, sign: &str, operands: &[Expr<'a>], location: Location) -> Expr<'a> {
        if any_poison(operands) {
            return poison(location);
        }
        self.overloaded_operator(sign, operands, location).unwrap_or_else(|| {
            let types: Vec<String> = operands.iter().map(|operand| format!("'{}'", self.show(operand.ty))).collect();
            self.fail(
                Problem::InvalidOperand,
                location,
                format!("'{sign}' cannot be applied to {}", types.join(" and ")),
            )
        })
    }

    pub fn binary(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr<'a>,
        right: &ast::Expr<'a>,
        location: Location,
    ) -> Expr<'a> {
        let left = self.expression(left);
        let short_circuits = matches!(op, BinaryOp::And | BinaryOp::Or) && self.language.is_2021();
        let right = if short_circuits { self.arm(right, &left, op == BinaryOp::And) } else { self.expression(right) };
        let Some((mut scalar, shape)) = self.operation_type(op, left.ty, right.ty) else {
            return self.other_operands(op.spelling(), &[left, right], location);
        };
        if short_circuits {
            return self.short_circuit(op, left, right, shape, location);
        }
        let shared_type = if left.ty == right.ty { left.ty } else { TypeId::VOID };
        let known = self.scalar_value(&left).and(self.scalar_value(&right));
        let mut operands = [left, right];
        if op.is_comparison() && known.is_none() {
            if scalar == Scalar::LiteralInt {
                scalar = LiteralRange::of(&operands).scalar();
                operands = operands.map(|operand| self.computed_in(operand, scalar));
            }
            scalar = scalar.concrete();
        }
        let [left, right] = operands.map(|operand| self.operand(operand, scalar, shape));
        let ty = TypeId::numeric(if op.is_comparison() { Scalar::Bool } else { scalar }, shape);
        if let (ExprKind::Constant(left), ExprKind::Constant(right)) = (left.kind, right.kind)
            && let Some(value) = constant::fold(op, left, right, scalar)
        {
            return self.keeping_enum(constant(value, ty, location), shared_type);
        }
        self.warn_of_zero_divisor(op, &right);
        self.keeping_enum(
            Expr { kind: ExprKind::Binary(op, self.keep(left), self.keep(right)), ty, location },
            shared_type,
        )
    }

    fn operation_type(&self, op: BinaryOp, left: TypeId, right: TypeId) -> Option<(Scalar, Shape)> {
        if left != right && (self.is_scoped_enum(left) || self.is_scoped_enum(right)) {
            return None;
        }
        let ((left, left_shape), (right, right_shape)) = (self.types.numeric(left)?, self.types.numeric(right)?);
        Some((operation_scalar(op, left, right)?, common_shape(left_shape, right_shape)?))
    }

    #[inline]
    fn operand(&mut self, value: Expr<'a>, scalar: Scalar, shape: Shape) -> Expr<'a> {
        if value.ty == TypeId::numeric(scalar, shape) {
            return value;
        }
        if value.ty.as_numeric().is_some_and(|(_, from)| from.count() > shape.count()) {
            self.warn_of_truncation(&value, TypeId::numeric(scalar, shape));
        }
        self.cast_numeric(value, scalar, shape)
    }

    fn warn_of_zero_divisor(&mut self, op: BinaryOp, divisor: &Expr<'a>) {
        if matches!(op, BinaryOp::Divide | BinaryOp::Remainder)
            && self.scalar_value(divisor) == Some(Constant::Integer(0))
            && !self.body.is_dead
        {
            self.warn(Problem::DivisionByZero, divisor.location, "integer division by zero is undefined");
        }
    }

    /// Checks what is evaluated only if the condition is `needed`.
    fn arm(&mut self, written: &ast::Expr<'a>, condition: &Expr<'a>, needed: bool) -> Expr<'a> {
        let was_dead = self.body.is_dead;
        self.body.is_dead |= known_truth(condition) == Some(!needed);
        let value = self.expression(written);
        self.body.is_dead = was_dead;
        value
    }

    fn short_circuit(
        &mut self,
        op: BinaryOp,
        left: Expr<'a>,
        right: Expr<'a>,
        shape: Shape,
        location: Location,
    ) -> Expr<'a> {
        if shape.count() > 1 {
            let instead = if op == BinaryOp::And { "and" } else { "or" };
            let message = format!("in HLSL 2021 '{}' takes only scalars; use {instead}()", op.spelling());
            return self.fail(Problem::InvalidOperand, location, message);
        }
        let [left, right] = [left, right].map(|value| self.cast_numeric(value, Scalar::Bool, Shape::Scalar));
        let decided = integer((op == BinaryOp::Or).into(), TypeId::BOOL, location);
        let (if_true, if_false) = if op == BinaryOp::And { (right, decided) } else { (decided, right) };
        self.choice([left, if_true, if_false], true, location)
    }

    fn choice(&self, operands: [Expr<'a>; 3], is_lazy: bool, location: Location) -> Expr<'a> {
        let [condition, if_true, if_false] = operands;
        let are_known = self.scalar_value(&if_true).and(self.scalar_value(&if_false)).is_some();
        let kind = match known_truth(&condition).map(|truth| if truth { if_true } else { if_false }) {
            Some(Expr { kind: kind @ ExprKind::Constant(_), .. }) if is_lazy || are_known => kind,
            _ if is_lazy && !are_known => ExprKind::Conditional(self.keep(operands)),
            _ => ExprKind::Select(self.keep(operands)),
        };
        Expr { kind, ty: if_true.ty, location }
    }

    pub fn conditional(
        &mut self,
        condition: &ast::Expr<'a>,
        if_true: &ast::Expr<'a>,
        if_false: &ast::Expr<'a>,
        location: Location,
    ) -> Expr<'a> {
        let condition = self.expression(condition);
        let (if_true, if_false) = (self.arm(if_true, &condition, true), self.arm(if_false, &condition, false));
        if any_poison(&[condition, if_true, if_false]) {
            return poison(location);
        }
        let Some((_, tested)) = self.types.numeric(condition.ty) else {
            return self.checked_conversion(condition, TypeId::BOOL, false);
        };
        if tested.count() > 1 && self.language.is_2021() {
            return self.fail(
                Problem::InvalidCondition,
                location,
                "in HLSL 2021 '?:' takes only a scalar condition; use select()",
            );
        }
        let is_lazy = self.language.is_2021() || if_true.ty == TypeId::VOID;
        let numeric = self.types.numeric(if_true.ty).zip(self.types.numeric(if_false.ty)).and_then(|(a, b)| {
            let scalar = if a.0 == b.0 { a.0 } else { common_scalar(a.0, b.0) };
            Some((scalar, common_shape(common_shape(a.1, b.1)?, tested)?))
        });
        let is_enum = matches!(self.types.get(if_true.ty), Type::Enum(..));
        let operands = match numeric {
            _ if if_true.ty == if_false.ty
                && tested.count() == 1
                && (numeric.is_none() || is_enum)
                && if_true.ty != TypeId::STRING =>
            {
                [self.cast_numeric(condition, Scalar::Bool, Shape::Scalar), if_true, if_false]
            }
            Some((scalar, shape)) => [
                self.operand(condition, Scalar::Bool, if tested.count() == 1 { Shape::Scalar } else { shape }),
                self.operand(if_true, scalar, shape),
                self.operand(if_false, scalar, shape),
            ],
            None => {
                let message =
                    format!("'?:' cannot choose between '{}' and '{}'", self.show(if_true.ty), self.show(if_false.ty));
                return self.fail(Problem::InvalidOperand, location, message);
            }
        };
        self.choice(operands, is_lazy, location)
    }

    pub fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        place: &ast::Expr<'a>,
        written: &ast::Expr<'a>,
        location: Location,
    ) -> Expr<'a> {
        let (place, value) = (self.expression(place), self.sequence(written));
        self.write_to(&place);
        if let ast::ExprKind::Comma(..) = written.kind {
            self.warn_of_comma(&value, Some(place.ty), false);
        }
        let Some(op) = op else {
            self.warn_of_literal(written, place.ty, false);
            let value = self.implicit(value, place.ty);
            let value = self.viewed_as(value, self.declared_modifiers(&place));
            return Expr { kind: ExprKind::Assign(self.keep(place), self.keep(value)), ty: place.ty, location };
        };
        let operation = self.types.numeric(place.ty).zip(self.types.numeric(value.ty)).and_then(
            |((left, shape), (right, from))| {
                let is_bitwise = matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
                (shape_converts(from, shape) && (left != Scalar::Bool || is_bitwise))
                    .then_some((operation_scalar(op, left, right)?.concrete(), shape))
            },
        );
        let Some((scalar, shape)) = operation else {
            return self.other_operands(&format!("{}=", op.spelling()), &[place, value], location);
        };
        let operand = self.operand(value, scalar, shape);
        self.warn_of_zero_divisor(op, &operand);
        let kind = ExprKind::Modify { place: self.keep(place), op, operand: self.keep(operand), postfix: false };
        Expr { kind, ty: place.ty, location }
    }
}
