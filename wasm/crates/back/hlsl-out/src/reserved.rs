//! The words that a name must not be: keywords, types, and the functions that the output calls.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const KEYWORDS: &str = "asm asm_fragment auto break case catch cbuffer centroid char class column_major compile \
    compile_fragment const const_cast constexpr continue decltype default defined delete discard do dynamic_cast else \
    enum explicit export extern false for friend fxgroup globallycoherent goto groupshared if in indices inline inout \
    interface line lineadj linear long matrix mutable namespace new nointerpolation noperspective nullptr operator out \
    packoffset pass payload pixelfragment pixelshader point precise primitives private protected public register \
    reinterpret_cast reordercoherent return row_major sample sampler sampler1D sampler2D sampler3D samplerCUBE \
    sampler_state shared short signed sizeof snorm stateblock stateblock_state static static_assert static_cast string \
    struct switch tbuffer technique technique10 technique11 template texture this throw triangle triangleadj true try \
    typedef typeid typename typeof uniform union unorm unsigned using vector vertexfragment vertexshader vertices \
    virtual void volatile wchar_t while alignas alignof center hlsl std vk dx NULL TRUE FALSE \
    input output Input Output";

const TYPES: &str = "BlendState BuiltInTriangleIntersectionAttributes CompileShader ComputeShader ConstantBuffer \
    DepthStencilState DepthStencilView DomainShader GeometryShader HullShader InputPatch LineStream OutputPatch \
    PixelShader PointStream RasterizerState RayDesc RayQuery RaytracingAccelerationStructure RenderTargetView \
    ResourceDescriptorHeap SamplerComparisonState SamplerDescriptorHeap SamplerState SubpassInput SubpassInputMS \
    TextureBuffer TriangleStream VertexShader AppendStructuredBuffer ConsumeStructuredBuffer FeedbackTexture2D \
    FeedbackTexture2DArray Technique Pass Matrix Vector String Sampler int8_t4_packed uint8_t4_packed";

const FUNCTIONS: &str = "abs acos all and any asdouble asfloat asfloat16 asin asint asint16 asuint asuint16 atan atan2 \
    ceil clamp cos cosh countbits cross ddx ddx_coarse ddx_fine ddy ddy_coarse ddy_fine determinant distance dot exp \
    exp2 f16tof32 f32tof16 firstbithigh firstbitlow floor fma fmod frac isinf isnan length lerp log log2 mad max min mul \
    normalize or pow reflect refract reversebits round rsqrt saturate select sign sin sinh smoothstep sqrt step tan \
    tanh transpose trunc AllMemoryBarrier AllMemoryBarrierWithGroupSync CheckAccessFullyMapped DeviceMemoryBarrier \
    DeviceMemoryBarrierWithGroupSync EvaluateAttributeAtSample EvaluateAttributeCentroid EvaluateAttributeSnapped \
    GetAttributeAtVertex GetRenderTargetSamplePosition GroupMemoryBarrier GroupMemoryBarrierWithGroupSync \
    InterlockedAdd InterlockedAnd InterlockedCompareExchange InterlockedExchange InterlockedMax InterlockedMin \
    InterlockedOr InterlockedXor IsHelperLane NonUniformResourceIndex QuadReadAcrossDiagonal QuadReadAcrossX \
    QuadReadAcrossY QuadReadLaneAt WaveActiveAllEqual WaveActiveAllTrue WaveActiveAnyTrue WaveActiveBallot \
    WaveActiveBitAnd WaveActiveBitOr WaveActiveBitXor WaveActiveCountBits WaveActiveMax WaveActiveMin WaveActiveProduct \
    WaveActiveSum WaveGetLaneCount WaveGetLaneIndex WaveIsFirstLane WaveMatch WaveMultiPrefixBitAnd WaveMultiPrefixBitOr \
    WaveMultiPrefixBitXor WaveMultiPrefixProduct WaveMultiPrefixSum WavePrefixCountBits WavePrefixProduct WavePrefixSum \
    WaveReadLaneAt WaveReadLaneFirst";

/// Each may be followed by a vector's or matrix's size.
const SCALARS: &str = "bool int uint dword half float double min10float min16float min12int min16int min16uint int16_t \
    uint16_t int32_t uint32_t int64_t uint64_t float16_t float32_t float64_t";

/// DXC predefines constants that start with these.
const PREFIXES: [&str; 5] = ["RAY_FLAG_", "HIT_KIND_", "COMMITTED_", "CANDIDATE_", "SAMPLER_FEEDBACK_"];

fn set(lists: &[&'static str]) -> FxHashSet<&'static str> {
    lists.iter().flat_map(|list| list.split(' ')).collect()
}

static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| set(&[KEYWORDS, TYPES, FUNCTIONS, SCALARS]));

pub(crate) fn is_reserved(word: &str) -> bool {
    let size = match word.as_bytes() {
        [.., b'1'..=b'4', b'x', b'1'..=b'4'] => 3,
        [.., b'1'..=b'4'] => 1,
        _ => 0,
    };
    WORDS.contains(word)
        || (size != 0 && SCALARS.split(' ').any(|scalar| scalar == &word[..word.len() - size]))
        || is_resource_type(word)
        || (word.ends_with(|last: char| last.is_ascii_uppercase()) && PREFIXES.iter().any(|it| word.starts_with(it)))
}

/// Also what only FXC reserves: four words in any letter case, and vectors and matrices of C's integers.
pub(crate) fn is_reserved_local(word: &str) -> bool {
    let scalar = word.trim_end_matches(|last: char| last.is_ascii_digit() || last == 'x');
    is_reserved(word)
        || ["asm", "decl", "pass", "technique"].iter().any(|it| it.eq_ignore_ascii_case(word))
        || matches!(scalar, "short" | "ushort" | "long" | "ulong")
}

/// FXC knows some of them in any letter case.
fn is_resource_type(word: &str) -> bool {
    let word = word.strip_prefix("RW").or(word.strip_prefix("RasterizerOrdered")).unwrap_or(word);
    match word.split_at_checked("texture".len()) {
        Some((stem, rest)) if stem.eq_ignore_ascii_case("texture") => {
            let shapes = ["", "1D", "2D", "3D", "Cube", "2DMS"];
            shapes.iter().any(|shape| shape.eq_ignore_ascii_case(rest.trim_end_matches("Array")))
        }
        _ => matches!(word, "Buffer" | "ByteAddressBuffer" | "StructuredBuffer"),
    }
}

#[cfg(test)]
mod tests {
    use super::is_reserved;

    #[test]
    fn knows_families_of_types_but_not_their_lookalikes() {
        for word in ["sample", "float3x4", "uint16_t2", "RWTexture2DArray", "textureCUBE", "Texture", "lerp"] {
            assert!(is_reserved(word), "{word}");
        }
        for word in ["samples", "float5", "color3", "texture0", "textures", "Texture_", "main"] {
            assert!(!is_reserved(word), "{word}");
        }
    }
}
