//! Image instructions.

use ir::{AtomicOp, Dimension, Image, ImageOp, ImageOperands, Scalar, Type, TypeId, Value};
use spirv::{Capability, GlslStd450Op, ImageOperands as Mask, Op, Scope, StorageClass};

use crate::resources::Descriptor;
use crate::section::Id;
use crate::writer::{Words, Writer};

impl Writer<'_> {
    pub fn image(&mut self, value: Value, op: ImageOp, operands: &ImageOperands) -> Id {
        let ty = self.code.ty(value);
        let descriptor = self.descriptor(operands.image);
        let Type::Image(image) = self.declared_type(descriptor.resource) else { unreachable!("an image is needed") };
        let operands = &ImageOperands { level: operands.level.filter(|_| !image.storage), ..*operands };
        if let ImageOp::Atomic(atomic) = op {
            return self.image_atomic(atomic, ty, TypeId::scalar(image.scalar), descriptor, operands);
        }
        let mut words = Words::new();
        words.push(match operands.sampler {
            Some(sampler) => self.sampled_image(operands.image, descriptor, sampler),
            None => self.bare_image(operands.image, descriptor),
        });
        words.extend(operands.coordinate.map(|coordinate| self.value(coordinate)));
        words.extend(operands.compare.map(|reference| self.value(reference)));
        let has_format = self.resources[descriptor.resource].has_format;
        let compares = operands.compare.is_some();
        let forms = match op {
            ImageOp::Sample if operands.level.is_some() || operands.gradient_x.is_some() => match compares {
                true => [Op::ImageSampleDrefExplicitLod, Op::ImageSparseSampleDrefExplicitLod],
                false => [Op::ImageSampleExplicitLod, Op::ImageSparseSampleExplicitLod],
            },
            ImageOp::Sample => {
                self.require_derivatives();
                match compares {
                    true => [Op::ImageSampleDrefImplicitLod, Op::ImageSparseSampleDrefImplicitLod],
                    false => [Op::ImageSampleImplicitLod, Op::ImageSparseSampleImplicitLod],
                }
            }
            ImageOp::GatherRaw => return self.cannot_express("GatherRaw"),
            ImageOp::Gather(_) if compares => [Op::ImageDrefGather, Op::ImageSparseDrefGather],
            ImageOp::Gather(component) => {
                words.push(self.u32(component.into()));
                [Op::ImageGather, Op::ImageSparseGather]
            }
            ImageOp::Load if image.dimension == Dimension::Subpass => {
                words.truncate(1);
                words.push(self.zero_or_one(TypeId::vector(Scalar::I32, 2), false));
                [Op::ImageRead, Op::ImageSparseRead]
            }
            ImageOp::Load if image.storage => {
                if !has_format {
                    self.require(Capability::StorageImageReadWithoutFormat);
                }
                [Op::ImageRead, Op::ImageSparseRead]
            }
            ImageOp::Load => [Op::ImageFetch, Op::ImageSparseFetch],
            ImageOp::Store => {
                if !has_format {
                    self.require(Capability::StorageImageWriteWithoutFormat);
                }
                words.extend(operands.value.map(|texel| self.value(texel)));
                self.optional_operands(operands, &mut words);
                self.body.emit(Op::ImageWrite, &words);
                return 0;
            }
            _ => return self.image_query(op, ty, image, operands.level, words),
        };
        self.optional_operands(operands, &mut words);
        let Some(at) = self.sparse_index(value) else { return self.emit(forms[0], ty, &words) };
        self.require(Capability::SparseResidency);
        let members = [self.ty(TypeId::U32), self.ty(ty)];
        let pair_type = self.shared_type(Op::TypeStruct, &members);
        let pair = self.emit_typed(forms[1], pair_type, &words);
        self.sparse[at].1 = self.emit(Op::CompositeExtract, TypeId::U32, &[pair, 0]);
        self.emit(Op::CompositeExtract, ty, &[pair, 1])
    }

    pub fn sparse_index(&self, value: Value) -> Option<usize> {
        self.sparse.binary_search_by_key(&value, |&(read, _)| read).ok()
    }

    fn bare_image(&mut self, handle: Value, descriptor: Descriptor) -> Id {
        let (loaded, declared) = (self.value(handle), self.resources[descriptor.resource]);
        if declared.ty == declared.image_type {
            return loaded;
        }
        let image = self.emit_typed(Op::Image, declared.image_type, &[loaded]);
        self.mark_non_uniform(image, descriptor.non_uniform)
    }

    fn sampled_image(&mut self, handle: Value, descriptor: Descriptor, sampler: Value) -> Id {
        let sampler_resource = self.code.resource_of(sampler);
        if self.plan.slots[descriptor.resource].combined_sampler == Some(sampler_resource)
            && self.code.args(handle) == self.code.args(sampler)
        {
            return self.value(handle);
        }
        let pair = [self.bare_image(handle, descriptor), self.value(sampler)];
        // The result may be used only in the block that makes it.
        self.shared(Op::SampledImage, &[pair[0], pair[1], self.flow.block], |writer| {
            let non_uniform = descriptor.non_uniform || writer.descriptor(sampler).non_uniform;
            let ty = writer.sampled_image_type(writer.resources[descriptor.resource].image_type);
            let id = writer.emit_typed(Op::SampledImage, ty, &pair);
            writer.mark_non_uniform(id, non_uniform)
        })
    }

    fn optional_operands(&mut self, operands: &ImageOperands, words: &mut Words) {
        let constant_offset = operands.offset.is_some_and(|offset| self.code[offset].op.is_constant());
        let at = words.len();
        words.push(0);
        for (bit, operand) in [
            (Mask::BIAS, operands.bias),
            (Mask::LOD, operands.level),
            (Mask::GRAD, operands.gradient_x),
            (Mask::GRAD, operands.gradient_y),
            (if constant_offset { Mask::CONST_OFFSET } else { Mask::OFFSET }, operands.offset),
            (Mask::SAMPLE, operands.sample),
            (Mask::MIN_LOD, operands.min_level.filter(|_| operands.level.is_none())),
        ] {
            let Some(operand) = operand else { continue };
            let mut id = self.value(operand);
            match (bit, operands.min_level) {
                (Mask::OFFSET, _) => self.require(Capability::ImageGatherExtended),
                (Mask::MIN_LOD, _) => self.require(Capability::MinLod),
                (Mask::LOD, Some(least)) => {
                    let least = self.value(least);
                    id = self.glsl(GlslStd450Op::FMax, TypeId::F32, &[id, least]);
                }
                _ => {}
            }
            words[at] |= bit.bits();
            words.push(id);
        }
        if words[at] == 0 {
            words.pop();
        }
    }

    fn image_query(&mut self, op: ImageOp, ty: TypeId, image: Image, level: Option<Value>, mut words: Words) -> Id {
        self.require(Capability::ImageQuery);
        let opcode = match op {
            ImageOp::Lod { clamped } => {
                self.require_derivatives();
                let both = self.emit(Op::ImageQueryLod, TypeId::vector(Scalar::F32, 2), &words);
                return self.emit(Op::CompositeExtract, ty, &[both, u32::from(!clamped)]);
            }
            ImageOp::Levels => Op::ImageQueryLevels,
            ImageOp::Samples => Op::ImageQuerySamples,
            _ if image.storage || image.multisampled || image.dimension == Dimension::Buffer => Op::ImageQuerySize,
            _ => {
                words.push(self.value_or_zero(level));
                Op::ImageQuerySizeLod
            }
        };
        self.emit(opcode, ty, &words)
    }

    fn value_or_zero(&mut self, value: Option<Value>) -> Id {
        match value {
            Some(value) => self.value(value),
            None => self.u32(0),
        }
    }

    fn image_atomic(
        &mut self,
        op: AtomicOp,
        ty: TypeId,
        pointee: TypeId,
        descriptor: Descriptor,
        operands: &ImageOperands,
    ) -> Id {
        let image = self.descriptor_pointer(descriptor);
        let place = [image, self.value_or_zero(operands.coordinate), self.value_or_zero(operands.sample)];
        let scalar = self.ty(pointee);
        let pointer_type = self.pointer_type(StorageClass::Image, scalar);
        let texel = self.emit_typed(Op::ImageTexelPointer, pointer_type, &place);
        self.mark_non_uniform(texel, descriptor.non_uniform);
        let values: Words = [operands.value, operands.compare].into_iter().flatten().map(|it| self.value(it)).collect();
        self.atomic(op, ty, (texel, pointee), Scope::Device, &values)
    }
}
