//! The counters of structured buffers. Each is a resource of its own, made only if it is needed.

use ir::{Heap, Op, Resource, ResourceId, Space, Value, View};

use crate::Lowerer;

#[derive(Default)]
pub struct Counters {
    /// The buffers whose counter is used, or whose handle was copied, in the order met, and whether it was a use.
    wanted: Vec<(ResourceId, bool)>,
    /// The types of the copied handles whose counter is used.
    used_through_copy: Vec<ir::TypeId>,
}

impl Counters {
    pub fn want(&mut self, id: ResourceId, is_used: bool) {
        match self.wanted.iter_mut().find(|(known, _)| *known == id) {
            Some((_, was_used)) => *was_used |= is_used,
            None => self.wanted.push((id, is_used)),
        }
    }
}

impl Lowerer<'_> {
    /// A pointer to the counter of a structured buffer.
    pub fn counter(&mut self, buffer: Value) -> Value {
        match self.b.module.code[buffer].op {
            Op::Handle { resource, .. } => self.resources.counters.want(resource, true),
            _ => self.resources.counters.used_through_copy.push(self.b.ty(buffer)),
        }
        let ty = self.counter_type();
        let handle = self.b.emit(Op::CounterOf, ty, &[buffer]);
        let contents = self.b.contents(handle);
        self.b.access_at(contents, 0)
    }

    fn counter_type(&mut self) -> ir::TypeId {
        let members = vec![ir::Member { name: "counter".into(), ty: ir::TypeId::I32, offset: Some(0) }];
        let contents = self.b.module.types.structure(ir::Struct { name: "Counter".into(), members });
        self.b.module.types.intern(ir::Type::Buffer { contents, space: Space::Storage })
    }

    fn add_counter(&mut self, buffer: ResourceId) {
        let ty = self.counter_type();
        let resources = &mut self.b.module.resources;
        let Resource { name, count, heap, location, .. } = &resources[buffer];
        let counter = Resource {
            count: *count,
            heap: heap.and(Some(Heap::Counters)),
            ..Resource::new(format!("counter.var.{name}"), ty, *location)
        };
        resources[buffer].counter = Some(resources.push(counter));
    }

    /// Append and consume buffers always have one. The others follow, in the order in which they were met.
    pub fn declare_counters(&mut self) {
        for buffer in self.b.module.resources.ids() {
            if matches!(self.b.module.resources[buffer].view, View::Append { .. } | View::Consume { .. }) {
                self.add_counter(buffer);
            }
        }
        let Counters { wanted, used_through_copy } = std::mem::take(&mut self.resources.counters);
        for (buffer, is_used) in wanted {
            let Resource { ty, counter, .. } = self.b.module.resources[buffer];
            if counter.is_none() && (is_used || used_through_copy.contains(&ty)) {
                self.add_counter(buffer);
            }
        }
    }
}
