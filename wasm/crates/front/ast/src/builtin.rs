//! The type names that the language provides.

/// A scalar type as spelled. `dword`, `unsigned int`, `int32_t` and the like are read as what they stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScalarName {
    Bool,
    Int,
    Uint,
    Half,
    Float,
    Double,
    Int16,
    Uint16,
    Int64,
    Uint64,
    Float16,
    Min10Float,
    Min16Float,
    Min12Int,
    Min16Int,
    Min16Uint,
    /// `int8_t4_packed`
    PackedInt8,
    /// `uint8_t4_packed`
    PackedUint8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Scalar,
    /// One to four components.
    Vector(u8),
    /// Rows, then columns; one to four each.
    Matrix(u8, u8),
}

impl Shape {
    pub fn count(self) -> u8 {
        match self {
            Shape::Scalar => 1,
            Shape::Vector(size) => size,
            Shape::Matrix(rows, columns) => rows * columns,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    /// The `RW` prefix.
    ReadWrite,
    /// The `RasterizerOrdered` prefix.
    RasterizerOrdered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObjectKind {
    Texture1D,
    Texture1DArray,
    Texture2D,
    Texture2DArray,
    Texture2DMS,
    Texture2DMSArray,
    Texture3D,
    TextureCube,
    TextureCubeArray,
    Buffer,
    SubpassInput,
    SubpassInputMS,
    StructuredBuffer,
    AppendStructuredBuffer,
    ConsumeStructuredBuffer,
    ByteAddressBuffer,
    ConstantBuffer,
    TextureBuffer,
    PointStream,
    LineStream,
    TriangleStream,
    SamplerState,
    SamplerComparisonState,
    RaytracingAccelerationStructure,
    RayQuery,
}

impl ObjectKind {
    /// Whether it holds texels: a texture, a typed buffer or a subpass input.
    pub fn is_image(self) -> bool {
        self as u8 <= Self::SubpassInputMS as u8
    }

    pub fn is_stream(self) -> bool {
        matches!(self, Self::PointStream | Self::LineStream | Self::TriangleStream)
    }

    pub fn is_multisampled(self) -> bool {
        matches!(self, Self::Texture2DMS | Self::Texture2DMSArray | Self::SubpassInputMS)
    }

    pub fn is_arrayed(self) -> bool {
        matches!(self, Self::Texture1DArray | Self::Texture2DArray | Self::Texture2DMSArray | Self::TextureCubeArray)
    }

    /// The components of an image's coordinate, with the array layer.
    pub fn coordinate_size(self) -> u8 {
        let axes = match self {
            Self::Texture2D | Self::Texture2DArray | Self::Texture2DMS | Self::Texture2DMSArray => 2,
            Self::Texture3D | Self::TextureCube | Self::TextureCubeArray => 3,
            _ => 1,
        };
        axes + u8::from(self.is_arrayed())
    }
}
