//! The driver: one request in, every target and the metadata out.

mod entry_points;
mod hlsl;
mod request;
mod response;
mod wgsl;

use ir::{Form, Module};
use source::{Diagnostic, Location, Severity, SourceMap};

pub use entry_points::EntryPoint;
pub use hlsl::{IncludedFile, Includes};
pub use ir::Stage;
pub use msl::Version as MslVersion;
pub use plan::{Bindings, Convention};
pub use request::{Defines, HlslVersion, Request, Setting, Target, Value, WarningsAsErrors, WgslWriter};
pub use response::{Outputs, Report, Response};
pub use source::{Language, Problem};

/// What is kept between compiles to make them faster. It never changes a result.
#[derive(Default)]
pub struct Session {
    hlsl: hlsl::FrontEnd,
}

impl Session {
    pub fn compile(&mut self, request: &Request, includes: &mut dyn Includes) -> Response {
        let mut diagnostics = Vec::new();
        let (module, sources) = self.read(request, includes, &mut diagnostics);
        let mut outputs = module.and_then(|module| {
            let debug = request.debug.then(|| sources.renamed(|name| includes.debug_name(name)));
            write(module, request, debug.as_ref(), &mut diagnostics).map_err(|error| diagnostics.push(error)).ok()
        });
        for diagnostic in diagnostics.iter_mut().filter(|it| request.warnings_as_errors.promotes(it.code)) {
            diagnostic.severity = Severity::Error;
            outputs = None;
        }
        let reports = diagnostics.iter().map(|diagnostic| hlsl::report(diagnostic, &sources, request.name)).collect();
        Response { outputs, reports }
    }

    /// The IR as the front end gives it; `None` after an error.
    pub fn read(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Module>, SourceMap) {
        if !is_spirv(request.source) {
            return self.hlsl.read(request, includes, diagnostics);
        }
        let module = spirv_in::read(request.source, request.entry_point, request.stage).and_then(|module| {
            let invalid = |fault| Diagnostic::error(Problem::InvalidSpirv, Location::UNKNOWN, fault);
            ir::verify(&module, Form::Any).map_err(invalid).map(|()| module)
        });
        (module.map_err(|error| diagnostics.push(error)).ok(), SourceMap::binary(request.name))
    }
}

fn is_spirv(source: &[u8]) -> bool {
    matches!(source, [0x03, 0x02, 0x23, 0x07, ..] | [0x07, 0x23, 0x02, 0x03, ..])
}

fn verify_in_tests(module: &Module, form: Form) -> Result<(), Diagnostic> {
    if !cfg!(debug_assertions) {
        return Ok(());
    }
    let internal =
        |fault| Diagnostic::error(Problem::Internal, Location::UNKNOWN, format!("{form:?} IR is invalid: {fault}"));
    ir::verify(module, form).map_err(internal)
}

fn write(
    module: Module,
    request: &Request,
    debug: Option<&SourceMap>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Outputs, Diagnostic> {
    verify_in_tests(&module, Form::Any)?;
    let options = plan::Options {
        convention: request.convention,
        shader_model: None,
        bindings: request.bindings,
        cull_unused: request.cull_unused_bindings,
        settled: is_spirv(request.source),
    };
    let planner = plan::Planner::new(&module, options)?;
    let mut module = passes::legalize(module, warnings)?;
    verify_in_tests(&module, Form::Legal)?;
    let arrays = planner.arrays_to_split(&module);
    // Where that cannot be done, the arrays stay whole, which is as right and gets SDL GPU's warning.
    if !arrays.is_empty()
        && let Ok(split) = passes::split_arrays(module.clone(), arrays)
    {
        verify_in_tests(&split, Form::Legal)?;
        module = split;
    }
    let plan = planner.finish(&module, warnings);

    let Request { debug_name, msl_version: version, .. } = *request;
    // Vulkan 1.0's discard stops the invocation, and so may Metal's before MSL 2.3.
    let old_metal = request.wants(Target::Msl) && version.is_none_or(|version| version < MslVersion(2, 3));
    let deferred = if request.wants(Target::Spirv) || old_metal { passes::defer_discards(&module)? } else { None };
    deferred.iter().try_for_each(|deferred| verify_in_tests(deferred, Form::Legal))?;
    let stopping = deferred.as_ref().unwrap_or(&module);
    let (from_hlsl, for_sdl) = (!is_spirv(request.source), request.bindings != Bindings::Unchecked);
    // Direct3D before shader model 6.8, and WebGPU, cannot read where a draw starts.
    let rebased = if from_hlsl { None } else { passes::without_draw_bases(&module)? };
    let baseless = rebased.as_ref().unwrap_or(&module);
    let spirv =
        |warnings| spirv_out::write(stopping, &plan, &spirv_out::Options { debug, debug_name, for_sdl }, warnings);
    let dxil = |warnings| dxil::write(baseless, &plan, &dxil::Options { debug, debug_name, from_hlsl }, warnings);
    let dxbc = || dxbc::write(baseless, &plan, &dxbc::Options { debug_name });
    let msl =
        || msl::write(if old_metal { stopping } else { &module }, &plan, &msl::Options { version, debug, debug_name });
    let hlsl = || hlsl_out::write(baseless, &plan, &hlsl_out::Options { pssl: request.pssl, debug, debug_name });
    let mut outputs = Outputs {
        spirv: request.wants(Target::Spirv).then(|| spirv(warnings)).transpose()?,
        dxil: request.wants(Target::Dxil).then(|| dxil(warnings)).transpose()?,
        msl: request.wants(Target::Msl).then(msl).transpose()?,
        dxbc: request.wants(Target::Dxbc).then(dxbc).transpose()?,
        hlsl: request.wants(Target::Hlsl).then(hlsl).transpose()?.map(|output| (output.code, output.entry_point)),
        wgsl: None,
        metadata: String::new(),
        stage: module.entry.stage,
        entry_point: module.entry.name.clone(),
    };
    if let Some(msl) = &mut outputs.msl {
        warnings.append(&mut msl.warnings);
    }
    let wgsl = || wgsl::write(request.wgsl_writer, baseless, &plan, warnings);
    let wgsl = request.wants(Target::Wgsl).then(wgsl).transpose()?;
    outputs.metadata = metadata::to_json(&module, &plan, wgsl.as_ref().map(|wgsl| &*wgsl.metadata))?;
    outputs.wgsl = wgsl.map(|wgsl| (wgsl.code, wgsl.entry_point));
    Ok(outputs)
}
