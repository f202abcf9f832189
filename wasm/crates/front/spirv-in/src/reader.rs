//! The reader's state, and what each id stands for.

use std::rc::Rc;

use ir::{Builder, Diagnostic, Location, Module, Scalar, TypeId, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spirv_decl::{Id, Instruction, Result};

use crate::bytes::Bytes;
use crate::graph::Graph;
use crate::image::Texel;
use crate::memory::Pointer;
use crate::resources::{Descriptors, Handle};
use crate::scope::Scopes;
use crate::types::{Footprint, Layout};
use crate::{MAX_INSTRUCTIONS, MAX_WORK};

pub type Values = SmallVec<[Value; 4]>;

#[derive(Clone, Debug)]
pub enum Operand {
    Value(Value),
    Pointer(Pointer),
    /// A resource or an array of them; or a pointer to either, as loading one changes nothing.
    Descriptors(Descriptors),
    /// An image and a sampler.
    Sampled(Handle, Handle),
    Texel(Texel),
    /// A declaration that cannot be translated. That matters only if the entry point uses it.
    Refused(Box<Diagnostic>),
}

pub struct Reader<'a> {
    pub spirv: &'a spirv_decl::Module,
    pub b: Builder,
    /// Of the instruction being read.
    pub offset: usize,
    work: usize,
    /// For each id, 1 plus its index in `operands`.
    slots: Vec<u32>,
    operands: Vec<Operand>,
    pub scopes: Scopes,
    pub bytes: Bytes,
    /// Types and their sizes, by id and, for laid-out ones, the layout of the matrices in them.
    pub types: FxHashMap<(Id, Layout), (TypeId, u32)>,
    /// Of each struct.
    pub footprints: FxHashMap<TypeId, Footprint>,
    /// Of the functions that the entry point reaches.
    pub graphs: Vec<Option<Rc<Graph<'a>>>>,
    /// For each of the module's variables: a bit for each member that is used. The last stands for all the rest.
    pub used_members: Vec<u64>,
    pub names_values: bool,
}

impl<'a> Reader<'a> {
    pub fn new(spirv: &'a spirv_decl::Module, module: Module) -> Self {
        Self {
            spirv,
            b: Builder::new(module),
            offset: 0,
            work: 0,
            slots: Vec::new(),
            operands: Vec::with_capacity(128),
            scopes: Scopes::default(),
            bytes: Bytes::find(spirv),
            types: FxHashMap::default(),
            footprints: FxHashMap::default(),
            graphs: vec![None; spirv.functions.len()],
            used_members: vec![0; spirv.variables.len()],
            names_values: false,
        }
    }

    pub fn move_to(&mut self, offset: usize) {
        self.offset = offset;
        self.b.location = Location::word(offset as u32);
    }

    pub fn enter(&mut self, inst: &Instruction) -> Result<()> {
        self.move_to(inst.offset);
        self.spend(1 + inst.operands.len())
    }

    /// Bounds time and memory, which calls and large types could otherwise multiply.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work > MAX_WORK || self.b.module.code.insts.len() > MAX_INSTRUCTIONS {
            return self
                .too_large("with its calls inlined, the shader has over 1,048,576 instructions or 16,777,216 words");
        }
        Ok(())
    }

    #[cold]
    pub fn invalid<T>(&self, cause: &str) -> Result<T> {
        Err(spirv_decl::invalid(self.offset, cause))
    }

    #[cold]
    pub fn unsupported<T>(&self, feature: &str) -> Result<T> {
        Err(spirv_decl::unsupported(self.offset, feature))
    }

    #[cold]
    pub fn too_large<T>(&self, cause: &str) -> Result<T> {
        Err(spirv_decl::too_large(self.offset, cause))
    }

    pub fn require(&self, condition: bool, cause: &str) -> Result<()> {
        if condition { Ok(()) } else { self.invalid(cause) }
    }

    /// A function's ids are defined anew at each call.
    pub fn define(&mut self, id: Id, operand: Operand) -> Result<()> {
        if id == 0 || id >= self.spirv.id_bound() {
            return self.invalid(&format!("id {id} is outside the module's bound"));
        }
        if self.names_values {
            self.name_operand(id, &operand);
        }
        self.slots.resize(self.slots.len().max(id as usize + 1), 0);
        match self.slots[id as usize] {
            0 => {
                self.operands.push(operand);
                self.slots[id as usize] = self.operands.len() as u32;
            }
            slot => self.operands[slot as usize - 1] = operand,
        }
        Ok(())
    }

    pub fn define_or_refuse(&mut self, id: Id, operand: Result<Operand>) -> Result<()> {
        self.define(id, operand.unwrap_or_else(|error| Operand::Refused(Box::new(error))))
    }

    pub fn is_defined(&self, id: Id) -> bool {
        self.slots.get(id as usize).is_some_and(|&slot| slot != 0)
    }

    pub fn operand(&self, id: Id) -> Result<&Operand> {
        match self.slots.get(id as usize).and_then(|slot| self.operands.get(slot.wrapping_sub(1) as usize)) {
            Some(Operand::Refused(error)) => Err((**error).clone()),
            Some(operand) => Ok(operand),
            None if self.spirv.declaration(id).is_some_and(|inst| inst.op == spirv::Op::UntypedVariableKHR) => {
                self.unsupported("untyped pointers and descriptor heaps")
            }
            None => self.invalid(&format!("id {id} is not a value defined before this use")),
        }
    }

    pub fn value(&mut self, id: Id) -> Result<Value> {
        match *self.operand(id)? {
            Operand::Value(value) if self.bytes.needs_sign(id) => {
                self.shape(self.b.ty(value), Scalar::is_integer)?;
                let byte = self.in_scope(value);
                Ok(self.extend_sign(byte))
            }
            Operand::Value(value) => Ok(self.in_scope(value)),
            _ => self.invalid(&format!("id {id} is a pointer or a resource, where a value is needed")),
        }
    }

    pub fn value_as(&mut self, id: Id, ty: TypeId) -> Result<Value> {
        let value = self.value(id)?;
        self.cast(value, ty)
    }

    pub fn values_as(&mut self, ids: &[Id], ty: TypeId) -> Result<Values> {
        ids.iter().map(|&id| self.value_as(id, ty)).collect()
    }

    /// Checks a value's type. Integers may differ in sign, to which most instructions pay no heed.
    pub fn cast(&mut self, value: Value, ty: TypeId) -> Result<Value> {
        let actual = self.b.ty(value);
        match (actual.components(), ty.components()) {
            _ if actual == ty => Ok(value),
            (Some((a, m)), Some((b, n))) if a.is_integer() && b.is_integer() && a.bits() == b.bits() && m == n => {
                Ok(self.b.bitcast(value, ty))
            }
            _ => self.invalid(&format!("expected {}, but found {}", self.describe(ty), self.describe(actual))),
        }
    }

    /// The component type and count of a scalar or vector whose components pass `test`.
    pub fn shape(&self, ty: TypeId, test: fn(Scalar) -> bool) -> Result<(Scalar, u8)> {
        match ty.components() {
            Some((scalar, size)) if test(scalar) => Ok((scalar, size)),
            _ => self.invalid(&format!("the instruction does not apply to {}", self.describe(ty))),
        }
    }

    /// An integer scalar or vector, in 32 bits.
    pub fn index(&mut self, id: Id) -> Result<Value> {
        let value = self.value(id)?;
        let (scalar, _) = self.shape(self.b.ty(value), Scalar::is_integer)?;
        let narrow = if scalar.is_signed() { Scalar::I32 } else { Scalar::U32 };
        Ok(match self.b.module.code.constant_bits(value) {
            Some(bits) => self.b.module.code.constant(narrow, bits),
            None => self.b.convert(value, narrow),
        })
    }

    pub fn scalar_index(&mut self, id: Id) -> Result<Value> {
        let index = self.index(id)?;
        self.require(matches!(self.b.ty(index), TypeId::I32 | TypeId::U32), "an index is not a scalar")?;
        Ok(index)
    }

    pub fn unsigned_index(&mut self, id: Id) -> Result<Value> {
        let index = self.index(id)?;
        self.cast(index, TypeId::U32)
    }

    /// An operand that must be known now, such as a scope.
    pub fn literal(&self, id: Id) -> Result<u32> {
        self.spirv.constant(id).map_or_else(|| self.invalid("an operand is not a constant"), |bits| Ok(bits as u32))
    }
}
