//! The PSV0 part: what the Direct3D 12 runtime checks when it makes a pipeline, since it never reads the bitcode.

use d3d::{Class, Container, Element, Feature, Intrinsic, Motion, Op, Program, Semantic, Shape};
use ir::Stage;

use crate::Shader;

const RUNTIME_INFO_BYTES: u32 = 52;
const RESOURCE_BYTES: u32 = 24;
const ELEMENT_BYTES: u32 = 16;

fn mark(mask: &mut [u32], element: &Element, row: u8, columns: u8) {
    if let Some(register) = element.register {
        let bit = usize::from(register + row) * 4 + usize::from(element.first_column);
        mask[bit / 32] |= u32::from(columns) << (bit % 32);
    }
}

fn used_components(elements: &[Element]) -> [u32; 4] {
    let mut mask = [0; 4];
    for element in elements {
        (0..element.rows).for_each(|row| mark(&mut mask, element, row, element.used));
    }
    mask
}

/// Each output that differs between views costs registers for every view, so this is worth following closely.
fn outputs_by_view(program: &Program) -> [u32; 4] {
    let mut varies = vec![false; program.nodes.len()];
    let mut mask = [0; 4];
    for &id in &program.order {
        let node = &program[id];
        varies[id.index()] =
            node.op == Op::Intrinsic(Intrinsic::ViewId) || program.args(id).iter().any(|arg| varies[arg.index()]);
        match node.op {
            _ if !varies[id.index()] => {}
            Op::Output(port) => {
                mark(&mut mask, &program.outputs.elements[usize::from(port.element)], port.row, 1 << port.column)
            }
            // Past control flow or memory, anything may vary.
            _ if node.motion == Motion::Effect || node.op == Op::Store => {
                return used_components(&program.outputs.elements);
            }
            _ => {}
        }
    }
    mask
}

/// Masks of outputs: those that depend on the view, if it is read, then those that depend on each input component.
/// Any input that is read is taken to reach every output.
pub fn dependencies(program: &Program, features: u64) -> Vec<u32> {
    let words = program.outputs.register_count().div_ceil(8) as usize;
    let components = 4 * program.inputs.register_count() as usize;
    let mut masks = Vec::with_capacity(words * (components + 1));
    if features & Feature::VIEW_ID != 0 {
        masks.extend_from_slice(&outputs_by_view(program)[..words]);
    }
    let (read, written) = (used_components(&program.inputs.elements), used_components(&program.outputs.elements));
    for component in 0..components {
        let is_read = read[component / 32] >> (component % 32) & 1;
        masks.extend(written[..words].iter().map(|word| word * is_read));
    }
    masks
}

pub fn stage_kind(stage: Stage) -> u32 {
    match stage {
        Stage::Fragment => 0,
        Stage::Vertex => 1,
        Stage::Geometry => 2,
        Stage::TessellationControl => 3,
        Stage::TessellationEvaluation => 4,
        Stage::Compute => 5,
        Stage::RayGeneration => 7,
        Stage::Intersection => 8,
        Stage::AnyHit => 9,
        Stage::ClosestHit => 10,
        Stage::Miss => 11,
        Stage::Callable => 12,
        Stage::Mesh => 13,
        Stage::Task => 14,
    }
}

pub fn write(shader: &Shader, out: &mut Container) {
    let (entry, program) = (&shader.module.entry, &shader.program);
    let (inputs, outputs) = (&program.inputs, &program.outputs);
    let stage_facts = match entry.stage {
        Stage::Vertex => outputs.has(Semantic::Position).into(),
        Stage::Fragment => {
            let writes_depth = outputs.elements.iter().any(|element| element.semantic.is_depth());
            u32::from(writes_depth) | u32::from(inputs.is_per_sample()) << 8
        }
        Stage::Compute | ir::native_stages!() => 0,
    };
    out.words(&[RUNTIME_INFO_BYTES, stage_facts, 0, 0, 0]);
    out.words(&shader.wave_size.map_or([0, u32::MAX], |[smallest, largest, _]| [smallest, largest.max(smallest)]));
    out.words(&[
        stage_kind(entry.stage) | u32::from(shader.features & Feature::VIEW_ID != 0) << 8,
        inputs.elements.len() as u32 | (outputs.elements.len() as u32) << 8 | inputs.register_count() << 24,
        outputs.register_count(),
    ]);
    out.words(&if entry.stage.has_workgroup() { entry.thread_count } else { [0; 3] });
    let entry_name = out.offset();
    out.words(&[0]);
    write_resources(program, out);

    let elements = || inputs.elements.iter().chain(&outputs.elements);
    out.words(&[0]);
    let strings = out.offset();
    out.text("");
    let mut indices: Vec<u32> = Vec::with_capacity(16);
    let mut records = Vec::with_capacity(inputs.elements.len() + outputs.elements.len());
    for element in elements() {
        let name = if element.semantic == Semantic::Arbitrary { out.text(&element.name) - strings } else { 0 };
        let own = element.indices();
        let known = indices.windows(element.rows.into()).position(|window| window.iter().copied().eq(own.clone()));
        let first_index = known.unwrap_or_else(|| {
            indices.extend(own);
            indices.len() - usize::from(element.rows)
        });
        let placed = element.register.map_or(0, |_| 0x40 | element.first_column << 4);
        let shape =
            [element.rows, element.register.unwrap_or(0), element.columns | placed, element.semantic.dxil_kind()];
        let kind = [element.component_type(), element.interpolation as u8, 0, 0];
        records.push([name, first_index as u32, u32::from_le_bytes(shape), u32::from_le_bytes(kind)]);
    }
    let name = out.text(&entry.name);
    out.align();
    out.patch(entry_name, name - strings);
    out.patch(strings - 4, out.offset() - strings);
    out.words(&[indices.len() as u32]);
    out.words(&indices);
    if !records.is_empty() {
        out.words(&[ELEMENT_BYTES]);
        out.words(records.as_flattened());
    }
    out.words(&shader.dependencies);
}

fn write_resources(program: &Program, out: &mut Container) {
    out.words(&[program.bound_ranges().len() as u32]);
    if !program.bound_ranges().is_empty() {
        out.words(&[RESOURCE_BYTES]);
    }
    for (class, kind) in [(Class::Constants, 2), (Class::Sampler, 1), (Class::ReadOnly, 3), (Class::ReadWrite, 6)] {
        for range in program.bound_ranges().iter().filter(|range| range.class == class) {
            let kind = match range.shape {
                Shape::RawBuffer | Shape::AccelerationStructure => kind + 1,
                Shape::StructuredBuffer => kind + 2 + u32::from(range.counter_step.is_some()),
                _ => kind,
            };
            out.words(&[
                kind,
                range.space,
                range.register,
                range.last_register(),
                range.shape as u32,
                range.atomic64.into(),
            ]);
        }
    }
}
