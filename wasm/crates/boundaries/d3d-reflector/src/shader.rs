//! What both formats say of an entry point, and its way to metadata.

use d3d::{Class, Element, Semantic, Signature, Target};
use ir::{Domain, Interpolation, Location, Partitioning, Primitive, Primitives, Rate, Sampling, Stage};
use metadata::{
    Access, Direct3dResource, Image, Interface, Json, Resource, Shader, Signatures, Statistics, TooLarge, Varying,
};
use plan::{Counts, Descriptor, Kind, Options, Slot, Usage};

use crate::layouts::{TypeId, Types};
use crate::{Result, too_large};

/// DXIL's codes for the shapes of resources. Those of textures come before these.
pub mod shape {
    pub const TYPED_BUFFER: u32 = 10;
    pub const RAW_BUFFER: u32 = 11;
    pub const STRUCTURED_BUFFER: u32 = 12;
    pub const CONSTANTS: u32 = 13;
    pub const SAMPLER: u32 = 14;
    pub const TEXTURE_BUFFER: u32 = 15;
    pub const ACCELERATION_STRUCTURE: u32 = 16;
    pub const LAST: u32 = 18;
}

#[derive(Clone, Copy, Debug)]
pub struct Binding<'a> {
    pub name: &'a str,
    pub class: Class,
    /// Its number within its class.
    pub id: u32,
    pub shape: u32,
    pub space: u32,
    pub register: u32,
    /// 0 if it is unbounded.
    pub count: u32,
    pub texel: ir::Scalar,
    pub compares: bool,
    pub has_counter: bool,
    /// A constant buffer's size, or a structured buffer's stride.
    pub bytes: u32,
    pub contents: Option<TypeId>,
}

impl Binding<'_> {
    pub fn new(class: Class, shape: u32) -> Self {
        let (texel, contents) = (ir::Scalar::F32, None);
        Self {
            name: "",
            class,
            id: 0,
            shape,
            space: 0,
            register: 0,
            count: 1,
            texel,
            compares: false,
            has_counter: false,
            bytes: 0,
            contents,
        }
    }

    /// Takes a constant buffer's block, or a structured buffer's element, if the container has it.
    pub fn set_type(&mut self, ty: Option<TypeId>, types: &mut Types) -> Result<()> {
        self.contents = match self.shape {
            shape::RAW_BUFFER => Some(types.elements(None, 4)?),
            shape::STRUCTURED_BUFFER => Some(types.elements(ty, self.bytes)?),
            _ => ty,
        };
        Ok(())
    }

    fn descriptor(&self) -> Descriptor<'_> {
        Descriptor {
            name: self.name,
            kind: match self.shape {
                shape::TYPED_BUFFER => Kind::TexelBuffer,
                shape::RAW_BUFFER | shape::STRUCTURED_BUFFER | shape::TEXTURE_BUFFER => Kind::StorageBuffer,
                shape::CONSTANTS => Kind::UniformBuffer,
                shape::SAMPLER => Kind::Sampler,
                shape::ACCELERATION_STRUCTURE => Kind::AccelerationStructure,
                _ => Kind::Texture,
            },
            writable: self.class == Class::ReadWrite,
            set: self.space,
            binding: self.register,
            array: (self.count != 1).then_some(self.count),
            usage: Usage { used: true, compared: self.compares, ..Usage::default() },
            twin: None,
            samples: None,
            is_counter: false,
            location: Location::UNKNOWN,
        }
    }

    fn image(&self) -> Image {
        Image {
            dimension: match self.shape {
                1 | 6 => "1d",
                4 => "3d",
                5 | 9 => "cube",
                shape::TYPED_BUFFER => "buffer",
                _ => "2d",
            },
            arrayed: matches!(self.shape, 6..=9 | shape::LAST),
            multisampled: matches!(self.shape, 3 | 8),
            storage: self.class == Class::ReadWrite,
            depth: false,
            scalar: self.texel.into(),
            format: ir::ImageFormat::Unknown,
        }
    }
}

/// One row of a signature.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub semantic: &'a str,
    pub index: u32,
    pub is_system_value: bool,
    pub register: Option<u8>,
    /// Of four bits.
    pub mask: u8,
    pub scalar: ir::Scalar,
    pub stream: u8,
    /// Its `D3D_INTERPOLATION_MODE`.
    pub interpolation: u32,
}

#[derive(Clone, Debug)]
pub struct Entry<'a> {
    pub target: Target,
    pub name: &'a str,
    pub stage: Stage,
    pub thread_count: [u32; 3],
    pub primitives: Primitives,
    pub bindings: Vec<Binding<'a>>,
    /// Inputs, outputs, and what there is one of for each patch or primitive.
    pub signatures: [Vec<Row<'a>>; 3],
    /// The system values that are read by operations of their own, by SPIR-V's names.
    pub built_ins: Vec<&'static str>,
    pub statistics: Statistics,
}

/// By the code in a program's version.
pub fn stage_of(kind: u32) -> Option<Stage> {
    use Stage::*;
    match kind as usize {
        at @ 0..6 => Some([Fragment, Vertex, Geometry, TessellationControl, TessellationEvaluation, Compute][at]),
        at => [RayGeneration, Intersection, AnyHit, ClosestHit, Miss, Callable, Mesh, Task]
            .get(at.wrapping_sub(7))
            .copied(),
    }
}

/// The parts of `Primitives`, from Direct3D's codes.
pub mod codes {
    use super::*;

    fn pick<T: Copy>(code: u32, from_one: &[T]) -> Option<T> {
        from_one.get((code as usize).wrapping_sub(1)).copied()
    }

    /// `None` for a patch.
    pub fn input(code: u32) -> Option<Primitive> {
        use Primitive::*;
        [Point, Line, Triangle, LineAdjacency, TriangleAdjacency].into_iter().find(|&it| it as u32 == code)
    }

    /// A geometry shader's topology.
    pub fn output(code: u32) -> Option<Primitive> {
        use Primitive::*;
        pick(code, &[Point, Line, Line, Triangle, Triangle])
    }

    pub fn domain(code: u32) -> Option<Domain> {
        pick(code, &[Domain::Isoline, Domain::Triangle, Domain::Quad])
    }

    pub fn partitioning(code: u32) -> Option<Partitioning> {
        use Partitioning::*;
        pick(code, &[Integer, Pow2, FractionalOdd, FractionalEven])
    }

    /// What the tessellator gives, and whether that is clockwise.
    pub fn tessellated(code: u32) -> (Option<Primitive>, bool) {
        use Primitive::*;
        (pick(code, &[Point, Line, Triangle, Triangle]), code == 3)
    }
}

/// Looks in a table that is written as "key=value key=value". Case does not count.
pub fn look_up(table: &'static str, key: &str) -> Option<&'static str> {
    table
        .split(' ')
        .filter_map(|pair| pair.split_once('='))
        .find(|pair| pair.0.eq_ignore_ascii_case(key))
        .map(|pair| pair.1)
}

const BUILT_INS: &str = "SV_Position=Position SV_ClipDistance=ClipDistance SV_CullDistance=CullDistance \
    SV_RenderTargetArrayIndex=Layer SV_ViewportArrayIndex=ViewportIndex SV_ShadingRate=PrimitiveShadingRateKHR \
    SV_VertexID=VertexIndex SV_InstanceID=InstanceIndex SV_PrimitiveID=PrimitiveId SV_IsFrontFace=FrontFacing \
    SV_SampleIndex=SampleId SV_Barycentrics=BaryCoordKHR SV_Coverage=SampleMask SV_Depth=FragDepth \
    SV_DepthGreaterEqual=FragDepth SV_DepthLessEqual=FragDepth SV_StencilRef=FragStencilRefEXT \
    SV_TessFactor=TessLevelOuter SV_InsideTessFactor=TessLevelInner SV_CullPrimitive=CullPrimitiveEXT";
const FRAGMENT_BUILT_INS: &str = "SV_Position=FragCoord SV_ShadingRate=ShadingRateKHR";

impl Row<'_> {
    fn built_in(&self, stage: Stage) -> Option<&'static str> {
        let own = look_up(FRAGMENT_BUILT_INS, self.semantic).filter(|_| stage.shades_fragments());
        own.or_else(|| look_up(BUILT_INS, self.semantic)).filter(|_| self.is_system_value)
    }

    fn first_column(&self) -> u8 {
        self.mask.trailing_zeros() as u8 % 4
    }

    fn element(&self) -> Element {
        let mut it = Element::new(Semantic::Arbitrary, self.scalar, self.mask.count_ones() as u8, Location::UNKNOWN);
        (it.name, it.index, it.register) = (self.semantic.to_owned().into(), self.index, self.register);
        (it.first_column, it.stream) = (self.first_column(), self.stream);
        it
    }

    fn varying<'a>(&self, name: &'a str, location: u32, rate: Rate) -> Varying<'a> {
        Varying {
            name,
            semantic: Some(name),
            location,
            location_count: 1,
            component: 0,
            blend_index: 0,
            scalar: self.scalar.into(),
            vector_size: self.mask.count_ones(),
            interpolation: match self.interpolation {
                1 => Interpolation::Flat,
                4 | 5 | 7 => Interpolation::NoPerspective,
                _ => Interpolation::Perspective,
            },
            sampling: match self.interpolation {
                3 | 5 => Sampling::Centroid,
                6 | 7 => Sampling::Sample,
                _ => Sampling::Center,
            },
            rate,
        }
    }
}

/// `names` has the semantic of each row, with its index.
fn interface<'a>(entry: &Entry, names: &'a [Vec<String>; 3], is_input: bool, is_sdl: bool) -> Interface<'a> {
    let mut it = Interface::default();
    let has_third = is_input == entry.stage.is_same(Stage::TessellationEvaluation);
    let mut built_ins = if is_input { entry.built_ins.clone() } else { Vec::new() };
    for section in [usize::from(!is_input), 2].into_iter().take(1 + usize::from(has_third)) {
        for (row, name) in entry.signatures[section].iter().zip(&names[section]) {
            if let Some(name) = row.built_in(entry.stage) {
                built_ins.push(name);
                continue;
            }
            let rate = match section {
                2 if entry.stage.is_same(Stage::Mesh) => Rate::Primitive,
                2 => Rate::Patch,
                _ => Rate::Stream(row.stream),
            };
            let is_numbered = is_sdl || (!is_input && entry.stage.shades_fragments());
            let location = if is_numbered { row.index } else { it.varyings.len() as u32 };
            it.varyings.push(row.varying(name, location, rate));
        }
    }
    for name in built_ins {
        if !it.built_ins.contains(&name) {
            it.built_ins.push(name);
        }
    }
    it
}

/// The slots and the counts, and whether those are SDL GPU's.
fn place(entry: &Entry, descriptors: &[Descriptor]) -> (Vec<Slot>, Counts, bool) {
    let placement = plan::place(entry.stage, descriptors, Options { settled: true, ..Options::default() });
    let is_sdl_row = |row: &Row| row.is_system_value || row.semantic.eq_ignore_ascii_case("TEXCOORD");
    let is_sdl = entry.stage.is_in_sdl()
        && placement.slots.iter().all(|slot| slot.sdl.is_some())
        && entry.signatures.iter().flatten().all(is_sdl_row);
    (placement.slots, placement.counts, is_sdl)
}

pub fn write(entry: &Entry, types: &Types, json: &mut Json) -> Result<()> {
    let descriptors: Vec<_> = entry.bindings.iter().map(Binding::descriptor).collect();
    let (slots, counts, is_sdl) = place(entry, &descriptors);
    let resource = |at: usize| {
        let (it, Descriptor { kind, writable, .. }) = (&entry.bindings[at], descriptors[at]);
        let size = (kind == Kind::UniformBuffer && it.contents.is_none()).then_some(it.bytes);
        Resource {
            name: it.name,
            kind,
            access: if writable { Access::ReadWrite } else { Access::Read },
            count: it.count,
            slot: Slot { msl_index: None, sdl: slots[at].sdl.filter(|_| is_sdl), ..slots[at] },
            heap: None,
            is_shader_record: false,
            sampler: None,
            image: matches!(kind, Kind::Texture | Kind::TexelBuffer).then(|| it.image()),
            contents: it.contents,
            counter: None,
            input_attachment: None,
            direct3d: Some(Direct3dResource { class: it.class, has_counter: it.has_counter, size }),
            cursor: Default::default(),
        }
    };
    let name = |row: &Row| [row.semantic, &row.index.to_string()].concat();
    let names = entry.signatures.each_ref().map(|rows| rows.iter().map(name).collect());
    let signature =
        |rows: &Vec<Row>| Signature { elements: rows.iter().map(Row::element).collect(), ..Signature::default() };
    let signatures = Signatures { target: entry.target, sections: entry.signatures.each_ref().map(signature) };
    let shader = Shader {
        stage: entry.stage.name(),
        entry_point: entry.name,
        convention: (!is_sdl).then_some("direct3d"),
        counts: entry.stage.is_in_sdl().then_some((entry.stage, counts)),
        thread_count: entry.stage.has_workgroup().then_some(entry.thread_count),
        primitives: entry.primitives,
        resources: (0..descriptors.len()).map(resource).collect(),
        spec_constants: Vec::new(),
        inputs: interface(entry, &names, true, is_sdl),
        outputs: interface(entry, &names, false, is_sdl),
        signatures: if entry.stage.is_ray_stage() { Vec::new() } else { vec![signatures] },
        statistics: Some(entry.statistics),
        wgsl: None,
        source: None,
    };
    match shader.write(types, json) {
        Ok(()) if json.written() <= TooLarge::MAX_BYTES => Ok(()),
        _ => Err(too_large(TooLarge::MESSAGE)),
    }
}
