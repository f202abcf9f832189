//! As much of an LLVM 3.7 module as DXIL needs: function bodies, with the declarations and metadata around them.
//!
//! Bitcode numbers globals, functions, constants and results in one sequence. Until all are known, a [`Value`] is an
//! index within its own kind.

mod bits;
mod metadata;
mod types;
mod write;

use d3d::Ty;
use ir::Location;
use rustc_hash::FxHashMap;

pub use metadata::{Meta, Metadata};
pub use types::{Type, Types};
pub use write::SourceLine;

const KIND_SHIFT: u32 = 28;
const CACHED_INTEGERS: usize = 128;

#[derive(Clone, Copy)]
enum Kind {
    Literal,
    Label,
    Global,
    Function,
    Constant,
    Address,
    Result,
    Parameter,
    Metadata,
    /// A value of a body, as metadata.
    Wrapped,
}

/// The number of the first value of each kind.
type Bases = [u32; 10];

/// An instruction's operand: a value, a plain number, or the block of a label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(u32);

impl Value {
    pub const NONE: Value = Value(0);
    /// The first function. Those that have a body are declared before the others, in the order of their bodies.
    pub const ENTRY: Value = Value::new(Kind::Function, 0);
    pub const PATCH_FUNCTION: Value = Value::new(Kind::Function, 1);

    const fn new(kind: Kind, index: usize) -> Self {
        Self((kind as u32) << KIND_SHIFT | index as u32)
    }

    pub fn literal(number: u32) -> Self {
        Self::new(Kind::Literal, number as usize)
    }

    pub fn parameter(index: usize) -> Self {
        Self::new(Kind::Parameter, index)
    }

    pub fn label(label: ir::Label) -> Self {
        Self::new(Kind::Label, label.0 as usize)
    }

    pub fn meta(node: Meta) -> Self {
        Self::new(Kind::Metadata, node.0 as usize - 1)
    }

    fn kind(self) -> usize {
        (self.0 >> KIND_SHIFT) as usize
    }

    fn index(self) -> usize {
        (self.0 & ((1 << KIND_SHIFT) - 1)) as usize
    }

    fn number(self, bases: &Bases) -> u32 {
        bases[self.kind()] + self.index() as u32
    }
}

impl From<Type> for Value {
    fn from(ty: Type) -> Self {
        Self(ty.0)
    }
}

/// By their record codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Code {
    Binary = 2,
    Cast = 3,
    Return = 10,
    Branch = 11,
    Switch = 12,
    Unreachable = 15,
    Phi = 16,
    Alloca = 19,
    Load = 20,
    ExtractValue = 26,
    Compare = 28,
    Select = 29,
    /// Its operands leave out the calling convention.
    Call = 34,
    AtomicModify = 38,
    ElementPointer = 43,
    Store = 44,
    CompareExchange = 46,
}

/// The flag of floating-point operations that may be reordered.
pub const FAST_MATH: u32 = 31;

struct Instruction {
    code: Code,
    has_result: bool,
    operand_count: u32,
    location: Location,
}

pub enum Constant {
    Undefined,
    Null,
    Integer(i64),
    Float(u64),
    Aggregate(Vec<Value>),
    /// An array, by the bits of its elements.
    Data(Vec<u64>),
    /// A global, as a pointer of another type.
    Cast(Type, Value),
    /// The address of an element of a global array.
    Element {
        array: Type,
        path: [(Type, Value); 3],
    },
}

pub struct Global<'a> {
    /// Made unique by the global's number, unless it is a resource.
    pub name: &'a str,
    /// A library's resource: a constant that is defined elsewhere.
    pub is_resource: bool,
    pub ty: Type,
    pub address_space: u32,
    pub alignment: u32,
    /// A global that has one is constant.
    pub initializer: Option<Value>,
}

/// By their indices in the attribute table. All but the first also promise not to unwind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attributes {
    None,
    Effect,
    ReadNone,
    ReadOnly,
    NoDuplicate,
    /// Of an entry point, which promises nothing. Only a module that has it, or the next, lists it.
    HelperLanes,
    NoReturn,
}

pub struct Function<'a> {
    /// In pieces.
    pub name: [&'a str; 3],
    pub ty: Type,
    pub attributes: Attributes,
}

/// The metadata that an instruction can carry.
#[derive(Clone, Copy)]
pub enum Attachment {
    Precise = 1,
    BranchHint,
    LoopHint,
    NonUniform,
    Layout,
}

#[derive(Default)]
pub struct Body {
    parameters: usize,
    /// Constants that name a global. As in DXC's output they are the function's own, which Wine's vkd3d needs.
    addresses: Vec<(Type, Constant)>,
    /// The values that are passed as metadata.
    wrapped: Vec<(Type, Value)>,
    instructions: Vec<Instruction>,
    /// Those of all instructions, in order. Some are filled in later.
    pub operands: Vec<Value>,
    results: usize,
    pub block_count: u32,
    /// The block of each label.
    pub labels: Vec<u32>,
    pub attachments: Vec<(u32, Attachment, Meta)>,
}

pub struct Module<'a> {
    pub types: Types,
    pub metadata: Metadata,
    globals: Vec<Global<'a>>,
    functions: Vec<Function<'a>>,
    constants: Vec<(Type, Constant)>,
    integers: [Value; CACHED_INTEGERS],
    undefined: [Value; Ty::COUNT],
    scalars: FxHashMap<(Ty, u64), Value>,
    /// The one being written.
    pub body: Body,
    /// The finished ones.
    pub bodies: Vec<Body>,
    /// Given to new instructions.
    pub location: Location,
}

impl<'a> Module<'a> {
    pub fn new() -> Self {
        Self {
            types: Types::new(),
            metadata: Metadata::new(),
            globals: Vec::new(),
            functions: Vec::with_capacity(16),
            constants: Vec::with_capacity(96),
            integers: [Value::NONE; CACHED_INTEGERS],
            undefined: [Value::NONE; Ty::COUNT],
            scalars: FxHashMap::with_capacity_and_hasher(48, Default::default()),
            body: Body::default(),
            bodies: Vec::with_capacity(1),
            location: Location::UNKNOWN,
        }
    }

    pub fn begin_body(&mut self, parameters: usize, expected_instructions: usize, labels: usize) {
        self.body = Body {
            parameters,
            instructions: Vec::with_capacity(expected_instructions),
            operands: Vec::with_capacity(expected_instructions * 6),
            block_count: 1,
            labels: vec![0; labels],
            ..Body::default()
        };
    }

    /// Gives how many instructions it has.
    pub fn end_body(&mut self) -> u32 {
        let count = self.body.instructions.len() as u32;
        self.bodies.push(std::mem::take(&mut self.body));
        count
    }

    fn bases(&self, body: &Body) -> Bases {
        let functions = self.globals.len() as u32;
        let constants = functions + self.functions.len() as u32;
        let parameters = constants + self.constants.len() as u32;
        let addresses = parameters + body.parameters as u32;
        let results = addresses + body.addresses.len() as u32;
        [0, 0, 0, functions, constants, addresses, results, parameters, 0, self.metadata.count]
    }

    pub fn global(&mut self, global: Global<'a>) -> Value {
        self.globals.push(global);
        Value::new(Kind::Global, self.globals.len() - 1)
    }

    pub fn function(&mut self, function: Function<'a>) -> Value {
        self.functions.push(function);
        Value::new(Kind::Function, self.functions.len() - 1)
    }

    pub fn constant(&mut self, ty: Type, constant: Constant) -> Value {
        let (kind, list) = match constant {
            Constant::Element { .. } => (Kind::Address, &mut self.body.addresses),
            _ => (Kind::Constant, &mut self.constants),
        };
        list.push((ty, constant));
        Value::new(kind, list.len() - 1)
    }

    pub fn wrap(&mut self, value: (Type, Value)) -> Value {
        self.body.wrapped.push(value);
        Value::new(Kind::Wrapped, self.body.wrapped.len() - 1)
    }

    #[inline]
    pub fn int(&mut self, value: u32) -> Value {
        self.scalar(Ty::I32, value.into())
    }

    #[inline]
    pub fn scalar(&mut self, ty: Ty, bits: u64) -> Value {
        if ty == Ty::I32 && bits < CACHED_INTEGERS as u64 && self.integers[bits as usize] != Value::NONE {
            return self.integers[bits as usize];
        }
        self.intern_scalar(ty, bits)
    }

    fn intern_scalar(&mut self, ty: Ty, bits: u64) -> Value {
        let known = if ty == Ty::I32 && bits < CACHED_INTEGERS as u64 {
            &mut self.integers[bits as usize]
        } else {
            self.scalars.entry((ty, bits)).or_default()
        };
        if *known == Value::NONE {
            let constant = match bits {
                0 => Constant::Null,
                _ if ty.is_float() => Constant::Float(bits),
                _ => Constant::Integer(ty.sign_extend(bits)),
            };
            *known = Value::new(Kind::Constant, self.constants.len());
            self.constants.push((self.types.scalar(ty), constant));
        }
        *known
    }

    pub fn undefined(&mut self, ty: Ty) -> Value {
        if self.undefined[ty as usize] == Value::NONE {
            let llvm_type = self.types.scalar(ty);
            self.undefined[ty as usize] = self.constant(llvm_type, Constant::Undefined);
        }
        self.undefined[ty as usize]
    }

    /// Makes an instruction of the operands from `first` on.
    #[inline]
    pub fn finish_instruction(&mut self, code: Code, has_result: bool, first: usize) -> Value {
        let operand_count = (self.body.operands.len() - first) as u32;
        self.body.instructions.push(Instruction { code, has_result, operand_count, location: self.location });
        let result = Value::new(Kind::Result, self.body.results);
        self.body.results += usize::from(has_result);
        result
    }

    #[inline]
    pub fn instruction<const COUNT: usize>(&mut self, code: Code, operands: [Value; COUNT]) -> Value {
        let first = self.body.operands.len();
        self.body.operands.extend_from_slice(&operands);
        self.finish_instruction(
            code,
            !matches!(code, Code::Return | Code::Unreachable | Code::Branch | Code::Store),
            first,
        )
    }

    pub fn last_instruction(&self) -> u32 {
        self.body.instructions.len() as u32 - 1
    }
}
