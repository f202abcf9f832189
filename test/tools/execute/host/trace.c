/* Ray pipelines, their tables of shader records, and their launches. */
#include <string.h>
#include "host.h"

enum { MAX_RECORDS = 256, MAX_DEPTH = 8 };

/* The four tables (ray generation, miss, hit, callable) each list a group, or NONE, for each record. */
static void read_tables(Pipeline *p) {
  uint32_t size = ray_limits.shaderGroupHandleSize, used = 0;
  p->records = make_addressed_buffer(MAX_RECORDS * size);
  memset(p->records.bytes, 0, MAX_RECORDS * size);
  for (uint32_t table = 0; table < COUNT(p->tables); table++) {
    uint32_t count = read_word();
    if (used + count > MAX_RECORDS) fail("too many shader records");
    p->tables[table] = (VkStridedDeviceAddressRegionKHR){p->records.address + used * size, size, count * size};
    for (; count; count--, used++) {
      uint32_t group = read_word();
      if (group != NONE) CHECK(EXTENSION(vkGetRayTracingShaderGroupHandlesKHR)(device, p->pipeline, group, 1, size, p->records.bytes + used * size));
    }
  }
}

void read_ray_pipeline(Pipeline *p) {
  uint32_t count = read_word();
  VkRayTracingShaderGroupCreateInfoKHR *groups = scratch(count, sizeof *groups);
  for (VkRayTracingShaderGroupCreateInfoKHR *group = groups; group < groups + count; group++) {
    group->sType = VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR;
    group->generalShader = read_word();
    group->closestHitShader = read_word();
    group->anyHitShader = read_word();
    group->intersectionShader = read_word();
    group->type = group->generalShader != NONE ? VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR
      : group->intersectionShader != NONE ? VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR
      : VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR;
  }
  VkRayTracingPipelineCreateInfoKHR info = {VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR, .stageCount = p->stage_count,
    .pStages = p->stages, .groupCount = count, .pGroups = groups, .maxPipelineRayRecursionDepth = MAX_DEPTH, .layout = p->layout};
  CHECK(EXTENSION(vkCreateRayTracingPipelinesKHR)(device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &info, NULL, &p->pipeline));
  read_tables(p);
}

void read_trace(const Pipeline *p) {
  uint32_t x = read_word(), y = read_word(), z = read_word();
  EXTENSION(vkCmdTraceRaysKHR)(commands, &p->tables[0], &p->tables[1], &p->tables[2], &p->tables[3], x, y, z);
}
