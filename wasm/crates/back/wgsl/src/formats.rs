//! The formats of storage textures.

use ir::{ImageFormat, Scalar};
use naga::StorageFormat::{self, *};

const TIER_1: &str = "texture-formats-tier1";
const TIER_2: &str = "texture-formats-tier2";

/// In the order of `ImageFormat`, from 1.
#[rustfmt::skip]
const FORMATS: [StorageFormat; 39] = [
    Rgba32Float, Rgba16Float, R32Float, Rgba8Unorm, Rgba8Snorm, Rg32Float, Rg16Float, Rg11b10Ufloat, R16Float,
    Rgba16Unorm, Rgb10a2Unorm, Rg16Unorm, Rg8Unorm, R16Unorm, R8Unorm, Rgba16Snorm, Rg16Snorm, Rg8Snorm, R16Snorm,
    R8Snorm, Rgba32Sint, Rgba16Sint, Rgba8Sint, R32Sint, Rg32Sint, Rg16Sint, Rg8Sint, R16Sint, R8Sint, Rgba32Uint,
    Rgba16Uint, Rgba8Uint, R32Uint, Rgb10a2Uint, Rg32Uint, Rg16Uint, Rg8Uint, R16Uint, R8Uint,
];

/// WGSL needs a format. Without one, the widest loses nothing.
pub fn storage_format(format: ImageFormat, scalar: Scalar) -> StorageFormat {
    let declared = (format as usize).checked_sub(1).and_then(|index| FORMATS.get(index));
    declared.copied().unwrap_or(match scalar {
        Scalar::I32 => Rgba32Sint,
        Scalar::U32 => Rgba32Uint,
        _ => Rgba32Float,
    })
}

/// As WebGPU spells it.
pub fn name_of(format: StorageFormat) -> &'static str {
    naga::common::wgsl::ToWgsl::to_wgsl(format)
}

/// The feature that this use of a format needs, if any; `Err` where no feature allows it.
pub fn feature_for(format: StorageFormat, is_read_and_written: bool) -> Result<Option<&'static str>, ()> {
    match (format, is_read_and_written) {
        (R32Float | R32Sint | R32Uint, _) => Ok(None),
        (Rgba8Unorm | Rgba8Uint | Rgba8Sint | Rgba16Uint | Rgba16Sint | Rgba16Float, false)
        | (Rgba32Uint | Rgba32Sint | Rgba32Float | Rgba8Snorm | Rg32Float | Rg32Sint | Rg32Uint, false) => Ok(None),
        (_, false) => Ok(Some(TIER_1)),
        (Rgba8Unorm | Rgba8Uint | Rgba8Sint | Rgba16Uint | Rgba16Sint | Rgba16Float, true)
        | (Rgba32Uint | Rgba32Sint | Rgba32Float | R8Unorm | R8Uint | R8Sint | R16Uint | R16Sint | R16Float, true) => {
            Ok(Some(TIER_2))
        }
        (_, true) => Err(()),
    }
}
