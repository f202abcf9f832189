//! The metadata that makes an LLVM module a DXIL shader.

use d3d::{Class, Feature, Section, Semantic, Signature, Ty};
use ir::Stage;

use crate::body::Remark;
use crate::llvm::{Attachment, Constant, Meta, Module, Type, Value};
use crate::reflection::Reflected;
use crate::{PRODUCER, Shader, primitives, resources};

/// The validator whose rules, and whose layout of the container's parts, the output follows.
const VALIDATOR_VERSION: [u32; 2] = [1, 8];

const NATIVE_16_BIT_FLAG: u32 = 23;

/// Each feature's bit among the shader flags.
const FLAG_BITS: [(u64, u32); 28] = [
    (Feature::DOUBLES, 2),
    (Feature::MINIMUM_PRECISION, 5),
    (Feature::NATIVE_16_BIT, 5),
    (Feature::DOUBLE_EXTENSIONS, 6),
    (Feature::LAYER_FROM_VERTEX, 9),
    (Feature::INNER_COVERAGE, 10),
    (Feature::STENCIL_REF, 11),
    (Feature::TILED_RESOURCES, 12),
    (Feature::TYPED_UAV_LOADS, 13),
    (Feature::MANY_UAVS, 15),
    (Feature::UAVS_AT_EVERY_STAGE, 16),
    (Feature::RASTERIZER_ORDERED, 18),
    (Feature::WAVES, 19),
    (Feature::INT64, 20),
    (Feature::VIEW_ID, 21),
    (Feature::BARYCENTRICS, 22),
    (Feature::SHADING_RATE, 24),
    (Feature::RAYS_1_1, 25),
    (Feature::TYPED_ATOMIC64, 27),
    (Feature::SHARED_ATOMIC64, 28),
    (Feature::MESH_DERIVATIVES, 29),
    (Feature::RESOURCE_HEAP, 30),
    (Feature::SAMPLER_HEAP, 31),
    (Feature::HEAP_ATOMIC64, 32),
    (Feature::ADVANCED_TEXTURES, 34),
    (Feature::WRITABLE_MULTISAMPLE, 35),
    (Feature::COMPARE_GRADIENT_OR_BIAS, 37),
    (Feature::COMMAND_INFO, 38),
];

fn shader_flags(shader: &Shader) -> u64 {
    const RESOURCES_DO_NOT_ALIAS: u64 = 1 << 33;
    let entry = &shader.module.entry;
    let early_tests = entry.early_fragment_tests && entry.stage.shades_fragments();
    let raw_buffers = shader.program.bound_ranges().iter().any(|range| range.shape.is_untyped_buffer());
    let own = u64::from(early_tests) << 3
        | u64::from(raw_buffers) << 4
        | u64::from(shader.native_16_bit) << NATIVE_16_BIT_FLAG;
    let flags =
        FLAG_BITS.iter().fold(own, |flags, &(feature, bit)| flags | u64::from(shader.features & feature != 0) << bit);
    // A shader without flags is taken to promise this, and the validator then asks that it says so.
    let has_uavs = shader.program.ranges.iter().any(|range| range.class == Class::ReadWrite);
    if flags == 0 && has_uavs && shader.model >= 7 { RESOURCES_DO_NOT_ALIAS } else { flags }
}

pub fn flags(shader: &Shader, reflected: Option<&Reflected>) -> u64 {
    shader_flags(shader) | u64::from(reflected.is_some_and(|it| it.native_16_bit)) << NATIVE_16_BIT_FLAG
}

fn signature(signature: &Signature, llvm: &mut Module) -> Meta {
    const BOOL_COMPONENT: u32 = 1;
    const STREAM_TAG: u32 = 0;
    const USED_TAG: u32 = 3;
    if signature.elements.is_empty() {
        return Meta::NULL;
    }
    let mut name = ("", Meta::NULL);
    let (mut elements, mut indices) = (Vec::with_capacity(signature.elements.len()), Vec::new());
    for (id, element) in signature.elements.iter().enumerate() {
        if id == 0 || name.0 != element.name {
            name = (&element.name, llvm.metadata.string(&element.name));
        }
        indices.clear();
        indices.extend(element.indices().map(|index| llvm.meta_int(index)));
        let (row, column) = element.register.map_or((u32::MAX, u8::MAX), |row| (row.into(), element.first_column));
        let component = if element.semantic == Semantic::CullPrimitive {
            BOOL_COMPONENT
        } else {
            resources::component_type(element.scalar)
        };
        let tags = [[STREAM_TAG, element.stream.into()], [USED_TAG, element.used.into()]];
        let fields = [
            llvm.meta_int(id as u32),
            name.1,
            llvm.meta_scalar(Ty::I8, component.into()),
            llvm.meta_scalar(Ty::I8, element.semantic.dxil_kind().into()),
            llvm.metadata.node(&indices),
            llvm.meta_scalar(Ty::I8, element.interpolation as u64),
            llvm.meta_int(element.rows.into()),
            llvm.meta_scalar(Ty::I8, element.columns.into()),
            llvm.meta_int(row),
            llvm.meta_scalar(Ty::I8, column.into()),
            {
                let extras: Vec<Meta> =
                    tags.iter().filter(|tag| tag[1] != 0).flatten().map(|&word| llvm.meta_int(word)).collect();
                if extras.is_empty() { Meta::NULL } else { llvm.metadata.node(&extras) }
            },
        ];
        elements.push(llvm.metadata.node(&fields));
    }
    llvm.metadata.node(&elements)
}

fn properties(shader: &Shader, entry_pointer: Type, llvm: &mut Module, reflected: Option<&Reflected>) -> Meta {
    const FLAGS_TAG: u32 = 0;
    const THREADS_TAG: u32 = 4;
    const WAVE_SIZE_TAG: u32 = 11;
    const WAVE_SIZE_RANGE_TAG: u32 = 23;
    let mut properties = Vec::new();
    let flags = flags(shader, reflected);
    if flags != 0 {
        properties.extend([llvm.meta_int(FLAGS_TAG), llvm.meta_scalar(Ty::I64, flags)]);
    }
    if let Some(property) = primitives::property(shader, entry_pointer, llvm) {
        properties.extend(property);
    } else if shader.module.entry.stage.has_workgroup() {
        properties.extend([llvm.meta_int(THREADS_TAG), llvm.meta_ints(shader.module.entry.thread_count)]);
    }
    match shader.wave_size {
        Some([size, ..]) if shader.model < 8 => {
            properties.extend([llvm.meta_int(WAVE_SIZE_TAG), llvm.meta_ints([size])])
        }
        Some(sizes) => properties.extend([llvm.meta_int(WAVE_SIZE_RANGE_TAG), llvm.meta_ints(sizes)]),
        None => {}
    }
    if properties.is_empty() { Meta::NULL } else { llvm.metadata.node(&properties) }
}

pub fn attach(remarks: &[(u32, Remark)], body: usize, llvm: &mut Module) {
    let mut yes = None;
    for &(instruction, remark) in remarks {
        let (kind, node) = match remark {
            Remark::Precise => (Attachment::Precise, *yes.get_or_insert_with(|| llvm.meta_ints([1]))),
            Remark::NonUniform => (Attachment::NonUniform, *yes.get_or_insert_with(|| llvm.meta_ints([1]))),
            Remark::Branch | Remark::Flatten => {
                let hint = if matches!(remark, Remark::Branch) { 1 } else { 2 };
                let operands = [llvm.metadata.string("dx.controlflow.hints"), llvm.meta_int(hint)];
                (Attachment::BranchHint, llvm.metadata.distinct_node(&operands))
            }
            Remark::KeepLoop => {
                let name = llvm.metadata.string("llvm.loop.unroll.disable");
                let property = llvm.metadata.node(&[name]);
                (Attachment::LoopHint, llvm.metadata.distinct_node(&[property]))
            }
        };
        llvm.bodies[body].attachments.push((instruction, kind, node));
    }
}

/// Who wrote the module, and for which versions.
pub fn header(profile: &str, model: u32, llvm: &mut Module) {
    let producer = llvm.metadata.string(PRODUCER);
    let identity = llvm.metadata.node(&[producer]);
    llvm.metadata.name("llvm.ident", &[identity]);
    for (name, version) in [("dx.version", [1, model]), ("dx.valver", VALIDATOR_VERSION)] {
        let version = llvm.meta_ints(version);
        llvm.metadata.name(name, &[version]);
    }
    let model = [llvm.metadata.string(profile), llvm.meta_int(6), llvm.meta_int(model)];
    let model = llvm.metadata.node(&model);
    llvm.metadata.name("dx.shaderModel", &[model]);
}

/// Gives the entry function, as metadata. `reflected` is given for the STAT part.
pub fn write(
    shader: &Shader,
    llvm: &mut Module,
    entry_pointer: Type,
    remarks: &[Vec<(u32, Remark)>],
    reflected: Option<&Reflected>,
) -> Meta {
    let entry = &shader.module.entry;
    let profile = match entry.stage {
        Stage::Vertex => "vs",
        Stage::Fragment => "ps",
        Stage::Compute => "cs",
        Stage::TessellationControl => "hs",
        Stage::TessellationEvaluation => "ds",
        Stage::Geometry => "gs",
        Stage::Task => "as",
        Stage::Mesh => "ms",
        ir::ray_stages!() => "lib",
    };
    header(profile, shader.model, llvm);

    let resources = resources::describe(shader, llvm, reflected, &[]);
    if resources != Meta::NULL {
        llvm.metadata.name("dx.resources", &[resources]);
    }
    if !shader.dependencies.pipeline.is_empty() {
        let words: Vec<u64> = shader.dependencies.state.iter().map(|&word| word.into()).collect();
        let word = llvm.types.scalar(Ty::I32);
        let ty = llvm.types.array(word, words.len() as u32);
        let table = llvm.constant(ty, Constant::Data(words));
        let table = llvm.meta_value(ty, table);
        let state = llvm.metadata.node(&[table]);
        llvm.metadata.name("dx.viewIdState", &[state]);
    }
    let signatures = Section::ALL.map(|section| signature(shader.program.signature(section), llvm));
    let function = llvm.meta_value(entry_pointer, Value::ENTRY);
    let fields = [
        function,
        llvm.metadata.string(&entry.name),
        if signatures == [Meta::NULL; 3] { Meta::NULL } else { llvm.metadata.node(&signatures) },
        resources,
        properties(shader, entry_pointer, llvm, reflected),
    ];
    let entry_point = llvm.metadata.node(&fields);
    llvm.metadata.name("dx.entryPoints", &[entry_point]);
    remarks.iter().enumerate().for_each(|(body, remarks)| attach(remarks, body, llvm));
    function
}
