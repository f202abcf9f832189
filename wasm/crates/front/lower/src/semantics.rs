//! What semantics mean in each stage.

use hir::{Scalar, TypeId};
use ir::{BuiltIn, DepthBound, Stage};

/// One side of a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    VertexInput,
    VertexOutput,
    FragmentInput,
    FragmentOutput,
    ComputeInput,
    ComputeOutput,
}

impl Side {
    pub fn new(stage: Stage, is_output: bool) -> Self {
        match (stage, is_output) {
            (Stage::Vertex, false) => Side::VertexInput,
            (Stage::Vertex, true) => Side::VertexOutput,
            (Stage::Fragment, false) => Side::FragmentInput,
            (Stage::Fragment, true) => Side::FragmentOutput,
            (Stage::Compute | ir::native_stages!(), false) => Side::ComputeInput,
            (Stage::Compute | ir::native_stages!(), true) => Side::ComputeOutput,
        }
    }

    pub fn is_output(self) -> bool {
        matches!(self, Side::VertexOutput | Side::FragmentOutput | Side::ComputeOutput)
    }

    pub fn is_interpolated(self) -> bool {
        matches!(self, Side::VertexOutput | Side::FragmentInput)
    }

    pub fn description(self) -> &'static str {
        match self {
            Side::VertexInput => "an input of a vertex shader",
            Side::VertexOutput => "an output of a vertex shader",
            Side::FragmentInput => "an input of a fragment shader",
            Side::FragmentOutput => "an output of a fragment shader",
            Side::ComputeInput => "an input of a compute shader",
            Side::ComputeOutput => "an output of a compute shader",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It takes a location.
    Ordinary,
    /// A render target, by its index.
    Target,
    BuiltIn(BuiltIn),
    Depth(DepthBound),
}

struct SystemValue {
    /// Without `SV_`.
    name: &'static str,
    meaning: Meaning,
    sides: &'static [Side],
    /// Where it is only a name.
    ordinary_sides: &'static [Side],
}

const fn built_in(
    name: &'static str,
    built_in: BuiltIn,
    sides: &'static [Side],
    ordinary_sides: &'static [Side],
) -> SystemValue {
    SystemValue { name, meaning: Meaning::BuiltIn(built_in), sides, ordinary_sides }
}

const fn fragment_output(name: &'static str, meaning: Meaning) -> SystemValue {
    SystemValue { name, meaning, sides: &[Side::FragmentOutput], ordinary_sides: &[] }
}

const VERTEX: &[Side] = &[Side::VertexInput];
const RASTERIZED: &[Side] = &[Side::VertexOutput, Side::FragmentInput];
const FRAGMENT: &[Side] = &[Side::FragmentInput];
const COMPUTE: &[Side] = &[Side::ComputeInput];

const SYSTEM_VALUES: &[SystemValue] = &[
    built_in("Position", BuiltIn::Position, RASTERIZED, VERTEX),
    fragment_output("Target", Meaning::Target),
    built_in("DispatchThreadID", BuiltIn::GlobalInvocationId, COMPUTE, &[]),
    built_in("GroupID", BuiltIn::WorkgroupId, COMPUTE, &[]),
    built_in("GroupThreadID", BuiltIn::LocalInvocationId, COMPUTE, &[]),
    built_in("GroupIndex", BuiltIn::LocalInvocationIndex, COMPUTE, &[]),
    built_in("VertexID", BuiltIn::VertexIndex, VERTEX, &[]),
    built_in("InstanceID", BuiltIn::InstanceIndex, VERTEX, RASTERIZED),
    built_in("StartVertexLocation", BuiltIn::BaseVertex, VERTEX, &[]),
    built_in("StartInstanceLocation", BuiltIn::BaseInstance, VERTEX, &[]),
    built_in("ClipDistance", BuiltIn::ClipDistance, RASTERIZED, VERTEX),
    built_in("CullDistance", BuiltIn::CullDistance, RASTERIZED, VERTEX),
    built_in("RenderTargetArrayIndex", BuiltIn::Layer, RASTERIZED, VERTEX),
    built_in("ViewportArrayIndex", BuiltIn::ViewportIndex, RASTERIZED, VERTEX),
    built_in("ShadingRate", BuiltIn::ShadingRate, RASTERIZED, &[]),
    built_in("ViewID", BuiltIn::ViewIndex, &[Side::VertexInput, Side::FragmentInput], &[]),
    built_in("PrimitiveID", BuiltIn::PrimitiveId, FRAGMENT, &[]),
    built_in("IsFrontFace", BuiltIn::FrontFacing, FRAGMENT, &[]),
    built_in("SampleIndex", BuiltIn::SampleIndex, FRAGMENT, &[]),
    built_in("InnerCoverage", BuiltIn::FullyCovered, FRAGMENT, &[]),
    built_in("Barycentrics", BuiltIn::Barycentrics, FRAGMENT, &[]),
    built_in("Coverage", BuiltIn::SampleMask, &[Side::FragmentInput, Side::FragmentOutput], &[]),
    fragment_output("Depth", Meaning::BuiltIn(BuiltIn::Depth)),
    fragment_output("DepthGreaterEqual", Meaning::Depth(DepthBound::GreaterEqual)),
    fragment_output("DepthLessEqual", Meaning::Depth(DepthBound::LessEqual)),
    fragment_output("StencilRef", Meaning::BuiltIn(BuiltIn::StencilReference)),
];

/// `None` where the name cannot be used on that side.
pub fn meaning(name: &str, side: Side) -> Option<Meaning> {
    if !name.get(..3).is_some_and(|prefix| prefix.eq_ignore_ascii_case("SV_")) {
        return (side == Side::VertexInput || side.is_interpolated()).then_some(Meaning::Ordinary);
    }
    let known = SYSTEM_VALUES.iter().find(|known| known.name.eq_ignore_ascii_case(&name[3..]))?;
    let ordinary = known.ordinary_sides.contains(&side).then_some(Meaning::Ordinary);
    known.sides.contains(&side).then_some(known.meaning).or(ordinary)
}

/// Whether `[[vk::builtin]]` can name it on that side.
pub fn allows(built_in: BuiltIn, side: Side) -> bool {
    match built_in {
        BuiltIn::PointSize => side == Side::VertexOutput,
        BuiltIn::HelperInvocation => side == Side::FragmentInput,
        BuiltIn::BaseVertex | BuiltIn::BaseInstance | BuiltIn::DrawIndex => side == Side::VertexInput,
        _ => !side.is_output(),
    }
}

/// The type that the IR gives a built-in; for distances, that of one element.
pub fn built_in_type(built_in: BuiltIn) -> TypeId {
    use BuiltIn::*;
    match built_in {
        Position => TypeId::vector(Scalar::Float, 4),
        Barycentrics | BarycentricsNoPerspective => TypeId::vector(Scalar::Float, 3),
        PointCoord | SamplePosition => TypeId::vector(Scalar::Float, 2),
        PointSize | Depth | ClipDistance | CullDistance => TypeId::FLOAT,
        FrontFacing | FullyCovered | HelperInvocation => TypeId::BOOL,
        GlobalInvocationId | LocalInvocationId | WorkgroupId | WorkgroupCount => TypeId::vector(Scalar::Uint, 3),
        VertexIndex | InstanceIndex | BaseVertex | BaseInstance | DrawIndex | DeviceIndex | ViewIndex | Layer
        | ViewportIndex | PrimitiveId | ShadingRate | SampleIndex | SampleMask | StencilReference
        | LocalInvocationIndex | WaveSize | LaneIndex | WaveIndex | WaveCount => TypeId::UINT,
    }
}
