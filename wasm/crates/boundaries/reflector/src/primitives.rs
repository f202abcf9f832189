//! What the execution modes and variables of a geometry, tessellation or mesh stage say of its primitives.

use ir::{Domain, Partitioning, Primitive, Primitives};
use rustc_hash::FxHashMap;
use spirv_decl::spirv::{ExecutionMode, ExecutionModel, StorageClass};
use spirv_decl::{EntryPoint, Id, Module, Type, Varying};

pub fn reflect(module: &Module, entry: &EntryPoint, inputs: &[Varying]) -> Primitives {
    use ExecutionMode::*;
    use ExecutionModel::*;
    let mut it = Primitives::default();
    if matches!(entry.model, Vertex | Fragment | GLCompute) {
        return it;
    }
    let number = |mode| module.execution_mode(entry, mode).and_then(|operands| operands.first().copied());
    let which = |modes: &[ExecutionMode]| modes.iter().position(|&mode| module.execution_mode(entry, mode).is_some());
    let outputs = [Primitive::Point, Primitive::Line, Primitive::Triangle];
    it.output_vertices = number(OutputVertices).unwrap_or(0);
    match entry.model {
        TessellationControl | TessellationEvaluation => {
            it.domain =
                which(&[Isolines, Triangles, Quads]).map(|at| [Domain::Isoline, Domain::Triangle, Domain::Quad][at]);
            let spacings = [Partitioning::Integer, Partitioning::FractionalOdd, Partitioning::FractionalEven];
            it.partitioning =
                which(&[SpacingEqual, SpacingFractionalOdd, SpacingFractionalEven]).map(|at| spacings[at]);
            let output = which(&[PointMode, VertexOrderCw, VertexOrderCcw]);
            it.output = output.map(|at| if at == 0 { Primitive::Point } else { Primitive::Triangle });
            it.is_clockwise = output == Some(1);
            let patch = inputs.iter().find(|input| input.arrayed).and_then(|input| module.variable(input.variable));
            if let Some(Type::Array { length, .. }) = patch.map(|at| module.ty(module.variables[at].ty)) {
                it.input_vertices = length;
            }
        }
        Geometry => {
            let inputs = [
                Primitive::Point,
                Primitive::Line,
                Primitive::Triangle,
                Primitive::LineAdjacency,
                Primitive::TriangleAdjacency,
            ];
            it.input = which(&[InputPoints, InputLines, Triangles, InputLinesAdjacency, InputTrianglesAdjacency])
                .map(|at| inputs[at]);
            it.output = which(&[OutputPoints, OutputLineStrip, OutputTriangleStrip]).map(|at| outputs[at]);
            it.instances = number(Invocations).unwrap_or(1);
        }
        _ => {
            it.output = which(&[OutputPoints, OutputLinesEXT, OutputTrianglesEXT]).map(|at| outputs[at]);
            it.output_primitives = number(OutputPrimitivesEXT).unwrap_or(0);
            let mut listed = entry.interface.iter().filter_map(|&id| Some(&module.variables[module.variable(id)?]));
            let payload = listed.find(|variable| variable.class == StorageClass::TaskPayloadWorkgroupEXT);
            it.payload_bytes = payload.map(|variable| packed(module, variable.ty, &mut FxHashMap::default()).0);
        }
    }
    it
}

/// The size and the alignment that C would give a type.
pub fn packed(module: &Module, ty: Id, known: &mut FxHashMap<Id, (u32, u32)>) -> (u32, u32) {
    if let Some(&layout) = known.get(&ty) {
        return layout;
    }
    let align = |size: u32, alignment| size.checked_next_multiple_of(alignment).unwrap_or(u32::MAX);
    let layout = match module.ty(ty) {
        Type::Array { element: child, length: count }
        | Type::Matrix { column: child, columns: count }
        | Type::Vector { component: child, size: count } => {
            let (size, alignment) = packed(module, child, known);
            (size.saturating_mul(count), alignment)
        }
        Type::Struct { members } => {
            let (end, widest) = members.iter().fold((0, 1), |(end, widest), &member| {
                let (size, alignment) = packed(module, member, known);
                (align(end, alignment).saturating_add(size), alignment.max(widest))
            });
            (align(end, widest), widest)
        }
        Type::Int { bits, .. } | Type::Float { bits } => (bits / 8, (bits / 8).max(1)),
        _ => (4, 4),
    };
    *known.entry(ty).or_insert(layout)
}
