//! Declarations other than variables, functions, structs and templates.

use ast::Declaration;
use hir::{Block, Modifiers};
use source::Problem;

use crate::attributes::Site;
use crate::checker::Checker;
use crate::scope::{Entity, Kind, Qualifier};
use crate::types::Declared;

impl<'a> Checker<'a> {
    pub fn declarations(&mut self, declarations: &'a [Declaration<'a>]) {
        for declaration in declarations {
            if !self.stopped {
                self.declaration(declaration);
            }
        }
    }

    pub fn declaration(&mut self, declaration: &'a Declaration<'a>) {
        match *declaration {
            Declaration::Variables(variables) => self.global_variables(variables),
            Declaration::Typedef(aliases) => self.typedef(aliases),
            Declaration::Function(function) => {
                if let Some(id) = self.declare_function(function, None) {
                    self.check_body(id);
                }
            }
            Declaration::Buffer(buffer) => self.buffer(buffer),
            Declaration::Namespace(name, members) => self.namespace(name, members),
            Declaration::UsingNamespace(path) => self.using_namespace(path),
            Declaration::Using(path) => self.using(path),
            Declaration::Template(template) => self.declare_template(template, None),
            Declaration::StaticAssert(condition, message) => {
                if self.constant_integer(condition, "a static assertion") == Some(0) {
                    let message = format!("static assertion failed: {}", message.unwrap_or("the condition is false"));
                    self.error(Problem::StaticAssertion, condition.location, message);
                }
            }
        }
    }

    fn typedef(&mut self, aliases: &'a ast::Variables<'a>) {
        let declared = self.packed_type(&aliases.ty);
        self.check_modifiers(Site::Typedef, declared.modifiers, aliases.ty.location);
        for declarator in aliases.declarators {
            let ast::Declarator { name: Some(name), dimensions, location, .. } = *declarator else { continue };
            self.decorations(Site::Typedef, aliases.attributes, Modifiers::NONE, &declarator.annotations, location);
            if let hir::Type::Struct(id) = self.types.get(declared.ty) {
                self.types.structs[id].name.get_or_insert(name);
            }
            let ty = self.array_type(declared.ty, dimensions, location);
            self.declare(name, Entity::Type(Declared { ty, ..declared }), location);
        }
    }

    fn buffer(&mut self, buffer: &'a ast::Buffer<'a>) {
        let location = buffer.name.location;
        let annotations = ast::Annotations { registers: buffer.registers, ..ast::Annotations::default() };
        let decorations = self.decorations(Site::Block, buffer.attributes, Modifiers::NONE, &annotations, location);
        self.check_registers(buffer.registers, if buffer.is_texture_buffer { b't' } else { b'b' });
        let block = self.blocks.push(Block {
            name: Some(buffer.name.symbol),
            is_texture_buffer: buffer.is_texture_buffer,
            decorations,
            members: Vec::with_capacity(buffer.members.len()),
            globals_before: self.globals.len() as u32,
            location,
        });
        let outer = self.block.replace(block);
        self.declarations(buffer.members);
        self.block = outer;
        // As in DXC, a block comes after the resources that are declared among its members.
        self.blocks[block].globals_before = self.globals.len() as u32;
    }

    fn namespace(&mut self, name: Option<ast::Name>, members: &'a [Declaration<'a>]) {
        let scope = match name.map(|name| (name, self.scopes.own(self.scope, name.symbol, Kind::Type))) {
            None => self.scope,
            Some((_, Some(Entity::Namespace(scope)))) => scope,
            Some((name, _)) => {
                let scope = self.scopes.add_namespace(self.scope, name.symbol);
                self.declare(name.symbol, Entity::Namespace(scope), name.location);
                scope
            }
        };
        self.in_scope(scope, |this| this.declarations(members));
    }

    fn using_namespace(&mut self, path: &ast::Path<'a>) {
        let (qualifier, ast::Name { symbol, location }) = (self.path_qualifier(path), path.last.name);
        match self.find_in(qualifier, symbol, Kind::Type) {
            Some(Entity::Namespace(scope)) => self.scopes.import(self.scope, scope),
            _ if matches!(self.name(symbol), "vk" | "hlsl") || qualifier == Qualifier::Error => {}
            _ => self.error(Problem::InvalidQualifier, location, format!("'{}' is not a namespace", self.name(symbol))),
        }
    }

    fn using(&mut self, path: &ast::Path<'a>) {
        let (qualifier, ast::Name { symbol, location }) = (self.path_qualifier(path), path.last.name);
        let found = [Kind::Value, Kind::Type].map(|kind| self.find_in(qualifier, symbol, kind));
        if found == [None, None] {
            self.undeclared(qualifier, symbol, Kind::Value, location);
        }
        for entity in found.into_iter().flatten() {
            match entity {
                Entity::Functions(id) => {
                    for callable in self.scopes.overloads[id].all.clone() {
                        self.add_overload(symbol, callable, location);
                    }
                }
                _ => self.scopes.bind(self.scope, symbol, entity, location),
            }
        }
    }
}
