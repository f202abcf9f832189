//! Variables and pointers.

use ir::{Address, Barrier, Op as Ir, Space, Type, TypeId, Value, Variable};
use smallvec::SmallVec;
use spirv::{Decoration, MemoryAccess, StorageClass};
use spirv_decl::{EntryPoint, Id, Instruction, Result};

use crate::reader::{Operand, Reader};
use crate::resources::{Descriptors, Handle};
use crate::words::Words;

#[derive(Clone, Copy, Debug)]
enum Root {
    Local(Value),
    /// Its pointer, and its index among the module's variables.
    Global(Value, usize),
    /// If it is declared as words, also the struct through which it is seen.
    Buffer(Handle, Option<TypeId>),
}

#[derive(Clone, Debug)]
pub struct Pointer {
    root: Root,
    indices: SmallVec<[Value; 4]>,
    pub pointee: TypeId,
    pub space: Space,
}

impl Pointer {
    /// If it points to the whole of a function's variable.
    pub fn local(&self) -> Option<Value> {
        if let (Root::Local(pointer), []) = (self.root, &self.indices[..]) { Some(pointer) } else { None }
    }

    pub fn buffer(&mut self) -> Option<&mut Handle> {
        if let Root::Buffer(handle, _) = &mut self.root { Some(handle) } else { None }
    }
}

impl Reader<'_> {
    /// Inputs and outputs are private variables too, copied at the shader's start and end.
    pub fn read_variables(&mut self, entry: &EntryPoint) -> Result<()> {
        let mut listed = vec![false; self.spirv.variables.len()];
        for index in entry.interface.iter().filter_map(|&id| self.spirv.variable(id)) {
            listed[index] = true;
        }
        for (index, variable) in self.spirv.variables.iter().enumerate() {
            self.move_to(variable.offset);
            let operand = match variable.class {
                StorageClass::Input | StorageClass::Output if !listed[index] => {
                    self.invalid("an input or output is used, but is not in the entry point's interface")
                }
                StorageClass::Private | StorageClass::Input | StorageClass::Output => {
                    self.global(index, Space::Private)
                }
                StorageClass::Workgroup if !self.b.module.entry.stage.has_workgroup() => {
                    self.invalid("only a compute shader has workgroup memory")
                }
                StorageClass::Workgroup if self.spirv.has(variable.id, Decoration::Aliased) => {
                    self.unsupported("workgroup blocks that alias each other")
                }
                StorageClass::Workgroup => self.global(index, Space::Workgroup),
                _ if self.is_defined(variable.id) => continue,
                class => self.unsupported(&format!("a variable of this type in {class:?} storage")),
            };
            self.define_or_refuse(variable.id, operand)?;
        }
        Ok(())
    }

    fn global(&mut self, index: usize, space: Space) -> Result<Operand> {
        let declared = self.spirv.variables[index];
        let ty = self.ty(declared.ty)?;
        let initial = declared.initializer.map(|id| self.value_as(id, ty)).transpose()?;
        let initializer =
            initial.filter(|&value| self.b.module.code[value].op.is_constant() && space == Space::Private);
        let name = self.spirv.name(declared.id).into();
        let (source_name, location) = (self.source_name(declared.id), self.b.location);
        let id = self.b.module.variables.push(Variable { name, source_name, ty, space, initializer, location });
        let pointer = self.b.variable(id);
        if let (Some(value), None) = (initial, initializer) {
            self.b.store(pointer, value);
            if space == Space::Workgroup {
                let barrier = Barrier { synchronize: true, workgroup_memory: true, device_memory: false };
                self.b.emit(Ir::Barrier(barrier), TypeId::VOID, &[]);
            }
        }
        Ok(Operand::Pointer(Pointer {
            root: Root::Global(pointer, index),
            indices: SmallVec::new(),
            pointee: ty,
            space,
        }))
    }

    /// The IR's pointer to a module's variable, without counting as a use of it.
    pub fn global_pointer(&self, id: Id) -> Result<Value> {
        match *self.operand(id)? {
            Operand::Pointer(Pointer { root: Root::Global(pointer, _), .. }) => Ok(pointer),
            _ => self.invalid("the id of a variable is defined twice"),
        }
    }

    pub fn local(&mut self, inst: &Instruction) -> Result<Operand> {
        let spirv_decl::Type::Pointer { class: StorageClass::Function, pointee } = self.spirv.ty(inst.word(0)?) else {
            return self.invalid("a variable in a function is not in Function storage");
        };
        let pointee = self.ty(pointee)?;
        let pointer = self.b.local(pointee);
        if let Some(&initializer) = inst.operands.get(3) {
            let value = self.value_as(initializer, pointee)?;
            self.b.store(pointer, value);
        }
        Ok(Operand::Pointer(Pointer {
            root: Root::Local(pointer),
            indices: SmallVec::new(),
            pointee,
            space: Space::Private,
        }))
    }

    fn as_pointer(&self, operand: &Operand) -> Result<Pointer> {
        let block = match *operand {
            Operand::Pointer(ref pointer) => return Ok(pointer.clone()),
            Operand::Descriptors(one) if matches!(self.spirv.ty(one.ty), spirv_decl::Type::Struct { .. }) => Some(one),
            _ => None,
        };
        match block.map(|block| (block, self.handle_type(block.handle))) {
            Some((Descriptors { handle, view, .. }, Type::Buffer { contents, space })) => {
                let pointee = view.unwrap_or(contents);
                Ok(Pointer { root: Root::Buffer(handle, view), indices: SmallVec::new(), pointee, space })
            }
            _ => self.invalid("an operand is not a pointer to data"),
        }
    }

    pub fn pointer(&self, id: Id) -> Result<Pointer> {
        self.as_pointer(self.operand(id)?)
    }

    pub fn access_chain(&mut self, base: Id, indices: &[Id]) -> Result<Operand> {
        let mut operand = self.operand(base)?.clone();
        for &id in indices {
            let index = self.scalar_index(id)?;
            if let Operand::Descriptors(array) = operand
                && let Some(mut element) = self.descriptor_element(array, index)
            {
                element.handle.non_uniform |= self.spirv.has(id, Decoration::NonUniform);
                operand = Operand::Descriptors(element);
            } else {
                operand = Operand::Pointer(self.child_pointer(self.as_pointer(&operand)?, index)?);
            }
        }
        Ok(operand)
    }

    fn child_pointer(&self, mut pointer: Pointer, index: Value) -> Result<Pointer> {
        let types = &self.b.module.types;
        let member =
            self.b.module.code.constant_bits(index).filter(|&it| it < types.child_count(pointer.pointee).into());
        match types[pointer.pointee] {
            Type::Scalar(_) => self.invalid("an access chain indexes a scalar"),
            Type::Struct(_) if member.is_none() => {
                self.invalid("an access chain's index names no member of its struct")
            }
            _ => {
                pointer.pointee = types.child(pointer.pointee, member.unwrap_or(0) as u32);
                pointer.indices.push(index);
                Ok(pointer)
            }
        }
    }

    /// Where it points, if that is into a buffer that is declared as words.
    pub fn words_at(&mut self, pointer: &Pointer) -> Option<Words> {
        let Root::Buffer(handle, Some(view)) = pointer.root else { return None };
        let handle = self.emit_handle(handle);
        let contents = self.b.contents(handle);
        Some(self.locate_words(contents, &Address::within(&self.b.module, view, &pointer.indices)))
    }

    pub fn emit_pointer(&mut self, pointer: &Pointer) -> Result<Value> {
        let mut result = match pointer.root {
            Root::Local(local) if self.scopes.is_visible(local) => local,
            Root::Local(_) => return self.invalid("a variable is used outside its function"),
            Root::Global(global, variable) => {
                let member = pointer.indices.first().and_then(|&index| self.b.module.code.constant_bits(index));
                self.used_members[variable] |= member.map_or(u64::MAX, |member| 1 << member.min(63));
                global
            }
            Root::Buffer(handle, _) => {
                let handle = self.emit_handle(handle);
                self.b.contents(handle)
            }
        };
        for &index in &pointer.indices {
            let index = self.in_scope(index);
            result = self.b.access(result, index);
        }
        Ok(result)
    }

    /// The pointer of a load or store, with its memory operands.
    fn accessed(&mut self, id: Id, memory_operands: &[u32]) -> Result<Pointer> {
        let mut pointer = self.pointer(id)?;
        self.require(!self.is_open_ended(pointer.pointee), "a run-time array is loaded or stored whole")?;
        let coherent =
            MemoryAccess::VOLATILE | MemoryAccess::MAKE_POINTER_AVAILABLE | MemoryAccess::MAKE_POINTER_VISIBLE;
        let is_coherent = memory_operands.first().is_some_and(|mask| mask & coherent.bits() != 0);
        if let (true, Some(handle)) = (is_coherent && pointer.space == Space::Storage, pointer.buffer()) {
            self.b.module.resources[handle.resource].coherent = true;
        }
        Ok(pointer)
    }

    pub fn load(&mut self, id: Id, memory_operands: &[u32]) -> Result<Value> {
        if self.spirv.decoration(id, Decoration::BuiltIn) == Some(spirv::BuiltIn::HelperInvocation as u32) {
            return self.is_helper();
        }
        let pointer = self.accessed(id, memory_operands)?;
        if let Some(words) = self.words_at(&pointer) {
            return self.load_words(words);
        }
        let pointer = self.emit_pointer(&pointer)?;
        Ok(self.b.load(pointer))
    }

    pub fn store(&mut self, id: Id, value: Value, memory_operands: &[u32]) -> Result<()> {
        let pointer = self.accessed(id, memory_operands)?;
        self.require(!pointer.space.is_read_only(), "a store goes to read-only memory")?;
        let ty = self.b.module.types.logical(pointer.pointee);
        let value = self.cast(value, ty)?;
        if let Some(words) = self.words_at(&pointer) {
            return self.store_words(words, value);
        }
        let pointer = self.emit_pointer(&pointer)?;
        self.b.store(pointer, value);
        Ok(())
    }

    pub fn array_length(&mut self, block: Id, member: u32) -> Result<Value> {
        let member = self.b.u32(member);
        let array = self.child_pointer(self.pointer(block)?, member)?;
        let is_open = matches!(self.b.module.types[array.pointee], Type::Array { length: 0, .. });
        self.require(is_open, "the member is not a run-time array")?;
        if let Some(words) = self.words_at(&array) {
            return Ok(self.length_in_words(words));
        }
        let array = self.emit_pointer(&array)?;
        Ok(self.b.emit(Ir::ArrayLength, TypeId::U32, &[array]))
    }
}
