//! The inputs and outputs of the stage.

use ir::{
    At, Binding, BuiltIn, InputId, Interpolation, Link, OutputId, Primitives, Rate, Sampling, Scalar, Stage, TypeId,
    Value, Varying,
};
use spirv::{Capability, Decoration, GlslStd450Op, Op, StorageClass};

use crate::section::Id;
use crate::writer::{Words, Writer};

impl Writer<'_> {
    pub fn declare_varyings(&mut self) {
        for (varyings, class) in
            [(self.module.inputs.items(), StorageClass::Input), (self.module.outputs.items(), StorageClass::Output)]
        {
            for (index, varying) in varyings.iter().enumerate() {
                let is_dropped = class == StorageClass::Input && !self.plan.keeps_input(index);
                let variable = if is_dropped || self.is_helper_query(varying) {
                    0
                } else {
                    self.declare_varying(index, varying, class)
                };
                self.interface.push(variable);
            }
        }
    }

    /// The built-in variable does not follow a demotion; an instruction does.
    fn is_helper_query(&self, varying: &Varying) -> bool {
        varying.binding == Binding::BuiltIn(BuiltIn::HelperInvocation)
            && self.features.has(Capability::DemoteToHelperInvocation)
    }

    fn declare_varying(&mut self, index: usize, varying: &Varying, class: StorageClass) -> Id {
        self.location = varying.location;
        let mut ty = self.ty(varying.ty);
        let is_flat = self.is_mesh_nv() && varying.binding == Binding::BuiltIn(BuiltIn::PrimitiveIndices);
        if let Some(mut length) = outer_length(&self.module.entry.primitives, varying, class) {
            if is_flat {
                (ty, length) = (self.ty(TypeId::U32), length.saturating_mul(varying.ty.shape().1.into()));
            }
            ty = self.array_type(ty, length);
        }
        if self.types.holds_16_bits[varying.ty] {
            self.require(Capability::StorageInputOutput16);
        }
        let pointer = self.pointer_type(class, ty);
        let variable = self.declare_typed(Op::Variable, pointer, &[class as u32]);
        let (stage, is_input) = (self.module.entry.stage, class == StorageClass::Input);
        let interpolated = stage.link(is_input) == Link::Rasterizer;
        match varying.binding {
            Binding::Location { component, blend_index, .. } => {
                match &varying.semantic {
                    Some(ir::Semantic(semantic)) => {
                        self.name(variable, &[if is_input { "in.var." } else { "out.var." }, semantic])
                    }
                    None => self.name(variable, &[&varying.name]),
                }
                self.decorate(variable, Decoration::Location, &[self.plan.locations.of(is_input, index)]);
                if component != 0 {
                    self.decorate(variable, Decoration::Component, &[component.into()]);
                }
                if blend_index != 0 {
                    self.decorate(variable, Decoration::Index, &[blend_index.into()]);
                }
                match varying.interpolation {
                    Interpolation::NoPerspective if interpolated => {
                        self.decorate(variable, Decoration::NoPerspective, &[]);
                    }
                    Interpolation::Flat if interpolated => self.decorate(variable, Decoration::Flat, &[]),
                    Interpolation::PerVertex if is_input => {
                        self.require(Capability::FragmentBarycentricKHR);
                        self.decorate(variable, Decoration::PerVertexKHR, &[]);
                    }
                    _ => {}
                }
            }
            Binding::BuiltIn(built_in) => {
                let (name, capability) = translate(built_in, &self.module.entry, self.features.minor_version());
                self.decorate(
                    variable,
                    Decoration::BuiltIn,
                    &[if is_flat { spirv::BuiltIn::PrimitiveIndicesNV } else { name } as u32],
                );
                if built_in == BuiltIn::CullPrimitive && self.is_mesh_nv() {
                    self.refuse("SV_CullPrimitive needs SPV_EXT_mesh_shader, and so SPIR-V 1.4");
                }
                if let Some(capability) = capability {
                    self.require(capability);
                }
                if built_in == BuiltIn::HelperInvocation && self.features.minor_version() >= 6 {
                    self.decorate(variable, Decoration::Volatile, &[]);
                }
                if interpolated && is_input && varying.ty == TypeId::U32 {
                    self.decorate(variable, Decoration::Flat, &[]);
                }
            }
        }
        match varying.rate {
            Rate::Patch => self.decorate(variable, Decoration::Patch, &[]),
            Rate::Primitive if varying.binding != Binding::BuiltIn(BuiltIn::PrimitiveIndices) => {
                self.decorate(variable, Decoration::PerPrimitiveEXT, &[]);
            }
            Rate::Stream(stream) if self.features.has(Capability::GeometryStreams) => {
                self.decorate(variable, Decoration::Stream, &[stream.into()]);
            }
            _ => {}
        }
        match varying.sampling {
            Sampling::Centroid if interpolated => self.decorate(variable, Decoration::Centroid, &[]),
            Sampling::Sample if interpolated => {
                self.require(Capability::SampleRateShading);
                self.decorate(variable, Decoration::Sample, &[]);
            }
            _ => {}
        }
        if varying.invariant && !is_input {
            self.decorate(variable, Decoration::Invariant, &[]);
        }
        variable
    }

    /// `outer` indexes the array that Vulkan puts around some varyings; it defaults to 0.
    fn slot_pointer(
        &mut self,
        varying: &Varying,
        variable: Id,
        class: StorageClass,
        slot: u16,
        outer: Option<Id>,
    ) -> Id {
        let types = &self.module.types;
        let mut chain = Words::from_slice(&[variable]);
        if outer_length(&self.module.entry.primitives, varying, class).is_some() {
            chain.push(outer.unwrap_or_else(|| self.u32(0)));
        }
        let (mut ty, mut slot) = (varying.ty, u32::from(slot));
        while ty.components().is_none() && types.child_count(ty) > 0 {
            ty = types.child(ty, 0);
            let (each, _) = types.slots(ty);
            chain.push(self.u32(slot / each.max(1)));
            slot %= each.max(1);
        }
        if chain.len() == 1 {
            return variable;
        }
        let pointee = self.ty(ty);
        let pointer = self.pointer_type(class, pointee);
        self.emit_typed(Op::AccessChain, pointer, &chain)
    }

    fn input_pointer(&mut self, input: InputId, slot: u16, vertex: Option<Id>) -> Id {
        let variable = self.interface[input.0 as usize];
        self.slot_pointer(&self.module.inputs[input], variable, StorageClass::Input, slot, vertex)
    }

    pub fn load_input(&mut self, input: InputId, slot: u16, ty: TypeId, args: &[Value]) -> Id {
        if self.is_helper_query(&self.module.inputs[input]) {
            return self.emit(Op::IsHelperInvocationEXT, ty, &[]);
        }
        let vertex = args.first().map(|&vertex| self.value(vertex));
        let pointer = self.input_pointer(input, slot, vertex);
        self.emit(Op::Load, ty, &[pointer])
    }

    pub fn interpolate_input(&mut self, input: InputId, slot: u16, at: At, ty: TypeId, args: &[Value]) -> Id {
        let mut operands = self.values(args);
        let function = match at {
            At::Vertex => {
                let pointer = self.input_pointer(input, slot, operands.first().copied());
                return self.emit(Op::Load, ty, &[pointer]);
            }
            _ if !matches!(ty.components(), Some((Scalar::F32 | Scalar::F16, _))) => {
                return self.load_input(input, slot, ty, &[]);
            }
            At::Centroid => GlslStd450Op::InterpolateAtCentroid,
            At::Sample => GlslStd450Op::InterpolateAtSample,
            At::Offset => GlslStd450Op::InterpolateAtOffset,
        };
        self.require(Capability::InterpolationFunction);
        operands.insert(0, self.input_pointer(input, slot, None));
        self.glsl(function, ty, &operands)
    }

    pub fn output_pointer(&mut self, output: OutputId, slot: u16, index: Option<Id>) -> Id {
        let variable = self.interface[self.module.inputs.len() + output.0 as usize];
        self.slot_pointer(&self.module.outputs[output], variable, StorageClass::Output, slot, index)
    }

    /// The output's variable, if it holds a mesh's indices in NVIDIA's form.
    pub fn flat_indices(&self, output: OutputId) -> Option<Id> {
        let is_flat =
            self.is_mesh_nv() && self.module.outputs[output].binding == Binding::BuiltIn(BuiltIn::PrimitiveIndices);
        is_flat.then(|| self.interface[self.module.inputs.len() + output.0 as usize])
    }

    pub fn store_output(&mut self, output: OutputId, slot: u16, args: &[Value]) {
        if let Some(indices) = self.flat_indices(output) {
            return self.store_indices_nv(indices, 0, args);
        }
        let operands = self.values(args);
        let pointer = self.output_pointer(output, slot, operands.get(1).copied());
        self.body.emit(Op::Store, &[pointer, operands[0]]);
    }
}

fn outer_length(primitives: &Primitives, varying: &Varying, class: StorageClass) -> Option<u32> {
    match varying.binding {
        _ if varying.rate == Rate::Primitive => Some(primitives.output_primitives),
        _ if varying.rate == Rate::Vertex && class == StorageClass::Input => Some(primitives.input_vertices),
        _ if varying.rate == Rate::Vertex => Some(primitives.output_vertices.max(1)),
        Binding::BuiltIn(BuiltIn::SampleMask) => Some(1),
        Binding::Location { .. } if class == StorageClass::Input => {
            (varying.interpolation == Interpolation::PerVertex).then_some(3)
        }
        _ => None,
    }
}

fn translate(built_in: BuiltIn, entry: &ir::EntryPoint, version: u8) -> (spirv::BuiltIn, Option<Capability>) {
    use spirv::BuiltIn as Spv;
    let (stage, fragment) = (entry.stage, entry.stage.shades_fragments());
    let layered = |in_fragment, from_1_5| match version {
        _ if matches!(stage, Stage::Fragment | Stage::Geometry) => Some(in_fragment),
        _ if matches!(stage, Stage::Mesh) => None,
        5.. => Some(from_1_5),
        _ => Some(Capability::ShaderViewportIndexLayerEXT),
    };
    match built_in {
        BuiltIn::Position => (if fragment { Spv::FragCoord } else { Spv::Position }, None),
        BuiltIn::PointSize => match stage {
            Stage::Geometry => (Spv::PointSize, Some(Capability::GeometryPointSize)),
            Stage::TessellationControl | Stage::TessellationEvaluation => {
                (Spv::PointSize, Some(Capability::TessellationPointSize))
            }
            _ => (Spv::PointSize, None),
        },
        BuiltIn::ClipDistance => (Spv::ClipDistance, Some(Capability::ClipDistance)),
        BuiltIn::CullDistance => (Spv::CullDistance, Some(Capability::CullDistance)),
        BuiltIn::VertexIndex => (Spv::VertexIndex, None),
        BuiltIn::InstanceIndex => (Spv::InstanceIndex, None),
        BuiltIn::BaseVertex => (Spv::BaseVertex, Some(Capability::DrawParameters)),
        BuiltIn::BaseInstance => (Spv::BaseInstance, Some(Capability::DrawParameters)),
        BuiltIn::DrawIndex => (Spv::DrawIndex, Some(Capability::DrawParameters)),
        BuiltIn::DeviceIndex => (Spv::DeviceIndex, Some(Capability::DeviceGroup)),
        BuiltIn::ViewIndex => (Spv::ViewIndex, Some(Capability::MultiView)),
        BuiltIn::Layer => (Spv::Layer, layered(Capability::Geometry, Capability::ShaderLayer)),
        BuiltIn::ViewportIndex => {
            (Spv::ViewportIndex, layered(Capability::MultiViewport, Capability::ShaderViewportIndex))
        }
        BuiltIn::PrimitiveId => (Spv::PrimitiveId, fragment.then_some(Capability::Geometry)),
        BuiltIn::ShadingRate => (
            if fragment { Spv::ShadingRateKHR } else { Spv::PrimitiveShadingRateKHR },
            Some(Capability::FragmentShadingRateKHR),
        ),
        BuiltIn::FrontFacing => (Spv::FrontFacing, None),
        BuiltIn::PointCoord => (Spv::PointCoord, None),
        BuiltIn::SampleIndex => (Spv::SampleId, Some(Capability::SampleRateShading)),
        BuiltIn::SamplePosition => (Spv::SamplePosition, Some(Capability::SampleRateShading)),
        BuiltIn::SampleMask => (Spv::SampleMask, None),
        BuiltIn::FullyCovered => (Spv::FullyCoveredEXT, Some(Capability::FragmentFullyCoveredEXT)),
        BuiltIn::HelperInvocation => (Spv::HelperInvocation, None),
        BuiltIn::Barycentrics => (Spv::BaryCoordKHR, Some(Capability::FragmentBarycentricKHR)),
        BuiltIn::BarycentricsNoPerspective => (Spv::BaryCoordNoPerspKHR, Some(Capability::FragmentBarycentricKHR)),
        BuiltIn::Depth => (Spv::FragDepth, None),
        BuiltIn::StencilReference => (Spv::FragStencilRefEXT, Some(Capability::StencilExportEXT)),
        BuiltIn::GlobalInvocationId => (Spv::GlobalInvocationId, None),
        BuiltIn::LocalInvocationId => (Spv::LocalInvocationId, None),
        BuiltIn::WorkgroupId => (Spv::WorkgroupId, None),
        BuiltIn::WorkgroupCount => (Spv::NumWorkgroups, None),
        BuiltIn::LocalInvocationIndex => (Spv::LocalInvocationIndex, None),
        BuiltIn::WaveSize => (Spv::SubgroupSize, Some(Capability::GroupNonUniform)),
        BuiltIn::LaneIndex => (Spv::SubgroupLocalInvocationId, Some(Capability::GroupNonUniform)),
        BuiltIn::WaveIndex => (Spv::SubgroupId, Some(Capability::GroupNonUniform)),
        BuiltIn::WaveCount => (Spv::NumSubgroups, Some(Capability::GroupNonUniform)),
        BuiltIn::InvocationId => (Spv::InvocationId, None),
        BuiltIn::TessLevelOuter => (Spv::TessLevelOuter, None),
        BuiltIn::TessLevelInner => (Spv::TessLevelInner, None),
        BuiltIn::TessCoord => (Spv::TessCoord, None),
        BuiltIn::CullPrimitive => (Spv::CullPrimitiveEXT, None),
        BuiltIn::PrimitiveIndices => match entry.primitives.output {
            Some(ir::Primitive::Point) => (Spv::PrimitivePointIndicesEXT, None),
            Some(ir::Primitive::Line) => (Spv::PrimitiveLineIndicesEXT, None),
            _ => (Spv::PrimitiveTriangleIndicesEXT, None),
        },
    }
}
