//! What all the targets of a group share: the module in legal form, and its plan.

use ir::{Diagnostic, Form, Module, View};
use plan::{Plan, Planner};

use crate::verifying::verify;
use crate::view::Group;
use crate::{Bindings, Convention, Request, Target, dxil_only, is_spirv, refusals, surprises};

pub struct Prepared {
    pub module: Module,
    /// For SPIR-V, in place of `module`: the same with long loops left to the driver.
    pub rolled: Option<Module>,
    pub plan: Plan,
}

pub fn prepare(
    module: Module,
    request: &Request,
    group: &Group,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Prepared, Diagnostic> {
    let (module, rolled, planner) = legalize(module, request, group, warnings)?;
    let mut plan = planner.finish(&module, warnings);
    d3d::settle_registers(std::slice::from_ref(&module), &mut plan);
    refusals::check_targets(&module, &plan, group)?;
    if group.wants(Target::Spirv) && request.effective_bindings() == Bindings::Unchecked && !is_spirv(request.source) {
        plan::report_collisions(&module, &plan, warnings);
    }
    Ok(Prepared { module, rolled, plan })
}

/// Gives what is `Prepared`, with the plan still under way.
pub fn legalize<'a>(
    module: Module,
    request: &Request,
    group: &Group<'a>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Module, Option<Module>, Planner<'a>), Diagnostic> {
    if let Some(model) = request.shader_model {
        refusals::check_model(&module, model)?;
    }
    let view = group.view;
    let mut module = passes::adjust_system_values(module, view.system_values);
    if request.precise {
        module.code.insts.ids().for_each(|value| module.code.insts[value].precise = true);
    }
    if let Some(space) = request.default_space {
        give_space(&mut module, space, view.is_direct3d());
    }
    module.entry.has_byte_dots = request.is_native_vulkan_1_3() && !view.is_direct3d();
    dxil_only::settle(&mut module, request, group, warnings);
    verify(&module, Form::Any)?;
    let is_native = matches!(request.convention, Convention::Native);
    let options = plan::Options {
        convention: view.convention,
        shader_model: request.shader_model,
        bindings: request.effective_bindings(),
        numbering: view.numbering,
        cull_unused: view.is_direct3d() || request.cull_unused_bindings.unwrap_or(is_native),
        keeps_unused_inputs: request.keep_unused_inputs,
        settled: is_spirv(request.source),
    };
    let planner = Planner::new(&module, options)?;
    let (mut module, mut rolled) = match group.wants(Target::Spirv) {
        true => passes::legalize_and_delegate(module, warnings)?,
        false => (passes::legalize(module, warnings)?, None),
    };
    verify(&module, Form::Legal)?;
    rolled.iter().try_for_each(|rolled| verify(rolled, Form::Legal))?;
    if !is_spirv(request.source) {
        surprises::warn_of_position_w(&module, warnings);
    }
    let arrays = planner.arrays_to_split(&module);
    // Where that cannot be done, the arrays stay whole, which is as right and gets SDL GPU's warning.
    if !arrays.is_empty()
        && let Ok(split) = passes::split_arrays(module.clone(), arrays)
    {
        verify(&split, Form::Legal)?;
        (module, rolled) = (split, None);
    }
    Ok((module, rolled, planner))
}

/// As dxc's `-auto-binding-space`, which for Direct3D moves neither `$Globals` nor what has a register.
fn give_space(module: &mut Module, space: u32, is_direct3d: bool) {
    for declaration in &mut module.declarations {
        let is_globals = declaration.resources().any(|id| module.resources[id].view == View::Globals);
        if !is_direct3d || (declaration.register.is_none() && !is_globals) {
            declaration.space.get_or_insert(space);
            declaration.set.get_or_insert(space);
        }
    }
}
