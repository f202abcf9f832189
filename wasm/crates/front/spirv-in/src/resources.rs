//! Resources, and handles to them.

use ir::{
    BinaryOp, Declaration, Dimension, Image, ImageFormat, Op as Ir, Resource, ResourceCount, ResourceId, Scalar, Space,
    Type, TypeId, Value,
};
use spirv::{Dim, ExecutionMode as Mode};
use spirv_decl::{EntryPoint, Id, ResourceKind, Result, Type as Declared};

use crate::reader::{Operand, Reader};

const MAX_DESCRIPTORS: u32 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Handle {
    pub resource: ResourceId,
    pub index: Option<Value>,
    pub non_uniform: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Descriptors {
    /// Its index covers the dimensions that have been indexed so far.
    pub handle: Handle,
    /// The SPIR-V type that is left.
    pub ty: Id,
    /// For buffers that are declared as words: the struct through which this variable sees them.
    pub view: Option<TypeId>,
}

impl Reader<'_> {
    pub fn read_resources(&mut self, entry: &EntryPoint) -> Result<()> {
        let interlocks = [
            Mode::PixelInterlockOrderedEXT,
            Mode::PixelInterlockUnorderedEXT,
            Mode::SampleInterlockOrderedEXT,
            Mode::SampleInterlockUnorderedEXT,
            Mode::ShadingRateInterlockOrderedEXT,
            Mode::ShadingRateInterlockUnorderedEXT,
        ];
        let is_ordered = interlocks.into_iter().any(|mode| self.spirv.execution_mode(entry, mode).is_some());
        let declared = self.spirv.resources_of(entry)?;
        let mut ids = Vec::with_capacity(declared.len());
        for resource in &declared {
            self.move_to(resource.variable.offset);
            ids.push(match resource.alias_of {
                None => self.add_resource(resource, is_ordered),
                Some(_) => self.invalid("a buffer that shares its binding is used in a way that SPIR-V forbids"),
            });
        }
        for (at, resource) in declared.iter().enumerate() {
            self.move_to(resource.variable.offset);
            let words = Some(resource.alias_of.unwrap_or(at)).filter(|&whole| declared[whole].is_words);
            let operand = ids[words.unwrap_or(at)].clone().and_then(|id| {
                let view = words.map(|_| self.block_type(resource.ty)).transpose()?;
                let handle = Handle { resource: id, index: None, non_uniform: false };
                Ok(Operand::Descriptors(Descriptors { handle, ty: resource.variable.ty, view }))
            });
            self.define_or_refuse(resource.variable.id, operand)?;
        }
        let ids: Vec<_> = ids.into_iter().map(Result::ok).collect();
        for (resource, &id) in declared.iter().zip(&ids) {
            if let (Some(id), Some(counter)) = (id, resource.counter.and_then(|at| ids[at])) {
                self.attach_counter(id, counter);
            }
        }
        Ok(())
    }

    /// A buffer of any other shape stays a buffer of its own.
    fn attach_counter(&mut self, owner: ResourceId, counter: ResourceId) {
        let ir::Module { types, resources, .. } = &mut self.b.module;
        if let Type::Buffer { contents, space: Space::Storage } = types[resources[counter].ty]
            && matches!(types.members(contents), [ir::Member { ty: TypeId::I32, offset: Some(0), .. }])
            && resources[counter].count == resources[owner].count
        {
            resources[owner].counter = Some(counter);
        }
    }

    fn add_resource(&mut self, declared: &spirv_decl::Resource, is_ordered: bool) -> Result<ResourceId> {
        let count = match declared.array {
            None => ResourceCount::One,
            Some(0) => ResourceCount::Unbounded,
            Some(length @ ..=MAX_DESCRIPTORS) => ResourceCount::Array(length),
            Some(_) => return self.too_large("an array has more than 1,048,576 resources"),
        };
        let mut resource = Resource {
            count,
            coherent: declared.coherent && declared.writable,
            rasterizer_ordered: is_ordered && declared.writable,
            ..Resource::new(declared.name.into(), TypeId::VOID, self.b.location)
        };
        let ty = match declared.kind {
            ResourceKind::UniformBuffer => self.buffer_type(declared.ty, Space::Uniform)?,
            ResourceKind::PushConstants => {
                self.require(count == ResourceCount::One, "push constants are an array")?;
                self.buffer_type(declared.ty, Space::PushConstant)?
            }
            ResourceKind::StorageBuffer if declared.is_words => {
                let space = if declared.writable { Space::Storage } else { Space::ReadOnlyStorage };
                Type::Buffer { contents: self.words_type(), space }
            }
            ResourceKind::StorageBuffer if declared.writable => self.buffer_type(declared.ty, Space::Storage)?,
            ResourceKind::StorageBuffer => self.buffer_type(declared.ty, Space::ReadOnlyStorage)?,
            ResourceKind::Sampler => Type::Sampler { comparison: false },
            ResourceKind::Image(image) | ResourceKind::Combined(image) => {
                let mut ty = self.image_type(image)?;
                // SDL GPU binds what is only read as a texture, and no texture's cube can be read by texel.
                if ty.storage && !declared.writable && ty.dimension != Dimension::Cube {
                    (ty.storage, resource.read_only_storage) = (false, true);
                }
                resource.format = ImageFormat::ALL[image.format as usize];
                if ty.dimension == Dimension::Subpass {
                    resource.input_attachment = Some(declared.input_attachment.unwrap_or(0));
                }
                Type::Image(ty)
            }
            ResourceKind::AccelerationStructure => return self.unsupported("ray queries"),
        };
        let ir::Module { types, resources, declarations, .. } = &mut self.b.module;
        resource.ty = types.intern(ty);
        let id = resources.push(resource);
        if !matches!(declared.kind, ResourceKind::PushConstants) {
            declarations.push(Declaration::at(id, declared.set, declared.binding));
        }
        if let ResourceKind::Combined(image) = declared.kind {
            let sampler_type = types.intern(Type::Sampler { comparison: image.depth });
            let sampler = Resource::new([declared.name, "Sampler"].concat(), sampler_type, self.b.location);
            let sampler = resources.push(Resource { count, ..sampler });
            declarations.push(Declaration::at(sampler, declared.set, declared.binding));
            resources[id].combined_sampler = Some(sampler);
        }
        Ok(id)
    }

    fn buffer_type(&mut self, block: Id, space: Space) -> Result<Type> {
        let contents = self.block_type(block)?;
        let may_be_open = matches!(space, Space::Storage | Space::ReadOnlyStorage);
        self.require(
            may_be_open || !self.is_open_ended(contents),
            "only a storage buffer can end in a run-time array",
        )?;
        Ok(Type::Buffer { contents, space })
    }

    fn image_type(&self, image: spirv_decl::Image) -> Result<Image> {
        let spirv_decl::Image { arrayed, multisampled, .. } = image;
        let (dimension, fits) = match image.dimension {
            Dim::Dim1D => (Dimension::D1, !multisampled),
            Dim::Dim2D => (Dimension::D2, true),
            Dim::Dim3D => (Dimension::D3, !multisampled && !arrayed),
            Dim::DimCube => (Dimension::Cube, !multisampled),
            Dim::DimBuffer => (Dimension::Buffer, !multisampled && !arrayed),
            Dim::DimSubpassData => (Dimension::Subpass, !arrayed),
            _ => return self.unsupported("rectangle and tile images"),
        };
        self.require(fits, "an image of this dimension cannot be arrayed or multisampled")?;
        self.refuse_bytes(image.component, "an image")?;
        let scalar = self.scalar(image.component)?;
        if scalar.bits() == 16 || scalar == Scalar::F64 {
            return self.unsupported("images of 16-bit or double components");
        }
        Ok(Image {
            dimension,
            arrayed,
            multisampled,
            storage: image.storage && dimension != Dimension::Subpass,
            scalar,
        })
    }

    /// One element of an array of resources; nothing if it is not an array.
    pub fn descriptor_element(&mut self, array: Descriptors, index: Value) -> Option<Descriptors> {
        let Declared::Array { element, length } = self.spirv.ty(array.ty) else { return None };
        let index = array.handle.index.map_or(index, |outer| {
            let [outer, inner] = [self.in_scope(outer), index].map(|value| self.b.bitcast(value, TypeId::U32));
            let row = self.with_number(BinaryOp::Multiply, outer, length.into());
            self.b.binary(BinaryOp::Add, row, inner)
        });
        Some(Descriptors { handle: Handle { index: Some(index), ..array.handle }, ty: element, ..array })
    }

    /// One resource.
    pub fn handle(&self, id: Id) -> Result<Handle> {
        match *self.operand(id)? {
            Operand::Descriptors(one) if !matches!(self.spirv.ty(one.ty), Declared::Array { .. }) => Ok(one.handle),
            _ => self.invalid(&format!("id {id} is not a resource")),
        }
    }

    pub fn handle_type(&self, handle: Handle) -> Type {
        self.b.module.types[self.b.module.resources[handle.resource].ty]
    }

    pub fn emit_handle(&mut self, handle: Handle) -> Value {
        let index = handle.index.map(|index| {
            let index = self.in_scope(index);
            if handle.non_uniform { self.b.emit(Ir::NonUniform, self.b.ty(index), &[index]) } else { index }
        });
        self.b.handle(handle.resource, index)
    }

    /// Only its uses say that a sampler compares.
    pub fn mark_comparison(&mut self, sampler: Handle) {
        self.b.module.resources[sampler.resource].ty = self.b.module.types.intern(Type::Sampler { comparison: true });
    }

    /// Gives the handles that were made before `mark_comparison` their samplers' final types.
    pub fn finish_samplers(&mut self) {
        for inst in self.b.module.code.insts.items_mut() {
            if let Ir::Handle { resource, .. } = inst.op {
                inst.ty = self.b.module.resources[resource].ty;
            }
        }
    }
}
