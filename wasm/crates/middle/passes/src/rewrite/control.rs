//! Calls, branches and jumps. Each function says whether control gets past what it rewrote.

use ir::*;
use rustc_hash::FxHashSet;

use super::slots::Place;
use super::{Bound, Rewriter};
use crate::constructs::{last, regions};

impl Rewriter<'_> {
    #[inline(never)]
    pub(super) fn terminator(&mut self, source: Value) {
        let Inst { op, args, .. } = self.out.module.code[source];
        self.trace_instruction(source);
        let target = match (op, self.return_target) {
            (Op::Jump(label), _) => self.targets[label],
            (Op::Return, Some(target)) => target,
            _ => {
                self.outermost_exit = 0;
                self.out.push(op, TypeId::VOID, &[]);
                return;
            }
        };
        self.write_arguments(target.arguments, args);
        self.jump_to(target.frame);
    }

    /// Closes the innermost frame, whose instructions are still open. Only early jumps make it a construct.
    #[inline(never)]
    pub(super) fn close_block(&mut self) -> bool {
        let frame = &self.frames[self.frame_count - 1];
        match &frame.edges[..] {
            [] => {
                self.frame_count -= 1;
                false
            }
            [edge] if self.out.open.last() == Some(&edge.jump) => {
                self.out.open.pop();
                self.dissolve_frame();
                true
            }
            _ => {
                let body = self.out.close(frame.start);
                self.out.push_block(body, frame.label);
                self.close_frame()
            }
        }
    }

    pub(super) fn call(&mut self, source: Value, id: FunctionId) -> bool {
        let Function { params, result, body } = self.out.module.code.functions[id];
        let code = &self.out.module.code;
        for (&param, &arg) in code[params].iter().zip(code.args(source)) {
            self.bound[param] = self.bound[arg];
        }
        if self.out.module.names.ids().len() != 0 {
            (0..code[params].len()).for_each(|index| self.pass_name(self.out.module.code[params][index]));
        }
        let code = &self.out.module.code;
        let is_straight = code[body].iter().all(|&it| !matches!(code[it].op, Op::If(_) | Op::Loop(_) | Op::Switch(_)));
        let (count, end) = (code[body].len() - 1, last(code, body));
        let caller = (self.return_target, self.in_precise_call, self.out.location);
        self.in_precise_call = self.out.precise;
        self.trace_call(id);
        let returns;
        if is_straight && self.out.op(end) == Op::Return {
            returns = self.run(body, count);
            self.trace_instruction(end);
            if let Some(&value) = self.out.args(end).first() {
                self.bound[source] = self.bound[value];
            }
        } else {
            let place = self.declare(result);
            self.return_target = Some(self.open_frame(place));
            self.region(body);
            returns = self.close_block();
            if returns && result != TypeId::VOID {
                self.bound[source] = Bound::Value(self.read(place, result));
            }
        }
        (self.return_target, self.in_precise_call, self.out.location) = caller;
        if returns {
            self.pass_name(source);
        }
        self.trace_return(source);
        returns
    }

    pub(super) fn first_argument(&mut self, source: Value) -> Value {
        self.value(self.out.args(source)[0])
    }

    /// Notes the jumps that end the arms of a construct whose condition is constant.
    #[inline(never)]
    fn note_tested_exits(&mut self, op: Op) {
        for region in regions(&self.out.module.code, op) {
            let target = match self.out.op(last(&self.out.module.code, region)) {
                Op::Jump(label) => Some(self.targets[label]),
                _ => self.return_target,
            };
            if let Some(frame) = target.and_then(|target| self.frames.get_mut(target.frame)) {
                frame.was_tested = true;
            }
        }
    }

    pub(super) fn closed_region(&mut self, region: Region) -> Region {
        let start = self.out.open.len();
        self.region(region);
        self.out.close(start)
    }

    /// Rewrites one of many alternatives, and undoes what it assigns in time that depends on it alone.
    pub(super) fn alternative(&mut self, region: Region) -> Region {
        self.open_frame(Place::default());
        let region = self.closed_region(region);
        self.restore();
        self.frame_count -= 1;
        region
    }

    /// Whether this is a `[flatten]` around derivatives. Its arms must stay inside it until they are hoisted.
    #[inline(never)]
    pub(super) fn must_flatten(&self, id: IfId) -> bool {
        let code = &self.out.module.code;
        if code.ifs[id].hint != Hint::Remove {
            return false;
        }
        let (mut pending, mut called) = (regions(code, Op::If(id)), FxHashSet::default());
        while let Some(region) = pending.pop() {
            for &value in &code[region] {
                match code[value].op {
                    Op::Call(id) if called.insert(id) => pending.push(code.functions[id].body),
                    op if op.effects().lanes == Lanes::Quad => return true,
                    op => pending.extend(regions(code, op)),
                }
            }
        }
        false
    }

    pub(super) fn branch(&mut self, source: Value, id: IfId) -> bool {
        let If { mut then, mut otherwise, merge, hint } = self.out.module.code.ifs[id];
        let (mut condition, location) = (self.first_argument(source), self.out.location);
        if let Op::Unary(_) = self.out.op(condition) {
            (condition, then, otherwise) = (self.out.args(condition)[0], otherwise, then);
        }
        self.open_label(merge);
        let passes = if let Some(bits) = self.out.bits(condition) {
            self.note_tested_exits(Op::If(id));
            self.region(if bits != 0 { then } else { otherwise });
            self.close_block()
        } else {
            let then = self.closed_region(then);
            self.restore();
            let keeps_arms = self.must_flatten(id);
            if self.frame().edges.is_empty() && !keeps_arms {
                // What follows an early exit is not nested, so that its values stay visible.
                self.out.location = location;
                self.trace_construct(source);
                self.out.push_guard(condition, true, then, hint);
                self.region(otherwise);
                self.close_block()
            } else {
                let otherwise = self.closed_region(otherwise);
                self.out.location = location;
                self.trace_construct(source);
                let merge = self.frame().label;
                self.close_branch(condition, If { then, otherwise, merge, hint }, keeps_arms)
            }
        };
        if passes {
            self.read_parameters(merge);
        }
        passes
    }

    #[inline(never)]
    fn close_branch(&mut self, condition: Value, construct: If, keeps_arms: bool) -> bool {
        let If { then, otherwise, merge, hint } = construct;
        let ends_at_merge = |region| self.out.op(last(&self.out.module.code, region)) == Op::Jump(merge);
        match (ends_at_merge(then), ends_at_merge(otherwise), self.frame().edges.len()) {
            (true, true, 2) => {
                self.out.push_if(condition, construct);
                self.close_frame()
            }
            (true, false, 1) if !keeps_arms => {
                self.out.push_guard(condition, false, otherwise, hint);
                self.out.open.extend_from_slice(&self.out.module.code[then]);
                self.out.work += self.out.module.code[then].len() / 16;
                self.close_block()
            }
            _ => {
                let merge = self.out.label();
                self.out.push_if(condition, If { merge, ..construct });
                self.out.push(Op::Unreachable, TypeId::VOID, &[]);
                self.close_block()
            }
        }
    }

    pub(super) fn switch(&mut self, source: Value, id: SwitchId) -> bool {
        let (selector, location) = (self.first_argument(source), self.out.location);
        let Switch { mut cases, default, merge } = self.out.module.code.switches[id].clone();
        self.open_label(merge);
        self.afford(cases.len() as u32);
        let constant = self.out.bits(selector).map(|bits| bits as u32);
        let passes = if constant.is_some() || cases.is_empty() {
            let taken = cases.iter().find(|case| constant.is_some_and(|bits| case.values.contains(&bits)));
            self.region(taken.map_or(default, |case| case.body));
            self.close_block()
        } else {
            for case in &mut cases {
                case.body = self.alternative(case.body);
            }
            let (default, merge) = (self.closed_region(default), self.frame().label);
            self.out.location = location;
            self.trace_construct(source);
            self.out.push_switch(selector, Switch { cases, default, merge });
            self.close_frame()
        };
        if passes {
            self.read_parameters(merge);
        }
        passes
    }
}
