//! The HLSL front end: preprocess, parse, check and lower.

use ir::{Module, Stage};
use parse::Arena;
use preprocess::TargetStage;
pub use preprocess::{IncludedFile, Includes};
use source::{Diagnostic, SourceMap};

use crate::entry_points::Survey;
use crate::{Convention, Report, Request};

/// An arena that a huge shader has grown beyond this is not kept.
const KEPT_ARENA_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct FrontEnd {
    session: preprocess::Session,
    arena: Arena,
}

impl FrontEnd {
    pub fn read(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Module>, SourceMap) {
        let mut attempt = Attempt::new(request, request.stage.or(request.fallback_stage));
        let mut module = self.run(&mut attempt, includes);
        // `__SHADER_TARGET_STAGE` is needed before the entry point's attributes have been read. If they prove the
        // guess wrong, the source is read again.
        if let Some(stage) = module.as_ref().map(|module| module.entry.stage)
            && attempt.depends_on_stage
            && !attempt.stage.is_some_and(|guess| guess.is_same(stage))
        {
            attempt = Attempt::new(request, Some(stage));
            module = self.run(&mut attempt, includes);
        }
        diagnostics.append(&mut attempt.diagnostics);
        (module, attempt.sources)
    }

    /// Reads as far as the syntax tree, with `__SHADER_TARGET_STAGE` set for `stage`.
    pub fn survey(
        &mut self,
        request: &Request,
        stage: Option<Stage>,
        includes: &mut dyn Includes,
    ) -> Result<Survey, Vec<Report>> {
        let mut attempt = Attempt::new(request, stage);
        let unit = attempt.parse(&mut self.session, &self.arena, includes);
        let survey = unit.and_then(|unit| Survey::of(unit, self.session.names(), &mut attempt.diagnostics));
        self.reset_arena();
        let Some(mut survey) = survey else {
            return Err(attempt.diagnostics.iter().map(|it| report(it, &attempt.sources, request.name)).collect());
        };
        survey.depends_on_stage = attempt.depends_on_stage;
        Ok(survey)
    }

    fn run(&mut self, attempt: &mut Attempt, includes: &mut dyn Includes) -> Option<Module> {
        let module = attempt.run(&mut self.session, &self.arena, includes);
        self.reset_arena();
        module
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
    sources: SourceMap,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Attempt<'a> {
    fn new(request: &'a Request<'a>, stage: Option<Stage>) -> Self {
        Self { request, stage, depends_on_stage: false, sources: SourceMap::default(), diagnostics: Vec::new() }
    }

    fn parse<'tree>(
        &mut self,
        session: &mut preprocess::Session,
        arena: &'tree Arena,
        includes: &mut dyn Includes,
    ) -> Option<&'tree [ast::Declaration<'tree>]> {
        let Request { name, source, .. } = *self.request;
        let (defines, language) = (&self.request.defines.0[..], self.request.language());
        let diagnostics = &mut self.diagnostics;
        let input = preprocess::Input {
            defines,
            stage: self.stage.map(target_stage),
            spirv_version: (!matches!(self.request.convention, Convention::Direct3d)).then_some(0),
            ..preprocess::Input::new(name, source, language)
        };
        let tokens = session.preprocess(&input, includes, &mut self.sources, diagnostics)?;
        self.depends_on_stage = tokens.depends_on_stage;
        parse::parse(arena, session.names_mut(), &tokens, language, diagnostics)
    }

    fn run(&mut self, session: &mut preprocess::Session, arena: &Arena, includes: &mut dyn Includes) -> Option<Module> {
        let unit = self.parse(session, arena, includes)?;
        let Request { stage, fallback_stage, entry_point, .. } = *self.request;
        let language = self.request.language();
        let diagnostics = &mut self.diagnostics;
        let options = check::Options { language, entry_point: entry_point.unwrap_or("main"), stage, fallback_stage };
        let program = check::check(arena, session.names(), unit, &options, diagnostics)?;
        let layout = match self.request.convention {
            Convention::Sdl | Convention::Vulkan => lower::BufferLayout::Vulkan,
            Convention::Direct3d => lower::BufferLayout::Dxil,
        };
        lower::lower(&program, lower::Options { layout }, diagnostics).map_err(|error| diagnostics.push(error)).ok()
    }
}

fn target_stage(stage: Stage) -> TargetStage {
    match stage {
        Stage::Vertex => TargetStage::Vertex,
        Stage::Fragment => TargetStage::Fragment,
        Stage::Compute => TargetStage::Compute,
    }
}

/// A diagnostic without a place in the text is put at the start of the shader.
pub fn report(diagnostic: &Diagnostic, sources: &SourceMap, name: &str) -> Report {
    let Diagnostic { severity, code, location, .. } = *diagnostic;
    let (file, line, column) = sources.position(location).map_or((name, 1, 1), |at| (at.file, at.line, at.column));
    let rendered = match sources.files().len() {
        0 => SourceMap::binary(name).render(diagnostic),
        _ => sources.render(diagnostic),
    };
    Report { severity, code, rendered, message: diagnostic.message.clone(), file: file.into(), line, column }
}
