//! The compiler's side of the WGSL target, whose writer is in another module.

use ir::{Diagnostic, Module, ResourceCount};
use plan::Plan;
use wgsl_wire::{Reply, Request};

use crate::{Outputs, WgslWriter};

/// WebGPU has no arrays of resources, and devices bind only some dozens of resources to a stage.
const MAX_SPLIT_ARRAY: u32 = 32;

pub fn write(
    writer: &dyn WgslWriter,
    mut module: Module,
    plan: &Plan,
    outputs: &mut Outputs,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let is_small = |id| matches!(module.resources[id].count, ResourceCount::Array(..=MAX_SPLIT_ARRAY));
    let indexed: Vec<_> = module.resources.ids().filter(|&id| plan.slots[id].usage.indexed && is_small(id)).collect();
    if !indexed.is_empty() {
        module = passes::split_arrays(module, indexed)?;
    }
    let mut reply = Reply::decode(&writer.write(&Request::encode(&module, plan)));
    warnings.append(&mut reply.warnings);
    let wgsl = reply.result?;
    // The metadata's object gets one more key.
    outputs.metadata.pop();
    outputs.metadata.extend([r#","wgsl":"#, &wgsl.metadata, "}"]);
    outputs.wgsl = Some((wgsl.code, wgsl.entry_point));
    Ok(())
}
