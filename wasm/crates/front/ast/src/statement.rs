use source::Location;

use crate::{Attribute, Declaration, Expr};

#[derive(Clone, Copy, Debug)]
pub struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub attributes: &'a [Attribute<'a>],
    pub location: Location,
    /// The token after a statement that starts with a keyword or a brace. Unknown for the others.
    pub end: Location,
}

/// A condition may declare a variable, as in `if (int a = f())`; it is then a `Declaration`, else an `Expr`.
pub type Condition<'a> = &'a Stmt<'a>;

#[derive(Clone, Copy, Debug)]
pub enum StmtKind<'a> {
    Empty,
    Expr(&'a Expr<'a>),
    Declaration(&'a Declaration<'a>),
    Block(&'a [Stmt<'a>]),
    If(Condition<'a>, &'a Stmt<'a>, Option<&'a Stmt<'a>>),
    For {
        start: &'a Stmt<'a>,
        condition: Option<Condition<'a>>,
        step: Option<&'a Expr<'a>>,
        body: &'a Stmt<'a>,
    },
    While(Condition<'a>, &'a Stmt<'a>),
    DoWhile(&'a Stmt<'a>, &'a Expr<'a>),
    Switch(Condition<'a>, &'a [Stmt<'a>]),
    /// A label alone: `case a:`, or `default:`. What it labels follows it in the same list.
    Case(Option<&'a Expr<'a>>),
    Break,
    Continue,
    Discard,
    Return(Option<&'a Expr<'a>>),
}
