use ir::{Binding, BuiltIn, Diagnostic, Dimension, Id, Module, Problem, SourceFacts, Type, TypeId, Types};
use plan::{Convention, Kind, Plan, direct3d};

use crate::*;

/// `containers` are the targets whose signatures it gives. `wgsl` is the JSON that the WGSL writer gave, if it ran.
pub fn to_json(
    module: &Module,
    plan: &Plan,
    containers: &[direct3d::Target],
    wgsl: Option<&str>,
    facts: Option<&SourceFacts>,
) -> Result<String, Diagnostic> {
    let signatures = containers.iter().map(|&target| signatures(module, plan, target)).collect::<Result<_, _>>()?;
    let source = facts.map(|facts| Source::new(facts, &[module]));
    finish(&Shader { signatures, wgsl, ..shader(module, plan, source.as_ref()) }, module)
}

pub(crate) fn shader<'a>(module: &'a Module, plan: &Plan, source: Option<&'a Source>) -> Shader<'a, TypeId> {
    let stage = module.entry.stage;
    Shader {
        stage: stage.name(),
        entry_point: &module.entry.name,
        convention: match plan.convention {
            Convention::Sdl => None,
            Convention::Direct3d => Some("direct3d"),
            Convention::Vulkan => Some("vulkan"),
        },
        counts: stage.is_in_sdl().then_some((stage, plan.counts)),
        thread_count: stage.has_workgroup().then_some(module.entry.thread_count),
        primitives: primitives(module, plan),
        resources: resources(module, plan, source),
        spec_constants: module.spec_constants.items().iter().map(spec_constant).collect(),
        inputs: interface(module, plan, module.inputs.items(), true),
        outputs: interface(module, plan, module.outputs.items(), false),
        signatures: Vec::new(),
        statistics: Some(Statistics::of(module)),
        wgsl: None,
        source,
    }
}

pub(crate) fn finish(shader: &Shader<TypeId>, module: &Module) -> Result<String, Diagnostic> {
    let mut json = Json::with_capacity(2048);
    match shader.write(&module.types, &mut json) {
        Ok(()) => Ok(json.finish()),
        Err(TooLarge) => Err(Diagnostic::error(Problem::LimitExceeded, module.entry.location, TooLarge::MESSAGE)),
    }
}

fn primitives(module: &Module, plan: &Plan) -> ir::Primitives {
    let mut primitives = module.entry.primitives;
    if primitives.partitioning == Some(ir::Partitioning::Pow2) && !plan.is_as_dxil() {
        primitives.partitioning = Some(ir::Partitioning::Integer);
    }
    primitives
}

fn signatures(module: &Module, plan: &Plan, target: direct3d::Target) -> Result<Signatures, Diagnostic> {
    let mut sections = direct3d::Interface::new(module, plan, target)?.signatures;
    direct3d::pack_signatures(sections.each_mut(), module.entry.stage, target)?;
    Ok(Signatures { target, sections })
}

impl From<ir::Scalar> for Scalar {
    fn from(scalar: ir::Scalar) -> Self {
        match scalar {
            ir::Scalar::Bool => Scalar::Bool,
            _ if scalar.is_float() => Scalar::Float(scalar.bits()),
            _ if scalar.is_signed() => Scalar::Int(scalar.bits()),
            _ => Scalar::Uint(scalar.bits()),
        }
    }
}

impl Layouts for Types {
    type Type = TypeId;

    fn shape(&self, ty: TypeId) -> Shape<'_, TypeId> {
        match self[ty] {
            Type::Scalar(scalar) => Shape::Scalar(scalar.into()),
            Type::Vector(scalar, size) => Shape::Vector(scalar.into(), size.into()),
            Type::Matrix { scalar, columns, rows, layout } => Shape::Matrix {
                scalar: scalar.into(),
                columns: columns.into(),
                rows: rows.into(),
                stride: layout.map_or(0, |layout| layout.stride),
                row_major: layout.is_some_and(|layout| layout.row_major),
            },
            Type::Array { element, length, stride } => Shape::Array { element, length, stride: stride.unwrap_or(0) },
            Type::Struct(id) => Shape::Struct { name: &self[id].name, members: self[id].members.len() },
            _ => Shape::Struct { name: "", members: 0 },
        }
    }

    fn member(&self, parent: TypeId, index: usize) -> Member<'_, TypeId> {
        let member = &self.members(parent)[index];
        Member { name: &member.name, offset: member.placed_at(), ty: member.ty }
    }
}

fn resources<'a>(module: &'a Module, plan: &Plan, source: Option<&Source>) -> Vec<Resource<'a, TypeId>> {
    let mut is_counter = vec![false; module.resources.len()];
    module.resources.items().iter().filter_map(|it| it.counter).for_each(|it| is_counter[it.index()] = true);
    let mut listed: Vec<bool> = plan.slots.items().iter().map(|slot| slot.kept).collect();
    for sampler in plan.slots.items().iter().filter_map(|slot| slot.combined_sampler) {
        listed[sampler.index()] = false;
    }
    let convert = |(id, resource): (ir::ResourceId, &'a ir::Resource)| {
        let declared = plan::Declared::of(module, resource);
        let ty = module.types[resource.ty];
        Resource {
            name: &resource.name,
            kind: declared.kind,
            access: if declared.writable { Access::ReadWrite } else { Access::Read },
            count: declared.count(),
            slot: plan.slots[id],
            heap: resource.heap,
            is_shader_record: matches!(ty, Type::Buffer { space: ir::Space::ShaderRecord, .. }),
            sampler: plan.slots[id].combined_sampler.map(|sampler| plan.slots[sampler]),
            image: if let Type::Image(it) = ty { Some(image(it, resource)) } else { None },
            contents: if let Type::Buffer { contents, .. } = ty { Some(contents) } else { None },
            counter: resource.counter.filter(|&it| plan.slots[it].kept).map(|it| module.resources[it].name.as_str()),
            direct3d: plan.is_as_dxil().then(|| Direct3dResource {
                class: declared.class(),
                has_counter: plan.hidden_counters.contains(&id),
                size: None,
            }),
            cursor: source.map(|it| it.resource(module, id, is_counter[id.index()])).unwrap_or_default(),
            input_attachment: resource.input_attachment.filter(|_| declared.kind == Kind::SubpassInput),
        }
    };
    module.resources.iter().filter(|(id, _)| listed[id.index()]).map(convert).collect()
}

fn image(image: ir::Image, resource: &ir::Resource) -> Image {
    Image {
        dimension: match image.dimension {
            Dimension::D1 => "1d",
            Dimension::D2 => "2d",
            Dimension::D3 => "3d",
            Dimension::Cube => "cube",
            Dimension::Buffer => "buffer",
            Dimension::Subpass => "subpass",
        },
        arrayed: image.arrayed,
        multisampled: image.multisampled,
        storage: (image.storage || resource.read_only_storage) && image.dimension != Dimension::Subpass,
        depth: false,
        scalar: image.scalar.into(),
        format: resource.format,
    }
}

fn spec_constant(constant: &ir::SpecConstant) -> SpecConstant<'_> {
    let ir::SpecConstant { ref name, id, scalar, default_bits } = *constant;
    SpecConstant { name, id, scalar: scalar.into(), default_bits }
}

fn interface<'a>(module: &Module, plan: &Plan, varyings: &'a [ir::Varying], is_input: bool) -> Interface<'a> {
    let mut interface = Interface::default();
    for (index, varying) in varyings.iter().enumerate().filter(|&(index, _)| !is_input || plan.keeps_input(index)) {
        match varying.binding {
            Binding::BuiltIn(built_in) => interface.built_ins.push(built_in_name(built_in, &module.entry)),
            Binding::Location { component, blend_index, .. } => {
                let slot = module.types.slots(varying.ty).1;
                let (scalar, size) = slot.shape();
                interface.varyings.push(Varying {
                    name: &varying.name,
                    semantic: varying.semantic.as_ref().map(|semantic| semantic.0.as_str()),
                    location: plan.locations.of(is_input, index),
                    location_count: module.types.location_count(varying.ty),
                    component: component.into(),
                    blend_index: blend_index.into(),
                    scalar: scalar.into(),
                    vector_size: size.into(),
                    interpolation: varying.interpolation,
                    sampling: varying.sampling,
                    rate: varying.rate,
                });
            }
        }
    }
    interface
}

fn built_in_name(built_in: BuiltIn, entry: &ir::EntryPoint) -> &'static str {
    let is_fragment = entry.stage.shades_fragments();
    match built_in {
        BuiltIn::Position if is_fragment => "FragCoord",
        BuiltIn::Position => "Position",
        BuiltIn::PointSize => "PointSize",
        BuiltIn::ClipDistance => "ClipDistance",
        BuiltIn::CullDistance => "CullDistance",
        BuiltIn::VertexIndex => "VertexIndex",
        BuiltIn::InstanceIndex => "InstanceIndex",
        BuiltIn::BaseVertex => "BaseVertex",
        BuiltIn::BaseInstance => "BaseInstance",
        BuiltIn::DrawIndex => "DrawIndex",
        BuiltIn::DeviceIndex => "DeviceIndex",
        BuiltIn::ViewIndex => "ViewIndex",
        BuiltIn::Layer => "Layer",
        BuiltIn::ViewportIndex => "ViewportIndex",
        BuiltIn::PrimitiveId => "PrimitiveId",
        BuiltIn::ShadingRate if is_fragment => "ShadingRateKHR",
        BuiltIn::ShadingRate => "PrimitiveShadingRateKHR",
        BuiltIn::FrontFacing => "FrontFacing",
        BuiltIn::PointCoord => "PointCoord",
        BuiltIn::SampleIndex => "SampleId",
        BuiltIn::SamplePosition => "SamplePosition",
        BuiltIn::SampleMask => "SampleMask",
        BuiltIn::FullyCovered => "FullyCoveredEXT",
        BuiltIn::HelperInvocation => "HelperInvocation",
        BuiltIn::Barycentrics => "BaryCoordKHR",
        BuiltIn::BarycentricsNoPerspective => "BaryCoordNoPerspKHR",
        BuiltIn::Depth => "FragDepth",
        BuiltIn::StencilReference => "FragStencilRefEXT",
        BuiltIn::GlobalInvocationId => "GlobalInvocationId",
        BuiltIn::LocalInvocationId => "LocalInvocationId",
        BuiltIn::WorkgroupId => "WorkgroupId",
        BuiltIn::WorkgroupCount => "NumWorkgroups",
        BuiltIn::LocalInvocationIndex => "LocalInvocationIndex",
        BuiltIn::WaveSize => "SubgroupSize",
        BuiltIn::LaneIndex => "SubgroupLocalInvocationId",
        BuiltIn::WaveIndex => "SubgroupId",
        BuiltIn::WaveCount => "NumSubgroups",
        BuiltIn::InvocationId => "InvocationId",
        BuiltIn::TessLevelOuter => "TessLevelOuter",
        BuiltIn::TessLevelInner => "TessLevelInner",
        BuiltIn::TessCoord => "TessCoord",
        BuiltIn::CullPrimitive => "CullPrimitiveEXT",
        BuiltIn::PrimitiveIndices => match entry.primitives.output {
            Some(ir::Primitive::Point) => "PrimitivePointIndicesEXT",
            Some(ir::Primitive::Line) => "PrimitiveLineIndicesEXT",
            _ => "PrimitiveTriangleIndicesEXT",
        },
    }
}
