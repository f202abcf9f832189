//! Plans of small HLSL shaders.

mod bindings;
mod direct3d;
mod locations;
mod sdl;

use std::rc::Rc;

use compiler::{IncludedFile, Includes, Request, Session};
use ir::{Diagnostic, Module, ResourceId, Stage};
use plan::{Options, Plan, Planner, Slot};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

#[derive(Debug)]
struct Planned {
    module: Module,
    plan: Plan,
    warnings: Vec<Diagnostic>,
}

impl Planned {
    fn id(&self, name: &str) -> ResourceId {
        self.module.resources.iter().find(|(_, resource)| resource.name == name).expect(name).0
    }

    fn slot(&self, name: &str) -> Slot {
        self.plan.slots[self.id(name)]
    }
}

fn try_plan(stage: Stage, source: &str, options: Options) -> Result<Planned, Diagnostic> {
    let convention = if stage.is_in_sdl() { compiler::Convention::Sdl } else { compiler::Convention::Native };
    let request = Request { stage: Some(stage), convention, ..Request::new("a.hlsl", source.as_bytes()) };
    let mut diagnostics = Vec::new();
    let module = Session::default().read(&request, &mut NoFiles, &mut diagnostics).0;
    let module = module.unwrap_or_else(|| panic!("{diagnostics:?}"));
    let planner = Planner::new(&module, options)?;
    let module = passes::legalize(module, &mut diagnostics).unwrap();
    let mut warnings = Vec::new();
    let plan = planner.finish(&module, &mut warnings);
    Ok(Planned { module, plan, warnings })
}

fn planned(stage: Stage, source: &str) -> Planned {
    try_plan(stage, source, Options::default()).unwrap()
}

fn refusal(stage: Stage, source: &str) -> ir::Problem {
    try_plan(stage, source, Options::default()).unwrap_err().code
}

fn kernel(declarations: &str, statements: &str) -> String {
    format!("{declarations} [numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {{ {statements} }}")
}
