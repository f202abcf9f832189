//! `ResourceDescriptorHeap` and `SamplerDescriptorHeap`, whose elements take the type that they are converted to.

use hir::{Expr, ExprKind, Modifiers, Object, ObjectKind, Type, TypeId};
use source::Location;

use crate::checker::{Checker, poison};
use crate::scope::{Kind, Qualifier};

const OF_VIEWS: Modifiers = Modifiers::GLOBALLY_COHERENT.with(Modifiers::SNORM).with(Modifiers::UNORM);

/// Of the name of a heap: whether it holds samplers.
pub fn heap_named(name: &str) -> Option<bool> {
    match name {
        "ResourceDescriptorHeap" => Some(false),
        "SamplerDescriptorHeap" => Some(true),
        _ => None,
    }
}

pub fn heap_holds(is_sampler: bool, object: Object) -> bool {
    match object.kind {
        ObjectKind::SamplerState | ObjectKind::SamplerComparisonState => is_sampler,
        ObjectKind::SubpassInput | ObjectKind::SubpassInputMS | ObjectKind::RayQuery => false,
        _ => !is_sampler,
    }
}

impl<'a> Checker<'a> {
    /// `base[index]`, if the base names a heap.
    pub fn heap_slot(&mut self, base: &ast::Expr<'a>, index: &ast::Expr<'a>, location: Location) -> Option<Expr<'a>> {
        let name = match base.kind {
            ast::ExprKind::Name(name) => name,
            ast::ExprKind::Path(path) if path.qualifiers.is_empty() => path.last.name.symbol,
            _ => return None,
        };
        let is_sampler = heap_named(self.name(name))?;
        if self.find_in(Qualifier::None, name, Kind::Value).is_some() {
            return None;
        }
        let index = self.expression(index);
        let index = self.implicit(index, TypeId::UINT);
        if index.ty == TypeId::ERROR {
            return Some(poison(location));
        }
        let ty = self.types.intern(Type::HeapSlot { is_sampler, modifiers: Modifiers::NONE });
        Some(Expr { kind: ExprKind::Convert(self.keep(index)), ty, location })
    }

    /// Gives an object that comes straight from a heap the modifiers of what receives it. Other values stay as they are.
    pub fn viewed_as(&mut self, value: Expr<'a>, declared: Modifiers) -> Expr<'a> {
        if declared.has(OF_VIEWS)
            && let ExprKind::Convert(slot) = value.kind
            && let Type::HeapSlot { is_sampler, modifiers } = self.types.get(slot.ty)
        {
            let modifiers = modifiers.with(Modifiers(declared.0 & OF_VIEWS.0));
            let ty = self.types.intern(Type::HeapSlot { is_sampler, modifiers });
            return Expr { kind: ExprKind::Convert(self.keep(self.relabel(*slot, ty))), ..value };
        }
        value
    }

    /// An item of an initialiser list, as the object at this place in `whole`.
    pub fn heap_item(&mut self, slot: Expr<'a>, whole: TypeId, at: u64) -> Expr<'a> {
        let object = self.implicit(slot, self.leaf_at(whole, at).0);
        self.viewed_as(object, self.modifiers_at(whole, at))
    }

    fn modifiers_at(&self, ty: TypeId, mut at: u64) -> Modifiers {
        let inner = self.types.innermost(ty);
        at %= self.makeup(inner).leaves.max(1);
        for field in self.types.fields(inner) {
            match at.checked_sub(self.makeup(field.ty).leaves) {
                Some(rest) => at = rest,
                None => return field.decorations.modifiers.with(self.modifiers_at(field.ty, at)),
            }
        }
        Modifiers::NONE
    }
}
