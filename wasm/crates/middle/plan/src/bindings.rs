//! Gives each resource its set and binding, from what the source wrote. SDL GPU's rules are applied to the result.

use std::ops::Range;

use ir::{
    Arena, Declaration, Diagnostic, Heap, ImageOp, Module, Op, Problem, Register, Resource, ResourceCount, ResourceId,
    Type, View,
};

use crate::{Convention, Declared, Numbering, Options, Place};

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
    wish: Wish,
    is_struct: bool,
}

#[derive(Clone, Copy)]
enum Wish {
    At(u32),
    /// As in DXC, the place that the caller gives `$Globals` does not keep others from taking it.
    Unreserved(u32),
    FirstFreeFrom(u32),
}

/// What the source numbered keeps its number. The rest takes the first free bindings of its set, in order.
pub(crate) fn assign(module: &Module, options: Options) -> Result<Arena<ResourceId, Bound>, Diagnostic> {
    let resources = &module.resources;
    let unbound = |resource: &Resource| Bound { sampler: resource.combined_sampler, ..Bound::default() };
    let mut bound: Arena<ResourceId, Bound> = resources.items().iter().map(unbound).collect();
    let requests = requests(module, options)?;
    let spreads = !options.settled && spreads_arrays(module, options);
    let is_numbered = |request: &Request| !matches!(request.wish, Wish::FirstFreeFrom(_));
    let has_unnumbered = !requests.iter().all(is_numbered) || resources.items().iter().any(|it| it.heap.is_some());
    let mut taken = Taken::default();
    let numbered = |wanted| requests.iter().filter(move |request| is_numbered(request) == wanted);
    for request in numbered(true).chain(numbered(false)) {
        // DXC always leaves room for the elements of an array in a struct.
        let spreads = spreads || (request.is_struct && matches!(options.convention, Convention::Vulkan));
        let width = |id: ResourceId| match resources[id].count {
            ResourceCount::Array(length) if spreads => length,
            ResourceCount::One | ResourceCount::Array(_) | ResourceCount::Unbounded => 1,
        };
        let ids = request.resources.clone().map(ResourceId);
        // A declaration without resources still takes a binding.
        let count = ids.clone().map(width).fold(0, u32::saturating_add).max(1);
        let first = match request.wish {
            Wish::At(binding) | Wish::Unreserved(binding) => Some(binding),
            Wish::FirstFreeFrom(lowest) => taken.first_free(request.set, lowest, count),
        };
        if let Some(id) = ids.clone().next()
            && !options.settled
            && first.and_then(|first| first.checked_add(count)).is_none()
        {
            let message = format!("the binding numbers of '{}' do not fit in 32 bits", resources[id].name);
            return Err(Diagnostic::error(Problem::TooLarge, resources[id].location, message));
        }
        let Some(mut binding) = first else { continue };
        if has_unnumbered && !matches!(request.wish, Wish::Unreserved(_)) {
            taken.take(request.set, binding, count);
        }
        for id in ids {
            (bound[id].set, bound[id].binding) = (request.set, binding);
            binding = binding.saturating_add(width(id));
        }
    }
    place_heaps(module, &options.numbering, &mut taken, &mut bound);
    combine_samplers(module, &mut bound)?;
    Ok(bound)
}

/// All views of a heap share one binding. Unless the caller gives it, that is the first of set 0 that is still free.
fn place_heaps(module: &Module, numbering: &Numbering, taken: &mut Taken, bound: &mut Arena<ResourceId, Bound>) {
    for (heap, mut place) in
        Heap::ALL.into_iter().zip([numbering.resource_heap, numbering.sampler_heap, numbering.counter_heap])
    {
        for (id, _) in module.resources.iter().filter(|(_, resource)| resource.heap == Some(heap)) {
            let Place { set, binding } = *place.get_or_insert_with(|| {
                let binding = taken.first_free(0, 0, 1).unwrap_or(u32::MAX);
                taken.take(0, binding, 1);
                Place { set: 0, binding }
            });
            (bound[id].set, bound[id].binding) = (set, binding);
        }
    }
}

/// The set and binding that a declaration asks for.
fn written(module: &Module, declaration: &Declaration, numbering: &Numbering) -> Result<(u32, Wish), Diagnostic> {
    let resource = declaration.resources().next().map(|id| &module.resources[id]);
    let space = declaration.space.unwrap_or(0);
    let class = || resource.filter(|_| numbering.shifts_unnumbered && !declaration.is_struct);
    let class_shift =
        |set| class().map_or(0, |it| numbering.shift(Declared::of(module, it).class().letter() as u8, set));
    if let Some(Place { set, binding }) = numbering.globals
        && resource.is_some_and(|it| it.view == View::Globals)
    {
        return Ok((set, Wish::Unreserved(binding.saturating_add(class_shift(set)))));
    }
    if let Some(resource) = resource.filter(|_| !numbering.registers.is_empty()) {
        let place = declaration.register.and_then(|register| numbering.place_of(register, space));
        return place.map(|it| (it.set, Wish::At(it.binding))).ok_or_else(|| unlisted(resource));
    }
    Ok(match (declaration.binding, declaration.register) {
        (Some(binding), _) => (declaration.set.unwrap_or(0), Wish::At(binding)),
        (None, Some(Register { letter, number })) => {
            // A combined sampler goes with its texture.
            let letter = if declaration.combines { b't' } else { letter };
            (space, Wish::At(number.saturating_add(numbering.shift(letter, space))))
        }
        (None, None) => (space, Wish::FirstFreeFrom(class_shift(space))),
    })
}

fn unlisted(resource: &Resource) -> Diagnostic {
    let message =
        format!("where registers are given bindings, each resource needs one, and '{}' has none", resource.name);
    Diagnostic::error(Problem::MissingBinding, resource.location, message)
}

/// Whether a sized array takes a binding for each element, and not one in all.
fn spreads_arrays(module: &Module, options: Options) -> bool {
    if let Some(flattens) = options.numbering.flattens_arrays {
        return flattens;
    }
    match options.convention {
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
fn requests(module: &Module, options: Options) -> Result<Vec<Request>, Diagnostic> {
    let (mut requests, mut last) = (Vec::with_capacity(module.declarations.len()), Vec::new());
    for declaration in &module.declarations {
        let (set, wish) = written(module, declaration, &options.numbering)?;
        requests.push(Request {
            resources: declaration.first..declaration.first + declaration.count,
            set,
            wish,
            is_struct: declaration.is_struct,
        });
        for Resource { counter, view, .. } in declaration.resources().map(|id| &module.resources[id]) {
            let Some(ResourceId(counter)) = *counter else { continue };
            let wish = match declaration.counter_binding {
                Some(binding) => Wish::At(binding),
                None if options.numbering.registers.is_empty() => Wish::FirstFreeFrom(0),
                None => return Err(unlisted(&module.resources[ResourceId(counter)])),
            };
            let request = Request { resources: counter..counter + 1, set, wish, is_struct: false };
            match view {
                View::Append { .. } | View::Consume { .. } => requests.push(request),
                // SPIR-V declares its counters.
                View::Plain => {}
                _ => last.push(request),
            }
        }
    }
    ir::sort_by_key(&mut last, |request| request.resources.start);
    requests.append(&mut last);
    Ok(requests)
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
pub(crate) struct Taken(Vec<Range<u64>>);

impl Taken {
    pub fn take(&mut self, set: u32, binding: u32, count: u32) {
        let start = u64::from(set) << 32 | u64::from(binding);
        let mut range = start..start.saturating_add(count.into());
        let first = self.0.partition_point(|taken| taken.end < range.start);
        let last = self.0.partition_point(|taken| taken.start <= range.end);
        if first < last {
            range = range.start.min(self.0[first].start)..range.end.max(self.0[last - 1].end);
        }
        self.0.splice(first..last, [range]);
    }

    pub fn first_free(&self, set: u32, lowest: u32, count: u32) -> Option<u32> {
        let base = u64::from(set) << 32;
        let mut start = base | u64::from(lowest);
        for taken in &self.0[self.0.partition_point(|taken| taken.end <= start)..] {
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
        assert_eq!([1, 2, 3].map(|count| taken.first_free(0, 0, count)), [Some(0), Some(3), Some(6)]);
        assert_eq!([1, 2].map(|set| taken.first_free(set, 0, 1)), [Some(4), Some(0)]);
        assert_eq!([2, 4, 5].map(|lowest| taken.first_free(0, lowest, 1)), [Some(3), Some(4), Some(6)]);
    }
}
