//! Sends each instruction that is not control flow to the code that reads it.

use ir::{Op as Ir, Stage, TypeId, Value};
use spirv::{Decoration, GlslStd450Op, Op};
use spirv_decl::{Instruction, Result, Type as Declared};

use crate::reader::{Operand, Reader, Values};

impl Reader<'_> {
    /// Kept out of line, so that its frame is not part of the recursion over control flow.
    #[inline(never)]
    pub fn instruction(&mut self, inst: &Instruction) -> Result<()> {
        match inst.op {
            Op::Nop if inst.opcode != 0 => self.unsupported(&format!("an instruction with opcode {}", inst.opcode)),
            Op::Nop | Op::Line | Op::NoLine | Op::AssumeTrueKHR | Op::ExtInstWithForwardRefsKHR => Ok(()),
            // The whole shader counts as the critical section.
            Op::BeginInvocationInterlockEXT | Op::EndInvocationInterlockEXT => Ok(()),
            Op::Store => {
                let value = self.value(inst.word(1)?)?;
                self.store(inst.word(0)?, value, inst.rest(2))
            }
            Op::CopyMemory => {
                let value = self.load(inst.word(1)?, inst.rest(2))?;
                self.store(inst.word(0)?, value, inst.rest(2))
            }
            Op::ImageWrite => self.image_write(inst),
            Op::AtomicStore => self.atomic(inst).map(drop),
            Op::ControlBarrier | Op::MemoryBarrier => self.barrier(inst),
            Op::DemoteToHelperInvocation => {
                self.require_stage(Stage::shades_fragments)?;
                self.b.emit(Ir::Demote, TypeId::VOID, &[]);
                Ok(())
            }
            Op::ExtInst => self.extended(inst),
            _ if inst.operands.len() < 2 => self.unknown(inst),
            _ => match self.symbolic(inst)? {
                Some(operand) => self.define_symbolic(inst, operand),
                None => self.define_value(inst, Self::compute),
            },
        }
    }

    #[cold]
    pub fn unknown<T>(&self, inst: &Instruction) -> Result<T> {
        self.unsupported(&format!("the instruction Op{:?}", inst.op))
    }

    /// Nothing if the instruction's result is a value.
    fn symbolic(&mut self, inst: &Instruction) -> Result<Option<Operand>> {
        Ok(Some(match inst.op {
            Op::Variable => self.local(inst)?,
            Op::AccessChain | Op::InBoundsAccessChain => self.access_chain(inst.word(2)?, inst.rest(3))?,
            Op::CopyObject | Op::ExpectKHR | Op::Image => self.operand(inst.word(2)?)?.clone(),
            Op::SampledImage => Operand::Sampled(self.handle(inst.word(2)?)?, self.handle(inst.word(3)?)?),
            Op::ImageTexelPointer => self.texel_pointer(inst)?,
            Op::Load | Op::CompositeExtract => {
                let Operand::Descriptors(mut descriptors) = *self.operand(inst.word(2)?)? else { return Ok(None) };
                if matches!(self.handle_type(descriptors.handle), ir::Type::Buffer { .. }) {
                    return Ok(None);
                }
                for &index in if inst.op == Op::Load { &[] } else { inst.rest(3) } {
                    let index = self.b.u32(index);
                    let Some(element) = self.descriptor_element(descriptors, index) else {
                        return self.invalid("an image or sampler is indexed");
                    };
                    descriptors = element;
                }
                Operand::Descriptors(descriptors)
            }
            _ => return Ok(None),
        }))
    }

    fn define_symbolic(&mut self, inst: &Instruction, mut operand: Operand) -> Result<()> {
        let id = inst.word(1)?;
        if self.spirv.has(id, Decoration::NonUniform) {
            match &mut operand {
                Operand::Descriptors(descriptors) => descriptors.handle.non_uniform = true,
                Operand::Sampled(image, sampler) => (image.non_uniform, sampler.non_uniform) = (true, true),
                Operand::Texel(texel) => texel.image.non_uniform = true,
                Operand::Pointer(pointer) => pointer.buffer().into_iter().for_each(|it| it.non_uniform = true),
                Operand::Value(_) | Operand::Refused(_) => {}
            }
        }
        self.define(id, operand)
    }

    fn define_value(
        &mut self,
        inst: &Instruction,
        read: impl FnOnce(&mut Self, &Instruction, TypeId) -> Result<Value>,
    ) -> Result<()> {
        let [ty, id] = inst.words()?;
        if !self.spirv.is_type(ty) || self.spirv.ty(ty) == Declared::Void {
            return self.unknown(inst);
        }
        let ty = self.ty(ty)?;
        self.b.precise = self.spirv.has(id, Decoration::NoContraction);
        let value = if self.bytes.are_in(inst) { self.with_bytes(inst, ty, read) } else { read(self, inst, ty) };
        self.b.precise = false;
        let value = self.cast(value?, ty)?;
        self.define(id, Operand::Value(value))
    }

    /// The caller checks the result against `ty`.
    fn compute(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let within = |first: Op, last: Op| (first as u32..=last as u32).contains(&(inst.op as u32));
        match inst.op {
            Op::Undef => Ok(self.b.zero(ty)),
            Op::Load => self.load(inst.word(2)?, inst.rest(3)),
            Op::ArrayLength => self.array_length(inst.word(2)?, inst.word(3)?),
            Op::IsHelperInvocationEXT => self.is_helper(),
            Op::ReadClockKHR => {
                let device = self.literal(inst.word(2)?)? == spirv::Scope::Device as u32;
                let time = self.b.emit(Ir::Clock { device }, TypeId::scalar(ir::Scalar::U64), &[]);
                self.bitcast(time, ty)
            }
            Op::Select | Op::CopyLogical => self.composite(inst, ty),
            _ if within(Op::VectorExtractDynamic, Op::CompositeInsert) => self.composite(inst, ty),
            _ if within(Op::ImageSampleImplicitLod, Op::ImageQuerySamples) => self.image(inst, ty),
            _ if within(Op::ImageSparseSampleImplicitLod, Op::ImageSparseTexelsResident) => self.image(inst, ty),
            Op::ImageSparseRead => self.image(inst, ty),
            _ if within(Op::AtomicLoad, Op::AtomicXor) => self.atomic(inst),
            _ if within(Op::GroupNonUniformElect, Op::GroupNonUniformQuadSwap) => self.subgroup(inst, ty),
            Op::GroupNonUniformRotateKHR => self.subgroup(inst, ty),
            _ if within(Op::SubgroupBallotKHR, Op::SubgroupReadInvocationKHR) => self.scopeless_subgroup(inst, ty),
            Op::GroupNonUniformPartitionEXT => self.scopeless_subgroup(inst, ty),
            _ if within(Op::BitFieldInsert, Op::BitCount) => self.bit_operation(inst, ty),
            _ if within(Op::IAddCarry, Op::SMulExtended) => self.extended_arithmetic(inst, ty),
            Op::SDot | Op::UDot | Op::SUDot => self.integer_dot(inst, ty),
            _ => self.arithmetic(inst, ty),
        }
    }

    fn extended(&mut self, inst: &Instruction) -> Result<()> {
        let [_, _, set, number] = inst.words()?;
        let Some(import) = self.spirv.declaration(set).filter(|import| import.op == Op::ExtInstImport) else {
            return self.invalid("an extended instruction's set is not imported");
        };
        if import.rest(1).iter().flat_map(|word| word.to_le_bytes()).take(13).eq(*b"GLSL.std.450\0") {
            let Some(function) = GlslStd450Op::from_u32(number) else {
                return self.invalid(&format!("GLSL.std.450 has no instruction {number}"));
            };
            let call = Instruction { operands: inst.rest(4), ..*inst };
            return self.define_value(inst, |reader, _, ty| reader.glsl(function, &call, ty));
        }
        self.spend(import.operands.len())?;
        let (name, _) = import.string(1)?;
        match name.as_str() {
            "NonSemantic.DebugPrintf" => self.printf(inst),
            _ if name.starts_with("NonSemantic.") || name.contains("DebugInfo") => Ok(()),
            _ => self.unsupported(&format!("the extended instruction set '{name}'")),
        }
    }

    fn printf(&mut self, inst: &Instruction) -> Result<()> {
        let Some(format) = self.spirv.declaration(inst.word(4)?).filter(|format| format.op == Op::String) else {
            return self.invalid("a printf's format is not a string");
        };
        self.spend(format.operands.len())?;
        let format = self.b.module.strings.push(format.string(1)?.0);
        let args = inst.rest(5).iter().map(|&id| self.value(id)).collect::<Result<Values>>()?;
        for &arg in &args {
            self.shape(self.b.ty(arg), |_| true)?;
        }
        self.b.emit(Ir::Printf(format), TypeId::VOID, &args);
        Ok(())
    }
}
