//! Input and output signatures.

use std::borrow::Cow;

use ir::{Domain, Location, Sampling, Scalar};

pub(super) const MAX_ROWS: usize = 32;

/// In the order of a signature in SDL's convention. Both stages list what they pass on in the same order, so that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Semantic {
    /// No system value.
    Arbitrary,
    Target,
    Position,
    ClipDistance,
    CullDistance,
    Layer,
    Viewport,
    ShadingRate,
    VertexId,
    InstanceId,
    TessFactor,
    InsideTessFactor,
    PrimitiveId,
    FrontFace,
    SampleIndex,
    Barycentrics,
    Coverage,
    Depth,
    DepthGreaterEqual,
    DepthLessEqual,
    StencilRef,
    CullPrimitive,
}

impl Semantic {
    /// Its name, its DXIL kind, and its `D3D_NAME`.
    fn facts(self) -> (&'static str, u8, u8) {
        match self {
            Self::Arbitrary => ("TEXCOORD", 0, 0),
            Self::Target => ("SV_Target", 16, 64),
            Self::Position => ("SV_Position", 3, 1),
            Self::ClipDistance => ("SV_ClipDistance", 6, 2),
            Self::CullDistance => ("SV_CullDistance", 7, 3),
            Self::Layer => ("SV_RenderTargetArrayIndex", 4, 4),
            Self::Viewport => ("SV_ViewportArrayIndex", 5, 5),
            Self::ShadingRate => ("SV_ShadingRate", 29, 24),
            Self::VertexId => ("SV_VertexID", 1, 6),
            Self::InstanceId => ("SV_InstanceID", 2, 8),
            Self::PrimitiveId => ("SV_PrimitiveID", 10, 7),
            Self::FrontFace => ("SV_IsFrontFace", 13, 9),
            Self::SampleIndex => ("SV_SampleIndex", 12, 10),
            Self::Barycentrics => ("SV_Barycentrics", 28, 23),
            Self::Coverage => ("SV_Coverage", 14, 66),
            Self::Depth => ("SV_Depth", 17, 65),
            Self::DepthGreaterEqual => ("SV_DepthGreaterEqual", 19, 67),
            Self::DepthLessEqual => ("SV_DepthLessEqual", 18, 68),
            Self::StencilRef => ("SV_StencilRef", 20, 69),
            Self::TessFactor => ("SV_TessFactor", 25, 0),
            Self::InsideTessFactor => ("SV_InsideTessFactor", 26, 0),
            Self::CullPrimitive => ("SV_CullPrimitive", 30, 25),
        }
    }

    pub fn dxil_kind(self) -> u8 {
        self.facts().1
    }

    /// That of a tessellation factor is given by [`Signature::system_value`].
    pub fn system_value(self) -> u8 {
        self.facts().2
    }

    pub fn is_factor(self) -> bool {
        matches!(self, Self::TessFactor | Self::InsideTessFactor)
    }

    pub fn is_depth(self) -> bool {
        (Self::Depth..=Self::DepthLessEqual).contains(&self)
    }

    /// A system value that a vertex shader passes to a fragment shader.
    pub fn is_linked(self) -> bool {
        (Self::Position..=Self::ShadingRate).contains(&self)
    }

    /// The clip or cull distance of this name.
    pub(super) fn distance(name: &str) -> Option<Self> {
        [Self::ClipDistance, Self::CullDistance].into_iter().find(|it| it.facts().0.eq_ignore_ascii_case(name))
    }
}

/// By Direct3D's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    None,
    Constant,
    Linear,
    LinearCentroid,
    NoPerspective,
    NoPerspectiveCentroid,
    LinearSample,
    NoPerspectiveSample,
}

impl Interpolation {
    pub(super) fn new(interpolation: ir::Interpolation, sampling: Sampling) -> Self {
        use ir::Interpolation::*;
        match (interpolation, sampling) {
            (Flat | PerVertex, _) => Self::Constant,
            (Perspective, Sampling::Center) => Self::Linear,
            (Perspective, Sampling::Centroid) => Self::LinearCentroid,
            (Perspective, Sampling::Sample) => Self::LinearSample,
            (NoPerspective, Sampling::Center) => Self::NoPerspective,
            (NoPerspective, Sampling::Centroid) => Self::NoPerspectiveCentroid,
            (NoPerspective, Sampling::Sample) => Self::NoPerspectiveSample,
        }
    }

    pub fn is_per_sample(self) -> bool {
        matches!(self, Self::LinearSample | Self::NoPerspectiveSample)
    }
}

#[derive(Clone, Debug)]
pub struct Element {
    pub semantic: Semantic,
    pub name: Cow<'static, str>,
    /// The semantic index of the first row. See [`Element::indices`].
    pub index: u32,
    /// Of a field in an array of structs: the index of each row.
    pub(super) scattered: Vec<u32>,
    pub scalar: Scalar,
    /// It has a minimum precision. Its `scalar` then has 16 bits in DXIL, and 32 in DXBC.
    pub is_minimum: bool,
    /// It is an array, or part of one.
    pub(super) in_array: bool,
    pub interpolation: Interpolation,
    pub rows: u8,
    pub columns: u8,
    /// Some system values have none.
    pub register: Option<u8>,
    pub first_column: u8,
    pub stream: u8,
    /// A bit for each of its own columns that is read or written.
    pub used: u8,
    pub location: Location,
}

impl Element {
    pub fn new(semantic: Semantic, scalar: Scalar, columns: u8, location: Location) -> Self {
        let interpolation = Interpolation::None;
        Self {
            semantic,
            name: semantic.facts().0.into(),
            index: 0,
            scattered: Vec::new(),
            scalar,
            is_minimum: false,
            in_array: false,
            interpolation,
            rows: 1,
            columns,
            register: None,
            first_column: 0,
            stream: 0,
            used: 0,
            location,
        }
    }

    /// The semantic index of each row.
    pub fn indices(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.rows).map(|row| self.scattered.get(usize::from(row)).copied().unwrap_or(self.index + u32::from(row)))
    }

    /// Its `D3D_MIN_PRECISION`.
    pub fn minimum_precision(&self) -> u8 {
        match self.scalar {
            _ if !self.is_minimum => 0,
            scalar if scalar.is_float() => 1,
            scalar => 4 + u8::from(scalar.is_unsigned()),
        }
    }

    pub fn rank(&self) -> u32 {
        (self.semantic as u32) << 24 | self.index.min(0xff_ffff)
    }

    /// The components that it takes in its registers.
    pub fn mask(&self) -> u8 {
        ((1 << self.columns) - 1) << self.first_column
    }

    /// Its `D3D_REGISTER_COMPONENT_TYPE`.
    pub fn component_type(&self) -> u8 {
        match self.scalar {
            Scalar::I32 => 2,
            Scalar::F32 => 3,
            Scalar::U16 => 4,
            Scalar::I16 => 5,
            Scalar::F16 => 6,
            _ => 1,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub elements: Vec<Element>,
    /// It has all that the source declares, in that order. Otherwise it is sorted by [`Element::rank`].
    pub is_declared: bool,
    pub domain: Option<Domain>,
}

impl Signature {
    pub fn has(&self, semantic: Semantic) -> bool {
        self.elements.iter().any(|element| element.semantic == semantic)
    }

    /// Whether these inputs make a fragment shader run for each sample.
    pub fn is_per_sample(&self) -> bool {
        self.has(Semantic::SampleIndex) || self.elements.iter().any(|element| element.interpolation.is_per_sample())
    }

    /// The `D3D_NAME` of a row of one of its elements.
    pub fn system_value(&self, element: &Element, row: u32) -> u32 {
        let inside = u32::from(element.semantic == Semantic::InsideTessFactor);
        match self.domain.filter(|_| element.semantic.is_factor()) {
            None => element.semantic.system_value().into(),
            Some(Domain::Quad) => 11 + inside,
            Some(Domain::Triangle) => 13 + inside,
            Some(Domain::Isoline) => 16 - row,
        }
    }

    pub fn of_stream(&self, stream: u8) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(move |element| element.stream == stream)
    }

    pub fn register_count(&self, stream: u8) -> u32 {
        let end = |element: &Element| element.register.map_or(0, |first| u32::from(first + element.rows));
        self.of_stream(stream).map(end).max().unwrap_or(0)
    }

    /// Unless the source declared the signature, an unread system value is dropped, if it holds no later one on the
    /// vertex shader's register.
    pub fn needed_inputs(&self, fragment: bool) -> Vec<bool> {
        let read = self.elements.iter().filter(|element| element.used != 0).map(|element| element.semantic);
        let last_linked = read.filter(|semantic| fragment && semantic.is_linked()).max();
        let needed = |element: &Element| {
            self.is_declared
                || element.used != 0
                || matches!(element.semantic, Semantic::Arbitrary | Semantic::SampleIndex)
                || element.semantic.is_linked() && Some(element.semantic) <= last_linked
        };
        self.elements.iter().map(needed).collect()
    }

    pub fn needed_outputs(&self) -> Vec<bool> {
        let needed = |element: &Element| self.is_declared || element.used != 0 || element.semantic <= Semantic::Target;
        self.elements.iter().map(needed).collect()
    }
}
