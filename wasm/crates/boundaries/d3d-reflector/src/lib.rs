//! Metadata of a DXIL or DXBC container from any compiler.
//!
//! Input is untrusted: every read is checked, and what a few bytes could multiply has a limit. [`dxil`] and [`dxbc`]
//! each fill in an [`Entry`], which [`shader`] turns into the metadata that SPIR-V has too.

mod container;
mod dxbc;
mod dxil;
mod layouts;
mod shader;

use ir::{Diagnostic, Location, Problem};
use metadata::Json;

use crate::container::Container;
use crate::layouts::Types;
use crate::shader::Entry;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Of entry points, of resources, and of one signature's rows.
const MAX_LISTED: usize = 4096;
const MAX_NAME_BYTES: usize = 4096;
const MAX_TYPE_DEPTH: u32 = 255;

#[cold]
fn error(code: Problem, words: &[&str]) -> Diagnostic {
    Diagnostic::error(code, Location::UNKNOWN, words.concat())
}

#[cold]
fn too_large(cause: &str) -> Diagnostic {
    error(Problem::LimitExceeded, &["container over a limit: ", cause])
}

fn check_listed(count: usize, what: &str) -> Result<()> {
    if count > MAX_LISTED { Err(too_large(&["there are more than 4,096 ", what].concat())) } else { Ok(()) }
}

/// Shows each entry point to `visit`, in the container's order.
fn read(bytes: &[u8], visit: &mut dyn FnMut(&Entry, &Types) -> Result<()>) -> Result<()> {
    let container = Container::parse(bytes)?;
    match (container.part(&["DXIL"]), container.part(&["SHEX", "SHDR"])) {
        (Some(code), _) => dxil::read(&container, code, visit),
        (_, Some(code)) => dxbc::read(&container, code, visit),
        _ => Err(error(Problem::EntryPoint, &["the container holds no shader: it has no DXIL, SHEX or SHDR part"])),
    }
}

/// The JSON of one entry point. Without a name: the only one, or else `main`. DXBC's has no name, and so takes any.
pub fn reflect(bytes: &[u8], entry_point: Option<&str>, stage: Option<&str>) -> Result<String> {
    let (mut chosen, mut candidates, mut known) = (None, 0, String::new());
    let mut is_named = false;
    read(bytes, &mut |entry, types| {
        known.extend([if known.is_empty() { "" } else { ", " }, "'", entry.name, "' (", entry.stage.name(), ")"]);
        if is_named || stage.is_some_and(|stage| stage != entry.stage.name()) {
            return Ok(());
        }
        candidates += 1;
        is_named = entry.name.is_empty() || entry.name == entry_point.unwrap_or("main");
        if is_named || candidates == 1 {
            let mut json = Json::with_capacity(2048);
            shader::write(entry, types, &mut json)?;
            chosen = Some(json.finish());
        }
        Ok(())
    })?;
    chosen.filter(|_| is_named || (entry_point.is_none() && candidates == 1)).ok_or_else(|| {
        let known = if known.is_empty() { "none" } else { &known };
        let wanted = match (stage, entry_point) {
            (Some(stage), _) if candidates == 0 => ["no ", stage, " entry point"],
            (_, name) => ["no entry point named '", name.unwrap_or("main"), "'"],
        };
        error(Problem::EntryPoint, &["the container has ", &wanted.concat(), "; it has ", known])
    })
}

/// A JSON array of every entry point.
pub fn reflect_all(bytes: &[u8]) -> Result<String> {
    let (mut json, mut result) = (Json::with_capacity(2048), Ok(()));
    json.array([()], |json, ()| result = read(bytes, &mut |entry, types| shader::write(entry, types, json)));
    result.map(|()| json.finish())
}
