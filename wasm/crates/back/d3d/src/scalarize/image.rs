//! Textures and typed buffers.

use ir::{Dimension, Image, ImageOp, ImageOperands, Type, TypeId, Value, View};

use super::{Lanes, Scalarizer};
use crate::{Binary, Cast, Id, Intrinsic, Motion, Op, Target, Ty};

const STATUS: u32 = 4;
const BIAS: (f64, f64) = (-16.0, 15.99);

impl Scalarizer<'_> {
    /// Appends `count` arguments: the values, then undefined ones.
    pub(super) fn padded(&mut self, args: &mut Lanes, values: &[Id], count: usize, ty: Ty) {
        args.append(&values[..values.len().min(count)]);
        for _ in values.len()..count {
            args.push(self.b.undefined(ty));
        }
    }

    fn optional(&mut self, value: Option<Value>) -> Lanes {
        value.map(|value| self.get(value)).unwrap_or_default()
    }

    pub(super) fn image(&mut self, op: ImageOp, operands: &ImageOperands, ty: TypeId) -> Lanes {
        let Type::Image(image) = self.module.types[self.code.ty(operands.image)] else {
            unreachable!("an image operation takes an image")
        };
        let handle = self.first(operands.image);
        let coordinate = self.optional(operands.coordinate);
        match op {
            ImageOp::Sample | ImageOp::Gather(_) if image.scalar.bits() == 64 => {
                self.refuse_value("sampling a texture of 64-bit integers", ty)
            }
            ImageOp::Sample => {
                let texel = self.sample(image, operands, &coordinate);
                self.components(texel, ty)
            }
            ImageOp::Gather(channel) => {
                let mut args = self.sampling_args(image, operands, &coordinate, 2);
                args.push(self.b.int(channel.into()));
                args.append(&self.optional(operands.compare));
                let intrinsic = if operands.compare.is_some() { Intrinsic::GatherCmp } else { Intrinsic::Gather };
                let texel = self.b.call(
                    intrinsic,
                    if operands.compare.is_some() { Ty::of(image.scalar) } else { self.texel_type(handle) },
                    &args,
                    Motion::Stable,
                );
                self.components(texel, ty)
            }
            ImageOp::GatherRaw => {
                let args = self.sampling_args(image, operands, &coordinate, 2);
                // The overload is the size of a texel.
                let View::Typed { narrowing, .. } = self.module.resources[self.code.resource_of(operands.image)].view
                else {
                    unreachable!("only HLSL gathers raw texels")
                };
                let texels =
                    self.b.call(Intrinsic::GatherRaw, Ty::of(narrowing.of(image.scalar)), &args, Motion::Stable);
                self.components(texels, ty)
            }
            ImageOp::Load => self.load_texel(image, handle, operands, coordinate, ty),
            ImageOp::Store => {
                self.store_texel(image, handle, operands, &coordinate);
                Lanes::default()
            }
            ImageOp::Atomic(_) if image.multisampled || image.scalar.is_float() && self.b.target == Target::Dxbc => {
                self.refuse_value("an atomic operation on a multisampled or floating-point texture", ty)
            }
            ImageOp::Atomic(op) => {
                let value = operands.value.expect("an atomic operation takes a value");
                self.resource_atomic(op, handle, &coordinate, value, operands.compare).into()
            }
            ImageOp::Size | ImageOp::Levels | ImageOp::Samples => {
                let level = match operands.level {
                    _ if image.dimension == Dimension::Buffer || image.multisampled => self.b.undefined(Ty::I32),
                    Some(level) => self.first(level),
                    None => self.b.int(0),
                };
                let dimensions = self.b.call(Intrinsic::GetDimensions, Ty::I32, &[handle, level], Motion::Stable);
                if op != ImageOp::Size {
                    return self.b.extract(dimensions, Ty::I32, 3).into();
                }
                let mut size = self.components(dimensions, ty);
                // A writable cube is an array of faces.
                if image.dimension == Dimension::Cube && image.storage && image.arrayed {
                    size.ids[2] = self.b.with_bits(Binary::DivideUnsigned, size[2], 6);
                }
                size
            }
            ImageOp::Lod { clamped } => {
                self.check_derivatives();
                let mut args = Lanes::from(handle);
                args.append(&self.optional(operands.sampler));
                self.padded(&mut args, &coordinate[..image.axes().into()], 3, Ty::F32);
                args.push(self.b.bool(clamped));
                self.b.call(Intrinsic::CalculateLod, Ty::F32, &args, Motion::Stable).into()
            }
        }
    }

    fn components(&mut self, aggregate: Id, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let component = self.b.extract(aggregate, self.b.ty(aggregate), lane as u32);
            self.b.widen(component, scalar, Ty::of(scalar))
        })
    }

    /// DXIL reads and writes texels of 16 bits as such.
    fn texel_type(&self, handle: Id) -> Ty {
        let range = self.b.program.range_of(handle);
        Ty::of(if self.b.target == Target::Dxil { range.texel_scalar() } else { range.scalar })
    }

    /// The image, the sampler, four coordinates and the offsets.
    fn sampling_args(&mut self, image: Image, operands: &ImageOperands, coordinate: &[Id], offsets: usize) -> Lanes {
        let sampler = self.first(operands.sampler.expect("sampling takes a sampler"));
        let range = self.range_mut(sampler);
        *(if operands.compare.is_some() { &mut range.compares } else { &mut range.filters }) = true;
        let mut args = Lanes::of(&[self.first(operands.image), sampler]);
        self.padded(&mut args, coordinate, 4, Ty::F32);
        let offset = match operands.offset {
            _ if image.dimension == Dimension::Cube => Lanes::default(),
            Some(offset) => self.get(offset),
            None => Lanes::build(image.axes().into(), |_| self.b.int(0)),
        };
        self.padded(&mut args, &offset, offsets, Ty::I32);
        args
    }

    fn sample(&mut self, image: Image, operands: &ImageOperands, coordinate: &[Id]) -> Id {
        let mut args = self.sampling_args(image, operands, coordinate, 3);
        let out_of_range =
            |&offset: &Id| self.b.program.constant(offset).is_some_and(|bits| !(-8..8).contains(&(bits as i32)));
        if args[6..].iter().any(out_of_range) {
            self.refuse("a texel offset outside -8 to 7");
        }
        let compares = operands.compare.is_some();
        if compares && image.dimension == Dimension::D3 {
            self.refuse("a comparison with a 3D texture");
        }
        args.append(&self.optional(operands.compare));
        let min_level = self.optional(operands.min_level);
        let mut rest = Lanes::default();
        let implicit = operands.level.is_none() && operands.gradient_x.is_none();
        let variants = if operands.level.is_some() || implicit && !self.module.entry.stage.has_quads() {
            let mut level =
                operands.level.map(|level| self.first(level)).unwrap_or_else(|| self.b.number(Ty::F32, 0.0));
            if let [min_level] = *min_level {
                level = self.b.math(Intrinsic::FMax, &[level, min_level]);
            }
            if compares && self.b.float_value(level) == Some(0.0) {
                [Intrinsic::SampleCmpLevelZero; 2]
            } else {
                rest.push(level);
                [Intrinsic::SampleLevel, Intrinsic::SampleCmpLevel]
            }
        } else {
            let variants = if !implicit {
                for gradient in [operands.gradient_x, operands.gradient_y] {
                    let gradient = self.optional(gradient);
                    self.padded(&mut rest, &gradient, 3, Ty::F32);
                }
                [Intrinsic::SampleGrad, Intrinsic::SampleCmpGrad]
            } else if let Some(bias) = operands.bias {
                let bias = self.first(bias);
                // Hardware clamps it too, and the validator insists.
                let clamped = self.b.float_value(bias).map(|bias| self.b.number(Ty::F32, bias.clamp(BIAS.0, BIAS.1)));
                rest.push(clamped.unwrap_or(bias));
                [Intrinsic::SampleBias, Intrinsic::SampleCmpBias]
            } else {
                [Intrinsic::Sample, Intrinsic::SampleCmp]
            };
            if implicit {
                self.check_derivatives();
            }
            self.padded(&mut rest, &min_level, 1, Ty::F32);
            variants
        };
        let ty = if compares { Ty::F32 } else { self.texel_type(args[0]) };
        let all: smallvec::SmallVec<[Id; 20]> = args.iter().chain(rest.iter()).copied().collect();
        self.b.call(variants[usize::from(compares)], ty, &all, Motion::Stable)
    }

    fn load_texel(&mut self, image: Image, handle: Id, operands: &ImageOperands, mut at: Lanes, ty: TypeId) -> Lanes {
        let mut args = Lanes::from(handle);
        let intrinsic = if image.dimension == Dimension::Buffer {
            self.padded(&mut args, &at, 2, Ty::I32);
            Intrinsic::BufferLoad
        } else {
            if image.dimension == Dimension::Subpass {
                at = self.pixel_position().map(|axis| self.b.cast(Cast::FloatToSigned, axis, Ty::I32));
            } else if image.dimension == Dimension::Cube && !image.storage {
                self.refuse("a load from a cube texture");
            }
            args.push(match operands.sample.or(operands.level) {
                _ if image.storage && !image.multisampled => self.b.undefined(Ty::I32),
                Some(level) => self.first(level),
                None => self.b.int(0),
            });
            self.padded(&mut args, &at, 6, Ty::I32);
            Intrinsic::TextureLoad
        };
        let motion = if image.storage { Motion::Volatile } else { Motion::Stable };
        if image.storage {
            self.recent.clear();
        }
        if image.scalar.bits() != 64 {
            let texel = self.b.call(intrinsic, self.texel_type(handle), &args, motion);
            return self.components(texel, ty);
        }
        // A channel of 64 bits is two words.
        let texel = self.b.call(intrinsic, Ty::I32, &args, motion);
        let words = Lanes::build(self.words_of_wide_texel(handle), |lane| self.b.extract(texel, Ty::I32, lane as u32));
        let [zero, one] = [0, 1].map(|bits| self.b.constant(Ty::I64, bits));
        let mut channels = Lanes::of(&[zero, zero, zero, one]);
        for (channel, pair) in channels.ids.iter_mut().zip(words.chunks(2)) {
            *channel = self.join_bits(pair, Ty::I64);
        }
        channels
    }

    fn words_of_wide_texel(&self, handle: Id) -> usize {
        2 * usize::from(self.b.program.range_of(handle).channels.min(2))
    }

    fn store_texel(&mut self, image: Image, handle: Id, operands: &ImageOperands, coordinate: &[Id]) {
        let mut texel = self.optional(operands.value);
        if image.scalar.bits() == 64 {
            let (wide, words) = (texel, self.words_of_wide_texel(handle));
            texel = Lanes::build(4, |lane| self.part_of_bits(wide[lane % words / 2], lane as u32 % 2, Ty::I32));
        } else {
            let ty = self.texel_type(handle);
            texel = texel.map(|component| self.b.narrow(component, ty));
        }
        let buffer = image.dimension == Dimension::Buffer;
        let mut args = Lanes::from(handle);
        self.padded(&mut args, coordinate, if buffer { 2 } else { 3 }, Ty::I32);
        args.append(&texel);
        args.push(self.b.byte(15));
        args.append(&self.optional(operands.sample));
        let intrinsic = match operands.sample {
            Some(_) => Intrinsic::TextureStoreSample,
            None if buffer => Intrinsic::BufferStore,
            None => Intrinsic::TextureStore,
        };
        self.recent.clear();
        self.b.effect(Op::Intrinsic(intrinsic), &args);
    }

    /// A status may only be checked, so what the shader holds is the answer.
    pub(super) fn residency(&mut self, access: Value) -> Id {
        let mut component = self.first(access);
        if matches!(self.b.program[component].op, Op::Cast(_)) {
            component = self.b.program.args(component)[0];
        }
        if !matches!(self.b.program[component].op, Op::Extract(_)) {
            return self.refuse_value("the residency of a 64-bit texel", TypeId::U32)[0];
        }
        let resident = self.is_resident(self.b.program.args(component)[0]);
        self.b.cast(Cast::ZeroExtend, resident, Ty::I32)
    }

    pub(super) fn is_resident(&mut self, access: Id) -> Id {
        let status = self.b.extract(access, Ty::I32, STATUS);
        self.b.call(Intrinsic::CheckAccessFullyMapped, Ty::Bool, &[status], Motion::Stable)
    }
}
