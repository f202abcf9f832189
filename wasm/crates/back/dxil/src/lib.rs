//! IR in legal form to DXIL: LLVM 3.7 bitcode in a signed container.

mod body;
mod debug;
mod dependencies;
mod describe;
mod flow;
mod library;
mod llvm;
mod model;
mod operations;
mod pipeline;
mod primitives;
mod rays;
mod records;
mod reflection;
mod resources;

use d3d::{Container, Feature, Program, Target};
use ir::{Diagnostic, Module};
use plan::Plan;
use root_signature::RootSignature;
use source::SourceMap;

pub use crate::library::write_library;

const PRODUCER: &str = "shadercross-wasm";

#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Given when names, lines and variables are to be kept.
    pub debug: Option<&'a SourceMap>,
    pub debug_name: Option<&'a str>,
    /// The source is HLSL, whose later methods announce their shader model.
    pub from_hlsl: bool,
    pub root_signature: Option<&'a RootSignature>,
}

/// A program, with the facts that several parts of the output state.
struct Shader<'a> {
    module: &'a Module,
    program: Program,
    features: u64,
    /// The minor version of shader model 6.
    model: u32,
    native_16_bit: bool,
    /// The smallest, the largest and the preferred size. The last two may be 0.
    wave_size: Option<[u32; 3]>,
    dependencies: dependencies::Dependencies,
    /// The structs of a task or mesh shader's payload.
    payload: records::Records,
    keeps_names: bool,
}

impl<'a> Shader<'a> {
    fn new(
        module: &'a Module,
        plan: &Plan,
        options: &Options,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let entry = &module.entry;
        let wave_size = entry.wave_size.filter(|_| entry.stage.has_workgroup());
        if wave_size.is_some_and(|size| !size.is_power_of_two() || !(4..=128).contains(&size)) {
            return Err(
                Target::Dxil.cannot_express("a wave size that is not a power of two from 4 to 128", entry.location)
            );
        }
        if wave_size.is_some() && !entry.stage.is_compute_pipeline() {
            return Err(Target::Dxil.cannot_express("[WaveSize] outside a compute shader", entry.location));
        }
        if ["dx.", "llvm."].iter().any(|prefix| entry.name.starts_with(prefix)) || entry.name.is_empty() {
            return Err(Target::Dxil.cannot_express("an entry point with an empty or reserved name", entry.location));
        }
        let program = d3d::scalarize(module, plan, Target::Dxil)?;
        let features = d3d::features(&program, entry.stage);
        let mut payload = records::Records::default();
        module
            .variables
            .items()
            .iter()
            .filter(|it| it.space.is_mesh_data())
            .for_each(|it| payload.add(&module.types, it.ty));
        let native_16_bit = features & Feature::NATIVE_16_BIT != 0
            || payload.has_16_bit
            || program.elements().any(|element| element.scalar.bits() == 16 && !element.is_minimum);
        let model = model::choose(&program, module, plan, features, options, warnings)?;
        let range = entry.wave_size_range.filter(|_| plan.is_as_dxil());
        let wave_size = wave_size.map(|size| range.unwrap_or([size, 0, 0]));
        let dependencies = dependencies::find(&program, entry.stage, features);
        let keeps_names = options.debug.is_some();
        Ok(Self { module, program, features, model, native_16_bit, wave_size, dependencies, payload, keeps_names })
    }

    /// The module, for debuggers if its sources are given, and how many instructions it has.
    fn bitcode(&self, sources: Option<&SourceMap>, warnings: &mut Vec<Diagnostic>) -> (Vec<u32>, u32) {
        let (module, mut llvm) = (self.module, llvm::Module::new());
        let attributes =
            if module.entry.waves_include_helpers { llvm::Attributes::HelperLanes } else { llvm::Attributes::None };
        let entry_pointer = body::declare_entry(self, attributes, &mut llvm);
        let (mut declared, mut remarks, mut instructions) = (body::Declarations::default(), Vec::new(), 0);
        declared.payload = self.payload.declare(&module.types, &mut llvm.types);
        let mut recordings = Vec::new();
        for (phase, order) in self.program.phases().enumerate() {
            if sources.is_some() {
                recordings.push(debug::Recording::new(module, phase > 0, warnings));
            }
            let (own, count) = body::write(self, order, &mut llvm, &mut declared, recordings.last_mut());
            remarks.push(own);
            instructions += count;
        }
        let function = describe::write(self, &mut llvm, entry_pointer, &remarks, None);
        let Some(sources) = sources else { return (llvm.write(self.native_16_bit, None), instructions) };
        let patch_function =
            self.program.patch_phase.map(|_| llvm.meta_value(entry_pointer, llvm::Value::PATCH_FUNCTION));
        let functions = [function, patch_function.unwrap_or(function)];
        (debug::write(&recordings, &mut llvm, &functions, sources, self.native_16_bit), instructions)
    }

    /// The parts that end a container: those for debuggers and for reflection, and the code.
    fn write_modules(
        &self,
        kind: u32,
        [debug, reflection]: [Option<Vec<u32>>; 2],
        options: &Options,
        code: &[u32],
        out: &mut Container,
    ) {
        for (name, bitcode) in [(b"ILDB", debug), (b"STAT", reflection)] {
            bitcode.inspect(|bitcode| out.part(name, |out| self.write_bitcode(kind, bitcode, out)));
        }
        if let Some(name) = options.debug_name {
            out.debug_name(name);
        }
        out.part(b"DXIL", |out| self.write_bitcode(kind, code, out));
    }

    fn write_bitcode(&self, kind: u32, bitcode: &[u32], out: &mut Container) {
        const HEADER_WORDS: u32 = 6;
        const BITCODE_OFFSET: u32 = 16;
        let (version, words) = (kind << 16 | 6 << 4 | self.model, bitcode.len() as u32);
        out.words(&[
            version,
            HEADER_WORDS + words,
            u32::from_le_bytes(*b"DXIL"),
            1 << 8 | self.model,
            BITCODE_OFFSET,
            4 * words,
        ]);
        out.words(bitcode);
    }
}

pub fn write(
    module: &Module,
    plan: &Plan,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let shader = Shader::new(module, plan, options, warnings)?;
    let program = &shader.program;
    options.root_signature.map_or(Ok(()), |signature| d3d::check_root_signature(signature, module, program))?;
    let (bitcode, instructions) = shader.bitcode(None, warnings);
    let debug_bitcode = options.debug.map(|sources| shader.bitcode(Some(sources), warnings).0);
    let reflection = module.declared.as_ref().map(|it| reflection::write(&shader, it, instructions));

    let optional =
        [options.root_signature.is_some(), debug_bitcode.is_some(), reflection.is_some(), options.debug_name.is_some()];
    let parts = 3 + program.sections().len() + optional.into_iter().filter(|&is_there| is_there).count();
    let mut out = Container::new(parts, 4 * bitcode.len() + 1536);
    out.features(shader.features);
    out.signatures(program, module.entry.stage, Target::Dxil);
    out.part(b"PSV0", |out| pipeline::write(&shader, out));
    if let Some(signature) = options.root_signature {
        out.root_signature(signature);
    }
    shader.write_modules(
        pipeline::stage_kind(module.entry.stage),
        [debug_bitcode, reflection],
        options,
        &bitcode,
        &mut out,
    );
    Ok(out.finish())
}
