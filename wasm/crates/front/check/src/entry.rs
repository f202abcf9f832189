//! The entry point: finding it, its stage and attributes, and what it reaches.

use ast::Attribute;
use hir::{Entry, FunctionId, TypeId};
use ir::{Arena, Stage};
use source::{Location, Problem};

use crate::Options;
use crate::checker::Checker;
use crate::scope::{Callable, Entity, Kind, Qualifier, ScopeId};
use crate::suggest::with_suggestion;

const MAX_LISTED: usize = 20;
const MAX_THREADS: [u32; 3] = [1024, 1024, 64];
const MAX_THREADS_IN_ALL: u64 = 1024;

const STAGE_NAMES: &str = "vertex pixel compute hull domain geometry mesh amplification raygeneration intersection \
    anyhit closesthit miss callable node";

/// Attributes that give away a stage. The first that applies counts.
const TELLING_ATTRIBUTES: [(&str, Stage); 4] = [
    ("maxvertexcount", Stage::Geometry),
    ("patchconstantfunc outputcontrolpoints", Stage::TessellationControl),
    ("domain", Stage::TessellationEvaluation),
    ("outputtopology", Stage::Mesh),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

impl<'a> Checker<'a> {
    pub fn entry(&mut self, options: &Options) -> Option<Entry> {
        let function = self.find_entry(options.entry_point)?;
        let info = &self.function_info[function];
        let declarations = [info.definition, Some(info.declaration)];
        let attributes = declarations.into_iter().flatten().map(|it| it.attributes).find(|it| !it.is_empty());
        let attributes = attributes.unwrap_or(&[]);
        let mut entry = self.in_scope(info.scope, |this| this.entry_attributes(function, attributes, options))?;
        if let Some(payload) = self.check_reached(function, entry.patch_function) {
            entry.payload = payload;
            let is_stated = options.stage.is_some() || attributes.iter().any(|it| self.is_among(it, "shader"));
            if entry.stage.is_compute_pipeline() && !is_stated {
                entry.stage = Stage::Task;
            }
        }
        self.warn_of_entry_attributes(entry.stage, attributes);
        if self.error_count == 0 {
            self.warn_of_unwritten_position(entry);
        }
        Some(entry)
    }

    fn find_entry(&mut self, name: &str) -> Option<FunctionId> {
        let found = self.names.find(name).and_then(|name| self.scopes.member(ScopeId::GLOBAL, name, Kind::Value));
        let overloads =
            if let Some(Entity::Functions(set)) = found { &self.scopes.overloads[set].all[..] } else { &[] };
        let mut defined = overloads.iter().filter_map(|&callable| match callable {
            Callable::Function(id) if self.function_info[id].definition.is_some() => Some(id),
            _ => None,
        });
        match (defined.next(), defined.next()) {
            (Some(only), None) => return Some(only),
            (_, Some(second)) => {
                let message = format!("the entry point '{name}' is overloaded");
                self.error(Problem::AmbiguousEntryPoint, self.functions[second].location, message);
            }
            (None, _) => {
                let names = self.visible_names(Qualifier::None, Kind::Value);
                let message = format!("the entry point '{name}' is not defined{}", self.list_possible_entries());
                self.error(Problem::MissingEntryPoint, Location::UNKNOWN, with_suggestion(message, name, names));
            }
        }
        None
    }

    /// The global functions that have a stage's attribute, or have semantics and are never called.
    #[inline(never)]
    fn list_possible_entries(&self) -> String {
        let mut is_called = Arena::<FunctionId, bool>::filled(false, self.functions.len());
        for (id, _) in self.function_info.items().iter().flat_map(|info| &info.uses).flat_map(|uses| &uses.calls) {
            is_called[*id] = true;
        }
        let mut names = Vec::new();
        for (id, info) in self.function_info.iter().filter(|(_, it)| it.scope == ScopeId::GLOBAL && !it.is_instance) {
            let (function, Some(definition)) = (&self.functions[id], info.definition) else { continue };
            let mut attributes = definition.attributes.iter().chain(info.declaration.attributes);
            let has_semantics = self.has_semantic(function.result, function.result_decorations)
                || function.parameters().iter().any(|it| self.has_semantic(it.ty, it.decorations));
            let is_marked = attributes.any(|it| self.is_among(it, "shader numthreads maxvertexcount domain"));
            if function.body.is_some() && (is_marked || has_semantics && !is_called[id]) {
                names.push(self.name(function.name));
            }
        }
        let more = if names.len() > MAX_LISTED { " and more" } else { "" };
        names.truncate(MAX_LISTED);
        if names.is_empty() { String::new() } else { format!(" (these could be one: '{}'{more})", names.join("', '")) }
    }

    /// A struct's first field speaks for it.
    fn has_semantic(&self, ty: TypeId, decorations: &hir::Decorations) -> bool {
        let first = self.types.fields(self.types.innermost(ty)).first();
        decorations.semantic.is_some() || first.is_some_and(|it| self.has_semantic(it.ty, it.decorations))
    }

    fn entry_attributes(
        &mut self,
        function: FunctionId,
        attributes: &[Attribute<'a>],
        options: &Options,
    ) -> Option<Entry> {
        let location = self.functions[function].location;
        let find = |this: &Self, names: &str| attributes.iter().find(|attribute| this.is_among(attribute, names));
        let named = find(self, "shader").and_then(|attribute| self.attribute_text(attribute));
        let implied = TELLING_ATTRIBUTES.iter().find(|(names, _)| find(self, names).is_some()).map(|&(_, stage)| stage);
        let threads = find(self, "numthreads");
        let stage = match (named, options.stage) {
            (Some(other), _) if Stage::from_attribute(other).is_none() => {
                self.error(Problem::Unsupported, location, format!("{other} shaders are not supported"));
                return None;
            }
            (_, Some(stage)) => Some(stage),
            (Some(named), None) => Stage::from_attribute(named),
            (None, None) if options.fallback_stage.is_some_and(|stage| !stage.is_in_sdl()) => options.fallback_stage,
            (None, None) => implied.or(threads.map(|_| Stage::Compute)).or(options.fallback_stage),
        };
        let Some(stage) = stage else {
            let message =
                "the stage is unknown: give the 'stage' option, a [shader] attribute, or a name such as .vert.hlsl";
            self.error(Problem::UnknownStage, location, message);
            return None;
        };

        let wave_sizes = find(self, "wavesize").and_then(|attribute| self.wave_size(attribute));
        let is_fragment = stage.shades_fragments();
        let (primitives, patch_function) = self.primitive_attributes(stage, attributes, location);
        Some(Entry {
            function,
            stage,
            primitives,
            patch_function,
            payload: None,
            thread_count: if stage.has_workgroup() { self.thread_count(stage, threads, location) } else { [1; 3] },
            wave_size: wave_sizes.map(|(size, _)| size),
            wave_size_range: wave_sizes.and_then(|(_, range)| range),
            early_depth_stencil: is_fragment && find(self, "earlydepthstencil").is_some(),
            clip_planes: find(self, "clipplanes").map(|attribute| attribute.name.location),
            waves_include_helpers: is_fragment && find(self, "waveopsincludehelperlanes").is_some(),
            post_depth_coverage: is_fragment && find(self, "post_depth_coverage").is_some(),
        })
    }

    fn thread_count(&mut self, stage: Stage, attribute: Option<&Attribute<'a>>, location: Location) -> [u32; 3] {
        let Some(attribute) = attribute else {
            self.error(
                Problem::InvalidThreadCount,
                location,
                format!("{} needs a [numthreads(x, y, z)] attribute", stage.description()),
            );
            return [1; 3];
        };
        let counts = self.attribute_numbers::<3>(attribute, 3).map(|count| count.unwrap_or(1));
        if counts.iter().zip(MAX_THREADS).any(|(count, most)| !(1..=most).contains(count))
            || counts.iter().map(|&count| u64::from(count)).product::<u64>() > MAX_THREADS_IN_ALL
        {
            let message =
                format!("a group has 1 to {MAX_THREADS_IN_ALL} threads, and at most {MAX_THREADS:?} each way");
            self.error(Problem::InvalidThreadCount, attribute.name.location, message);
        }
        counts
    }

    /// One size, and the range that it is from.
    fn wave_size(&mut self, attribute: &Attribute<'a>) -> Option<(u32, Option<[u32; 3]>)> {
        let sizes @ [smallest, largest, preferred] = self.attribute_numbers(attribute, 1);
        // Of a range, the preferred size or else the smallest is one that the shader allows.
        let size = preferred.or(smallest)?;
        if !sizes.iter().flatten().all(|size| size.is_power_of_two() && (4..=128).contains(size)) {
            self.error(
                Problem::InvalidAttribute,
                attribute.name.location,
                "a wave size is a power of two from 4 to 128",
            );
        } else if !(smallest?..=largest.unwrap_or(size)).contains(&size) || smallest == largest {
            self.error(
                Problem::InvalidAttribute,
                attribute.name.location,
                "these wave sizes are no range, with the preferred one inside",
            );
        }
        Some((size, largest.map(|_| sizes.map(|size| size.unwrap_or(0)))))
    }

    /// Checks the attributes of any function that could be an entry point.
    pub fn check_stage_attributes(&mut self, attributes: &[Attribute<'a>]) {
        let mut stage = None;
        for attribute in attributes {
            if self.is_among(attribute, "wavesize") {
                self.wave_size(attribute);
            } else if self.is_among(attribute, "shader")
                && let Some(named) = self.attribute_text(attribute)
            {
                if !STAGE_NAMES.split(' ').any(|known| known == named) {
                    let message = with_suggestion(format!("'{named}' is not a stage"), named, STAGE_NAMES.split(' '));
                    self.error(Problem::InvalidAttribute, attribute.name.location, message);
                } else if *stage.get_or_insert(named) != named {
                    self.error(
                        Problem::InvalidAttribute,
                        attribute.name.location,
                        "a function can have only one stage",
                    );
                }
            }
        }
    }

    /// Reports recursion, missing bodies and unsupported features in what the entry point and the initialisers call.
    /// Gives the `Uses::payload` among them.
    fn check_reached(
        &mut self,
        entry: FunctionId,
        patch_function: Option<FunctionId>,
    ) -> Option<Option<hir::GlobalId>> {
        let mut payload = None;
        let mut roots = std::mem::take(&mut self.body.uses);
        roots.unsupported.take().into_iter().for_each(|error| self.report(error));
        roots.calls.append(&mut self.initializer_calls);
        roots.calls.extend(patch_function.into_iter().chain([entry]).map(|id| (id, self.functions[id].location)));
        let mut visits = Arena::<FunctionId, Visit>::filled(Visit::New, self.functions.len());
        let mut path = vec![(None, roots.calls)];
        while let Some((caller, calls)) = path.last_mut() {
            let Some((callee, location)) = calls.pop() else {
                caller.inspect(|&caller| visits[caller] = Visit::Done);
                path.pop();
                continue;
            };
            let name = self.name(self.functions[callee].name);
            match visits[callee] {
                Visit::Done => {}
                Visit::Open => {
                    self.error(Problem::Recursion, location, format!("'{name}' calls itself, which HLSL forbids"))
                }
                Visit::New => {
                    self.check_body(callee);
                    visits.items_mut().resize(self.functions.len(), Visit::New);
                    visits[callee] = Visit::Open;
                    let uses = self.function_info[callee].take_uses();
                    if self.functions[callee].body.is_none() && uses.unsupported.is_none() {
                        self.error(
                            Problem::UndefinedFunction,
                            location,
                            format!("'{name}' is declared, but has no body"),
                        );
                    }
                    uses.unsupported.into_iter().for_each(|error| self.report(error));
                    payload = payload.max(uses.payload);
                    self.warn_of_function_attributes(callee);
                    if self.error_count == 0 {
                        self.warn_of_unwritten(callee, uses.has_unset_local);
                    }
                    path.push((Some(callee), uses.calls));
                }
            }
        }
        payload
    }
}
