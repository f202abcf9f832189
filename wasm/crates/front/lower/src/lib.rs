//! A checked program to IR.
//!
//! Only what the entry point reaches is lowered. Functions become IR functions and written locals become memory:
//! the passes inline, split and promote them. Registers, bindings and locations are kept as the source wrote them, for
//! the plan to decide.

mod addresses;
mod aliasing;
mod buffer;
mod call;
mod convert;
mod counters;
mod debug;
mod declared;
mod effects;
mod entry;
mod expression;
mod facts;
mod globals;
mod heaps;
mod interface;
mod intrinsic;
mod layout;
mod library;
mod names;
mod packing;
mod place;
mod precise;
mod primitives;
mod ray_interface;
mod rays;
mod resources;
mod rows;
mod semantics;
mod statement;
mod types;
mod varyings;
mod vertices;

use std::collections::VecDeque;

use ir::{Arena, Builder, Diagnostic, Location, Module, Value};
use rustc_hash::FxHashMap;
use source::{Problem, Symbol};

pub use crate::facts::source_facts;
pub use crate::library::lower;
pub use crate::packing::BufferLayout;
use crate::place::{Place, PlaceId};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// How many elements and members may be visited one by one, in all the casts and copies of a shader.
const FLATTENING_BUDGET: u32 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub layout: BufferLayout,
    /// Whether to fill in `Module::declared`.
    pub describes_buffers: bool,
    /// The packing of matrices that the compile asks for.
    pub defaults_to_row_major: bool,
    /// Inputs and outputs are declared as DXC declares them for DXIL.
    pub direct3d: bool,
    /// Constants of the minimum-precision float types are rounded to 16 bits, as DXC rounds them for either format.
    pub rounds_minimum_precision: bool,
    /// The minor version of shader model 6 that DXIL is held to.
    pub shader_model: Option<u8>,
    /// Without rays an acceleration structure takes a binding and can be copied, but is no resource.
    pub has_rays: bool,
    /// Whether to fill in `RayInterface::qualifiers`.
    pub payload_qualifiers: bool,
    /// Whether to fill in `Module::names`.
    pub names_values: bool,
    /// Whether to fill in `Module::debug`.
    pub describes_variables: bool,
}

#[cold]
fn error<T>(code: Problem, location: Location, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Diagnostic::error(code, location, message)))
}

/// Code that is referred to but not yet written. A queue keeps long chains of calls off the stack.
enum Job {
    Function(call::Instance, ir::FunctionId),
    Initializer(hir::GlobalId),
}

struct Lowerer<'a> {
    program: &'a hir::Program<'a>,
    types: &'a hir::Types<'a>,
    options: Options,
    warnings: &'a mut Vec<Diagnostic>,
    b: Builder,
    type_table: types::TypeTable,
    layouts: layout::Layouts,
    resources: resources::Resources,
    statics: globals::Statics,
    interface: entry::Interface<'a>,
    effects: effects::Effects<'a>,
    aliasing: aliasing::Aliasing<'a>,
    /// The place of each global that has been met, other than the members of blocks.
    globals: Arena<hir::GlobalId, Option<Place>>,
    /// The wholes that places are parts of.
    wholes: Arena<PlaceId, Place>,
    instances: FxHashMap<call::Instance, ir::FunctionId>,
    jobs: VecDeque<Job>,
    frame: statement::Frame<'a>,
    /// Values and pointers that the source declared `precise`.
    precise: Vec<Value>,
    /// The last aggregate or consumed element that was read from a buffer, and its stored form. A direct copy to
    /// another buffer needs no conversion of its `bool`s.
    last_read: Option<(Value, Value)>,
    budget: u32,
    /// How many expressions are being lowered inside one another.
    depth: u32,
}

impl<'a> Lowerer<'a> {
    fn new(program: &'a hir::Program<'a>, options: Options, warnings: &'a mut Vec<Diagnostic>) -> Self {
        let entry = program.entry;
        let function = &program.functions[entry.function];
        let mut module = Module::new(entry.stage, program.names.name(function.name).into(), function.location);
        module.debug = options.describes_variables.then(Box::default);
        module.entry.thread_count = entry.thread_count;
        module.entry.primitives = entry.primitives;
        module.entry.wave_size = entry.wave_size;
        module.entry.wave_size_range = entry.wave_size_range;
        module.entry.early_fragment_tests = entry.early_depth_stencil;
        module.entry.post_depth_coverage = entry.post_depth_coverage;
        module.entry.waves_include_helpers = entry.waves_include_helpers;
        Self {
            program,
            types: &program.types,
            options,
            warnings,
            b: Builder::new(module),
            type_table: Default::default(),
            layouts: Default::default(),
            resources: Default::default(),
            statics: Default::default(),
            interface: Default::default(),
            effects: effects::Effects::new(program),
            aliasing: aliasing::Aliasing::new(program),
            globals: Arena::filled(None, program.globals.len()),
            wholes: Arena::default(),
            instances: FxHashMap::default(),
            jobs: VecDeque::new(),
            frame: statement::Frame::new(function),
            precise: Vec::new(),
            last_read: None,
            budget: FLATTENING_BUDGET,
            depth: 0,
        }
    }

    fn run(&mut self, earlier: Option<library::Earlier>) -> Result<()> {
        if let Some(location) = self.program.entry.clip_planes.filter(|_| self.options.direct3d) {
            return error(Problem::Unsupported, location, "[clipplanes] is not supported: write SV_ClipDistance");
        }
        match earlier {
            Some(earlier) => self.declare_resources_after(earlier)?,
            None => self.declare_resources()?,
        }
        self.b.module.declared = self.options.describes_buffers.then(|| self.declared_buffers());
        self.declare_globals()?;
        self.b.module.entry.function = if self.program.entry.stage.is_ray_stage() {
            let parameters = self.ray_parameters()?;
            let main = self.ray_instance(&parameters);
            self.run_jobs()?;
            self.ray_entry_function(&parameters, main)
        } else {
            let interface = self.declare_interface()?;
            self.run_jobs()?;
            self.entry_function(&interface)?
        };
        self.finish_debug_info();
        precise::propagate(&mut self.b.module.code, std::mem::take(&mut self.precise));
        Ok(())
    }

    fn run_jobs(&mut self) -> Result<()> {
        while let Some(job) = self.jobs.pop_front() {
            match job {
                Job::Function(instance, id) => self.function(&instance, id)?,
                Job::Initializer(global) => self.deferred_initializer(global)?,
            }
        }
        Ok(())
    }

    fn into_module(mut self) -> Module {
        self.finish_heaps();
        self.declare_counters();
        self.b.module
    }

    fn name(&self, symbol: Option<Symbol>) -> &'a str {
        symbol.map_or("", |symbol| self.program.names.name(symbol))
    }

    fn display(&self, ty: hir::TypeId) -> String {
        self.types.display(ty, self.program.names)
    }

    /// An error at the code being lowered.
    fn fail<T>(&self, code: Problem, message: impl Into<String>) -> Result<T> {
        error(code, self.b.location, message)
    }

    fn spend(&mut self, steps: u32) -> Result<()> {
        match self.budget.checked_sub(steps) {
            Some(left) => self.budget = left,
            None => {
                let message = format!("the shader's casts and copies visit more than {FLATTENING_BUDGET} elements");
                return self.fail(Problem::TooLarge, message);
            }
        }
        Ok(())
    }

    /// Ends the open region as a function without parameters or result.
    fn end_procedure(&mut self) -> ir::FunctionId {
        self.b.emit(ir::Op::Return, ir::TypeId::VOID, &[]);
        let body = self.b.end_region();
        self.b.module.code.functions.push(ir::Function { params: ir::List::default(), result: ir::TypeId::VOID, body })
    }
}
