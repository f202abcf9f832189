use ir::{Location, Stage};

use crate::Usage;
use crate::convention::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    UniformBuffer,
    PushConstants,
    StorageBuffer,
    Texture,
    Sampler,
    TexelBuffer,
    SubpassInput,
    AccelerationStructure,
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
            _ => None,
        }
    }

    /// The letter of its HLSL register.
    pub fn letter(&self) -> char {
        match self.kind {
            Kind::UniformBuffer | Kind::PushConstants => 'b',
            Kind::Sampler => 's',
            _ if self.writable => 'u',
            _ => 't',
        }
    }

    pub(crate) fn is_sampled(&self) -> bool {
        self.usage.sampled || self.usage.compared
    }
}

pub(crate) fn is_needed(descriptors: &[Descriptor], index: usize) -> bool {
    let descriptor = &descriptors[index];
    descriptor.usage.used || descriptor.twin.is_some_and(|twin| descriptors[twin].usage.used)
}
