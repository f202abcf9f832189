//! Types and constants, each declared once, on first use.

use ir::{Arena, Scalar, Space, StructId, Type, TypeId, Types, Value};
use rustc_hash::FxHashMap;
use spirv::{Capability, Decoration, Op, StorageClass};

use crate::section::Id;
use crate::writer::{Words, Writer};

pub struct TypeTable {
    ids: Arena<TypeId, Id>,
    /// Of declared types.
    pub holds_16_bits: Arena<TypeId, bool>,
    /// By opcode and up to five words that tell the declaration apart.
    shared: FxHashMap<[u32; 6], Id>,
}

impl TypeTable {
    pub fn new(types: &Types) -> Self {
        Self {
            ids: Arena::filled(0, types.count()),
            holds_16_bits: Arena::filled(false, types.count()),
            shared: FxHashMap::with_capacity_and_hasher(56, Default::default()),
        }
    }

    /// Goes on with the types of another module. The two are alike up to those that their passes added.
    pub fn keep_common(&mut self, old: &Types, new: &Types) {
        let is_alike = |&ty: &TypeId| old[ty] == new[ty] && old.members(ty) == new.members(ty);
        let common = (0..old.count().min(new.count()) as u32).map(TypeId).take_while(is_alike).count();
        self.ids.items_mut().truncate(common);
        self.ids.items_mut().resize(new.count(), 0);
        self.holds_16_bits.items_mut().truncate(common);
        self.holds_16_bits.items_mut().resize(new.count(), false);
    }
}

impl Writer<'_> {
    /// Declares a new type.
    pub fn declare(&mut self, op: Op, operands: &[u32]) -> Id {
        let id = self.fresh();
        self.globals.emit_parts(op, &[id], operands);
        id
    }

    /// Declares a new constant or variable.
    pub fn declare_typed(&mut self, op: Op, ty: Id, operands: &[u32]) -> Id {
        let id = self.fresh();
        self.globals.emit_parts(op, &[ty, id], operands);
        id
    }

    /// What `make` gave the first time that this opcode and key were seen.
    pub fn shared(&mut self, op: Op, key: &[u32], make: impl FnOnce(&mut Self) -> Id) -> Id {
        let mut padded = [op as u32, 0, 0, 0, 0, 0];
        padded[1..=key.len()].copy_from_slice(key);
        if let Some(&known) = self.types.shared.get(&padded) {
            return known;
        }
        let id = make(self);
        self.types.shared.insert(padded, id);
        id
    }

    pub fn shared_type(&mut self, op: Op, operands: &[u32]) -> Id {
        self.shared(op, operands, |writer| writer.declare(op, operands))
    }

    pub fn pointer_type(&mut self, class: StorageClass, pointee: Id) -> Id {
        self.shared_type(Op::TypePointer, &[class as u32, pointee])
    }

    /// An array without a stride. A length of 0 is a run-time array.
    pub fn array_type(&mut self, element: Id, length: u32) -> Id {
        self.shared(Op::TypeArray, &[element, length], |writer| writer.declare_array(element, length))
    }

    fn declare_array(&mut self, element: Id, length: u32) -> Id {
        if length == 0 {
            return self.declare(Op::TypeRuntimeArray, &[element]);
        }
        let length = self.u32(length);
        self.declare(Op::TypeArray, &[element, length])
    }

    #[inline]
    pub fn ty(&mut self, ty: TypeId) -> Id {
        if self.types.ids[ty] == 0 {
            self.types.ids[ty] = self.declare_type(ty);
        }
        self.types.ids[ty]
    }

    fn declare_type(&mut self, ty: TypeId) -> Id {
        match self.module.types[ty] {
            Type::Void => self.declare(Op::TypeVoid, &[]),
            Type::Scalar(scalar) => {
                self.types.holds_16_bits[ty] = scalar.bits() == 16;
                self.declare_scalar(scalar)
            }
            Type::Vector(scalar, size) => {
                let component = self.child_type(ty, TypeId::scalar(scalar));
                self.declare(Op::TypeVector, &[component, size.into()])
            }
            Type::Matrix { scalar, columns, rows, .. } => {
                let column = self.child_type(ty, TypeId::vector(scalar, rows));
                self.shared_type(Op::TypeMatrix, &[column, columns.into()])
            }
            Type::Array { element, length, stride } => {
                let element = self.child_type(ty, element);
                let Some(stride) = stride else { return self.array_type(element, length) };
                let id = self.declare_array(element, length);
                self.decorate(id, Decoration::ArrayStride, &[stride]);
                id
            }
            Type::Struct(definition) => self.declare_struct(ty, definition, ""),
            _ => self.refuse("a resource or pointer cannot be held in a variable"),
        }
    }

    fn child_type(&mut self, parent: TypeId, child: TypeId) -> Id {
        let id = self.ty(child);
        self.types.holds_16_bits[parent] |= self.types.holds_16_bits[child];
        id
    }

    fn declare_scalar(&mut self, scalar: Scalar) -> Id {
        match scalar {
            Scalar::Bool => return self.declare(Op::TypeBool, &[]),
            Scalar::I16 | Scalar::U16 => self.require(Capability::Int16),
            Scalar::I64 | Scalar::U64 => self.require(Capability::Int64),
            Scalar::F16 => self.require(Capability::Float16),
            Scalar::F64 => self.require(Capability::Float64),
            Scalar::I32 | Scalar::U32 | Scalar::F32 => {}
        }
        if scalar.is_float() {
            self.declare(Op::TypeFloat, &[scalar.bits()])
        } else {
            self.declare(Op::TypeInt, &[scalar.bits(), scalar.is_signed().into()])
        }
    }

    fn declare_struct(&mut self, ty: TypeId, definition: StructId, prefix: &str) -> Id {
        let types = &self.module.types;
        let ir::Struct { name, members } = &types[definition];
        let member_types: Words = members.iter().map(|member| self.child_type(ty, member.ty)).collect();
        self.globals.overflowed |= members.len() > crate::section::MAX_PARTS;
        let id = self.declare(Op::TypeStruct, &member_types);
        self.name(id, &[if name.starts_with(prefix) { "" } else { prefix }, name]);
        for (index, member) in (0..).zip(members) {
            if !member.name.is_empty() {
                self.names.emit_text(Op::MemberName, &[id, index], &[&member.name], &[]);
            }
            let Some(offset) = member.offset else { continue };
            self.decorate_member(id, index, Decoration::Offset, &[offset]);
            let mut inner = member.ty;
            while let Type::Array { element, .. } = types[inner] {
                inner = element;
            }
            if let Type::Matrix { layout: Some(layout), .. } = types[inner] {
                self.decorate_member(id, index, Decoration::MatrixStride, &[layout.stride]);
                let order = if layout.row_major { Decoration::RowMajor } else { Decoration::ColMajor };
                self.decorate_member(id, index, order, &[]);
            }
        }
        id
    }

    fn decorate_member(&mut self, id: Id, index: u32, decoration: Decoration, operands: &[u32]) {
        self.decorations.emit_parts(Op::MemberDecorate, &[id, index, decoration as u32], operands);
    }

    /// That of a storage buffer of `U64`s.
    pub fn wide_block_type(&mut self) -> Id {
        self.shared(Op::TypeRuntimeArray, &[], |writer| {
            let element = writer.ty(TypeId::U64);
            let array = writer.declare_array(element, 0);
            writer.decorate(array, Decoration::ArrayStride, &[8]);
            let block = writer.declare(Op::TypeStruct, &[array]);
            writer.decorate_member(block, 0, Decoration::Offset, &[0]);
            let kind = if writer.features.has_1_4() { Decoration::Block } else { Decoration::BufferBlock };
            writer.decorate(block, kind, &[]);
            block
        })
    }

    /// A buffer's outermost struct, which is never shared with a nested use of the same type.
    pub fn block_type(&mut self, contents: TypeId, space: Space) -> Id {
        let Type::Struct(definition) = self.module.types[contents] else {
            return self.refuse("a buffer must hold a struct");
        };
        self.shared(Op::Decorate, &[contents.0, space as u32], |writer| {
            let id = writer.declare_struct(contents, definition, "type.");
            if space == Space::ReadOnlyStorage {
                for index in 0..writer.module.types.child_count(contents) {
                    writer.decorate_member(id, index, Decoration::NonWritable, &[]);
                }
            }
            let (decoration, narrow_access) = match space {
                Space::Uniform => (Decoration::Block, Capability::UniformAndStorageBuffer16BitAccess),
                Space::ShaderRecord => (Decoration::Block, Capability::StorageBuffer16BitAccess),
                Space::PushConstant => (Decoration::Block, Capability::StoragePushConstant16),
                _ if writer.features.has_1_4() => (Decoration::Block, Capability::StorageBuffer16BitAccess),
                _ => (Decoration::BufferBlock, Capability::StorageBuffer16BitAccess),
            };
            writer.decorate(id, decoration, &[]);
            if writer.types.holds_16_bits[contents] {
                writer.require(narrow_access);
            }
            id
        })
    }
}

/// Constants.
impl Writer<'_> {
    pub fn u32(&mut self, value: u32) -> Id {
        self.scalar_constant(Scalar::U32, value.into())
    }

    pub fn scalar_constant(&mut self, scalar: Scalar, bits: u64) -> Id {
        self.shared(Op::Constant, &[scalar as u32, bits as u32, (bits >> 32) as u32], |writer| {
            writer.declare_scalar_constant([Op::ConstantFalse, Op::ConstantTrue, Op::Constant], scalar, bits)
        })
    }

    fn declare_scalar_constant(&mut self, [no, yes, number]: [Op; 3], scalar: Scalar, bits: u64) -> Id {
        let ty = self.ty(TypeId::scalar(scalar));
        match scalar {
            Scalar::Bool => self.declare_typed(if bits == 0 { no } else { yes }, ty, &[]),
            Scalar::I16 => self.declare_typed(number, ty, &[bits as i16 as u32]),
            _ if scalar.bits() == 64 => self.declare_typed(number, ty, &[bits as u32, (bits >> 32) as u32]),
            _ => self.declare_typed(number, ty, &[bits as u32]),
        }
    }

    /// A scalar or vector of zeros, or of ones.
    pub fn zero_or_one(&mut self, ty: TypeId, one: bool) -> Id {
        let (scalar, size) = ty.shape();
        let bits = match scalar {
            _ if !one => 0,
            Scalar::F16 => 0x3c00,
            Scalar::F32 => 1f32.to_bits().into(),
            Scalar::F64 => 1f64.to_bits(),
            _ => 1,
        };
        let component = self.scalar_constant(scalar, bits);
        if size == 1 { component } else { self.composite_constant(ty, &[component; 4][..size.into()]) }
    }

    pub fn composite_constant(&mut self, ty: TypeId, children: &[Id]) -> Id {
        let ty = self.ty(ty);
        let declare = |writer: &mut Self| writer.declare_typed(Op::ConstantComposite, ty, children);
        if children.len() > 4 {
            return declare(self);
        }
        let mut key = [ty, 0, 0, 0, 0];
        key[1..=children.len()].copy_from_slice(children);
        self.shared(Op::ConstantComposite, &key, declare)
    }

    pub fn constant(&mut self, value: Value) -> Id {
        let ty = self.code.ty(value);
        match (self.code.constant_bits(value), ty.components()) {
            (Some(bits), Some((scalar, _))) => self.scalar_constant(scalar, bits),
            _ if self.code[value].op == ir::Op::Zero => {
                let ty = self.ty(ty);
                self.declare_typed(Op::ConstantNull, ty, &[])
            }
            _ => {
                let children = self.values(self.code.args(value));
                self.composite_constant(ty, &children)
            }
        }
    }

    pub fn declare_spec_constants(&mut self) {
        for constant in self.module.spec_constants.items() {
            let ops = [Op::SpecConstantFalse, Op::SpecConstantTrue, Op::SpecConstant];
            let id = self.declare_scalar_constant(ops, constant.scalar, constant.default_bits);
            self.name(id, &[&constant.name]);
            self.decorate(id, Decoration::SpecId, &[constant.id]);
            self.spec_constants.push(id);
        }
    }
}
