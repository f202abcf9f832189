//! A library is a module for each entry point. All have the same resources, and give the same types the same handles.

use ir::{Diagnostic, Module};

use crate::{Lowerer, Options, resources};

/// What the entry points so far have left for the next.
pub struct Earlier {
    types: ir::Types,
    /// With the views of heaps that their code has added.
    resources: ir::Arena<ir::ResourceId, ir::Resource>,
    state: resources::Resources,
}

/// Gives one module, unless the program is a library.
pub fn lower(
    program: &mut hir::Program,
    options: Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Module>, Diagnostic> {
    let (mut modules, mut earlier) = (Vec::<Module>::new(), None);
    let mut others = std::mem::take(&mut program.other_entries).into_iter();
    loop {
        let mut lowerer = Lowerer::new(program, options, warnings);
        lowerer.run(earlier).map_err(|error| *error)?;
        let Some(next) = others.next() else {
            let last = lowerer.into_module();
            for module in &mut modules {
                (module.types, module.resources) = (last.types.clone(), last.resources.clone());
            }
            modules.push(last);
            modules[0].rays.subobjects = std::mem::take(&mut program.subobjects);
            return Ok(modules);
        };
        let Lowerer { b: ir::Builder { mut module, .. }, resources: state, .. } = lowerer;
        let (types, resources) = (std::mem::take(&mut module.types), std::mem::take(&mut module.resources));
        earlier = Some(Earlier { types, resources, state });
        modules.push(module);
        program.entry = next;
    }
}

impl Lowerer<'_> {
    pub fn declare_resources_after(&mut self, earlier: Earlier) -> crate::Result<()> {
        self.b.module.types = earlier.types;
        self.declare_resources()?;
        (self.b.module.resources, self.resources) = (earlier.resources, earlier.state);
        Ok(())
    }
}
