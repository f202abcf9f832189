//! Warnings for expressions that are valid, and seldom what was meant.

use ast::{ExprKind as Written, UnaryOp};
use hir::{BinaryOp, Constant, Direction, Expr, ExprKind, Node, Scalar, Shape, TypeId};
use source::{Diagnostic, Problem};

use crate::checker::Checker;
use crate::constant::{convert, wrap};

/// Whether evaluating it may do more than give a value.
fn has_effects(value: &Expr) -> bool {
    let mut found = false;
    value.visit(&mut |node| {
        let Node::Expr(part) = node else { return };
        found |= match part.kind {
            ExprKind::Assign(..) | ExprKind::Modify { .. } | ExprKind::Call(..) => true,
            ExprKind::Intrinsic(call) => {
                call.object.is_some() || call.parameters.iter().any(|it| it.1 != Direction::In)
            }
            _ => false,
        };
    });
    found
}

fn is_same(one: &Expr, other: &Expr) -> bool {
    match (one.kind, other.kind) {
        (ExprKind::Constant(one), ExprKind::Constant(other)) => one == other,
        (ExprKind::Local(one), ExprKind::Local(other)) => one == other,
        _ => false,
    }
}

impl<'a> Checker<'a> {
    /// Takes a comma expression whose value is used. `to` is the type that it is converted to, if that is known.
    #[cold]
    pub fn warn_of_comma(&mut self, comma: &Expr<'a>, to: Option<TypeId>, is_initial: bool) {
        let (mut items, mut rest) = (Vec::new(), comma);
        while let ExprKind::Comma(before, last) = rest.kind {
            items.push(last);
            rest = before;
        }
        items.push(rest);
        if items.iter().all(|item| is_same(item, rest)) {
            return;
        }
        let are_calls = items.iter().all(|item| matches!(item.kind, ExprKind::Call(..)));
        let (mut scalar, mut count) = (Scalar::Bool, 0);
        for (index, item) in items.iter().enumerate() {
            match self.types.numeric(item.ty) {
                Some(_) if index > 0 && has_effects(item) && !are_calls => return,
                Some((one, shape)) => {
                    (scalar, count) = (scalar.max(one.concrete()), count + usize::from(shape.count()))
                }
                None => return,
            }
        }
        let vector = match to.and_then(TypeId::as_numeric) {
            Some((_, shape)) if usize::from(shape.count()) == count => to,
            Some((_, Shape::Scalar)) => None,
            _ => (count <= 4 && scalar != Scalar::Bool).then(|| TypeId::vector(scalar, count as u8)),
        };
        let advice = vector.map_or_else(
            || "is a name missing before the parentheses, or an operator in its place?".into(),
            |ty| format!("write '{}(...)' to keep them all", self.show(ty)),
        );
        let message = format!("a comma drops every value but the last; {advice}");
        self.report(Diagnostic::warning(Problem::CommaExpression, comma.location, message).beyond_dxc(!is_initial));
    }

    #[inline(never)]
    pub fn warn_of_unused_comparison(&mut self, op: BinaryOp, value: &Expr<'a>) {
        if op.is_comparison() && value.ty != TypeId::ERROR && !matches!(value.kind, ExprKind::Call(..)) {
            let advice = if op == BinaryOp::Equal { "write '=' to assign" } else { "test it, or remove it" };
            let message = format!("the result of this comparison is not used; {advice}");
            self.warn(Problem::UnusedComparison, value.location, message);
        }
    }

    /// Takes an expression that is implicitly converted to `to`.
    #[inline]
    pub fn warn_of_literal(&mut self, written: &ast::Expr<'a>, to: TypeId, is_beyond_dxc: bool) {
        if matches!(
            written.kind,
            Written::Float(..) | Written::Integer(1.., _) | Written::Unary(..) | Written::Conditional(..)
        ) && let Some((scalar, shape)) = to.as_numeric()
            && !scalar.is_float()
        {
            self.warn_of_changed_literal(written, false, scalar, is_beyond_dxc || shape != Shape::Scalar);
        }
    }

    /// Where only the sign changes, as in `uint all = -1`, the bits are what was meant.
    #[inline(never)]
    fn warn_of_changed_literal(&mut self, written: &ast::Expr<'a>, is_negated: bool, to: Scalar, is_beyond_dxc: bool) {
        let result = match written.kind {
            Written::Unary(UnaryOp::Negate, operand) if !is_negated => {
                return self.warn_of_changed_literal(operand, true, to, is_beyond_dxc);
            }
            Written::Conditional(_, if_true, if_false) if !is_negated => {
                self.warn_of_changed_literal(if_true, false, to, is_beyond_dxc);
                return self.warn_of_changed_literal(if_false, false, to, is_beyond_dxc);
            }
            Written::Float(value, _) => {
                let converted = |value| convert(Constant::Float(value), Scalar::Double, to);
                let is_kept = convert(converted(value), to, Scalar::Double) == Constant::Float(value);
                // The lowest integer has no positive twin.
                let result = converted(if is_negated { -value } else { value });
                match result {
                    Constant::Integer(result) if !is_kept && result as f64 != -value => result,
                    _ => return,
                }
            }
            Written::Integer(value, _) if to != Scalar::Bool && !self.body.is_dead => {
                let bits = to.machine().bits();
                if bits == 64 || if is_negated { value <= 1 << (bits - 1) } else { value < 1 << bits } {
                    return;
                }
                wrap(if is_negated { value.wrapping_neg() } else { value } as i64, to)
            }
            _ => return,
        };
        let result = match to {
            Scalar::Bool => "true".into(),
            _ if to.is_unsigned() => (result as u64).to_string(),
            _ => result.to_string(),
        };
        let message =
            format!("as '{}' this literal becomes {result}; write that, or use a type that holds it", to.name());
        self.report(
            Diagnostic::warning(Problem::LiteralConversion, written.location, message).beyond_dxc(is_beyond_dxc),
        );
    }

    /// Takes the items of a list, and what they were converted to.
    #[inline(never)]
    pub fn warn_of_literal_items(
        &mut self,
        written: &[ast::Expr<'a>],
        converted: &mut std::slice::Iter<Expr<'a>>,
        is_beyond_dxc: bool,
    ) {
        for item in written {
            if let Written::List(inner) = item.kind {
                self.warn_of_literal_items(inner, converted, is_beyond_dxc);
            } else if let Some(value) = converted.next() {
                self.warn_of_literal(item, value.ty, is_beyond_dxc);
            }
        }
    }

    #[inline(never)]
    pub fn warn_of_literal_arguments(&mut self, written: &[ast::Expr<'a>], call: &Expr<'a>) {
        let (converted, is_intrinsic) = match call.kind {
            ExprKind::Call(id, arguments) => (&arguments[usize::from(self.functions[id].this.is_some())..], false),
            ExprKind::Intrinsic(call) => (call.arguments, true),
            _ => return,
        };
        self.warn_of_literal_items(written, &mut converted.iter(), is_intrinsic);
    }
}
