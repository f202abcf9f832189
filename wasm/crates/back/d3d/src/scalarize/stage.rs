//! The stage's inputs and outputs: location N is `TEXCOORDN`, and built-ins become system values or intrinsics.

use ir::{
    At, Binding, BuiltIn, DepthBound, Diagnostic, InputId, Link, OutputId, Scalar, Space, Stage, TypeId, Value, Varying,
};

use super::buffers::Address;
use super::{Lanes, Scalarizer};
use crate::signature::MAX_ROWS;
use crate::{
    Array, Binary, Cast, Element, Id, Interpolation, Intrinsic, Motion, Op, Port, Program, Semantic, Signature,
};
use crate::{Target, Ty};

#[derive(Default)]
pub(super) struct Interface {
    /// The first element of each input and output that has one.
    inputs: Vec<Option<u16>>,
    outputs: Vec<Option<u16>>,
    /// The array whose one element says that the invocation is a helper.
    helper_flag: Option<u32>,
}

fn semantic_of(built_in: BuiltIn, input: bool, bound: Option<DepthBound>) -> Option<Semantic> {
    Some(match built_in {
        BuiltIn::Position => Semantic::Position,
        BuiltIn::ClipDistance => Semantic::ClipDistance,
        BuiltIn::CullDistance => Semantic::CullDistance,
        BuiltIn::VertexIndex => Semantic::VertexId,
        BuiltIn::InstanceIndex => Semantic::InstanceId,
        BuiltIn::Layer => Semantic::Layer,
        BuiltIn::ViewportIndex => Semantic::Viewport,
        BuiltIn::PrimitiveId => Semantic::PrimitiveId,
        BuiltIn::ShadingRate => Semantic::ShadingRate,
        BuiltIn::FrontFacing => Semantic::FrontFace,
        BuiltIn::SampleIndex | BuiltIn::SamplePosition => Semantic::SampleIndex,
        BuiltIn::SampleMask if !input => Semantic::Coverage,
        BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective => Semantic::Barycentrics,
        BuiltIn::StencilReference => Semantic::StencilRef,
        BuiltIn::Depth => match bound {
            None => Semantic::Depth,
            Some(DepthBound::GreaterEqual) => Semantic::DepthGreaterEqual,
            Some(DepthBound::LessEqual) => Semantic::DepthLessEqual,
        },
        _ => return None,
    })
}

pub(super) fn pack(program: &mut Program, stage: Stage, target: Target) -> Result<(), Diagnostic> {
    // Bounded depth is measured against a position that lies within the primitive.
    if program.outputs.has(Semantic::DepthGreaterEqual) || program.outputs.has(Semantic::DepthLessEqual) {
        for element in &mut program.inputs.elements {
            if (element.semantic, element.interpolation) == (Semantic::Position, Interpolation::NoPerspective) {
                element.interpolation = Interpolation::NoPerspectiveCentroid;
            }
        }
    }
    program
        .inputs
        .pack(stage.input_link() == Link::VertexBuffers, target)
        .and_then(|()| program.outputs.pack(false, target))
        .map_err(|element| {
            let what = match element.semantic {
                Semantic::Target => "more than 8 render targets",
                Semantic::ClipDistance | Semantic::CullDistance => "more than 8 clip and cull distances",
                _ => "inputs or outputs that need more than 32 registers",
            };
            target.cannot_express(what, element.location)
        })
}

impl Scalarizer<'_> {
    fn signature(&mut self, input: bool) -> &mut Signature {
        if input { &mut self.b.program.inputs } else { &mut self.b.program.outputs }
    }

    pub(super) fn declare_interface(&mut self) {
        let module = self.module;
        self.stage.inputs = module.inputs.items().iter().map(|varying| self.declare(varying, true)).collect();
        self.stage.outputs = module.outputs.items().iter().map(|varying| self.declare(varying, false)).collect();
        // Subpass inputs read it, and it comes before the other system values that a vertex shader passes on.
        if module.entry.stage.shades_fragments() && !self.b.program.inputs.has(Semantic::Position) {
            let element = Element::new(Semantic::Position, Scalar::F32, 4, module.entry.location);
            self.b.program.inputs.elements.push(Element { interpolation: Interpolation::NoPerspective, ..element });
        }
    }

    fn declare(&mut self, varying: &Varying, input: bool) -> Option<u16> {
        self.b.location = varying.location;
        let entry = &self.module.entry;
        let (slots, slot) = self.module.types.slots(varying.ty);
        let (scalar, columns) = slot.components()?;
        let semantic = match varying.binding {
            Binding::Location { .. } if entry.stage.link(input) == Link::RenderTargets => Semantic::Target,
            Binding::Location { .. } => Semantic::TexCoord,
            Binding::BuiltIn(built_in) => semantic_of(built_in, input, entry.depth_bound)?,
        };
        if entry.stage.link(input) == Link::Nothing {
            self.refuse("a vertex or fragment input in a compute shader");
        } else if scalar.bits() == 64 {
            self.refuse("a 64-bit input or output");
        } else if slots as usize > MAX_ROWS || self.signature(input).elements.len() > 4 * MAX_ROWS {
            self.refuse("inputs or outputs that need more than 32 registers");
        }
        if self.error.is_some() {
            return None;
        }
        let mut element = match semantic {
            Semantic::FrontFace | Semantic::SampleIndex => Element::new(semantic, Scalar::U32, 1, varying.location),
            _ => Element::new(semantic, scalar, columns, varying.location),
        };
        if entry.stage.link(input) == Link::Rasterizer {
            let interpolation = match varying.binding {
                _ if !element.scalar.is_float() => ir::Interpolation::Flat,
                Binding::BuiltIn(BuiltIn::Position | BuiltIn::BarycentricsNoPerspective) => {
                    ir::Interpolation::NoPerspective
                }
                Binding::BuiltIn(_) => ir::Interpolation::Perspective,
                Binding::Location { .. } => varying.interpolation,
            };
            element.interpolation = Interpolation::new(interpolation, varying.sampling);
        }
        let elements = &mut self.signature(input).elements;
        let first = elements.len() as u16;
        match (varying.binding, semantic) {
            (Binding::Location { location, component, blend_index }, _) => {
                element.index = location.saturating_add(blend_index.into()).min(u32::MAX - MAX_ROWS as u32);
                element.columns = columns + component;
                if semantic != Semantic::Target {
                    return self.declare_located(Element { rows: slots as u8, ..element }, input);
                }
                // Render targets cannot be indexed, so each is an element of its own.
                let declare = |slot| self.declare_located(Element { index: element.index + slot, ..element }, input);
                return (0..slots).rev().map(declare).fold(None, |_, lowest| lowest);
            }
            (_, Semantic::ClipDistance | Semantic::CullDistance) => {
                elements.extend((0..slots.div_ceil(4)).map(|index| Element {
                    index,
                    columns: (slots - index * 4).min(4) as u8,
                    ..element
                }));
            }
            (_, Semantic::SampleIndex) if elements.iter().any(|other| other.semantic == semantic) => return None,
            _ => {
                element.index = elements.iter().filter(|other| other.semantic == semantic).count() as u32;
                elements.push(element);
            }
        }
        Some(first)
    }

    /// Variables that share a location by components share one element.
    fn declare_located(&mut self, element: Element, input: bool) -> Option<u16> {
        let end = |element: &Element| element.index + u32::from(element.rows);
        let elements = &mut self.signature(input).elements;
        let overlapping = |other: &Element| {
            other.semantic == element.semantic && other.index < end(&element) && element.index < end(other)
        };
        let position = elements.iter().position(overlapping).unwrap_or_else(|| {
            elements.push(element);
            elements.len() - 1
        });
        let shared = &mut elements[position];
        shared.columns = shared.columns.max(element.columns);
        let kind = |element: &Element| (element.index, element.rows, element.scalar, element.interpolation);
        if kind(shared) != kind(&element) || shared.columns > 4 {
            self.refuse("inputs or outputs of different kinds in one location");
        }
        Some(position as u16)
    }

    fn port(varying: &Varying, element: u16, slot: u16, lane: usize) -> Port {
        match varying.binding {
            Binding::BuiltIn(BuiltIn::ClipDistance | BuiltIn::CullDistance) => {
                Port { element: element + slot / 4, row: 0, column: (slot % 4) as u8 }
            }
            Binding::Location { component, .. } => Port { element, row: slot as u8, column: component + lane as u8 },
            Binding::BuiltIn(_) => Port { element, row: 0, column: lane as u8 },
        }
    }

    fn read_port(&mut self, port: Port) -> Id {
        let ty = Ty::of(self.b.program.inputs.elements[usize::from(port.element)].scalar);
        let vertex = self.b.undefined(Ty::I32);
        self.b.add(Op::Input(port, Intrinsic::LoadInput), ty, &[vertex], Motion::Hoisted)
    }

    fn system_value(&mut self, intrinsic: Intrinsic) -> Id {
        self.b.call(intrinsic, Ty::I32, &[], Motion::Hoisted)
    }

    pub(super) fn pixel_position(&mut self) -> Lanes {
        match self.b.program.inputs.elements.iter().position(|element| element.semantic == Semantic::Position) {
            Some(element) => {
                Lanes::build(2, |column| self.read_port(Port { element: element as u16, row: 0, column: column as u8 }))
            }
            None => self.refuse_value("a subpass input outside a fragment shader", TypeId::vector(Scalar::F32, 2)),
        }
    }

    pub(super) fn load_input(&mut self, input: InputId, slot: u16, ty: TypeId) -> Lanes {
        let varying = &self.module.inputs[input];
        let built_in = if let Binding::BuiltIn(built_in) = varying.binding { Some(built_in) } else { None };
        let element = match (self.stage.inputs[input.0 as usize], built_in) {
            (None, Some(built_in)) | (_, Some(built_in @ (BuiltIn::SampleIndex | BuiltIn::SamplePosition))) => {
                return self.load_built_in(built_in, ty);
            }
            (element, _) => element.unwrap_or(0),
        };
        let mut lanes = Lanes::build(self.shape(ty).1, |lane| self.read_port(Self::port(varying, element, slot, lane)));
        match built_in {
            Some(BuiltIn::Position) => {
                let one = self.b.number(Ty::F32, 1.0);
                lanes.ids[3] = self.b.over(one, lanes[3]);
            }
            Some(BuiltIn::FrontFacing) => lanes.ids[0] = self.b.is_nonzero(lanes[0]),
            _ => {}
        }
        lanes
    }

    fn load_built_in(&mut self, built_in: BuiltIn, ty: TypeId) -> Lanes {
        let intrinsic = match built_in {
            BuiltIn::GlobalInvocationId => Intrinsic::ThreadId,
            BuiltIn::LocalInvocationId => Intrinsic::ThreadIdInGroup,
            BuiltIn::WorkgroupId => Intrinsic::GroupId,
            BuiltIn::LocalInvocationIndex => Intrinsic::FlattenedThreadIdInGroup,
            BuiltIn::SampleIndex => Intrinsic::SampleIndex,
            BuiltIn::SampleMask => Intrinsic::Coverage,
            BuiltIn::ViewIndex if !self.module.entry.stage.is_compute_pipeline() => Intrinsic::ViewId,
            BuiltIn::BaseVertex => Intrinsic::StartVertexLocation,
            BuiltIn::BaseInstance => Intrinsic::StartInstanceLocation,
            BuiltIn::WaveSize => Intrinsic::WaveLaneCount,
            BuiltIn::LaneIndex => Intrinsic::WaveLaneIndex,
            BuiltIn::WaveCount => {
                let size = self.system_value(Intrinsic::WaveLaneCount);
                let threads: u32 = self.module.entry.thread_count.iter().product();
                let rounded_up = self.b.with_bits(Binary::Add, size, u64::from(threads) - 1);
                return self.b.binary(Binary::DivideUnsigned, rounded_up, size).into();
            }
            BuiltIn::FullyCovered => {
                let coverage = self.system_value(Intrinsic::InnerCoverage);
                let bit = self.b.with_bits(Binary::And, coverage, 1);
                return self.b.is_nonzero(bit).into();
            }
            BuiltIn::HelperInvocation => {
                let Some(flag) = self.stage.helper_flag else { return self.b.bool(false).into() };
                let stored = self.load_element(flag, Address::default(), 0);
                return self.b.is_nonzero(stored).into();
            }
            BuiltIn::SamplePosition => {
                let index = self.system_value(Intrinsic::SampleIndex);
                let from_center = self.b.call(Intrinsic::TargetSamplePosition, Ty::F32, &[index], Motion::Stable);
                return Lanes::build(2, |axis| {
                    let offset = self.b.extract(from_center, Ty::F32, axis as u32);
                    self.b.with_number(Binary::Add, offset, 0.5)
                });
            }
            // Direct3D's points are one pixel wide.
            BuiltIn::PointCoord => return Lanes::of(&[self.b.number(Ty::F32, 0.5); 2]),
            _ => return self.refuse_value(&format!("the built-in {built_in:?}"), ty),
        };
        if self.shape(ty).1 == 1 {
            return self.system_value(intrinsic).into();
        }
        Lanes::build(3, |axis| {
            let axis = self.b.int(axis as u32);
            self.b.call(intrinsic, Ty::I32, &[axis], Motion::Hoisted)
        })
    }

    pub(super) fn interpolate(&mut self, input: InputId, slot: u16, at: At, args: &[Value], ty: TypeId) -> Lanes {
        let varying = &self.module.inputs[input];
        let Some(element) = self.stage.inputs[input.0 as usize] else { return self.load_input(input, slot, ty) };
        let Element { semantic, interpolation, .. } = self.b.program.inputs.elements[usize::from(element)];
        if semantic == Semantic::Position {
            return self.refuse_value("evaluating the position at another point of the pixel", ty);
        }
        let mut operands = self.concatenate(args);
        let intrinsic = match at {
            At::Vertex => return self.at_vertex(varying, element, slot, operands[0], ty),
            _ if interpolation == Interpolation::Constant => return self.load_input(input, slot, ty),
            At::Centroid => Intrinsic::EvalCentroid,
            At::Sample => Intrinsic::EvalSampleIndex,
            At::Offset => {
                // In sixteenths of a pixel.
                operands = operands.map(|offset| {
                    let scaled = self.b.with_number(Binary::Multiply, offset, 16.0);
                    self.b.cast(Cast::FloatToSigned, scaled, Ty::I32)
                });
                Intrinsic::EvalSnapped
            }
        };
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let port = Self::port(varying, element, slot, lane);
            self.b.add(Op::Input(port, intrinsic), Ty::of(scalar), &operands, Motion::Stable)
        })
    }

    /// The vertex is an immediate, so a computed one chooses among the three.
    fn at_vertex(&mut self, varying: &Varying, element: u16, slot: u16, vertex: Id, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let op = Op::Input(Self::port(varying, element, slot, lane), Intrinsic::AttributeAtVertex);
            let corners = [0, 1, 2].map(|corner| {
                let corner = self.b.byte(corner);
                self.b.add(op, Ty::of(scalar), &[corner], Motion::Hoisted)
            });
            self.pick(&corners, vertex)
        })
    }

    fn write_port(&mut self, port: Port, value: Id) -> Id {
        self.b.program.outputs.elements[usize::from(port.element)].used |= 1 << port.column;
        self.b.effect(Op::Output(port), &[value])
    }

    /// An output that Direct3D does not have, such as the point size, is dropped.
    pub(super) fn store_output(&mut self, output: OutputId, slot: u16, value: Value) {
        let Some(first) = self.stage.outputs[output.0 as usize] else { return };
        let elements = &self.b.program.outputs.elements;
        let Element { semantic, index, .. } = elements[usize::from(first)];
        let is_own = |other: &Element| other.semantic == semantic && other.index == index + u32::from(slot);
        let target = elements.iter().position(is_own).filter(|_| semantic == Semantic::Target);
        let (element, slot) = target.map_or((first, slot), |target| (target as u16, 0));
        for (lane, &scalar) in self.get(value).iter().enumerate() {
            self.write_port(Self::port(&self.module.outputs[output], element, slot, lane), scalar);
        }
    }

    /// The system values of a vertex must be written whole, so what the shader never writes is zero from the start.
    pub(super) fn complete_outputs(&mut self) {
        self.b.location = self.module.entry.location;
        for index in 0..self.b.program.outputs.elements.len() {
            let Element { semantic, scalar, columns, used, .. } = self.b.program.outputs.elements[index];
            for column in (0..columns).filter(|column| semantic.is_linked() && used & 1 << column == 0) {
                let zero = self.b.constant(Ty::of(scalar), 0);
                let store = self.write_port(Port { element: index as u16, row: 0, column }, zero);
                self.b.program.nodes[store.index()].scope = 0;
            }
        }
    }

    /// Before shader model 6.6 a helper is known by covering no sample, or by having discarded.
    pub(super) fn start_helper_flag(&mut self) {
        let asked =
            self.module.inputs.items().iter().any(|input| input.binding == Binding::BuiltIn(BuiltIn::HelperInvocation));
        if asked && self.module.entry.stage.shades_fragments() {
            let flag = self.add_array(Array {
                variable: None,
                space: Space::Private,
                element: Ty::I32,
                length: 1,
                contents: Vec::new(),
            });
            let coverage = self.system_value(Intrinsic::Coverage);
            let uncovered = self.equals(coverage, 0);
            self.store_element(flag, Address::default(), 0, uncovered);
            self.stage.helper_flag = Some(flag);
        }
    }

    pub(super) fn discard(&mut self) {
        if !self.module.entry.stage.shades_fragments() {
            self.refuse("a discard outside a fragment shader");
        }
        let always = self.b.bool(true);
        if let Some(flag) = self.stage.helper_flag {
            self.store_element(flag, Address::default(), 0, always);
        }
        self.recent.clear();
        self.b.effect(Op::Intrinsic(Intrinsic::Discard), &[always]);
    }
}
