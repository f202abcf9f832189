//! Inputs and outputs. Each input is a parameter of its own, since WGSL finds a whole struct non-uniform at once.

use std::collections::BTreeMap;

use ir::{Binding, BuiltIn, InputId, Interpolation, Link, Op, OutputId, Sampling, Scalar, TypeId, Value, Varying};
use naga::{BuiltIn as Wgsl, Expression, Statement, TypeInner};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::emit::{Expr, components};
use crate::writer::{Writer, missing_type};

const POSITION: TypeId = TypeId::vector(Scalar::F32, 4);

#[derive(Default)]
pub struct Interface {
    pub inputs: FxHashMap<(InputId, u16), Expr>,
    built_ins: FxHashMap<Wgsl, Expr>,
    /// A pointer to the struct that the function returns.
    pub outputs: Option<Expr>,
    /// The member of each output's first slot.
    members: FxHashMap<OutputId, u32>,
}

/// How an error names a built-in that WebGPU lacks, at least in that stage and direction.
fn name_of(built_in: BuiltIn) -> &'static str {
    match built_in {
        BuiltIn::PointSize => "a point size other than 1",
        BuiltIn::PointCoord => "point coordinates",
        BuiltIn::ClipDistance => "reading SV_ClipDistance",
        BuiltIn::CullDistance => "SV_CullDistance",
        BuiltIn::BaseVertex | BuiltIn::BaseInstance | BuiltIn::DrawIndex => "reading the parameters of a draw",
        BuiltIn::DeviceIndex => "device groups",
        BuiltIn::ViewIndex => "SV_ViewID",
        BuiltIn::Layer => "SV_RenderTargetArrayIndex",
        BuiltIn::ViewportIndex => "SV_ViewportArrayIndex",
        BuiltIn::ShadingRate => "SV_ShadingRate",
        BuiltIn::SamplePosition => "sample positions",
        BuiltIn::FullyCovered => "SV_InnerCoverage",
        BuiltIn::HelperInvocation => "IsHelperLane",
        BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective => "SV_Barycentrics",
        BuiltIn::StencilReference => "SV_StencilRef",
        BuiltIn::WaveIndex | BuiltIn::WaveCount => "the index or the number of waves",
        _ => "this system value in this stage",
    }
}

impl Writer<'_> {
    pub fn declare_interface(&mut self) -> Result<()> {
        let module = self.module;
        let (mut read, mut has_effects) = (BTreeMap::new(), false);
        self.code.walk(module.body(), &mut |_, inst| match inst.op {
            Op::LoadInput { input, slot } => _ = read.entry((input, slot)).or_insert(inst.location),
            Op::Discard | Op::Demote => has_effects = true,
            _ => {}
        });
        // Inputs that are not read are left out, unless they make the shader run for each sample.
        for (id, input) in module.inputs.iter().filter(|_| module.entry.stage.shades_fragments()) {
            if input.sampling == Sampling::Sample || input.binding == Binding::BuiltIn(BuiltIn::SampleIndex) {
                read.entry((id, 0)).or_insert(input.location);
            }
        }
        for ((id, slot), location) in read {
            let input = &module.inputs[id];
            self.out.location = if input.location == ir::Location::UNKNOWN { location } else { input.location };
            let declared = self.declare_input(id, input, slot)?;
            self.interface.inputs.insert((id, slot), declared);
        }
        self.declare_outputs()?;

        self.out.location = module.entry.location;
        let decides_coverage = |it: &Varying| matches!(it.binding, Binding::BuiltIn(_));
        has_effects |= module.outputs.items().iter().any(decides_coverage);
        has_effects |= self.slots.items().iter().any(|slot| slot.usage.written);
        match &module.entry {
            entry if entry.early_fragment_tests && has_effects => {
                self.refuse("[earlydepthstencil] in a shader that discards, or writes depth or memory")
            }
            entry if entry.post_depth_coverage => self.refuse("post-depth coverage"),
            entry if entry.wave_size.is_some() => self.refuse("[WaveSize]"),
            _ => Ok(()),
        }
    }

    fn parameter(&mut self, name: &str, ty: TypeId, binding: naga::Binding) -> Expr {
        let argument =
            naga::FunctionArgument { name: Some(name.into()), ty: self.value_type(ty), binding: Some(binding) };
        self.out.function.arguments.push(argument);
        self.out.leaf(Expression::FunctionArgument(self.out.function.arguments.len() as u32 - 1))
    }

    fn named_built_in(&mut self, name: &str, built_in: Wgsl, ty: TypeId) -> Expr {
        if let Some(&known) = self.interface.built_ins.get(&built_in) {
            return known;
        }
        let parameter = self.parameter(name, ty, naga::Binding::BuiltIn(built_in));
        self.interface.built_ins.insert(built_in, parameter);
        parameter
    }

    /// An input that the translation needs, whether the shader declares it or not.
    pub fn built_in(&mut self, built_in: Wgsl, ty: TypeId) -> Expr {
        self.named_built_in("invocation", built_in, ty)
    }

    pub fn fragment_position(&mut self) -> Expr {
        self.named_built_in("position", Wgsl::Position { invariant: false }, POSITION)
    }

    fn declare_input(&mut self, id: InputId, input: &Varying, slot: u16) -> Result<Expr> {
        let (ty, name) = (self.module.types.slots(input.ty).1, short_name(&input.name));
        let Binding::BuiltIn(built_in) = input.binding else {
            let location = self.locations.input(id).saturating_add(slot.into());
            let binding =
                self.location(input, location, self.module.entry.stage.input_link() == Link::Rasterizer, false)?;
            return Ok(self.parameter(name, ty, binding));
        };
        let built_in = match built_in {
            BuiltIn::Position => Wgsl::Position { invariant: false },
            BuiltIn::VertexIndex => Wgsl::VertexIndex,
            BuiltIn::InstanceIndex => Wgsl::InstanceIndex,
            BuiltIn::FrontFacing => Wgsl::FrontFacing,
            BuiltIn::SampleIndex => Wgsl::SampleIndex,
            BuiltIn::SampleMask => Wgsl::SampleMask,
            BuiltIn::GlobalInvocationId => Wgsl::GlobalInvocationId,
            BuiltIn::LocalInvocationId => Wgsl::LocalInvocationId,
            BuiltIn::LocalInvocationIndex => Wgsl::LocalInvocationIndex,
            BuiltIn::WorkgroupId => Wgsl::WorkGroupId,
            BuiltIn::WorkgroupCount => Wgsl::NumWorkGroups,
            BuiltIn::PrimitiveId => {
                self.features.insert("primitive-index");
                Wgsl::PrimitiveIndex
            }
            BuiltIn::WaveSize | BuiltIn::LaneIndex => {
                self.need_waves()?;
                if built_in == BuiltIn::WaveSize { Wgsl::SubgroupSize } else { Wgsl::SubgroupInvocationId }
            }
            other => return self.refuse(name_of(other)),
        };
        Ok(self.named_built_in(name, built_in, ty))
    }

    fn location(
        &self,
        varying: &Varying,
        location: u32,
        is_interpolated: bool,
        is_dual: bool,
    ) -> Result<naga::Binding> {
        let Binding::Location { component: 0, blend_index, .. } = varying.binding else {
            return self.refuse("several inputs or outputs in one location");
        };
        let scalar = components(self.module.types.slots(varying.ty).1).0;
        if let Some(name) = missing_type(scalar) {
            return self.refuse(name);
        }
        let sampling = match varying.sampling {
            Sampling::Center => naga::Sampling::Center,
            Sampling::Centroid => naga::Sampling::Centroid,
            Sampling::Sample => naga::Sampling::Sample,
        };
        let (interpolation, sampling) = match varying.interpolation {
            _ if !is_interpolated => (None, None),
            Interpolation::PerVertex => return self.refuse("GetAttributeAtVertex"),
            Interpolation::Perspective if scalar.is_float() => (Some(naga::Interpolation::Perspective), Some(sampling)),
            Interpolation::NoPerspective if scalar.is_float() => (Some(naga::Interpolation::Linear), Some(sampling)),
            _ => (Some(naga::Interpolation::Flat), None),
        };
        let blend_src = is_dual.then_some(blend_index.into());
        Ok(naga::Binding::Location { location, interpolation, sampling, blend_src, per_primitive: false })
    }

    fn declare_outputs(&mut self) -> Result<()> {
        let module = self.module;
        let is_rasterized = module.entry.stage.output_link() == Link::Rasterizer;
        let outputs = module.outputs.items();
        let is_dual = outputs.iter().any(|it| matches!(it.binding, Binding::Location { blend_index: 1, .. }));
        let colours = outputs.iter().filter(|it| matches!(it.binding, Binding::Location { .. }));
        let kinds: Vec<_> = colours.map(|it| module.types.slots(it.ty)).map(|(n, ty)| (n, components(ty).0)).collect();
        let is_pair = matches!(kinds[..], [first @ (1, _), second] if first == second);
        let mut members = Vec::new();
        for (id, output) in module.outputs.iter() {
            self.out.location = output.location;
            let ((count, slot_type), name) = (module.types.slots(output.ty), short_name(&output.name));
            let first = members.len() as u32;
            let built_in = match output.binding {
                Binding::Location { .. } => {
                    let location = self.locations.output(id);
                    if is_dual && location != 0 {
                        return self.refuse("a second render target with dual-source blending");
                    } else if is_dual && !is_pair {
                        return self.refuse("dual-source blending with other than two outputs of one type");
                    }
                    let slot_type = if is_rasterized { slot_type } else { TypeId::vector(components(slot_type).0, 4) };
                    for slot in 0..count {
                        members.push((
                            name,
                            self.value_type(slot_type),
                            self.location(output, location.saturating_add(slot), is_rasterized, is_dual)?,
                        ));
                    }
                    self.features.extend(is_dual.then_some("dual-source-blending"));
                    self.features.extend((components(slot_type).0 == Scalar::F16).then_some("shader-f16"));
                    self.interface.members.insert(id, first);
                    continue;
                }
                Binding::BuiltIn(BuiltIn::Position) => Wgsl::Position { invariant: output.invariant },
                Binding::BuiltIn(BuiltIn::Depth) => Wgsl::FragDepth,
                Binding::BuiltIn(BuiltIn::SampleMask) => Wgsl::SampleMask,
                Binding::BuiltIn(BuiltIn::ClipDistance) if self.is_written(id) => {
                    self.features.insert("clip-distances");
                    Wgsl::ClipDistances
                }
                // These are refused if they are written.
                Binding::BuiltIn(_) => continue,
            };
            let Some(stored) = self.shapes.natural(&mut self.out, output.ty, &[]) else { continue };
            members.push((name, stored.ty, naga::Binding::BuiltIn(built_in)));
            self.interface.members.insert(id, first);
        }
        if is_rasterized && !outputs.iter().any(|it| it.binding == Binding::BuiltIn(BuiltIn::Position)) {
            let binding = naga::Binding::BuiltIn(Wgsl::Position { invariant: false });
            members.push(("position", self.value_type(POSITION), binding));
        }
        if members.is_empty() {
            return Ok(());
        }
        // The offsets mean nothing here, so each member gets room for the largest.
        const ROOM: u32 = 32;
        let span = ROOM * members.len() as u32;
        let members = members.into_iter().zip((0..).step_by(ROOM as usize)).map(|((name, ty, binding), offset)| {
            naga::StructMember { name: Some(name.into()), ty, binding: Some(binding), offset }
        });
        let inner = TypeInner::Struct { members: members.collect(), span };
        let ty =
            self.out.module.types.insert(naga::Type { name: Some("Outputs".into()), inner }, naga::Span::UNDEFINED);
        self.out.function.result = Some(naga::FunctionResult { ty, binding: None });
        self.interface.outputs = Some(self.out.local("outputs", ty));
        Ok(())
    }

    fn is_written(&self, id: OutputId) -> bool {
        let mut is_written = false;
        self.code.walk(self.module.body(), &mut |_, inst| {
            is_written |= matches!(inst.op, Op::StoreOutput { output, .. } if output == id);
        });
        is_written
    }

    pub fn store_output(&mut self, id: OutputId, slot: u16, value: Value) -> Result<()> {
        let binding = self.module.outputs[id].binding;
        let pointer = match (self.interface.outputs.zip(self.interface.members.get(&id).copied()), binding) {
            (Some((outputs, member)), Binding::BuiltIn(BuiltIn::ClipDistance)) => {
                let distances = self.out.at(outputs, member);
                self.out.at(distances, slot.into())
            }
            (Some((outputs, member)), _) => self.out.at(outputs, member + u32::from(slot)),
            (_, Binding::BuiltIn(BuiltIn::PointSize)) if self.numbers(value) == Some(vec![1.0]) => return Ok(()),
            (_, Binding::BuiltIn(built_in)) => return self.refuse(name_of(built_in)),
            _ => return self.refuse("this output"),
        };
        let ((scalar, size), mut value) = (components(self.code.ty(value)), self.value(value)?);
        // WebGPU refuses a colour with fewer components than its target has.
        if size < 4
            && self.module.entry.stage.output_link() == Link::RenderTargets
            && matches!(binding, Binding::Location { .. })
        {
            let mut parts = vec![value];
            for component in size..4 {
                let number = self.out.u32(u32::from(component == 3));
                parts.push(self.out.convert(number, scalar));
            }
            value = self.out.vector(TypeId::vector(scalar, 4), &parts);
        }
        self.out.store(pointer, value);
        Ok(())
    }

    pub fn leave(&mut self) {
        let value = self.interface.outputs.map(|outputs| self.out.load(outputs));
        self.out.statement(Statement::Return { value });
    }
}

/// "color" for "input.color".
fn short_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
