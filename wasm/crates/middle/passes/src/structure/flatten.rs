//! Keeps the promise of `[flatten]`: a derivative in either arm is taken by the whole quad.
//!
//! Such operations move to before the branch, with all that they are computed from. Effects stay in their arms.

use ir::*;
use rustc_hash::FxHashSet;

use super::Structurer;
use crate::constructs::{Regions, any_within, labels, needs_quad, regions, set_regions};

/// Sorts the instructions of the arms into those that could run before the branch, and those that could not.
struct Survey<'a> {
    module: &'a Module,
    /// In order. A construct stands for all that it holds.
    movable: Vec<Value>,
    stuck: FxHashSet<Value>,
    /// Memory may have changed since the arm began.
    has_written: bool,
}

impl Structurer<'_> {
    #[inline(never)]
    pub(super) fn hoist_derivatives(&mut self, branch: Value) {
        let (module, op) = (&self.out.module, self.out.op(branch));
        if !needs_quad(&module.code, branch) {
            return;
        }
        let mut survey = Survey { module, movable: Vec::new(), stuck: FxHashSet::default(), has_written: false };
        for arm in regions(&module.code, op) {
            survey.has_written = false;
            survey.region(arm);
        }
        let hoisted = survey.needed();
        self.out.open.extend_from_slice(&hoisted);
        let code = &mut self.out.module.code;
        remove(code, op, &hoisted.into_iter().collect());

        let location = code[branch].location;
        if needs_quad(code, branch) && !self.warnings.iter().any(|warning| warning.location == location) {
            let message = "this branch cannot be flattened: a derivative in it depends on one of its side effects, \
                           or is in a loop that has some";
            self.warnings.push(Diagnostic::warning(Problem::BranchNotFlattened, location, message));
        }
    }
}

impl Survey<'_> {
    fn region(&mut self, region: Region) {
        let code = &self.module.code;
        for &value in &code[region] {
            if self.can_move(value) {
                self.movable.push(value);
                continue;
            }
            let op = code[value].op;
            self.stuck.insert(value);
            for label in labels(code, op) {
                code.params(label).iter().for_each(|&param| _ = self.stuck.insert(param));
            }
            // In a loop, a write also comes before what stands above it.
            self.has_written |= op.effects().state == State::Writes && op != Op::Discard || matches!(op, Op::Loop(_));
            regions(code, op).into_iter().for_each(|inner| self.region(inner));
        }
    }

    fn can_move(&self, value: Value) -> bool {
        let (code, mut own_labels) = (&self.module.code, Vec::new());
        !any_within(code, value, &mut |inner, op| {
            own_labels.extend(labels(code, op));
            let effects = self.module.effects_of(inner);
            let is_harmless = match op {
                Op::Jump(label) => own_labels.contains(&label),
                Op::If(_) | Op::Loop(_) | Op::Switch(_) | Op::Unreachable | Op::Residency => true,
                _ => effects.can_run_early() && !(effects.state == State::Reads && self.has_written),
            };
            !is_harmless || code.args(inner).iter().any(|arg| self.stuck.contains(arg))
        })
    }

    /// The movable instructions that take derivatives, and those that they use.
    fn needed(&self) -> Vec<Value> {
        let (code, mut used, mut needed) = (&self.module.code, FxHashSet::default(), Vec::new());
        for &value in self.movable.iter().rev() {
            let op = code[value].op;
            let mut results = labels(code, op).flat_map(|label| code.params(label)).chain([&value]);
            // A status stays in the region of its texel.
            if results.any(|result| used.contains(result)) || op == Op::Residency || needs_quad(code, value) {
                needed.push(value);
                any_within(code, value, &mut |inner, _| {
                    code.args(inner).iter().for_each(|&arg| _ = used.insert(arg));
                    false
                });
            }
        }
        needed.reverse();
        needed
    }
}

/// Takes these instructions out of a construct.
fn remove(code: &mut Code, construct: Op, gone: &FxHashSet<Value>) {
    let mut all: Regions = regions(code, construct);
    for region in &mut all {
        let kept: Vec<Value> = code[*region].iter().copied().filter(|value| !gone.contains(value)).collect();
        kept.iter().for_each(|&value| remove(code, code[value].op, gone));
        *region = code.list(&kept);
    }
    set_regions(code, construct, &all);
}
