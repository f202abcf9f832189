//! The shader model: the one that was asked for, or else the lowest that will do.

use d3d::{Feature, Id, Intrinsic, Op, Program, Semantic, Target};
use ir::{Binding, BuiltIn, Diagnostic, Location, Module, Problem, Stage};
use plan::{Convention, Plan, ShaderModel};

use crate::Options;

/// Something that shader model 6.0 does not have.
struct Need {
    model: u32,
    what: &'static str,
    location: Location,
    /// The source gave no sign that it needs a later model.
    is_surprise: bool,
}

/// A source asks for each of these by name.
const MODEL_OF_FEATURES: [(u64, u32, &str); 7] = [
    (Feature::RESOURCE_HEAP, 6, "ResourceDescriptorHeap"),
    (Feature::SAMPLER_HEAP, 6, "SamplerDescriptorHeap"),
    (Feature::SHARED_ATOMIC64, 6, "a 64-bit atomic operation"),
    (Feature::RAYS_1_1, 5, "a ray query, or GeometryIndex,"),
    (Feature::NATIVE_16_BIT, 2, "a 16-bit type"),
    (Feature::VIEW_ID, 1, "SV_ViewID"),
    (Feature::BARYCENTRICS, 1, "reading an input at one vertex"),
];

fn of_operation(program: &Program, module: &Module, id: Id, intrinsic: Intrinsic, from_hlsl: bool) -> Option<Need> {
    use Intrinsic::*;
    let args = program.args(id);
    let (model, what, is_surprise) = match intrinsic {
        StartVertexLocation | StartInstanceLocation => (8, "reading the base vertex or instance", !names_bases(module)),
        // HLSL got methods for these with the shader model.
        SampleCmpBias | SampleCmpGrad | SampleCmpLevel => {
            let model = if intrinsic == SampleCmpLevel { 7 } else { 8 };
            (model, "comparison sampling with a level, a bias or gradients", !from_hlsl)
        }
        GatherRaw => (7, "GatherRaw", false),
        CalculateLod if program.range_of(args[1]).compares => (8, "a level of detail by a comparison sampler", true),
        _ if intrinsic.is_sample() && !program[id].ty.is_float() => (7, "sampling a texture of integers", true),
        _ if intrinsic.is_sample() && d3d::has_computed_offset(program, args) => (7, "a computed texel offset", true),
        _ if intrinsic.takes_derivatives() && matches!(module.entry.stage, Stage::Task | Stage::Mesh) => {
            (6, "a derivative, or sampling without a level, in an amplification or mesh shader", true)
        }
        _ if intrinsic.takes_derivatives() && module.entry.stage.has_workgroup() => {
            (6, "a derivative, or sampling without a level, in a compute shader", true)
        }
        Atomic | AtomicCompareExchange if program[id].ty.bits() == 64 => (6, "a 64-bit atomic operation", false),
        WaveMatch | WaveMultiPrefixOp => (5, "a wave operation on a partition of the lanes", false),
        _ => return None,
    };
    Some(Need { model, what, location: program[id].location, is_surprise })
}

/// Whether they are read by the semantics of shader model 6.8.
fn names_bases(module: &Module) -> bool {
    module.inputs.items().iter().any(|input| {
        matches!(input.binding, Binding::BuiltIn(BuiltIn::BaseVertex | BuiltIn::BaseInstance))
            && input.semantic.as_ref().is_some_and(|it| it.0.to_ascii_lowercase().starts_with("sv_start"))
    })
}

fn of_declarations(program: &Program, module: &Module, plan: &Plan, needs: &mut Vec<Need>) {
    let mut need = |model, what, location| needs.push(Need { model, what, location, is_surprise: false });
    if module.entry.wave_size.is_some() && module.entry.stage.has_workgroup() {
        match module.entry.wave_size_range {
            Some(_) if plan.is_as_dxil() => need(8, "a range of wave sizes", module.entry.location),
            _ => need(6, "[WaveSize]", module.entry.location),
        }
    }
    if module.entry.stage.is_ray_stage() {
        need(3, "a ray shader", module.entry.location);
    }
    if matches!(module.entry.stage, Stage::Task | Stage::Mesh) {
        need(5, "an amplification or mesh shader", module.entry.location);
    }
    if !module.rays.qualifiers.is_empty() {
        need(6, "a payload with access qualifiers", module.entry.location);
    }
    if module.entry.waves_include_helpers {
        need(7, "[WaveOpsIncludeHelperLanes]", module.entry.location);
    }
    for element in program.elements() {
        match element.semantic {
            Semantic::ShadingRate => need(4, "SV_ShadingRate", element.location),
            _ if element.scalar.bits() == 16 && !element.is_minimum => need(2, "a 16-bit type", element.location),
            Semantic::Barycentrics => need(1, "SV_Barycentrics", element.location),
            _ => {}
        }
    }
    for range in program.ranges.iter().filter(|it| it.class == d3d::Class::ReadWrite && it.shape.is_multisampled()) {
        need(7, "a writable multisampled texture", module.resources[range.resource].location);
    }
}

fn needs(
    program: &Program,
    module: &Module,
    plan: &Plan,
    features: u64,
    from_hlsl: bool,
) -> Result<Vec<Need>, Diagnostic> {
    let mut needs = Vec::new();
    of_declarations(program, module, plan, &mut needs);
    for &(feature, model, what) in MODEL_OF_FEATURES.iter().filter(|it| features & it.0 != 0) {
        let first = program.order.iter().find(|&&id| d3d::features_of(program, id) & feature != 0);
        needs.extend(first.map(|&id| Need { model, what, location: program[id].location, is_surprise: false }));
    }
    for &id in &program.order {
        let (Op::Intrinsic(intrinsic), location) = (program[id].op, program[id].location) else { continue };
        if intrinsic == Intrinsic::Coverage && features & Feature::INNER_COVERAGE != 0 {
            return Err(Target::Dxil.cannot_express("reading both the coverage and the inner coverage", location));
        }
        needs.extend(of_operation(program, module, id, intrinsic, from_hlsl));
    }
    Ok(needs)
}

/// Gives the minor version.
pub fn choose(
    program: &Program,
    module: &Module,
    plan: &Plan,
    features: u64,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<u32, Diagnostic> {
    let needs = needs(program, module, plan, features, options.from_hlsl)?;
    let highest = needs.iter().rev().max_by_key(|need| need.model);
    if let Some(ShaderModel(asked)) = plan.shader_model {
        let Some(Need { model, what, location, .. }) = highest.filter(|need| need.model > asked.into()) else {
            return Ok(asked.into());
        };
        let message = format!("{what} needs shader model 6.{model}, and this is compiled for 6.{asked}");
        return Err(Diagnostic::error(Problem::NeedsShaderModel, *location, message));
    }
    let has_baseline = match plan.convention {
        Convention::Sdl => true,
        Convention::Direct3d | Convention::Vulkan => false,
    };
    let mut announced = 0;
    for &Need { model, what, location, .. } in needs.iter().filter(|need| has_baseline && need.is_surprise) {
        if model > announced {
            warnings.push(Diagnostic::beyond_baseline(location, what, &format!("shader model 6.{model}")));
            announced = model;
        }
    }
    Ok(highest.map_or(0, |need| need.model))
}
