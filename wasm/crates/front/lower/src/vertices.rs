//! The arrays with an element for each vertex or primitive: a patch, a geometry shader's input and a mesh's outputs.
//!
//! They are never copied to memory. An input is read for the element that is asked for. The threads of a mesh shader
//! share its outputs, so a store writes the scalars that the source names and no others.

use hir::{Type, TypeId};
use ir::{Problem, Value};

use crate::convert::Pieces;
use crate::place::{Place, Root, Selector};
use crate::varyings::Port;
use crate::{Lowerer, Result};

pub struct Array {
    pub element: TypeId,
    /// Its element's leaves are among the outputs.
    pub is_output: bool,
    /// It is a mesh's, which cannot be read. No other can be written.
    pub is_written: bool,
    pub leaves: Vec<usize>,
}

impl Lowerer<'_> {
    pub fn is_mesh_output(&self, place: Place) -> bool {
        match place.root {
            Root::Vertices { array, .. } => self.interface.arrays[usize::from(array)].is_written,
            Root::Part(whole, _) => self.is_mesh_output(self.wholes[whole]),
            _ => false,
        }
    }

    pub fn read_vertex(&mut self, array: u8, index: Value) -> Result<Value> {
        let Array { element, is_output, ref leaves, .. } = self.interface.arrays[usize::from(array)];
        let mut pieces = Pieces::new();
        for at in leaves.clone() {
            self.spend(1)?;
            let leaf = self.interface.leaves[usize::from(is_output)][at];
            pieces.push((self.read_leaf(Port { leaf: &leaf, index: Some(index) })?, leaf.ty));
        }
        pieces.reverse();
        self.assemble(&mut pieces, element)
    }

    pub fn load_vertices(&mut self, place: Place, array: u8) -> Result<Value> {
        if self.is_mesh_output(place) {
            return self.fail(Problem::InvalidOperand, "a mesh shader's outputs can be written, but not read");
        }
        let ty = self.ir_type(place.ty)?;
        let mut vertices = Vec::new();
        for at in 0..self.b.module.types.child_count(ty) {
            let index = self.b.u32(at);
            vertices.push(self.read_vertex(array, index)?);
        }
        Ok(self.b.construct(ty, &vertices))
    }

    fn scalar_count(&self, ty: TypeId) -> u32 {
        match (self.types.numeric(ty), self.types.get(ty)) {
            (Some((_, shape)), _) => shape.count().into(),
            (_, Type::Array(element, length)) => self.scalar_count(element) * length,
            _ => self.types.fields(ty).iter().map(|field| self.scalar_count(field.ty)).sum(),
        }
    }

    /// A child of a part of a mesh's output, unless an index that is not constant picks it within an element.
    pub fn output_child(&self, whole: Place, index: Value, ty: TypeId) -> Option<Place> {
        let Root::Vertices { array, element, first } = whole.root else { return None };
        if element.is_none() {
            return Some(Place { root: Root::Vertices { array, element: Some(index), first }, ty });
        }
        let at = self.b.module.code.constant_bits(index)?;
        let before = match self.types.get(whole.ty) {
            Type::Struct(id) => self.types[id].fields[..at as usize].iter().map(|it| self.scalar_count(it.ty)).sum(),
            _ => u32::try_from(at)
                .ok()?
                .checked_mul(self.scalar_count(ty))
                .filter(|&it| it < self.scalar_count(whole.ty))?,
        };
        Some(Place { root: Root::Vertices { array, element, first: first + before }, ty })
    }

    pub fn store_mesh_output(&mut self, place: Place, value: Value) -> Result<()> {
        self.for_each_choice(place, &mut |this, place| match place.root {
            Root::Vertices { array, element: Some(index), first } => {
                this.store_in_element(array, index, first, value, place.ty)
            }
            Root::Part(whole, Selector::Components(components)) => {
                this.store_each(this.wholes[whole], components, value)
            }
            _ => {
                let Type::Array(element, _) = this.types.get(place.ty) else { unreachable!("it is a whole array") };
                (0..).zip(this.b.children(value)).try_for_each(|(at, child)| {
                    let at = this.b.u32(at);
                    let place = this.child(place, at, element);
                    this.store(place, child)
                })
            }
        })
    }

    /// Branches on each index within an element that is not constant, and gives `then` the place that each arm has.
    fn for_each_choice(&mut self, place: Place, then: &mut dyn FnMut(&mut Self, Place) -> Result<()>) -> Result<()> {
        let Root::Part(whole, selector) = place.root else { return then(self, place) };
        self.for_each_choice(self.wholes[whole], &mut |this, whole| {
            this.spend(1)?;
            let count = this.scalar_count(whole.ty) / this.scalar_count(place.ty).max(1);
            let mut at = |this: &mut Self, index| {
                let part = this.index(whole, index, place.ty)?;
                then(this, part)
            };
            match selector {
                Selector::Components(components) => {
                    let part = this.components(whole, components, place.ty)?;
                    then(this, part)
                }
                Selector::Child(index) if matches!(this.types.get(whole.ty), Type::Struct(_)) => at(this, index),
                Selector::Child(index) => (0..count).try_for_each(|choice| {
                    let constant = this.b.u32(choice);
                    match this.b.module.code.constant_bits(index) {
                        Some(bits) if bits == u64::from(choice) => at(this, constant),
                        Some(_) => Ok(()),
                        None => this.when_equal(index, choice, &mut |this| at(this, constant)),
                    }
                }),
                Selector::Bits(_) => unreachable!("a mesh has no bit-fields"),
            }
        })
    }

    /// Writes a value to the scalars of an element from `first` on.
    fn store_in_element(&mut self, array: u8, index: Value, first: u32, value: Value, ty: TypeId) -> Result<()> {
        let (mut pieces, end) = (Pieces::from_slice(&[(value, ty)]), first + self.scalar_count(ty));
        let mut start = 0;
        for at in self.interface.arrays[usize::from(array)].leaves.clone() {
            let leaf = self.interface.leaves[1][at];
            let (next, scalar) = (start + self.scalar_count(leaf.ty), self.numeric(self.types.innermost(leaf.ty)).0);
            let taken = (first.max(start)..end.min(next)).map(|_| self.assemble(&mut pieces, TypeId::scalar(scalar)));
            let scalars = taken.collect::<Result<Vec<Value>>>()?;
            self.precise.extend(scalars.iter().filter(|_| leaf.is_precise));
            self.write_scalars(&leaf, index, first.saturating_sub(start), &scalars)?;
            start = next;
        }
        Ok(())
    }
}
