//! Types, and the modifiers around them.

use ast::{Attribute, Dimensions, Modifiers, ScalarName, Shape, Type, TypeKind};
use bumpalo::collections::Vec;
use preprocess::Kind;
use source::{Location, Problem};

use crate::builtin::Builtin;
use crate::parser::{Parsed, Parser};
use crate::path::{ResolvedPath, Usage};
use crate::scope::{Role, ScopeId};

/// A type, and the scope of its members if the parser knows it.
pub(crate) type Specified<'a> = (Type<'a>, Option<ScopeId>);

fn modifier(kind: Kind) -> Option<Modifiers> {
    Some(match kind {
        Kind::Const => Modifiers::CONST,
        Kind::Static => Modifiers::STATIC,
        Kind::Extern => Modifiers::EXTERN,
        Kind::Uniform => Modifiers::UNIFORM,
        Kind::Groupshared => Modifiers::GROUPSHARED,
        Kind::Shared => Modifiers::SHARED,
        Kind::Volatile => Modifiers::VOLATILE,
        Kind::Precise => Modifiers::PRECISE,
        Kind::Inline => Modifiers::INLINE,
        Kind::Export => Modifiers::EXPORT,
        Kind::In => Modifiers::IN,
        Kind::Out => Modifiers::OUT,
        Kind::Inout => Modifiers::INOUT,
        Kind::RowMajor => Modifiers::ROW_MAJOR,
        Kind::ColumnMajor => Modifiers::COLUMN_MAJOR,
        Kind::Snorm => Modifiers::SNORM,
        Kind::Unorm => Modifiers::UNORM,
        Kind::GloballyCoherent => Modifiers::GLOBALLY_COHERENT,
        Kind::Linear => Modifiers::LINEAR,
        Kind::Centroid => Modifiers::CENTROID,
        Kind::NoInterpolation => Modifiers::NO_INTERPOLATION,
        Kind::NoPerspective => Modifiers::NO_PERSPECTIVE,
        Kind::Sample => Modifiers::SAMPLE,
        Kind::Center => Modifiers::CENTER,
        Kind::Unsigned => Modifiers::UNSIGNED,
        Kind::Primitive | Kind::MeshModifier => Modifiers::ROLE,
        _ => return None,
    })
}

/// The modifiers that come from C, and so may also follow the type.
const TRAILING: Modifiers = (Modifiers::CONST.with(Modifiers::STATIC).with(Modifiers::EXTERN))
    .with(Modifiers::VOLATILE.with(Modifiers::INLINE).with(Modifiers::UNSIGNED));

impl<'a> Parser<'a, '_> {
    /// Words such as `sample` are modifiers only before another word.
    #[inline]
    fn modifier_at(&self, position: usize) -> Option<Modifiers> {
        let kind = self.kind_at(position);
        modifier(kind).filter(|_| !kind.is_name() || self.kind_at(position + 1).is_word())
    }

    /// If a type starts at `position`, the position after its first modifier, or after its name and arguments.
    #[inline]
    pub(crate) fn scan_type(&mut self, position: usize) -> Option<usize> {
        let token = self.token_at(position);
        let next = self.kind_at(position + 1);
        match token.kind {
            Kind::Identifier if next != Kind::ColonColon && self.scopes.is_plain(token.symbol, self.names) => None,
            kind if (Kind::Void..=Kind::Typename).contains(&kind) => Some(position + 1),
            _ if self.modifier_at(position).is_some() => Some(position + 1),
            kind if kind.is_name() || kind == Kind::ColonColon => {
                self.scan_path(position).filter(|(meaning, _)| meaning.is_type()).map(|(_, end)| end)
            }
            _ => None,
        }
    }

    /// Whether a type stands at `position`, and does not start an expression such as `float2(a, b)`.
    #[inline]
    pub(crate) fn is_type_operand(&mut self, position: usize) -> bool {
        self.scan_type(position).is_some_and(|end| self.kind_at(end) != Kind::OpenParen)
    }

    /// A type without a name, as in a cast.
    pub(crate) fn abstract_type(&mut self) -> Parsed<&'a Type<'a>> {
        Ok(self.abstract_type_and_members()?.0)
    }

    pub(crate) fn abstract_type_and_members(&mut self) -> Parsed<(&'a Type<'a>, Option<ScopeId>)> {
        let (ty, members) = self.specifiers(&mut self.list())?;
        if matches!(self.token.kind, Kind::Star | Kind::Amp | Kind::AmpAmp) {
            return Err(self.expected_name());
        }
        let ty = self.alloc(ty);
        Ok(match self.dimensions()? {
            [] => (ty, members),
            dimensions => {
                let kind = TypeKind::Array(ty, dimensions);
                (self.alloc(Type { kind, modifiers: Modifiers::NONE, ..*ty }), None)
            }
        })
    }

    /// The modifiers and the type that start a declaration. Attributes among them are added to `attributes`.
    pub(crate) fn specifiers(&mut self, attributes: &mut Vec<'a, Attribute<'a>>) -> Parsed<Specified<'a>> {
        let mut modifiers = Modifiers::NONE;
        while let Some(mut modifier) = self.modifier_at(self.position) {
            if modifier == Modifiers::ROLE {
                modifier = self.role_after(modifiers);
            }
            modifiers = modifiers.with(modifier);
            self.advance();
            self.attributes(attributes)?;
        }
        let (location, packing) = (self.token.location, self.packing());
        let start = self.position;
        let (mut kind, members) = self.type_kind()?;
        let is_spelled = self.language.reflects_source && !matches!(kind, TypeKind::Struct(_) | TypeKind::Enum(_));
        let spelling = (is_spelled && !modifiers.has(Modifiers::UNSIGNED)).then(|| self.spelling_since(start));
        while let Some(modifier) = self.modifier_at(self.position) {
            if !modifier.has(TRAILING) {
                if !self.peek(1).is_word() {
                    break;
                }
                self.error(
                    Problem::Syntax,
                    self.token.location,
                    &format!("'{}' must come before the type", self.text()),
                );
            }
            // After a struct without its semicolon, this is the next declaration.
            if matches!(kind, TypeKind::Struct(_) | TypeKind::Enum(_)) && self.scan_type(self.position + 1).is_some() {
                break;
            }
            modifiers = modifiers.with(modifier);
            self.advance();
        }
        if modifiers.has(Modifiers::UNSIGNED)
            && let TypeKind::Numeric(scalar, shape) = kind
        {
            kind = TypeKind::Numeric(self.unsigned(scalar, location), shape);
            modifiers.0 &= !Modifiers::UNSIGNED.0;
        }
        Ok((
            Type { kind, modifiers, packing, defaults_to_row_major: self.defaults_to_row_major, spelling, location },
            members,
        ))
    }

    /// Spaced by a rule, because equal tokens must give equal trees.
    #[cold]
    fn spelling_since(&mut self, start: usize) -> source::Symbol {
        let mut text = String::new();
        for position in start..self.position {
            let token = self.token_at(position);
            let follows_word = text.ends_with(|last: char| last.is_alphanumeric() || last == '_');
            if text.ends_with(',') || follows_word && token.kind.is_word() {
                text.push(' ');
            }
            text.push_str(token.text(self.names));
        }
        self.names.intern(&text)
    }

    #[cold]
    fn role_after(&mut self, earlier: Modifiers) -> Modifiers {
        let role = Modifiers::of_role(self.text());
        match earlier.role().filter(|&known| Some(known) != role.role()) {
            Some(known) => {
                let message = format!("'{}' excludes '{}'", known.spelling(), self.text());
                self.error(Problem::InvalidModifier, self.token.location, &message);
                Modifiers::NONE
            }
            None => role,
        }
    }

    /// A patch is an array of its control points.
    #[cold]
    fn patch(
        &mut self,
        which: Modifiers,
        arguments: &'a [ast::TemplateArgument<'a>],
        location: Location,
    ) -> TypeKind<'a> {
        let &[ast::TemplateArgument::Type(element), ast::TemplateArgument::Value(count)] = arguments else {
            self.error(Problem::InvalidTemplate, location, "a patch takes a type and a number of control points");
            return TypeKind::Void;
        };
        let kind = TypeKind::Array(element, self.arena.alloc_slice_copy(&[Some(count)]));
        TypeKind::Patch(which, self.alloc(Type { kind, modifiers: Modifiers::NONE, ..*element }))
    }

    fn unsigned(&mut self, scalar: ScalarName, location: Location) -> ScalarName {
        match scalar {
            ScalarName::Int | ScalarName::Uint => ScalarName::Uint,
            ScalarName::Int16 | ScalarName::Uint16 => ScalarName::Uint16,
            ScalarName::Int64 | ScalarName::Uint64 => ScalarName::Uint64,
            ScalarName::Min16Int | ScalarName::Min16Uint => ScalarName::Min16Uint,
            _ => {
                self.error(Problem::Syntax, location, "this type cannot be unsigned");
                scalar
            }
        }
    }

    /// A type without modifiers.
    pub(crate) fn plain_type(&mut self) -> Parsed<Specified<'a>> {
        let (location, packing) = (self.token.location, self.packing());
        let (kind, members) = self.type_kind()?;
        Ok((
            Type {
                kind,
                modifiers: Modifiers::NONE,
                packing,
                defaults_to_row_major: self.defaults_to_row_major,
                spelling: None,
                location,
            },
            members,
        ))
    }

    fn type_kind(&mut self) -> Parsed<(TypeKind<'a>, Option<ScopeId>)> {
        let kind = match self.token.kind {
            Kind::Void => TypeKind::Void,
            Kind::Bool => TypeKind::Numeric(ScalarName::Bool, Shape::Scalar),
            Kind::Int => TypeKind::Numeric(ScalarName::Int, Shape::Scalar),
            Kind::Float => TypeKind::Numeric(ScalarName::Float, Shape::Scalar),
            Kind::Double => TypeKind::Numeric(ScalarName::Double, Shape::Scalar),
            Kind::Struct | Kind::Class | Kind::Interface => return self.structure(),
            Kind::Enum => return self.enumeration(),
            Kind::Typename => {
                self.advance();
                return self.named_type();
            }
            Kind::Identifier if !matches!(self.peek(1), Kind::Less | Kind::ColonColon) => {
                match self.scopes.find(self.token.symbol, false, self.names).role {
                    Role::Builtin(Builtin::Numeric(scalar, shape)) => self.numeric(scalar, shape, self.token.location),
                    _ => return self.named_type(),
                }
            }
            kind if kind.is_name() || kind == Kind::ColonColon => return self.named_type(),
            _ => return Err(self.expected("a type")),
        };
        self.advance();
        Ok((kind, None))
    }

    fn numeric(&mut self, scalar: ScalarName, shape: Shape, location: Location) -> TypeKind<'a> {
        let is_16_bit = matches!(scalar, ScalarName::Int16 | ScalarName::Uint16 | ScalarName::Float16);
        if is_16_bit && !self.language.enable_16bit_types {
            self.error(Problem::Needs16BitTypes, location, "this type needs the option enable16BitTypes");
        }
        TypeKind::Numeric(scalar, shape)
    }

    pub(crate) fn named_type(&mut self) -> Parsed<(TypeKind<'a>, Option<ScopeId>)> {
        let ResolvedPath { path, meaning, .. } = self.path(Usage::Type)?;
        let Role::Builtin(builtin) = meaning.role else {
            return Ok((TypeKind::Named(self.alloc(path)), meaning.members));
        };
        let (name, arguments) = (path.last.name, path.last.arguments.unwrap_or(&[]));
        if path.last.arguments.is_some() && !meaning.is_template() {
            self.error(
                Problem::Syntax,
                name.location,
                &format!("'{}' is not a template", self.names.name(name.symbol)),
            );
        }
        let kind = match builtin {
            Builtin::Numeric(scalar, shape) => self.numeric(scalar, shape, name.location),
            Builtin::Vector => TypeKind::Vector(arguments),
            Builtin::Matrix => TypeKind::Matrix(arguments),
            Builtin::String => TypeKind::String,
            Builtin::Object(kind, access) => TypeKind::Object(kind, access, arguments),
            Builtin::Patch(which) => self.patch(which, arguments, name.location),
            Builtin::Struct(predefined) => {
                let fields = predefined.fields().iter().map(|&(field, shape)| (self.names.intern(field), shape));
                TypeKind::Predefined(name.symbol, self.arena.alloc_slice_fill_iter(fields))
            }
            Builtin::Unsupported | Builtin::Effect => TypeKind::Unsupported(name.symbol),
        };
        Ok((kind, None))
    }

    #[inline]
    pub(crate) fn dimensions(&mut self) -> Parsed<Dimensions<'a>> {
        if self.at(Kind::OpenBracket) { self.dimension_list() } else { Ok(&[]) }
    }

    fn dimension_list(&mut self) -> Parsed<Dimensions<'a>> {
        let mut dimensions = self.list();
        let depth = self.depth;
        while self.at(Kind::OpenBracket) && self.peek(1) != Kind::OpenBracket {
            // Each dimension becomes a level of the checked type.
            self.descend(crate::parser::NEST)?;
            let opened = self.advance().location;
            let is_unsized = self.at(Kind::CloseBracket);
            dimensions.push(if is_unsized {
                None
            } else {
                Some(self.bracketed(false, |p| p.boxed(Self::conditional))?)
            });
            self.close(Kind::CloseBracket, opened)?;
        }
        self.depth = depth;
        Ok(dimensions.into_bump_slice())
    }
}
