use crate::{Arena, Code, FunctionId, ImageFormat, Location, Region, Scalar, Space, Stage, TypeId, Types, Value};

crate::ids! { ResourceId, VariableId, InputId, OutputId, SpecConstantId, StringId }

/// One entry point and all that it needs.
#[derive(Clone, Debug)]
pub struct Module {
    pub entry: EntryPoint,
    pub types: Types,
    pub code: Code,
    /// In declaration order, used or not.
    pub resources: Arena<ResourceId, Resource>,
    pub variables: Arena<VariableId, Variable>,
    /// In declaration order, used or not. A built-in is listed at most once.
    pub inputs: Arena<InputId, Varying>,
    pub outputs: Arena<OutputId, Varying>,
    pub spec_constants: Arena<SpecConstantId, SpecConstant>,
    pub strings: Arena<StringId, String>,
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
                early_fragment_tests: false,
                post_depth_coverage: false,
                depth_bound: None,
            },
            types: Types::default(),
            code: Code::default(),
            resources: Arena::default(),
            variables: Arena::default(),
            inputs: Arena::default(),
            outputs: Arena::default(),
            spec_constants: Arena::default(),
            strings: Arena::default(),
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
    pub early_fragment_tests: bool,
    pub post_depth_coverage: bool,
    pub depth_bound: Option<DepthBound>,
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

#[derive(Clone, Debug)]
pub struct Resource {
    pub name: String,
    /// The type of one handle.
    pub ty: TypeId,
    pub count: ResourceCount,
    /// Both are 0 for push constants.
    pub set: u32,
    pub binding: u32,
    pub format: ImageFormat,
    /// Writes are visible to other workgroups.
    pub coherent: bool,
    /// Accesses happen in primitive order (HLSL's `RasterizerOrdered` types).
    pub rasterizer_ordered: bool,
    /// An image that is not `storage`, but which SPIR-V declares as a read-only storage image (GLSL's `readonly`).
    pub read_only_storage: bool,
    /// A storage buffer that holds one `I32`, with the same `count`.
    pub counter: Option<ResourceId>,
    /// On an image: the sampler with which the source declared it as one descriptor.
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
            set: 0,
            binding: 0,
            format: ImageFormat::UNKNOWN,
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
    pub ty: TypeId,
    /// `Private`, `Constant` or `Workgroup`.
    pub space: Space,
    /// A constant. In legal form exactly the `Constant` variables have one.
    pub initializer: Option<Value>,
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct SpecConstant {
    pub name: String,
    pub id: u32,
    pub scalar: Scalar,
    pub default_bits: u64,
}

/// An input or output of the stage.
#[derive(Clone, Debug)]
pub struct Varying {
    pub name: String,
    /// As HLSL spelled it, with its index.
    pub semantic: Option<String>,
    /// A scalar, a vector, a matrix or an array of those. Only built-ins are `Bool`.
    pub ty: TypeId,
    pub binding: Binding,
    /// Integer and `F64` inputs of a fragment shader are `Flat`.
    pub interpolation: Interpolation,
    pub sampling: Sampling,
    pub invariant: bool,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    /// `blend_index` is 1 for the second source of dual-source blending.
    Location {
        location: u32,
        component: u8,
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
    /// Four `F32`s: a vertex's output, or a fragment's `FragCoord`, whose w is 1/w.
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
    /// A vertex's output or a fragment's input.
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
}
