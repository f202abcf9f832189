//! Subgroup instructions, in terms of the IR's smaller set of wave operations.

use ir::{BinaryOp, BuiltIn, CompareOp, MathOp, Op as Ir, Reduction, Scalar, TypeId, UnaryOp, Value, WaveOp};
use spirv::{GroupOperation, Op, Scope};
use spirv_decl::{Id, Instruction, Result};

use crate::arithmetic::Kind;
use crate::reader::{Reader, Values};

const BALLOT: TypeId = TypeId::vector(Scalar::U32, 4);
const MAX_LANES: u32 = 128;

/// How the lanes in a mask built-in compare with the invocation's own.
pub fn lane_mask_kind(built_in: spirv::BuiltIn) -> Option<CompareOp> {
    Some(match built_in {
        spirv::BuiltIn::SubgroupEqMask => CompareOp::Equal,
        spirv::BuiltIn::SubgroupGeMask => CompareOp::GreaterEqual,
        spirv::BuiltIn::SubgroupGtMask => CompareOp::Greater,
        spirv::BuiltIn::SubgroupLeMask => CompareOp::LessEqual,
        spirv::BuiltIn::SubgroupLtMask => CompareOp::Less,
        _ => return None,
    })
}

impl Reader<'_> {
    fn wave(&mut self, op: WaveOp, ty: TypeId, args: &[Value]) -> Value {
        self.b.emit(Ir::Wave(op), ty, args)
    }

    fn lane(&mut self) -> Value {
        self.built_in(BuiltIn::LaneIndex, TypeId::U32)
    }

    fn read_lane(&mut self, value: Value, lane: Value) -> Value {
        self.wave(WaveOp::ReadLane, self.b.ty(value), &[value, lane])
    }

    /// The ballot of the lanes below `count`.
    fn lanes_below(&mut self, count: Value) -> Value {
        let starts = [0, 32, 64, 96].map(|start| self.b.u32(start));
        let (starts, counts) = (self.b.construct(BALLOT, &starts), self.b.splat(count, 4));
        let ends = self.b.math(MathOp::Max, &[counts, starts]);
        let counts = self.subtract(ends, starts);
        self.low_bits(counts)
    }

    fn all_lanes(&mut self) -> Value {
        let size = self.built_in(BuiltIn::WaveSize, TypeId::U32);
        self.lanes_below(size)
    }

    pub fn lane_mask(&mut self, relation: CompareOp) -> Value {
        let lane = self.lane();
        let next = self.with_bits(BinaryOp::Add, lane, 1);
        let (less, up_to) = (self.lanes_below(lane), self.lanes_below(next));
        let (outer, inner) = match relation {
            CompareOp::Less => return less,
            CompareOp::LessEqual => return up_to,
            CompareOp::Greater => (self.all_lanes(), up_to),
            CompareOp::GreaterEqual => (self.all_lanes(), less),
            _ => (up_to, less),
        };
        self.b.binary(BinaryOp::Xor, outer, inner)
    }

    fn ballot_bit(&mut self, ballot: Value, lane: Value) -> Value {
        let index = self.with_bits(BinaryOp::ShiftRight, lane, 5);
        let word = self.b.emit(Ir::ExtractDynamic, TypeId::U32, &[ballot, index]);
        let shifted = self.shift(BinaryOp::ShiftRight, word, lane);
        let bit = self.with_bits(BinaryOp::And, shifted, 1);
        self.b.convert(bit, Scalar::Bool)
    }

    /// The instructions of extensions that name no scope.
    pub fn scopeless_subgroup(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let op = match inst.op {
            Op::SubgroupBallotKHR => Op::GroupNonUniformBallot,
            Op::SubgroupFirstInvocationKHR => Op::GroupNonUniformBroadcastFirst,
            Op::SubgroupAllKHR => Op::GroupNonUniformAll,
            Op::SubgroupAnyKHR => Op::GroupNonUniformAny,
            Op::SubgroupAllEqualKHR => Op::GroupNonUniformAllEqual,
            Op::SubgroupReadInvocationKHR => Op::GroupNonUniformBroadcast,
            Op::GroupNonUniformPartitionEXT => inst.op,
            _ => return self.unknown(inst),
        };
        self.wave_instruction(&Instruction { op, operands: inst.rest(2), ..*inst }, ty)
    }

    pub fn subgroup(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        self.require(self.literal(inst.word(2)?)? == Scope::Subgroup as u32, "the scope is not Subgroup")?;
        self.wave_instruction(&Instruction { operands: inst.rest(3), ..*inst }, ty)
    }

    /// The operands start after the scope.
    fn wave_instruction(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        self.shape(ty, |_| true)?;
        if let Some((reduction, kind)) = reduction(inst.op) {
            return self.reduce(inst, reduction, self.seen_as(ty, kind)?);
        }
        let mut vote = |op, ty| {
            let condition = self.value_as(inst.word(0)?, TypeId::BOOL)?;
            Ok(self.wave(op, ty, &[condition]))
        };
        match inst.op {
            Op::GroupNonUniformAll => vote(WaveOp::All, TypeId::BOOL),
            Op::GroupNonUniformAny => vote(WaveOp::Any, TypeId::BOOL),
            Op::GroupNonUniformBallot => vote(WaveOp::Ballot, BALLOT),
            Op::GroupNonUniformElect => Ok(self.wave(WaveOp::Elect, TypeId::BOOL, &[])),
            Op::GroupNonUniformAllEqual => self.for_all_components(inst.word(0)?, WaveOp::AllEqual, TypeId::BOOL),
            Op::GroupNonUniformPartitionEXT => self.for_all_components(inst.word(0)?, WaveOp::Match, BALLOT),
            Op::GroupNonUniformInverseBallot => {
                let (ballot, lane) = (self.value_as(inst.word(0)?, BALLOT)?, self.lane());
                Ok(self.ballot_bit(ballot, lane))
            }
            Op::GroupNonUniformBallotBitExtract => {
                let (ballot, lane) = (self.value_as(inst.word(0)?, BALLOT)?, self.unsigned_index(inst.word(1)?)?);
                Ok(self.ballot_bit(ballot, lane))
            }
            Op::GroupNonUniformBallotBitCount | Op::GroupNonUniformBallotFindLSB | Op::GroupNonUniformBallotFindMSB => {
                let count = if inst.op == Op::GroupNonUniformBallotBitCount {
                    self.count_ballot(inst)
                } else {
                    self.search_ballot(inst)
                }?;
                Ok(self.b.convert(count, self.shape(ty, Scalar::is_integer)?.0))
            }
            _ => self.exchange(inst, ty),
        }
    }

    fn for_all_components(&mut self, id: Id, op: WaveOp, ty: TypeId) -> Result<Value> {
        let value = self.value(id)?;
        self.shape(self.b.ty(value), |_| true)?;
        let results: Values = self.b.children(value).into_iter().map(|scalar| self.wave(op, ty, &[scalar])).collect();
        Ok(self.fold(BinaryOp::And, &results))
    }

    fn count_ballot(&mut self, inst: &Instruction) -> Result<Value> {
        let mask = match GroupOperation::from_u32(inst.word(0)?) {
            Some(GroupOperation::Reduce) => self.all_lanes(),
            Some(GroupOperation::InclusiveScan) => self.lane_mask(CompareOp::LessEqual),
            Some(GroupOperation::ExclusiveScan) => self.lane_mask(CompareOp::Less),
            _ => return self.invalid("the group operation does not apply to ballots"),
        };
        let ballot = self.value_as(inst.word(1)?, BALLOT)?;
        let lanes = self.b.binary(BinaryOp::And, ballot, mask);
        let counts = self.b.math(MathOp::CountBits, &[lanes]);
        let counts = self.b.children(counts);
        Ok(self.fold(BinaryOp::Add, &counts))
    }

    fn search_ballot(&mut self, inst: &Instruction) -> Result<Value> {
        let lanes = [self.value_as(inst.word(0)?, BALLOT)?, self.all_lanes()];
        let lanes = self.fold(BinaryOp::And, &lanes);
        // A word without lanes gives all ones: the largest unsigned number, and a negative signed one.
        let (find, best, ty) = match inst.op {
            Op::GroupNonUniformBallotFindLSB => (MathOp::LowestBit, MathOp::Min, TypeId::U32),
            _ => (MathOp::HighestBit, MathOp::Max, TypeId::I32),
        };
        let bits = self.b.math(find, &[lanes]);
        let mut found = self.b.bits(ty, u64::MAX);
        for (word, bit) in (0..).zip(self.b.children(bits)) {
            let lane = self.with_bits(BinaryOp::Or, bit, word * 32);
            let lane = self.b.bitcast(lane, ty);
            found = self.b.math(best, &[found, lane]);
        }
        Ok(found)
    }

    /// Reads a value from another lane.
    fn exchange(&mut self, inst: &Instruction, ty: TypeId) -> Result<Value> {
        let value = self.value_as(inst.word(0)?, ty)?;
        let step = match inst.op {
            Op::GroupNonUniformBroadcastFirst => return Ok(self.wave(WaveOp::ReadFirst, ty, &[value])),
            Op::GroupNonUniformQuadSwap => {
                let direction = self.literal(inst.word(1)?)?;
                self.require(direction < 3, "a quad swap's direction is not 0, 1 or 2")?;
                return Ok(self.wave(WaveOp::QuadSwap(direction as u8 + 1), ty, &[value]));
            }
            Op::GroupNonUniformShuffleXor => Some(BinaryOp::Xor),
            Op::GroupNonUniformShuffleUp => Some(BinaryOp::Subtract),
            Op::GroupNonUniformShuffleDown | Op::GroupNonUniformRotateKHR => Some(BinaryOp::Add),
            _ => None,
        };
        let operand = self.unsigned_index(inst.word(1)?)?;
        let Some(step) = step else {
            let op = if inst.op == Op::GroupNonUniformQuadBroadcast { WaveOp::QuadRead } else { WaveOp::ReadLane };
            return Ok(self.wave(op, ty, &[value, operand]));
        };
        let own = self.lane();
        let mut lane = self.b.binary(step, own, operand);
        if inst.op == Op::GroupNonUniformRotateKHR {
            let size = match inst.operands.get(2) {
                Some(&cluster) => self.unsigned_index(cluster)?,
                None => self.built_in(BuiltIn::WaveSize, TypeId::U32),
            };
            let within = self.with_bits(BinaryOp::Subtract, size, 1);
            let outside = self.b.unary(UnaryOp::Not, within);
            let parts = [self.b.binary(BinaryOp::And, lane, within), self.b.binary(BinaryOp::And, own, outside)];
            lane = self.fold(BinaryOp::Or, &parts);
        }
        Ok(self.read_lane(value, lane))
    }

    fn reduce(&mut self, inst: &Instruction, reduction: Reduction, ty: TypeId) -> Result<Value> {
        use GroupOperation::*;
        let given = self.value_as(inst.word(1)?, ty)?;
        let (scalar, _) = self.shape(ty, |_| true)?;
        let value = if scalar == Scalar::Bool { self.b.convert(given, Scalar::U32) } else { given };
        let (ty, operation) = (self.b.ty(value), GroupOperation::from_u32(inst.word(0)?));
        let mut result = match operation {
            Some(Reduce) => self.wave(WaveOp::Reduce(reduction), ty, &[value]),
            Some(ExclusiveScan | InclusiveScan) => self.wave(WaveOp::Prefix(reduction), ty, &[value]),
            Some(PartitionedExclusiveScanEXT | PartitionedInclusiveScanEXT) => {
                let ballot = self.value_as(inst.word(2)?, BALLOT)?;
                self.wave(WaveOp::PartitionedPrefix(reduction), ty, &[value, ballot])
            }
            Some(ClusteredReduce) => {
                let size = self.literal(inst.word(2)?)?;
                self.require(
                    size.is_power_of_two() && size <= MAX_LANES,
                    "a cluster's size is not a power of two to 128",
                )?;
                self.reduce_cluster(reduction, value, size)
            }
            _ => return self.unsupported("this group operation"),
        };
        if matches!(operation, Some(InclusiveScan | PartitionedInclusiveScanEXT)) {
            result = self.combine(reduction, result, value);
        }
        Ok(self.b.convert(result, scalar))
    }

    /// Visits each other lane of the cluster, leaving out those that are not active.
    fn reduce_cluster(&mut self, reduction: Reduction, value: Value, size: u32) -> Value {
        let (own, always) = (self.lane(), self.b.bool(true));
        let active = self.wave(WaveOp::Ballot, BALLOT, &[always]);
        (1..size).fold(value, |total, distance| {
            let lane = self.with_bits(BinaryOp::Xor, own, distance.into());
            let (is_active, theirs) = (self.ballot_bit(active, lane), self.read_lane(value, lane));
            let combined = self.combine(reduction, total, theirs);
            self.b.select(is_active, combined, total)
        })
    }

    fn combine(&mut self, reduction: Reduction, left: Value, right: Value) -> Value {
        let op = match reduction {
            Reduction::Min => return self.b.math(MathOp::Min, &[left, right]),
            Reduction::Max => return self.b.math(MathOp::Max, &[left, right]),
            Reduction::Add => BinaryOp::Add,
            Reduction::Multiply => BinaryOp::Multiply,
            Reduction::And => BinaryOp::And,
            Reduction::Or => BinaryOp::Or,
            Reduction::Xor => BinaryOp::Xor,
        };
        self.b.binary(op, left, right)
    }
}

fn reduction(op: Op) -> Option<(Reduction, Kind)> {
    Some(match op {
        Op::GroupNonUniformIAdd => (Reduction::Add, Kind::Integer),
        Op::GroupNonUniformFAdd => (Reduction::Add, Kind::Float),
        Op::GroupNonUniformIMul => (Reduction::Multiply, Kind::Integer),
        Op::GroupNonUniformFMul => (Reduction::Multiply, Kind::Float),
        Op::GroupNonUniformSMin => (Reduction::Min, Kind::Signed),
        Op::GroupNonUniformUMin => (Reduction::Min, Kind::Unsigned),
        Op::GroupNonUniformFMin => (Reduction::Min, Kind::Float),
        Op::GroupNonUniformSMax => (Reduction::Max, Kind::Signed),
        Op::GroupNonUniformUMax => (Reduction::Max, Kind::Unsigned),
        Op::GroupNonUniformFMax => (Reduction::Max, Kind::Float),
        Op::GroupNonUniformBitwiseAnd => (Reduction::And, Kind::Unsigned),
        Op::GroupNonUniformBitwiseOr => (Reduction::Or, Kind::Unsigned),
        Op::GroupNonUniformBitwiseXor => (Reduction::Xor, Kind::Unsigned),
        Op::GroupNonUniformLogicalAnd => (Reduction::And, Kind::Bool),
        Op::GroupNonUniformLogicalOr => (Reduction::Or, Kind::Bool),
        Op::GroupNonUniformLogicalXor => (Reduction::Xor, Kind::Bool),
        _ => return None,
    })
}
