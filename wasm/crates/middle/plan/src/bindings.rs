//! Gives each resource its set and binding, from what the source wrote. SDL GPU's rules are applied to the result.

use std::ops::Range;

use ir::{
    Arena, Declaration, Diagnostic, ImageOp, Module, Op, Problem, Resource, ResourceCount, ResourceId, Type, View,
};

use crate::{Convention, Options};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    /// Both are 0 for push constants.
    pub set: u32,
    pub binding: u32,
    /// On an image: the sampler that is one descriptor with it.
    pub sampler: Option<ResourceId>,
}

/// Resources that take consecutive bindings: those of one declaration, or a counter.
struct Request {
    resources: Range<u32>,
    set: u32,
    binding: Option<u32>,
}

/// What the source numbered keeps its number. The rest takes the first free bindings of its set, in order.
pub(crate) fn assign(module: &Module, options: Options) -> Result<Arena<ResourceId, Bound>, Diagnostic> {
    let resources = &module.resources;
    let unbound = |resource: &Resource| Bound { sampler: resource.combined_sampler, ..Bound::default() };
    let mut bound: Arena<ResourceId, Bound> = resources.items().iter().map(unbound).collect();
    let requests = requests(module, options.convention);
    let spreads = !options.settled && spreads_arrays(module, options.convention);
    let width = |id: ResourceId| match resources[id].count {
        ResourceCount::Array(length) if spreads => length,
        ResourceCount::One | ResourceCount::Array(_) | ResourceCount::Unbounded => 1,
    };
    let has_unnumbered = requests.iter().any(|request| request.binding.is_none());
    let mut taken = Taken::default();
    let numbered = |is_numbered| requests.iter().filter(move |request| request.binding.is_some() == is_numbered);
    for request in numbered(true).chain(numbered(false)) {
        let ids = request.resources.clone().map(ResourceId);
        // A declaration without resources still takes a binding.
        let count = ids.clone().map(width).fold(0, u32::saturating_add).max(1);
        let first = request.binding.or_else(|| taken.first_free(request.set, count));
        if let Some(id) = ids.clone().next()
            && !options.settled
            && first.and_then(|first| first.checked_add(count)).is_none()
        {
            let message = format!("the binding numbers of '{}' do not fit in 32 bits", resources[id].name);
            return Err(Diagnostic::error(Problem::TooLarge, resources[id].location, message));
        }
        let Some(mut binding) = first else { continue };
        if has_unnumbered {
            taken.take(request.set, binding, count);
        }
        for id in ids {
            (bound[id].set, bound[id].binding) = (request.set, binding);
            binding = binding.saturating_add(width(id));
        }
    }
    combine_samplers(module, &mut bound)?;
    Ok(bound)
}

/// The set and binding that a declaration asks for.
fn written(declaration: &Declaration, convention: Convention) -> (u32, Option<u32>) {
    let (set, binding) = match convention {
        Convention::Sdl | Convention::Vulkan if declaration.binding.is_some() => (declaration.set, declaration.binding),
        Convention::Sdl | Convention::Vulkan | Convention::Direct3d => {
            (declaration.space, declaration.register.map(|register| register.number))
        }
    };
    (set.unwrap_or(0), binding)
}

/// Whether a sized array takes a binding for each element, and not one in all.
fn spreads_arrays(module: &Module, convention: Convention) -> bool {
    match convention {
        // SDL_shadercross has DXC spread them. A shader that is written for descriptor arrays cannot run on SDL GPU, and
        // gets the numbers that DXC gives without that flag. The signs of one are an unbounded array, even an unused one,
        // or atomics beside `NonUniformResourceIndex`. Programs bind by these numbers, so the rule must not change.
        Convention::Sdl => {
            let counts = || module.resources.items().iter().map(|resource| resource.count);
            let ops = || module.code.insts.items().iter().map(|inst| inst.op);
            let is_atomic = |op| matches!(op, Op::Atomic(_) | Op::Image(ImageOp::Atomic(_), _));
            counts().any(|count| matches!(count, ResourceCount::Array(_)))
                && counts().all(|count| count != ResourceCount::Unbounded)
                && !(ops().any(|op| op == Op::NonUniform) && ops().any(is_atomic))
        }
        Convention::Direct3d => true,
        Convention::Vulkan => false,
    }
}

/// An append or consume buffer's counter follows its declaration. The other counters come last, in the module's order.
fn requests(module: &Module, convention: Convention) -> Vec<Request> {
    let (mut requests, mut last) = (Vec::with_capacity(module.declarations.len()), Vec::new());
    for declaration in &module.declarations {
        let (set, binding) = written(declaration, convention);
        requests.push(Request { resources: declaration.first..declaration.first + declaration.count, set, binding });
        for Resource { counter, view, .. } in declaration.resources().map(|id| &module.resources[id]) {
            let Some(ResourceId(counter)) = *counter else { continue };
            let request = Request { resources: counter..counter + 1, set, binding: declaration.counter_binding };
            match view {
                View::Append { .. } | View::Consume { .. } => requests.push(request),
                // SPIR-V declares its counters.
                View::Plain => {}
                _ => last.push(request),
            }
        }
    }
    last.sort_unstable_by_key(|request| request.resources.start);
    requests.append(&mut last);
    requests
}

/// Pairs each `[[vk::combinedImageSampler]]` texture with the marked sampler on its binding.
fn combine_samplers(module: &Module, bound: &mut Arena<ResourceId, Bound>) -> Result<(), Diagnostic> {
    let marked = module.declarations.iter().filter(|declaration| declaration.combines).flat_map(Declaration::resources);
    let (samplers, images): (Vec<_>, Vec<_>) =
        marked.partition(|&id| matches!(module.types[module.resources[id].ty], Type::Sampler { .. }));
    for &image in &images {
        let place = |id: ResourceId| (bound[id].set, bound[id].binding);
        bound[image].sampler = samplers.iter().copied().find(|&sampler| place(sampler) == place(image));
    }
    let is_alone = |&sampler: &ResourceId| images.iter().all(|&image| bound[image].sampler != Some(sampler));
    let Some(alone) = samplers.into_iter().find(is_alone) else { return Ok(()) };
    let Resource { name, location, .. } = &module.resources[alone];
    let message = format!("no [[vk::combinedImageSampler]] texture has the set and binding of '{name}'");
    Err(Diagnostic::error(Problem::UnpairedSampler, *location, message))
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
