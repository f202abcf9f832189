//! Sets and bindings as DXC assigns them, and the counters of structured buffers.

use std::ops::Range;

use hir::{Decorations, Object, ObjectKind};
use ir::{Op, Problem, Resource, ResourceCount, ResourceId, Space, Value};

use crate::{Lowerer, Result, error};

/// Resources that take consecutive bindings: those of one declaration, or a counter.
#[derive(Clone, Debug)]
pub struct Request {
    resources: Range<u32>,
    /// It takes a binding although it has no resources: its type is one that cannot be used.
    pub is_placeholder: bool,
    set: u32,
    binding: Option<u32>,
    counter_binding: Option<u32>,
    is_combined: bool,
}

impl Request {
    pub fn new(resources: Range<u32>, decorations: &Decorations) -> Self {
        let vk = decorations.vk;
        let (set, binding) = match vk.binding {
            Some(binding) => (vk.set, Some(binding)),
            None => (decorations.space, decorations.register.map(|(_, number)| number)),
        };
        let (counter_binding, is_combined) = (vk.counter_binding, vk.combined_image_sampler);
        Self { resources, is_placeholder: false, set: set.unwrap_or(0), binding, counter_binding, is_combined }
    }
}

#[derive(Default)]
pub struct Counters {
    /// Append and consume buffers, which always have one.
    required: Vec<ResourceId>,
    /// Other buffers whose counter is used, or whose handle was copied, in the order met, and whether it was a use.
    wanted: Vec<(ResourceId, bool)>,
    /// The types of the copied handles whose counter is used.
    used_through_copy: Vec<ir::TypeId>,
}

impl Counters {
    pub fn declare(&mut self, id: ResourceId, object: Object) {
        if matches!(object.kind, ObjectKind::AppendStructuredBuffer | ObjectKind::ConsumeStructuredBuffer) {
            self.required.push(id);
        }
    }

    pub fn want(&mut self, id: ResourceId, is_used: bool) {
        match self.wanted.iter_mut().find(|(known, _)| *known == id) {
            Some((_, was_used)) => *was_used |= is_used,
            None if !self.required.contains(&id) => self.wanted.push((id, is_used)),
            None => {}
        }
    }
}

/// The bindings in use, as sorted and disjoint ranges of `set << 32 | binding`.
#[derive(Default)]
struct Taken(Vec<Range<u64>>);

impl Taken {
    fn take(&mut self, set: u32, binding: u32, count: u32) {
        let start = u64::from(set) << 32 | u64::from(binding);
        let mut range = start..start.saturating_add(count.into());
        let first = self.0.partition_point(|taken| taken.end < range.start);
        let last = self.0.partition_point(|taken| taken.start <= range.end);
        if first < last {
            range = range.start.min(self.0[first].start)..range.end.max(self.0[last - 1].end);
        }
        self.0.splice(first..last, [range]);
    }

    fn first_free(&self, set: u32, count: u32) -> Option<u32> {
        let base = u64::from(set) << 32;
        let mut start = base;
        for taken in &self.0[self.0.partition_point(|taken| taken.end <= base)..] {
            if taken.start >= start.saturating_add(count.into()) {
                break;
            }
            start = taken.end;
        }
        u32::try_from(start - base).ok()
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

    fn add_counter(&mut self, buffer: ResourceId, of: &Request) -> Request {
        let ty = self.counter_type();
        let resources = &mut self.b.module.resources;
        let Resource { name, count, location, .. } = &resources[buffer];
        let counter = Resource { count: *count, ..Resource::new(format!("counter.var.{name}"), ty, *location) };
        let id = resources.push(counter);
        resources[buffer].counter = Some(id);
        Request { resources: id.0..id.0 + 1, binding: of.counter_binding, is_combined: false, ..of.clone() }
    }

    /// An append or consume buffer's counter follows it. The others come last, in the order of their first use.
    fn requests_with_counters(&mut self) -> Vec<Request> {
        let (declared, counters) =
            (std::mem::take(&mut self.resources.requests), std::mem::take(&mut self.resources.counters));
        if counters.required.is_empty() && counters.wanted.is_empty() {
            return declared;
        }
        let mut requests = Vec::with_capacity(declared.len());
        let mut required = counters.required.into_iter().peekable();
        for request in &declared {
            requests.push(request.clone());
            while let Some(buffer) = required.next_if(|buffer| request.resources.contains(&buffer.0)) {
                requests.push(self.add_counter(buffer, request));
            }
        }
        for (buffer, is_used) in counters.wanted {
            if is_used || counters.used_through_copy.contains(&self.b.module.resources[buffer].ty) {
                let request = declared.iter().find(|request| request.resources.contains(&buffer.0));
                requests.extend(request.map(|request| self.add_counter(buffer, request)));
            }
        }
        requests
    }

    /// What the source numbered keeps its number; the rest takes the first free bindings of its set, in order.
    pub fn bind_resources(&mut self) -> Result<()> {
        let requests = self.requests_with_counters();
        let is_atomic = |inst: &ir::Inst| matches!(inst.op, Op::Atomic(_) | Op::Image(ir::ImageOp::Atomic(_), _));
        let has_varying_atomics =
            self.resources.has_non_uniform_index && self.b.module.code.insts.items().iter().any(is_atomic);
        let resources = &mut self.b.module.resources;
        // SDL_shadercross gives each element of an array a binding. It cannot compile atomics on an element
        // that differs between lanes, nor take an unbounded array apart, and there, as without its flags, an array is one binding.
        let is_unbounded = |resource: &Resource| resource.count == ResourceCount::Unbounded;
        let flattens = !has_varying_atomics && !resources.items().iter().any(is_unbounded);
        let width = |resource: &Resource| match resource.count {
            ResourceCount::Array(count) if flattens => count,
            _ => 1,
        };
        let mut taken = Taken::default();
        let numbered =
            |is_numbered: bool| requests.iter().filter(move |request| request.binding.is_some() == is_numbered);
        for request in numbered(true).chain(numbered(false)) {
            if request.resources.is_empty() {
                if request.is_placeholder
                    && let Some(binding) = request.binding.or_else(|| taken.first_free(request.set, 1))
                {
                    taken.take(request.set, binding, 1);
                }
                continue;
            }
            let ids = request.resources.clone().map(ResourceId);
            let count = ids.clone().fold(0u32, |sum, id| sum.saturating_add(width(&resources[id])));
            let first = request.binding.or_else(|| taken.first_free(request.set, count));
            let Some(mut binding) = first.filter(|first| first.checked_add(count).is_some()) else {
                let Resource { name, location, .. } = &resources[ResourceId(request.resources.start)];
                return error(
                    Problem::TooLarge,
                    *location,
                    format!("the binding numbers of '{name}' do not fit in 32 bits"),
                );
            };
            taken.take(request.set, binding, count);
            for id in ids {
                (resources[id].set, resources[id].binding) = (request.set, binding);
                binding += width(&resources[id]);
            }
        }
        self.combine_samplers(&requests)
    }

    fn combine_samplers(&mut self, requests: &[Request]) -> Result<()> {
        let module = &mut self.b.module;
        let combined =
            requests.iter().filter(|request| request.is_combined).flat_map(|request| request.resources.clone());
        let (samplers, images): (Vec<_>, Vec<_>) = combined
            .map(ResourceId)
            .partition(|&id| matches!(module.types[module.resources[id].ty], ir::Type::Sampler { .. }));
        let slot = |resource: &Resource| (resource.set, resource.binding);
        for &image in &images {
            let wanted = slot(&module.resources[image]);
            let sampler = samplers.iter().copied().find(|&sampler| slot(&module.resources[sampler]) == wanted);
            module.resources[image].combined_sampler = sampler;
        }
        let is_paired =
            |&id: &ResourceId| images.iter().any(|&image| module.resources[image].combined_sampler == Some(id));
        match samplers.iter().find(|sampler| !is_paired(sampler)) {
            Some(&sampler) => {
                let Resource { name, location, .. } = &module.resources[sampler];
                let message = format!("no [[vk::combinedImageSampler]] texture has the set and binding of '{name}'");
                error(Problem::UnpairedSampler, *location, message)
            }
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Taken;

    #[test]
    fn an_array_takes_the_first_gap_that_holds_it() {
        let mut taken = Taken::default();
        for (set, binding, count) in [(0, 5, 1), (0, 1, 2), (0, 2, 1), (1, 0, 4)] {
            taken.take(set, binding, count);
        }
        assert_eq!([1, 2, 3].map(|count| taken.first_free(0, count)), [Some(0), Some(3), Some(6)]);
        assert_eq!([1, 2].map(|set| taken.first_free(set, 1)), [Some(4), Some(0)]);
    }
}
