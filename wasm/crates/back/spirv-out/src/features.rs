use ir::{Diagnostic, Problem};
use smallvec::SmallVec;
use spirv::{Capability, Op};

use crate::section::Section;
use crate::writer::Writer;

/// The capabilities that a module uses. Its version and extensions follow from them.
#[derive(Default)]
pub struct Features {
    capabilities: SmallVec<[Capability; 16]>,
    /// Those of a library's earlier entry points.
    earlier: Vec<Capability>,
    pub non_semantic_info: bool,
    /// The extensions that no capability stands for.
    extensions: SmallVec<[&'static str; 2]>,
    /// The minor version that was asked for.
    asked_version: Option<u8>,
}

impl Writer<'_> {
    pub fn require(&mut self, capability: Capability) {
        if self.features.has(capability) {
            return;
        }
        self.features.capabilities.push(capability);
        if capability == Capability::GroupNonUniform && self.features.minor_version() < 3 {
            self.fail(
                Problem::NeedsVulkanFeature,
                "wave operations need Vulkan 1.1, and this is compiled for 1.0".into(),
            );
        }
        if let Some(name) = self.features.extension_for(capability) {
            self.check_allowed(name);
        }
        if let Some((feature, need)) = unannounced(capability) {
            self.warnings.push(Diagnostic::beyond_baseline(self.location, feature, &format!("Vulkan's {need}")));
        }
    }

    pub fn require_extension(&mut self, name: &'static str) {
        if !self.features.extensions.contains(&name) {
            self.features.extensions.push(name);
            self.check_allowed(name);
        }
    }

    pub fn allows(&self, extension: &str) -> bool {
        let allows = |&name: &&str| name == extension || (name == "KHR" && extension.starts_with("SPV_KHR_"));
        self.options.extensions.is_none_or(|allowed| allowed.iter().any(allows))
    }

    pub fn check_allowed(&mut self, extension: &str) {
        if !self.allows(extension) {
            self.fail(
                Problem::NeedsVulkanFeature,
                format!("this needs {extension}, which is not among the allowed extensions"),
            );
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
    pub fn new(asked_version: Option<u8>) -> Self {
        Self { asked_version, ..Self::default() }
    }

    pub fn has(&self, capability: Capability) -> bool {
        self.capabilities.contains(&capability)
    }

    /// So that execution modes follow from what the next entry point needs itself.
    pub fn set_aside(&mut self) {
        self.earlier.extend(self.capabilities.drain(..));
    }

    pub fn take_back(&mut self) {
        for capability in std::mem::take(&mut self.earlier) {
            if !self.has(capability) {
                self.capabilities.push(capability);
            }
        }
    }

    pub fn minor_version(&self) -> u8 {
        let waves = if self.has(Capability::GroupNonUniform) { 3 } else { 0 };
        self.asked_version.unwrap_or(if self.has(Capability::MeshShadingEXT) { 4 } else { waves })
    }

    /// The header's version word.
    pub fn version(&self) -> u32 {
        0x1_0000 | u32::from(self.minor_version()) << 8
    }

    /// SPIR-V 1.4 has no `BufferBlock`, and an entry point lists every global variable that it uses.
    pub fn has_1_4(&self) -> bool {
        self.minor_version() >= 4
    }

    pub fn has_1_6(&self) -> bool {
        self.minor_version() >= 6
    }

    pub fn may_be_1_4(&self) -> bool {
        self.asked_version.is_none_or(|version| version >= 4)
    }

    /// Nothing for what the version has in its core.
    fn extension_for(&self, capability: Capability) -> Option<&'static str> {
        let core_version = |name| match name {
            "SPV_EXT_descriptor_indexing" | "SPV_KHR_physical_storage_buffer" => 5,
            "SPV_EXT_demote_to_helper_invocation" => 6,
            _ => u8::MAX,
        };
        // NVIDIA's older extension has derivatives in compute shaders alone.
        let is_derivative = matches!(
            capability,
            Capability::ComputeDerivativeGroupQuadsKHR | Capability::ComputeDerivativeGroupLinearKHR
        );
        if is_derivative && self.has(Capability::MeshShadingEXT) {
            return Some("SPV_KHR_compute_shader_derivatives");
        }
        let later = extension(capability).filter(|&name| self.minor_version() < core_version(name));
        later.or(extension_before_1_3(capability).filter(|_| self.minor_version() < 3))
    }

    pub fn non_semantic_extension(&self) -> Option<&'static str> {
        (self.non_semantic_info && !self.has_1_6()).then_some("SPV_KHR_non_semantic_info")
    }

    pub fn declare(&self, section: &mut Section) {
        let mut extensions = SmallVec::<[&str; 8]>::from_slice(&self.extensions);
        for &capability in &self.capabilities {
            section.emit(Op::Capability, &[capability as u32]);
            let name = self.extension_for(capability);
            extensions.extend(name.filter(|name| !extensions.contains(name)));
        }
        extensions.extend(self.non_semantic_extension());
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
        PhysicalStorageBufferAddresses => "SPV_KHR_physical_storage_buffer",
        Int64ImageEXT => "SPV_EXT_shader_image_int64",
        RayQueryKHR => "SPV_KHR_ray_query",
        RayTracingKHR => "SPV_KHR_ray_tracing",
        RayTracingNV => "SPV_NV_ray_tracing",
        RayTracingPositionFetchKHR => "SPV_KHR_ray_tracing_position_fetch",
        MeshShadingEXT => "SPV_EXT_mesh_shader",
        MeshShadingNV => "SPV_NV_mesh_shader",
        ShaderClockKHR => "SPV_KHR_shader_clock",
        GroupNonUniformPartitionedEXT => "SPV_NV_shader_subgroup_partitioned",
        ComputeDerivativeGroupQuadsKHR | ComputeDerivativeGroupLinearKHR => "SPV_NV_compute_shader_derivatives",
        _ => return None,
    })
}
