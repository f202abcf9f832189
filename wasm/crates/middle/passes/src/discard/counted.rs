//! Recognises the loops that end whatever a discarded invocation computes in them.

use ir::*;
use rustc_hash::FxHashSet;

use crate::constructs::{any_within, labels, last};

/// How many instructions are looked at behind the tests and steps of one loop.
const STEPS: u32 = 256;

struct Search<'a> {
    module: &'a Module,
    /// The values that the loop makes.
    inside: FxHashSet<Value>,
    /// Its parameters that change by the same amount in each round, before and after the step.
    counters: FxHashSet<Value>,
    steps: u32,
}

/// Whether each round of this loop compares a counter with a bound that does not change, and leaves by the result.
pub fn is_counted(module: &Module, value: Value) -> bool {
    let code = &module.code;
    let Op::Loop(id) = code[value].op else { return false };
    let Loop { header, body, next, continuing, merge, .. } = code.loops[id];
    let mut search = Search { module, inside: FxHashSet::default(), counters: FxHashSet::default(), steps: STEPS };
    let mut continues = Vec::new();
    any_within(code, value, &mut |inner, op| {
        search.inside.insert(inner);
        for label in labels(code, op) {
            code.params(label).iter().for_each(|&param| _ = search.inside.insert(param));
        }
        continues.extend((op == Op::Jump(next)).then_some(inner));
        false
    });
    for (&param, &again) in code.params(header).iter().zip(code.args(last(code, continuing))) {
        let updates = match code.params(next).iter().position(|&it| it == again) {
            Some(position) => continues.iter().map(|&jump| code.args(jump)[position]).collect(),
            None => vec![again],
        };
        if updates.iter().all(|&update| update == updates[0] && search.is_step(update, param)) {
            updates.into_iter().chain([param]).for_each(|counter| _ = search.counters.insert(counter));
        }
    }
    let leaves = |arm| [Op::Jump(merge), Op::Return].contains(&code[last(code, arm)].op);
    for &inst in &code[body] {
        if let Op::If(id) = code[inst].op {
            let arms = [(code.ifs[id].then, true), (code.ifs[id].otherwise, false)];
            if arms.into_iter().any(|(arm, when)| leaves(arm) && search.becomes(code.args(inst)[0], when)) {
                return true;
            }
        }
        if any_within(code, inst, &mut |_, op| op == Op::Jump(next)) {
            break;
        }
    }
    false
}

impl Search<'_> {
    fn take_step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    fn is_step(&mut self, update: Value, param: Value) -> bool {
        match (self.module.code[update].op, self.module.code.args(update)) {
            (Op::Binary(BinaryOp::Add | BinaryOp::Subtract), &[left, by]) if left == param => self.is_fixed(by, false),
            (Op::Binary(BinaryOp::Add), &[by, right]) if right == param => self.is_fixed(by, false),
            _ => false,
        }
    }

    /// Whether a counter decides that the condition comes to have this value.
    fn becomes(&mut self, condition: Value, wanted: bool) -> bool {
        let code = &self.module.code;
        let either = if wanted { BinaryOp::Or } else { BinaryOp::And };
        match (code[condition].op, code.args(condition)) {
            _ if !self.take_step() => false,
            (Op::Unary(_), &[opposite]) => self.becomes(opposite, !wanted),
            (Op::Binary(op), parts) if op == either => parts.iter().any(|&part| self.becomes(part, wanted)),
            (Op::Compare(CompareOp::Equal | CompareOp::NotEqual), _) => false,
            (Op::Compare(_), &[left, right]) => self.is_bounded(left, right) || self.is_bounded(right, left),
            _ => false,
        }
    }

    fn is_bounded(&mut self, counter: Value, bound: Value) -> bool {
        let code = &self.module.code;
        // A pixel's own float may be infinite, and that may be why it was discarded.
        let may_vary = code.ty(bound).components().is_some_and(|(scalar, _)| scalar.is_integer());
        let counter = if code[counter].op == Op::Convert { code.args(counter)[0] } else { counter };
        self.counters.contains(&counter) && self.is_fixed(bound, may_vary)
    }

    /// Whether the value is the same in each round and, unless it `may_vary`, in each invocation.
    fn is_fixed(&mut self, value: Value, may_vary: bool) -> bool {
        let code = &self.module.code;
        match code[value].op {
            _ if may_vary && !self.inside.contains(&value) => true,
            Op::Param => false,
            Op::LoadInput { .. } | Op::InterpolateInput { .. } if !may_vary => false,
            op => {
                op.is_constant()
                    || self.take_step()
                        && self.module.effects_of(value).state == State::Pure
                        && code.args(value).iter().all(|&arg| self.is_fixed(arg, may_vary))
            }
        }
    }
}
