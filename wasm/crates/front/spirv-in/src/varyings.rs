//! Inputs and outputs. The shader works on private copies, which the passes promote.

use ir::{
    At, Binding, BuiltIn, Id as _, InputId, Interpolation, Link, Op as Ir, Sampling, Scalar, Stage, Type, TypeId,
    Value, Varying,
};
use rustc_hash::FxHashMap;
use spirv::{BuiltIn as Spv, StorageClass};
use spirv_decl::{EntryPoint, Result, Varying as Declared};

use crate::reader::{Reader, Values};

/// Of one input or output.
const MAX_LOCATIONS: u32 = 4096;
const MAX_LOCATION: u32 = (1 << 24) - 1;
const UINT3: TypeId = TypeId::vector(Scalar::U32, 3);
const FLOAT2: TypeId = TypeId::vector(Scalar::F32, 2);
const FLOAT3: TypeId = TypeId::vector(Scalar::F32, 3);
const FLOAT4: TypeId = TypeId::vector(Scalar::F32, 4);

impl Reader<'_> {
    pub fn read_inputs(&mut self, entry: &EntryPoint) -> Result<()> {
        for declared in self.spirv.varyings(entry, StorageClass::Input)? {
            let is_used = self.enter_varying(&declared);
            if let Some(mask) = declared.built_in.and_then(Spv::from_u32).and_then(crate::subgroup::lane_mask_kind) {
                if is_used {
                    let (pointer, mask) = (self.copy_of(&declared, None)?, self.lane_mask(mask));
                    self.store_slot(pointer, mask)?;
                }
                continue;
            }
            let Some(varying) = self.varying(&declared, true, is_used)? else { continue };
            let (slot_type, sampling) = (self.b.module.types.slots(varying.ty).1, varying.sampling);
            let input = self.add_input(varying);
            if !is_used {
                continue;
            }
            // HLSL can ask for barycentrics twice, sampled differently.
            let resamples = sampling == Sampling::Centroid && self.b.module.inputs[input].sampling != sampling;
            for vertex in self.vertices_of(&declared)? {
                let copy = self.copy_of(&declared, vertex)?;
                for (slot, pointer) in (0..).zip(self.slot_pointers(copy, self.b.module.inputs[input].ty)?) {
                    let index = vertex.map(|vertex| self.b.u32(vertex));
                    let op = match vertex {
                        Some(_) => Ir::InterpolateInput { input, slot, at: At::Vertex },
                        None if resamples => Ir::InterpolateInput { input, slot, at: At::Centroid },
                        None => Ir::LoadInput { input, slot },
                    };
                    let value = self.b.emit(op, slot_type, index.as_slice());
                    self.store_slot(pointer, value)?;
                }
            }
        }
        self.check_overlap(self.b.module.inputs.items())
    }

    pub fn write_outputs(&mut self, entry: &EntryPoint) -> Result<()> {
        for declared in self.spirv.varyings(entry, StorageClass::Output)? {
            let is_used = self.enter_varying(&declared);
            let Some(varying) = self.varying(&declared, false, is_used)? else { continue };
            let (ty, outputs) = (varying.ty, &self.b.module.outputs);
            self.require(
                outputs.items().iter().all(|it| it.binding != varying.binding),
                "an output is declared twice",
            )?;
            let output = self.b.module.outputs.push(varying);
            let is_initialized =
                self.spirv.variable(declared.variable).is_some_and(|at| self.spirv.variables[at].initializer.is_some());
            if !is_used && !is_initialized {
                continue;
            }
            let copy = self.copy_of(&declared, None)?;
            for (slot, pointer) in (0..).zip(self.slot_pointers(copy, ty)?) {
                let value = self.b.load(pointer);
                let value = self.cast(value, self.b.module.types.slots(ty).1)?;
                self.b.emit(Ir::StoreOutput { output, slot }, TypeId::VOID, &[value]);
            }
        }
        self.check_overlap(self.b.module.outputs.items())
    }

    /// Says whether the shader uses it.
    fn enter_varying(&mut self, declared: &Declared) -> bool {
        let Some(variable) = self.spirv.variable(declared.variable) else { return false };
        self.move_to(self.spirv.variables[variable].offset);
        let member = declared.path.first().filter(|_| !declared.arrayed);
        self.used_members[variable] & member.map_or(u64::MAX, |&member| 1 << member.min(63)) != 0
    }

    fn vertices_of(&self, declared: &Declared) -> Result<Vec<Option<u32>>> {
        if !declared.arrayed {
            return Ok(vec![None]);
        }
        let (array, _) = self.b.pointee(self.global_pointer(declared.variable)?);
        let count = self.b.module.types.child_count(array);
        self.require(count <= 3, "an input has more than three vertices")?;
        Ok((0..count).map(Some).collect())
    }

    /// A pointer to the private copy.
    fn copy_of(&mut self, declared: &Declared, vertex: Option<u32>) -> Result<Value> {
        let root = self.global_pointer(declared.variable)?;
        Ok(vertex.iter().chain(&declared.path).fold(root, |pointer, &index| self.b.access_at(pointer, index)))
    }

    /// A pointer to each slot that a varying of type `ty` has.
    fn slot_pointers(&mut self, copy: Value, ty: TypeId) -> Result<Values> {
        let mut pointers = Values::from_slice(&[copy]);
        let mut level = self.b.pointee(copy).0;
        while level.components().is_none() {
            let count = self.b.module.types.child_count(level);
            let children = pointers.iter().flat_map(|&pointer| (0..count).map(move |index| (pointer, index)));
            // A sample mask may have more words than the one that matters.
            let children = children.take(MAX_LOCATIONS as usize);
            pointers = children.map(|(pointer, index)| self.b.access_at(pointer, index)).collect();
            level = self.b.module.types.child(level, 0);
            self.spend(pointers.len())?;
        }
        pointers.truncate(self.b.module.types.slots(ty).0 as usize);
        Ok(pointers)
    }

    fn store_slot(&mut self, pointer: Value, value: Value) -> Result<()> {
        let value = self.cast(value, self.b.pointee(pointer).0)?;
        self.b.store(pointer, value);
        Ok(())
    }

    /// Nothing for an unused built-in that is part of a block, such as `gl_PerVertex`, or that the IR lacks.
    fn varying(&mut self, declared: &Declared, is_input: bool, is_used: bool) -> Result<Option<Varying>> {
        let stage = self.b.module.entry.stage;
        let interpolated = stage.link(is_input) == Link::Rasterizer;
        let (binding, ty) = match declared.built_in.map(|id| (id, Spv::from_u32(id))) {
            Some(_) if !is_used && !declared.path.is_empty() => return Ok(None),
            Some((id, name)) => match name.and_then(|name| translate(name, stage, is_input)) {
                Some((built_in, ty)) => (Binding::BuiltIn(built_in), self.built_in_type(declared, ty)?),
                None if !is_used => return Ok(None),
                None => {
                    let name = name.map_or(id.to_string(), |name| format!("{name:?}"));
                    let role = if is_input { "an input" } else { "an output" };
                    return self.unsupported(&format!("the built-in {name} as {role} of this stage"));
                }
            },
            None => self.location_binding(declared, is_input)?,
        };
        let is_placed = declared.built_in.is_none();
        let scalar = self.b.module.types.scalar_of(self.b.module.types.slots(ty).1);
        let interpolation = match () {
            () if !interpolated || !is_placed => Interpolation::Perspective,
            () if declared.arrayed => Interpolation::PerVertex,
            () if declared.flat || is_input && !matches!(scalar, Some(Scalar::F16 | Scalar::F32)) => {
                Interpolation::Flat
            }
            () if declared.no_perspective => Interpolation::NoPerspective,
            () => Interpolation::Perspective,
        };
        let sampling = match () {
            () if interpolated && declared.sample => Sampling::Sample,
            () if interpolated && declared.centroid => Sampling::Centroid,
            () => Sampling::Center,
        };
        Ok(Some(Varying {
            rate: ir::Rate::Invocation,
            name: declared.name.clone(),
            semantic: declared.semantic.map(|text| ir::Semantic(text.into())),
            ty,
            binding,
            interpolation,
            sampling,
            invariant: declared.invariant,
            declared: Default::default(),
            location: self.b.location,
        }))
    }

    /// `VOID` stands for an array of floats, of the declared length.
    fn built_in_type(&mut self, declared: &Declared, ty: TypeId) -> Result<TypeId> {
        let given = self.ty(declared.ty)?;
        let is_distances = matches!(self.b.module.types[given], Type::Array { element: TypeId::F32, length: ..=8, .. });
        self.require(!declared.arrayed && (ty != TypeId::VOID || is_distances), "a built-in has the wrong type")?;
        Ok(if ty == TypeId::VOID { given } else { ty })
    }

    fn location_binding(&mut self, declared: &Declared, is_input: bool) -> Result<(Binding, TypeId)> {
        let stage = self.b.module.entry.stage;
        self.require(stage.link(is_input) != Link::Nothing, "a compute shader has no inputs or outputs at locations")?;
        if declared.location_count > MAX_LOCATIONS || declared.location > MAX_LOCATION {
            return self.too_large("an input or output takes over 4,096 locations, or starts past 16,777,215");
        }
        self.spend(declared.location_count as usize * 16)?;
        self.refuse_bytes(declared.ty, "an input or output")?;
        let ty = self.ty(declared.ty)?;
        self.shape(self.b.module.types.slots(ty).1, |scalar| scalar != Scalar::Bool)?;
        let blend_sources = if stage.link(is_input) == Link::RenderTargets { 2 } else { 1 };
        self.require(
            declared.component < 4 && declared.blend_index < blend_sources,
            "a Component or Index is too large",
        )?;
        let (component, blend_index) = (declared.component as u8, declared.blend_index as u8);
        Ok((Binding::Location { written: Some(declared.location), component, blend_index }, ty))
    }

    fn check_overlap(&self, varyings: &[Varying]) -> Result<()> {
        let mut taken = FxHashMap::<u32, u8>::default();
        for varying in varyings {
            let Binding::Location { written: Some(location), component, blend_index } = varying.binding else {
                continue;
            };
            let (slots, slot) = self.b.module.types.slots(varying.ty);
            let words = slot.components().map_or(4, |(scalar, size)| size * scalar.bytes().div_ceil(4) as u8);
            let count = slots * u32::from(words.div_ceil(4));
            let mask = (((1u32 << words.min(4)) - 1) << component) as u8;
            for location in location..location + count {
                let used = taken.entry(location).or_default();
                if mask > 0xf || *used & mask << (4 * blend_index) != 0 {
                    let offset = varying.location.word_offset().unwrap_or(0) as usize;
                    return Err(spirv_decl::invalid(
                        offset,
                        "an input or output overlaps another, or its location's end",
                    ));
                }
                *used |= mask << (4 * blend_index);
            }
        }
        Ok(())
    }

    fn add_input(&mut self, varying: Varying) -> InputId {
        let inputs = &mut self.b.module.inputs;
        let is_built_in = matches!(varying.binding, Binding::BuiltIn(_));
        let known =
            inputs.items().iter().position(|it| is_built_in && it.binding == varying.binding && it.ty == varying.ty);
        known.map_or_else(|| inputs.push(varying), InputId::from_index)
    }

    /// Reads a scalar built-in, whether or not the module declares it.
    pub fn built_in(&mut self, built_in: BuiltIn, ty: TypeId) -> Value {
        let input = self.add_input(Varying {
            rate: ir::Rate::Invocation,
            name: String::new(),
            semantic: None,
            ty,
            binding: Binding::BuiltIn(built_in),
            interpolation: Interpolation::Perspective,
            sampling: Sampling::Center,
            invariant: false,
            declared: Default::default(),
            location: self.b.location,
        });
        self.b.emit(Ir::LoadInput { input, slot: 0 }, ty, &[])
    }

    pub fn is_helper(&mut self) -> Result<Value> {
        self.require_stage(Stage::shades_fragments)?;
        Ok(self.built_in(BuiltIn::HelperInvocation, TypeId::BOOL))
    }
}

fn translate(name: Spv, stage: Stage, is_input: bool) -> Option<(BuiltIn, TypeId)> {
    let (vertex, fragment, compute) = match stage {
        Stage::Vertex => (true, false, false),
        Stage::Fragment => (false, true, false),
        Stage::Compute => (false, false, is_input),
        ir::native_stages!() => return None,
    };
    let (vertex_in, vertex_out) = (vertex && is_input, vertex && !is_input);
    let (fragment_in, fragment_out) = (fragment && is_input, fragment && !is_input);
    let (built_in, ty, allowed) = match name {
        Spv::Position => (BuiltIn::Position, FLOAT4, vertex_out),
        Spv::FragCoord => (BuiltIn::Position, FLOAT4, fragment_in),
        Spv::PointSize => (BuiltIn::PointSize, TypeId::F32, vertex_out),
        Spv::ClipDistance => (BuiltIn::ClipDistance, TypeId::VOID, vertex_out || fragment_in),
        Spv::CullDistance => (BuiltIn::CullDistance, TypeId::VOID, vertex_out || fragment_in),
        Spv::VertexIndex => (BuiltIn::VertexIndex, TypeId::U32, vertex_in),
        Spv::InstanceIndex => (BuiltIn::InstanceIndex, TypeId::U32, vertex_in),
        Spv::BaseVertex => (BuiltIn::BaseVertex, TypeId::U32, vertex_in),
        Spv::BaseInstance => (BuiltIn::BaseInstance, TypeId::U32, vertex_in),
        Spv::DrawIndex => (BuiltIn::DrawIndex, TypeId::U32, vertex_in),
        Spv::DeviceIndex => (BuiltIn::DeviceIndex, TypeId::U32, is_input),
        Spv::ViewIndex => (BuiltIn::ViewIndex, TypeId::U32, vertex_in || fragment_in),
        Spv::Layer => (BuiltIn::Layer, TypeId::U32, vertex_out || fragment_in),
        Spv::ViewportIndex => (BuiltIn::ViewportIndex, TypeId::U32, vertex_out || fragment_in),
        Spv::PrimitiveId => (BuiltIn::PrimitiveId, TypeId::U32, fragment_in),
        Spv::PrimitiveShadingRateKHR => (BuiltIn::ShadingRate, TypeId::U32, vertex_out),
        Spv::ShadingRateKHR => (BuiltIn::ShadingRate, TypeId::U32, fragment_in),
        Spv::FrontFacing => (BuiltIn::FrontFacing, TypeId::BOOL, fragment_in),
        Spv::PointCoord => (BuiltIn::PointCoord, FLOAT2, fragment_in),
        Spv::SampleId => (BuiltIn::SampleIndex, TypeId::U32, fragment_in),
        Spv::SamplePosition => (BuiltIn::SamplePosition, FLOAT2, fragment_in),
        Spv::SampleMask => (BuiltIn::SampleMask, TypeId::U32, fragment_in || fragment_out),
        Spv::FullyCoveredEXT => (BuiltIn::FullyCovered, TypeId::BOOL, fragment_in),
        Spv::HelperInvocation => (BuiltIn::HelperInvocation, TypeId::BOOL, fragment_in),
        Spv::BaryCoordKHR => (BuiltIn::Barycentrics, FLOAT3, fragment_in),
        Spv::BaryCoordNoPerspKHR => (BuiltIn::BarycentricsNoPerspective, FLOAT3, fragment_in),
        Spv::FragDepth => (BuiltIn::Depth, TypeId::F32, fragment_out),
        Spv::FragStencilRefEXT => (BuiltIn::StencilReference, TypeId::U32, fragment_out),
        Spv::GlobalInvocationId => (BuiltIn::GlobalInvocationId, UINT3, compute),
        Spv::LocalInvocationId => (BuiltIn::LocalInvocationId, UINT3, compute),
        Spv::WorkgroupId => (BuiltIn::WorkgroupId, UINT3, compute),
        Spv::NumWorkgroups => (BuiltIn::WorkgroupCount, UINT3, compute),
        Spv::LocalInvocationIndex => (BuiltIn::LocalInvocationIndex, TypeId::U32, compute),
        Spv::SubgroupSize => (BuiltIn::WaveSize, TypeId::U32, is_input),
        Spv::SubgroupLocalInvocationId => (BuiltIn::LaneIndex, TypeId::U32, is_input),
        Spv::SubgroupId => (BuiltIn::WaveIndex, TypeId::U32, compute),
        Spv::NumSubgroups => (BuiltIn::WaveCount, TypeId::U32, compute),
        _ => return None,
    };
    allowed.then_some((built_in, ty))
}
