//! The signature elements of a stage's inputs and outputs.

use ir::{
    Binding, BuiltIn, DeclaredAs, DepthBound, Diagnostic, Link, Module, Narrowing, Problem, Rate, Scalar, Stage,
    Varying,
};

use super::packing::pack;
use super::signature::MAX_ROWS;
use super::{Element, Interpolation, Semantic, Signature, Target};
use crate::Plan;

const TOO_MANY_ROWS: &str = "inputs or outputs that need more than 32 registers";

/// A refusal says what Direct3D cannot express.
type Refusal = &'static str;

/// One of a stage's signatures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Section {
    Inputs,
    Outputs,
    /// The patch constants of a hull or domain shader, or what a mesh shader gives for each primitive.
    PerPrimitive,
}

impl Section {
    pub const ALL: [Section; 3] = [Self::Inputs, Self::Outputs, Self::PerPrimitive];

    pub fn is_input(self, stage: Stage) -> bool {
        self == Self::Inputs || self == Self::PerPrimitive && matches!(stage, Stage::TessellationEvaluation)
    }
}

/// One component of a signature element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port {
    pub section: Section,
    pub element: u16,
    pub row: u8,
    pub column: u8,
}

impl Port {
    /// One lane of a slot of the varying that starts here.
    #[inline]
    pub fn at(self, varying: &Varying, slot: u16, lane: usize) -> Self {
        match varying.binding {
            Binding::BuiltIn(BuiltIn::ClipDistance | BuiltIn::CullDistance) => {
                Port { element: self.element + slot / 4, row: 0, column: (slot % 4) as u8, ..self }
            }
            Binding::Location { component, .. } => {
                Port { row: self.row + slot as u8, column: component + lane as u8, ..self }
            }
            Binding::BuiltIn(_) => Port { row: slot as u8, column: lane as u8, ..self },
        }
    }
}

/// A stage's inputs and outputs, before the writer has said which are used and [`pack_signatures`] has placed them.
#[derive(Debug, Default)]
pub struct Interface {
    /// By [`Section`].
    pub signatures: [Signature; 3],
    /// Where each input starts. Some built-ins are in no signature.
    pub inputs: Vec<Option<Port>>,
    pub outputs: Vec<Option<Port>>,
}

impl Interface {
    pub fn new(module: &Module, plan: &Plan, target: Target) -> Result<Self, Diagnostic> {
        let mut interface = Self::default();
        for section in Section::ALL {
            interface.add(module, plan, section, target)?;
        }
        Ok(interface)
    }

    fn add(&mut self, module: &Module, plan: &Plan, section: Section, target: Target) -> Result<(), Diagnostic> {
        let is_input = section.is_input(module.entry.stage);
        let (varyings, starts) = if is_input {
            (module.inputs.items(), &mut self.inputs)
        } else {
            (module.outputs.items(), &mut self.outputs)
        };
        let mut builder = Builder {
            module,
            plan,
            section,
            is_input,
            target,
            elements: Vec::new(),
            starts: Vec::with_capacity(varyings.len()),
        };
        for (at, varying) in varyings.iter().enumerate() {
            let start =
                match matches!(varying.rate, Rate::Patch | Rate::Primitive) == (section == Section::PerPrimitive) {
                    true => builder.declare(varying).map_err(|what| target.cannot_express(what, varying.location))?,
                    false => starts.get(at).copied().flatten(),
                };
            builder.starts.push(start);
        }
        *starts = builder.starts;
        let signature = &mut self.signatures[section as usize];
        *signature = Signature {
            elements: builder.elements,
            is_declared: plan.is_as_dxil(),
            domain: module.entry.primitives.domain,
        };
        if signature.is_declared {
            check_overlap(&signature.elements)?;
        } else if is_input && module.entry.stage.shades_fragments() && !signature.has(Semantic::Position) {
            // Subpass inputs read it, and it comes before the other system values that a vertex shader passes on.
            let element = Element::new(Semantic::Position, Scalar::F32, 4, module.entry.location);
            signature.elements.push(Element { interpolation: Interpolation::NoPerspective, ..element });
        }
        Ok(())
    }
}

/// Direct3D takes no notice of a name's case, and gives an array an index for each row.
fn check_overlap(elements: &[Element]) -> Result<(), Diagnostic> {
    for (at, element) in elements.iter().enumerate() {
        for other in elements[..at]
            .iter()
            .filter(|other| other.name.eq_ignore_ascii_case(&element.name) && other.stream == element.stream)
        {
            if let Some(index) = element.indices().find(|&index| other.indices().any(|taken| taken == index)) {
                let message = format!("the semantic '{}{index}' is used twice", element.name);
                let error = Diagnostic::error(Problem::DuplicateSemantic, element.location, message);
                return Err(error.with_note(other.location, "the other use is here"));
            }
        }
    }
    Ok(())
}

/// Gives registers to the elements that are needed, which are in their final order.
pub fn pack_signatures(
    [inputs, outputs, per_primitive]: [&mut Signature; 3],
    stage: Stage,
    target: Target,
) -> Result<(), Diagnostic> {
    // Bounded depth is measured against a position that lies within the primitive.
    if (outputs.has(Semantic::DepthGreaterEqual) || outputs.has(Semantic::DepthLessEqual))
        && !(inputs.is_declared && inputs.is_per_sample())
    {
        for element in &mut inputs.elements {
            if (element.semantic, element.interpolation) == (Semantic::Position, Interpolation::NoPerspective) {
                element.interpolation = Interpolation::NoPerspectiveCentroid;
            }
        }
    }
    let is_declared = inputs.is_declared;
    let mut sections = Section::ALL.into_iter().zip([inputs, outputs, per_primitive]);
    let packed = sections.try_for_each(|(section, signature)| pack(signature, stage, section, target));
    packed.map_err(|element| {
        let what = match element.semantic {
            Semantic::Target => "more than 8 render targets",
            Semantic::ClipDistance | Semantic::CullDistance if is_declared => {
                "clip and cull distances that do not fit in two registers, which an array needs side by side"
            }
            Semantic::ClipDistance | Semantic::CullDistance => "more than 8 clip and cull distances",
            _ => TOO_MANY_ROWS,
        };
        target.cannot_express(what, element.location)
    })
}

fn semantic_of(built_in: BuiltIn, input: bool, entry: &ir::EntryPoint) -> Option<Semantic> {
    Some(match built_in {
        BuiltIn::Position => Semantic::Position,
        BuiltIn::ClipDistance => Semantic::ClipDistance,
        BuiltIn::CullDistance => Semantic::CullDistance,
        BuiltIn::VertexIndex => Semantic::VertexId,
        BuiltIn::InstanceIndex => Semantic::InstanceId,
        BuiltIn::Layer => Semantic::Layer,
        BuiltIn::ViewportIndex => Semantic::Viewport,
        BuiltIn::PrimitiveId if entry.primitives.domain.is_none() => Semantic::PrimitiveId,
        BuiltIn::ShadingRate => Semantic::ShadingRate,
        BuiltIn::FrontFacing => Semantic::FrontFace,
        BuiltIn::SampleIndex | BuiltIn::SamplePosition => Semantic::SampleIndex,
        BuiltIn::SampleMask if !input => Semantic::Coverage,
        BuiltIn::Barycentrics | BuiltIn::BarycentricsNoPerspective => Semantic::Barycentrics,
        BuiltIn::TessLevelOuter => Semantic::TessFactor,
        BuiltIn::TessLevelInner => Semantic::InsideTessFactor,
        BuiltIn::CullPrimitive => Semantic::CullPrimitive,
        BuiltIn::StencilReference => Semantic::StencilRef,
        BuiltIn::Depth => match entry.depth_bound {
            None => Semantic::Depth,
            Some(DepthBound::GreaterEqual) => Semantic::DepthGreaterEqual,
            Some(DepthBound::LessEqual) => Semantic::DepthLessEqual,
        },
        _ => return None,
    })
}

/// Whether it is on its way to the rasterizer, or comes from there.
fn is_of_vertex(varying: &Varying, link: Link) -> bool {
    link == Link::Rasterizer || varying.rate == Rate::Vertex
}

struct Builder<'a> {
    module: &'a Module,
    plan: &'a Plan,
    section: Section,
    is_input: bool,
    target: Target,
    elements: Vec<Element>,
    /// Of the varyings so far.
    starts: Vec<Option<Port>>,
}

impl Builder<'_> {
    /// The name and index that the source wrote, where the signature keeps them.
    fn written<'v>(&self, varying: &'v Varying) -> Option<(&'v str, u32)> {
        varying.semantic.as_ref().filter(|_| self.plan.is_as_dxil()).map(|semantic| ir::Semantic::split(&semantic.0))
    }

    /// The semantic and its index, or nothing for a built-in that no signature holds.
    fn semantic(&self, varying: &Varying, link: Link) -> Option<(Semantic, u32)> {
        let plain = if link == Link::RenderTargets { Semantic::Target } else { Semantic::Arbitrary };
        let (semantic, index) = match (varying.binding, self.written(varying)) {
            (Binding::BuiltIn(built_in), written) => {
                let semantic = semantic_of(built_in, self.is_input, &self.module.entry)?;
                let earlier = self
                    .elements
                    .iter()
                    .filter(|other| (other.semantic, other.stream) == (semantic, varying.rate.stream()))
                    .count() as u32;
                (semantic, written.filter(|_| semantic == Semantic::Barycentrics).map_or(earlier, |it| it.1.min(1)))
            }
            (Binding::Location { .. }, Some((name, index))) => {
                (Semantic::distance(name).filter(|_| is_of_vertex(varying, link)).unwrap_or(plain), index)
            }
            // Location N is TEXCOORDN, or SV_TargetN.
            (Binding::Location { blend_index, .. }, None) => {
                (plain, self.plan.locations.of(self.is_input, self.starts.len()).saturating_add(blend_index.into()))
            }
        };
        Some((semantic, index.min(u32::MAX - MAX_ROWS as u32)))
    }

    /// Gives the start of the next varying.
    fn declare(&mut self, varying: &Varying) -> Result<Option<Port>, Refusal> {
        let link = self.module.entry.stage.link(self.is_input);
        let (slots, slot) = self.module.types.slots(varying.ty);
        let (scalar, columns) = slot.components().expect("a varying's slot is a scalar or a vector");
        let Some((semantic, index)) = self.semantic(varying, link) else { return Ok(None) };
        if link == Link::Nothing {
            return Err("a vertex or fragment input in a compute shader");
        } else if scalar.bits() == 64 {
            return Err("a 64-bit input or output");
        } else if slots as usize > MAX_ROWS || self.elements.len() > 4 * MAX_ROWS {
            return Err(TOO_MANY_ROWS);
        }
        let mut element = match semantic {
            Semantic::FrontFace | Semantic::SampleIndex | Semantic::CullPrimitive => {
                Element::new(semantic, Scalar::U32, 1, varying.location)
            }
            _ => Element::new(semantic, scalar, columns, varying.location),
        };
        (element.index, element.stream) = (index, varying.rate.stream());
        if varying.rate == Rate::Primitive {
            element.interpolation = Interpolation::Constant;
        } else if is_of_vertex(varying, link) {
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
        let written = self.written(varying);
        if let Some((name, _)) = written {
            self.keep_declaration(&mut element, name, varying.declared);
        }
        let mut first = self.elements.len() as u16;
        match (varying.binding, semantic) {
            // Render targets cannot be indexed, so each is an element of its own.
            (Binding::Location { component, .. }, Semantic::Target) => {
                for slot in (0..slots).rev() {
                    first =
                        self.share(Element { index: index + slot, columns: columns + component, ..element.clone() })?;
                }
            }
            (Binding::Location { .. }, _) if written.is_some() => {
                return self.append(Element { rows: slots as u8, ..element }, varying.declared).map(Some);
            }
            (Binding::Location { component, .. }, _) => {
                first = self.share(Element { rows: slots as u8, columns: columns + component, ..element })?;
            }
            (_, Semantic::ClipDistance | Semantic::CullDistance) => {
                let row = |index| Element { index, columns: (slots - index * 4).min(4) as u8, ..element.clone() };
                self.elements.extend((0..slots.div_ceil(4)).map(row));
            }
            (_, Semantic::SampleIndex) if index > 0 => return Ok(None),
            _ if semantic.is_factor() => self.elements.push(Element { rows: slots as u8, in_array: true, ..element }),
            _ => self.elements.push(element),
        }
        Ok(Some(Port { section: self.section, element: first, row: 0, column: 0 }))
    }

    fn keep_declaration(&self, element: &mut Element, name: &str, declared: DeclaredAs) {
        if element.semantic == Semantic::Arbitrary {
            element.name = name.to_owned().into();
        }
        element.is_minimum = declared.narrowing == Narrowing::Minimum;
        element.in_array = declared.array.is_some();
        if self.target == Target::Dxil {
            element.scalar = declared.narrowing.of(element.scalar);
        }
    }

    /// DXC makes one element of a field in all the structs of an array. FXC does not.
    fn append(&mut self, element: Element, declared: DeclaredAs) -> Result<Port, Refusal> {
        let first = declared.array.and_then(|first| *self.starts.get(first as usize)?);
        let Some(first) = first.filter(|_| self.target == Target::Dxil) else {
            self.elements.push(element);
            return Ok(Port { section: self.section, element: self.elements.len() as u16 - 1, row: 0, column: 0 });
        };
        let whole = &mut self.elements[usize::from(first.element)];
        let row = whole.rows;
        whole.scattered = whole.indices().chain(element.indices()).collect();
        whole.rows += element.rows;
        if usize::from(whole.rows) > MAX_ROWS { Err(TOO_MANY_ROWS) } else { Ok(Port { row, ..first }) }
    }

    /// Variables that share a location by components share one element.
    fn share(&mut self, element: Element) -> Result<u16, Refusal> {
        let end = |element: &Element| element.index + u32::from(element.rows);
        let overlapping = |other: &Element| {
            other.semantic == element.semantic && other.index < end(&element) && element.index < end(other)
        };
        let position = self.elements.iter().position(overlapping).unwrap_or_else(|| {
            self.elements.push(element.clone());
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
