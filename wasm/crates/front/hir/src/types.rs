use std::ops::Index;

use ir::Arena;
use rustc_hash::FxHashMap;
use source::{Interner, Location, Symbol};

use crate::{Access, Decorations, Modifiers, ObjectKind, Shape};

ir::ids! {
    /// An interned type: equal handles are equal types.
    TypeId,
    StructId,
    EnumId,
}

/// Within the integers, and within the floats, the later one gives arithmetic its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    Bool,
    /// Takes the type of what it meets. Where one is left over it is an `Int`, and a `LiteralFloat` is a `Float`.
    LiteralInt,
    /// The `Min` types and `Half` exist only without 16-bit types, and are 32 bits wide.
    Min12Int,
    Min16Int,
    Min16Uint,
    Int16,
    Uint16,
    Int,
    PackedInt8,
    PackedUint8,
    Uint,
    Int64,
    Uint64,
    LiteralFloat,
    Min10Float,
    Min16Float,
    Half,
    Float16,
    Float,
    Double,
}

impl Scalar {
    const ALL: [Scalar; 20] = {
        use Scalar::*;
        [
            Bool,
            LiteralInt,
            Min12Int,
            Min16Int,
            Min16Uint,
            Int16,
            Uint16,
            Int,
            PackedInt8,
            PackedUint8,
            Uint,
            Int64,
            Uint64,
            LiteralFloat,
            Min10Float,
            Min16Float,
            Half,
            Float16,
            Float,
            Double,
        ]
    };

    /// The type that holds it at run time.
    pub fn machine(self) -> ir::Scalar {
        match self {
            Self::Bool => ir::Scalar::Bool,
            Self::LiteralInt | Self::Min12Int | Self::Min16Int | Self::Int => ir::Scalar::I32,
            Self::Min16Uint | Self::PackedInt8 | Self::PackedUint8 | Self::Uint => ir::Scalar::U32,
            Self::Int16 => ir::Scalar::I16,
            Self::Uint16 => ir::Scalar::U16,
            Self::Int64 => ir::Scalar::I64,
            Self::Uint64 => ir::Scalar::U64,
            Self::LiteralFloat | Self::Min10Float | Self::Min16Float | Self::Half | Self::Float => ir::Scalar::F32,
            Self::Float16 => ir::Scalar::F16,
            Self::Double => ir::Scalar::F64,
        }
    }

    pub fn narrowing(self) -> ir::Narrowing {
        match self {
            Self::Min12Int | Self::Min16Int | Self::Min16Uint | Self::Min10Float | Self::Min16Float => {
                ir::Narrowing::Minimum
            }
            _ if self.machine().bits() == 16 => ir::Narrowing::Half,
            _ => ir::Narrowing::None,
        }
    }

    pub fn is_float(self) -> bool {
        self >= Self::LiteralFloat
    }

    pub fn is_integer(self) -> bool {
        self != Self::Bool && !self.is_float()
    }

    pub fn is_unsigned(self) -> bool {
        self.machine().is_unsigned()
    }

    pub fn is_minimum(self) -> bool {
        matches!(self, Self::Min10Float | Self::Min16Float | Self::Min12Int | Self::Min16Int | Self::Min16Uint)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::LiteralInt | Self::LiteralFloat)
    }

    /// The type that a literal takes when nothing else decides.
    pub fn concrete(self) -> Scalar {
        match self {
            Self::LiteralInt => Self::Int,
            Self::LiteralFloat => Self::Float,
            _ => self,
        }
    }

    /// The unsigned integer of the same width.
    pub fn unsigned(self) -> Scalar {
        match self {
            Self::Min12Int | Self::Min16Int => Self::Min16Uint,
            Self::Int16 => Self::Uint16,
            Self::Int => Self::Uint,
            Self::Int64 => Self::Uint64,
            _ => self,
        }
    }

    /// The type in which the two meet. Unlike in C, an unsigned integer makes even a wider one unsigned.
    pub fn common(self, other: Scalar) -> Scalar {
        match (self.min(other), self.max(other)) {
            (Self::Bool, Self::LiteralInt) => Self::Int,
            (low, Self::LiteralFloat) if !low.is_literal() => Self::Float,
            (low, Self::PackedInt8 | Self::PackedUint8) if self != other && low != Self::LiteralInt => Self::Uint,
            (low, Self::Half) if low != Self::Bool && !low.is_literal() && low != Self::Half => Self::Float,
            (low, high) if low.is_unsigned() => high.unsigned(),
            (_, high) => high,
        }
    }

    pub fn name(self) -> &'static str {
        [
            "bool",
            "literal int",
            "min12int",
            "min16int",
            "min16uint",
            "int16_t",
            "uint16_t",
            "int",
            "int8_t4_packed",
            "uint8_t4_packed",
            "uint",
            "int64_t",
            "uint64_t",
            "literal float",
            "min10float",
            "min16float",
            "half",
            "half",
            "float",
            "double",
        ][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    pub kind: ObjectKind,
    /// `ReadWrite` for append and consume buffers.
    pub access: Access,
    /// The template argument; `VOID` for samplers and byte-address buffers.
    pub element: TypeId,
    /// The element is a `row_major` matrix, or an array of them.
    pub row_major: bool,
    /// Of a `RayQuery`.
    pub ray_flags: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Of something already reported. A checked program holds none.
    Error,
    Void,
    String,
    Numeric(Scalar, Shape),
    /// A length of 0 is an unbounded array of resources.
    Array(TypeId, u32),
    Struct(StructId),
    /// Behaves as its scalar.
    Enum(EnumId, Scalar),
    Object(Object),
    /// What indexing a descriptor heap gives. It is made from a `uint` by `Convert`, and converts to an object.
    HeapSlot {
        is_sampler: bool,
        /// What the object's declaration says beyond its type.
        modifiers: Modifiers,
    },
    /// Of a feature that is out of scope. No code that the entry point reaches has it, and a global of it is unused.
    Unsupported(Symbol),
}

#[derive(Clone, Debug)]
pub struct Struct<'a> {
    pub name: Option<Symbol>,
    /// The namespaces and structs around it, outermost first.
    pub qualifiers: &'a [Symbol],
    /// Base classes come first, as unnamed fields.
    pub fields: Vec<Field<'a>>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub name: Option<Symbol>,
    pub ty: TypeId,
    pub is_base: bool,
    pub bit_width: Option<u8>,
    pub decorations: &'a Decorations,
    pub location: Location,
}

impl TypeId {
    pub const ERROR: TypeId = TypeId(0);
    pub const VOID: TypeId = TypeId(1);
    pub const STRING: TypeId = TypeId(2);
    pub const BOOL: TypeId = TypeId::scalar(Scalar::Bool);
    pub const INT: TypeId = TypeId::scalar(Scalar::Int);
    pub const UINT: TypeId = TypeId::scalar(Scalar::Uint);
    pub const FLOAT: TypeId = TypeId::scalar(Scalar::Float);
    /// Numeric types have fixed handles, 32 for each scalar, so they need no table.
    const FIRST_NUMERIC: u32 = 32;
    const FIRST_INTERNED: u32 = Self::FIRST_NUMERIC + 32 * Scalar::ALL.len() as u32;

    pub const fn numeric(scalar: Scalar, shape: Shape) -> TypeId {
        let shape = match shape {
            Shape::Scalar => 0,
            Shape::Vector(size) => size,
            Shape::Matrix(rows, columns) => 16 + (rows - 1) * 4 + (columns - 1),
        };
        TypeId(Self::FIRST_NUMERIC + 32 * scalar as u32 + shape as u32)
    }

    pub const fn scalar(scalar: Scalar) -> TypeId {
        Self::numeric(scalar, Shape::Scalar)
    }

    /// A size of 1 gives the scalar.
    pub const fn vector(scalar: Scalar, size: u8) -> TypeId {
        Self::numeric(scalar, if size == 1 { Shape::Scalar } else { Shape::Vector(size) })
    }

    /// The parts of a `Type::Numeric`. `Types::numeric` also sees through enums.
    #[inline]
    pub fn as_numeric(self) -> Option<(Scalar, Shape)> {
        let scalar = *Scalar::ALL.get((self.0.wrapping_sub(Self::FIRST_NUMERIC) / 32) as usize)?;
        let shape = match (self.0 % 32) as u8 {
            0 => Shape::Scalar,
            size @ 1..16 => Shape::Vector(size),
            matrix => Shape::Matrix((matrix - 16) / 4 + 1, matrix % 4 + 1),
        };
        Some((scalar, shape))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Types<'a> {
    types: Vec<Type>,
    interned: FxHashMap<Type, TypeId>,
    pub structs: Arena<StructId, Struct<'a>>,
    /// The name of each enum.
    pub enums: Arena<EnumId, Option<Symbol>>,
}

impl<'a> Types<'a> {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        match ty {
            Type::Error => TypeId::ERROR,
            Type::Void => TypeId::VOID,
            Type::String => TypeId::STRING,
            Type::Numeric(scalar, shape) => TypeId::numeric(scalar, shape),
            _ => *self.interned.entry(ty).or_insert_with(|| {
                self.types.push(ty);
                TypeId(TypeId::FIRST_INTERNED + self.types.len() as u32 - 1)
            }),
        }
    }

    #[inline]
    pub fn get(&self, ty: TypeId) -> Type {
        match (ty, ty.as_numeric()) {
            (_, Some((scalar, shape))) => Type::Numeric(scalar, shape),
            (TypeId::ERROR, _) => Type::Error,
            (TypeId::VOID, _) => Type::Void,
            (TypeId::STRING, _) => Type::String,
            _ => self.types[(ty.0 - TypeId::FIRST_INTERNED) as usize],
        }
    }

    /// The scalar and shape of a numeric type or an enum.
    #[inline]
    pub fn numeric(&self, ty: TypeId) -> Option<(Scalar, Shape)> {
        ty.as_numeric().or_else(|| match self.get(ty) {
            Type::Enum(_, scalar) => Some((scalar, Shape::Scalar)),
            _ => None,
        })
    }

    pub fn object(&self, ty: TypeId) -> Option<Object> {
        if let Type::Object(object) = self.get(ty) { Some(object) } else { None }
    }

    /// A struct's fields; nothing for other types.
    pub fn fields(&self, ty: TypeId) -> &[Field<'a>] {
        if let Type::Struct(id) = self.get(ty) { &self[id].fields } else { &[] }
    }

    /// The type inside all array dimensions.
    pub fn innermost(&self, mut ty: TypeId) -> TypeId {
        while let Type::Array(element, _) = self.get(ty) {
            ty = element;
        }
        ty
    }

    /// Whether the type, or any type inside it, passes the test.
    pub fn contains(&self, ty: TypeId, test: &impl Fn(Type) -> bool) -> bool {
        let ty = self.innermost(ty);
        test(self.get(ty)) || self.fields(ty).iter().any(|field| self.contains(field.ty, test))
    }

    pub fn contains_object(&self, ty: TypeId, kind: ObjectKind) -> bool {
        ty.as_numeric().is_none() && self.contains(ty, &|ty| matches!(ty, Type::Object(it) if it.kind == kind))
    }

    /// As HLSL spells it.
    pub fn display(&self, ty: TypeId, names: &Interner) -> String {
        let named = |name: Option<Symbol>| name.map_or("(unnamed)", |name| names.name(name)).to_owned();
        match self.get(ty) {
            Type::Error => "(error)".into(),
            Type::Void => "void".into(),
            Type::String => "string".into(),
            Type::Numeric(scalar, Shape::Scalar) => scalar.name().into(),
            Type::Numeric(scalar, Shape::Vector(size)) => format!("{}{size}", scalar.name()),
            Type::Numeric(scalar, Shape::Matrix(rows, columns)) => format!("{}{rows}x{columns}", scalar.name()),
            Type::Array(..) => {
                let (mut text, mut inner) = (self.display(self.innermost(ty), names), ty);
                while let Type::Array(element, length) = self.get(inner) {
                    text += &if length == 0 { "[]".into() } else { format!("[{length}]") };
                    inner = element;
                }
                text
            }
            Type::Struct(id) => named(self[id].name),
            Type::Enum(id, _) => named(self.enums[id]),
            Type::Object(Object { kind: ObjectKind::RayQuery, ray_flags, .. }) => format!("RayQuery<{ray_flags}>"),
            Type::Object(Object { kind, access, element, .. }) => {
                let prefix = match (kind, access) {
                    (ObjectKind::AppendStructuredBuffer | ObjectKind::ConsumeStructuredBuffer, _)
                    | (_, Access::Read) => "",
                    (_, Access::ReadWrite) => "RW",
                    (_, Access::RasterizerOrdered) => "RasterizerOrdered",
                };
                match element {
                    TypeId::VOID => format!("{prefix}{kind:?}"),
                    _ => format!("{prefix}{kind:?}<{}>", self.display(element, names)),
                }
            }
            Type::HeapSlot { is_sampler: false, .. } => "element of ResourceDescriptorHeap".into(),
            Type::HeapSlot { is_sampler: true, .. } => "element of SamplerDescriptorHeap".into(),
            Type::Unsupported(name) => names.name(name).into(),
        }
    }
}

impl<'a> Index<StructId> for Types<'a> {
    type Output = Struct<'a>;

    fn index(&self, id: StructId) -> &Struct<'a> {
        &self.structs[id]
    }
}
