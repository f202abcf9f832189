//! Finds the resources that an entry point's code mentions, and how it samples them.

use plan::Descriptor;
use spirv_decl::spirv::Op;
use spirv_decl::{EntryPoint, Id, Instruction, Module, Resource, Result};

/// The descriptors that a pointer or handle stands for.
#[derive(Clone, Copy, Default)]
struct Origin {
    resource: Option<u32>,
    sampler: Option<u32>,
}

struct Walk<'w, 'a> {
    module: &'w Module,
    descriptors: &'w mut [Descriptor<'a>],
    /// By id. It grows on demand, as a module's bound may be far above its ids.
    origins: Vec<Origin>,
}

pub(crate) fn record(
    module: &Module,
    entry: &EntryPoint,
    declared: &[Resource],
    descriptors: &mut [Descriptor],
) -> Result<()> {
    let mut walk = Walk { module, descriptors, origins: Vec::new() };
    for (index, resource) in declared.iter().enumerate() {
        let sampler = walk.descriptors[index].twin.map(|twin| twin as u32);
        walk.set(resource.variable.id, Origin { resource: Some(resource.alias_of.unwrap_or(index) as u32), sampler });
    }
    // Callers come first, so that a parameter stands for one of its arguments.
    for function in module.reachable_functions(entry)?.into_iter().rev() {
        module.instructions(module.functions[function].words.clone()).for_each(|inst| walk.instruction(&inst));
    }
    Ok(())
}

impl Walk<'_, '_> {
    fn set(&mut self, id: Id, origin: Origin) {
        if origin.resource.is_some() && id < self.module.id_bound() {
            self.origins.resize(self.origins.len().max(id as usize + 1), Origin::default());
            self.origins[id as usize] = origin;
        }
    }

    fn mention(&mut self, id: Id) -> Origin {
        let origin = self.origins.get(id as usize).copied().unwrap_or_default();
        for index in [origin.resource, origin.sampler].into_iter().flatten() {
            self.descriptors[index as usize].usage.used = true;
        }
        origin
    }

    fn instruction(&mut self, inst: &Instruction) {
        match (inst.op, inst.operands) {
            (
                Op::Load
                | Op::AccessChain
                | Op::InBoundsAccessChain
                | Op::PtrAccessChain
                | Op::InBoundsPtrAccessChain
                | Op::CopyObject
                | Op::Image
                | Op::ImageTexelPointer
                | Op::ArrayLength,
                &[_, id, source, ..],
            ) => {
                let origin = self.mention(source);
                self.set(id, origin);
            }
            (Op::SampledImage, &[_, id, image, sampler]) => {
                let origin = Origin { resource: self.mention(image).resource, sampler: self.mention(sampler).resource };
                self.set(id, origin);
            }
            (Op::Store | Op::CopyMemory | Op::CopyMemorySized, &[target, source, ..]) => {
                // Unoptimised code keeps handles in local variables.
                let (held, stored) = (self.mention(target), self.mention(source));
                if held.resource.is_none() {
                    self.set(target, stored);
                }
            }
            (Op::FunctionCall, &[_, _, callee, ref arguments @ ..]) => self.call(callee, arguments),
            (Op::Select | Op::Phi | Op::PtrEqual | Op::PtrNotEqual | Op::PtrDiff, [_, _, sources @ ..])
            | (Op::ReturnValue, sources) => sources.iter().for_each(|&source| _ = self.mention(source)),
            (op, &[_, _, image, ..]) => {
                if let Some(compares) = samples_with_comparison(op) {
                    self.sample(image, compares);
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, callee: Id, arguments: &[Id]) {
        let module = self.module;
        let Some(callee) = module.function(callee) else { return };
        let start = module.instructions(module.functions[callee].words.clone()).take(2 * arguments.len() + 2);
        let mut parameters = start.filter(|inst| inst.op == Op::FunctionParameter);
        for &argument in arguments {
            let origin = self.mention(argument);
            if let Some(&[_, parameter]) = parameters.next().map(|inst| inst.operands) {
                self.set(parameter, origin);
            }
        }
    }

    fn sample(&mut self, sampled_image: Id, compares: bool) {
        let Origin { resource: Some(texture), sampler: Some(sampler) } = self.mention(sampled_image) else { return };
        self.descriptors[sampler as usize].samples.get_or_insert(texture as usize);
        for index in [texture, sampler] {
            let usage = &mut self.descriptors[index as usize].usage;
            usage.compared |= compares;
            usage.sampled |= !compares;
        }
    }
}

/// Nothing for an instruction that does not sample.
fn samples_with_comparison(op: Op) -> Option<bool> {
    match op {
        Op::ImageSampleImplicitLod
        | Op::ImageSampleExplicitLod
        | Op::ImageSampleProjImplicitLod
        | Op::ImageSampleProjExplicitLod
        | Op::ImageGather
        | Op::ImageQueryLod
        | Op::ImageSparseSampleImplicitLod
        | Op::ImageSparseSampleExplicitLod
        | Op::ImageSparseGather => Some(false),
        Op::ImageSampleDrefImplicitLod
        | Op::ImageSampleDrefExplicitLod
        | Op::ImageSampleProjDrefImplicitLod
        | Op::ImageSampleProjDrefExplicitLod
        | Op::ImageDrefGather
        | Op::ImageSparseSampleDrefImplicitLod
        | Op::ImageSparseSampleDrefExplicitLod
        | Op::ImageSparseDrefGather => Some(true),
        _ => None,
    }
}
