//! Describes the contents of buffers as they were declared, beside their laid-out types.

use hir::{Modifiers, ObjectKind, Shape, StructId, Type, TypeId};
use ir::{
    DeclaredBuffer, DeclaredBuffers, DeclaredElement, DeclaredMember, DeclaredShape, DeclaredStruct, DeclaredStructId,
    DeclaredType, ResourceId,
};
use rustc_hash::FxHashMap;

use crate::Lowerer;

struct Describer<'l, 'a> {
    lowerer: &'l mut Lowerer<'a>,
    declared: DeclaredBuffers,
    structs: FxHashMap<StructId, DeclaredStructId>,
}

impl Lowerer<'_> {
    pub fn declared_buffers(&mut self) -> DeclaredBuffers {
        let (blocks, objects) = (self.resources.blocks.clone(), std::mem::take(&mut self.resources.objects));
        let mut describer = Describer { lowerer: self, declared: Default::default(), structs: Default::default() };
        for (block, resource) in blocks.iter() {
            resource.inspect(|&resource| describer.block(block, resource));
        }
        // A struct is described once, and it must have a constant buffer's offsets if it lies in one.
        for structured in [false, true] {
            objects.iter().for_each(|&(resource, ty)| describer.object(resource, ty, structured));
        }
        source::sort_by_key(&mut describer.declared.buffers, |buffer| buffer.resource.0);
        describer.declared
    }
}

impl Describer<'_, '_> {
    fn types(&self) -> &ir::Types {
        &self.lowerer.b.module.types
    }

    fn contents(&self, resource: ResourceId) -> ir::TypeId {
        match self.types()[self.lowerer.b.module.resources[resource].ty] {
            ir::Type::Buffer { contents, .. } => contents,
            _ => unreachable!("only buffers are described"),
        }
    }

    fn block(&mut self, block: hir::BlockId, resource: ResourceId) {
        let (program, laid_out) = (self.lowerer.program, self.contents(resource));
        let member = |(at, &id): (usize, &hir::GlobalId)| {
            let global = &program.globals[id];
            self.member(global.ty, global.decorations, laid_out, at)
        };
        let members = program.blocks[block].members.iter().enumerate().map(member).collect();
        let name = self.lowerer.b.module.resources[resource].name.clone();
        let element = DeclaredElement::Struct(self.declared.structs.push(DeclaredStruct { name, laid_out, members }));
        let contents = DeclaredType { element, length: None };
        self.declared.buffers.push(DeclaredBuffer { resource, contents, is_block: true, dimensions: 0 });
    }

    fn object(&mut self, resource: ResourceId, mut ty: TypeId, structured: bool) {
        use ObjectKind::*;
        let mut dimensions = 0;
        while let Type::Array(element, _) = self.lowerer.types.get(ty) {
            (ty, dimensions) = (element, dimensions + 1);
        }
        let Some(object) = self.lowerer.types.object(ty) else { return };
        let laid_out = match object.kind {
            ConstantBuffer | TextureBuffer if !structured => self.contents(resource),
            StructuredBuffer | AppendStructuredBuffer | ConsumeStructuredBuffer if structured => {
                self.types().child(self.types().child(self.contents(resource), 0), 0)
            }
            _ => return,
        };
        let contents = self.describe(object.element, object.row_major, laid_out);
        self.declared.buffers.push(DeclaredBuffer { resource, contents, is_block: false, dimensions });
    }

    fn member(&mut self, ty: TypeId, decorations: &hir::Decorations, whole: ir::TypeId, at: usize) -> DeclaredMember {
        let laid_out = self.types().members(whole)[at].ty;
        let ty = self.describe(ty, decorations.modifiers.has(Modifiers::ROW_MAJOR), laid_out);
        DeclaredMember { ty, is_base: false, bit_fields: Vec::new() }
    }

    fn describe(&mut self, mut ty: TypeId, row_major: bool, mut laid_out: ir::TypeId) -> DeclaredType {
        let mut length = None;
        while let Type::Array(element, count) = self.lowerer.types.get(ty) {
            length = Some(count.saturating_mul(length.unwrap_or(1)));
            (ty, laid_out) = (element, self.types().child(laid_out, 0));
        }
        if let Type::Struct(id) = self.lowerer.types.get(ty) {
            return DeclaredType { element: DeclaredElement::Struct(self.structure(id, laid_out)), length };
        }
        let (scalar, shape) = self.lowerer.numeric(ty);
        let shape = match shape {
            Shape::Scalar => DeclaredShape::Scalar,
            Shape::Vector(size) => DeclaredShape::Vector(size),
            Shape::Matrix(rows, columns) => DeclaredShape::Matrix { rows, columns, row_major },
        };
        let min_precision = scalar.is_minimum();
        DeclaredType { element: DeclaredElement::Number { scalar: scalar.machine(), min_precision, shape }, length }
    }

    fn structure(&mut self, id: StructId, laid_out: ir::TypeId) -> DeclaredStructId {
        if let Some(&known) = self.structs.get(&id) {
            return known;
        }
        let (definition, packing) = (&self.lowerer.types[id], self.lowerer.packing(id));
        let member = |(at, &(ty, field)): (usize, &(TypeId, usize))| {
            let field = &definition.fields[field];
            DeclaredMember { is_base: field.is_base, ..self.member(ty, field.decorations, laid_out, at) }
        };
        let mut members: Vec<_> = packing.members.iter().enumerate().map(member).collect();
        for (field, &(member, bits)) in definition.fields.iter().zip(&packing.fields) {
            let bit_field = bits.map(|bits| (self.lowerer.name(field.name).into(), bits.width));
            members[member as usize].bit_fields.extend(bit_field);
        }
        let path = definition.qualifiers.iter().chain(&definition.name);
        let name = path.map(|&part| self.lowerer.name(Some(part))).collect::<Vec<_>>().join("::");
        let described = self.declared.structs.push(DeclaredStruct { name, laid_out, members });
        self.structs.insert(id, described);
        described
    }
}
