//! What geometry, tessellation and mesh stages add to the IR: the shape of what they read and give, and their operations.

use crate::OutputId;

/// By Direct3D's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Point = 1,
    Line,
    Triangle,
    LineAdjacency = 6,
    TriangleAdjacency,
}

impl Primitive {
    pub fn vertex_count(self) -> u32 {
        match self {
            Self::Point | Self::Line | Self::Triangle => self as u32,
            Self::LineAdjacency => 4,
            Self::TriangleAdjacency => 6,
        }
    }
}

/// By Direct3D's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Isoline = 1,
    Triangle,
    Quad,
}

impl Domain {
    /// How many tessellation factors it has for its edges, and for its inside.
    pub fn factor_counts(self) -> [u32; 2] {
        [self as u32 + 1, self as u32 - 1]
    }
}

/// By Direct3D's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partitioning {
    Integer = 1,
    Pow2,
    FractionalOdd,
    FractionalEven,
}

/// A stage leaves at its default what it does not state.
#[derive(Clone, Copy, Debug, Default)]
pub struct Primitives {
    /// What a geometry shader reads, unless that is a patch.
    pub input: Option<Primitive>,
    /// What a geometry or mesh shader gives, or a hull shader has the tessellator give.
    pub output: Option<Primitive>,
    /// Of the primitive or patch that is read.
    pub input_vertices: u32,
    /// The source picks one of those by an index that it computes.
    pub picks_vertex: bool,
    /// A hull shader's control points, or the most vertices that a geometry or mesh shader gives.
    pub output_vertices: u32,
    /// The most that a mesh shader gives.
    pub output_primitives: u32,
    /// This and the next are a geometry shader's.
    pub instances: u32,
    pub streams: u8,
    pub domain: Option<Domain>,
    pub partitioning: Option<Partitioning>,
    pub is_clockwise: bool,
    /// A promise about the tessellation factors, which changes none of them.
    pub max_factor: Option<f32>,
    /// Of a task or mesh shader's payload, laid out as in C.
    pub payload_bytes: Option<u32>,
}

/// What there is one value of an input or output for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rate {
    #[default]
    Invocation,
    /// Each vertex of a primitive, patch or mesh. Loads and stores say which.
    Vertex,
    /// Each primitive of a mesh. Stores say which.
    Primitive,
    Patch,
    /// Each vertex that is emitted to this stream.
    Stream(u8),
}

impl Rate {
    pub fn is_indexed(self) -> bool {
        matches!(self, Self::Vertex | Self::Primitive)
    }

    pub fn stream(self) -> u8 {
        if let Self::Stream(stream) = self { stream } else { 0 }
    }
}

/// Brackets list the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PrimitiveOp {
    /// `[control point]`: one slot of what a hull shader has written.
    LoadOutput {
        output: OutputId,
        slot: u16,
    },
    /// `[scalar, vertex or primitive]`: one component of a slot of a mesh shader's output.
    StoreComponent {
        output: OutputId,
        slot: u16,
        component: u8,
    },
    /// Gives this stream a vertex of its outputs, which are then undefined.
    EmitVertex(u8),
    EndStrip(u8),
    /// A `Bool`. Direct3D runs a hull shader once for each control point, where this is false, and then once more.
    IsPatchPhase,
    /// Vulkan's hull shader waits until all of its control points are written.
    AwaitControlPoints,
    /// `[U32 vertices, U32 primitives]`
    SetMeshCounts,
    /// `[three U32 counts of groups, pointer to the payload's variable]`: waits for the workgroup, and launches the
    /// mesh shaders. The invocation may stop here.
    DispatchMesh,
}
