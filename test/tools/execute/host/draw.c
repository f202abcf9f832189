/* Graphics pipelines and their draws. */
#include "host.h"

enum { MAX_TARGETS = 8, MAX_VIEWPORTS = 16, ATTRIBUTE_SIZE = 16 };
/* Where primitives go: nowhere; to targets and a depth buffer; or, through any viewport and at any depth, to be added to a target. */
enum { DISCARD, SHADE, COUNT_COVERAGE };

void read_graphics_pipeline(Pipeline *p) {
  uint32_t raster = read_word(), topology = read_word(), patch_size = read_word(), attribute_count = read_word();
  uint32_t shade = raster == SHADE, add = raster == COUNT_COVERAGE;
  p->viewport_count = add ? MAX_VIEWPORTS : 1;
  VkVertexInputAttributeDescription *attributes = scratch(attribute_count, sizeof *attributes);
  for (uint32_t i = 0; i < attribute_count; i++) {
    attributes[i].location = read_word();
    attributes[i].format = read_word();
    attributes[i].offset = i * ATTRIBUTE_SIZE;
  }
  VkFormat formats[MAX_TARGETS];
  VkPipelineColorBlendAttachmentState blends[MAX_TARGETS];
  p->target_count = read_word();
  if (p->target_count > MAX_TARGETS) fail("too many colour targets");
  for (uint32_t i = 0; i < p->target_count; i++) {
    formats[i] = read_word();
    blends[i] = (VkPipelineColorBlendAttachmentState){add, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, .colorWriteMask = 15};
  }
  VkGraphicsPipelineCreateInfo info = {VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
    &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, .colorAttachmentCount = p->target_count,
      .pColorAttachmentFormats = formats, .depthAttachmentFormat = shade ? VK_FORMAT_D32_SFLOAT : VK_FORMAT_UNDEFINED},
    .stageCount = p->stage_count, .pStages = p->stages, .layout = p->layout,
    .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
      .vertexBindingDescriptionCount = 1, .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){0, attribute_count * ATTRIBUTE_SIZE},
      .vertexAttributeDescriptionCount = attribute_count, .pVertexAttributeDescriptions = attributes},
    .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology = topology},
    .pTessellationState = &(VkPipelineTessellationStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
      .patchControlPoints = patch_size},
    .pViewportState = &(VkPipelineViewportStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
      .viewportCount = p->viewport_count, .scissorCount = p->viewport_count},
    .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
      .depthClampEnable = add, .rasterizerDiscardEnable = raster == DISCARD, .frontFace = VK_FRONT_FACE_CLOCKWISE, .lineWidth = 1},
    .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = 1},
    .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
      .depthTestEnable = shade, .depthWriteEnable = shade, .depthCompareOp = VK_COMPARE_OP_ALWAYS},
    .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
      .attachmentCount = p->target_count, .pAttachments = blends},
    .pDynamicState = &(VkPipelineDynamicStateCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
      .dynamicStateCount = 2, .pDynamicStates = (VkDynamicState[]){VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR}}};
  CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &p->pipeline));
}

static VkRenderingAttachmentInfo attachment(const Resource *image) {
  return (VkRenderingAttachmentInfo){VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = image->view, .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
}

void read_draw(const Pipeline *p, const Resource *resources) {
  VkRenderingAttachmentInfo attachments[MAX_TARGETS + 1]; /* the colours, then the depth */
  VkBufferImageCopy shape = {.imageSubresource.layerCount = 1, .imageExtent = {1, 1, 1}};
  for (uint32_t i = 0; i <= p->target_count; i++) {
    const Resource *image = read_index(resources);
    attachments[i] = attachment(image);
    if (image->image) shape = image->base_level;
  }
  const Resource *vertices = read_index(resources);
  VkRect2D area = {{0, 0}, {shape.imageExtent.width, shape.imageExtent.height}};
  vkCmdBeginRendering(commands, &(VkRenderingInfo){VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = area,
    .layerCount = shape.imageSubresource.layerCount, .colorAttachmentCount = p->target_count, .pColorAttachments = attachments,
    .pDepthAttachment = &attachments[p->target_count]});
  for (uint32_t i = 0; i < p->viewport_count; i++) {
    vkCmdSetViewport(commands, i, 1, &(VkViewport){i / 2.0f, 0, area.extent.width, area.extent.height, 0, 1});
    vkCmdSetScissor(commands, i, 1, &area);
  }
  if (vertices->buffer) vkCmdBindVertexBuffers(commands, 0, 1, &vertices->buffer, &(VkDeviceSize){0});
  /* Groups of a task or mesh shader, or else vertices and instances. */
  uint32_t x = read_word(), y = read_word(), z = read_word();
  if (p->stages[0].stage == VK_SHADER_STAGE_VERTEX_BIT) vkCmdDraw(commands, x, y, 0, 0);
  else EXTENSION(vkCmdDrawMeshTasksEXT)(commands, x, y, z);
  vkCmdEndRendering(commands);
}
