/* Acceleration structures, as scene.mjs describes them. Each is built once, and lives as long as the process. */
#include <string.h>
#include <sys/time.h>
#include "host.h"

enum { MAX_SCENES = 8, GEOMETRIES = 2, VERTEX_SIZE = 12 };

static VkDeviceAddress upload(Blob content) {
  AddressedBuffer copy = make_addressed_buffer(content.size);
  memcpy(copy.bytes, content.data, content.size);
  return copy.address;
}

static VkAccelerationStructureKHR build(VkAccelerationStructureTypeKHR type, const VkAccelerationStructureGeometryKHR *geometries,
    uint32_t count, uint32_t primitives) {
  VkAccelerationStructureBuildGeometryInfoKHR info = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
    .type = type, .geometryCount = count, .pGeometries = geometries};
  VkAccelerationStructureBuildSizesInfoKHR sizes = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
  EXTENSION(vkGetAccelerationStructureBuildSizesKHR)(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info,
    (uint32_t[GEOMETRIES]){primitives, primitives}, &sizes);
  VkAccelerationStructureCreateInfoKHR storage = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
    .buffer = make_addressed_buffer(sizes.accelerationStructureSize).buffer, .size = sizes.accelerationStructureSize, .type = type};
  CHECK(EXTENSION(vkCreateAccelerationStructureKHR)(device, &storage, NULL, &info.dstAccelerationStructure));
  info.scratchData.deviceAddress = make_addressed_buffer(sizes.buildScratchSize).address;
  const VkAccelerationStructureBuildRangeInfoKHR *ranges = (VkAccelerationStructureBuildRangeInfoKHR[GEOMETRIES]){{primitives}, {primitives}};
  EXTENSION(vkCmdBuildAccelerationStructuresKHR)(commands, 1, &info, &ranges);
  barrier();
  return info.dstAccelerationStructure;
}

/* The first half of the primitives is an opaque geometry, and the second half one that is not. */
static VkDeviceAddress build_model(VkGeometryTypeKHR type, Blob content) {
  uint32_t half = content.size / GEOMETRIES, is_boxes = type == VK_GEOMETRY_TYPE_AABBS_KHR;
  VkDeviceAddress start = upload(content);
  VkAccelerationStructureGeometryKHR geometries[GEOMETRIES];
  for (uint32_t i = 0; i < GEOMETRIES; i++) {
    VkDeviceOrHostAddressConstKHR data = {start + i * half};
    geometries[i] = (VkAccelerationStructureGeometryKHR){VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR, .geometryType = type,
      .flags = i ? VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR : VK_GEOMETRY_OPAQUE_BIT_KHR};
    if (is_boxes) geometries[i].geometry.aabbs = (VkAccelerationStructureGeometryAabbsDataKHR){
      VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR, NULL, data, sizeof(VkAabbPositionsKHR)};
    else geometries[i].geometry.triangles = (VkAccelerationStructureGeometryTrianglesDataKHR){
      VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR, NULL, VK_FORMAT_R32G32B32_SFLOAT, data, VERTEX_SIZE,
      half / VERTEX_SIZE - 1, VK_INDEX_TYPE_NONE_KHR};
  }
  VkAccelerationStructureDeviceAddressInfoKHR model = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, NULL,
    build(VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR, geometries, GEOMETRIES, half / VERTEX_SIZE / (is_boxes ? 2 : 3))};
  return EXTENSION(vkGetAccelerationStructureDeviceAddressKHR)(device, &model);
}

/* An instance refers to the triangles with 0 and to the boxes with 1. */
VkAccelerationStructureKHR read_scene(void) {
  static VkAccelerationStructureKHR scenes[MAX_SCENES];
  uint32_t number = read_word();
  Blob triangles = read_blob(), boxes = read_blob(), placed = read_blob();
  if (number >= MAX_SCENES) fail("too many scenes");
  if (scenes[number]) return scenes[number];

  /* lavapipe builds with shaders of its own. Compiling those does not count against the request's time. */
  struct itimerval left;
  setitimer(ITIMER_PROF, &(struct itimerval){0}, &left);
  VkDeviceAddress models[] = {build_model(VK_GEOMETRY_TYPE_TRIANGLES_KHR, triangles), build_model(VK_GEOMETRY_TYPE_AABBS_KHR, boxes)};
  VkAccelerationStructureInstanceKHR *instances = memcpy(scratch(placed.size, 1), placed.data, placed.size);
  uint32_t count = placed.size / sizeof *instances;
  for (uint32_t i = 0; i < count; i++) instances[i].accelerationStructureReference = models[instances[i].accelerationStructureReference];
  VkAccelerationStructureGeometryKHR all = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR, .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
    .geometry.instances = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR, .data = {upload((Blob){placed.size, instances})}}};
  scenes[number] = build(VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR, &all, 1, count);
  submit_commands();
  begin_commands();
  setitimer(ITIMER_PROF, &left, NULL);
  return scenes[number];
}
