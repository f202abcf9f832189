//! The variables of resources, and handles to them.

use ir::{Dimension, Image, ImageFormat, ResourceCount, ResourceId, Space, Type, Value};
use spirv::{Capability, Decoration, Dim, Op, StorageClass};

use crate::section::Id;
use crate::writer::{Words, Writer};

#[derive(Clone, Copy, Default)]
pub struct Declared {
    /// The elements of a flattened array have consecutive ids from here.
    variable: Id,
    /// The same for a second view of a byte-address buffer, as `U64`s. 0 until that is needed.
    wide: Id,
    /// The type of one descriptor.
    pub ty: Id,
    /// For an image: its type without a sampler.
    pub image_type: Id,
    pub has_format: bool,
}

/// Where a descriptor is.
#[derive(Clone, Copy)]
pub struct Descriptor {
    pub resource: ResourceId,
    pub variable: Id,
    pub index: Option<Value>,
    pub non_uniform: bool,
}

impl Writer<'_> {
    pub fn declare_resources(&mut self) {
        let resources = &self.module.resources;
        let combined: Words =
            self.plan.slots.items().iter().filter_map(|image| Some(image.combined_sampler?.0)).collect();
        for (id, slot) in self.plan.slots.iter() {
            if slot.kept && !combined.contains(&id.0) && self.resources[id].variable == 0 {
                self.location = resources[id].location;
                // A decoration may name only a variable that comes before its own.
                if let Some(counter) =
                    resources[id].counter.filter(|&it| self.options.reflects && self.plan.slots[it].kept)
                    && self.resources[counter].variable == 0
                {
                    self.declare_resource(counter);
                }
                self.declare_resource(id);
            }
            if slot.usage.used && resources[id].rasterizer_ordered && self.module.entry.stage.shades_fragments() {
                self.require(Capability::FragmentShaderPixelInterlockEXT);
            }
        }
    }

    fn declare_resource(&mut self, id: ResourceId) {
        let (resource, slot) = (&self.module.resources[id], self.plan.slots[id]);
        let mut declared = Declared::default();
        let mut class = StorageClass::UniformConstant;
        declared.ty = match self.declared_type(id) {
            Type::Image(image) => {
                let format = match resource.format {
                    // Vulkan has no atomics on images of unknown format.
                    ImageFormat::Unknown if slot.usage.atomic => ImageFormat::of_one(image.scalar),
                    _ if resource.read_only_storage && !image.storage => ImageFormat::Unknown,
                    format => format,
                };
                declared.has_format = format != ImageFormat::Unknown;
                // The sign matters only once texels are read or written.
                let texel = format.texel().map_or(image.scalar, |texel| texel.scalar);
                let is_idle =
                    !slot.usage.read && !slot.usage.written && texel.is_integer() && image.scalar.is_integer();
                if texel != image.scalar && !(is_idle && texel.bits() == image.scalar.bits()) {
                    self.refuse(&format!("the format {format:?} does not fit the texel type of '{}'", resource.name));
                }
                if slot.usage.atomic && format != ImageFormat::of_one(texel) {
                    self.refuse(&format!("an atomic operation on '{}', whose format is {format:?}", resource.name));
                }
                declared.image_type = self.image_type(image, format);
                match slot.combined_sampler {
                    Some(_) => self.sampled_image_type(declared.image_type),
                    None => declared.image_type,
                }
            }
            Type::Buffer { contents, space } => {
                class = self.storage_class(space);
                self.block_type(contents, space)
            }
            Type::AccelerationStructure => {
                self.named_type(Op::TypeAccelerationStructureKHR, &[], "accelerationStructure")
            }
            _ => self.named_type(Op::TypeSampler, &[], "type.sampler"),
        };
        declared.variable = self.declare_variables(id, declared.ty, class);
        self.resources[id] = declared;
        if !slot.flattened {
            self.describe_global(declared.variable, &resource.name, resource.ty, resource.count, resource.location);
        }
    }

    /// Gives the first.
    fn declare_variables(&mut self, id: ResourceId, one: Id, class: StorageClass) -> Id {
        let (resource, slot) = (&self.module.resources[id], self.plan.slots[id]);
        let (ty, variables) = match resource.count {
            ResourceCount::One => (one, 1),
            ResourceCount::Array(length) if slot.flattened => (one, length),
            ResourceCount::Array(length) => (self.array_type(one, length), 1),
            ResourceCount::Unbounded => {
                self.require(Capability::RuntimeDescriptorArray);
                (self.array_type(one, 0), 1)
            }
        };
        let pointer = self.pointer_type(class, ty);
        let mut first = 0;
        for element in 0..variables {
            let variable = self.declare_typed(Op::Variable, pointer, &[class as u32]);
            first = variable - element;
            if slot.flattened {
                self.name(variable, &[&resource.name, "[", &element.to_string(), "]"]);
            } else {
                self.name(variable, &[&resource.name]);
            }
            if !matches!(class, StorageClass::PushConstant | StorageClass::ShaderRecordBufferKHR) {
                self.decorate(variable, Decoration::DescriptorSet, &[slot.set]);
                self.decorate(variable, Decoration::Binding, &[slot.binding.saturating_add(element)]);
            }
            if let Some(index) = resource.input_attachment {
                self.decorate(variable, Decoration::InputAttachmentIndex, &[index.saturating_add(element)]);
            }
            if self.stays_storage(id) {
                self.decorate(variable, Decoration::NonWritable, &[]);
            }
            if resource.coherent || resource.rasterizer_ordered {
                self.decorate(variable, Decoration::Coherent, &[]);
            }
        }
        first
    }

    /// The descriptor of a byte-address buffer, in a second variable on the same binding that holds `U64`s.
    pub fn wide_descriptor(&mut self, handle: Value) -> Descriptor {
        let descriptor = self.descriptor(handle);
        let (id, narrow) = (descriptor.resource, self.resources[descriptor.resource].variable);
        if self.resources[id].wide == 0 {
            let block = self.wide_block_type();
            let wide = self.declare_variables(id, block, self.storage_class(Space::Storage));
            self.resources[id].wide = wide;
            let count = match self.module.resources[id].count {
                ResourceCount::Array(length) if self.plan.slots[id].flattened => length,
                _ => 1,
            };
            for variable in (narrow..narrow + count).chain(wide..wide + count) {
                self.decorate(variable, Decoration::Aliased, &[]);
            }
        }
        self.borrow(Descriptor { variable: self.resources[id].wide + (descriptor.variable - narrow), ..descriptor })
    }

    fn borrow(&mut self, descriptor: Descriptor) -> Descriptor {
        if descriptor.variable < self.first_own && !self.borrowed.contains(&descriptor.variable) {
            self.borrowed.push(descriptor.variable);
        }
        descriptor
    }

    /// Empty for a resource that is left out.
    pub fn variables_of(&self, id: ResourceId) -> std::ops::Range<Id> {
        let first = self.resources[id].variable;
        match self.module.resources[id].count {
            _ if first == 0 => 0..0,
            ResourceCount::Array(length) if self.plan.slots[id].flattened => first..first + length,
            _ => first..first + 1,
        }
    }

    /// The type of a resource's handle, as SPIR-V sees it.
    pub fn declared_type(&self, id: ResourceId) -> Type {
        let resource = &self.module.resources[id];
        match self.module.types[resource.ty] {
            Type::Image(image) if self.stays_storage(id) => Type::Image(Image { storage: true, ..image }),
            ty => ty,
        }
    }

    /// Whether it is a read-only storage image in the output too. SDL GPU binds those as sampled images.
    fn stays_storage(&self, id: ResourceId) -> bool {
        self.module.resources[id].read_only_storage && !(self.options.for_sdl && self.plan.slots[id].sdl.is_some())
    }

    fn named_type(&mut self, op: Op, operands: &[u32], name: &str) -> Id {
        self.shared(op, operands, |writer| {
            let id = writer.declare(op, operands);
            writer.name(id, &[name]);
            id
        })
    }

    pub fn sampled_image_type(&mut self, image: Id) -> Id {
        self.named_type(Op::TypeSampledImage, &[image], "type.sampled.image")
    }

    fn image_type(&mut self, image: Image, format: ImageFormat) -> Id {
        let Image { dimension, arrayed, multisampled, storage, scalar } = image;
        let (dim, name) = match dimension {
            Dimension::D1 => (Dim::Dim1D, "type.1d"),
            Dimension::D2 => (Dim::Dim2D, "type.2d"),
            Dimension::D3 => (Dim::Dim3D, "type.3d"),
            Dimension::Cube => (Dim::DimCube, "type.cube"),
            Dimension::Buffer => (Dim::DimBuffer, "type.buffer"),
            Dimension::Subpass => (Dim::DimSubpassData, "type.subpass"),
        };
        let sampled = if storage || dimension == Dimension::Subpass { 2 } else { 1 };
        let flags = u32::from(arrayed) | u32::from(multisampled) << 1;
        self.shared(Op::TypeImage, &[scalar as u32, dim as u32, flags, sampled, format as u32], |writer| {
            for capability in image_capabilities(image, format).into_iter().flatten() {
                writer.require(capability);
            }
            const MAYBE_DEPTH: u32 = 2;
            let component = writer.ty(ir::TypeId::scalar(scalar));
            let operands =
                [component, dim as u32, MAYBE_DEPTH, arrayed.into(), multisampled.into(), sampled, format as u32];
            let id = writer.declare(Op::TypeImage, &operands);
            writer.name(id, &[name, if arrayed { ".image.array" } else { ".image" }]);
            id
        })
    }

    pub fn descriptor(&mut self, handle: Value) -> Descriptor {
        let ir::Op::Handle { resource, non_uniform } = self.code[handle].op else {
            unreachable!("handles are never computed")
        };
        if self.resources[resource].variable == 0 {
            // The sampler of a combined pair, used with some other image.
            self.declare_resource(resource);
        }
        let variable = self.resources[resource].variable;
        let mut descriptor = Descriptor { resource, variable, index: None, non_uniform: false };
        let Some(&index) = self.code.args(handle).first() else { return self.borrow(descriptor) };
        match (self.code.constant_bits(index), self.module.resources[resource].count) {
            (Some(element), ResourceCount::Array(length)) if self.plan.slots[resource].flattened => {
                descriptor.variable += (element as u32).min(length - 1);
            }
            (Some(_), _) => descriptor.index = Some(index),
            (None, _) if self.plan.slots[resource].flattened => {
                unreachable!("only constants index a flattened array")
            }
            (None, _) => {
                let (dynamic, divergent) = indexing_capabilities(self.declared_type(resource));
                self.require(if non_uniform { divergent } else { dynamic });
                if non_uniform {
                    self.require(Capability::ShaderNonUniform);
                }
                descriptor = Descriptor { index: Some(index), non_uniform, ..descriptor };
            }
        }
        self.borrow(descriptor)
    }

    pub fn mark_non_uniform(&mut self, id: Id, non_uniform: bool) -> Id {
        if non_uniform {
            self.decorate(id, Decoration::NonUniform, &[]);
        }
        id
    }

    /// A pointer to an image or sampler.
    pub fn descriptor_pointer(&mut self, descriptor: Descriptor) -> Id {
        let Some(index) = descriptor.index else { return descriptor.variable };
        let index = self.value(index);
        let ty = self.pointer_type(StorageClass::UniformConstant, self.resources[descriptor.resource].ty);
        let pointer = self.emit_typed(Op::AccessChain, ty, &[descriptor.variable, index]);
        self.mark_non_uniform(pointer, descriptor.non_uniform)
    }

    /// An image, a sampler, or an image with its combined sampler.
    pub fn load_handle(&mut self, handle: Value) -> Id {
        let descriptor = self.descriptor(handle);
        let pointer = self.descriptor_pointer(descriptor);
        let loaded = self.emit_typed(Op::Load, self.resources[descriptor.resource].ty, &[pointer]);
        self.mark_non_uniform(loaded, descriptor.non_uniform)
    }
}

fn image_capabilities(image: Image, format: ImageFormat) -> [Option<Capability>; 5] {
    use ImageFormat::*;
    let by_use = |sampled, storage| Some(if image.storage { storage } else { sampled });
    let shape = match image.dimension {
        Dimension::D1 => by_use(Capability::Sampled1D, Capability::Image1D),
        Dimension::Cube if image.arrayed => by_use(Capability::SampledCubeArray, Capability::ImageCubeArray),
        Dimension::Buffer => by_use(Capability::SampledBuffer, Capability::ImageBuffer),
        Dimension::Subpass => Some(Capability::InputAttachment),
        _ => None,
    };
    let format = match format {
        Unknown | Rgba32f | Rgba16f | R32f | Rgba8 | Rgba8Snorm => None,
        Rgba32i | Rgba16i | Rgba8i | R32i | Rgba32ui | Rgba16ui | Rgba8ui | R32ui => None,
        R64i | R64ui => Some(Capability::Int64ImageEXT),
        _ => Some(Capability::StorageImageExtendedFormats),
    };
    let multisampled_storage = image.storage && image.multisampled && image.dimension != Dimension::Subpass;
    [
        shape,
        format,
        (image.scalar.bits() == 64).then_some(Capability::Int64ImageEXT),
        multisampled_storage.then_some(Capability::StorageImageMultisample),
        (multisampled_storage && image.arrayed).then_some(Capability::ImageMSArray),
    ]
}

/// For an index that is the same in all invocations, and for one that may differ.
fn indexing_capabilities(handle: Type) -> (Capability, Capability) {
    use Capability::*;
    match handle {
        Type::Buffer { space: Space::Uniform, .. } => {
            (UniformBufferArrayDynamicIndexing, UniformBufferArrayNonUniformIndexing)
        }
        Type::AccelerationStructure => (Shader, ShaderNonUniform),
        Type::Buffer { .. } => (StorageBufferArrayDynamicIndexing, StorageBufferArrayNonUniformIndexing),
        Type::Image(Image { dimension: Dimension::Subpass, .. }) => {
            (InputAttachmentArrayDynamicIndexing, InputAttachmentArrayNonUniformIndexing)
        }
        Type::Image(Image { dimension: Dimension::Buffer, storage: true, .. }) => {
            (StorageTexelBufferArrayDynamicIndexing, StorageTexelBufferArrayNonUniformIndexing)
        }
        Type::Image(Image { dimension: Dimension::Buffer, .. }) => {
            (UniformTexelBufferArrayDynamicIndexing, UniformTexelBufferArrayNonUniformIndexing)
        }
        Type::Image(Image { storage: true, .. }) => {
            (StorageImageArrayDynamicIndexing, StorageImageArrayNonUniformIndexing)
        }
        _ => (SampledImageArrayDynamicIndexing, SampledImageArrayNonUniformIndexing),
    }
}
