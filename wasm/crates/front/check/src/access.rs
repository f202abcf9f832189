//! Members, swizzles and subscripts.

use hir::{Access, Constant, Expr, ExprKind, Object, ObjectKind, Scalar, Shape, Type, TypeId};
use source::{Location, Problem};

use crate::checker::{Checker, poison};
use crate::scope::{Entity, Kind, Qualifier};
use crate::suggest::with_suggestion;

type Components = smallvec::SmallVec<[u8; 4]>;

fn vector_swizzle(text: &str, size: u8) -> Option<Components> {
    let letters = if matches!(text.as_bytes().first()?, b'w'..=b'z') { b"xyzw" } else { b"rgba" };
    text.bytes()
        .map(|letter| letters[..size.into()].iter().position(|&known| known == letter).map(|at| at as u8))
        .collect()
}

/// `_m00_m11` counts from 0, and `_11_22` from 1.
fn matrix_swizzle(text: &str, rows: u8, columns: u8) -> Option<Components> {
    let (prefix, first) = if text.starts_with("_m") { ("m", b'0') } else { ("", b'1') };
    let component = |part: &str| match *part.strip_prefix(prefix)?.as_bytes() {
        [row, column] => {
            let (row, column) = (row.checked_sub(first)?, column.checked_sub(first)?);
            (row < rows && column < columns).then(|| row * columns + column)
        }
        _ => None,
    };
    text.strip_prefix('_')?.split('_').map(component).collect()
}

fn has_subscript(kind: ObjectKind) -> bool {
    use ObjectKind::*;
    kind == StructuredBuffer
        || kind.is_image() && !matches!(kind, TextureCube | TextureCubeArray | SubpassInput | SubpassInputMS)
}

impl<'a> Checker<'a> {
    pub fn field(&self, object: Expr<'a>, owner: TypeId, index: u32, location: Location) -> Expr<'a> {
        let ty = self.types.fields(owner)[index as usize].ty;
        Expr { kind: ExprKind::Field(self.keep(self.upcast(object, owner)), index), ty, location }
    }

    /// Where the name after a dot is looked up.
    pub fn member_qualifier(&mut self, ty: TypeId, path: &ast::Path<'a>) -> Option<Qualifier> {
        let Type::Struct(id) = self.types.get(ty) else { return None };
        Some(if path.qualifiers.is_empty() {
            Qualifier::Scope(self.struct_info[id].scope)
        } else {
            self.path_qualifier(path)
        })
    }

    pub fn member(&mut self, base: Expr<'a>, path: &ast::Path<'a>) -> Expr<'a> {
        let ast::Name { symbol, location } = path.last.name;
        if let Some((scalar, shape)) = base.ty.as_numeric() {
            return self.swizzle(base, scalar, shape, path.last.name);
        }
        if let Some(length) = self.patch_length(&base, path.last.name) {
            return length;
        }
        let base = self.contents(base);
        let qualifier = self.member_qualifier(base.ty, path);
        match qualifier.and_then(|qualifier| self.find_in(qualifier, symbol, Kind::Value)) {
            Some(Entity::Field(owner, index)) if self.distance_to_base(base.ty, owner).is_some() => {
                self.field(base, owner, index, location)
            }
            Some(entity) => self.entity_value(entity, symbol, location),
            None => self.no_member(base.ty, path.last.name),
        }
    }

    #[cold]
    pub fn no_member(&mut self, ty: TypeId, name: ast::Name) -> Expr<'a> {
        let candidates = match (self.types.object(ty), self.scope_of(ty)) {
            _ if ty == TypeId::ERROR => return poison(name.location),
            (Some(object), _) => intrinsics::names(Some(object)),
            (_, Some(scope)) => self.visible_names(Qualifier::Scope(scope), Kind::Value),
            _ => Vec::new(),
        };
        let text = self.name(name.symbol);
        let message = with_suggestion(format!("'{}' has no member named '{text}'", self.show(ty)), text, candidates);
        self.fail(Problem::UnknownMember, name.location, message)
    }

    fn swizzle(&mut self, base: Expr<'a>, scalar: Scalar, shape: Shape, name: ast::Name) -> Expr<'a> {
        let (text, location) = (self.name(name.symbol), name.location);
        let chosen = match shape {
            Shape::Matrix(rows, columns) => matrix_swizzle(text, rows, columns),
            _ => vector_swizzle(text, shape.count()),
        };
        let Some(chosen) = chosen.filter(|chosen| chosen.len() <= 4) else {
            return self.fail(
                Problem::InvalidSwizzle,
                location,
                format!("'{text}' is not a swizzle of '{}'", self.show(base.ty)),
            );
        };
        let ty = TypeId::vector(scalar, chosen.len() as u8);
        if ty == base.ty && shape == Shape::Scalar {
            return base;
        }
        let components = std::array::from_fn(|at| chosen.get(at).copied().unwrap_or(0));
        Expr { kind: ExprKind::Components(self.keep(base), components), ty, location }
    }

    pub fn index(&mut self, base: &ast::Expr<'a>, index: &ast::Expr<'a>, location: Location) -> Expr<'a> {
        if let Some(slot) = self.heap_slot(base, index, location) {
            return slot;
        }
        // `texture.mips[plane][index]` and `texture.sample[plane][index]` have no meaning in parts.
        let base = if let ast::ExprKind::Index(inner, plane) = base.kind
            && let ast::ExprKind::Member(owner, path) = inner.kind
            && let name @ ("mips" | "sample") = self.name(path.last.name.symbol)
        {
            let (owner, plane) = (self.expression(owner), self.expression(plane));
            if let Some(object) = self.types.object(owner.ty).filter(|&object| has_plane(object, name)) {
                let index = self.expression(index);
                return self.element(owner, object, index, Some(plane), location);
            }
            let member = self.member(owner, path);
            self.subscript(member, plane, base.location)
        } else {
            self.expression(base)
        };
        let value = self.expression(index);
        let element = self.subscript(base, value, location);
        if let ExprKind::Index(_, converted) | ExprKind::Element { index: converted, .. } = element.kind {
            self.warn_of_literal(index, converted.ty, false);
        }
        element
    }

    fn subscript(&mut self, base: Expr<'a>, index: Expr<'a>, location: Location) -> Expr<'a> {
        let (ty, length) = match self.types.get(base.ty) {
            _ if base.ty == TypeId::ERROR || index.ty == TypeId::ERROR => return poison(location),
            Type::Array(element, length) => (element, length),
            Type::Numeric(scalar, Shape::Vector(size)) => (TypeId::scalar(scalar), size.into()),
            Type::Numeric(scalar, Shape::Matrix(rows, columns)) => {
                (TypeId::numeric(scalar, Shape::Vector(columns)), rows.into())
            }
            Type::Object(object) if has_subscript(object.kind) => {
                return self.element(base, object, index, None, location);
            }
            _ => {
                return self.overloaded_operator("[]", &[base, index], location).unwrap_or_else(|| {
                    self.fail(Problem::InvalidOperand, location, format!("'{}' cannot be indexed", self.show(base.ty)))
                });
            }
        };
        let Some((scalar, _)) =
            self.types.numeric(index.ty).filter(|(_, shape)| shape.count() == 1 && !self.is_scoped_enum(index.ty))
        else {
            return self.fail(
                Problem::InvalidOperand,
                index.location,
                format!("an index cannot be '{}'", self.show(index.ty)),
            );
        };
        // As in C, a field's array of one may stand for a longer one.
        let is_open_ended = length == 0 || length == 1 && matches!(base.kind, ExprKind::Field(..));
        if let Some(Constant::Integer(at)) = self.scalar_value(&index)
            && (at < 0 || at >= length.into() && !is_open_ended)
            && !self.body.is_dead
        {
            self.error(
                Problem::IndexOutOfBounds,
                index.location,
                format!("index {at} is outside '{}'", self.show(base.ty)),
            );
        }
        let scalar = if scalar.machine().is_signed() { Scalar::Int } else { Scalar::Uint };
        let index = self.cast_numeric(index, scalar, Shape::Scalar);
        Expr { kind: ExprKind::Index(self.keep(base), self.keep(index)), ty, location }
    }

    fn element(
        &mut self,
        base: Expr<'a>,
        object: Object,
        index: Expr<'a>,
        plane: Option<Expr<'a>>,
        location: Location,
    ) -> Expr<'a> {
        let index = self.implicit(index, TypeId::vector(Scalar::Uint, object.kind.coordinate_size()));
        let plane = plane.map(|plane| self.implicit(plane, TypeId::UINT)).map(|plane| self.keep(plane));
        Expr {
            kind: ExprKind::Element { object: self.keep(base), index: self.keep(index), plane },
            ty: object.element,
            location,
        }
    }
}

fn has_plane(object: Object, name: &str) -> bool {
    let has_levels = object.access == Access::Read && object.kind.is_image() && object.kind != ObjectKind::Buffer;
    has_subscript(object.kind)
        && if object.kind.is_multisampled() { name == "sample" } else { name == "mips" && has_levels }
}
