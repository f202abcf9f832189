//! Says where a shader and SDL GPU disagree.

use ir::{Diagnostic, Module, Problem, Stage, Type};

use crate::sdl::{Class, Tables};
use crate::{Counts, Descriptor, Group, Kind, Placement, Slot};

/// The range with which SDL's Vulkan back end binds every uniform buffer, however much was pushed.
const UNIFORM_BYTES: u32 = 4096;

pub(crate) fn report(stage: Stage, descriptors: &[Descriptor], placement: &Placement, warnings: &mut Vec<Diagnostic>) {
    let counts = &placement.counts;
    let mut over_limit = [false; 6];
    for (index, (descriptor, slot)) in descriptors.iter().zip(&placement.slots).enumerate() {
        let mut warn = |code, message: String| warnings.push(Diagnostic::warning(code, descriptor.location, message));
        if !slot.kept || (descriptor.kind == Kind::Sampler && descriptor.twin.is_some()) {
            continue;
        }
        let name = descriptor.name;
        if let Some(what) = unsupported(stage, descriptor, slot).filter(|_| slot.usage.used) {
            warn(Problem::SdlUnsupportedResource, format!("SDL GPU cannot bind '{name}': {what}"));
            continue;
        }
        let (Some(class), Some(register)) = (descriptor.class(stage), placement.registers[index]) else { continue };
        let (letter, space) = (descriptor.letter(), class.space(stage));
        let expected = placement.tables.map_or(register, |tables| without_gaps(&tables, class, register));
        let (group, first) = counts.slot(class, register);
        if (slot.set, slot.binding) != (space, expected) {
            let reason = if slot.set != space { space_rule(stage, class) } else { order_rule(class) };
            let (set, binding) = (slot.set, slot.binding);
            let message = format!(
                "'{name}' is at register({letter}{binding}, space{set}), but SDL GPU expects it at \
                 register({letter}{expected}, space{space}): {reason}"
            );
            warn(Problem::SdlRegister, message);
        } else if let Some(at) = register_without_sampler(counts, class, descriptor, register) {
            let message = format!(
                "'{name}' is sampled, but SDL GPU binds t{at} as a storage texture: declare a sampler at \
                 register(s{at}, space{space})"
            );
            warn(Problem::SdlMissingSampler, message);
        } else if first.saturating_add(descriptor.count()) > group.limit()
            && !std::mem::replace(&mut over_limit[group as usize], true)
        {
            let (count, limit, what) = (counts.of(group), group.limit(), plural(group));
            warn(
                Problem::SdlLimit,
                format!("'{name}' does not fit: the shader has {count} {what}, and SDL GPU allows {limit}"),
            );
        }
    }
}

pub(crate) fn report_large_uniforms(module: &Module, slots: &[Slot], warnings: &mut Vec<Diagnostic>) {
    for (resource, slot) in module.resources.items().iter().zip(slots) {
        if let (true, Some((Group::UniformBuffers, _))) = (slot.usage.used, slot.sdl)
            && let Type::Buffer { contents, .. } = module.types[resource.ty]
            && module.types.size(contents) > UNIFORM_BYTES
        {
            let (name, size) = (&resource.name, module.types.size(contents));
            let message = format!(
                "'{name}' takes {size} bytes, and on Vulkan SDL GPU binds only the first {UNIFORM_BYTES} of a uniform \
                 buffer: use a structured buffer"
            );
            warnings.push(Diagnostic::warning(Problem::SdlLimit, resource.location, message));
        }
    }
}

fn unsupported(stage: Stage, descriptor: &Descriptor, slot: &Slot) -> Option<&'static str> {
    Some(match descriptor.kind {
        Kind::PushConstants => "it has no push constants; use a uniform buffer",
        Kind::TexelBuffer => "it has no typed buffers; use a structured buffer",
        Kind::SubpassInput => "it has no subpass inputs; use a texture",
        Kind::AccelerationStructure => "it has no acceleration structures",
        _ if descriptor.array == Some(0) => "it has no unbounded arrays",
        _ if descriptor.writable && !stage.is_compute_pipeline() => "only compute shaders have read-write resources",

        _ if descriptor.count() > 1 && !slot.flattened => "each element of an array needs a register of its own",
        _ => return None,
    })
}

/// Where a register would be if none below it were empty.
fn without_gaps(tables: &Tables, class: Class, register: u32) -> u32 {
    (tables.taken(class) & ((1 << register) - 1)).count_ones()
}

fn register_without_sampler(counts: &Counts, class: Class, descriptor: &Descriptor, register: u32) -> Option<u32> {
    (class == Class::Texture
        && descriptor.is_sampled()
        && register.saturating_add(descriptor.count()) > counts.samplers)
        .then(|| register.max(counts.samplers))
}

fn space_rule(stage: Stage, class: Class) -> String {
    let what = match class {
        Class::Uniform => "uniform buffers",
        Class::ReadWriteTexture | Class::ReadWriteBuffer => "read-write resources",
        _ => "textures, samplers and read-only buffers",
    };
    format!("a {} shader's {what} are in space{}", stage.name(), class.space(stage))
}

fn order_rule(class: Class) -> String {
    String::from(match class {
        Class::Uniform => "uniform buffers count from b0, without gaps",
        Class::Sampler => "a sampler has the number of its texture",
        Class::Texture | Class::Buffer => {
            "sampled textures come first, then storage textures, then buffers, without gaps"
        }
        Class::ReadWriteTexture | Class::ReadWriteBuffer => {
            "read-write textures come first, then buffers, without gaps"
        }
    })
}

fn plural(group: Group) -> &'static str {
    match group {
        Group::Samplers => "samplers",
        Group::StorageTextures => "storage textures",
        Group::StorageBuffers => "storage buffers",
        Group::ReadWriteTextures => "read-write textures",
        Group::ReadWriteBuffers => "read-write buffers",
        Group::UniformBuffers => "uniform buffers",
    }
}
