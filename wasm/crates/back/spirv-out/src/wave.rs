//! Wave and quad operations.

use ir::{Reduction, Scalar, TypeId, Value, WaveOp};
use spirv::{Capability, GroupOperation, Op, Scope};

use crate::arithmetic::by_kind;
use crate::section::Id;
use crate::writer::{Words, Writer};

const BALLOT: TypeId = TypeId::vector(Scalar::U32, 4);

impl Writer<'_> {
    pub fn wave(&mut self, op: WaveOp, ty: TypeId, args: &[Value]) -> Id {
        use Capability::*;
        self.require(GroupNonUniform);
        let mut operands = self.values(args);
        let constant_lane = args.get(1).is_some_and(|&lane| self.code[lane].op.is_constant());
        let mut reduce = |reduction, operation: GroupOperation| {
            operands.insert(0, operation as u32);
            by_kind(self.module.scalar_of(ty), reduction_forms(reduction))
        };
        let (opcode, capability) = match op {
            WaveOp::Elect => (Op::GroupNonUniformElect, GroupNonUniform),
            WaveOp::Any => (Op::GroupNonUniformAny, GroupNonUniformVote),
            WaveOp::All => (Op::GroupNonUniformAll, GroupNonUniformVote),
            WaveOp::AllEqual => (Op::GroupNonUniformAllEqual, GroupNonUniformVote),
            WaveOp::Ballot => (Op::GroupNonUniformBallot, GroupNonUniformBallot),
            WaveOp::Count | WaveOp::PrefixCount => {
                let ballot = self.subgroup(Op::GroupNonUniformBallot, BALLOT, &operands);
                let operation =
                    if op == WaveOp::Count { GroupOperation::Reduce } else { GroupOperation::ExclusiveScan };
                operands = Words::from_slice(&[operation as u32, ballot]);
                (Op::GroupNonUniformBallotBitCount, GroupNonUniformBallot)
            }
            WaveOp::Reduce(reduction) => (reduce(reduction, GroupOperation::Reduce), GroupNonUniformArithmetic),
            WaveOp::Prefix(reduction) => (reduce(reduction, GroupOperation::ExclusiveScan), GroupNonUniformArithmetic),
            WaveOp::PartitionedPrefix(reduction) => {
                (reduce(reduction, GroupOperation::PartitionedExclusiveScanEXT), GroupNonUniformPartitionedEXT)
            }
            WaveOp::Match => {
                self.require(GroupNonUniformPartitionedEXT);
                return self.emit(Op::GroupNonUniformPartitionEXT, ty, &operands);
            }
            WaveOp::ReadFirst => (Op::GroupNonUniformBroadcastFirst, GroupNonUniformBallot),

            WaveOp::ReadLane => (Op::GroupNonUniformShuffle, GroupNonUniformShuffle),
            WaveOp::QuadRead if constant_lane => (Op::GroupNonUniformQuadBroadcast, GroupNonUniformQuad),
            WaveOp::QuadRead => return self.read_any_quad_lane(ty, operands[0], operands[1]),
            WaveOp::QuadSwap(mask) => {
                operands.push(self.u32(u32::from(mask.saturating_sub(1))));
                (Op::GroupNonUniformQuadSwap, GroupNonUniformQuad)
            }
        };
        self.require(capability);
        self.subgroup(opcode, ty, &operands)
    }

    fn subgroup(&mut self, op: Op, ty: TypeId, args: &[Id]) -> Id {
        let mut operands = Words::from_slice(&[self.u32(Scope::Subgroup as u32)]);
        operands.extend_from_slice(args);
        self.emit(op, ty, &operands)
    }

    /// A quad broadcast's lane must be constant before SPIR-V 1.5, and the same across the quad after it.
    fn read_any_quad_lane(&mut self, ty: TypeId, value: Id, lane: Id) -> Id {
        self.require(Capability::GroupNonUniformQuad);
        let mut result = 0;
        for candidate in 0..4 {
            let index = self.u32(candidate);
            let read = self.subgroup(Op::GroupNonUniformQuadBroadcast, ty, &[value, index]);
            result = if candidate == 0 {
                read
            } else {
                let chosen = self.emit(Op::IEqual, TypeId::BOOL, &[lane, index]);
                self.select_whole(ty, chosen, read, result)
            };
        }
        result
    }
}

fn reduction_forms(reduction: Reduction) -> [Op; 4] {
    use Op::*;
    let bitwise = |integer, logical| [Nop, integer, integer, logical];
    match reduction {
        Reduction::Add => [GroupNonUniformFAdd, GroupNonUniformIAdd, GroupNonUniformIAdd, GroupNonUniformLogicalOr],
        Reduction::Multiply => {
            [GroupNonUniformFMul, GroupNonUniformIMul, GroupNonUniformIMul, GroupNonUniformLogicalAnd]
        }
        Reduction::Min => [GroupNonUniformFMin, GroupNonUniformSMin, GroupNonUniformUMin, GroupNonUniformLogicalAnd],
        Reduction::Max => [GroupNonUniformFMax, GroupNonUniformSMax, GroupNonUniformUMax, GroupNonUniformLogicalOr],
        Reduction::And => bitwise(GroupNonUniformBitwiseAnd, GroupNonUniformLogicalAnd),
        Reduction::Or => bitwise(GroupNonUniformBitwiseOr, GroupNonUniformLogicalOr),
        Reduction::Xor => bitwise(GroupNonUniformBitwiseXor, GroupNonUniformLogicalXor),
    }
}
