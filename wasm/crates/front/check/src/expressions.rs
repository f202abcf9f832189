//! The kinds of expression, and names.

use ast::ExprKind as Written;
use hir::{Constant, Expr, ExprKind, Scalar, TypeId};
use source::{Location, Problem, Symbol};

use crate::checker::{Checker, poison};
use crate::constant::{constant, integer, round, wrap};
use crate::heaps::heap_named;
use crate::initializers::Operands;
use crate::scope::{Entity, Kind, Qualifier};
use crate::types::Declared;

/// The constants of the `vk` namespace, in the order of SPIR-V's `Scope`.
const VULKAN_SCOPES: [&str; 6] =
    ["CrossDeviceScope", "DeviceScope", "WorkgroupScope", "SubgroupScope", "InvocationScope", "QueueFamilyScope"];

/// How the built-in names of features that are out of scope begin.
const UNSUPPORTED_NAMES: [(&str, &str); 3] =
    [("RAY_FLAG_", "this ray flag"), ("RAYQUERY_FLAG_", "this ray flag"), ("SAMPLER_FEEDBACK_", "sampler feedback")];

impl<'a> Checker<'a> {
    pub fn expression(&mut self, written: &ast::Expr<'a>) -> Expr<'a> {
        let location = written.location;
        match written.kind {
            Written::Name(name) => self.named_value(Qualifier::None, name, location),
            Written::Bool(value) => integer(value.into(), TypeId::BOOL, location),
            Written::Integer(value, suffix) => {
                let unsuffixed = if i64::try_from(value).is_ok() { Scalar::LiteralInt } else { Scalar::Uint64 };
                let scalar = suffix.map_or(unsuffixed, |name| self.scalar(name));
                integer(wrap(value as i64, scalar), TypeId::scalar(scalar), location)
            }
            Written::Float(value, suffix) => {
                let scalar = suffix.map_or(Scalar::LiteralFloat, |name| self.scalar(name));
                constant(Constant::Float(round(value, scalar)), TypeId::scalar(scalar), location)
            }
            _ => self.nested(location, |this| this.compound_expression(written)).unwrap_or(poison(location)),
        }
    }

    pub fn expressions(&mut self, written: &[ast::Expr<'a>]) -> Operands<'a> {
        written.iter().map(|written| self.expression(written)).collect()
    }

    fn compound_expression(&mut self, written: &ast::Expr<'a>) -> Expr<'a> {
        let location = written.location;
        match written.kind {
            Written::Name(_) | Written::Bool(_) | Written::Integer(..) | Written::Float(..) => self.expression(written),
            Written::String(text) => Expr { kind: ExprKind::String(text), ty: TypeId::STRING, location },
            Written::Path(path) => self.path_value(path, location),
            Written::This => self.this(location).unwrap_or_else(|| {
                self.fail(Problem::InvalidThis, location, "'this' exists only in methods that are not static")
            }),
            Written::Unary(op, operand) => self.unary(op, operand, location),
            Written::Binary(op, left, right) => self.binary(op, left, right, location),
            Written::Assign(op, place, value) => self.assignment(op, place, value, location),
            Written::Conditional(condition, if_true, if_false) => {
                self.conditional(condition, if_true, if_false, location)
            }
            Written::Comma(first, last) => {
                let value = self.comma(first, last, location);
                self.warn_of_comma(&value, None, false);
                value
            }
            Written::Member(base, path) => {
                let base = self.expression(base);
                self.member(base, path)
            }
            Written::Index(base, index) => self.index(base, index, location),
            Written::Call(callee, arguments) => {
                let call = self.call(callee, arguments);
                self.warn_of_literal_arguments(arguments, &call);
                call
            }
            Written::Construct(ty, arguments) => {
                let ty = self.plain_type(ty);
                self.construct(ty, arguments, location)
            }
            Written::Cast(ty, operand) => self.cast_expression(ty, operand, location),
            Written::List(_) => {
                self.fail(Problem::InvalidInitializer, location, "a list in braces can only initialise a variable")
            }
            Written::SizeOfType(ty) => {
                let ty = self.plain_type(ty);
                self.size_of(ty, location)
            }
            Written::SizeOf(operand) => {
                let ty = self.expression(operand).ty;
                self.size_of(ty, location)
            }
        }
    }

    /// As [`expression`](Self::expression), but a comma at the top is left to the caller to judge.
    pub fn sequence(&mut self, written: &ast::Expr<'a>) -> Expr<'a> {
        let (Written::Comma(first, last), location) = (written.kind, written.location) else {
            return self.expression(written);
        };
        self.nested(location, |this| this.comma(first, last, location)).unwrap_or(poison(location))
    }

    fn comma(&mut self, first: &ast::Expr<'a>, last: &ast::Expr<'a>, location: Location) -> Expr<'a> {
        let (first, last) = (self.sequence(first), self.expression(last));
        Expr { kind: ExprKind::Comma(self.keep(self.concrete(first)), self.keep(last)), ty: last.ty, location }
    }

    /// An expression that starts a variable or a result of type `ty`.
    pub fn value_for(&mut self, written: &ast::Expr<'a>, ty: TypeId) -> Expr<'a> {
        let value = self.sequence(written);
        if let Written::Comma(..) = written.kind {
            self.warn_of_comma(&value, Some(ty), true);
        }
        self.warn_of_literal(written, ty, false);
        self.implicit(value, ty)
    }

    /// An expression that is evaluated for its effects alone.
    pub fn unused(&mut self, written: &ast::Expr<'a>) -> Expr<'a> {
        let value = self.sequence(written);
        if let Written::Binary(op, ..) = written.kind {
            self.warn_of_unused_comparison(op, &value);
        }
        value
    }

    fn cast_expression(&mut self, ty: &ast::Type<'a>, operand: &ast::Expr<'a>, location: Location) -> Expr<'a> {
        let Declared { ty, modifiers } = self.aliased_type(ty);
        if matches!(operand.kind, Written::List(_)) {
            return self.initializer(ty, operand);
        }
        let value = self.expression(operand);
        if self.uses_unsupported(ty, location) {
            return poison(location);
        }
        let value = self.checked_conversion(value, ty, true);
        self.viewed_as(value, modifiers)
    }

    fn size_of(&mut self, ty: TypeId, location: Location) -> Expr<'a> {
        let is_literal = ty.as_numeric().is_some_and(|(scalar, _)| scalar.is_literal());
        if ty == TypeId::ERROR || self.uses_unsupported(ty, location) {
            return poison(location);
        }
        if is_literal || ty == TypeId::STRING || !self.is_complete(ty) || self.makeup(ty).has_objects {
            return self.fail(Problem::InvalidOperand, location, format!("'{}' has no size", self.show(ty)));
        }
        integer(self.natural_layout(ty).0 as i64, TypeId::UINT, location)
    }

    pub fn this(&self, location: Location) -> Option<Expr<'a>> {
        Some(Expr { kind: ExprKind::This, ty: self.functions[self.body.function?].this?, location })
    }

    fn path_value(&mut self, path: &ast::Path<'a>, location: Location) -> Expr<'a> {
        let (qualifier, name) = (self.path_qualifier(path), path.last.name.symbol);
        let qualifier = match (self.find_in(qualifier, name, Kind::Value), path.last.arguments) {
            (Some(Entity::VariableTemplate(id)), Some(arguments)) => {
                self.instantiate_variable(id, arguments, location).map_or(Qualifier::Error, Qualifier::Scope)
            }
            _ => qualifier,
        };
        self.named_value(qualifier, name, location)
    }

    fn named_value(&mut self, qualifier: Qualifier, name: Symbol, location: Location) -> Expr<'a> {
        match self.find_in(qualifier, name, Kind::Value) {
            Some(entity) => self.entity_value(entity, name, location),
            None => self.built_in_value(qualifier, name, location),
        }
    }

    pub fn entity_value(&mut self, entity: Entity, name: Symbol, location: Location) -> Expr<'a> {
        let (kind, ty) = match entity {
            Entity::Constant(ty, value) => return constant(value, ty, location),
            Entity::Local(function, id) if self.body.function == Some(function) => {
                self.body.locals[id].is_written |= self.body.initializing == Some(id);
                (ExprKind::Local(id), self.body.locals[id].ty)
            }
            Entity::Global(id) => match self.globals[id] {
                hir::Global { ty: TypeId::STRING, initializer: Some(text), .. } => return *text,
                global => (ExprKind::Global(id), global.ty),
            },
            Entity::Field(owner, index) => {
                return match self.this(location).filter(|this| self.distance_to_base(this.ty, owner).is_some()) {
                    Some(this) => self.field(this, owner, index, location),
                    None => self.fail(
                        Problem::InvalidThis,
                        location,
                        format!("the field '{}' needs an object", self.name(name)),
                    ),
                };
            }
            Entity::VariableTemplate(_) => {
                return self.fail(
                    Problem::InvalidTemplate,
                    location,
                    format!("'{}' needs template arguments", self.name(name)),
                );
            }
            Entity::Local(..) => {
                return self.fail(
                    Problem::InvalidOperand,
                    location,
                    format!("'{}' is a local of another function", self.name(name)),
                );
            }
            _ => {
                return self.fail(
                    Problem::InvalidOperand,
                    location,
                    format!("the function '{}' must be called", self.name(name)),
                );
            }
        };
        if self.uses_unsupported(ty, location) { poison(location) } else { Expr { kind, ty, location } }
    }

    #[cold]
    fn built_in_value(&mut self, qualifier: Qualifier, name: Symbol, location: Location) -> Expr<'a> {
        let text = self.name(name);
        if let Some(scope) = VULKAN_SCOPES.iter().position(|&scope| scope == text && qualifier != Qualifier::None) {
            return integer(scope as i64, TypeId::UINT, location);
        }
        if let Some(value) = intrinsics::constant(text) {
            return integer(value.into(), TypeId::UINT, location);
        }
        if heap_named(text).is_some() {
            return self.fail(Problem::InvalidOperand, location, format!("'{text}' can only be indexed"));
        }
        if let Some((_, feature)) = UNSUPPORTED_NAMES.iter().find(|(start, _)| text.starts_with(start)) {
            return self.unsupported(location, feature);
        }
        if intrinsics::function(text).is_some() {
            return self.fail(Problem::InvalidOperand, location, format!("the function '{text}' must be called"));
        }
        self.undeclared(qualifier, name, Kind::Value, location);
        poison(location)
    }
}
