use spirv::{Decoration, ExecutionModel, StorageClass};

use crate::*;

/// An input or output, or one part of a struct that is one.
#[derive(Clone, Debug, Default)]
pub struct Varying<'a> {
    pub variable: Id,
    /// The members and elements that lead here from the variable, or from one vertex of it if it is `arrayed`.
    pub path: Vec<u32>,
    /// The variable is an array with an element for each vertex or primitive, which `ty` leaves out.
    pub arrayed: bool,
    /// Holds no struct.
    pub ty: Id,
    /// Such as `block.member`. May be empty.
    pub name: String,
    pub semantic: Option<&'a str>,
    /// The value of a `BuiltIn`. With one, the location means nothing.
    pub built_in: Option<u32>,
    pub location: u32,
    pub location_count: u32,
    pub component: u32,
    pub blend_index: u32,
    pub flat: bool,
    pub no_perspective: bool,
    pub per_vertex: bool,
    pub centroid: bool,
    pub sample: bool,
    pub patch: bool,
    pub per_primitive: bool,
    pub stream: u32,
    pub invariant: bool,
}

/// The walk through an entry point's inputs or outputs.
struct Flattening<'a> {
    module: &'a Module,
    varyings: Vec<Varying<'a>>,
    /// Counts structs too, since empty ones give no varying.
    visited: usize,
    next_location: Option<u32>,
    offset: usize,
}

impl Module {
    /// An entry point's variables of class `Input` or `Output`, in the order of their declarations.
    pub fn varyings(&self, entry: &EntryPoint, class: StorageClass) -> Result<Vec<Varying<'_>>> {
        let is_untyped = |id| self.declaration(id).is_some_and(|inst| inst.op == spirv::Op::UntypedVariableKHR);
        let mut listed = vec![false; self.variables.len()];
        for &id in entry.interface.iter().filter(|&&id| !is_untyped(id)) {
            let index = self.variable(id).ok_or_else(|| invalid(entry.offset, "the interface lists a non-variable"))?;
            listed[index] = self.variables[index].class == class;
        }
        let mut walk = Flattening { module: self, varyings: Vec::new(), visited: 0, next_location: None, offset: 0 };
        for (variable, _) in self.variables.iter().zip(listed).filter(|&(_, listed)| listed) {
            let mut root = Varying { variable: variable.id, ty: variable.ty, ..Varying::default() };
            if let (Type::Array { element, .. }, true) = (self.ty(variable.ty), self.is_arrayed(entry.model, variable))
            {
                (root.ty, root.arrayed) = (element, true);
            }
            (walk.next_location, walk.offset) = (None, variable.offset);
            walk.decorate(&mut root, variable.id.into());
            walk.visit(root)?;
        }
        Ok(walk.varyings)
    }

    fn is_arrayed(&self, model: ExecutionModel, variable: &Variable) -> bool {
        let is_input = variable.class == StorageClass::Input;
        let has = |it| self.has(variable.id, it) || self.has((self.innermost(variable.ty), 0), it);
        match model {
            ExecutionModel::TessellationControl => !has(Decoration::Patch),
            ExecutionModel::TessellationEvaluation => is_input && !has(Decoration::Patch),
            ExecutionModel::Geometry => is_input,
            ExecutionModel::MeshNV | ExecutionModel::MeshEXT => !is_input && !has(Decoration::PerTaskNV),
            ExecutionModel::Fragment => is_input && has(Decoration::PerVertexKHR),
            _ => false,
        }
    }

    fn location_count(&self, ty: Id) -> u32 {
        match self.ty(ty) {
            Type::Array { element: child, length: count } | Type::Matrix { column: child, columns: count } => {
                self.location_count(child).saturating_mul(count)
            }
            Type::Vector { component, size: 3.. } => {
                1 + u32::from(matches!(self.ty(component), Type::Int { bits: 64, .. } | Type::Float { bits: 64 }))
            }
            _ => 1,
        }
    }
}

impl<'a> Flattening<'a> {
    fn decorate(&mut self, varying: &mut Varying<'a>, target: Target) {
        let module = self.module;
        let (name, decoration) = (module.name(target), |it| module.decoration(target, it));
        if varying.name.len() + name.len() <= 1024 {
            varying.name.extend([if varying.name.is_empty() || name.is_empty() { "" } else { "." }, name]);
        }
        varying.semantic = module.semantic(target);
        varying.built_in = decoration(Decoration::BuiltIn);
        varying.component = decoration(Decoration::Component).unwrap_or(0);
        varying.blend_index = decoration(Decoration::Index).unwrap_or(0);
        varying.stream = decoration(Decoration::Stream).unwrap_or(varying.stream);
        self.next_location = decoration(Decoration::Location).or(self.next_location);
        for (flag, it) in [
            (&mut varying.flat, Decoration::Flat),
            (&mut varying.no_perspective, Decoration::NoPerspective),
            (&mut varying.per_vertex, Decoration::PerVertexKHR),
            (&mut varying.centroid, Decoration::Centroid),
            (&mut varying.sample, Decoration::Sample),
            (&mut varying.patch, Decoration::Patch),
            (&mut varying.per_primitive, Decoration::PerPrimitiveEXT),
            (&mut varying.invariant, Decoration::Invariant),
        ] {
            *flag |= decoration(it).is_some();
        }
    }

    fn visit(&mut self, mut varying: Varying<'a>) -> Result<()> {
        let module = self.module;
        self.visited += 1;
        if self.visited > MAX_VARYINGS {
            return Err(too_large(self.offset, "there are more than 4,096 inputs or outputs"));
        }
        let child =
            |index: u32, ty: Id| Varying { ty, path: [&varying.path[..], &[index]].concat(), ..varying.clone() };
        match module.ty(varying.ty) {
            Type::Struct { members } => (0..).zip(members).try_for_each(|(index, &ty)| {
                let mut member = child(index, ty);
                self.decorate(&mut member, (varying.ty, index).into());
                self.visit(member)
            }),
            Type::Array { element, length } if matches!(module.ty(module.innermost(element)), Type::Struct { .. }) => {
                (0..length).try_for_each(|index| {
                    self.visit(Varying { name: format!("{}[{index}]", varying.name), ..child(index, element) })
                })
            }
            _ => {
                if varying.built_in.is_none() {
                    let unplaced = || invalid(self.offset, "an input or output has neither a location nor a built-in");
                    varying.location = self.next_location.ok_or_else(unplaced)?;
                    varying.location_count = module.location_count(varying.ty);
                    self.next_location = Some(varying.location.saturating_add(varying.location_count));
                }
                self.varyings.push(varying);
                Ok(())
            }
        }
    }
}
