//! NVIDIA's older form of task and mesh shaders, which DXC writes where SPV_EXT_mesh_shader is not to be had.
//!
//! Counts are outputs, a mesh's indices are one flat array, and each member of a payload is a variable of its own.

use ir::{Scalar, Space, Type, TypeId, Types, Value};
use spirv::{BuiltIn, Capability, Decoration, Op, StorageClass};

use crate::section::Id;
use crate::writer::{Words, Writer};

#[derive(Default)]
pub struct MeshNv {
    /// The output for the number of tasks or primitives.
    count: Id,
    payload: Vec<Id>,
}

/// The size and the alignment in std430. Nothing for a type that holds a struct or a `Bool`.
fn measure(types: &Types, ty: TypeId) -> Option<(u32, u32)> {
    match (ty.components(), types[ty]) {
        (Some((Scalar::Bool, _)), _) | (_, Type::Struct(_)) => None,
        (Some((scalar, count)), _) => {
            Some((scalar.bytes() * u32::from(count), scalar.bytes() * u32::from(count).next_power_of_two()))
        }
        _ => {
            let (size, alignment) = measure(types, types.child(ty, 0))?;
            Some((size.next_multiple_of(alignment).saturating_mul(types.child_count(ty)), alignment))
        }
    }
}

impl Writer<'_> {
    pub fn is_mesh_nv(&self) -> bool {
        self.features.has(Capability::MeshShadingNV)
    }

    fn interface_variable(&mut self, ty: TypeId, class: StorageClass) -> Id {
        let pointee = self.ty(ty);
        let pointer = self.pointer_type(class, pointee);
        let variable = self.declare_typed(Op::Variable, pointer, &[class as u32]);
        self.interface.push(variable);
        variable
    }

    pub fn begin_mesh_nv(&mut self) {
        let (module, is_task) = (self.module, matches!(self.module.entry.stage, ir::Stage::Task));
        self.mesh_nv.count = self.interface_variable(TypeId::U32, StorageClass::Output);
        let name = if is_task { BuiltIn::TaskCountNV } else { BuiltIn::PrimitiveCountNV };
        self.decorate(self.mesh_nv.count, Decoration::BuiltIn, &[name as u32]);
        let Some(payload) = module.variables.items().iter().find(|it| it.space.is_mesh_data()) else { return };
        let mut end = 0u32;
        self.location = payload.location;
        for member in module.types.members(payload.ty) {
            let Some((size, alignment)) = measure(&module.types, member.ty) else {
                self.refuse(
                    "with SPV_NV_mesh_shader a payload cannot hold a struct or a bool: use SPV_EXT_mesh_shader",
                );
                return;
            };
            // A vector may start at any of its components, unless it would straddle 16 bytes.
            let tight = member.ty.components().map(|(scalar, _)| end.next_multiple_of(scalar.bytes()));
            let offset =
                tight.filter(|at| at % 16 + size <= 16).or(end.checked_next_multiple_of(alignment)).unwrap_or(end);
            end = offset.saturating_add(size).min(i32::MAX as u32);
            let variable =
                self.interface_variable(member.ty, if is_task { StorageClass::Output } else { StorageClass::Input });
            if self.types.holds_16_bits[member.ty] {
                self.require(Capability::StorageInputOutput16);
            }
            self.name(variable, &[if is_task { "out.var." } else { "in.var." }, &member.name]);
            self.decorate(variable, Decoration::PerTaskNV, &[]);
            self.decorate(variable, Decoration::Offset, &[offset]);
            self.mesh_nv.payload.push(variable);
        }
    }

    pub fn is_split_payload(&self, pointer: Value) -> bool {
        self.is_mesh_nv()
            && matches!(self.code[pointer].op, ir::Op::Variable(_))
            && self.module.pointee(pointer).1 == Space::MeshPayload
    }

    pub fn payload_member(&self, member: u64) -> Id {
        self.mesh_nv.payload.get(member as usize).copied().unwrap_or(0)
    }

    pub fn load_split_payload(&mut self, ty: TypeId) -> Id {
        let members = (0..).zip(self.module.types.members(ty));
        let values: Words =
            members.map(|(at, member)| self.emit(Op::Load, member.ty, &[self.payload_member(at)])).collect();
        self.emit(Op::CompositeConstruct, ty, &values)
    }

    pub fn set_count_nv(&mut self, count: Id) {
        self.body.emit(Op::Store, &[self.mesh_nv.count, count]);
    }

    /// `operands` are three counts of groups, which become one, and the pointer to a payload of type `ty`.
    pub fn dispatch_nv(&mut self, operands: &[Id], ty: TypeId) {
        let area = self.emit(Op::IMul, TypeId::U32, &operands[..2]);
        let count = self.emit(Op::IMul, TypeId::U32, &[area, operands[2]]);
        self.set_count_nv(count);
        let whole = self.emit(Op::Load, ty, &[operands[3]]);
        for (at, member) in (0..).zip(self.module.types.members(ty)) {
            let value = self.emit(Op::CompositeExtract, member.ty, &[whole, at]);
            self.body.emit(Op::Store, &[self.payload_member(at.into()), value]);
        }
        self.leave(Op::Return);
    }

    /// Stores a primitive's indices from the `first` on.
    pub fn store_indices_nv(&mut self, variable: Id, first: u8, args: &[Value]) {
        let (operands, count) = (self.values(args), self.code.ty(args[0]).shape().1);
        let corners = self.u32(self.module.entry.primitives.output.map_or(1, ir::Primitive::vertex_count));
        let (start, word) = (self.emit(Op::IMul, TypeId::U32, &[operands[1], corners]), self.ty(TypeId::U32));
        let ty = self.pointer_type(StorageClass::Output, word);
        for at in 0..count {
            let corner = self.u32((first + at).into());
            let index = self.emit(Op::IAdd, TypeId::U32, &[start, corner]);
            let pointer = self.emit_typed(Op::AccessChain, ty, &[variable, index]);
            let value = if count == 1 {
                operands[0]
            } else {
                self.emit(Op::CompositeExtract, TypeId::U32, &[operands[0], at.into()])
            };
            self.body.emit(Op::Store, &[pointer, value]);
        }
    }
}
