//! Initialiser lists and constructors.

use hir::{Expr, ExprKind, Shape, Type, TypeId};
use smallvec::SmallVec;
use source::{Location, Problem};

use crate::checker::{Checker, any_poison, poison};

pub type Operands<'a> = SmallVec<[Expr<'a>; 6]>;

impl<'a> Checker<'a> {
    /// The value that starts a variable. Its type is `ty`, with the length of a `[]` filled in.
    pub fn initializer(&mut self, ty: TypeId, written: &ast::Expr<'a>) -> Expr<'a> {
        let ast::ExprKind::List(items) = written.kind else { return self.value_for(written, ty) };
        let mut operands = Operands::new();
        self.flatten_list(items, &mut operands);
        let ty = match self.types.get(ty) {
            Type::Array(element, 0) if !any_poison(&operands) => {
                let length = self.leaf_count(&operands).div_ceil(self.makeup(element).leaves.max(1));
                self.array_of(element, length.max(1), written.location)
            }
            _ => ty,
        };
        self.fill(ty, items, &mut operands, written.location)
    }

    fn flatten_list(&mut self, items: &[ast::Expr<'a>], operands: &mut Operands<'a>) {
        for item in items {
            match item.kind {
                ast::ExprKind::List(inner) => self.flatten_list(inner, operands),
                _ => operands.push(self.expression(item)),
            }
        }
    }

    /// `T(a, b)`
    pub fn construct(&mut self, ty: TypeId, arguments: &[ast::Expr<'a>], location: Location) -> Expr<'a> {
        let mut operands = self.expressions(arguments);
        match (ty.as_numeric(), &operands[..]) {
            (Some((_, Shape::Vector(_) | Shape::Matrix(..))), _) => self.fill(ty, arguments, &mut operands, location),
            (_, &[only]) => self.checked_conversion(only, ty, true),
            (Some(_), _) => self.fill(ty, arguments, &mut operands, location),
            _ if ty == TypeId::ERROR || self.uses_unsupported(ty, location) => poison(location),
            (_, []) if self.types.object(ty).is_some_and(|it| it.kind == hir::ObjectKind::RayQuery) => {
                Expr { kind: ExprKind::Construct(&[]), ty, location }
            }
            _ => {
                let message = format!("'{}' has no constructor; use an initialiser list or a cast", self.show(ty));
                self.fail(Problem::InvalidInitializer, location, message)
            }
        }
    }

    fn leaf_count(&self, operands: &[Expr<'a>]) -> u64 {
        operands.iter().map(|operand| self.makeup(operand.ty).leaves).sum()
    }

    /// Makes a value from the scalars and objects of the operands.
    fn fill(
        &mut self,
        ty: TypeId,
        written: &[ast::Expr<'a>],
        operands: &mut [Expr<'a>],
        location: Location,
    ) -> Expr<'a> {
        if ty == TypeId::ERROR || any_poison(operands) {
            return poison(location);
        }
        let (target, numeric) = (self.makeup(ty), ty.as_numeric());
        let mut at = 0;
        for operand in operands.iter_mut() {
            if let (Some((scalar, _)), Some((_, shape))) = (numeric, operand.ty.as_numeric()) {
                *operand = self.cast_numeric(*operand, scalar, shape);
                at += u64::from(shape.count());
                continue;
            }
            if let Type::HeapSlot { .. } = self.types.get(operand.ty) {
                *operand = self.heap_item(*operand, ty, at);
                if operand.ty == TypeId::ERROR {
                    return *operand;
                }
            }
            if !target.has_objects || self.leaf_at(ty, at).0 != operand.ty {
                *operand = self.contents(*operand);
            }
            if !self.fits_at(operand.ty, ty, at) {
                let message = format!("'{}' cannot initialise this part of '{}'", self.show(operand.ty), self.show(ty));
                return self.fail(Problem::InvalidConversion, operand.location, message);
            }
            *operand = self.literal_part(*operand, ty, at);
            at += self.makeup(operand.ty).leaves;
        }
        if at != target.leaves {
            let message = format!("'{}' takes {} components, but {at} are given", self.show(ty), target.leaves);
            return self.fail(Problem::InvalidInitializer, location, message);
        }
        if numeric.is_none_or(|(scalar, _)| !scalar.is_float()) {
            self.warn_of_literal_items(written, &mut operands.iter(), false);
        }
        match *operands {
            [only] if only.ty == ty && self.scalar_value(&only).is_some() => only,
            _ => Expr { kind: ExprKind::Construct(self.keep_all(operands)), ty, location },
        }
    }

    fn literal_part(&self, operand: Expr<'a>, ty: TypeId, at: u64) -> Expr<'a> {
        match operand.ty.as_numeric() {
            Some((scalar, Shape::Scalar)) if scalar.is_literal() => {
                self.literal_for(operand, self.leaf_at(ty, at).0, 0)
            }
            _ => self.literal_for(operand, ty, at),
        }
    }

    /// Whether numbers meet numbers, and objects their own type, when `part` fills `whole` from `start` on.
    fn fits_at(&self, part: TypeId, whole: TypeId, start: u64) -> bool {
        let (source, target) = (self.makeup(part), self.makeup(whole));
        if part == TypeId::STRING || !self.is_complete(part) {
            return false;
        }
        let mut at = 0;
        while (source.has_objects || target.has_objects) && at < source.leaves && start + at < target.leaves {
            let ((from, from_run), (to, to_run)) = (self.leaf_at(part, at), self.leaf_at(whole, start + at));
            if from != to && self.types.numeric(from).and(self.types.numeric(to)).is_none() {
                return false;
            }
            at += from_run.min(to_run);
        }
        true
    }
}
