//! The formats of storage images.

use crate::Scalar;

/// Whether a channel is an integer that is read as a float from 0, or from -1, to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalized {
    No,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug)]
pub struct Texel {
    /// The format's, in GLSL and in the metadata.
    pub name: &'static str,
    pub channels: u8,
    /// What a channel is read as.
    pub scalar: Scalar,
    pub normalized: Normalized,
}

macro_rules! formats {
    ($($format:ident $name:literal $channels:literal $scalar:ident $normalized:ident,)*) => {
        /// With the names and numbers of SPIR-V's `ImageFormat`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum ImageFormat {
            Unknown,
            $($format,)*
        }

        impl ImageFormat {
            /// By number.
            pub const ALL: &[ImageFormat] = &[Self::Unknown, $(Self::$format,)*];
            const TEXELS: &[Texel] = &[$(
                Texel { name: $name, channels: $channels, scalar: Scalar::$scalar, normalized: Normalized::$normalized },
            )*];
        }
    };
}

formats! {
    Rgba32f "rgba32f" 4 F32 No,
    Rgba16f "rgba16f" 4 F32 No,
    R32f "r32f" 1 F32 No,
    Rgba8 "rgba8" 4 F32 Unsigned,
    Rgba8Snorm "rgba8_snorm" 4 F32 Signed,
    Rg32f "rg32f" 2 F32 No,
    Rg16f "rg16f" 2 F32 No,
    R11fG11fB10f "r11f_g11f_b10f" 3 F32 No,
    R16f "r16f" 1 F32 No,
    Rgba16 "rgba16" 4 F32 Unsigned,
    Rgb10A2 "rgb10_a2" 4 F32 Unsigned,
    Rg16 "rg16" 2 F32 Unsigned,
    Rg8 "rg8" 2 F32 Unsigned,
    R16 "r16" 1 F32 Unsigned,
    R8 "r8" 1 F32 Unsigned,
    Rgba16Snorm "rgba16_snorm" 4 F32 Signed,
    Rg16Snorm "rg16_snorm" 2 F32 Signed,
    Rg8Snorm "rg8_snorm" 2 F32 Signed,
    R16Snorm "r16_snorm" 1 F32 Signed,
    R8Snorm "r8_snorm" 1 F32 Signed,
    Rgba32i "rgba32i" 4 I32 No,
    Rgba16i "rgba16i" 4 I32 No,
    Rgba8i "rgba8i" 4 I32 No,
    R32i "r32i" 1 I32 No,
    Rg32i "rg32i" 2 I32 No,
    Rg16i "rg16i" 2 I32 No,
    Rg8i "rg8i" 2 I32 No,
    R16i "r16i" 1 I32 No,
    R8i "r8i" 1 I32 No,
    Rgba32ui "rgba32ui" 4 U32 No,
    Rgba16ui "rgba16ui" 4 U32 No,
    Rgba8ui "rgba8ui" 4 U32 No,
    R32ui "r32ui" 1 U32 No,
    Rgb10a2ui "rgb10_a2ui" 4 U32 No,
    Rg32ui "rg32ui" 2 U32 No,
    Rg16ui "rg16ui" 2 U32 No,
    Rg8ui "rg8ui" 2 U32 No,
    R16ui "r16ui" 1 U32 No,
    R8ui "r8ui" 1 U32 No,
    R64ui "r64ui" 1 U64 No,
    R64i "r64i" 1 I64 No,
}

impl ImageFormat {
    /// Nothing for `Unknown`.
    pub fn texel(self) -> Option<Texel> {
        (self as usize).checked_sub(1).map(|at| Self::TEXELS[at])
    }

    /// By its name in `[[vk::image_format]]`, which is nearly GLSL's without the underscores.
    pub fn from_attribute(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| match format.texel() {
            None => text == "unknown",
            Some(_) if *format == Self::R11fG11fB10f => text == "r11g11b10f",
            Some(texel) => texel.name.bytes().filter(|&byte| byte != b'_').eq(text.bytes()),
        })
    }

    /// The one with a single channel as wide as the scalar, which is what atomics take.
    pub fn of_one(scalar: Scalar) -> Self {
        match scalar {
            Scalar::I32 => Self::R32i,
            Scalar::U32 => Self::R32ui,
            Scalar::I64 => Self::R64i,
            Scalar::U64 => Self::R64ui,
            Scalar::F32 => Self::R32f,
            Scalar::Bool | Scalar::I16 | Scalar::U16 | Scalar::F16 | Scalar::F64 => {
                unreachable!("no image is of {scalar:?}")
            }
        }
    }
}
