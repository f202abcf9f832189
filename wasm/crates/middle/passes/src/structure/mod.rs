//! Makes every jump legal, and control flow as small as it can be. It works from the innermost construct outwards.

mod blocks;
mod escapes;
mod flatten;
mod prune;
mod selects;

use ir::*;

use crate::emit::Emitter;

struct Structurer<'a> {
    out: &'a mut Emitter,
    /// The jumps written so far whose constructs are still open.
    jumps: Vec<Value>,
    /// Where `continue` goes.
    next: Option<Label>,
    /// Blocks after which the shader ends.
    final_blocks: Vec<Label>,
    depth: u32,
    needs_pruning: bool,
    warnings: &'a mut Vec<Diagnostic>,
}

pub fn structure(out: &mut Emitter, body: Region, warnings: &mut Vec<Diagnostic>) -> Region {
    out.precise = false;
    let mut structurer = Structurer {
        out,
        jumps: Vec::new(),
        next: None,
        final_blocks: Vec::new(),
        depth: 0,
        needs_pruning: false,
        warnings,
    };
    let body = structurer.closed_region(body);
    if structurer.needs_pruning { prune::prune(&mut out.module.code, body) } else { body }
}

impl Structurer<'_> {
    fn closed_region(&mut self, region: Region) -> Region {
        let start = self.out.open.len();
        self.region(region);
        self.out.close(start)
    }

    fn region(&mut self, region: Region) {
        self.depth += 1;
        for index in 0..self.out.module.code[region].len() {
            let value = self.out.module.code[region][index];
            match self.prepare(value) {
                Op::If(id) => self.branch(value, id),
                Op::Loop(id) => self.repeat(value, id),
                Op::Switch(id) if self.out.module.code.switches[id].cases.is_empty() => {
                    self.block(value, id, self.out.module.code[region][index + 1]);
                }
                Op::Switch(id) => self.switch(value, id),
                _ => {
                    self.out.open.push(value);
                    continue;
                }
            }
            if self.out.open.last().is_some_and(|&last| self.out.op(last).is_terminator()) {
                break;
            }
        }
        self.depth -= 1;
    }

    #[inline(never)]
    fn prepare(&mut self, value: Value) -> Op {
        let Inst { op, args, .. } = self.out.module.code[value];
        if self.out.module.code[args].iter().any(|&arg| matches!(self.out.op(arg), Op::Alias)) {
            for index in 0..self.out.module.code[args].len() {
                let operand = self.out.resolve(self.out.module.code[args][index]);
                self.out.module.code.list_mut(args)[index] = operand;
            }
        }
        match op {
            Op::Jump(label) if self.final_blocks.contains(&label) => self.out.module.code.insts[value].op = Op::Return,
            Op::Jump(_) => self.jumps.push(value),
            _ => {}
        }
        op
    }

    /// Takes the jumps to `label` out of those from `first` on.
    fn take_jumps(&mut self, first: usize, label: Label) -> Vec<Value> {
        self.jumps.extract_if(first.., |jump| self.out.op(*jump) == Op::Jump(label)).collect()
    }

    fn branch(&mut self, value: Value, id: IfId) {
        let (If { then, otherwise, merge, hint }, first) = (self.out.module.code.ifs[id], self.jumps.len());
        self.out.module.code.ifs[id].then = self.closed_region(then);
        if self.jumps.len() > first {
            self.jumps.pop_if(|jump| self.out.op(*jump) == Op::Jump(merge));
        }
        self.out.module.code.ifs[id].otherwise = self.closed_region(otherwise);
        self.jumps.pop_if(|jump| self.out.op(*jump) == Op::Jump(merge));
        if hint == Hint::Remove {
            self.hoist_derivatives(value);
        }
        self.push_branch(value, id);
    }

    fn repeat(&mut self, value: Value, id: LoopId) {
        let Loop { header, body, next, continuing, merge, .. } = self.out.module.code.loops[id];
        let (first, outer) = (self.jumps.len(), self.next.replace(next));
        self.out.module.code.loops[id].body = self.closed_region(body);
        self.out.module.code.loops[id].continuing = self.closed_region(continuing);
        self.next = outer;
        self.take_jumps(first, next);
        self.take_jumps(first, header);
        self.push_breakable(value, merge, first);
    }

    fn switch(&mut self, value: Value, id: SwitchId) {
        let (Switch { default, merge, .. }, first) = (&self.out.module.code.switches[id], self.jumps.len());
        let (default, merge) = (*default, *merge);
        for index in 0..self.out.module.code.switches[id].cases.len() {
            let body = self.closed_region(self.out.module.code.switches[id].cases[index].body);
            self.out.module.code.switches[id].cases[index].body = body;
        }
        self.out.module.code.switches[id].default = self.closed_region(default);
        self.push_breakable(value, merge, first);
    }

    fn block(&mut self, value: Value, id: SwitchId, following: Value) {
        let Switch { default: body, merge, .. } = self.out.module.code.switches[id];
        let ends_shader = match self.out.op(following) {
            Op::Jump(label) => self.final_blocks.contains(&label),
            op => op == Op::Return,
        };
        if ends_shader {
            self.final_blocks.push(merge);
            self.region(body);
            self.final_blocks.pop();
            return;
        }
        let first = self.jumps.len();
        let body = self.closed_region(body);
        if !self.push_as_branches(body, merge, first) {
            self.out.module.code.switches[id].default = body;
            self.push_breakable(value, merge, first);
        }
    }
}
