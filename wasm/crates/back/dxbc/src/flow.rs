//! Control flow. A phi is a temporary that each jump sets.
//!
//! `continue` would skip a loop's continuing part, so a body that needs it is wrapped in a loop that runs once. Every
//! early exit is then a `break`, and one that passes several constructs carries a flag.

use d3d::{Id, Op, Program};
use ir::{Label, Module};

use crate::opcode::{IF_NONZERO, Opcode};
use crate::operand::Operand;
use crate::select::{Refusal, Selector, check_type, width};

const MAX_NESTING: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    If,
    Loop,
    Once,
    Switch,
}

struct Construct {
    kind: Kind,
    /// Where leaving it goes.
    exit: Label,
    /// The instruction that opens it. Before it, unless it is an `If`, is a place to clear `flag`.
    start: usize,
    /// Says that a break from an inner construct is meant for this one.
    flag: Option<Operand>,
    /// The flags that must be tested after it.
    passing: Vec<Operand>,
}

pub struct Flow {
    open: Vec<Construct>,
    /// For each label, its live phis.
    phis: Vec<Vec<Id>>,
    /// For each label: whether it starts a continuing part, and is jumped to from the midst of the body.
    wrapped: Vec<bool>,
    /// The merge of each `Block`, the first one last.
    block_exits: Vec<Label>,
}

impl Flow {
    pub fn new(module: &Module, program: &Program) -> Self {
        let labels = program.jumps.len();
        let mut flow = Self {
            open: Vec::new(),
            phis: vec![Vec::new(); labels],
            wrapped: vec![false; labels],
            block_exits: Vec::new(),
        };
        let mut ends_if = vec![false; labels];
        for &id in &program.order {
            if let Op::If(Some(construct)) = program[id].op {
                ends_if[module.code.ifs[construct].merge.0 as usize] = true;
            }
        }
        // Backwards, `ahead` is the continuing part that control would reach with nothing in between.
        let (mut ahead, mut ends) = (None, Vec::new());
        for &id in program.order.iter().rev() {
            ahead = match program[id].op {
                Op::Continuing(next) => Some(next),
                Op::End(merge) => {
                    let after = ahead.filter(|_| ends_if[merge.0 as usize] && program.jumps_to(merge).is_empty());
                    ends.push((merge, after));
                    after
                }
                Op::Else => ends.last().and_then(|end| end.1),
                op => {
                    match op {
                        Op::Jump(label) => flow.wrapped[label.0 as usize] |= ahead != Some(label),
                        Op::Phi(label, _) => flow.phis[label.0 as usize].push(id),
                        Op::Block => flow.block_exits.extend(ends.pop().map(|end| end.0)),
                        Op::If(_) | Op::Loop(..) | Op::Switch(_) => drop(ends.pop()),
                        _ => {}
                    }
                    None
                }
            };
        }
        flow
    }

    pub fn is_control(op: Op) -> bool {
        use Op::*;
        matches!(
            op,
            Phi(..)
                | If(_)
                | Else
                | Loop(..)
                | Continuing(_)
                | Switch(_)
                | Case(..)
                | Default
                | Block
                | End(_)
                | Jump(_)
                | Return
        )
    }
}

impl Selector<'_> {
    fn open(&mut self, kind: Kind, exit: Label, opcode: Opcode, operands: &[Operand]) -> Result<(), Refusal> {
        if kind != Kind::If {
            self.out.emit(Opcode::Nop, &[]);
        }
        self.flow.open.push(Construct {
            kind,
            exit,
            start: self.out.instructions.len(),
            flag: None,
            passing: Vec::new(),
        });
        self.out.emit(opcode, operands);
        if self.flow.open.len() > MAX_NESTING { Err("control flow nested more than 64 deep") } else { Ok(()) }
    }

    fn close(&mut self) {
        let construct = self.flow.open.pop().expect("an end closes a construct");
        self.drop_empty_else();
        match construct.kind {
            Kind::If => self.out.emit(Opcode::EndIf, &[]),
            Kind::Switch => {
                self.end_case();
                self.out.emit(Opcode::EndSwitch, &[])
            }
            Kind::Once => {
                self.end_case();
                self.out.emit(Opcode::EndLoop, &[])
            }
            Kind::Loop => {
                self.out.loops.push(construct.start..self.out.instructions.len() + 1);
                self.out.emit(Opcode::EndLoop, &[])
            }
        };
        for flag in construct.passing {
            self.break_if(flag, IF_NONZERO);
        }
    }

    /// To vkd3d, which runs D3D12 games on Linux, `breakc` leaves a loop even where a switch is nearer.
    fn break_if(&mut self, condition: Operand, when: u32) {
        let innermost = self.flow.open.iter().rfind(|construct| construct.kind != Kind::If);
        if innermost.is_some_and(|construct| construct.kind != Kind::Switch) {
            self.out.emit(Opcode::BreakIf, &[condition]).controls = when;
        } else {
            self.out.emit(Opcode::If, &[condition]).controls = when;
            self.out.emit(Opcode::Break, &[]);
            self.out.emit(Opcode::EndIf, &[]);
        }
    }

    fn drop_empty_else(&mut self) {
        self.out.instructions.pop_if(|last| last.opcode == Opcode::Else);
    }

    /// Even where every path has left, the format wants a case to end plainly.
    fn end_case(&mut self) {
        if !matches!(self.out.last().opcode, Opcode::Break | Opcode::Ret | Opcode::Switch) {
            self.out.emit(Opcode::Break, &[]);
        }
    }

    /// Gives how many of the following nodes it has dealt with.
    pub fn control(&mut self, id: Id, rest: &[Id]) -> Result<usize, Refusal> {
        let code = &self.module.code;
        let args = self.program.args(id);
        match self.program[id].op {
            Op::If(Some(construct)) => {
                let merge = code.ifs[construct].merge;
                if let Some(when) = self.conditional_break(merge, rest) {
                    self.break_if(self.value(args[0]), when);
                    return Ok(4);
                }
                self.open(Kind::If, merge, Opcode::If, &[self.value(args[0])])?;
                self.out.last().controls = IF_NONZERO;
            }
            Op::Else => _ = self.out.emit(Opcode::Else, &[]),
            Op::Loop(_, construct) => {
                let ir::Loop { next, merge, .. } = code.loops[construct];
                self.open(Kind::Loop, merge, Opcode::Loop, &[])?;
                if self.flow.wrapped[next.0 as usize] {
                    self.open(Kind::Once, next, Opcode::Loop, &[])?;
                }
            }
            Op::Continuing(next) if self.flow.wrapped[next.0 as usize] => self.close(),
            Op::Switch(construct) => {
                self.open(Kind::Switch, code.switches[construct].merge, Opcode::Switch, &[self.value(args[0])])?
            }
            Op::Case(construct, index) => {
                self.end_case();
                for &bits in &code.switches[construct].cases[index as usize].values {
                    self.out.emit(Opcode::Case, &[Operand::int(bits)]);
                }
            }
            Op::Default => {
                self.end_case();
                self.out.emit(Opcode::Default, &[]);
            }
            Op::Block => {
                let exit = self.flow.block_exits.pop().expect("a block has an end");
                self.open(Kind::Once, exit, Opcode::Loop, &[])?;
            }
            Op::End(_) => self.close(),
            Op::Jump(label) => {
                self.set_phis(label, args)?;
                self.leave(label);
            }
            Op::Return => _ = self.out.emit(Opcode::Ret, &[]),
            _ => {}
        }
        Ok(0)
    }

    /// The test for a branch of which one arm only breaks, and the other does nothing.
    fn conditional_break(&self, merge: Label, rest: &[Id]) -> Option<u32> {
        let innermost = self.flow.open.iter().rfind(|construct| construct.kind != Kind::If)?.exit;
        let ops = rest.first_chunk::<4>()?.map(|id| self.program[id].op);
        let [Op::Jump(then), Op::Else, Op::Jump(otherwise), Op::End(_)] = ops else { return None };
        let plain = [innermost, merge].iter().all(|label| self.flow.phis[label.0 as usize].is_empty());
        [((innermost, merge), IF_NONZERO), ((merge, innermost), 0)]
            .into_iter()
            .find_map(|(arms, when)| (plain && arms == (then, otherwise)).then_some(when))
    }

    /// All phis take their values at once, so one that feeds another is saved first.
    fn set_phis(&mut self, label: Label, args: &[Id]) -> Result<(), Refusal> {
        let mut moves = Vec::new();
        for &phi in self.flow.phis[label.0 as usize].iter().rev() {
            let node = &self.program[phi];
            check_type(node.ty)?;
            if self.values[phi.index()] == Operand::NULL {
                self.values[phi.index()] = self.out.temporary(width(node.ty));
            }
            let Op::Phi(_, index) = node.op else { unreachable!("only phis are listed") };
            moves.push((node.ty, self.values[phi.index()], self.value(args[index as usize])));
        }
        moves.retain(|(_, to, from)| to != from);
        let mut targets: Vec<u32> = moves.iter().flat_map(|(_, to, _)| to.temporaries()).collect();
        ir::sort(&mut targets);
        for (ty, _, from) in &mut moves {
            if from.temporaries().any(|source| targets.binary_search(&source).is_ok()) {
                let saved = self.out.temporary(width(*ty));
                self.copy(*ty, saved, *from);
                *from = saved;
            }
        }
        moves.into_iter().for_each(|(ty, to, from)| self.copy(ty, to, from));
        Ok(())
    }

    /// A jump that leaves no breakable construct only runs on into its label.
    fn leave(&mut self, label: Label) {
        let breakable = |construct: &Construct| construct.kind != Kind::If;
        let Some(target) = self.flow.open.iter().rposition(|construct| construct.exit == label && breakable(construct))
        else {
            return;
        };
        let (outer, inner) = self.flow.open.split_at_mut(target + 1);
        let target = &mut outer[target];
        if inner.iter().any(breakable) {
            let flag = *target.flag.get_or_insert_with(|| {
                let flag = self.out.temporary(1);
                self.out.replace(target.start - 1, Opcode::Mov, &[flag.written(), Operand::int(0)]);
                flag
            });
            for construct in
                inner.iter_mut().filter(|construct| breakable(construct) && !construct.passing.contains(&flag))
            {
                construct.passing.push(flag);
            }
            self.out.emit(Opcode::Mov, &[flag.written(), Operand::int(u32::MAX)]);
        }
        self.out.emit(Opcode::Break, &[]);
    }
}
