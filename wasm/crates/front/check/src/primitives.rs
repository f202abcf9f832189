//! The attributes and types of geometry, tessellation and mesh shaders. What their parameters mean is left to lowering.

use ast::Attribute;
use hir::{Constant, Direction, Expr, ExprKind, FunctionId, IntrinsicId, Modifiers, Storage, Type, TypeId};
use intrinsics::{Operation, PrimitiveFunction};
use ir::{Domain, Partitioning, Primitive, Primitives, Stage};
use source::{Location, Problem};

use crate::checker::Checker;
use crate::constant::integer;
use crate::scope::{Callable, Entity, Kind, Qualifier, ScopeId};
use crate::suggest::with_suggestion;
use crate::types::Declared;

const MAX_CONTROL_POINTS: u32 = 32;
const MAX_INSTANCES: u32 = 32;
/// Vulkan leaves the limit to the device.
const MAX_VULKAN_INSTANCES: u32 = 127;
const MAX_EMITTED: u32 = 1024;

/// An entry point's attributes.
#[derive(Clone, Copy)]
struct Written<'w, 'a> {
    stage: Stage,
    attributes: &'w [Attribute<'a>],
    location: Location,
}

impl<'a> Checker<'a> {
    /// What the attributes say of the stage's primitives, and a hull shader's patch constant function.
    pub fn primitive_attributes(
        &mut self,
        stage: Stage,
        attributes: &[Attribute<'a>],
        location: Location,
    ) -> (Primitives, Option<FunctionId>) {
        let (mut it, mut patch_function) = (Primitives::default(), None);
        let written = Written { stage, attributes, location };
        if matches!(stage, Stage::TessellationControl | Stage::TessellationEvaluation) {
            let domains = [Domain::Isoline, Domain::Triangle, Domain::Quad];
            it.domain = self.chosen_word(written, "domain", "isoline tri quad").map(|at| domains[at]);
        }
        match stage {
            Stage::TessellationControl => {
                self.tessellator_attributes(written, &mut it);
                patch_function = self.required(written, "patchconstantfunc").and_then(|it| self.patch_function(it));
            }
            Stage::Geometry => {
                it.output_vertices =
                    self.required(written, "maxvertexcount").map_or(0, |it| self.count(it, 0, MAX_EMITTED));
                let most = if self.direct3d { MAX_INSTANCES } else { MAX_VULKAN_INSTANCES };
                it.instances = self.optional(written, "instance").map_or(1, |it| self.count(it, 1, most));
            }
            Stage::Mesh => {
                let outputs = [Primitive::Point, Primitive::Line, Primitive::Triangle];
                it.output = self.chosen_word(written, "outputtopology", "point line triangle").map(|at| outputs[at]);
            }
            Stage::Vertex
            | Stage::Fragment
            | Stage::Compute
            | Stage::TessellationEvaluation
            | Stage::Task
            | ir::ray_stages!() => {}
        }
        (it, patch_function)
    }

    fn tessellator_attributes(&mut self, written: Written<'_, 'a>, it: &mut Primitives) {
        use Partitioning::*;
        let partitioning = self.chosen_word(written, "partitioning", "integer pow2 fractional_odd fractional_even");
        it.partitioning = partitioning.map(|at| [Integer, Pow2, FractionalOdd, FractionalEven][at]);
        let output = self.chosen_word(written, "outputtopology", "point line triangle_cw triangle_ccw");
        it.output = output.map(|at| [Primitive::Point, Primitive::Line, Primitive::Triangle][at.min(2)]);
        it.is_clockwise = output == Some(2);
        // Vulkan has no word for lines, which it makes of isolines whatever else is said.
        if let (Some(domain), Some(output @ (Primitive::Line | Primitive::Triangle))) = (it.domain, it.output)
            && (domain == Domain::Isoline) != (output == Primitive::Line)
            && self.direct3d
        {
            let location = self.optional(written, "outputtopology").map_or(written.location, |it| it.name.location);
            self.error(Problem::InvalidAttribute, location, "only isolines give lines, and they give no triangles");
        }
        it.output_vertices =
            self.required(written, "outputcontrolpoints").map_or(0, |it| self.count(it, 0, MAX_CONTROL_POINTS));
        if let Some(attribute) = self.optional(written, "maxtessfactor")
            && self.has_arguments(attribute, 1, 1)
        {
            let value = self.expression(&attribute.arguments[0]);
            let value = self.implicit(value, TypeId::FLOAT);
            match self.scalar_value(&value) {
                Some(Constant::Float(factor @ 1.0..=64.0)) => it.max_factor = Some(factor as f32),
                _ => self.error(Problem::InvalidAttribute, value.location, "this must be a constant from 1 to 64"),
            }
        }
    }

    fn optional<'w>(&self, written: Written<'w, 'a>, name: &str) -> Option<&'w Attribute<'a>> {
        written.attributes.iter().find(|attribute| self.is_among(attribute, name))
    }

    fn required<'w>(&mut self, written: Written<'w, 'a>, name: &str) -> Option<&'w Attribute<'a>> {
        let found = self.optional(written, name);
        if found.is_none() {
            let message = format!("{} needs the attribute [{name}]", written.stage.description());
            self.error(Problem::InvalidAttribute, written.location, message);
        }
        found
    }

    /// Which of the words an attribute gives. Vulkan lets a hull shader leave the tessellator to the domain shader.
    fn chosen_word(&mut self, written: Written<'_, 'a>, name: &str, words: &str) -> Option<usize> {
        let attribute = match written.stage {
            Stage::TessellationControl if !self.direct3d => self.optional(written, name)?,
            _ => self.required(written, name)?,
        };
        let text = self.attribute_text(attribute)?;
        let found = words.split(' ').position(|word| word.eq_ignore_ascii_case(text));
        if found.is_none() {
            let message = format!("[{name}] is one of {}, not '{text}'", words.replace(' ', ", "));
            self.error(Problem::InvalidAttribute, attribute.name.location, message);
        }
        found
    }

    fn count(&mut self, attribute: &Attribute<'a>, least: u32, most: u32) -> u32 {
        let count = self.attribute_numbers::<1>(attribute, 1)[0].unwrap_or(least);
        if !(least..=most).contains(&count) {
            let message = format!("[{}] is from {least} to {most}, not {count}", self.name(attribute.name.symbol));
            self.error(Problem::InvalidAttribute, attribute.name.location, message);
        }
        count
    }

    /// As in DXC, the last overload that gives tessellation factors.
    fn patch_function(&mut self, attribute: &Attribute<'a>) -> Option<FunctionId> {
        let name = self.attribute_text(attribute)?;
        let found = self.names.find(name).and_then(|name| self.scopes.member(ScopeId::GLOBAL, name, Kind::Value));
        let overloads =
            if let Some(Entity::Functions(set)) = found { &self.scopes.overloads[set].all[..] } else { &[] };
        let defined = overloads.iter().filter_map(|&callable| match callable {
            Callable::Function(id) if self.function_info[id].definition.is_some() => Some(id),
            _ => None,
        });
        let chosen = defined.max_by_key(|&id| {
            let function = &self.functions[id];
            let mut outputs = function.parameters().iter().filter(|it| it.direction != Direction::In);
            self.has_factors(function.result, function.result_decorations)
                || outputs.any(|it| self.has_factors(it.ty, it.decorations))
        });
        if chosen.is_none() {
            let names = self.visible_names(Qualifier::None, Kind::Value);
            let message = with_suggestion(format!("the patch constant function '{name}' is not defined"), name, names);
            self.error(Problem::UndefinedFunction, attribute.name.location, message);
        }
        chosen
    }

    fn has_factors(&self, ty: TypeId, decorations: &hir::Decorations) -> bool {
        decorations
            .semantic
            .is_some_and(|it| ir::Semantic::split(self.name(it)).0.eq_ignore_ascii_case("SV_TessFactor"))
            || self.types.fields(ty).iter().any(|field| self.has_factors(field.ty, field.decorations))
    }

    pub fn patch_type(&mut self, which: Modifiers, array: &ast::Type<'a>) -> Declared {
        let Declared { ty, modifiers } = self.aliased_type(array);
        if matches!(self.types.get(ty), Type::Array(_, length) if length > MAX_CONTROL_POINTS) {
            let message = format!("a patch has at most {MAX_CONTROL_POINTS} control points");
            self.error(Problem::InvalidType, array.location, message);
        }
        Declared { ty, modifiers: modifiers.with(which) }
    }

    /// `patch.Length`
    pub fn patch_length(&self, patch: &Expr<'a>, member: ast::Name) -> Option<Expr<'a>> {
        let Type::Array(_, length) = self.types.get(patch.ty) else { return None };
        (self.name(member.symbol) == "Length" && self.declared_modifiers(patch).has(Modifiers::PATCH))
            .then(|| integer(length.into(), TypeId::UINT, member.location))
    }

    pub fn note_payload(&mut self, id: IntrinsicId, arguments: &[Expr<'a>]) {
        if let (Operation::Primitive(PrimitiveFunction::DispatchMesh), [.., payload]) =
            (intrinsics::operation(id), arguments)
        {
            let shared = match payload.kind {
                ExprKind::Global(id) if self.globals[id].storage == Storage::GroupShared => Some(id),
                _ => None,
            };
            self.body.uses.payload = self.body.uses.payload.max(Some(shared));
        }
    }
}
