//! Wave and quad operations.

use ir::{Reduction, TypeId, Value, WaveOp};

use super::{Lanes, Scalarizer};
use crate::{Cast, Id, Intrinsic, Motion, Ty};

impl Scalarizer<'_> {
    fn across(&mut self, intrinsic: Intrinsic, ty: Ty, args: &[Id]) -> Id {
        self.b.call(intrinsic, ty, args, Motion::Volatile)
    }

    fn lane_mask(&mut self, intrinsic: Intrinsic, value: Id) -> Lanes {
        let mask = self.across(intrinsic, Ty::I32, &[value]);
        Lanes::build(4, |word| self.b.extract(mask, Ty::I32, word as u32))
    }

    /// Not every operation takes a `bool`.
    fn widened(&mut self, value: Id) -> Id {
        if self.b.ty(value) == Ty::Bool { self.b.cast(Cast::ZeroExtend, value, Ty::I32) } else { value }
    }

    pub(super) fn wave(&mut self, op: WaveOp, args: &[Value], ty: TypeId) -> Lanes {
        let Some(&value) = args.first() else {
            return self.across(Intrinsic::WaveIsFirstLane, Ty::Bool, &[]).into();
        };
        if matches!(op, WaveOp::QuadRead | WaveOp::QuadSwap(_)) && !self.module.entry.stage.has_quads() {
            return self.refuse_value("a quad operation in a vertex shader", ty);
        }
        let lanes = self.get(value);
        let mut rest = self.concatenate(&args[1..]);
        let sign = self.b.byte(self.scalar_of(value).is_unsigned().into());
        let intrinsic = match op {
            WaveOp::Elect | WaveOp::Any => return self.across(Intrinsic::WaveAnyTrue, Ty::Bool, &lanes).into(),
            WaveOp::All => return self.across(Intrinsic::WaveAllTrue, Ty::Bool, &lanes).into(),
            WaveOp::AllEqual => return lanes.map(|lane| self.across(Intrinsic::WaveAllEqual, Ty::Bool, &[lane])),
            WaveOp::Count => return self.across(Intrinsic::WaveAllBitCount, Ty::I32, &lanes).into(),
            WaveOp::PrefixCount => return self.across(Intrinsic::WavePrefixBitCount, Ty::I32, &lanes).into(),
            WaveOp::Ballot => return self.lane_mask(Intrinsic::WaveBallot, lanes[0]),
            WaveOp::Match => {
                let value = self.widened(lanes[0]);
                return self.lane_mask(Intrinsic::WaveMatch, value);
            }
            WaveOp::ReadFirst => Intrinsic::WaveReadLaneFirst,
            WaveOp::ReadLane => Intrinsic::WaveReadLaneAt,
            WaveOp::QuadRead => Intrinsic::QuadReadLaneAt,
            WaveOp::QuadSwap(direction) => {
                rest.push(self.b.byte(direction - 1));
                Intrinsic::QuadOp
            }
            WaveOp::Reduce(bitwise @ (Reduction::And | Reduction::Or | Reduction::Xor)) => {
                rest.push(self.b.byte(bitwise as u8 - Reduction::And as u8));
                Intrinsic::WaveActiveBit
            }
            WaveOp::Reduce(reduction) => {
                rest.append(&[self.b.byte(reduction as u8), sign]);
                Intrinsic::WaveActiveOp
            }
            WaveOp::Prefix(reduction @ (Reduction::Add | Reduction::Multiply)) => {
                rest.append(&[self.b.byte(reduction as u8), sign]);
                Intrinsic::WavePrefixOp
            }
            WaveOp::Prefix(reduction) | WaveOp::PartitionedPrefix(reduction) => {
                let code = match reduction {
                    Reduction::Add => 0,
                    Reduction::And => 1,
                    Reduction::Or => 2,
                    Reduction::Xor => 3,
                    Reduction::Multiply => 4,
                    Reduction::Min | Reduction::Max => return self.refuse_value("a prefix minimum or maximum", ty),
                };
                if rest.is_empty() {
                    let everyone = self.b.bool(true);
                    rest = self.lane_mask(Intrinsic::WaveBallot, everyone);
                }
                rest.append(&[self.b.byte(code), sign]);
                Intrinsic::WaveMultiPrefixOp
            }
        };
        lanes.map(|lane| {
            let mut operands = Lanes::from(self.widened(lane));
            operands.append(&rest);
            let result = self.across(intrinsic, self.b.ty(operands[0]), &operands);
            if self.b.ty(lane) == Ty::Bool { self.b.is_nonzero(result) } else { result }
        })
    }
}
