//! Options that cannot be honoured: together, for this kind of source, or for this shader.

use ir::{Binding, BuiltIn, Diagnostic, Location, Module, Problem};
use plan::{Numbering, Plan, ShaderModel};

use crate::view::{Group, View};
use crate::{Bindings, Convention, Request, RootSignatureVersion, Target, is_spirv};

pub fn check_options(request: &Request, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    for (code, _) in request.warnings.iter().filter(|(code, _)| Problem::ALL.iter().all(|it| it.name() != *code)) {
        let message = format!("the option warnings names '{code}', which is no code of this version");
        warnings.push(Diagnostic::warning(Problem::UnknownWarning, Location::UNKNOWN, message));
    }
    let is_native = matches!(request.convention, Convention::Native);
    let renumbers = View::of(request, Target::Spirv).numbering != Numbering::default();
    let (is_auto, is_spirv) = (request.bindings == Bindings::Auto, is_spirv(request.source));
    let conflicts = [
        (
            is_auto && is_native,
            r#"bindings: "auto" assigns SDL's registers, so it cannot go with the native convention"#,
        ),
        (
            is_auto && renumbers,
            r#"bindings: "auto" assigns every binding, so it cannot go with options that move them"#,
        ),
        (is_spirv && is_native, "the native convention needs HLSL: SPIR-V's interface is already decided"),
        (request.library && !is_native, r#"SDL GPU has no libraries: compile this one with convention: "native""#),
        (
            request.library && request.entry_point.is_some(),
            "a library takes no entryPoint: name its shaders in exports",
        ),
        (request.spirv_debug.is_some() && !request.debug, "spirvDebug needs debug: true"),
        (is_spirv && request.spirv_debug.is_some(), "spirvDebug needs HLSL: SPIR-V has no source to describe"),
        (!request.library && !request.exports.is_empty(), r#"exports needs stage: "library""#),
        (
            request.library
                && request.shader_model.is_some_and(|model| model < ShaderModel(3))
                && request.wants(Target::Dxil),
            "a library needs shader model 6.3",
        ),
        (is_spirv && renumbers, "the options that move bindings need HLSL: SPIR-V's are already decided"),
        (is_spirv && request.buffer_layout.is_some(), "bufferLayout needs HLSL: SPIR-V's offsets are already decided"),
        (
            !request.register_bindings.is_empty() && !request.register_shifts.is_empty(),
            "registerBindings gives every binding, so it cannot go with registerShifts",
        ),
        (
            request.enable_16bit_types && request.shader_model.is_some_and(|model| model < ShaderModel(2)),
            "16-bit types need shader model 6.2",
        ),
        (
            !is_native && request.root_signature_define.is_some(),
            "rootSignatureDefine needs the native convention: SDL GPU makes its own root signatures",
        ),
        (
            !is_native && request.root_signature_version != RootSignatureVersion::default(),
            "rootSignatureVersion needs the native convention: SDL GPU makes its own root signatures",
        ),
    ];
    let Some((_, message)) = conflicts.into_iter().find(|&(applies, _)| applies) else { return Ok(()) };
    Err(Diagnostic::error(Problem::InvalidOption, Location::UNKNOWN, message))
}

/// What DXC holds against the shader model whatever it compiles to. DXIL has more to answer for.
pub fn check_model(module: &Module, model: ShaderModel) -> Result<(), Diagnostic> {
    let semantics = module.inputs.items().iter().chain(module.outputs.items()).filter_map(|varying| {
        let (Binding::BuiltIn(built_in), Some(ir::Semantic(name))) = (varying.binding, &varying.semantic) else {
            return None;
        };
        let needed = match built_in {
            BuiltIn::ViewIndex | BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective => 1,
            BuiltIn::ShadingRate => 4,
            // `[[vk::builtin]]` gives these under any model.
            BuiltIn::BaseVertex | BuiltIn::BaseInstance if name.to_ascii_lowercase().starts_with("sv_start") => 8,
            _ => return None,
        };
        Some((name.as_str(), needed, varying.location))
    });
    let wave_size = module.entry.wave_size.map(|_| ("WaveSize", 6, module.entry.location));
    let heaps = module.resources.items().iter().filter_map(|it| it.heap.map(|_| (it.name.as_str(), 6, it.location)));
    let stage = module.entry.stage;
    let meshes = matches!(stage, ir::Stage::Task | ir::Stage::Mesh).then_some((stage.word(), 5, module.entry.location));
    let Some((name, needed, location)) =
        semantics.chain(meshes).chain(wave_size).chain(heaps).find(|&(_, needed, _)| needed > model.0)
    else {
        return Ok(());
    };
    let message = format!("'{name}' needs shader model 6.{needed}, and this is compiled for 6.{}", model.0);
    Err(Diagnostic::error(Problem::NeedsShaderModel, location, message))
}

/// Refuses what only SPIR-V and DXIL have.
pub fn check_targets(module: &Module, plan: &Plan, group: &Group) -> Result<(), Diagnostic> {
    let Some(name) = group.targets.iter().find_map(|target| match target {
        Target::Spirv | Target::Dxil => None,
        Target::Dxbc => Some("DXBC (shader model 5.1)"),
        Target::Msl => Some("MSL"),
        Target::Hlsl => Some("the hlsl target"),
        Target::Wgsl => Some("WGSL"),
    }) else {
        return Ok(());
    };
    let view = module.resources.iter().find(|(id, it)| it.heap.is_some() && plan.slots[*id].kept);
    let mut found = view.map(|(_, view)| (view.name.as_str(), "descriptor heaps", view.location));
    // The SDL convention has refused a query by now, and need not pay for the search.
    if !matches!(plan.convention, plan::Convention::Sdl) {
        module.code.walk(module.body(), &mut |_, inst| {
            if matches!(inst.op, ir::Op::Ray(_)) {
                found.get_or_insert(("a ray query", "them", inst.location));
            }
        });
    }
    let Some((what, kind, location)) = found else { return Ok(()) };
    let message = format!("{name} cannot express {what}: only DXIL and SPIR-V have {kind}");
    Err(Diagnostic::error(Problem::UnsupportedByTarget, location, message))
}
