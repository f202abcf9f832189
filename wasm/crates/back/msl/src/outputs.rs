//! The stage's outputs, and the structs that carry inputs and outputs. A member holds one scalar or vector.

use clike::{Expressions, Name, Names};
use ir::{Binding, BuiltIn, DepthBound, Link, OutputId, Problem, TypeId, Value, Varying};

use crate::Version;
use crate::writer::Writer;

/// No GPU has more locations, and an absurd array must not cost memory.
const MAX_SLOTS: u32 = 128;

/// The attribute of a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Attribute,
    Color,
    /// With the prefix of its number.
    User(&'static str),
    Interpolant,
    Barycentrics {
        perspective: bool,
    },
    BuiltIn(&'static str),
}

#[derive(Clone, Debug)]
pub struct Member<'a> {
    pub name: Name<'a>,
    pub ty: TypeId,
    pub role: Role,
    pub varying: &'a Varying,
    /// Its location, or else its index in its array.
    number: u32,
}

/// Where one slot of a varying is.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub member: usize,
    first: u8,
    size: u8,
}

#[derive(Debug, Default)]
pub struct Members<'a> {
    pub list: Vec<Member<'a>>,
    slots: Vec<Slot>,
    /// For each varying, where its slots start.
    starts: Vec<usize>,
}

impl Members<'_> {
    pub fn begin_varying(&mut self) {
        self.starts.push(self.slots.len());
    }

    pub fn slot(&self, varying: u32, slot: u16) -> Option<Slot> {
        let index = self.starts[varying as usize] + usize::from(slot);
        (index < self.starts.get(varying as usize + 1).copied().unwrap_or(self.slots.len())).then(|| self.slots[index])
    }

    /// Picks a slot's components out of its member.
    pub fn swizzle(&self, slot: Slot) -> &'static str {
        const SWIZZLES: [&str; 4] = [".xyzw", ".yzw", ".zw", ".w"];
        let all = SWIZZLES[usize::from(slot.first & 3)];
        if slot.size == self.list[slot.member].ty.shape().1 {
            ""
        } else {
            &all[..all.len().min(usize::from(slot.size) + 1)]
        }
    }
}

#[derive(Debug, Default)]
pub struct Outputs<'a> {
    pub members: Members<'a>,
    /// The array of clip distances, and its length. Each also has a member, for a fragment shader to read.
    clip_distances: Option<(Name<'a>, u32)>,
    /// Metal wants a position from every vertex function that has outputs.
    spare_position: Option<Name<'a>>,
}

impl Outputs<'_> {
    pub fn is_empty(&self) -> bool {
        self.members.list.is_empty()
    }
}

impl<'a> Writer<'a> {
    pub fn add_members(
        &mut self,
        members: &mut Members<'a>,
        names: &mut Names<'a>,
        varying: &'a Varying,
        location: Option<u32>,
        role: Role,
    ) {
        let (count, ty) = self.module.types.slots(varying.ty);
        let (scalar, size) = ty.shape();
        // The members of a built-in array count from 0.
        let location = location.unwrap_or(0);
        let (component, blend_index) = match varying.binding {
            Binding::Location { component, blend_index, .. } => (component, blend_index),
            Binding::BuiltIn(_) => (0, 0),
        };
        let (limit, things) = match role {
            Role::Attribute => (location.saturating_add(count) > 31, "more than 31 vertex attributes"),
            Role::Color => (location.saturating_add(count) > 8, "more than 8 colour outputs"),
            _ => (count > MAX_SLOTS, "so many inputs or outputs"),
        };
        if limit {
            self.refuse(things);
        }
        if scalar.bits() == 64 {
            self.refuse("'double' or 64-bit integers as inputs and outputs");
        }
        for index in 0..count.min(MAX_SLOTS) {
            let number = location.saturating_add(index);
            // These attributes cannot name a component, so the varyings of one location share a member.
            let is_whole_location = matches!(role, Role::Attribute | Role::Color);
            let first = if is_whole_location { component } else { 0 };
            let shared = members.list.iter().position(|member| {
                is_whole_location
                    && (member.role, member.number) == (role, number)
                    && matches!(member.varying.binding, Binding::Location { blend_index: other, .. } if other == blend_index)
            });
            let member = shared.unwrap_or_else(|| {
                let name = match count {
                    1 => names.claim(varying.name.as_str()),
                    _ => names.claim(format!("{}_{index}", varying.name)),
                };
                members.list.push(Member { name, ty, role, varying, number });
                members.list.len() - 1
            });
            // A pipeline is refused if its attachment has more components than the output.
            let width = if role == Role::Color { 4 } else { (first + size).max(members.list[member].ty.shape().1) };
            members.list[member].ty = TypeId::vector(scalar, width.min(4));
            members.slots.push(Slot { member, first, size });
        }
    }

    pub fn plan_outputs(&mut self) {
        let mut names = Names::new(crate::reserved::is_reserved_member);
        let mut members = Members::default();
        for (varying, &location) in self.module.outputs.items().iter().zip(&self.plan.locations.outputs) {
            members.begin_varying();
            self.at(varying.location);
            if let Some(role) = self.output_role(varying) {
                self.add_members(&mut members, &mut names, varying, location, role);
            }
            if varying.binding == Binding::BuiltIn(BuiltIn::ClipDistance) {
                self.outputs.clip_distances =
                    Some((names.claim("clip_distances"), self.module.types.slots(varying.ty).0));
            }
        }
        let has_position =
            members.list.iter().any(|member| member.varying.binding == Binding::BuiltIn(BuiltIn::Position));
        if self.stage().output_link() == Link::Rasterizer && !has_position {
            self.outputs.spare_position = Some(names.claim("position"));
        }
        self.outputs.members = members;
    }

    /// Nothing for an output that has no effect.
    fn output_role(&mut self, varying: &Varying) -> Option<Role> {
        let entry = &self.module.entry;
        let built_in = match varying.binding {
            Binding::Location { .. } if self.stage().output_link() == Link::RenderTargets => return Some(Role::Color),
            Binding::Location { .. } => return Some(Role::User("locn")),
            Binding::BuiltIn(built_in) => built_in,
        };
        let attribute = match built_in {
            BuiltIn::Position if varying.invariant => {
                self.require(Version(2, 1), "a precise or invariant position");
                "position, invariant"
            }
            BuiltIn::Position => "position",
            BuiltIn::PointSize => "point_size",
            BuiltIn::ClipDistance => return Some(Role::User("clip")),
            BuiltIn::CullDistance => {
                self.warn(
                    Problem::MslCullDistance,
                    "Metal has no cull distances: the values are passed on, but cull nothing",
                );
                return Some(Role::User("cull"));
            }
            BuiltIn::Layer => "render_target_array_index",
            BuiltIn::ViewportIndex => {
                self.require(Version(2, 0), "SV_ViewportArrayIndex");
                "viewport_array_index"
            }
            BuiltIn::SampleMask => "sample_mask",
            BuiltIn::Depth | BuiltIn::StencilReference if entry.early_fragment_tests => return None,
            BuiltIn::Depth => match entry.depth_bound {
                None => "depth(any)",
                Some(DepthBound::GreaterEqual) => "depth(greater)",
                Some(DepthBound::LessEqual) => "depth(less)",
            },
            BuiltIn::StencilReference => {
                self.require(Version(2, 1), "SV_StencilRef");
                "stencil"
            }
            _ => {
                self.refuse(if built_in == BuiltIn::ShadingRate {
                    "SV_ShadingRate as an output"
                } else {
                    "this system value as an output"
                });
                return None;
            }
        };
        Some(Role::BuiltIn(attribute))
    }

    pub fn store_output(&mut self, output: OutputId, slot: u16, value: Value) {
        let Some(place) = self.outputs.members.slot(output.0, slot) else { return };
        let member = &self.outputs.members.list[place.member];
        let text = self.printer.text.line();
        if let (Role::User("clip"), Some((array, _))) = (member.role, &self.outputs.clip_distances) {
            text.put("out.").put(array).char('[').unsigned(slot).put("] = ");
        }
        text.put("out.").put(&member.name).put(self.outputs.members.swizzle(place)).put(" = ");
        self.argument(value).text().end();
    }

    /// Writes ` [[` and a member's first attribute.
    pub fn member_attribute(&mut self, member: &Member) {
        let (component, blend_index) = match member.varying.binding {
            Binding::Location { component, blend_index, .. } => (component, blend_index),
            Binding::BuiltIn(_) => (0, 0),
        };
        let text = self.text().put(" [[");
        match member.role {
            Role::Attribute => text.put("attribute(").unsigned(member.number).char(')'),
            Role::Color if blend_index == 1 => text.put("color(").unsigned(member.number).put("), index(1)"),
            Role::Color => text.put("color(").unsigned(member.number).char(')'),
            Role::User(_) | Role::Interpolant => {
                text.put("user(").put(if let Role::User(prefix) = member.role { prefix } else { "locn" });
                text.unsigned(member.number);
                if component > 0 {
                    text.char('_').unsigned(component);
                }
                text.char(')')
            }
            Role::Barycentrics { .. } => text.put("barycentric_coord"),
            Role::BuiltIn(attribute) => text.put(attribute),
        };
    }

    /// Defines the struct of the inputs or the outputs, if there are any, and gives its name.
    pub fn define_interface(&mut self, is_input: bool) -> Option<Name<'a>> {
        let members = if is_input { &mut self.inputs.members } else { &mut self.outputs.members };
        let members = Some(std::mem::take(&mut members.list)).filter(|list| !list.is_empty())?;
        let name = self.names.claim([&*self.entry_point, if is_input { "_in" } else { "_out" }].concat());
        self.put("struct ").put(&name).text().open();
        for member in &members {
            self.at(member.varying.location);
            self.text().line();
            if is_input && self.stage().input_link() == Link::Rasterizer {
                self.fragment_input(member);
            } else {
                self.value_type(member.ty).put(" ").put(&member.name).member_attribute(member);
            }
            self.put("]]").text().end();
        }
        let text = &mut self.printer.text;
        if let (false, Some((array, length))) = (is_input, &self.outputs.clip_distances) {
            text.line().put("float ").put(array).put(" [[clip_distance]] [").unsigned(*length).char(']').end();
        }
        if let (false, Some(position)) = (is_input, &self.outputs.spare_position) {
            text.line().put("float4 ").put(position).put(" [[position]]").end();
        }
        text.close().put(";\n\n");
        Some(name)
    }
}
