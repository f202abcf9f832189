//! The plan: where each resource, input and output lives on each target. It is made once, for every back end and the
//! metadata. The IR holds only what the source wrote, and the [`Convention`] says what follows from that.
//!
//! 1. [`Planner::new`] gives out sets, bindings and locations. It runs before the passes, so that optimising moves none.
//! 2. [`Planner::finish`] adds what depends on use: which resources are kept, SDL GPU's counts and slots, and Metal's
//!    indices. [`place`] does this from [`Descriptor`]s alone, so the reflector, which has no IR, gets the same answers.
//! 3. [`direct3d`] turns the plan into ranges of registers and signatures.

mod assign;
mod bindings;
mod collisions;
mod descriptor;
pub mod direct3d;
mod locations;
mod metal;
mod numbering;
mod sdl;
mod select;
mod usage;
mod warnings;

pub use collisions::report_collisions;
pub use descriptor::{Declared, Descriptor, Kind};
use ir::{Arena, Diagnostic, Id, InputId, Module, ResourceCount, ResourceId, Stage};
pub use locations::Locations;
pub use numbering::{Numbering, Place, RegisterBinding, Shift, Spaces};
pub use sdl::{Counts, Group};

/// What the program around a shader expects of it. Code matches on it without a default arm.
#[derive(Clone, Copy, Debug, Default)]
pub enum Convention {
    /// SDL_shadercross's interface, the same on every target.
    #[default]
    Sdl,
    /// What DXC gives for DXIL.
    Direct3d,
    /// What `dxc -spirv` gives.
    Vulkan,
}

/// Shader model 6, by its minor version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShaderModel(pub u8);

/// SDL GPU binds no longer array, so beyond this a branch for each element would buy nothing.
const MAX_SPLIT: u32 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Bindings {
    /// As written, with a warning where SDL GPU expects another register.
    #[default]
    Sdl,
    /// SDL GPU's registers are assigned.
    Auto,
    Unchecked,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    pub convention: Convention,
    /// Without one, each target takes the lowest that the shader needs.
    pub shader_model: Option<ShaderModel>,
    pub bindings: Bindings,
    pub numbering: Numbering<'a>,
    pub cull_unused: bool,
    pub keeps_unused_inputs: bool,
    /// The source is SPIR-V, whose bindings and locations are final. No array is flattened, unless registers are assigned.
    pub settled: bool,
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
    /// Both are 0 for push constants.
    pub set: u32,
    pub binding: u32,
    /// On an image: the sampler that is one descriptor with it.
    pub combined_sampler: Option<ResourceId>,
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

impl Slot {
    /// An unused resource does only where SDL GPU has a slot for it.
    pub fn holds_register(&self) -> bool {
        self.usage.used || self.sdl.is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub convention: Convention,
    pub shader_model: Option<ShaderModel>,
    pub locations: Locations,
    pub slots: Arena<ResourceId, Slot>,
    pub counts: Counts,
    /// The inputs that the outputs and the metadata leave out, in ascending order.
    pub dropped_inputs: Vec<InputId>,
    /// The buffers whose view in native DXIL and DXBC needs a counter.
    pub hidden_counters: Vec<ResourceId>,
}

impl Plan {
    /// Whether registers, views and signatures are the source's own, as in DXC's DXIL.
    pub fn is_as_dxil(&self) -> bool {
        match self.convention {
            Convention::Direct3d => true,
            Convention::Sdl | Convention::Vulkan => false,
        }
    }

    pub fn keeps_input(&self, index: usize) -> bool {
        self.dropped_inputs.binary_search(&InputId::from_index(index)).is_err()
    }
}

/// A plan under way. The passes may run between its steps, as they keep a module's resources, inputs and outputs.
#[derive(Debug)]
pub struct Planner<'a> {
    options: Options<'a>,
    bound: Arena<ResourceId, bindings::Bound>,
    locations: Locations,
}

impl<'a> Planner<'a> {
    /// Takes the module as the front end gives it.
    pub fn new(module: &Module, options: Options<'a>) -> Result<Self, Diagnostic> {
        Ok(Self { options, locations: locations::assign(module, options)?, bound: bindings::assign(module, options)? })
    }

    /// The short arrays that only a computed index keeps from being flattened. There are none in a shader that is
    /// written for descriptor arrays: one with another array that has to stay whole.
    pub fn arrays_to_split(&self, module: &Module) -> Vec<ResourceId> {
        let is_short = |&id: &ResourceId| matches!(module.resources[id].count, ResourceCount::Array(..=MAX_SPLIT));
        let mut arrays: Vec<_> = module.resources.ids().filter(is_short).collect();
        if arrays.is_empty() {
            return arrays;
        }
        let mut descriptors = usage::describe(std::slice::from_ref(module), &self.bound);
        arrays.retain(|id| std::mem::take(&mut descriptors[id.index()].usage.indexed));
        if !arrays.is_empty() {
            let slots = place(module.entry.stage, &descriptors, self.options).slots;
            let stays_whole = |(it, slot): (&Descriptor, &Slot)| it.array.is_some() && it.usage.used && !slot.flattened;
            if descriptors.iter().zip(&slots).any(stays_whole) {
                arrays.clear();
            }
        }
        arrays
    }

    /// Takes the module in legal form.
    pub fn finish(self, module: &Module, warnings: &mut Vec<Diagnostic>) -> Plan {
        self.finish_library(std::slice::from_ref(module), warnings)
    }

    /// The plan of one more entry point of a library, whose resources are where `first` has them.
    pub fn finish_beside(self, module: &Module, first: &Plan) -> Plan {
        Plan { dropped_inputs: dropped_inputs(module, self.options), locations: self.locations, ..first.clone() }
    }

    /// The plan of a library's first entry point, which keeps what any of them uses.
    pub fn finish_library(self, modules: &[Module], warnings: &mut Vec<Diagnostic>) -> Plan {
        let (Self { options, bound, locations }, module) = (self, &modules[0]);
        let descriptors = usage::describe(modules, &bound);
        let placement = place(module.entry.stage, &descriptors, options);
        match (options.convention, options.bindings) {
            (Convention::Sdl, Bindings::Sdl | Bindings::Auto) => {
                warnings::report(module.entry.stage, &descriptors, &placement, warnings);
                warnings::report_large_uniforms(module, &placement.slots, warnings);
            }
            (Convention::Sdl, Bindings::Unchecked) | (Convention::Direct3d | Convention::Vulkan, _) => {}
        }
        let Options { convention, shader_model, .. } = options;
        let mut plan = Plan {
            dropped_inputs: dropped_inputs(module, options),
            hidden_counters: Vec::new(),
            convention,
            shader_model,
            locations,
            slots: placement.slots.into(),
            counts: placement.counts,
        };
        for (slot, resource) in plan.slots.items_mut().iter_mut().zip(module.resources.items()) {
            slot.kept &= slot.usage.used || resource.heap.is_none();
        }
        if plan.is_as_dxil() {
            direct3d::choice::assign(module, &mut plan);
        }
        plan
    }
}

fn dropped_inputs(module: &Module, options: Options) -> Vec<InputId> {
    match options.convention {
        Convention::Vulkan if !options.keeps_unused_inputs => usage::idle_inputs(module),
        Convention::Sdl | Convention::Direct3d | Convention::Vulkan => Vec::new(),
    }
}

/// The resources' part of a plan, and how it came about.
#[derive(Debug)]
pub struct Placement {
    pub slots: Vec<Slot>,
    pub counts: Counts,
    /// Each resource's register in the convention: the written one, or else the one that it should have.
    registers: Vec<Option<u32>>,
    /// The registers as written, if they follow the convention.
    tables: Option<sdl::Tables>,
}

pub fn place(stage: Stage, descriptors: &[Descriptor], options: Options) -> Placement {
    match options.convention {
        Convention::Sdl => place_for_sdl(stage, descriptors, options),
        Convention::Direct3d | Convention::Vulkan => place_as_dxc(stage, descriptors, options),
    }
}

fn slot_as_bound(descriptors: &[Descriptor], index: usize) -> Slot {
    let it = &descriptors[index];
    Slot {
        set: it.set,
        binding: it.binding,
        combined_sampler: it.twin.filter(|_| it.kind != Kind::Sampler).map(ResourceId::from_index),
        usage: it.usage,
        kept: descriptor::is_needed(descriptors, index),
        ..Slot::default()
    }
}

/// No resource has a slot in SDL GPU, whose order only gives Metal's indices.
fn place_as_dxc(stage: Stage, descriptors: &[Descriptor], options: Options) -> Placement {
    let mut slots: Vec<Slot> = (0..descriptors.len()).map(|index| slot_as_bound(descriptors, index)).collect();
    for (slot, descriptor) in slots.iter_mut().zip(descriptors) {
        // A stage has one block of push constants, and few devices and targets have acceleration structures.
        slot.kept |=
            !options.cull_unused && !matches!(descriptor.kind, Kind::PushConstants | Kind::AccelerationStructure);
    }
    if options.numbering.flattens_arrays == Some(true) {
        select::flattened_arrays(descriptors, &mut slots);
    }
    let mut registers = vec![None; descriptors.len()];
    let counts = assign::registers(stage, descriptors, &slots, false, &mut registers);
    metal::assign_indices(stage, descriptors, &registers, &counts, &mut slots);
    Placement { slots, counts, registers, tables: None }
}

fn place_for_sdl(stage: Stage, descriptors: &[Descriptor], options: Options) -> Placement {
    let auto = options.bindings == Bindings::Auto;
    let needed = |index: usize| descriptor::is_needed(descriptors, index);
    let mut slots: Vec<Slot> = (0..descriptors.len()).map(|index| slot_as_bound(descriptors, index)).collect();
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
    if auto || (!options.settled && options.numbering.flattens_arrays != Some(false)) {
        select::flattened_arrays(descriptors, &mut slots);
    }
    metal::assign_indices(stage, descriptors, &registers, &counts, &mut slots);
    Placement { slots, counts, registers, tables }
}
