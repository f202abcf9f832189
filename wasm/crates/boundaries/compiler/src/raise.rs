//! The passes that only some targets need, listed for each, so that its writer only prints.

use ir::{Diagnostic, Form, Module, ResourceCount};
use plan::Plan;

use crate::verifying::verify;
use crate::{MslVersion, Request, Target, is_spirv};

/// WebGPU has no arrays of resources, and devices bind only some dozens of resources to a stage.
const MAX_SPLIT_ARRAY: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Vulkan 1.0's discard stops the invocation, and so may Metal's before MSL 2.3.
    DeferDiscards,
    /// Vulkan 1.3 can keep the invocation as a helper.
    DemoteDiscards,
    /// Direct3D before shader model 6.8, and WebGPU, cannot read where a draw starts.
    DropDrawBases,
    SplitIndexedArrays,
    /// Only Vulkan 1.3 is given an instruction for `dot4add`.
    ExpandByteDots,
}

fn passes_of(target: Target, request: &Request) -> &'static [Pass] {
    use Pass::*;
    match target {
        Target::Spirv if request.is_native_vulkan_1_3() => &[DemoteDiscards],
        Target::Spirv => &[ExpandByteDots, DeferDiscards],
        Target::Msl if request.msl_version.is_none_or(|version| version < MslVersion(2, 3)) => {
            &[ExpandByteDots, DeferDiscards]
        }
        Target::Msl => &[ExpandByteDots],
        Target::Dxil | Target::Dxbc | Target::Hlsl => &[ExpandByteDots, DropDrawBases],
        Target::Wgsl => &[ExpandByteDots, DropDrawBases, SplitIndexedArrays],
    }
}

impl Pass {
    /// `None` where it has nothing to do.
    fn run(self, module: &Module, plan: &Plan, request: &Request) -> Result<Option<Module>, Diagnostic> {
        match self {
            Pass::DeferDiscards => passes::defer_discards(module, false),
            Pass::DemoteDiscards => passes::defer_discards(module, true),
            Pass::ExpandByteDots => passes::without_byte_dots(module),
            Pass::DropDrawBases if is_spirv(request.source) => passes::without_draw_bases(module),
            Pass::DropDrawBases => Ok(None),
            Pass::SplitIndexedArrays => {
                let is_small = |id| matches!(module.resources[id].count, ResourceCount::Array(..=MAX_SPLIT_ARRAY));
                let indexed: Vec<_> =
                    module.resources.ids().filter(|&id| plan.slots[id].usage.indexed && is_small(id)).collect();
                (!indexed.is_empty()).then(|| passes::split_arrays(module.clone(), indexed)).transpose()
            }
        }
    }
}

/// A module in legal form, and what each list of passes has made of it. Targets with one list share the result.
pub struct Raised<'a> {
    module: &'a Module,
    plan: &'a Plan,
    request: &'a Request<'a>,
    results: Vec<(&'static [Pass], Option<Module>)>,
}

impl<'a> Raised<'a> {
    pub fn new(module: &'a Module, plan: &'a Plan, request: &'a Request<'a>) -> Self {
        Self { module, plan, request, results: Vec::new() }
    }

    pub fn to(&mut self, target: Target) -> Result<&Module, Diagnostic> {
        let passes = passes_of(target, self.request);
        let index = self.results.iter().position(|&(known, _)| known == passes).unwrap_or(self.results.len());
        if index == self.results.len() {
            let mut changed = None;
            for pass in passes {
                if let Some(next) = pass.run(changed.as_ref().unwrap_or(self.module), self.plan, self.request)? {
                    verify(&next, Form::Legal)?;
                    changed = Some(next);
                }
            }
            self.results.push((passes, changed));
        }
        Ok(self.results[index].1.as_ref().unwrap_or(self.module))
    }
}
