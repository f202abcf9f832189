//! Which outputs depend on the view, and on each input. Any input that is read is taken to reach every output.

use d3d::{Element, Feature, Intrinsic, Motion, Op, Program, Section};
use ir::Stage;

/// A bit for each component of 32 registers.
type Mask = [u32; 4];

/// The same masks, in the two orders that a container has them in.
#[derive(Default)]
pub struct Dependencies {
    /// For the PSV0 part: those of the view, then the tables.
    pub pipeline: Vec<u32>,
    /// For `dx.viewIdState`: each table after its size and its mask of the view.
    pub state: Vec<u32>,
}

fn mark(mask: &mut Mask, element: &Element, row: u8, columns: u8) {
    if let Some(register) = element.register {
        let bit = usize::from(register + row) * 4 + usize::from(element.first_column);
        mask[bit / 32] |= u32::from(columns) << (bit % 32);
    }
}

fn used_components(program: &Program, section: Section, stream: u8) -> Mask {
    let mut mask = [0; 4];
    for element in program.signature(section).of_stream(stream) {
        (0..element.rows).for_each(|row| mark(&mut mask, element, row, element.used));
    }
    mask
}

/// Each output that differs between views costs registers for every view, so this is worth following closely.
fn outputs_by_view(program: &Program, section: Section, stream: u8) -> Mask {
    let mut varies = vec![false; program.nodes.len()];
    let mut mask = [0; 4];
    for &id in &program.order {
        let node = &program[id];
        varies[id.index()] =
            matches!(node.op, Op::Intrinsic(Intrinsic::ViewId) | Op::Input(_, Intrinsic::LoadOutputControlPoint))
                || program.args(id).iter().any(|arg| varies[arg.index()]);
        match node.op {
            _ if !varies[id.index()] => {}
            Op::Output(port) if (port.section, program.element(port).stream) != (section, stream) => {}
            Op::Output(port) => mark(&mut mask, program.element(port), port.row, 1 << port.column),
            // Past control flow or memory, anything may vary.
            _ if node.motion == Motion::Effect || node.op == Op::Store => {
                return used_components(program, section, stream);
            }
            _ => {}
        }
    }
    mask
}

pub fn find(program: &Program, stage: Stage, features: u64) -> Dependencies {
    use Section::{Inputs, Outputs, PerPrimitive};
    let further: &[_] = match stage {
        Stage::Geometry => &[(Inputs, Outputs, 1), (Inputs, Outputs, 2), (Inputs, Outputs, 3)],
        Stage::TessellationControl | Stage::Mesh => &[(Inputs, PerPrimitive, 0)],
        Stage::TessellationEvaluation => &[(PerPrimitive, Outputs, 0)],
        _ => &[],
    };
    let (mut pipeline, mut tables, mut state) = (Vec::new(), Vec::new(), vec![4 * program.inputs.register_count(0)]);
    for &(from, to, stream) in [(Inputs, Outputs, 0)].iter().chain(further) {
        let (sources, targets) =
            (program.signature(from).register_count(0), program.signature(to).register_count(stream));
        let words = targets.div_ceil(8) as usize;
        state.push(4 * if from == Inputs { targets } else { sources });
        if features & Feature::VIEW_ID != 0 && from == Inputs {
            let mask = &outputs_by_view(program, to, stream)[..words];
            pipeline.extend_from_slice(mask);
            state.extend_from_slice(mask);
        }
        let (read, written, first) =
            (used_components(program, from, 0), used_components(program, to, stream), tables.len());
        for component in 0..4 * sources as usize {
            let is_read = read[component / 32] >> (component % 32) & 1;
            tables.extend(written[..words].iter().map(|word| word * is_read));
        }
        state.extend_from_slice(&tables[first..]);
    }
    pipeline.append(&mut tables);
    Dependencies { pipeline, state }
}
