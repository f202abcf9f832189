//! The methods of textures and typed buffers.

use clike::{Expressions, Precedence};
use ir::{Dimension, Image, ImageOp, ImageOperands, Scalar, Type, TypeId, Value};

use crate::resources::{as_declared, texel_layout};
use crate::writer::Writer;

impl Writer<'_> {
    fn image_of(&self, handle: Value) -> (Image, u8) {
        let id = self.code.resource_of(handle);
        let resource = &self.module.resources[id];
        let Type::Image(image) = self.module.types[resource.ty] else { unreachable!("the verifier checks the handle") };
        let image = as_declared(image);
        (image, texel_layout(resource, image, self.plan.slots[id].usage).0)
    }

    /// The variable that takes an instruction's residency status.
    pub fn status(&mut self, instruction: Value) -> &mut Self {
        self.printer.temporary(instruction).put("status");
        self
    }

    fn optional_arguments<const N: usize>(&mut self, arguments: [Option<Value>; N]) -> &mut Self {
        arguments.into_iter().flatten().fold(self, |this, argument| this.put(", ").argument(argument))
    }

    fn zero_offset(&mut self, image: Image) -> &mut Self {
        self.put(["", ", 0", ", int2(0, 0)", ", int3(0, 0, 0)"][usize::from(image.axes())])
    }

    /// Writes an image instruction that is an expression.
    pub fn image(&mut self, value: Value, op: ImageOp) -> &mut Self {
        let Some(operands) = self.code.image_operands(value) else { return self };
        let (image, channels) = self.image_of(operands.image);
        if op != ImageOp::Load {
            return self.sample(value, op, image, operands);
        }
        if channels == 4 {
            return self.load_texel(value, image, &operands);
        }
        self.ty(self.code.ty(value)).put("(").load_texel(value, image, &operands);
        self.put(if channels == 1 { ", 0, 0, 1)" } else { ", 0, 1)" })
    }

    fn sample(&mut self, value: Value, op: ImageOp, image: Image, mut operands: ImageOperands) -> &mut Self {
        if !matches!(op, ImageOp::Gather(_) | ImageOp::GatherRaw)
            && operands.level.is_none()
            && operands.gradient_x.is_none()
        {
            self.check_derivatives();
        }
        let compares = operands.compare.is_some();
        let is_level_zero = operands.level.and_then(|level| self.code.constant_bits(level)) == Some(0);
        let method = match op {
            ImageOp::Lod { clamped: true } => ".CalculateLevelOfDetail(",
            ImageOp::Lod { clamped: false } => ".CalculateLevelOfDetailUnclamped(",
            ImageOp::GatherRaw => return self.refused("GatherRaw, which needs shader model 6.7"),
            ImageOp::Sample | ImageOp::Gather(_) if image.scalar.is_integer() && image.scalar.bits() == 64 => {
                return self.refused("sampling a texture of 64-bit integers");
            }
            ImageOp::Gather(_) if compares => ".GatherCmpRed(",
            ImageOp::Gather(at) => {
                [".GatherRed(", ".GatherGreen(", ".GatherBlue(", ".GatherAlpha("][usize::from(at & 3)]
            }
            _ if compares && is_level_zero => {
                operands.level = None;
                ".SampleCmpLevelZero("
            }
            _ if operands.level.is_some() => [".SampleLevel(", ".SampleCmpLevel("][usize::from(compares)],
            _ if operands.bias.is_some() => [".SampleBias(", ".SampleCmpBias("][usize::from(compares)],
            _ if operands.gradient_x.is_some() => [".SampleGrad(", ".SampleCmpGrad("][usize::from(compares)],
            _ => [".Sample(", ".SampleCmp("][usize::from(compares)],
        };
        self.handle(operands.image).put(method);
        if let Some(sampler) = operands.sampler {
            self.handle(sampler);
        }
        let ImageOperands { coordinate, compare, bias, level, gradient_x, gradient_y, offset, min_level, .. } =
            operands;
        self.optional_arguments([coordinate, compare, bias, level, gradient_x, gradient_y, offset]);

        // The offset, the clamp and the status are positional, in that order.
        let is_sparse = self.sparse.contains(&value);
        if offset.is_none() && (is_sparse || min_level.is_some()) && image.dimension != Dimension::Cube {
            self.zero_offset(image);
        }
        self.optional_arguments([min_level]);
        if is_sparse {
            let takes_clamp = op == ImageOp::Sample && !method.contains("Level");
            self.put(if takes_clamp && min_level.is_none() { ", 0.0f, " } else { ", " }).status(value);
        }
        self.put(")")
    }

    /// A texel of a read-write texture or buffer, as a place.
    pub fn texel(&mut self, operands: &ImageOperands) -> &mut Self {
        self.handle(operands.image).put("[").coordinate(operands).put("]")
    }

    /// A subpass input has none: it is read at the fragment's own pixel.
    fn coordinate(&mut self, operands: &ImageOperands) -> &mut Self {
        match operands.coordinate {
            Some(coordinate) => self.argument(coordinate),
            None => self.put("int2(").position().put(".xy)"),
        }
    }

    fn load_texel(&mut self, value: Value, image: Image, operands: &ImageOperands) -> &mut Self {
        let is_sparse = self.sparse.contains(&value);
        if image.storage && !is_sparse {
            return self.texel(operands);
        }
        let has_offset = !image.storage && image.dimension != Dimension::Buffer;
        if has_offset && image.dimension == Dimension::Cube {
            self.refuse("loading a texel of a cube map");
        }
        self.handle(operands.image).put(".Load(");
        if has_offset && !image.multisampled {
            self.put("int").number((image.axes() + u8::from(image.arrayed) + 1).into()).put("(").coordinate(operands);
            self.optional_arguments([operands.level]).put(if operands.level.is_some() { ")" } else { ", 0)" });
        } else {
            self.coordinate(operands).optional_arguments([operands.sample]);
        }
        if is_sparse {
            if has_offset {
                self.zero_offset(image);
            }
            self.put(", ").status(value);
        }
        self.put(")")
    }

    pub fn store_texel(&mut self, operands: &ImageOperands) {
        let Some(texel) = operands.value else { return };
        self.text().line();
        self.texel(operands).put(" = ");
        match self.image_of(operands.image).1 {
            4 => self.argument(texel),
            channels => self.operand(texel, Precedence::Postfix).put(&".xy"[..=channels.into()]),
        };
        self.text().end();
    }

    /// `GetDimensions` gives the extent and the count of levels or samples together.
    pub fn dimensions(&mut self, value: Value, op: ImageOp, operands: &ImageOperands) {
        let (image, _) = self.image_of(operands.image);
        let has_levels = !image.storage && !image.multisampled && image.dimension != Dimension::Buffer;
        let is_storage_cube = image.storage && image.dimension == Dimension::Cube;
        let extent = if is_storage_cube { 3 } else { image.size_components() };
        let count = extent + u8::from(has_levels || image.multisampled);
        self.text().line();
        self.ty(TypeId::vector(Scalar::U32, count.max(2))).put(" ").printer.temporary(value).put("size").end().line();
        self.handle(operands.image).put(".GetDimensions(");
        match operands.level {
            Some(level) => self.call("uint", &[level]).put(", "),
            None => self.put(if has_levels { "0u, " } else { "" }),
        };
        for at in 0..u32::from(count) {
            self.put(if at == 0 { "" } else { ", " }).printer.temporary(value).put("size.").component(at);
        }
        self.put(")").text().end();
        let text = self.declare(value).put(" = ").printer.temporary(value).put("size.");
        match op {
            ImageOp::Size if is_storage_cube && image.arrayed => text.put("xyz / uint3(1, 1, 6)"),
            ImageOp::Size => text.put(&"xyz"[..image.size_components().into()]),
            _ if count > extent => text.component(extent.into()),
            // What has no mipmaps has one level.
            _ => text.put("x * 0 + 1"),
        };
        text.end();
    }
}
