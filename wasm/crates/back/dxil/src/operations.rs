//! The `dx.op` functions. Operations of one class share a function for each type that it is overloaded on.

use d3d::{Intrinsic, Ty};

use crate::llvm::{Attributes, Type, Types};

/// Which type names the overload.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overload {
    None,
    Result,
    /// Counted after the opcode.
    Argument(u8),
}

/// The structs that operations take and give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Struct {
    Texel,
    Row,
    Dimensions,
    FourWords,
    TwoWords,
    SamplePosition,
    Binding,
    Properties,
    /// What `cmpxchg` gives.
    Exchanged,
}

pub struct Class {
    pub name: &'static str,
    pub attributes: Attributes,
    pub overload: Overload,
    pub result: Option<Struct>,
}

pub fn suffix(ty: Ty) -> &'static str {
    match ty {
        Ty::Bool => ".i1",
        Ty::I16 => ".i16",
        Ty::I32 => ".i32",
        Ty::I64 => ".i64",
        Ty::F16 => ".f16",
        Ty::F32 => ".f32",
        Ty::F64 => ".f64",
        _ => "",
    }
}

impl Struct {
    /// `ty` is that of its components, where they vary.
    pub fn declare(self, ty: Ty, types: &mut Types) -> Type {
        let (component, word) = (types.scalar(ty), types.scalar(Ty::I32));
        match self {
            Self::Texel => {
                types.structure(&["dx.types.ResRet", suffix(ty)], &[component, component, component, component, word])
            }
            Self::Row => {
                let count = 16 / ty.bytes() as usize;
                types.structure(
                    &["dx.types.CBufRet", suffix(ty), if count == 8 { ".8" } else { "" }],
                    &[component; 8][..count],
                )
            }
            Self::Dimensions => types.structure(&["dx.types.Dimensions"], &[word; 4]),
            Self::FourWords => types.structure(&["dx.types.fouri32"], &[word; 4]),
            Self::TwoWords => types.structure(&["dx.types.splitdouble"], &[word; 2]),
            Self::SamplePosition => types.structure(&["dx.types.SamplePos"], &[component; 2]),
            Self::Binding => {
                let byte = types.scalar(Ty::I8);
                types.structure(&["dx.types.ResBind"], &[word, word, word, byte])
            }
            Self::Properties => types.structure(&["dx.types.ResourceProperties"], &[word; 2]),
            Self::Exchanged => {
                let flag = types.scalar(Ty::Bool);
                types.structure(&[], &[component, flag])
            }
        }
    }
}

pub fn class_of(intrinsic: Intrinsic) -> Class {
    use Attributes::{Effect, NoDuplicate, ReadNone, ReadOnly};
    use Intrinsic::*;
    use Overload::{Argument, Result};
    const PLAIN: Overload = Overload::None;
    let scalar = |name, attributes, overload| Class { name, attributes, overload, result: None };
    let several = |name, attributes, overload, result| Class { name, attributes, overload, result: Some(result) };
    let texel = |name| several(name, ReadOnly, Result, Struct::Texel);
    let pure = |name| scalar(name, ReadNone, Result);
    match intrinsic {
        LoadInput => pure("loadInput"),
        LoadOutputControlPoint => pure("loadOutputControlPoint"),
        LoadPatchConstant => pure("loadPatchConstant"),
        StoreOutput => scalar("storeOutput", Effect, Argument(3)),
        StorePatchConstant => scalar("storePatchConstant", Effect, Argument(3)),
        StoreVertexOutput => scalar("storeVertexOutput", Effect, Argument(3)),
        StorePrimitiveOutput => scalar("storePrimitiveOutput", Effect, Argument(3)),
        EmitStream => scalar("emitStream", Effect, PLAIN),
        CutStream => scalar("cutStream", Effect, PLAIN),
        SetMeshOutputCounts => scalar("setMeshOutputCounts", Effect, PLAIN),
        EmitIndices => scalar("emitIndices", Effect, PLAIN),
        GetMeshPayload => scalar("getMeshPayload", ReadOnly, PLAIN),
        DispatchMesh => scalar("dispatchMesh", Effect, PLAIN),
        GsInstanceId => pure("gsInstanceID"),
        DomainLocation => pure("domainLocation"),
        OutputControlPointId => pure("outputControlPointID"),
        PrimitiveId => pure("primitiveID"),
        Abs | Saturate | Cos | Sin | Tan | Acos | Asin | Atan | Cosh | Sinh | Tanh | Exp2 | Fract | Log2 | Sqrt
        | InverseSqrt | RoundEven | Floor | Ceil | Trunc | ReverseBits | DerivCoarseX | DerivCoarseY | DerivFineX
        | DerivFineY => pure("unary"),
        IsNan | IsInf => scalar("isSpecialFloat", ReadNone, Argument(0)),
        CountBits | FirstBitLow | FirstBitHigh | FirstBitHighSigned => pure("unaryBits"),
        FMax | FMin | IMax | IMin | UMax | UMin => pure("binary"),
        FMad | Fma => pure("tertiary"),
        Dot2 => pure("dot2"),
        Dot3 => pure("dot3"),
        Dot4 => pure("dot4"),
        CreateHandle => scalar("createHandle", ReadOnly, PLAIN),
        CreateHandleFromBinding => scalar("createHandleFromBinding", ReadNone, PLAIN),
        CreateHandleFromHeap => scalar("createHandleFromHeap", ReadNone, PLAIN),
        AnnotateHandle => scalar("annotateHandle", ReadNone, PLAIN),
        CBufferLoad => several("cbufferLoadLegacy", ReadOnly, Result, Struct::Row),
        Sample => texel("sample"),
        SampleBias => texel("sampleBias"),
        SampleLevel => texel("sampleLevel"),
        SampleGrad => texel("sampleGrad"),
        SampleCmp => texel("sampleCmp"),
        SampleCmpLevelZero => texel("sampleCmpLevelZero"),
        SampleCmpLevel => texel("sampleCmpLevel"),
        SampleCmpGrad => texel("sampleCmpGrad"),
        SampleCmpBias => texel("sampleCmpBias"),
        Gather => texel("textureGather"),
        GatherCmp => texel("textureGatherCmp"),
        GatherRaw => texel("textureGatherRaw"),
        TextureLoad => texel("textureLoad"),
        BufferLoad => texel("bufferLoad"),
        RawBufferLoad => texel("rawBufferLoad"),
        TextureStore => scalar("textureStore", Effect, Argument(4)),
        TextureStoreSample => scalar("textureStoreSample", Effect, Argument(4)),
        BufferStore => scalar("bufferStore", Effect, Argument(3)),
        RawBufferStore => scalar("rawBufferStore", Effect, Argument(3)),
        BufferUpdateCounter => scalar("bufferUpdateCounter", Effect, PLAIN),
        CheckAccessFullyMapped => scalar("checkAccessFullyMapped", ReadOnly, Argument(0)),
        GetDimensions => several("getDimensions", ReadOnly, PLAIN, Struct::Dimensions),
        TargetSamplePosition => several("renderTargetGetSamplePosition", ReadOnly, PLAIN, Struct::SamplePosition),
        TargetSampleCount => scalar("renderTargetGetSampleCount", ReadOnly, PLAIN),
        Atomic => scalar("atomicBinOp", Effect, Result),
        AtomicCompareExchange => scalar("atomicCompareExchange", Effect, Result),
        Barrier => scalar("barrier", NoDuplicate, PLAIN),
        CalculateLod => scalar("calculateLOD", ReadOnly, Result),
        Discard => scalar("discard", Effect, PLAIN),
        EvalSnapped => pure("evalSnapped"),
        EvalSampleIndex => pure("evalSampleIndex"),
        EvalCentroid => pure("evalCentroid"),
        AttributeAtVertex => pure("attributeAtVertex"),
        SampleIndex => pure("sampleIndex"),
        Coverage => pure("coverage"),
        InnerCoverage => pure("innerCoverage"),
        ThreadId => pure("threadId"),
        GroupId => pure("groupId"),
        ThreadIdInGroup => pure("threadIdInGroup"),
        FlattenedThreadIdInGroup => pure("flattenedThreadIdInGroup"),
        ViewId => pure("viewID"),
        StartVertexLocation => pure("startVertexLocation"),
        StartInstanceLocation => pure("startInstanceLocation"),
        MakeDouble => pure("makeDouble"),
        SplitDouble => several("splitDouble", ReadNone, Argument(0), Struct::TwoWords),
        F32ToF16 => scalar("legacyF32ToF16", ReadNone, PLAIN),
        F16ToF32 => scalar("legacyF16ToF32", ReadNone, PLAIN),
        WaveIsFirstLane => scalar("waveIsFirstLane", Effect, PLAIN),
        WaveLaneIndex => scalar("waveGetLaneIndex", ReadOnly, PLAIN),
        WaveLaneCount => scalar("waveGetLaneCount", ReadNone, PLAIN),
        WaveAnyTrue => scalar("waveAnyTrue", Effect, PLAIN),
        WaveAllTrue => scalar("waveAllTrue", Effect, PLAIN),
        WaveAllEqual => scalar("waveActiveAllEqual", Effect, Argument(0)),
        WaveBallot => several("waveActiveBallot", Effect, PLAIN, Struct::FourWords),
        WaveMatch => several("waveMatch", Effect, Argument(0), Struct::FourWords),
        WaveReadLaneAt => scalar("waveReadLaneAt", Effect, Result),
        WaveReadLaneFirst => scalar("waveReadLaneFirst", Effect, Result),
        WaveActiveOp => scalar("waveActiveOp", Effect, Result),
        WaveActiveBit => scalar("waveActiveBit", Effect, Result),
        WavePrefixOp => scalar("wavePrefixOp", Effect, Result),
        WaveMultiPrefixOp => scalar("waveMultiPrefixOp", Effect, Result),
        WaveAllBitCount => scalar("waveAllOp", Effect, PLAIN),
        WavePrefixBitCount => scalar("wavePrefixOp", Effect, PLAIN),
        QuadReadLaneAt => scalar("quadReadLaneAt", Effect, Result),
        QuadOp => scalar("quadOp", Effect, Result),
    }
}
