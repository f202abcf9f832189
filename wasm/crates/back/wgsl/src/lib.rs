//! IR in legal form to WGSL. This crate builds naga's IR from ours; naga validates that and writes the text.
//!
//! What WebGPU lacks is either made up for here or refused at its source line, so that browsers accept all that
//! comes out. That includes two rules that naga does not check: barriers need uniform control flow, and an
//! expression of constants must not overflow or divide by zero.

mod arithmetic;
mod atomics;
mod bindings;
mod constants;
mod control;
mod emit;
mod formats;
mod images;
mod interface;
mod memory;
mod names;
mod resources;
mod shapes;
mod uniformity;
mod waves;
mod writer;

use std::error::Error;

use ir::{Diagnostic, Location, Problem};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use wgsl_wire::{Output, Reply, Request};

use writer::Writer;

type Result<T> = std::result::Result<T, Diagnostic>;

#[cold]
fn unsupported(location: Location, what: &str) -> Diagnostic {
    Diagnostic::error(Problem::Unsupported, location, format!("WebGPU does not support {what}"))
}

/// Takes and gives the bytes of the `wgsl-wire` crate.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let mut warnings = Vec::new();
    let result = Request::decode(request).and_then(|request| write(request, &mut warnings));
    Reply { result, warnings }.encode()
}

pub fn write(request: Request, warnings: &mut Vec<Diagnostic>) -> Result<Output> {
    let Request { module, slots, locations } = &request;
    let mut writer = Writer::new(module, slots, locations)?;
    writer.translate()?;
    writer.warn_of_high_groups(warnings);
    let (metadata, mut code) = (writer.metadata(), writer.directives());
    let mut translated = writer.finish();

    // naga refuses large workgroups, and lane indices in those of two dimensions. WGSL leaves both to the device.
    let flat = if module.entry.stage.has_workgroup() { [1; 3] } else { [0; 3] };
    let workgroup_size = std::mem::replace(&mut translated.entry_points[0].workgroup_size, flat);
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&translated).map_err(|error| {
        let span = error.spans().filter_map(|(span, _)| span.to_range()).last();
        internal(span.map_or(module.entry.location, |span| Location(span.start as u32)), error.as_inner())
    })?;
    translated.entry_points[0].workgroup_size = workgroup_size;
    let text = naga::back::wgsl::write_string(&translated, &info, naga::back::wgsl::WriterFlags::empty());
    code += &text.map_err(|error| internal(module.entry.location, &error))?;
    // naga renames an entry point that WGSL would not take, and tells no one. There is only one function.
    let entry_point = code.rsplit("\nfn ").next().and_then(|rest| rest.split('(').next()).unwrap_or_default().into();
    Ok(Output { code, entry_point, metadata })
}

fn internal(location: Location, error: &dyn Error) -> Diagnostic {
    let causes: Vec<_> = std::iter::successors(Some(error), |&it| it.source()).map(ToString::to_string).collect();
    Diagnostic::error(Problem::Internal, location, format!("naga refused this shader: {}", causes.join(": "))).clipped()
}
