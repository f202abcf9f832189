//! Deducing a template's arguments by matching written types against checked ones.

use ast::{TemplateArgument, TypeKind};
use hir::{Shape, Type, TypeId};
use source::Symbol;

use super::{Argument, Deduced, Subject, TemplateId};
use crate::checker::Checker;
use crate::scope::{Entity, Kind};

struct Deduction<'a> {
    parameters: &'a [ast::TemplateParameter<'a>],
    /// What the call spelled out, which is not deduced.
    given: Deduced,
    found: Deduced,
    has_conflict: bool,
}

impl<'a> Deduction<'a> {
    fn new(parameters: &'a [ast::TemplateParameter<'a>], given: Deduced) -> Self {
        Self { parameters, found: given.clone(), given, has_conflict: false }
    }

    fn assign(&mut self, name: Symbol, argument: Argument) {
        if let Some(at) = position(self.parameters, name).filter(|&at| self.given[at].is_none()) {
            let is_value = matches!(argument, Argument::Value(_));
            self.has_conflict |= is_value != self.parameters[at].value_type.is_some();
            self.has_conflict |= *self.found[at].get_or_insert(argument) != argument;
        }
    }

    fn match_value(&mut self, pattern: &ast::Expr<'a>, value: i64) {
        if let ast::ExprKind::Name(name) = pattern.kind {
            self.assign(name, Argument::Value(value));
        }
    }
}

pub(super) fn position(parameters: &[ast::TemplateParameter], name: Symbol) -> Option<usize> {
    parameters.iter().position(|parameter| parameter.name == Some(name))
}

/// The name of a type that is one word.
fn bare_name(ty: &ast::Type) -> Option<Symbol> {
    match ty.kind {
        TypeKind::Named(ast::Path { qualifiers: [], last: ast::Segment { name, arguments: None }, .. }) => {
            Some(name.symbol)
        }
        _ => None,
    }
}

/// The parameter that a template argument is, and nothing more.
fn bare_parameter(parameters: &[ast::TemplateParameter], argument: &TemplateArgument) -> Option<usize> {
    match argument {
        TemplateArgument::Type(ty) => position(parameters, bare_name(ty)?),
        TemplateArgument::Value(ast::Expr { kind: ast::ExprKind::Name(name), .. }) => position(parameters, *name),
        TemplateArgument::Value(_) => None,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn deduce_from_call(
        &mut self,
        id: TemplateId,
        function: &ast::Function<'a>,
        given: Deduced,
        types: &[TypeId],
    ) -> Option<Deduced> {
        let template = self.templates.all[id];
        let mut deduction = Deduction::new(template.parameters, given);
        self.in_scope(template.scope, |this| {
            for (parameter, &ty) in function.parameters.iter().zip(types) {
                let ty = ty.as_numeric().map_or(ty, |(scalar, shape)| TypeId::numeric(scalar.concrete(), shape));
                this.match_array(&mut deduction, &parameter.ty, parameter.declarator.dimensions, ty);
            }
        });
        (!deduction.has_conflict).then_some(deduction.found)
    }

    /// The narrowest specialisation that matches, with its own arguments.
    pub(super) fn best_specialization(
        &mut self,
        candidates: &[TemplateId],
        arguments: &[Argument],
    ) -> Option<(TemplateId, &'a [Argument])> {
        let mut matching = Vec::new();
        for &id in candidates {
            matching.extend(
                self.tentatively(|this| this.match_specialization(id, arguments)).flatten().map(|own| (id, own)),
            );
        }
        // Of a declaration and its definition, the later one counts.
        matching.into_iter().rev().min_by_key(|&(id, _)| self.generality(id))
    }

    fn match_specialization(&mut self, id: TemplateId, arguments: &[Argument]) -> Option<&'a [Argument]> {
        let template = self.templates.all[id];
        let patterns = template.subject.patterns()?;
        let mut deduction = Deduction::new(template.parameters, smallvec::smallvec![None; template.parameters.len()]);
        self.in_scope(template.scope, |this| this.match_arguments(&mut deduction, patterns, arguments));
        let own: Vec<Argument> =
            deduction.found.into_iter().collect::<Option<_>>().filter(|_| !deduction.has_conflict)?;
        // Matching looked only at the parameters, so the patterns are now filled in and compared whole.
        let scope = self.bind_arguments(template.parameters, &own, template.scope);
        let agrees = self.in_scope(scope, |this| {
            patterns.iter().zip(arguments).all(|(&pattern, argument)| match *argument {
                Argument::Type(ty) => this.type_argument(pattern).ty == ty,
                Argument::Value(value) => this.value_argument(pattern) == Some(value),
            })
        });
        agrees.then(|| self.keep_all(&own))
    }

    /// Orders templates that both match: the one that leaves less open wins. A plain function counts as 0.
    pub fn generality(&self, id: TemplateId) -> u32 {
        let template = &self.templates.all[id];
        let is_bare = |argument: &TemplateArgument| bare_parameter(template.parameters, argument).is_some();
        let bare = match template.subject {
            Subject::Function(function) => {
                let parameters =
                    function.parameters.iter().filter(|parameter| parameter.declarator.dimensions.is_empty());
                parameters.filter(|parameter| is_bare(&TemplateArgument::Type(&parameter.ty))).count()
            }
            subject => subject.patterns().map_or(0, |all| all.iter().filter(|it| is_bare(it)).count()),
        };
        1 + ((bare as u32) << 8) + template.parameters.len() as u32
    }

    fn match_arguments(
        &mut self,
        deduction: &mut Deduction<'a>,
        patterns: &[TemplateArgument<'a>],
        arguments: &[Argument],
    ) {
        for (pattern, argument) in patterns.iter().zip(arguments) {
            match (*pattern, *argument) {
                (TemplateArgument::Type(pattern), Argument::Type(ty)) => self.match_type(deduction, pattern, ty),
                (TemplateArgument::Value(pattern), Argument::Value(value)) => deduction.match_value(pattern, value),
                _ => deduction.has_conflict = true,
            }
        }
    }

    fn match_array(
        &mut self,
        deduction: &mut Deduction<'a>,
        element: &ast::Type<'a>,
        dimensions: ast::Dimensions<'a>,
        mut ty: TypeId,
    ) {
        for dimension in dimensions {
            let Type::Array(inner, length) = self.types.get(ty) else { return };
            dimension.inspect(|pattern| deduction.match_value(pattern, length.into()));
            ty = inner;
        }
        self.match_type(deduction, element, ty);
    }

    fn match_type(&mut self, deduction: &mut Deduction<'a>, pattern: &ast::Type<'a>, ty: TypeId) {
        let size = |size: u8| Argument::Value(size.into());
        if let Some(name) = bare_name(pattern) {
            return deduction.assign(name, Argument::Type(ty));
        }
        match (pattern.kind, self.types.get(ty)) {
            (TypeKind::Vector(patterns), Type::Numeric(scalar, Shape::Vector(count))) => {
                self.match_arguments(deduction, patterns, &[Argument::Type(TypeId::scalar(scalar)), size(count)]);
            }
            (TypeKind::Matrix(patterns), Type::Numeric(scalar, Shape::Matrix(rows, columns))) => {
                self.match_arguments(
                    deduction,
                    patterns,
                    &[Argument::Type(TypeId::scalar(scalar)), size(rows), size(columns)],
                );
            }
            (TypeKind::Object(hir::ObjectKind::RayQuery, _, patterns), Type::Object(object)) => {
                self.match_arguments(deduction, patterns, &[Argument::Value(object.ray_flags.into())])
            }
            (TypeKind::Object(_, _, patterns), Type::Object(object)) => {
                self.match_arguments(deduction, patterns, &[Argument::Type(object.element)])
            }
            (
                TypeKind::Patch(_, &ast::Type { kind: TypeKind::Array(element, dimensions), .. })
                | TypeKind::Array(element, dimensions),
                _,
            ) => self.match_array(deduction, element, dimensions, ty),
            (TypeKind::Named(path), Type::Struct(_)) => {
                let Some(patterns) = path.last.arguments else { return };
                let Some(qualifier) = self.tentatively(|this| this.path_qualifier(path)) else { return };
                let wanted = match self.find_in(qualifier, path.last.name.symbol, Kind::Type) {
                    Some(Entity::Template(id)) => Some(id),
                    Some(Entity::Type(declared)) => self.template_of(declared.ty).map(|(id, _)| id),
                    _ => None,
                };
                let lineage = std::iter::successors(Some(ty), |&ty| self.base_of(ty));
                if let Some((_, arguments)) =
                    lineage.filter_map(|ty| self.template_of(ty)).find(|&(id, _)| Some(id) == wanted)
                {
                    self.match_arguments(deduction, patterns, arguments);
                }
            }
            _ => {}
        }
    }

    /// Whether two declarations are of one function template.
    pub(super) fn same_template(&self, one: TemplateId, other: TemplateId) -> bool {
        let (one, other) = (&self.templates.all[one], &self.templates.all[other]);
        let (Subject::Function(a), Subject::Function(b)) = (one.subject, other.subject) else { return false };
        let spelling = Spelling { left: one.parameters, right: other.parameters };
        let same_parameter = |a: &ast::Parameter, b: &ast::Parameter| {
            spelling.same_type(&a.ty, &b.ty)
                && spelling.same_dimensions(a.declarator.dimensions, b.declarator.dimensions)
        };
        all_same(one.parameters, other.parameters, |a, b| {
            a.value_type.is_none() && b.value_type.is_none()
                || a.value_type.zip(b.value_type).is_some_and(|(a, b)| spelling.same_type(a, b))
        }) && all_same(a.parameters, b.parameters, same_parameter)
            && spelling.same_type(&a.result, &b.result)
            && a.is_const == b.is_const
    }
}

fn all_same<T>(left: &[T], right: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| same(left, right))
}

/// Compares written types of two templates, whose parameters may have different names.
struct Spelling<'p, 'a> {
    left: &'p [ast::TemplateParameter<'a>],
    right: &'p [ast::TemplateParameter<'a>],
}

impl Spelling<'_, '_> {
    fn same_name(&self, left: Symbol, right: Symbol) -> bool {
        let at = position(self.left, left);
        at == position(self.right, right) && (at.is_some() || left == right)
    }

    fn same_type(&self, left: &ast::Type, right: &ast::Type) -> bool {
        match (left.kind, right.kind) {
            (TypeKind::Void, TypeKind::Void) => true,
            (TypeKind::Numeric(a, a_shape), TypeKind::Numeric(b, b_shape)) => (a, a_shape) == (b, b_shape),
            (TypeKind::Vector(a), TypeKind::Vector(b)) | (TypeKind::Matrix(a), TypeKind::Matrix(b)) => {
                self.same_arguments(a, b)
            }
            (TypeKind::Object(a_kind, a_access, a), TypeKind::Object(b_kind, b_access, b)) => {
                (a_kind, a_access) == (b_kind, b_access) && self.same_arguments(a, b)
            }
            (TypeKind::Predefined(a, _), TypeKind::Predefined(b, _)) => a == b,
            (TypeKind::Patch(_, a), TypeKind::Patch(_, b)) => self.same_type(a, b),
            (TypeKind::Named(a), TypeKind::Named(b)) => self.same_path(a, b),
            (TypeKind::Array(a, a_sizes), TypeKind::Array(b, b_sizes)) => {
                self.same_type(a, b) && self.same_dimensions(a_sizes, b_sizes)
            }
            _ => false,
        }
    }

    fn same_path(&self, left: &ast::Path, right: &ast::Path) -> bool {
        let same = |a: &ast::Segment, b: &ast::Segment| {
            self.same_name(a.name.symbol, b.name.symbol)
                && self.same_arguments(a.arguments.unwrap_or(&[]), b.arguments.unwrap_or(&[]))
        };
        all_same(left.qualifiers, right.qualifiers, same) && same(&left.last, &right.last)
    }

    fn same_arguments<'a>(&self, left: &[TemplateArgument<'a>], right: &[TemplateArgument<'a>]) -> bool {
        all_same(left, right, |a, b| match (a, b) {
            (TemplateArgument::Type(a), TemplateArgument::Type(b)) => self.same_type(a, b),
            (TemplateArgument::Value(a), TemplateArgument::Value(b)) => self.same_value(a, b),
            _ => false,
        })
    }

    fn same_dimensions<'a>(&self, left: ast::Dimensions<'a>, right: ast::Dimensions<'a>) -> bool {
        all_same(left, right, |a, b| a.zip(*b).is_some_and(|(a, b)| self.same_value(a, b)))
    }

    fn same_value(&self, left: &ast::Expr, right: &ast::Expr) -> bool {
        use ast::ExprKind::*;
        match (left.kind, right.kind) {
            (Name(a), Name(b)) => self.same_name(a, b),
            (Integer(a, _), Integer(b, _)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Path(a), Path(b)) => self.same_path(a, b),
            (Unary(a_op, a), Unary(b_op, b)) => a_op == b_op && self.same_value(a, b),
            (Binary(a_op, a, a_right), Binary(b_op, b, b_right)) => {
                a_op == b_op && self.same_value(a, b) && self.same_value(a_right, b_right)
            }
            _ => false,
        }
    }
}
