//! The HLSL front end: preprocess, parse, check and lower.

use std::rc::Rc;

use ir::{Module, SourceFacts, Stage};
use parse::Arena;
use preprocess::TargetStage;
pub use preprocess::{IncludedFile, Includes};
use source::{Diagnostic, Severity, SourceMap};

use crate::entry_points::Survey;
use crate::gather::Gathered;
use crate::macros::Macros;
use crate::report::{Reporter, Syntax};
use crate::root_signatures::Finder;
use crate::shared::{self, Base, Found, Progress, Setting, Shared};
use crate::view::{self, Group};
use crate::{Lowered, Reading, Report, Request, Target, comments, stages};

/// An arena that a huge shader has grown beyond this is not kept.
const KEPT_ARENA_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct FrontEnd {
    session: preprocess::Session,
    arena: Arena,
    pub shared: Shared,
}

impl FrontEnd {
    pub fn read<'a>(&mut self, request: &'a Request, targets: &[Target], includes: &mut dyn Includes) -> Reading<'a> {
        let mut attempt = self.run(request, request.stage.or(request.suggested_stage()), targets, includes);
        // `__SHADER_TARGET_STAGE` is needed before the entry point's attributes have been read. If they prove the
        // guess wrong, the source is read again.
        if let Some(stage) = attempt.reading.modules.iter().find_map(|it| Some(it.entries.first()?.entry.stage))
            && !request.library
            && attempt.depends_on_stage
            && !attempt.stage.is_some_and(|guess| guess.is_same(stage))
        {
            attempt = self.run(request, Some(stage), targets, includes);
        }
        attempt.reading
    }

    /// Reads as far as the syntax tree, with `__SHADER_TARGET_STAGE` set for `stage`.
    pub fn survey(
        &mut self,
        request: &Request,
        stage: Option<Stage>,
        includes: &mut dyn Includes,
    ) -> Result<Survey, Vec<Report>> {
        let mut attempt = Attempt::new(request, stage);
        let tokens = attempt.preprocess(&mut self.session, &request.targets, includes);
        let Reading { sources, mut diagnostics, .. } = attempt.reading;
        let (names, language) = (self.session.names_mut(), request.language());
        let unit = tokens.as_ref().and_then(|it| parse::parse(&self.arena, names, it, language, &mut diagnostics));
        let tokens = tokens.filter(|_| unit.is_some());
        let survey = unit.and_then(|unit| Survey::of(unit, self.session.names(), &mut diagnostics));
        self.reset_arena();
        let Some(mut survey) = survey else {
            return Err(self.reporter(request, &sources, tokens.as_ref()).reports(&sources.settle(diagnostics)));
        };
        survey.depends_on_stage = attempt.depends_on_stage;
        Ok(survey)
    }

    /// For the latest reading, whose tokens' names the session still holds.
    pub fn reporter<'a>(
        &'a mut self,
        request: &'a Request,
        sources: &'a SourceMap,
        tokens: Option<&'a preprocess::Output>,
    ) -> Reporter<'a> {
        let (names, language) = (self.session.names_mut(), request.language());
        Reporter { name: request.name, sources, syntax: tokens.map(|tokens| Syntax { tokens, names, language }) }
    }

    /// Only preprocesses the source, and gives what `make` makes of that, unless a report is an error.
    pub fn preprocess<T>(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
        make: impl FnOnce(Finder) -> Result<T, Diagnostic>,
    ) -> (Option<T>, Vec<Report>) {
        let (mut sources, mut diagnostics) = (SourceMap::default(), Vec::new());
        let target = if request.root_signature_alone { Target::Dxil } else { view::first(&request.targets) };
        let macros = Macros::of(request, target);
        let input = preprocess::Input { stage: request.stage.map(target_stage), ..macros.input() };
        let output = self.session.preprocess(&input, includes, &mut sources, &mut diagnostics);
        let made = output.and_then(|output| {
            let finder = Finder { request, output: &output, names: self.session.names(), sources: &sources };
            make(finder).map_err(|error| diagnostics.push(error)).ok()
        });
        let mut gathered = Gathered::new(request);
        gathered.report(diagnostics, &mut self.reporter(request, &sources, None));
        let reports = gathered.finish().reports;
        (made.filter(|_| reports.iter().all(|report| report.severity != Severity::Error)), reports)
    }

    fn run<'a>(
        &mut self,
        request: &'a Request,
        stage: Option<Stage>,
        targets: &[Target],
        includes: &mut dyn Includes,
    ) -> Attempt<'a> {
        let mut attempt = Attempt::new(request, stage);
        if let Some(tokens) = attempt.preprocess(&mut self.session, targets, includes) {
            let has_parsed = self.analyse(&mut attempt, &tokens);
            attempt.reading.tokens = has_parsed.then_some(tokens);
            self.reset_arena();
        }
        attempt
    }

    /// Parses, checks and lowers what earlier sources have left to do. Tells whether the tokens parse.
    fn analyse(&mut self, attempt: &mut Attempt, output: &preprocess::Output) -> bool {
        let Attempt { request, stage, depends_on_stage, ref mut reading } = *attempt;
        let (groups, language) = (Group::all(request, &reading.targets), request.language());
        let dialects = groups.iter().map(|it| check::Dialect { language, direct3d: it.view.is_direct3d() }).collect();
        let setting = Rc::new(Setting::new(language, dialects, output));
        self.shared.begin(self.session.generation());
        // Reading a root signature's tokens consults the source map, so only an empty one is ever used again.
        let root_signature = output.expansion.as_ref().map(|it| (it.definition, it.tokens.len()));
        let asked = shared::is_worth_sharing(output)
            .then(|| shared::fingerprint(request, (&reading.targets, stage, depends_on_stage, root_signature)));
        let base = match asked.as_ref().map(|it| self.shared.find(output, &setting, it, self.session.names_mut())) {
            Some(Found::Written(written)) => {
                reading.written = Some(written);
                return true;
            }
            Some(Found::Base(base)) => base,
            None => Base::default(),
        };
        let (mut progress, mut stops) = (Progress::after(base.snapshot.as_deref()), Vec::new());
        let new = progress.parse(&self.arena, self.session.names_mut(), output, &setting, &mut stops);
        if let Some(asked) = asked {
            self.shared.add_leaf(base.clone(), output, &setting, stops, asked);
        }
        let mut diagnostics = std::mem::take(&mut progress.parsed.diagnostics);
        let Some(new) = new else {
            reading.diagnostics.append(&mut diagnostics);
            return false;
        };
        let (names, sources) = (self.session.names(), &reading.sources);
        progress.check(&self.arena, names, &setting, new);
        let unit = &progress.parsed.unit[..];
        for (mut group, checked) in groups.into_iter().zip(progress.checked) {
            let mut diagnostics = std::mem::take(&mut diagnostics);
            let (mut entries, mut facts) = lower(request, &mut group, checked, &mut diagnostics).unwrap_or_default();
            facts.iter_mut().for_each(|facts| comments::attach(facts, sources));
            let mut root_signature = None;
            if !entries.is_empty() && group.view.is_direct3d() {
                match (Finder { request, output, names, sources }).of_entries(unit, &mut entries, &mut diagnostics) {
                    Ok(found) => root_signature = found,
                    Err(error) => {
                        diagnostics.push(error);
                        entries.clear();
                    }
                }
            }
            reading.modules.push(Lowered { group, entries, root_signature, facts, diagnostics });
        }
        true
    }

    fn reset_arena(&mut self) {
        if self.arena.allocated_bytes() > KEPT_ARENA_BYTES {
            self.arena = Arena::new();
        }
        self.arena.reset();
    }
}

/// One reading of a source, for a stage that may be a guess.
struct Attempt<'a> {
    request: &'a Request<'a>,
    stage: Option<Stage>,
    depends_on_stage: bool,
    reading: Reading<'a>,
}

impl<'a> Attempt<'a> {
    fn new(request: &'a Request<'a>, stage: Option<Stage>) -> Self {
        Self { request, stage, depends_on_stage: false, reading: Reading::default() }
    }

    /// Reads with the first target's macros, and notes the targets that agree with it on all that the source asked.
    fn preprocess(
        &mut self,
        session: &mut preprocess::Session,
        targets: &[Target],
        includes: &mut dyn Includes,
    ) -> Option<preprocess::Output> {
        let (request, Reading { targets: served, sources, diagnostics, .. }) = (self.request, &mut self.reading);
        let (macros, watched) = (Macros::of(request, view::first(targets)), &Macros::varying(request));
        let input = preprocess::Input { stage: self.stage.map(target_stage), watched, ..macros.input() };
        let tokens = session.preprocess(&input, includes, sources, diagnostics)?;
        self.depends_on_stage = tokens.depends_on_stage;
        let agrees = |&target: &Target| {
            tokens
                .consulted
                .iter()
                .all(|&name| macros.agrees_on(&Macros::of(request, target), session.names().name(name)))
        };
        *served = targets.iter().copied().filter(agrees).collect();
        Some(tokens)
    }
}

fn lower(
    request: &Request,
    group: &mut Group,
    checked: check::Progress,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Vec<Module>, Option<SourceFacts>)> {
    let (&Request { stage, entry_point, .. }, fallback_stage) = (request, request.suggested_stage());
    let view = group.view;
    let (entry_point, direct3d) = (entry_point.unwrap_or("main"), view.is_direct3d());
    let library = request.library.then_some(&request.exports[..]);
    let options = check::Options { entry_point, library, stage, fallback_stage };
    let mut program = check::finish(checked, &options, diagnostics)?;
    let location = program.functions[program.entry.function].location;
    // The targets that hold ray shaders are those that hold libraries.
    let stage = if request.library { Stage::RayGeneration } else { program.entry.stage };
    if !stages::admit(request, group, stage, location).map_err(|error| diagnostics.push(error)).ok()? {
        return None;
    }
    let defaults_to_row_major = request.matrix_packing == crate::MatrixPacking::RowMajor;
    let shader_model = request.shader_model.filter(|_| direct3d).map(|model| model.0);
    let describes_buffers = direct3d && group.wants(Target::Dxil) && !request.strip_reflection;
    let is_native = matches!(request.convention, crate::Convention::Native);
    let options = lower::Options {
        layout: view.layout,
        describes_buffers,
        defaults_to_row_major,
        direct3d,
        rounds_minimum_precision: is_native,
        shader_model,
        has_rays: is_native,
        describes_variables: request.debug && (group.wants(Target::Spirv) || group.wants(Target::Dxil)),
        payload_qualifiers: request.payload_qualifiers.unwrap_or(shader_model.is_none_or(|model| model >= 7)),
        names_values: group.wants_text(),
    };
    let entries = lower::lower(&mut program, options, diagnostics).map_err(|error| diagnostics.push(error)).ok()?;
    Some((entries, request.reflect_source.then(|| lower::source_facts(&program))))
}

fn target_stage(stage: Stage) -> TargetStage {
    match stage {
        Stage::Vertex => TargetStage::Vertex,
        Stage::Fragment => TargetStage::Fragment,
        Stage::Compute => TargetStage::Compute,
        Stage::TessellationControl => TargetStage::Hull,
        Stage::TessellationEvaluation => TargetStage::Domain,
        Stage::Geometry => TargetStage::Geometry,
        Stage::Task => TargetStage::Amplification,
        Stage::Mesh => TargetStage::Mesh,
        ir::ray_stages!() => TargetStage::Library,
    }
}
