//! Ray shaders as a library: one LLVM module with a function for each, and the RDAT part in place of signatures.

mod describe;
mod resources;
mod runtime_data;

use d3d::{Container, Feature, Program, Range, Target, Ty};
use ir::{Diagnostic, Module, TypeId};
use plan::Plan;
use source::SourceMap;

use crate::body::{self, Declarations};
use crate::llvm::{self, Attributes, Code, Function, Type, Value};
use crate::records::{self, Record, Records};
use crate::{Options, Shader, debug, reflection};

const LIBRARY_KIND: u32 = 6;

struct Library<'a> {
    shaders: Vec<Shader<'a>>,
    /// The library seen as one shader without code. It has the ranges and the features of all.
    whole: Shader<'a>,
    records: Records,
    /// Of each bound range.
    names: Vec<resources::Names>,
}

/// What a library's bodies refer to.
pub struct Symbols<'a> {
    pub records: Vec<(TypeId, Record<'a>)>,
    resources: Vec<resources::Symbol<'a>>,
    /// A pointer to each shader, and its type.
    functions: Vec<(Type, Value)>,
}

/// The modules have the same resources, and their plans give those the same places.
pub fn write_library(
    entries: &[(&Module, &Plan)],
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let library = Library::new(entries, options, warnings)?;
    let (whole, bitcode) = (&library.whole, library.bitcode(None, warnings));
    let debug_bitcode = options.debug.map(|sources| library.bitcode(Some(sources), warnings));
    let reflection = whole.module.declared.as_ref().map(|buffers| library.reflection(buffers));

    let parts = 3 + [debug_bitcode.is_some(), reflection.is_some(), options.debug_name.is_some()]
        .map(usize::from)
        .iter()
        .sum::<usize>();
    let mut out = Container::new(parts, 4 * bitcode.len() + 2048);
    out.features(whole.features);
    out.part(b"RDAT", |out| runtime_data::write(&library, out));
    whole.write_modules(LIBRARY_KIND, [debug_bitcode, reflection], options, &bitcode, &mut out);
    Ok(out.finish())
}

impl<'a> Library<'a> {
    fn new(
        entries: &[(&'a Module, &Plan)],
        options: &Options,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let (mut shaders, mut records) = (Vec::with_capacity(entries.len()), Records::default());
        records.has_vectors = true;
        for &(module, plan) in entries {
            let ir::EntryPoint { stage, location, .. } = module.entry;
            if !stage.is_ray_stage() {
                let what =
                    format!("{} in a library, which holds ray shaders: compile it by itself", stage.description());
                return Err(Target::Dxil.cannot_express(&what, location));
            }
            shaders.push(Shader::new(module, plan, options, warnings)?);
            let own = module.variables.items().iter().filter(|it| it.space.is_ray_data()).map(|it| it.ty);
            let qualified = module.rays.qualifiers.iter().map(|it| it.0);
            for ty in module.rays.parameters.iter().copied().chain(own).chain(qualified) {
                records.add(&module.types, ty);
            }
        }
        let model = shaders.iter().fold(0, |model, shader| shader.model.max(model));
        let native_16_bit = records.has_16_bit || shaders.iter().any(|shader| shader.native_16_bit);
        for shader in &mut shaders {
            (shader.model, shader.native_16_bit) = (model, native_16_bit);
            shader.features = features_as_validated(shader);
        }
        let (module, mut program) = (entries[0].0, Program::default());
        program.ranges = merge_ranges(&mut shaders, module);
        let features = shaders.iter().fold(d3d::features(&program, module.entry.stage), |all, it| all | it.features);
        let whole = Shader {
            module,
            features,
            program,
            model,
            native_16_bit,
            wave_size: None,
            dependencies: Default::default(),
            payload: Records::default(),
            keeps_names: true,
        };
        Ok(Self { shaders, names: resources::names(&whole), whole, records })
    }

    /// The module, for debuggers if its sources are given.
    fn bitcode(&self, sources: Option<&SourceMap>, warnings: &mut Vec<Diagnostic>) -> Vec<u32> {
        let (whole, mut llvm) = (&self.whole, llvm::Module::new());
        let mut symbols = self.declare(&mut llvm);
        symbols.resources = resources::declare(whole, &self.names, &mut llvm);
        let (mut declared, mut remarks, mut recordings) = (Declarations::default(), Vec::new(), Vec::new());
        declared.library = Some(symbols);
        for shader in &self.shaders {
            if sources.is_some() {
                recordings.push(debug::Recording::new(shader.module, false, warnings));
            }
            remarks.push(body::write(shader, &shader.program.order, &mut llvm, &mut declared, recordings.last_mut()).0);
        }
        let symbols = declared.library.as_ref().expect("it was just given");
        let functions = describe::write(self, symbols, &mut llvm, None);
        for (index, remarks) in remarks.iter().enumerate() {
            crate::describe::attach(remarks, index, &mut llvm);
        }
        match sources {
            Some(sources) => debug::write(&recordings, &mut llvm, &functions, sources, whole.native_16_bit),
            None => llvm.write(whole.native_16_bit, None),
        }
    }

    /// Declares the records and the shaders.
    fn declare<'l>(&'l self, llvm: &mut llvm::Module<'l>) -> Symbols<'l> {
        let records = self.records.declare(&self.whole.module.types, &mut llvm.types);
        let mut functions = Vec::with_capacity(self.shaders.len());
        for ir::RayInterface { symbol, parameters, .. } in self.shaders.iter().map(|shader| &shader.module.rays) {
            let mut signature = vec![llvm.types.scalar(Ty::Void)];
            signature.extend(parameters.iter().map(|&ty| llvm.types.pointer(records::find(&records, ty).ty, 0)));
            let (ty, pointer) = llvm.types.function(&signature);
            functions.push((
                pointer,
                llvm.function(Function { name: [symbol, "", ""], ty, attributes: Attributes::Effect }),
            ));
        }
        Symbols { records, resources: Vec::new(), functions }
    }

    /// The STAT part, which `ID3D12LibraryReflection` reads.
    fn reflection(&self, buffers: &ir::DeclaredBuffers) -> Vec<u32> {
        let mut llvm = llvm::Module::new();
        let symbols = self.declare(&mut llvm);
        for shader in &self.shaders {
            llvm.begin_body(shader.module.rays.parameters.len(), 1, 0);
            llvm.instruction(Code::Return, []);
            llvm.end_body();
        }
        let reflected = reflection::annotate(&self.whole, &self.shaders, buffers, &mut llvm);
        describe::write(self, &symbols, &mut llvm, Some(&reflected));
        llvm.write(reflected.native_16_bit, None)
    }
}

/// The validator, which wants the features that it finds, does not find the resource behind an element of an array.
fn features_as_validated(shader: &Shader) -> u64 {
    let (program, mut features) = (&shader.program, shader.features);
    let is_seen_load = |&id: &d3d::Id| {
        d3d::features_of(program, id) & Feature::TYPED_UAV_LOADS != 0
            && program.range_of(program.args(id)[0]).count == 1
    };
    if shader.model < 6 && !program.order.iter().any(is_seen_load) {
        features &= !Feature::TYPED_UAV_LOADS;
    }
    if program.ranges.iter().any(|range| range.atomic64 && range.count != 1) {
        features |= Feature::HEAP_ATOMIC64;
    }
    features
}

/// Lists the ranges of all the shaders, which then have their numbers in that list, and agree on what they are.
fn merge_ranges(shaders: &mut [Shader], module: &Module) -> Vec<Range> {
    let order = plan::direct3d::listing_order(module);
    let key = |it: &Range| (it.is_heap, it.class, order[it.resource.0 as usize], it.register);
    let mut all: Vec<Range> = Vec::new();
    for range in shaders.iter().flat_map(|shader| &shader.program.ranges) {
        match all.binary_search_by_key(&key(range), key) {
            Ok(at) => {
                all[at].counter_step = all[at].counter_step.or(range.counter_step);
                all[at].atomic64 |= range.atomic64;
            }
            Err(at) => all.insert(at, range.clone()),
        }
    }
    for class in all.chunk_by_mut(|a, b| a.class == b.class) {
        class.iter_mut().zip(0..).for_each(|(range, id)| range.id = id);
    }
    for range in shaders.iter_mut().flat_map(|shader| &mut shader.program.ranges) {
        *range = all[all.partition_point(|it| key(it) < key(range))].clone();
    }
    all
}
