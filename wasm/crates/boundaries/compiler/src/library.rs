//! Takes the entry points of a library, or one ray shader, to SPIR-V and DXIL.

use ir::{Diagnostic, Location, Module, Problem, Stage};
use source::SourceMap;

use crate::prepare::legalize;
use crate::raise::Raised;
use crate::view::Group;
use crate::write::{dxil_options, spirv_options};
use crate::{Outputs, Request, Target};

/// A ray shader is a library of one.
pub fn is_one(request: &Request, stage: Stage) -> bool {
    request.library || stage.is_ray_stage()
}

pub fn write(
    entries: Vec<Module>,
    facts: Option<&ir::SourceFacts>,
    request: &Request,
    group: &Group,
    debug: Option<&SourceMap>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Outputs, Diagnostic> {
    if request.spirv_entry_point.is_some() && entries.len() > 1 && group.wants(Target::Spirv) {
        let message = "spirvEntryPoint names one entry point, and this library has several";
        return Err(Diagnostic::error(Problem::InvalidOption, Location::UNKNOWN, message));
    }
    let (mut modules, mut planners) = (Vec::new(), Vec::new());
    for module in entries {
        // SPIR-V and DXIL are never in one group.
        let (module, rolled, planner) = legalize(module, request, group, warnings)?;
        modules.push(rolled.unwrap_or(module));
        planners.push(planner);
    }
    let mut first = planners.remove(0).finish_library(&modules, warnings);
    d3d::settle_registers(&modules, &mut first);
    let mut plans: Vec<_> =
        planners.into_iter().zip(&modules[1..]).map(|(it, module)| it.finish_beside(module, &first)).collect();
    plans.insert(0, first);
    let entries: Vec<_> = modules.iter().zip(&plans).collect();

    let (module, plan) = entries[0];
    let mut outputs = Outputs::new(module.entry.stage, if request.library { "" } else { &module.entry.name }, request);
    let mut raised: Vec<_> = entries.iter().map(|&(module, plan)| Raised::new(module, plan, request)).collect();
    for &target in &group.targets {
        let mut entries = Vec::new();
        for (raised, plan) in raised.iter_mut().zip(&plans) {
            entries.push((raised.to(target)?, plan));
        }
        match target {
            Target::Spirv => {
                outputs.spirv = Some(spirv_out::write_library(&entries, &spirv_options(request, debug), warnings)?)
            }
            Target::Dxil => {
                outputs.dxil = Some(dxil::write_library(&entries, &dxil_options(request, None, debug), warnings)?)
            }
            Target::Dxbc | Target::Msl | Target::Hlsl | Target::Wgsl => unreachable!("it has refused the library"),
        }
    }
    outputs.metadata = if request.library {
        metadata::library_json(&entries, facts)
    } else {
        metadata::ray_shader_json(module, plan, facts)
    }?;
    // What the entry points share is lowered for each, and would be warned of as often.
    for warning in std::mem::take(warnings) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(outputs)
}
