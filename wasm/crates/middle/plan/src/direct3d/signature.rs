//! Input and output signatures. Direct3D 12 links stages by register, so the packing must be exactly DXC's.

use ir::{Location, Sampling, Scalar};

use super::Target;

pub(super) const MAX_ROWS: usize = 32;
const CLIP_ROWS: usize = 2;

/// In the order of a signature. Both stages list what they pass on in the same order, so that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Semantic {
    TexCoord,
    Target,
    Position,
    ClipDistance,
    CullDistance,
    Layer,
    Viewport,
    ShadingRate,
    VertexId,
    InstanceId,
    PrimitiveId,
    FrontFace,
    SampleIndex,
    Barycentrics,
    Coverage,
    Depth,
    DepthGreaterEqual,
    DepthLessEqual,
    StencilRef,
}

impl Semantic {
    /// Its name, its DXIL kind, and its `D3D_NAME`.
    fn facts(self) -> (&'static str, u8, u8) {
        match self {
            Self::TexCoord => ("TEXCOORD", 0, 0),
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
        }
    }

    pub fn name(self) -> &'static str {
        self.facts().0
    }

    pub fn dxil_kind(self) -> u8 {
        self.facts().1
    }

    pub fn system_value(self) -> u8 {
        self.facts().2
    }

    pub fn is_depth(self) -> bool {
        (Self::Depth..=Self::DepthLessEqual).contains(&self)
    }

    /// A system value that a vertex shader passes to a fragment shader.
    pub fn is_linked(self) -> bool {
        (Self::Position..=Self::ShadingRate).contains(&self)
    }

    fn is_distance(self) -> bool {
        matches!(self, Self::ClipDistance | Self::CullDistance)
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

#[derive(Clone, Copy, Debug)]
pub struct Element {
    pub semantic: Semantic,
    /// The semantic index of the first row.
    pub index: u32,
    pub scalar: Scalar,
    pub interpolation: Interpolation,
    pub rows: u8,
    pub columns: u8,
    /// Some system values have none.
    pub register: Option<u8>,
    pub first_column: u8,
    /// A bit for each of its own columns that is read or written.
    pub used: u8,
    pub location: Location,
}

impl Element {
    pub(super) fn new(semantic: Semantic, scalar: Scalar, columns: u8, location: Location) -> Self {
        let interpolation = Interpolation::None;
        Self {
            semantic,
            index: 0,
            scalar,
            interpolation,
            rows: 1,
            columns,
            register: None,
            first_column: 0,
            used: 0,
            location,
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

#[derive(Clone, Copy, Default)]
struct Row {
    taken: u8,
    /// What its elements must have in common.
    kind: Option<(Interpolation, u32)>,
    /// Holds part of an array, and so no system value.
    indexed: bool,
}

/// Gives the element the first place that it fits in.
fn place(rows: &mut [Row], element: &Element, columns: u8) -> Option<(u8, u8)> {
    let kind = (element.interpolation, element.scalar.bits());
    let system = element.semantic != Semantic::TexCoord;
    let height = usize::from(element.rows);
    for start in 0..(rows.len() + 1).saturating_sub(height) {
        let span = &mut rows[start..start + height];
        if span.iter().any(|row| row.kind.is_some_and(|other| other != kind) || row.indexed && system) {
            continue;
        }
        let taken = span.iter().fold(0, |taken, row| taken | row.taken);
        let mask = (1 << columns) - 1;
        if let Some(column) = (0..=4 - columns).find(|column| taken & mask << column == 0) {
            for row in span {
                *row = Row { taken: row.taken | mask << column, kind: Some(kind), indexed: row.indexed || height > 1 };
            }
            return Some((start as u8, column));
        }
    }
    None
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub elements: Vec<Element>,
}

impl Signature {
    pub fn has(&self, semantic: Semantic) -> bool {
        self.elements.iter().any(|element| element.semantic == semantic)
    }

    /// Whether these inputs make a fragment shader run for each sample.
    pub fn is_per_sample(&self) -> bool {
        self.has(Semantic::SampleIndex) || self.elements.iter().any(|element| element.interpolation.is_per_sample())
    }

    pub fn register_count(&self) -> u32 {
        let end = |element: &Element| element.register.map_or(0, |first| u32::from(first + element.rows));
        self.elements.iter().map(end).max().unwrap_or(0)
    }

    /// An unread system value is dropped, unless it holds a later one on the vertex shader's register.
    pub fn needed_inputs(&self, fragment: bool) -> Vec<bool> {
        let read = self.elements.iter().filter(|element| element.used != 0).map(|element| element.semantic);
        let last_linked = read.filter(|semantic| fragment && semantic.is_linked()).max();
        let needed = |element: &Element| {
            element.used != 0
                || matches!(element.semantic, Semantic::TexCoord | Semantic::SampleIndex)
                || element.semantic.is_linked() && Some(element.semantic) <= last_linked
        };
        self.elements.iter().map(needed).collect()
    }

    pub fn needed_outputs(&self) -> Vec<bool> {
        self.elements.iter().map(|element| element.used != 0 || element.semantic <= Semantic::Target).collect()
    }

    /// Gives registers to the sorted elements. Fails with the first one that does not fit.
    pub(super) fn pack(&mut self, vertex_input: bool, target: Target) -> Result<(), Element> {
        let mut rows = [Row::default(); MAX_ROWS];
        // Clip and cull distances are packed among themselves, into rows that they share with nothing else.
        let mut distance_rows = [Row::default(); CLIP_ROWS];
        let mut distance_registers = [None; CLIP_ROWS];
        let mut generated_start = None;
        for element in &mut self.elements {
            let position = match element.semantic {
                Semantic::Target => (element.index + u32::from(element.rows) <= 8).then_some((element.index as u8, 0)),
                // FXC keeps what the rasterizer generates in registers after all others.
                Semantic::PrimitiveId | Semantic::FrontFace | Semantic::SampleIndex if target == Target::Dxbc => {
                    let start = *generated_start
                        .get_or_insert(rows.iter().rposition(|row| row.taken != 0).map_or(0, |last| last + 1));
                    element.used |= u8::from(element.semantic == Semantic::SampleIndex);
                    place(&mut rows[start..], element, 1).map(|(row, column)| (row + start as u8, column))
                }
                semantic if semantic >= Semantic::SampleIndex => continue,
                semantic if semantic.is_distance() => {
                    place(&mut distance_rows, element, element.columns).and_then(|(row, column)| {
                        let register = &mut distance_registers[usize::from(row)];
                        *register = register.or_else(|| place(&mut rows, element, 4));
                        Some(((*register)?.0, column))
                    })
                }
                _ => place(&mut rows, element, if vertex_input { 4 } else { element.columns }),
            };
            let (register, column) = position.ok_or(*element)?;
            (element.register, element.first_column) = (Some(register), column);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(elements: &[(Semantic, Interpolation, u8, u8)], vertex_input: bool) -> Option<Vec<(u8, u8)>> {
        let element = |&(semantic, interpolation, rows, columns): &(Semantic, Interpolation, u8, u8)| Element {
            interpolation,
            rows,
            ..Element::new(semantic, Scalar::F32, columns, Location::UNKNOWN)
        };
        let mut signature = Signature { elements: elements.iter().map(element).collect() };
        signature.pack(vertex_input, super::Target::Dxil).ok()?;
        signature.elements.iter().map(|element| Some((element.register?, element.first_column))).collect()
    }

    use Interpolation::{Constant, Linear, NoPerspective};
    use Semantic::*;

    #[test]
    fn varyings_fill_the_first_gap_with_their_interpolation() {
        let elements = [
            (TexCoord, Linear, 1, 2),
            (TexCoord, Constant, 1, 1),
            (TexCoord, Linear, 1, 3),
            (TexCoord, Linear, 1, 1),
            (Position, NoPerspective, 1, 4),
            (FrontFace, Constant, 1, 1),
        ];
        assert_eq!(packed(&elements, false).unwrap(), [(0, 0), (1, 0), (2, 0), (0, 2), (3, 0), (1, 1)]);
    }

    #[test]
    fn distances_share_rows_only_with_each_other() {
        let elements = [(TexCoord, Linear, 1, 1), (ClipDistance, Linear, 1, 2), (CullDistance, Linear, 1, 1)];
        assert_eq!(packed(&elements, false).unwrap(), [(0, 0), (1, 0), (1, 2)]);
    }

    #[test]
    fn system_values_stay_out_of_arrays() {
        assert_eq!(packed(&[(TexCoord, Constant, 2, 1), (Layer, Constant, 1, 1)], false).unwrap(), [(0, 0), (2, 0)]);
    }

    #[test]
    fn attributes_take_a_register_each() {
        let attribute = (TexCoord, Interpolation::None, 1, 1);
        assert_eq!(packed(&[attribute; 2], true).unwrap(), [(0, 0), (1, 0)]);
        assert_eq!(packed(&[attribute; 33], true), None);
    }
}
