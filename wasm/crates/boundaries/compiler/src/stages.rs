//! Which conventions and targets can hold each stage.

use ir::{Diagnostic, Location, Problem, Stage};

use crate::view::Group;
use crate::{Convention, Request, Target};

/// The target's name in messages, if it cannot hold the stage.
fn refuser(target: Target, stage: Stage) -> Option<&'static str> {
    match (target, stage) {
        (Target::Spirv | Target::Dxil, _) | (_, Stage::Vertex | Stage::Fragment | Stage::Compute) => None,
        (Target::Dxbc, ir::primitive_stages!()) => None,
        (Target::Dxbc, Stage::Task | Stage::Mesh | ir::ray_stages!()) => Some("DXBC (shader model 5.1)"),
        (Target::Msl, ir::native_stages!()) => Some("MSL"),
        (Target::Hlsl, ir::native_stages!()) => Some("the hlsl target"),
        (Target::Wgsl, ir::native_stages!()) => Some("WGSL"),
    }
}

/// Refuses a stage that the convention or a target lacks. A default target is left out instead, and this gives `false`
/// where that leaves the group with nothing to write.
pub fn admit(request: &Request, group: &mut Group, stage: Stage, location: Location) -> Result<bool, Diagnostic> {
    let word = stage.word();
    if matches!(request.convention, Convention::Sdl) && !stage.is_in_sdl() {
        let message = format!(r#"SDL GPU has no {word} shaders: compile this one with convention: "native""#);
        return Err(Diagnostic::error(Problem::Unsupported, location, message));
    }
    let Some(name) = group.targets.iter().find_map(|&target| refuser(target, stage)) else { return Ok(true) };
    if request.has_default_targets {
        group.targets.retain(|&target| refuser(target, stage).is_none());
        return Ok(!group.targets.is_empty());
    }
    let holders = if refuser(Target::Dxbc, stage).is_none() { "SPIR-V, DXIL and DXBC" } else { "SPIR-V and DXIL" };
    let message = format!(
        "{name} cannot hold {}: only {holders} can",
        if request.library { "a library".into() } else { stage.description() }
    );
    Err(Diagnostic::error(Problem::UnsupportedByTarget, location, message))
}
