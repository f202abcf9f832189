//! Several entry points in one module. They share types, constants and resources, and each has variables of its own.

use ir::{Diagnostic, Module};
use plan::Plan;

use crate::Options;
use crate::writer::Writer;

/// The modules have the same resources, and their plans give those the same places.
pub fn write_library(
    entries: &[(&Module, &Plan)],
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let needs_1_4 = entries.iter().any(|(module, _)| module.entry.stage.is_ray_stage()) && !options.traces_as_nvidia();
    let options = Options { version: options.version.or(needs_1_4.then_some(4)), ..*options };
    let mut writer = Writer::new(entries[0].0, entries[0].1, options, warnings);
    writer.write_entry(true);
    for &(module, plan) in &entries[1..] {
        writer = writer.go_on_with(module, plan);
        writer.write_entry(true);
    }
    writer.finish()
}

impl<'a> Writer<'a> {
    fn go_on_with(mut self, module: &'a Module, plan: &'a Plan) -> Self {
        self.types.keep_common(&self.module.types, &module.types);
        self.features.set_aside();
        self.forget_line();
        Self {
            features: self.features,
            bound: self.bound,
            error: self.error,
            imports: self.imports,
            entry_points: self.entry_points,
            modes: self.modes,
            sources: self.sources,
            texts: self.texts,
            names: self.names,
            decorations: self.decorations,
            globals: self.globals,
            functions: self.functions,
            types: self.types,
            lines: self.lines,
            resources: self.resources,
            spec_constants: self.spec_constants,
            outgoing: self.outgoing,
            glsl_import: self.glsl_import,
            printf_import: self.printf_import,
            ..Self::new(module, plan, self.options, self.warnings)
        }
    }
}
