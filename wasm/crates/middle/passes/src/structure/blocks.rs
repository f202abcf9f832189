//! Turns a block that is left early into nested branches: `if (c) return a; rest` is `if (c) a else rest`.

use ir::*;
use smallvec::SmallVec;

use super::Structurer;
use crate::constructs::last;
use crate::emit::Values;

/// A block with more exits, or this deep inside others, stays a switch, which does not nest.
const NESTED_EXITS: usize = 8;
const DEEPEST_BLOCK: u32 = 8;

impl Structurer<'_> {
    /// Says whether it could. The jumps of `body` are those from `first` on.
    #[inline(never)]
    pub(super) fn push_as_branches(&mut self, body: Region, merge: Label, first: usize) -> bool {
        let exits = self.jumps[first..].iter().filter(|&&jump| self.out.op(jump) == Op::Jump(merge)).count();
        if exits > NESTED_EXITS || self.depth > DEEPEST_BLOCK || self.nestable_exits(body, merge) != exits {
            return false;
        }
        self.take_jumps(first, merge);
        let insts = self.out.module.code[body].to_vec();
        let results = self.nest(&insts, merge);
        for (index, result) in results.into_iter().flatten().enumerate() {
            self.out.alias(self.out.module.code.params(merge)[index], result);
        }
        true
    }

    /// The arms of an `If` that do not go on after it, if it has any and passes on no values.
    fn guard(&self, value: Value) -> Option<SmallVec<[Region; 2]>> {
        let code = &self.out.module.code;
        let Op::If(id) = code[value].op else { return None };
        let If { then, otherwise, merge, .. } = code.ifs[id];
        let goes_on = |region: &Region| code[last(code, *region)].op == Op::Jump(merge);
        let leaving: SmallVec<_> = [then, otherwise].into_iter().filter(|region| !goes_on(region)).collect();
        (!leaving.is_empty() && code.params(merge).is_empty()).then_some(leaving)
    }

    /// The jumps to `merge` that nesting can reach.
    fn nestable_exits(&self, region: Region, merge: Label) -> usize {
        let count = |&value: &Value| match self.guard(value) {
            Some(arms) => arms.iter().map(|&arm| self.nestable_exits(arm, merge)).sum(),
            None => usize::from(self.out.op(value) == Op::Jump(merge)),
        };
        self.out.module.code[region].iter().map(count).sum()
    }

    fn first_exit(&self, insts: &[Value], merge: Label) -> Option<usize> {
        let leaves = |&value: &Value| {
            self.guard(value).is_some_and(|arms| arms.iter().any(|&arm| self.nestable_exits(arm, merge) > 0))
        };
        insts.iter().position(leaves)
    }

    /// Writes `insts` without jumps to `merge`. Gives that label's arguments if control comes out at the end.
    fn nest(&mut self, insts: &[Value], merge: Label) -> Option<Values> {
        let Some(position) = self.first_exit(insts, merge) else {
            self.out.open.extend_from_slice(insts);
            let jump = self.out.open.pop_if(|jump| self.out.module.code[*jump].op == Op::Jump(merge))?;
            self.out.mark_as(jump);
            return Some(Values::from_slice(self.out.args(jump)));
        };
        self.out.open.extend_from_slice(&insts[..position]);
        let (branch, rest) = (insts[position], &insts[position + 1..]);
        let Op::If(id) = self.out.op(branch) else { unreachable!("a guard is an `If`") };
        let If { then, otherwise, merge: old, hint } = self.out.module.code.ifs[id];
        let joined = self.out.label_like(merge);
        let [then, otherwise] = [then, otherwise].map(|arm| {
            let (start, mut insts) = (self.out.open.len(), self.out.module.code[arm].to_vec());
            if insts.pop_if(|jump| self.out.op(*jump) == Op::Jump(old)).is_some() {
                insts.extend_from_slice(rest);
            }
            if let Some(results) = self.nest(&insts, merge) {
                self.out.jump(joined, &results);
            }
            self.out.close(start)
        });
        self.out.module.code.ifs[id] = If { then, otherwise, merge: joined, hint };
        self.push_branch(branch, id);
        self.out.mark(None);
        Some(self.out.module.code.params(joined).iter().map(|&param| self.out.resolve(param)).collect())
    }
}
