//! Image instructions.

use ir::{BinaryOp, Dimension, Image, ImageOp, ImageOperands, Op as Ir, Scalar, Stage, Type, TypeId, Value};
use spirv::{ImageOperands as Mask, Op};
use spirv_decl::{Id, Instruction, Result};

use crate::reader::{Operand, Reader, Values};
use crate::resources::Handle;

/// The target of an atomic.
#[derive(Clone, Copy, Debug)]
pub struct Texel {
    pub image: Handle,
    coordinate: Id,
    sample: Id,
}

/// An image instruction's operands, as far as they have been read.
struct Access {
    handle: Handle,
    image: Image,
    operands: ImageOperands,
    /// A gather's array of four offsets.
    offsets: Option<Value>,
}

/// What an instruction that samples does.
#[derive(Clone, Copy)]
struct Sampling {
    gathers: bool,
    explicit: bool,
    compares: bool,
    projects: bool,
}

impl Access {
    fn has_levels(&self) -> bool {
        let Image { dimension, multisampled, storage, .. } = self.image;
        !storage && !multisampled && !matches!(dimension, Dimension::Buffer | Dimension::Subpass)
    }

    fn texel_type(&self) -> TypeId {
        TypeId::vector(self.image.scalar, 4)
    }
}

impl Reader<'_> {
    pub fn image(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        if inst.op == Op::ImageSparseTexelsResident {
            let status = self.value_as(inst.word(2)?, TypeId::U32)?;
            return Ok(self.b.emit(Ir::IsResident, TypeId::BOOL, &[status]));
        }
        let is_sparse = inst.op as u32 >= Op::ImageSparseSampleImplicitLod as u32;
        let mut access = self.access_image(inst.word(2)?)?;
        let (texel, status) = match (inst.op, sampling(inst.op)) {
            (_, Some(sampling)) => self.sample(inst, access, sampling, is_sparse)?,
            (Op::ImageFetch | Op::ImageRead | Op::ImageSparseFetch | Op::ImageSparseRead, _) => {
                self.address_texel(&mut access, inst.word(3)?, inst.rest(4))?;
                self.read_texel(ImageOp::Load, access.texel_type(), access.operands, is_sparse)
            }
            _ => return self.query(inst, access),
        };
        let texel_type = if is_sparse { self.pair_types(ty)?[1] } else { ty };
        let texel = self.first_components(texel, self.shape(texel_type, |_| true)?.1)?;
        status.map_or(Ok(texel), |status| self.pair(ty, status, texel))
    }

    fn read_texel(
        &mut self,
        op: ImageOp,
        ty: TypeId,
        operands: ImageOperands,
        is_sparse: bool,
    ) -> (Value, Option<Value>) {
        let texel = self.b.image(op, ty, operands);
        (texel, is_sparse.then(|| self.b.emit(Ir::Residency, TypeId::U32, &[texel])))
    }

    /// An image, with or without a sampler.
    fn access_image(&mut self, id: Id) -> Result<Access> {
        let handle = if let Operand::Sampled(image, _) = *self.operand(id)? { image } else { self.handle(id)? };
        self.access_handle(handle)
    }

    fn access_handle(&mut self, handle: Handle) -> Result<Access> {
        let Type::Image(image) = self.handle_type(handle) else { return self.invalid("an operand is not an image") };
        Ok(Access { handle, image, operands: ImageOperands::new(self.emit_handle(handle)), offsets: None })
    }

    fn add_sampler(&mut self, access: &mut Access, id: Id, compares: bool) -> Result<()> {
        let resource = &self.b.module.resources[access.handle.resource];
        let sampler = match (self.operand(id)?, resource.combined_sampler) {
            (&Operand::Sampled(_, sampler), _) => sampler,
            (_, Some(resource)) => Handle { resource, ..access.handle },
            _ => return self.invalid("an image is sampled without a sampler"),
        };
        self.require(matches!(self.handle_type(sampler), Type::Sampler { .. }), "an operand is not a sampler")?;
        self.require(access.has_levels() && !resource.read_only_storage, "this kind of image cannot be sampled")?;
        if compares {
            self.mark_comparison(sampler);
        }
        access.operands.sampler = Some(self.emit_handle(sampler));
        Ok(())
    }

    /// Coordinates and texels may have more components than are needed.
    fn first_components(&mut self, vector: Value, count: u8) -> Result<Value> {
        let (_, size) = self.shape(self.b.ty(vector), |_| true)?;
        self.require(size >= count, "a coordinate or texel has too few components")?;
        Ok(self.b.swizzle(vector, &[0, 1, 2, 3][..count.into()]))
    }

    fn floats(&mut self, id: Id, count: u8) -> Result<Value> {
        let value = self.value(id)?;
        self.shape(self.b.ty(value), Scalar::is_float)?;
        let value = self.first_components(value, count)?;
        Ok(self.b.convert(value, Scalar::F32))
    }

    fn integers(&mut self, id: Id, count: u8) -> Result<Value> {
        let value = self.index(id)?;
        self.first_components(value, count)
    }

    fn optional_operands(&mut self, access: &mut Access, words: &[u32]) -> Result<()> {
        let Some((&mask, ids)) = words.split_first() else { return Ok(()) };
        let (mask, axes, mut ids) = (Mask::from_bits_truncate(mask), access.image.axes(), ids.iter());
        let mut next =
            |reader: &Self| ids.next().map_or_else(|| reader.invalid("an image operand is missing"), |&id| Ok(id));
        let operands = &mut access.operands;
        for bit in mask {
            match bit {
                Mask::BIAS => operands.bias = Some(self.floats(next(self)?, 1)?),
                Mask::LOD if operands.sampler.is_some() => operands.level = Some(self.floats(next(self)?, 1)?),
                Mask::LOD => operands.level = Some(self.scalar_index(next(self)?)?),
                Mask::GRAD => {
                    operands.gradient_x = Some(self.floats(next(self)?, axes)?);
                    operands.gradient_y = Some(self.floats(next(self)?, axes)?);
                }
                Mask::CONST_OFFSET | Mask::OFFSET => {
                    self.require(access.image.dimension != Dimension::Cube, "a cube takes no offset")?;
                    let offset = self.integers(next(self)?, axes)?;
                    operands.offset = Some(self.b.convert(offset, Scalar::I32));
                }
                Mask::CONST_OFFSETS | Mask::OFFSETS => access.offsets = Some(self.value(next(self)?)?),
                Mask::SAMPLE => operands.sample = Some(self.scalar_index(next(self)?)?),
                Mask::MIN_LOD => operands.min_level = Some(self.floats(next(self)?, 1)?),
                Mask::MAKE_TEXEL_AVAILABLE | Mask::MAKE_TEXEL_VISIBLE | Mask::VOLATILE_TEXEL => {
                    self.b.module.resources[access.handle.resource].coherent |= access.image.storage;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn sample(
        &mut self,
        inst: &Instruction,
        mut access: Access,
        sampling: Sampling,
        is_sparse: bool,
    ) -> Result<(Value, Option<Value>)> {
        let Sampling { gathers, explicit, compares, projects } = sampling;
        let image = access.image;
        self.add_sampler(&mut access, inst.word(2)?, compares)?;
        let size = image.axes() + u8::from(image.arrayed);
        let mut coordinate = self.floats(inst.word(3)?, size)?;
        let mut compare = if compares { Some(self.floats(inst.word(4)?, 1)?) } else { None };
        if projects {
            self.require(!image.arrayed, "an array of layers cannot be sampled with projection")?;
            let whole = self.floats(inst.word(3)?, size + 1)?;
            let divisor = self.b.extract(whole, size.into());
            compare = compare.map(|reference| self.b.binary(BinaryOp::Divide, reference, divisor));
            let divisor = self.b.splat(divisor, size);
            coordinate = self.b.binary(BinaryOp::Divide, coordinate, divisor);
        }
        (access.operands.coordinate, access.operands.compare) = (Some(coordinate), compare);
        self.optional_operands(&mut access, inst.rest(4 + usize::from(compares || gathers)))?;

        let ImageOperands { bias, level, gradient_x, min_level, sample, .. } = access.operands;
        let levels = [bias, level, gradient_x].into_iter().flatten().count();
        let fits = levels <= 1 && sample.is_none() && explicit == (level.is_some() || gradient_x.is_some());
        if gathers && (levels != 0 || min_level.is_some()) {
            return self.unsupported("a gather with a level or bias");
        }
        self.require(fits && (gathers || access.offsets.is_none()), "the image operands do not fit the instruction")?;
        self.require(!compares || image.scalar == Scalar::F32, "only float images can be compared")?;
        if gathers {
            let component = if compares { 0 } else { self.literal(inst.word(4)?)? };
            let fits = component < 4 && matches!(image.dimension, Dimension::D2 | Dimension::Cube);
            self.require(fits, "a gather needs a 2D or cube image, and a component from 0 to 3")?;
            return self.gather(ImageOp::Gather(component as u8), access, is_sparse);
        }
        if !explicit {
            self.require_stage(Stage::has_quads)?;
        }
        let ty = if compares { TypeId::F32 } else { access.texel_type() };
        Ok(self.read_texel(ImageOp::Sample, ty, access.operands, is_sparse))
    }

    /// With four offsets, each gives the texel that a plain gather has last.
    fn gather(&mut self, op: ImageOp, access: Access, is_sparse: bool) -> Result<(Value, Option<Value>)> {
        let ty = access.texel_type();
        let Some(offsets) = access.offsets else { return Ok(self.read_texel(op, ty, access.operands, is_sparse)) };
        let fits = self.b.module.types.child_count(self.b.ty(offsets)) == 4 && access.image.dimension == Dimension::D2;
        self.require(fits, "a gather's offsets are not four, or its image is a cube")?;
        let (mut texels, mut worst) = (Values::new(), None);
        for offset in self.b.children(offsets) {
            let offset = Some(self.cast(offset, TypeId::vector(Scalar::I32, 2))?);
            let (four, status) = self.read_texel(op, ty, ImageOperands { offset, ..access.operands }, is_sparse);
            texels.push(self.b.extract(four, 3));
            worst = match (worst, status) {
                (Some(earlier), Some(status)) => {
                    let was_resident = self.b.emit(Ir::IsResident, TypeId::BOOL, &[earlier]);
                    Some(self.b.select(was_resident, status, earlier))
                }
                _ => status,
            };
        }
        Ok((self.b.construct(ty, &texels), worst))
    }

    /// The operands of a load or store.
    fn address_texel(&mut self, access: &mut Access, coordinate: Id, optional: &[u32]) -> Result<()> {
        self.optional_operands(access, optional)?;
        let ImageOperands { bias, gradient_x, min_level, level, sample, .. } = access.operands;
        let fits = bias.or(gradient_x).or(min_level).or(access.offsets).is_none()
            && sample.is_some() == access.image.multisampled
            && (access.image.storage || access.image.dimension != Dimension::Cube);
        self.require(fits, "the image operands do not fit the instruction")?;
        if level.is_some()
            && (access.image.storage || self.b.module.resources[access.handle.resource].read_only_storage)
        {
            return self.unsupported("a level of a storage image");
        }
        access.operands.level = access.has_levels().then(|| level.unwrap_or_else(|| self.b.u32(0)));
        let offset = access.operands.offset.take();
        if access.image.dimension == Dimension::Subpass {
            return self.require_stage(Stage::shades_fragments);
        }
        // The layers of a cube array are counted in its faces.
        let size = access.image.axes() + u8::from(access.image.arrayed && access.image.dimension != Dimension::Cube);
        let mut coordinate = self.integers(coordinate, size)?;
        if let Some(offset) = offset {
            let mut parts = Values::from_slice(&[offset]);
            parts.extend(access.image.arrayed.then(|| self.b.zero(TypeId::I32)));
            let offset = self.b.construct(TypeId::vector(Scalar::I32, size), &parts);
            let signed = self.b.convert(coordinate, Scalar::I32);
            coordinate = self.add(signed, offset);
        }
        access.operands.coordinate = Some(coordinate);
        Ok(())
    }

    pub fn image_write(&mut self, inst: &Instruction) -> Result<()> {
        let [image, coordinate, texel] = inst.words()?;
        let mut access = self.access_image(image)?;
        self.require(access.image.storage, "an image that is not writable is written")?;
        self.address_texel(&mut access, coordinate, inst.rest(3))?;
        let (texel, scalar) = (self.value(texel)?, access.image.scalar);
        let texel = self.cast(texel, self.b.ty(texel).with_scalar(scalar))?;
        let mut components = self.b.children(texel);
        components.resize(4, self.b.zero(TypeId::scalar(scalar)));
        let is_whole = self.b.ty(texel) == access.texel_type();
        access.operands.value = Some(if is_whole { texel } else { self.b.construct(access.texel_type(), &components) });
        self.b.image(ImageOp::Store, TypeId::VOID, access.operands);
        Ok(())
    }

    pub fn texel_pointer(&mut self, inst: &Instruction) -> Result<Operand> {
        let [_, _, image, coordinate, sample] = inst.words()?;
        Ok(Operand::Texel(Texel { image: self.handle(image)?, coordinate, sample }))
    }

    /// The operands of an atomic but for its values, and the type of the texel.
    pub fn texel_operands(&mut self, texel: Texel) -> Result<(ImageOperands, TypeId)> {
        let mut access = self.access_handle(texel.image)?;
        self.require(access.image.storage, "an atomic needs a writable image")?;
        let sample = [if access.image.multisampled { Mask::SAMPLE.bits() } else { 0 }, texel.sample];
        self.address_texel(&mut access, texel.coordinate, &sample)?;
        Ok((access.operands, TypeId::scalar(access.image.scalar)))
    }

    fn query(&mut self, inst: &Instruction, mut access: Access) -> Result<Value> {
        let (image, size) = (access.image, TypeId::vector(Scalar::U32, access.image.size_components()));
        let (op, ty) = match inst.op {
            Op::ImageQuerySizeLod if access.has_levels() => {
                access.operands.level = Some(self.scalar_index(inst.word(3)?)?);
                (ImageOp::Size, size)
            }
            Op::ImageQuerySize if image.dimension != Dimension::Subpass => {
                access.operands.level = access.has_levels().then(|| self.b.u32(0));
                (ImageOp::Size, size)
            }
            Op::ImageQueryLevels if access.has_levels() => (ImageOp::Levels, TypeId::U32),
            Op::ImageQuerySamples if image.multisampled => (ImageOp::Samples, TypeId::U32),
            Op::ImageQueryLod => {
                self.require_stage(Stage::has_quads)?;
                self.add_sampler(&mut access, inst.word(2)?, false)?;
                access.operands.coordinate = Some(self.floats(inst.word(3)?, image.axes())?);
                let both =
                    [true, false].map(|clamped| self.b.image(ImageOp::Lod { clamped }, TypeId::F32, access.operands));
                return Ok(self.b.construct(TypeId::vector(Scalar::F32, 2), &both));
            }
            _ => return self.invalid("the query does not apply to this kind of image"),
        };
        Ok(self.b.image(op, ty, access.operands))
    }
}

fn sampling(op: Op) -> Option<Sampling> {
    let gather = |compares| Some(Sampling { gathers: true, explicit: false, compares, projects: false });
    // The eight sampling opcodes count in binary: explicit level, comparison, projection.
    let form = match op {
        Op::ImageGather | Op::ImageSparseGather => return gather(false),
        Op::ImageDrefGather | Op::ImageSparseDrefGather => return gather(true),
        _ => [Op::ImageSampleImplicitLod, Op::ImageSparseSampleImplicitLod]
            .into_iter()
            .find_map(|first| (op as u32).checked_sub(first as u32).filter(|&form| form < 8))?,
    };
    Some(Sampling { gathers: false, explicit: form & 1 != 0, compares: form & 2 != 0, projects: form & 4 != 0 })
}
