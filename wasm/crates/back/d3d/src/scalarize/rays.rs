//! Ray queries, and the operations of ray pipelines.

use ir::{Binding, BuiltIn, InputId, RayOp, RayValue, TypeId, Value, Whose};

use super::{Lanes, Scalarizer};
use crate::{Intrinsic, Motion, Op, Ty};

impl Scalarizer<'_> {
    pub(super) fn ray(&mut self, op: RayOp, args: &[Value], ty: TypeId) -> Lanes {
        let mut operands = Lanes::default();
        for &arg in args {
            match self.code[arg].op {
                ir::Op::Variable(_) => operands.push(self.record(arg)),
                _ => operands.append(&self.get(arg)),
            }
        }
        match op {
            RayOp::NewQuery(flags) => {
                let flags = self.b.int(flags.into());
                self.b.add(Op::Ray(op), Ty::I32, &[flags], Motion::Volatile).into()
            }
            RayOp::Get(value, whose) => {
                let (scalar, columns, rows) = value.shape();
                let motion =
                    if whose == Whose::Shader && value != RayValue::T { Motion::Stable } else { Motion::Volatile };
                Lanes::build(usize::from(columns * rows), |lane| {
                    let (mut operands, column, row) = (operands, lane as u8 / rows, lane as u8 % rows);
                    match (columns, rows) {
                        (1, 1) => {}
                        (1, _) => operands.push(self.b.byte(row)),
                        _ => operands.append(&[self.b.int(row.into()), self.b.byte(column)]),
                    }
                    self.b.add(Op::Ray(op), Ty::of(scalar), &operands, motion)
                })
            }
            _ => {
                // Other shaders may write what this one has read.
                self.recent.clear();
                let result = if ty == TypeId::VOID { Ty::Void } else { Ty::Bool };
                self.b.add(Op::Ray(op), result, &operands, Motion::Effect).into()
            }
        }
    }

    /// A ray shader's only inputs are those of its wave, and it may come back from a call in another wave.
    pub(super) fn load_wave_input(&mut self, input: InputId) -> Lanes {
        let is_size = self.module.inputs[input].binding == Binding::BuiltIn(BuiltIn::WaveSize);
        let intrinsic = if is_size { Intrinsic::WaveLaneCount } else { Intrinsic::WaveLaneIndex };
        self.b.call(intrinsic, Ty::I32, &[], Motion::Volatile).into()
    }
}
