//! Wave operations, as WGSL's subgroup operations. Those take no `bool` but in votes, so it goes as a `u32`.

use ir::{Reduction, Scalar, Stage, TypeId, Value, WaveOp};
use naga::{
    BinaryOperator as Binary, CollectiveOperation, Direction, Expression, GatherMode, Statement, SubgroupOperation,
};

use crate::Result;
use crate::emit::{Expr, components};
use crate::writer::Writer;

impl Writer<'_> {
    pub fn need_waves(&mut self) -> Result<()> {
        self.features.insert("subgroups");
        match self.module.entry.stage {
            Stage::Vertex | ir::native_stages!() => self.refuse("wave operations in vertex shaders"),
            Stage::Fragment | Stage::Compute => Ok(()),
        }
    }

    pub fn wave(&mut self, value: Value, op: WaveOp) -> Result<Expr> {
        self.need_waves()?;
        let args = self.code.args(value);
        let Some(&first) = args.first() else {
            let lane = self.built_in(naga::BuiltIn::SubgroupInvocationId, TypeId::U32);
            let lowest = self.collective(SubgroupOperation::Min, CollectiveOperation::Reduce, lane, TypeId::U32);
            return Ok(self.out.binary(Binary::Equal, lane, lowest));
        };
        let (mut argument, mut ty) = (self.value(first)?, self.code.ty(first));
        match op {
            WaveOp::Any => {
                return Ok(self.collective(SubgroupOperation::Any, CollectiveOperation::Reduce, argument, ty));
            }
            WaveOp::All => {
                return Ok(self.collective(SubgroupOperation::All, CollectiveOperation::Reduce, argument, ty));
            }
            WaveOp::Ballot => {
                let result = self.out.leaf(Expression::SubgroupBallotResult);
                self.out.statement(Statement::SubgroupBallot { result, predicate: Some(argument) });
                return Ok(result);
            }
            _ if components(ty).0 == Scalar::Bool => {
                (argument, ty) = (self.out.convert(argument, Scalar::U32), ty.with_scalar(Scalar::U32));
            }
            _ => {}
        }
        let result = match op {
            WaveOp::AllEqual => {
                let first = self.gather(GatherMode::BroadcastFirst, argument, ty);
                let is_same = self.out.binary(Binary::Equal, argument, first);
                return Ok(self.collective(SubgroupOperation::All, CollectiveOperation::Reduce, is_same, TypeId::BOOL));
            }
            WaveOp::Count => self.collective(SubgroupOperation::Add, CollectiveOperation::Reduce, argument, ty),
            WaveOp::Reduce(how) => self.collective(operation(how), CollectiveOperation::Reduce, argument, ty),
            WaveOp::PrefixCount => {
                self.collective(SubgroupOperation::Add, CollectiveOperation::ExclusiveScan, argument, ty)
            }
            WaveOp::Prefix(how @ (Reduction::Add | Reduction::Multiply)) => {
                self.collective(operation(how), CollectiveOperation::ExclusiveScan, argument, ty)
            }
            WaveOp::ReadFirst => self.gather(GatherMode::BroadcastFirst, argument, ty),
            WaveOp::ReadLane => {
                // A constant lane beyond the largest subgroup would be an error.
                let lane = self.unsigned(args[1])?;
                let is_safe = self.code.constant_bits(args[1]).is_some_and(|lane| lane < 128);
                let lane = if is_safe { lane } else { self.out.opaque(lane) };
                self.gather(GatherMode::Shuffle(lane), argument, ty)
            }
            WaveOp::QuadRead => self.quad_read(argument, ty, args[1])?,
            WaveOp::QuadSwap(mask) => {
                let direction = [Direction::X, Direction::Y].get(usize::from(mask) - 1).unwrap_or(&Direction::Diagonal);
                self.gather(GatherMode::QuadSwap(*direction), argument, ty)
            }
            WaveOp::Match => return self.refuse("WaveMatch"),
            _ => return self.refuse("this prefix operation on a wave"),
        };
        let gives_bool = components(self.code.ty(value)).0 == Scalar::Bool;
        Ok(if gives_bool { self.out.convert(result, Scalar::Bool) } else { result })
    }

    /// WGSL takes only a constant lane, so any other chooses among all four.
    fn quad_read(&mut self, argument: Expr, ty: TypeId, lane: Value) -> Result<Expr> {
        let read = |this: &mut Self, lane: u32| {
            let lane = this.out.u32(lane);
            this.gather(GatherMode::QuadBroadcast(lane), argument, ty)
        };
        if let Some(lane) = self.code.constant_bits(lane) {
            return Ok(read(self, lane as u32 % 4));
        }
        let (lane, mut chosen) = (self.unsigned(lane)?, read(self, 0));
        for at in 1..4 {
            let (is_chosen, other) = (self.out.with_u32(Binary::Equal, lane, at, 1), read(self, at));
            chosen = self.out.select(is_chosen, other, chosen);
        }
        Ok(chosen)
    }

    fn wave_result(&mut self, ty: TypeId) -> Expr {
        let ty = self.out.plain_type(ty);
        self.out.leaf(Expression::SubgroupOperationResult { ty })
    }

    fn collective(
        &mut self,
        op: SubgroupOperation,
        collective_op: CollectiveOperation,
        argument: Expr,
        ty: TypeId,
    ) -> Expr {
        let result = self.wave_result(ty);
        self.out.statement(Statement::SubgroupCollectiveOperation { op, collective_op, argument, result });
        result
    }

    fn gather(&mut self, mode: GatherMode, argument: Expr, ty: TypeId) -> Expr {
        let result = self.wave_result(ty);
        self.out.statement(Statement::SubgroupGather { mode, argument, result });
        result
    }
}

fn operation(reduction: Reduction) -> SubgroupOperation {
    match reduction {
        Reduction::Add => SubgroupOperation::Add,
        Reduction::Multiply => SubgroupOperation::Mul,
        Reduction::Min => SubgroupOperation::Min,
        Reduction::Max => SubgroupOperation::Max,
        Reduction::And => SubgroupOperation::And,
        Reduction::Or => SubgroupOperation::Or,
        Reduction::Xor => SubgroupOperation::Xor,
    }
}
