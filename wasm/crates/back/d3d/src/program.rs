//! The scalar form of a shader: SSA in one list, where markers open and close the constructs.
//!
//! ```text
//! If  ...  Else  ...  End(merge) Phi*
//! Jump(header) Loop(header) Phi*  ...  Continuing(next) Phi*  ...  End(merge) Phi*
//! Switch  Case ...  Case ...  Default ...  End(merge) Phi*
//! Block  ...  End(merge) Phi*
//! ```
//!
//! Every run of code that can be reached ends with a `Jump` or a `Return`, or with a construct whose `End` nothing
//! jumps to. Nothing follows a marker whose label has no jumps.

use std::ops::Index;

use ir::{AtomicOp, IfId, Label, Location, LoopId, Narrowing, RayOp, Scalar, Space, SwitchId, Value, VariableId};
use smallvec::SmallVec;

use crate::{Element, Intrinsic, Port, Range, Section, Signature};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

impl Id {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Integers have no sign: operations do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Void,
    Bool,
    /// Only for the constants that select a variant of an intrinsic.
    I8,
    I16,
    I32,
    I64,
    F16,
    F32,
    F64,
    Handle,
}

impl Ty {
    pub const COUNT: usize = Self::Handle as usize + 1;

    pub fn of(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Bool => Self::Bool,
            Scalar::I16 | Scalar::U16 => Self::I16,
            Scalar::I32 | Scalar::U32 => Self::I32,
            Scalar::I64 | Scalar::U64 => Self::I64,
            Scalar::F16 => Self::F16,
            Scalar::F32 => Self::F32,
            Scalar::F64 => Self::F64,
        }
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::I8 => 8,
            Self::I16 | Self::F16 => 16,
            Self::I64 | Self::F64 => 64,
            _ => 32,
        }
    }

    pub fn bytes(self) -> u32 {
        self.bits() / 8
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    /// All of its bits.
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    pub fn sign_extend(self, bits: u64) -> i64 {
        let spare = 64 - self.bits();
        (bits << spare) as i64 >> spare
    }
}

/// In the order of LLVM's codes. `Divide` and `Remainder` are signed, or on floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    DivideUnsigned,
    Divide,
    RemainderUnsigned,
    Remainder,
    ShiftLeft,
    ShiftRightUnsigned,
    ShiftRight,
    And,
    Or,
    Xor,
}

/// With a NaN, only `NotEqual` is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    LessUnsigned,
    LessEqualUnsigned,
}

/// By LLVM's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cast {
    Truncate,
    ZeroExtend,
    SignExtend,
    FloatToUnsigned,
    FloatToSigned,
    UnsignedToFloat,
    SignedToFloat,
    Narrow,
    Widen,
    Bits = 11,
}

/// Brackets list the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An argument that is left out. Like constants, it is in no list.
    Undefined,
    /// Zero-extended, low word first.
    Constant([u32; 2]),
    Binary(Binary),
    Compare(Compare),
    Cast(Cast),
    /// `[condition, if true, if false]`
    Select,
    /// One that gives several components has their type.
    Intrinsic(Intrinsic),
    /// `[intrinsic or raw load]`. After the four components of a resource comes its residency status.
    Extract(u8),
    /// `LoadInput` or one of its kin, with the arguments that follow the column.
    Input(Port, Intrinsic),
    /// `[value]`, then in a mesh shader the vertex or primitive.
    Output(Port),
    /// `[register]`, or `[index]` into a heap or into a library's range.
    Handle {
        range: u32,
        non_uniform: bool,
    },
    /// `[handle, byte address, undefined]`, or `[handle, element, byte offset]` in a structured buffer: up to four
    /// components.
    RawLoad,
    /// As `RawLoad`, then one to four values.
    RawStore,
    /// `[index]`: the address of an element of this array, with the element's type.
    Pointer(u32),
    /// `[pointer]`
    Load,
    /// `[pointer, value]`
    Store,
    /// `[pointer, value]`, or `[pointer, comparand, value]`.
    Atomic {
        op: AtomicOp,
        signed: bool,
    },
    /// The address of a variable that stays a struct in DXIL, because other shaders see it.
    Record(VariableId),
    /// `[record, an index for each level down to a scalar]`. A matrix is an array of the vectors that it is stored as.
    LoadField,
    /// `[value]`, then as `LoadField`.
    StoreField,
    /// As `LoadField`, but gives the address, for an `Atomic`.
    Field,
    /// Its arguments are those that DXIL gives after the opcode.
    Ray(RayOp),

    /// Takes this argument of the jumps to a label.
    Phi(Label, u32),
    /// `[condition]`
    If(Option<IfId>),
    Else,
    Loop(Label, LoopId),
    Continuing(Label),
    /// `[selector]`
    Switch(SwitchId),
    Case(SwitchId, u32),
    Default,
    /// A construct that is run once and may be left early.
    Block,
    End(Label),
    Jump(Label),
    Return,
}

/// How freely a node may be shared, moved and dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Motion {
    /// The same everywhere, so it is computed at the start.
    Hoisted,
    /// Cheap and harmless even where its result is not wanted.
    Free,
    /// Gives the same result again, but should not run needlessly.
    Stable,
    /// May give another result each time.
    Volatile,
    /// Kept even if nothing uses it.
    Effect,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    pub ty: Ty,
    pub precise: bool,
    pub motion: Motion,
    /// Of a node with several components: a bit for each that is extracted.
    pub extracted: u8,
    pub location: Location,
    pub(crate) first_arg: u32,
    pub(crate) arg_count: u32,
    pub(crate) scope: u32,
}

/// A flat array of scalars: a variable, or one member of the structs in it.
#[derive(Clone, Debug)]
pub struct Array {
    /// None for the flag that tells a helper invocation.
    pub variable: Option<VariableId>,
    /// The member that it takes of each struct on the way.
    pub members: SmallVec<[u32; 4]>,
    pub space: Space,
    pub element: Ty,
    pub length: u32,
    /// The bits of each element of a constant table.
    pub contents: Vec<u64>,
}

/// Its tables hold only what the live code uses.
#[derive(Debug, Default)]
pub struct Program {
    /// Dead ones too.
    pub nodes: Vec<Node>,
    /// The live nodes as they run, without constants.
    pub order: Vec<Id>,
    /// The jumps to each label.
    pub jumps: Vec<SmallVec<[Id; 4]>>,
    /// Sorted by class, and then the views of heaps.
    pub ranges: Vec<Range>,
    pub arrays: Vec<Array>,
    pub inputs: Signature,
    pub outputs: Signature,
    /// See [`Section::PerPrimitive`].
    pub per_primitive: Signature,
    /// Where in `order` a hull shader's patch constant function starts. It shares no node with the code before it.
    pub patch_phase: Option<usize>,
    pub(crate) args: Vec<Id>,
    /// With debug information: the instruction of the IR that the nodes from each one on were made for.
    pub(crate) origins: Vec<(Id, Value)>,
    /// Likewise: the start and count of each IR value's scalars in `args`.
    pub(crate) values: Vec<(u32, u32)>,
}

impl Program {
    /// By [`Section`].
    pub fn signatures_mut(&mut self) -> [&mut Signature; 3] {
        [&mut self.inputs, &mut self.outputs, &mut self.per_primitive]
    }

    pub fn signature(&self, section: Section) -> &Signature {
        [&self.inputs, &self.outputs, &self.per_primitive][section as usize]
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        Section::ALL.into_iter().flat_map(|section| &self.signature(section).elements)
    }

    pub fn element(&self, port: Port) -> &Element {
        &self.signature(port.section).elements[usize::from(port.element)]
    }

    pub fn element_mut(&mut self, port: Port) -> &mut Element {
        let [inputs, outputs, per_primitive] = self.signatures_mut();
        let signature = match port.section {
            Section::Inputs => inputs,
            Section::Outputs => outputs,
            Section::PerPrimitive => per_primitive,
        };
        &mut signature.elements[usize::from(port.element)]
    }

    /// The live nodes of the entry point, and then those of the patch constant function if there is one.
    pub fn phases(&self) -> impl Iterator<Item = &[Id]> {
        let (main, rest) = self.order.split_at(self.patch_phase.unwrap_or(self.order.len()));
        std::iter::once(main).chain(self.patch_phase.map(|_| rest))
    }

    /// Whether its 16-bit types are minimum precisions. A source has those or real ones, never both.
    pub fn has_minimum_precision(&self) -> bool {
        self.elements().any(|element| element.is_minimum)
            || self.ranges.iter().any(|range| range.narrowing == Narrowing::Minimum)
    }

    #[inline]
    pub fn args(&self, id: Id) -> &[Id] {
        let node = &self[id];
        &self.args[node.first_arg as usize..][..node.arg_count as usize]
    }

    #[inline]
    pub fn constant(&self, id: Id) -> Option<u64> {
        match self[id].op {
            Op::Constant([low, high]) => Some(u64::from(high) << 32 | u64::from(low)),
            _ => None,
        }
    }

    #[inline]
    pub fn jumps_to(&self, label: Label) -> &[Id] {
        &self.jumps[label.0 as usize]
    }

    pub fn origin_of(&self, id: Id) -> Option<Value> {
        Some(self.origins[..self.origins.partition_point(|origin| origin.0 <= id)].last()?.1)
    }

    /// The node of one scalar of an IR value. It may be dead.
    pub fn lane_of(&self, value: Value, lane: u8) -> Option<Id> {
        let &(start, count) = self.values.get(value.0 as usize)?;
        self.args[start as usize..][..count as usize].get(usize::from(lane)).copied()
    }

    /// The ranges that have registers.
    pub fn bound_ranges(&self) -> &[Range] {
        &self.ranges[..self.ranges.partition_point(|range| !range.is_heap)]
    }

    /// The range of a `Handle` node.
    pub fn range_of(&self, handle: Id) -> &Range {
        match self[handle].op {
            Op::Handle { range, .. } => &self.ranges[range as usize],
            _ => unreachable!("handles are never computed"),
        }
    }

    /// The array of a `Pointer` node.
    pub fn array_of(&self, pointer: Id) -> usize {
        match self[pointer].op {
            Op::Pointer(array) => array as usize,
            _ => unreachable!("pointers are never computed"),
        }
    }
}

impl Index<Id> for Program {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}
