use spirv::{Decoration, StorageClass};

use crate::*;

/// The name of the struct of a buffer that [is words](Resource::is_words).
pub const WORDS_NAME: &str = "ByteAddressBuffer";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceKind {
    UniformBuffer,
    PushConstants,
    StorageBuffer,
    /// Texel buffers and subpass inputs too.
    Image(Image),
    /// An image and a sampler in one descriptor.
    Combined(Image),
    Sampler,
    AccelerationStructure,
}

#[derive(Clone, Copy, Debug)]
pub struct Resource<'a> {
    pub variable: Variable,
    /// The variable's, or else its struct's. May be empty.
    pub name: &'a str,
    pub kind: ResourceKind,
    /// The type of one descriptor: a buffer's struct.
    pub ty: Id,
    /// For an array, the product of its dimensions; 0 if it is unbounded.
    pub array: Option<u32>,
    pub set: u32,
    pub binding: u32,
    /// As declared, but for what is never written and lies where SDL GPU binds only read-only resources.
    pub writable: bool,
    pub readable: bool,
    pub coherent: bool,
    /// The index, in the same list, of the buffer that holds its counter.
    pub counter: Option<usize>,
    pub input_attachment: Option<u32>,
    /// The index of the storage buffer of which this is only another view.
    pub alias_of: Option<usize>,
    /// A storage buffer that is used through several views. It is taken to be an array of 32-bit words.
    pub is_words: bool,
}

impl Module {
    /// Those of all entry points, used or not, in order.
    pub(crate) fn resources(&self) -> Vec<Resource<'_>> {
        let mut resources: Vec<_> = self.variables.iter().filter_map(|&variable| self.resource(variable)).collect();
        // Without reflection decorations, only its name ties a counter to its buffer.
        let mut counters: Vec<(&str, usize)> = Vec::new();
        for (index, resource) in resources.iter().enumerate() {
            if let (ResourceKind::StorageBuffer, Some(owner)) =
                (resource.kind, resource.name.strip_prefix("counter.var."))
            {
                counters.insert(counters.partition_point(|it| it.0 < owner), (owner, index));
            }
        }
        for index in 0..resources.len() {
            let Resource { kind: ResourceKind::StorageBuffer, name, variable, .. } = resources[index] else { continue };
            let counter = match self.decoration(variable.id, Decoration::CounterBuffer).and_then(|id| self.variable(id))
            {
                Some(at) => resources.binary_search_by_key(&self.variables[at].offset, |it| it.variable.offset).ok(),
                None => counters.binary_search_by_key(&name, |it| it.0).ok().map(|at| counters[at].1),
            };
            resources[index].counter =
                counter.filter(|&at| at != index && resources[at].kind == ResourceKind::StorageBuffer);
        }
        resources
    }

    fn resource(&self, variable: Variable) -> Option<Resource<'_>> {
        let (id, mut ty, mut array) = (variable.id, variable.ty, None);
        while let Type::Array { element, length } = self.ty(ty) {
            (ty, array) = (element, Some(length.saturating_mul(array.unwrap_or(1))));
        }
        let kind = match (variable.class, self.ty(ty)) {
            (StorageClass::Uniform, Type::Struct { .. }) if !self.has(ty, Decoration::BufferBlock) => {
                ResourceKind::UniformBuffer
            }
            (StorageClass::Uniform | StorageClass::StorageBuffer, Type::Struct { .. }) => ResourceKind::StorageBuffer,
            (StorageClass::PushConstant, Type::Struct { .. }) => ResourceKind::PushConstants,
            (StorageClass::UniformConstant, Type::Image(image)) => ResourceKind::Image(image),
            (StorageClass::UniformConstant, Type::SampledImage { image }) => match self.ty(image) {
                Type::Image(image) if image.dimension == spirv::Dim::DimBuffer => ResourceKind::Image(image),
                Type::Image(image) => ResourceKind::Combined(image),
                _ => return None,
            },
            (StorageClass::UniformConstant, Type::Sampler) => ResourceKind::Sampler,
            (StorageClass::UniformConstant, Type::AccelerationStructure) => ResourceKind::AccelerationStructure,
            _ => return None,
        };
        let members = if let Type::Struct { members } = self.ty(ty) { 0..members.len() as u32 } else { 0..0 };
        let wholly = |decoration| {
            self.has(id, decoration) || !members.is_empty() && members.clone().all(|at| self.has((ty, at), decoration))
        };
        let partly = |decoration| self.has(id, decoration) || members.clone().any(|at| self.has((ty, at), decoration));
        let is_storage = match kind {
            ResourceKind::Image(image) => image.storage && image.dimension != spirv::Dim::DimSubpassData,
            _ => kind == ResourceKind::StorageBuffer,
        };
        Some(Resource {
            variable,
            name: if self.name(id).is_empty() && !members.is_empty() { self.type_name(ty) } else { self.name(id) },
            kind,
            ty,
            array,
            set: self.decoration(id, Decoration::DescriptorSet).unwrap_or(0),
            binding: self.decoration(id, Decoration::Binding).unwrap_or(0),
            readable: !wholly(Decoration::NonReadable),
            writable: is_storage && !wholly(Decoration::NonWritable),
            coherent: partly(Decoration::Coherent) || partly(Decoration::Volatile),
            counter: None,
            alias_of: None,
            is_words: false,
            input_attachment: self.decoration(id, Decoration::InputAttachmentIndex),
        })
    }
}
