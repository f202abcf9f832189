//! The compiler's side of the WGSL target, whose writer is in another module.

use ir::{Diagnostic, Location, Module, Problem, ResourceCount};
use plan::Plan;
use wgsl_wire::{Output, Reply, Request};

use crate::WgslWriter;

/// WebGPU has no arrays of resources, and devices bind only some dozens of resources to a stage.
const MAX_SPLIT_ARRAY: u32 = 32;

pub fn write(
    writer: Option<&dyn WgslWriter>,
    module: &Module,
    plan: &Plan,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Output, Diagnostic> {
    let missing = || Diagnostic::error(Problem::Unsupported, Location::UNKNOWN, "this program has no WGSL writer");
    let writer = writer.ok_or_else(missing)?;
    let is_small = |id| matches!(module.resources[id].count, ResourceCount::Array(..=MAX_SPLIT_ARRAY));
    let indexed: Vec<_> = module.resources.ids().filter(|&id| plan.slots[id].usage.indexed && is_small(id)).collect();
    let split = (!indexed.is_empty()).then(|| passes::split_arrays(module.clone(), indexed)).transpose()?;
    let mut reply = Reply::decode(&writer.write(&Request::encode(split.as_ref().unwrap_or(module), plan)));
    warnings.append(&mut reply.warnings);
    reply.result
}
