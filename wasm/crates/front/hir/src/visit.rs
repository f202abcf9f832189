//! Walking all the expressions of some code, in no promised order. Callees and statics' initialisers are not entered.

use crate::{Expr, ExprKind, Stmt};

pub enum Node<'n, 'a> {
    Stmt(&'n Stmt<'a>),
    Expr(&'n Expr<'a>),
}

impl<'a> Stmt<'a> {
    pub fn visit(&self, see: &mut dyn FnMut(Node<'_, 'a>)) {
        see(Node::Stmt(self));
        match *self {
            Stmt::Expr(value) | Stmt::Declare(_, Some(value)) | Stmt::Return(Some(value)) => value.visit(see),
            Stmt::If { condition, then, otherwise, .. } => {
                condition.visit(see);
                then.iter().chain(otherwise).for_each(|inner| inner.visit(see));
            }
            Stmt::Loop(repeat) => {
                repeat.condition.iter().chain(&repeat.step).for_each(|part| part.visit(see));
                repeat.body.iter().for_each(|inner| inner.visit(see));
            }
            Stmt::Switch(selector, cases) => {
                selector.visit(see);
                cases.iter().flat_map(|case| case.body).for_each(|inner| inner.visit(see));
            }
            Stmt::Declare(_, None)
            | Stmt::Return(None)
            | Stmt::InitializeStatic(_)
            | Stmt::Break
            | Stmt::Continue
            | Stmt::Discard(_) => {}
        }
    }
}

impl<'a> Expr<'a> {
    pub fn visit(&self, see: &mut dyn FnMut(Node<'_, 'a>)) {
        use ExprKind::*;
        see(Node::Expr(self));
        let (parts, list): ([Option<&Expr>; 3], &[Expr]) = match self.kind {
            Constant(_) | String(_) | Local(_) | Global(_) | This => return,
            Field(a, _) | Components(a, _) | Contents(a) | Convert(a) | Negate(a) | Not(a) => {
                ([Some(a), None, None], &[])
            }
            Index(a, b) | Binary(_, a, b) | Comma(a, b) | Assign(a, b) | Modify { place: a, operand: b, .. } => {
                ([Some(a), Some(b), None], &[])
            }
            Element { object, index, plane } => ([Some(object), Some(index), plane], &[]),
            Construct(operands) | Call(_, operands) => ([None; 3], operands),
            Select(operands) | Conditional(operands) => ([None; 3], operands),
            Intrinsic(call) => ([call.object, None, None], call.arguments),
        };
        for part in parts.into_iter().flatten().chain(list) {
            part.visit(see);
        }
    }
}
