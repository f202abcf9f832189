//! Reads from a module what its resources are, and what it does with them.

use ir::{
    Arena, Binding, BuiltIn, Code, Id, ImageOp, InputId, Module, Op, Resource, ResourceId, Sampling, Value, Varying,
};

use crate::bindings::Bound;
use crate::{Declared, Descriptor, Usage};

/// One descriptor for each resource of modules in legal form, which all have the same ones.
pub(crate) fn describe<'a>(modules: &'a [Module], bound: &Arena<ResourceId, Bound>) -> Vec<Descriptor<'a>> {
    let module = &modules[0];
    let describe = |(id, resource): (ResourceId, &'a Resource)| {
        let Declared { kind, writable, array } = Declared::of(module, resource);
        Descriptor {
            name: &resource.name,
            kind,
            writable,
            set: bound[id].set,
            binding: bound[id].binding,
            array,
            usage: Usage::default(),
            twin: None,
            samples: None,
            is_counter: false,
            location: resource.location,
        }
    };
    let mut descriptors: Vec<_> = module.resources.iter().map(describe).collect();
    for (id, resource) in module.resources.iter() {
        if let Some(counter) = resource.counter {
            descriptors[counter.index()].is_counter = true;
        }
        if let Some(sampler) = bound[id].sampler {
            descriptors[id.index()].twin = Some(sampler.index());
            descriptors[sampler.index()].twin = Some(id.index());
        }
    }
    for module in modules.iter().filter(|module| !module.resources.items().is_empty()) {
        module.code.walk(module.body(), &mut |value, inst| record(&module.code, value, inst.op, &mut descriptors));
    }
    descriptors
}

/// The inputs that nothing reads, and that do not make the shader run for each sample by being there.
pub(crate) fn idle_inputs(module: &Module) -> Vec<InputId> {
    let is_per_sample =
        |it: &Varying| it.sampling == Sampling::Sample || it.binding == Binding::BuiltIn(BuiltIn::SampleIndex);
    // DXC keeps all of a vertex that is picked as the shader runs.
    let is_picked = |it: &Varying| {
        module.entry.primitives.picks_vertex
            && it.rate == ir::Rate::Vertex
            && matches!(it.binding, Binding::Location { .. })
    };
    let mut is_needed: Arena<InputId, bool> =
        module.inputs.items().iter().map(|it| is_per_sample(it) || is_picked(it)).collect();
    module.code.walk(module.body(), &mut |_, inst| {
        if let Op::LoadInput { input, .. } | Op::InterpolateInput { input, .. } = inst.op {
            is_needed[input] = true;
        }
    });
    module.inputs.ids().filter(|&id| !is_needed[id]).collect()
}

/// The resource of a handle, or of a pointer into a buffer.
fn resource_of(code: &Code, mut value: Value) -> Option<usize> {
    loop {
        match code[value].op {
            Op::Access | Op::Contents => value = code.args(value)[0],
            Op::Handle { resource, .. } => return Some(resource.index()),
            _ => return None,
        }
    }
}

fn record(code: &Code, value: Value, op: Op, descriptors: &mut [Descriptor]) {
    let (read, written) = match op {
        Op::Handle { resource, non_uniform } => {
            let usage = &mut descriptors[resource.index()].usage;
            let indexed = code.args(value).first().is_some_and(|&index| code.constant_bits(index).is_none());
            usage.used = true;
            usage.indexed |= indexed;
            usage.non_uniform |= indexed && non_uniform;
            return;
        }
        Op::Load
        | Op::IsMapped
        | Op::Image(ImageOp::Sample | ImageOp::Gather(_) | ImageOp::GatherRaw | ImageOp::Load, _) => (true, false),
        Op::Store | Op::Image(ImageOp::Store, _) => (false, true),
        Op::Atomic(_) | Op::Image(ImageOp::Atomic(_), _) => (true, true),
        Op::Image(ImageOp::Lod { .. }, _) => (false, false),
        _ => return,
    };
    let Some(resource) = resource_of(code, code.args(value)[0]) else { return };
    let usage = &mut descriptors[resource].usage;
    usage.read |= read;
    usage.written |= written;
    usage.atomic |= read && written;

    let Some(operands) = code.image_operands(value) else { return };
    let Some(sampler) = operands.sampler.and_then(|sampler| resource_of(code, sampler)) else { return };
    descriptors[sampler].samples.get_or_insert(resource);
    for index in [resource, sampler] {
        let usage = &mut descriptors[index].usage;
        usage.compared |= operands.compare.is_some();
        usage.sampled |= operands.compare.is_none();
    }
}
