//! The signatures of `Barrier`, and of loads and stores at device addresses.

use hir::{Access, Direction, Scalar, TypeId, Types};

use crate::constants::{ALL_MEMORY, DEVICE_SCOPE, GROUP_SCOPE, GROUP_SHARED_MEMORY, GROUP_SYNC, UAV_MEMORY};
use crate::methods::{plain_data, stored_type};
use crate::signature::{Resolved, invalid, wrong_count};
use crate::{Call, Parameters};

const UINT: (TypeId, Direction) = (TypeId::UINT, Direction::In);
const ADDRESS: (TypeId, Direction) = (TypeId::scalar(Scalar::Uint64), Direction::In);

/// A barrier that is at least as strong as the flags ask. Without `memory` it is for one resource.
pub fn flagged_barrier(memory: Option<u32>, semantics: u32) -> Option<ir::Barrier> {
    let (memory, synchronize) = (memory.unwrap_or(UAV_MEMORY), semantics & GROUP_SYNC != 0);
    (memory <= ALL_MEMORY && semantics <= GROUP_SYNC | GROUP_SCOPE | DEVICE_SCOPE).then_some(ir::Barrier {
        synchronize,
        // Threads cannot wait without some fence.
        workgroup_memory: memory & GROUP_SHARED_MEMORY != 0 || synchronize && memory & UAV_MEMORY == 0,
        device_memory: memory & UAV_MEMORY != 0,
    })
}

pub(crate) fn barrier(call: &Call, types: &Types) -> Resolved {
    let &[first, _] = call.arguments else { return wrong_count(&[2], call.arguments.len()) };
    let memory = match types.object(first) {
        Some(object) if object.access == Access::Read => return invalid("its resource must be writable"),
        Some(_) => (first, Direction::In),
        None => UINT,
    };
    Ok((Parameters::from_slice(&[memory, UINT]), TypeId::VOID))
}

pub(crate) fn load_at(call: &Call, types: &Types) -> Resolved {
    let ty = plain_data(call.template_argument.unwrap_or(TypeId::UINT), types)?;
    with_alignment(&[ADDRESS, UINT], ty, call)
}

pub(crate) fn store_at(call: &Call, types: &Types) -> Resolved {
    let ty = plain_data(stored_type(call).unwrap_or(TypeId::UINT), types)?;
    with_alignment(&[ADDRESS, (ty, Direction::In), UINT], TypeId::VOID, call)
}

/// The last parameter is the alignment, which may be left out.
fn with_alignment(parameters: &[(TypeId, Direction)], result: TypeId, call: &Call) -> Resolved {
    let (counts, given) = ([parameters.len() - 1, parameters.len()], call.arguments.len());
    if counts.contains(&given) { Ok((parameters[..given].into(), result)) } else { wrong_count(&counts, given) }
}
