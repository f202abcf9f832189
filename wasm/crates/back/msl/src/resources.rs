//! Buffers, textures and samplers as arguments of the entry function.

use std::collections::BTreeMap;

use clike::{Expressions, Name, Names, Precedence};
use ir::{Arena, Dimension, Image, Module, Problem, ResourceCount, ResourceId, Space, Type, Value};
use plan::Plan;

use crate::Version;
use crate::shapes::{Kind, Room, Shape};
use crate::writer::Writer;

/// Where a shader that asks for a buffer's length expects all buffers' sizes. SPIRV-Cross uses the same index.
const BUFFER_SIZES_INDEX: u32 = 25;

#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    pub shape: Shape,
    /// As a pointer's type spells it.
    pub space: &'static str,
}

impl Buffer {
    /// Whether it is declared as a pointer to its elements, rather than as a reference to a struct.
    pub fn is_array(self) -> bool {
        self.shape.is_array()
    }
}

#[derive(Clone, Debug, Default)]
struct Bound<'a> {
    name: Name<'a>,
    is_used: bool,
    buffer: Option<Buffer>,
    /// The elements of an array that are arguments of their own.
    elements: BTreeMap<u32, Name<'a>>,
}

#[derive(Debug)]
pub struct Resources<'a> {
    bound: Arena<ResourceId, Bound<'a>>,
    needs_sizes: bool,
}

impl<'a> Resources<'a> {
    /// Resources choose their names first, since tools find them by name.
    pub fn new(module: &'a Module, plan: &Plan, names: &mut Names<'a>) -> Self {
        let bound = module.resources.iter().map(|(id, resource)| match plan.slots[id].usage.used {
            true => Bound { name: names.claim(resource.name.as_str()), ..Bound::default() },
            false => Bound::default(),
        });
        Self { bound: bound.collect(), needs_sizes: false }
    }
}

impl<'a> Writer<'a> {
    pub fn buffer(&mut self, id: ResourceId) -> Buffer {
        if let Some(buffer) = self.resources.bound[id].buffer {
            return buffer;
        }
        let (resource, types) = (&self.module.resources[id], &self.module.types);
        let Type::Buffer { contents, space } = types[resource.ty] else { unreachable!("a buffer is needed") };
        let is_volatile = resource.coherent && space == Space::Storage;
        let space = match space {
            Space::Storage if is_volatile && self.may_use(Version(3, 2)) => "volatile coherent device",
            Space::Storage if is_volatile => "volatile device",
            Space::Storage => "device",
            Space::ReadOnlyStorage => "const device",
            _ => "constant",
        };
        let ty = match types.members(contents) {
            [only] if only.offset == Some(0) && matches!(types[only.ty], Type::Array { length: 0, .. }) => {
                // A pointer to arrays would need a declarator around the name.
                let element = types[types.child(only.ty, 0)];
                if matches!(element, Type::Array { .. } | Type::Matrix { .. }) { contents } else { only.ty }
            }
            _ => contents,
        };
        let shape = self.shapes.fit(ty, Room::unlimited(is_volatile), &mut self.names);
        if self.shapes.has_overlap {
            self.refuse("an array whose elements overlap");
        }
        *self.resources.bound[id].buffer.insert(Buffer { shape, space })
    }

    fn is_indexed(&self, id: ResourceId) -> bool {
        self.module.resources[id].count != ResourceCount::One && self.plan.slots[id].usage.indexed
    }

    fn element_name(&mut self, id: ResourceId, index: u32) -> &Name<'a> {
        let Bound { name, elements, .. } = &mut self.resources.bound[id];
        elements.entry(index).or_insert_with(|| self.names.claim(format!("{name}_{index}")))
    }

    pub fn handle(&mut self, id: ResourceId, index: Option<Value>) {
        self.resources.bound[id].is_used = true;
        match index {
            None => _ = self.printer.text.put(&self.resources.bound[id].name),
            Some(index) if self.is_indexed(id) => {
                self.printer.text.put(&self.resources.bound[id].name);
                self.put("[").argument(index).put("]");
            }
            Some(index) => {
                let name = self.element_name(id, self.code.bits_of(index) as u32).clone();
                self.put(&name);
            }
        }
    }

    /// Writes a buffer's contents: a struct, or a pointer to elements.
    pub fn contents(&mut self, handle: Value) {
        let id = self.code.resource_of(handle);
        if self.is_indexed(id) && !self.buffer(id).is_array() {
            self.put("(*").operand(handle, Precedence::Postfix).put(")");
        } else {
            self.operand(handle, Precedence::Postfix);
        }
    }

    /// Writes a buffer's size in bytes.
    pub fn buffer_size(&mut self, handle: Value) {
        self.warn(
            Problem::MslBufferSize,
            "Metal buffers do not know their size: the MSL reads it, in bytes and by buffer index, from an array of \
             uint at [[buffer(25)]], which SDL GPU does not bind; pass the length in a uniform instead",
        );
        self.resources.needs_sizes = true;
        let first = self.plan.slots[self.code.resource_of(handle)].msl_index.unwrap_or(0);
        self.text().put("buffer_sizes[").unsigned(first);
        if let Some(&index) = self.code.args(handle).first() {
            self.put(" + ").operand(index, Precedence::Product);
        }
        self.put("]");
    }

    pub fn define_buffer_types(&mut self) {
        for (id, resource) in self.module.resources.iter() {
            if let Some(buffer) = self.resources.bound[id].buffer {
                self.at(resource.location);
                self.require_in_buffer(buffer.shape);
                self.define_records(buffer.shape);
            }
        }
    }

    pub fn resource_parameters(&mut self) {
        for (id, resource) in self.module.resources.iter() {
            if !self.resources.bound[id].is_used {
                continue;
            }
            self.at(resource.location);
            let is_buffer = self.resources.bound[id].buffer.is_some();
            let usage = self.plan.slots[id].usage;
            if self.stage().shapes_geometry() && (usage.written || usage.atomic) {
                let version = if is_buffer { Version(2, 1) } else { Version(2, 2) };
                self.require(version, "writing to this resource in a vertex shader");
            }
            let count = match resource.count {
                ResourceCount::One => 1,
                ResourceCount::Array(count) => count,
                ResourceCount::Unbounded => return self.refuse("an unbounded array of resources"),
            };
            if self.is_indexed(id) && is_buffer {
                for index in 0..count.min(32) {
                    self.element_name(id, index);
                }
            }
            let Bound { name, elements, .. } = self.resources.bound[id].clone();
            for (&index, name) in &elements {
                self.parameter().resource_type(id).resource_binding(id, name, index, 1);
            }
            if self.is_indexed(id) && !is_buffer {
                self.require(Version(2, 0), "an array of textures or samplers with a varying index");
                self.parameter().put("array<").resource_type(id).text().put(", ").unsigned(count).char('>');
                self.resource_binding(id, &name, 0, count);
            } else if elements.is_empty() {
                self.parameter().resource_type(id).resource_binding(id, &name, 0, 1);
            }
        }
        if self.resources.needs_sizes {
            self.parameter()
                .text()
                .put("constant uint* buffer_sizes [[buffer(")
                .unsigned(BUFFER_SIZES_INDEX)
                .put(")]]");
        }
    }

    /// Metal takes no arrays of buffers, so the function gathers the elements.
    pub fn gather_buffer_arrays(&mut self) {
        for id in self.module.resources.ids() {
            let Some(buffer) = self.resources.bound[id].buffer.filter(|_| self.is_indexed(id)) else { continue };
            self.text().line();
            self.put(buffer.space).put(" ").base_type(buffer.shape);
            let Bound { name, elements, .. } = &self.resources.bound[id];
            let text = self.printer.text.put("* ").put(name).put("[] = {");
            for (&index, element) in elements {
                text.put(if index == 0 { " " } else { ", " })
                    .put(if buffer.is_array() { "" } else { "&" })
                    .put(element);
            }
            text.put(" }").end();
        }
    }

    fn resource_type(&mut self, id: ResourceId) -> &mut Self {
        match self.module.types[self.module.resources[id].ty] {
            Type::Image(image) => self.texture_type(id, image),
            Type::Sampler { .. } => self.put("sampler"),
            _ => {
                let buffer = self.buffer(id);
                let declarator = if matches!(buffer.shape.kind, Kind::Record(_)) { "&" } else { "*" };
                self.put(buffer.space).put(" ").base_type(buffer.shape).put(declarator)
            }
        }
    }

    /// Writes the name and attributes of `count` elements from `element` on.
    fn resource_binding(&mut self, id: ResourceId, name: &str, element: u32, count: u32) {
        let resource = &self.module.resources[id];
        let (table, limit) = match self.module.types[resource.ty] {
            Type::Image(_) => ("texture", 128),
            Type::Sampler { .. } => ("sampler", 16),
            _ => ("buffer", 31),
        };
        let index = self.plan.slots[id].msl_index.unwrap_or(u32::MAX).saturating_add(element);
        if index.saturating_add(count) > limit {
            self.refuse(&format!("more than {limit} {table}s, and '{}' lies beyond them", resource.name));
        }
        if self.resources.needs_sizes && table == "buffer" && index == BUFFER_SIZES_INDEX {
            self.refuse("the length of a buffer in a shader that has 26 buffers or more");
        }
        self.text().char(' ').put(name).put(" [[").put(table).char('(').unsigned(index).char(')');
        if resource.rasterizer_ordered {
            self.require(Version(2, 0), "a rasterizer-ordered resource");
            self.put(", raster_order_group(0)");
        }
        self.put("]]");
    }

    pub fn is_depth(&self, id: ResourceId) -> bool {
        self.plan.slots[id].usage.compared
    }

    fn texture_type(&mut self, id: ResourceId, image: Image) -> &mut Self {
        let usage = self.plan.slots[id].usage;
        if self.is_depth(id) && !matches!(image.dimension, Dimension::D2 | Dimension::Cube) {
            self.refuse("comparison sampling of a 1D or 3D texture");
        }
        if self.is_depth(id) && !image.scalar.is_float() {
            self.refuse("comparison sampling of a texture of integers");
        }
        if image.scalar.bits() == 64 {
            self.refuse("textures of 64-bit integers");
        }
        if image.multisampled && image.storage {
            self.refuse("writable multisampled textures");
        }
        if image.multisampled && image.arrayed {
            self.require(Version(2, 1), "a multisampled texture array");
        }
        if image.dimension == Dimension::Buffer {
            self.require(Version(2, 1), "a typed buffer");
        }
        self.put(if self.is_depth(id) { "depth" } else { "texture" }).put(match image.dimension {
            Dimension::D1 => "1d",
            Dimension::D2 | Dimension::Subpass => "2d",
            Dimension::D3 => "3d",
            Dimension::Cube => "cube",
            Dimension::Buffer => "_buffer",
        });
        self.put(if image.multisampled { "_ms" } else { "" }).put(if image.arrayed { "_array<" } else { "<" });
        self.vector_type(image.scalar, 1);
        if image.storage && image.dimension != Dimension::Subpass {
            // Reading and writing one texture limits its formats, so each gets only the access that it needs.
            self.put(match (usage.read || usage.atomic, usage.written || usage.atomic) {
                (true, true) => ", access::read_write",
                (true, false) => ", access::read",
                (false, _) => ", access::write",
            });
            if self.module.resources[id].coherent && self.may_use(Version(3, 2)) {
                self.put(", memory_coherence_device");
            }
        }
        self.put(">")
    }
}
