//! The `uint`s that every shader can name.

pub(crate) const UAV_MEMORY: u32 = 1;
pub(crate) const GROUP_SHARED_MEMORY: u32 = 2;
pub(crate) const ALL_MEMORY: u32 = 15;
pub(crate) const GROUP_SYNC: u32 = 1;
pub(crate) const GROUP_SCOPE: u32 = 2;
pub(crate) const DEVICE_SCOPE: u32 = 4;

pub fn constant(name: &str) -> Option<u32> {
    Some(match name {
        "UAV_MEMORY" => UAV_MEMORY,
        "GROUP_SHARED_MEMORY" => GROUP_SHARED_MEMORY,
        "NODE_INPUT_MEMORY" => 4,
        "NODE_OUTPUT_MEMORY" => 8,
        "ALL_MEMORY" => ALL_MEMORY,
        "GROUP_SYNC" => GROUP_SYNC,
        "GROUP_SCOPE" => GROUP_SCOPE,
        "DEVICE_SCOPE" => DEVICE_SCOPE,
        "RAY_FLAG_NONE" => 0,
        "RAY_FLAG_FORCE_OPAQUE" => 1,
        "RAY_FLAG_FORCE_NON_OPAQUE" => 1 << 1,
        "RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH" => 1 << 2,
        "RAY_FLAG_SKIP_CLOSEST_HIT_SHADER" => 1 << 3,
        "RAY_FLAG_CULL_BACK_FACING_TRIANGLES" => 1 << 4,
        "RAY_FLAG_CULL_FRONT_FACING_TRIANGLES" => 1 << 5,
        "RAY_FLAG_CULL_OPAQUE" => 1 << 6,
        "RAY_FLAG_CULL_NON_OPAQUE" => 1 << 7,
        "RAY_FLAG_SKIP_TRIANGLES" => 1 << 8,
        "RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES" => 1 << 9,
        "RAYTRACING_PIPELINE_FLAG_NONE" => 0,
        "RAYTRACING_PIPELINE_FLAG_SKIP_TRIANGLES" => 1 << 8,
        "RAYTRACING_PIPELINE_FLAG_SKIP_PROCEDURAL_PRIMITIVES" => 1 << 9,
        // DXC spells it so.
        "STATE_OBJECT_FLAGS_ALLOW_LOCAL_DEPENDENCIES_ON_EXTERNAL_DEFINITONS" => 1,
        "STATE_OBJECT_FLAGS_ALLOW_EXTERNAL_DEPENDENCIES_ON_LOCAL_DEFINITIONS" => 2,
        "STATE_OBJECT_FLAG_ALLOW_STATE_OBJECT_ADDITIONS" => 4,
        "COMMITTED_NOTHING" => 0,
        "COMMITTED_TRIANGLE_HIT" => 1,
        "COMMITTED_PROCEDURAL_PRIMITIVE_HIT" => 2,
        "CANDIDATE_NON_OPAQUE_TRIANGLE" => 0,
        "CANDIDATE_PROCEDURAL_PRIMITIVE" => 1,
        "HIT_KIND_NONE" => 0,
        "HIT_KIND_TRIANGLE_FRONT_FACE" => 254,
        "HIT_KIND_TRIANGLE_BACK_FACE" => 255,
        _ => return None,
    })
}
