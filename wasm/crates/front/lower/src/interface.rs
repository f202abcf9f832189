//! Declares the stage's inputs and outputs: takes each parameter apart into leaves, and gives those their varyings.

use std::ops::Range;

use hir::{Decorations, Modifiers, Shape, Type, TypeId};
use ir::{
    Binding, BuiltIn, DeclaredAs, Diagnostic, Interpolation, Location, MAX_LOCATIONS, Problem, Rate, Sampling, Varying,
};

use crate::rows::Rows;
use crate::semantics::{self, Meaning, Side};
use crate::{Lowerer, Result};

const MAX_VARYINGS: usize = 1024;
const MAX_DISTANCES: u32 = 8;
const SMOOTH: Modifiers =
    Modifiers::LINEAR.with(Modifiers::CENTROID).with(Modifiers::NO_PERSPECTIVE).with(Modifiers::SAMPLE);

/// A parameter, result or field that is not a struct.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub name: &'a str,
    pub ty: TypeId,
    decorations: &'a Decorations,
    interpolation: Modifiers,
    pub location: Location,
    pub is_precise: bool,
    semantic: Semantic<'a>,
    pub meaning: Meaning,
    pub side: Side,
    rate: Rate,
    /// Its place in the module's inputs or outputs.
    pub varying: u32,
    /// Where it starts among the clip or cull distances.
    pub first_slot: u32,
    /// As `DeclaredAs::array`, but among the leaves.
    array: Option<usize>,
}

#[derive(Clone, Copy)]
struct Semantic<'a> {
    spelling: &'a str,
    /// The members of a struct with a semantic count on from it.
    step: u32,
}

impl<'a> Semantic<'a> {
    fn name(self) -> &'a str {
        ir::Semantic::split(self.spelling).0
    }

    fn index(self) -> u32 {
        ir::Semantic::split(self.spelling).1.saturating_add(self.step)
    }

    fn text(self) -> String {
        match self.step {
            0 => self.spelling.into(),
            _ => format!("{}{}", self.name(), self.index()),
        }
    }
}

impl<'a> Leaf<'a> {
    fn new(declared: Declared<'a>, meaning: Meaning, side: Side) -> Self {
        let Declared { name, ty, decorations, interpolation, is_precise, location } = declared;
        let (semantic, rate) = (Semantic { spelling: "", step: 0 }, Rate::Invocation);
        Self {
            name,
            ty,
            decorations,
            interpolation,
            location,
            is_precise,
            semantic,
            meaning,
            side,
            rate,
            varying: 0,
            first_slot: 0,
            array: None,
        }
    }

    /// A vertex shader's or a mesh's output struct is often the fragment shader's input, with what no fragment has.
    pub fn is_absent(&self) -> bool {
        self.side == Side::FragmentInput
            && matches!(self.meaning, Meaning::BuiltIn(BuiltIn::PointSize | BuiltIn::CullPrimitive))
    }

    /// Which of a mesh's arrays it is in.
    pub fn role(&self) -> Option<hir::Role> {
        match (self.side, self.meaning) {
            (_, Meaning::BuiltIn(BuiltIn::PrimitiveIndices)) => Some(hir::Role::Indices),
            (Side::MeshPrimitive, _) => Some(hir::Role::Primitives),
            (side, _) => (side == Side::MeshVertex).then_some(hir::Role::Vertices),
        }
    }

    fn is_factor(&self) -> bool {
        matches!(self.meaning, Meaning::BuiltIn(BuiltIn::TessLevelOuter | BuiltIn::TessLevelInner))
    }

    /// It is a built-in that has a slot for each scalar.
    pub fn is_list(&self) -> bool {
        self.is_factor() || self.distance().is_some()
    }

    fn distance(&self) -> Option<BuiltIn> {
        match self.meaning {
            Meaning::BuiltIn(built_in @ (BuiltIn::ClipDistance | BuiltIn::CullDistance)) => Some(built_in),
            _ => None,
        }
    }
}

/// A declaration, as its leaves see it.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub name: &'a str,
    pub ty: TypeId,
    pub decorations: &'a Decorations,
    /// The modifiers of the innermost declaration, from this one outwards, that says how to interpolate.
    interpolation: Modifiers,
    /// It, or a declaration around it, is `precise`.
    is_precise: bool,
    pub location: Location,
}

impl<'a> Declared<'a> {
    pub fn new(name: &'a str, ty: TypeId, decorations: &'a Decorations, location: Location) -> Self {
        Self { name, ty, decorations, interpolation: decorations.modifiers, is_precise: false, location }
    }
}

impl<'a> Lowerer<'a> {
    /// Adds the leaves of a declaration to the interface, and gives their place among those of their direction.
    pub fn add_leaves(&mut self, declared: Declared<'a>, side: Side, rate: Rate) -> Result<Range<usize>> {
        let mut leaves = std::mem::take(&mut self.interface.leaves[usize::from(side.is_output())]);
        let start = leaves.len();
        self.collect(declared, side, &mut None, &mut leaves)?;
        for at in start..leaves.len() {
            let leaf = leaves[at];
            leaves[at].rate = match leaf.meaning {
                Meaning::BuiltIn(_) if rate == Rate::Patch && !leaf.is_factor() => Rate::Invocation,
                _ => rate,
            };
            // Vulkan has each built-in once, and the first stream that names it takes it.
            let is_taken = |other: &Leaf| other.meaning == leaf.meaning;
            if rate.stream() > 0 && !self.options.direct3d && leaves[..start].iter().any(is_taken) {
                leaves[at].meaning = Meaning::Ordinary;
            }
        }
        let added = start..leaves.len();
        self.interface.leaves[usize::from(side.is_output())] = leaves;
        Ok(added)
    }

    /// Adds the one leaf of a mesh's indices, which have no semantic.
    pub fn add_indices(&mut self, declared: Declared<'a>) -> Range<usize> {
        let outputs = &mut self.interface.leaves[1];
        let meaning = Meaning::BuiltIn(BuiltIn::PrimitiveIndices);
        outputs.push(Leaf { rate: Rate::Primitive, ..Leaf::new(declared, meaning, Side::MeshPrimitive) });
        outputs.len() - 1..outputs.len()
    }

    /// For each leaf of a declaration, the one that is already on that side with its semantic and type.
    pub fn find_leaves(&mut self, declared: Declared<'a>, side: Side) -> Result<Vec<usize>> {
        let mut wanted = Vec::new();
        self.collect(declared, side, &mut None, &mut wanted)?;
        let find = |leaf: &Leaf| {
            let is_same = |known: &Leaf| {
                (known.side, known.meaning, known.ty) == (side, leaf.meaning, leaf.ty)
                    && known.semantic.name().eq_ignore_ascii_case(leaf.semantic.name())
                    && known.semantic.index() == leaf.semantic.index()
            };
            self.interface.leaves[usize::from(side.is_output())].iter().position(is_same).map_or_else(
                || {
                    let (semantic, ty, verb) = (
                        leaf.semantic.text(),
                        self.display(leaf.ty),
                        if side.is_output() { "writes" } else { "reads" },
                    );
                    let message = format!(
                        "this patch has a '{ty}' for '{semantic}', and the one that the hull shader {verb} does not"
                    );
                    crate::error(Problem::InvalidStageType, declared.location, message)
                },
                Ok,
            )
        };
        wanted.iter().map(find).collect()
    }

    /// Gives the module its inputs and outputs, once all leaves are added.
    pub fn declare_leaves_as_varyings(&mut self) -> Result<()> {
        let [mut inputs, mut outputs] = std::mem::take(&mut self.interface.leaves);
        self.b.module.inputs = self.declare_varyings(&mut inputs)?.into();
        self.b.module.outputs = self.declare_varyings(&mut outputs)?.into();
        self.interface.leaves = [inputs, outputs];
        Ok(())
    }

    fn collect(
        &mut self,
        declared: Declared<'a>,
        side: Side,
        inherited: &mut Option<Semantic<'a>>,
        leaves: &mut Vec<Leaf<'a>>,
    ) -> Result<()> {
        let Declared { ty, decorations, interpolation, location, .. } = declared;
        let is_precise = declared.is_precise || decorations.modifiers.has(Modifiers::PRECISE);
        self.b.location = location;
        self.spend(1)?;
        let mut own = decorations.semantic.map(|semantic| Semantic { spelling: self.name(Some(semantic)), step: 0 });
        if let (Some(outer), Some(own)) = (*inherited, own) {
            let message =
                format!("the semantic '{}' is overridden by the enclosing '{}'", own.spelling, outer.spelling);
            self.warnings.push(Diagnostic::warning(Problem::OverriddenSemantic, location, message));
        }
        let semantic = if inherited.is_some() { inherited } else { &mut own };
        match (self.types.get(ty), self.types.get(self.types.innermost(ty))) {
            (Type::Array(ty, length), Type::Struct(_)) => {
                let start = leaves.len();
                (0..length).try_for_each(|_| self.collect(Declared { ty, ..declared }, side, semantic, leaves))?;
                for at in start..leaves.len() {
                    let first = start + (at - start) % ((leaves.len() - start) / length as usize);
                    leaves[at].array = leaves[first].array.or(Some(first));
                }
                Ok(())
            }
            (Type::Struct(id), _) => self.types[id].fields.iter().try_for_each(|field| {
                let hir::Field { name, ty, decorations, location, .. } = *field;
                let has_own = decorations.modifiers.has(SMOOTH.with(Modifiers::NO_INTERPOLATION));
                let interpolation = if has_own { decorations.modifiers } else { interpolation };
                let field = Declared { name: self.name(name), ty, decorations, interpolation, is_precise, location };
                self.collect(field, side, semantic, leaves)
            }),
            (_, Type::Numeric(..) | Type::Enum(..)) if leaves.len() < MAX_VARYINGS => {
                let meaning = self.meaning(declared, *semantic, side)?;
                let current = semantic.unwrap_or(Semantic { spelling: "", step: 0 });
                let array = (self.types.innermost(ty) != ty).then_some(leaves.len());
                let leaf = Leaf { is_precise, semantic: current, array, ..Leaf::new(declared, meaning, side) };
                // Direct3D gives each row an index.
                let step = if self.options.direct3d { self.rows_of(&leaf)?.count } else { 1 };
                semantic.iter_mut().for_each(|semantic| semantic.step = semantic.step.saturating_add(step));
                leaves.push(leaf);
                Ok(())
            }
            (_, Type::Numeric(..) | Type::Enum(..)) => self.fail(
                Problem::TooLarge,
                format!("a stage may have at most {MAX_VARYINGS} inputs, and as many outputs"),
            ),
            _ => self
                .fail(Problem::InvalidStageType, format!("a '{}' cannot be {}", self.display(ty), side.description())),
        }
    }

    fn meaning(&self, declared: Declared, semantic: Option<Semantic>, side: Side) -> Result<Meaning> {
        let role = side.description();
        match (declared.decorations.vk.builtin, semantic) {
            (Some(built_in), _) if semantics::allows(built_in, side) => Ok(Meaning::BuiltIn(built_in)),
            (Some(built_in), _) => {
                self.fail(Problem::InvalidSemantic, format!("the built-in '{built_in:?}' cannot be {role}"))
            }
            (None, None) if declared.name.is_empty() => {
                self.fail(Problem::MissingSemantic, format!("the result is {role}, and needs a semantic"))
            }
            (None, None) => {
                self.fail(Problem::MissingSemantic, format!("'{}' is {role}, and needs a semantic", declared.name))
            }
            (None, Some(semantic)) => match semantics::meaning(semantic.name(), side, self.options.direct3d) {
                Some(Meaning::BuiltIn(BuiltIn::Barycentrics))
                    if declared.interpolation.has(Modifiers::NO_PERSPECTIVE) =>
                {
                    Ok(Meaning::BuiltIn(BuiltIn::BarycentricsNoPerspective))
                }
                // Direct3D does not join them into one array.
                Some(Meaning::BuiltIn(BuiltIn::ClipDistance | BuiltIn::CullDistance)) if self.options.direct3d => {
                    if self.numeric(self.types.innermost(declared.ty)).0.is_float() {
                        return Ok(Meaning::Ordinary);
                    }
                    let message = format!("'{}' holds floats, not '{}'", semantic.text(), self.display(declared.ty));
                    self.fail(Problem::InvalidStageType, message)
                }
                Some(meaning) => Ok(meaning),
                None => self.fail(
                    Problem::InvalidSemantic,
                    format!("'{}' cannot be the semantic of {role}", semantic.spelling),
                ),
            },
        }
    }

    fn declare_varyings(&mut self, leaves: &mut [Leaf]) -> Result<Vec<Varying>> {
        let mut varyings: Vec<Varying> = Vec::with_capacity(leaves.len() + 1);
        let mut locations = 0u32;
        for at in 0..leaves.len() {
            let (earlier, leaf) = (&leaves[..at], leaves[at]);
            self.b.location = leaf.location;
            let Leaf { side, rate, .. } = leaf;
            check_duplicates(earlier, &leaf, side)?;
            let (ty, binding) = match leaf.meaning {
                Meaning::BuiltIn(BuiltIn::PrimitiveIndices) => {
                    (self.ir_type(leaf.ty)?, Binding::BuiltIn(BuiltIn::PrimitiveIndices))
                }
                Meaning::BuiltIn(built_in) => {
                    (self.built_in_type(leaves, &leaf, built_in, side)?, Binding::BuiltIn(built_in))
                }
                Meaning::Depth(bound) => {
                    self.b.module.entry.depth_bound = Some(bound);
                    (self.built_in_type(leaves, &leaf, BuiltIn::Depth, side)?, Binding::BuiltIn(BuiltIn::Depth))
                }
                Meaning::Ordinary | Meaning::Target => {
                    let ty = match self.matrix_rows(&leaf)? {
                        Some(rows) => self.rows_type(rows)?,
                        None => self.location_type(leaf.ty)?,
                    };
                    locations = locations.saturating_add(self.b.module.types.location_count(ty));
                    if locations > MAX_LOCATIONS {
                        let message = format!("inputs and outputs must lie in the first {MAX_LOCATIONS} locations");
                        return self.fail(Problem::TooLarge, message);
                    }
                    (ty, self.located_binding(&leaf)?)
                }
            };
            leaves[at].first_slot = self.distances_before(leaves, &leaf, Some(at))?;
            let is_built_in = matches!(binding, Binding::BuiltIn(_));
            let known =
                varyings.iter().position(|varying| is_built_in && (varying.binding, varying.rate) == (binding, rate));
            leaves[at].varying = known.unwrap_or(varyings.len()) as u32;
            if known.is_none() && !leaf.is_absent() {
                let (interpolation, sampling) = self.interpolation(&leaf, side)?;
                let semantic = Some(leaf.semantic.text()).filter(|text| !text.is_empty()).map(ir::Semantic);
                let name = if leaf.name.is_empty() { leaf.semantic.spelling } else { leaf.name }.into();
                let location = leaf.location;
                let narrowing = self.numeric(self.types.innermost(leaf.ty)).0.narrowing();
                let declared = DeclaredAs { narrowing, array: leaf.array.map(|first| leaves[first].varying) };
                varyings.push(Varying {
                    name,
                    semantic,
                    ty,
                    binding,
                    rate,
                    interpolation,
                    sampling,
                    declared,
                    invariant: leaf.is_precise && side.is_output() && binding == Binding::BuiltIn(BuiltIn::Position),
                    location,
                });
            }
        }
        Ok(varyings)
    }

    fn rows_of(&mut self, leaf: &Leaf) -> Result<Rows> {
        self.rows(leaf.ty, leaf.decorations.modifiers.has(Modifiers::ROW_MAJOR))
    }

    /// Those of a matrix, or an array of them, that travels as Direct3D has it.
    pub fn matrix_rows(&mut self, leaf: &Leaf) -> Result<Option<Rows>> {
        let is_matrix = matches!(self.numeric(self.types.innermost(leaf.ty)).1, Shape::Matrix(..));
        (is_matrix && self.options.direct3d).then(|| self.rows_of(leaf)).transpose()
    }

    /// `bool`s travel as `uint`s.
    fn location_type(&mut self, ty: TypeId) -> Result<ir::TypeId> {
        match (self.types.get(ty), self.numeric(ty)) {
            (Type::Array(element, length), _) => {
                let element = self.location_type(element)?;
                Ok(self.b.module.types.array(element, length))
            }
            (_, (hir::Scalar::Bool, shape)) => self.ir_type(TypeId::numeric(hir::Scalar::Uint, shape)),
            _ => self.ir_type(ty),
        }
    }

    fn built_in_type(&mut self, leaves: &[Leaf], leaf: &Leaf, built_in: BuiltIn, side: Side) -> Result<ir::TypeId> {
        let wanted = semantics::built_in_type(built_in);
        let (scalar, shape) = self.numeric(wanted);
        let (given, count) = (self.numeric(self.types.innermost(leaf.ty)).0, self.info(leaf.ty)?.leaves);
        if leaf.is_factor() && given.is_float() {
            return self.factors_type(leaf, usize::from(built_in == BuiltIn::TessLevelInner), count);
        }
        let fits = match built_in {
            BuiltIn::ClipDistance | BuiltIn::CullDistance => count <= MAX_DISTANCES,
            _ if side.is_output() => count == shape.count().into(),
            _ => count <= shape.count().into(),
        };
        if !fits || (scalar.is_float() && !given.is_float()) {
            let (semantic, wanted, given) = (leaf.semantic.text(), self.display(wanted), self.display(leaf.ty));
            return self
                .fail(Problem::InvalidStageType, format!("'{semantic}' has the type '{wanted}', not '{given}'"));
        }
        match leaf.distance() {
            Some(_) => {
                let length = self.distances_before(leaves, leaf, None)?;
                Ok(self.b.module.types.array(ir::TypeId::F32, length))
            }
            None => self.ir_type(wanted),
        }
    }

    /// That of the `count` factors for the edges, which are `kind` 0, or for the inside.
    fn factors_type(&mut self, leaf: &Leaf, kind: usize, count: u32) -> Result<ir::TypeId> {
        let domain =
            self.b.module.entry.primitives.domain.filter(|_| self.options.direct3d).unwrap_or(ir::Domain::Quad);
        let length = domain.factor_counts()[kind];
        // Vulkan's arrays have one length in all domains, and a shader need not use all of it.
        if count > length || count < length && self.options.direct3d {
            let message = format!("'{}' has {length} factor(s) in this domain, not {count}", leaf.semantic.text());
            return self.fail(Problem::InvalidStageType, message);
        }
        Ok(self.b.module.types.array(ir::TypeId::F32, length))
    }

    /// How many distances of its kind come before the leaf at `position`, by semantic index; without it, all of them.
    fn distances_before(&mut self, leaves: &[Leaf], leaf: &Leaf, position: Option<usize>) -> Result<u32> {
        let mut count = 0;
        if leaf.distance().is_some() {
            for (at, other) in leaves.iter().enumerate().filter(|(_, other)| other.meaning == leaf.meaning) {
                if position.is_none_or(|position| (other.semantic.index(), at) < (leaf.semantic.index(), position)) {
                    count += self.info(other.ty)?.leaves;
                }
            }
        }
        Ok(count)
    }

    fn interpolation(&mut self, leaf: &Leaf, side: Side) -> Result<(Interpolation, Sampling)> {
        if !side.is_interpolated(self.options.direct3d) {
            return Ok(Default::default());
        }
        let modifiers = leaf.interpolation;
        let scalar = self.numeric(self.types.innermost(leaf.ty)).0;
        if !scalar.is_float() && leaf.decorations.modifiers.has(SMOOTH) {
            let message = "an integer or bool cannot be interpolated: use 'nointerpolation'";
            // DXC lets it pass on `out` parameters, and only the fragment shader's side counts.
            if side == Side::FragmentInput {
                return self.fail(Problem::InvalidInterpolation, message);
            }
            self.warnings.push(Diagnostic::warning(Problem::InvalidInterpolation, leaf.location, message));
        }
        let is_system_value = leaf.meaning != Meaning::Ordinary && leaf.distance().is_none();
        let has = |modifier| modifiers.has(modifier) && !is_system_value;
        if !scalar.is_float() || scalar == hir::Scalar::Double || has(Modifiers::NO_INTERPOLATION) {
            return Ok((Interpolation::Flat, Sampling::Center));
        }
        let sampling = match (modifiers.has(Modifiers::SAMPLE), modifiers.has(Modifiers::CENTROID)) {
            (true, _) => Sampling::Sample,
            (_, true) => Sampling::Centroid,
            _ => Sampling::Center,
        };
        Ok((
            if has(Modifiers::NO_PERSPECTIVE) { Interpolation::NoPerspective } else { Interpolation::Perspective },
            sampling,
        ))
    }

    fn located_binding(&self, leaf: &Leaf) -> Result<Binding> {
        let vk = leaf.decorations.vk;
        let blend_index = match (vk.index, leaf.meaning) {
            (None, _) => 0,
            (Some(index @ 0..2), Meaning::Target) => index as u8,
            _ => {
                return self
                    .fail(Problem::InvalidSemantic, "[[vk::index]] is 0 or 1, on a target of a fragment shader");
            }
        };
        Ok(Binding::Location { written: vk.location, component: 0, blend_index })
    }
}

fn check_duplicates(earlier: &[Leaf], leaf: &Leaf, side: Side) -> Result<()> {
    let target = |leaf: &Leaf| match leaf.meaning {
        Meaning::Depth(_) => Meaning::BuiltIn(BuiltIn::Depth),
        meaning => meaning,
    };
    let is_same = |other: &&Leaf| match target(leaf) {
        meaning if (meaning, leaf.rate) != (target(other), other.rate) => false,
        Meaning::BuiltIn(_) if leaf.distance().is_none() => side.is_output() || leaf.is_factor(),
        Meaning::Ordinary => {
            leaf.semantic.name() == other.semantic.name()
                && leaf.semantic.index() == other.semantic.index()
                && leaf.semantic.text() == other.semantic.text()
        }
        _ => leaf.semantic.index() == other.semantic.index(),
    };
    let Some(other) = earlier.iter().find(is_same) else { return Ok(()) };
    let message = format!("the semantic '{}' is used twice", leaf.semantic.text());
    let error = Diagnostic::error(Problem::DuplicateSemantic, leaf.location, message);
    Err(Box::new(error.with_note(other.location, "the other use is here")))
}
