//! Constructs to basic blocks. An arm that only jumps needs no block, and neither does a label with one way in.

use d3d::{Id, Op, Ty};
use ir::{Hint, Label};

use crate::body::{Body, Remark};
use crate::llvm::{Code, Value};

/// A branch or switch, some of whose targets are still to come.
struct Open {
    block: u32,
    /// Among the module's operands: the false target, or the default one.
    fallback: usize,
    next_case: usize,
    /// Where the true edge goes, if it has no block of its own.
    direct: Option<Label>,
}

#[derive(Default)]
pub struct Flow {
    open: Vec<Open>,
    /// The current block's jump, held back in case its target can go on in the same block.
    pending: Option<Label>,
    /// The headers of the loops that must stay loops.
    kept_loops: Vec<Label>,
    /// Each phi, with the position of its operands.
    phis: Vec<(Id, usize)>,
    /// A call that never returns has just been written.
    pub has_ended: bool,
}

impl Body<'_, '_> {
    fn current_block(&self) -> u32 {
        self.llvm.body.block_count - 1
    }

    /// A jump's own value is the block that it leaves.
    fn leaves(&mut self, jump: Id, block: u32) {
        self.values[jump.index()] = Value::literal(block);
    }

    fn flush_jump(&mut self) {
        if let Some(label) = self.flow.pending.take() {
            self.llvm.instruction(Code::Branch, [Value::label(label)]);
            if self.flow.kept_loops.last() == Some(&label) {
                self.flow.kept_loops.pop();
                self.remark(Remark::KeepLoop);
            }
        }
    }

    fn begin_block(&mut self) -> u32 {
        self.flush_jump();
        self.llvm.body.block_count += 1;
        self.current_block()
    }

    fn place(&mut self, label: Label) {
        match self.program.jumps_to(label) {
            [] => {}
            [_] if self.flow.pending == Some(label) => self.flow.pending = None,
            _ => self.llvm.body.labels[label.0 as usize] = self.begin_block(),
        }
    }

    /// The label of an arm that does nothing but jump. A loop's entry is a jump too, but not the end of an arm.
    fn lone_jump(&self, rest: &[Id]) -> Option<Label> {
        match (self.program[rest[0]].op, self.program[rest[1]].op) {
            (Op::Jump(label), Op::Else | Op::End(_)) => Some(label),
            _ => None,
        }
    }

    /// Gives how many of the following nodes it has dealt with.
    pub fn control(&mut self, id: Id, rest: &[Id]) -> usize {
        let code = &self.shader.module.code;
        match self.program[id].op {
            Op::Jump(label) => {
                self.leaves(id, self.current_block());
                self.flow.pending = Some(label);
            }
            Op::Return => {
                let code = if std::mem::take(&mut self.flow.has_ended) { Code::Unreachable } else { Code::Return };
                self.llvm.instruction(code, []);
            }
            Op::If(construct) => return self.branch(id, construct.map_or(Hint::None, |it| code.ifs[it].hint), rest),
            Op::Else => return self.otherwise(rest),
            Op::Loop(header, construct) => {
                self.place(header);
                if code.loops[construct].hint == Hint::Keep && self.program.jumps_to(header).len() > 1 {
                    self.flow.kept_loops.push(header);
                }
            }
            Op::Continuing(label) | Op::End(label) => self.place(label),
            Op::Switch(construct) => self.switch(id, &code.switches[construct]),
            Op::Case(construct, index) => {
                let block = Value::literal(self.begin_block());
                let open = self.flow.open.last_mut().expect("a case is in a switch");
                for _ in &code.switches[construct].cases[index as usize].values {
                    self.llvm.body.operands[open.next_case + 1] = block;
                    open.next_case += 2;
                }
            }
            Op::Default => {
                let open = self.flow.open.pop().expect("a default is in a switch");
                self.llvm.body.operands[open.fallback] = Value::literal(self.begin_block());
            }
            Op::Phi(label, _) => {
                let first = self.llvm.body.operands.len();
                let ty = self.llvm.types.scalar(self.program[id].ty);
                self.llvm.body.operands.resize(first + 1 + 2 * self.program.jumps_to(label).len(), ty.into());
                self.values[id.index()] = self.llvm.finish_instruction(Code::Phi, true, first);
                self.flow.phis.push((id, first + 1));
            }
            _ => {}
        }
        0
    }

    fn branch(&mut self, id: Id, hint: Hint, rest: &[Id]) -> usize {
        let (block, direct) = (self.current_block(), self.lone_jump(rest));
        let condition = self.value(self.program.args(id)[0]);
        self.flow.open.push(Open { block, fallback: self.llvm.body.operands.len() + 1, next_case: 0, direct });
        let target = direct.map_or(Value::literal(block + 1), Value::label);
        self.llvm.instruction(Code::Branch, [target, Value::NONE, condition]);
        match hint {
            Hint::Keep => self.remark(Remark::Branch),
            Hint::Remove => self.remark(Remark::Flatten),
            Hint::None | Hint::Delegate => {}
        }
        if direct.is_some() {
            self.leaves(rest[0], block);
            return 1;
        }
        self.begin_block();
        0
    }

    /// A phi could not tell two edges from one block apart, so only one of them may be direct.
    fn otherwise(&mut self, rest: &[Id]) -> usize {
        let open = self.flow.open.pop().expect("an else is in a branch");
        let direct = self.lone_jump(rest).filter(|&label| open.direct != Some(label));
        self.llvm.body.operands[open.fallback] =
            direct.map_or_else(|| Value::literal(self.begin_block()), Value::label);
        if direct.is_some() {
            self.leaves(rest[0], open.block);
        }
        direct.is_some().into()
    }

    fn switch(&mut self, id: Id, construct: &ir::Switch) {
        let (ty, selector) = (self.llvm.types.scalar(Ty::I32), self.value(self.program.args(id)[0]));
        let first = self.llvm.body.operands.len();
        self.llvm.body.operands.extend([ty.into(), selector, Value::NONE]);
        for &bits in construct.cases.iter().flat_map(|case| &case.values) {
            let value = self.llvm.int(bits);
            self.llvm.body.operands.extend([value, Value::NONE]);
        }
        self.llvm.finish_instruction(Code::Switch, false, first);
        self.flow.open.push(Open {
            block: self.current_block(),
            fallback: first + 2,
            next_case: first + 3,
            direct: None,
        });
    }

    /// Ends the function: the last back edge may still be pending, and only now does every phi's value exist.
    pub fn finish(&mut self) {
        self.flush_jump();
        for (phi, first) in std::mem::take(&mut self.flow.phis) {
            let Op::Phi(label, index) = self.program[phi].op else { unreachable!("only phis are listed") };
            for (position, &jump) in self.program.jumps_to(label).iter().enumerate() {
                self.llvm.body.operands[first + 2 * position] = self.value(self.program.args(jump)[index as usize]);
                self.llvm.body.operands[first + 2 * position + 1] = self.values[jump.index()];
            }
        }
    }
}
