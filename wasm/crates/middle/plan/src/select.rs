//! Which resources belong to the entry point, and which arrays are taken apart.

use ir::Stage;
use rustc_hash::FxHashSet;

use crate::sdl::Tables;
use crate::{Descriptor, Kind, Slot};

/// A longer array stays one descriptor: no API could bind its elements one by one.
const MAX_FLATTENED: u32 = 1024;

/// Gives the registers if they follow the convention. An unused resource may be another entry point's: it is dropped
/// if its register is taken, and gets no slot if it is in another space or out of order with what is used.
pub(crate) fn own_resources(
    stage: Stage,
    descriptors: &[Descriptor],
    slots: &mut [Slot],
    registers: &mut [Option<u32>],
) -> Option<Tables> {
    let mut tables = Tables::default();
    let mut conventional = true;
    for (index, descriptor) in descriptors.iter().enumerate().filter(|&(index, _)| slots[index].kept) {
        if let Some(class) = descriptor.class(stage) {
            conventional &= Tables::mask(stage, class, descriptor).is_some_and(|mask| tables.claim(class, mask));
            registers[index] = Some(descriptor.binding);
        }
    }
    if slots.iter().all(|slot| slot.kept) {
        return conventional.then_some(tables);
    }

    // Push constants have no register, and a stage has one block of them.
    let key = |it: &Descriptor| (if it.kind == Kind::PushConstants { 'p' } else { it.letter() }, it.set, it.binding);
    let used = descriptors.iter().zip(&*slots).filter(|(_, slot)| slot.kept);
    let mut taken: FxHashSet<_> = used.map(|(descriptor, _)| key(descriptor)).collect();
    for (index, descriptor) in descriptors.iter().enumerate() {
        let twin_is_dropped = descriptor.twin.is_some_and(|twin| twin < index && !slots[twin].kept);
        if slots[index].kept || descriptor.is_counter || twin_is_dropped {
            continue;
        }
        let free = taken.insert(key(descriptor));
        let place = descriptor.class(stage).and_then(|class| Some((class, Tables::mask(stage, class, descriptor)?)));
        slots[index].kept = match place {
            _ if !free || !conventional => free,
            Some((class, mask)) => {
                registers[index] = tables.claim(class, mask).then_some(descriptor.binding);
                registers[index].is_some() || tables.taken(class) & mask == 0
            }
            None => true,
        };
        if let Some(twin) = descriptor.twin.filter(|_| !slots[index].kept) {
            (slots[twin].kept, registers[twin]) = (false, None);
        }
    }
    conventional.then_some(tables)
}

/// An array is flattened if constants alone index it, and its elements would land on no other resource's binding.
pub(crate) fn flattened_arrays(descriptors: &[Descriptor], slots: &mut [Slot]) {
    if descriptors.iter().all(|descriptor| descriptor.array.is_none()) {
        return;
    }
    // A texture and a sampler may share a binding.
    let key = |it: &Descriptor, slot: &Slot| (it.kind == Kind::Sampler, slot.set, slot.binding);
    let kept = descriptors.iter().zip(&*slots).filter(|(it, slot)| slot.kept && it.kind != Kind::PushConstants);
    let taken: FxHashSet<_> = kept.map(|(descriptor, slot)| key(descriptor, slot)).collect();
    for (descriptor, slot) in descriptors.iter().zip(&mut *slots) {
        let (is_sampler, set, first) = key(descriptor, slot);
        let is_free = |at| first.checked_add(at).is_some_and(|binding| !taken.contains(&(is_sampler, set, binding)));
        slot.flattened = !descriptor.usage.indexed
            && descriptor.array.is_some_and(|length| (1..=MAX_FLATTENED).contains(&length) && (1..length).all(is_free));
    }
    for (index, descriptor) in descriptors.iter().enumerate() {
        if let Some(twin) = descriptor.twin {
            slots[index].flattened &= slots[twin].flattened;
        }
    }
}
