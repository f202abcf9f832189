//! The PSV0 part: what the Direct3D 12 runtime checks when it makes a pipeline, since it never reads the bitcode.

use d3d::{Class, Container, Feature, Program, Semantic, Shape};
use ir::Stage;

use crate::{Shader, primitives};

const RUNTIME_INFO_BYTES: u32 = 52;
const RESOURCE_BYTES: u32 = 24;
const ELEMENT_BYTES: u32 = 16;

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
    let (facts, more_facts) = match entry.stage {
        Stage::Vertex => ([outputs.has(Semantic::Position).into(), 0, 0, 0], 0),
        Stage::Fragment => {
            let writes_depth = outputs.elements.iter().any(|element| element.semantic.is_depth());
            ([u32::from(writes_depth) | u32::from(inputs.is_per_sample()) << 8, 0, 0, 0], 0)
        }
        Stage::Compute | ir::ray_stages!() => ([0; 4], 0),
        ir::primitive_stages!() | Stage::Task | Stage::Mesh => primitives::pipeline_facts(shader),
    };
    out.words(&[RUNTIME_INFO_BYTES]);
    out.words(&facts);
    out.words(&shader.wave_size.map_or([0, u32::MAX], |[smallest, largest, _]| [smallest, largest.max(smallest)]));
    let counts = [inputs, outputs, &program.per_primitive].map(|signature| signature.elements.len() as u32);
    out.words(&[
        stage_kind(entry.stage) | u32::from(shader.features & Feature::VIEW_ID != 0) << 8 | more_facts << 16,
        counts[0] | counts[1] << 8 | counts[2] << 16 | inputs.register_count(0) << 24,
        u32::from_le_bytes([0, 1, 2, 3].map(|stream| outputs.register_count(stream) as u8)),
    ]);
    out.words(&if entry.stage.has_workgroup() { entry.thread_count } else { [0; 3] });
    let entry_name = out.offset();
    out.words(&[0]);
    write_resources(program, out);

    out.words(&[0]);
    let strings = out.offset();
    out.text("");
    let mut indices: Vec<u32> = Vec::with_capacity(16);
    let mut records = Vec::with_capacity(inputs.elements.len() + outputs.elements.len());
    for element in program.elements() {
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
        let kind = [element.component_type(), element.interpolation as u8, element.stream << 4, 0];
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
    out.words(&shader.dependencies.pipeline);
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
