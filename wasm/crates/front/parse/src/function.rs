//! Functions and methods.

use ast::{Attribute, Declaration, Function, Name, Parameter, Stmt, Type, TypeKind};
use preprocess::Kind;
use source::{Location, Problem};

use crate::declaration::{Attributes, Context, Declarations};
use crate::parser::{NEST, Parsed, Parser};
use crate::path::{ResolvedPath, simple_path};
use crate::record::DeferredBody;
use crate::scope::Meaning;

impl<'a> Parser<'a, '_> {
    /// Reads from the parameters on, and tells whether there was a body.
    pub(crate) fn function(
        &mut self,
        context: Context,
        attributes: &'a [Attribute<'a>],
        mut result: Type<'a>,
        ResolvedPath { path, owner, .. }: ResolvedPath<'a>,
        found: &mut Declarations<'a>,
    ) -> Parsed<bool> {
        let name = path.last.name;
        let operator = self.names.name(name.symbol).strip_prefix("operator");
        let is_conversion = operator == Some("");
        if path.qualifiers.is_empty() {
            if context != Context::Member
                && operator
                    .is_some_and(|sign| sign.ends_with(|c: char| c.is_ascii_punctuation() && c != '_' && c != '$'))
            {
                self.error(Problem::NotHlsl, name.location, "an overloaded operator must be a member of a struct");
            }
            self.scopes.declare(name.symbol, Meaning::VALUE, self.names);
        }
        let outer = self.scopes.open();
        if let Some(owner) = owner {
            self.scopes.import_with_parents(owner);
        }
        let parameters = self.nested(NEST, Self::parameters)?;
        let is_const = self.eat(Kind::Const);
        // `float f()[2]` returns an array.
        if let dimensions @ [_, ..] = self.dimensions()? {
            result.kind = TypeKind::Array(self.alloc(result), dimensions);
        }
        let semantic = self.annotations()?.semantic;
        if self.at(Kind::Less) {
            self.skip_effect_annotations()?;
        }
        let (body, end) = (None, self.token.location);
        let mut function =
            Function { attributes, result, path, is_conversion, parameters, is_const, semantic, body, end };
        let has_body = self.at(Kind::OpenBrace);
        match context {
            _ if !has_body => {}
            Context::Local => {
                return Err(self.error(Problem::Syntax, end, "a function cannot be defined inside another"));
            }
            Context::Member => {
                let body = DeferredBody { member: found.len(), position: self.position, scope: self.scopes.current };
                self.skip_brackets(Kind::CloseBrace)?;
                self.deferred_bodies.push(body);
            }
            Context::Global => {
                let (body, end) = self.body()?;
                (function.body, function.end) = (Some(body), end);
            }
        }
        // A method's body is read later.
        if context == Context::Member {
            self.scopes.current = outer
        } else {
            self.scopes.close(outer)
        }
        found.push(Declaration::Function(self.alloc(function)));
        Ok(has_body)
    }

    /// A search for spans passes over the bodies that hold no wanted token.
    pub(crate) fn body(&mut self) -> Parsed<(&'a [Stmt<'a>], Location)> {
        if self.spans.is_some() {
            let start = self.position;
            self.skip_brackets(Kind::CloseBrace)?;
            let next_wanted = self.wanted.get(self.wanted.partition_point(|&index| index < start));
            if next_wanted.is_none_or(|&index| index >= self.position) {
                return Ok((&[], Location::UNKNOWN));
            }
            self.seek(start);
        }
        self.block()
    }

    /// `operator T()`
    pub(crate) fn conversion(&mut self, mut attributes: Attributes<'a>, found: &mut Declarations<'a>) -> Parsed {
        self.require_2021("overloaded operators");
        let name: Name = self.take_name();
        let (result, _) = self.specifiers(&mut attributes)?;
        let name = ResolvedPath { path: simple_path(name), meaning: Meaning::VALUE, owner: None };
        let has_body = self.function(Context::Member, attributes.into_bump_slice(), result, name, found)?;
        if has_body { Ok(()) } else { self.end_with_semicolon("the declaration") }
    }

    fn parameters(&mut self) -> Parsed<&'a [Parameter<'a>]> {
        let opened = self.expect(Kind::OpenParen)?;
        if self.at(Kind::Void) && self.peek(1) == Kind::CloseParen {
            self.advance();
        }
        let mut parameters = self.list();
        while if parameters.is_empty() { !self.at(Kind::CloseParen) } else { self.eat(Kind::Comma) } {
            parameters.push(self.parameter()?);
        }
        self.close(Kind::CloseParen, opened)?;
        Ok(parameters.into_bump_slice())
    }

    fn parameter(&mut self) -> Parsed<Parameter<'a>> {
        if self.at(Kind::Ellipsis) {
            return Err(self.not_hlsl("variadic functions"));
        }
        let mut attributes = self.list();
        self.attributes(&mut attributes)?;
        let (ty, _) = self.specifiers(&mut attributes)?;
        let is_named = self.token.kind.is_word() || matches!(self.token.kind, Kind::Star | Kind::Amp | Kind::AmpAmp);
        let name = if is_named { Some(self.name()?) } else { None };
        let mut declarator = self.declarator(name, &mut attributes)?;
        if let Some(name) = name {
            self.scopes.declare(name.symbol, Meaning::VALUE, self.names);
        }
        if self.at(Kind::Less) {
            self.skip_effect_annotations()?;
        }
        if self.eat(Kind::Equal) {
            declarator.initializer = Some(self.boxed(Self::initializer)?);
        }
        Ok(Parameter { attributes: attributes.into_bump_slice(), ty, declarator })
    }
}
