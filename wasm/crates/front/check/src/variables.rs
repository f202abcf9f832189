//! Global and local variables.

use ast::{Declarator, Variables};
use hir::{
    Access, Block, Constant, Decorations, Direction, Expr, ExprKind, Global, GlobalId, Local, LocalId, Modifiers,
    Object, ObjectKind, Shape, Stmt, Storage, Type, TypeId,
};
use source::{Location, Problem, Symbol};

use crate::attributes::Site;
use crate::checker::Checker;
use crate::scope::{Entity, Kind, Qualifier};

fn register_letter(object: Object) -> u8 {
    match (object.kind, object.access) {
        (ObjectKind::SamplerState | ObjectKind::SamplerComparisonState, _) => b's',
        (ObjectKind::ConstantBuffer, _) => b'b',
        (_, Access::Read) => b't',
        _ => b'u',
    }
}

impl<'a> Checker<'a> {
    pub fn global_variables(&mut self, variables: &'a Variables<'a>) {
        let declared = self.declared_type(&variables.ty);
        for declarator in variables.declarators {
            let Declarator { name: Some(name), location, .. } = *declarator else { continue };
            if !declarator.qualifiers.is_empty() {
                self.define_static_member(name, declarator);
                continue;
            }
            let ty = self.array_type(declared.ty, declarator.dimensions, location);
            let decorations = self.decorations(
                Site::Global,
                variables.attributes,
                declared.modifiers,
                &declarator.annotations,
                location,
            );
            self.note_declaration(&variables.ty, declarator);
            let storage = self.global_storage(ty, decorations, declarator);
            self.add_global(name, ty, storage, decorations, declarator);
        }
    }

    /// `int S::member = 1;`
    fn define_static_member(&mut self, name: Symbol, declarator: &Declarator<'a>) {
        let qualifier = self.qualifier(Qualifier::None, declarator.qualifiers);
        match (qualifier, self.find_in(qualifier, name, Kind::Value), declarator.initializer) {
            (Qualifier::Scope(scope), Some(Entity::Global(id)), Some(written)) => {
                if self.globals[id].initializer.is_some() || self.globals[id].storage != Storage::Static {
                    let message = format!("redefinition of '{}'", self.name(name));
                    return self.error(Problem::Redefinition, declarator.location, message);
                }
                self.in_scope(scope, |this| this.initialize_global(id, written));
            }
            (_, Some(Entity::Global(_) | Entity::Constant(..)), None) => {}
            (_, Some(_), _) => {
                self.error(Problem::Redefinition, declarator.location, "this member cannot be defined here")
            }
            (_, None, _) => self.undeclared(qualifier, name, Kind::Value, declarator.location),
        }
    }

    fn global_storage(&mut self, ty: TypeId, decorations: &Decorations, declarator: &Declarator<'a>) -> Storage {
        let (modifiers, makeup, location) = (decorations.modifiers, self.makeup(ty), declarator.location);
        let object = self.types.object(self.types.innermost(ty));
        if let Some(object) = object {
            // In Direct3D 9 a texture and its sampler had one register, so DXC takes either letter for both.
            let letter = match (register_letter(object), decorations.register) {
                (b't', Some((b's', _))) if object.kind.is_image() => b's',
                (b's', Some((b't', _))) => b't',
                (letter, _) => letter,
            };
            self.check_registers(declarator.annotations.registers, letter);
        }
        if decorations.vk.constant_id.is_some() {
            let is_scalar = matches!(self.types.numeric(ty), Some((_, Shape::Scalar)));
            if !is_scalar || modifiers.has(Modifiers::STATIC) || declarator.initializer.is_none() {
                let message = "a specialization constant is a scalar that has a default value and is not static";
                self.error(Problem::InvalidAttribute, location, message);
            }
            Storage::SpecConstant
        } else if decorations.vk.hit_positions {
            self.check_hit_positions(ty, location);
            Storage::Static
        } else if let Some(space) = decorations.vk.unbound {
            let what = if space == ir::Space::PushConstant { "push constants" } else { "a shader record" };
            let is_buffer = self.types.object(ty).is_some_and(|object| object.kind == ObjectKind::ConstantBuffer);
            if !is_buffer && !matches!(self.types.get(ty), Type::Struct(_) | Type::Error) {
                self.error(Problem::InvalidAttribute, location, format!("{what} must be a struct"));
            } else if decorations.vk.binding.is_some() {
                self.error(Problem::InvalidAttribute, location, format!("{what} cannot have a binding"));
            }
            Storage::PushConstant
        } else if modifiers.has(Modifiers::GROUPSHARED) && self.block.is_none() {
            if makeup.has_objects {
                self.error(Problem::InvalidType, location, "a resource cannot be 'groupshared'");
            }
            Storage::GroupShared
        } else if modifiers.has(Modifiers::STATIC) || ty == TypeId::STRING {
            Storage::Static
        } else if (makeup.has_objects || makeup.has_unsupported) && !makeup.has_numbers {
            Storage::Resource
        } else {
            if ty.as_numeric().is_some() && decorations.register.is_some_and(|(letter, _)| b"tus".contains(&letter)) {
                self.check_registers(declarator.annotations.registers, b'c');
            }
            let block = self.block.unwrap_or_else(|| self.loose_uniforms(location));
            let members = &mut self.blocks[block].members;
            members.push(GlobalId(self.globals.len() as u32));
            Storage::Uniform(block, members.len() as u32 - 1)
        }
    }

    fn loose_uniforms(&mut self, location: Location) -> hir::BlockId {
        *self.loose_uniforms.get_or_insert_with(|| {
            self.blocks.push(Block {
                name: None,
                is_texture_buffer: false,
                decorations: self.no_decorations,
                members: Vec::new(),
                globals_before: self.globals.len() as u32,
                location,
            })
        })
    }

    pub fn check_registers(&mut self, registers: &[ast::Register], expected: u8) {
        let mut slots = registers.iter().filter(|register| register.profile.is_none());
        let Some(first) = slots.next() else { return };
        if let Some((letter, _)) = first.slot.filter(|&(letter, _)| letter != expected) {
            let message = format!("this takes a '{}' register, not '{}'", expected as char, letter as char);
            self.error(Problem::InvalidRegister, first.location, message);
        }
        if let Some(other) = slots.find(|other| (other.slot, other.space) != (first.slot, first.space)) {
            self.error(Problem::InvalidRegister, other.location, "this register conflicts with the one before it");
        }
    }

    pub fn is_unbounded_resources(&self, ty: TypeId) -> bool {
        matches!(self.types.get(ty), Type::Array(_, 0)) && !self.makeup(ty).has_numbers
    }

    fn add_global(
        &mut self,
        name: Symbol,
        ty: TypeId,
        storage: Storage,
        decorations: &'a Decorations,
        declarator: &Declarator<'a>,
    ) -> GlobalId {
        let location = declarator.location;
        let global = Global { name, ty, storage, decorations, initializer: None, is_written: false, location };
        let id = self.globals.push(global);
        self.declare(name, Entity::Global(id), location);
        match (declarator.initializer, storage) {
            (Some(written), Storage::Resource) if let ast::ExprKind::List(items) = written.kind => {
                self.resource_lists.push((id, self.scope, items));
            }
            (Some(written), _) => self.initialize_global(id, written),
            (None, _) => {}
        }
        if !self.is_unbounded_resources(self.globals[id].ty) {
            self.globals[id].ty = self.require_complete(self.globals[id].ty, location);
        }
        id
    }

    fn initialize_global(&mut self, id: GlobalId, written: &ast::Expr<'a>) {
        let Global { name, ty, storage, decorations, location, .. } = self.globals[id];
        let value = self.initializer(ty, written);
        let value = self.viewed_as(value, decorations.modifiers);
        self.globals[id].ty = value.ty;
        let constant = self.evaluate_scalar(&value);
        match (storage, constant) {
            (Storage::SpecConstant, Some(constant)) => {
                self.globals[id].initializer = Some(self.keep(Expr { kind: ExprKind::Constant(constant), ..value }));
            }
            (Storage::SpecConstant, None) if value.ty != TypeId::ERROR => {
                self.error(
                    Problem::NotConstant,
                    value.location,
                    "a specialization constant's default must be a constant",
                );
            }
            (Storage::Static | Storage::StaticLocal, _) => {
                self.globals[id].initializer = Some(self.keep(value));
                self.bind_constant(name, decorations, value.ty, constant, location);
            }
            (Storage::GroupShared, _) => {
                self.warn(Problem::IgnoredInitializer, location, "a 'groupshared' variable's initialiser is ignored");
            }
            (Storage::Uniform(..) | Storage::PushConstant, _) if self.language.reflects_source => {
                if !self.note_default(location, &value) {
                    let message = "this default is ignored: it is not made of finite constants and operators";
                    self.warn(Problem::IgnoredInitializer, location, message);
                }
            }
            _ => {
                let message = "a uniform's initialiser is ignored; declare it 'static' to make it a constant";
                self.warn(Problem::IgnoredInitializer, location, message);
            }
        }
    }

    /// Makes the name of a `const` scalar stand for its value. Tells whether it did.
    fn bind_constant(
        &mut self,
        name: Symbol,
        decorations: &Decorations,
        ty: TypeId,
        value: Option<Constant>,
        location: Location,
    ) -> bool {
        let value = value.filter(|_| decorations.modifiers.has(Modifiers::CONST));
        value.map(|value| self.scopes.bind(self.scope, name, Entity::Constant(ty, value), location)).is_some()
    }

    pub fn local_variables(&mut self, variables: &'a Variables<'a>) {
        let declared = self.declared_type(&variables.ty);
        for declarator in variables.declarators {
            let Declarator { name: Some(name), location, .. } = *declarator else { continue };
            let mut ty = self.array_type(declared.ty, declarator.dimensions, location);
            let decorations = self.decorations(
                Site::Local,
                variables.attributes,
                declared.modifiers,
                &declarator.annotations,
                location,
            );
            if self.uses_unsupported(ty, location) {
                ty = TypeId::ERROR;
            } else if ty == TypeId::STRING {
                ty = self.fail(Problem::InvalidType, location, "a string must be a global").ty;
            }
            if declared.modifiers.has(Modifiers::STATIC) {
                let id = self.add_global(name, ty, Storage::StaticLocal, decorations, declarator);
                self.static_local(id);
            } else {
                self.local_variable(name, ty, decorations, declarator);
            }
        }
    }

    fn static_local(&mut self, id: GlobalId) {
        // A constant start needs no test on each pass.
        let initializer = self.globals[id].initializer;
        if initializer.is_none_or(|value| self.evaluate(value).is_some()) {
            self.globals[id].storage = Storage::Static;
        } else {
            self.statements.push(Stmt::InitializeStatic(id));
        }
    }

    pub fn add_local(
        &mut self,
        name: Option<Symbol>,
        ty: TypeId,
        decorations: &'a Decorations,
        at: Location,
    ) -> LocalId {
        self.body.locals.push(Local {
            name,
            ty,
            direction: Direction::In,
            decorations,
            is_written: false,
            location: at,
            scope: [Location::UNKNOWN; 2],
            constant: None,
        })
    }

    fn local_variable(&mut self, name: Symbol, ty: TypeId, decorations: &'a Decorations, declarator: &Declarator<'a>) {
        let (Some(function), location) = (self.body.function, declarator.location) else { return };
        let id = self.add_local(Some(name), ty, decorations, location);
        self.body.locals[id].scope = self.body.extent;
        self.declare(name, Entity::Local(function, id), location);
        let is_const = decorations.modifiers.has(Modifiers::CONST);
        let Some(written) = declarator.initializer else {
            self.body.uses.has_unset_local = true;
            self.body.locals[id].ty = self.require_complete(ty, location);
            return self.statements.push(Stmt::Declare(id, None));
        };
        self.body.initializing = Some(id);
        let value = self.initializer(ty, written);
        let value = self.viewed_as(value, decorations.modifiers);
        self.body.initializing = None;
        self.body.uses.has_unset_local |= self.body.locals[id].is_written;
        if !self.is_complete(ty) {
            self.body.locals[id].ty = self.require_complete(value.ty, location);
        }
        if is_const && let Some(values) = self.evaluate(&value) {
            let constant = self.evaluate_scalar(&value);
            if self.bind_constant(name, decorations, value.ty, constant, location) {
                let folded = constant.map(|it| self.keep(hir::Expr { kind: hir::ExprKind::Constant(it), ..value }));
                self.body.locals[id].constant = folded;
                return;
            }
            self.local_values.insert((function, id), values);
        }
        self.statements.push(Stmt::Declare(id, Some(self.keep(value))));
    }
}
