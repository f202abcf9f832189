use smallvec::SmallVec;
use spirv::{Capability, Op};

use crate::section::Section;

/// The capabilities that a module uses. Its version and extensions follow from them.
#[derive(Default)]
pub struct Features {
    capabilities: SmallVec<[Capability; 16]>,
    pub non_semantic_info: bool,
}

impl Features {
    pub fn require(&mut self, capability: Capability) {
        if !self.has(capability) {
            self.capabilities.push(capability);
        }
    }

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
