//! Static, groupshared and uniform variables, made when they are first met.

use hir::{ExprKind, GlobalId, Storage};
use ir::{Op, Problem, Space, Value, Variable};
use rustc_hash::FxHashMap;

use crate::place::{Place, Root};
use crate::{Job, Lowerer, Result};

/// Initialisers that name other statics are lowered inside one another, up to this depth.
const MAX_NESTED_INITIALIZERS: u32 = 8;
/// And only where the expressions around them leave the stack room for a whole other one.
const MAX_ENCLOSING_DEPTH: u32 = 128;

#[derive(Default)]
pub struct Statics {
    /// The functions that give statics their first values.
    initializers: Vec<(GlobalId, ir::FunctionId)>,
    /// For each static local, whether its initialiser has run.
    flags: FxHashMap<GlobalId, Value>,
    /// Read-only memory for the constants that are indexed.
    tables: FxHashMap<Value, Value>,
    /// The statics whose initialisers are being lowered.
    nesting: Vec<GlobalId>,
}

impl Lowerer<'_> {
    /// Declares the globals that matter even if nothing names them.
    pub fn declare_globals(&mut self) -> Result<()> {
        for (id, global) in self.program.globals.iter() {
            self.b.location = global.location;
            match (global.storage, global.initializer) {
                (Storage::SpecConstant, _) => self.declare_spec_constant(id)?,
                (Storage::Static, Some(initializer)) if !self.effects.is_pure(initializer) => {
                    self.global(id)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn declare_spec_constant(&mut self, id: GlobalId) -> Result<()> {
        let global = &self.program.globals[id];
        let default = global.initializer.map(|initializer| self.value(initializer)).transpose()?;
        let scalar = self.numeric(global.ty).0.machine();
        let default_bits = default.and_then(|value| self.b.module.code.constant_bits(value));
        let (Some(number), Some(default_bits)) = (global.decorations.vk.constant_id, default_bits) else {
            return self.fail(Problem::Internal, "a specialization constant lacks its id or a constant default");
        };
        let constant = ir::SpecConstant { name: self.name(Some(global.name)).into(), id: number, scalar, default_bits };
        let constant = self.b.module.spec_constants.push(constant);
        let value = self.b.module.code.floating(Op::SpecConstant(constant), ir::TypeId::scalar(scalar));
        self.globals[id] = Some(Place::value(value, global.ty));
        Ok(())
    }

    pub fn global(&mut self, id: GlobalId) -> Result<Place> {
        let global = &self.program.globals[id];
        let decorations = match global.storage {
            Storage::Uniform(block, _) => self.program.blocks[block].decorations,
            _ => global.decorations,
        };
        if decorations.vk.unbound == Some(Space::ShaderRecord) {
            self.require_stage("vk::shader_record_ext", ir::Stage::is_ray_stage)?;
        }
        match (global.storage, self.globals[id]) {
            _ if decorations.vk.hit_positions => self.hit_positions(global),
            (Storage::PushConstant, Some(Place { root: Root::Resources { first, .. }, ty }))
                if self.types.object(ty).is_none() =>
            {
                let handle = self.b.handle(first, None);
                Ok(Place::pointer(self.b.contents(handle), ty))
            }
            (_, Some(known)) => Ok(known),
            (Storage::Uniform(block, member), _) if let Some(resource) = self.resources.blocks[block] => {
                let handle = self.b.handle(resource, None);
                let contents = self.b.contents(handle);
                Ok(Place::pointer(self.b.access_at(contents, member), global.ty))
            }
            (Storage::GroupShared, _)
                if self.program.entry.payload == Some(id) && matches!(self.program.entry.stage, ir::Stage::Task) =>
            {
                let payload = self.payload_variable(self.name(Some(global.name)), global.ty, Space::TaskPayload)?;
                Ok(*self.globals[id].insert(Place::pointer(payload, global.ty)))
            }
            (Storage::GroupShared, _) if self.program.entry.stage.has_workgroup() => {
                self.variable(id, Space::Workgroup, None)
            }
            (Storage::GroupShared, _) => {
                let name = self.name(Some(global.name));
                self.fail(Problem::WrongStage, format!("'{name}' is groupshared, and only compute shaders can use it"))
            }
            (Storage::Static, _) if global.initializer.is_some() && !self.statics.nesting.contains(&id) => {
                self.initialized_static(id)
            }
            (Storage::Static | Storage::StaticLocal, _) if self.holds_queries(global.ty) => {
                let place = self.variable(id, Space::Private, None)?;
                self.b.begin_region();
                let value = self.first_value(global.ty)?;
                self.store(place, value)?;
                let function = self.end_procedure();
                self.statics.initializers.push((id, function));
                Ok(place)
            }
            (Storage::Static | Storage::StaticLocal, _) => {
                let ty = self.ir_type(global.ty)?;
                let zero = self.b.zero(ty);
                self.variable(id, Space::Private, Some(zero))
            }
            (Storage::Resource, _) if self.holds_queries(global.ty) => {
                self.fail(Problem::InvalidType, "a global that holds a RayQuery must be 'static'")
            }
            (Storage::Resource, _) => {
                let ty = self.ir_type(global.ty)?;
                Ok(Place::value(self.b.zero(ty), global.ty))
            }
            _ => self.fail(Problem::Unsupported, format!("'{}' is not supported", self.display(global.ty))),
        }
    }

    fn variable(&mut self, id: GlobalId, space: Space, initializer: Option<Value>) -> Result<Place> {
        let global = &self.program.globals[id];
        let (name, ty) = (self.name(Some(global.name)), self.ir_type(global.ty)?);
        let (name, source_name, location) = (name.into(), self.source_name(name), global.location);
        let variable = self.b.module.variables.push(Variable { name, source_name, ty, space, initializer, location });
        let place = Place::pointer(self.b.variable(variable), global.ty);
        self.note_modifiers(place, global.decorations)?;
        self.globals[id] = Some(place);
        Ok(place)
    }

    /// The place of a static whose first value is a constant, with a name for its memory if it needs any.
    fn constant_static(&mut self, id: GlobalId, constant: Value) -> Result<Place> {
        let global = &self.program.globals[id];
        if global.is_written {
            return self.variable(id, Space::Private, Some(constant));
        }
        if self.info(global.ty)?.has_array {
            self.table(constant, self.name(Some(global.name)));
        }
        Ok(*self.globals[id].insert(Place::value(constant, global.ty)))
    }

    /// The memory of a static that code initialises.
    fn computed_static(&mut self, id: GlobalId) -> Result<Place> {
        self.globals[id].map_or_else(|| self.variable(id, Space::Private, None), Ok)
    }

    fn initialized_static(&mut self, id: GlobalId) -> Result<Place> {
        let global = &self.program.globals[id];
        if let Some(ExprKind::Global(other)) = global.initializer.map(|initializer| initializer.kind)
            && let (false, Storage::Resource) = (global.is_written, self.program.globals[other].storage)
        {
            let place = self.global(other)?;
            return Ok(*self.globals[id].insert(place));
        }
        if self.statics.nesting.len() as u32 >= MAX_NESTED_INITIALIZERS || self.depth > MAX_ENCLOSING_DEPTH {
            self.jobs.push_back(Job::Initializer(id));
        } else {
            let location = self.b.location;
            self.statics.nesting.push(id);
            self.deferred_initializer(id)?;
            self.statics.nesting.pop();
            self.b.location = location;
        }
        self.computed_static(id)
    }

    pub fn deferred_initializer(&mut self, id: GlobalId) -> Result<()> {
        if self.begin_initializer(id)? {
            let function = self.end_procedure();
            self.statics.initializers.push((id, function));
        }
        Ok(())
    }

    /// Opens a region that initialises a static, unless the static turns out to need no code.
    fn begin_initializer(&mut self, id: GlobalId) -> Result<bool> {
        let global = &self.program.globals[id];
        let Some(initializer) = global.initializer else { return Ok(false) };
        self.b.begin_region();
        let value = self.value(initializer)?;
        if self.b.module.code[value].op.is_constant() && self.globals[id].is_none() && self.effects.is_pure(initializer)
        {
            self.b.end_region();
            self.constant_static(id, value)?;
            return Ok(false);
        }
        self.b.location = global.location;
        let place = self.computed_static(id)?;
        self.store(place, value)?;
        Ok(true)
    }

    pub fn initialize_static_local(&mut self, id: GlobalId) -> Result<()> {
        let is_known_constant = self.globals[id].is_some() && !self.statics.flags.contains_key(&id);
        if is_known_constant || !self.begin_initializer(id)? {
            return Ok(());
        }
        let b = &mut self.b;
        let flag = *self.statics.flags.entry(id).or_insert_with(|| {
            let (name, initializer) = ("initialized".into(), Some(b.bool(false)));
            let flag = Variable::new(name, ir::TypeId::BOOL, Space::Private, initializer, b.location);
            let flag = b.module.variables.push(flag);
            b.variable(flag)
        });
        let (done, merge) = (b.bool(true), b.label(&[]));
        b.store(flag, done);
        b.jump(merge, &[]);
        let (otherwise, then) = (b.end_region(), b.jump_region(merge, &[]));
        let has_run = b.load(flag);
        b.emit_if(has_run, ir::If { then, otherwise, merge, hint: ir::Hint::None });
        Ok(())
    }

    /// Calls the initialisers of the statics that were met, in declaration order.
    pub fn initialize_statics(&mut self) {
        source::sort(&mut self.statics.initializers);
        for &(_, function) in &self.statics.initializers {
            self.b.emit(Op::Call(function), ir::TypeId::VOID, &[]);
        }
    }

    /// Puts the statics back as they were before their initialisers ran.
    pub fn reset_statics(&mut self) {
        for id in self.b.module.variables.ids() {
            if let Variable { space: Space::Private, ty, initializer, .. } = self.b.module.variables[id] {
                let (pointer, value) = (self.b.variable(id), initializer.unwrap_or_else(|| self.b.zero(ty)));
                self.b.store(pointer, value);
            }
        }
    }

    /// A pointer to read-only memory that holds a constant.
    pub fn table(&mut self, constant: Value, name: &str) -> Value {
        let b = &mut self.b;
        *self.statics.tables.entry(constant).or_insert_with(|| {
            let (ty, initializer, location) = (b.ty(constant), Some(constant), b.location);
            let source_name = b.module.code[constant].name;
            let table = Variable { name: name.into(), source_name, ty, space: Space::Constant, initializer, location };
            let table = b.module.variables.push(table);
            b.variable(table)
        })
    }
}
