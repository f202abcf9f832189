//! Reads and writes the stage's inputs and outputs. A built-in that is not in a signature becomes an intrinsic.

use ir::{At, Binding, BuiltIn, InputId, OutputId, Scalar, Space, TypeId, Value, Varying};

use super::buffers::Address;
use super::{Lanes, Scalarizer};
use crate::{Array, Binary, Cast, Element, Id, Interpolation, Intrinsic, Motion, Op, Port, Section, Semantic, Ty};

pub(super) struct Interface {
    /// The start of each input and output that is in a signature.
    pub inputs: Vec<Option<Port>>,
    pub outputs: Vec<Option<Port>>,
    /// The array whose one element says that the invocation is a helper.
    pub helper_flag: Option<u32>,
    /// The first node of a hull shader's patch constant function, once that has begun.
    pub patch_phase: Option<usize>,
}

impl Scalarizer<'_> {
    /// Gives a `ty`, which may be wider than the element's.
    fn read_port_by(&mut self, port: Port, intrinsic: Intrinsic, args: &[Id], motion: Motion, ty: Ty) -> Id {
        let scalar = self.b.program.element(port).scalar;
        let value = self.b.add(Op::Input(port, intrinsic), Ty::of(scalar), args, motion);
        self.b.widen(value, scalar, ty)
    }

    pub(super) fn read_port(&mut self, port: Port, vertex: Option<Id>, ty: Ty) -> Id {
        let motion = if vertex.is_some_and(|it| self.b.program.constant(it).is_none()) {
            Motion::Stable
        } else {
            Motion::Hoisted
        };
        let vertex = [vertex.unwrap_or_else(|| self.b.undefined(Ty::I32))];
        let (intrinsic, args) = match port.section {
            Section::Inputs => (Intrinsic::LoadInput, &vertex[..]),
            Section::Outputs => (Intrinsic::LoadOutputControlPoint, &vertex[..]),
            Section::PerPrimitive => (Intrinsic::LoadPatchConstant, &[][..]),
        };
        self.read_port_by(port, intrinsic, args, motion, ty)
    }

    fn system_value(&mut self, intrinsic: Intrinsic) -> Id {
        self.b.call(intrinsic, Ty::I32, &[], Motion::Hoisted)
    }

    pub(super) fn pixel_position(&mut self) -> Lanes {
        match self.b.program.inputs.elements.iter().position(|element| element.semantic == Semantic::Position) {
            Some(element) => {
                let port =
                    |column| Port { section: Section::Inputs, element: element as u16, row: 0, column: column as u8 };
                Lanes::build(2, |column| self.read_port(port(column), None, Ty::F32))
            }
            None => self.refuse_value("a subpass input outside a fragment shader", TypeId::vector(Scalar::F32, 2)),
        }
    }

    pub(super) fn load_input(&mut self, input: InputId, slot: u16, args: &[Value], ty: TypeId) -> Lanes {
        let varying = &self.module.inputs[input];
        let built_in = if let Binding::BuiltIn(built_in) = varying.binding { Some(built_in) } else { None };
        let start = match (self.stage.inputs[input.0 as usize], built_in) {
            (None, Some(built_in)) | (_, Some(built_in @ (BuiltIn::SampleIndex | BuiltIn::SamplePosition))) => {
                return self.load_built_in(built_in, ty);
            }
            (_, Some(BuiltIn::PrimitiveId)) if !self.module.entry.stage.shades_fragments() => {
                return self.load_built_in(BuiltIn::PrimitiveId, ty);
            }
            (Some(start), _) => start,
            (None, None) => unreachable!("an input at a location is in the signature"),
        };
        let (scalar, count) = self.shape(ty);
        let stored = if scalar == Scalar::Bool { Ty::I32 } else { Ty::of(scalar) };
        let vertex = args.first().map(|&vertex| self.vertex_index(vertex, self.module.entry.primitives.input_vertices));
        let mut lanes = Lanes::build(count, |lane| self.read_port(start.at(varying, slot, lane), vertex, stored));
        match built_in {
            Some(BuiltIn::Position) if !self.plan.is_as_dxil() => {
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
            BuiltIn::PrimitiveId => Intrinsic::PrimitiveId,
            BuiltIn::InvocationId if matches!(self.module.entry.stage, ir::Stage::Geometry) => Intrinsic::GsInstanceId,
            BuiltIn::InvocationId => Intrinsic::OutputControlPointId,
            BuiltIn::TessCoord => return self.domain_location(),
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
        let Some(start) = self.stage.inputs[input.0 as usize] else { return self.load_input(input, slot, &[], ty) };
        let Element { semantic, interpolation, .. } = self.b.program.inputs.elements[usize::from(start.element)];
        if semantic == Semantic::Position {
            return self.refuse_value("evaluating the position at another point of the pixel", ty);
        }
        let mut operands = self.concatenate(args);
        let intrinsic = match at {
            At::Vertex => return self.at_vertex(varying, start, slot, operands[0], ty),
            _ if interpolation == Interpolation::Constant => return self.load_input(input, slot, &[], ty),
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
            self.read_port_by(start.at(varying, slot, lane), intrinsic, &operands, Motion::Stable, Ty::of(scalar))
        })
    }

    /// The vertex is an immediate, so a computed one chooses among the three.
    fn at_vertex(&mut self, varying: &Varying, start: Port, slot: u16, vertex: Id, ty: TypeId) -> Lanes {
        let (scalar, count) = self.shape(ty);
        Lanes::build(count, |lane| {
            let port = start.at(varying, slot, lane);
            let corners = [0, 1, 2].map(|corner| {
                let corner = self.b.byte(corner);
                self.read_port_by(port, Intrinsic::AttributeAtVertex, &[corner], Motion::Hoisted, Ty::of(scalar))
            });
            self.pick(&corners, vertex)
        })
    }

    /// `index` is a mesh's vertex or primitive.
    fn write_port(&mut self, port: Port, value: Id, index: Option<Id>) -> Id {
        let element = self.b.program.element_mut(port);
        element.used |= 1 << port.column;
        let ty = Ty::of(element.scalar);
        let value = if self.b.ty(value) == Ty::Bool {
            self.b.cast(Cast::ZeroExtend, value, ty)
        } else {
            self.b.narrow(value, ty)
        };
        let mut args = Lanes::from(value);
        args.append(index.as_slice());
        self.b.effect(Op::Output(port), &args)
    }

    /// An output that Direct3D does not have, such as the point size, is dropped.
    pub(super) fn store_output(&mut self, output: OutputId, slot: u16, component: Option<u8>, args: &[Value]) {
        let (varying, value) = (&self.module.outputs[output], self.get(args[0]));
        // A hull shader writes the control point that it runs for.
        let element =
            args.get(1).filter(|_| matches!(self.module.entry.stage, ir::Stage::Mesh)).map(|&it| self.first(it));
        if let (Binding::BuiltIn(BuiltIn::PrimitiveIndices), Some(primitive)) = (varying.binding, element) {
            return self.emit_indices(primitive, &value, component);
        }
        let Some(first) = self.stage.outputs[output.0 as usize] else { return };
        let elements = &self.b.program.outputs.elements;
        let Element { semantic, index, .. } = *self.b.program.element(first);
        let is_own = |other: &Element| other.semantic == semantic && other.index == index + u32::from(slot);
        let target = elements.iter().position(is_own).filter(|_| semantic == Semantic::Target);
        let (start, slot) = target.map_or((first, slot), |target| (Port { element: target as u16, ..first }, 0));
        for (lane, &scalar) in (usize::from(component.unwrap_or(0))..).zip(value.iter()) {
            self.write_port(start.at(varying, slot, lane), scalar, element);
        }
    }

    /// The system values in a signature must be written whole, so what the shader never writes is zero from the start.
    pub(super) fn complete_outputs(&mut self) {
        if matches!(self.module.entry.stage, ir::Stage::Mesh) {
            return self.check_mesh_outputs();
        }
        self.b.location = self.module.entry.location;
        for index in 0..self.b.program.outputs.elements.len() {
            let Element { semantic, scalar, rows, columns, used, .. } = self.b.program.outputs.elements[index];
            let is_needed = semantic.is_linked() || self.b.program.outputs.is_declared && semantic > Semantic::Target;
            for column in (0..columns).filter(|column| is_needed && used & 1 << column == 0) {
                for row in 0..rows {
                    let zero = self.b.constant(Ty::of(scalar), 0);
                    let store = self.write_port(
                        Port { section: Section::Outputs, element: index as u16, row, column },
                        zero,
                        None,
                    );
                    self.b.program.nodes[store.index()].scope = 0;
                }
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
                members: Default::default(),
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
