//! Control flow. Constant conditions are resolved, and small branches become selects.

use ir::{Hint, Label, Region, Space, Value};
use smallvec::SmallVec;

use super::{Lanes, Scalarizer};
use crate::liveness::Spare;
use crate::{Array, Binary, Id, Intrinsic, Motion, Op, Target, Ty};

/// A branch costs about as much as this many operations.
const FLATTEN_BUDGET: usize = 6;

#[derive(Default)]
pub(super) struct Flow {
    /// Each is listed once all of its jumps are known.
    pub phis: Vec<Id>,
    pub spares: Vec<Spare>,
    /// The header of the loop whose continuing part is being written.
    repeated: Option<Label>,
    returns: u32,
    /// How many wave operations have been written.
    pub waves: u32,
    /// The innermost loop, and `waves` at its start.
    innermost: Option<(ir::LoopId, u32)>,
    /// A constant array of one zero.
    opaque_zero: Option<u32>,
}

impl Scalarizer<'_> {
    pub(super) fn region(&mut self, region: Region) {
        let code = self.code;
        for &value in &code[region] {
            let inst = &code[value];
            (self.b.location, self.b.precise) = (inst.location, inst.precise);
            self.note_origin(value);
            let args = &code[inst.args];
            let goes_on = match inst.op {
                ir::Op::If(id) => self.branch(id, args[0]),
                ir::Op::Loop(id) => self.repeat(id, args),
                ir::Op::Switch(id) => self.switch(id, args[0]),
                ir::Op::Jump(label) => {
                    match self.flow.innermost.map(|(id, waves)| (code.loops[id], waves)) {
                        Some((around, waves)) if around.merge == label && waves != self.flow.waves => {
                            self.break_after_waves(around, args)
                        }
                        _ => self.jump(label, args),
                    }
                    false
                }
                // DXIL has no unreachable instruction.
                ir::Op::Return | ir::Op::Unreachable => {
                    self.flow.returns += 1;
                    self.b.effect(Op::Return, &[]);
                    false
                }
                _ => {
                    self.instruction(value, inst);
                    true
                }
            };
            if !goes_on {
                return;
            }
        }
    }

    #[inline]
    fn note_origin(&mut self, instruction: Value) {
        if self.module.debug.is_some() {
            let program = &mut self.b.program;
            program.origins.push((Id(program.nodes.len() as u32), instruction));
        }
    }

    fn marker(&mut self, op: Op, args: &[Id]) -> Id {
        self.recent.clear();
        self.b.effect(op, args)
    }

    fn nested(&mut self, region: Region) {
        let (outer, location) = (self.b.enter_scope(), self.b.location);
        let construct = self.b.program.origins.last().copied();
        self.region(region);
        construct.inspect(|&(_, construct)| self.note_origin(construct));
        self.b.leave_scope(outer);
        (self.b.location, self.b.precise) = (location, false);
    }

    fn jump(&mut self, label: Label, args: &[Value]) {
        let mut scalars = SmallVec::<[Id; 32]>::new();
        for &arg in args {
            scalars.extend_from_slice(&self.get(arg));
        }
        if self.b.target == Target::Dxil && self.flow.repeated == Some(label) {
            for (position, &scalar) in scalars.iter().enumerate() {
                if matches!(self.b.program[scalar].op, Op::Phi(..)) {
                    self.flow.spares.push(Spare { header: label, position, copy: self.b.copy(scalar) });
                }
            }
        }
        self.jump_with(label, &scalars);
    }

    fn jump_with(&mut self, label: Label, scalars: &[Id]) {
        let jump = self.marker(Op::Jump(label), scalars);
        self.b.program.jumps[label.0 as usize].push(jump);
    }

    /// In a graph of blocks, code that only leads out of a loop is after it, where lanes have reconverged. As DXC does,
    /// this keeps it inside with an edge back that is never taken.
    fn break_after_waves(&mut self, around: ir::Loop, args: &[Value]) {
        let table = self.flow.opaque_zero.unwrap_or_else(|| {
            self.add_array(Array {
                variable: None,
                members: SmallVec::new(),
                space: Space::Constant,
                element: Ty::I32,
                length: 1,
                contents: vec![0],
            })
        });
        self.flow.opaque_zero = Some(table);
        let zero = self.b.int(0);
        let pointer = self.b.add(Op::Pointer(table), Ty::I32, &[zero], Motion::Hoisted);
        let loaded = self.b.add(Op::Load, Ty::I32, &[pointer], Motion::Stable);
        let never = self.b.is_nonzero(loaded);
        self.marker(Op::If(None), &[never]);
        let mut unused = Vec::new();
        for &param in self.code.params(around.next) {
            unused.extend_from_slice(&self.zeros(self.code.ty(param)));
        }
        self.jump_with(around.next, &unused);
        self.marker(Op::Else, &[]);
        self.jump(around.merge, args);
        let end = Label(self.b.program.jumps.len() as u32);
        self.b.program.jumps.push(Default::default());
        self.marker(Op::End(end), &[]);
    }

    /// Defines a label's parameters, with what `scalar` gives for each index into the arguments of its jumps.
    fn bind(&mut self, label: Label, mut scalar: impl FnMut(&mut Self, usize) -> Id) {
        let mut start = 0;
        for &param in self.code.params(label) {
            let count = self.shape(self.code.ty(param)).1;
            let lanes = Lanes::build(count, |lane| scalar(self, start + lane));
            self.define(param, &lanes);
            start += count;
        }
    }

    fn phi(&mut self, label: Label, index: usize) -> Id {
        let program = &self.b.program;
        let ty = program[program.args(program.jumps_to(label)[0])[index]].ty;
        self.b.append(Op::Phi(label, index as u32), ty, &[], Motion::Volatile)
    }

    /// Places a label whose jumps are all known. Tells whether there are any.
    fn join(&mut self, marker: Op, label: Label) -> bool {
        self.marker(marker, &[]);
        if self.b.program.jumps_to(label).is_empty() {
            return false;
        }
        self.bind(label, |this, index| {
            let program = &this.b.program;
            let mut values = program.jumps_to(label).iter().map(|&jump| program.args(jump)[index]);
            match values.next() {
                Some(first) if values.all(|value| value == first) => first,
                _ => this.phi(label, index),
            }
        });
        true
    }

    fn remove(&mut self, id: Id) {
        self.b.program.nodes[id.index()].motion = Motion::Volatile;
    }

    fn branch(&mut self, id: ir::IfId, condition: Value) -> bool {
        let ir::If { mut then, mut otherwise, merge, hint } = self.code.ifs[id];
        let mut condition = self.first(condition);
        if let Some(bits) = self.b.program.constant(condition) {
            self.region(if bits == 0 { otherwise } else { then });
            let Some(jump) = self.b.program.jumps[merge.0 as usize].pop() else { return false };
            self.remove(jump);
            self.bind(merge, |this, index| this.b.program.args(jump)[index]);
            return true;
        }
        if let Some((inverse, _)) = self.b.split(condition, Binary::Xor) {
            (condition, then, otherwise) = (inverse, otherwise, then);
        }
        let start = self.marker(Op::If(Some(id)), &[condition]);
        self.nested(then);
        let middle = self.marker(Op::Else, &[]);
        self.nested(otherwise);
        if hint != Hint::Keep && self.flatten(start, middle, merge, hint) {
            return true;
        }
        self.join(Op::End(merge), merge)
    }

    /// Runs both arms if they are cheap and harmless. A discard in one of them takes the condition.
    fn flatten(&mut self, start: Id, middle: Id, merge: Label, hint: Hint) -> bool {
        let program = &self.b.program;
        let &[from_then, from_otherwise] = program.jumps_to(merge) else { return false };
        let structure = [start, middle, from_then, from_otherwise];
        let condition = program.args(start)[0];
        let (mut cost, mut discard) = (0, None);
        for id in (start.0..program.nodes.len() as u32).map(Id) {
            match (program[id].motion, program[id].op) {
                (Motion::Hoisted, _) | (_, Op::Extract(_)) => {}
                (Motion::Free, _) => cost += 1,
                (Motion::Volatile, Op::If(_) | Op::Else | Op::Jump(_)) => {}
                (_, Op::Intrinsic(Intrinsic::Discard)) if discard.is_none() => discard = Some(id),
                _ if structure.contains(&id) => {}
                _ => return false,
            }
            if cost > FLATTEN_BUDGET && hint != Hint::Remove {
                return false;
            }
        }
        for id in structure {
            self.remove(id);
        }
        self.b.program.jumps[merge.0 as usize].clear();
        if let Some(discard) = discard {
            self.remove(discard);
            let taken = if discard < middle { condition } else { self.b.not(condition) };
            let both = self.b.binary(Binary::And, taken, self.b.program.args(discard)[0]);
            self.b.effect(Op::Intrinsic(Intrinsic::Discard), &[both]);
        }
        self.bind(merge, |this, index| {
            let [yes, no] = [from_then, from_otherwise].map(|jump| this.b.program.args(jump)[index]);
            this.b.select(condition, yes, no)
        });
        true
    }

    fn repeat(&mut self, id: ir::LoopId, initial: &[Value]) -> bool {
        let ir::Loop { header, body, next, continuing, merge, .. } = self.code.loops[id];
        let returns = self.flow.returns;
        self.jump(header, initial);
        let first_phi = self.marker(Op::Loop(header, id), &[]).0 + 1;
        self.bind(header, |this, index| this.phi(header, index));
        let phis = first_phi..self.b.program.nodes.len() as u32;
        let outer = self.flow.innermost.replace((id, self.flow.waves));
        self.nested(body);
        self.flow.innermost = outer;
        if self.join(Op::Continuing(next), next) {
            let outer = self.flow.repeated.replace(header);
            self.nested(continuing);
            self.flow.repeated = outer;
        }
        self.flow.phis.extend(phis.map(Id));
        let ends = self.join(Op::End(merge), merge);
        if !ends && self.flow.returns == returns {
            self.refuse("a loop that never ends");
        }
        ends
    }

    fn switch(&mut self, id: ir::SwitchId, selector: Value) -> bool {
        let construct = &self.code.switches[id];
        let selector = self.first(selector);
        let constant = self.b.program.constant(selector);
        if constant.is_some() || construct.cases.is_empty() {
            let taken =
                construct.cases.iter().find(|case| case.values.iter().any(|&bits| Some(bits.into()) == constant));
            self.marker(Op::Block, &[]);
            self.nested(taken.map_or(construct.default, |case| case.body));
        } else {
            debug_assert_eq!(self.b.ty(selector), Ty::I32);
            self.marker(Op::Switch(id), &[selector]);
            for (index, case) in construct.cases.iter().enumerate() {
                self.marker(Op::Case(id, index as u32), &[]);
                self.nested(case.body);
            }
            self.marker(Op::Default, &[]);
            self.nested(construct.default);
        }
        self.join(Op::End(construct.merge), construct.merge)
    }
}
