//! Finds the nodes that an effect depends on, and drops the ranges and arrays that only dead nodes name.

use ir::Label;

use crate::builder::NONE;
use crate::constructs::Constructs;
use crate::{Id, Motion, Node, Op, Program, Section};

/// A phi that takes only one value besides itself is that value. This is known only once its loop is complete.
fn sole_value(program: &Program, phi: Id, label: Label, index: u32, replacements: &[Id]) -> Option<Id> {
    let values = program.jumps_to(label).iter().map(|&jump| resolve(replacements, program.args(jump)[index as usize]));
    let mut others = values.filter(|&value| value != phi);
    let first = others.next()?;
    others.all(|value| value == first).then_some(first)
}

fn resolve(replacements: &[Id], mut id: Id) -> Id {
    while replacements[id.index()] != NONE {
        id = replacements[id.index()];
    }
    id
}

/// `phis` lists inner loops' phis before those of the loops around them.
fn remove_trivial_phis(program: &mut Program, phis: &[Id]) {
    if phis.is_empty() {
        return;
    }
    let mut replacements = vec![NONE; program.nodes.len()];
    let mut any = false;
    for &phi in phis {
        if let Op::Phi(label, index) = program[phi].op
            && let Some(value) = sole_value(program, phi, label, index, &replacements)
        {
            replacements[phi.index()] = value;
            any = true;
        }
    }
    if any {
        for arg in &mut program.args {
            *arg = resolve(&replacements, *arg);
        }
    }
}

/// A copy of a phi that a loop's back edge passes. Only once trivial phis are gone is it known whether it is needed.
pub struct Spare {
    pub header: Label,
    pub position: usize,
    pub copy: Id,
}

/// Wine's vkd3d sets phis one after another, so none may read an earlier one of its own loop.
fn separate_phis(program: &mut Program, spares: &[Spare]) {
    for &Spare { header, position, copy } in spares {
        let Some(&back_edge) = program.jumps_to(header).last() else { continue };
        let slot = program[back_edge].first_arg as usize + position;
        if matches!(program[program.args[slot]].op, Op::Phi(own, index) if own == header && (index as usize) < position)
        {
            program.args[slot] = copy;
        }
    }
}

/// Fills `order`. `stores` holds those of each array, which matter only if the array is read. Unless it
/// `prunes`, all control flow is kept. `patch_phase` is the first node of a patch constant function.
pub fn keep_live(
    program: &mut Program,
    phis: &[Id],
    spares: &[Spare],
    mut stores: Vec<Vec<Id>>,
    prunes: bool,
    patch_phase: Option<usize>,
) {
    remove_trivial_phis(program, phis);
    separate_phis(program, spares);
    let mut constructs = prunes.then(|| Constructs::find(program));
    let mut live = vec![false; program.nodes.len()];
    let mut pending = Vec::with_capacity(64);
    let mut count = 0;
    for root in 0..program.nodes.len() {
        let Node { motion, op, .. } = program.nodes[root];
        if motion != Motion::Effect || prunes && Constructs::is_part(op) {
            continue;
        }
        pending.push(Id(root as u32));
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut live[id.index()], true) {
                continue;
            }
            count += 1;
            if let Some(constructs) = &mut constructs {
                constructs.need(id, program[id].op, &mut pending);
            }
            match program[id].op {
                Op::Jump(_) => continue,
                Op::Phi(label, index) => {
                    pending.extend(program.jumps_to(label).iter().map(|&jump| program.args(jump)[index as usize]));
                }
                Op::Extract(index) => {
                    let aggregate = program.args(id)[0];
                    program.nodes[aggregate.index()].extracted |= 1 << index;
                }
                Op::Atomic { .. } if program[program.args(id)[0]].op == Op::Field => {}
                Op::Load | Op::Atomic { .. } => pending.append(&mut stores[program.array_of(program.args(id)[0])]),
                _ => {}
            }
            for &arg in program.args(id) {
                if !live[arg.index()] {
                    pending.push(arg);
                }
            }
        }
    }

    let (mut order, mut rest) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for (index, node) in program.nodes.iter().enumerate() {
        if patch_phase == Some(index) {
            order.append(&mut rest);
            program.patch_phase = Some(order.len());
        }
        if live[index] && !matches!(node.op, Op::Constant(_) | Op::Undefined) {
            if node.scope == 0 { &mut order } else { &mut rest }.push(Id(index as u32));
        }
    }
    order.append(&mut rest);
    program.order = order;
}

/// Keeps the items that `keep` accepts, sorted by `key`. Gives the new index of each old one.
fn compact<T>(items: &mut Vec<T>, keep: &[bool], key: impl Fn(&T) -> u64) -> Vec<u32> {
    let mut kept: Vec<(u64, usize)> =
        items.iter().enumerate().filter(|&(index, _)| keep[index]).map(|(index, item)| (key(item), index)).collect();
    kept.sort_unstable();
    let mut old: Vec<Option<T>> = items.drain(..).map(Some).collect();
    let mut new_indices = vec![0; old.len()];
    for (_, index) in kept {
        new_indices[index] = items.len() as u32;
        items.extend(old[index].take());
    }
    new_indices
}

/// Leaves in the program's tables what its live nodes use, and renumbers the nodes' references. The ranges of a
/// class are in the `order` of their resources, or else as they were first used.
pub fn compact_tables(program: &mut Program, fragment: bool, order: Option<&[u32]>) {
    let (mut ranges, mut arrays) = (vec![false; program.ranges.len()], vec![false; program.arrays.len()]);
    for at in 0..program.order.len() {
        match program[program.order[at]].op {
            Op::Handle { range, .. } => ranges[range as usize] = true,
            Op::Pointer(array) => arrays[array as usize] = true,
            Op::Input(port, _) if port.section != Section::Outputs => {
                program.element_mut(port).used |= 1 << port.column
            }
            _ => {}
        }
    }
    let ranges = compact(&mut program.ranges, &ranges, |range| {
        u64::from(range.is_heap) << 40
            | (range.class as u64) << 32
            | order.map_or(0, |order| u64::from(order[range.resource.0 as usize]))
    });
    let arrays = compact(&mut program.arrays, &arrays, |_| 0);
    let [inputs, outputs] = [(&mut program.inputs, true), (&mut program.outputs, false)].map(|(signature, input)| {
        let keep = if input { signature.needed_inputs(fragment) } else { signature.needed_outputs() };
        let is_declared = signature.is_declared;
        compact(&mut signature.elements, &keep, |element| if is_declared { 0 } else { element.rank().into() })
    });
    for &id in &program.order {
        match &mut program.nodes[id.index()].op {
            Op::Handle { range, .. } => *range = ranges[*range as usize],
            Op::Pointer(array) => *array = arrays[*array as usize],
            Op::Input(port, _) if port.section == Section::Inputs => {
                port.element = inputs[usize::from(port.element)] as u16
            }
            Op::Output(port) if port.section == Section::Outputs => {
                port.element = outputs[usize::from(port.element)] as u16
            }
            _ => {}
        }
    }
}
