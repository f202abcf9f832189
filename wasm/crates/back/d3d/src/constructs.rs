//! Which branch, loop or switch each node is in. A construct is needed only if something in it is, or a value that it gives.

use ir::Label;

use crate::{Id, Motion, Op, Program};

/// Stands for the whole program.
const OUTERMOST: u32 = 0;

pub struct Constructs {
    /// For each node, the innermost construct around it. The marker that opens one is outside it.
    around: Vec<u32>,
    of_label: Vec<u32>,
    /// The markers of each construct and the jumps to its labels, until they are found to be needed.
    parts: Vec<Vec<Id>>,
}

impl Constructs {
    pub fn is_part(op: Op) -> bool {
        use Op::*;
        matches!(
            op,
            Jump(_) | If(_) | Else | Loop(..) | Continuing(_) | Switch(_) | Case(..) | Default | Block | End(_)
        )
    }

    pub fn find(program: &Program) -> Self {
        let mut all = Self {
            around: Vec::with_capacity(program.nodes.len()),
            of_label: vec![OUTERMOST; program.jumps.len()],
            parts: vec![Vec::new()],
        };
        let (mut current, mut outer, mut jumps) = (OUTERMOST, Vec::new(), Vec::new());
        for (id, node) in (0..).map(Id).zip(&program.nodes) {
            all.around.push(if node.scope == 0 { OUTERMOST } else { current });
            if node.motion != Motion::Effect || !Self::is_part(node.op) {
                continue;
            }
            match node.op {
                Op::Jump(label) => jumps.push((id, label)),
                Op::If(_) | Op::Loop(..) | Op::Switch(_) | Op::Block => {
                    outer.push(std::mem::replace(&mut current, all.parts.len() as u32));
                    all.parts.push(vec![id]);
                }
                _ => all.parts[current as usize].push(id),
            }
            if let Op::Loop(label, _) | Op::Continuing(label) | Op::End(label) = node.op {
                all.of_label[label.0 as usize] = current;
            }
            if let Op::End(_) = node.op {
                current = outer.pop().expect("what ends was opened");
            }
        }
        for (jump, Label(label)) in jumps {
            all.parts[all.of_label[label as usize] as usize].push(jump);
        }
        all
    }

    /// Adds the control flow that a live node needs.
    pub fn need(&mut self, id: Id, op: Op, pending: &mut Vec<Id>) {
        pending.append(&mut self.parts[self.around[id.index()] as usize]);
        if let Op::Phi(label, _) = op {
            pending.append(&mut self.parts[self.of_label[label.0 as usize] as usize]);
        }
    }
}
