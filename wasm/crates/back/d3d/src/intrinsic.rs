/// Direct3D's operations, by their DXIL opcodes. A node's arguments are those that DXIL gives after the opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u16)]
pub enum Intrinsic {
    LoadInput = 4,
    StoreOutput,
    Abs,
    Saturate,
    IsNan,
    IsInf,
    Cos = 12,
    Sin,
    Tan,
    Acos,
    Asin,
    Atan,
    Cosh,
    Sinh,
    Tanh,
    Exp2,
    Fract,
    Log2,
    Sqrt,
    InverseSqrt,
    RoundEven,
    Floor,
    Ceil,
    Trunc,
    ReverseBits,
    CountBits,
    FirstBitLow,
    /// Counts from the top bit, as does the next.
    FirstBitHigh,
    FirstBitHighSigned,
    FMax,
    FMin,
    IMax,
    IMin,
    UMax,
    UMin,
    FMad = 46,
    Fma,
    Dot2 = 54,
    Dot3,
    Dot4,
    CreateHandle,
    CBufferLoad = 59,
    Sample,
    SampleBias,
    SampleLevel,
    SampleGrad,
    SampleCmp,
    SampleCmpLevelZero,
    TextureLoad,
    TextureStore,
    BufferLoad,
    BufferStore,
    BufferUpdateCounter,
    CheckAccessFullyMapped,
    GetDimensions,
    Gather,
    GatherCmp,
    TargetSamplePosition = 76,
    TargetSampleCount,
    Atomic,
    AtomicCompareExchange,
    Barrier,
    CalculateLod,
    Discard,
    DerivCoarseX,
    DerivCoarseY,
    DerivFineX,
    DerivFineY,
    EvalSnapped,
    EvalSampleIndex,
    EvalCentroid,
    SampleIndex,
    Coverage,
    InnerCoverage,
    ThreadId,
    GroupId,
    ThreadIdInGroup,
    FlattenedThreadIdInGroup,
    MakeDouble = 101,
    SplitDouble,
    WaveIsFirstLane = 110,
    WaveLaneIndex,
    WaveLaneCount,
    WaveAnyTrue,
    WaveAllTrue,
    WaveAllEqual,
    WaveBallot,
    WaveReadLaneAt,
    WaveReadLaneFirst,
    WaveActiveOp,
    WaveActiveBit,
    WavePrefixOp,
    QuadReadLaneAt,
    QuadOp,
    F32ToF16 = 130,
    F16ToF32,
    WaveAllBitCount = 135,
    WavePrefixBitCount,
    AttributeAtVertex,
    ViewId,
    RawBufferLoad,
    RawBufferStore,
    WaveMatch = 165,
    WaveMultiPrefixOp,
    AnnotateHandle = 216,
    CreateHandleFromBinding,
    CreateHandleFromHeap,
    GatherRaw = 223,
    SampleCmpLevel,
    TextureStoreSample,
    SampleCmpGrad = 254,
    SampleCmpBias,
    StartVertexLocation,
    StartInstanceLocation,
}

impl Intrinsic {
    pub fn is_wave(self) -> bool {
        (Self::WaveIsFirstLane..=Self::QuadOp).contains(&self)
            || matches!(
                self,
                Self::WaveAllBitCount | Self::WavePrefixBitCount | Self::WaveMatch | Self::WaveMultiPrefixOp
            )
    }

    pub fn is_sample(self) -> bool {
        (Self::Sample..=Self::SampleCmpLevelZero).contains(&self)
            || matches!(self, Self::SampleCmpLevel | Self::SampleCmpGrad | Self::SampleCmpBias)
    }

    /// Whether it reads the neighbouring invocations of a quad.
    pub fn takes_derivatives(self) -> bool {
        (Self::DerivCoarseX..=Self::DerivFineY).contains(&self)
            || matches!(
                self,
                Self::Sample | Self::SampleBias | Self::SampleCmp | Self::SampleCmpBias | Self::CalculateLod
            )
    }
}
