use ir::Diagnostic;
use smallvec::SmallVec;
use spirv::{Capability, Op};

use crate::section::Section;
use crate::writer::Writer;

/// The capabilities that a module uses. Its version and extensions follow from them.
#[derive(Default)]
pub struct Features {
    capabilities: SmallVec<[Capability; 16]>,
    pub non_semantic_info: bool,
}

impl Writer<'_> {
    pub fn require(&mut self, capability: Capability) {
        if self.features.has(capability) {
            return;
        }
        self.features.capabilities.push(capability);
        if let Some((feature, need)) = unannounced(capability) {
            self.warnings.push(Diagnostic::beyond_baseline(self.location, feature, &format!("Vulkan's {need}")));
        }
    }
}

/// What takes a capability that SDL GPU does not enable, and the feature or extension that has it. Left out are those
/// that a source asks for by name, such as waves and 16-bit types, and arrays of resources, which have a warning.
fn unannounced(capability: Capability) -> Option<(&'static str, &'static str)> {
    use Capability::*;
    Some(match capability {
        Geometry => ("reading the primitive's index or layer", "geometryShader feature"),
        MultiViewport => ("reading the viewport's index", "multiViewport feature"),
        ShaderViewportIndexLayerEXT => ("choosing a layer or viewport", "VK_EXT_shader_viewport_index_layer"),
        CullDistance => ("a cull distance", "shaderCullDistance feature"),
        DrawParameters => (
            "reading the base vertex, base instance or draw index (as Slang does for SV_VertexID and SV_InstanceID, \
             but not for SV_VulkanVertexID and SV_VulkanInstanceID)",
            "VK_KHR_shader_draw_parameters",
        ),
        DemoteToHelperInvocation => ("demoting a fragment to a helper", "VK_EXT_shader_demote_to_helper_invocation"),
        ImageGatherExtended => ("a gather with a computed offset", "shaderImageGatherExtended feature"),
        MinLod => ("sampling with a minimum level", "shaderResourceMinLod feature"),
        StorageImageReadWithoutFormat => {
            ("reading a storage texture of no stated format", "shaderStorageImageReadWithoutFormat feature")
        }
        StorageImageWriteWithoutFormat => {
            ("writing a storage texture of no stated format", "shaderStorageImageWriteWithoutFormat feature")
        }
        StorageImageMultisample => ("a multisampled storage texture", "shaderStorageImageMultisample feature"),
        ComputeDerivativeGroupQuadsKHR | ComputeDerivativeGroupLinearKHR => {
            ("a derivative, or sampling without a level, in a compute shader", "VK_NV_compute_shader_derivatives")
        }
        _ => return None,
    })
}

impl Features {
    pub fn has(&self, capability: Capability) -> bool {
        self.capabilities.contains(&capability)
    }

    fn needs_1_3(&self) -> bool {
        self.has(Capability::GroupNonUniform)
    }

    /// The header's version word.
    pub fn version(&self) -> u32 {
        if self.needs_1_3() { 0x1_0300 } else { 0x1_0000 }
    }

    pub fn declare(&self, section: &mut Section) {
        let mut extensions = SmallVec::<[&str; 8]>::new();
        for &capability in &self.capabilities {
            section.emit(Op::Capability, &[capability as u32]);
            let name = extension(capability).or(extension_before_1_3(capability).filter(|_| !self.needs_1_3()));
            extensions.extend(name.filter(|name| !extensions.contains(name)));
        }
        extensions.extend(self.non_semantic_info.then_some("SPV_KHR_non_semantic_info"));
        for name in extensions {
            section.emit_text(Op::Extension, &[], &[name], &[]);
        }
    }
}

fn extension_before_1_3(capability: Capability) -> Option<&'static str> {
    use Capability::*;
    Some(match capability {
        StorageBuffer16BitAccess
        | UniformAndStorageBuffer16BitAccess
        | StoragePushConstant16
        | StorageInputOutput16 => "SPV_KHR_16bit_storage",
        DrawParameters => "SPV_KHR_shader_draw_parameters",
        DeviceGroup => "SPV_KHR_device_group",
        MultiView => "SPV_KHR_multiview",
        _ => return None,
    })
}

fn extension(capability: Capability) -> Option<&'static str> {
    use Capability::*;
    Some(match capability {
        ShaderNonUniform
        | RuntimeDescriptorArray
        | InputAttachmentArrayDynamicIndexing
        | UniformTexelBufferArrayDynamicIndexing
        | StorageTexelBufferArrayDynamicIndexing => "SPV_EXT_descriptor_indexing",
        ShaderViewportIndexLayerEXT => "SPV_EXT_shader_viewport_index_layer",
        FragmentShadingRateKHR => "SPV_KHR_fragment_shading_rate",
        FragmentFullyCoveredEXT => "SPV_EXT_fragment_fully_covered",
        FragmentBarycentricKHR => "SPV_KHR_fragment_shader_barycentric",
        FragmentShaderPixelInterlockEXT => "SPV_EXT_fragment_shader_interlock",
        StencilExportEXT => "SPV_EXT_shader_stencil_export",
        SampleMaskPostDepthCoverage => "SPV_KHR_post_depth_coverage",
        DemoteToHelperInvocation => "SPV_EXT_demote_to_helper_invocation",
        Int64ImageEXT => "SPV_EXT_shader_image_int64",
        ShaderClockKHR => "SPV_KHR_shader_clock",
        GroupNonUniformPartitionedEXT => "SPV_NV_shader_subgroup_partitioned",
        ComputeDerivativeGroupQuadsKHR | ComputeDerivativeGroupLinearKHR => "SPV_NV_compute_shader_derivatives",
        _ => return None,
    })
}
