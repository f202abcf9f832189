//! The stage's inputs and outputs, and the function that passes them to and from the entry point.

use hir::{Decorations, Direction, Modifiers, Shape, Type, TypeId};
use ir::{
    Binding, BuiltIn, DeclaredAs, Diagnostic, InputId, Interpolation, Location, MAX_LOCATIONS, Op, OutputId, Problem,
    Sampling, Value, Varying,
};
use smallvec::SmallVec;

use crate::convert::Pieces;
use crate::rows::Rows;
use crate::semantics::{self, Meaning, Side};
use crate::{Lowerer, Result};

const MAX_VARYINGS: usize = 1024;
const MAX_DISTANCES: u32 = 8;
const SMOOTH: Modifiers =
    Modifiers::LINEAR.with(Modifiers::CENTROID).with(Modifiers::NO_PERSPECTIVE).with(Modifiers::SAMPLE);

/// A parameter, result or field that is not a struct.
#[derive(Clone, Copy)]
struct Leaf<'a> {
    name: &'a str,
    ty: TypeId,
    decorations: &'a Decorations,
    interpolation: Modifiers,
    location: Location,
    is_precise: bool,
    semantic: Semantic<'a>,
    meaning: Meaning,
    /// Its place in the module's inputs or outputs.
    varying: u32,
    /// Where it starts among the clip or cull distances.
    first_slot: u32,
    /// As `DeclaredAs::array`, but among the leaves.
    array: Option<usize>,
}

#[derive(Clone, Copy)]
struct Semantic<'a> {
    spelling: &'a str,
    /// The members of a struct with a semantic count on from it.
    step: u32,
}

impl Semantic<'_> {
    fn index(self) -> u32 {
        ir::Semantic::split(self.spelling).1.saturating_add(self.step)
    }

    fn text(self) -> String {
        match self.step {
            0 => self.spelling.into(),
            _ => format!("{}{}", ir::Semantic::split(self.spelling).0, self.index()),
        }
    }
}

impl Leaf<'_> {
    fn distance(&self) -> Option<BuiltIn> {
        match self.meaning {
            Meaning::BuiltIn(built_in @ (BuiltIn::ClipDistance | BuiltIn::CullDistance)) => Some(built_in),
            _ => None,
        }
    }
}

pub struct Interface<'a> {
    inputs: Vec<Leaf<'a>>,
    /// The result, and then the parameters.
    outputs: Vec<Leaf<'a>>,
}

/// A declaration, as its leaves see it.
#[derive(Clone, Copy)]
struct Declared<'a> {
    name: &'a str,
    ty: TypeId,
    decorations: &'a Decorations,
    /// The modifiers of the innermost declaration, from this one outwards, that says how to interpolate.
    interpolation: Modifiers,
    /// It, or a declaration around it, is `precise`.
    is_precise: bool,
    location: Location,
}

/// Declaring.
impl<'a> Lowerer<'a> {
    pub fn declare_interface(&mut self) -> Result<Interface<'a>> {
        let function = &self.program.functions[self.program.entry.function];
        let [input, output] = [false, true].map(|is_output| Side::new(self.program.entry.stage, is_output));
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        if function.result != TypeId::VOID {
            let (ty, decorations, location) = (function.result, function.result_decorations, function.location);
            let declared = Declared {
                name: "",
                ty,
                decorations,
                interpolation: decorations.modifiers,
                is_precise: false,
                location,
            };
            self.collect(declared, output, &mut None, &mut outputs)?;
        }
        for &hir::Local { name, ty, decorations, location, direction, .. } in function.parameters() {
            let declared = Declared {
                name: self.name(name),
                ty,
                decorations,
                interpolation: decorations.modifiers,
                is_precise: false,
                location,
            };
            if direction != Direction::Out {
                self.collect(declared, input, &mut None, &mut inputs)?;
            }
            if direction != Direction::In {
                self.collect(declared, output, &mut None, &mut outputs)?;
            }
        }
        self.b.module.inputs = self.declare_varyings(&mut inputs, input)?.into();
        self.b.module.outputs = self.declare_varyings(&mut outputs, output)?.into();
        Ok(Interface { inputs, outputs })
    }

    fn collect(
        &mut self,
        declared: Declared<'a>,
        side: Side,
        inherited: &mut Option<Semantic<'a>>,
        leaves: &mut Vec<Leaf<'a>>,
    ) -> Result<()> {
        let Declared { name, ty, decorations, interpolation, location, .. } = declared;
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
                let leaf = Leaf {
                    name,
                    ty,
                    decorations,
                    interpolation,
                    is_precise,
                    location,
                    semantic: current,
                    meaning,
                    varying: 0,
                    first_slot: 0,
                    array: (self.types.innermost(ty) != ty).then_some(leaves.len()),
                };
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
            // A vertex shader's output struct is often the fragment shader's input, point size and all.
            (Some(BuiltIn::PointSize), _) if side == Side::FragmentInput => Ok(Meaning::BuiltIn(BuiltIn::PointSize)),
            (Some(built_in), _) => {
                self.fail(Problem::InvalidSemantic, format!("the built-in '{built_in:?}' cannot be {role}"))
            }
            (None, None) if declared.name.is_empty() => {
                self.fail(Problem::MissingSemantic, format!("the result is {role}, and needs a semantic"))
            }
            (None, None) => {
                self.fail(Problem::MissingSemantic, format!("'{}' is {role}, and needs a semantic", declared.name))
            }
            (None, Some(semantic)) => match semantics::meaning(ir::Semantic::split(semantic.spelling).0, side) {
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

    fn declare_varyings(&mut self, leaves: &mut [Leaf], side: Side) -> Result<Vec<Varying>> {
        let mut varyings: Vec<Varying> = Vec::with_capacity(leaves.len() + 1);
        let mut locations = 0u32;
        for at in 0..leaves.len() {
            let (earlier, leaf) = (&leaves[..at], leaves[at]);
            self.b.location = leaf.location;
            check_duplicates(earlier, &leaf, side)?;
            let (ty, binding) = match leaf.meaning {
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
            let known = varyings.iter().position(|varying| is_built_in && varying.binding == binding);
            leaves[at].varying = known.unwrap_or(varyings.len()) as u32;
            if known.is_none() && !(binding == Binding::BuiltIn(BuiltIn::PointSize) && side == Side::FragmentInput) {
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
    fn matrix_rows(&mut self, leaf: &Leaf) -> Result<Option<Rows>> {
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
        if !side.is_interpolated() {
            return Ok(Default::default());
        }
        let modifiers = leaf.interpolation;
        let scalar = self.numeric(self.types.innermost(leaf.ty)).0;
        if !scalar.is_float() && leaf.decorations.modifiers.has(SMOOTH) {
            let message = "an integer or bool cannot be interpolated: use 'nointerpolation'";
            // DXC lets it pass on `out` parameters, and only the fragment shader's side counts.
            if !side.is_output() {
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
        meaning if meaning != target(other) => false,
        Meaning::BuiltIn(_) if leaf.distance().is_none() => side.is_output(),
        Meaning::Ordinary => {
            let name = |leaf: &Leaf| ir::Semantic::split(leaf.semantic.spelling).0.len();
            leaf.semantic.spelling[..name(leaf)] == other.semantic.spelling[..name(other)]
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

/// Reading and writing.
impl<'a> Lowerer<'a> {
    pub fn entry_function(&mut self, interface: &Interface, main: ir::FunctionId) -> Result<ir::FunctionId> {
        let function = &self.program.functions[self.program.entry.function];
        self.b.location = function.location;
        self.b.begin_region();
        self.initialize_statics();
        let mut pieces = Pieces::with_capacity(interface.inputs.len());
        for leaf in &interface.inputs {
            pieces.push((self.read_input(leaf)?, leaf.ty));
        }
        pieces.reverse();
        let mut arguments = SmallVec::<[Value; 8]>::new();
        for parameter in function.parameters() {
            self.b.location = parameter.location;
            arguments.push(match parameter.direction {
                Direction::In => self.assemble(&mut pieces, parameter.ty)?,
                Direction::InOut => self.assemble(&mut pieces, parameter.ty).map(|value| self.spill(value))?,
                Direction::Out => self.ir_type(parameter.ty).map(|ty| self.b.local(ty))?,
            });
        }
        self.b.location = function.location;
        let ty = self.ir_type(function.result)?;
        let result = self.b.emit(Op::Call(main), ty, &arguments);
        for (parameter, &argument) in function.parameters().iter().zip(&arguments).rev() {
            if parameter.direction != Direction::In {
                pieces.push((self.b.load(argument), parameter.ty));
            }
        }
        pieces.extend((ty != ir::TypeId::VOID).then_some((result, function.result)));
        for leaf in &interface.outputs {
            self.b.location = leaf.location;
            let value = self.assemble(&mut pieces, leaf.ty)?;
            self.write_output(leaf, value)?;
        }
        Ok(self.end_procedure())
    }

    fn read_input(&mut self, leaf: &Leaf) -> Result<Value> {
        self.b.location = leaf.location;
        let (input, ty) = (InputId(leaf.varying), self.ir_type(leaf.ty)?);
        let (count, from) = match leaf.meaning {
            Meaning::BuiltIn(BuiltIn::PointSize) => return Ok(self.b.zero(ty)),
            Meaning::BuiltIn(_) if leaf.distance().is_some() => (self.info(leaf.ty)?.leaves, TypeId::FLOAT),
            Meaning::BuiltIn(built_in) => (1, semantics::built_in_type(built_in)),
            _ if let Some(rows) = self.matrix_rows(leaf)? => return self.read_rows(input, rows, leaf.ty),
            _ => {
                let value = self.read_slots(input, self.b.module.inputs[input].ty, &mut 0);
                return self.retype(value, ty);
            }
        };
        let slot_type = self.ir_type(from)?;
        let read =
            |at| (self.b.emit(Op::LoadInput { input, slot: (leaf.first_slot + at) as u16 }, slot_type, &[]), from);
        let mut pieces: Pieces = (0..count).rev().map(read).collect();
        self.assemble(&mut pieces, leaf.ty)
    }

    fn read_slots(&mut self, input: InputId, ty: ir::TypeId, slot: &mut u16) -> Value {
        if ty.components().is_some() {
            *slot += 1;
            return self.b.emit(Op::LoadInput { input, slot: *slot - 1 }, ty, &[]);
        }
        let (child, count) = (self.b.module.types.child(ty, 0), self.b.module.types.child_count(ty));
        let children: SmallVec<[Value; 4]> = (0..count).map(|_| self.read_slots(input, child, slot)).collect();
        self.b.construct(ty, &children)
    }

    fn write_output(&mut self, leaf: &Leaf, value: Value) -> Result<()> {
        let output = OutputId(leaf.varying);
        let Varying { ty, binding, .. } = self.b.module.outputs[output];
        let Binding::BuiltIn(built_in) = binding else {
            if let Some(rows) = self.matrix_rows(leaf)? {
                return self.write_rows(output, rows, value, leaf.ty);
            }
            let value = self.retype(value, ty)?;
            self.write_slots(output, value, &mut 0);
            return Ok(());
        };
        let (mut pieces, mut slot) = (Pieces::from_slice(&[(value, leaf.ty)]), leaf.first_slot as u16);
        for _ in 0..if leaf.distance().is_some() { self.info(leaf.ty)?.leaves } else { 1 } {
            let value = self.assemble(&mut pieces, semantics::built_in_type(built_in))?;
            self.write_slots(output, value, &mut slot);
        }
        Ok(())
    }

    fn write_slots(&mut self, output: OutputId, value: Value, slot: &mut u16) {
        if self.b.ty(value).components().is_none() {
            return self.b.children(value).into_iter().for_each(|child| self.write_slots(output, child, slot));
        }
        self.b.emit(Op::StoreOutput { output, slot: *slot }, ir::TypeId::VOID, &[value]);
        *slot += 1;
    }

    /// A scalar built-in that an intrinsic reads.
    pub fn read_built_in(&mut self, built_in: BuiltIn) -> Value {
        if built_in == BuiltIn::HelperInvocation && !self.program.entry.stage.shades_fragments() {
            return self.b.bool(false);
        }
        let ty = ir::TypeId::scalar(self.numeric(semantics::built_in_type(built_in)).0.machine());
        let (binding, inputs) = (Binding::BuiltIn(built_in), &mut self.b.module.inputs);
        let known = inputs.iter().find(|(_, input)| input.binding == binding).map(|(id, _)| id);
        let input = known.unwrap_or_else(|| {
            let is_flat = self.program.entry.stage.shades_fragments();
            inputs.push(Varying {
                name: format!("{built_in:?}"),
                semantic: None,
                ty,
                binding,
                interpolation: if is_flat { Interpolation::Flat } else { Interpolation::default() },
                sampling: Sampling::Center,
                declared: DeclaredAs::default(),
                invariant: false,
                location: self.b.location,
            })
        });
        self.b.emit(Op::LoadInput { input, slot: 0 }, ty, &[])
    }
}
