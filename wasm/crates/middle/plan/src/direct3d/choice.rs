//! Registers as DXC gives them for DXIL. What the source numbered keeps its number. The rest takes the first free
//! registers of its class and space, and a resource that is not used takes none, whatever was written.

use ir::{Declaration, Module, ResourceCount, ResourceId, View};
use rustc_hash::FxHashMap;

use crate::bindings::Taken;
use crate::{Declared, Plan};

/// The register of a resource that has no room.
pub(super) const NO_ROOM: u32 = u32::MAX;

/// Where DXC lists a declaration among those of its class. Equal ones are in the order of the source.
fn declaration_rank(module: &Module, declaration: &Declaration) -> u8 {
    match declaration.resources().next().map(|id| module.resources[id].view) {
        Some(View::Globals) => 0,
        _ if declaration.is_struct => 2,
        Some(View::TextureBuffer) => 3,
        _ => 1,
    }
}

/// Each resource's place in DXC's lists, which reflection shows.
pub fn listing_order(module: &Module) -> Vec<u32> {
    let mut order: Vec<u32> = module.resources.ids().map(|id| id.0).collect();
    for declaration in &module.declarations {
        let rank = u32::from(declaration_rank(module, declaration));
        declaration.resources().for_each(|id| order[id.0 as usize] |= rank << 24);
    }
    order
}

/// Each resource of a declaration, with its written register. A struct's members count on from that of their class.
fn written(module: &Module, declaration: &Declaration) -> impl Iterator<Item = (ResourceId, Option<u32>)> {
    let mut next = declaration.class_registers;
    // A texture and a sampler may have each other's letter.
    let any = declaration.register.filter(|_| !declaration.is_struct).map(|register| register.number);
    declaration.resources().map(move |id| {
        let declared = Declared::of(module, &module.resources[id]);
        let next = &mut next[declared.class() as usize];
        (id, std::mem::replace(next, next.map(|first| first.saturating_add(declared.count()))).or(any))
    })
}

/// Whether a register depends on which resources are used.
pub fn chooses_registers(module: &Module, plan: &Plan) -> bool {
    let mut all = module.declarations.iter().flat_map(|declaration| written(module, declaration));
    plan.is_as_dxil() && all.any(|(id, register)| register.is_none() && plan.slots[id].kept)
}

/// Drops the resources that turn out to be unused, and chooses again.
pub fn keep_only(module: &Module, plan: &mut Plan, is_live: &[bool]) {
    for (slot, &is_live) in plan.slots.items_mut().iter_mut().zip(is_live) {
        slot.kept &= is_live;
    }
    choose(module, plan);
}

pub(crate) fn assign(module: &Module, plan: &mut Plan) {
    for (id, resource) in module.resources.iter() {
        if resource.heap.is_some() {
            (plan.slots[id].set, plan.slots[id].binding) = (0, 0);
        }
        // A counter is part of its buffer's view.
        if let Some(counter) = resource.counter {
            let (counted, slot) = (std::mem::take(&mut plan.slots[counter]).usage, &mut plan.slots[id]);
            plan.hidden_counters.extend(counted.used.then_some(id));
            slot.usage.used |= counted.used;
            slot.usage.indexed |= counted.indexed;
            slot.kept |= counted.used;
        }
    }
    choose(module, plan);
}

fn choose(module: &Module, plan: &mut Plan) {
    let mut declarations: Vec<&Declaration> = module.declarations.iter().collect();
    ir::sort_by_key(&mut declarations, |declaration| declaration_rank(module, declaration));
    let (mut numbered, mut unnumbered) = (Vec::new(), Vec::new());
    for declaration in declarations {
        for (id, register) in written(module, declaration) {
            let slot = &mut plan.slots[id];
            (slot.set, slot.binding) = (declaration.space.unwrap_or(0), register.unwrap_or(0));
            // DXC takes a struct apart, arrays and all.
            let is_array = matches!(module.resources[id].count, ResourceCount::Array(_));
            slot.flattened = declaration.is_struct && is_array && !slot.usage.indexed;
            if slot.kept {
                if register.is_some() { &mut numbered } else { &mut unnumbered }.push((id, register));
            }
        }
    }
    if unnumbered.is_empty() {
        return;
    }
    let (mut taken, mut ends) = (<[Taken; 4]>::default(), FxHashMap::default());
    for (id, register) in numbered.into_iter().chain(unnumbered) {
        let (declared, slot) = (Declared::of(module, &module.resources[id]), &mut plan.slots[id]);
        let (taken, end) =
            (&mut taken[declared.class() as usize], ends.entry((declared.class(), slot.set)).or_insert(0));
        slot.binding = register.unwrap_or_else(|| match declared.count() {
            0 => *end,
            count => {
                taken.first_free(slot.set, 0, count).filter(|at| at.checked_add(count).is_some()).unwrap_or(NO_ROOM)
            }
        });
        let room = NO_ROOM - slot.binding;
        let count = if declared.count() == 0 { room } else { declared.count().min(room) };
        taken.take(slot.set, slot.binding, count);
        *end = (slot.binding + count).max(*end);
    }
}
