//! Declares resources on their registers, and spells their handles.

use clike::{Expressions, Name};
use ir::{Dimension, Image, Normalized, Op, Resource, ResourceCount, ResourceId, Space, Type, TypeId, Value};
use plan::Usage;
use plan::direct3d::{Registers, Spaces};

use crate::types::put_type;
use crate::writer::Writer;

/// How a buffer's contents are declared.
#[derive(Default)]
pub(crate) enum Contents<'a> {
    /// As words without a type: a byte-address buffer, or a constant buffer of `uint4`s.
    #[default]
    Words,
    /// A `cbuffer`, whose members are global names.
    Members(Vec<Name<'a>>),
    /// A `ConstantBuffer<T>`.
    Struct,
}

#[derive(Default)]
pub(crate) struct Declared<'a> {
    pub name: Name<'a>,
    pub contents: Contents<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Register {
    letter: char,
    space: u32,
    first: u32,
    last: u32,
}

/// A subpass input is a plain texture.
pub(crate) fn as_declared(image: Image) -> Image {
    Image { storage: image.storage && image.dimension != Dimension::Subpass, ..image }
}

/// How many channels an image is declared with, and their modifier.
pub(crate) fn texel_layout(resource: &Resource, image: Image, usage: Usage) -> (u8, &'static str) {
    match plan::direct3d::declared_texel(image, resource.format, usage) {
        (channels, Normalized::Unsigned) if image.scalar.is_float() => (channels, "unorm "),
        (channels, Normalized::Signed) if image.scalar.is_float() => (channels, "snorm "),
        (channels, _) => (channels, ""),
    }
}

impl<'a> Writer<'a> {
    pub fn declare_resources(&mut self) {
        let module = self.module;
        let registers = self.registers();
        for ((id, resource), register) in module.resources.iter().zip(registers) {
            self.location = resource.location;
            let declared = register.map(|register| self.declare_resource(id, register));
            self.resources.push(declared.unwrap_or_default());
        }
        self.paragraph();
    }

    /// Nothing for a resource that is not declared.
    fn registers(&mut self) -> Vec<Option<Register>> {
        let (module, plan) = (self.module, self.plan);
        let spaces = if self.pssl { Spaces::Merged } else { Spaces::Kept };
        let register = |id| {
            let it = Registers::of(module, plan, id, spaces);
            Register { letter: it.class.letter(), space: it.space, first: it.first, last: it.last() }
        };
        let registers: Vec<_> =
            plan.slots.iter().map(|(id, slot)| slot.holds_register().then(|| register(id))).collect();
        let is_pushed = |&(id, resource): &(ResourceId, &Resource)| {
            plan.slots[id].usage.used
                && matches!(module.types[resource.ty], Type::Buffer { space: Space::PushConstant, .. })
        };
        if module.resources.iter().filter(is_pushed).count() > 1 {
            self.refuse("more than one block of push constants");
        }
        let mut sorted: Vec<_> =
            module.resources.ids().zip(&registers).filter_map(|(id, &it)| Some((it?, id))).collect();
        source::sort(&mut sorted);
        for pair in sorted.windows(2) {
            let [(one, earlier), (other, later)] = [pair[0], pair[1]];
            if (one.letter, one.space) == (other.letter, other.space) && other.first <= one.last {
                let [earlier, later] = [earlier, later].map(|id| &module.resources[id]);
                self.location = later.location;
                let Register { letter, first, .. } = other;
                self.refuse(&format!(
                    "two resources on register {letter}{first}: '{}' and '{}'",
                    earlier.name, later.name
                ));
            }
        }
        registers
    }

    fn declare_resource(&mut self, id: ResourceId, register: Register) -> Declared<'a> {
        let (resource, usage) = (&self.module.resources[id], self.plan.slots[id].usage);
        let name = self.names.claim(resource.name.as_str());
        if register.letter == 'u' {
            if resource.rasterizer_ordered && usage.used && !self.module.entry.stage.shades_fragments() {
                self.refuse("a rasterizer-ordered resource outside a fragment shader");
            }
            self.head.put(if resource.coherent { "globallycoherent " } else { "" });
            self.head.put(if resource.rasterizer_ordered { "RasterizerOrdered" } else { "RW" });
        }
        match self.module.types[resource.ty] {
            Type::Buffer { contents, space: Space::Uniform | Space::PushConstant } => {
                let contents = self.declare_uniforms(resource, &name, contents, register);
                return Declared { name, contents };
            }
            Type::Image(image) => self.image_type(resource, as_declared(image), usage),
            Type::Sampler { comparison } => {
                if usage.sampled && usage.compared {
                    self.refuse("a sampler that is used both with and without a comparison");
                }
                let compares = usage.compared || (comparison && !usage.sampled);
                self.head.put(if compares { "SamplerComparisonState " } else { "SamplerState " });
            }
            _ => _ = self.head.put("ByteAddressBuffer "),
        }
        self.bind(&name, resource.count, register);
        self.head.end();
        Declared { name, contents: Contents::Words }
    }

    fn image_type(&mut self, resource: &Resource, image: Image, usage: Usage) {
        if image.storage && image.multisampled {
            self.refuse("a multisampled read-write texture");
        }
        let is_storage_cube = image.storage && image.dimension == Dimension::Cube;
        self.head.put(match image.dimension {
            Dimension::Buffer => "Buffer",
            Dimension::D1 => "Texture1D",
            Dimension::D3 => "Texture3D",
            Dimension::Cube if !is_storage_cube => "TextureCube",
            _ => "Texture2D",
        });
        self.head.put(if image.multisampled { "MS" } else { "" });
        self.head.put(if image.arrayed || is_storage_cube { "Array<" } else { "<" });
        let (channels, modifier) = texel_layout(resource, image, usage);
        put_type(self.head.put(modifier), &self.module.types, TypeId::vector(image.scalar, channels));
        self.head.put("> ");
    }

    /// Writes a declaration from its name to its register.
    pub fn bind(&mut self, name: &str, count: ResourceCount, register: Register) {
        let head = self.head.put(name);
        match count {
            ResourceCount::One => &mut *head,
            ResourceCount::Array(length) => head.char('[').unsigned(length).char(']'),
            ResourceCount::Unbounded => head.put("[]"),
        };
        head.put(" : register(").char(register.letter).unsigned(register.first);
        if !self.pssl {
            head.put(", space").unsigned(register.space);
        }
        head.char(')');
    }

    pub fn handle(&mut self, handle: Value) -> &mut Self {
        let Op::Handle { resource, non_uniform } = self.code[handle].op else {
            return self.handle(self.code.args(handle)[0]);
        };
        self.printer.text.put(&self.resources[resource].name);
        match *self.code.args(handle) {
            [index] if non_uniform => self.put("[").call("NonUniformResourceIndex", &[index]).put("]"),
            [index] => self.put("[").argument(index).put("]"),
            _ => self,
        }
    }
}
