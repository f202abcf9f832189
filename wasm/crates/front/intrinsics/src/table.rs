//! Each intrinsic's name, signature rule and operation.

use std::f64::consts::PI;

use hir::Scalar::{Bool, Float16, Int, Int16, PackedInt8, PackedUint8, Uint, Uint16, Uint64};
use hir::{Scalar, TypeId};
use ir::Whose::{Candidate, Committed, Shader};
use ir::{
    At, AtomicOp, Axis, Barrier, BinaryOp, Builder, BuiltIn, MathOp, Op, Precision, RayOp, RayValue, Reduction, WaveOp,
    Whose,
};

use self::Operation::{Buffer, Image, Primitive, Value};
use crate::image::Level;
use crate::numeric::with_number;
use crate::signature::Class::{Any, Bits, Float, FloatOrDouble, Integer, Number, Only, Packable, Unsigned};
use crate::signature::Rule::Generic;
use crate::signature::Slot::{Component, Components, Is, Out, Same, Shaped, Transposed};
use crate::signature::{Class, Form, Original, Rule, Slot};
use crate::{BufferMethod, ImageMethod, PrimitiveFunction, bits, linear, math};

/// What a call does. All but `Value` need more than their arguments' values: the stage, a place or a resource.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Value(Expansion),
    Derivative(Axis, Precision),
    /// The sum of the derivatives' magnitudes.
    Width,
    Clip,
    Interpolate(At),
    BuiltIn(BuiltIn),
    Barrier(Barrier),
    /// Its arguments say which.
    FlaggedBarrier,
    TargetSamples,
    TargetSamplePosition,
    /// At a device address.
    LoadAt,
    StoreAt,
    Atomic(AtomicOp),
    Primitive(PrimitiveFunction),
    NonUniform,
    Printf,
    Image(ImageMethod),
    Buffer(BufferMethod),
    /// With whether the matrix that it gives is transposed.
    Ray(RayOp, bool),
    Unsupported(&'static str),
}

type Expand = fn(&mut Builder, &[ir::Value]) -> ir::Value;

/// How to compute a function from its arguments' values.
#[derive(Clone, Copy, Debug)]
pub enum Expansion {
    /// These five take matrices row by row.
    Math(MathOp),
    Wave(WaveOp),
    Cast(ir::Scalar),
    Rows(Expand),
    Pair(fn(&mut Builder, ir::Value) -> [ir::Value; 2]),
    Whole(Expand),
    AsUint,
    Multiply,
    Transpose,
}

type Function = (&'static str, Rule, Operation);

pub(crate) static FUNCTIONS: &[Function] = &[
    // Component by component.
    ("acos", FLOAT_1, math(MathOp::Acos)),
    ("asin", FLOAT_1, math(MathOp::Asin)),
    ("atan", FLOAT_1, math(MathOp::Atan)),
    ("ceil", FLOAT_1, math(MathOp::Ceil)),
    ("cos", FLOAT_1, math(MathOp::Cos)),
    ("cosh", FLOAT_1, math(MathOp::Cosh)),
    ("exp", FLOAT_1, math(MathOp::Exp)),
    ("exp2", FLOAT_1, math(MathOp::Exp2)),
    ("floor", FLOAT_1, math(MathOp::Floor)),
    ("frac", FLOAT_1, math(MathOp::Fract)),
    ("log", FLOAT_1, math(MathOp::Log)),
    ("log2", FLOAT_1, math(MathOp::Log2)),
    ("round", FLOAT_1, math(MathOp::RoundEven)),
    ("rsqrt", FLOAT_1, math(MathOp::InverseSqrt)),
    ("sin", FLOAT_1, math(MathOp::Sin)),
    ("sinh", FLOAT_1, math(MathOp::Sinh)),
    ("sqrt", FLOAT_1, math(MathOp::Sqrt)),
    ("tan", FLOAT_1, math(MathOp::Tan)),
    ("tanh", FLOAT_1, math(MathOp::Tanh)),
    ("trunc", FLOAT_1, math(MathOp::Trunc)),
    ("atan2", FLOAT_2, math(MathOp::Atan2)),
    ("pow", FLOAT_2, math(MathOp::Pow)),
    ("step", FLOAT_2, math(MathOp::Step)),
    ("lerp", FLOAT_3, math(MathOp::Mix)),
    ("smoothstep", FLOAT_3, math(MathOp::SmoothStep)),
    ("saturate", each(FloatOrDouble, &[Same], Same), math(MathOp::Saturate)),
    ("rcp", each(FloatOrDouble, &[Same], Same), rows(math::reciprocal)),
    ("min", each(Number, &[Same; 2], Same), math(MathOp::Min)),
    ("max", each(Number, &[Same; 2], Same), math(MathOp::Max)),
    ("clamp", each(Number, &[Same; 3], Same), math(MathOp::Clamp)),
    ("mad", each(Number, &[Same; 3], Same), rows(math::multiply_add)),
    ("fma", each(Class::Double, &[Same; 3], Same), math(MathOp::MultiplyAdd)),
    ("abs", NUMBER_1, rows(math::abs)),
    ("sign", each(Number, &[Same], Shaped(Int)), rows(math::sign)),
    ("degrees", FLOAT_1, rows(|b, x| with_number(b, BinaryOp::Multiply, x[0], 180.0 / PI))),
    ("radians", FLOAT_1, rows(|b, x| with_number(b, BinaryOp::Multiply, x[0], PI / 180.0))),
    ("log10", FLOAT_1, rows(math::log10)),
    ("fmod", FLOAT_2, rows(|b, x| b.remainder(x[0], x[1]))),
    ("ldexp", FLOAT_2, rows(math::ldexp)),
    ("frexp", each(Only(Scalar::Float), &[Same, Out(&Same)], Same), pair(math::frexp)),
    ("modf", each(Float, &[Same, Out(&Same)], Same), pair(math::modf)),
    ("sincos", each(Float, &[Same, Out(&Same), Out(&Same)], VOID), pair(math::sincos)),
    ("isnan", FLOAT_TEST, math(MathOp::IsNan)),
    ("isinf", FLOAT_TEST, math(MathOp::IsInf)),
    ("isfinite", FLOAT_TEST, rows(math::is_finite)),
    ("isnormal", FLOAT_TEST, rows(math::is_normal)),
    ("and", each(Only(Bool), &[Same; 2], Same), rows(|b, x| b.binary(BinaryOp::And, x[0], x[1]))),
    ("or", each(Only(Bool), &[Same; 2], Same), rows(|b, x| b.binary(BinaryOp::Or, x[0], x[1]))),
    ("select", each(Any, &[Shaped(Bool), Same, Same], Same), rows(|b, x| b.select(x[0], x[1], x[2]))),
    // Vectors and matrices.
    ("any", each(Only(Bool), &[Same], BOOL), whole(|b, x| linear::quantify(b, MathOp::Any, x[0]))),
    ("all", each(Only(Bool), &[Same], BOOL), whole(|b, x| linear::quantify(b, MathOp::All, x[0]))),
    ("mul", Rule::Multiply, Value(Expansion::Multiply)),
    ("transpose", Generic(Any, Form::Matrix, &[Same], Transposed), Value(Expansion::Transpose)),
    ("determinant", Generic(Float, Form::Square, &[Same], Component), whole(linear::determinant)),
    ("dot", vectors(Number, &[Same; 2], Component), whole(linear::dot)),
    ("cross", Generic(Float, Form::Sized(3), &[Same; 2], Same), math(MathOp::Cross)),
    ("length", vectors(Float, &[Same], Component), whole(linear::length)),
    ("distance", vectors(Float, &[Same; 2], Component), whole(linear::distance)),
    ("normalize", vectors(Float, &[Same], Same), whole(linear::normalize)),
    ("reflect", vectors(Float, &[Same; 2], Same), whole(|b, x| linear::redirect(b, MathOp::Reflect, x))),
    ("refract", vectors(Float, &[Same, Same, Component], Same), whole(|b, x| linear::redirect(b, MathOp::Refract, x))),
    ("faceforward", vectors(Float, &[Same; 3], Same), whole(linear::face_forward)),
    ("dst", Generic(Number, Form::Sized(4), &[Same; 2], Same), whole(linear::distance_vector)),
    ("lit", each(Float, &[Component; 3], Components(4)), whole(math::lit)),
    ("D3DCOLORtoUBYTE4", fixed(&[vector(Scalar::Float, 4)], vector(Int, 4)), whole(math::color_to_bytes)),
    // Bits.
    ("asfloat", each(Bits(32), &[Same], Shaped(Scalar::Float)), cast(ir::Scalar::F32)),
    ("asint", each(Bits(32), &[Same], Shaped(Int)), cast(ir::Scalar::I32)),
    ("asuint", Rule::Either(&each(Bits(32), &[Same], Shaped(Uint)), &SPLIT_DOUBLE), Value(Expansion::AsUint)),
    ("asfloat16", each(Bits(16), &[Same], Shaped(Float16)), cast(ir::Scalar::F16)),
    ("asint16", each(Bits(16), &[Same], Shaped(Int16)), cast(ir::Scalar::I16)),
    ("asuint16", each(Bits(16), &[Same], Shaped(Uint16)), cast(ir::Scalar::U16)),
    ("asdouble", each(Only(Uint), &[Same; 2], Shaped(Scalar::Double)), rows(bits::join_double)),
    ("f16tof32", each(Only(Uint), &[Same], Shaped(Scalar::Float)), rows(bits::half_to_float)),
    ("f32tof16", each(Only(Scalar::Float), &[Same], Shaped(Uint)), rows(bits::float_to_half)),
    ("countbits", each(Integer, &[Same], Shaped(Uint)), rows(bits::count_bits)),
    ("firstbitlow", each(Integer, &[Same], Shaped(Uint)), rows(bits::lowest_bit)),
    ("firstbithigh", each(Integer, &[Same], Shaped(Uint)), rows(bits::highest_bit)),
    ("reversebits", each(Integer, &[Same], Same), rows(bits::reverse_bits)),
    ("msad4", fixed(&[UINT, vector(Uint, 2), UINT4], UINT4), whole(bits::msad4)),
    ("AddUint64", Rule::WordPairs, whole(bits::add_with_carry)),
    ("dot2add", fixed(&[vector(Float16, 2), vector(Float16, 2), FLOAT], FLOAT), whole(math::dot2_add)),
    ("dot4add_u8packed", fixed(&[UINT; 3], UINT), whole(bits::dot4_add)),
    ("dot4add_i8packed", fixed(&[UINT, UINT, INT], INT), whole(bits::dot4_add)),
    ("unpack_s8s16", fixed(&[vector(PackedInt8, 1)], vector(Int16, 4)), UNPACK_SIGNED),
    ("unpack_s8s32", fixed(&[vector(PackedInt8, 1)], vector(Int, 4)), UNPACK_SIGNED),
    ("unpack_u8u16", fixed(&[vector(PackedUint8, 1)], vector(Uint16, 4)), UNPACK_UNSIGNED),
    ("unpack_u8u32", fixed(&[vector(PackedUint8, 1)], vector(Uint, 4)), UNPACK_UNSIGNED),
    ("pack_s8", pack(PackedInt8), whole(bits::pack_bytes)),
    ("pack_u8", pack(PackedUint8), whole(bits::pack_bytes)),
    ("pack_clamp_s8", pack(PackedInt8), whole(|b, x| bits::pack_clamped(b, x[0], -128.0))),
    ("pack_clamp_u8", pack(PackedUint8), whole(|b, x| bits::pack_clamped(b, x[0], 0.0))),
    // Fragments.
    ("ddx", FLOAT_1, Operation::Derivative(Axis::X, Precision::Any)),
    ("ddx_coarse", FLOAT_1, Operation::Derivative(Axis::X, Precision::Coarse)),
    ("ddx_fine", FLOAT_1, Operation::Derivative(Axis::X, Precision::Fine)),
    ("ddy", FLOAT_1, Operation::Derivative(Axis::Y, Precision::Any)),
    ("ddy_coarse", FLOAT_1, Operation::Derivative(Axis::Y, Precision::Coarse)),
    ("ddy_fine", FLOAT_1, Operation::Derivative(Axis::Y, Precision::Fine)),
    ("fwidth", FLOAT_1, Operation::Width),
    ("clip", each(Only(Scalar::Float), &[Same], VOID), Operation::Clip),
    ("EvaluateAttributeCentroid", NUMBER_1, Operation::Interpolate(At::Centroid)),
    ("EvaluateAttributeAtSample", each(Number, &[Same, UINT], Same), Operation::Interpolate(At::Sample)),
    ("EvaluateAttributeSnapped", each(Number, &[Same, vector(Int, 2)], Same), Operation::Interpolate(At::Offset)),
    ("GetAttributeAtVertex", each(Any, &[Same, UINT], Same), Operation::Interpolate(At::Vertex)),
    ("GetRenderTargetSampleCount", fixed(&[], UINT), Operation::TargetSamples),
    ("GetRenderTargetSamplePosition", fixed(&[UINT], vector(Scalar::Float, 2)), Operation::TargetSamplePosition),
    ("IsHelperLane", fixed(&[], BOOL), Operation::BuiltIn(BuiltIn::HelperInvocation)),
    // Memory.
    ("GroupMemoryBarrier", fixed(&[], VOID), barrier(false, true, false)),
    ("GroupMemoryBarrierWithGroupSync", fixed(&[], VOID), barrier(true, true, false)),
    ("DeviceMemoryBarrier", fixed(&[], VOID), barrier(false, false, true)),
    ("DeviceMemoryBarrierWithGroupSync", fixed(&[], VOID), barrier(true, false, true)),
    ("AllMemoryBarrier", fixed(&[], VOID), barrier(false, true, true)),
    ("AllMemoryBarrierWithGroupSync", fixed(&[], VOID), barrier(true, true, true)),
    ("Barrier", Rule::Barrier, Operation::FlaggedBarrier),
    ("InterlockedAdd", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::Add)),
    ("InterlockedAnd", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::And)),
    ("InterlockedOr", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::Or)),
    ("InterlockedXor", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::Xor)),
    ("InterlockedMin", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::Min)),
    ("InterlockedMax", Rule::Atomic(Original::Optional), Operation::Atomic(AtomicOp::Max)),
    ("InterlockedExchange", Rule::Atomic(Original::Always), Operation::Atomic(AtomicOp::Exchange)),
    ("InterlockedCompareExchange", Rule::Atomic(Original::Always), Operation::Atomic(AtomicOp::CompareExchange)),
    ("InterlockedCompareStore", Rule::Atomic(Original::Never), Operation::Atomic(AtomicOp::CompareExchange)),
    (
        "InterlockedCompareExchangeFloatBitwise",
        Rule::FloatAtomic(Original::Always),
        Operation::Atomic(AtomicOp::CompareExchange),
    ),
    (
        "InterlockedCompareStoreFloatBitwise",
        Rule::FloatAtomic(Original::Never),
        Operation::Atomic(AtomicOp::CompareExchange),
    ),
    ("vk::RawBufferLoad", Rule::LoadAt, Operation::LoadAt),
    ("vk::RawBufferStore", Rule::StoreAt, Operation::StoreAt),
    ("NonUniformResourceIndex", each(Any, &[Same], Same), Operation::NonUniform),
    ("CheckAccessFullyMapped", fixed(&[UINT], BOOL), whole(|b, x| b.emit(Op::IsResident, ir::TypeId::BOOL, x))),
    // Tessellation and meshes.
    ("ProcessTriTessFactorsAvg", TRIANGLE_FACTORS, factors(None)),
    ("ProcessTriTessFactorsMax", TRIANGLE_FACTORS, factors(Some(MathOp::Max))),
    ("ProcessTriTessFactorsMin", TRIANGLE_FACTORS, factors(Some(MathOp::Min))),
    ("ProcessQuadTessFactorsAvg", QUAD_FACTORS, factors(None)),
    ("ProcessQuadTessFactorsMax", QUAD_FACTORS, factors(Some(MathOp::Max))),
    ("ProcessQuadTessFactorsMin", QUAD_FACTORS, factors(Some(MathOp::Min))),
    ("Process2DQuadTessFactorsAvg", QUAD_AXES_FACTORS, factors(None)),
    ("Process2DQuadTessFactorsMax", QUAD_AXES_FACTORS, factors(Some(MathOp::Max))),
    ("Process2DQuadTessFactorsMin", QUAD_AXES_FACTORS, factors(Some(MathOp::Min))),
    ("ProcessIsolineTessFactors", ISOLINE_FACTORS, Primitive(PrimitiveFunction::IsolineFactors)),
    ("SetMeshOutputCounts", fixed(&[UINT; 2], VOID), Primitive(PrimitiveFunction::SetMeshCounts)),
    ("DispatchMesh", Rule::DispatchMesh, Primitive(PrimitiveFunction::DispatchMesh)),
    // Waves and quads.
    ("WaveGetLaneIndex", fixed(&[], UINT), Operation::BuiltIn(BuiltIn::LaneIndex)),
    ("WaveGetLaneCount", fixed(&[], UINT), Operation::BuiltIn(BuiltIn::WaveSize)),
    ("GetGroupWaveIndex", fixed(&[], UINT), Operation::BuiltIn(BuiltIn::WaveIndex)),
    ("GetGroupWaveCount", fixed(&[], UINT), Operation::BuiltIn(BuiltIn::WaveCount)),
    ("WaveIsFirstLane", fixed(&[], BOOL), wave(WaveOp::Elect)),
    ("WaveActiveAnyTrue", fixed(&[BOOL], BOOL), wave(WaveOp::Any)),
    ("WaveActiveAllTrue", fixed(&[BOOL], BOOL), wave(WaveOp::All)),
    ("WaveActiveBallot", fixed(&[BOOL], UINT4), wave(WaveOp::Ballot)),
    ("WaveActiveCountBits", fixed(&[BOOL], UINT), wave(WaveOp::Count)),
    ("WavePrefixCountBits", fixed(&[BOOL], UINT), wave(WaveOp::PrefixCount)),
    ("WaveActiveAllEqual", each(Any, &[Same], Shaped(Bool)), rows(math::wave_all_equal)),
    ("WaveReadLaneAt", each(Any, &[Same, UINT], Same), wave(WaveOp::ReadLane)),
    ("WaveReadLaneFirst", each(Any, &[Same], Same), wave(WaveOp::ReadFirst)),
    ("WaveActiveSum", NUMBER_1, wave(WaveOp::Reduce(Reduction::Add))),
    ("WaveActiveProduct", NUMBER_1, wave(WaveOp::Reduce(Reduction::Multiply))),
    ("WaveActiveMin", NUMBER_1, wave(WaveOp::Reduce(Reduction::Min))),
    ("WaveActiveMax", NUMBER_1, wave(WaveOp::Reduce(Reduction::Max))),
    ("WaveActiveBitAnd", each(Unsigned, &[Same], Same), wave(WaveOp::Reduce(Reduction::And))),
    ("WaveActiveBitOr", each(Unsigned, &[Same], Same), wave(WaveOp::Reduce(Reduction::Or))),
    ("WaveActiveBitXor", each(Unsigned, &[Same], Same), wave(WaveOp::Reduce(Reduction::Xor))),
    ("WavePrefixSum", NUMBER_1, wave(WaveOp::Prefix(Reduction::Add))),
    ("WavePrefixProduct", NUMBER_1, wave(WaveOp::Prefix(Reduction::Multiply))),
    ("WaveMatch", each(Number, &[Same], UINT4), whole(math::wave_match)),
    ("WaveMultiPrefixSum", each(Number, &[Same, UINT4], Same), partitioned(Reduction::Add)),
    ("WaveMultiPrefixProduct", each(Number, &[Same, UINT4], Same), partitioned(Reduction::Multiply)),
    ("WaveMultiPrefixBitAnd", each(Integer, &[Same, UINT4], Same), partitioned(Reduction::And)),
    ("WaveMultiPrefixBitOr", each(Integer, &[Same, UINT4], Same), partitioned(Reduction::Or)),
    ("WaveMultiPrefixBitXor", each(Integer, &[Same, UINT4], Same), partitioned(Reduction::Xor)),
    ("WaveMultiPrefixCountBits", fixed(&[BOOL, UINT4], UINT), whole(math::wave_partitioned_count)),
    ("QuadReadLaneAt", each(Number, &[Same, UINT], Same), wave(WaveOp::QuadRead)),
    ("QuadReadAcrossX", NUMBER_1, wave(WaveOp::QuadSwap(1))),
    ("QuadReadAcrossY", NUMBER_1, wave(WaveOp::QuadSwap(2))),
    ("QuadReadAcrossDiagonal", NUMBER_1, wave(WaveOp::QuadSwap(3))),
    ("QuadAny", fixed(&[BOOL], BOOL), whole(|b, x| math::quad_vote(b, BinaryOp::Or, x[0]))),
    ("QuadAll", fixed(&[BOOL], BOOL), whole(|b, x| math::quad_vote(b, BinaryOp::And, x[0]))),
    // Ray pipelines.
    ("TraceRay", Rule::Ray, ray(RayOp::Trace)),
    ("CallShader", Rule::Ray, ray(RayOp::Call)),
    ("ReportHit", Rule::Ray, ray(RayOp::ReportHit)),
    ("IgnoreHit", Rule::Ray, ray(RayOp::IgnoreHit)),
    ("AcceptHitAndEndSearch", Rule::Ray, ray(RayOp::AcceptHit)),
    ("DispatchRaysIndex", Rule::Ray, get(RayValue::LaunchId, Shader)),
    ("DispatchRaysDimensions", Rule::Ray, get(RayValue::LaunchSize, Shader)),
    ("RayFlags", Rule::Ray, get(RayValue::Flags, Shader)),
    ("RayTMin", Rule::Ray, get(RayValue::TMin, Shader)),
    ("RayTCurrent", Rule::Ray, get(RayValue::T, Shader)),
    ("WorldRayOrigin", Rule::Ray, get(RayValue::WorldOrigin, Shader)),
    ("WorldRayDirection", Rule::Ray, get(RayValue::WorldDirection, Shader)),
    ("ObjectRayOrigin", Rule::Ray, get(RayValue::ObjectOrigin, Shader)),
    ("ObjectRayDirection", Rule::Ray, get(RayValue::ObjectDirection, Shader)),
    ("InstanceIndex", Rule::Ray, get(RayValue::InstanceIndex, Shader)),
    ("InstanceID", Rule::Ray, get(RayValue::InstanceId, Shader)),
    ("GeometryIndex", Rule::Ray, get(RayValue::GeometryIndex, Shader)),
    ("PrimitiveIndex", Rule::Ray, get(RayValue::PrimitiveIndex, Shader)),
    ("HitKind", Rule::Ray, get(RayValue::HitKind, Shader)),
    ("ObjectToWorld4x3", Rule::Ray, get(RayValue::ObjectToWorld, Shader)),
    ("WorldToObject4x3", Rule::Ray, get(RayValue::WorldToObject, Shader)),
    ("ObjectToWorld", Rule::Ray, transposed(RayValue::ObjectToWorld, Shader)),
    ("ObjectToWorld3x4", Rule::Ray, transposed(RayValue::ObjectToWorld, Shader)),
    ("WorldToObject", Rule::Ray, transposed(RayValue::WorldToObject, Shader)),
    ("WorldToObject3x4", Rule::Ray, transposed(RayValue::WorldToObject, Shader)),
    // Debugging.
    ("printf", Rule::Printf, Operation::Printf),
    ("vk::ReadClock", fixed(&[UINT], vector(Uint64, 1)), whole(math::read_clock)),
    // Out of scope.
    unsupported("abort", "aborting a draw or dispatch"),
    unsupported("tex1D", LEGACY_SAMPLING),
    unsupported("tex1Dbias", LEGACY_SAMPLING),
    unsupported("tex1Dgrad", LEGACY_SAMPLING),
    unsupported("tex1Dlod", LEGACY_SAMPLING),
    unsupported("tex1Dproj", LEGACY_SAMPLING),
    unsupported("tex2D", LEGACY_SAMPLING),
    unsupported("tex2Dbias", LEGACY_SAMPLING),
    unsupported("tex2Dgrad", LEGACY_SAMPLING),
    unsupported("tex2Dlod", LEGACY_SAMPLING),
    unsupported("tex2Dproj", LEGACY_SAMPLING),
    unsupported("tex3D", LEGACY_SAMPLING),
    unsupported("tex3Dbias", LEGACY_SAMPLING),
    unsupported("tex3Dgrad", LEGACY_SAMPLING),
    unsupported("tex3Dlod", LEGACY_SAMPLING),
    unsupported("tex3Dproj", LEGACY_SAMPLING),
    unsupported("texCUBE", LEGACY_SAMPLING),
    unsupported("texCUBEbias", LEGACY_SAMPLING),
    unsupported("texCUBEgrad", LEGACY_SAMPLING),
    unsupported("texCUBElod", LEGACY_SAMPLING),
    unsupported("texCUBEproj", LEGACY_SAMPLING),
    unsupported("GetRemainingRecursionLevels", "work graphs"),
    unsupported("vk::static_pointer_cast", "buffer pointers"),
    unsupported("vk::reinterpret_pointer_cast", "buffer pointers"),
    unsupported("vk::ext_execution_mode", "inline SPIR-V"),
    unsupported("vk::ext_execution_mode_id", "inline SPIR-V"),
];

pub(crate) static METHODS: &[(&str, Operation)] = &[
    ("Sample", sample(false, Level::Implicit)),
    ("SampleLevel", sample(false, Level::Explicit)),
    ("SampleBias", sample(false, Level::Bias)),
    ("SampleGrad", sample(false, Level::Gradients)),
    ("SampleCmp", sample(true, Level::Implicit)),
    ("SampleCmpLevel", sample(true, Level::Explicit)),
    ("SampleCmpBias", sample(true, Level::Bias)),
    ("SampleCmpGrad", sample(true, Level::Gradients)),
    ("SampleCmpLevelZero", sample(true, Level::Zero)),
    ("Load", Image(ImageMethod::Load)),
    ("GetDimensions", Image(ImageMethod::Dimensions)),
    ("Gather", gather(false, None)),
    ("GatherRed", gather(false, Some(0))),
    ("GatherGreen", gather(false, Some(1))),
    ("GatherBlue", gather(false, Some(2))),
    ("GatherAlpha", gather(false, Some(3))),
    ("GatherCmp", gather(true, None)),
    ("GatherCmpRed", gather(true, Some(0))),
    ("GatherCmpGreen", gather(true, Some(1))),
    ("GatherCmpBlue", gather(true, Some(2))),
    ("GatherCmpAlpha", gather(true, Some(3))),
    ("GatherRaw", Image(ImageMethod::GatherRaw)),
    ("CalculateLevelOfDetail", Image(ImageMethod::LevelOfDetail { clamped: true })),
    ("CalculateLevelOfDetailUnclamped", Image(ImageMethod::LevelOfDetail { clamped: false })),
    ("GetSamplePosition", Image(ImageMethod::SamplePosition)),
    ("SubpassLoad", Image(ImageMethod::SubpassLoad)),
    ("GetDimensions", Buffer(BufferMethod::Dimensions)),
    ("Load", Buffer(BufferMethod::LoadElement)),
    ("IncrementCounter", Buffer(BufferMethod::IncrementCounter)),
    ("DecrementCounter", Buffer(BufferMethod::DecrementCounter)),
    ("Append", Buffer(BufferMethod::Append)),
    ("Consume", Buffer(BufferMethod::Consume)),
    ("Append", Primitive(PrimitiveFunction::Append)),
    ("RestartStrip", Primitive(PrimitiveFunction::RestartStrip)),
    ("Load", Buffer(BufferMethod::LoadBytes(1))),
    ("Load2", Buffer(BufferMethod::LoadBytes(2))),
    ("Load3", Buffer(BufferMethod::LoadBytes(3))),
    ("Load4", Buffer(BufferMethod::LoadBytes(4))),
    ("Store", Buffer(BufferMethod::StoreBytes(1))),
    ("Store2", Buffer(BufferMethod::StoreBytes(2))),
    ("Store3", Buffer(BufferMethod::StoreBytes(3))),
    ("Store4", Buffer(BufferMethod::StoreBytes(4))),
    ("InterlockedAdd", atomic(AtomicOp::Add, Original::Optional, Uint)),
    ("InterlockedAnd", atomic(AtomicOp::And, Original::Optional, Uint)),
    ("InterlockedOr", atomic(AtomicOp::Or, Original::Optional, Uint)),
    ("InterlockedXor", atomic(AtomicOp::Xor, Original::Optional, Uint)),
    ("InterlockedMin", atomic(AtomicOp::Min, Original::Optional, Uint)),
    ("InterlockedMax", atomic(AtomicOp::Max, Original::Optional, Uint)),
    ("InterlockedExchange", atomic(AtomicOp::Exchange, Original::Always, Uint)),
    ("InterlockedCompareExchange", atomic(AtomicOp::CompareExchange, Original::Always, Uint)),
    ("InterlockedCompareStore", atomic(AtomicOp::CompareExchange, Original::Never, Uint)),
    ("InterlockedExchangeFloat", atomic(AtomicOp::Exchange, Original::Always, Scalar::Float)),
    ("InterlockedCompareExchangeFloatBitwise", atomic(AtomicOp::CompareExchange, Original::Always, Scalar::Float)),
    ("InterlockedCompareStoreFloatBitwise", atomic(AtomicOp::CompareExchange, Original::Never, Scalar::Float)),
    ("InterlockedAdd64", atomic(AtomicOp::Add, Original::Optional, Uint64)),
    ("InterlockedAnd64", atomic(AtomicOp::And, Original::Optional, Uint64)),
    ("InterlockedOr64", atomic(AtomicOp::Or, Original::Optional, Uint64)),
    ("InterlockedXor64", atomic(AtomicOp::Xor, Original::Optional, Uint64)),
    ("InterlockedMin64", atomic(AtomicOp::Min, Original::Optional, Uint64)),
    ("InterlockedMax64", atomic(AtomicOp::Max, Original::Optional, Uint64)),
    ("InterlockedExchange64", atomic(AtomicOp::Exchange, Original::Always, Uint64)),
    ("InterlockedCompareExchange64", atomic(AtomicOp::CompareExchange, Original::Always, Uint64)),
    ("InterlockedCompareStore64", atomic(AtomicOp::CompareExchange, Original::Never, Uint64)),
    ("TraceRayInline", ray(RayOp::Begin)),
    ("Proceed", ray(RayOp::Proceed)),
    ("Abort", ray(RayOp::Abort)),
    ("CommitNonOpaqueTriangleHit", ray(RayOp::CommitTriangle)),
    ("CommitProceduralPrimitiveHit", ray(RayOp::CommitProcedural)),
    ("RayFlags", get(RayValue::Flags, Candidate)),
    ("RayTMin", get(RayValue::TMin, Candidate)),
    ("WorldRayOrigin", get(RayValue::WorldOrigin, Candidate)),
    ("WorldRayDirection", get(RayValue::WorldDirection, Candidate)),
    ("CandidateType", get(RayValue::Type, Candidate)),
    ("CommittedStatus", get(RayValue::Type, Committed)),
    ("CandidateProceduralPrimitiveNonOpaque", get(RayValue::IsNonOpaque, Candidate)),
    ("CandidateTriangleRayT", get(RayValue::T, Candidate)),
    ("CommittedRayT", get(RayValue::T, Committed)),
    ("CandidateInstanceIndex", get(RayValue::InstanceIndex, Candidate)),
    ("CommittedInstanceIndex", get(RayValue::InstanceIndex, Committed)),
    ("CandidateInstanceID", get(RayValue::InstanceId, Candidate)),
    ("CommittedInstanceID", get(RayValue::InstanceId, Committed)),
    ("CandidateInstanceContributionToHitGroupIndex", get(RayValue::HitGroupOffset, Candidate)),
    ("CommittedInstanceContributionToHitGroupIndex", get(RayValue::HitGroupOffset, Committed)),
    ("CandidateGeometryIndex", get(RayValue::GeometryIndex, Candidate)),
    ("CommittedGeometryIndex", get(RayValue::GeometryIndex, Committed)),
    ("CandidatePrimitiveIndex", get(RayValue::PrimitiveIndex, Candidate)),
    ("CommittedPrimitiveIndex", get(RayValue::PrimitiveIndex, Committed)),
    ("CandidateObjectRayOrigin", get(RayValue::ObjectOrigin, Candidate)),
    ("CommittedObjectRayOrigin", get(RayValue::ObjectOrigin, Committed)),
    ("CandidateObjectRayDirection", get(RayValue::ObjectDirection, Candidate)),
    ("CommittedObjectRayDirection", get(RayValue::ObjectDirection, Committed)),
    ("CandidateTriangleBarycentrics", get(RayValue::Barycentrics, Candidate)),
    ("CommittedTriangleBarycentrics", get(RayValue::Barycentrics, Committed)),
    ("CandidateTriangleFrontFace", get(RayValue::IsFrontFace, Candidate)),
    ("CommittedTriangleFrontFace", get(RayValue::IsFrontFace, Committed)),
    ("CandidateObjectToWorld4x3", get(RayValue::ObjectToWorld, Candidate)),
    ("CommittedObjectToWorld4x3", get(RayValue::ObjectToWorld, Committed)),
    ("CandidateWorldToObject4x3", get(RayValue::WorldToObject, Candidate)),
    ("CommittedWorldToObject4x3", get(RayValue::WorldToObject, Committed)),
    ("CandidateObjectToWorld3x4", transposed(RayValue::ObjectToWorld, Candidate)),
    ("CommittedObjectToWorld3x4", transposed(RayValue::ObjectToWorld, Committed)),
    ("CandidateWorldToObject3x4", transposed(RayValue::WorldToObject, Candidate)),
    ("CommittedWorldToObject3x4", transposed(RayValue::WorldToObject, Committed)),
];

const VOID: Slot = Is(TypeId::VOID);
const BOOL: Slot = Is(TypeId::BOOL);
const INT: Slot = Is(TypeId::INT);
const UINT: Slot = Is(TypeId::UINT);
const FLOAT: Slot = Is(TypeId::FLOAT);
const UINT4: Slot = vector(Uint, 4);

const FLOAT_1: Rule = each(Float, &[Same], Same);
const FLOAT_2: Rule = each(Float, &[Same; 2], Same);
const FLOAT_3: Rule = each(Float, &[Same; 3], Same);
const FLOAT_TEST: Rule = each(Float, &[Same], Shaped(Bool));
const NUMBER_1: Rule = each(Number, &[Same], Same);
const SPLIT_DOUBLE: Rule = each(Only(Scalar::Double), &[Same, Out(&Shaped(Uint)), Out(&Shaped(Uint))], VOID);

const FLOAT2: Slot = vector(Scalar::Float, 2);
const FLOAT3: Slot = vector(Scalar::Float, 3);
const FLOAT4: Slot = vector(Scalar::Float, 4);
const ISOLINE_FACTORS: Rule = fixed(&[FLOAT, FLOAT, Out(&FLOAT), Out(&FLOAT)], VOID);
const TRIANGLE_FACTORS: Rule = fixed(&[FLOAT3, FLOAT, Out(&FLOAT3), Out(&FLOAT), Out(&FLOAT)], VOID);
const QUAD_FACTORS: Rule = fixed(&[FLOAT4, FLOAT, Out(&FLOAT4), Out(&FLOAT2), Out(&FLOAT2)], VOID);
const QUAD_AXES_FACTORS: Rule = fixed(&[FLOAT4, FLOAT2, Out(&FLOAT4), Out(&FLOAT2), Out(&FLOAT2)], VOID);

const UNPACK_SIGNED: Operation = whole(|b, x| bits::unpack_bytes(b, x[0], ir::Scalar::I32));
const UNPACK_UNSIGNED: Operation = whole(|b, x| bits::unpack_bytes(b, x[0], ir::Scalar::U32));
const LEGACY_SAMPLING: &str = "Direct3D 9 sampling (use a texture's 'Sample' methods)";

const fn vector(scalar: Scalar, size: u8) -> Slot {
    Is(TypeId::vector(scalar, size))
}

const fn each(class: Class, parameters: &'static [Slot], result: Slot) -> Rule {
    Generic(class, Form::Any, parameters, result)
}

const fn vectors(class: Class, parameters: &'static [Slot], result: Slot) -> Rule {
    Generic(class, Form::Vector, parameters, result)
}

const fn fixed(parameters: &'static [Slot], result: Slot) -> Rule {
    each(Any, parameters, result)
}

const fn pack(result: Scalar) -> Rule {
    Generic(Packable, Form::Sized(4), &[Same], vector(result, 1))
}

const fn unsupported(name: &'static str, feature: &'static str) -> Function {
    (name, fixed(&[], VOID), Operation::Unsupported(feature))
}

const fn math(op: MathOp) -> Operation {
    Value(Expansion::Math(op))
}

const fn factors(extreme: Option<MathOp>) -> Operation {
    Primitive(PrimitiveFunction::Factors(extreme))
}

const fn wave(op: WaveOp) -> Operation {
    Value(Expansion::Wave(op))
}

const fn partitioned(reduction: Reduction) -> Operation {
    wave(WaveOp::PartitionedPrefix(reduction))
}

const fn cast(scalar: ir::Scalar) -> Operation {
    Value(Expansion::Cast(scalar))
}

const fn rows(expand: Expand) -> Operation {
    Value(Expansion::Rows(expand))
}

const fn whole(expand: Expand) -> Operation {
    Value(Expansion::Whole(expand))
}

const fn pair(expand: fn(&mut Builder, ir::Value) -> [ir::Value; 2]) -> Operation {
    Value(Expansion::Pair(expand))
}

const fn barrier(synchronize: bool, workgroup_memory: bool, device_memory: bool) -> Operation {
    Operation::Barrier(Barrier { synchronize, workgroup_memory, device_memory })
}

const fn ray(op: RayOp) -> Operation {
    Operation::Ray(op, false)
}

const fn get(value: RayValue, whose: Whose) -> Operation {
    ray(RayOp::Get(value, whose))
}

const fn transposed(value: RayValue, whose: Whose) -> Operation {
    Operation::Ray(RayOp::Get(value, whose), true)
}

const fn sample(compare: bool, level: Level) -> Operation {
    Image(ImageMethod::Sample { compare, level })
}

const fn gather(compare: bool, channel: Option<u8>) -> Operation {
    Image(ImageMethod::Gather { compare, channel })
}

const fn atomic(op: AtomicOp, original: Original, scalar: Scalar) -> Operation {
    Buffer(BufferMethod::Atomic(op, original, scalar))
}

const BUCKETS: usize = 1024;
const EMPTY: u16 = u16::MAX;

const fn bucket(name: &str) -> usize {
    let (bytes, mut hash, mut at) = (name.as_bytes(), 0usize, 0);
    while at < bytes.len() {
        hash = (hash * 31 + bytes[at] as usize) % BUCKETS;
        at += 1;
    }
    hash
}

/// An open-addressed hash table of `FUNCTIONS`, built at compile time so that start-up costs nothing.
static BY_NAME: [u16; BUCKETS] = {
    let (mut table, mut row) = ([EMPTY; BUCKETS], 0);
    while row < FUNCTIONS.len() {
        let mut at = bucket(FUNCTIONS[row].0);
        while table[at] != EMPTY {
            at = (at + 1) % BUCKETS;
        }
        table[at] = row as u16;
        row += 1;
    }
    table
};

pub(crate) fn find_function(name: &str) -> Option<u16> {
    let rows = (bucket(name)..).map(|at| BY_NAME[at % BUCKETS]);
    rows.take_while(|&row| row != EMPTY).find(|&row| FUNCTIONS[usize::from(row)].0 == name)
}
