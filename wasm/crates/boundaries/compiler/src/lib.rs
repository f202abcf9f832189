//! The driver: one request in, every target and the metadata out.

mod comments;
mod dxil_only;
mod entry_points;
pub mod files;
mod gather;
mod hlsl;
mod library;
mod macros;
mod prepare;
mod raise;
mod refusals;
mod report;
mod request;
mod response;
mod root_signatures;
mod shared;
mod stages;
mod surprises;
pub mod verifying;
mod view;
mod warnings;
mod wgsl;
mod write;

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
use write::{Written, write};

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
            let Reading { targets, modules, written, sources, tokens, mut diagnostics } =
                self.read_for(request, &pending, includes);
            let written = written.unwrap_or_else(|| {
                let debug = request.debug.then(|| sources.renamed(|name| includes.debug_name(name)));
                let written: Vec<_> = modules.into_iter().map(|it| write(it, request, debug.as_ref())).collect();
                if tokens.is_some() && !sources.was_consulted() {
                    self.hlsl.shared.remember(&written);
                }
                written
            });
            warnings::warn_of_ignored_pragmas(&sources, &mut diagnostics);
            let reporter = &mut self.hlsl.reporter(request, &sources, tokens.as_ref());
            gathered.report(diagnostics, reporter);
            for Written { targets, outputs, mut diagnostics } in written {
                outputs.into_iter().for_each(|outputs| gathered.add(&targets, outputs, &mut diagnostics));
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
        // What was written before has no IR.
        self.hlsl.shared = shared::Shared::default();
        let mut reading = self.read_for(request, &[view::first(&request.targets)], includes);
        diagnostics.append(&mut reading.diagnostics);
        let module = reading.modules.pop().and_then(|mut lowered| {
            diagnostics.append(&mut lowered.diagnostics);
            lowered.entries.into_iter().next()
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
            let module = spirv_in::read(request.source, request.entry_point, request.stage, group.wants_text());
            let module = module.and_then(|module| {
                let invalid = |fault| Diagnostic::error(Problem::InvalidSpirv, Location::UNKNOWN, fault);
                ir::verify(&module, Form::Any).map_err(invalid).map(|()| module)
            });
            let mut diagnostics = Vec::new();
            let entries = Vec::from_iter(module.map_err(|error| diagnostics.push(error)).ok());
            reading.modules.push(Lowered { group, entries, root_signature: None, facts: None, diagnostics });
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
    /// In place of the modules: what was written when the same was asked of the same tokens.
    written: Option<Vec<Written>>,
    sources: SourceMap,
    /// Of HLSL that has parsed.
    tokens: Option<preprocess::Output>,
    diagnostics: Vec<Diagnostic>,
}

struct Lowered<'a> {
    group: Group<'a>,
    /// Only a library has several. There is none if the diagnostics hold an error, or the group's targets are defaults
    /// that cannot hold the stage.
    entries: Vec<Module>,
    root_signature: Option<RootSignature>,
    facts: Option<ir::SourceFacts>,
    diagnostics: Vec<Diagnostic>,
}

pub fn is_spirv(source: &[u8]) -> bool {
    matches!(source, [0x03, 0x02, 0x23, 0x07, ..] | [0x07, 0x23, 0x02, 0x03, ..])
}
