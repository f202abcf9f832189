//! Sampling, reading, writing and measuring textures.

use clike::{Expressions, Precedence};
use ir::{AtomicOp, Axis, Dimension, Image, ImageOp, ImageOperands, Module, Problem, Scalar, Value};

use crate::Version;
use crate::inputs::Argument;
use crate::memory::atomic_name;
use crate::writer::Writer;

pub fn repeats_operands(module: &Module, op: ImageOp, handle: Value) -> bool {
    let image = module.image_of(handle);
    match op {
        ImageOp::Size | ImageOp::Atomic(_) => true,
        _ if image.arrayed || image.dimension == Dimension::D1 => true,
        ImageOp::Sample => module.entry.stage.has_workgroup(),
        ImageOp::Load | ImageOp::Store if image.dimension == Dimension::Cube => true,
        // A fence comes first.
        ImageOp::Load => image.storage,
        _ => false,
    }
}

impl Writer<'_> {
    fn method(&mut self, operands: &ImageOperands, name: &str) -> &mut Self {
        self.operand(operands.image, Precedence::Postfix).put(".").put(name).put("(")
    }

    pub fn image_statement(&mut self, value: Value, op: ImageOp, operands: ImageOperands) {
        let image = self.module.image_of(operands.image);
        match (op, operands.value) {
            (ImageOp::Store, Some(texel)) => {
                self.begin_write().method(&operands, "write").argument(texel).put(", ");
                self.texel_position(image, &operands).put(")").text().end();
            }
            (ImageOp::Atomic(op), Some(operand)) => self.image_atomic(value, op, operand, &operands),
            _ => {
                // Without a fence, a thread need not see its own writes.
                let usage = self.plan.slots[self.code.resource_of(operands.image)].usage;
                if op == ImageOp::Load && (usage.written || usage.atomic) {
                    self.text().line();
                    self.method(&operands, "fence").put(")").text().end();
                }
                self.define(value);
            }
        }
    }

    fn image_atomic(&mut self, value: Value, op: AtomicOp, operand: Value, operands: &ImageOperands) {
        let image = self.module.image_of(operands.image);
        self.require(Version(3, 1), "an atomic operation on a texture or typed buffer");
        if !matches!(image.scalar, Scalar::I32 | Scalar::U32) || image.dimension == Dimension::Cube {
            self.refuse("atomic operations on cube maps, or on textures of other than 32-bit integers");
        }
        let Some(expected) = operands.compare else {
            self.begin_atomic(value, false).method(operands, atomic_name(op)).texel_position(image, operands);
            self.put(", ").vector_type(image.scalar, 4).arguments(&[operand]).put(")");
            let result = if self.printer.is_used(value) { ".x" } else { "" };
            self.put(result).text().end();
            return;
        };
        self.text().line();
        self.vector_type(image.scalar, 4).put(" ").temporary(value).put("_texel = 0").text().end();
        self.begin_write()
            .put("do { ")
            .temporary(value)
            .put("_texel = ")
            .vector_type(image.scalar, 4)
            .arguments(&[expected]);
        self.put("; } while (!").method(operands, atomic_name(op)).texel_position(image, operands).put(", &");
        self.temporary(value).put("_texel, ").vector_type(image.scalar, 4).arguments(&[operand]).put(") && ");
        self.temporary(value).put("_texel.x == ").operand(expected, Precedence::Sum).put(")").text().end();
        self.declare(value).put(" = ").temporary(value).put("_texel.x").text().end();
    }

    pub fn image(&mut self, op: ImageOp, operands: ImageOperands) {
        let image = self.module.image_of(operands.image);
        if image.dimension == Dimension::D1 && self.chooses_level(&operands) {
            self.warn(
                Problem::MslTextureLevel,
                "Metal's 1D textures have one level, so the MSL reads that whichever is asked for; use a 2D texture \
                 of one row, which SDL GPU needs too",
            );
        }
        let is_depth = self.is_depth(self.code.resource_of(operands.image));
        // A depth texture gives one number where Vulkan gives a texel.
        let widens = is_depth && operands.compare.is_none() && matches!(op, ImageOp::Sample | ImageOp::Load);
        self.put(if widens { "float4(" } else { "" });
        match op {
            ImageOp::Sample => self.sample(image, &operands),
            ImageOp::Gather(component @ 1..) if is_depth && operands.compare.is_none() => {
                self.put(if component == 3 { "float4(1.0f)" } else { "float4(0.0f)" });
            }
            ImageOp::Gather(component) => self.gather(image, component, &operands),
            ImageOp::GatherRaw => self.refuse("GatherRaw"),
            ImageOp::Size => self.size(image, &operands),
            ImageOp::Levels => _ = self.method(&operands, "get_num_mip_levels").put(")"),
            ImageOp::Samples => _ = self.method(&operands, "get_num_samples").put(")"),
            ImageOp::Lod { clamped } => self.level_of_detail(image, clamped, &operands),
            _ => self.read(image, &operands),
        }
        self.put(if widens { ", 0.0f, 0.0f, 1.0f)" } else { "" });
    }

    /// Whether the source asks for a level that may not be the first.
    fn chooses_level(&self, operands: &ImageOperands) -> bool {
        let ImageOperands { level, bias, gradient_x, min_level, .. } = *operands;
        [level, bias, gradient_x, min_level].into_iter().flatten().any(|it| self.code.constant_bits(it) != Some(0))
    }

    /// Writes a coordinate without its layer.
    fn axes(&mut self, image: Image, coordinate: Value) -> &mut Self {
        if self.code.ty(coordinate).shape().1 == image.axes() {
            return self.operand(coordinate, if image.axes() == 1 { Precedence::Sum } else { Precedence::Any });
        }
        self.operand(coordinate, Precedence::Postfix).put(&".xyz"[..usize::from(image.axes()) + 1])
    }

    /// Starts a call that takes a sampler, up to the comparison's reference.
    fn begin_sampling(&mut self, name: &str, image: Image, operands: &ImageOperands) {
        let (Some(sampler), Some(coordinate)) = (operands.sampler, operands.coordinate) else { return };
        self.method(operands, name).argument(sampler).put(", ").axes(image, coordinate);
        if let (Dimension::D1, Some(offset)) = (image.dimension, operands.offset) {
            self.put(" + ").converted(offset, Scalar::F32).put(" / float(").method(operands, "get_width").put("))");
        }
        if image.arrayed {
            // Vulkan rounds the layer to even, and clamps it. Metal clamps only its upper end.
            self.put(", uint(max(rint(").operand(coordinate, Precedence::Postfix);
            self.text().char('.').component(image.axes().into()).put("), 0.0f))");
        }
        if let Some(reference) = operands.compare {
            self.put(", ").argument(reference);
        }
    }

    fn sample(&mut self, image: Image, operands: &ImageOperands) {
        self.begin_sampling(if operands.compare.is_some() { "sample_compare" } else { "sample" }, image, operands);
        // Metal's 1D textures have one level, and take no options.
        if image.dimension != Dimension::D1 {
            self.level_options(image, operands);
            if let Some(offset) = operands.offset {
                self.put(", ").converted(offset, Scalar::I32);
            }
        }
        self.put(")");
    }

    fn level_options(&mut self, image: Image, operands: &ImageOperands) {
        let gradient = match image.dimension {
            Dimension::D3 => ", gradient3d",
            Dimension::Cube => ", gradientcube",
            _ => ", gradient2d",
        };
        let mut is_base_level = false;
        if let Some(level) = operands.level {
            is_base_level = self.code.constant_bits(level) == Some(0);
            match operands.min_level {
                Some(lowest) => self.call(", level(max", &[level, lowest]).put(")"),
                None => self.call(", level", &[level]),
            };
        } else if let (Some(x), Some(y)) = (operands.gradient_x, operands.gradient_y) {
            self.call(gradient, &[x, y]);
        } else if let (true, Some(coordinate)) = (self.stage().has_workgroup(), operands.coordinate) {
            for (start, axis) in [(gradient, Axis::X), ("", Axis::Y)] {
                self.put(start).put(if axis == Axis::X { "(" } else { ", " });
                self.derivative_of(axis, |writer| _ = writer.axes(image, coordinate));
                if let Some(bias) = operands.bias {
                    self.call(" * exp2", &[bias]);
                }
            }
            self.put(")");
        } else if let Some(bias) = operands.bias {
            self.call(", bias", &[bias]);
        } else {
            is_base_level = true;
        }
        if operands.compare.is_some() && !is_base_level {
            self.require(Version(2, 3), "comparison sampling with a level, a bias or gradients");
        }
        if let (None, Some(lowest)) = (operands.level, operands.min_level) {
            self.require(Version(2, 2), "sampling with a minimum level");
            self.call(", min_lod_clamp", &[lowest]);
        }
    }

    fn gather(&mut self, image: Image, component: u8, operands: &ImageOperands) {
        let names_component = component != 0 && operands.compare.is_none();
        self.begin_sampling(if operands.compare.is_some() { "gather_compare" } else { "gather" }, image, operands);
        if let Some(offset) = operands.offset {
            self.put(", ").converted(offset, Scalar::I32);
        } else if names_component && image.dimension != Dimension::Cube {
            self.put(", int2(0)");
        }
        if names_component {
            self.text().put(", component::").component(component.into());
        }
        self.put(")");
    }

    fn level_of_detail(&mut self, image: Image, clamped: bool, operands: &ImageOperands) {
        if !self.stage().shades_fragments() || image.dimension == Dimension::D1 {
            self.refuse("the level of detail of a 1D texture, or outside a fragment shader");
        }
        self.require(Version(2, 2), "calculating a level of detail");
        let name = if clamped { "calculate_clamped_lod" } else { "calculate_unclamped_lod" };
        self.begin_sampling(name, Image { arrayed: false, ..image }, operands);
        self.put(")");
    }

    /// Writes the integer coordinate, face and layer.
    fn texel_position(&mut self, image: Image, operands: &ImageOperands) -> &mut Self {
        let Some(coordinate) = operands.coordinate else {
            return self.put("uint2(").built_in(Argument::Position).put(".xy)");
        };
        let is_cube = image.dimension == Dimension::Cube;
        if !image.arrayed && !is_cube {
            return self.converted(coordinate, Scalar::U32);
        }
        let (first, last) = if image.axes() == 1 { ("uint(", ".y)") } else { ("uint2(", ".z)") };
        self.put(first).operand(coordinate, Precedence::Postfix).put(if image.axes() == 1 { ".x)" } else { ".xy)" });
        self.put(", uint(").operand(coordinate, Precedence::Postfix).put(last);
        if is_cube && image.arrayed {
            self.put(" % 6u, uint(").operand(coordinate, Precedence::Postfix).put(".z) / 6u");
        }
        self
    }

    fn read(&mut self, image: Image, operands: &ImageOperands) {
        self.method(operands, "read").texel_position(image, operands);
        if let Some(last) = operands.sample.or(self.chosen_level(image, operands)) {
            self.put(", ").converted(last, Scalar::U32);
        }
        self.put(")");
    }

    /// The integer level, unless it is the default or the texture can have no other.
    fn chosen_level(&self, image: Image, operands: &ImageOperands) -> Option<Value> {
        operands.level.filter(|&level| image.axes() > 1 && self.code.constant_bits(level) != Some(0))
    }

    fn size(&mut self, image: Image, operands: &ImageOperands) {
        let count = image.size_components();
        if count > 1 {
            self.vector_type(Scalar::U32, count).put("(");
        }
        for axis in 0..count - u8::from(image.arrayed) {
            self.put(if axis > 0 { ", " } else { "" });
            self.method(operands, ["get_width", "get_height", "get_depth"][usize::from(axis)]);
            if let Some(level) = self.chosen_level(image, operands) {
                self.converted(level, Scalar::U32);
            }
            self.put(")");
        }
        if image.arrayed {
            self.put(", ").method(operands, "get_array_size").put(")");
        }
        self.put(if count > 1 { ")" } else { "" });
    }
}
