use source::{Location, Symbol};

use crate::{ScalarName, Type};

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub location: Location,
}

/// `a`, `::a`, `a::b<int>::c`. An operator's name is one symbol, such as `operator+`, `operator()` or `operator[]`.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    /// It starts with `::`.
    pub global: bool,
    pub qualifiers: &'a [Segment<'a>],
    pub last: Segment<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Segment<'a> {
    pub name: Name,
    pub arguments: Option<&'a [TemplateArgument<'a>]>,
}

#[derive(Clone, Copy, Debug)]
pub enum TemplateArgument<'a> {
    Type(&'a Type<'a>),
    Value(&'a Expr<'a>),
}

/// Parentheses leave no node. An operator's location is that of its sign.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Bool(bool),
    /// With the type that its suffix, or its base and size, give it in DXC; `None` is a "literal int".
    Integer(u64, Option<ScalarName>),
    /// With its suffix's type; `None` is a "literal float".
    Float(f64, Option<ScalarName>),
    /// Escapes are decoded, and neighbours joined.
    String(&'a str),
    /// A path of one name, without arguments.
    Name(Symbol),
    Path(&'a Path<'a>),
    This,
    Unary(UnaryOp, &'a Expr<'a>),
    Binary(BinaryOp, &'a Expr<'a>, &'a Expr<'a>),
    /// `=`, or a compound assignment.
    Assign(Option<BinaryOp>, &'a Expr<'a>, &'a Expr<'a>),
    Conditional(&'a Expr<'a>, &'a Expr<'a>, &'a Expr<'a>),
    Comma(&'a Expr<'a>, &'a Expr<'a>),
    /// `a.b`, `a.Load<T>`, `a.Base::b`
    Member(&'a Expr<'a>, &'a Path<'a>),
    Index(&'a Expr<'a>, &'a Expr<'a>),
    Call(&'a Expr<'a>, &'a [Expr<'a>]),
    /// `T(a, b)`
    Construct(&'a Type<'a>, &'a [Expr<'a>]),
    /// `(T)a`
    Cast(&'a Type<'a>, &'a Expr<'a>),
    /// `{a, b}`
    List(&'a [Expr<'a>]),
    SizeOfType(&'a Type<'a>),
    SizeOf(&'a Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Negate,
    Not,
    Complement,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual | Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual)
    }

    pub fn spelling(self) -> &'static str {
        ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "==", "!=", "<", "<=", ">", ">=", "&&", "||"]
            [self as usize]
    }
}
