//! The structs that shaders pass to one another, which keep their shape in DXIL.

use d3d::{Id, Op, Ty};
use ir::{TypeId, VariableId};

use crate::body::{Body, alignment};
use crate::llvm::{Code, Type, Types, Value};

/// A struct's type in LLVM.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub ty: Type,
    /// Of the functions that take it: a dot and its name.
    pub suffix: &'a str,
}

/// The structs that a module's shaders pass, each after those that it holds.
#[derive(Default)]
pub struct Records {
    /// With their suffixes.
    structs: Vec<(TypeId, String)>,
    pub has_16_bit: bool,
    /// Only a library may have vectors. Elsewhere they are arrays.
    pub has_vectors: bool,
}

impl Records {
    pub fn add(&mut self, types: &ir::Types, ty: TypeId) {
        match types[ty] {
            ir::Type::Struct(id) if self.structs.iter().all(|known| known.0 != ty) => {
                types[id].members.iter().for_each(|member| self.add(types, member.ty));
                let mut suffix = format!(".struct.{}", types[id].name);
                if self.structs.iter().any(|known| known.1 == suffix) {
                    suffix = format!("{suffix}.{}", self.structs.len());
                }
                self.structs.push((ty, suffix));
            }
            ir::Type::Array { element, .. } => self.add(types, element),
            _ => self.has_16_bit |= types.scalar_of(ty).is_some_and(|scalar| scalar.bits() == 16),
        }
    }

    pub fn declare(&self, types: &ir::Types, llvm: &mut Types) -> Vec<(TypeId, Record<'_>)> {
        let mut declared = Vec::with_capacity(self.structs.len());
        for (ty, suffix) in &self.structs {
            let members: Vec<Type> =
                types.members(*ty).iter().map(|it| self.member_type(types, it.ty, &declared, llvm)).collect();
            declared.push((*ty, Record { ty: llvm.structure(&[&suffix[1..]], &members), suffix }));
        }
        declared
    }

    fn member_type(&self, types: &ir::Types, ty: TypeId, declared: &[(TypeId, Record)], llvm: &mut Types) -> Type {
        let mut vector = |scalar, size: u8| {
            let component = llvm.scalar(Ty::of(scalar));
            match size {
                1 => component,
                _ if self.has_vectors => llvm.vector(component, size.into()),
                _ => llvm.array(component, size.into()),
            }
        };
        let (element, length) = match types[ty] {
            ir::Type::Scalar(scalar) => return vector(scalar, 1),
            ir::Type::Vector(scalar, size) => return vector(scalar, size),
            ir::Type::Matrix { scalar, columns, rows, layout: Some(layout) } if layout.row_major => {
                (vector(scalar, columns), rows.into())
            }
            ir::Type::Matrix { scalar, columns, rows, .. } => (vector(scalar, rows), columns.into()),
            ir::Type::Array { element, length, .. } => (self.member_type(types, element, declared, llvm), length),
            _ => return find(declared, ty).ty,
        };
        llvm.array(element, length)
    }
}

pub fn find<'a>(declared: &[(TypeId, Record<'a>)], ty: TypeId) -> Record<'a> {
    declared.iter().find(|known| known.0 == ty).expect("every record is declared").1
}

impl<'a> Body<'a, '_> {
    pub fn record_type(&self, variable: VariableId) -> Record<'a> {
        let records = self.declared.library.as_ref().map_or(&self.declared.payload, |library| &library.records);
        find(records, self.shader.module.variables[variable].ty)
    }

    /// A parameter, or else the shader's own memory.
    pub fn record(&mut self, variable: VariableId) -> Value {
        const EXPLICIT_TYPE: u32 = 1 << 6;
        let module = self.shader.module;
        let ir::Variable { space, ty, .. } = module.variables[variable];
        if space.is_mesh_data() {
            return self.mesh_payload(variable);
        }
        if let Some(index) = module.entry.stage.ray_parameters().iter().position(|&it| it == space) {
            return Value::parameter(index);
        }
        let (record, word, one) = (self.record_type(variable).ty, self.llvm.types.scalar(Ty::I32), self.llvm.int(1));
        let flags = Value::literal((module.types.packed(ty).1.ilog2() + 1) | EXPLICIT_TYPE);
        self.llvm.instruction(Code::Alloca, [record.into(), word.into(), one, flags])
    }

    pub fn field(&mut self, path: &[Id]) -> Value {
        const IN_BOUNDS: u32 = 1;
        let Op::Record(variable) = self.program[path[0]].op else { unreachable!("a path starts at a record") };
        let (ty, base, zero) = (self.record_type(variable).ty, self.value(path[0]), self.llvm.int(0));
        let first = self.llvm.body.operands.len();
        self.llvm.body.operands.extend([Value::literal(IN_BOUNDS), ty.into(), base, zero]);
        for &index in &path[1..] {
            let index = self.value(index);
            self.llvm.body.operands.push(index);
        }
        self.llvm.finish_instruction(Code::ElementPointer, true, first)
    }

    pub fn load_field(&mut self, ty: Ty, path: &[Id]) -> Value {
        let (pointer, loaded) = (self.field(path), self.llvm.types.scalar(ty));
        self.llvm.instruction(Code::Load, [pointer, loaded.into(), Value::literal(alignment(ty)), Value::literal(0)])
    }

    pub fn store_field(&mut self, args: &[Id]) -> Value {
        let (pointer, value) = (self.field(&args[1..]), self.value(args[0]));
        let alignment = Value::literal(alignment(self.program[args[0]].ty));
        self.llvm.instruction(Code::Store, [pointer, value, alignment, Value::literal(0)])
    }
}
