//! The binding plan: where each resource lives on each target, computed once for every back end and the metadata.
//!
//! [`plan`] reads a module's resources as [`Descriptor`]s, and [`place`] works from those alone, so that the
//! reflector, which has no IR, gets the same answers.

mod assign;
mod convention;
mod descriptor;
mod metal;
mod select;
mod usage;
mod warnings;

pub use convention::{Counts, Group};
pub use descriptor::{Descriptor, Kind};
use ir::{Arena, Diagnostic, Id, Module, ResourceCount, ResourceId, Stage};

/// SDL GPU binds no longer array, so beyond this a branch for each element would buy nothing.
const MAX_SPLIT: u32 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bindings {
    /// As written, with a warning where SDL GPU expects another register.
    #[default]
    Sdl,
    /// SDL GPU's registers are assigned.
    Auto,
    Unchecked,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub bindings: Bindings,
    pub cull_unused: bool,
    /// No array is flattened, unless registers are assigned: SPIR-V input has its descriptors settled.
    pub whole_arrays: bool,
}

/// What the entry point does with a resource.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub used: bool,
    pub read: bool,
    pub written: bool,
    pub atomic: bool,
    /// An image or sampler that is sampled or gathered without a comparison.
    pub sampled: bool,
    /// An image or sampler that is sampled or gathered with one.
    pub compared: bool,
    /// An array that is indexed by something other than a constant.
    pub indexed: bool,
    pub non_uniform: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    /// Final, and so to be read in place of the resource's own.
    pub set: u32,
    pub binding: u32,
    pub usage: Usage,
    /// Outputs declare it. False for what is culled, and for what is unused on a register that is taken.
    pub kept: bool,
    /// An array whose elements are resources of their own, at `binding + index`.
    pub flattened: bool,
    /// In Metal's buffer, texture or sampler table. An array takes one for each element. Whatever is used has one,
    /// but for an unbounded array; it is past the table's end only if what is used cannot fit.
    pub msl_index: Option<u32>,
    /// The slot that SDL GPU's binding functions take, if the shader follows its convention.
    pub sdl: Option<(Group, u32)>,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub slots: Arena<ResourceId, Slot>,
    pub counts: Counts,
}

/// Plans a module in legal form.
pub fn plan(module: &Module, options: Options, warnings: &mut Vec<Diagnostic>) -> Result<Plan, Diagnostic> {
    let descriptors = usage::describe(module);
    let plan = place(module.entry.stage, &descriptors, options);
    if options.bindings != Bindings::Unchecked {
        warnings::report(module.entry.stage, &descriptors, &plan, warnings);
        warnings::report_large_uniforms(module, &plan.plan, warnings);
    }
    Ok(plan.plan)
}

/// The short arrays that only a computed index keeps from being flattened. There are none in a shader that is written
/// for descriptor arrays: one with another array that has to stay whole.
pub fn arrays_to_split(module: &Module, options: Options) -> Vec<ResourceId> {
    let is_short = |&id: &ResourceId| matches!(module.resources[id].count, ResourceCount::Array(..=MAX_SPLIT));
    let mut arrays: Vec<_> = module.resources.ids().filter(is_short).collect();
    if arrays.is_empty() {
        return arrays;
    }
    let mut descriptors = usage::describe(module);
    arrays.retain(|id| std::mem::take(&mut descriptors[id.index()].usage.indexed));
    if !arrays.is_empty() {
        let slots = place(module.entry.stage, &descriptors, options).plan.slots;
        let stays_whole = |(it, slot): (&Descriptor, &Slot)| it.array.is_some() && it.usage.used && !slot.flattened;
        if descriptors.iter().zip(slots.items()).any(stays_whole) {
            arrays.clear();
        }
    }
    arrays
}

/// A plan, and how it came about.
#[derive(Debug)]
pub struct Placement {
    pub plan: Plan,
    /// Each resource's register in the convention: the written one, or else the one that it should have.
    registers: Vec<Option<u32>>,
    /// The registers as written, if they follow the convention.
    tables: Option<convention::Tables>,
}

pub fn place(stage: Stage, descriptors: &[Descriptor], options: Options) -> Placement {
    let auto = options.bindings == Bindings::Auto;
    let needed = |index: usize| descriptor::is_needed(descriptors, index);
    let slot = |(index, it): (usize, &Descriptor)| Slot {
        set: it.set,
        binding: it.binding,
        usage: it.usage,
        kept: needed(index),
        ..Slot::default()
    };
    let mut slots: Vec<Slot> = descriptors.iter().enumerate().map(slot).collect();
    let mut registers = vec![None; descriptors.len()];

    let tables = if auto { None } else { select::own_resources(stage, descriptors, &mut slots, &mut registers) };
    if options.cull_unused {
        for index in (0..slots.len()).filter(|&index| !needed(index)) {
            (slots[index].kept, registers[index]) = (false, None);
        }
    }
    let counts = match tables {
        Some(tables) => tables.counts(stage, descriptors, &registers),
        None => assign::registers(stage, descriptors, &slots, auto, &mut registers),
    };
    if auto {
        assign::rebind(stage, descriptors, &registers, &mut slots);
    }
    if auto || tables.is_some() {
        for ((slot, descriptor), register) in slots.iter_mut().zip(descriptors).zip(&registers) {
            slot.sdl = descriptor.class(stage).zip(*register).map(|(class, at)| counts.slot(class, at));
        }
    }
    if auto || !options.whole_arrays {
        select::flattened_arrays(descriptors, &mut slots);
    }
    metal::assign_indices(stage, descriptors, &registers, &counts, &mut slots);
    Placement { plan: Plan { slots: slots.into(), counts }, registers, tables }
}
