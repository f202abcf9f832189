//! The operations of geometry, tessellation and mesh shaders.

use ir::{Domain, PrimitiveOp, TypeId, Value};

use super::{Lanes, Scalarizer};
use crate::{Id, Intrinsic, Motion, Op, Semantic, Ty};

impl Scalarizer<'_> {
    /// Walks a hull shader again, for its patch constant function.
    pub(super) fn patch_phase(&mut self) {
        self.stage.patch_phase = Some(self.b.program.nodes.len());
        self.b.forget_all();
        self.arrays.forget_all();
        self.recent.clear();
        self.region(self.module.body());
    }

    pub(super) fn primitive_operation(&mut self, op: PrimitiveOp, args: &[Value], ty: TypeId) -> Lanes {
        let (intrinsic, operands) = match op {
            PrimitiveOp::IsPatchPhase => return self.b.bool(self.stage.patch_phase.is_some()).into(),
            PrimitiveOp::LoadOutput { output, slot } => {
                let start = self.stage.outputs[output.0 as usize].expect("a control point is in the signature");
                let (scalar, count) = self.shape(ty);
                let point = Some(self.vertex_index(args[0], self.module.entry.primitives.output_vertices));
                let varying = &self.module.outputs[output];
                return Lanes::build(count, |lane| {
                    self.read_port(start.at(varying, slot, lane), point, Ty::of(scalar))
                });
            }
            PrimitiveOp::StoreComponent { output, slot, component } => {
                self.store_output(output, slot, Some(component), args);
                return Lanes::default();
            }
            PrimitiveOp::EmitVertex(stream) => (Intrinsic::EmitStream, self.b.byte(stream).into()),
            PrimitiveOp::EndStrip(stream) => (Intrinsic::CutStream, self.b.byte(stream).into()),
            PrimitiveOp::SetMeshCounts => (Intrinsic::SetMeshOutputCounts, self.concatenate(args)),
            PrimitiveOp::DispatchMesh => {
                let mut operands = self.concatenate(&args[..3]);
                operands.push(self.record(args[3]));
                self.recent.clear();
                (Intrinsic::DispatchMesh, operands)
            }
            PrimitiveOp::AwaitControlPoints => unreachable!("only Vulkan's hull shader waits"),
        };
        self.b.effect(Op::Intrinsic(intrinsic), &operands);
        Lanes::default()
    }

    /// A constant that is out of bounds can read anything, but must validate.
    pub(super) fn vertex_index(&mut self, vertex: Value, count: u32) -> Id {
        let index = self.first(vertex);
        if self.b.program.constant(index).is_some_and(|index| index >= count.into()) { self.b.int(0) } else { index }
    }

    /// Only a triangle has a third coordinate.
    pub(super) fn domain_location(&mut self) -> Lanes {
        Lanes::build(3, |axis| {
            if axis == 2 && self.module.entry.primitives.domain != Some(Domain::Triangle) {
                return self.b.constant(Ty::F32, 0);
            }
            let axis = self.b.byte(axis as u8);
            self.b.call(Intrinsic::DomainLocation, Ty::F32, &[axis], Motion::Hoisted)
        })
    }

    pub(super) fn emit_indices(&mut self, primitive: Id, indices: &[Id], component: Option<u8>) {
        if component.is_some() {
            return self.refuse("writing some of a primitive's indices without the others");
        }
        let mut operands =
            Lanes::of(&[primitive, self.b.undefined(Ty::I32), self.b.undefined(Ty::I32), self.b.undefined(Ty::I32)]);
        operands.ids[1..=indices.len()].copy_from_slice(indices);
        self.b.effect(Op::Intrinsic(Intrinsic::EmitIndices), &operands);
    }

    /// No thread can complete the system values of a mesh's vertices, as it cannot know what the others have written.
    pub(super) fn check_mesh_outputs(&mut self) {
        let is_incomplete =
            |it: &&crate::Element| it.semantic != Semantic::Arbitrary && it.used != (1 << it.columns) - 1;
        let incomplete = self
            .b
            .program
            .outputs
            .elements
            .iter()
            .find(is_incomplete)
            .map(|it| (it.location, format!("a mesh that leaves some of {} unwritten", it.name)));
        if let Some((location, what)) = incomplete {
            self.b.location = location;
            self.refuse(&what);
        }
    }
}
