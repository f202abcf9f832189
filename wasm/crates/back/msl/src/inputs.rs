//! The stage's inputs: members of the `[[stage_in]]` struct, and built-in arguments.

use clike::{Expressions, Name, Names, Precedence};
use ir::{At, Binding, BuiltIn, InputId, Interpolation, Link, Sampling, Scalar, Stage, TypeId, Value, Varying};

use crate::Version;
use crate::outputs::{Member, Members, Role};
use crate::writer::Writer;

/// A built-in argument of the entry function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    VertexIndex,
    InstanceIndex,
    BaseVertex,
    BaseInstance,
    Position,
    FrontFacing,
    PointCoord,
    SampleIndex,
    SampleMask,
    Layer,
    ViewportIndex,
    PrimitiveId,
    GlobalId,
    LocalId,
    GroupId,
    GroupCount,
    LocalIndex,
    WaveSize,
    LaneIndex,
    WaveIndex,
    WaveCount,
    QuadLane,
}

/// Its type, its attribute, and the version that it needs. The attribute also serves as its name.
const ARGUMENTS: [(&str, &str, Version); 22] = [
    ("uint", "vertex_id", Version(1, 2)),
    ("uint", "instance_id", Version(1, 2)),
    ("uint", "base_vertex", Version(1, 2)),
    ("uint", "base_instance", Version(1, 2)),
    ("float4", "position", Version(1, 2)),
    ("bool", "front_facing", Version(1, 2)),
    ("float2", "point_coord", Version(1, 2)),
    ("uint", "sample_id", Version(1, 2)),
    ("uint", "sample_mask", Version(1, 2)),
    ("uint", "render_target_array_index", Version(2, 0)),
    ("uint", "viewport_array_index", Version(2, 0)),
    ("uint", "primitive_id", Version(2, 2)),
    ("uint3", "thread_position_in_grid", Version(1, 2)),
    ("uint3", "thread_position_in_threadgroup", Version(1, 2)),
    ("uint3", "threadgroup_position_in_grid", Version(1, 2)),
    ("uint3", "threadgroups_per_grid", Version(1, 2)),
    ("uint", "thread_index_in_threadgroup", Version(1, 2)),
    ("uint", "threads_per_simdgroup", Version(2, 0)),
    ("uint", "thread_index_in_simdgroup", Version(2, 0)),
    ("uint", "simdgroup_index_in_threadgroup", Version(2, 0)),
    ("uint", "simdgroups_per_threadgroup", Version(2, 0)),
    ("uint", "thread_index_in_quadgroup", Version(2, 0)),
];

#[derive(Debug, Default)]
pub struct Inputs<'a> {
    pub members: Members<'a>,
    /// The names of those in use.
    arguments: [Option<Name<'a>>; ARGUMENTS.len()],
    /// `quad_position` stands in for the thread's position in its group.
    rearranges_threads: bool,
}

/// Whether the member is an `interpolant`, which can be evaluated anywhere in the pixel.
fn is_interpolant(varying: &Varying, is_interpolated: bool) -> bool {
    is_interpolated
        && matches!(varying.binding, Binding::Location { .. })
        && matches!(varying.interpolation, Interpolation::Perspective | Interpolation::NoPerspective)
}

impl<'a> Writer<'a> {
    pub fn plan_inputs(&mut self) {
        let mut names = Names::new(crate::reserved::is_reserved_member);
        let mut members = Members::default();
        for (id, varying) in self.module.inputs.iter() {
            members.begin_varying();
            let usage = self.survey.inputs[id];
            if !usage.read {
                // Declaring one of these is enough to shade every sample.
                if varying.sampling == Sampling::Sample || varying.binding == Binding::BuiltIn(BuiltIn::SampleIndex) {
                    self.use_argument(Argument::SampleIndex);
                }
                continue;
            }
            self.at(varying.location);
            let role = match varying.binding {
                Binding::Location { .. } if self.stage().input_link() == Link::VertexBuffers => Role::Attribute,
                Binding::Location { .. } if is_interpolant(varying, usage.interpolated) => Role::Interpolant,
                Binding::Location { .. } => Role::User("locn"),
                Binding::BuiltIn(BuiltIn::ClipDistance) => Role::User("clip"),
                Binding::BuiltIn(BuiltIn::CullDistance) => Role::User("cull"),
                Binding::BuiltIn(built_in @ (BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective)) => {
                    self.require_optional(Version(2, 2), "SV_Barycentrics");
                    Role::Barycentrics { perspective: built_in == BuiltIn::Barycentrics }
                }
                Binding::BuiltIn(_) => continue,
            };
            if role == Role::Interpolant {
                self.require(Version(2, 3), "evaluating an input at another position");
            }
            if varying.interpolation == Interpolation::PerVertex {
                self.refuse("reading an input at a vertex");
            }
            self.add_members(&mut members, &mut names, varying, self.plan.locations.inputs[id.0 as usize], role);
        }
        self.inputs.members = members;
        let [_, height, depth] = self.module.entry.thread_count;
        self.inputs.rearranges_threads = self.survey.needs_quads && (height > 1 || depth > 1);
        if self.inputs.rearranges_threads {
            self.use_argument(Argument::LocalIndex);
        }
    }

    fn use_argument(&mut self, argument: Argument) {
        if self.inputs.arguments[argument as usize].is_some() {
            return;
        }
        let (_, attribute, version) = ARGUMENTS[argument as usize];
        if argument as usize >= Argument::WaveSize as usize {
            match self.stage() {
                Stage::Vertex | ir::native_stages!() => {
                    self.refuse("a wave's size or a lane's index in a vertex shader")
                }
                Stage::Fragment if matches!(argument, Argument::WaveIndex | Argument::WaveCount) => {
                    self.refuse("a wave's index in a fragment shader");
                }
                Stage::Fragment => self.require_optional(Version(2, 2), "a wave's size or a lane's index"),
                Stage::Compute => {}
            }
        }
        if version > Version(1, 2) {
            self.require(version, &format!("the input [[{attribute}]]"));
        }
        self.inputs.arguments[argument as usize] = Some(self.names.claim(attribute));
    }

    pub fn built_in(&mut self, argument: Argument) -> &mut Self {
        self.use_argument(argument);
        self.printer.text.put(self.inputs.arguments[argument as usize].as_deref().expect("it has just been named"));
        self
    }

    pub fn load_input(&mut self, input: InputId, slot: u16, at: Option<(At, &[Value])>) {
        let varying = &self.module.inputs[input];
        let Some(place) = self.inputs.members.slot(input.0, slot) else {
            if let Binding::BuiltIn(built_in) = varying.binding {
                self.load_built_in(built_in);
            }
            return;
        };
        let member = &self.inputs.members.list[place.member];
        let role = member.role;
        self.printer.text.put("in.").put(&member.name);
        match at {
            _ if role != Role::Interpolant => {}
            Some((At::Sample, &[sample])) => {
                _ = self.put(".interpolate_at_sample(").converted(sample, Scalar::U32).put(")")
            }
            // Metal measures from the pixel's corner.
            Some((At::Offset, &[offset])) => {
                self.put(".interpolate_at_offset(").operand(offset, Precedence::Sum).put(" + 0.5f)");
            }
            None if varying.sampling == Sampling::Center => _ = self.put(".interpolate_at_center()"),
            None if varying.sampling == Sampling::Sample => {
                self.put(".interpolate_at_sample(").built_in(Argument::SampleIndex).put(")");
            }
            _ => _ = self.put(".interpolate_at_centroid()"),
        }
        self.printer.text.put(self.inputs.members.swizzle(place));
    }

    fn load_built_in(&mut self, built_in: BuiltIn) {
        let [width, height, depth] = self.module.entry.thread_count;
        let rearranged = self.inputs.rearranges_threads;
        let argument = match built_in {
            BuiltIn::LocalInvocationId if rearranged => return self.put("quad_position").done(),
            BuiltIn::GlobalInvocationId if rearranged => {
                self.put("(").built_in(Argument::GroupId);
                return self.put(&format!(" * uint3({width}u, {height}u, {depth}u) + quad_position)")).done();
            }
            BuiltIn::LocalInvocationIndex if rearranged => {
                return self
                    .put(&format!("(quad_position.x + {width}u * (quad_position.y + {height}u * quad_position.z))"))
                    .done();
            }
            BuiltIn::VertexIndex => Argument::VertexIndex,
            BuiltIn::InstanceIndex => Argument::InstanceIndex,
            BuiltIn::BaseVertex => Argument::BaseVertex,
            BuiltIn::BaseInstance => Argument::BaseInstance,
            BuiltIn::Position => Argument::Position,
            BuiltIn::FrontFacing => Argument::FrontFacing,
            BuiltIn::PointCoord => Argument::PointCoord,
            BuiltIn::SampleIndex => Argument::SampleIndex,
            BuiltIn::SampleMask => Argument::SampleMask,
            BuiltIn::Layer => Argument::Layer,
            BuiltIn::ViewportIndex => Argument::ViewportIndex,
            BuiltIn::PrimitiveId => Argument::PrimitiveId,
            BuiltIn::GlobalInvocationId => Argument::GlobalId,
            BuiltIn::LocalInvocationId => Argument::LocalId,
            BuiltIn::WorkgroupId => Argument::GroupId,
            BuiltIn::WorkgroupCount => Argument::GroupCount,
            BuiltIn::LocalInvocationIndex => Argument::LocalIndex,
            BuiltIn::WaveSize => Argument::WaveSize,
            BuiltIn::LaneIndex => Argument::LaneIndex,
            BuiltIn::WaveIndex => Argument::WaveIndex,
            BuiltIn::WaveCount => Argument::WaveCount,
            BuiltIn::SamplePosition => {
                return self.put("get_sample_position(").built_in(Argument::SampleIndex).put(")").done();
            }
            BuiltIn::HelperInvocation if !self.stage().shades_fragments() => return self.put("false").done(),
            BuiltIn::HelperInvocation => {
                self.require_optional(Version(2, 3), "asking whether a lane is a helper");
                let tracks = self.survey.tracks_discard();
                return self
                    .put(if tracks { "simd_is_helper_thread() || is_discarded" } else { "simd_is_helper_thread()" })
                    .done();
            }
            // A Metal pipeline has one view, one device and one shading rate.
            BuiltIn::ViewIndex | BuiltIn::DeviceIndex | BuiltIn::ShadingRate => return self.put("0u").done(),
            BuiltIn::DrawIndex => return self.refuse("the index of a draw"),
            BuiltIn::FullyCovered => return self.refuse("SV_InnerCoverage"),
            _ => return self.refuse("this system value as an input"),
        };
        self.built_in(argument);
    }

    pub fn built_in_parameters(&mut self) {
        for (index, (ty, attribute, _)) in ARGUMENTS.into_iter().enumerate() {
            let Some(name) = self.inputs.arguments[index].clone() else { continue };
            self.parameter().put(ty).put(" ").put(&name).put(" [[").put(attribute);
            if index == Argument::SampleMask as usize && self.module.entry.post_depth_coverage {
                self.require_optional(Version(2, 3), "coverage after the depth test");
                self.put(", post_depth_coverage");
            }
            self.put("]]");
        }
    }

    /// Metal's quads are four threads in a row, and HLSL's are two by two, so threads trade places.
    pub fn arrange_quads(&mut self) {
        let Some(index) = self.inputs.arguments[Argument::LocalIndex as usize].clone() else { return };
        if self.inputs.rearranges_threads {
            let [width, height, _] = self.module.entry.thread_count.map(|count| (count / 2).max(1));
            let x = format!("{index} / 4u % {width}u * 2u + {index} % 2u");
            let y = format!("{index} / {}u % {height}u * 2u + {index} / 2u % 2u", width * 4);
            let z = format!("{index} / {}u", width * height * 4);
            self.text().line().put(&format!("uint3 quad_position = uint3({x}, {y}, {z})")).end();
        }
    }

    /// Writes a member of the `[[stage_in]]` struct of a fragment function, but for its `]];`.
    pub fn fragment_input(&mut self, member: &Member) {
        let is_perspective = match member.role {
            Role::Barycentrics { perspective } => perspective,
            _ => member.varying.interpolation != Interpolation::NoPerspective,
        };
        if member.role == Role::Interpolant {
            self.put("interpolant<").value_type(member.ty).put(", interpolation::");
            self.put(if is_perspective { "perspective> " } else { "no_perspective> " }).put(&member.name);
            return self.member_attribute(member);
        }
        self.value_type(member.ty).put(" ").put(&member.name).member_attribute(member);
        let sampling = match member.varying.sampling {
            _ if is_flat(member.varying, member.ty) => return self.put(", flat").done(),
            Sampling::Center if is_perspective && matches!(member.role, Role::User(_)) => return,
            Sampling::Center => ", center_",
            Sampling::Centroid => ", centroid_",
            Sampling::Sample => ", sample_",
        };
        self.put(sampling).put(if is_perspective { "perspective" } else { "no_perspective" });
    }
}

fn is_flat(varying: &Varying, ty: TypeId) -> bool {
    varying.interpolation == Interpolation::Flat || !ty.shape().0.is_float()
}
