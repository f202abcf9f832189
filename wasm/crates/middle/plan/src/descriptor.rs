use ir::{Dimension, Location, Module, Resource, ResourceCount, Space, Stage, Type};

use crate::sdl::Class;
use crate::{Usage, direct3d};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    UniformBuffer,
    /// Or a shader record, which has no binding either.
    PushConstants,
    StorageBuffer,
    Texture,
    Sampler,
    TexelBuffer,
    SubpassInput,
    AccelerationStructure,
}

/// What a resource's type says about how it is bound. [`Descriptor`] explains the fields.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    pub kind: Kind,
    pub writable: bool,
    pub array: Option<u32>,
}

impl Declared {
    pub fn of(module: &Module, resource: &Resource) -> Self {
        let (kind, writable) = match module.types[resource.ty] {
            Type::Image(image) => match image.dimension {
                Dimension::Buffer => (Kind::TexelBuffer, image.storage),
                Dimension::Subpass => (Kind::SubpassInput, false),
                Dimension::D1 | Dimension::D2 | Dimension::D3 | Dimension::Cube => (Kind::Texture, image.storage),
            },
            Type::Buffer { space: Space::Uniform, .. } => (Kind::UniformBuffer, false),
            Type::Buffer { space, .. } if space.is_unbound() => (Kind::PushConstants, false),
            Type::Buffer { space, .. } => (Kind::StorageBuffer, space == Space::Storage),
            Type::AccelerationStructure => (Kind::AccelerationStructure, false),
            Type::Sampler { .. } => (Kind::Sampler, false),
            _ => unreachable!("a resource has a handle's type"),
        };
        let array = match resource.count {
            ResourceCount::One => None,
            ResourceCount::Array(length) => Some(length),
            ResourceCount::Unbounded => Some(0),
        };
        Self { kind, writable, array }
    }

    /// 0 if it is unbounded.
    pub fn count(self) -> u32 {
        self.array.unwrap_or(1)
    }

    pub fn class(self) -> direct3d::Class {
        direct3d::Class::of(self.kind, self.writable)
    }
}

/// All that planning needs to know of a resource. A combined image and sampler is two of these.
#[derive(Clone, Copy, Debug)]
pub struct Descriptor<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// Declared so: HLSL's `u` registers.
    pub writable: bool,
    pub set: u32,
    pub binding: u32,
    /// The length, if it is an array; 0 if that is unbounded.
    pub array: Option<u32>,
    pub usage: Usage,
    /// The other half of a combined image and sampler.
    pub twin: Option<usize>,
    /// On a sampler: the first texture that it samples.
    pub samples: Option<usize>,
    pub is_counter: bool,
    pub location: Location,
}

impl Descriptor<'_> {
    /// How many registers it takes; 0 if it is unbounded.
    pub fn count(&self) -> u32 {
        self.array.unwrap_or(1)
    }

    /// Nothing for what SDL GPU has no slot for.
    pub(crate) fn class(&self, stage: Stage) -> Option<Class> {
        let read_write = self.writable && stage.is_compute_pipeline();
        match self.kind {
            _ if self.count() == 0 => None,
            Kind::UniformBuffer => Some(Class::Uniform),
            Kind::Sampler => Some(Class::Sampler),
            Kind::Texture => Some(if read_write { Class::ReadWriteTexture } else { Class::Texture }),
            Kind::StorageBuffer => Some(if read_write { Class::ReadWriteBuffer } else { Class::Buffer }),
            Kind::PushConstants | Kind::TexelBuffer | Kind::SubpassInput | Kind::AccelerationStructure => None,
        }
    }

    pub(crate) fn letter(&self) -> char {
        direct3d::Class::of(self.kind, self.writable).letter()
    }

    pub(crate) fn is_sampled(&self) -> bool {
        self.usage.sampled || self.usage.compared
    }
}

pub(crate) fn is_needed(descriptors: &[Descriptor], index: usize) -> bool {
    let descriptor = &descriptors[index];
    descriptor.usage.used || descriptor.twin.is_some_and(|twin| descriptors[twin].usage.used)
}
