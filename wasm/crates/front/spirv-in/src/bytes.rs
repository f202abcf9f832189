//! 8-bit integers, which no target has at its baseline. Each is held in 32 bits, of which the upper 24 are zero.

use ir::{BinaryOp, Scalar, TypeId, Value};
use spirv::{GlslStd450Op as Glsl, Op};
use spirv_decl::{Id, Instruction, Module, Result, Type};

use crate::reader::{Reader, Values};

#[derive(Default)]
pub struct Bytes {
    /// The ids of the 8-bit scalars and vectors.
    values: rustc_hash::FxHashSet<Id>,
    /// The instruction being read sees them as signed.
    are_signed: bool,
}

impl Bytes {
    pub fn find(spirv: &Module) -> Self {
        if !spirv.preamble().any(|inst| matches!((inst.op, inst.operands), (Op::TypeInt, [_, 8, ..]))) {
            return Self::default();
        }
        let constants = spirv.preamble().filter(|inst| inst.op.is_constant() || inst.op == Op::Undef);
        let code = spirv.functions.iter().flat_map(|function| spirv.instructions(function.words.clone()));
        let results = constants.chain(code).filter_map(|inst| inst.operands.first_chunk());
        Self { values: results.filter(|&&[ty, _]| is_byte(spirv, ty)).map(|&[_, id]| id).collect(), are_signed: false }
    }

    #[inline]
    pub fn holds(&self, id: Id) -> bool {
        !self.values.is_empty() && self.values.contains(&id)
    }

    #[inline]
    pub fn are_in(&self, inst: &Instruction) -> bool {
        !self.values.is_empty() && inst.rest(1).iter().any(|&id| self.holds(id))
    }

    #[inline]
    pub fn needs_sign(&self, id: Id) -> bool {
        self.are_signed && self.holds(id)
    }
}

/// Whether the type is an 8-bit integer, or is a vector or an array of those.
fn is_byte(spirv: &Module, ty: Id) -> bool {
    match spirv.ty(spirv.innermost(ty)) {
        Type::Vector { component, .. } => is_byte(spirv, component),
        other => matches!(other, Type::Int { bits: 8, .. }),
    }
}

fn is_signed(inst: &Instruction) -> bool {
    use Op::*;
    let function = inst.operands.get(3).and_then(|&number| Glsl::from_u32(number)).filter(|_| inst.op == ExtInst);
    matches!(function, Some(Glsl::SAbs | Glsl::SSign | Glsl::SMin | Glsl::SMax | Glsl::SClamp | Glsl::Ldexp))
        || matches!(inst.op, SLessThan | SLessThanEqual | SGreaterThan | SGreaterThanEqual)
        || matches!(inst.op, SDiv | SRem | SMod | ShiftRightArithmetic | SConvert | ConvertSToF | SDot)
}

impl Reader<'_> {
    /// Reads an instruction that may take or give bytes. `read` knows only wider integers.
    pub fn with_bytes(
        &mut self,
        inst: &Instruction,
        ty: TypeId,
        read: impl FnOnce(&mut Self, &Instruction, TypeId) -> Result<Value>,
    ) -> Result<Value> {
        use Op::*;
        let gives_bytes = self.bytes.holds(inst.word(1)?) && ty.components().is_some();
        let takes_bytes = inst.operands.get(2).is_some_and(|&id| self.bytes.holds(id));
        let is_refused = match inst.op {
            Bitcast if gives_bytes != takes_bytes => return self.regroup_bytes(inst.word(2)?, ty, gives_bytes),
            IAddCarry | ISubBorrow | UMulExtended | SMulExtended | SUDot => takes_bytes,
            GroupNonUniformSMin | GroupNonUniformSMax => gives_bytes,
            _ => false,
        };
        if is_refused {
            return self.unsupported(&format!("Op{:?} on 8-bit integers", inst.op));
        }
        self.bytes.are_signed = is_signed(inst);
        let value = read(self, inst, ty);
        self.bytes.are_signed = false;
        if !gives_bytes || matches!(inst.op, Load | Select | CompositeExtract | CompositeConstruct | CompositeInsert) {
            return value;
        }
        let mut value = self.cast(value?, ty)?;
        if inst.op == BitReverse {
            value = self.with_bits(BinaryOp::ShiftRight, value, 24);
        }
        Ok(self.with_bits(BinaryOp::And, value, 0xff))
    }

    /// Where the program around the shader sees the type, a wider one cannot stand in for it.
    pub fn refuse_bytes(&self, ty: Id, place: &str) -> Result<()> {
        if is_byte(self.spirv, ty) { self.unsupported(&format!("8-bit integers in {place}")) } else { Ok(()) }
    }

    pub fn extend_sign(&mut self, byte: Value) -> Value {
        let flipped = self.with_bits(BinaryOp::Xor, byte, 0x80);
        self.with_bits(BinaryOp::Subtract, flipped, 0x80)
    }

    /// A bit cast between a vector of bytes and something with wider components.
    fn regroup_bytes(&mut self, source: Id, ty: TypeId, gives_bytes: bool) -> Result<Value> {
        let source = self.value(source)?;
        let (_, count) = self.vector_shape(if gives_bytes { ty } else { self.b.ty(source) })?;
        self.require(count != 3, "a bit cast changes the number of bits")?;
        let whole = if count == 2 { Scalar::U16 } else { Scalar::U32 };
        let words = TypeId::vector(Scalar::U32, count);
        let shifts: Values = (0..u32::from(count)).map(|at| self.b.u32(8 * at)).collect();
        let shifts = self.b.construct(words, &shifts);
        if gives_bytes {
            let bits = self.bitcast(source, TypeId::scalar(whole))?;
            let word = self.b.convert(bits, Scalar::U32);
            let copies = self.b.splat(word, count);
            let lowered = self.b.binary(BinaryOp::ShiftRight, copies, shifts);
            return Ok(self.with_bits(BinaryOp::And, lowered, 0xff));
        }
        let bytes = self.cast(source, words)?;
        let raised = self.b.binary(BinaryOp::ShiftLeft, bytes, shifts);
        let parts = self.b.children(raised);
        let word = self.fold(BinaryOp::Or, &parts);
        let bits = self.b.convert(word, whole);
        self.bitcast(bits, ty)
    }
}
