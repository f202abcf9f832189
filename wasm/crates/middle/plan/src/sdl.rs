//! SDL GPU's convention, as `SDL_CreateGPUShader` and `SDL_CreateGPUComputePipeline` document it.

use ir::Stage;

use crate::Descriptor;

/// What decides a resource's space, and its place in the order of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Sampler,
    Texture,
    Buffer,
    ReadWriteTexture,
    ReadWriteBuffer,
    Uniform,
}

impl Class {
    pub fn space(self, stage: Stage) -> u32 {
        let (read_only, uniform) = match stage {
            // The native convention asks for no space.
            Stage::Vertex | ir::native_stages!() => (0, 1),
            Stage::Fragment => (2, 3),
            Stage::Compute => (0, 2),
        };
        match self {
            Class::Sampler | Class::Texture | Class::Buffer => read_only,
            Class::ReadWriteTexture | Class::ReadWriteBuffer => 1,
            Class::Uniform => uniform,
        }
    }
}

/// The resources that one of SDL GPU's binding functions takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Samplers,
    StorageTextures,
    StorageBuffers,
    ReadWriteTextures,
    ReadWriteBuffers,
    UniformBuffers,
}

impl Group {
    pub(crate) fn limit(self) -> u32 {
        match self {
            Group::Samplers => 16,
            Group::UniformBuffers => 4,
            _ => 8,
        }
    }
}

/// What SDL GPU must be told when the shader is created.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub samplers: u32,
    pub storage_textures: u32,
    pub storage_buffers: u32,
    pub read_write_textures: u32,
    pub read_write_buffers: u32,
    pub uniform_buffers: u32,
}

impl Counts {
    pub fn of(&self, group: Group) -> u32 {
        match group {
            Group::Samplers => self.samplers,
            Group::StorageTextures => self.storage_textures,
            Group::StorageBuffers => self.storage_buffers,
            Group::ReadWriteTextures => self.read_write_textures,
            Group::ReadWriteBuffers => self.read_write_buffers,
            Group::UniformBuffers => self.uniform_buffers,
        }
    }

    pub(crate) fn read_only_textures(&self) -> u32 {
        self.samplers.saturating_add(self.storage_textures)
    }

    pub(crate) fn slot(&self, class: Class, register: u32) -> (Group, u32) {
        match class {
            Class::Texture if register >= self.samplers => (Group::StorageTextures, register - self.samplers),
            Class::Sampler | Class::Texture => (Group::Samplers, register),
            Class::Buffer => (Group::StorageBuffers, register.saturating_sub(self.read_only_textures())),
            Class::ReadWriteTexture => (Group::ReadWriteTextures, register),
            Class::ReadWriteBuffer => (Group::ReadWriteBuffers, register.saturating_sub(self.read_write_textures)),
            Class::Uniform => (Group::UniformBuffers, register),
        }
    }
}

/// The registers that each class holds, one bit each. No Metal table is longer than these masks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tables([u128; 6]);

/// One past the highest register.
fn end(mask: u128) -> u32 {
    u128::BITS - mask.leading_zeros()
}

impl Tables {
    /// The registers of a resource, if they are in the class's space and of a plausible size.
    pub fn mask(stage: Stage, class: Class, descriptor: &Descriptor) -> Option<u128> {
        let (first, count) = (descriptor.binding, descriptor.count());
        (descriptor.set == class.space(stage) && first.saturating_add(count) <= u128::BITS)
            .then(|| u128::MAX >> (u128::BITS - count) << first)
    }

    /// Takes the registers, unless they are taken or would break the order of the classes.
    pub fn claim(&mut self, class: Class, mask: u128) -> bool {
        let mut claimed = self.0;
        claimed[class as usize] |= mask;
        let [samplers, textures, buffers, read_write_textures, read_write_buffers, _] = claimed;
        let fits = self.0[class as usize] & mask == 0
            && end(samplers | textures) <= buffers.trailing_zeros()
            && end(read_write_textures) <= read_write_buffers.trailing_zeros();
        if fits {
            self.0 = claimed;
        }
        fits
    }

    /// The registers taken in the space of a class.
    pub fn taken(&self, class: Class) -> u128 {
        let [samplers, textures, buffers, read_write_textures, read_write_buffers, uniforms] = self.0;
        match class {
            Class::Sampler | Class::Texture | Class::Buffer => samplers | textures | buffers,
            Class::ReadWriteTexture | Class::ReadWriteBuffer => read_write_textures | read_write_buffers,
            Class::Uniform => uniforms,
        }
    }

    /// Culled resources have no register. Those at the end of a space go uncounted, and the others keep their slots.
    pub fn counts(&self, stage: Stage, descriptors: &[Descriptor], registers: &[Option<u32>]) -> Counts {
        let mut kept = Tables::default();
        for (descriptor, _) in descriptors.iter().zip(registers).filter(|(_, register)| register.is_some()) {
            if let Some(class) = descriptor.class(stage) {
                kept.0[class as usize] |= Self::mask(stage, class, descriptor).expect("its register was claimed");
            }
        }
        let [samplers, textures, _, read_write_textures, ..] = self.0;
        let (read_only, read_write) = (end(kept.taken(Class::Buffer)), end(kept.taken(Class::ReadWriteBuffer)));
        let textures = end(samplers | textures).min(read_only);
        let samplers = end(samplers).min(read_only);
        let read_write_textures = end(read_write_textures).min(read_write);
        Counts {
            samplers,
            storage_textures: textures - samplers,
            storage_buffers: read_only - textures,
            read_write_textures,
            read_write_buffers: read_write - read_write_textures,
            uniform_buffers: end(kept.taken(Class::Uniform)),
        }
    }
}
