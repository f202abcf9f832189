//! The signatures of the functions and methods that trace rays.

use hir::{Direction, ObjectKind, Scalar, Shape, Type, TypeId, Types};
use ir::RayOp;

use crate::signature::{Resolved, invalid, wrong_count};
use crate::{Call, Operation, Parameters};

#[derive(Clone, Copy)]
enum Takes {
    Uint,
    Float,
    Structure,
    Ray,
    Data(Direction),
}

/// Whether ray shaders can pass it to one another: a struct of numbers.
pub fn is_ray_data(ty: TypeId, types: &Types) -> bool {
    matches!(types.get(ty), Type::Struct(_)) && crate::methods::plain_data(ty, types).is_ok()
}

fn is_ray(ty: TypeId, types: &Types) -> bool {
    const POINT: TypeId = TypeId::vector(Scalar::Float, 3);
    types.fields(ty).iter().map(|field| field.ty).eq([POINT, TypeId::FLOAT, POINT, TypeId::FLOAT])
}

fn result(op: RayOp, is_transposed: bool) -> TypeId {
    let RayOp::Get(value, _) = op else {
        return if matches!(op, RayOp::Proceed | RayOp::ReportHit) { TypeId::BOOL } else { TypeId::VOID };
    };
    match value.shape() {
        (ir::Scalar::Bool, ..) => TypeId::BOOL,
        (ir::Scalar::U32, _, size) => TypeId::vector(Scalar::Uint, size),
        (_, 1, size) => TypeId::vector(Scalar::Float, size),
        _ => TypeId::numeric(Scalar::Float, if is_transposed { Shape::Matrix(3, 4) } else { Shape::Matrix(4, 3) }),
    }
}

pub(crate) fn resolve(operation: Operation, call: &Call, types: &Types) -> Resolved {
    use Takes::*;
    let Operation::Ray(op, is_transposed) = operation else { return invalid("it does not trace rays") };
    let takes: &[Takes] = match op {
        RayOp::Begin => &[Structure, Uint, Uint, Ray],
        RayOp::CommitProcedural => &[Float],
        RayOp::Trace => &[Structure, Uint, Uint, Uint, Uint, Uint, Ray, Data(Direction::InOut)],
        RayOp::Call => &[Uint, Data(Direction::InOut)],
        RayOp::ReportHit => &[Float, Uint, Data(Direction::In)],
        _ => &[],
    };
    if takes.len() != call.arguments.len() {
        return wrong_count(&[takes.len()], call.arguments.len());
    }
    let mut parameters = Parameters::new();
    for (&takes, &given) in takes.iter().zip(call.arguments) {
        let is_structure = types.object(given).is_some_and(|it| it.kind == ObjectKind::RaytracingAccelerationStructure);
        let (ty, fault) = match takes {
            Uint => (TypeId::UINT, None),
            Float => (TypeId::FLOAT, None),
            Structure => (given, (!is_structure).then_some("a 'RaytracingAccelerationStructure'")),
            Ray => (given, (!is_ray(given, types)).then_some("a 'RayDesc'")),
            Data(_) => (given, (!is_ray_data(given, types)).then_some("a struct that holds only numbers")),
        };
        if let Some(wanted) = fault {
            return invalid(format!("argument {} must be {wanted}", parameters.len() + 1));
        }
        parameters.push((ty, if let Data(direction) = takes { direction } else { Direction::In }));
    }
    Ok((parameters, result(op, is_transposed)))
}
