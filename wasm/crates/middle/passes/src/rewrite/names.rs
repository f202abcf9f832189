//! Hands the source's names on to the values that the walk writes. A value keeps the first that it gets.
//!
//! An aggregate or a pointer passes its name to a part when that is taken, so a part that is never used costs nothing.

use ir::*;

use super::slots::Place;
use super::{Bound, Rewriter};

impl Rewriter<'_> {
    /// Names what an instruction or a parameter of the source has come to stand for.
    #[inline]
    pub(super) fn pass_name(&mut self, source: Value) {
        if self.out.module.code[source].name.is_some() {
            self.name_bound(source);
        }
    }

    #[inline(never)]
    pub(super) fn name_bound(&mut self, source: Value) {
        let Inst { name, ty, .. } = self.out.module.code[source];
        match (self.bound[source], self.out.module.types.pointee(ty)) {
            (Bound::Value(value), _) => self.out.name(value, name),
            (Bound::Place(place), Some((pointee, _))) if !place.is_partial() => self.name_slots(place, pointee, name),
            (Bound::Place(_), _) => {}
        }
    }

    /// `ty` is the type at `place`.
    pub(super) fn name_slots(&mut self, mut place: Place, ty: TypeId, name: NameId) {
        if !name.is_some() || self.error.is_some() {
            return;
        }
        let shape = self.out.shape(ty);
        if shape.slots == 0 || self.slots[place.slot as usize].name.is_some() {
            return;
        }
        if !matches!(self.out.module.types[ty], Type::Struct(_)) {
            return self.name_slot(place.slot, name);
        }
        for index in 0..self.out.module.types.child_count(ty) {
            let Module { names, types, .. } = &mut self.out.module;
            let (member, name) = (types.child(ty, index), names.part(name, types, ty, index));
            self.name_slots(place, member, name);
            place = place.after(self.out.shape(member).slots);
        }
    }

    /// Names the member or element at `index` of an aggregate, or of what a pointer points to.
    #[inline]
    pub(super) fn name_part(&mut self, part: Value, whole: Value, index: Option<u64>) -> Value {
        if self.out.module.code[whole].name.is_some() {
            self.derive_name(part, whole, index);
        }
        part
    }

    #[inline(never)]
    fn derive_name(&mut self, part: Value, whole: Value, index: Option<u64>) {
        let Module { code, names, types, .. } = &mut self.out.module;
        let Inst { name, ty, op, .. } = code[whole];
        let ty = types.pointee(ty).map_or(ty, |(pointee, _)| pointee);
        if let Some(index) = index.filter(|&index| index < types.child_count(ty).into())
            && types.is_aggregate(ty)
            && !code[part].name.is_some()
            && !op.is_constant()
        {
            let name = names.part(name, types, ty, index as u32);
            self.out.name(part, name);
        }
    }
}
