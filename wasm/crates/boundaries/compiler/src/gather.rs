//! Makes one response of what each reading and each group of targets gave.

use source::{Diagnostic, Location, Problem, Severity};

use crate::{Outputs, Report, Reporter, Request, Response, Target, warnings};

pub struct Gathered<'a> {
    request: &'a Request<'a>,
    outputs: Option<Outputs>,
    views: Vec<metadata::View>,
    reports: Vec<Report>,
    /// Unlike a promoted warning, an error ends the work.
    has_error: bool,
}

impl<'a> Gathered<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        Self { request, outputs: None, views: Vec::new(), reports: Vec::new(), has_error: false }
    }

    pub fn has_failed(&self) -> bool {
        self.has_error
    }

    /// Leaves out what an earlier call has reported, as it was said for another target.
    pub fn report(&mut self, mut diagnostics: Vec<Diagnostic>, reporter: &mut Reporter) {
        self.has_error |= diagnostics.iter().any(Diagnostic::is_error);
        warnings::apply_levels(self.request, reporter.sources, &mut diagnostics);
        let diagnostics = reporter.sources.settle(diagnostics);
        let earlier = self.reports.len();
        for report in reporter.reports(&diagnostics) {
            if self.reports[..earlier].iter().all(|known| known.rendered != report.rendered) {
                self.reports.push(report);
            }
        }
    }

    pub fn add(&mut self, targets: &[Target], mut added: Outputs, diagnostics: &mut Vec<Diagnostic>) {
        let targets = targets.iter().map(|target| target.name()).collect();
        self.views.push(metadata::View { targets, json: std::mem::take(&mut added.metadata) });
        let Some(known) = self.outputs.take() else {
            self.outputs = Some(added);
            return;
        };
        if !known.stage.is_same(added.stage) {
            let (one, other) = (known.stage.name(), added.stage.name());
            let message = format!("the entry point is a {one} shader for one target, and a {other} shader for another");
            diagnostics.push(Diagnostic::error(Problem::WrongStage, Location::UNKNOWN, message));
        }
        self.outputs = Some(Outputs {
            spirv: known.spirv.or(added.spirv),
            dxil: known.dxil.or(added.dxil),
            dxbc: known.dxbc.or(added.dxbc),
            msl: known.msl.or(added.msl),
            hlsl: known.hlsl.or(added.hlsl),
            wgsl: known.wgsl.or(added.wgsl),
            ..known
        });
    }

    pub fn finish(self) -> Response {
        let Self { outputs, views, reports, .. } = self;
        let outputs = outputs.filter(|_| reports.iter().all(|report| report.severity != Severity::Error));
        Response { outputs: outputs.map(|outputs| Outputs { metadata: metadata::combine(views), ..outputs }), reports }
    }
}
