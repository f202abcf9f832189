//! Gives the stage's inputs and outputs their locations.

use std::ops::Range;

use ir::{Binding, Diagnostic, InputId, Link, MAX_LOCATIONS, Module, OutputId, Problem, Stage, Varying};

use crate::{Convention, Options};

const MAX_TARGETS: u32 = 8;

/// The first location of each input and output. A built-in has none.
#[derive(Clone, Debug, Default)]
pub struct Locations {
    pub inputs: Vec<Option<u32>>,
    pub outputs: Vec<Option<u32>>,
}

impl Locations {
    /// Of the input or output at this index in the module, which must not be a built-in.
    pub fn of(&self, is_input: bool, index: usize) -> u32 {
        (if is_input { &self.inputs } else { &self.outputs })[index].expect("a built-in has no location")
    }

    pub fn input(&self, id: InputId) -> u32 {
        self.of(true, id.0 as usize)
    }

    pub fn output(&self, id: OutputId) -> u32 {
        self.of(false, id.0 as usize)
    }
}

pub(crate) fn assign(module: &Module, options: Options) -> Result<Locations, Diagnostic> {
    let stage = module.entry.stage;
    let side = |varyings: &[Varying], is_input| match options.convention {
        _ if options.settled => Ok(varyings.iter().map(written).collect()),
        Convention::Sdl | Convention::Vulkan | Convention::Direct3d => {
            let mut order: Vec<usize> = (0..varyings.len()).collect();
            // The two stages may declare control points and patch constants in either order, so DXC goes by name.
            if matches!((stage, is_input), (Stage::TessellationControl, false) | (Stage::TessellationEvaluation, true))
            {
                let name = |at: usize| varyings[at].semantic.as_ref().map(|it| it.0.as_str());
                for at in 1..order.len() {
                    let place = order[..at].partition_point(|&other| name(other) <= name(at));
                    order[place..=at].rotate_right(1);
                }
            }
            in_order(module, varyings, &order, stage.link(is_input))
        }
    };
    Ok(Locations { inputs: side(module.inputs.items(), true)?, outputs: side(module.outputs.items(), false)? })
}

fn written(varying: &Varying) -> Option<u32> {
    match varying.binding {
        Binding::Location { written, .. } => written,
        Binding::BuiltIn(_) => None,
    }
}

/// As DXC does: either all locations are written or none is, and `SV_TargetN` is at location N.
fn in_order(
    module: &Module,
    varyings: &[Varying],
    order: &[usize],
    link: Link,
) -> Result<Vec<Option<u32>>, Diagnostic> {
    let is_unwritten = |varying: &&Varying| matches!(varying.binding, Binding::Location { written: None, .. });
    if varyings.iter().any(|varying| written(varying).is_some())
        && let Some(unwritten) = varyings.iter().find(is_unwritten)
    {
        let message = "this needs a [[vk::location]], as others beside it have one";
        return Err(Diagnostic::error(Problem::MissingLocation, unwritten.location, message));
    }
    let mut taken: Vec<(Range<u32>, u8, &Varying)> = Vec::new();
    let mut locations = vec![None; varyings.len()];
    for &at in order {
        let varying = &varyings[at];
        let Binding::Location { written, blend_index, .. } = varying.binding else { continue };
        let error = |code, message: String| Diagnostic::error(code, varying.location, message);
        let is_numbered_target = written.is_none() && link == Link::RenderTargets;
        let start = match (written, &varying.semantic) {
            (Some(written), _) => written,
            _ if !is_numbered_target => taken.last().map_or(0, |(previous, ..)| previous.end),
            (None, Some(semantic)) => semantic.index(),
            (None, None) => return Err(error(Problem::Internal, "a target has no location and no semantic".into())),
        };
        let end = start.saturating_add(module.types.location_count(varying.ty));
        if is_numbered_target && end > MAX_TARGETS {
            return Err(error(
                Problem::InvalidSemantic,
                format!("a fragment shader has at most {MAX_TARGETS} targets"),
            ));
        } else if end > MAX_LOCATIONS {
            let message = format!("inputs and outputs must lie in the first {MAX_LOCATIONS} locations");
            return Err(error(Problem::TooLarge, message));
        }
        let overlap = taken.iter().find(|(at, blend, _)| *blend == blend_index && at.start < end && start < at.end);
        if let Some((at, _, other)) = overlap {
            let message = format!("location {} is already taken", start.max(at.start));
            return Err(error(Problem::DuplicateLocation, message).with_note(other.location, "the other use is here"));
        }
        taken.push((start..end, blend_index, varying));
        locations[at] = Some(start);
    }
    Ok(locations)
}
