//! Recognises the loops that end whatever a discarded invocation computes in them.

use ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constructs::{any_within, labels, last};

/// How many instructions are looked at behind the tests and steps of one loop.
const STEPS: u32 = 256;

struct Search<'a> {
    module: &'a Module,
    /// The values that the loop makes.
    inside: FxHashSet<Value>,
    /// The results of its selects and branches, as the condition, the value if it holds, and the value if not.
    choices: FxHashMap<Value, [Value; 3]>,
    /// What conditions must be for it to go round again.
    known: FxHashMap<Value, bool>,
    /// Its parameters that change by the same amount in each round, before and after the step.
    counters: FxHashSet<Value>,
    steps: u32,
}

/// Whether each round of this loop compares a counter with a bound that does not change, and leaves by the result.
pub fn is_counted(module: &Module, value: Value) -> bool {
    let code = &module.code;
    let Op::Loop(id) = code[value].op else { return false };
    let Loop { header, body, next, continuing, merge, .. } = code.loops[id];
    let (inside, choices, known, counters) = Default::default();
    let mut search = Search { module, inside, choices, known, counters, steps: STEPS };
    let mut continues = Vec::new();
    any_within(code, value, &mut |inner, op| {
        search.add(inner, op);
        continues.extend((op == Op::Jump(next)).then_some(inner));
        false
    });
    let leaves = |arm| [Op::Jump(merge), Op::Return].contains(&code[last(code, arm)].op);
    for &inst in &code[body] {
        if let Op::If(id) = code[inst].op {
            let arms = [(code.ifs[id].then, true), (code.ifs[id].otherwise, false)];
            if let Some((_, when)) = arms.into_iter().find(|&(arm, _)| leaves(arm)) {
                search.learn(code.args(inst)[0], !when);
            }
        }
        if any_within(code, inst, &mut |_, op| op == Op::Jump(next)) {
            break;
        }
    }
    for (&param, &again) in code.params(header).iter().zip(code.args(last(code, continuing))) {
        let updates = match code.params(next).iter().position(|&it| it == again) {
            Some(position) => continues.iter().map(|&jump| search.chosen(code.args(jump)[position])).collect(),
            None => vec![again],
        };
        if updates.iter().all(|&update| update == updates[0] && search.is_step(update, param)) {
            updates.into_iter().chain([param]).for_each(|counter| _ = search.counters.insert(counter));
        }
    }
    let conditions: Vec<_> = search.known.keys().copied().collect();
    conditions.into_iter().any(|condition| match (code[condition].op, code.args(condition)) {
        (Op::Compare(CompareOp::Equal | CompareOp::NotEqual), _) => false,
        (Op::Compare(_), &[left, right]) => search.is_bounded(left, right) || search.is_bounded(right, left),
        _ => false,
    })
}

impl Search<'_> {
    fn add(&mut self, value: Value, op: Op) {
        let code = &self.module.code;
        self.inside.insert(value);
        self.inside.extend(labels(code, op).flat_map(|label| code.params(label)));
        match (op, code.args(value)) {
            (Op::Select, &[condition, yes, no]) => _ = self.choices.insert(value, [condition, yes, no]),
            (Op::If(id), &[condition]) => {
                let If { then, otherwise, merge, .. } = code.ifs[id];
                let (yes, no) = (last(code, then), last(code, otherwise));
                if code[yes].op == Op::Jump(merge) && code[no].op == Op::Jump(merge) {
                    for (at, &param) in code.params(merge).iter().enumerate() {
                        self.choices.insert(param, [condition, code.args(yes)[at], code.args(no)[at]]);
                    }
                }
            }
            _ => {}
        }
    }

    /// Notes the value of a condition, and so of its parts. `&&` and `||` are choices where they skip an operand.
    fn learn(&mut self, condition: Value, holds: bool) {
        let (code, mut pending) = (&self.module.code, vec![(condition, holds)]);
        while let Some((condition, holds)) = pending.pop() {
            if self.known.insert(condition, holds).is_some() {
                continue;
            }
            let both = if holds { BinaryOp::And } else { BinaryOp::Or };
            let is_ruled_out = |value| code.constant_bits(value) == Some(u64::from(!holds));
            match (code[condition].op, code.args(condition), self.choices.get(&condition)) {
                (Op::Unary(_), &[opposite], _) => pending.push((opposite, !holds)),
                (Op::Binary(op), parts, _) if op == both => pending.extend(parts.iter().map(|&part| (part, holds))),
                (.., Some(&[first, yes, no])) if is_ruled_out(no) => pending.extend([(first, true), (yes, holds)]),
                (.., Some(&[first, yes, no])) if is_ruled_out(yes) => pending.extend([(first, false), (no, holds)]),
                _ => {}
            }
        }
    }

    /// What the value is in a round that another follows.
    fn chosen(&self, mut value: Value) -> Value {
        while let Some(&[condition, yes, no]) = self.choices.get(&value)
            && let Some(&holds) = self.known.get(&condition)
        {
            value = if holds { yes } else { no };
        }
        value
    }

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
