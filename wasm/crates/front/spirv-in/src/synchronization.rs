//! Atomics and barriers.

use ir::{AtomicOp, Barrier, ImageOp, Op as Ir, Scalar, Space, Stage, TypeId, UnaryOp, Value};
use spirv::{MemorySemantics as Semantics, Op, Scope};
use spirv_decl::{Id, Instruction, Result};

use crate::arithmetic::Kind;
use crate::reader::{Operand, Reader};

const RELEASES: Semantics = Semantics::RELEASE.union(BOTH_WAYS);
const ACQUIRES: Semantics = Semantics::ACQUIRE.union(BOTH_WAYS);
const BOTH_WAYS: Semantics = Semantics::ACQUIRE_RELEASE.union(Semantics::SEQUENTIALLY_CONSISTENT);

impl Reader<'_> {
    pub fn barrier(&mut self, inst: &Instruction) -> Result<()> {
        let is_control = inst.op == Op::ControlBarrier;
        // The lanes of a wave need not wait for each other.
        let synchronize = is_control && self.literal(inst.word(0)?)? == Scope::Workgroup as u32;
        if synchronize {
            self.require_stage(Stage::has_workgroup)?;
        }
        let semantics = self.semantics(inst.word(1 + usize::from(is_control))?)?;
        self.emit_barrier(synchronize, semantics);
        Ok(())
    }

    fn semantics(&self, id: Id) -> Result<Semantics> {
        self.literal(id).map(Semantics::from_bits_truncate)
    }

    fn emit_barrier(&mut self, synchronize: bool, semantics: Semantics) {
        let has_workgroup = self.b.module.entry.stage.has_workgroup();
        let workgroup_memory = has_workgroup && semantics.contains(Semantics::WORKGROUP_MEMORY);
        let device_memory = semantics.intersects(Semantics::UNIFORM_MEMORY | Semantics::IMAGE_MEMORY);
        if synchronize || workgroup_memory || device_memory {
            self.b.emit(Ir::Barrier(Barrier { synchronize, workgroup_memory, device_memory }), TypeId::VOID, &[]);
        }
    }

    /// The IR's atomics are relaxed, so stronger orders become barriers.
    pub fn atomic(&mut self, inst: &Instruction) -> Result<Value> {
        let operands = Instruction { operands: inst.rest(if inst.op == Op::AtomicStore { 0 } else { 2 }), ..*inst };
        let semantics = self.semantics(operands.word(2)?)?;
        if semantics.intersects(RELEASES) {
            self.emit_barrier(false, semantics);
        }
        let old = self.relaxed_atomic(&operands)?;
        if semantics.intersects(ACQUIRES) {
            self.emit_barrier(false, semantics);
        }
        Ok(old)
    }

    /// The operands start at the pointer.
    fn relaxed_atomic(&mut self, inst: &Instruction) -> Result<Value> {
        let target = inst.word(0)?;
        if let Operand::Texel(texel) = *self.operand(target)? {
            let (mut operands, ty) = self.texel_operands(texel)?;
            let (op, value, compare) = self.atomic_operands(inst, ty)?;
            if self.b.ty(value) != ty {
                return self.unsupported("an atomic minimum or maximum whose sign is not the image's");
            }
            (operands.value, operands.compare) = (Some(value), compare);
            return Ok(self.b.image(ImageOp::Atomic(op), self.b.ty(value), operands));
        }
        let pointer = self.pointer(target)?;
        if inst.op == Op::AtomicLoad && pointer.space.is_read_only() {
            return self.load(target, &[]);
        }
        let is_shared = matches!(pointer.space, Space::Storage | Space::Workgroup);
        self.require(is_shared, "an atomic needs writable buffer or workgroup memory")?;
        let (op, value, compare) = self.atomic_operands(inst, pointer.pointee)?;
        if let Some(words) = self.words_at(&pointer) {
            return self.atomic_on_words(words, op, &[&[value], compare.as_slice()].concat());
        }
        if self.b.ty(value) != pointer.pointee && pointer.pointee != TypeId::U32 {
            return self.unsupported("an atomic minimum or maximum whose sign is not the memory's");
        }
        let args = [&[self.emit_pointer(&pointer)?, value], compare.as_slice()].concat();
        Ok(self.b.emit(Ir::Atomic(op), self.b.ty(value), &args))
    }

    /// The operation, its operand and its comparand.
    fn atomic_operands(&mut self, inst: &Instruction, pointee: TypeId) -> Result<(AtomicOp, Value, Option<Value>)> {
        let (op, kind) = match inst.op {
            Op::AtomicStore | Op::AtomicExchange if pointee == TypeId::F32 => (AtomicOp::Exchange, Kind::Float),
            Op::AtomicStore | Op::AtomicExchange => (AtomicOp::Exchange, Kind::Integer),
            Op::AtomicCompareExchange | Op::AtomicCompareExchangeWeak => (AtomicOp::CompareExchange, Kind::Integer),
            Op::AtomicSMin => (AtomicOp::Min, Kind::Signed),
            Op::AtomicUMin => (AtomicOp::Min, Kind::Unsigned),
            Op::AtomicSMax => (AtomicOp::Max, Kind::Signed),
            Op::AtomicUMax => (AtomicOp::Max, Kind::Unsigned),
            Op::AtomicAnd => (AtomicOp::And, Kind::Integer),
            Op::AtomicOr | Op::AtomicLoad => (AtomicOp::Or, Kind::Integer),
            Op::AtomicXor => (AtomicOp::Xor, Kind::Integer),
            _ => (AtomicOp::Add, Kind::Integer),
        };
        let is_word = matches!(pointee.components(), Some((Scalar::I32 | Scalar::U32 | Scalar::I64 | Scalar::U64, 1)));
        if !is_word && kind != Kind::Float {
            return self.unsupported(&format!("Op{:?} on {}", inst.op, self.describe(pointee)));
        }
        let ty = self.seen_as(pointee, kind)?;
        let value = match inst.op {
            Op::AtomicLoad => self.b.zero(ty),
            Op::AtomicIIncrement => self.b.number(ty, 1.0),
            Op::AtomicIDecrement => self.b.number(ty, -1.0),
            Op::AtomicISub => {
                let amount = self.value_as(inst.word(3)?, ty)?;
                self.b.unary(UnaryOp::Negate, amount)
            }
            _ if op == AtomicOp::CompareExchange => {
                return Ok((op, self.value_as(inst.word(4)?, ty)?, Some(self.value_as(inst.word(5)?, ty)?)));
            }
            _ => self.value_as(inst.word(3)?, ty)?,
        };
        Ok((op, value, None))
    }
}
