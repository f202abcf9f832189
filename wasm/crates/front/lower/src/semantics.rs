//! What semantics mean in each stage.

use hir::{Scalar, TypeId};
use ir::{BuiltIn, DepthBound};

/// A part of a stage's interface whose semantics follow one set of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    VertexInput,
    FragmentInput,
    ComputeInput,
    /// What a hull shader or its patch constant function takes beside patches. The next two are like it.
    HullInput,
    DomainInput,
    GeometryInput,
    /// The vertices of the patch or primitive that is read.
    ControlPointInput,
    TaskInput,
    MeshInput,
    VertexOutput,
    FragmentOutput,
    ComputeOutput,
    ControlPointOutput,
    PatchOutput,
    DomainOutput,
    GeometryOutput,
    MeshVertex,
    MeshPrimitive,
    /// What a geometry, task or mesh shader gives in any other way, which must be nothing.
    StrayOutput,
}

/// A bit for each side.
type Sides = u32;

impl Side {
    const fn bit(self) -> Sides {
        1 << self as u32
    }

    fn is_among(self, sides: Sides) -> bool {
        self.bit() & sides != 0
    }

    pub fn is_output(self) -> bool {
        self as u8 >= Side::VertexOutput as u8
    }

    /// Direct3D packs control points by the interpolation that they would have.
    pub fn is_interpolated(self, direct3d: bool) -> bool {
        self.is_among(RASTERIZED | Side::MeshVertex.bit()) || direct3d && self.is_among(CONTROL_POINTS)
    }

    pub fn description(self) -> &'static str {
        match self {
            Side::VertexInput => "an input of a vertex shader",
            Side::VertexOutput => "an output of a vertex shader",
            Side::FragmentInput => "an input of a fragment shader",
            Side::FragmentOutput => "an output of a fragment shader",
            Side::ComputeInput => "an input of a compute shader",
            Side::ComputeOutput => "an output of a compute shader",
            Side::HullInput => "an input of a hull shader outside its patch",
            Side::DomainInput => "an input of a domain shader outside its patch",
            Side::GeometryInput => "an input of a geometry shader outside its primitive",
            Side::ControlPointInput => "an input for each vertex of a patch or primitive",
            Side::TaskInput => "an input of an amplification shader",
            Side::MeshInput => "an input of a mesh shader",
            Side::ControlPointOutput => "an output of a hull shader",
            Side::PatchOutput => "an output of a patch constant function",
            Side::DomainOutput => "an output of a domain shader",
            Side::GeometryOutput => "an output of a geometry shader",
            Side::MeshVertex => "an output for each vertex of a mesh",
            Side::MeshPrimitive => "an output for each primitive of a mesh",
            Side::StrayOutput => "an output outside a stream or a mesh",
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
    sides: Sides,
    /// Where it is only a name. On a side that is in both sets, it is a system value to Direct3D alone.
    ordinary_sides: Sides,
}

const fn built_in(name: &'static str, built_in: BuiltIn, sides: Sides, ordinary_sides: Sides) -> SystemValue {
    SystemValue { name, meaning: Meaning::BuiltIn(built_in), sides, ordinary_sides }
}

const fn fragment_output(name: &'static str, meaning: Meaning) -> SystemValue {
    SystemValue { name, meaning, sides: Side::FragmentOutput.bit(), ordinary_sides: 0 }
}

const VERTEX: Sides = Side::VertexInput.bit();
const FRAGMENT: Sides = Side::FragmentInput.bit();
const STREAM: Sides = Side::GeometryOutput.bit();
const PRIMITIVE: Sides = Side::MeshPrimitive.bit();
const RASTERIZED: Sides = Side::VertexOutput.bit() | Side::DomainOutput.bit() | STREAM | FRAGMENT;
const CONTROL_POINTS: Sides = Side::ControlPointInput.bit() | Side::ControlPointOutput.bit();
const PATCH: Sides = Side::PatchOutput.bit() | Side::DomainInput.bit();
const PER_VERTEX: Sides = RASTERIZED | CONTROL_POINTS | Side::MeshVertex.bit();
const PER_PRIMITIVE: Sides = RASTERIZED | CONTROL_POINTS | PRIMITIVE;
const OF_PRIMITIVE: Sides = Side::HullInput.bit() | Side::DomainInput.bit() | Side::GeometryInput.bit();
const MESHING: Sides = Side::TaskInput.bit() | Side::MeshInput.bit();
const WORKGROUP: Sides = Side::ComputeInput.bit() | MESHING;

const SYSTEM_VALUES: &[SystemValue] = &[
    built_in("Position", BuiltIn::Position, PER_VERTEX, VERTEX | PATCH),
    fragment_output("Target", Meaning::Target),
    built_in("DispatchThreadID", BuiltIn::GlobalInvocationId, WORKGROUP, 0),
    built_in("GroupID", BuiltIn::WorkgroupId, WORKGROUP, 0),
    built_in("GroupThreadID", BuiltIn::LocalInvocationId, WORKGROUP, 0),
    built_in("GroupIndex", BuiltIn::LocalInvocationIndex, WORKGROUP, 0),
    built_in("VertexID", BuiltIn::VertexIndex, VERTEX, 0),
    built_in("InstanceID", BuiltIn::InstanceIndex, VERTEX, RASTERIZED | CONTROL_POINTS),
    built_in("StartVertexLocation", BuiltIn::BaseVertex, VERTEX, 0),
    built_in("StartInstanceLocation", BuiltIn::BaseInstance, VERTEX, 0),
    built_in("ClipDistance", BuiltIn::ClipDistance, PER_VERTEX, VERTEX | PATCH),
    built_in("CullDistance", BuiltIn::CullDistance, PER_VERTEX, VERTEX | PATCH),
    built_in("RenderTargetArrayIndex", BuiltIn::Layer, PER_PRIMITIVE, VERTEX | PATCH | CONTROL_POINTS),
    built_in("ViewportArrayIndex", BuiltIn::ViewportIndex, PER_PRIMITIVE, VERTEX | PATCH | CONTROL_POINTS),
    built_in("ShadingRate", BuiltIn::ShadingRate, PER_PRIMITIVE, CONTROL_POINTS | Side::DomainOutput.bit()),
    built_in("ViewID", BuiltIn::ViewIndex, VERTEX | FRAGMENT | OF_PRIMITIVE | Side::MeshInput.bit(), 0),
    built_in("PrimitiveID", BuiltIn::PrimitiveId, FRAGMENT | OF_PRIMITIVE | STREAM | PRIMITIVE, 0),
    built_in("IsFrontFace", BuiltIn::FrontFacing, FRAGMENT | STREAM, STREAM),
    built_in("SampleIndex", BuiltIn::SampleIndex, FRAGMENT, 0),
    built_in("InnerCoverage", BuiltIn::FullyCovered, FRAGMENT, 0),
    built_in("Barycentrics", BuiltIn::Barycentrics, FRAGMENT, 0),
    built_in("Coverage", BuiltIn::SampleMask, FRAGMENT | Side::FragmentOutput.bit(), 0),
    fragment_output("Depth", Meaning::BuiltIn(BuiltIn::Depth)),
    fragment_output("DepthGreaterEqual", Meaning::Depth(DepthBound::GreaterEqual)),
    fragment_output("DepthLessEqual", Meaning::Depth(DepthBound::LessEqual)),
    fragment_output("StencilRef", Meaning::BuiltIn(BuiltIn::StencilReference)),
    built_in("GSInstanceID", BuiltIn::InvocationId, Side::GeometryInput.bit(), 0),
    built_in("OutputControlPointID", BuiltIn::InvocationId, Side::HullInput.bit(), 0),
    built_in("TessFactor", BuiltIn::TessLevelOuter, PATCH, 0),
    built_in("InsideTessFactor", BuiltIn::TessLevelInner, PATCH, 0),
    built_in("DomainLocation", BuiltIn::TessCoord, Side::DomainInput.bit(), 0),
    built_in("CullPrimitive", BuiltIn::CullPrimitive, PRIMITIVE | FRAGMENT, 0),
];

/// `None` where the name cannot be used on that side.
pub fn meaning(name: &str, side: Side, direct3d: bool) -> Option<Meaning> {
    if !name.get(..3).is_some_and(|prefix| prefix.eq_ignore_ascii_case("SV_")) {
        return side.is_among(VERTEX | PER_VERTEX | PATCH | PRIMITIVE).then_some(Meaning::Ordinary);
    }
    let known = SYSTEM_VALUES.iter().find(|known| known.name.eq_ignore_ascii_case(&name[3..]))?;
    let ordinary = side.is_among(known.ordinary_sides).then_some(Meaning::Ordinary);
    (side.is_among(known.sides) && (direct3d || ordinary.is_none())).then_some(known.meaning).or(ordinary)
}

/// Whether `[[vk::builtin]]` can name it on that side.
pub fn allows(built_in: BuiltIn, side: Side) -> bool {
    match built_in {
        BuiltIn::PointSize => side.is_among(PER_VERTEX),
        BuiltIn::HelperInvocation => side == Side::FragmentInput,
        BuiltIn::BaseVertex | BuiltIn::BaseInstance => side == Side::VertexInput,
        BuiltIn::DrawIndex => side.is_among(VERTEX | MESHING),
        _ => !side.is_output() && side != Side::ControlPointInput,
    }
}

/// The type that the IR gives a built-in; for an array, that of one element.
pub fn built_in_type(built_in: BuiltIn) -> TypeId {
    use BuiltIn::*;
    match built_in {
        Position => TypeId::vector(Scalar::Float, 4),
        Barycentrics | BarycentricsNoPerspective | TessCoord => TypeId::vector(Scalar::Float, 3),
        PointCoord | SamplePosition => TypeId::vector(Scalar::Float, 2),
        PointSize | Depth | ClipDistance | CullDistance | TessLevelOuter | TessLevelInner => TypeId::FLOAT,
        FrontFacing | FullyCovered | HelperInvocation | CullPrimitive => TypeId::BOOL,
        GlobalInvocationId | LocalInvocationId | WorkgroupId | WorkgroupCount => TypeId::vector(Scalar::Uint, 3),
        VertexIndex | InstanceIndex | BaseVertex | BaseInstance | DrawIndex | DeviceIndex | ViewIndex | Layer
        | ViewportIndex | PrimitiveId | ShadingRate | SampleIndex | SampleMask | StencilReference
        | LocalInvocationIndex | WaveSize | LaneIndex | WaveIndex | WaveCount | InvocationId => TypeId::UINT,
        PrimitiveIndices => unreachable!("indices have the type that they are declared with"),
    }
}
