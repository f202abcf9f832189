//! Indices in Metal's three argument tables.

use ir::{Link, Stage};

use crate::sdl::Class;
use crate::{Counts, Descriptor, Group, Kind, Slot};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Table {
    Buffers,
    Textures,
    Samplers,
}

impl Table {
    fn of(kind: Kind) -> Table {
        match kind {
            Kind::Sampler => Table::Samplers,
            Kind::Texture | Kind::TexelBuffer | Kind::SubpassInput => Table::Textures,
            Kind::UniformBuffer | Kind::PushConstants | Kind::StorageBuffer | Kind::AccelerationStructure => {
                Table::Buffers
            }
        }
    }

    fn length(self, stage: Stage) -> u32 {
        match self {
            // SDL GPU's vertex buffers follow.
            Table::Buffers if stage.input_link() == Link::VertexBuffers => 14,
            Table::Buffers => 31,
            Table::Textures => 128,
            Table::Samplers => 16,
        }
    }
}

fn first_index(counts: &Counts, group: Group) -> u32 {
    match group {
        Group::Samplers | Group::UniformBuffers => 0,
        Group::StorageTextures => counts.samplers,
        Group::ReadWriteTextures => counts.read_only_textures(),
        Group::StorageBuffers => counts.uniform_buffers,
        Group::ReadWriteBuffers => counts.uniform_buffers.saturating_add(counts.storage_buffers),
    }
}

/// Indices are where SDL GPU binds each register. What it has no slot for comes after all that it binds.
pub(crate) fn assign_indices(
    stage: Stage,
    descriptors: &[Descriptor],
    registers: &[Option<u32>],
    counts: &Counts,
    slots: &mut [Slot],
) {
    let end = |group| first_index(counts, group).saturating_add(counts.of(group));
    let mut next = [end(Group::ReadWriteBuffers), end(Group::ReadWriteTextures), counts.samplers];
    let mut overflows = [false; 3];
    let index_of = |(class, register): (Class, u32)| {
        let (group, slot) = counts.slot(class, register);
        first_index(counts, group).saturating_add(slot)
    };
    for ((descriptor, slot), &register) in descriptors.iter().zip(&mut *slots).zip(registers) {
        let (table, count) = (Table::of(descriptor.kind), descriptor.count());
        let is_foreign = descriptor.class(stage).is_some() && register.is_none();
        if !slot.kept || count == 0 || is_foreign {
            continue;
        }
        let index = descriptor.class(stage).zip(register).map(index_of).unwrap_or_else(|| {
            let index = next[table as usize];
            next[table as usize] = index.saturating_add(count);
            index
        });
        let fits = index.saturating_add(count) <= table.length(stage);
        slot.msl_index = (fits || slot.usage.used).then_some(index);
        overflows[table as usize] |= !fits && slot.usage.used;
    }
    for table in [Table::Buffers, Table::Textures, Table::Samplers] {
        if overflows[table as usize] {
            compact(table, descriptors, slots);
        }
    }
}

/// Makes room in a table by closing its gaps and leaving out what is unused.
fn compact(table: Table, descriptors: &[Descriptor], slots: &mut [Slot]) {
    let in_table =
        |index: usize| (Table::of(descriptors[index].kind) == table).then_some((slots[index].msl_index?, index));
    let mut order: Vec<_> = (0..slots.len()).filter_map(in_table).collect();
    ir::sort(&mut order);
    let mut next = 0u32;
    for (_, index) in order {
        let used = slots[index].usage.used;
        slots[index].msl_index = used.then_some(next);
        next = next.saturating_add(if used { descriptors[index].count() } else { 0 });
    }
}
