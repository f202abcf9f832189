//! Metadata of any SPIR-V module, from its declarations alone: no code is translated.

mod layouts;
mod primitives;
mod resources;
mod statistics;
mod usage;

use ir::{Interpolation, Location, Problem, Rate, Sampling, Stage};
use metadata::{Interface, Json, Shader, SpecConstant, TooLarge};
pub use spirv_decl::Diagnostic;
use spirv_decl::spirv::{BuiltIn, Decoration, ExecutionModel, StorageClass};
use spirv_decl::{EntryPoint, Module, Result, Varying};

use crate::layouts::Types;

/// Each one walks the code that it reaches.
const MAX_ENTRY_POINTS: usize = 4096;

/// The JSON of one entry point. Without a name: the only one, or else `main`.
pub fn reflect(spirv: &[u8], entry_point: Option<&str>, stage: Option<&str>) -> Result<String> {
    let module = Module::parse(spirv)?;
    let model = stage.map(|stage| {
        let mut models = module.entry_points.iter().map(|entry| entry.model);
        models.find(|&model| stage_name(model) == stage).ok_or_else(|| {
            Diagnostic::error(
                Problem::EntryPoint,
                Location::UNKNOWN,
                format!("the SPIR-V module has no {stage} entry point"),
            )
        })
    });
    let mut json = Json::with_capacity(2048);
    write(&module, module.entry_point(entry_point, model.transpose()?)?, &mut json)?;
    Ok(json.finish())
}

/// A JSON array of every entry point.
pub fn reflect_all(spirv: &[u8]) -> Result<String> {
    let module = Module::parse(spirv)?;
    if let Some(entry) = module.entry_points.get(MAX_ENTRY_POINTS) {
        return Err(spirv_decl::too_large(entry.offset, "there are more than 4,096 entry points"));
    }
    let (mut json, mut result) = (Json::with_capacity(2048), Ok(()));
    json.array(&module.entry_points, |json, entry| {
        if result.is_ok() {
            result = write(&module, entry, json);
        }
    });
    result.map(|()| json.finish())
}

fn write(module: &Module, entry: &EntryPoint, json: &mut Json) -> Result<()> {
    let stage = match entry.model {
        ExecutionModel::Vertex => Some(Stage::Vertex),
        ExecutionModel::Fragment => Some(Stage::Fragment),
        ExecutionModel::GLCompute => Some(Stage::Compute),
        _ => None,
    };
    let thread_count = module.thread_count(entry);
    if stage.is_some_and(Stage::has_workgroup) && thread_count.is_none() {
        return Err(spirv_decl::invalid(entry.offset, "the compute entry point has no workgroup size"));
    }
    let types = Types(module);
    let (resources, counts) = resources::reflect(module, &module.resources_of(entry)?, entry, stage)?;
    let inputs = module.varyings(entry, StorageClass::Input)?;
    let outputs = module.varyings(entry, StorageClass::Output)?;
    let [built_in_inputs, built_in_outputs] = [&inputs, &outputs].map(|varyings| built_in_names(varyings));
    let spec_constant = |&id: &u32| SpecConstant {
        name: module.name(id),
        id: module.decoration(id, Decoration::SpecId).unwrap_or(0),
        scalar: layouts::scalar(module.constant_type(id)),
        default_bits: module.constant(id).unwrap_or(0),
    };
    let shader = Shader {
        stage: stage_name(entry.model),
        entry_point: &entry.name,
        counts: stage.zip(counts),
        thread_count,
        primitives: primitives::reflect(module, entry, &inputs),
        resources,
        spec_constants: module.spec_constants.iter().map(spec_constant).collect(),
        inputs: interface(&types, &inputs, &built_in_inputs),
        outputs: interface(&types, &outputs, &built_in_outputs),
        convention: None,
        signatures: Vec::new(),
        statistics: Some(statistics::count(module, entry, &module.reachable_functions(entry)?)),
        wgsl: None,
        source: None,
    };
    shader.write(&types, json).map_err(|TooLarge| spirv_decl::too_large(entry.offset, TooLarge::MESSAGE))
}

fn stage_name(model: ExecutionModel) -> &'static str {
    match model {
        ExecutionModel::Vertex => "vertex",
        ExecutionModel::TessellationControl => "tessellationControl",
        ExecutionModel::TessellationEvaluation => "tessellationEvaluation",
        ExecutionModel::Geometry => "geometry",
        ExecutionModel::Fragment => "fragment",
        ExecutionModel::GLCompute => "compute",
        ExecutionModel::Kernel => "kernel",
        ExecutionModel::TaskNV | ExecutionModel::TaskEXT => "task",
        ExecutionModel::MeshNV | ExecutionModel::MeshEXT => "mesh",
        ExecutionModel::RayGenerationKHR => "rayGeneration",
        ExecutionModel::IntersectionKHR => "intersection",
        ExecutionModel::AnyHitKHR => "anyHit",
        ExecutionModel::ClosestHitKHR => "closestHit",
        ExecutionModel::MissKHR => "miss",
        ExecutionModel::CallableKHR => "callable",
    }
}

/// One that is newer than this reflector goes by its number.
fn built_in_names(varyings: &[Varying]) -> Vec<String> {
    let name = |value: u32| BuiltIn::from_u32(value).map_or_else(|| value.to_string(), |it| format!("{it:?}"));
    varyings.iter().filter_map(|varying| varying.built_in).map(name).collect()
}

fn interface<'a>(types: &Types, varyings: &'a [Varying], built_ins: &'a [String]) -> Interface<'a> {
    let convert = |it: &'a Varying| {
        let (scalar, vector_size) = types.components(it.ty);
        metadata::Varying {
            name: &it.name,
            semantic: it.semantic,
            location: it.location,
            location_count: it.location_count,
            component: it.component,
            blend_index: it.blend_index,
            scalar,
            vector_size,
            interpolation: match (it.per_vertex, it.flat, it.no_perspective) {
                (true, ..) => Interpolation::PerVertex,
                (_, true, _) => Interpolation::Flat,
                (.., true) => Interpolation::NoPerspective,
                _ => Interpolation::Perspective,
            },
            sampling: match (it.sample, it.centroid) {
                (true, _) => Sampling::Sample,
                (_, true) => Sampling::Centroid,
                _ => Sampling::Center,
            },
            rate: match (it.patch, it.per_primitive) {
                (true, _) => Rate::Patch,
                (_, true) => Rate::Primitive,
                _ => Rate::Stream(it.stream.min(u8::MAX.into()) as u8),
            },
        }
    };
    Interface {
        varyings: varyings.iter().filter(|varying| varying.built_in.is_none()).map(convert).collect(),
        built_ins: built_ins.iter().map(String::as_str).collect(),
    }
}

/// A result as it crosses to JavaScript: `{ "value": ... }` or `{ "error": { "code", "message" } }`.
pub fn respond(result: Result<String>) -> String {
    let mut json = Json::default();
    json.object(|json| match result {
        Ok(value) => json.key("value").raw(&value),
        Err(error) => json.key("error").object(|json| {
            json.key("code").string(error.code.name());
            json.key("message").string(&error.message);
        }),
    });
    json.finish()
}
