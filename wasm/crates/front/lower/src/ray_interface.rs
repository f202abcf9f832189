//! What ray shaders pass to one another: payloads, attributes and the data of callable shaders.

use hir::{Direction, Type, TypeId};
use ir::{Op, Problem, Space, Value, Variable};
use source::Symbol;

use crate::packing::Rule;
use crate::{Lowerer, Result, error};

impl Lowerer<'_> {
    /// A pointer to the shader's one variable of this space and type.
    pub fn ray_variable(&mut self, space: Space, ty: TypeId) -> Result<Value> {
        let location = self.b.location;
        let mut stored = self.ir_type(ty)?;
        if self.options.direct3d {
            stored = self.layout(ty, Rule::Tight { pads_structs: true }, false, location)?.ty;
            if matches!(space, Space::Payload | Space::IncomingPayload) {
                self.note_qualifiers(ty, stored)?;
            }
        }
        let variables = &mut self.b.module.variables;
        let known = variables.iter().find(|(_, it)| it.space == space && it.ty == stored).map(|(id, _)| id);
        let new = Variable::new(String::new(), stored, space, None, location);
        let id = known.unwrap_or_else(|| variables.push(new));
        Ok(self.b.variable(id))
    }

    fn is_qualified(&self, ty: TypeId) -> bool {
        self.types.fields(ty).iter().any(|it| it.decorations.payload_access.is_some() || self.is_qualified(it.ty))
    }

    fn note_qualifiers(&mut self, ty: TypeId, stored: ir::TypeId) -> Result<()> {
        let Type::Struct(id) = self.types.get(ty) else { return Ok(()) };
        if !self.is_qualified(ty) || self.b.module.rays.qualifiers.iter().any(|known| known.0 == stored) {
            return Ok(());
        }
        if !self.options.payload_qualifiers {
            let message =
                "payload access qualifiers are ignored: they need shader model 6.7, or 6.6 with payloadQualifiers";
            self.warnings.push(ir::Diagnostic::warning(Problem::IgnoredAttribute, self.types[id].location, message));
            return Ok(());
        }
        let packing = self.packing(id);
        let mut members = vec![0; packing.members.len()];
        for (field, &(member, _)) in self.types[id].fields.iter().zip(&packing.fields) {
            match (field.decorations.payload_access, self.is_qualified(field.ty)) {
                (Some(access), false) => members[member as usize] |= access,
                (None, true) => self.note_qualifiers(field.ty, self.b.module.types.child(stored, member))?,
                _ => {
                    let message =
                        "a member of this payload needs read(...) and write(...), unless its own members have them";
                    return error(Problem::InvalidAnnotation, field.location, message);
                }
            }
        }
        self.b.module.rays.qualifiers.push((stored, members));
        Ok(())
    }

    /// Pointers to the parameters of a ray shader.
    pub fn ray_parameters(&mut self) -> Result<Vec<Value>> {
        let (function, stage) = (&self.program.functions[self.program.entry.function], self.program.entry.stage);
        let (spaces, parameters) = (stage.ray_parameters(), function.parameters());
        let misfit = spaces.iter().zip(parameters).find(|&(space, parameter)| {
            let direction = if space.returns_to_caller() { Direction::InOut } else { Direction::In };
            parameter.direction != direction || !intrinsics::is_ray_data(parameter.ty, self.types)
        });
        if misfit.is_some() || parameters.len() != spaces.len() || function.result != TypeId::VOID {
            let takes = ["nothing", "one 'inout' struct of numbers", "an 'inout' and an 'in' struct of numbers"];
            let message = format!("{} takes {}, and returns 'void'", stage.description(), takes[spaces.len()]);
            return error(Problem::InvalidStageType, misfit.map_or(function.location, |it| it.1.location), message);
        }
        let mut pointers = Vec::new();
        for (&space, parameter) in spaces.iter().zip(parameters) {
            self.b.location = parameter.location;
            let pointer = self.ray_variable(space, parameter.ty)?;
            let stored = self.b.pointee(pointer).0;
            self.b.module.rays.parameters.push(stored);
            pointers.push(pointer);
        }
        self.b.module.rays.symbol = self.decorated_name(function);
        Ok(pointers)
    }

    pub fn ray_entry_function(&mut self, parameters: &[Value], main: ir::FunctionId) -> ir::FunctionId {
        self.b.location = self.b.module.entry.location;
        self.b.begin_region();
        self.initialize_statics();
        self.b.emit(Op::Call(main), ir::TypeId::VOID, parameters);
        self.end_procedure()
    }

    /// As Microsoft's C++ decorates a function of structs. A name or a type that comes again is given by its number.
    fn decorated_name(&self, function: &hir::Function) -> String {
        let (mut text, mut names) =
            (format!("\u{1}?{}@@YAX", self.name(Some(function.name))), vec![Some(function.name)]);
        for (at, parameter) in function.parameters().iter().enumerate() {
            let Type::Struct(id) = self.types.get(parameter.ty) else { continue };
            if at > 0 && parameter.ty == function.parameters()[0].ty {
                text.push('0');
                continue;
            }
            text.push('U');
            let outwards = self.types[id].qualifiers.iter().rev().map(|&name: &Symbol| Some(name));
            for name in std::iter::once(self.types[id].name).chain(outwards) {
                match names.iter().take(10).position(|&known| known == name) {
                    Some(number) => text.push(char::from(b'0' + number as u8)),
                    None => {
                        text.extend([self.name(name), "@"]);
                        names.push(name);
                    }
                }
            }
            text.push('@');
        }
        text + if function.parameter_count == 0 { "XZ" } else { "@Z" }
    }
}
