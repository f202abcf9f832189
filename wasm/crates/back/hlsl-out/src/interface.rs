//! The stage's inputs and outputs. Location N is `TEXCOORDN`, in location order and before the system values, so
//! that the signatures of two stages meet on the same registers.

use clike::{Expressions, Name, Names, Precedence};
use ir::{
    At, Binding, BuiltIn, DepthBound, Dimension, Id, InputId, Interpolation, Link, Module, Op, OutputId, Sampling,
    Scalar, Type, TypeId, Value, Varying,
};

use crate::reserved::is_reserved;
use crate::writer::Writer;

const MAX_REGISTERS: u32 = 32;
const MAX_TARGETS: u32 = 8;
const MAX_DISTANCES: u32 = 8;

/// In the order of a signature, with their members' names. The first `LINKED` pass from vertex to fragment.
const SYSTEM_VALUES: [(BuiltIn, &str, &str); 21] = [
    (BuiltIn::Position, "SV_Position", "position"),
    (BuiltIn::ClipDistance, "SV_ClipDistance", "clipDistance"),
    (BuiltIn::CullDistance, "SV_CullDistance", "cullDistance"),
    (BuiltIn::Layer, "SV_RenderTargetArrayIndex", "layer"),
    (BuiltIn::ViewportIndex, "SV_ViewportArrayIndex", "viewport"),
    (BuiltIn::ShadingRate, "SV_ShadingRate", "shadingRate"),
    (BuiltIn::VertexIndex, "SV_VertexID", "vertexId"),
    (BuiltIn::InstanceIndex, "SV_InstanceID", "instanceId"),
    (BuiltIn::PrimitiveId, "SV_PrimitiveID", "primitiveId"),
    (BuiltIn::FrontFacing, "SV_IsFrontFace", "isFrontFace"),
    (BuiltIn::SampleIndex, "SV_SampleIndex", "sampleIndex"),
    (BuiltIn::Barycentrics, "SV_Barycentrics", "barycentrics"),
    (BuiltIn::SampleMask, "SV_Coverage", "coverage"),
    (BuiltIn::FullyCovered, "SV_InnerCoverage", "innerCoverage"),
    (BuiltIn::ViewIndex, "SV_ViewID", "viewId"),
    (BuiltIn::Depth, "SV_Depth", "depth"),
    (BuiltIn::StencilReference, "SV_StencilRef", "stencilRef"),
    (BuiltIn::GlobalInvocationId, "SV_DispatchThreadID", "dispatchThreadId"),
    (BuiltIn::LocalInvocationId, "SV_GroupThreadID", "groupThreadId"),
    (BuiltIn::WorkgroupId, "SV_GroupID", "groupId"),
    (BuiltIn::LocalInvocationIndex, "SV_GroupIndex", "groupIndex"),
];
const LINKED: usize = 6;

/// A member of the input or output struct.
struct Field<'a> {
    name: Name<'a>,
    /// Orders the members: the place in `SYSTEM_VALUES` if it is there, then the semantic's index.
    rank: (Option<usize>, u32),
    scalar: Scalar,
    columns: u8,
    /// More than one makes it an array.
    rows: u32,
    interpolation: Interpolation,
    sampling: Sampling,
    invariant: bool,
}

#[derive(Default)]
struct Side<'a> {
    fields: Vec<Field<'a>>,
    /// For each varying: whether the code touches it, and its first field.
    used: Vec<bool>,
    first_field: Vec<Option<usize>>,
}

impl Side<'_> {
    fn find(&self, built_in: BuiltIn) -> Option<&Field<'_>> {
        self.fields.iter().find(|field| field.rank.0 == rank(built_in))
    }
}

pub(crate) struct Interface<'a> {
    inputs: Side<'a>,
    outputs: Side<'a>,
}

impl Interface<'_> {
    pub fn new(module: &Module) -> Self {
        let side = |count| Side { used: vec![false; count], ..Side::default() };
        Self { inputs: side(module.inputs.len()), outputs: side(module.outputs.len()) }
    }

    pub fn note_use(&mut self, op: Op) {
        match op {
            Op::LoadInput { input, .. } | Op::InterpolateInput { input, .. } => self.inputs.used[input.index()] = true,
            Op::StoreOutput { output, .. } => self.outputs.used[output.index()] = true,
            _ => {}
        }
    }

    pub fn has_outputs(&self) -> bool {
        !self.outputs.fields.is_empty()
    }
}

fn rank(built_in: BuiltIn) -> Option<usize> {
    let declared = match built_in {
        BuiltIn::SamplePosition => BuiltIn::SampleIndex,
        BuiltIn::BarycentricsNoPerspective => BuiltIn::Barycentrics,
        _ => built_in,
    };
    SYSTEM_VALUES.iter().position(|&(known, ..)| known == declared)
}

fn is_distance(varying: &Varying) -> bool {
    matches!(varying.binding, Binding::BuiltIn(BuiltIn::ClipDistance | BuiltIn::CullDistance))
}

impl<'a> Writer<'a> {
    pub fn declare_interface(&mut self) {
        let module = self.module;
        let [inputs, outputs] = [&mut self.interface.inputs, &mut self.interface.outputs].map(std::mem::take);
        let mut inputs = self.collect_fields(inputs, module.inputs.items(), true);
        let is_subpass = |ty| matches!(module.types[ty], Type::Image(image) if image.dimension == Dimension::Subpass);
        let needs_position = module.resources.items().iter().any(|resource| is_subpass(resource.ty))
            || inputs.fields.iter().any(|field| field.rank.0.is_some_and(|rank| rank < LINKED));
        if module.entry.stage.shades_fragments() && needs_position && inputs.find(BuiltIn::Position).is_none() {
            inputs.fields.push(Field {
                name: "position".into(),
                rank: (rank(BuiltIn::Position), 0),
                scalar: Scalar::F32,
                columns: 4,
                rows: 1,
                interpolation: Interpolation::Perspective,
                sampling: Sampling::Center,
                invariant: false,
            });
        }
        self.interface.inputs = self.declare_struct(inputs, true);
        let outputs = self.collect_fields(outputs, module.outputs.items(), false);
        self.interface.outputs = self.declare_struct(outputs, false);
    }

    fn collect_fields(&mut self, mut side: Side<'a>, varyings: &'a [Varying], is_input: bool) -> Side<'a> {
        for (index, varying) in varyings.iter().enumerate() {
            self.location = varying.location;
            let (rows, slot) = self.module.types.slots(varying.ty);
            let (scalar, columns) = slot.shape();
            let Varying { interpolation, sampling, invariant, .. } = *varying;
            let name = varying.name.rsplit_once(".var.").map_or(varying.name.as_str(), |(_, name)| name).into();
            let field = Field { name, rank: (None, 0), scalar, columns, rows, interpolation, sampling, invariant };
            let first = match varying.binding {
                Binding::Location { component, blend_index, .. } => {
                    let location = self.plan.locations.of(is_input, index);
                    let rank = (None, location.saturating_add(blend_index.into()));
                    self.add_located(&mut side.fields, Field { rank, columns: columns + component, ..field }, is_input)
                }
                Binding::BuiltIn(built_in) => {
                    self.add_system_value(&mut side.fields, built_in, field, side.used[index])
                }
            };
            side.first_field.push(first);
        }
        side
    }

    /// Varyings that share a location by components share a field.
    fn add_located(&mut self, fields: &mut Vec<Field<'a>>, field: Field<'a>, is_input: bool) -> Option<usize> {
        let end = |field: &Field| field.rank.1.saturating_add(field.rows);
        if field.scalar.bits() == 64 {
            self.refuse("a 64-bit input or output");
        } else if field.rows > MAX_REGISTERS || fields.len() > 4 * MAX_REGISTERS as usize {
            self.refuse("inputs or outputs that need more than 32 registers");
            return None;
        } else if self.module.entry.stage.link(is_input) == Link::RenderTargets && end(&field) > MAX_TARGETS {
            self.refuse("more than 8 render targets");
        }
        let overlaps =
            |other: &Field| other.rank.0.is_none() && other.rank.1 < end(&field) && field.rank.1 < end(other);
        let Some(shared) = fields.iter().position(overlaps) else {
            fields.push(field);
            return Some(fields.len() - 1);
        };
        let kind = |field: &Field| (field.rank, field.rows, field.scalar, field.interpolation, field.sampling);
        if kind(&fields[shared]) != kind(&field) {
            self.refuse("inputs or outputs of different kinds in one location");
        }
        fields[shared].columns = fields[shared].columns.max(field.columns);
        Some(shared)
    }

    fn add_system_value(
        &mut self,
        fields: &mut Vec<Field<'a>>,
        built_in: BuiltIn,
        like: Field,
        used: bool,
    ) -> Option<usize> {
        let at = rank(built_in)?;
        // Declaring the sample's index makes the shader run once for each sample.
        if !used && at >= LINKED - 1 && built_in != BuiltIn::SampleIndex {
            return None;
        }
        let earlier = fields.iter().position(|field| field.rank.0 == Some(at));
        let mut field = Field {
            name: SYSTEM_VALUES[at].2.into(),
            rank: (Some(at), earlier.is_some().into()),
            rows: 1,
            interpolation: Interpolation::Perspective,
            ..like
        };
        let first = fields.len();
        match built_in {
            BuiltIn::SampleIndex | BuiltIn::SamplePosition if earlier.is_some() => return earlier,
            BuiltIn::SampleIndex | BuiltIn::SamplePosition | BuiltIn::FullyCovered => {
                (field.scalar, field.columns) = (Scalar::U32, 1);
            }
            BuiltIn::BarycentricsNoPerspective => field.interpolation = Interpolation::NoPerspective,
            BuiltIn::ClipDistance | BuiltIn::CullDistance => {
                let is_distance = |field: &&Field| matches!(field.rank.0, Some(1 | 2));
                let others: u32 = fields.iter().filter(is_distance).map(|field| u32::from(field.columns)).sum();
                if like.rows.saturating_add(others) > MAX_DISTANCES {
                    self.refuse("more than 8 clip and cull distances");
                    return None;
                }
                fields.extend((0..like.rows.div_ceil(4)).map(|index| Field {
                    name: field.name.clone(),
                    rank: (Some(at), index),
                    columns: (like.rows - index * 4).min(4) as u8,
                    ..field
                }));
                return Some(first);
            }
            _ => {}
        }
        fields.push(field);
        Some(first)
    }

    fn declare_struct(&mut self, mut side: Side<'a>, is_input: bool) -> Side<'a> {
        if side.fields.is_empty() {
            return side;
        }
        let entry = &self.module.entry;
        let mut order: Vec<_> = side.fields.iter_mut().collect();
        source::sort_by_key(&mut order, |field| field.rank);
        let mut names = Names::new(is_reserved);
        self.head.put(if is_input { "struct Input" } else { "struct Output" }).open();
        for field in order {
            field.name = names.claim(std::mem::take(&mut field.name));
            let system_value = field.rank.0.map(|at| SYSTEM_VALUES[at]);
            let is_position = system_value.is_some_and(|(built_in, ..)| built_in == BuiltIn::Position);
            let head = self.head.line().put(if field.invariant && !is_input { "precise " } else { "" });
            if entry.stage.link(is_input) == Link::Rasterizer {
                head.put(match (field.interpolation, field.sampling) {
                    // A bounded depth is measured against a position that lies within the primitive.
                    (_, Sampling::Center) if is_position && entry.depth_bound.is_some() => "noperspective centroid ",
                    (_, Sampling::Sample) if is_position => "noperspective sample ",
                    (_, Sampling::Centroid) if is_position => "noperspective centroid ",
                    _ if !field.scalar.is_float() => ["nointerpolation ", ""][usize::from(system_value.is_some())],
                    (Interpolation::Flat | Interpolation::PerVertex, _) => "nointerpolation ",
                    (Interpolation::Perspective, Sampling::Center) => "",
                    (Interpolation::Perspective, Sampling::Centroid) => "centroid ",
                    (Interpolation::Perspective, Sampling::Sample) => "sample ",
                    (Interpolation::NoPerspective, Sampling::Center) => "noperspective ",
                    (Interpolation::NoPerspective, Sampling::Centroid) => "noperspective centroid ",
                    (Interpolation::NoPerspective, Sampling::Sample) => "noperspective sample ",
                });
            }
            crate::types::put_type(head, &self.module.types, TypeId::vector(field.scalar, field.columns.min(4)));
            head.char(' ').put(&field.name);
            if field.rows > 1 {
                head.char('[').unsigned(field.rows).char(']');
            }
            head.put(" : ");
            match (system_value, entry.depth_bound) {
                (None, _) if entry.stage.link(is_input) == Link::RenderTargets => {
                    head.put("SV_Target").unsigned(field.rank.1)
                }
                (None, _) => head.put("TEXCOORD").unsigned(field.rank.1),
                (Some((BuiltIn::Depth, ..)), Some(DepthBound::GreaterEqual)) => head.put("SV_DepthGreaterEqual"),
                (Some((BuiltIn::Depth, ..)), Some(DepthBound::LessEqual)) => head.put("SV_DepthLessEqual"),
                (Some((_, semantic, _)), _) => head.put(semantic).put(if field.rank.1 == 0 { "" } else { "1" }),
            };
            head.end();
        }
        self.head.close().put(";\n\n");
        side
    }

    pub fn signature(&mut self, name: &str) {
        self.head.put(if self.interface.has_outputs() { "Output " } else { "void " }).put(name);
        self.head.put(if self.interface.inputs.fields.is_empty() { "() {\n" } else { "(Input input) {\n" });
    }

    /// Writes the first statements of the entry function.
    pub fn enter(&mut self) {
        if self.interface.has_outputs() {
            self.text().line().put("Output output = (Output)0").end();
        }
        let mut inputs = self.module.inputs.items().iter().zip(&self.interface.inputs.used);
        if inputs.any(|(input, &used)| used && input.binding == Binding::BuiltIn(BuiltIn::Position)) {
            self.text().line();
            self.position().put(".w = 1.0f / ").position().put(".w").text().end();
        }
    }

    pub fn position(&mut self) -> &mut Self {
        match self.interface.inputs.find(BuiltIn::Position) {
            Some(field) => _ = self.printer.text.put("input.").put(&field.name),
            None => self.refuse("a subpass input outside a fragment shader"),
        }
        self
    }

    /// Writes one slot of a varying whose first field is `first`.
    fn slot(&mut self, is_input: bool, varying: &Varying, first: usize, slot: u16) -> &mut Self {
        let side = if is_input { &self.interface.inputs } else { &self.interface.outputs };
        let (field, component) = match varying.binding {
            _ if is_distance(varying) => (&side.fields[first + usize::from(slot / 4)], (slot % 4) as u8),
            Binding::Location { component, .. } => (&side.fields[first], component),
            Binding::BuiltIn(_) => (&side.fields[first], 0),
        };
        let text = self.printer.text.put(if is_input { "input." } else { "output." }).put(&field.name);
        if field.rows > 1 {
            text.char('[').unsigned(slot).char(']');
        }
        let size = self.module.types.slots(varying.ty).1.components().map_or(1, |(_, size)| size);
        if size < field.columns {
            (component..component + size).fold(text.char('.'), |text, at| text.component(at.into()));
        }
        self
    }

    pub fn load_input(&mut self, input: InputId, slot: u16) -> &mut Self {
        let varying = &self.module.inputs[input];
        match (self.interface.inputs.first_field[input.index()], varying.binding) {
            (Some(first), Binding::BuiltIn(BuiltIn::SamplePosition)) => {
                self.put("(GetRenderTargetSamplePosition(").slot(true, varying, first, 0).put(") + 0.5f)")
            }
            (Some(first), Binding::BuiltIn(BuiltIn::FullyCovered)) => {
                self.put("bool(").slot(true, varying, first, 0).put(" & 1u)")
            }
            (Some(first), _) => self.slot(true, varying, first, slot),
            (_, Binding::BuiltIn(BuiltIn::WaveSize)) => self.put("WaveGetLaneCount()"),
            (_, Binding::BuiltIn(BuiltIn::LaneIndex)) => self.put("WaveGetLaneIndex()"),
            (_, Binding::BuiltIn(BuiltIn::WaveCount)) => {
                let threads = self.module.entry.thread_count.into_iter().fold(1, u32::saturating_mul);
                self.put("(").number(threads.saturating_sub(1)).put("u / WaveGetLaneCount() + 1u)")
            }
            (_, Binding::BuiltIn(BuiltIn::HelperInvocation)) => self.put("IsHelperLane()"),
            // Direct3D's points are one pixel wide.
            (_, Binding::BuiltIn(BuiltIn::PointCoord)) => self.put("float2(0.5f, 0.5f)"),
            (_, Binding::BuiltIn(built_in)) => {
                self.refuse(&format!("the built-in {built_in:?}"));
                self
            }
            _ => self,
        }
    }

    pub fn interpolate(&mut self, input: InputId, slot: u16, at: At, args: &[Value]) -> &mut Self {
        let varying = &self.module.inputs[input];
        if varying.binding == Binding::BuiltIn(BuiltIn::Position) {
            self.refuse("evaluating the position at another point of the pixel");
        }
        let function = match at {
            At::Vertex => {
                self.refuse("an attribute at one vertex, which needs shader model 6.1");
                return self;
            }
            _ if varying.interpolation == Interpolation::Flat => return self.load_input(input, slot),
            At::Centroid => "EvaluateAttributeCentroid(",
            At::Sample => "EvaluateAttributeAtSample(",
            At::Offset => "EvaluateAttributeSnapped(",
        };
        self.put(function).load_input(input, slot);
        match *args {
            // In sixteenths of a pixel.
            [offset] if at == At::Offset => self.put(", int2(").operand(offset, Precedence::Product).put(" * 16.0f))"),
            [index] => self.put(", ").argument(index).put(")"),
            _ => self.put(")"),
        }
    }

    /// An output that Direct3D does not have, such as the point size, is dropped.
    pub fn store_output(&mut self, output: OutputId, slot: u16, value: Value) {
        if let Some(first) = self.interface.outputs.first_field[output.index()] {
            self.text().line();
            self.slot(false, &self.module.outputs[output], first, slot).put(" = ").argument(value).text().end();
        }
    }
}
