//! The module's resources, and the types of their handles.

use hir::{Access, BlockId, Decorations, GlobalId, Modifiers, Object, ObjectKind, Scalar, Storage, Type, TypeId};
use ir::{
    Arena, Declaration, Dimension, ImageFormat, Location, Normalized, Problem, Register, Resource, ResourceCount,
    ResourceId, Space, View,
};

use crate::counters::Counters;
use crate::heaps::Heaps;
use crate::layout::{Container, Entry};
use crate::place::{Place, Root};
use crate::{Lowerer, Result, error};

/// Bounds the expansion of arrays of structs of resources.
const MAX_RESOURCES: usize = 1 << 16;

#[derive(Default)]
pub struct Resources {
    /// `None` for a block without members.
    pub blocks: Arena<BlockId, Option<ResourceId>>,
    /// The declared type of each resource that is an object, or an array of them.
    pub objects: Vec<(ResourceId, TypeId)>,
    pub counters: Counters,
    pub heaps: Heaps,
}

impl<'a> Lowerer<'a> {
    pub fn declare_resources(&mut self) -> Result<()> {
        let program = self.program;
        self.resources.blocks = Arena::filled(None, program.blocks.len());

        let mut blocks: Vec<(u32, BlockId)> =
            program.blocks.iter().map(|(id, block)| (block.globals_before, id)).collect();
        source::sort(&mut blocks);
        let mut blocks = blocks.into_iter().peekable();
        for (id, global) in program.globals.iter() {
            while let Some((_, block)) = blocks.next_if(|&(position, _)| position <= id.0) {
                self.declare_block(block)?;
            }
            self.b.location = global.location;
            match global.storage {
                Storage::Resource => self.declare_resource(id)?,
                Storage::PushConstant => self.declare_push_constants(id)?,
                _ => {}
            }
        }
        blocks.try_for_each(|(_, block)| self.declare_block(block))
    }

    fn declare_block(&mut self, id: BlockId) -> Result<()> {
        let block = &self.program.blocks[id];
        if block.members.is_empty() {
            return Ok(());
        }
        let entry = |&member: &GlobalId| {
            let hir::Global { name, ty, decorations, location, .. } = self.program.globals[member];
            Entry { name: self.name(Some(name)), ty, decorations, location }
        };
        let entries: Vec<Entry> = block.members.iter().map(entry).collect();
        let name = if block.name.is_some() { self.name(block.name) } else { "$Globals" };
        let (space, view) = match (block.decorations.vk.unbound, block.is_texture_buffer) {
            (Some(space), _) => (space, View::Plain),
            (_, true) => (Space::ReadOnlyStorage, View::TextureBuffer),
            _ => (Space::Uniform, if block.name.is_some() { View::Plain } else { View::Globals }),
        };
        let rule = self.options.layout.block_rule(space);
        let container = if block.name.is_some() { Container::Block } else { Container::Globals };
        let contents = self.members_layout(name, &entries, rule, container)?.as_contents(block.location)?;
        let ty = self.b.module.types.intern(ir::Type::Buffer { contents, space });
        let resource =
            self.b.module.resources.push(Resource { view, ..Resource::new(name.into(), ty, block.location) });
        self.resources.blocks[id] = Some(resource);
        if !space.is_unbound() {
            self.end_declaration(resource, block.decorations, false);
        }
        Ok(())
    }

    /// Records what was written about the resources from `first` on.
    fn end_declaration(&mut self, first: ResourceId, decorations: &Decorations, is_struct: bool) {
        let (module, vk) = (&mut self.b.module, decorations.vk);
        module.declarations.push(Declaration {
            first: first.0,
            count: module.resources.len() as u32 - first.0,
            register: decorations.register.map(|(letter, number)| Register { letter, number }),
            class_registers: decorations.class_registers,
            is_struct,
            space: decorations.space,
            set: vk.set,
            binding: vk.binding,
            counter_binding: vk.counter_binding,
            combines: vk.combined_image_sampler,
        });
    }

    fn declare_push_constants(&mut self, id: GlobalId) -> Result<()> {
        let global = &self.program.globals[id];
        let space = global.decorations.vk.unbound.unwrap_or(Space::PushConstant);
        let is_push_constant = |resource: &&Resource| {
            matches!(self.b.module.types[resource.ty], ir::Type::Buffer { space: Space::PushConstant, .. })
        };
        if let Some(other) = self.b.module.resources.items().iter().find(is_push_constant)
            && space == Space::PushConstant
        {
            let message = format!("a shader can have one block of push constants, and '{}' is one already", other.name);
            return self.fail(Problem::DuplicatePushConstants, message);
        }
        let element = self.types.object(global.ty).map_or(global.ty, |object| object.element);
        let ty = self.block_type(element, space)?;
        let name = self.name(Some(global.name)).into();
        let first = self.b.module.resources.push(Resource::new(name, ty, global.location));
        self.globals[id] = Some(Place { root: Root::Resources { first, index: None }, ty: global.ty });
        Ok(())
    }

    pub fn is_no_resource(&self, ty: TypeId) -> bool {
        self.types.contains(ty, &|ty| match ty {
            Type::Object(Object { kind: ObjectKind::RaytracingAccelerationStructure, .. }) => !self.options.has_rays,
            Type::Object(Object { kind: ObjectKind::RayQuery, .. }) | Type::Unsupported(_) => true,
            _ => false,
        })
    }

    fn declare_resource(&mut self, id: GlobalId) -> Result<()> {
        let global = &self.program.globals[id];
        let first = ResourceId(self.b.module.resources.len() as u32);
        if self.is_no_resource(global.ty) {
            // It cannot be used, but it takes a binding.
            self.end_declaration(first, global.decorations, false);
            return Ok(());
        }
        self.declare_leaves(self.name(Some(global.name)).into(), global.ty, global.decorations, global.location)?;
        if self.b.module.resources.len() as u32 > first.0 {
            let is_struct = self.types.object(self.types.innermost(global.ty)).is_none();
            self.end_declaration(first, global.decorations, is_struct);
        }
        self.globals[id] = Some(Place { root: Root::Resources { first, index: None }, ty: global.ty });
        Ok(())
    }

    /// An array of objects is one resource. Structs, and arrays of them, are taken apart.
    fn declare_leaves(
        &mut self,
        name: String,
        ty: TypeId,
        decorations: &Decorations,
        location: Location,
    ) -> Result<()> {
        self.spend(1)?;
        if self.b.module.resources.len() >= MAX_RESOURCES {
            return self.fail(Problem::TooLarge, format!("a shader may declare at most {MAX_RESOURCES} resources"));
        }
        if let Some(object) = self.types.object(self.types.innermost(ty)) {
            let mut resource = self.object_resource(name, object, decorations.modifiers, location)?;
            resource.count = self.resource_count(ty)?;
            if let Some(format) = decorations.vk.image_format.filter(|_| object.kind.is_image()) {
                resource.format = format;
            }
            if matches!(object.kind, ObjectKind::SubpassInput | ObjectKind::SubpassInputMS) {
                if self.options.direct3d {
                    return self.fail(Problem::UnsupportedByTarget, "Direct3D has no subpass inputs: use a texture");
                }
                // DXC asks only single ones for their index.
                let default = (resource.count != ResourceCount::One).then_some(0);
                resource.input_attachment = decorations.vk.input_attachment_index.or(default);
                if resource.input_attachment.is_none() {
                    return self
                        .fail(Problem::MissingAttribute, "a subpass input needs [[vk::input_attachment_index]]");
                }
            }
            self.resources.objects.push((self.b.module.resources.push(resource), ty));
            return Ok(());
        }
        match self.types.get(ty) {
            Type::Array(_, 0) => {
                self.fail(Problem::Unsupported, "an unbounded array of structs of resources is not supported")
            }
            Type::Array(element, length) => (0..length)
                .try_for_each(|at| self.declare_leaves(format!("{name}[{at}]"), element, decorations, location)),
            _ => self.types.fields(ty).iter().try_for_each(|field| {
                let name = if field.is_base { name.clone() } else { format!("{name}.{}", self.name(field.name)) };
                self.declare_leaves(name, field.ty, field.decorations, location)
            }),
        }
    }

    pub fn object_resource(
        &mut self,
        name: String,
        object: Object,
        modifiers: Modifiers,
        location: Location,
    ) -> Result<Resource> {
        let ty = self.handle_type(object)?;
        Ok(Resource {
            view: self.view(object, ty, modifiers),
            format: if object.kind.is_image() { self.default_format(object) } else { ImageFormat::Unknown },
            coherent: modifiers.has(Modifiers::GLOBALLY_COHERENT),
            rasterizer_ordered: object.access == Access::RasterizerOrdered,
            ..Resource::new(name, ty, location)
        })
    }

    fn view(&self, object: Object, handle: ir::TypeId, modifiers: Modifiers) -> View {
        let types = &self.b.module.types;
        let stride = || match types[handle] {
            ir::Type::Buffer { contents, .. }
                if let ir::Type::Array { stride: Some(stride), .. } = types[types.child(contents, 0)] =>
            {
                stride
            }
            _ => unreachable!("a structured buffer holds an array that is laid out"),
        };
        use ObjectKind::*;
        match object.kind {
            SamplerState | SamplerComparisonState | ConstantBuffer | RaytracingAccelerationStructure => View::Plain,
            RayQuery | PointStream | LineStream | TriangleStream => View::Plain,
            TextureBuffer => View::TextureBuffer,
            ByteAddressBuffer => View::ByteAddress,
            StructuredBuffer => View::Structured { stride: stride() },
            AppendStructuredBuffer => View::Append { stride: stride() },
            ConsumeStructuredBuffer => View::Consume { stride: stride() },
            Texture1D | Texture1DArray | Texture2D | Texture2DArray | Texture2DMS | Texture2DMSArray | Texture3D
            | TextureCube | TextureCubeArray | Buffer | SubpassInput | SubpassInputMS => {
                let (scalar, channels) = self.texel_components(object.element);
                let normalized = match (modifiers.has(Modifiers::SNORM), modifiers.has(Modifiers::UNORM)) {
                    (true, _) => Normalized::Signed,
                    (_, true) => Normalized::Unsigned,
                    _ => Normalized::No,
                };
                View::Typed { channels: channels as u8, narrowing: scalar.narrowing(), normalized }
            }
        }
    }

    fn resource_count(&self, mut ty: TypeId) -> Result<ResourceCount> {
        let mut count = None;
        while let Type::Array(element, length) = self.types.get(ty) {
            match count.unwrap_or(1u32).checked_mul(length) {
                Some(product) => count = Some(product),
                None => return self.fail(Problem::TooLarge, "the array has more resources than can be numbered"),
            }
            ty = element;
        }
        Ok(match count {
            None => ResourceCount::One,
            Some(0) => ResourceCount::Unbounded,
            Some(count) => ResourceCount::Array(count),
        })
    }

    /// How many of the module's resources a global of this type is.
    pub fn resources_in(&self, ty: TypeId) -> u32 {
        match self.types.get(ty) {
            _ if self.types.object(self.types.innermost(ty)).is_some() => 1,
            Type::Array(element, length) => self.resources_in(element) * length,
            _ => self.types.fields(ty).iter().map(|field| self.resources_in(field.ty)).sum(),
        }
    }

    pub fn handle_type(&mut self, object: Object) -> Result<ir::TypeId> {
        let space = if object.access == Access::Read { Space::ReadOnlyStorage } else { Space::Storage };
        let ty = match object.kind {
            kind if kind.is_stream() => return self.fail(Problem::InvalidType, "a stream can only be a parameter"),
            ObjectKind::SamplerState => ir::Type::Sampler { comparison: false },
            ObjectKind::SamplerComparisonState => ir::Type::Sampler { comparison: true },
            ObjectKind::RaytracingAccelerationStructure => ir::Type::AccelerationStructure,
            ObjectKind::RayQuery => return Ok(ir::TypeId::U32),
            ObjectKind::ConstantBuffer => return self.block_type(object.element, Space::Uniform),
            ObjectKind::TextureBuffer => return self.block_type(object.element, Space::ReadOnlyStorage),
            ObjectKind::ByteAddressBuffer => self.array_buffer("ByteAddressBuffer", TypeId::UINT, false, space)?,
            kind if kind.is_image() => ir::Type::Image(self.image_type(object)?),
            _ => self.array_buffer("StructuredBuffer", object.element, object.row_major, space)?,
        };
        Ok(self.b.module.types.intern(ty))
    }

    fn block_type(&mut self, element: TypeId, space: Space) -> Result<ir::TypeId> {
        if !matches!(self.types.get(element), Type::Struct(_)) {
            return self.fail(
                Problem::Unsupported,
                format!("a constant buffer holds a struct, not '{}'", self.display(element)),
            );
        }
        let contents = self
            .layout(element, self.options.layout.block_rule(space), false, self.b.location)?
            .as_contents(self.b.location)?;
        Ok(self.b.module.types.intern(ir::Type::Buffer { contents, space }))
    }

    fn array_buffer(&mut self, name: &str, element: TypeId, row_major: bool, space: Space) -> Result<ir::Type> {
        let rule = self.options.layout.rule(space);
        let element = self.layout(element, rule, row_major, self.b.location)?;
        let array = self.array_layout(element, 0, rule, self.b.location)?.as_contents(self.b.location)?;
        let members = vec![ir::Member { name: "data".into(), ty: array, offset: Some(0) }];
        Ok(ir::Type::Buffer {
            contents: self.b.module.types.structure(ir::Struct { name: name.into(), members }),
            space,
        })
    }

    /// The component type and count of a texel. A struct has its first component's type.
    fn texel_components(&self, element: TypeId) -> (Scalar, u32) {
        match (self.types.numeric(element), self.types.get(element)) {
            (Some((scalar, shape)), _) => (scalar, shape.count().into()),
            (_, Type::Array(element, length)) => {
                let (scalar, count) = self.texel_components(element);
                (scalar, count.saturating_mul(length))
            }
            _ => {
                let fields = self.types.fields(element).iter().map(|field| self.texel_components(field.ty));
                fields
                    .reduce(|(scalar, sum), (_, count)| (scalar, sum.saturating_add(count)))
                    .unwrap_or((Scalar::Float, 0))
            }
        }
    }

    fn image_type(&self, object: Object) -> Result<ir::Image> {
        use ObjectKind::*;
        let (scalar, count) = self.texel_components(object.element);
        if !(1..=4).contains(&count) {
            let message =
                format!("a texel has one to four components, and '{}' has {count}", self.display(object.element));
            return error(Problem::InvalidTexelType, self.b.location, message);
        }
        Ok(ir::Image {
            dimension: match object.kind {
                Texture1D | Texture1DArray => Dimension::D1,
                Texture3D => Dimension::D3,
                TextureCube | TextureCubeArray => Dimension::Cube,
                Buffer => Dimension::Buffer,
                SubpassInput | SubpassInputMS => Dimension::Subpass,
                _ => Dimension::D2,
            },
            arrayed: object.kind.is_arrayed(),
            multisampled: object.kind.is_multisampled(),
            storage: object.access != Access::Read,
            scalar: match scalar.machine() {
                ir::Scalar::F64 if self.options.direct3d => ir::Scalar::U64,
                machine if machine.is_float() => ir::Scalar::F32,
                ir::Scalar::I16 => ir::Scalar::I32,
                ir::Scalar::Bool | ir::Scalar::U16 => ir::Scalar::U32,
                machine => machine,
            },
        })
    }

    /// The format that DXC infers from a storage image's element type.
    fn default_format(&self, object: Object) -> ImageFormat {
        use ImageFormat::*;
        let (scalar, count) = self.texel_components(object.element);
        // The formats of one, two and four channels.
        let formats = match scalar {
            _ if object.access == Access::Read => return Unknown,
            Scalar::Float => [R32f, Rg32f, Rgba32f],
            Scalar::Half | Scalar::Min10Float | Scalar::Min16Float => [R16f, Rg16f, Rgba16f],
            Scalar::Int => [R32i, Rg32i, Rgba32i],
            Scalar::Min12Int | Scalar::Min16Int => [R16i, Rg16i, Rgba16i],
            Scalar::Uint => [R32ui, Rg32ui, Rgba32ui],
            Scalar::Min16Uint => [R16ui, Rg16ui, Rgba16ui],
            Scalar::Uint64 => [R64ui, Unknown, Unknown],
            Scalar::Int64 => [R64i, Unknown, Unknown],
            _ => return Unknown,
        };
        match count {
            1 | 2 | 4 => formats[count.ilog2() as usize],
            _ => Unknown,
        }
    }
}
