//! Declares the resources that the shader uses. WebGPU has no arrays of them, so each element is one of its own.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use ir::{Dimension, Image, Op, ResourceId, Scalar, Space, Type, TypeId, Value};
use naga::{AddressSpace, ArraySize, ImageClass, ImageDimension, ResourceBinding, StorageAccess, TypeInner};

use crate::emit::{Expr, Ty, scalar_of};
use crate::memory::{Memory, Words};
use crate::shapes::{MAX_ARRAY_LENGTH, atomic_paths};
use crate::writer::{Writer, missing_type};
use crate::{Result, formats};

/// One binding. WGSL has other types for the textures and samplers of comparisons, so one that is sampled both with
/// and without a comparison has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub resource: ResourceId,
    pub element: u32,
    pub compares: bool,
}

/// What a `GPUBindGroupLayoutEntry` says, in its words.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Buffer { binding_type: &'static str, min_size: u32 },
    Sampler { binding_type: &'static str },
    Texture { sample_type: &'static str, dimension: &'static str, multisampled: bool },
    StorageTexture { access: &'static str, format: &'static str, dimension: &'static str },
}

#[derive(Clone, Debug)]
pub struct Declared {
    pub at: ResourceBinding,
    pub kind: Kind,
    pub variable: Expr,
    contents: Option<Memory>,
}

impl Writer<'_> {
    /// `compares` is given where the handle is used to sample.
    fn key(&self, handle: Value, compares: Option<bool>) -> Result<Key> {
        let resource = self.code.resource_of(handle);
        let Some(element) = self.code.args(handle).first().map_or(Some(0), |&index| self.code.constant_bits(index))
        else {
            return self.refuse("a computed index into a large or unbounded array of resources");
        };
        Ok(Key { resource, element: element as u32, compares: compares.unwrap_or(self.slots[resource].usage.compared) })
    }

    /// A texture or a sampler, and whether it is of the type for comparisons.
    pub fn handle(&self, handle: Value, compares: Option<bool>) -> Result<(Expr, bool)> {
        let key = self.key(handle, compares)?;
        Ok((self.resources[&key].variable, key.compares))
    }

    pub fn contents(&self, handle: Value) -> Result<Memory> {
        let contents = self.resources[&self.key(handle, None)?].contents.clone();
        Ok(contents.expect("a buffer is needed"))
    }

    /// Each binding in use, with the place of its first use and, for a sampler, whether it must not filter.
    fn uses(&mut self) -> Result<BTreeMap<Key, (ir::Location, bool)>> {
        let (code, mut users, mut uses) = (self.code, Vec::new(), BTreeMap::new());
        code.walk(self.module.body(), &mut |value, inst| {
            users.extend(matches!(inst.op, Op::Contents | Op::Image(..)).then_some(value));
        });
        for user in users {
            let location = code[user].location;
            self.out.location = location;
            let operands = code.image_operands(user);
            let sampler = operands.and_then(|operands| operands.sampler);
            let compares = operands.filter(|_| sampler.is_some()).map(|operands| operands.compare.is_some());
            let key = self.key(code.args(user)[0], compares)?;
            uses.entry(key).or_insert((location, false));
            if let Some(sampler) = sampler {
                uses.entry(self.key(sampler, compares)?).or_insert((location, false)).1 |= !self.is_filterable(key);
            }
        }
        Ok(uses)
    }

    /// A depth texture can be filtered only by comparisons.
    fn is_filterable(&self, key: Key) -> bool {
        let usage = self.slots[key.resource].usage;
        let ty = self.module.types[self.module.resources[key.resource].ty];
        matches!(ty, Type::Image(image) if image.scalar.is_float()) && usage.sampled && !usage.compared
    }

    pub fn declare_resources(&mut self) -> Result<()> {
        let uses = self.uses()?;
        let bindings = self.place_bindings(uses.keys().copied())?;
        for ((key, (location, is_unfiltered)), at) in uses.into_iter().zip(bindings) {
            let (resource, usage) = (&self.module.resources[key.resource], self.slots[key.resource].usage);
            self.out.location = location;
            if usage.written && self.module.entry.stage.shapes_geometry() {
                return self.refuse("writing to a buffer or a texture in a vertex shader");
            } else if at.group > i32::MAX as u32 {
                return self.refuse("a register space as high as this");
            } else if resource.rasterizer_ordered {
                return self.refuse("rasterizer-ordered resources");
            } else if resource.coherent && usage.written && self.is_loaded(key.resource) {
                return self.refuse("reading what other workgroups write to a globallycoherent resource");
            }
            let name = match resource.count {
                ir::ResourceCount::One => resource.name.clone(),
                _ => format!("{}_{}", resource.name, key.element),
            };
            let (inner, kind) = match self.module.types[resource.ty] {
                Type::Buffer { contents, space } => {
                    let declared = self.buffer(&name, key, contents, space, at)?;
                    self.resources.insert(key, declared);
                    continue;
                }
                Type::Image(image) => self.texture(key, image)?,
                _ => {
                    let plain = if is_unfiltered { "non-filtering" } else { "filtering" };
                    let binding_type = if key.compares { "comparison" } else { plain };
                    (TypeInner::Sampler { comparison: key.compares }, Kind::Sampler { binding_type })
                }
            };
            let ty = self.out.ty(inner);
            let variable = self.out.global(&name, AddressSpace::Handle, ty, Some(at));
            self.resources.insert(key, Declared { at, kind, variable, contents: None });
        }
        Ok(())
    }

    /// The resource of a handle, or of a pointer into a buffer.
    fn resource_of(&self, mut value: Value) -> Option<ResourceId> {
        loop {
            match self.code[value].op {
                Op::Access | Op::Contents => value = self.code.args(value)[0],
                Op::Handle { resource, .. } => return Some(resource),
                _ => return None,
            }
        }
    }

    /// Whether it is read other than by atomics.
    fn is_loaded(&self, resource: ResourceId) -> bool {
        let mut is_loaded = false;
        self.code.walk(self.module.body(), &mut |value, inst| {
            let loads = matches!(inst.op, Op::Load | Op::Image(ir::ImageOp::Load, _));
            is_loaded |= loads && self.resource_of(self.code.args(value)[0]) == Some(resource);
        });
        is_loaded
    }

    fn buffer(
        &mut self,
        name: &str,
        key: Key,
        contents: TypeId,
        space: Space,
        at: ResourceBinding,
    ) -> Result<Declared> {
        let is_uniform = matches!(space, Space::Uniform | Space::PushConstant);
        let (space, binding_type) = match space == Space::Storage && !self.module.entry.stage.shapes_geometry() {
            _ if is_uniform => (AddressSpace::Uniform, "uniform"),
            true => (AddressSpace::Storage { access: StorageAccess::LOAD | StorageAccess::STORE }, "storage"),
            false => (AddressSpace::Storage { access: StorageAccess::LOAD }, "read-only-storage"),
        };
        let paths = if self.slots[key.resource].usage.atomic { atomic_paths(self.module) } else { Vec::new() };
        let own = paths.iter().filter(|(root, _)| self.resource_of(*root) == Some(key.resource));
        let atomics: Vec<&[u32]> = own.map(|(_, path)| path.as_slice()).collect();

        let (variable, contents, min_size) = match self.shapes.buffer(&mut self.out, contents, is_uniform, &atomics) {
            Some(stored) => {
                let variable = self.out.global(name, space, stored.ty, Some(at));
                (variable, Memory::Typed(variable, stored.shape), stored.size)
            }
            None => {
                let (ty, size) = self.words(contents, is_uniform, !atomics.is_empty());
                if is_uniform && size / 16 > MAX_ARRAY_LENGTH {
                    return self.refuse("a constant buffer of a megabyte or more");
                }
                let buffer = self.out.global(name, space, ty, Some(at));
                let words = Words { buffer, is_uniform, part: ir::Part::whole(contents), computed_offset: None };
                (buffer, Memory::Words(words), size)
            }
        };
        Ok(Declared { at, kind: Kind::Buffer { binding_type, min_size }, variable, contents: Some(contents) })
    }

    /// The type of a buffer of plain words, and the least size of its binding.
    fn words(&mut self, contents: TypeId, is_uniform: bool, is_atomic: bool) -> (Ty, u32) {
        let types = &self.module.types;
        let one_element = types.members(contents).last().map_or(0, |member| match types[member.ty] {
            Type::Array { length: 0, stride, .. } => stride.unwrap_or(0),
            _ => 0,
        });
        let stride = if is_uniform { 16 } else { 4 };
        let count = types.size(contents).saturating_add(one_element).div_ceil(stride).max(1);
        let base = match is_atomic {
            true => self.out.ty(TypeInner::Atomic(naga::Scalar::U32)),
            false => self.out.plain_type(TypeId::vector(Scalar::U32, (stride / 4) as u8)),
        };
        let size = NonZeroU32::new(count).filter(|_| is_uniform).map_or(ArraySize::Dynamic, ArraySize::Constant);
        (self.out.ty(TypeInner::Array { base, size, stride }), count.saturating_mul(stride))
    }

    fn texture(&mut self, key: Key, image: Image) -> Result<(TypeInner, Kind)> {
        let Image { arrayed, multisampled, .. } = image;
        // WGSL's 1D textures have no levels, layers or gradients, so ours are 2D textures of one row.
        let (dim, dimension) = match (image.dimension, arrayed) {
            (Dimension::Buffer, _) => return self.refuse("typed buffers: use a StructuredBuffer"),
            (Dimension::D3, _) => (ImageDimension::D3, "3d"),
            (Dimension::Cube, false) => (ImageDimension::Cube, "cube"),
            (Dimension::Cube, true) => (ImageDimension::Cube, "cube-array"),
            (_, false) => (ImageDimension::D2, "2d"),
            (_, true) => (ImageDimension::D2, "2d-array"),
        };
        if let Some(name) = missing_type(image.scalar) {
            return self.refuse(name);
        } else if multisampled && (arrayed || image.storage) {
            return self.refuse("multisampled textures that are arrays or are writable");
        } else if image.storage && dim == ImageDimension::Cube {
            return self.refuse("writable cube textures");
        } else if key.compares && dim == ImageDimension::D3 {
            return self.refuse("comparisons on 3D textures");
        }
        let (class, kind) = if image.storage {
            self.storage_texture(key, image, dimension)?
        } else {
            let sample_type = match image.scalar {
                _ if key.compares => "depth",
                Scalar::I32 => "sint",
                Scalar::U32 => "uint",
                _ if self.is_filterable(key) => "float",
                _ => "unfilterable-float",
            };
            let plain = ImageClass::Sampled { kind: scalar_of(image.scalar).kind, multi: multisampled };
            let class = if key.compares { ImageClass::Depth { multi: false } } else { plain };
            (class, Kind::Texture { sample_type, dimension, multisampled })
        };
        Ok((TypeInner::Image { dim, arrayed, class }, kind))
    }

    /// Its access is what the shader needs, since few formats can be both read and written.
    fn storage_texture(&mut self, key: Key, image: Image, dimension: &'static str) -> Result<(ImageClass, Kind)> {
        let usage = self.slots[key.resource].usage;
        let format = formats::storage_format(self.module.resources[key.resource].format, image.scalar);
        let name = formats::name_of(format);
        if naga::Scalar::from(format).kind != scalar_of(image.scalar).kind {
            return self.refuse(&format!("the format {name} for texels of another type"));
        }
        let Ok(feature) = formats::feature_for(format, usage.read && usage.written) else {
            return self.refuse(&format!("both reading and writing a texture of the format {name}"));
        };
        self.features.extend(feature);
        let (flags, access) = match (usage.read, usage.written) {
            (true, true) => (StorageAccess::LOAD | StorageAccess::STORE, "read-write"),
            (false, true) => (StorageAccess::STORE, "write-only"),
            (_, false) => (StorageAccess::LOAD, "read-only"),
        };
        Ok((ImageClass::Storage { format, access: flags }, Kind::StorageTexture { access, format: name, dimension }))
    }
}
