//! Descriptor heaps. Each type that is taken from one is a resource: an unbounded array that sees the whole heap.

use hir::{Modifiers, Type, TypeId};
use ir::{Heap, ResourceCount, ResourceId, Value};
use rustc_hash::FxHashMap;

use crate::place::{Place, Root};
use crate::{Lowerer, Result};

#[derive(Default)]
pub struct Heaps {
    views: FxHashMap<(TypeId, Modifiers), ResourceId>,
    /// The types of the objects that some variable declares `globallycoherent`.
    coherent: Vec<TypeId>,
}

impl Lowerer<'_> {
    /// The object of type `ty` at an index of the heap that `slot` is an element of.
    pub fn heap_object(&mut self, index: Value, slot: TypeId, ty: TypeId) -> Result<Value> {
        let (Type::HeapSlot { is_sampler, modifiers }, Some(object)) = (self.types.get(slot), self.types.object(ty))
        else {
            unreachable!("an element of a heap converts only to an object")
        };
        if self.is_no_resource(ty) {
            return self.first_value(ty);
        }
        let first = match self.resources.heaps.views.get(&(ty, modifiers)) {
            Some(&known) => known,
            None => {
                let (heap, name) = match is_sampler {
                    true => (Heap::Samplers, "SamplerDescriptorHeap"),
                    false => (Heap::Resources, "ResourceDescriptorHeap"),
                };
                let mut view = self.object_resource(name.into(), object, modifiers, self.b.location)?;
                (view.heap, view.count) = (Some(heap), ResourceCount::Unbounded);
                let id = self.b.module.resources.push(view);
                self.resources.heaps.views.insert((ty, modifiers), id);
                id
            }
        };
        self.load(Place { root: Root::Resources { first, index: Some(index) }, ty })
    }

    pub fn note_coherent(&mut self, ty: TypeId, modifiers: Modifiers) {
        if modifiers.has(Modifiers::GLOBALLY_COHERENT) {
            self.resources.heaps.coherent.push(self.types.innermost(ty));
        }
    }

    /// A handle may pass through other variables on its way to a coherent one, so all of its type become coherent.
    pub fn finish_heaps(&mut self) {
        let Heaps { views, coherent } = &self.resources.heaps;
        for (&(ty, _), &id) in views {
            self.b.module.resources[id].coherent |= coherent.contains(&ty);
        }
    }
}
