use ir::Hint;
use source::Location;

use crate::{BinaryOp, Direction, FunctionId, GlobalId, LocalId, TypeId};

/// A row of the table of intrinsic functions and methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntrinsicId(pub u16);

/// A scalar, already rounded or wrapped to its type. `bool` is `Integer` 0 or 1, and a `uint64_t` keeps its bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Integer(i64),
    Float(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub ty: TypeId,
    pub location: Location,
}

/// Operands are evaluated from left to right, except that an assignment evaluates its value before its place.
///
/// A *place* is a `Local`, a `Global`, `This`, an `Element`, `Contents`, or a `Field`, `Index` or `Components` of a
/// place. So are `Assign`, a `Modify` that is not postfix, and a `Comma` whose right side is one.
#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Constant(Constant),
    String(&'a str),
    Local(LocalId),
    Global(GlobalId),
    This,
    Field(&'a Expr<'a>, u32),
    /// An array's element, a matrix's row or a vector's component. The index is an `int` or a `uint`.
    Index(&'a Expr<'a>, &'a Expr<'a>),
    /// A swizzle of a scalar, vector or matrix (counted row by row), as many components as the result has.
    Components(&'a Expr<'a>, [u8; 4]),
    /// `object[index]` on a structured buffer, typed buffer or texture; the index is `uint`s. `plane` is the `uint`
    /// of `.mips[plane][index]` or `.sample[plane][index]`.
    Element {
        object: &'a Expr<'a>,
        index: &'a Expr<'a>,
        plane: Option<&'a Expr<'a>>,
    },
    /// The struct in a `ConstantBuffer` or `TextureBuffer`.
    Contents(&'a Expr<'a>),
    /// A cast. One scalar fills every scalar of the result. A matrix gives a matrix its upper left corner.
    /// Anything else is flattened as by `Construct`, and what is left over is dropped. To `void`, it drops the value.
    Convert(&'a Expr<'a>),
    /// The operands are flattened to scalars and objects (matrices row by row), which are converted one by one to
    /// those of the result. The counts are equal, but for a new `RayQuery`, which has no operands.
    Construct(&'a [Expr<'a>]),
    Negate(&'a Expr<'a>),
    /// Logical on `bool`s, bitwise on integers.
    Not(&'a Expr<'a>),
    /// Component by component, on operands of one numeric type. `And` and `Or` take `bool`s and evaluate both sides.
    /// Shift amounts are not yet masked. Arithmetic is never on `bool`s.
    Binary(BinaryOp, &'a Expr<'a>, &'a Expr<'a>),
    /// Evaluates all three. The condition is one `bool`, or `bool`s of the result's shape.
    Select(&'a [Expr<'a>; 3]),
    /// Evaluates one `bool`, then one of the others. Also HLSL 2021's `&&` and `||`.
    Conditional(&'a [Expr<'a>; 3]),
    Comma(&'a Expr<'a>, &'a Expr<'a>),
    /// A place and a value of its type.
    Assign(&'a Expr<'a>, &'a Expr<'a>),
    /// `place op= operand`, `++` and `--`: the place's value is converted to the operand's type, and the result back.
    Modify {
        place: &'a Expr<'a>,
        op: BinaryOp,
        operand: &'a Expr<'a>,
        postfix: bool,
    },
    /// A method's object is the first argument, a place or not. An `in` argument has its parameter's type. The others
    /// are places, of types that `Convert` takes to and from their parameters'. Defaults are filled in.
    Call(FunctionId, &'a [Expr<'a>]),
    Intrinsic(&'a IntrinsicCall<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct IntrinsicCall<'a> {
    pub id: IntrinsicId,
    pub object: Option<&'a Expr<'a>>,
    /// As in `ExprKind::Call`.
    pub arguments: &'a [Expr<'a>],
    /// The type and direction of each argument's parameter.
    pub parameters: &'a [(TypeId, Direction)],
    /// What a byte-address buffer loads or stores is a `row_major` matrix, or an array of them.
    pub row_major: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Stmt<'a> {
    Expr(&'a Expr<'a>),
    /// Starts the life of a local, which lasts to the end of the list that holds this; blocks are merged into their
    /// parents. The initialiser has the local's type. If it names the local itself, the local `is_written`.
    Declare(LocalId, Option<&'a Expr<'a>>),
    InitializeStatic(GlobalId),
    If {
        condition: &'a Expr<'a>,
        then: &'a [Stmt<'a>],
        otherwise: &'a [Stmt<'a>],
        hint: Hint,
    },
    Loop(&'a Loop<'a>),
    /// The selector is an integer scalar. Locals that several cases see are declared before this.
    Switch(&'a Expr<'a>, &'a [Case<'a>]),
    Break,
    Continue,
    Discard(Location),
    /// With a value of the function's result type, unless that is `void`.
    Return(Option<&'a Expr<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Loop<'a> {
    /// One `bool`.
    pub condition: Option<&'a Expr<'a>>,
    /// A do-while loop, which has no `step`.
    pub tests_last: bool,
    pub body: &'a [Stmt<'a>],
    pub step: Option<&'a Expr<'a>>,
    pub hint: Hint,
    pub location: Location,
}

/// Control that reaches the end of `body` falls into the next case.
#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    /// Distinct, and in the range of the selector's type.
    pub values: &'a [i64],
    pub is_default: bool,
    pub body: &'a [Stmt<'a>],
}
