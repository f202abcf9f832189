use ir::{Heap, Interpolation, Rate, Sampling, Stage};
use plan::{Group, Kind, direct3d};

use crate::*;

impl<Type: Copy> Shader<'_, Type> {
    pub fn write(&self, layouts: &impl Layouts<Type = Type>, json: &mut Json) -> Result<(), TooLarge> {
        let mut types =
            TypeWriter { layouts, source: self.source, cursor: Cursor::default(), depth: 0, too_large: false };
        let stage = self.counts.map(|(stage, _)| stage);
        json.object(|json| {
            json.key("stage").string(self.stage);
            json.key("entryPoint").string(self.entry_point);
            if let Some(convention) = self.convention {
                json.key("convention").string(convention);
            }
            if let Some((stage, counts)) = &self.counts {
                json.key("counts").object(|json| {
                    for group in GROUPS {
                        if let Some(name) = group_name(*stage, group) {
                            json.key(name).number(counts.of(group));
                        }
                    }
                });
            }
            if let Some(thread_count) = self.thread_count {
                json.key("threadCount").array(thread_count, Json::number);
            }
            crate::primitives::write(json, self.stage, &self.primitives);
            for (list, key) in (0..).zip(["resources", "pushConstants", "shaderRecords"]) {
                let list_of =
                    |it: &Resource<Type>| u8::from(it.kind == Kind::PushConstants) + u8::from(it.is_shader_record);
                let listed = self.resources.iter().filter(|it| list_of(it) == list);
                if list == 2 && listed.clone().next().is_none() {
                    break;
                }
                json.key(key).array(listed, |json, it| json.object(|json| resource(json, stage, it, &mut types)));
            }
            json.key("specConstants").array(&self.spec_constants, spec_constant);
            json.key("inputs").array(&self.inputs.varyings, varying);
            json.key("outputs").array(&self.outputs.varyings, varying);
            json.key("builtInInputs").array(self.inputs.built_ins.iter().copied(), Json::string);
            json.key("builtInOutputs").array(self.outputs.built_ins.iter().copied(), Json::string);
            if !self.signatures.is_empty() {
                json.key("signatures")
                    .object(|json| self.signatures.iter().for_each(|it| signatures(json, self.stage, it)));
            }
            if let Some(statistics) = self.statistics {
                statistics.write(json);
            }
            if let Some(wgsl) = self.wgsl {
                json.key("wgsl").raw(wgsl);
            }
        });
        if types.too_large { Err(TooLarge) } else { Ok(()) }
    }
}

const GROUPS: [Group; 6] = [
    Group::Samplers,
    Group::StorageTextures,
    Group::StorageBuffers,
    Group::ReadWriteTextures,
    Group::ReadWriteBuffers,
    Group::UniformBuffers,
];

fn group_name(stage: Stage, group: Group) -> Option<&'static str> {
    Some(match (group, stage.is_compute_pipeline()) {
        (Group::Samplers, _) => "samplers",
        (Group::UniformBuffers, _) => "uniformBuffers",
        (Group::StorageTextures, false) => "storageTextures",
        (Group::StorageBuffers, false) => "storageBuffers",
        (Group::StorageTextures, true) => "readonlyStorageTextures",
        (Group::StorageBuffers, true) => "readonlyStorageBuffers",
        (Group::ReadWriteTextures, true) => "readwriteStorageTextures",
        (Group::ReadWriteBuffers, true) => "readwriteStorageBuffers",
        (_, false) => return None,
    })
}

fn scalar(json: &mut Json, scalar: Scalar) {
    json.key("scalar").string(match scalar {
        Scalar::Bool => "bool",
        Scalar::Int(8) => "int8",
        Scalar::Int(16) => "int16",
        Scalar::Int(64) => "int64",
        Scalar::Int(_) => "int32",
        Scalar::Uint(8) => "uint8",
        Scalar::Uint(16) => "uint16",
        Scalar::Uint(64) => "uint64",
        Scalar::Uint(_) => "uint32",
        Scalar::Float(8) => "float8",
        Scalar::Float(16) => "float16",
        Scalar::Float(64) => "float64",
        Scalar::Float(_) => "float32",
    });
}

pub(crate) fn optional(json: &mut Json, key: &'static str, number: Option<u32>) {
    if let Some(number) = number {
        json.key(key).number(number);
    }
}

fn flag(json: &mut Json, key: &'static str, set: bool) {
    if set {
        json.key(key).bool(true);
    }
}

fn resource<L: Layouts>(json: &mut Json, stage: Option<Stage>, it: &Resource<L::Type>, types: &mut TypeWriter<L>) {
    if !types.has_room(json) {
        return;
    }
    let slot = &it.slot;
    json.key("name").string(it.name);
    if it.kind != Kind::PushConstants {
        json.key("kind").string(match it.kind {
            Kind::UniformBuffer | Kind::PushConstants => "uniformBuffer",
            Kind::StorageBuffer => "storageBuffer",
            Kind::Texture if it.sampler.is_some() => "combinedSampler",
            Kind::Texture if it.image.is_some_and(|image| image.storage) => "storageTexture",
            Kind::Texture | Kind::SubpassInput => "texture",
            Kind::Sampler => "sampler",
            Kind::TexelBuffer => "texelBuffer",
            Kind::AccelerationStructure => "accelerationStructure",
        });
        json.key("set").number(slot.set);
        json.key("binding").number(slot.binding);
        json.key("count").number(it.count);
        json.key("access").string(match it.access {
            Access::Read => "read",
            Access::Write => "write",
            Access::ReadWrite => "readwrite",
        });
    }
    json.key("used").bool(slot.usage.used || it.sampler.is_some_and(|sampler| sampler.usage.used));
    if let Some(heap) = it.heap {
        json.key("heap").string(match heap {
            Heap::Resources => "resource",
            Heap::Samplers => "sampler",
            Heap::Counters => "counter",
        });
    }
    flag(json, "flattened", slot.flattened);
    flag(json, "comparison", slot.usage.compared);
    optional(json, "mslIndex", slot.msl_index);
    optional(json, "mslSamplerIndex", it.sampler.and_then(|sampler| sampler.msl_index));
    optional(json, "inputAttachment", it.input_attachment);
    if let Some((group, index)) = slot.sdl.and_then(|(group, index)| Some((group_name(stage?, group)?, index))) {
        json.key("slot").object(|json| {
            json.key("group").string(group);
            json.key("index").number(index);
        });
    }
    if let Some(Direct3dResource { class, has_counter, size }) = it.direct3d {
        json.key("register").string(&format!("{}{}", class.letter(), slot.binding));
        flag(json, "hiddenCounter", has_counter);
        optional(json, "size", size);
    }
    if let Some(counter) = it.counter {
        json.key("counter").string(counter);
    }
    if let Some(it) = &it.image {
        json.key("image").object(|json| image(json, it));
    }
    types.source.inspect(|source| source.write(json, it.cursor));
    if let Some(contents) = it.contents {
        types.cursor = it.cursor;
        types.block(json, contents, it.kind == Kind::StorageBuffer);
    }
}

fn image(json: &mut Json, image: &Image) {
    json.key("dimension").string(image.dimension);
    json.key("arrayed").bool(image.arrayed);
    json.key("multisampled").bool(image.multisampled);
    json.key("storage").bool(image.storage);
    flag(json, "depth", image.depth);
    scalar(json, image.scalar);
    if let Some(format) = image.format.texel().map(|texel| texel.name) {
        json.key("format").string(format);
    }
}

fn varying(json: &mut Json, it: &Varying) {
    json.object(|json| {
        json.key("name").string(it.name);
        if let Some(semantic) = it.semantic {
            json.key("semantic").string(semantic);
        }
        json.key("location").number(it.location);
        scalar(json, it.scalar);
        json.key("vectorSize").number(it.vector_size);
        optional(json, "locationCount", Some(it.location_count).filter(|&count| count != 1));
        optional(json, "component", Some(it.component).filter(|&component| component != 0));
        optional(json, "blendIndex", Some(it.blend_index).filter(|&index| index != 0));
        match it.interpolation {
            Interpolation::Perspective => {}
            Interpolation::NoPerspective => json.key("interpolation").string("noperspective"),
            Interpolation::Flat => json.key("interpolation").string("flat"),
            Interpolation::PerVertex => json.key("interpolation").string("pervertex"),
        }
        match it.sampling {
            Sampling::Center => {}
            Sampling::Centroid => json.key("sampling").string("centroid"),
            Sampling::Sample => json.key("sampling").string("sample"),
        }
        flag(json, "patch", it.rate == Rate::Patch);
        flag(json, "perPrimitive", it.rate == Rate::Primitive);
        stream(json, it.rate.stream());
    });
}

fn stream(json: &mut Json, stream: u8) {
    optional(json, "stream", (stream != 0).then_some(stream.into()));
}

fn signatures(json: &mut Json, stage: &str, it: &Signatures) {
    let rows = |json: &mut Json, signature: &direct3d::Signature| {
        let rows = signature.elements.iter().flat_map(|it| (0..).zip(it.indices()).map(move |row| (it, row)));
        json.array(rows, |json, (element, (row, index))| {
            json.object(|json| {
                json.key("semantic").string(&element.name);
                json.key("index").number(index);
                optional(json, "register", element.register.map(|first| u32::from(first) + row));
                json.key("mask").number(element.mask().into());
                scalar(json, element.scalar.into());
                stream(json, element.stream);
            });
        });
    };
    let json = match it.target {
        direct3d::Target::Dxil => json.key("dxil"),
        direct3d::Target::Dxbc => json.key("dxbc"),
    };
    let [inputs, outputs, per_primitive] = &it.sections;
    json.object(|json| {
        rows(json.key("inputs"), inputs);
        rows(json.key("outputs"), outputs);
        if !per_primitive.elements.is_empty() {
            rows(json.key(if stage == Stage::Mesh.name() { "primitives" } else { "patchConstants" }), per_primitive);
        }
    });
}

fn spec_constant(json: &mut Json, it: &SpecConstant) {
    json.object(|json| {
        json.key("name").string(it.name);
        json.key("id").number(it.id);
        scalar(json, it.scalar);
        constant(json.key("default"), it.scalar, it.default_bits);
    });
}

/// A string keeps what a JSON number cannot: infinities, NaN and the last digits of 64-bit integers.
fn constant(json: &mut Json, scalar: Scalar, bits: u64) {
    const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
    let (text, is_number) = match scalar {
        Scalar::Bool => return json.bool(bits != 0),
        Scalar::Uint(_) => (bits.to_string(), bits < EXACT),
        Scalar::Int(width) => {
            let number = (bits << (64 - width)) as i64 >> (64 - width);
            (number.to_string(), number.unsigned_abs() < EXACT)
        }
        Scalar::Float(width) => {
            let number = match width {
                16 => half::f16::from_bits(bits as u16).to_f64(),
                64 => f64::from_bits(bits),
                _ => f32::from_bits(bits as u32).into(),
            };
            (number.to_string().replace("inf", "Infinity"), number.is_finite())
        }
    };
    if is_number { json.raw(&text) } else { json.string(&text) }
}

struct TypeWriter<'a, L> {
    layouts: &'a L,
    source: Option<&'a Source<'a>>,
    /// The resource or member whose type is being written.
    cursor: Cursor,
    depth: u32,
    too_large: bool,
}

impl<L: Layouts> TypeWriter<'_, L> {
    fn has_room(&mut self, json: &Json) -> bool {
        self.too_large |= json.written() > TooLarge::MAX_BYTES;
        !self.too_large
    }

    fn block(&mut self, json: &mut Json, contents: L::Type, is_storage: bool) {
        let layouts = self.layouts;
        let Shape::Struct { name, members } = layouts.shape(contents) else { return };
        json.key("typeName").string(name);
        let only = (is_storage && members == 1).then(|| layouts.member(contents, 0)).filter(|only| only.offset == 0);
        let size = match only.map(|only| (only.name, layouts.shape(only.ty))) {
            Some((name, Shape::Array { element, length: 0, stride })) => {
                self.cursor = self.source.map(|source| source.element(self.cursor)).unwrap_or_default();
                json.key("element").object(|json| {
                    json.key("name").string(name);
                    json.key("stride").number(stride);
                    self.ty(json.key("type"), element);
                });
                if let Shape::Struct { members, .. } = layouts.shape(element) {
                    self.members(json, element, members);
                }
                0
            }
            _ => self.members(json, contents, members),
        };
        json.key("size").number(size);
    }

    /// Gives the end of the last member.
    fn members(&mut self, json: &mut Json, parent: L::Type, count: usize) -> u32 {
        let (mut end, outer) = (0, self.cursor);
        json.key("members").array(0..if self.too_large { 0 } else { count }, |json, index| {
            if !self.has_room(json) {
                return;
            }
            let member = self.layouts.member(parent, index);
            json.object(|json| {
                json.key("name").string(member.name);
                json.key("offset").number(member.offset);
                if let Some(source) = self.source {
                    self.cursor = source.member(outer, index);
                    source.write_member(json, self.cursor);
                }
                let size = self.ty(json.key("type"), member.ty);
                json.key("size").number(size);
                end = member.offset.saturating_add(size).max(end);
            });
        });
        self.cursor = outer;
        end
    }

    /// Gives the type's size.
    fn ty(&mut self, json: &mut Json, ty: L::Type) -> u32 {
        self.too_large |= self.depth >= TooLarge::MAX_DEPTH;
        let mut size = 0;
        if !self.too_large {
            self.depth += 1;
            json.object(|json| size = self.fields(json, ty));
            self.depth -= 1;
        }
        size
    }

    fn fields(&mut self, json: &mut Json, ty: L::Type) -> u32 {
        match self.layouts.shape(ty) {
            Shape::Scalar(component) => {
                json.key("kind").string("scalar");
                scalar(json, component);
                component.bytes()
            }
            Shape::Vector(component, size) => {
                json.key("kind").string("vector");
                scalar(json, component);
                json.key("vectorSize").number(size);
                component.bytes().saturating_mul(size)
            }
            Shape::Matrix { scalar: component, columns, rows, stride, row_major } => {
                json.key("kind").string("matrix");
                scalar(json, component);
                json.key("columns").number(columns);
                json.key("rows").number(rows);
                json.key("stride").number(stride);
                json.key("rowMajor").bool(row_major);
                stride.saturating_mul(if row_major { rows } else { columns })
            }
            Shape::Array { element, length, stride } => {
                json.key("kind").string("array");
                json.key("length").number(length);
                json.key("stride").number(stride);
                self.ty(json.key("element"), element);
                stride.saturating_mul(length)
            }
            Shape::Struct { name, members } => {
                json.key("kind").string("struct");
                json.key("name").string(name);
                self.members(json, ty, members)
            }
            Shape::Pointer(pointee) => {
                json.key("kind").string("pointer");
                json.key("pointee").string(pointee);
                8
            }
        }
    }
}
