//! Constants, with specialization constants at their defaults.

use spirv::Op;

use crate::module::Meaning;
use crate::*;

impl Module {
    /// The zero-extended bits of a scalar constant. Operations on specialization constants are worked out if they
    /// are on integers and booleans.
    pub fn constant(&self, id: Id) -> Option<u64> {
        if let Meaning::Constant(bits) = self.meaning(id) { bits } else { None }
    }

    /// True of composites, specialization constants and `OpUndef` too.
    pub fn is_constant(&self, id: Id) -> bool {
        matches!(self.meaning(id), Meaning::Constant(_))
    }

    /// The type of a constant.
    pub fn constant_type(&self, id: Id) -> Type<'_> {
        self.declaration(id).and_then(|inst| inst.operands.first()).map_or(Type::Other, |&ty| self.ty(ty))
    }

    /// The constants that a composite or an operation is made of.
    pub fn constant_operands<'a>(&self, inst: &Instruction<'a>) -> &'a [Id] {
        let first = |count: usize| inst.rest(3).get(..count).unwrap_or(&[]);
        match (inst.op, inst.operands.get(2).and_then(|&op| Op::from_u32(op))) {
            (Op::ConstantComposite | Op::SpecConstantComposite, _) => inst.rest(2),
            (Op::SpecConstantOp, Some(Op::CompositeExtract)) => first(1),
            (Op::SpecConstantOp, Some(Op::CompositeInsert | Op::VectorShuffle)) => first(2),
            (Op::SpecConstantOp, _) => inst.rest(3),
            _ => &[],
        }
    }

    pub(crate) fn declare_constant(&mut self, inst: &Instruction) -> Result<()> {
        let [ty, id] = inst.words()?;
        if !self.is_type(ty) || !self.constant_operands(inst).iter().all(|&operand| self.is_constant(operand)) {
            return Err(inst.invalid("a constant's type or operand is not declared before it"));
        }
        let width = width(self.ty(ty));
        let bits = match inst.op {
            Op::ConstantTrue | Op::SpecConstantTrue => Some(1),
            Op::ConstantFalse | Op::SpecConstantFalse | Op::ConstantNull | Op::Undef => Some(0),
            Op::Constant | Op::SpecConstant => {
                let high = if width == Some(64) { inst.word(3)? } else { 0 };
                Some(u64::from(high) << 32 | u64::from(inst.word(2)?))
            }
            Op::SpecConstantOp => self.evaluate(inst.word(2)?, inst.rest(3)),
            _ => None,
        };
        if width.is_some() && matches!(inst.op, Op::SpecConstant | Op::SpecConstantTrue | Op::SpecConstantFalse) {
            self.spec_constants.push(id);
        }
        self.define(inst, id, Meaning::Constant(bits.zip(width).map(|(bits, width)| bits & u64::MAX >> (64 - width))))
    }

    fn evaluate(&self, op: u32, operands: &[u32]) -> Option<u64> {
        let op = Op::from_u32(op)?;
        if op == Op::CompositeExtract {
            let (&composite, path) = operands.split_first()?;
            let child = |parent, &index| {
                let inst = self.declaration(parent).filter(|inst| inst.op != Op::SpecConstantOp)?;
                self.constant_operands(&inst).get(index as usize).copied()
            };
            return self.constant(path.iter().try_fold(composite, child)?);
        }
        let operand = |index: usize| {
            let id = *operands.get(index)?;
            let (bits, spare) = (self.constant(id)?, 64 - width(self.constant_type(id))?);
            Some((bits, (bits << spare) as i64 >> spare))
        };
        let ((a, signed_a), (b, signed_b)) = (operand(0)?, operand(1).or(operand(0).filter(|_| operands.len() == 1))?);
        Some(match op {
            Op::UConvert => a,
            Op::SConvert => signed_a as u64,
            Op::SNegate => a.wrapping_neg(),
            Op::Not | Op::LogicalNot => !a,
            Op::IAdd => a.wrapping_add(b),
            Op::ISub => a.wrapping_sub(b),
            Op::IMul => a.wrapping_mul(b),
            Op::UDiv => a.checked_div(b)?,
            Op::UMod => a.checked_rem(b)?,
            Op::SDiv => signed_a.checked_div(signed_b)? as u64,
            Op::SRem => signed_a.checked_rem(signed_b)? as u64,
            Op::SMod => signed_a.checked_rem(signed_b)?.wrapping_add(signed_b).checked_rem(signed_b)? as u64,
            Op::ShiftLeftLogical => a.wrapping_shl(b as u32),
            Op::ShiftRightLogical => a.wrapping_shr(b as u32),
            Op::ShiftRightArithmetic => signed_a.wrapping_shr(b as u32) as u64,
            Op::BitwiseAnd | Op::LogicalAnd => a & b,
            Op::BitwiseOr | Op::LogicalOr => a | b,
            Op::BitwiseXor => a ^ b,
            Op::IEqual | Op::LogicalEqual => (a == b).into(),
            Op::INotEqual | Op::LogicalNotEqual => (a != b).into(),
            Op::ULessThan => (a < b).into(),
            Op::ULessThanEqual => (a <= b).into(),
            Op::UGreaterThan => (a > b).into(),
            Op::UGreaterThanEqual => (a >= b).into(),
            Op::SLessThan => (signed_a < signed_b).into(),
            Op::SLessThanEqual => (signed_a <= signed_b).into(),
            Op::SGreaterThan => (signed_a > signed_b).into(),
            Op::SGreaterThanEqual => (signed_a >= signed_b).into(),
            Op::Select if a != 0 => b,
            Op::Select => operand(2)?.0,
            _ => return None,
        })
    }
}

fn width(ty: Type) -> Option<u32> {
    match ty {
        Type::Bool => Some(1),
        Type::Int { bits, .. } | Type::Float { bits } => Some(bits),
        _ => None,
    }
}
