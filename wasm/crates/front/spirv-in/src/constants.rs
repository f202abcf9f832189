//! Constants and specialization constants.

use ir::{Op as Ir, Scalar, SpecConstant, Value};
use rustc_hash::FxHashSet;
use spirv::{Decoration, Op};
use spirv_decl::{EntryPoint, Id, Instruction, Result};

use crate::reader::{Operand, Reader};

impl Reader<'_> {
    /// Operations on specialization constants become ordinary instructions at the start of the shader.
    pub fn read_constants(&mut self, entry: &EntryPoint) -> Result<()> {
        let fixed = self.fixed_spec_constants(entry);
        for inst in self.spirv.preamble().filter(|inst| inst.op.is_constant() || inst.op == Op::Undef) {
            self.enter(&inst)?;
            let id = inst.word(1)?;
            let value = self.constant(&inst, fixed.contains(&id));
            self.define_or_refuse(id, value.map(Operand::Value))?;
        }
        Ok(())
    }

    /// The IR has fixed array lengths and thread counts, so the constants that give them keep their defaults.
    fn fixed_spec_constants(&self, entry: &EntryPoint) -> FxHashSet<Id> {
        let (spirv, mut fixed) = (self.spirv, FxHashSet::default());
        if !spirv.spec_constants.is_empty() {
            let arrays = spirv.preamble().filter(|inst| inst.op == Op::TypeArray);
            let mut pending: Vec<Id> = arrays.filter_map(|inst| inst.word(2).ok()).collect();
            pending.extend(spirv.thread_count_constants(entry).unwrap_or(&[]));
            while let Some(id) = pending.pop() {
                if let (true, Some(inst)) = (fixed.insert(id), spirv.declaration(id)) {
                    pending.extend(spirv.constant_operands(&inst));
                }
            }
        }
        fixed
    }

    fn constant(&mut self, inst: &Instruction, is_fixed: bool) -> Result<Value> {
        let [ty, id] = inst.words()?;
        let ty = self.ty(ty)?;
        match inst.op {
            Op::ConstantNull | Op::Undef => Ok(self.b.zero(ty)),
            Op::ConstantComposite | Op::SpecConstantComposite => self.construct(ty, inst.rest(2)),
            Op::SpecConstantOp => {
                let opcode = inst.word(2)?;
                let op = Op::from_u32(opcode).filter(|&op| is_constant_operation(op));
                self.require(op.is_some(), "this operation cannot make a specialization constant")?;
                let operands = [&inst.operands[..2], inst.rest(3)].concat();
                let op = op.unwrap_or(Op::Nop);
                self.instruction(&Instruction { op, opcode: opcode as u16, operands: &operands, ..*inst })?;
                self.value(id)
            }
            _ => {
                let (Some((scalar, 1)), Some(bits)) = (ty.components(), self.spirv.constant(id)) else {
                    return self.unsupported(&format!("Op{:?} of {}", inst.op, self.describe(ty)));
                };
                let is_number = matches!(inst.op, Op::Constant | Op::SpecConstant);
                self.require(is_number != (scalar == Scalar::Bool), "a constant does not match its type")?;
                let spec_id = self.spirv.decoration(id, Decoration::SpecId).filter(|_| !is_fixed);
                if spec_id.is_some() {
                    self.refuse_bytes(inst.word(0)?, "a specialization constant")?;
                }
                let module = &mut self.b.module;
                Ok(match spec_id {
                    Some(spec_id) => {
                        let name = self.spirv.name(id).into();
                        let constant = SpecConstant { name, id: spec_id, scalar, default_bits: bits };
                        module.code.floating(Ir::SpecConstant(module.spec_constants.push(constant)), ty)
                    }
                    None => module.code.constant(scalar, bits),
                })
            }
        }
    }
}

fn is_constant_operation(op: Op) -> bool {
    let within = |first: Op, last: Op| (first as u32..=last as u32).contains(&(op as u32));
    within(Op::VectorShuffle, Op::CompositeInsert) || within(Op::ConvertFToU, Op::Not)
}
