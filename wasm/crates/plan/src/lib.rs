//! The binding plan: where each resource lives on each target, computed once for every back end and the metadata.

use ir::{Arena, Diagnostic, Module, ResourceId};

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
    /// Outputs declare it. False for what is culled, and for what belongs to another entry point of the file.
    pub kept: bool,
    /// An array whose elements are resources of their own, at `binding + index`.
    pub flattened: bool,
    /// In Metal's buffer, texture or sampler table. An array takes one for each element.
    pub msl_index: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub slots: Arena<ResourceId, Slot>,
}

/// Plans a module in legal form.
pub fn plan(module: &Module, _options: Options, _warnings: &mut Vec<Diagnostic>) -> Result<Plan, Diagnostic> {
    let slot =
        |resource: &ir::Resource| Slot { set: resource.set, binding: resource.binding, kept: true, ..Slot::default() };
    Ok(Plan { slots: module.resources.items().iter().map(slot).collect() })
}
