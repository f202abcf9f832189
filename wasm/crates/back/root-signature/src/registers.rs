//! The registers that a root signature binds: none twice, and all that the shader uses.

use source::{Diagnostic, Location, Problem};

use crate::names::{self, VISIBILITIES, VISIBLE_TO_ALL};
use crate::{Class, Kind, Outcome, Registers, RootSignature, UNBOUNDED, invalid};

/// The stage of a shader, as a root signature tells them apart.
#[derive(Clone, Copy, Debug)]
pub enum Viewer {
    Vertex,
    Hull,
    Domain,
    Geometry,
    Pixel,
    Amplification,
    Mesh,
    /// It sees only what all stages see.
    Compute,
}

/// A resource that a shader uses.
#[derive(Clone, Copy, Debug)]
pub struct Use<'a> {
    pub name: &'a str,
    pub class: Class,
    pub space: u32,
    pub first: u32,
    pub count: u32,
    /// It has a format or a counter, which only a descriptor in a table can hold.
    pub needs_table: bool,
    pub location: Location,
}

#[derive(Clone, Copy)]
struct Binding {
    registers: Registers,
    visibility: u32,
    is_root_descriptor: bool,
}

impl Registers {
    fn last(&self) -> u32 {
        if self.count == UNBOUNDED { u32::MAX } else { self.first.saturating_add(self.count.saturating_sub(1)) }
    }

    fn start(&self) -> (Class, u32, u32) {
        (self.class, self.space, self.first)
    }

    fn contains(&self, other: &Self) -> bool {
        (self.class, self.space) == (other.class, other.space)
            && self.first <= other.first
            && other.last() <= self.last()
    }

    /// The first register alone.
    fn head(&self) -> Self {
        Self { count: 1, ..*self }
    }

    fn describe(&self) -> String {
        let (letter, Self { first, space, .. }) = (self.class.letter(), self);
        match self.count {
            1 => format!("{letter}{first}, space{space}"),
            _ => format!("{letter}{first} to {letter}{}, space{space}", self.last()),
        }
    }
}

impl RootSignature {
    /// In the order of their registers.
    fn bindings(&self) -> Vec<Binding> {
        let mut bindings = Vec::new();
        let mut add = |registers, visibility, is_root_descriptor| {
            bindings.push(Binding { registers, visibility, is_root_descriptor });
        };
        for parameter in &self.parameters {
            match parameter.kind {
                Kind::Table(ref ranges) => ranges.iter().for_each(|it| add(it.registers, parameter.visibility, false)),
                Kind::Constants { register, .. } => add(register, parameter.visibility, false),
                Kind::Descriptor { register, .. } => add(register, parameter.visibility, true),
            }
        }
        self.samplers.iter().for_each(|sampler| add(sampler.register, sampler.visibility, false));
        source::sort_by_key(&mut bindings, |binding| binding.registers.start());
        bindings
    }

    pub(crate) fn check_overlaps(&self) -> Outcome {
        // Those of one visibility do not overlap so far, so only the latest can reach the next binding.
        let mut latest = [None::<Binding>; VISIBILITIES.values.len()];
        for binding in self.bindings() {
            let head = binding.registers.head();
            let shares_a_stage = |other: &&Binding| {
                other.visibility == binding.visibility
                    || [other.visibility, binding.visibility].contains(&VISIBLE_TO_ALL)
            };
            if let Some(other) = latest.iter().flatten().filter(shares_a_stage).find(|it| it.registers.contains(&head))
            {
                let message = format!("the root signature binds {} twice for one stage", head.describe());
                return Err(invalid(head.location, message).with_note(other.registers.location, "the other is here"));
            }
            latest[binding.visibility as usize] = Some(binding);
        }
        Ok(())
    }

    /// Refuses a shader that uses a resource which the root signature does not give it.
    pub fn check<'a>(&self, viewer: Viewer, uses: impl IntoIterator<Item = Use<'a>>) -> Outcome {
        let (visibility, denial) = match viewer {
            Viewer::Vertex => (names::VISIBLE_TO_VERTEX, names::DENY_VERTEX),
            Viewer::Pixel => (names::VISIBLE_TO_PIXEL, names::DENY_PIXEL),
            Viewer::Hull => (names::VISIBLE_TO_HULL, names::DENY_HULL),
            Viewer::Domain => (names::VISIBLE_TO_DOMAIN, names::DENY_DOMAIN),
            Viewer::Geometry => (names::VISIBLE_TO_GEOMETRY, names::DENY_GEOMETRY),
            Viewer::Amplification => (names::VISIBLE_TO_AMPLIFICATION, names::DENY_AMPLIFICATION),
            Viewer::Mesh => (names::VISIBLE_TO_MESH, names::DENY_MESH),
            Viewer::Compute => (VISIBLE_TO_ALL, 0),
        };
        let (visible, hidden): (Vec<Binding>, Vec<Binding>) =
            self.bindings().into_iter().partition(|it| [VISIBLE_TO_ALL, visibility].contains(&it.visibility));
        for Use { name, class, space, first, count, needs_table, location } in uses {
            // The shader's index decides how much of an unbounded array is needed.
            let wanted = Registers { class, space, first, count: if count == UNBOUNDED { 1 } else { count }, location };
            let before = &visible[..visible.partition_point(|it| it.registers.start() <= wanted.start())];
            let holds_head = |binding: &&Binding| binding.registers.contains(&wanted.head());
            let (fault, at) = match before.last().filter(holds_head) {
                _ if self.flags & denial != 0 => {
                    (format!("has the flag {}", names::ROOT_FLAGS.name(denial)), self.flags_location)
                }
                Some(Binding { registers, .. }) if !registers.contains(&wanted) => {
                    (format!("binds only {} in one range", registers.describe()), registers.location)
                }
                Some(Binding { registers, is_root_descriptor: true, .. }) if needs_table => {
                    let fault = "binds it outside a descriptor table, which textures, typed buffers and counters need";
                    (fault.into(), registers.location)
                }
                Some(_) => continue,
                None => match hidden.iter().find(holds_head) {
                    Some(it) => {
                        (format!("binds it only for {}", VISIBILITIES.name(it.visibility)), it.registers.location)
                    }
                    None => ("does not bind it".into(), self.location),
                },
            };
            let message = format!("the shader uses '{name}' ({}), but the root signature {fault}", wanted.describe());
            return Err(Diagnostic::error(Problem::RootSignatureMismatch, at, message)
                .with_note(location, format!("'{name}' is declared here")));
        }
        Ok(())
    }
}
