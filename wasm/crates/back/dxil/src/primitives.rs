//! What geometry, tessellation and mesh shaders add to a module: their payloads, and the facts about their primitives.

use d3d::primitives::{input_code, tessellator_codes, topology_code};
use d3d::{Id, Intrinsic, Op, Section, Semantic, Ty};
use ir::{Space, Stage, VariableId};

use crate::Shader;
use crate::body::{Body, GROUPSHARED};
use crate::llvm::{Global, Meta, Module, Type, Value};
use crate::operations::class_of;

const LARGEST_FACTOR: f32 = 64.0;

pub fn store(stage: Stage, section: Section) -> Intrinsic {
    match (stage, section) {
        (Stage::Mesh, Section::PerPrimitive) => Intrinsic::StorePrimitiveOutput,
        (Stage::Mesh, _) => Intrinsic::StoreVertexOutput,
        (_, Section::PerPrimitive) => Intrinsic::StorePatchConstant,
        _ => Intrinsic::StoreOutput,
    }
}

impl Body<'_, '_> {
    /// A task shader's is in groupshared memory. A mesh shader asks where its own is.
    pub fn mesh_payload(&mut self, variable: VariableId) -> Value {
        let (module, record) = (self.shader.module, self.record_type(variable));
        let ir::Variable { ref name, ty, space, .. } = module.variables[variable];
        if space == Space::TaskPayload {
            self.llvm.types.pointer(record.ty, GROUPSHARED);
            return self.llvm.global(Global {
                name: if self.shader.keeps_names { name } else { "" },
                is_resource: false,
                ty: record.ty,
                address_space: GROUPSHARED,
                alignment: module.types.packed(ty).1,
                initializer: None,
            });
        }
        let pointer = self.llvm.types.pointer(record.ty, 0);
        let callee = self.declare(&class_of(Intrinsic::GetMeshPayload), pointer, record.suffix);
        self.call_declared(callee, Intrinsic::GetMeshPayload as u32, true)
    }

    pub fn dispatch_mesh(&mut self, args: &[Id]) -> Value {
        let Op::Record(variable) = self.program[args[3]].op else { unreachable!("a payload is a record") };
        let (record, payload) = (self.record_type(variable), self.value(args[3]));
        self.push_all(&args[..3]);
        self.arguments.push((payload, self.llvm.types.pointer(record.ty, GROUPSHARED)));
        self.call_opcode(Intrinsic::DispatchMesh as u32, &class_of(Intrinsic::DispatchMesh), Ty::Void, record.suffix)
    }
}

/// The tag and the node of the entry point's property that describes its stage.
pub fn property(shader: &Shader, function_pointer: Type, llvm: &mut Module) -> Option<[Meta; 2]> {
    let entry = &shader.module.entry;
    let (it, payload) = (&entry.primitives, entry.primitives.payload_bytes.unwrap_or(0));
    let [domain, partitioning, output] = tessellator_codes(it);
    let (tag, numbers): (u32, &[u32]) = match entry.stage {
        Stage::Geometry => {
            (1, &[input_code(it), it.output_vertices, (1 << it.streams) - 1, topology_code(it), it.instances])
        }
        Stage::TessellationEvaluation => (2, &[domain, it.input_vertices]),
        Stage::TessellationControl => (3, &[hull_inputs(it), it.output_vertices, domain, partitioning, output]),
        Stage::Mesh => (9, &[it.output_vertices, it.output_primitives, mesh_topology(it), payload]),
        Stage::Task => (10, &[payload]),
        _ => return None,
    };
    let mut fields: Vec<Meta> = numbers.iter().map(|&number| llvm.meta_int(number)).collect();
    if entry.stage.has_workgroup() {
        fields.insert(0, llvm.meta_ints(entry.thread_count));
    } else if shader.program.patch_phase.is_some() {
        fields.insert(0, llvm.meta_value(function_pointer, Value::PATCH_FUNCTION));
        fields.push(llvm.meta_scalar(Ty::F32, it.max_factor.unwrap_or(LARGEST_FACTOR).to_bits().into()));
    }
    Some([llvm.meta_int(tag), llvm.metadata.node(&fields)])
}

/// A hull shader that takes no patch is said to take one point, as DXC says it.
fn hull_inputs(it: &ir::Primitives) -> u32 {
    it.input_vertices.max(1)
}

fn mesh_topology(it: &ir::Primitives) -> u32 {
    it.output.map_or(0, |output| output.vertex_count() - 1)
}

/// The two unions of the PSV0 part, which each stage fills in its own way.
pub fn pipeline_facts(shader: &Shader) -> ([u32; 4], u32) {
    let (entry, program) = (&shader.module.entry, &shader.program);
    let (it, payload) = (&entry.primitives, entry.primitives.payload_bytes.unwrap_or(0));
    let ([domain, _, output], rows) = (tessellator_codes(it), program.per_primitive.register_count(0));
    let has_position = program.outputs.has(Semantic::Position).into();
    match entry.stage {
        Stage::Geometry => {
            ([input_code(it), topology_code(it), (1 << it.streams) - 1, has_position], it.output_vertices)
        }
        Stage::TessellationControl => ([hull_inputs(it), it.output_vertices, domain, output], rows),
        Stage::TessellationEvaluation => ([it.input_vertices, has_position, domain, 0], rows),
        Stage::Mesh => {
            let shared = program.arrays.iter().filter(|array| array.space == Space::Workgroup);
            let bytes = shared.map(|array| array.length * array.element.bytes()).sum();
            ([bytes, 0, payload, it.output_vertices | it.output_primitives << 16], rows | mesh_topology(it) << 8)
        }
        _ => ([payload, 0, 0, 0], 0),
    }
}
