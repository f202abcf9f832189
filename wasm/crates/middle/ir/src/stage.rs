//! The stages, and the questions that the compiler asks about them.
//!
//! A `Stage` cannot be compared. Code asks one of the questions here, or matches without a default arm, so a new stage
//! does not compile until each place has an answer for it.

#[derive(Clone, Copy, Debug, Hash)]
pub enum Stage {
    Vertex,
    Fragment,
    Compute,
    /// HLSL's hull shader.
    TessellationControl,
    /// HLSL's domain shader.
    TessellationEvaluation,
    Geometry,
    /// HLSL's amplification shader.
    Task,
    Mesh,
    RayGeneration,
    Intersection,
    AnyHit,
    ClosestHit,
    Miss,
    Callable,
}

/// A pattern for the stages of a ray pipeline. With this and the next two, a match needs no default arm.
#[macro_export]
macro_rules! ray_stages {
    () => {
        $crate::Stage::RayGeneration
            | $crate::Stage::Intersection
            | $crate::Stage::AnyHit
            | $crate::Stage::ClosestHit
            | $crate::Stage::Miss
            | $crate::Stage::Callable
    };
}

/// A pattern for the stages that read a whole primitive or patch.
#[macro_export]
macro_rules! primitive_stages {
    () => {
        $crate::Stage::TessellationControl | $crate::Stage::TessellationEvaluation | $crate::Stage::Geometry
    };
}

/// A pattern for the stages that only the native convention has. They never reach MSL, HLSL or WGSL.
#[macro_export]
macro_rules! native_stages {
    () => {
        $crate::primitive_stages!() | $crate::Stage::Task | $crate::Stage::Mesh | $crate::ray_stages!()
    };
}

/// What a stage's inputs or outputs are connected to, built-ins aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    VertexBuffers,
    /// The values are interpolated on their way.
    Rasterizer,
    /// Another stage before the rasterizer.
    Stage,
    RenderTargets,
    Nothing,
}

impl Stage {
    pub const ALL: [Stage; 14] = [
        Stage::Vertex,
        Stage::Fragment,
        Stage::Compute,
        Stage::TessellationControl,
        Stage::TessellationEvaluation,
        Stage::Geometry,
        Stage::Task,
        Stage::Mesh,
        Stage::RayGeneration,
        Stage::Intersection,
        Stage::AnyHit,
        Stage::ClosestHit,
        Stage::Miss,
        Stage::Callable,
    ];

    /// As the API and the metadata spell it. Each is in `ALL` too.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
            Stage::TessellationControl => "tessellationControl",
            Stage::TessellationEvaluation => "tessellationEvaluation",
            Stage::Geometry => "geometry",
            Stage::Task => "task",
            Stage::Mesh => "mesh",
            Stage::RayGeneration => "rayGeneration",
            Stage::Intersection => "intersection",
            Stage::AnyHit => "anyHit",
            Stage::ClosestHit => "closestHit",
            Stage::Miss => "miss",
            Stage::Callable => "callable",
        }
    }

    /// As HLSL's `[shader("...")]` spells it.
    pub fn attribute(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::Fragment => "pixel",
            Stage::Compute => "compute",
            Stage::TessellationControl => "hull",
            Stage::TessellationEvaluation => "domain",
            Stage::Geometry => "geometry",
            Stage::Task => "amplification",
            Stage::Mesh => "mesh",
            Stage::RayGeneration => "raygeneration",
            Stage::Intersection => "intersection",
            Stage::AnyHit => "anyhit",
            Stage::ClosestHit => "closesthit",
            Stage::Miss => "miss",
            Stage::Callable => "callable",
        }
    }

    /// As messages spell it, with its article.
    pub fn description(self) -> String {
        let word = self.word();
        format!("{} {word} shader", if word.starts_with(['a', 'i']) { "an" } else { "a" })
    }

    /// What messages put before "shader".
    pub fn word(self) -> &'static str {
        if self.is_in_sdl() { self.name() } else { self.attribute() }
    }

    pub fn from_name(name: &str) -> Option<Stage> {
        Self::ALL.into_iter().find(|stage| stage.name() == name)
    }

    pub fn from_attribute(text: &str) -> Option<Stage> {
        Self::ALL.into_iter().find(|stage| stage.attribute() == text)
    }

    pub fn is_same(self, other: Stage) -> bool {
        self as u8 == other as u8
    }

    pub fn input_link(self) -> Link {
        match self {
            Stage::Vertex => Link::VertexBuffers,
            Stage::Fragment => Link::Rasterizer,
            primitive_stages!() => Link::Stage,
            Stage::Compute | Stage::Task | Stage::Mesh | ray_stages!() => Link::Nothing,
        }
    }

    /// A stage that may be the last before the rasterizer is taken to be so.
    pub fn output_link(self) -> Link {
        match self {
            Stage::Vertex | Stage::TessellationEvaluation | Stage::Geometry | Stage::Mesh => Link::Rasterizer,
            Stage::TessellationControl => Link::Stage,
            Stage::Fragment => Link::RenderTargets,
            Stage::Compute | Stage::Task | ray_stages!() => Link::Nothing,
        }
    }

    pub fn link(self, is_input: bool) -> Link {
        if is_input { self.input_link() } else { self.output_link() }
    }

    /// SDL GPU has it, and so has every target.
    pub fn is_in_sdl(self) -> bool {
        match self {
            Stage::Vertex | Stage::Fragment | Stage::Compute => true,
            native_stages!() => false,
        }
    }

    /// It is part of a ray pipeline.
    pub fn is_ray_stage(self) -> bool {
        matches!(self, ray_stages!())
    }

    /// It has a thread count, shared memory, and barriers that wait.
    pub fn has_workgroup(self) -> bool {
        match self {
            Stage::Compute | Stage::Task | Stage::Mesh => true,
            Stage::Vertex | Stage::Fragment | primitive_stages!() | ray_stages!() => false,
        }
    }

    /// It has helper lanes, samples, depth tests and primitive order, and can discard.
    pub fn shades_fragments(self) -> bool {
        match self {
            Stage::Fragment => true,
            Stage::Vertex | Stage::Compute | native_stages!() => false,
        }
    }

    /// Its lanes form quads, which derivatives need. A workgroup must also have the right shape.
    pub fn has_quads(self) -> bool {
        match self {
            Stage::Fragment | Stage::Compute | Stage::Task | Stage::Mesh => true,
            Stage::Vertex | primitive_stages!() | ray_stages!() => false,
        }
    }

    /// It runs before the rasterizer, where writing to resources is a feature that a device may lack.
    pub fn shapes_geometry(self) -> bool {
        match self {
            Stage::Vertex | primitive_stages!() | Stage::Task | Stage::Mesh => true,
            Stage::Fragment | Stage::Compute | ray_stages!() => false,
        }
    }

    /// It is a pipeline by itself, with no part in drawing.
    pub fn is_compute_pipeline(self) -> bool {
        match self {
            Stage::Compute => true,
            Stage::Vertex | Stage::Fragment | native_stages!() => false,
        }
    }
}
