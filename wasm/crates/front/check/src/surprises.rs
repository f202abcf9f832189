//! Warnings for declarations that SDL's convention lays out otherwise than Direct3D does.

use hir::{Decorations, Direction, Entry, Field, Modifiers, Shape, Storage, Type, TypeId};
use rustc_hash::FxHashSet;
use source::{Location, Problem};

use crate::checker::Checker;

impl Checker<'_> {
    pub fn warn_of_surprises(&mut self, entry: Entry) {
        if matches!(entry.stage, ir::Stage::Vertex) {
            for parameter in self.functions[entry.function].parameters().to_vec() {
                if parameter.direction != Direction::Out {
                    self.warn_of_matrix_input(parameter.ty, parameter.decorations, parameter.location);
                }
            }
        }
        let mut seen = FxHashSet::default();
        for at in 0..self.globals.len() {
            let hir::Global { ty, storage, decorations, location, .. } = self.globals.items()[at];
            if matches!(storage, Storage::Uniform(..) | Storage::Resource | Storage::PushConstant) {
                self.warn_of_mixed_bit_fields(ty, &mut seen);
                if decorations.modifiers.has(Modifiers::GROUPSHARED) {
                    let message = "inside a cbuffer this is a member of the buffer, and not 'groupshared'";
                    self.warn(Problem::GroupsharedInBuffer, location, message);
                }
            }
        }
    }

    fn warn_of_matrix_input(&mut self, ty: TypeId, decorations: &Decorations, location: Location) {
        let ty = self.types.innermost(ty);
        // Whoever gives a location is writing for Vulkan.
        let is_expected = decorations.modifiers.has(Modifiers::ROW_MAJOR) || decorations.vk.location.is_some();
        if matches!(ty.as_numeric(), Some((_, Shape::Matrix(2.., 2..)))) && !is_expected {
            let message = "each vertex attribute fills a row of this matrix, where in Direct3D it fills a column; \
                           declare it 'row_major' to get rows in both";
            self.warn(Problem::MatrixInput, location, message);
        }
        for field in self.types.fields(ty).to_vec() {
            self.warn_of_matrix_input(field.ty, field.decorations, field.location);
        }
    }

    fn warn_of_mixed_bit_fields(&mut self, ty: TypeId, seen: &mut FxHashSet<TypeId>) {
        let ty = self.types.innermost(ty);
        if let Type::Object(object) = self.types.get(ty) {
            return self.warn_of_mixed_bit_fields(object.element, seen);
        }
        if self.types.fields(ty).is_empty() || !seen.insert(ty) {
            return;
        }
        // The type of the bit-field before, and the bits that its word has left.
        let mut open: Option<(ir::Scalar, u32)> = None;
        for at in 0..self.types.fields(ty).len() {
            let Field { ty, bit_width, location, .. } = self.types.fields(ty)[at];
            let Some((width, (scalar, _))) = bit_width.and_then(|it| Some((u32::from(it), self.types.numeric(ty)?)))
            else {
                open = None;
                if ty.as_numeric().is_none() {
                    self.warn_of_mixed_bit_fields(ty, seen);
                }
                continue;
            };
            let scalar = scalar.machine();
            let shared = open.filter(|&(before, free)| before.bytes() == scalar.bytes() && width <= free);
            if shared.is_some_and(|(before, _)| before != scalar) {
                let message = "this bit-field starts a new word, where in Direct3D it shares that of the one before; \
                               give both one type";
                self.warn(Problem::MixedBitFields, location, message);
            }
            open = Some((scalar, shared.map_or(scalar.bytes() * 8, |(_, free)| free) - width));
        }
    }
}
