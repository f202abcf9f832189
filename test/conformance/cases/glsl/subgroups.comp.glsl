// options: extended targets=spirv
#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_vote : require
// Subgroup operations that have no counterpart among HLSL's wave operations.
layout(local_size_x = 8) in;
layout(set = 0, binding = 0) readonly buffer Inputs { uint seeds[]; };
struct Result { uvec4 masks, ballots, shuffles, sums; };
layout(set = 1, binding = 0) buffer Results { Result results[]; };

void main() {
    uint id = gl_LocalInvocationIndex, value = seeds[id] + id * 3;
    uvec4 ballot = subgroupBallot((value & 1u) != 0 || id == 2);
    Result r;
    r.masks = uvec4(gl_SubgroupEqMask.x, gl_SubgroupLtMask.x, gl_SubgroupLeMask.x, gl_SubgroupGtMask.x & 0xfu);
    r.ballots = uvec4(subgroupBallotFindLSB(ballot), subgroupBallotFindMSB(ballot),
                      subgroupBallotInclusiveBitCount(ballot) + 16 * subgroupBallotBitCount(ballot), subgroupInverseBallot(ballot));
    uint below = subgroupShuffleUp(value, 1);
    r.shuffles = uvec4(subgroupShuffleXor(value, 3), gl_SubgroupInvocationID > 0 ? below : 0,
                       subgroupAllEqual(uvec2(1, value & 1u)), subgroupXor(value > 4));
    r.sums = uvec4(subgroupInclusiveAdd(value), subgroupInclusiveMax(value), subgroupClusteredMin(value, 2), 0);
    if (id != 1) r.sums.w = subgroupClusteredAdd(value, 4);
    results[id] = r;
}
