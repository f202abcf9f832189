//! Private, constant and groupshared memory. Each struct member of a variable becomes a flat array of its own.

use ir::{AtomicOp, Diagnostic, Module, Space, Stage, Type, TypeId, Value, VariableId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arithmetic::integer_like;
use super::buffers::Address;
use super::{Lanes, Scalarizer};
use crate::{Array, Cast, Id, Motion, Op, Program, Target, Ty};

const MAX_MESH_SHARED_BYTES: u64 = 28672;
const MAX_SHARED_BYTES: u64 = 32768;
/// The most scalars in one array. It bounds the tables that are written out.
const MAX_LENGTH: u32 = 1 << 22;

pub(super) struct Arrays {
    /// A path is a variable's index, or is numbered here by its parent path and a member.
    paths: FxHashMap<(u32, u32), u32>,
    by_path: FxHashMap<u32, u32>,
    pub stores: Vec<Vec<Id>>,
    /// Atomics take only integers, so a shader that exchanges a shared float keeps them all as bits.
    shared_as_bits: bool,
}

impl Arrays {
    pub fn new(module: &Module) -> Self {
        let exchanges_float = |inst: &ir::Inst| {
            matches!(inst.op, ir::Op::Atomic(_)) && module.pointee(module.code[inst.args][0]).0 == TypeId::F32
        };
        let shared_as_bits = module.variables.items().iter().any(|variable| variable.space == Space::Workgroup)
            && module.code.insts.items().iter().any(exchanges_float);
        Self { paths: FxHashMap::default(), by_path: FxHashMap::default(), stores: Vec::new(), shared_as_bits }
    }

    /// From here on each variable gets new memory.
    pub fn forget_all(&mut self) {
        self.by_path.clear();
    }
}

pub(super) fn check_sizes(program: &Program, module: &Module, target: Target) -> Result<(), Diagnostic> {
    let (mut bytes, limit, what) = match module.entry.stage {
        Stage::Mesh => (0, MAX_MESH_SHARED_BYTES, "more than 28672 bytes of groupshared memory in a mesh shader"),
        _ => (
            module.entry.primitives.payload_bytes.unwrap_or(0).into(),
            MAX_SHARED_BYTES,
            "more than 32768 bytes of groupshared memory",
        ),
    };
    for array in program.arrays.iter().filter(|array| array.space == Space::Workgroup) {
        bytes += u64::from(array.length) * u64::from(array.element.bytes());
        if bytes > limit {
            let location = array.variable.map_or(module.entry.location, |id| module.variables[id].location);
            return Err(target.cannot_express(what, location));
        }
    }
    Ok(())
}

impl Scalarizer<'_> {
    /// The array that a pointer points into, and the index of its first scalar.
    fn locate(&mut self, pointer: Value) -> (u32, Address) {
        let types = &self.module.types;
        let (root, indices) = self.code.access_path(pointer);
        let ir::Op::Variable(variable) = self.code[root].op else { unreachable!("pointers start at variables") };
        let (mut ty, mut path) = (self.module.variables[variable].ty, variable.0);
        let mut members = SmallVec::<[u32; 4]>::new();
        let mut dimensions = SmallVec::<[(Value, u32); 4]>::new();
        for index in indices {
            let member = self.code.constant_bits(index).unwrap_or(0) as u32;
            if let Type::Struct(_) = types[ty] {
                let next = (self.module.variables.len() + self.arrays.paths.len()) as u32;
                path = *self.arrays.paths.entry((path, member)).or_insert(next);
                members.push(member);
            } else {
                dimensions.push((index, types.child_count(ty)));
            }
            ty = types.child(ty, member);
        }
        let (scalar, count) = self.shape(ty);
        let (mut address, mut stride) = (Address::default(), count as u32);
        for (index, length) in dimensions.into_iter().rev() {
            self.advance(&mut address, index, stride);
            stride = stride.saturating_mul(length);
        }
        if let Some(&array) = self.arrays.by_path.get(&path) {
            return (array, address);
        }
        let array = self.declare_array(variable, &members, Ty::of(scalar), stride);
        self.arrays.by_path.insert(path, array);
        (array, address)
    }

    fn declare_array(&mut self, id: VariableId, members: &[u32], ty: Ty, length: u32) -> u32 {
        let variable = &self.module.variables[id];
        let element = match ty {
            Ty::Bool => Ty::I32,
            Ty::F32 if variable.space == Space::Workgroup && self.arrays.shared_as_bits => Ty::I32,
            _ => ty,
        };
        let mut contents = Vec::new();
        if length > MAX_LENGTH {
            self.refuse("a variable of more than 4194304 scalars");
        } else if let Some(initializer) = variable.initializer {
            contents.reserve(length as usize);
            self.flatten_constant(Some(initializer), variable.ty, members, &mut contents);
        }
        let (space, members) = (variable.space, SmallVec::from_slice(members));
        self.add_array(Array { variable: Some(id), members, space, element, length: length.max(1), contents })
    }

    pub(super) fn add_array(&mut self, array: Array) -> u32 {
        self.arrays.stores.push(Vec::new());
        self.b.program.arrays.push(array);
        self.b.program.arrays.len() as u32 - 1
    }

    /// Lists the scalars that lie on a path of members. Without a value they are zeros.
    fn flatten_constant(&self, value: Option<Value>, ty: TypeId, members: &[u32], contents: &mut Vec<u64>) {
        let types = &self.module.types;
        let child = |index: u32| value.and_then(|value| self.code.args(value).get(index as usize).copied());
        match (types[ty], members) {
            (Type::Scalar(_), _) => contents.push(value.and_then(|value| self.code.constant_bits(value)).unwrap_or(0)),
            (Type::Struct(_), &[member, ref rest @ ..]) => {
                self.flatten_constant(child(member), types.child(ty, member), rest, contents);
            }
            _ => {
                for index in 0..types.child_count(ty) {
                    self.flatten_constant(child(index), types.child(ty, index), members, contents);
                }
            }
        }
    }

    /// The validator refuses a constant index that is out of bounds.
    fn element(&mut self, array: u32, address: Address, lane: usize) -> Id {
        let Array { element, length, space, .. } = self.b.program.arrays[array as usize];
        let mut index = self.resolve(address, lane as u32);
        let constant = self.b.program.constant(index);
        if constant.is_some_and(|index| index >= length.into()) {
            index = self.b.int(length - 1);
        }
        let fixed = constant.is_some() && space != Space::Private;
        self.b.add(Op::Pointer(array), element, &[index], if fixed { Motion::Hoisted } else { Motion::Stable })
    }

    pub(super) fn load_element(&mut self, array: u32, address: Address, lane: usize) -> Id {
        let pointer = self.element(array, address, lane);
        let Array { element, space, ref contents, .. } = self.b.program.arrays[array as usize];
        let index = self.b.program.constant(self.b.program.args(pointer)[0]);
        match index.and_then(|index| contents.get(index as usize)) {
            Some(&bits) => self.b.constant(element, bits),
            None if space == Space::Constant => self.b.add(Op::Load, element, &[pointer], Motion::Stable),
            None => self.b.add(Op::Load, element, &[pointer], Motion::Volatile),
        }
    }

    pub(super) fn store_element(&mut self, array: u32, address: Address, lane: usize, value: Id) {
        let pointer = self.element(array, address, lane);
        let cast = if self.b.ty(value) == Ty::Bool { Cast::ZeroExtend } else { Cast::Bits };
        let value = self.b.cast(cast, value, self.b.ty(pointer));
        let store = self.b.add(Op::Store, Ty::Void, &[pointer, value], Motion::Volatile);
        self.arrays.stores[array as usize].push(store);
    }

    pub(super) fn load_array(&mut self, pointer: Value, ty: TypeId) -> Lanes {
        let (array, address) = self.locate(pointer);
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let stored = self.load_element(array, address, lane);
            match Ty::of(scalar) {
                Ty::Bool => self.b.is_nonzero(stored),
                ty => self.b.cast(Cast::Bits, stored, ty),
            }
        })
    }

    pub(super) fn store_array(&mut self, pointer: Value, value: Value) {
        let (array, address) = self.locate(pointer);
        for (lane, &scalar) in self.get(value).iter().enumerate() {
            self.store_element(array, address, lane, scalar);
        }
    }

    pub(super) fn array_atomic(&mut self, op: AtomicOp, args: &[Value]) -> Id {
        if !self.module.pointee(args[0]).1.is_shared() {
            self.refuse("an atomic operation on a local variable");
        }
        let scalar = self.scalar_of(args[1]);
        let ty = integer_like(Ty::of(scalar));
        let mut operands = Lanes::from(if self.is_in_record(args[0]) {
            if scalar.is_float() {
                self.refuse("an atomic operation on a float in a payload");
            }
            self.field_pointer(args[0], ty)
        } else {
            let (array, address) = self.locate(args[0]);
            self.element(array, address, 0)
        });
        for &arg in args[1..].iter().rev() {
            let value = self.first(arg);
            operands.push(self.b.cast(Cast::Bits, value, ty));
        }
        self.recent.clear();
        let old = self.b.add(Op::Atomic { op, signed: scalar.is_signed() }, ty, &operands, Motion::Effect);
        self.b.cast(Cast::Bits, old, Ty::of(scalar))
    }
}
