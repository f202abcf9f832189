//! Libraries: their entry points, and the subobjects that they declare.

use hir::{Entry, ExprKind, Modifiers, Type, TypeId};
use ir::{Subobject, SubobjectKind};
use source::{Location, Problem};

use crate::Options;
use crate::checker::Checker;
use crate::scope::ScopeId;
use crate::suggest::with_suggestion;

/// Each type's name, and how many numbers and strings it takes.
const SUBOBJECTS: [(&str, SubobjectKind, usize, usize); 9] = [
    ("StateObjectConfig", SubobjectKind::StateObjectConfig, 1, 0),
    ("GlobalRootSignature", SubobjectKind::GlobalRootSignature, 0, 1),
    ("LocalRootSignature", SubobjectKind::LocalRootSignature, 0, 1),
    ("SubobjectToExportsAssociation", SubobjectKind::Association, 0, 2),
    ("RaytracingShaderConfig", SubobjectKind::ShaderConfig, 2, 0),
    ("RaytracingPipelineConfig", SubobjectKind::PipelineConfig, 1, 0),
    ("RaytracingPipelineConfig1", SubobjectKind::PipelineConfig1, 2, 0),
    ("TriangleHitGroup", SubobjectKind::TriangleHitGroup, 0, 2),
    ("ProceduralPrimitiveHitGroup", SubobjectKind::ProceduralHitGroup, 0, 3),
];

impl<'a> Checker<'a> {
    pub fn library(&mut self, options: &Options, exports: &[&str]) -> Vec<Entry> {
        let is_wanted = |name| exports.is_empty() || exports.contains(&name);
        let mut marked = Vec::new();
        for id in self.functions.ids() {
            let (info, function) = (&self.function_info[id], &self.functions[id]);
            let (name, location) = (self.name(function.name), function.location);
            let Some(definition) = info.definition else { continue };
            let is_marked = [definition, info.declaration]
                .iter()
                .any(|it| it.attributes.iter().any(|attribute| self.is_among(attribute, "shader")));
            if is_marked && info.scope != ScopeId::GLOBAL && is_wanted(name) {
                let message = format!("the entry point '{name}' must be declared at global scope");
                self.error(Problem::Unsupported, location, message);
            } else if is_marked && !marked.contains(&name) {
                marked.push(name);
            } else if function.result_decorations.modifiers.has(Modifiers::EXPORT) && is_wanted(name) {
                let message = format!("'export' is not supported, as a library holds only shaders: '{name}' has it");
                self.error(Problem::Unsupported, location, message);
            }
        }
        for name in exports.iter().filter(|name| !marked.contains(name)) {
            let message = format!("there is no shader '{name}' to export");
            let message = with_suggestion(message, name, marked.iter().copied());
            self.error(Problem::MissingEntryPoint, Location::UNKNOWN, message);
        }
        if marked.is_empty() && self.error_count == 0 {
            let message = r#"a library needs a function that is marked with [shader("...")]"#;
            self.error(Problem::MissingEntryPoint, Location::UNKNOWN, message);
        }
        marked.retain(|&name| is_wanted(name));
        marked.into_iter().filter_map(|name| self.entry(&Options { entry_point: name, ..*options })).collect()
    }

    pub fn subobjects(&mut self) -> Vec<Subobject> {
        let mut subobjects = Vec::<Subobject>::new();
        for id in self.globals.ids() {
            let hir::Global { name, ty, location, .. } = self.globals[id];
            let Type::Unsupported(type_name) = self.types.get(self.types.innermost(ty)) else { continue };
            let type_name = self.name(type_name);
            let Some(&(_, kind, numbers, texts)) = SUBOBJECTS.iter().find(|it| it.0 == type_name) else { continue };
            let list = self.resource_lists.iter().find(|it| it.0 == id && it.2.len() == numbers + texts);
            let Some(&(_, scope, items)) = list.filter(|_| self.types.innermost(ty) == ty) else {
                let (count, what) = if texts == 0 { (numbers, "number") } else { (texts, "string") };
                let message =
                    format!("a {type_name} is one global that is not static, with a list of {count} {what}(s)");
                self.error(Problem::InvalidInitializer, location, message);
                continue;
            };
            let mut subobject =
                Subobject { name: self.name(name).into(), kind, numbers: Vec::new(), texts: Vec::new(), location };
            self.in_scope(scope, |this| {
                for item in items {
                    if texts == 0 {
                        subobject
                            .numbers
                            .extend(this.constant_integer(item, "a subobject's field").map(|it| it as u32));
                    } else {
                        subobject.texts.extend(this.constant_text(item));
                    }
                }
            });
            match (kind, &subobject.numbers[..]) {
                (SubobjectKind::StateObjectConfig, &[flags]) if flags > 7 => {
                    self.error(Problem::InvalidConstant, location, "these are not flags of a state object")
                }
                (SubobjectKind::PipelineConfig1, [_, flags]) if flags & !0x300 != 0 => {
                    self.error(Problem::InvalidConstant, location, "these are not flags of a ray pipeline")
                }
                _ if subobjects.iter().any(|other| other.name == subobject.name) => {
                    self.error(
                        Problem::Redefinition,
                        location,
                        format!("two subobjects are named '{}'", subobject.name),
                    );
                }
                _ => subobjects.push(subobject),
            }
        }
        subobjects
    }

    /// A string literal, or a global that holds one.
    fn constant_text(&mut self, written: &ast::Expr<'a>) -> Option<(String, Location)> {
        let mut value = self.expression(written);
        // Each step goes to an earlier global, so this ends.
        let mut before = hir::GlobalId(u32::MAX);
        while let ExprKind::Global(id) = value.kind
            && let Some(initializer) = self.globals[id].initializer.filter(|_| id < before)
        {
            (value, before) = (*initializer, id);
        }
        if let ExprKind::String(text) = value.kind {
            return Some((text.into(), value.location));
        }
        if value.ty != TypeId::ERROR {
            self.error(Problem::InvalidInitializer, written.location, "this field of a subobject must be a string");
        }
        None
    }
}
