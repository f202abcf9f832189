//! Reads from a module what its resources are, and what it does with them.

use ir::{Code, Dimension, Id, ImageOp, Module, Op, Resource, ResourceCount, Space, Type, Value};

use crate::{Descriptor, Kind, Usage};

/// One descriptor for each resource of a module in legal form.
pub(crate) fn describe(module: &Module) -> Vec<Descriptor<'_>> {
    let resources = module.resources.items();
    let mut descriptors: Vec<_> = resources.iter().map(|resource| Descriptor::declared(module, resource)).collect();
    for (index, resource) in resources.iter().enumerate() {
        if let Some(counter) = resource.counter {
            descriptors[counter.index()].is_counter = true;
        }
        if let Some(sampler) = resource.combined_sampler {
            descriptors[index].twin = Some(sampler.index());
            descriptors[sampler.index()].twin = Some(index);
        }
    }
    if !descriptors.is_empty() {
        module.code.walk(module.body(), &mut |value, inst| record(&module.code, value, inst.op, &mut descriptors));
    }
    descriptors
}

impl<'a> Descriptor<'a> {
    /// From the declaration alone: unused, and tied to no other.
    pub fn declared(module: &Module, resource: &'a Resource) -> Descriptor<'a> {
        let (kind, writable) = match module.types[resource.ty] {
            Type::Image(image) => match image.dimension {
                Dimension::Buffer => (Kind::TexelBuffer, image.storage),
                Dimension::Subpass => (Kind::SubpassInput, false),
                _ => (Kind::Texture, image.storage),
            },
            Type::Buffer { space: Space::Uniform, .. } => (Kind::UniformBuffer, false),
            Type::Buffer { space: Space::PushConstant, .. } => (Kind::PushConstants, false),
            Type::Buffer { space, .. } => (Kind::StorageBuffer, space == Space::Storage),
            _ => (Kind::Sampler, false),
        };
        Descriptor {
            name: &resource.name,
            kind,
            writable,
            set: resource.set,
            binding: resource.binding,
            array: match resource.count {
                ResourceCount::One => None,
                ResourceCount::Array(length) => Some(length),
                ResourceCount::Unbounded => Some(0),
            },
            usage: Usage::default(),
            twin: None,
            samples: None,
            is_counter: false,
            location: resource.location,
        }
    }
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
        Op::Load | Op::Image(ImageOp::Sample | ImageOp::Gather(_) | ImageOp::Load, _) => (true, false),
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
