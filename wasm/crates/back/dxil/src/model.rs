//! The lowest shader model that will do.

use d3d::{Feature, Id, Intrinsic, Op, Program, Target};
use ir::{Binding, BuiltIn, Diagnostic, Module};

use crate::Options;

/// A source asks for each of these by name.
const MODEL_OF_FEATURES: [(u64, u32); 5] = [
    (Feature::WRITABLE_MULTISAMPLE, 7),
    (Feature::TYPED_ATOMIC64 | Feature::SHARED_ATOMIC64, 6),
    (Feature::SHADING_RATE, 4),
    (Feature::NATIVE_16_BIT, 2),
    (Feature::VIEW_ID | Feature::BARYCENTRICS, 1),
];

/// The minor version that an operation needs, and what to call the operation if the source gave no sign of that.
fn need(
    program: &Program,
    module: &Module,
    id: Id,
    intrinsic: Intrinsic,
    from_hlsl: bool,
) -> (u32, Option<&'static str>) {
    use Intrinsic::*;
    let args = program.args(id);
    // HLSL got methods for these with the shader model.
    let comparison = (!from_hlsl).then_some("comparison sampling with a level, a bias or gradients");
    match intrinsic {
        StartVertexLocation | StartInstanceLocation => {
            (8, (!names_bases(module)).then_some("reading the base vertex or instance"))
        }
        SampleCmpBias | SampleCmpGrad => (8, comparison),
        CalculateLod if program.range_of(args[1]).compares => (8, Some("a level of detail by a comparison sampler")),
        SampleCmpLevel => (7, comparison),
        TextureStoreSample => (7, None),
        _ if intrinsic.is_sample() && !program[id].ty.is_float() => (7, Some("sampling a texture of integers")),
        _ if intrinsic.is_sample() && d3d::has_computed_offset(program, args) => (7, Some("a computed texel offset")),
        _ if intrinsic.takes_derivatives() && module.entry.stage.has_workgroup() => {
            (6, Some("a derivative, or sampling without a level, in a compute shader"))
        }
        WaveMatch | WaveMultiPrefixOp => (5, None),
        _ => (0, None),
    }
}

/// Whether they are read by the semantics of shader model 6.8.
fn names_bases(module: &Module) -> bool {
    module.inputs.items().iter().any(|input| {
        matches!(input.binding, Binding::BuiltIn(BuiltIn::BaseVertex | BuiltIn::BaseInstance))
            && input.semantic.as_ref().is_some_and(|it| it.0.to_ascii_lowercase().starts_with("sv_start"))
    })
}

/// The minor version that the program's features and operations need.
pub fn lowest(
    program: &Program,
    module: &Module,
    features: u64,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<u32, Diagnostic> {
    let mut model = MODEL_OF_FEATURES.iter().find(|(needed, _)| features & needed != 0).map_or(0, |&(_, model)| model);
    if program.ranges.iter().any(|range| range.atomic64) {
        model = model.max(6);
    }
    let mut announced = 0;
    for &id in &program.order {
        let (Op::Intrinsic(intrinsic), location) = (program[id].op, program[id].location) else { continue };
        if intrinsic == Intrinsic::Coverage && features & Feature::INNER_COVERAGE != 0 {
            return Err(Target::Dxil.cannot_express("reading both the coverage and the inner coverage", location));
        }
        let (needed, surprise) = need(program, module, id, intrinsic, options.from_hlsl);
        if let Some(feature) = surprise.filter(|_| needed > announced) {
            warnings.push(Diagnostic::beyond_baseline(location, feature, &format!("shader model 6.{needed}")));
            announced = needed;
        }
        model = model.max(needed);
    }
    Ok(model)
}
