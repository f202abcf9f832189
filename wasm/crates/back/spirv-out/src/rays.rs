//! Ray queries, and the operations of ray pipelines.

use ir::{Inst, RayOp, RayValue, Space, TypeId, Value, Whose};
use spirv::{BuiltIn, Capability, Decoration, Op, StorageClass};

use crate::Options;
use crate::section::Id;
use crate::writer::{Words, Writer};

/// The ray flags that skip triangles, or boxes.
const SKIPS_PRIMITIVES: u64 = 0x300;

/// By `RayValue`.
const BUILT_INS: [BuiltIn; 17] = {
    use BuiltIn::*;
    [
        LaunchIdKHR,
        LaunchSizeKHR,
        IncomingRayFlagsKHR,
        RayTminKHR,
        WorldRayOriginKHR,
        WorldRayDirectionKHR,
        RayTmaxKHR,
        InstanceId,
        InstanceCustomIndexKHR,
        RayGeometryIndexKHR,
        PrimitiveId,
        ObjectRayOriginKHR,
        ObjectRayDirectionKHR,
        ObjectToWorldKHR,
        WorldToObjectKHR,
        HitKindKHR,
        HitTriangleVertexPositionsKHR,
    ]
};

fn getter(value: RayValue) -> Op {
    use RayValue::*;
    match value {
        Flags => Op::RayQueryGetRayFlagsKHR,
        TMin => Op::RayQueryGetRayTMinKHR,
        WorldOrigin => Op::RayQueryGetWorldRayOriginKHR,
        WorldDirection => Op::RayQueryGetWorldRayDirectionKHR,
        T => Op::RayQueryGetIntersectionTKHR,
        InstanceIndex => Op::RayQueryGetIntersectionInstanceIdKHR,
        InstanceId => Op::RayQueryGetIntersectionInstanceCustomIndexKHR,
        GeometryIndex => Op::RayQueryGetIntersectionGeometryIndexKHR,
        PrimitiveIndex => Op::RayQueryGetIntersectionPrimitiveIndexKHR,
        ObjectOrigin => Op::RayQueryGetIntersectionObjectRayOriginKHR,
        ObjectDirection => Op::RayQueryGetIntersectionObjectRayDirectionKHR,
        ObjectToWorld => Op::RayQueryGetIntersectionObjectToWorldKHR,
        WorldToObject => Op::RayQueryGetIntersectionWorldToObjectKHR,
        Type => Op::RayQueryGetIntersectionTypeKHR,
        IsNonOpaque => Op::RayQueryGetIntersectionCandidateAABBOpaqueKHR,
        IsFrontFace => Op::RayQueryGetIntersectionFrontFaceKHR,
        Barycentrics => Op::RayQueryGetIntersectionBarycentricsKHR,
        HitGroupOffset => Op::RayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR,
        LaunchId | LaunchSize | HitKind | TrianglePosition => unreachable!("a query has no such value"),
    }
}

/// The state of one entry point.
#[derive(Default)]
pub struct Rays {
    /// The instructions that make queries.
    queries: Vec<Value>,
    /// Where it is not known which query an operation takes: an array of them all. A query is then its index.
    pool: Option<Id>,
    built_ins: [Id; BUILT_INS.len()],
}

impl Options<'_> {
    /// As with DXC, naming NVIDIA's older extension asks for it.
    pub(crate) fn traces_as_nvidia(&self) -> bool {
        self.extensions.is_some_and(|names| names.contains(&"SPV_NV_ray_tracing"))
    }
}

impl Writer<'_> {
    /// The inputs must have been declared.
    pub fn begin_ray_stage(&mut self) {
        self.location = self.module.entry.location;
        if self.options.traces_as_nvidia() {
            self.require(Capability::RayTracingNV);
        } else if self.features.has_1_4() {
            self.require(Capability::RayTracingKHR);
        } else {
            let message = "ray pipelines need SPIR-V 1.4: compile for Vulkan 1.2, or 1.1spirv1.4";
            self.fail(ir::Problem::NeedsVulkanFeature, message.into());
        }
        // Its only inputs are those of its wave, and it may come back from a call in another wave.
        for variable in self.interface.clone().into_iter().filter(|&variable| variable != 0) {
            self.decorate(variable, Decoration::Volatile, &[]);
        }
        let mut attributes = self.module.variables.items().iter().filter(|it| it.space == Space::HitAttributes);
        if let Some(second) = attributes.nth(1) {
            self.location = second.location;
            self.cannot_express("an intersection shader that reports attributes of two types");
        }
    }

    /// Called for the first query.
    fn survey_queries(&mut self) {
        let (code, mut is_chosen) = (self.code, false);
        let is_new = |value: Value| matches!(code[value].op, ir::Op::Ray(RayOp::NewQuery(_)));
        code.walk(self.module.body(), &mut |value, inst| {
            self.rays.queries.extend(is_new(value).then_some(value));
            let takes_query = matches!(inst.op, ir::Op::Ray(op) if op.takes_query());
            is_chosen |= (0..).zip(&code[inst.args]).any(|(at, &arg)| is_new(arg) != (takes_query && at == 0));
        });
        self.require(Capability::RayQueryKHR);
        if is_chosen {
            self.rays.pool = Some(self.query_variable(Some(self.rays.queries.len().max(1) as u32)));
        }
    }

    fn query_variable(&mut self, length: Option<u32>) -> Id {
        let query = self.shared_type(Op::TypeRayQueryKHR, &[]);
        let ty = length.map_or(query, |length| self.array_type(query, length));
        let (pointer, variable) = (self.pointer_type(StorageClass::Function, ty), self.fresh());
        self.locals.emit(Op::Variable, &[pointer, variable, StorageClass::Function as u32]);
        variable
    }

    /// Gives 0 if there is no result.
    pub fn ray(&mut self, value: Value, op: RayOp, inst: &Inst) -> Id {
        let (args, is_nvidia) = (&self.code[inst.args], self.options.traces_as_nvidia());
        let is_of_query = op.takes_query() || matches!(op, RayOp::NewQuery(_));
        if is_of_query && self.rays.queries.is_empty() && self.rays.pool.is_none() {
            self.survey_queries();
        }
        let mut operands = self.values(args);
        if let Some(pool) = self.rays.pool.filter(|_| op.takes_query()) {
            let query = self.shared_type(Op::TypeRayQueryKHR, &[]);
            let pointer = self.pointer_type(StorageClass::Function, query);
            operands[0] = self.emit_typed(Op::AccessChain, pointer, &[pool, operands[0]]);
        }
        let flags = match op {
            RayOp::NewQuery(flags) => Some(flags.into()),
            RayOp::Begin => self.code.constant_bits(args[2]),
            RayOp::Trace if !is_nvidia => self.code.constant_bits(args[1]),
            _ => None,
        };
        if flags.is_some_and(|flags| flags & SKIPS_PRIMITIVES != 0) {
            self.require(Capability::RayTraversalPrimitiveCullingKHR);
        }
        if let (RayOp::Trace | RayOp::Call, true, Some(variable)) = (op, is_nvidia, operands.last_mut()) {
            *variable = self.u32(self.outgoing.iter().position(|it| it == variable).unwrap_or(0) as u32);
        }
        let opcode = match (op, is_nvidia) {
            (RayOp::NewQuery(_), _) if self.rays.pool.is_none() => return self.query_variable(None),
            (RayOp::NewQuery(_), _) => {
                return self.u32(self.rays.queries.iter().position(|&it| it == value).unwrap_or(0) as u32);
            }
            (RayOp::Get(value, Whose::Shader), _) => return self.ray_built_in(value, inst.ty, &operands),
            (RayOp::Get(value, whose), _) => return self.query_value(value, whose, inst.ty, operands),
            (RayOp::Proceed, _) => return self.emit(Op::RayQueryProceedKHR, inst.ty, &operands),
            (RayOp::ReportHit, _) => return self.emit(Op::ReportIntersectionKHR, inst.ty, &operands[..2]),
            (RayOp::Begin, _) => Op::RayQueryInitializeKHR,
            (RayOp::Abort, _) => Op::RayQueryTerminateKHR,
            (RayOp::CommitTriangle, _) => Op::RayQueryConfirmIntersectionKHR,
            (RayOp::CommitProcedural, _) => Op::RayQueryGenerateIntersectionKHR,
            (RayOp::Trace, false) => Op::TraceRayKHR,
            (RayOp::Trace, true) => Op::TraceNV,
            (RayOp::Call, false) => Op::ExecuteCallableKHR,
            (RayOp::Call, true) => Op::ExecuteCallableNV,
            (RayOp::IgnoreHit, false) => Op::IgnoreIntersectionKHR,
            (RayOp::IgnoreHit, true) => Op::IgnoreIntersectionNV,
            (RayOp::AcceptHit, false) => Op::TerminateRayKHR,
            (RayOp::AcceptHit, true) => Op::TerminateRayNV,
        };
        match opcode {
            Op::IgnoreIntersectionKHR | Op::TerminateRayKHR => self.leave(opcode),
            _ => self.body.emit(opcode, &operands),
        }
        0
    }

    fn query_value(&mut self, value: RayValue, whose: Whose, ty: TypeId, mut operands: Words) -> Id {
        if value == RayValue::IsNonOpaque {
            let is_opaque = self.emit(getter(value), ty, &operands);
            return self.emit(Op::LogicalNot, ty, &[is_opaque]);
        }
        if value >= RayValue::T {
            operands.push(self.u32((whose == Whose::Committed).into()));
        }
        self.emit(getter(value), ty, &operands)
    }

    fn ray_built_in(&mut self, value: RayValue, ty: TypeId, corner: &[Id]) -> Id {
        let loaded = self.ty(ty);
        let pointer = self.pointer_type(StorageClass::Input, loaded);
        if self.rays.built_ins[value as usize] == 0 {
            let mut declared = pointer;
            match value {
                RayValue::TrianglePosition => {
                    self.require(Capability::RayTracingPositionFetchKHR);
                    let corners = self.array_type(loaded, 3);
                    declared = self.pointer_type(StorageClass::Input, corners);
                }
                RayValue::GeometryIndex if self.options.traces_as_nvidia() => {
                    self.cannot_express("GeometryIndex with SPV_NV_ray_tracing");
                }
                _ => {}
            }
            let variable = self.declare_typed(Op::Variable, declared, &[StorageClass::Input as u32]);
            self.decorate(variable, Decoration::BuiltIn, &[BUILT_INS[value as usize] as u32]);
            // Reporting a hit changes it.
            if value == RayValue::T && RayOp::ReportHit.is_allowed_in(self.module.entry.stage) {
                self.decorate(variable, Decoration::Volatile, &[]);
            }
            self.interface.push(variable);
            self.rays.built_ins[value as usize] = variable;
        }
        let mut source = self.rays.built_ins[value as usize];
        if let &[corner] = corner {
            source = self.emit_typed(Op::AccessChain, pointer, &[source, corner]);
        }
        self.emit_typed(Op::Load, loaded, &[source])
    }
}
