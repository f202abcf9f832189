use crate::{
    FunctionId, IfId, ImageMask, ImageOp, InputId, Label, LoopId, OutputId, RayOp, ResourceId, SpecConstantId,
    StringId, SwitchId, VariableId,
};

/// What an instruction does. Brackets list its arguments. An index is an `I32` or a `U32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A scalar's bits, zero-extended, low word first.
    Constant([u32; 2]),
    /// `[one constant for each child]`
    ConstantComposite,
    /// An array or struct of zeros, or a handle that names no resource.
    Zero,
    SpecConstant(SpecConstantId),
    /// A pointer to a module's variable.
    Variable(VariableId),
    /// A parameter of a label or function.
    Param,

    /// A pointer to new `Private` memory, which lives to the end of the region.
    Local,
    /// `[]`, or `[index]` into an array of resources.
    Handle {
        resource: ResourceId,
        non_uniform: bool,
    },
    /// `[buffer handle]`: the handle of its counter.
    CounterOf,
    /// `[value]`: the same value, marked as differing between invocations. It marks the handles indexed by it.
    NonUniform,
    /// `[buffer handle]`: a pointer to its contents.
    Contents,
    /// `[pointer, index]`: a pointer to a member (by a constant), element, column or component.
    Access,
    /// `[pointer]`
    Load,
    /// `[pointer, value]`
    Store,
    /// `[pointer to a run-time array]`: its `U32` length.
    ArrayLength,
    /// `[pointer, value]`, then the comparand for `CompareExchange`. Gives the old value; relaxed ordering.
    /// The value may also be an integer for the bits of an `F32`, or one of 64 bits for two words of a buffer.
    Atomic(AtomicOp),
    Barrier(Barrier),

    /// `[]`, or `[vertex]` if its rate is indexed: one slot (see `Types::slots`) of an input.
    LoadInput {
        input: InputId,
        slot: u16,
    },
    /// `[value]`, then the vertex or primitive if its rate is indexed: one whole slot of an output.
    StoreOutput {
        output: OutputId,
        slot: u16,
    },
    Primitive(crate::PrimitiveOp),
    /// `[value made of inputs]`, then the operand of `At`. The passes turn it into `InterpolateInput`.
    Interpolate(At),
    /// `[]` or `[the operand of At]`
    InterpolateInput {
        input: InputId,
        slot: u16,
        at: At,
    },

    /// `[children]`. A vector's may be scalars and vectors, which are concatenated.
    Construct,
    /// `[composite]`
    Extract(u32),
    /// `[composite, child]`: a copy with one child replaced.
    Insert(u32),
    /// `[vector, index]`
    ExtractDynamic,
    /// `[vector, component, index]`
    InsertDynamic,
    /// `[vector]`: a vector of these components, as many as the result has. The rest are 0.
    Swizzle([u8; 4]),
    /// `[condition, if true, if false]`. The condition is one `Bool`, or one for each component of a vector.
    Select,

    /// `[scalar or vector]` to another scalar type, as in C. To `Bool` is `!= 0`.
    Convert,
    /// `[scalar or vector]` to one of the same total size. No `Bool`.
    Bitcast,
    /// `[scalar or vector]`
    Unary(UnaryOp),
    /// `[left, right]`: scalars or vectors of one type, which is the result's.
    Binary(BinaryOp),
    /// `[left, right]`: scalars or vectors of one type. Gives `Bool`s.
    Compare(CompareOp),
    /// `[float vector or matrix, scalar]`
    Scale,
    /// `[left, right]`: matrix by vector, vector by matrix or matrix by matrix.
    MatrixMultiply,
    Math(MathOp),
    /// `[F32 scalar or vector]`
    Derivative(Axis, Precision),
    Wave(WaveOp),
    Ray(RayOp),

    /// See `ImageOperands`.
    Image(ImageOp, ImageMask),
    /// `[a Sample, Gather or Load instruction of the same region]`: its `U32` residency status.
    Residency,
    /// `[residency status]`: a `Bool`.
    IsResident,
    /// `[pointer to a scalar in a storage buffer]`: a `Bool`, whether a tile is mapped there.
    IsMapped,
    /// `[U64 device address]`: a scalar or vector. The address is a multiple of `alignment`.
    LoadAt {
        alignment: u32,
    },
    /// `[U64 device address, scalar or vector]`
    StoreAt {
        alignment: u32,
    },
    /// The render target's `U32` number of samples.
    TargetSamples,
    /// `[U32 index of a sample]`: two `F32`s, in pixels from the pixel's centre.
    TargetSamplePosition,
    /// `[values]`
    Printf(StringId),
    /// A `U64` time, of the device or else of the wave.
    Clock {
        device: bool,
    },
    /// The fragment has no further effect. The invocation may stop here, or go on as a helper: the passes see to it
    /// that either is right.
    Discard,
    /// The same, but the invocation goes on as a helper.
    Demote,

    /// `[arguments]`
    Call(FunctionId),
    /// `[Bool]`
    If(IfId),
    /// `[the header's first arguments]`
    Loop(LoopId),
    /// `[I32 or U32]`
    Switch(SwitchId),
    /// `[one argument for each of the label's parameters]`
    Jump(Label),
    /// `[]` or `[result]`
    Return,
    Unreachable,

    /// `[value]`: a parameter that has turned out to be this value. It and the next two exist only while the passes
    /// run, and are in no region.
    Alias,
    /// `[resource's number, index into it, a constant for each possible number]`: a handle that is chosen at run time.
    Choice,
    /// `[pointer]`: an array or struct in memory that does not change. Its parts are loaded where they are used.
    View,
}

/// A pattern for the operations that belong to no region. With this and the next two, a match needs no default arm.
#[macro_export]
macro_rules! floating {
    () => {
        $crate::Op::Constant(_)
            | $crate::Op::ConstantComposite
            | $crate::Op::Zero
            | $crate::Op::SpecConstant(_)
            | $crate::Op::Variable(_)
            | $crate::Op::Param
    };
}

/// A pattern for the constructs and terminators.
#[macro_export]
macro_rules! control_flow {
    () => {
        $crate::Op::If(_)
            | $crate::Op::Loop(_)
            | $crate::Op::Switch(_)
            | $crate::Op::Jump(_)
            | $crate::Op::Return
            | $crate::Op::Unreachable
    };
}

/// A pattern for the operations that legal form does not have.
#[macro_export]
macro_rules! not_legal {
    () => {
        $crate::Op::Call(_)
            | $crate::Op::Local
            | $crate::Op::CounterOf
            | $crate::Op::NonUniform
            | $crate::Op::Interpolate(_)
            | $crate::Op::Alias
            | $crate::Op::Choice
            | $crate::Op::View
    };
}

impl Op {
    /// Whether the value belongs to no region's list. All but `Param` are interned and visible everywhere.
    pub fn is_floating(self) -> bool {
        matches!(self, floating!())
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Op::Constant(_) | Op::ConstantComposite | Op::Zero)
    }

    pub fn is_terminator(self) -> bool {
        matches!(self, Op::Jump(_) | Op::Return | Op::Unreachable)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    /// Logical on `Bool`, bitwise on integers.
    Not,
}

/// Signedness comes from the type. Integers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Has the sign of the left operand. On floats it is only as exact as a division: see `Builder::remainder`.
    Remainder,
    /// `And`, `Or` and `Xor` also take `Bool`.
    And,
    Or,
    Xor,
    /// The amount must be less than the width: front ends mask it.
    ShiftLeft,
    ShiftRight,
}

/// With a NaN, only `NotEqual` is true. `Bool` takes only the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompareOp {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// As in GLSL.std.450. Unless noted, arguments and result are float scalars or vectors of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MathOp {
    /// Also on signed integers.
    Abs,
    /// Also on signed integers.
    Sign,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
    Fract,
    Sqrt,
    InverseSqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// `[y, x]`
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Exp2,
    Log,
    Log2,
    Pow,
    /// `Min`, `Max` and `Clamp` also take integers. Of a NaN and a number they give the number.
    Min,
    Max,
    /// `[x, low, high]`
    Clamp,
    Saturate,
    /// `[a, b, t]`
    Mix,
    /// `[edge, x]`
    Step,
    /// `[low, high, x]`
    SmoothStep,
    /// `[a, b, c]`: `a * b + c`, fused for `F64` and either way for the others.
    MultiplyAdd,
    /// Two vectors; gives a scalar.
    Dot,
    Cross,
    /// A vector; gives a scalar.
    Length,
    /// Two vectors; gives a scalar.
    Distance,
    /// A vector.
    Normalize,
    /// Vectors `[incident, normal]`
    Reflect,
    /// `[incident vector, normal vector, scalar ratio]`
    Refract,
    /// A square matrix; gives a scalar.
    Determinant,
    /// A matrix.
    Transpose,
    /// Gives `Bool`s.
    IsNan,
    /// Gives `Bool`s.
    IsInf,
    /// A `Bool` vector; gives a `Bool`.
    Any,
    /// A `Bool` vector; gives a `Bool`.
    All,
    /// This and the next three take `I32`s or `U32`s, and give the same type.
    CountBits,
    ReverseBits,
    /// The lowest set bit's index, or all ones.
    LowestBit,
    /// The index, from bit 0, of the highest set bit (clear bit, in a negative `I32`), or all ones.
    HighestBit,
    /// Two `F32`s to one `U32`.
    PackHalf2,
    /// One `U32` to two `F32`s.
    UnpackHalf2,
    /// Two `I32`s or `U32`s: the dot product of their bytes, which have the words' sign.
    DotBytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AtomicOp {
    Add,
    And,
    Or,
    Xor,
    Min,
    Max,
    /// This and the next also take `F32`, by its bits.
    Exchange,
    CompareExchange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Barrier {
    /// Waits for the whole workgroup.
    pub synchronize: bool,
    pub workgroup_memory: bool,
    /// Buffers and images.
    pub device_memory: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    X,
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    Any,
    Coarse,
    Fine,
}

/// Where a fragment input is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum At {
    Centroid,
    /// Takes the sample's index.
    Sample,
    /// Takes two `F32`s, in pixels.
    Offset,
    /// Takes the index of a vertex of the primitive. The input is `Interpolation::PerVertex`.
    Vertex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    Add,
    Multiply,
    Min,
    Max,
    And,
    Or,
    Xor,
}

/// Values are scalars or vectors, lanes are `U32`, and a ballot is four `U32`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WaveOp {
    /// `[]`: true in the first active lane.
    Elect,
    /// `[Bool]`
    Any,
    /// `[Bool]`
    All,
    /// `[scalar]`: a `Bool`.
    AllEqual,
    /// `[Bool]`
    Ballot,
    /// `[Bool]`: in how many active lanes it is true.
    Count,
    /// `[Bool]`: in how many lower active lanes it is true.
    PrefixCount,
    /// `[value]`
    Reduce(Reduction),
    /// `[value]`, over the lower active lanes.
    Prefix(Reduction),
    /// `[value, ballot]`, over the lower active lanes of the ballot.
    PartitionedPrefix(Reduction),
    /// `[scalar]`: the ballot of the lanes with the same value.
    Match,
    /// `[value]`
    ReadFirst,
    /// `[value, lane]`; the lane may vary.
    ReadLane,
    /// `[value, lane of the quad]`
    QuadRead,
    /// `[value]`, from the lane of the quad whose index differs by this exclusive or: 1 across X, 2 across Y, 3 diagonal.
    QuadSwap(u8),
}
