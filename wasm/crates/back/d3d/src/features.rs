//! The optional device features that a program needs. The validator checks that they are exactly these.

use ir::{Link, RayOp, RayValue, Stage, Whose};

use crate::{Binary, Cast, Class, Id, Intrinsic, Op, Program, Range, Semantic, Signature, Ty};

const FEW_UAVS: u32 = 8;

/// The bits of the SFI0 part: what the device must support.
pub struct Feature;

impl Feature {
    pub const DOUBLES: u64 = 1;
    pub const UAVS_AT_EVERY_STAGE: u64 = 1 << 2;
    pub const MANY_UAVS: u64 = 1 << 3;
    pub const MINIMUM_PRECISION: u64 = 1 << 4;
    pub const DOUBLE_EXTENSIONS: u64 = 1 << 5;
    pub const TILED_RESOURCES: u64 = 1 << 8;
    pub const STENCIL_REF: u64 = 1 << 9;
    pub const INNER_COVERAGE: u64 = 1 << 10;
    pub const TYPED_UAV_LOADS: u64 = 1 << 11;
    pub const RASTERIZER_ORDERED: u64 = 1 << 12;
    pub const LAYER_FROM_VERTEX: u64 = 1 << 13;
    pub const WAVES: u64 = 1 << 14;
    pub const INT64: u64 = 1 << 15;
    pub const VIEW_ID: u64 = 1 << 16;
    pub const BARYCENTRICS: u64 = 1 << 17;
    pub const NATIVE_16_BIT: u64 = 1 << 18;
    pub const SHADING_RATE: u64 = 1 << 19;
    pub const RAYS_1_1: u64 = 1 << 20;
    pub const TYPED_ATOMIC64: u64 = 1 << 22;
    pub const SHARED_ATOMIC64: u64 = 1 << 23;
    pub const MESH_DERIVATIVES: u64 = 1 << 24;
    pub const RESOURCE_HEAP: u64 = 1 << 25;
    pub const SAMPLER_HEAP: u64 = 1 << 26;
    pub const HEAP_ATOMIC64: u64 = 1 << 28;
    pub const ADVANCED_TEXTURES: u64 = 1 << 29;
    pub const WRITABLE_MULTISAMPLE: u64 = 1 << 30;
    pub const COMPARE_GRADIENT_OR_BIAS: u64 = 1 << 31;
    pub const COMMAND_INFO: u64 = 1 << 32;
}

fn of_type(ty: Ty) -> u64 {
    match ty {
        Ty::F64 => Feature::DOUBLES,
        Ty::I64 => Feature::INT64,
        Ty::I16 | Ty::F16 => Feature::NATIVE_16_BIT,
        _ => 0,
    }
}

fn when(condition: bool, feature: u64) -> u64 {
    if condition { feature } else { 0 }
}

fn is_computed(program: &Program, id: Id) -> bool {
    !matches!(program[id].op, Op::Constant(_) | Op::Undefined)
}

/// Takes the arguments of an intrinsic that samples.
pub fn has_computed_offset(program: &Program, args: &[Id]) -> bool {
    args[6..9].iter().any(|&offset| is_computed(program, offset))
}

fn of_intrinsic(program: &Program, intrinsic: Intrinsic, args: &[Id]) -> u64 {
    use Intrinsic::*;
    let own = match intrinsic {
        Fma => Feature::DOUBLE_EXTENSIONS,
        CheckAccessFullyMapped => Feature::TILED_RESOURCES,
        InnerCoverage => Feature::INNER_COVERAGE,
        ViewId => Feature::VIEW_ID,
        StartVertexLocation | StartInstanceLocation => Feature::COMMAND_INFO,
        SampleCmpLevel | TextureStoreSample | GatherRaw => Feature::ADVANCED_TEXTURES,
        SampleCmpBias | SampleCmpGrad => Feature::COMPARE_GRADIENT_OR_BIAS,
        TextureLoad | BufferLoad => {
            let range = program.range_of(args[0]);
            when(range.class == Class::ReadWrite && range.channels > 1, Feature::TYPED_UAV_LOADS)
        }
        _ => when(intrinsic.is_wave(), Feature::WAVES),
    };
    if !intrinsic.is_sample() {
        return own;
    }
    let last = args[args.len() - 1];
    let clamps = !matches!(intrinsic, SampleLevel | SampleCmpLevel | SampleCmpLevelZero)
        && (is_computed(program, last) || program.constant(last).is_some_and(|bits| bits as u32 & !(1 << 31) != 0));
    own | when(clamps, Feature::TILED_RESOURCES) | when(has_computed_offset(program, args), Feature::ADVANCED_TEXTURES)
}

/// Those that one node needs.
#[inline]
pub fn features_of(program: &Program, id: Id) -> u64 {
    let node = &program[id];
    let first_type = || program[program.args(id)[0]].ty;
    of_type(node.ty)
        | match node.op {
            Op::Binary(Binary::Divide) => when(node.ty == Ty::F64, Feature::DOUBLE_EXTENSIONS),
            Op::Cast(Cast::FloatToSigned | Cast::FloatToUnsigned | Cast::SignedToFloat | Cast::UnsignedToFloat) => {
                when(node.ty == Ty::F64 || first_type() == Ty::F64, Feature::DOUBLE_EXTENSIONS)
            }
            Op::Handle { .. } => match program.range_of(id) {
                Range { is_heap: false, .. } => 0,
                Range { class: Class::Sampler, .. } => Feature::SAMPLER_HEAP,
                _ => Feature::RESOURCE_HEAP,
            },
            Op::Atomic { .. } => when(node.ty == Ty::I64, Feature::SHARED_ATOMIC64),
            Op::Input(_, Intrinsic::AttributeAtVertex) => Feature::BARYCENTRICS,
            Op::Ray(RayOp::NewQuery(_) | RayOp::Get(RayValue::GeometryIndex, Whose::Shader)) => Feature::RAYS_1_1,
            Op::StoreField => of_type(first_type()),
            // Constants are in no list, and these may take them and give another type.
            Op::Output(_) => of_type(first_type()),
            Op::RawStore => program.args(id).last().map_or(0, |&value| of_type(program[value].ty)),
            Op::Intrinsic(Intrinsic::WaveAllEqual | Intrinsic::WaveMatch) => Feature::WAVES | of_type(first_type()),
            Op::Intrinsic(Intrinsic::TextureStore | Intrinsic::BufferStore) => of_type(program[program.args(id)[4]].ty),
            Op::Intrinsic(intrinsic) => of_intrinsic(program, intrinsic, program.args(id)),
            _ => 0,
        }
}

pub fn features(program: &Program, stage: Stage) -> u64 {
    let mut features = program.order.iter().fold(0, |all, &id| all | features_of(program, id));
    if features & Feature::NATIVE_16_BIT != 0 && program.has_minimum_precision() {
        features ^= Feature::NATIVE_16_BIT | Feature::MINIMUM_PRECISION;
    }
    let mut uavs = 0u32;
    for range in program.ranges.iter().filter(|range| range.class == Class::ReadWrite) {
        uavs = uavs.saturating_add(if range.is_heap { 0 } else { range.count });
        features |= when(range.rasterizer_ordered && !range.is_heap, Feature::RASTERIZER_ORDERED)
            | when(range.atomic64 && range.is_heap, Feature::HEAP_ATOMIC64)
            | when(range.atomic64 && range.shape.is_typed(), Feature::TYPED_ATOMIC64)
            | when(range.shape.is_multisampled(), Feature::WRITABLE_MULTISAMPLE);
    }
    let (inputs, outputs) = (&program.inputs, &program.outputs);
    let is_meshing = matches!(stage, Stage::Task | Stage::Mesh);
    let derives = |&id: &Id| matches!(program[id].op, Op::Intrinsic(intrinsic) if intrinsic.takes_derivatives());
    let has_layer = |signature: &Signature| signature.has(Semantic::Layer) || signature.has(Semantic::Viewport);
    let passes_layer = stage.input_link() == Link::Stage && has_layer(inputs)
        || !matches!(stage, Stage::Geometry) && has_layer(outputs);
    features
        | when(is_meshing && program.order.iter().any(derives), Feature::MESH_DERIVATIVES)
        | when(uavs > FEW_UAVS, Feature::MANY_UAVS)
        | when(uavs > 0 && stage.shapes_geometry() && !is_meshing, Feature::UAVS_AT_EVERY_STAGE)
        | when(passes_layer, Feature::LAYER_FROM_VERTEX)
        | when(outputs.has(Semantic::StencilRef), Feature::STENCIL_REF)
        | when(inputs.has(Semantic::ShadingRate) || outputs.has(Semantic::ShadingRate), Feature::SHADING_RATE)
        | when(inputs.has(Semantic::Barycentrics), Feature::BARYCENTRICS)
}
