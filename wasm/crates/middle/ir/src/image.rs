use smallvec::SmallVec;

use crate::{AtomicOp, Scalar, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    D1,
    D2,
    D3,
    Cube,
    /// A typed (texel) buffer.
    Buffer,
    Subpass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Image {
    pub dimension: Dimension,
    pub arrayed: bool,
    pub multisampled: bool,
    /// Read and written without a sampler (HLSL's `RW` types).
    pub storage: bool,
    /// `F32`, `I32`, `U32`, `I64` or `U64`. Narrower texels are converted by the front end.
    pub scalar: Scalar,
}

impl Image {
    /// Components of a coordinate, without the array layer.
    pub fn axes(self) -> u8 {
        match self.dimension {
            Dimension::D1 | Dimension::Buffer => 1,
            Dimension::D2 | Dimension::Subpass => 2,
            Dimension::D3 | Dimension::Cube => 3,
        }
    }

    /// Components of the result of [`ImageOp::Size`].
    pub fn size_components(self) -> u8 {
        (if self.dimension == Dimension::Cube { 2 } else { self.axes() }) + u8::from(self.arrayed)
    }
}

/// Texels are four-component vectors of the image's scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageOp {
    /// Gives a texel, or one `F32` with `compare`. Without `level` or gradients it is for fragment shaders, and for
    /// compute shaders that have derivatives.
    Sample,
    /// Gives that component of four texels, or four comparisons.
    Gather(u8),
    /// Gives the bits of four texels, each as one unsigned integer.
    GatherRaw,
    /// Gives a texel. Takes `level` for a sampled image with mipmaps, `sample` for a multisampled one, and no
    /// coordinate for a subpass input.
    Load,
    /// Writes `value`, a texel.
    Store,
    /// Gives the old scalar. Takes `value`, and `compare` for `CompareExchange`.
    Atomic(AtomicOp),
    /// Gives `U32`s: the extent, then the layer count. Takes `level` for a sampled image with mipmaps.
    Size,
    /// Gives a `U32`.
    Levels,
    /// Gives a `U32`.
    Samples,
    /// Gives the `F32` mipmap level that sampling at the coordinate (without a layer) would use.
    Lod { clamped: bool },
}

/// The operands of an image instruction. `Code::image_operands` reads them, and `Builder::image` writes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageOperands {
    pub image: Value,
    pub sampler: Option<Value>,
    /// `F32`s with a sampler, else `I32`s or `U32`s. The array layer is the last component.
    pub coordinate: Option<Value>,
    pub compare: Option<Value>,
    pub bias: Option<Value>,
    /// `F32` with a sampler, else `I32` or `U32`.
    pub level: Option<Value>,
    pub gradient_x: Option<Value>,
    pub gradient_y: Option<Value>,
    /// `I32`s. Only with a sampler: a load's offset is added to its coordinate.
    pub offset: Option<Value>,
    pub min_level: Option<Value>,
    /// `I32` or `U32`.
    pub sample: Option<Value>,
    pub value: Option<Value>,
}

/// Which of the optional [`ImageOperands`] follow the image among an instruction's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageMask(pub u16);

impl ImageMask {
    /// Whether it has a `level` or gradients, so that sampling needs no derivatives.
    #[inline]
    pub fn states_level(self) -> bool {
        const LEVEL: u16 = 1 << 4;
        const GRADIENT_X: u16 = 1 << 5;
        self.0 & (LEVEL | GRADIENT_X) != 0
    }
}

impl ImageOperands {
    pub fn new(image: Value) -> Self {
        Self {
            image,
            sampler: None,
            coordinate: None,
            compare: None,
            bias: None,
            level: None,
            gradient_x: None,
            gradient_y: None,
            offset: None,
            min_level: None,
            sample: None,
            value: None,
        }
    }

    fn optional(&mut self) -> [&mut Option<Value>; 11] {
        [
            &mut self.sampler,
            &mut self.coordinate,
            &mut self.compare,
            &mut self.bias,
            &mut self.level,
            &mut self.gradient_x,
            &mut self.gradient_y,
            &mut self.offset,
            &mut self.min_level,
            &mut self.sample,
            &mut self.value,
        ]
    }

    pub fn pack(mut self) -> (ImageMask, SmallVec<[Value; 8]>) {
        let mut mask = 0;
        let mut args = smallvec::smallvec![self.image];
        for (bit, operand) in self.optional().into_iter().enumerate() {
            if let Some(value) = *operand {
                mask |= 1 << bit;
                SmallVec::push(&mut args, value);
            }
        }
        (ImageMask(mask), args)
    }

    pub fn unpack(mask: ImageMask, args: &[Value]) -> Self {
        let mut operands = Self::new(args[0]);
        let mut rest = args[1..].iter().copied();
        for (bit, operand) in operands.optional().into_iter().enumerate() {
            if mask.0 & (1 << bit) != 0 {
                *operand = rest.next();
            }
        }
        operands
    }
}
