//! Recognising the names of built-in types.

use ast::{Access, ObjectKind, ScalarName, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Numeric(ScalarName, Shape),
    Vector,
    Matrix,
    String,
    Object(ObjectKind, Access),
    /// `InputPatch` or `OutputPatch`.
    Patch(ast::Modifiers),
    Struct(Predefined),
    /// A type of a stage or feature that is out of scope.
    Unsupported,
    /// A type of the old effects framework. DXC ignores variables of these types.
    Effect,
}

/// The structs of ray tracing, which any shader can compute with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predefined {
    Ray,
    TriangleHit,
}

impl Predefined {
    /// Each is of floats.
    pub fn fields(self) -> &'static [(&'static str, Shape)] {
        use Shape::{Scalar, Vector};
        match self {
            Self::Ray => &[("Origin", Vector(3)), ("TMin", Scalar), ("Direction", Vector(3)), ("TMax", Scalar)],
            Self::TriangleHit => &[("barycentrics", Vector(2))],
        }
    }
}

pub(crate) fn builtin_type(name: &str) -> Option<Builtin> {
    match name.as_bytes().first()? {
        b'A'..=b'Z' => object(name).or_else(|| of_ray_tracing(name)).or_else(|| out_of_scope(name)),
        b'b' | b'd' | b'f' | b'h' | b'i' | b'm' | b'u' if name != "matrix" => numeric(name),
        _ => match name {
            "vector" => Some(Builtin::Vector),
            "matrix" => Some(Builtin::Matrix),
            "string" => Some(Builtin::String),
            "sampler" => Some(Builtin::Object(ObjectKind::SamplerState, Access::Read)),
            "texture" | "pixelshader" | "vertexshader" | "pixelfragment" | "vertexfragment" => Some(Builtin::Effect),
            _ => None,
        },
    }
}

fn numeric(name: &str) -> Option<Builtin> {
    let (scalar, shape) = match name.as_bytes() {
        [scalar @ .., rows @ b'1'..=b'4', b'x', columns @ b'1'..=b'4'] => {
            (scalar, Shape::Matrix(rows - b'0', columns - b'0'))
        }
        [scalar @ .., size @ b'1'..=b'4'] => (scalar, Shape::Vector(size - b'0')),
        scalar => (scalar, Shape::Scalar),
    };
    let scalar = match scalar {
        b"bool" => ScalarName::Bool,
        b"int" | b"int32_t" => ScalarName::Int,
        b"uint" | b"dword" | b"uint32_t" => ScalarName::Uint,
        b"half" => ScalarName::Half,
        b"float" | b"float32_t" => ScalarName::Float,
        b"double" | b"float64_t" => ScalarName::Double,
        b"int16_t" => ScalarName::Int16,
        b"uint16_t" => ScalarName::Uint16,
        b"int64_t" => ScalarName::Int64,
        b"uint64_t" => ScalarName::Uint64,
        b"float16_t" => ScalarName::Float16,
        b"min10float" => ScalarName::Min10Float,
        b"min16float" => ScalarName::Min16Float,
        b"min12int" => ScalarName::Min12Int,
        b"min16int" => ScalarName::Min16Int,
        b"min16uint" => ScalarName::Min16Uint,
        b"int8_t4_packed" => ScalarName::PackedInt8,
        b"uint8_t4_packed" => ScalarName::PackedUint8,
        _ => return None,
    };
    Some(Builtin::Numeric(scalar, shape))
}

fn object(name: &str) -> Option<Builtin> {
    use ObjectKind::*;
    let (access, name) = match (name.strip_prefix("RW"), name.strip_prefix("RasterizerOrdered")) {
        (Some(name), _) => (Access::ReadWrite, name),
        (_, Some(name)) => (Access::RasterizerOrdered, name),
        _ => (Access::Read, name),
    };
    let kind = match name {
        "Texture1D" => Texture1D,
        "Texture1DArray" => Texture1DArray,
        "Texture2D" => Texture2D,
        "Texture2DArray" => Texture2DArray,
        "Texture3D" => Texture3D,
        "Buffer" => Buffer,
        "StructuredBuffer" => StructuredBuffer,
        "ByteAddressBuffer" => ByteAddressBuffer,
        _ if access == Access::RasterizerOrdered => return None,
        "Texture2DMS" => Texture2DMS,
        "Texture2DMSArray" => Texture2DMSArray,
        _ if access == Access::ReadWrite => return None,
        "InputPatch" => return Some(Builtin::Patch(ast::Modifiers::INPUT_PATCH)),
        "OutputPatch" => return Some(Builtin::Patch(ast::Modifiers::OUTPUT_PATCH)),
        "PointStream" => PointStream,
        "LineStream" => LineStream,
        "TriangleStream" => TriangleStream,
        "TextureCube" => TextureCube,
        "TextureCubeArray" => TextureCubeArray,
        "SubpassInput" => SubpassInput,
        "SubpassInputMS" => SubpassInputMS,
        "AppendStructuredBuffer" => AppendStructuredBuffer,
        "ConsumeStructuredBuffer" => ConsumeStructuredBuffer,
        "ConstantBuffer" => ConstantBuffer,
        "TextureBuffer" => TextureBuffer,
        "SamplerState" => SamplerState,
        "SamplerComparisonState" => SamplerComparisonState,
        "RaytracingAccelerationStructure" => RaytracingAccelerationStructure,
        "RayQuery" => RayQuery,
        _ => return None,
    };
    Some(Builtin::Object(kind, access))
}

fn of_ray_tracing(name: &str) -> Option<Builtin> {
    Some(match name {
        "RayDesc" => Builtin::Struct(Predefined::Ray),
        "BuiltInTriangleIntersectionAttributes" => Builtin::Struct(Predefined::TriangleHit),
        "RAY_FLAG" | "COMMITTED_STATUS" | "CANDIDATE_TYPE" => Builtin::Numeric(ScalarName::Uint, Shape::Scalar),
        _ => return None,
    })
}

#[rustfmt::skip]
fn out_of_scope(name: &str) -> Option<Builtin> {
    match name {
        "FeedbackTexture2D" | "FeedbackTexture2DArray"
        | "StateObjectConfig" | "GlobalRootSignature" | "LocalRootSignature" | "SubobjectToExportsAssociation"
        | "RaytracingShaderConfig" | "RaytracingPipelineConfig" | "RaytracingPipelineConfig1"
        | "TriangleHitGroup" | "ProceduralPrimitiveHitGroup"
        | "EmptyNodeInput" | "DispatchNodeInputRecord" | "RWDispatchNodeInputRecord" | "GroupNodeInputRecords"
        | "RWGroupNodeInputRecords" | "ThreadNodeInputRecord" | "RWThreadNodeInputRecord"
        | "NodeOutput" | "EmptyNodeOutput" | "NodeOutputArray" | "EmptyNodeOutputArray"
        | "ThreadNodeOutputRecords" | "GroupNodeOutputRecords" => Some(Builtin::Unsupported),
        "Texture" | "PixelShader" | "VertexShader" | "ComputeShader" | "DomainShader" | "GeometryShader" | "HullShader"
        | "BlendState" | "DepthStencilState" | "DepthStencilView" | "RasterizerState" | "RenderTargetView" => {
            Some(Builtin::Effect)
        }
        _ => None,
    }
}

/// Whether `space::name` is a built-in type. All of those are out of scope.
pub(crate) fn is_qualified_builtin(space: &str, name: &str) -> bool {
    const VULKAN: &[&str] =
        &["BufferPointer", "SpirvType", "SpirvOpaqueType", "integral_constant", "Literal", "ext_type", "ext_result_id"];
    match space {
        "vk" => VULKAN.contains(&name) || name.starts_with("SampledTexture"),
        "dx" => name == "HitObject",
        _ => false,
    }
}
