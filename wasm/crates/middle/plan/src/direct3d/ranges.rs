//! Resources as Direct3D sees them: ranges of registers in four classes.

use ir::{
    Diagnostic, Dimension, Image, ImageFormat, Module, Narrowing, Normalized, ResourceId, Scalar, Space, Type, View,
};

use super::choice::NO_ROOM;
use super::{Class, Registers, Spaces, Target};
use crate::Plan;
use crate::Usage;

const MAX_CONSTANT_BUFFER_BYTES: u32 = 65536;
const MAX_STRIDE: u32 = 2048;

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
    StructuredBuffer,
    Constants,
    Sampler,
    /// A `tbuffer`.
    TextureBuffer,
    AccelerationStructure,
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

    pub fn is_untyped_buffer(self) -> bool {
        matches!(self, Self::RawBuffer | Self::StructuredBuffer)
    }

    /// It is read in rows of 16 bytes.
    pub fn has_rows(self) -> bool {
        matches!(self, Self::Constants | Self::TextureBuffer)
    }

    pub fn is_multisampled(self) -> bool {
        matches!(self, Self::Texture2DMs | Self::Texture2DMsArray)
    }
}

#[derive(Clone, Debug)]
pub struct Range {
    pub resource: ResourceId,
    pub class: Class,
    /// It is a view of a descriptor heap, which has no registers and is declared nowhere.
    pub is_heap: bool,
    /// Among the ranges of its class.
    pub id: u32,
    pub shape: Shape,
    pub space: u32,
    pub register: u32,
    pub count: u32,
    /// These four describe a texel.
    pub scalar: Scalar,
    pub channels: u8,
    pub normalized: Normalized,
    pub narrowing: Narrowing,
    /// The size of a buffer that has rows, or the stride of a structured one.
    pub bytes: u32,
    /// 1 or -1, if the buffer's counter is used.
    pub counter_step: Option<i8>,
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
            is_heap: resource.heap.is_some(),
            id: 0,
            shape: Shape::Sampler,
            space,
            register: first.saturating_add(element.unwrap_or(0)),
            count: if element.is_some() { 1 } else { count },
            scalar: Scalar::U32,
            channels: 4,
            normalized: Normalized::No,
            narrowing: Narrowing::None,
            bytes: 0,
            counter_step: None,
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
            // SDL GPU binds structured buffers with a stride of 0, so they are raw too.
            Type::Buffer { space: Space::Storage | Space::ReadOnlyStorage, .. } => range.shape = Shape::RawBuffer,
            Type::Buffer { contents, .. } => {
                range.shape = Shape::Constants;
                let size = module.types.size(contents).max(1);
                range.bytes = if plan.is_as_dxil() { size } else { size.saturating_add(15) & !15 };
            }
            Type::Sampler { .. } => {}
            Type::AccelerationStructure => range.shape = Shape::AccelerationStructure,
            _ => unreachable!("a resource has a handle's type"),
        }
        if plan.is_as_dxil() || range.is_heap {
            range.keep_view(module);
        }
        range
    }

    fn keep_view(&mut self, module: &Module) {
        let resource = &module.resources[self.resource];
        match (resource.view, module.types[resource.ty]) {
            (View::Typed { channels, narrowing, normalized }, _) => {
                (self.channels, self.normalized) = (channels, normalized);
                // DXIL has no normalised type of 16 bits.
                self.narrowing = if normalized == Normalized::No { narrowing } else { Narrowing::None };
            }
            (View::Structured { stride } | View::Append { stride } | View::Consume { stride }, _) => {
                // The layout gives an empty struct one byte.
                (self.shape, self.bytes) = (Shape::StructuredBuffer, stride & !1);
            }
            (_, Type::Sampler { comparison }) => self.compares = comparison,
            (View::TextureBuffer, Type::Buffer { contents, .. }) => {
                (self.shape, self.bytes) = (Shape::TextureBuffer, module.types.size(contents));
            }
            _ => {}
        }
    }

    pub fn rows(&self) -> u32 {
        self.bytes.div_ceil(16)
    }

    /// The type of a texel's components in DXIL.
    pub fn texel_scalar(&self) -> Scalar {
        self.narrowing.of(self.scalar)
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
pub fn finish_ranges(ranges: &mut [Range], module: &Module, plan: &Plan, target: Target) -> Result<(), Diagnostic> {
    let mut counts = [0; 4];
    for range in ranges.iter_mut() {
        range.id = counts[range.class as usize];
        counts[range.class as usize] += 1;
        let resource = &module.resources[range.resource];
        let fault = if range.compares && range.filters {
            "a sampler that is used both with and without a comparison"
        } else if range.register == NO_ROOM && plan.is_as_dxil() {
            "for which no register is left in its space"
        } else if range.shape == Shape::StructuredBuffer && range.bytes > MAX_STRIDE {
            "a structured buffer whose elements take more than 2048 bytes"
        } else if range.shape == Shape::Constants && range.bytes > MAX_CONSTANT_BUFFER_BYTES {
            "a constant buffer of more than 65536 bytes"
        } else if range.rasterizer_ordered && !module.entry.stage.shades_fragments() {
            "a rasterizer-ordered resource outside a fragment shader"
        } else {
            continue;
        };
        return Err(target.cannot_express(&format!("'{}', {fault}", resource.name), resource.location));
    }
    let mut sorted: Vec<&Range> = ranges.iter().filter(|range| !range.is_heap).collect();
    ir::sort_by_key(&mut sorted, |range| (range.class, range.space, range.register, range.id));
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
