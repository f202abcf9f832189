//! The execution modes and operations of geometry, tessellation and mesh shaders.

use ir::{Domain, Partitioning, Primitive, PrimitiveOp, Stage, TypeId, Value};
use spirv::{Capability, ExecutionMode, MemorySemantics, Op, Scope, StorageClass};

use crate::section::{Id, Section};
use crate::writer::Writer;

impl Writer<'_> {
    /// Comes before all that depends on the version.
    pub fn require_stage(&mut self) {
        let entry = &self.module.entry;
        match entry.stage {
            Stage::TessellationControl | Stage::TessellationEvaluation => self.require(Capability::Tessellation),
            Stage::Geometry => {
                self.require(Capability::Geometry);
                if entry.primitives.streams > 1 {
                    self.require(Capability::GeometryStreams);
                }
            }
            Stage::Task | Stage::Mesh => {
                let has_ext = self.features.may_be_1_4()
                    && (self.allows("SPV_EXT_mesh_shader") || !self.allows("SPV_NV_mesh_shader"));
                self.require(if has_ext { Capability::MeshShadingEXT } else { Capability::MeshShadingNV });
            }
            Stage::Vertex | Stage::Fragment | Stage::Compute | ir::ray_stages!() => {}
        }
    }

    pub fn primitive_modes(&mut self, function: Id, section: &mut Section) {
        use ExecutionMode::*;
        let (stage, it) = (self.module.entry.stage, self.module.entry.primitives);
        let mut mode = |mode: ExecutionMode, operands: &[u32]| {
            section.emit_parts(Op::ExecutionMode, &[function, mode as u32], operands)
        };
        match it.domain {
            Some(Domain::Isoline) => mode(Isolines, &[]),
            Some(Domain::Triangle) => mode(Triangles, &[]),
            Some(Domain::Quad) => mode(Quads, &[]),
            None => {}
        }
        match it.partitioning {
            // Direct3D's tessellator too leaves it to the shader to round to a power of two.
            Some(Partitioning::Integer | Partitioning::Pow2) => mode(SpacingEqual, &[]),
            Some(Partitioning::FractionalOdd) => mode(SpacingFractionalOdd, &[]),
            Some(Partitioning::FractionalEven) => mode(SpacingFractionalEven, &[]),
            None => {}
        }
        match it.input {
            Some(Primitive::Point) => mode(InputPoints, &[]),
            Some(Primitive::Line) => mode(InputLines, &[]),
            Some(Primitive::Triangle) => mode(Triangles, &[]),
            Some(Primitive::LineAdjacency) => mode(InputLinesAdjacency, &[]),
            Some(Primitive::TriangleAdjacency) => mode(InputTrianglesAdjacency, &[]),
            None if it.instances > 0 => _ = self.cannot_express("a geometry shader that reads a patch"),
            None => {}
        }
        let Some(output) = it.output else { return };
        let order = if it.is_clockwise { VertexOrderCw } else { VertexOrderCcw };
        let outputs = match stage {
            Stage::Geometry => {
                mode(Invocations, &[it.instances]);
                [Some(OutputPoints), Some(OutputLineStrip), Some(OutputTriangleStrip)]
            }
            Stage::Mesh => {
                mode(OutputPrimitivesEXT, &[it.output_primitives.max(1)]);
                [Some(OutputPoints), Some(OutputLinesEXT), Some(OutputTrianglesEXT)]
            }
            _ => [Some(PointMode), None, Some(order)],
        };
        outputs[output.vertex_count() as usize - 1].into_iter().for_each(|output| mode(output, &[]));
        // Vulkan allows no count of zero.
        mode(OutputVertices, &[it.output_vertices.max(1)]);
    }

    /// Gives 0 for an operation without a result.
    pub fn primitive_operation(&mut self, op: PrimitiveOp, ty: TypeId, args: &[Value]) -> Id {
        let operands = self.values(args);
        match op {
            PrimitiveOp::LoadOutput { output, slot } => {
                let pointer = self.output_pointer(output, slot, Some(operands[0]));
                return self.emit(Op::Load, ty, &[pointer]);
            }
            PrimitiveOp::StoreComponent { output, component, .. } if let Some(indices) = self.flat_indices(output) => {
                self.store_indices_nv(indices, component, args);
            }
            PrimitiveOp::StoreComponent { output, slot, component } => {
                let mut pointer = self.output_pointer(output, slot, Some(operands[1]));
                if self.module.types.slots(self.module.outputs[output].ty).1.shape().1 > 1 {
                    let (scalar, component) = (self.ty(self.code.ty(args[0])), self.u32(component.into()));
                    let ty = self.pointer_type(StorageClass::Output, scalar);
                    pointer = self.emit_typed(Op::AccessChain, ty, &[pointer, component]);
                }
                self.body.emit(Op::Store, &[pointer, operands[0]]);
            }
            PrimitiveOp::EmitVertex(stream) => self.on_stream([Op::EmitVertex, Op::EmitStreamVertex], stream),
            PrimitiveOp::EndStrip(stream) => self.on_stream([Op::EndPrimitive, Op::EndStreamPrimitive], stream),
            PrimitiveOp::AwaitControlPoints => {
                let operands = [Scope::Workgroup as u32, Scope::Invocation as u32, MemorySemantics::empty().bits()]
                    .map(|it| self.u32(it));
                self.body.emit(Op::ControlBarrier, &operands);
            }
            PrimitiveOp::SetMeshCounts if self.is_mesh_nv() => self.set_count_nv(operands[1]),
            PrimitiveOp::SetMeshCounts => {
                // The execution modes say at least 1, also where no array is declared.
                let it = self.module.entry.primitives;
                let mut counts = args.iter().zip([it.output_vertices, it.output_primitives]);
                if counts.any(|(&count, most)| self.code.constant_bits(count) > Some(most.max(1).into())) {
                    self.cannot_express("a mesh with more vertices or primitives than its arrays hold");
                }
                self.body.emit(Op::SetMeshOutputsEXT, &operands);
            }
            PrimitiveOp::DispatchMesh => {
                self.barrier(ir::Barrier { synchronize: true, workgroup_memory: true, device_memory: false });
                if self.is_mesh_nv() {
                    self.dispatch_nv(&operands, self.module.pointee(args[3]).0);
                } else {
                    self.leave_with(Op::EmitMeshTasksEXT, &operands);
                }
            }
            PrimitiveOp::IsPatchPhase => unreachable!("only Direct3D has phases"),
        }
        0
    }

    fn on_stream(&mut self, [only, numbered]: [Op; 2], stream: u8) {
        if self.features.has(Capability::GeometryStreams) {
            let stream = self.u32(stream.into());
            self.body.emit(numbered, &[stream]);
        } else {
            self.body.emit(only, &[]);
        }
    }
}
