//! A function's blocks, and the edges between them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spirv::Op;
use spirv_decl::{Function, Id, Instruction, Module, Result, invalid};

/// Blocks are named by their index.
#[derive(Clone, Copy, Debug)]
pub enum Header {
    None,
    Selection { merge: usize, control: u32 },
    Loop { merge: usize, continuing: usize, control: u32 },
}

#[derive(Debug)]
pub struct Block<'a> {
    pub id: Id,
    /// In `Graph::phis`.
    pub phis: Range<usize>,
    /// The words from its label to its merge instruction or terminator.
    pub words: Range<usize>,
    pub header: Header,
    pub terminator: Instruction<'a>,
    /// In the terminator's order.
    pub successors: SmallVec<[usize; 2]>,
    /// The reachable blocks that branch here, other than by a back edge.
    pub predecessors: u32,
    /// Rises along every edge but a back edge.
    pub order: usize,
    pub has_call: bool,
}

#[derive(Debug)]
pub struct Graph<'a> {
    /// The `OpFunction`.
    pub declaration: Instruction<'a>,
    pub parameters: Vec<Instruction<'a>>,
    pub blocks: Vec<Block<'a>>,
    pub phis: Vec<Instruction<'a>>,
    /// Its only return is outside all constructs.
    pub returns_at_end: bool,
}

impl<'a> Graph<'a> {
    pub fn new(spirv: &'a Module, function: &Function) -> Result<Self> {
        let mut insts = spirv.instructions(function.words.clone());
        let declaration = insts.next().ok_or_else(|| invalid(function.words.start, "a function is empty"))?;
        let mut graph =
            Graph { declaration, parameters: Vec::new(), blocks: Vec::new(), phis: Vec::new(), returns_at_end: false };
        let (mut indices, mut merges) = (FxHashMap::default(), Vec::new());
        while let Some(inst) = insts.next() {
            match inst.op {
                Op::FunctionParameter if graph.blocks.is_empty() => graph.parameters.push(inst),
                Op::Label => {
                    if indices.insert(inst.word(0)?, graph.blocks.len()).is_some() {
                        return Err(inst.invalid("a label is defined twice"));
                    }
                    merges.push(graph.add_block(&inst, &mut insts)?);
                }
                // Debug information may lie between blocks.
                Op::Line | Op::NoLine | Op::ExtInst => {}
                _ => return Err(inst.invalid("an instruction is outside any block")),
            }
        }
        if graph.blocks.is_empty() {
            return Err(declaration.invalid("a function has no body"));
        }
        for (block, merge) in graph.blocks.iter_mut().zip(merges) {
            block.link(merge, &indices)?;
        }
        graph.count_predecessors();
        graph.returns_at_end = graph.ends_in_only_return();
        Ok(graph)
    }

    /// Gives its merge instruction.
    fn add_block(
        &mut self,
        label: &Instruction,
        insts: &mut impl Iterator<Item = Instruction<'a>>,
    ) -> Result<Option<Instruction<'a>>> {
        let (first_phi, mut merge, mut has_call) = (self.phis.len(), None, false);
        for inst in insts {
            match inst.op {
                Op::Line | Op::NoLine => {}
                op if is_terminator(op) => {
                    self.blocks.push(Block {
                        id: label.word(0)?,
                        phis: first_phi..self.phis.len(),
                        words: label.end()..merge.unwrap_or(inst).offset,
                        header: Header::None,
                        terminator: inst,
                        successors: SmallVec::new(),
                        predecessors: 0,
                        order: 0,
                        has_call,
                    });
                    return Ok(merge);
                }
                _ if merge.is_some() => return Err(inst.invalid("a merge instruction is not followed by a branch")),
                Op::Label => break,
                Op::Phi => self.phis.push(inst),
                Op::SelectionMerge | Op::LoopMerge => merge = Some(inst),
                op => has_call |= op == Op::FunctionCall,
            }
        }
        Err(label.invalid("a block has no terminator"))
    }

    /// A depth-first search, which also numbers the blocks in reverse postorder.
    fn count_predecessors(&mut self) {
        const OPEN: usize = usize::MAX;
        let blocks = &mut self.blocks;
        let mut latest_predecessor = vec![OPEN; blocks.len()];
        let mut next_order = blocks.len();
        let mut stack = vec![(0, 0)];
        blocks[0].order = OPEN;
        while let Some((block, edge)) = stack.pop() {
            if let Some(&successor) = blocks[block].successors.get(edge) {
                stack.push((block, edge + 1));
                if blocks[successor].order == 0 {
                    blocks[successor].order = OPEN;
                    stack.push((successor, 0));
                }
                continue;
            }
            for successor in blocks[block].successors.clone() {
                if blocks[successor].order != OPEN && latest_predecessor[successor] != block {
                    latest_predecessor[successor] = block;
                    blocks[successor].predecessors += 1;
                }
            }
            blocks[block].order = next_order;
            next_order -= 1;
        }
    }

    fn ends_in_only_return(&self) -> bool {
        let returns = |block: &Block| matches!(block.terminator.op, Op::Return | Op::ReturnValue) && block.order != 0;
        let mut block = &self.blocks[0];
        loop {
            let next = match (block.header, block.terminator.op) {
                (Header::Selection { merge, .. } | Header::Loop { merge, .. }, _) => merge,
                (_, Op::Branch) => block.successors[0],
                _ => return returns(block) && self.blocks.iter().filter(|block| returns(block)).count() == 1,
            };
            if self.blocks[next].order <= block.order {
                return false;
            }
            block = &self.blocks[next];
        }
    }
}

impl Block<'_> {
    fn link(&mut self, merge: Option<Instruction>, indices: &FxHashMap<Id, usize>) -> Result<()> {
        let last = &self.terminator;
        let find = |id: Id| indices.get(&id).copied().ok_or_else(|| last.invalid("a branch's target is not a block"));
        self.successors = match last.op {
            Op::Branch => SmallVec::from_slice(&[find(last.word(0)?)?]),
            Op::BranchConditional => SmallVec::from_slice(&[find(last.word(1)?)?, find(last.word(2)?)?]),
            Op::Switch => {
                // The selector's width is not known yet. It is checked against this guess when the switch is read.
                let targets = |width: usize| -> Result<SmallVec<_>> {
                    let cases = last.rest(2).chunks(width + 1).map(|case| find(case.get(width).copied().unwrap_or(0)));
                    [find(last.word(1)?)].into_iter().chain(cases).collect()
                };
                targets(1).or_else(|_| targets(2))?
            }
            _ => SmallVec::new(),
        };
        let Some(inst) = merge else { return Ok(()) };
        let merge = find(inst.word(0)?)?;
        self.header = match (inst.op, last.op) {
            (Op::LoopMerge, Op::Branch | Op::BranchConditional) => {
                Header::Loop { merge, continuing: find(inst.word(1)?)?, control: inst.word(2)? }
            }
            (Op::SelectionMerge, Op::BranchConditional | Op::Switch) => {
                Header::Selection { merge, control: inst.word(1)? }
            }
            _ => return Err(last.invalid("this terminator cannot follow that merge instruction")),
        };
        Ok(())
    }
}

fn is_terminator(op: Op) -> bool {
    use Op::*;
    matches!(op, Branch | BranchConditional | Switch | Return | ReturnValue | Kill | TerminateInvocation | Unreachable)
}
