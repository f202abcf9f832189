//! Gives out SDL GPU's registers: for `Bindings::Auto`, and as the model for a shader that breaks the convention.

use ir::Stage;
use rustc_hash::FxHashMap;

use crate::sdl::Class;
use crate::{Counts, Descriptor, Kind, Slot};

/// The first set that SDL GPU has no use for.
const FIRST_SPARE_SET: u32 = 4;

/// Each class is in declaration order if `auto`, and else in the order of the written registers.
pub(crate) fn registers(
    stage: Stage,
    descriptors: &[Descriptor],
    slots: &[Slot],
    auto: bool,
    registers: &mut [Option<u32>],
) -> Counts {
    registers.fill(None);
    let classed = |index: usize| Some((index, descriptors[index].class(stage).filter(|_| slots[index].kept)?));
    let mut order: Vec<(usize, Class)> = (0..descriptors.len()).filter_map(classed).collect();
    if !auto {
        ir::sort_by_key(&mut order, |&(index, class)| {
            let Descriptor { set, binding, .. } = descriptors[index];
            (binding, set != class.space(stage), set, index)
        });
    }
    let of = |wanted: Class| order.iter().filter(move |&&(_, class)| class == wanted).map(|&(index, _)| index);

    // The texture whose slot each sampler would best share.
    let mut partners: Vec<_> = descriptors.iter().map(|it| it.twin.or(it.samples)).collect();
    let mut paired: Vec<_> = descriptors.iter().map(|it| it.twin.is_some() || it.is_sampled()).collect();
    if !auto {
        let key = |index: usize| (descriptors[index].set, descriptors[index].binding);
        let textures: FxHashMap<_, _> = of(Class::Texture).map(|index| (key(index), index)).collect();
        for sampler in of(Class::Sampler) {
            if let Some(&texture) = textures.get(&key(sampler)) {
                (partners[sampler], paired[texture]) = (descriptors[sampler].twin.or(Some(texture)), true);
            }
        }
    }

    let run = |registers: &mut [Option<u32>], first: u32, indices: &mut dyn Iterator<Item = usize>| {
        indices.fold(0, |count: u32, index| {
            registers[index] = Some(first.saturating_add(count));
            count.saturating_add(descriptors[index].count())
        })
    };
    let sampled = run(registers, 0, &mut of(Class::Texture).filter(|&index| paired[index]));
    let mut shared = vec![false; descriptors.len()];
    let mut unpaired = Vec::new();
    let combined = of(Class::Sampler).filter(|&index| descriptors[index].twin.is_some());
    for sampler in combined.chain(of(Class::Sampler).filter(|&index| descriptors[index].twin.is_none())) {
        let has_room = |&texture: &usize| {
            registers[texture].is_some()
                && !shared[texture]
                && descriptors[sampler].count() <= descriptors[texture].count()
        };
        match partners[sampler].filter(has_room) {
            Some(texture) => (registers[sampler], shared[texture]) = (registers[texture], true),
            None => unpaired.push(sampler),
        }
    }
    let mut vacant = of(Class::Texture).filter(|&index| paired[index] && !shared[index]).peekable();
    unpaired.retain(|&sampler| {
        let texture = vacant.next_if(|&texture| descriptors[sampler].count() <= descriptors[texture].count());
        registers[sampler] = texture.and_then(|texture| registers[texture]);
        texture.is_none()
    });

    let samplers = sampled.saturating_add(run(registers, sampled, &mut unpaired.into_iter()));
    let storage_textures = run(registers, samplers, &mut of(Class::Texture).filter(|&index| !paired[index]));
    let read_write_textures = run(registers, 0, &mut of(Class::ReadWriteTexture));
    Counts {
        samplers,
        storage_textures,
        storage_buffers: run(registers, samplers.saturating_add(storage_textures), &mut of(Class::Buffer)),
        read_write_textures,
        read_write_buffers: run(registers, read_write_textures, &mut of(Class::ReadWriteBuffer)),
        uniform_buffers: run(registers, 0, &mut of(Class::Uniform)),
    }
}

/// Moves each resource to its register. One that SDL GPU has no slot for gets a set of its own.
pub(crate) fn rebind(stage: Stage, descriptors: &[Descriptor], registers: &[Option<u32>], slots: &mut [Slot]) {
    let mut spare_sets = FIRST_SPARE_SET..;
    for (index, descriptor) in descriptors.iter().enumerate() {
        if !slots[index].kept || descriptor.kind == Kind::PushConstants {
            continue;
        }
        (slots[index].set, slots[index].binding) = match (descriptor.class(stage), registers[index], descriptor.twin) {
            (Some(class), Some(register), _) => (class.space(stage), register),
            (.., Some(twin)) if twin < index => (slots[twin].set, slots[twin].binding),
            _ => (spare_sets.next().unwrap_or(u32::MAX), 0),
        };
    }
}
