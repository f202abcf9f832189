//! The decorations that tell reflection tools what the HLSL declared: semantics, counters and types of resource.

use ir::{Dimension, Module, Resource, Scalar, Semantic, Space, Type, TypeId, View};
use spirv::{Decoration, Op};

use crate::section::Id;
use crate::writer::Writer;

const FUNCTIONALITY: &str = "SPV_GOOGLE_hlsl_functionality1";
const USER_TYPE: &str = "SPV_GOOGLE_user_type";

impl Writer<'_> {
    /// The resources and the varyings must have been declared.
    pub fn decorate_for_reflection(&mut self, with_resources: bool) {
        let module = self.module;
        for (at, varying) in module.inputs.items().iter().chain(module.outputs.items()).enumerate() {
            if let (variable @ 1.., Some(Semantic(semantic))) = (self.interface[at], &varying.semantic) {
                self.decorate_text(variable, Decoration::UserSemantic, semantic);
            }
        }
        for (id, resource) in module.resources.iter().filter(|_| with_resources) {
            let user_type = user_type(module, resource);
            let counters = resource.counter.map_or(0..0, |counter| self.variables_of(counter));
            for variable in self.variables_of(id) {
                if let Some(name) = &user_type {
                    self.require_extension(USER_TYPE);
                    self.decorate_text(variable, Decoration::UserTypeGOOGLE, name);
                }
            }
            for (variable, counter) in self.variables_of(id).zip(counters) {
                self.require_extension(FUNCTIONALITY);
                self.decorations.emit(Op::DecorateId, &[variable, Decoration::CounterBuffer as u32, counter]);
            }
        }
    }

    fn decorate_text(&mut self, id: Id, decoration: Decoration, text: &str) {
        // Before SPIR-V 1.4, the instruction itself comes from this extension.
        self.require_extension(FUNCTIONALITY);
        self.decorations.emit_text(Op::DecorateString, &[id, decoration as u32], &[text], &[]);
    }
}

/// Such as `rwtexture2d:<float4>`.
fn user_type(module: &Module, resource: &Resource) -> Option<String> {
    let types = &module.types;
    let access = |is_writable| match is_writable {
        _ if resource.rasterizer_ordered => "rasterizerordered",
        true => "rw",
        false => "",
    };
    Some(match (types[resource.ty], resource.view) {
        (Type::Image(image), View::Typed { channels, .. }) => {
            let kind = match image.dimension {
                Dimension::D1 => "texture1d",
                Dimension::D2 => "texture2d",
                Dimension::D3 => "texture3d",
                Dimension::Cube => "texturecube",
                Dimension::Buffer => "buffer",
                Dimension::Subpass => "subpassinput",
            };
            let (samples, layers) =
                (if image.multisampled { "ms" } else { "" }, if image.arrayed { "array" } else { "" });
            let texel = type_name(module, TypeId::vector(image.scalar, channels));
            format!("{}{kind}{samples}{layers}:<{texel}>", access(image.storage))
        }
        (Type::Buffer { contents, space }, view) => {
            let element = || type_name(module, types.child(types.child(contents, 0), 0));
            // Only a block has its type's name.
            let block = |keyword: &str, template| match type_name(module, contents) {
                name if name == resource.name => keyword.to_owned(),
                name => format!("{template}:<{name}>"),
            };
            let access = access(space == Space::Storage);
            match view {
                View::Plain if space == Space::Uniform => block("cbuffer", "constantbuffer"),
                View::TextureBuffer => block("tbuffer", "texturebuffer"),
                View::ByteAddress => format!("{access}byteaddressbuffer"),
                View::Structured { .. } => format!("{access}structuredbuffer:<{}>", element()),
                View::Append { .. } => format!("appendstructuredbuffer:<{}>", element()),
                View::Consume { .. } => format!("consumestructuredbuffer:<{}>", element()),
                View::Plain | View::Globals | View::Typed { .. } => return None,
            }
        }
        (Type::AccelerationStructure, _) => "raytracingaccelerationstructure".into(),
        _ => return None,
    })
}

fn type_name(module: &Module, ty: TypeId) -> String {
    let scalar = |scalar| match scalar {
        Scalar::Bool => "bool",
        Scalar::I16 => "int16_t",
        Scalar::U16 => "uint16_t",
        Scalar::F16 => "half",
        Scalar::I32 => "int",
        Scalar::U32 => "uint",
        Scalar::F32 => "float",
        Scalar::I64 => "int64_t",
        Scalar::U64 => "uint64_t",
        Scalar::F64 => "double",
    };
    match module.types[ty] {
        Type::Scalar(it) => scalar(it).into(),
        Type::Vector(it, size) => format!("{}{size}", scalar(it)),
        Type::Matrix { scalar: it, columns, rows, .. } => format!("{}{columns}x{rows}", scalar(it)),
        Type::Array { element, length, .. } => format!("{}[{length}]", type_name(module, element)),
        Type::Struct(id) => module.types[id].name.clone(),
        _ => unreachable!("a buffer holds data"),
    }
}
