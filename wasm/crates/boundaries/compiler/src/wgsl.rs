//! The compiler's side of the WGSL target, whose writer is in another module.

use ir::{Diagnostic, Location, Module, Problem};
use plan::Plan;
use wgsl_wire::{Output, Reply, Request};

use crate::WgslWriter;

pub fn write(
    writer: Option<&dyn WgslWriter>,
    module: &Module,
    plan: &Plan,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Output, Diagnostic> {
    let missing = || Diagnostic::error(Problem::Unsupported, Location::UNKNOWN, "this program has no WGSL writer");
    let writer = writer.ok_or_else(missing)?;
    let mut reply = Reply::decode(&writer.write(&Request::encode(module, plan)));
    warnings.append(&mut reply.warnings);
    reply.result
}
