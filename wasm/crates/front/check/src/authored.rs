//! The defaults and annotations of declarations, for `Language::reflects_source`.

use hir::{Constant, Expr, ExprKind, Scalar, TypeId};
use ir::{Facts, Literal};
use source::Problem;

use crate::checker::Checker;
use crate::scope::Kind;

/// `None` for a number that is not finite.
pub fn literal(value: Constant, scalar: Scalar) -> Option<Literal> {
    Some(Literal::Number(match value {
        Constant::Integer(value) if scalar == Scalar::Bool => return Some(Literal::Bool(value != 0)),
        Constant::Integer(value) if scalar.is_unsigned() => (value as u64).to_string(),
        Constant::Integer(value) => value.to_string(),
        Constant::Float(value) if !value.is_finite() => return None,
        Constant::Float(value) if scalar == Scalar::Double => value.to_string(),
        // The shortest digits that give the float back: 0.4, and not 0.4000000059604645.
        Constant::Float(value) => (value as f32).to_string(),
    }))
}

impl<'a> Checker<'a> {
    pub fn note_declaration(&mut self, ty: &ast::Type<'a>, declarator: &ast::Declarator<'a>) {
        if !self.language.reflects_source {
            return;
        }
        // A template's parameter says less than the type that it stands for.
        let spelling = ty.spelling.filter(|&name| !self.is_template_parameter(name, Kind::Type));
        let type_name = spelling.map_or("", |name| self.name(name)).into();
        let mut facts = Facts { type_name, ..Facts::default() };
        for annotation in declarator.effect_annotations {
            let annotation = self.annotation(annotation);
            facts.annotations.extend(annotation);
        }
        self.authored.declarations.insert(declarator.location, facts);
    }

    fn annotation(&mut self, annotation: &'a ast::Variables<'a>) -> Option<(String, Literal)> {
        let ast::Declarator { name, dimensions, initializer, location, .. } = annotation.declarators[0];
        let declared = self.declared_type(&annotation.ty);
        let ty = self.array_type(declared.ty, dimensions, location);
        let value = self.initializer(ty, initializer?);
        let literal = self.literal(&value);
        if literal.is_none() && value.ty != TypeId::ERROR {
            self.error(Problem::NotConstant, value.location, "an annotation must be a string or finite constants");
        }
        Some((self.name(name?).into(), literal?))
    }

    /// Tells whether the metadata can hold this default of the uniform at `location`.
    pub fn note_default(&mut self, location: source::Location, value: &Expr<'a>) -> bool {
        let default = self.literal(value);
        let is_constant = default.is_some();
        self.authored.declarations.entry(location).or_default().default = default;
        is_constant
    }

    fn literal(&mut self, value: &Expr<'a>) -> Option<Literal> {
        if let ExprKind::String(text) = value.kind {
            return Some(Literal::Text(text.into()));
        }
        let (values, mut scalars) = (self.evaluate(value)?, Vec::new());
        self.leaf_scalars(value.ty, &mut scalars);
        let mut list: Vec<_> =
            values.iter().zip(scalars).map(|(&value, scalar)| literal(value, scalar)).collect::<Option<_>>()?;
        match self.types.numeric(value.ty) {
            Some((_, hir::Shape::Scalar)) => list.pop(),
            _ => Some(Literal::List(list)),
        }
    }
}
