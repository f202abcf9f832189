//! The type of integer literals that meet nothing but one another.

use crate::{BinaryOp, Constant, Expr, ExprKind, Scalar};

/// The lowest and highest of some integers. It always holds zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LiteralRange {
    low: i64,
    high: i64,
}

impl LiteralRange {
    /// Holds every value that the `LiteralInt` expressions among these, and their parts, can have.
    pub fn of(expressions: &[Expr]) -> Self {
        let literals = expressions.iter().filter(|it| matches!(it.ty.as_numeric(), Some((Scalar::LiteralInt, _))));
        literals.map(Self::of_literal).fold(Self::default(), |all, one| all.with(one.low).with(one.high))
    }

    fn of_literal(literal: &Expr) -> Self {
        use ExprKind::*;
        match literal.kind {
            Constant(self::Constant::Integer(value)) => Self::default().with(value),
            Select([_, arms @ ..]) | Conditional([_, arms @ ..]) => Self::of(arms),
            Comma(_, inner) | Components(inner, _) | Index(inner, _) | Convert(inner) => Self::of(&[*inner]),
            Negate(inner) | Not(inner) => {
                let inner = Self::of_literal(inner);
                inner.with(!inner.high).with(inner.low.saturating_neg())
            }
            Binary(op, left, right) => Self::of_literal(left).after(op, Self::of_literal(right)),
            _ => Self::default(),
        }
    }

    fn after(self, op: BinaryOp, right: Self) -> Self {
        let apply = |left: i64, right: i64| match op {
            BinaryOp::Add => left.saturating_add(right),
            BinaryOp::Subtract => left.saturating_sub(right),
            BinaryOp::Multiply => left.saturating_mul(right),
            BinaryOp::Divide if right < 0 => left.saturating_neg(),
            BinaryOp::ShiftLeft => left.saturating_mul(1 << right.clamp(0, 62)),
            BinaryOp::BitOr | BinaryOp::BitXor => left | right,
            _ => left,
        };
        let corners = [self.low, self.high].into_iter().flat_map(|it| [apply(it, right.low), apply(it, right.high)]);
        corners.fold(self.with(right.low).with(right.high), Self::with)
    }

    pub fn with(self, value: i64) -> Self {
        Self { low: self.low.min(value), high: self.high.max(value) }
    }

    pub fn has_negative(self) -> bool {
        self.low < 0
    }

    /// DXC computes such literals in 64 bits. The narrowest type that holds them gives the same values, on targets
    /// without 64-bit integers too.
    pub fn scalar(self) -> Scalar {
        if i32::try_from(self.low).and(i32::try_from(self.high)).is_ok() {
            Scalar::Int
        } else if u32::try_from(self.low).and(u32::try_from(self.high)).is_ok() {
            Scalar::Uint
        } else {
            Scalar::Int64
        }
    }
}
