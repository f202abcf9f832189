//! The types that ray operations take and give.

use crate::*;

pub fn accepts(module: &Module, op: RayOp, ty: TypeId, args: &[TypeId]) -> bool {
    const U: TypeId = TypeId::U32;
    const F: TypeId = TypeId::F32;
    const V: TypeId = TypeId::vector(Scalar::F32, 3);
    let types = &module.types;
    let is_structure = |ty| types[ty] == Type::AccelerationStructure;
    let is_in = |ty, space| types.pointee(ty).is_some_and(|(_, it)| it == space);
    op.is_allowed_in(module.entry.stage)
        && match (op, args) {
            (RayOp::NewQuery(_), []) => ty == U,
            (RayOp::Begin, &[U, structure, U, U, V, F, V, F]) => ty == TypeId::VOID && is_structure(structure),
            (RayOp::Proceed, [U]) => ty == TypeId::BOOL,
            (RayOp::Get(value, _), [] | [U]) => {
                args.len() == usize::from(op.takes_query() || value == RayValue::TrianglePosition)
                    && types.scalar_of(ty) == Some(value.shape().0)
            }
            (RayOp::Trace, &[structure, U, U, U, U, U, V, F, V, F, payload]) => {
                ty == TypeId::VOID && is_structure(structure) && is_in(payload, Space::Payload)
            }
            (RayOp::Call, &[U, data]) => ty == TypeId::VOID && is_in(data, Space::CallableData),
            (RayOp::ReportHit, &[F, U, attributes]) => ty == TypeId::BOOL && is_in(attributes, Space::HitAttributes),
            (RayOp::Abort | RayOp::CommitTriangle, [U])
            | (RayOp::CommitProcedural, [U, F])
            | (RayOp::IgnoreHit | RayOp::AcceptHit, []) => ty == TypeId::VOID,
            _ => false,
        }
}
