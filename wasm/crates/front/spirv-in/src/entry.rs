//! The entry point: its modes, and the function that wraps its code.

use std::rc::Rc;

use ir::{DepthBound, Function, List, Location, Module, Op as Ir, Stage, TypeId};
use spirv::{ExecutionMode as Mode, ExecutionModel};
use spirv_decl::{EntryPoint, Result};

use crate::graph::Graph;
use crate::reader::Reader;

const MAX_THREADS: u64 = 1 << 16;

pub fn read(spirv: &spirv_decl::Module, entry: &EntryPoint, names_values: bool) -> Result<Module> {
    let stage = match entry.model {
        ExecutionModel::Vertex => Stage::Vertex,
        ExecutionModel::Fragment => Stage::Fragment,
        ExecutionModel::GLCompute => Stage::Compute,
        other => return Err(spirv_decl::unsupported(entry.offset, &format!("the {other:?} stage"))),
    };
    let mut reader = Reader::new(spirv, Module::new(stage, entry.name.clone(), Location::word(entry.offset as u32)));
    reader.names_values = names_values;
    for function in spirv.reachable_functions(entry)? {
        reader.graphs[function] = Some(Rc::new(Graph::new(spirv, &spirv.functions[function])?));
    }
    reader.move_to(entry.offset);
    reader.read_modes(entry)?;

    let main = reader.region(|reader| {
        reader.read_constants(entry)?;
        reader.read_resources(entry)?;
        reader.read_variables(entry)?;
        reader.move_to(entry.offset);
        reader.call(entry.function, &[])?;
        reader.write_outputs(entry)?;
        reader.b.emit(Ir::Return, TypeId::VOID, &[]);
        Ok(())
    })?;
    // Only now is it known which built-ins are used.
    let inputs = reader.region(|reader| reader.read_inputs(entry))?;
    let main = reader.insert_spills(main);
    reader.finish_samplers();

    let mut module = reader.b.module;
    let unterminated = &module.code[inputs][..module.code[inputs].len() - 1];
    let body = [unterminated, &module.code[main]].concat();
    let body = module.code.list(&body);
    module.entry.function =
        module.code.functions.push(Function { params: List::default(), result: TypeId::VOID, body });
    Ok(module)
}

impl Reader<'_> {
    fn read_modes(&mut self, entry: &EntryPoint) -> Result<()> {
        let spirv = self.spirv;
        let has = |mode| spirv.execution_mode(entry, mode).is_some();
        self.require(!entry.name.is_empty(), "the entry point has no name")?;
        if let Some(mode) = [Mode::OriginLowerLeft, Mode::PixelCenterInteger, Mode::Xfb].into_iter().find(|&it| has(it))
        {
            return self.unsupported(&format!("the execution mode {mode:?}"));
        }
        match entry.model {
            ExecutionModel::GLCompute => {
                let Some(count @ [x, y, z]) = spirv.thread_count(entry).filter(|count| !count.contains(&0)) else {
                    return self.invalid("a compute shader has no thread count");
                };
                if (u64::from(x) * u64::from(y)).saturating_mul(z.into()) > MAX_THREADS {
                    return self.too_large("a workgroup has more than 65,536 threads");
                }
                // In the IR, the thread count alone says how threads form quads.
                if has(Mode::DerivativeGroupLinearKHR) && x % 2 == 0 && y % 2 == 0 && x != 2 {
                    return self.unsupported("linear derivative groups in a two-dimensional workgroup");
                }
                self.b.module.entry.thread_count = count;
            }
            ExecutionModel::Fragment => {
                let entry = &mut self.b.module.entry;
                entry.early_fragment_tests = has(Mode::EarlyFragmentTests);
                entry.post_depth_coverage = has(Mode::PostDepthCoverage);
                entry.depth_bound = (has(Mode::DepthGreater).then_some(DepthBound::GreaterEqual))
                    .or(has(Mode::DepthLess).then_some(DepthBound::LessEqual));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn require_stage(&self, allows: fn(Stage) -> bool) -> Result<()> {
        self.require(allows(self.b.module.entry.stage), "the instruction is not allowed in this stage")
    }
}
