//! Regions to blocks, and label parameters to phis.

use ir::{Arena, Code, Hint, If, Label, Loop, Op as Ir, Region, Switch, Value};
use smallvec::SmallVec;
use spirv::{Capability, LoopControl, Op, SelectionControl};

use crate::section::Id;
use crate::writer::{Words, Writer};

#[derive(Clone, Copy, Default)]
struct Target {
    block: Id,
    /// Where the latest jump to it starts in `Flow::edges`; 0 if there is none.
    last_edge: u32,
}

pub struct Flow {
    /// The open block, or 0 after a terminator.
    pub block: Id,
    /// The open block neither heads a loop nor is a merge, so it can become a continue target.
    block_is_plain: bool,
    targets: Arena<Label, Target>,
    /// For each jump: the previous jump to the same label, the block that it leaves, and its arguments.
    edges: Vec<u32>,
    /// The operands of the `OpLoopMerge` that the open block, a loop's header, has yet to write.
    pending_loop: Option<[u32; 3]>,
    /// Where the continue target of the innermost loop is written in the body.
    continue_operand: usize,
}

impl Flow {
    pub fn new(code: &Code) -> Self {
        Self {
            block: 0,
            block_is_plain: false,
            targets: Arena::filled(Target::default(), code.labels.len()),
            edges: vec![0],
            pending_loop: None,
            continue_operand: 0,
        }
    }
}

/// A jump that is not written yet.
type Jump<'a> = (Label, &'a [Value]);

impl<'a> Writer<'a> {
    /// Gives the id of the first block, whose label is left to the caller: variables come between.
    pub fn function_body(&mut self) -> Id {
        let first = self.fresh();
        self.flow.block = first;
        self.interlock(Op::BeginInvocationInterlockEXT);
        self.closed_region(self.module.body());
        first
    }

    /// The whole shader is the critical section of rasterizer-ordered resources.
    fn interlock(&mut self, op: Op) {
        if self.features.has(Capability::FragmentShaderPixelInterlockEXT) {
            self.body.emit(op, &[]);
        }
    }

    /// Writes a region up to its last jump, which it returns if control can reach it.
    fn region(&mut self, region: Region) -> Option<Jump<'a>> {
        let code = self.code;
        for &value in &code[region] {
            let inst = &code[value];
            let args = &code[inst.args];
            self.location = inst.location;
            if self.options.debug.is_some() {
                self.mark_line(value);
            }
            match inst.op {
                Ir::Jump(label) => return Some((label, args)),
                Ir::Return => self.leave(Op::Return),
                Ir::Discard => self.leave(Op::Kill),
                Ir::Unreachable => self.leave(Op::Unreachable),
                Ir::If(id) => {
                    if let Some(jump) = self.write_if(args[0], &code.ifs[id]) {
                        return Some(jump);
                    }
                }
                Ir::Loop(id) => self.write_loop(args, &code.loops[id]),
                Ir::Switch(id) => self.write_switch(args[0], &code.switches[id]),
                _ => self.instruction(value, inst),
            }
            if self.flow.block == 0 {
                break;
            }
        }
        None
    }

    fn closed_region(&mut self, region: Region) {
        let scope = self.scoped.len();
        if let Some(jump) = self.region(region) {
            self.branch(jump);
        }
        self.forget_since(scope);
    }

    fn forget_since(&mut self, scope: usize) {
        for value in self.scoped.drain(scope..) {
            self.ids[value] = 0;
        }
    }

    fn open(&mut self, block: Id, is_plain: bool) {
        self.body.emit(Op::Label, &[block]);
        self.flow.block = block;
        self.flow.block_is_plain = is_plain;
        self.forget_line();
    }

    /// Ends the block with a branch, which may follow a loop's merge instruction.
    fn close(&mut self, op: Op, operands: &[u32]) {
        if let Some(merge) = self.flow.pending_loop.take() {
            self.flow.continue_operand = self.body.words.len() + 2;
            self.body.emit(Op::LoopMerge, &merge);
        }
        self.body.emit(op, operands);
        self.flow.block = 0;
    }

    /// A loop's header holds the start of its body, but can end only in a plain branch.
    fn leave_loop_header(&mut self) {
        if self.flow.pending_loop.is_some() {
            let next = self.fresh();
            self.close(Op::Branch, &[next]);
            self.open(next, true);
        }
    }

    pub fn leave(&mut self, op: Op) {
        self.leave_with(op, &[]);
    }

    pub fn leave_with(&mut self, op: Op, operands: &[u32]) {
        self.leave_loop_header();
        if op != Op::Unreachable {
            self.interlock(Op::EndInvocationInterlockEXT);
        }
        self.close(op, operands);
    }

    fn block_of(&mut self, label: Label) -> Id {
        if self.flow.targets[label].block == 0 {
            self.flow.targets[label].block = self.fresh();
        }
        self.flow.targets[label].block
    }

    /// Records a jump from the open block, and gives the block to branch to.
    fn edge(&mut self, (label, args): Jump) -> Id {
        let args = self.values(args);
        let flow = &mut self.flow;
        let previous = std::mem::replace(&mut flow.targets[label].last_edge, flow.edges.len() as u32);
        flow.edges.extend([previous, flow.block]);
        flow.edges.extend_from_slice(&args);
        self.block_of(label)
    }

    fn branch(&mut self, jump: Jump) {
        let target = self.edge(jump);
        self.close(Op::Branch, &[target]);
    }

    /// Gives a label's parameters the arguments of its only jump.
    fn fall_into(&mut self, (label, args): Jump) {
        for (&param, &arg) in self.code.params(label).iter().zip(args) {
            self.ids[param] = self.value(arg);
        }
    }

    /// Opens a label's block, with a phi for each parameter whose arguments differ. Says whether anything jumps to it.
    fn join(&mut self, label: Label) -> bool {
        let block = self.block_of(label);
        self.open(block, false);
        let last_edge = self.flow.targets[label].last_edge as usize;
        if last_edge == 0 {
            return false;
        }
        for (index, &param) in self.code.params(label).iter().enumerate() {
            let (mut operands, mut edge) = (Words::new(), last_edge);
            while edge != 0 {
                operands.extend([self.flow.edges[edge + 2 + index], self.flow.edges[edge + 1]]);
                edge = self.flow.edges[edge] as usize;
            }
            let agree = operands.iter().step_by(2).all(|&id| id == operands[0]);
            self.ids[param] = if agree { operands[0] } else { self.emit(Op::Phi, self.code.ty(param), &operands) };
        }
        true
    }

    fn merge(&mut self, label: Label) {
        if !self.join(label) {
            self.close(Op::Unreachable, &[]);
        }
    }

    fn lone_jump(&self, region: Region) -> Option<Jump<'a>> {
        let code = self.code;
        match code[region] {
            [only] => match code[only].op {
                Ir::Jump(label) => Some((label, code.args(only))),
                _ => None,
            },
            _ => None,
        }
    }

    /// Gives a jump if the construct ends in one, rather than at its merge.
    fn write_if(&mut self, mut condition: Value, construct: &If) -> Option<Jump<'a>> {
        let mut arms = [construct.then, construct.otherwise];
        if self.code[condition].op == Ir::Unary(ir::UnaryOp::Not) {
            condition = self.code.args(condition)[0];
            arms.reverse();
        }
        let condition = self.value(condition);
        let jumps = arms.map(|arm| self.lone_jump(arm));

        // A conditional break or continue needs no construct: the other arm simply follows.
        if let Some((side, exit)) =
            (0..2).find_map(|side| Some((side, jumps[side].filter(|it| it.0 != construct.merge)?)))
        {
            let rest = self.fresh();
            let mut operands = [condition, rest, rest];
            operands[1 + side] = self.edge(exit);
            self.close(Op::BranchConditional, &operands);
            self.open(rest, true);
            let jump = self.region(arms[1 - side])?;
            if jump.0 != construct.merge {
                return Some(jump);
            }
            self.fall_into(jump);
            return None;
        }

        self.leave_loop_header();
        let merge = self.block_of(construct.merge);
        let blocks = match jumps {
            [_, Some(jump)] => [self.fresh(), self.edge(jump)],
            [Some(jump), None] => [self.edge(jump), self.fresh()],
            [None, None] => [self.fresh(), self.fresh()],
        };
        let control = match construct.hint {
            Hint::None | Hint::Delegate => SelectionControl::NONE,
            Hint::Keep => SelectionControl::DONT_FLATTEN,
            Hint::Remove => SelectionControl::FLATTEN,
        };
        self.body.emit(Op::SelectionMerge, &[merge, control.bits()]);
        self.close(Op::BranchConditional, &[condition, blocks[0], blocks[1]]);
        self.write_arms(blocks.into_iter().zip(arms), construct.merge);
        None
    }

    fn write_arms(&mut self, arms: impl Iterator<Item = (Id, Region)>, merge: Label) {
        for (block, arm) in arms {
            if block != self.flow.targets[merge].block {
                self.open(block, false);
                self.closed_region(arm);
            }
        }
        self.merge(merge);
    }

    fn write_switch(&mut self, selector: Value, construct: &Switch) {
        let selector = self.value(selector);
        self.leave_loop_header();
        let merge = self.block_of(construct.merge);
        // Empty arms go straight to the merge, as long as they all give it the same values.
        let mut direct = None;
        let mut block_for = |writer: &mut Self, arm| match writer.lone_jump(arm) {
            Some(jump) if direct == Some(jump) => merge,
            Some(jump) if direct.is_none() && jump.0 == construct.merge => writer.edge(*direct.insert(jump)),
            _ => writer.fresh(),
        };
        let default = block_for(self, construct.default);
        let mut operands = Words::from_slice(&[selector, default]);
        let mut arms = SmallVec::<[(Id, Region); 8]>::from_slice(&[(default, construct.default)]);
        for case in construct.cases.iter().filter(|case| !case.values.is_empty()) {
            let block = block_for(self, case.body);
            operands.extend(case.values.iter().flat_map(|&value| [value, block]));
            arms.push((block, case.body));
        }
        self.body.emit(Op::SelectionMerge, &[merge, SelectionControl::NONE.bits()]);
        self.body.overflowed |= operands.len() / 2 - 1 > crate::section::MAX_PARTS;
        self.close(Op::Switch, &operands);
        self.write_arms(arms.into_iter(), construct.merge);
    }

    fn write_loop(&mut self, initial: &[Value], construct: &Loop) {
        let initial = self.values(initial);
        self.leave_loop_header();
        let (before, header) = (self.flow.block, self.block_of(construct.header));
        self.close(Op::Branch, &[header]);
        self.open(header, false);
        const PHI_WORDS: usize = 7;
        let (params, first_phi) = (self.code.params(construct.header), self.body.words.len());
        for (&param, initial) in params.iter().zip(initial) {
            self.ids[param] = self.emit(Op::Phi, self.code.ty(param), &[initial, before, initial, 0]);
        }
        let control = match construct.hint {
            Hint::None => LoopControl::NONE,
            Hint::Keep => LoopControl::DONT_UNROLL,
            Hint::Remove | Hint::Delegate => LoopControl::UNROLL,
        };
        self.flow.pending_loop = Some([self.block_of(construct.merge), self.block_of(construct.next), control.bits()]);
        let (outer_operand, scope) = (self.flow.continue_operand, self.scoped.len());

        let continues = match self.region(construct.body) {
            Some(jump)
                if jump.0 == construct.next && self.flow.targets[jump.0].last_edge == 0 && self.flow.block_is_plain =>
            {
                self.body.words[self.flow.continue_operand] = self.flow.block;
                self.fall_into(jump);
                true
            }
            last => {
                if let Some(jump) = last {
                    self.branch(jump);
                }
                self.forget_since(scope);
                self.join(construct.next)
            }
        };
        let back_edge = if continues { self.region(construct.continuing) } else { None };
        let updated = back_edge.map_or_else(Words::new, |(_, args)| self.values(args));
        for index in 0..params.len() {
            let phi = &mut self.body.words[first_phi + index * PHI_WORDS..][..PHI_WORDS];
            phi[5] = updated.get(index).copied().unwrap_or(phi[5]);
            phi[6] = self.flow.block;
        }
        self.close(Op::Branch, &[header]);
        self.forget_since(scope);
        self.flow.continue_operand = outer_operand;
        self.merge(construct.merge);
    }
}
