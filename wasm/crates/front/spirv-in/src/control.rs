//! Rebuilds structured control flow from merge instructions, and inlines calls.
//!
//! A block either has a label, while the construct that leads to it is being read, or is read in place by the one
//! block that branches to it.

use ir::{Case, Hint, If, Label, Loop, Op as Ir, Region, Scalar, Stage, Switch, TypeId, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use spirv::Op;
use spirv_decl::{Id, Result, Type as Declared};

use crate::graph::{Graph, Header};
use crate::reader::{Operand, Reader};

#[derive(Clone, Copy, Default)]
struct Visit {
    label: Option<Label>,
    /// Something has jumped to the label.
    reached: bool,
    read: bool,
}

/// One call of a function.
struct Frame<'g, 'a> {
    graph: &'g Graph<'a>,
    visits: Vec<Visit>,
    /// The memory of each phi that has more than one source.
    phis: Vec<Option<Value>>,
    /// Where early returns go, and the memory for their result.
    exit: Option<(Label, Option<Value>)>,
    /// The result of a function that returns only at its end, at this depth.
    result: Option<Operand>,
    depth: usize,
}

/// The block that comes next in the same region, if control goes on.
type Next = Result<Option<usize>>;

impl<'a> Reader<'a> {
    /// Gives the result, if the function has one.
    pub fn call(&mut self, function: Id, args: &[Id]) -> Result<Option<Operand>> {
        let Some(graph) = self.spirv.function(function).and_then(|index| self.graphs[index].clone()) else {
            return self.invalid("the called function is missing");
        };
        self.require(args.len() == graph.parameters.len(), "a call has the wrong number of arguments")?;
        for (parameter, &arg) in graph.parameters.iter().zip(args) {
            let operand = self.operand(arg)?.clone();
            self.define(parameter.word(1)?, operand)?;
        }
        self.spend(graph.blocks.len() + graph.phis.len())?;
        let result_type = Some(graph.declaration.word(0)?).filter(|&ty| self.spirv.ty(ty) != Declared::Void);
        let mut frame = Frame {
            graph: &graph,
            visits: vec![Visit::default(); graph.blocks.len()],
            phis: Vec::with_capacity(graph.phis.len()),
            exit: None,
            result: None,
            depth: self.scopes.depth + 1,
        };
        for phi in &graph.phis {
            self.enter(phi)?;
            frame.phis.push(if phi.operands.len() > 4 { Some(self.local_of(phi.word(0)?)?) } else { None });
        }
        if graph.returns_at_end {
            self.nested(|reader| reader.sequence(&mut frame, 0))?;
            return Ok(frame.result);
        }
        let result = result_type.map(|ty| self.local_of(ty)).transpose()?;
        let exit = self.b.label(&[]);
        frame.exit = Some((exit, result));
        let body = self.region(|reader| reader.sequence(&mut frame, 0))?;
        self.emit_block(body, exit);
        Ok(result.map(|pointer| Operand::Value(self.b.load(pointer))))
    }

    fn local_of(&mut self, ty: Id) -> Result<Value> {
        let ty = self.ty(ty)?;
        Ok(self.b.local(ty))
    }

    /// A region that can be left early.
    fn emit_block(&mut self, body: Region, merge: Label) {
        let selector = self.b.u32(0);
        self.b.emit_switch(selector, Switch { cases: Vec::new(), default: body, merge });
    }

    /// Reads from a block to the end of the current region.
    fn sequence(&mut self, frame: &mut Frame<'_, 'a>, first: usize) -> Result<()> {
        let mut next = Some(first);
        while let Some(block) = next {
            if let Some(label) = frame.visits[block].label {
                frame.visits[block].reached = true;
                self.b.jump(label, &[]);
                break;
            }
            next = match frame.graph.blocks[block].header {
                Header::Loop { merge, continuing, control } => {
                    self.read_loop(frame, block, merge, continuing, control)?
                }
                _ => self.block(frame, block)?,
            };
        }
        Ok(())
    }

    fn resume(&mut self, frame: &mut Frame<'_, 'a>, next: Option<usize>) -> Result<()> {
        next.map_or(Ok(()), |block| self.sequence(frame, block))
    }

    /// While `read` runs, a branch to `block` is a jump to `label`. Gives the block if there was one.
    fn labelled(
        &mut self,
        frame: &mut Frame<'_, 'a>,
        (block, label): (usize, Label),
        read: impl FnOnce(&mut Self, &mut Frame<'_, 'a>) -> Result<()>,
    ) -> Next {
        let outer = frame.visits[block];
        frame.visits[block] = Visit { label: Some(label), reached: false, ..outer };
        read(self, frame)?;
        let inner = frame.visits[block];
        frame.visits[block] = Visit { read: inner.read, ..outer };
        Ok(inner.reached.then_some(block))
    }

    /// Wraps what `read` gives in a region that a branch to `block` leaves.
    fn block_before(
        &mut self,
        frame: &mut Frame<'_, 'a>,
        block: usize,
        read: impl FnOnce(&mut Self, &mut Frame<'_, 'a>) -> Next,
    ) -> Next {
        let label = self.b.label(&[]);
        self.labelled(frame, (block, label), |reader, frame| {
            let body = reader.region(|reader| {
                let next = read(reader, frame)?;
                reader.resume(frame, next)
            })?;
            reader.emit_block(body, label);
            Ok(())
        })
    }

    fn block(&mut self, frame: &mut Frame<'_, 'a>, index: usize) -> Next {
        let block = &frame.graph.blocks[index];
        if std::mem::replace(&mut frame.visits[index].read, true) {
            self.move_to(block.words.start - 2);
            return self.invalid("control flow is not structured: paths meet at a block that is not a merge");
        }
        for phi in block.phis.clone() {
            let inst = &frame.graph.phis[phi];
            self.enter(inst)?;
            let operand = match frame.phis[phi] {
                Some(pointer) => Operand::Value(self.b.load(pointer)),
                None => self.operand(inst.word(2)?)?.clone(),
            };
            self.define(inst.word(1)?, operand)?;
        }
        for inst in self.spirv.instructions(block.words.clone()) {
            self.enter(&inst)?;
            match inst.op {
                Op::Phi => {}
                Op::FunctionCall => {
                    if let Some(result) = self.call(inst.word(2)?, inst.rest(3))? {
                        self.define(inst.word(1)?, result)?;
                    }
                }
                _ => self.instruction(&inst)?,
            }
        }
        self.enter(&block.terminator)?;
        match block.terminator.op {
            Op::Branch => self.edge(frame, index, block.successors[0]),
            Op::BranchConditional => self.read_if(frame, index),
            Op::Switch => self.read_switch(frame, index),
            _ => self.leave(frame, index).map(|()| None),
        }
    }

    fn leave(&mut self, frame: &mut Frame<'_, 'a>, block: usize) -> Result<()> {
        let inst = &frame.graph.blocks[block].terminator;
        match (inst.op, frame.exit) {
            // An open region ends in `Unreachable`.
            (Op::Unreachable, _) => {}
            (Op::Kill | Op::TerminateInvocation, _) => {
                self.require_stage(Stage::shades_fragments)?;
                self.b.emit(Ir::Discard, TypeId::VOID, &[]);
                self.b.emit(Ir::Return, TypeId::VOID, &[]);
            }
            (_, Some((exit, result))) => {
                if let Some(pointer) = result {
                    self.store_to_local(pointer, inst.word(0)?)?;
                }
                self.b.jump(exit, &[]);
            }
            (_, None) => {
                self.require(frame.depth == self.scopes.depth, "control flow is not structured")?;
                frame.result = inst.operands.first().map(|&id| self.operand(id).cloned()).transpose()?;
            }
        }
        Ok(())
    }

    fn store_to_local(&mut self, pointer: Value, value: Id) -> Result<()> {
        let value = self.value_as(value, self.b.pointee(pointer).0)?;
        self.b.store(pointer, value);
        Ok(())
    }

    /// Gives the target's phis their values for this edge.
    fn edge(&mut self, frame: &Frame<'_, 'a>, from: usize, to: usize) -> Next {
        let Graph { blocks, phis, .. } = frame.graph;
        for phi in blocks[to].phis.clone() {
            let Some(pointer) = frame.phis[phi] else { continue };
            self.enter(&phis[phi])?;
            match phis[phi].rest(2).chunks_exact(2).find(|pair| pair[1] == blocks[from].id) {
                Some(pair) => self.store_to_local(pointer, pair[0])?,
                None => return self.invalid("a phi has no value for one of its block's predecessors"),
            }
        }
        Ok(Some(to))
    }

    fn arm(&mut self, frame: &mut Frame<'_, 'a>, from: usize, to: usize) -> Result<Region> {
        self.region(|reader| {
            reader.edge(frame, from, to)?;
            reader.sequence(frame, to)
        })
    }

    fn read_if(&mut self, frame: &mut Frame<'_, 'a>, index: usize) -> Next {
        let block = &frame.graph.blocks[index];
        let condition = self.value_as(block.terminator.word(0)?, TypeId::BOOL)?;
        let targets = [block.successors[0], block.successors[1]];
        if targets[0] == targets[1] && !matches!(block.header, Header::Selection { .. }) {
            return self.edge(frame, index, targets[0]);
        }
        let merge = self.b.label(&[]);
        // The arm of `stays` is empty: its target follows the construct.
        let emit = |reader: &mut Self, frame: &mut Frame<'_, 'a>, stays: Option<usize>, hint| {
            let mut arm = |target| match stays == Some(target) {
                true => Ok(reader.b.jump_region(merge, &[])),
                false => reader.arm(frame, index, target),
            };
            let construct = If { then: arm(targets[0])?, otherwise: arm(targets[1])?, merge, hint };
            reader.move_to(block.terminator.offset);
            reader.b.emit_if(condition, construct);
            Ok(())
        };
        match block.header {
            Header::Selection { merge: after, .. } if targets[0] == targets[1] => {
                self.block_before(frame, after, |reader, frame| reader.edge(frame, index, targets[0]))
            }
            Header::Selection { merge: after, control } => {
                self.labelled(frame, (after, merge), |reader, frame| emit(reader, frame, None, hint(control)))
            }
            _ => {
                let stays = targets.into_iter().rfind(|&target| frame.visits[target].label.is_none());
                let leaves = targets.iter().any(|&target| frame.visits[target].label.is_some());
                let stays = stays.filter(|_| leaves);
                emit(self, frame, stays, Hint::None)?;
                stays.map_or(Ok(None), |target| self.edge(frame, index, target))
            }
        }
    }

    fn read_loop(&mut self, frame: &mut Frame<'_, 'a>, header: usize, after: usize, tail: usize, control: u32) -> Next {
        let [header_label, next, merge] = [(); 3].map(|()| self.b.label(&[]));
        let last = &frame.graph.blocks[tail];
        // The IR's `continuing` cannot leave the loop, so any continue construct but the plainest ends the body instead.
        let is_shared = tail != header && last.predecessors > 1;
        let is_plain = is_shared && last.successors[..] == [header] && !last.has_call;
        self.labelled(frame, (after, merge), |reader, frame| {
            let mut body = Region::default();
            let continues = reader.labelled(frame, (if is_plain { tail } else { header }, next), |reader, frame| {
                body = reader.region(|reader| {
                    let following = match is_shared && !is_plain {
                        true => reader.block_before(frame, tail, |reader, frame| reader.block(frame, header))?,
                        false => reader.block(frame, header)?,
                    };
                    reader.resume(frame, following)
                })?;
                Ok(())
            })?;
            let continuing = reader.region(|reader| {
                if is_plain && continues.is_some() {
                    reader.block(frame, tail)?;
                }
                reader.b.jump(header_label, &[]);
                Ok(())
            })?;
            reader.move_to(frame.graph.blocks[header].terminator.offset);
            reader.b.emit_loop(&[], Loop { header: header_label, body, next, continuing, merge, hint: hint(control) });
            Ok(())
        })
    }

    fn read_switch(&mut self, frame: &mut Frame<'_, 'a>, index: usize) -> Next {
        let Graph { blocks, .. } = frame.graph;
        let Header::Selection { merge: after, .. } = blocks[index].header else {
            return self.invalid("a switch has no merge instruction");
        };
        let mut joins = blocks[index].successors.clone();
        joins.retain(|&mut it| it != after && blocks[it].predecessors > 1 && frame.visits[it].label.is_none());
        ir::sort_by_key(&mut joins, |&target| std::cmp::Reverse(blocks[target].order));
        joins.dedup();
        joins.insert(0, after);
        self.switch_before(frame, index, &joins)
    }

    /// A case that another falls into comes after the switch, behind a label of its own. `joins` is outermost first.
    fn switch_before(&mut self, frame: &mut Frame<'_, 'a>, index: usize, joins: &[usize]) -> Next {
        if joins.len() > 1 {
            return self.block_before(frame, joins[0], |reader, frame| reader.switch_before(frame, index, &joins[1..]));
        }
        let block = &frame.graph.blocks[index];
        let (selector, literals) = self.switch_selector(block.terminator.operands, block.successors.len() - 1)?;
        let merge = self.b.label(&[]);
        self.labelled(frame, (joins[0], merge), |reader, frame| {
            let (mut cases, mut case_of) = (Vec::<Case>::new(), FxHashMap::default());
            for (&target, literal) in block.successors[1..].iter().zip(literals) {
                if target != block.successors[0] {
                    let case = *case_of.entry(target).or_insert(cases.len());
                    if case == cases.len() {
                        cases.push(Case { values: SmallVec::new(), body: reader.arm(frame, index, target)? });
                    }
                    cases[case].values.push(literal);
                }
            }
            let default = reader.arm(frame, index, block.successors[0])?;
            reader.move_to(block.terminator.offset);
            reader.b.emit_switch(selector, Switch { cases, default, merge });
            Ok(())
        })
    }

    /// A 32-bit selector, and its value for each case.
    fn switch_selector(&mut self, operands: &[u32], cases: usize) -> Result<(Value, Vec<u32>)> {
        let selector = self.value(operands[0])?;
        let ty = self.b.ty(selector);
        let (scalar, size) = self.shape(ty, Scalar::is_integer)?;
        let width = scalar.bits().div_ceil(32) as usize;
        self.require(size == 1 && operands.len() == 2 + cases * (width + 1), "a switch does not fit its selector")?;
        let literals = operands[2..].chunks(width + 1).map(|case| &case[..width]);
        let mut seen = FxHashSet::default();
        self.require(literals.clone().all(|literal| seen.insert(literal)), "a switch has the same case twice")?;
        if width == 1 {
            let mask = if self.bytes.holds(operands[0]) { 0xff } else { u32::MAX };
            return Ok((self.scalar_index(operands[0])?, literals.map(|literal| literal[0] & mask).collect()));
        }
        let mut position = self.b.u32(u32::MAX);
        for (at, literal) in (0..).zip(literals) {
            let (literal, at) = (self.b.bits(ty, u64::from(literal[1]) << 32 | u64::from(literal[0])), self.b.u32(at));
            let matches = self.b.compare(ir::CompareOp::Equal, selector, literal);
            position = self.b.select(matches, at, position);
        }
        Ok((position, (0..cases as u32).collect()))
    }
}

/// Selection and loop controls agree in their two lowest bits.
fn hint(control: u32) -> Hint {
    match control & 3 {
        1 => Hint::Remove,
        2 => Hint::Keep,
        _ => Hint::None,
    }
}
