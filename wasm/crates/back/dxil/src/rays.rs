//! The `dx.op` functions of ray queries and ray pipelines.

use d3d::{Id, Op, Ty};
use ir::{RayOp, RayValue, Whose};

use crate::body::Body;
use crate::llvm::{Attributes, Value};
use crate::operations::{Class, Overload, suffix};

/// By `RayValue`: the name of a ray shader's function, and the opcode for each `Whose`.
const GETTERS: [(&str, [u8; 3]); 22] = [
    ("dispatchRaysIndex", [145, 0, 0]),
    ("dispatchRaysDimensions", [146, 0, 0]),
    ("rayFlags", [144, 195, 0]),
    ("rayTMin", [153, 198, 0]),
    ("worldRayOrigin", [147, 196, 0]),
    ("worldRayDirection", [148, 197, 0]),
    ("rayTCurrent", [154, 199, 200]),
    ("instanceIndex", [142, 201, 207]),
    ("instanceID", [141, 202, 208]),
    ("geometryIndex", [213, 203, 209]),
    ("primitiveIndex", [161, 204, 210]),
    ("objectRayOrigin", [149, 205, 211]),
    ("objectRayDirection", [150, 206, 212]),
    ("objectToWorld", [151, 186, 188]),
    ("worldToObject", [152, 187, 189]),
    ("hitKind", [143, 0, 0]),
    // Only SPIR-V has a triangle's corners.
    ("", [0, 0, 0]),
    ("", [0, 185, 184]),
    ("", [0, 190, 0]),
    ("", [0, 191, 192]),
    ("", [0, 193, 194]),
    ("", [0, 214, 215]),
];

fn function_of(op: RayOp) -> (u8, &'static str, Attributes) {
    use Attributes::{Effect, NoReturn, ReadNone, ReadOnly};
    match op {
        RayOp::IgnoreHit => (155, "ignoreHit", NoReturn),
        RayOp::AcceptHit => (156, "acceptHitAndEndSearch", NoReturn),
        RayOp::Trace => (157, "traceRay", Effect),
        RayOp::ReportHit => (158, "reportHit", Effect),
        RayOp::Call => (159, "callShader", Effect),
        RayOp::NewQuery(_) => (178, "allocateRayQuery", Effect),
        RayOp::Begin => (179, "rayQuery_TraceRayInline", Effect),
        RayOp::Proceed => (180, "rayQuery_Proceed", Effect),
        RayOp::Abort => (181, "rayQuery_Abort", Effect),
        RayOp::CommitTriangle => (182, "rayQuery_CommitNonOpaqueTriangleHit", Effect),
        RayOp::CommitProcedural => (183, "rayQuery_CommitProceduralPrimitiveHit", Effect),
        RayOp::Get(value, whose) => {
            let (name, opcodes) = GETTERS[value as usize];
            let (name, attributes) = match (whose, value.shape()) {
                (Whose::Shader, _) => (name, if value == RayValue::T { ReadOnly } else { ReadNone }),
                (_, (_, 1, 1)) => ("rayQuery_StateScalar", ReadOnly),
                (_, (_, 1, _)) => ("rayQuery_StateVector", ReadOnly),
                _ => ("rayQuery_StateMatrix", ReadOnly),
            };
            (opcodes[whose as usize], name, attributes)
        }
    }
}

impl Body<'_, '_> {
    pub fn ray(&mut self, op: RayOp, result: Ty, args: &[Id]) -> Value {
        let (opcode, name, attributes) = function_of(op);
        let mut overload = if matches!(op, RayOp::NewQuery(_)) { "" } else { suffix(result) };
        for &arg in args {
            if let Op::Record(variable) = self.program[arg].op {
                let (record, value) = (self.record_type(variable), self.value(arg));
                self.arguments.push((value, self.llvm.types.pointer(record.ty, 0)));
                overload = record.suffix;
            } else {
                self.push_all(&[arg]);
            }
        }
        self.flow.has_ended = attributes == Attributes::NoReturn;
        let class = Class { name, attributes, overload: Overload::None, result: None };
        self.call_opcode(opcode.into(), &class, result, overload)
    }
}
