//! The driver: one request in, every target and the metadata out.

mod dxc_warnings;
mod dxil_only;
mod entry_points;
pub mod files;
mod gather;
mod hlsl;
mod macros;
mod refusals;
mod report;
mod request;
mod response;
mod root_signatures;
mod surprises;
pub mod verifying;
mod view;
mod wgsl;

use ir::{Form, Module};
use root_signature::RootSignature;
use source::{Diagnostic, Location, SourceMap};

pub use entry_points::EntryPoint;
use gather::Gathered;
pub use hlsl::{IncludedFile, Includes};
pub use ir::Stage;
pub use msl::Version as MslVersion;
pub use plan::Bindings;
use report::Reporter;
pub use report::{Point, Report, Site};
pub use request::*;
pub use response::{Outputs, Response};
pub use source::{Language, Problem};
use view::Group;

/// What is kept between compiles to make them faster. It never changes a result.
#[derive(Default)]
pub struct Session {
    hlsl: hlsl::FrontEnd,
}

impl Session {
    pub fn compile(&mut self, request: &Request, includes: &mut dyn Includes) -> Response {
        let mut gathered = Gathered::new(request);
        let mut diagnostics = Vec::new();
        if let Err(error) = refusals::check_options(request, &mut diagnostics) {
            diagnostics.push(error);
        }
        gathered
            .report(diagnostics, &mut Reporter { name: request.name, sources: &SourceMap::default(), syntax: None });
        let mut pending: Vec<Target> = Target::ALL.into_iter().filter(|&target| request.wants(target)).collect();
        while !gathered.has_failed() {
            let Reading { targets, modules, sources, tokens, diagnostics } = self.read_for(request, &pending, includes);
            let reporter = &mut self.hlsl.reporter(request, &sources, tokens.as_ref());
            gathered.report(diagnostics, reporter);
            let debug = request.debug.then(|| sources.renamed(|name| includes.debug_name(name)));
            for Lowered { group, module, root_signature, mut diagnostics } in modules {
                let (root_signature, debug) = (root_signature.as_ref(), debug.as_ref());
                match module.map(|module| write(module, root_signature, request, &group, debug, &mut diagnostics)) {
                    Some(Ok(outputs)) => gathered.add(&group, outputs, &mut diagnostics),
                    Some(Err(error)) => diagnostics.push(error),
                    None => {}
                }
                gathered.report(diagnostics, reporter);
            }
            pending.retain(|target| !targets.contains(target));
            if pending.is_empty() {
                break;
            }
        }
        gathered.finish()
    }

    /// The root signature of `request.root_signature_define`, in a container; `None` exactly when a report is an error.
    pub fn root_signature(&mut self, request: &Request, includes: &mut dyn Includes) -> (Option<Vec<u8>>, Vec<Report>) {
        self.hlsl.preprocess(request, includes, |finder| finder.alone())
    }

    /// The source after preprocessing for the request's first target; `None` exactly when a report is an error.
    pub fn preprocessed(&mut self, request: &Request, includes: &mut dyn Includes) -> (Option<String>, Vec<Report>) {
        self.hlsl.preprocess(request, includes, |it| Ok(preprocess::print(it.output, it.names, it.sources)))
    }

    /// The IR as the front end gives it for the request's first target; `None` after an error.
    pub fn read(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Module>, SourceMap) {
        let mut reading = self.read_for(request, &[view::first(&request.targets)], includes);
        diagnostics.append(&mut reading.diagnostics);
        let module = reading.modules.pop().and_then(|mut lowered| {
            diagnostics.append(&mut lowered.diagnostics);
            lowered.module
        });
        (module, reading.sources)
    }

    /// Reads the source for the first of the targets, and for each other one to which it means the same.
    fn read_for<'a>(&mut self, request: &'a Request, targets: &[Target], includes: &mut dyn Includes) -> Reading<'a> {
        if !is_spirv(request.source) {
            return self.hlsl.read(request, targets, includes);
        }
        let mut reading =
            Reading { targets: targets.to_vec(), sources: SourceMap::binary(request.name), ..Reading::default() };
        for group in Group::all(request, targets) {
            let module = spirv_in::read(request.source, request.entry_point, request.stage).and_then(|module| {
                let invalid = |fault| Diagnostic::error(Problem::InvalidSpirv, Location::UNKNOWN, fault);
                ir::verify(&module, Form::Any).map_err(invalid).map(|()| module)
            });
            let mut diagnostics = Vec::new();
            let module = module.map_err(|error| diagnostics.push(error)).ok();
            reading.modules.push(Lowered { group, module, root_signature: None, diagnostics });
        }
        reading
    }
}

/// One reading of a source, and the targets that it serves.
#[derive(Default)]
struct Reading<'a> {
    targets: Vec<Target>,
    /// Empty if the diagnostics hold an error.
    modules: Vec<Lowered<'a>>,
    sources: SourceMap,
    /// Of HLSL that has parsed.
    tokens: Option<preprocess::Output>,
    diagnostics: Vec<Diagnostic>,
}

struct Lowered<'a> {
    group: Group<'a>,
    /// `None` if the diagnostics hold an error.
    module: Option<Module>,
    root_signature: Option<RootSignature>,
    diagnostics: Vec<Diagnostic>,
}

fn is_spirv(source: &[u8]) -> bool {
    matches!(source, [0x03, 0x02, 0x23, 0x07, ..] | [0x07, 0x23, 0x02, 0x03, ..])
}

fn verify_in_tests(module: &Module, form: Form) -> Result<(), Diagnostic> {
    if !verifying::is_on() {
        return Ok(());
    }
    let internal =
        |fault| Diagnostic::error(Problem::Internal, Location::UNKNOWN, format!("{form:?} IR is invalid: {fault}"));
    ir::verify(module, form).map_err(internal)
}

fn write(
    module: Module,
    root_signature: Option<&RootSignature>,
    request: &Request,
    group: &Group,
    debug: Option<&SourceMap>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Outputs, Diagnostic> {
    if let Some(model) = request.shader_model {
        refusals::check_model(&module, model)?;
    }
    let view = group.view;
    let mut module = passes::adjust_system_values(module, view.system_values);
    if request.precise {
        module.code.insts.ids().for_each(|value| module.code.insts[value].precise = true);
    }
    dxil_only::settle(&mut module, request, group, warnings);
    verify_in_tests(&module, Form::Any)?;
    let is_native = matches!(request.convention, Convention::Native);
    let options = plan::Options {
        convention: view.convention,
        shader_model: request.shader_model,
        bindings: if is_native { Bindings::Unchecked } else { request.bindings },
        numbering: view.numbering,
        cull_unused: view.is_direct3d() || request.cull_unused_bindings.unwrap_or(is_native),
        keeps_unused_inputs: request.keep_unused_inputs,
        settled: is_spirv(request.source),
    };
    let planner = plan::Planner::new(&module, options)?;
    let mut module = passes::legalize(module, warnings)?;
    verify_in_tests(&module, Form::Legal)?;
    if !is_spirv(request.source) {
        surprises::warn_of_position_w(&module, warnings);
    }
    let arrays = planner.arrays_to_split(&module);
    // Where that cannot be done, the arrays stay whole, which is as right and gets SDL GPU's warning.
    if !arrays.is_empty()
        && let Ok(split) = passes::split_arrays(module.clone(), arrays)
    {
        verify_in_tests(&split, Form::Legal)?;
        module = split;
    }
    let mut plan = planner.finish(&module, warnings);
    d3d::settle_registers(&module, &mut plan);
    refusals::check_heaps(&module, &plan, group)?;
    if group.wants(Target::Spirv) && options.bindings == Bindings::Unchecked && !options.settled {
        plan::report_collisions(&module, &plan, warnings);
    }

    let Request { debug_name, strip_reflection, msl_version: version, .. } = *request;
    // Vulkan 1.0's discard stops the invocation, and so may Metal's before MSL 2.3.
    let old_metal = group.wants(Target::Msl) && version.is_none_or(|version| version < MslVersion(2, 3));
    let deferred = if group.wants(Target::Spirv) || old_metal { passes::defer_discards(&module)? } else { None };
    deferred.iter().try_for_each(|deferred| verify_in_tests(deferred, Form::Legal))?;
    let stopping = deferred.as_ref().unwrap_or(&module);
    let (from_hlsl, for_sdl) = (!is_spirv(request.source), options.bindings != Bindings::Unchecked);
    // Direct3D before shader model 6.8, and WebGPU, cannot read where a draw starts.
    let rebased = if from_hlsl { None } else { passes::without_draw_bases(&module)? };
    let baseless = rebased.as_ref().unwrap_or(&module);
    let spirv_options = spirv_out::Options {
        debug,
        debug_name,
        for_sdl,
        version: request.vulkan_version.map(|version| version.0),
        extensions: request.spirv_extensions.as_deref(),
        entry_point: request.spirv_entry_point,
        reflects: request.spirv_reflection,
    };
    let spirv = |warnings| spirv_out::write(stopping, &plan, &spirv_options, warnings);
    let dxil_options = dxil::Options { debug, debug_name, from_hlsl, root_signature };
    let dxil = |warnings| dxil::write(baseless, &plan, &dxil_options, warnings);
    let dxbc = || dxbc::write(baseless, &plan, &dxbc::Options { debug_name, root_signature, strip_reflection });
    let msl =
        || msl::write(if old_metal { stopping } else { &module }, &plan, &msl::Options { version, debug, debug_name });
    let hlsl = || hlsl_out::write(baseless, &plan, &hlsl_out::Options { pssl: request.pssl, debug, debug_name });
    let mut outputs = Outputs {
        spirv: group.wants(Target::Spirv).then(|| spirv(warnings)).transpose()?,
        dxil: group.wants(Target::Dxil).then(|| dxil(warnings)).transpose()?,
        msl: group.wants(Target::Msl).then(msl).transpose()?,
        dxbc: group.wants(Target::Dxbc).then(dxbc).transpose()?,
        hlsl: group.wants(Target::Hlsl).then(hlsl).transpose()?.map(|output| (output.code, output.entry_point)),
        wgsl: None,
        metadata: String::new(),
        stage: module.entry.stage,
        entry_point: module.entry.name.clone(),
        spirv_entry_point: request.spirv_entry_point.unwrap_or(&module.entry.name).into(),
    };
    if let Some(msl) = &mut outputs.msl {
        warnings.append(&mut msl.warnings);
    }
    let wgsl = || wgsl::write(request.wgsl_writer, baseless, &plan, warnings);
    let wgsl = group.wants(Target::Wgsl).then(wgsl).transpose()?;
    outputs.metadata =
        metadata::to_json(&module, &plan, &group.native_containers(), wgsl.as_ref().map(|wgsl| &*wgsl.metadata))?;
    outputs.wgsl = wgsl.map(|wgsl| (wgsl.code, wgsl.entry_point));
    Ok(outputs)
}
