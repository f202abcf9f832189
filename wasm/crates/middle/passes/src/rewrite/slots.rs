//! Promotes private variables: the walk knows the value of each of their slots.
//!
//! An array is also written to memory of its own, which is read only where an index is not constant or the value is
//! no longer known. Dead-code removal drops that memory, with its stores, if nothing came to read it. With
//! `Lessons::mirrors_slots`, scalars, vectors and matrices have memory too.

use std::num::NonZeroU32;

use ir::*;

use super::{Bound, Rewriter};
use crate::emit::{Emitter, Values};
use crate::limits;

/// The value of a slot that only its memory knows.
pub const IN_MEMORY: Value = Value(u32::MAX);

/// A scalar, vector, matrix, handle or array that is a variable, or a member of one.
#[derive(Clone, Copy)]
pub struct Slot {
    pub value: Value,
    pub ty: TypeId,
    /// The frames up to this one know that the slot has changed.
    pub serial: u32,
    pub has_memory: bool,
    pub memory: Option<Value>,
    pub named_after: Option<VariableId>,
    pub name: NameId,
}

impl Slot {
    #[inline]
    pub fn name_value(&self, out: &mut Emitter) {
        if self.name.is_some() && self.value != IN_MEMORY {
            out.name(self.value, self.name);
        }
    }
}

/// A run of slots, or a part of one.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub slot: u32,
    /// The last step into the slot, counted from 1.
    step: Option<NonZeroU32>,
}

#[derive(Clone, Copy)]
pub struct Step {
    before: Option<NonZeroU32>,
    index: Value,
}

impl Place {
    pub fn is_partial(self) -> bool {
        self.step.is_some()
    }

    pub fn after(self, slots: u32) -> Place {
        Place { slot: self.slot.saturating_add(slots), step: None }
    }
}

impl Rewriter<'_> {
    pub(super) fn promote_variables(&mut self) {
        for id in self.out.module.variables.ids() {
            let Variable { ty, space, initializer, source_name, .. } = self.out.module.variables[id];
            let pointer = self.out.module.types.pointer(ty, space);
            let pointer = self.out.module.code.floating(Op::Variable(id), pointer);
            if !matches!(space, Space::Private | Space::Constant) || pointer.index() >= self.bound.len() {
                continue;
            }
            let place = self.declare(ty);
            self.slots[place.slot as usize..].iter_mut().for_each(|slot| slot.named_after = Some(id));
            self.name_slots(place, ty, source_name);
            self.bound[pointer] = Bound::Place(place);
            if let Some(initializer) = initializer {
                self.write(place, initializer);
            }
        }
    }

    pub(super) fn declare(&mut self, ty: TypeId) -> Place {
        let place = Place { slot: self.slots.len() as u32, step: None };
        match self.out.module.types[ty] {
            Type::Void => {}
            Type::Struct(_) => {
                let count = self.out.module.types.child_count(ty);
                if self.afford(count) {
                    for member in 0..count {
                        self.declare(self.out.module.types.child(ty, member));
                    }
                }
            }
            kind => {
                let is_array = matches!(kind, Type::Array { .. });
                let has_memory = (is_array || self.lessons.mirrors_slots) && !self.out.shape(ty).opaque;
                let value = self.out.zero(ty);
                let (serial, name) = (self.serial, NameId::NONE);
                self.slots.push(Slot { value, ty, serial, has_memory, memory: None, named_after: None, name });
                if has_memory && !is_array {
                    self.write(place, value);
                }
            }
        }
        place
    }

    /// `ty` is the type at `place`.
    pub(super) fn step_into(&mut self, place: Place, ty: TypeId, index: Value) -> Place {
        let index = self.out.bounded_index(index, self.out.module.types.child_count(ty));
        if let (Type::Struct(_), None) = (self.out.module.types[ty], place.step) {
            return self.member(place, ty, self.out.number(index));
        }
        self.steps.push(Step { before: place.step, index });
        Place { slot: place.slot, step: NonZeroU32::new(self.steps.len() as u32) }
    }

    fn member(&mut self, place: Place, ty: TypeId, member: u32) -> Place {
        place.after(self.out.shapes.member_offset(&self.out.module.types, ty, member))
    }

    pub(super) fn path(&self, place: Place) -> Values {
        let step = |number: Option<NonZeroU32>| number.map(|number| self.steps[number.get() as usize - 1]);
        let mut path: Values =
            std::iter::successors(step(place.step), |last| step(last.before)).map(|step| step.index).collect();
        path.reverse();
        path
    }

    fn is_struct(&self, place: Place, ty: TypeId) -> bool {
        matches!(self.out.module.types[ty], Type::Struct(_)) && !place.is_partial()
    }

    pub(super) fn name_slot(&mut self, slot: u32, name: NameId) {
        let slot = &mut self.slots[slot as usize];
        slot.name = name;
        slot.name_value(self.out);
        slot.memory.into_iter().for_each(|memory| self.out.name_variable(memory, name));
    }

    fn variable_for(&mut self, slot: u32, ty: TypeId, initializer: Option<Value>) -> Value {
        let Slot { named_after, name, .. } = self.slots[slot as usize];
        let global = named_after.map_or_else(String::new, |id| self.out.module.variables[id].name.clone());
        let pointer = self.out.variable(global, ty, initializer);
        self.out.name_variable(pointer, name);
        pointer
    }

    pub(super) fn memory_of(&mut self, slot: u32, path: &[Value]) -> Value {
        let Slot { ty, memory, .. } = self.slots[slot as usize];
        let memory = memory.unwrap_or_else(|| self.variable_for(slot, ty, None));
        self.slots[slot as usize].memory = Some(memory);
        path.iter().fold(memory, |pointer, &index| self.out.access(pointer, index))
    }

    pub(super) fn read(&mut self, place: Place, ty: TypeId) -> Value {
        if self.error.is_some() {
            return self.out.zero(ty);
        }
        if self.is_struct(place, ty) {
            return self.build(ty, |this, member| {
                let place = this.member(place, ty, member);
                this.read(place, this.out.module.types.child(ty, member))
            });
        }
        let Slot { mut value, has_memory, .. } = self.slots[place.slot as usize];
        if value != IN_MEMORY && !place.is_partial() {
            return self.out.resolve(value);
        }
        let path = self.path(place);
        for &index in &path {
            if value != IN_MEMORY && has_memory && self.out.bits(index).is_none() && self.is_aggregate(value) {
                match self.out.op(value) {
                    Op::ConstantComposite => value = self.table(value, place.slot),
                    Op::Construct => value = IN_MEMORY,
                    _ => {}
                }
            }
            if value != IN_MEMORY {
                value = self.element(self.out.resolve(value), index);
            }
        }
        if value != IN_MEMORY {
            return value;
        }
        let pointer = self.memory_of(place.slot, &path);
        self.load(pointer)
    }

    /// A view of a `Constant` variable that holds this constant.
    fn table(&mut self, constant: Value, slot: u32) -> Value {
        let table = self.tables.get(&constant).copied();
        let table = table.unwrap_or_else(|| self.variable_for(slot, self.out.ty(constant), Some(constant)));
        self.tables.insert(constant, table);
        self.view(table)
    }

    pub(super) fn write(&mut self, place: Place, value: Value) {
        let ty = self.out.ty(value);
        if self.error.is_some() {
            return;
        }
        if self.is_struct(place, ty) {
            let count = self.out.module.types.child_count(ty);
            self.afford(count);
            for member in 0..count {
                let (place, child) = (self.member(place, ty, member), self.child(value, member));
                self.write(place, child);
            }
            return;
        }
        let Slot { value: old, ty, has_memory, .. } = self.slots[place.slot as usize];
        let path = if place.is_partial() { self.path(place) } else { Values::new() };
        let new = if has_memory {
            let pointer = self.memory_of(place.slot, &path);
            self.use_resources(Op::Store, TypeId::VOID, &[pointer, value]);
            let is_tracked = old != IN_MEMORY
                && self.out.shape(ty).leaves <= limits::TRACKED_LEAVES
                && path.iter().all(|&index| self.out.bits(index).is_some());
            match is_tracked {
                _ if path.is_empty() => value,
                true => self.with_part(self.out.resolve(old), &path, value),
                false => IN_MEMORY,
            }
        } else {
            let value = self.expanded(value);
            self.with_part(self.out.resolve(old), &path, value)
        };
        self.set(place.slot, new);
    }
}
