//! How resources are described: in metadata, and from shader model 6.6 on each handle.

use d3d::{Class, Range, Shape, Ty, UNBOUNDED};
use ir::Normalized;
use ir::Scalar;

use crate::Shader;
use crate::llvm::{Constant, Meta, Module, Type, Types, Value};
use crate::reflection::{self, Reflected};

const ELEMENT_TYPE_TAG: u32 = 0;
const STRIDE_TAG: u32 = 1;
const ATOMIC64_TAG: u32 = 3;

/// DXIL's `ComponentType`.
pub fn component_type(scalar: Scalar) -> u32 {
    match scalar {
        Scalar::I16 => 2,
        Scalar::U16 => 3,
        // A 64-bit texel is viewed as two words.
        Scalar::I32 | Scalar::I64 => 4,
        Scalar::U32 | Scalar::U64 | Scalar::Bool => 5,
        Scalar::F16 => 8,
        Scalar::F32 | Scalar::F64 => 9,
    }
}

fn texel_type(range: &Range) -> u32 {
    match (range.texel_scalar(), range.normalized) {
        (Scalar::F32, Normalized::Signed) => 13,
        (Scalar::F32, Normalized::Unsigned) => 14,
        (scalar, _) => component_type(scalar),
    }
}

/// The two words of a `dx.types.ResourceProperties`.
pub fn properties(range: &Range) -> [u32; 2] {
    let writable = range.class == Class::ReadWrite;
    let flags = [
        writable,
        range.rasterizer_ordered,
        writable && range.coherent,
        range.compares || range.counter_step.is_some(),
    ];
    let first = flags.into_iter().zip(12..).fold(range.shape as u32, |word, (flag, bit)| word | u32::from(flag) << bit);
    [first, if range.shape.is_typed() { texel_type(range) | u32::from(range.channels) << 8 } else { range.bytes }]
}

/// What decides a resource's LLVM type.
type View = (Shape, Class, Scalar, u8, u32, u32);

pub fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::Texture1D => "Texture1D",
        Shape::Texture2D => "Texture2D",
        Shape::Texture2DMs => "Texture2DMS",
        Shape::Texture3D => "Texture3D",
        Shape::TextureCube => "TextureCube",
        Shape::Texture1DArray => "Texture1DArray",
        Shape::Texture2DArray => "Texture2DArray",
        Shape::Texture2DMsArray => "Texture2DMSArray",
        Shape::TextureCubeArray => "TextureCubeArray",
        Shape::TypedBuffer => "Buffer",
        Shape::RawBuffer => "ByteAddressBuffer",
        Shape::StructuredBuffer => "StructuredBuffer",
        Shape::TextureBuffer => "TextureBuffer",
        Shape::Constants => "ConstantBuffer",
        Shape::Sampler => "SamplerState",
        Shape::AccelerationStructure => "RaytracingAccelerationStructure",
    }
}

/// The one member of a resource's type: the validator counts a texel's channels there.
pub fn member_type(range: &Range, types: &mut Types) -> Type {
    if range.shape.is_typed() {
        let scalar = types.scalar(Ty::of(range.texel_scalar()));
        if range.channels == 1 { scalar } else { types.vector(scalar, range.channels.into()) }
    } else if range.shape.has_rows() {
        let float = types.scalar(Ty::F32);
        let row = types.vector(float, 4);
        types.array(row, range.rows())
    } else {
        types.scalar(Ty::I32)
    }
}

/// An undefined pointer whose type tells the resource's.
fn symbol(range: &Range, llvm: &mut Module) -> (Type, Value) {
    let types = &mut llvm.types;
    let member = member_type(range, types);
    let kind = if range.shape.is_typed() { "class." } else { "struct." };
    let access = if range.class == Class::ReadWrite { "RW" } else { "" };
    let mut ty = types.structure(&[kind, access, shape_name(range.shape)], &[member]);
    if range.count != 1 {
        ty = types.array(ty, if range.count == UNBOUNDED { 0 } else { range.count });
    }
    let pointer = types.pointer(ty, 0);
    (pointer, llvm.constant(pointer, Constant::Undefined))
}

/// The node of the four lists, or null if all are empty. In a library, `globals` has a symbol for each range.
pub fn describe(shader: &Shader, llvm: &mut Module, reflected: Option<&Reflected>, globals: &[Meta]) -> Meta {
    let ranges = shader.program.bound_ranges();
    if ranges.is_empty() {
        return Meta::NULL;
    }
    let unnamed = llvm.metadata.string("");
    let mut symbols: Vec<(View, Meta)> = Vec::new();
    let (mut lists, mut list, mut fields) = ([Meta::NULL; 4], Vec::new(), Vec::with_capacity(11));
    let (is_library, mut globals) = (!globals.is_empty(), globals.iter().copied());
    for class in ranges.chunk_by(|a, b| a.class == b.class) {
        list.clear();
        for range in class {
            let view = (range.shape, range.class, range.texel_scalar(), range.channels, range.bytes, range.count);
            let declared = reflected.and_then(|it| it.symbols.get(&range.resource)).copied().or(globals.next());
            let known = declared.or_else(|| symbols.iter().find(|known| known.0 == view).map(|known| known.1));
            let symbol = known.unwrap_or_else(|| {
                let (ty, value) = symbol(range, llvm);
                symbols.push((view, llvm.meta_value(ty, value)));
                symbols[symbols.len() - 1].1
            });
            let name = &shader.module.resources[range.resource].name;
            let name = match reflected.is_some() || is_library {
                true => llvm.metadata.string(&reflection::resource_name(name)),
                false if shader.keeps_names => llvm.metadata.string(name),
                false => unnamed,
            };
            fields.clear();
            fields.extend([llvm.meta_int(range.id), symbol, name]);
            fields.extend([range.space, range.register, range.count].map(|word| llvm.meta_int(word)));
            match range.class {
                Class::Constants => fields.push(llvm.meta_int(range.bytes)),
                Class::Sampler => fields.push(llvm.meta_int(range.compares.into())),
                Class::ReadOnly => fields.extend([range.shape as u32, 0].map(|word| llvm.meta_int(word))),
                Class::ReadWrite => {
                    fields.push(llvm.meta_int(range.shape as u32));
                    let flags = [range.coherent, range.counter_step.is_some(), range.rasterizer_ordered];
                    fields.extend(flags.map(|flag| llvm.meta_scalar(Ty::Bool, flag.into())));
                }
            }
            let mut tags = match range.shape {
                Shape::StructuredBuffer => vec![STRIDE_TAG, range.bytes],
                shape if shape.is_typed() || shape == Shape::TextureBuffer => vec![ELEMENT_TYPE_TAG, texel_type(range)],
                Shape::AccelerationStructure => vec![ELEMENT_TYPE_TAG, component_type(Scalar::I32)],
                _ => Vec::new(),
            };
            if range.atomic64 {
                tags.extend([ATOMIC64_TAG, 1]);
            }
            let tags: Vec<Meta> = tags.into_iter().map(|word| llvm.meta_int(word)).collect();
            fields.push(if tags.is_empty() { Meta::NULL } else { llvm.metadata.node(&tags) });
            list.push(llvm.metadata.node(&fields));
        }
        lists[class[0].class as usize] = llvm.metadata.node(&list);
    }
    llvm.metadata.node(&lists)
}
