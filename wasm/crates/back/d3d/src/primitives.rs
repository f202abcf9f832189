//! Direct3D's codes for primitives, and the rules that it holds geometry, tessellation and mesh shaders to.

use ir::{Diagnostic, EntryPoint, Primitive, Primitives, Stage};

use crate::{Intrinsic, Op, Program, Signature, Target};

/// The `D3D_PRIMITIVE` that is read.
pub fn input_code(it: &Primitives) -> u32 {
    const PATCH: u32 = 7;
    it.input.map_or(PATCH + it.input_vertices, |input| input as u32)
}

/// The `D3D_PRIMITIVE_TOPOLOGY` of a geometry shader's streams.
pub fn topology_code(it: &Primitives) -> u32 {
    it.output.map_or(0, |output| 2 * output.vertex_count() - 1)
}

/// The `D3D_TESSELLATOR_DOMAIN`, `_PARTITIONING` and `_OUTPUT_PRIMITIVE`, or 0 for what is not stated.
pub fn tessellator_codes(it: &Primitives) -> [u32; 3] {
    let output =
        it.output.map_or(0, |output| output as u32 + u32::from(output == Primitive::Triangle && !it.is_clockwise));
    [it.domain.map_or(0, |it| it as u32), it.partitioning.map_or(0, |it| it as u32), output]
}

fn scalars(signature: &Signature) -> u64 {
    signature.elements.iter().map(|element| u64::from(element.rows * element.columns)).sum()
}

/// What a program has that its stage must not.
fn excess(program: &Program, entry: &EntryPoint) -> Option<&'static str> {
    let it = &entry.primitives;
    let (outputs, payload) = (scalars(&program.outputs), u64::from(it.payload_bytes.unwrap_or(0)));
    let rounded = |count: u32| u64::from(count).next_multiple_of(32);
    let mesh =
        4 * (outputs * rounded(it.output_vertices) + scalars(&program.per_primitive) * rounded(it.output_primitives));
    let is_meshing = matches!(entry.stage, Stage::Task | Stage::Mesh);
    Some(match entry.stage {
        Stage::Geometry if outputs * u64::from(it.output_vertices) > 1024 => {
            "more than 1024 components in all of a geometry shader's vertices"
        }
        Stage::TessellationControl if outputs * u64::from(it.output_vertices) > 3968 => {
            "more than 3968 components in all of a hull shader's control points"
        }
        _ if is_meshing && entry.thread_count.iter().product::<u32>() > 128 => {
            "an amplification or mesh shader of more than 128 threads"
        }
        _ if payload > 16384 => "a payload of more than 16384 bytes",
        Stage::Mesh if it.output == Some(Primitive::Point) => "a mesh of points",
        Stage::Mesh if it.output_vertices.max(it.output_primitives) > 256 => {
            "a mesh of more than 256 vertices or primitives"
        }
        Stage::Mesh if mesh > 32768 || mesh + payload > 48128 => {
            "a mesh of more than 32768 bytes, or of more than 48128 with its payload"
        }
        Stage::Mesh if program.outputs.register_count(0) + program.per_primitive.register_count(0) > 32 => {
            "a mesh whose vertices and primitives need more than 32 registers together"
        }
        _ => return None,
    })
}

pub(crate) fn check(program: &Program, entry: &EntryPoint, target: Target) -> Result<(), Diagnostic> {
    if let Some(what) = excess(program, entry) {
        return Err(target.cannot_express(what, entry.location));
    }
    match entry.stage {
        Stage::Mesh => check_comes_first(program, entry, Intrinsic::SetMeshOutputCounts),
        Stage::Task => check_comes_first(program, entry, Intrinsic::DispatchMesh),
        _ => Ok(()),
    }
}

/// The call must be written once, and lie on every path to a mesh's output or to the end of an amplification shader.
fn check_comes_first(program: &Program, entry: &EntryPoint, call: Intrinsic) -> Result<(), Diagnostic> {
    let is_mesh = call == Intrinsic::SetMeshOutputCounts;
    let (mut calls, mut has_run) = (0, false);
    let (mut at_labels, mut at_branches) = (vec![true; program.jumps.len()], Vec::new());
    for node in program.order.iter().map(|&id| &program[id]) {
        let fault = match node.op {
            Op::Intrinsic(intrinsic) if intrinsic == call => {
                (calls, has_run) = (calls + 1, true);
                (calls > 1).then_some(if is_mesh {
                    "a second call of SetMeshOutputCounts"
                } else {
                    "a second call of DispatchMesh"
                })
            }
            Op::Output(_) | Op::Intrinsic(Intrinsic::EmitIndices) if !has_run => {
                Some("an output that may be written before SetMeshOutputCounts is called")
            }
            Op::Return if !has_run && !is_mesh => {
                Some("an amplification shader that may end without calling DispatchMesh")
            }
            op => {
                match op {
                    Op::Jump(label) => at_labels[label.0 as usize] &= has_run,
                    Op::Loop(label, _) | Op::Continuing(label) | Op::End(label) => {
                        has_run = at_labels[label.0 as usize]
                    }
                    Op::If(_) | Op::Switch(_) => at_branches.push(has_run),
                    Op::Case(..) => has_run = at_branches[at_branches.len() - 1],
                    Op::Else | Op::Default => has_run = at_branches.pop().expect("an arm is in a branch"),
                    _ => {}
                }
                None
            }
        };
        if let Some(what) = fault {
            return Err(
                Target::Dxil.cannot_express(what, if node.op == Op::Return { entry.location } else { node.location })
            );
        }
    }
    Ok(())
}
