//! Resources as Direct3D sees them: ranges of registers in four classes.

use ir::{Diagnostic, Dimension, Image, ImageFormat, Module, Normalized, ResourceId, Scalar, Space, Type};

use super::{Class, Registers, Spaces, Target};
use crate::Usage;
use crate::{Convention, Plan};

const MAX_CONSTANT_BUFFER_BYTES: u32 = 65536;

/// By DXIL's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Texture1D = 1,
    Texture2D,
    Texture2DMs,
    Texture3D,
    TextureCube,
    Texture1DArray,
    Texture2DArray,
    Texture2DMsArray,
    TextureCubeArray,
    TypedBuffer,
    RawBuffer,
    Constants = 13,
    Sampler,
}

impl Shape {
    fn of(image: Image) -> Self {
        match (image.dimension, image.arrayed, image.multisampled) {
            (Dimension::Buffer, ..) => Self::TypedBuffer,
            (Dimension::D1, false, _) => Self::Texture1D,
            (Dimension::D1, true, _) => Self::Texture1DArray,
            (Dimension::D3, ..) => Self::Texture3D,
            (Dimension::Cube, ..) if image.storage => Self::Texture2DArray,
            (Dimension::Cube, false, _) => Self::TextureCube,
            (Dimension::Cube, true, _) => Self::TextureCubeArray,
            (_, false, false) => Self::Texture2D,
            (_, true, false) => Self::Texture2DArray,
            (_, false, true) => Self::Texture2DMs,
            (_, true, true) => Self::Texture2DMsArray,
        }
    }

    pub fn is_typed(self) -> bool {
        self as u8 <= Self::TypedBuffer as u8
    }

    pub fn is_multisampled(self) -> bool {
        matches!(self, Self::Texture2DMs | Self::Texture2DMsArray)
    }
}

#[derive(Clone, Debug)]
pub struct Range {
    pub resource: ResourceId,
    pub class: Class,
    /// Among the ranges of its class.
    pub id: u32,
    pub shape: Shape,
    pub space: u32,
    pub register: u32,
    pub count: u32,
    /// These three describe a texel.
    pub scalar: Scalar,
    pub channels: u8,
    pub normalized: Normalized,
    /// Of a constant buffer, in whole rows of 16 bytes.
    pub bytes: u32,
    /// How a sampler is used, which decides its kind.
    pub compares: bool,
    pub filters: bool,
    pub coherent: bool,
    pub rasterizer_ordered: bool,
    pub atomic64: bool,
}

/// How many channels an image is declared with, and of what kind. A view of one channel can be loaded on any device,
/// and atomics need one, so a storage image claims no more than its format has.
pub fn declared_texel(image: Image, format: ImageFormat, usage: Usage) -> (u8, Normalized) {
    let texel = format.texel().filter(|_| image.storage);
    let (channels, normalized) = texel.map_or((4, Normalized::No), |texel| (texel.channels, texel.normalized));
    (if usage.atomic || image.scalar.bits() == 64 { 1 } else { channels }, normalized)
}

impl Range {
    /// The range of a whole resource, or of one element of an array.
    pub fn new(module: &Module, plan: &Plan, id: ResourceId, element: Option<u32>) -> Self {
        let (resource, slot) = (&module.resources[id], &plan.slots[id]);
        let Registers { class, space, first, count } = Registers::of(module, plan, id, Spaces::Kept);
        let mut range = Self {
            resource: id,
            class,
            id: 0,
            shape: Shape::Sampler,
            space,
            register: first.saturating_add(element.unwrap_or(0)),
            count: if element.is_some() { 1 } else { count },
            scalar: Scalar::U32,
            channels: 4,
            normalized: Normalized::No,
            bytes: 0,
            compares: false,
            filters: false,
            coherent: resource.coherent,
            rasterizer_ordered: resource.rasterizer_ordered,
            atomic64: false,
        };
        match module.types[resource.ty] {
            Type::Image(image) => {
                (range.shape, range.scalar) = (Shape::of(image), image.scalar);
                (range.channels, range.normalized) = declared_texel(image, resource.format, slot.usage);
            }
            Type::Buffer { space: Space::Storage | Space::ReadOnlyStorage, .. } => match plan.convention {
                // SDL GPU binds structured buffers with a stride of 0.
                Convention::Sdl | Convention::Vulkan | Convention::Direct3d => range.shape = Shape::RawBuffer,
            },
            Type::Buffer { contents, .. } => {
                range.shape = Shape::Constants;
                range.bytes = module.types.size(contents).max(1).saturating_add(15) & !15;
            }
            Type::Sampler { .. } => {}
            _ => unreachable!("a resource has a handle's type"),
        }
        range
    }

    pub fn last_register(&self) -> u32 {
        Registers { class: self.class, space: self.space, first: self.register, count: self.count }.last()
    }

    /// Whether two resources on the same registers can be one declaration.
    pub fn can_stand_for(&self, other: &Self) -> bool {
        let view = |range: &Self| (range.shape, range.count, range.scalar, range.channels, range.normalized);
        view(self) == view(other)
    }
}

/// Numbers the ranges, which are sorted by class, and refuses those that Direct3D would.
pub fn finish_ranges(ranges: &mut [Range], module: &Module, target: Target) -> Result<(), Diagnostic> {
    let mut counts = [0; 4];
    for range in ranges.iter_mut() {
        range.id = counts[range.class as usize];
        counts[range.class as usize] += 1;
        let resource = &module.resources[range.resource];
        let fault = if range.compares && range.filters {
            "a sampler that is used both with and without a comparison"
        } else if range.bytes > MAX_CONSTANT_BUFFER_BYTES {
            "a constant buffer of more than 65536 bytes"
        } else if range.rasterizer_ordered && !module.entry.stage.shades_fragments() {
            "a rasterizer-ordered resource outside a fragment shader"
        } else {
            continue;
        };
        return Err(target.cannot_express(&format!("'{}', {fault}", resource.name), resource.location));
    }
    let mut sorted: Vec<&Range> = ranges.iter().collect();
    sorted.sort_unstable_by_key(|range| (range.class, range.space, range.register, range.id));
    for pair in sorted.windows(2) {
        let (low, high) = (pair[0], pair[1]);
        if (low.class, low.space) == (high.class, high.space) && low.last_register() >= high.register {
            let (first, second) = (&module.resources[low.resource], &module.resources[high.resource]);
            let letter = low.class.letter();
            let what = format!(
                "two different resources on one register: '{}' and '{}' both take {letter}{}, space{}",
                first.name, second.name, high.register, high.space
            );
            return Err(target
                .cannot_express(&what, second.location)
                .with_note(first.location, "the other is declared here"));
        }
    }
    Ok(())
}
