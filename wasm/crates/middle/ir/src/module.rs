use crate::{
    Arena, Code, DeclaredBuffers, FunctionId, ImageFormat, Location, Normalized, RayInterface, Region, Scalar, Space,
    Stage, TypeId, Types, Value,
};

use crate::{NameId, Primitives, Rate, SourceNames};

crate::ids! { ResourceId, VariableId, InputId, OutputId, SpecConstantId, StringId }

/// One entry point and all that it needs.
#[derive(Clone, Debug)]
pub struct Module {
    pub entry: EntryPoint,
    pub types: Types,
    pub code: Code,
    /// In declaration order, used or not.
    pub resources: Arena<ResourceId, Resource>,
    /// In order. Each resource is in one, except push constants, shader records, views of heaps and the counters that HLSL implies.
    pub declarations: Vec<Declaration>,
    pub variables: Arena<VariableId, Variable>,
    /// In declaration order, used or not. A built-in is listed at most once for each stream.
    pub inputs: Arena<InputId, Varying>,
    pub outputs: Arena<OutputId, Varying>,
    pub spec_constants: Arena<SpecConstantId, SpecConstant>,
    pub strings: Arena<StringId, String>,
    /// Given where a target is text.
    pub names: SourceNames,
    /// Given where DXIL is to be reflected.
    pub declared: Option<DeclaredBuffers>,
    /// Given for a ray shader that is read for DXIL.
    pub rays: RayInterface,
    /// Given where a debugger is to show variables and calls.
    pub debug: Option<Box<crate::debug::DebugInfo>>,
}

impl Module {
    /// The front end must set `entry.function`.
    pub fn new(stage: Stage, name: String, location: Location) -> Self {
        Self {
            entry: EntryPoint {
                name,
                stage,
                function: FunctionId(0),
                location,
                thread_count: [1; 3],
                wave_size: None,
                wave_size_range: None,
                early_fragment_tests: false,
                post_depth_coverage: false,
                depth_bound: None,
                waves_include_helpers: false,
                has_computed_offsets: false,
                primitives: Primitives::default(),
                has_byte_dots: false,
            },
            types: Types::default(),
            code: Code::default(),
            resources: Arena::default(),
            declarations: Vec::new(),
            variables: Arena::default(),
            inputs: Arena::default(),
            outputs: Arena::default(),
            spec_constants: Arena::default(),
            strings: Arena::default(),
            names: SourceNames::default(),
            declared: None,
            rays: RayInterface::default(),
            debug: None,
        }
    }

    pub fn body(&self) -> Region {
        self.code.functions[self.entry.function].body
    }
}

#[derive(Clone, Debug)]
pub struct EntryPoint {
    pub name: String,
    pub stage: Stage,
    /// Has no parameters and no result.
    pub function: FunctionId,
    pub location: Location,
    pub thread_count: [u32; 3],
    pub wave_size: Option<u32>,
    /// The smallest, the largest and the preferred size or 0, if `wave_size` was picked from a range.
    pub wave_size_range: Option<[u32; 3]>,
    pub early_fragment_tests: bool,
    pub post_depth_coverage: bool,
    pub depth_bound: Option<DepthBound>,
    /// Helper invocations take part in wave operations.
    pub waves_include_helpers: bool,
    /// Sampling may have texel offsets that are not constant, as every target that it is written to allows.
    pub has_computed_offsets: bool,
    pub primitives: Primitives,
    /// The target has an instruction for `DotBytes`, which the passes otherwise write out.
    pub has_byte_dots: bool,
}

/// A promise about the written depth, against the rasterised one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthBound {
    GreaterEqual,
    LessEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResourceCount {
    One,
    /// Several dimensions are flattened into one.
    Array(u32),
    Unbounded,
}

/// Whether the source declared a component with 16 bits. The IR may compute with 32 all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Narrowing {
    #[default]
    None,
    /// A 16-bit type.
    Half,
    /// `min16float` or one of its kin.
    Minimum,
}

impl Narrowing {
    /// The type that DXIL declares.
    pub fn of(self, scalar: Scalar) -> Scalar {
        match (self, scalar) {
            (Self::Half | Self::Minimum, Scalar::F32) => Scalar::F16,
            (Self::Half | Self::Minimum, Scalar::I32) => Scalar::I16,
            (Self::Half | Self::Minimum, Scalar::U32) => Scalar::U16,
            _ => scalar,
        }
    }
}

/// What the source calls a resource, beyond its type in the IR. Direct3D has a different kind of view for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The type says it all: a sampler, a constant buffer, push constants, a counter, or anything in SPIR-V.
    Plain,
    /// A texture or a typed buffer. `Texture2D<float2>` has two channels.
    Typed {
        channels: u8,
        narrowing: Narrowing,
        normalized: Normalized,
    },
    /// The constant buffer of the uniforms that are declared outside any.
    Globals,
    /// A `tbuffer` or a `TextureBuffer`.
    TextureBuffer,
    ByteAddress,
    Structured {
        stride: u32,
    },
    Append {
        stride: u32,
    },
    Consume {
        stride: u32,
    },
}

/// A table of descriptors of any type, which the shader indexes without declaring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heap {
    Resources,
    Samplers,
    /// The counter of each buffer among the resources, at the same index.
    Counters,
}

impl Heap {
    pub const ALL: [Heap; 3] = [Self::Resources, Self::Samplers, Self::Counters];
}

/// HLSL's `register(t3)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register {
    pub letter: u8,
    pub number: u32,
}

/// A declaration of resources, and what the source says about their place. The plan decides where they go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Declaration {
    /// The index of its first resource. A struct of resources has several, and a type that cannot be used has none.
    pub first: u32,
    pub count: u32,
    pub register: Option<Register>,
    /// The last `t`, `u`, `b` and `s` register that is written. A struct may have one of each.
    pub class_registers: [Option<u32>; 4],
    /// It is a struct, or an array of them.
    pub is_struct: bool,
    pub space: Option<u32>,
    /// `[[vk::binding]]`, or SPIR-V's decorations.
    pub set: Option<u32>,
    pub binding: Option<u32>,
    /// `[[vk::counter_binding]]`
    pub counter_binding: Option<u32>,
    /// `[[vk::combinedImageSampler]]`
    pub combines: bool,
}

impl Declaration {
    /// Of one resource, at a set and binding.
    pub fn at(resource: ResourceId, set: u32, binding: u32) -> Self {
        Self { first: resource.0, count: 1, set: Some(set), binding: Some(binding), ..Self::default() }
    }

    pub fn resources(&self) -> impl Iterator<Item = ResourceId> + Clone + use<> {
        (self.first..self.first + self.count).map(ResourceId)
    }
}

#[derive(Clone, Debug)]
pub struct Resource {
    pub name: String,
    /// The type of one handle.
    pub ty: TypeId,
    pub count: ResourceCount,
    pub view: View,
    /// It is an unbounded array that sees all of this heap as one type.
    pub heap: Option<Heap>,
    pub format: ImageFormat,
    /// Writes are visible to other workgroups.
    pub coherent: bool,
    /// Accesses happen in primitive order (HLSL's `RasterizerOrdered` types).
    pub rasterizer_ordered: bool,
    /// An image that is not `storage`, but which SPIR-V declares as a read-only storage image (GLSL's `readonly`).
    pub read_only_storage: bool,
    /// A storage buffer that holds one `I32`, with the same `count`.
    pub counter: Option<ResourceId>,
    /// On an image: the sampler with which the source declared it as one descriptor. The plan may pair others too.
    pub combined_sampler: Option<ResourceId>,
    pub input_attachment: Option<u32>,
    pub location: Location,
}

impl Resource {
    pub fn new(name: String, ty: TypeId, location: Location) -> Self {
        Self {
            name,
            ty,
            count: ResourceCount::One,
            view: View::Plain,
            heap: None,
            format: ImageFormat::Unknown,
            coherent: false,
            rasterizer_ordered: false,
            read_only_storage: false,
            counter: None,
            combined_sampler: None,
            input_attachment: None,
            location,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// May be empty, and need not be unique.
    pub name: String,
    /// Names the values that it holds, and in text a local that has stayed in memory, which has no `name`.
    pub source_name: NameId,
    pub ty: TypeId,
    /// Any but a buffer's.
    pub space: Space,
    /// A constant. In legal form exactly the `Constant` variables have one.
    pub initializer: Option<Value>,
    pub location: Location,
}

impl Variable {
    pub fn new(name: String, ty: TypeId, space: Space, initializer: Option<Value>, location: Location) -> Self {
        Self { name, source_name: NameId::NONE, ty, space, initializer, location }
    }
}

#[derive(Clone, Debug)]
pub struct SpecConstant {
    pub name: String,
    pub id: u32,
    pub scalar: Scalar,
    pub default_bits: u64,
}

/// Far more locations than any device has. It bounds the work on arrays of inputs and outputs.
pub const MAX_LOCATIONS: u32 = 1 << 15;

/// As HLSL spelled it, with its index.
#[derive(Clone, Debug)]
pub struct Semantic(pub String);

impl Semantic {
    /// A spelling's name and index.
    pub fn split(text: &str) -> (&str, u32) {
        let name = text.trim_end_matches(|c: char| c.is_ascii_digit());
        (name, if name.len() == text.len() { 0 } else { text[name.len()..].parse().unwrap_or(u32::MAX) })
    }

    pub fn index(&self) -> u32 {
        Self::split(&self.0).1
    }
}

/// An input or output of the stage.
#[derive(Clone, Debug)]
pub struct Varying {
    pub name: String,
    pub semantic: Option<Semantic>,
    /// A scalar, a vector, a matrix or an array of those. Only built-ins are `Bool`.
    pub ty: TypeId,
    pub binding: Binding,
    pub rate: Rate,
    /// Integer and `F64` inputs of a fragment shader are `Flat`.
    pub interpolation: Interpolation,
    pub sampling: Sampling,
    pub invariant: bool,
    pub declared: DeclaredAs,
    pub location: Location,
}

/// What Direct3D's signatures tell of a varying's declaration, beyond its type in the IR.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaredAs {
    pub narrowing: Narrowing,
    /// Of an array: its own index among the inputs or outputs. Of a field in an array of structs: that of
    /// the same field in the first struct.
    pub array: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    /// It takes locations, which the plan gives it.
    Location {
        /// `[[vk::location]]`, or SPIR-V's decoration.
        written: Option<u32>,
        component: u8,
        /// 1 for the second source of dual-source blending.
        blend_index: u8,
    },
    BuiltIn(BuiltIn),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    #[default]
    Perspective,
    NoPerspective,
    Flat,
    /// Read by `At::Vertex`; `LoadInput` gives the first vertex's value.
    PerVertex,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sampling {
    #[default]
    Center,
    Centroid,
    Sample,
}

/// Vulkan's built-ins, each with one type: `U32` unless noted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltIn {
    /// Four `F32`s: a vertex's output, or a fragment's `FragCoord`, whose w is 1/w. HLSL that is read for DXIL has w
    /// itself, and its clip and cull distances are no built-ins.
    Position,
    /// `F32`
    PointSize,
    /// An array of `F32`.
    ClipDistance,
    /// An array of `F32`.
    CullDistance,
    VertexIndex,
    InstanceIndex,
    BaseVertex,
    BaseInstance,
    DrawIndex,
    DeviceIndex,
    ViewIndex,
    Layer,
    ViewportIndex,
    PrimitiveId,
    ShadingRate,
    /// `Bool`
    FrontFacing,
    /// Two `F32`s.
    PointCoord,
    SampleIndex,
    /// Two `F32`s.
    SamplePosition,
    SampleMask,
    /// `Bool`
    FullyCovered,
    /// `Bool`. It changes with `Discard` and `Demote`.
    HelperInvocation,
    /// Three `F32`s.
    Barycentrics,
    /// Three `F32`s.
    BarycentricsNoPerspective,
    /// `F32`
    Depth,
    StencilReference,
    /// Three `U32`s, as are the next three.
    GlobalInvocationId,
    LocalInvocationId,
    WorkgroupId,
    WorkgroupCount,
    LocalInvocationIndex,
    WaveSize,
    LaneIndex,
    WaveIndex,
    WaveCount,
    /// A geometry shader's instance, or a hull shader's control point.
    InvocationId,
    /// An array of `F32`, as is the next.
    TessLevelOuter,
    TessLevelInner,
    /// Three `F32`s.
    TessCoord,
    /// One `U32` for each vertex of a mesh's primitive.
    PrimitiveIndices,
    /// `Bool`
    CullPrimitive,
}
