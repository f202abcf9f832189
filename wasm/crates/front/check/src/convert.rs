//! Implicit conversions and casts.

use hir::{Expr, ExprKind, LiteralRange, ObjectKind, Scalar, Shape, Type, TypeId};
use source::Problem;

use crate::checker::{Checker, poison};
use crate::constant::{constant, convert};
use crate::heaps::heap_holds;

/// Whether a value of one shape can be splatted, reshaped or truncated to another.
pub fn shape_converts(from: Shape, to: Shape) -> bool {
    match (from, to) {
        _ if from.count() == 1 || to.count() == 1 => true,
        (Shape::Matrix(rows, columns), Shape::Matrix(to_rows, to_columns)) => rows >= to_rows && columns >= to_columns,
        (Shape::Matrix(2.., 2..), _) | (_, Shape::Matrix(2.., 2..)) => from.count() == to.count(),
        _ => from.count() >= to.count(),
    }
}

impl<'a> Checker<'a> {
    /// The struct that a `ConstantBuffer` or `TextureBuffer` stands for.
    pub fn contents_type(&self, ty: TypeId) -> Option<TypeId> {
        let object = self.types.object(ty)?;
        matches!(object.kind, ObjectKind::ConstantBuffer | ObjectKind::TextureBuffer).then_some(object.element)
    }

    /// Looks through a `ConstantBuffer` or `TextureBuffer`.
    pub fn contents(&self, value: Expr<'a>) -> Expr<'a> {
        self.contents_type(value.ty).map_or(value, |ty| Expr {
            kind: ExprKind::Contents(self.keep(value)),
            ty,
            ..value
        })
    }

    /// The part of a struct that is its base class `base`, or itself.
    pub fn upcast(&self, mut value: Expr<'a>, base: TypeId) -> Expr<'a> {
        while let Some(ty) = self.base_of(value.ty).filter(|_| value.ty != base) {
            value = Expr { kind: ExprKind::Field(self.keep(value), 0), ty, ..value };
        }
        value
    }

    pub fn converts(&self, from: TypeId, to: TypeId, is_explicit: bool) -> bool {
        if from == to || from == TypeId::ERROR || to == TypeId::ERROR {
            return true;
        }
        match (self.types.get(from), self.types.get(to)) {
            (Type::Numeric(_, from), Type::Numeric(_, to)) => shape_converts(from, to),
            (Type::Enum(..), Type::Numeric(..)) => is_explicit || !self.is_scoped_enum(from),
            (Type::Numeric(..) | Type::Enum(..), Type::Enum(..)) => is_explicit,
            (_, Type::Void) => is_explicit,
            (Type::Object(from), Type::Object(to)) => hir::Object { row_major: to.row_major, ..from } == to,
            (Type::HeapSlot { is_sampler, .. }, Type::Object(to)) => heap_holds(is_sampler, to),
            (Type::Object(_), _) => self.contents_type(from).is_some_and(|from| self.converts(from, to, is_explicit)),
            (Type::Struct(_), Type::Struct(_)) if self.distance_to_base(from, to).is_some() => true,
            (Type::Struct(a), Type::Struct(b))
                if !is_explicit && self.language.is_2021() && self.types[a].name.and(self.types[b].name).is_some() =>
            {
                false
            }
            (Type::Array(from, _), Type::Array(to, 0)) => from == to,
            (Type::Struct(_) | Type::Array(..), Type::Struct(_) | Type::Array(..)) => {
                self.flattens(from, to, is_explicit)
            }
            (Type::Numeric(..) | Type::Enum(..), Type::Struct(_) | Type::Array(..))
            | (Type::Struct(_) | Type::Array(..), Type::Numeric(..) | Type::Enum(..)) => {
                is_explicit && self.flattens(from, to, true)
            }
            _ => false,
        }
    }

    /// Whether the scalars and objects of one type, in order, can fill another.
    fn flattens(&self, from: TypeId, to: TypeId, is_explicit: bool) -> bool {
        let (source, target) = (self.makeup(from), self.makeup(to));
        if !self.is_complete(to) || !self.is_complete(from) {
            return false;
        }
        if is_explicit && self.types.numeric(from).is_some() && source.leaves == 1 {
            return !target.has_objects;
        }
        if source.leaves < target.leaves || !is_explicit && source.leaves != target.leaves {
            return false;
        }
        if is_explicit && !source.has_objects && !target.has_objects {
            return true;
        }
        let mut at = 0;
        while at < target.leaves {
            let ((from, from_run), (to, to_run)) = (self.leaf_at(from, at), self.leaf_at(to, at));
            if from != to && !(is_explicit && self.types.numeric(from).and(self.types.numeric(to)).is_some()) {
                return false;
            }
            at += from_run.min(to_run);
        }
        true
    }

    /// The scalar or object at a place in a flattened type, and how many of the same follow from there on.
    pub fn leaf_at(&self, ty: TypeId, mut at: u64) -> (TypeId, u64) {
        let inner = self.types.innermost(ty);
        if !matches!(self.types.get(inner), Type::Struct(_)) {
            let leaf = inner.as_numeric().map_or(inner, |(scalar, _)| TypeId::scalar(scalar));
            return (leaf, self.makeup(ty).leaves.saturating_sub(at).max(1));
        }
        at %= self.makeup(inner).leaves.max(1);
        for field in self.types.fields(inner) {
            match at.checked_sub(self.makeup(field.ty).leaves) {
                Some(rest) => at = rest,
                None => return self.leaf_at(field.ty, at),
            }
        }
        (TypeId::ERROR, 1)
    }

    #[inline]
    pub fn implicit(&mut self, value: Expr<'a>, to: TypeId) -> Expr<'a> {
        if value.ty == to { value } else { self.checked_conversion(value, to, false) }
    }

    pub fn checked_conversion(&mut self, value: Expr<'a>, to: TypeId, is_explicit: bool) -> Expr<'a> {
        if value.ty == TypeId::ERROR || to == TypeId::ERROR {
            return poison(value.location);
        }
        if !self.converts(value.ty, to, is_explicit) {
            let (from, to_name) = (self.show(value.ty), self.show(to));
            let advice = if self.converts(value.ty, to, true) { " without a cast" } else { "" };
            return self.fail(
                Problem::InvalidConversion,
                value.location,
                format!("cannot convert '{from}' to '{to_name}'{advice}"),
            );
        }
        match (value.ty.as_numeric(), to.as_numeric()) {
            (Some((_, from)), Some((scalar, shape))) => {
                if !is_explicit && from.count() > shape.count() {
                    self.warn_of_truncation(&value, to);
                }
                self.cast_numeric(value, scalar, shape)
            }
            _ => {
                self.warn_of_bit_field_cast(&value, to);
                self.cast(value, to)
            }
        }
    }

    /// DXC moves bit-fields as whole words in a cast, which its authors call a bug, but a shader may rely on.
    fn warn_of_bit_field_cast(&mut self, value: &Expr<'a>, to: TypeId) {
        let is_zero = matches!(value.kind, ExprKind::Constant(hir::Constant::Integer(0) | hir::Constant::Float(0.0)));
        let is_copy = to == TypeId::VOID || self.distance_to_base(self.contents(*value).ty, to).is_some();
        if (self.makeup(value.ty).has_bit_fields || self.makeup(to).has_bit_fields) && !is_zero && !is_copy {
            let message =
                "this cast converts each bit-field on its own, where DXC moves the whole word that holds them";
            self.warn(Problem::BitFieldCast, value.location, message);
        }
    }

    #[cold]
    pub fn warn_of_truncation(&mut self, value: &Expr<'a>, to: TypeId) {
        let message = format!("implicit truncation of '{}' to '{}'", self.show(value.ty), self.show(to));
        self.warn(Problem::ImplicitTruncation, value.location, message);
    }

    /// Makes a conversion that is known to be valid.
    fn cast(&self, value: Expr<'a>, to: TypeId) -> Expr<'a> {
        if let (Some(_), Some((scalar, shape))) = (self.types.numeric(value.ty), self.types.numeric(to)) {
            return self.relabel(self.cast_numeric(value, scalar, shape), to);
        }
        let value = if self.types.object(to).is_some() { value } else { self.contents(value) };
        match self.types.get(to) {
            _ if self.distance_to_base(value.ty, to).is_some() => self.upcast(value, to),
            // An unbounded parameter takes the array as it is.
            Type::Array(_, 0) => value,
            _ => Expr { kind: ExprKind::Convert(self.keep(self.literal_for(value, to, 0))), ty: to, ..value },
        }
    }

    /// Between an enum and its scalar.
    pub fn relabel(&self, value: Expr<'a>, ty: TypeId) -> Expr<'a> {
        match value.kind {
            _ if value.ty == ty => value,
            ExprKind::Constant(_) => Expr { ty, ..value },
            _ => Expr { kind: ExprKind::Convert(self.keep(value)), ty, ..value },
        }
    }

    /// Gives a literal a type that keeps its value on the way into `ty`, from the scalar at `at` on.
    pub fn literal_for(&self, value: Expr<'a>, ty: TypeId, at: u64) -> Expr<'a> {
        let Some((_, shape)) = value.ty.as_numeric().filter(|(scalar, _)| scalar.is_literal()) else { return value };
        let (leaf, run) = self.leaf_at(ty, at);
        let fills = if at == 0 && shape.count() == 1 { self.makeup(ty).leaves } else { shape.count().into() };
        match self.types.numeric(leaf) {
            Some((scalar, _)) if run >= fills => self.cast_numeric(value, scalar, shape),
            _ => self.exact(value),
        }
    }

    /// Gives a literal the usual type, or a wider integer's if it needs one.
    fn exact(&self, value: Expr<'a>) -> Expr<'a> {
        match value.ty.as_numeric() {
            Some((Scalar::LiteralInt, _)) => self.computed_in(value, LiteralRange::of(&[value]).scalar()),
            _ => self.concrete(value),
        }
    }

    /// Computes an expression of integer literals in a type that holds all its parts. Others stay as they are.
    pub fn computed_in(&self, value: Expr<'a>, scalar: Scalar) -> Expr<'a> {
        match value.ty.as_numeric() {
            Some((Scalar::LiteralInt, shape)) => self.cast_working_in(value, scalar, shape, Some(scalar)),
            _ => value,
        }
    }

    /// Gives a literal the type that it has when nothing else decides.
    pub fn concrete(&self, value: Expr<'a>) -> Expr<'a> {
        match value.ty.as_numeric() {
            Some((scalar, shape)) if scalar.is_literal() => self.cast_numeric(value, scalar.concrete(), shape),
            _ => value,
        }
    }

    /// Converts a number or an enum to a shape that it is known to fit. A truncated place stays a place.
    pub fn cast_numeric(&self, value: Expr<'a>, scalar: Scalar, shape: Shape) -> Expr<'a> {
        self.cast_working_in(value, scalar, shape, None)
    }

    /// `working` is the type for arithmetic on literals, if the target is not to choose it.
    fn cast_working_in(&self, value: Expr<'a>, scalar: Scalar, shape: Shape, working: Option<Scalar>) -> Expr<'a> {
        let ty = TypeId::numeric(scalar, shape);
        let Some((from, from_shape)) = self.types.numeric(value.ty).filter(|_| value.ty != ty) else { return value };
        let value = match value.kind {
            ExprKind::Constant(number) => {
                constant(convert(number, from, scalar), TypeId::scalar(scalar), value.location)
            }
            _ if from.is_literal() && from != scalar => self.retype(value, (from, from_shape), scalar, working),
            _ => value,
        };
        match (from_shape, shape) {
            _ if value.ty == ty => value,
            (Shape::Vector(_), Shape::Scalar | Shape::Vector(_))
                if from == scalar && from_shape.count() >= shape.count() =>
            {
                Expr { kind: ExprKind::Components(self.keep(value), [0, 1, 2, 3]), ty, ..value }
            }
            _ => Expr { kind: ExprKind::Convert(self.keep(value)), ty, ..value },
        }
    }

    /// Computes an expression made of literals in the precision of the type that it meets.
    fn retype(&self, value: Expr<'a>, (from, shape): (Scalar, Shape), to: Scalar, chosen: Option<Scalar>) -> Expr<'a> {
        let working = chosen.unwrap_or(match (from, to) {
            (Scalar::LiteralInt, Scalar::Int64 | Scalar::Uint64) => Scalar::Int64,
            (Scalar::LiteralInt, Scalar::Bool) => LiteralRange::of(&[value]).scalar(),
            (Scalar::LiteralFloat, _) if to.is_float() => to,
            _ => from.concrete(),
        });
        let operand = |operand: &Expr<'a>, scalar: Scalar| {
            let shape = self.types.numeric(operand.ty).map_or(shape, |(_, shape)| shape);
            self.cast_working_in(*operand, scalar, shape, chosen)
        };
        let kept = |inner: &Expr<'a>, scalar: Scalar| self.keep(operand(inner, scalar));
        let arms = |[condition, a, b]: &[Expr<'a>; 3]| self.keep([*condition, operand(a, to), operand(b, to)]);
        let (kind, scalar) = match value.kind {
            ExprKind::Select(operands) => (ExprKind::Select(arms(operands)), to),
            ExprKind::Conditional(operands) => (ExprKind::Conditional(arms(operands)), to),
            ExprKind::Comma(first, last) => (ExprKind::Comma(first, kept(last, to)), to),
            ExprKind::Components(base, components) => (ExprKind::Components(kept(base, to), components), to),
            ExprKind::Index(base, index) => (ExprKind::Index(kept(base, to), index), to),
            ExprKind::Convert(inner) if inner.ty.as_numeric().is_some_and(|(scalar, _)| scalar == from) => {
                (ExprKind::Convert(kept(inner, to)), to)
            }
            ExprKind::Negate(inner) => (ExprKind::Negate(kept(inner, working)), working),
            ExprKind::Not(inner) => (ExprKind::Not(kept(inner, working)), working),
            ExprKind::Binary(op, left, right) => {
                (ExprKind::Binary(op, kept(left, working), kept(right, working)), working)
            }
            kind => (kind, working),
        };
        Expr { kind, ty: TypeId::numeric(scalar, shape), ..value }
    }
}
