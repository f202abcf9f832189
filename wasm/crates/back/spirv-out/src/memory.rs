//! Variables, pointers, atomics and barriers.

use ir::{AtomicOp, Barrier, Space, TypeId, Value, VariableId};
use spirv::{Capability, MemorySemantics, Op, Scope, StorageClass};

use crate::section::Id;
use crate::writer::{Words, Writer};

impl Writer<'_> {
    pub fn storage_class(&self, space: Space) -> StorageClass {
        match space {
            Space::Private | Space::Constant => StorageClass::Function,
            Space::Workgroup => StorageClass::Workgroup,
            Space::TaskPayload if self.is_mesh_nv() => StorageClass::Workgroup,
            Space::MeshPayload if self.is_mesh_nv() => StorageClass::Input,
            Space::TaskPayload | Space::MeshPayload => StorageClass::TaskPayloadWorkgroupEXT,
            Space::PushConstant => StorageClass::PushConstant,
            Space::ShaderRecord => StorageClass::ShaderRecordBufferKHR,
            Space::Payload => StorageClass::RayPayloadKHR,
            Space::IncomingPayload => StorageClass::IncomingRayPayloadKHR,
            Space::CallableData => StorageClass::CallableDataKHR,
            Space::IncomingCallableData => StorageClass::IncomingCallableDataKHR,
            Space::HitAttributes => StorageClass::HitAttributeKHR,
            Space::ReadOnlyStorage | Space::Storage if self.features.has_1_4() => StorageClass::StorageBuffer,
            Space::Uniform | Space::ReadOnlyStorage | Space::Storage => StorageClass::Uniform,
        }
    }

    pub fn declare_variable(&mut self, variable: VariableId) -> Id {
        let ir::Variable { ref name, ty, space, initializer, location, .. } = self.module.variables[variable];
        let (class, pointee) = (self.storage_class(space), self.ty(ty));
        let pointer = self.pointer_type(class, pointee);
        let initializer = initializer.map(|constant| self.value(constant));
        let id = self.fresh();
        let section = if class == StorageClass::Function { &mut self.locals } else { &mut self.globals };
        section.emit(Op::Variable, &[pointer, id, class as u32]);
        if matches!(space, Space::Payload | Space::CallableData) {
            self.decorate(id, spirv::Decoration::Location, &[self.outgoing.len() as u32]);
            self.outgoing.push(id);
        }
        // Older Adreno drivers ignore a variable's initialiser.
        if let Some(contents) = initializer {
            self.tables.emit(Op::Store, &[id, contents]);
        }
        if class != StorageClass::Function || self.options.debug.is_some() {
            self.name(id, &[name]);
        }
        if space == Space::Workgroup {
            self.describe_global(id, name, ty, ir::ResourceCount::One, location);
        }
        id
    }

    /// One `OpAccessChain` from the variable, for an `Access` or `Contents`.
    pub fn access_chain(&mut self, pointer: Value) -> Id {
        let (root, mut indices) = self.code.access_path(pointer);
        let mut chain = Words::new();
        let mut non_uniform = false;
        if self.code[root].op == ir::Op::Contents {
            let descriptor = self.descriptor(self.code.args(root)[0]);
            chain.push(descriptor.variable);
            chain.extend(descriptor.index.map(|index| self.value(index)));
            non_uniform = descriptor.non_uniform;
        } else if self.is_split_payload(root) {
            chain.push(self.payload_member(self.code.bits_of(indices.remove(0))));
        } else {
            chain.push(self.value(root));
        }
        chain.extend(indices.iter().map(|&index| self.value(index)));
        if let [variable] = chain[..] {
            return variable;
        }
        let (pointee, space) = self.module.pointee(pointer);
        let pointee = if indices.is_empty() { self.block_type(pointee, space) } else { self.ty(pointee) };
        let ty = self.pointer_type(self.storage_class(space), pointee);
        let id = self.emit_typed(Op::AccessChain, ty, &chain);
        self.mark_non_uniform(id, non_uniform)
    }

    pub fn pointer_at(&mut self, address: Value, pointee: TypeId) -> Id {
        self.require(Capability::PhysicalStorageBufferAddresses);
        if pointee.shape().0.bits() == 16 {
            self.require(Capability::StorageBuffer16BitAccess);
        }
        let (address, pointee) = (self.value(address), self.ty(pointee));
        let ty = self.pointer_type(StorageClass::PhysicalStorageBuffer, pointee);
        self.emit_typed(Op::ConvertUToPtr, ty, &[address])
    }

    /// A pointer to a word of a byte-address buffer and the next, as one `U64`.
    fn wide_pointer(&mut self, word: Value) -> Id {
        let (contents, indices) = self.code.access_path(word);
        let descriptor = self.wide_descriptor(self.code.args(contents)[0]);
        let halved = [self.value(indices[1]), self.u32(1)];
        let mut chain = Words::from_slice(&[descriptor.variable]);
        chain.extend(descriptor.index.map(|index| self.value(index)));
        chain.extend([self.u32(0), self.emit(Op::ShiftRightLogical, TypeId::U32, &halved)]);
        let pointee = self.ty(TypeId::U64);
        let ty = self.pointer_type(self.storage_class(Space::Storage), pointee);
        let pointer = self.emit_typed(Op::AccessChain, ty, &chain);
        self.mark_non_uniform(pointer, descriptor.non_uniform)
    }

    pub fn array_length(&mut self, array: Value) -> Id {
        let (ir::Op::Access, &[block, member]) = (self.code[array].op, self.code.args(array)) else {
            unreachable!("only the last member of a buffer has a run-time length")
        };
        let operands = [self.value(block), self.code.bits_of(member) as u32];
        self.emit(Op::ArrayLength, TypeId::U32, &operands)
    }

    pub fn memory_atomic(&mut self, op: AtomicOp, ty: TypeId, args: &[Value]) -> Id {
        let (pointee, space) = self.module.pointee(args[0]);
        let scope = if space.is_shared() { Scope::Workgroup } else { Scope::Device };
        let is_wider = ty.shape().0.bits() > pointee.shape().0.bits();
        let place = if is_wider { (self.wide_pointer(args[0]), TypeId::U64) } else { (self.value(args[0]), pointee) };
        let operands = self.values(&args[1..]);
        self.atomic(op, ty, place, scope, &operands)
    }

    /// `values` holds the operand, then the comparand if there is one. `ty` may differ from the pointee in sign.
    pub fn atomic(
        &mut self,
        op: AtomicOp,
        ty: TypeId,
        (pointer, pointee): (Id, TypeId),
        scope: Scope,
        values: &[Id],
    ) -> Id {
        let scalar = self.module.scalar_of(ty);
        if scalar.bits() == 64 {
            self.require(Capability::Int64Atomics);
        }
        let mut operands = Words::from_slice(&[pointer, self.u32(scope as u32), self.u32(0)]);
        let opcode = match op {
            AtomicOp::Add => Op::AtomicIAdd,
            AtomicOp::And => Op::AtomicAnd,
            AtomicOp::Or => Op::AtomicOr,
            AtomicOp::Xor => Op::AtomicXor,
            AtomicOp::Min if scalar.is_signed() => Op::AtomicSMin,
            AtomicOp::Min => Op::AtomicUMin,
            AtomicOp::Max if scalar.is_signed() => Op::AtomicSMax,
            AtomicOp::Max => Op::AtomicUMax,
            AtomicOp::Exchange => Op::AtomicExchange,
            AtomicOp::CompareExchange if pointee == TypeId::F32 => {
                return self.cannot_express("an atomic comparison of floats, except in a byte-address buffer");
            }
            AtomicOp::CompareExchange => {
                operands.push(self.u32(0));
                Op::AtomicCompareExchange
            }
        };
        let cast = |writer: &mut Self, to, id| if ty == pointee { id } else { writer.emit(Op::Bitcast, to, &[id]) };
        operands.extend(values.iter().map(|&value| cast(self, pointee, value)));
        let old = self.emit(opcode, pointee, &operands);
        cast(self, ty, old)
    }

    pub fn barrier(&mut self, barrier: Barrier) {
        let has_workgroup = self.module.entry.stage.has_workgroup();
        let mut semantics = MemorySemantics::empty();
        if barrier.workgroup_memory && has_workgroup {
            semantics |= MemorySemantics::ACQUIRE_RELEASE | MemorySemantics::WORKGROUP_MEMORY;
        }
        if barrier.device_memory {
            semantics |=
                MemorySemantics::ACQUIRE_RELEASE | MemorySemantics::UNIFORM_MEMORY | MemorySemantics::IMAGE_MEMORY;
        }
        let scope = if barrier.device_memory { Scope::Device } else { Scope::Workgroup };
        let memory = [self.u32(scope as u32), self.u32(semantics.bits())];
        if barrier.synchronize && has_workgroup {
            let execution = self.u32(Scope::Workgroup as u32);
            self.body.emit_parts(Op::ControlBarrier, &[execution], &memory);
        } else if barrier.synchronize {
            self.refuse("only a compute shader can wait for its group");
        } else if !semantics.is_empty() {
            self.body.emit(Op::MemoryBarrier, &memory);
        }
    }
}
