//! Finds the entry points of a source: the functions marked with `[shader("...")]`, and `main`.

use ast::{Declaration, ExprKind, Function};
use source::{Diagnostic, Interner, Problem, Severity};

use crate::{Convention, Includes, Report, Request, Session, Stage, is_spirv};

#[derive(Clone, Debug)]
pub struct EntryPoint {
    pub name: String,
    /// `None` for an unmarked `main`, and for a stage that is out of scope, which compiling it will report.
    pub stage: Option<Stage>,
}

impl PartialEq for EntryPoint {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.stage.map(Stage::name) == other.stage.map(Stage::name)
    }
}

/// The entry points that one reading of a source shows.
#[derive(Debug, Default)]
pub struct Survey {
    marked: Vec<EntryPoint>,
    has_main: bool,
    pub depends_on_stage: bool,
}

impl Session {
    /// With `request.stage`, those that are marked with another stage are left out.
    pub fn entry_points(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
    ) -> Result<Vec<EntryPoint>, Vec<Report>> {
        let main = EntryPoint { name: "main".into(), stage: None };
        if is_spirv(request.source) || request.library {
            return Ok(vec![main]);
        }
        let first = self.hlsl.survey(request, request.stage.or(request.suggested_stage()), includes);
        let mut found = Vec::new();
        match &first {
            Ok(survey) if request.stage.is_some() || !survey.depends_on_stage => survey.add(request.stage, &mut found),
            Err(_) if request.stage.is_some() => {}
            _ => found = self.marked_under_each_stage(request, includes)?,
        }
        match first {
            Err(reports) if found.is_empty() => return Err(reports),
            Ok(survey) if survey.has_main && !survey.marked.iter().chain(&found).any(|it| it.name == "main") => {
                found.push(main);
            }
            _ => {}
        }
        Ok(found)
    }

    /// `__SHADER_TARGET_STAGE` can hide an entry point from the readings for other stages.
    fn marked_under_each_stage(
        &mut self,
        request: &Request,
        includes: &mut dyn Includes,
    ) -> Result<Vec<EntryPoint>, Vec<Report>> {
        let (mut found, mut fault) = (Vec::new(), None);
        let is_native = matches!(request.convention, Convention::Native);
        for stage in Stage::ALL.into_iter().filter(|stage| is_native || stage.is_in_sdl()) {
            match self.hlsl.survey(request, Some(stage), includes) {
                Ok(survey) => survey.add(Some(stage), &mut found),
                // `#error` is how a source says that it is not meant for this stage.
                Err(reports) if reports.iter().any(|report| report.code == Problem::ErrorDirective) => {}
                // Few sources are written with the other stages in mind.
                Err(_) if !stage.is_in_sdl() => {}
                Err(reports) => fault = fault.or(Some(reports)),
            }
        }
        // A source with one stage, the one in its name, need not make sense for the others.
        let has_one_stage = found.is_empty() && request.suggested_stage().is_some();
        fault.filter(|_| !has_one_stage).map_or(Ok(found), Err)
    }
}

impl Survey {
    /// Gives `None` if it added an error to `diagnostics`.
    pub fn of(unit: &[Declaration], names: &Interner, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut survey = Self::default();
        survey.visit(unit, true, names, diagnostics);
        diagnostics.iter().all(|it| it.severity != Severity::Error).then_some(survey)
    }

    fn visit(&mut self, unit: &[Declaration], is_global: bool, names: &Interner, diagnostics: &mut Vec<Diagnostic>) {
        for declaration in unit {
            match *declaration {
                Declaration::Namespace(name, members) => {
                    self.visit(members, is_global && name.is_none(), names, diagnostics);
                }
                Declaration::Buffer(buffer) => self.visit(buffer.members, is_global, names, diagnostics),
                Declaration::Function(function) => {
                    let ast::Name { symbol, location } = function.path.last.name;
                    let (name, is_global) = (names.name(symbol), is_global && function.path.qualifiers.is_empty());
                    self.has_main |= is_global && name == "main" && function.body.is_some();
                    match marked_stage(function, names) {
                        Some(stage) if is_global => self.marked.push(EntryPoint { name: name.into(), stage }),
                        Some(_) => {
                            let message = format!("the entry point '{name}' must be declared at global scope");
                            diagnostics.push(Diagnostic::error(Problem::Unsupported, location, message));
                        }
                        None => {}
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds the marked entry points of `stage`, or of every stage, that `found` lacks.
    fn add(&self, stage: Option<Stage>, found: &mut Vec<EntryPoint>) {
        for entry in &self.marked {
            if stage.zip(entry.stage).is_none_or(|(wanted, marked)| wanted.is_same(marked)) && !found.contains(entry) {
                found.push(entry.clone());
            }
        }
    }
}

/// `None` without a `[shader]` attribute.
fn marked_stage(function: &Function, names: &Interner) -> Option<Option<Stage>> {
    let attribute = function.attributes.iter().find(|it| names.name(it.name.symbol).eq_ignore_ascii_case("shader"))?;
    Some(match attribute.arguments.first().map(|argument| &argument.kind) {
        Some(ExprKind::String(text)) => Stage::from_attribute(text),
        _ => None,
    })
}
