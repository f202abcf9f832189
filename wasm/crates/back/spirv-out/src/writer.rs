//! The writer's state, and the module around the entry function.

use ir::{Arena, Binding, BuiltIn, Code, DepthBound, Diagnostic, Location, Module, Problem, Stage, TypeId, Value};
use plan::Plan;
use smallvec::SmallVec;
use spirv::{AddressingModel, Capability, Decoration, ExecutionMode, ExecutionModel, MemoryModel, Op};

use crate::Options;
use crate::control::Flow;
use crate::debug::{Described, Lines};
use crate::features::Features;
use crate::mesh_nv::MeshNv;
use crate::rays::Rays;
use crate::resources::Declared;
use crate::section::{Id, Section};
use crate::types::TypeTable;

pub type Words = SmallVec<[u32; 12]>;

pub struct Writer<'a> {
    pub module: &'a Module,
    pub code: &'a Code,
    pub plan: &'a Plan,
    pub options: Options<'a>,
    pub features: Features,
    pub bound: Id,
    /// That of the instruction being written.
    pub location: Location,
    pub error: Option<Diagnostic>,
    pub warnings: &'a mut Vec<Diagnostic>,

    pub imports: Section,
    pub entry_points: Section,
    pub modes: Section,
    pub sources: Section,
    /// The strings of `DebugSource`.
    pub texts: Section,
    pub names: Section,
    pub decorations: Section,
    pub globals: Section,
    /// The parts of the finished functions.
    pub functions: Vec<Section>,
    pub locals: Section,
    /// The stores that fill constant tables.
    pub tables: Section,
    pub body: Section,

    pub types: TypeTable,
    pub flow: Flow,
    pub lines: Lines<'a>,
    /// Given when variables and scopes are written.
    pub described: Option<Box<Described<'a>>>,
    /// 0 until the value is written.
    pub ids: Arena<Value, Id>,
    /// Values that were written at a use, and so are known only in the region of that use.
    pub scoped: Vec<Value>,
    pub resources: Arena<ir::ResourceId, Declared>,
    /// The variables of the inputs, then of the outputs.
    pub interface: Vec<Id>,
    /// The variables before this id are those of a library's earlier entry points, and its resources.
    pub first_own: Id,
    /// Those of them that this entry point uses.
    pub borrowed: Vec<Id>,
    pub rays: Rays,
    pub mesh_nv: MeshNv,
    /// The variables of outgoing payloads and callable data, by their locations.
    pub outgoing: Vec<Id>,
    pub spec_constants: Vec<Id>,
    /// The image instructions whose residency is asked for, in ascending order, and the id of each status.
    pub sparse: Vec<(Value, Id)>,
    pub glsl_import: Id,
    pub printf_import: Id,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module, plan: &'a Plan, options: Options<'a>, warnings: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            module,
            code: &module.code,
            plan,
            options,
            features: Features::new(options.version),
            bound: 1,
            location: module.entry.location,
            error: None,
            warnings,
            imports: Section::default(),
            entry_points: Section::with_capacity(32),
            modes: Section::default(),
            sources: Section::default(),
            texts: Section::default(),
            names: Section::with_capacity(256),
            decorations: Section::with_capacity(256),
            globals: Section::with_capacity(512),
            functions: Vec::with_capacity(4),
            locals: Section::default(),
            tables: Section::default(),
            body: Section::with_capacity(1024),
            types: TypeTable::new(&module.types),
            flow: Flow::new(&module.code),
            lines: Lines::default(),
            described: None,
            ids: Arena::filled(0, module.code.insts.len()),
            scoped: Vec::with_capacity(64),
            resources: Arena::filled(Declared::default(), module.resources.len()),
            interface: Vec::with_capacity(module.inputs.len() + module.outputs.len()),
            first_own: 0,
            borrowed: Vec::new(),
            rays: Rays::default(),
            mesh_nv: MeshNv::default(),
            outgoing: Vec::new(),
            spec_constants: Vec::new(),
            sparse: Vec::new(),
            glsl_import: 0,
            printf_import: 0,
        }
    }

    /// The first entry point declares what all of them share.
    pub fn write_entry(&mut self, is_library: bool) {
        let is_first = self.functions.is_empty();
        self.require(Capability::Shader);
        self.require_stage();
        let function = self.fresh();
        if is_first {
            self.declare_source();
        }
        self.begin_description(function);
        self.survey();
        self.declare_resources();
        if is_library {
            self.first_own = self.bound;
        }
        self.declare_varyings();
        if self.options.reflects {
            self.decorate_for_reflection(is_first);
        }
        if is_first {
            self.declare_spec_constants();
        }
        if self.module.entry.stage.is_ray_stage() {
            self.begin_ray_stage();
        } else if self.is_mesh_nv() {
            self.begin_mesh_nv();
        }
        self.name(function, &[&self.module.entry.name]);

        let void = self.ty(TypeId::VOID);
        let signature = self.shared_type(Op::TypeFunction, &[void]);
        let first_block = self.function_body();
        self.body.emit(Op::FunctionEnd, &[]);
        let mut opening = Section::with_capacity(7);
        opening.emit(Op::Function, &[void, function, 0, signature]);
        opening.emit(Op::Label, &[first_block]);
        self.functions.push(opening);
        self.functions.extend([&mut self.locals, &mut self.tables, &mut self.body].map(std::mem::take));
        self.entry_point(function);
    }

    pub fn finish(mut self) -> Result<Vec<u8>, Diagnostic> {
        self.features.take_back();
        self.name_tool();
        let addressing = match self.features.has(Capability::PhysicalStorageBufferAddresses) {
            true => AddressingModel::PhysicalStorageBuffer64,
            false => AddressingModel::Logical,
        };
        self.imports.emit(Op::MemoryModel, &[addressing as u32, MemoryModel::GLSL450 as u32]);
        if let Some(name) = self.features.non_semantic_extension() {
            self.check_allowed(name);
        }
        let mut header = Section::with_capacity(32);
        header.words.extend([spirv::MAGIC_NUMBER, self.features.version(), 0, self.bound, 0]);
        self.features.declare(&mut header);
        if let Some(error) = self.error {
            return Err(error);
        }
        let Self { imports, entry_points, modes, sources, texts, names, decorations, globals, .. } = &self;
        let mut sections = vec![&header, imports, entry_points, modes, sources, texts, names, decorations, globals];
        sections.extend(&self.functions);
        if sections.iter().any(|section| section.overflowed) {
            let message =
                "SPIR-V allows 16383 members in a struct or cases in a switch, and 65535 words in a table or name";
            return Err(Diagnostic::error(Problem::LimitExceeded, self.module.entry.location, message));
        }
        let mut bytes = Vec::with_capacity(sections.iter().map(|section| section.words.len() * 4).sum());
        for section in sections {
            bytes.extend(section.words.iter().flat_map(|word| word.to_le_bytes()));
        }
        Ok(bytes)
    }

    /// Finds the instructions that change how earlier ones are written.
    fn survey(&mut self) {
        let code = self.code;
        code.walk(self.module.body(), &mut |value, inst| match inst.op {
            ir::Op::Residency => self.sparse.push((code.args(value)[0], 0)),
            ir::Op::Demote => {
                self.location = inst.location;
                self.require(Capability::DemoteToHelperInvocation);
            }
            _ => {}
        });
        source::sort(&mut self.sparse);
        self.sparse.dedup();
    }

    fn entry_point(&mut self, function: Id) {
        let entry = &self.module.entry;
        let mut section = std::mem::take(&mut self.modes);
        let model = match entry.stage {
            Stage::Vertex => ExecutionModel::Vertex,
            Stage::Fragment => ExecutionModel::Fragment,
            Stage::Compute => ExecutionModel::GLCompute,
            Stage::TessellationControl => ExecutionModel::TessellationControl,
            Stage::TessellationEvaluation => ExecutionModel::TessellationEvaluation,
            Stage::Geometry => ExecutionModel::Geometry,
            Stage::Task if self.is_mesh_nv() => ExecutionModel::TaskNV,
            Stage::Mesh if self.is_mesh_nv() => ExecutionModel::MeshNV,
            Stage::Task => ExecutionModel::TaskEXT,
            Stage::Mesh => ExecutionModel::MeshEXT,
            Stage::RayGeneration => ExecutionModel::RayGenerationKHR,
            Stage::Intersection => ExecutionModel::IntersectionKHR,
            Stage::AnyHit => ExecutionModel::AnyHitKHR,
            Stage::ClosestHit => ExecutionModel::ClosestHitKHR,
            Stage::Miss => ExecutionModel::MissKHR,
            Stage::Callable => ExecutionModel::CallableKHR,
        };
        self.interface.retain(|&variable| variable != 0);
        if self.features.has_1_4() {
            let is_used = |variable: &Id| *variable >= self.first_own || self.borrowed.contains(variable);
            self.interface = self.globals.results_of(Op::Variable).filter(is_used).collect();
        }
        let name = self.options.entry_point.unwrap_or(&entry.name);
        self.entry_points.emit_text(Op::EntryPoint, &[model as u32, function], &[name], &self.interface);
        if entry.stage.has_workgroup() {
            section.emit_parts(Op::ExecutionMode, &[function, ExecutionMode::LocalSize as u32], &entry.thread_count);
        }

        self.primitive_modes(function, &mut section);

        let fragment = entry.stage.shades_fragments();
        if fragment && entry.post_depth_coverage {
            self.require(Capability::SampleMaskPostDepthCoverage);
        }
        let depth = self.module.outputs.items().iter().any(|output| output.binding == Binding::BuiltIn(BuiltIn::Depth));
        let has = |capability| self.features.has(capability);
        let modes = [
            (ExecutionMode::OriginUpperLeft, fragment),
            (ExecutionMode::EarlyFragmentTests, fragment && (entry.early_fragment_tests || entry.post_depth_coverage)),
            (ExecutionMode::PostDepthCoverage, has(Capability::SampleMaskPostDepthCoverage)),
            (ExecutionMode::DepthReplacing, depth),
            (ExecutionMode::DepthGreater, depth && entry.depth_bound == Some(DepthBound::GreaterEqual)),
            (ExecutionMode::DepthLess, depth && entry.depth_bound == Some(DepthBound::LessEqual)),
            (ExecutionMode::StencilRefReplacingEXT, has(Capability::StencilExportEXT)),
            (ExecutionMode::PixelInterlockOrderedEXT, has(Capability::FragmentShaderPixelInterlockEXT)),
            (ExecutionMode::DerivativeGroupQuadsKHR, has(Capability::ComputeDerivativeGroupQuadsKHR)),
            (ExecutionMode::DerivativeGroupLinearKHR, has(Capability::ComputeDerivativeGroupLinearKHR)),
        ];
        for (mode, _) in modes.into_iter().filter(|&(_, applies)| applies) {
            section.emit(Op::ExecutionMode, &[function, mode as u32]);
        }
        self.modes = section;
    }

    #[inline]
    pub fn fresh(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    /// Records an error at the current instruction. Writing goes on, and its result is dropped.
    #[cold]
    pub fn fail(&mut self, code: Problem, message: String) {
        self.error.get_or_insert(Diagnostic::error(code, self.location, message));
    }

    pub fn refuse(&mut self, message: &str) -> Id {
        self.fail(Problem::Unsupported, format!("SPIR-V: {message}"));
        0
    }

    /// Refuses what Direct3D has, and Vulkan does not. Gives a stand-in for its result.
    pub fn cannot_express(&mut self, what: &str) -> Id {
        self.fail(Problem::UnsupportedByTarget, format!("SPIR-V cannot express {what}"));
        self.fresh()
    }

    pub fn name(&mut self, id: Id, pieces: &[&str]) {
        if pieces.last().is_some_and(|name| !name.is_empty()) {
            self.names.emit_text(Op::Name, &[id], pieces, &[]);
        }
    }

    pub fn decorate(&mut self, id: Id, decoration: Decoration, operands: &[u32]) {
        self.decorations.emit_parts(Op::Decorate, &[id, decoration as u32], operands);
    }

    /// Writes an instruction with a result into the current block.
    pub fn emit_typed(&mut self, op: Op, ty: Id, operands: &[u32]) -> Id {
        let id = self.fresh();
        self.body.emit_parts(op, &[ty, id], operands);
        id
    }

    pub fn emit(&mut self, op: Op, ty: TypeId, operands: &[u32]) -> Id {
        let ty = self.ty(ty);
        self.emit_typed(op, ty, operands)
    }
}
