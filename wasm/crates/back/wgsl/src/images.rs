//! Sampling, texel access and queries. A 1D texture is a 2D one of one row, and a subpass input a plain texture.

use ir::{Dimension, Image, ImageOp, ImageOperands, Scalar, Type, TypeId, Value};
use naga::{BinaryOperator as Binary, Expression, ImageQuery, MathFunction, SampleLevel, Statement};

use crate::Result;
use crate::emit::Expr;
use crate::writer::Writer;

/// The texel offsets that WGSL allows.
const OFFSETS: std::ops::RangeInclusive<f64> = -8.0..=7.0;

impl Writer<'_> {
    fn image_type(&self, operands: &ImageOperands) -> Result<Image> {
        match self.module.types[self.code.ty(operands.image)] {
            Type::Image(image) => Ok(image),
            _ => self.refuse("this use of a resource"),
        }
    }

    pub fn image(&mut self, op: ImageOp, operands: &ImageOperands) -> Result<Expr> {
        let image = self.image_type(operands)?;
        match op {
            ImageOp::Sample => self.sample(image, operands, None),
            ImageOp::Gather(component) => self.sample(image, operands, Some(component)),
            ImageOp::GatherRaw => self.refuse("GatherRaw"),
            ImageOp::Load => self.load_texel(image, operands),
            ImageOp::Size => self.size(image, operands),
            ImageOp::Levels | ImageOp::Samples => {
                let texture = self.handle(operands.image, None)?.0;
                Ok(self
                    .query(texture, if op == ImageOp::Levels { ImageQuery::NumLevels } else { ImageQuery::NumSamples }))
            }
            ImageOp::Lod { .. } => self.refuse("CalculateLevelOfDetail"),
            ImageOp::Atomic(_) | ImageOp::Store => self.refuse("atomic operations on textures"),
        }
    }

    fn query(&mut self, image: Expr, query: ImageQuery) -> Expr {
        self.out.add(Expression::ImageQuery { image, query }, &[])
    }

    fn optional_index(&mut self, index: Option<Value>) -> Result<Option<Expr>> {
        index.map(|index| self.unsigned(index)).transpose()
    }

    fn size(&mut self, image: Image, operands: &ImageOperands) -> Result<Expr> {
        let (texture, level) = (self.handle(operands.image, None)?.0, self.optional_index(operands.level)?);
        let mut extent = self.query(texture, ImageQuery::Size { level });
        if image.dimension == Dimension::D1 {
            extent = self.out.at(extent, 0);
        }
        if !image.arrayed {
            return Ok(extent);
        }
        let layers = self.query(texture, ImageQuery::NumLayers);
        Ok(self.out.vector(TypeId::vector(Scalar::U32, image.size_components()), &[extent, layers]))
    }

    /// Parts a coordinate from its layer, and gives a 1D one this second component.
    fn split(&mut self, image: Image, coordinate: Expr, scalar: Scalar, row: Expr) -> (Expr, Option<Expr>) {
        let layer = image.arrayed.then(|| self.out.at(coordinate, image.axes().into()));
        let position =
            if image.arrayed { self.out.swizzle(coordinate, [0, 1, 2, 3], image.axes()) } else { coordinate };
        (self.widen(image, position, scalar, row), layer)
    }

    fn widen(&mut self, image: Image, position: Expr, scalar: Scalar, row: Expr) -> Expr {
        if image.axes() == 1 { self.out.vector(TypeId::vector(scalar, 2), &[position, row]) } else { position }
    }

    fn required(&mut self, operand: Option<Value>) -> Result<Expr> {
        match operand {
            Some(operand) => self.value(operand),
            None => self.refuse("this use of a texture"),
        }
    }

    fn sample(&mut self, image: Image, operands: &ImageOperands, gather: Option<u8>) -> Result<Expr> {
        let compares = operands.compare.is_some();
        if operands.min_level.is_some() {
            return self.refuse("a clamp on the level of detail of one sample");
        } else if (gather.is_none() || compares) && !image.scalar.is_float() {
            return self.refuse("sampling an integer texture");
        } else if compares && gather.is_some_and(|component| component != 0) {
            return self.refuse("gathering comparisons of another channel than red");
        }
        let texture = self.handle(operands.image, Some(compares))?.0;
        let sampler = self.handle(operands.sampler.expect("sampling has a sampler"), Some(compares))?.0;
        let (coordinate, middle) = (self.required(operands.coordinate)?, self.out.f32(0.5));
        let (mut coordinate, layer) = self.split(image, coordinate, Scalar::F32, middle);
        let array_index = layer.map(|layer| {
            let nearest = self.out.math(MathFunction::Round, &[layer]);
            self.out.convert(nearest, Scalar::I32)
        });

        let mut offset = None;
        if let Some(given) = operands.offset {
            let (texels, zero) = (self.value(given)?, self.out.literal(naga::Literal::I32(0)));
            let texels = self.widen(image, texels, Scalar::I32, zero);
            if self.numbers(given).is_some_and(|numbers| numbers.iter().all(|number| OFFSETS.contains(number))) {
                offset = Some(texels);
            } else if gather.is_some() {
                // A gather reads level 0, so its offset can go into the coordinate.
                let extent = self.query(texture, ImageQuery::Size { level: None });
                let [texels, extent] = [texels, extent].map(|it| self.out.convert(it, Scalar::F32));
                let shift = self.out.binary(Binary::Divide, texels, extent);
                coordinate = self.out.binary(Binary::Add, coordinate, shift);
            } else {
                return self.refuse("texel offsets outside -8 to 7");
            }
        }
        let level = if gather.is_some() { SampleLevel::Zero } else { self.sample_level(image, operands)? };
        let depth_ref = operands.compare.map(|reference| self.value(reference)).transpose()?;
        let gather = gather.map(|component| naga::SwizzleComponent::XYZW[usize::from(component)]);
        let sample = Expression::ImageSample {
            image: texture,
            sampler,
            gather,
            coordinate,
            array_index,
            offset,
            level,
            depth_ref,
            clamp_to_edge: false,
        };
        Ok(self.out.add(sample, &[]))
    }

    fn sample_level(&mut self, image: Image, operands: &ImageOperands) -> Result<SampleLevel> {
        let ImageOperands { level, bias, gradient_x, gradient_y, compare, .. } = *operands;
        if level.is_some_and(|level| self.numbers(level) == Some(vec![0.0])) {
            return Ok(SampleLevel::Zero);
        } else if compare.is_some() && level.or(bias).or(gradient_x).is_some() {
            return self.refuse("a comparison with a bias, with gradients, or at another level than 0");
        } else if let Some(level) = level {
            return Ok(SampleLevel::Exact(self.value(level)?));
        } else if gradient_x.is_some() {
            let (gradients, zero) = ([self.required(gradient_x)?, self.required(gradient_y)?], self.out.f32(0.0));
            let [x, y] = gradients.map(|gradient| self.widen(image, gradient, Scalar::F32, zero));
            return Ok(SampleLevel::Gradient { x, y });
        }
        self.need_derivatives()?;
        bias.map_or(Ok(SampleLevel::Auto), |bias| self.value(bias).map(SampleLevel::Bias))
    }

    /// As `u32`s, so that one comparison finds a negative coordinate too.
    fn texel_coordinate(&mut self, image: Image, operands: &ImageOperands) -> Result<(Expr, Option<Expr>)> {
        let coordinate = match operands.coordinate {
            Some(coordinate) => self.unsigned(coordinate)?,
            None => {
                let position = self.fragment_position();
                let pixel = self.out.swizzle(position, [0, 1, 0, 0], 2);
                self.out.convert(pixel, Scalar::U32)
            }
        };
        let first_row = self.out.u32(0);
        Ok(self.split(image, coordinate, Scalar::U32, first_row))
    }

    /// Outside the texture, WebGPU may give any texel. Direct3D gives zero, and so does this.
    fn load_texel(&mut self, image: Image, operands: &ImageOperands) -> Result<Expr> {
        if image.dimension == Dimension::Cube {
            return self.refuse("loading a texel of a cube texture");
        }
        let (texture, is_depth) = self.handle(operands.image, None)?;
        let (coordinate, array_index) = self.texel_coordinate(image, operands)?;
        let (given_level, sample) = (self.optional_index(operands.level)?, self.optional_index(operands.sample)?);
        let level = (!image.storage && !image.multisampled).then(|| given_level.unwrap_or_else(|| self.out.u32(0)));
        let mut texel =
            self.out.add(Expression::ImageLoad { image: texture, coordinate, array_index, sample, level }, &[]);
        let ty = TypeId::vector(image.scalar, 4);
        if is_depth {
            let (zero, one) = (self.out.f32(0.0), self.out.f32(1.0));
            texel = self.out.vector(ty, &[texel, zero, zero, one]);
        }
        if image.dimension == Dimension::Subpass {
            return Ok(texel);
        }
        let is_first_level = operands.level.is_none_or(|level| self.code.constant_bits(level) == Some(0));
        let level = given_level.filter(|_| !is_first_level);
        let extent = self.query(texture, ImageQuery::Size { level });
        let are_inside = self.out.binary(Binary::Less, coordinate, extent);
        let mut is_inside = self.out.all(are_inside);
        for (index, count) in [(array_index, ImageQuery::NumLayers), (level, ImageQuery::NumLevels)] {
            if let Some(index) = index {
                let count = self.query(texture, count);
                let exists = self.out.binary(Binary::Less, index, count);
                is_inside = self.out.binary(Binary::And, is_inside, exists);
            }
        }
        let zero = self.out.zero(ty);
        Ok(self.out.select(is_inside, texel, zero))
    }

    pub fn store_texel(&mut self, operands: &ImageOperands) -> Result<()> {
        let (image, texture) = (self.image_type(operands)?, self.handle(operands.image, None)?.0);
        let (coordinate, array_index) = self.texel_coordinate(image, operands)?;
        let value = self.required(operands.value)?;
        self.out.statement(Statement::ImageStore { image: texture, coordinate, array_index, value });
        Ok(())
    }
}
