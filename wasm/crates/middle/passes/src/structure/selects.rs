//! Replaces a branch by selects where computing both arms costs less than choosing one.

use ir::*;

use super::Structurer;
use crate::constructs::last;
use crate::emit::Values;
use crate::limits;

/// The cost of both arms and of the selects, above which the branch stays.
const CHEAP: usize = 8;
/// How many operations may lie between uniforms and a condition that is known to be uniform.
const UNIFORM_DEPTH: u32 = 4;

impl Structurer<'_> {
    /// Writes an `If` whose arms are finished.
    #[inline(never)]
    pub(super) fn push_branch(&mut self, branch: Value, id: IfId) {
        let If { then, otherwise, merge, hint } = self.out.module.code.ifs[id];
        let code = &self.out.module.code;
        let budget = match hint {
            Hint::None | Hint::Delegate => CHEAP,
            Hint::Keep => 0,
            Hint::Remove => limits::WORK,
        };
        let cost = self.arm_cost(then, merge, budget).zip(self.arm_cost(otherwise, merge, budget));
        if cost.is_none_or(|(then, otherwise)| then + otherwise + code.params(merge).len() > budget)
            || code.params(merge).iter().any(|&param| code.ty(param).components().is_none())
            || hint != Hint::Remove && self.is_worth_skipping(branch, id)
        {
            return self.out.open.push(branch);
        }
        let (condition, params) = (code.args(branch)[0], Values::from_slice(code.params(merge)));
        let jumps = [then, otherwise].map(|arm| last(code, arm));
        self.out.location = code[branch].location;
        self.needs_pruning |= params.is_empty();
        for arm in [then, otherwise] {
            self.out.open.extend_from_slice(&code[arm]);
            self.out.open.pop();
        }
        self.out.mark_as(branch);
        for (index, param) in params.into_iter().enumerate() {
            let [if_true, if_false] = jumps.map(|jump| self.out.args(jump)[index]);
            let chosen = self.select(condition, if_true, if_false);
            self.out.alias(param, chosen);
        }
    }

    /// A GPU computes one component at a time, and skips an arm for next to nothing where all invocations agree.
    fn is_worth_skipping(&self, branch: Value, id: IfId) -> bool {
        let code = &self.out.module.code;
        let If { then, otherwise, merge, .. } = code.ifs[id];
        let width = |&value: &Value| code.ty(value).components().map_or(1, |(_, size)| usize::from(size));
        let work = code[then].iter().chain(&code[otherwise]).filter_map(|it| Some(self.cost(*it)? * width(it)));
        work.chain(code.params(merge).iter().map(width)).sum::<usize>() > CHEAP
            && self.is_uniform(code.args(branch)[0], UNIFORM_DEPTH)
    }

    /// Whether a value is plainly the same in all invocations.
    fn is_uniform(&self, value: Value, depth: u32) -> bool {
        let args = self.out.args(value);
        match self.out.op(value) {
            Op::Load => self.is_fixed_uniform(args[0]),
            Op::Compare(_) | Op::Binary(_) | Op::Unary(_) | Op::Convert | Op::Extract(_) => {
                depth > 0 && args.iter().all(|&arg| self.is_uniform(arg, depth - 1))
            }
            op => op.is_constant(),
        }
    }

    fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        let (ty, args) = (self.out.ty(if_true), [condition, if_true, if_false]);
        // It is too late for a new constant, which might be an index out of range.
        let folded = self.out.fold(Op::Select, ty, &args).filter(|&value| !self.out.op(value).is_constant());
        self.needs_pruning |= folded.is_some();
        folded.unwrap_or_else(|| self.out.push(Op::Select, ty, &args))
    }

    /// Nothing if the arm must not run when it is not chosen.
    fn arm_cost(&self, arm: Region, merge: Label, budget: usize) -> Option<usize> {
        let (&end, insts) = self.out.module.code[arm].split_last()?;
        if self.out.op(end) != Op::Jump(merge) || insts.len() > budget * 4 {
            return None;
        }
        insts.iter().map(|&value| self.cost(value)).sum()
    }

    fn cost(&self, value: Value) -> Option<usize> {
        use MathOp::*;
        let effects = self.out.module.effects_of(value);
        if !effects.can_run_early() || effects.is_partial && !self.is_always_defined(value) {
            return None;
        }
        Some(match self.out.op(value) {
            Op::Construct | Op::Extract(_) | Op::Insert(_) | Op::Swizzle(_) | Op::Bitcast => 0,
            Op::Handle { .. } | Op::Contents | Op::Access => 0,
            Op::Binary(BinaryOp::Divide | BinaryOp::Remainder) | Op::Math(Any | All | Dot | Mix) => 2,
            Op::Load | Op::Select | Op::Convert | Op::Unary(_) | Op::Binary(_) | Op::Compare(_) | Op::Scale => 1,
            Op::Math(Abs | Floor | Ceil | Trunc | Fract | Min | Max | Clamp | Saturate | Step | MultiplyAdd) => 1,
            Op::Math(_) => 4,
            _ => CHEAP + 1,
        })
    }

    /// Whether a partial operation plainly has arguments that it is defined for.
    fn is_always_defined(&self, value: Value) -> bool {
        let args = self.out.args(value);
        match self.out.op(value) {
            Op::Handle { .. } | Op::Access => args.last().is_none_or(|&index| self.out.bits(index).is_some()),
            Op::Load => self.is_fixed_uniform(args[0]),
            Op::Binary(_) => self.out.ty(value).components().is_some_and(|(scalar, _)| scalar.is_float()),
            _ => false,
        }
    }

    fn is_fixed_uniform(&self, pointer: Value) -> bool {
        let (root, path) = self.out.module.code.access_path(pointer);
        matches!(self.out.pointee(pointer).1, Space::Uniform | Space::PushConstant)
            && self.out.args(self.out.args(root)[0]).is_empty()
            && path.iter().all(|&index| self.out.bits(index).is_some())
    }
}
