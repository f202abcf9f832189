//! The signature elements of a stage's inputs and outputs.

use ir::{Binding, BuiltIn, DepthBound, Diagnostic, Link, Module, Scalar, Stage, Varying};

use super::signature::MAX_ROWS;
use super::{Element, Interpolation, Semantic, Signature, Target};
use crate::{Convention, Plan};

const TOO_MANY_ROWS: &str = "inputs or outputs that need more than 32 registers";

/// A refusal says what Direct3D cannot express.
type Refusal = &'static str;

/// One component of a signature element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub element: u16,
    pub row: u8,
    pub column: u8,
}

impl Port {
    /// Of one lane of a slot of a varying, whose first element is `element`.
    #[inline]
    pub fn of(varying: &Varying, element: u16, slot: u16, lane: usize) -> Self {
        match varying.binding {
            Binding::BuiltIn(BuiltIn::ClipDistance | BuiltIn::CullDistance) => {
                Port { element: element + slot / 4, row: 0, column: (slot % 4) as u8 }
            }
            Binding::Location { component, .. } => Port { element, row: slot as u8, column: component + lane as u8 },
            Binding::BuiltIn(_) => Port { element, row: 0, column: lane as u8 },
        }
    }
}

/// A stage's inputs or outputs, before the writer has said which are used and [`pack_signatures`] has placed them.
#[derive(Debug)]
pub struct Interface {
    pub signature: Signature,
    /// The first element of each varying. Some built-ins have none.
    pub first_elements: Vec<Option<u16>>,
}

impl Interface {
    pub fn new(module: &Module, plan: &Plan, is_input: bool, target: Target) -> Result<Self, Diagnostic> {
        let varyings = if is_input { module.inputs.items() } else { module.outputs.items() };
        let mut builder = Builder { module, plan, is_input, elements: Vec::new() };
        let declare = |(index, varying): (usize, &Varying)| {
            builder.declare(index, varying).map_err(|what| target.cannot_express(what, varying.location))
        };
        let first_elements = varyings.iter().enumerate().map(declare).collect::<Result<_, _>>()?;
        let mut signature = Signature { elements: builder.elements };
        let always_has_position = match plan.convention {
            // Subpass inputs read it, and it comes before the other system values that a vertex shader passes on.
            Convention::Sdl | Convention::Vulkan | Convention::Direct3d => {
                is_input && module.entry.stage.shades_fragments()
            }
        };
        if always_has_position && !signature.has(Semantic::Position) {
            let element = Element::new(Semantic::Position, Scalar::F32, 4, module.entry.location);
            signature.elements.push(Element { interpolation: Interpolation::NoPerspective, ..element });
        }
        Ok(Self { signature, first_elements })
    }
}

/// Gives registers to the elements that are needed, which are sorted by rank.
pub fn pack_signatures(
    inputs: &mut Signature,
    outputs: &mut Signature,
    stage: Stage,
    target: Target,
) -> Result<(), Diagnostic> {
    // Bounded depth is measured against a position that lies within the primitive.
    if outputs.has(Semantic::DepthGreaterEqual) || outputs.has(Semantic::DepthLessEqual) {
        for element in &mut inputs.elements {
            if (element.semantic, element.interpolation) == (Semantic::Position, Interpolation::NoPerspective) {
                element.interpolation = Interpolation::NoPerspectiveCentroid;
            }
        }
    }
    let packed =
        inputs.pack(stage.input_link() == Link::VertexBuffers, target).and_then(|()| outputs.pack(false, target));
    packed.map_err(|element| {
        let what = match element.semantic {
            Semantic::Target => "more than 8 render targets",
            Semantic::ClipDistance | Semantic::CullDistance => "more than 8 clip and cull distances",
            _ => TOO_MANY_ROWS,
        };
        target.cannot_express(what, element.location)
    })
}

fn semantic_of(built_in: BuiltIn, input: bool, bound: Option<DepthBound>) -> Option<Semantic> {
    Some(match built_in {
        BuiltIn::Position => Semantic::Position,
        BuiltIn::ClipDistance => Semantic::ClipDistance,
        BuiltIn::CullDistance => Semantic::CullDistance,
        BuiltIn::VertexIndex => Semantic::VertexId,
        BuiltIn::InstanceIndex => Semantic::InstanceId,
        BuiltIn::Layer => Semantic::Layer,
        BuiltIn::ViewportIndex => Semantic::Viewport,
        BuiltIn::PrimitiveId => Semantic::PrimitiveId,
        BuiltIn::ShadingRate => Semantic::ShadingRate,
        BuiltIn::FrontFacing => Semantic::FrontFace,
        BuiltIn::SampleIndex | BuiltIn::SamplePosition => Semantic::SampleIndex,
        BuiltIn::SampleMask if !input => Semantic::Coverage,
        BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective => Semantic::Barycentrics,
        BuiltIn::StencilReference => Semantic::StencilRef,
        BuiltIn::Depth => match bound {
            None => Semantic::Depth,
            Some(DepthBound::GreaterEqual) => Semantic::DepthGreaterEqual,
            Some(DepthBound::LessEqual) => Semantic::DepthLessEqual,
        },
        _ => return None,
    })
}

struct Builder<'a> {
    module: &'a Module,
    plan: &'a Plan,
    is_input: bool,
    elements: Vec<Element>,
}

impl Builder<'_> {
    /// The semantic and its index, or nothing for a built-in that no signature holds.
    fn semantic(&self, index: usize, varying: &Varying, link: Link) -> Option<(Semantic, u32)> {
        match (varying.binding, self.plan.convention) {
            (Binding::BuiltIn(built_in), _) => {
                let semantic = semantic_of(built_in, self.is_input, self.module.entry.depth_bound)?;
                Some((semantic, self.elements.iter().filter(|other| other.semantic == semantic).count() as u32))
            }
            // Location N is TEXCOORDN, or SV_TargetN.
            (Binding::Location { blend_index, .. }, Convention::Sdl | Convention::Vulkan | Convention::Direct3d) => {
                let number = self.plan.locations.of(self.is_input, index).saturating_add(blend_index.into());
                let semantic = if link == Link::RenderTargets { Semantic::Target } else { Semantic::TexCoord };
                Some((semantic, number.min(u32::MAX - MAX_ROWS as u32)))
            }
        }
    }

    /// Gives the varying's first element.
    fn declare(&mut self, index: usize, varying: &Varying) -> Result<Option<u16>, Refusal> {
        let link = self.module.entry.stage.link(self.is_input);
        let (slots, slot) = self.module.types.slots(varying.ty);
        let (scalar, columns) = slot.components().expect("a varying's slot is a scalar or a vector");
        let Some((semantic, index)) = self.semantic(index, varying, link) else { return Ok(None) };
        if link == Link::Nothing {
            return Err("a vertex or fragment input in a compute shader");
        } else if scalar.bits() == 64 {
            return Err("a 64-bit input or output");
        } else if slots as usize > MAX_ROWS || self.elements.len() > 4 * MAX_ROWS {
            return Err(TOO_MANY_ROWS);
        }
        let mut element = match semantic {
            Semantic::FrontFace | Semantic::SampleIndex => Element::new(semantic, Scalar::U32, 1, varying.location),
            _ => Element::new(semantic, scalar, columns, varying.location),
        };
        element.index = index;
        if link == Link::Rasterizer {
            let interpolation = match varying.binding {
                _ if !element.scalar.is_float() => ir::Interpolation::Flat,
                Binding::BuiltIn(BuiltIn::Position | BuiltIn::BarycentricsNoPerspective) => {
                    ir::Interpolation::NoPerspective
                }
                Binding::BuiltIn(_) => ir::Interpolation::Perspective,
                Binding::Location { .. } => varying.interpolation,
            };
            element.interpolation = Interpolation::new(interpolation, varying.sampling);
        }
        let mut first = self.elements.len() as u16;
        match (varying.binding, semantic) {
            // Render targets cannot be indexed, so each is an element of its own.
            (Binding::Location { component, .. }, Semantic::Target) => {
                for slot in (0..slots).rev() {
                    first = self.share(Element { index: index + slot, columns: columns + component, ..element })?;
                }
            }
            (Binding::Location { component, .. }, _) => {
                first = self.share(Element { rows: slots as u8, columns: columns + component, ..element })?;
            }
            (_, Semantic::ClipDistance | Semantic::CullDistance) => {
                let row = |index| Element { index, columns: (slots - index * 4).min(4) as u8, ..element };
                self.elements.extend((0..slots.div_ceil(4)).map(row));
            }
            (_, Semantic::SampleIndex) if index > 0 => return Ok(None),
            _ => self.elements.push(element),
        }
        Ok(Some(first))
    }

    /// Variables that share a location by components share one element.
    fn share(&mut self, element: Element) -> Result<u16, Refusal> {
        let end = |element: &Element| element.index + u32::from(element.rows);
        let overlapping = |other: &Element| {
            other.semantic == element.semantic && other.index < end(&element) && element.index < end(other)
        };
        let position = self.elements.iter().position(overlapping).unwrap_or_else(|| {
            self.elements.push(element);
            self.elements.len() - 1
        });
        let shared = &mut self.elements[position];
        shared.columns = shared.columns.max(element.columns);
        let kind = |element: &Element| (element.index, element.rows, element.scalar, element.interpolation);
        if kind(shared) != kind(&element) || shared.columns > 4 {
            return Err("inputs or outputs of different kinds in one location");
        }
        Ok(position as u16)
    }
}
