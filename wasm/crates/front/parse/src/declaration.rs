//! Declarations, but for functions, structs and enums.

use ast::{
    Attribute, Buffer, Declaration, Declarator, Modifiers, Template, TemplateArgument, TemplateParameter, Type,
    TypeKind, Variables,
};
use bumpalo::collections::Vec;
use preprocess::Kind;
use source::{Location, Problem};

use crate::builtin::{Builtin, builtin_type};
use crate::parser::{NEST, Parsed, Parser};
use crate::path::{ResolvedPath, Usage, simple_path};
use crate::scope::{Meaning, Role};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    /// In a file, namespace or constant buffer.
    Global,
    Member,
    Local,
}

pub(crate) type Declarations<'a> = Vec<'a, Declaration<'a>>;
pub(crate) type Attributes<'a> = Vec<'a, Attribute<'a>>;

/// A declarator with nothing but its place.
pub(crate) fn bare_declarator<'a>(location: Location) -> Declarator<'a> {
    let annotations = ast::Annotations::default();
    Declarator {
        qualifiers: &[],
        name: None,
        arguments: None,
        dimensions: &[],
        annotations,
        effect_annotations: &[],
        bit_width: None,
        initializer: None,
        location,
    }
}

impl<'a> Parser<'a, '_> {
    /// Reads up to `end`, and leaves it.
    pub(crate) fn declarations(&mut self, context: Context, end: Kind) -> Parsed<Declarations<'a>> {
        let mut found = self.list();
        while !self.at(end) && !self.at(Kind::End) {
            self.next_declaration(context, &mut found)?;
        }
        Ok(found)
    }

    pub(crate) fn next_declaration(&mut self, context: Context, found: &mut Declarations<'a>) -> Parsed {
        if self.eat(Kind::Semicolon) {
            return Ok(());
        }
        self.recovering(|this| this.attributed_declaration(context, found))
    }

    pub(crate) fn braced_declarations(&mut self, context: Context) -> Parsed<Declarations<'a>> {
        let opened = self.expect(Kind::OpenBrace)?;
        let found = self.bracketed(false, |this| this.declarations(context, Kind::CloseBrace))?;
        self.close(Kind::CloseBrace, opened)?;
        Ok(found)
    }

    fn attributed_declaration(&mut self, context: Context, found: &mut Declarations<'a>) -> Parsed {
        let mut attributes = self.list();
        self.attributes(&mut attributes)?;
        self.declaration(context, attributes, found)
    }

    /// Adds nothing to `found` for what is ignored, and more than one only for `int f(), g();` and the like.
    pub(crate) fn declaration(
        &mut self,
        context: Context,
        attributes: Attributes<'a>,
        found: &mut Declarations<'a>,
    ) -> Parsed {
        let declaration = match self.token.kind {
            Kind::Cbuffer | Kind::Tbuffer | Kind::Namespace | Kind::Technique if context != Context::Global => {
                let message = format!("'{}' cannot stand inside a function or struct", self.text());
                return Err(self.error(Problem::Syntax, self.token.location, &message));
            }
            Kind::Template if context == Context::Local => {
                return Err(self.error(
                    Problem::Syntax,
                    self.token.location,
                    "a template cannot stand inside a function",
                ));
            }
            Kind::Cbuffer | Kind::Tbuffer => self.buffer(attributes)?,
            Kind::Namespace | Kind::Using | Kind::StaticAssert if !attributes.is_empty() => {
                self.drop_attributes(&attributes);
                return self.declaration(context, self.list(), found);
            }
            Kind::Namespace => self.namespace()?,
            Kind::Technique => return self.skip_technique(),
            Kind::Template => return self.template(context, attributes, found),
            Kind::Typedef => self.typedef(attributes)?,
            Kind::Const if self.peek(1) == Kind::Typedef => self.typedef(attributes)?,
            Kind::Using => self.using()?,
            Kind::StaticAssert => self.static_assertion()?,
            Kind::Identifier if self.peek(1) == Kind::OpenParen && context == Context::Member => {
                return Err(self.not_hlsl("constructors, and a method needs a result type"));
            }
            Kind::Tilde if context == Context::Member => return Err(self.not_hlsl("destructors")),
            Kind::Operator if context == Context::Member => return self.conversion(attributes, found),
            _ => return self.variables_or_function(context, attributes, found),
        };
        found.push(declaration);
        Ok(())
    }

    fn variables_or_function(
        &mut self,
        context: Context,
        mut attributes: Attributes<'a>,
        found: &mut Declarations<'a>,
    ) -> Parsed {
        let (ty, _) = self.specifiers(&mut attributes)?;
        if context == Context::Global && self.is_effect_object(&ty) && self.peek(1) != Kind::OpenParen {
            return self.skip_effect_object();
        }
        let mut declarators = Vec::with_capacity_in(1, self.arena);
        let is_definition = matches!(ty.kind, TypeKind::Struct(_) | TypeKind::Enum(_));
        let lacks_declarators = self.at(Kind::Semicolon) || is_definition && !self.starts_declarator();
        if lacks_declarators && !is_definition {
            self.warn(Problem::EmptyDeclaration, ty.location, "this declaration declares nothing");
        }
        if lacks_declarators {
            self.drop_attributes(&attributes);
        }
        let mut has_more = !lacks_declarators;
        while has_more {
            if context == Context::Member && self.at(Kind::Colon) {
                let location = self.token.location;
                declarators.push(Declarator { bit_width: Some(self.bit_width()?), ..bare_declarator(location) });
            } else {
                let name = self.declared_name()?;
                if self.at(Kind::OpenParen) {
                    let attributes = self.arena.alloc_slice_copy(&attributes);
                    if self.function(context, attributes, ty, name, found)? {
                        return Ok(());
                    }
                } else {
                    declarators.push(self.variable(name, context, &mut attributes)?);
                }
            }
            has_more = self.eat(Kind::Comma);
        }
        if lacks_declarators || !declarators.is_empty() {
            let (attributes, declarators) = (attributes.into_bump_slice(), declarators.into_bump_slice());
            found.push(Declaration::Variables(self.alloc(Variables { attributes, ty, declarators })));
        }
        self.end_with_semicolon(if lacks_declarators { "the definition" } else { "the declaration" })
    }

    /// After a struct's closing brace, tells a variable from the next declaration, which means a missing semicolon.
    fn starts_declarator(&self) -> bool {
        self.token.kind.is_name() && !self.peek(1).is_word() || matches!(self.token.kind, Kind::Star | Kind::Amp)
    }

    fn is_effect_object(&self, ty: &Type) -> bool {
        matches!(ty.kind, TypeKind::Unsupported(name) if builtin_type(self.names.name(name)) == Some(Builtin::Effect))
    }

    pub(crate) fn declared_name(&mut self) -> Parsed<ResolvedPath<'a>> {
        let is_simple = self.token.kind.is_name() && !matches!(self.peek(1), Kind::Less | Kind::ColonColon);
        if !is_simple && !self.at(Kind::OpenParen) {
            return self.path(Usage::Declarator);
        }
        Ok(ResolvedPath { path: simple_path(self.maybe_parenthesized_name()?), meaning: Meaning::VALUE, owner: None })
    }

    fn maybe_parenthesized_name(&mut self) -> Parsed<ast::Name> {
        if !self.at(Kind::OpenParen) {
            return self.name();
        }
        let opened = self.advance().location;
        let name = self.name()?;
        self.close(Kind::CloseParen, opened).map(|_| name)
    }

    /// What follows a variable's name.
    pub(crate) fn variable(
        &mut self,
        ResolvedPath { path, .. }: ResolvedPath<'a>,
        context: Context,
        attributes: &mut Attributes<'a>,
    ) -> Parsed<Declarator<'a>> {
        let name = path.last.name;
        let mut declarator = Declarator {
            qualifiers: path.qualifiers,
            arguments: path.last.arguments,
            ..self.declarator(Some(name), attributes)?
        };
        if path.qualifiers.is_empty() {
            self.scopes.declare(name.symbol, Meaning::VALUE, self.names);
        }
        if self.at(Kind::Colon) && context == Context::Member {
            if declarator.annotations.semantic.is_some() {
                self.error(Problem::Syntax, self.token.location, "a bit-field cannot have a semantic");
            }
            declarator.bit_width = Some(self.bit_width()?);
        }
        if self.at(Kind::Less) && self.language.reflects_source && context != Context::Local {
            declarator.effect_annotations = self.nested(crate::parser::NEST, Self::effect_annotations)?;
        } else if self.at(Kind::Less) {
            self.skip_effect_annotations()?;
        }
        if self.at(Kind::OpenBrace) {
            self.ignore_effect_syntax("this state block (an initializer needs '=')");
            self.skip_state_block()?;
        } else if self.eat(Kind::Equal) {
            if self.at(Kind::SamplerState) {
                self.ignore_effect_syntax("'sampler_state'");
                self.advance();
                self.skip_state_block()?;
            } else {
                declarator.initializer = Some(self.boxed(Self::initializer)?);
            }
        }
        Ok(declarator)
    }

    /// The dimensions and annotations after a name.
    pub(crate) fn declarator(
        &mut self,
        name: Option<ast::Name>,
        attributes: &mut Attributes<'a>,
    ) -> Parsed<Declarator<'a>> {
        let location = name.map_or(self.token.location, |name| name.location);
        let dimensions = self.dimensions()?;
        self.attributes(attributes)?;
        let annotations = self.annotations()?;
        Ok(Declarator { name: name.map(|name| name.symbol), dimensions, annotations, ..bare_declarator(location) })
    }

    fn bit_width(&mut self) -> Parsed<&'a ast::Expr<'a>> {
        self.require_2021("bit-fields");
        self.advance();
        self.boxed(Self::conditional)
    }

    fn typedef(&mut self, mut attributes: Attributes<'a>) -> Parsed<Declaration<'a>> {
        let leading = if self.eat(Kind::Const) { Modifiers::CONST } else { Modifiers::NONE };
        self.advance();
        self.attributes(&mut attributes)?;
        let (mut ty, members) = self.specifiers(&mut attributes)?;
        ty.modifiers = ty.modifiers.with(leading);
        let mut declarators = self.list();
        while declarators.is_empty() || self.eat(Kind::Comma) {
            let name = self.maybe_parenthesized_name()?;
            declarators.push(self.declarator(Some(name), &mut attributes)?);
            self.scopes.declare(name.symbol, Meaning { role: Role::Type, members }, self.names);
        }
        self.end_with_semicolon("the typedef")?;
        let (attributes, declarators) = (attributes.into_bump_slice(), declarators.into_bump_slice());
        Ok(Declaration::Typedef(self.alloc(Variables { attributes, ty, declarators })))
    }

    fn using(&mut self) -> Parsed<Declaration<'a>> {
        self.advance();
        let declaration = if self.eat(Kind::Namespace) {
            let ResolvedPath { path, meaning, .. } = self.path(Usage::Expression)?;
            if let Some(members) = meaning.members {
                self.scopes.import(members);
            }
            Declaration::UsingNamespace(self.alloc(path))
        } else if matches!(self.peek(1), Kind::Equal | Kind::OpenBracket) {
            let name = self.name()?;
            self.skip_attributes()?;
            self.expect(Kind::Equal)?;
            let (&ty, members) = self.abstract_type_and_members()?;
            self.scopes.declare(name.symbol, Meaning { role: Role::Type, members }, self.names);
            let declarator = self.alloc(Declarator { name: Some(name.symbol), ..bare_declarator(name.location) });
            Declaration::Typedef(self.alloc(Variables {
                attributes: &[],
                ty,
                declarators: std::slice::from_ref(declarator),
            }))
        } else {
            let is_type = self.eat(Kind::Typename);
            let ResolvedPath { path, meaning, .. } = self.path(Usage::Expression)?;
            let role = if is_type && !meaning.is_type() { Role::Type } else { meaning.role };
            self.scopes.declare(path.last.name.symbol, Meaning { role, ..meaning }, self.names);
            Declaration::Using(self.alloc(path))
        };
        self.end_with_semicolon("the using declaration")?;
        Ok(declaration)
    }

    fn namespace(&mut self) -> Parsed<Declaration<'a>> {
        self.advance();
        let name = self.name()?;
        let outer = self.scopes.current;
        match self.scopes.declared_here(name.symbol) {
            Some(Meaning { role: Role::Namespace, members: Some(members) }) => self.scopes.current = members,
            _ => {
                self.scopes.open();
                let meaning = Meaning { role: Role::Namespace, members: Some(self.scopes.current) };
                self.scopes.declare_in(outer, name.symbol, meaning, self.names);
            }
        }
        let members = self.braced_declarations(Context::Global)?.into_bump_slice();
        self.scopes.current = outer;
        Ok(Declaration::Namespace(Some(name), members))
    }

    fn buffer(&mut self, attributes: Attributes<'a>) -> Parsed<Declaration<'a>> {
        let is_texture_buffer = self.advance().kind == Kind::Tbuffer;
        let name = self.name()?;
        let annotations = self.annotations()?;
        if annotations.pack_offset.is_some() {
            self.error(Problem::Syntax, name.location, "'packoffset' belongs on the members of a constant buffer");
        }
        let members = self.braced_declarations(Context::Global)?.into_bump_slice();
        let (attributes, registers) = (attributes.into_bump_slice(), annotations.registers);
        Ok(Declaration::Buffer(self.alloc(Buffer { attributes, is_texture_buffer, name, registers, members })))
    }

    fn static_assertion(&mut self) -> Parsed<Declaration<'a>> {
        self.advance();
        let opened = self.expect(Kind::OpenParen)?;
        let condition = self.boxed(Self::conditional)?;
        let message = match self.eat(Kind::Comma) {
            true if self.at(Kind::String) => Some(self.string()),
            true => return Err(self.expected("a string")),
            false => None,
        };
        self.close(Kind::CloseParen, opened)?;
        self.end_with_semicolon("the assertion")?;
        Ok(Declaration::StaticAssert(condition, message))
    }

    fn template(&mut self, context: Context, mut attributes: Attributes<'a>, found: &mut Declarations<'a>) -> Parsed {
        self.require_2021("templates");
        let location = self.advance().location;
        if !self.at(Kind::Less) {
            // An explicit instantiation, which changes nothing when all code is inlined.
            return self.variables_or_function(Context::Local, attributes, &mut self.list());
        }
        let outer = self.scopes.open_template_header();
        let parameters = self.template_parameters()?;
        self.attributes(&mut attributes)?;
        let first = found.len();
        if matches!(self.token.kind, Kind::Cbuffer | Kind::Tbuffer | Kind::Namespace | Kind::Typedef) {
            return Err(self.error(
                Problem::Syntax,
                self.token.location,
                &format!("a {} cannot be a template", self.text()),
            ));
        }
        self.nested(NEST, |this| this.declaration(context, attributes, found))?;
        self.scopes.current = outer;
        for declaration in &mut found[first..] {
            let template = Template { parameters, declaration: self.alloc(*declaration), location };
            *declaration = Declaration::Template(self.alloc(template));
        }
        Ok(())
    }

    fn template_parameters(&mut self) -> Parsed<&'a [TemplateParameter<'a>]> {
        let opened = self.advance().location;
        let mut parameters = self.list();
        while if parameters.is_empty() { !self.at(Kind::Greater) } else { self.eat(Kind::Comma) } {
            parameters.push(self.template_parameter()?);
        }
        self.close_angle(opened)?;
        Ok(parameters.into_bump_slice())
    }

    fn template_parameter(&mut self) -> Parsed<TemplateParameter<'a>> {
        let location = self.token.location;
        if self.at(Kind::Template) {
            return Err(self.error(Problem::Unsupported, location, "template template parameters are not supported"));
        }
        // `typename T::U n` is a value.
        let is_type = matches!(self.token.kind, Kind::Typename | Kind::Class)
            && !matches!(self.peek(2), Kind::ColonColon | Kind::Less);
        let value_type = if is_type {
            self.seek(self.position + 1);
            None
        } else {
            Some(self.nested(NEST, Self::abstract_type)?)
        };
        if self.at(Kind::Ellipsis) {
            return Err(self.not_hlsl("variadic templates"));
        }
        let name = self.optional_name();
        let default = match self.eat(Kind::Equal) {
            true if is_type => Some(TemplateArgument::Type(self.nested(NEST, Self::abstract_type)?)),
            true => Some(self.template_argument()?),
            false => None,
        };
        if let Some(name) = name {
            let meaning = Meaning::of(if is_type { Role::Type } else { Role::Value });
            self.scopes.declare_in(self.scopes.current, name.symbol, meaning, self.names);
        }
        let location = name.map_or(location, |name| name.location);
        Ok(TemplateParameter { name: name.map(|name| name.symbol), value_type, default, location })
    }
}
