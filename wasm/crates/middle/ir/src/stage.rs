//! The stages, and the questions that the compiler asks about them.
//!
//! A `Stage` cannot be compared. Code asks one of the questions here, or matches without a default arm, so a new stage
//! does not compile until each place has an answer for it.

#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Vertex,
    Fragment,
    Compute,
}

/// What a stage's inputs or outputs are connected to, built-ins aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    VertexBuffers,
    /// The values are interpolated on their way.
    Rasterizer,
    RenderTargets,
    Nothing,
}

impl Stage {
    pub const ALL: [Stage; 3] = [Stage::Vertex, Stage::Fragment, Stage::Compute];

    /// As the API and the metadata spell it. Each is in `ALL` too.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
        }
    }

    /// As HLSL's `[shader("...")]` spells it.
    pub fn attribute(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::Fragment => "pixel",
            Stage::Compute => "compute",
        }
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
            Stage::Compute => Link::Nothing,
        }
    }

    pub fn output_link(self) -> Link {
        match self {
            Stage::Vertex => Link::Rasterizer,
            Stage::Fragment => Link::RenderTargets,
            Stage::Compute => Link::Nothing,
        }
    }

    pub fn link(self, is_input: bool) -> Link {
        if is_input { self.input_link() } else { self.output_link() }
    }

    /// It has a thread count, shared memory, and barriers that wait.
    pub fn has_workgroup(self) -> bool {
        match self {
            Stage::Compute => true,
            Stage::Vertex | Stage::Fragment => false,
        }
    }

    /// It has helper lanes, samples, depth tests and primitive order, and can discard.
    pub fn shades_fragments(self) -> bool {
        match self {
            Stage::Fragment => true,
            Stage::Vertex | Stage::Compute => false,
        }
    }

    /// Its lanes form quads, which derivatives need. A workgroup must also have the right shape.
    pub fn has_quads(self) -> bool {
        match self {
            Stage::Fragment | Stage::Compute => true,
            Stage::Vertex => false,
        }
    }

    /// It runs before the rasterizer, where writing to resources is a feature that a device may lack.
    pub fn shapes_geometry(self) -> bool {
        match self {
            Stage::Vertex => true,
            Stage::Fragment | Stage::Compute => false,
        }
    }

    /// It is a pipeline by itself, with no part in drawing.
    pub fn is_compute_pipeline(self) -> bool {
        match self {
            Stage::Compute => true,
            Stage::Vertex | Stage::Fragment => false,
        }
    }
}
