use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::{Arena, Image};

crate::ids! {
    /// An interned type: equal handles are equal types.
    TypeId,
    StructId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    Bool,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

impl Scalar {
    pub const ALL: [Scalar; 10] =
        [Self::Bool, Self::I16, Self::U16, Self::I32, Self::U32, Self::I64, Self::U64, Self::F16, Self::F32, Self::F64];

    pub fn bits(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::I16 | Self::U16 | Self::F16 => 16,
            Self::I32 | Self::U32 | Self::F32 => 32,
            Self::I64 | Self::U64 | Self::F64 => 64,
        }
    }

    /// Size in memory, where a `bool` takes a word.
    pub fn bytes(self) -> u32 {
        if self == Self::Bool { 4 } else { self.bits() / 8 }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::I16 | Self::I32 | Self::I64)
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::U16 | Self::U32 | Self::U64)
    }

    pub fn is_integer(self) -> bool {
        self.is_signed() || self.is_unsigned()
    }

    /// The unsigned integer of the same size.
    pub fn unsigned(self) -> Scalar {
        match self.bytes() {
            2 => Self::U16,
            4 => Self::U32,
            _ => Self::U64,
        }
    }

    /// The signed integer of the same size.
    pub fn signed(self) -> Scalar {
        match self.bytes() {
            2 => Self::I16,
            4 => Self::I32,
            _ => Self::I64,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    /// Memory of one invocation: locals and statics.
    Private,
    /// A read-only table of one invocation, filled by its initialiser.
    Constant,
    Workgroup,
    /// What a task shader's workgroup shares, and passes on. For DXIL its type is laid out, as is the next one's.
    TaskPayload,
    MeshPayload,
    Uniform,
    PushConstant,
    ReadOnlyStorage,
    Storage,
    /// The buffer in a ray shader's record of the binding table.
    ShaderRecord,
    /// This and the rest hold the structs that ray shaders pass to one another.
    Payload,
    IncomingPayload,
    CallableData,
    IncomingCallableData,
    HitAttributes,
}

impl Space {
    pub fn is_buffer(self) -> bool {
        matches!(self, Self::Uniform | Self::PushConstant | Self::ReadOnlyStorage | Self::Storage | Self::ShaderRecord)
    }

    /// A buffer that has no descriptor.
    pub fn is_unbound(self) -> bool {
        matches!(self, Self::PushConstant | Self::ShaderRecord)
    }

    pub fn is_ray_data(self) -> bool {
        self.returns_to_caller() || matches!(self, Self::Payload | Self::CallableData | Self::HitAttributes)
    }

    pub fn is_mesh_data(self) -> bool {
        matches!(self, Self::TaskPayload | Self::MeshPayload)
    }

    /// It holds a struct that shaders pass to one another.
    pub fn is_record(self) -> bool {
        self.is_ray_data() || self.is_mesh_data()
    }

    pub fn is_shared(self) -> bool {
        matches!(self, Self::Workgroup | Self::TaskPayload)
    }

    /// What is stored there matters even if the shader never reads it.
    pub fn returns_to_caller(self) -> bool {
        matches!(self, Self::IncomingPayload | Self::IncomingCallableData)
    }

    pub fn is_read_only(self) -> bool {
        matches!(
            self,
            Self::Constant
                | Self::MeshPayload
                | Self::Uniform
                | Self::PushConstant
                | Self::ReadOnlyStorage
                | Self::ShaderRecord
        )
    }
}

/// As SPIR-V's decorations: `stride` parts the columns, or the rows if `row_major`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MatrixLayout {
    pub stride: u32,
    pub row_major: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Scalar(Scalar),
    /// Two to four components.
    Vector(Scalar, u8),
    /// Floats only, two to four each way. An integer matrix is an array of vectors.
    Matrix {
        scalar: Scalar,
        columns: u8,
        rows: u8,
        layout: Option<MatrixLayout>,
    },
    /// A `length` of 0 is the run-time array that ends a storage buffer.
    Array {
        element: TypeId,
        length: u32,
        stride: Option<u32>,
    },
    Struct(StructId),
    Pointer(TypeId, Space),
    Image(Image),
    Sampler {
        comparison: bool,
    },
    AccelerationStructure,
    /// A buffer's handle. `contents` is a laid-out struct; a structured or byte-address buffer's has one member,
    /// a run-time array.
    Buffer {
        contents: TypeId,
        space: Space,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub name: String,
    pub ty: TypeId,
    /// In bytes, in laid-out structs. Offsets need not ascend.
    pub offset: Option<u32>,
}

impl TypeId {
    pub const VOID: TypeId = TypeId(0);
    pub const BOOL: TypeId = TypeId::scalar(Scalar::Bool);
    pub const I32: TypeId = TypeId::scalar(Scalar::I32);
    pub const U32: TypeId = TypeId::scalar(Scalar::U32);
    pub const U64: TypeId = TypeId::scalar(Scalar::U64);
    pub const F32: TypeId = TypeId::scalar(Scalar::F32);
    const LAST_VECTOR: u32 = Scalar::ALL.len() as u32 * 4;

    pub const fn scalar(scalar: Scalar) -> TypeId {
        Self::vector(scalar, 1)
    }

    /// Scalars and vectors have fixed handles, so they need no look-up. A size of 1 gives the scalar.
    pub const fn vector(scalar: Scalar, size: u8) -> TypeId {
        TypeId(scalar as u32 * 4 + size as u32)
    }

    /// The component type and count of a scalar or vector.
    #[inline]
    pub fn components(self) -> Option<(Scalar, u8)> {
        let index = self.0.wrapping_sub(1);
        (index < Self::LAST_VECTOR).then(|| (Scalar::ALL[index as usize / 4], (index % 4) as u8 + 1))
    }

    /// A scalar or vector of this one's size.
    pub fn with_scalar(self, scalar: Scalar) -> TypeId {
        Self::vector(scalar, self.components().map_or(1, |(_, size)| size))
    }
}

#[derive(Clone, Debug)]
pub struct Types {
    types: Arena<TypeId, Type>,
    structs: Arena<StructId, Struct>,
    interned: FxHashMap<Type, TypeId>,
    structs_by_hash: FxHashMap<u64, TypeId>,
    logical: FxHashMap<TypeId, TypeId>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Vec::with_capacity(128);
        types.push(Type::Void);
        for scalar in Scalar::ALL {
            types.push(Type::Scalar(scalar));
            types.extend((2..=4).map(|size| Type::Vector(scalar, size)));
        }
        Self {
            types: types.into(),
            structs: Arena::default(),
            interned: FxHashMap::default(),
            structs_by_hash: FxHashMap::default(),
            logical: FxHashMap::default(),
        }
    }
}

impl Types {
    /// An upper bound on handles, for side tables.
    pub fn count(&self) -> usize {
        self.types.len()
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        match ty {
            Type::Void => TypeId::VOID,
            Type::Scalar(scalar) => TypeId::scalar(scalar),
            Type::Vector(scalar, size) => TypeId::vector(scalar, size),
            _ => *self.interned.entry(ty).or_insert_with(|| self.types.push(ty)),
        }
    }

    /// Structs with the same names, members and layout are one type.
    pub fn structure(&mut self, definition: Struct) -> TypeId {
        let mut hash = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &definition);
        while let Some(&known) = self.structs_by_hash.get(&hash) {
            if matches!(self[known], Type::Struct(id) if self[id] == definition) {
                return known;
            }
            hash = hash.wrapping_add(1);
        }
        let ty = self.types.push(Type::Struct(self.structs.push(definition)));
        self.structs_by_hash.insert(hash, ty);
        ty
    }

    pub fn matrix(&mut self, scalar: Scalar, columns: u8, rows: u8) -> TypeId {
        self.intern(Type::Matrix { scalar, columns, rows, layout: None })
    }

    pub fn array(&mut self, element: TypeId, length: u32) -> TypeId {
        self.intern(Type::Array { element, length, stride: None })
    }

    pub fn pointer(&mut self, pointee: TypeId, space: Space) -> TypeId {
        self.intern(Type::Pointer(pointee, space))
    }

    pub fn pointee(&self, pointer: TypeId) -> Option<(TypeId, Space)> {
        if let Type::Pointer(pointee, space) = self[pointer] { Some((pointee, space)) } else { None }
    }

    /// The component type of a scalar, vector or matrix.
    pub fn scalar_of(&self, ty: TypeId) -> Option<Scalar> {
        match self[ty] {
            Type::Scalar(scalar) | Type::Vector(scalar, _) | Type::Matrix { scalar, .. } => Some(scalar),
            _ => None,
        }
    }

    /// A struct's members; nothing for other types.
    pub fn members(&self, ty: TypeId) -> &[Member] {
        if let Type::Struct(id) = self[ty] { &self[id].members } else { &[] }
    }

    /// How many components, columns, elements or members a type has; 0 for other types.
    pub fn child_count(&self, ty: TypeId) -> u32 {
        match self[ty] {
            Type::Vector(_, count) | Type::Matrix { columns: count, .. } => count.into(),
            Type::Array { length, .. } => length,
            Type::Struct(id) => self[id].members.len() as u32,
            _ => 0,
        }
    }

    /// The type of a component, column, element or member. Only structs look at `index`.
    pub fn child(&self, ty: TypeId, index: u32) -> TypeId {
        match self[ty] {
            Type::Vector(scalar, _) => TypeId::scalar(scalar),
            Type::Matrix { scalar, rows, .. } => TypeId::vector(scalar, rows),
            Type::Array { element, .. } => element,
            Type::Struct(id) => self[id].members[index as usize].ty,
            _ => ty,
        }
    }

    pub fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::Array { .. } | Type::Struct(_))
    }

    pub fn is_handle(&self, ty: TypeId) -> bool {
        matches!(self[ty], Type::Image(_) | Type::Sampler { .. } | Type::AccelerationStructure | Type::Buffer { .. })
    }

    /// The type without its layout: what a load through a pointer to `ty` gives.
    pub fn logical(&mut self, ty: TypeId) -> TypeId {
        match self[ty] {
            Type::Matrix { scalar, columns, rows, layout: Some(_) } => self.matrix(scalar, columns, rows),
            Type::Array { element, length, stride: Some(_) } => {
                let element = self.logical(element);
                self.array(element, length)
            }
            Type::Struct(id) if self[id].members.iter().any(|member| member.offset.is_some()) => {
                if let Some(&known) = self.logical.get(&ty) {
                    return known;
                }
                let mut definition = self[id].clone();
                for member in &mut definition.members {
                    member.ty = self.logical(member.ty);
                    member.offset = None;
                }
                let logical = self.structure(definition);
                self.logical.insert(ty, logical);
                logical
            }
            _ => ty,
        }
    }

    /// The bytes from the start of a laid-out type to the end of its last member, element or column stride.
    pub fn size(&self, ty: TypeId) -> u32 {
        match self[ty] {
            Type::Scalar(scalar) => scalar.bytes(),
            Type::Vector(scalar, size) => scalar.bytes() * u32::from(size),
            Type::Matrix { columns, rows, layout: Some(layout), .. } => {
                layout.stride.saturating_mul(u32::from(if layout.row_major { rows } else { columns }))
            }
            Type::Array { length, stride: Some(stride), .. } => stride.saturating_mul(length),
            Type::Struct(id) => {
                let end = |member: &Member| member.offset.unwrap_or(0).saturating_add(self.size(member.ty));
                self[id].members.iter().map(end).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The size and the alignment that C would give a type. A vector is aligned as its components are.
    pub fn packed(&self, ty: TypeId) -> (u32, u32) {
        self.packed_from(ty, &|child| self.packed(child))
    }

    /// The same, from those of its children.
    pub fn packed_from(&self, ty: TypeId, of_child: &dyn Fn(TypeId) -> (u32, u32)) -> (u32, u32) {
        let align = |size: u32, alignment| size.checked_next_multiple_of(alignment).unwrap_or(u32::MAX);
        match self[ty] {
            Type::Scalar(scalar) => (scalar.bytes(), scalar.bytes()),
            Type::Struct(id) => {
                let (end, widest) = self[id].members.iter().fold((0, 1), |(end, widest), member| {
                    let (size, alignment) = of_child(member.ty);
                    (align(end, alignment).saturating_add(size), alignment.max(widest))
                });
                (align(end, widest), widest)
            }
            Type::Vector(..) | Type::Matrix { .. } | Type::Array { .. } => {
                let (size, alignment) = of_child(self.child(ty, 0));
                (size.saturating_mul(self.child_count(ty)), alignment)
            }
            _ => (0, 1),
        }
    }

    /// How many locations an input or output of this type takes, and the scalar or vector that each holds.
    pub fn slots(&self, ty: TypeId) -> (u32, TypeId) {
        match self[ty] {
            Type::Matrix { .. } | Type::Array { .. } => {
                let (count, slot) = self.slots(self.child(ty, 0));
                (count.saturating_mul(self.child_count(ty)), slot)
            }
            _ => (1, ty),
        }
    }

    /// How many locations an input or output takes. A slot of more than 16 bytes takes two.
    pub fn location_count(&self, ty: TypeId) -> u32 {
        let (slots, slot) = self.slots(ty);
        let is_wide = slot.components().is_some_and(|(scalar, size)| scalar.bytes() * u32::from(size) > 16);
        slots.saturating_mul(1 + u32::from(is_wide))
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    #[inline]
    fn index(&self, ty: TypeId) -> &Type {
        &self.types[ty]
    }
}

impl Index<StructId> for Types {
    type Output = Struct;

    #[inline]
    fn index(&self, id: StructId) -> &Struct {
        &self.structs[id]
    }
}
