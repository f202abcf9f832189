//! The caller's say in how registers become Vulkan's bindings: dxc's `-fvk-b-shift`, `-fvk-bind-register` and their kin.

use ir::Register;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub set: u32,
    pub binding: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spaces {
    All,
    One(u32),
}

/// Added to the numbers of one class of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shift {
    pub class: crate::direct3d::Class,
    pub space: Spaces,
    pub shift: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegisterBinding {
    pub register: Register,
    pub space: u32,
    pub set: u32,
    pub binding: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numbering<'a> {
    pub shifts: &'a [Shift],
    /// A resource without a register takes the first free binding from its class's shift on.
    pub shifts_unnumbered: bool,
    /// If there are any, each resource must have one.
    pub registers: &'a [RegisterBinding],
    pub globals: Option<Place>,
    pub resource_heap: Option<Place>,
    pub sampler_heap: Option<Place>,
    pub counter_heap: Option<Place>,
    /// Whether each element of an array is a binding. Without it, the convention decides.
    pub flattens_arrays: Option<bool>,
}

impl Numbering<'_> {
    /// A shift for the space wins over one for all, and a later one over an earlier.
    pub(crate) fn shift(&self, letter: u8, space: u32) -> u32 {
        let find = |space| self.shifts.iter().rfind(|it| it.class.letter() == letter.into() && it.space == space);
        find(Spaces::One(space)).or_else(|| find(Spaces::All)).map_or(0, |it| it.shift)
    }

    pub(crate) fn place_of(&self, register: Register, space: u32) -> Option<Place> {
        let found = self.registers.iter().rfind(|it| it.register == register && it.space == space)?;
        Some(Place { set: found.set, binding: found.binding })
    }
}
