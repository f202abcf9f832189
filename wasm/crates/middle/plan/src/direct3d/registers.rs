//! Which registers a resource takes, in DXIL, DXBC and HLSL alike.

use ir::{Module, ResourceId};

use crate::{Declared, Kind, Plan};

pub const UNBOUNDED: u32 = u32::MAX;

/// By DXIL's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    ReadOnly,
    ReadWrite,
    Constants,
    Sampler,
}

impl Class {
    pub(crate) fn of(kind: Kind, writable: bool) -> Self {
        match kind {
            Kind::UniformBuffer | Kind::PushConstants => Self::Constants,
            Kind::Sampler => Self::Sampler,
            Kind::StorageBuffer | Kind::Texture | Kind::TexelBuffer if writable => Self::ReadWrite,
            Kind::StorageBuffer
            | Kind::Texture
            | Kind::TexelBuffer
            | Kind::SubpassInput
            | Kind::AccelerationStructure => Self::ReadOnly,
        }
    }

    pub fn letter(self) -> char {
        ['t', 'u', 'b', 's'][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Spaces {
    Kept,
    /// Everything is in space 0, as PSSL needs.
    Merged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    pub class: Class,
    pub space: u32,
    pub first: u32,
    /// May be `UNBOUNDED`.
    pub count: u32,
}

impl Registers {
    pub fn of(module: &Module, plan: &Plan, id: ResourceId, spaces: Spaces) -> Self {
        let (declared, slot) = (Declared::of(module, &module.resources[id]), &plan.slots[id]);
        let (space, first) = match declared.kind {
            Kind::PushConstants => (0, first_free_constants(module, plan, spaces)),
            _ => (slot.set, slot.binding),
        };
        let space = match spaces {
            Spaces::Kept => space,
            Spaces::Merged => 0,
        };
        let count = if declared.count() == 0 { UNBOUNDED } else { declared.count() };
        Self { class: declared.class(), space, first, count }
    }

    pub fn last(self) -> u32 {
        if self.count == UNBOUNDED { UNBOUNDED } else { self.first.saturating_add(self.count - 1) }
    }
}

/// Push constants become the first free constant buffer of space 0, as in SDL_shadercross.
fn first_free_constants(module: &Module, plan: &Plan, spaces: Spaces) -> u32 {
    let mut taken = Vec::new();
    for (id, resource) in module.resources.iter() {
        if plan.slots[id].holds_register() && Declared::of(module, resource).kind == Kind::UniformBuffer {
            taken.extend(Some(Registers::of(module, plan, id, spaces)).filter(|registers| registers.space == 0));
        }
    }
    ir::sort_by_key(&mut taken, |registers| registers.first);
    taken.into_iter().fold(0, |free, it| if it.first <= free { free.max(it.last().saturating_add(1)) } else { free })
}
