//! What can be written to.

use hir::{Access, Expr, ExprKind, Modifiers, Storage, TypeId};
use source::Problem;

use crate::checker::Checker;

/// The expression that a field, element or swizzle is a part of.
fn whole<'a>(part: &Expr<'a>) -> Option<&'a Expr<'a>> {
    match part.kind {
        ExprKind::Field(base, _)
        | ExprKind::Index(base, _)
        | ExprKind::Components(base, _)
        | ExprKind::Comma(_, base) => Some(base),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// Why an expression cannot be written to.
    pub fn write_fault(&self, place: &Expr<'a>) -> Option<&'static str> {
        let is_const =
            |decorations: &hir::Decorations| decorations.modifiers.has(Modifiers::CONST).then_some("it is const");
        std::iter::successors(Some(place), |part| whole(part)).find_map(|part| match part.kind {
            _ if part.ty == TypeId::ERROR => None,
            ExprKind::Local(id) => is_const(self.body.locals[id].decorations),
            ExprKind::Global(id) => match self.globals[id].storage {
                Storage::Static | Storage::StaticLocal | Storage::GroupShared => is_const(self.globals[id].decorations),
                _ => Some("a global is a read-only uniform unless it is 'static' or 'groupshared'"),
            },
            ExprKind::This => {
                let is_const = self.body.function.is_some_and(|id| self.function_info[id].declaration.is_const);
                is_const.then_some("the method is const")
            }
            ExprKind::Field(base, index) => is_const(self.types.fields(base.ty)[index as usize].decorations),
            ExprKind::Components(_, components) => {
                let chosen = &components[..part.ty.as_numeric().map_or(0, |(_, shape)| shape.count().into())];
                (1..chosen.len())
                    .any(|at| chosen[..at].contains(&chosen[at]))
                    .then_some("its swizzle repeats a component")
            }
            ExprKind::Element { object, .. } => self
                .types
                .object(object.ty)
                .is_some_and(|it| it.access == Access::Read)
                .then_some("the resource is read-only"),
            ExprKind::Contents(_) => Some("the buffer is read-only"),
            ExprKind::Constant(_) => Some("it is a constant"),
            ExprKind::Index(..)
            | ExprKind::Comma(..)
            | ExprKind::Assign(..)
            | ExprKind::Modify { postfix: false, .. } => None,
            _ => Some("it is not a variable"),
        })
    }

    /// Records a write, or reports why there can be none.
    pub fn write_to(&mut self, place: &Expr<'a>) {
        if let Some(fault) = self.write_fault(place) {
            return self.error(Problem::NotAssignable, place.location, format!("this cannot be written to: {fault}"));
        }
        let root = std::iter::successors(Some(place), |part| whole(part)).last().unwrap_or(place);
        match root.kind {
            ExprKind::Local(id) => self.body.locals[id].is_written = true,
            ExprKind::Global(id) => self.globals[id].is_written = true,
            ExprKind::This => self.body.writes_this = true,
            _ => {}
        }
    }

    /// A new variable that holds the value, so that writes to it go nowhere.
    pub fn temporary(&mut self, value: Expr<'a>) -> Expr<'a> {
        if self.body.function.is_none() {
            return Expr { kind: ExprKind::Convert(self.keep(value)), ..value };
        }
        let id = self.add_local(None, value.ty, self.no_decorations, value.location);
        self.statements.push(hir::Stmt::Declare(id, None));
        self.assign_local(id, self.keep(value))
    }
}
