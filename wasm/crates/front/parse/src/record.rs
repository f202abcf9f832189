//! Structs and enums.

use ast::{Declaration, Enum, Function, Segment, Stmt, Struct, Template, TypeKind};
use preprocess::Kind;
use source::{Location, Problem};

use crate::declaration::Context;
use crate::parser::{NEST, Parsed, Parser};
use crate::scope::{Meaning, Role, ScopeId};

/// A method's body is read after its struct, since it may use members that are declared below it.
pub(crate) struct DeferredBody {
    /// The method's index among the members.
    pub member: usize,
    pub position: usize,
    pub scope: ScopeId,
}

impl<'a> Parser<'a, '_> {
    /// Whether the name here, after `struct` or `enum`, is being declared rather than used.
    fn is_being_declared(&self) -> bool {
        let end = match self.peek(1) {
            _ if !self.token.kind.is_name() => return !self.at(Kind::ColonColon),
            Kind::Less => self.scan_angles(self.position + 1).unwrap_or(self.position),
            _ => self.position + 1,
        };
        matches!(self.kind_at(end), Kind::OpenBrace | Kind::Colon | Kind::Semicolon)
    }

    pub(crate) fn structure(&mut self) -> Parsed<(TypeKind<'a>, Option<ScopeId>)> {
        let is_interface = self.advance().kind == Kind::Interface;
        self.skip_attributes()?;
        if !self.is_being_declared() {
            let (location, named) = (self.token.location, self.named_type()?);
            if self.at(Kind::OpenBrace) {
                return Err(self.error(
                    Problem::Unsupported,
                    location,
                    "a struct must be defined inside the struct or namespace that holds it",
                ));
            }
            return Ok(named);
        }
        let name = match self.optional_name() {
            Some(name) if self.at(Kind::Less) => Some(Segment { name, arguments: Some(self.template_arguments()?) }),
            name => name.map(|name| Segment { name, arguments: None }),
        };
        if let Some(Segment { name, .. }) = name
            && self.at(Kind::Semicolon)
        {
            self.scopes.declare(name.symbol, Meaning::of(Role::Type), self.names);
        } else {
            return self.struct_definition(name, is_interface);
        }
        Ok((TypeKind::Struct(self.alloc(Struct { name, is_interface, bases: &[], members: None })), None))
    }

    fn struct_definition(
        &mut self,
        name: Option<Segment<'a>>,
        is_interface: bool,
    ) -> Parsed<(TypeKind<'a>, Option<ScopeId>)> {
        let outer = self.scopes.open();
        let scope = std::mem::replace(&mut self.scopes.current, outer);
        let mut specialized = None;
        if let Some(Segment { name, arguments }) = name {
            match self.scopes.declared_here(name.symbol).and_then(|primary| primary.members) {
                // Which specialisation `S<T>::name` means is not known here, so the members of all are searched.
                Some(primary) if arguments.is_some() => {
                    (self.scopes.current, specialized) = (primary, Some(primary));
                    self.scopes.import(scope);
                }
                _ => self.scopes.declare(name.symbol, Meaning { role: Role::Type, members: Some(scope) }, self.names),
            }
        }
        self.scopes.current = scope;
        let mut bases = self.list();
        while self.eat(if bases.is_empty() { Kind::Colon } else { Kind::Comma }) {
            let (base, members) = self.nested(NEST, Self::plain_type)?;
            bases.push(base);
            if let Some(members) = members {
                self.scopes.import(members);
            }
        }
        let members = Some(self.members()?);
        if let Some(primary) = specialized {
            self.scopes.current = primary;
            self.scopes.absorb(scope);
        }
        self.scopes.current = outer;
        let definition = Struct { name, is_interface, bases: bases.into_bump_slice(), members };
        Ok((TypeKind::Struct(self.alloc(definition)), Some(scope)))
    }

    fn members(&mut self) -> Parsed<&'a [Declaration<'a>]> {
        let first_body = self.deferred_bodies.len();
        let members = self.braced_declarations(Context::Member);
        let bodies = self.deferred_bodies.split_off(first_body);
        let mut members = members?;
        let end = self.position;
        for DeferredBody { member, position, scope } in bodies {
            self.seek(position);
            self.scopes.current = scope;
            let body = self.bracketed(false, Self::body);
            self.seek(end);
            members[member] = self.with_body(members[member], body?);
        }
        Ok(members.into_bump_slice())
    }

    fn with_body(&self, method: Declaration<'a>, (body, end): (&'a [Stmt<'a>], Location)) -> Declaration<'a> {
        match method {
            Declaration::Function(function) => {
                Declaration::Function(self.alloc(Function { body: Some(body), end, ..*function }))
            }
            Declaration::Template(template) => {
                let declaration = self.alloc(self.with_body(*template.declaration, (body, end)));
                Declaration::Template(self.alloc(Template { declaration, ..*template }))
            }
            other => other,
        }
    }

    pub(crate) fn enumeration(&mut self) -> Parsed<(TypeKind<'a>, Option<ScopeId>)> {
        self.advance();
        let is_scoped = self.eat(Kind::Class) || self.eat(Kind::Struct);
        if !self.is_being_declared() {
            return self.named_type();
        }
        let name = self.optional_name();
        let underlying = if self.eat(Kind::Colon) { Some(self.nested(NEST, Self::abstract_type)?) } else { None };
        if let Some(name) = name {
            self.scopes.declare(name.symbol, Meaning::of(Role::Type), self.names);
        }
        let mut enumerators = self.list();
        // Only an enum whose size is known can be declared ahead.
        if !(self.at(Kind::Semicolon) && (is_scoped || underlying.is_some())) {
            let opened = self.expect(Kind::OpenBrace)?;
            while !self.at(Kind::CloseBrace) {
                let name = self.name()?;
                let has_value = self.eat(Kind::Equal);
                let value = if has_value { Some(self.bracketed(false, |p| p.boxed(Self::conditional))?) } else { None };
                enumerators.push((name, value));
                if !is_scoped {
                    self.scopes.declare(name.symbol, Meaning::VALUE, self.names);
                }
                if !self.eat(Kind::Comma) {
                    break;
                }
            }
            self.close(Kind::CloseBrace, opened)?;
        }
        let definition = Enum { name, is_scoped, underlying, enumerators: enumerators.into_bump_slice() };
        Ok((TypeKind::Enum(self.alloc(definition)), None))
    }
}
