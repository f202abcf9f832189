//! Function declarations, and the checking of their bodies.

use std::rc::Rc;

use hir::{Direction, Function, FunctionId, Local, LocalId, Modifiers, TypeId};
use source::{Diagnostic, Problem};

use crate::attributes::Site;
use crate::candidates::Candidates;
use crate::checker::{Body, Checker, Uses};
use crate::scope::{Callable, Entity, Kind, Qualifier, ScopeId};

#[derive(Clone, Debug)]
pub struct FunctionInfo<'a> {
    /// The first declaration, which holds the default arguments unless the definition does.
    pub declaration: &'a ast::Function<'a>,
    pub definition: Option<&'a ast::Function<'a>>,
    /// Where the names of its signature and body are looked up.
    pub scope: ScopeId,
    /// Its body is being checked, or has been.
    pub is_started: bool,
    pub is_instance: bool,
    /// Shared with the copies of the checker, which look at few functions. `None` if it is empty.
    pub uses: Option<Rc<Uses>>,
}

impl<'a> FunctionInfo<'a> {
    pub fn take_uses(&mut self) -> Uses {
        self.uses.take().map_or_else(Uses::default, Rc::unwrap_or_clone)
    }

    pub fn default_argument(&self, index: usize) -> Option<&'a ast::Expr<'a>> {
        let default = |function: &'a ast::Function<'a>| function.parameters.get(index)?.declarator.initializer;
        default(self.declaration).or(self.definition.and_then(default))
    }
}

impl<'a> Checker<'a> {
    /// Declares a function, or a method of `owner`. Gives it if this declaration has its body.
    pub fn declare_function(&mut self, written: &'a ast::Function<'a>, owner: Option<TypeId>) -> Option<FunctionId> {
        let ast::Name { symbol: name, location } = written.path.last.name;

        if written.is_conversion {
            self.warn(
                Problem::IgnoredOperator,
                location,
                "a conversion operator is never called: casts convert field by field",
            );
            return None;
        }
        let qualifier = self.path_qualifier(&written.path);
        let scope = match qualifier {
            Qualifier::None => self.scope,
            Qualifier::Scope(scope) => scope,
            _ => return None,
        };
        let id = self.in_scope(scope, |this| this.add_function(written, owner));
        let likely = match self.scopes.own(scope, name, Kind::Value) {
            Some(Entity::Functions(set)) => {
                self.likely_overloads(set, self.functions[id].parameters().iter().map(|it| it.ty))
            }
            _ => Candidates::new(),
        };
        let earlier = likely.into_iter().find_map(|callable| match callable {
            Callable::Function(earlier) if self.same_signature(earlier, id) => Some(earlier),
            _ => None,
        });
        match earlier {
            Some(earlier) => return self.redeclare(earlier, id),
            None if qualifier == Qualifier::None => self.add_overload(name, Callable::Function(id), location),
            None => {
                let message = format!("this definition of '{}' matches no declaration", self.name(name));
                self.error(Problem::UndeclaredIdentifier, location, message);
                return None;
            }
        }
        written.body.map(|_| id)
    }

    pub fn same_signature(&self, one: FunctionId, other: FunctionId) -> bool {
        let key = |local: &Local| (local.ty, local.direction == Direction::In);
        let keys = |id: FunctionId| self.functions[id].parameters().iter().map(key);
        keys(one).eq(keys(other))
            && self.function_info[one].declaration.is_const == self.function_info[other].declaration.is_const
    }

    /// Merges a later declaration into an earlier one. Gives that if it now has a body to check.
    pub fn redeclare(&mut self, earlier: FunctionId, later: FunctionId) -> Option<FunctionId> {
        let definition = self.function_info[later].definition;
        let (old, new) = (&self.functions[earlier], self.functions[later]);
        let fault = if old.result != new.result && old.result != TypeId::ERROR && new.result != TypeId::ERROR {
            Some("functions that differ only in their result cannot be overloaded".to_owned())
        } else if definition.is_some() && self.function_info[earlier].definition.is_some() {
            Some(format!("redefinition of '{}'", self.name(new.name)))
        } else {
            None
        };
        if let Some(fault) = fault {
            let note = "the earlier declaration is here";
            self.report(Diagnostic::error(Problem::Redefinition, new.location, fault).with_note(old.location, note));
            return None;
        }
        let defaults = |id: FunctionId| {
            self.function_info[id]
                .declaration
                .parameters
                .iter()
                .filter(|it| it.declarator.initializer.is_some())
                .count()
        };
        if definition.is_none() && defaults(later) > defaults(earlier) {
            self.function_info[earlier].declaration = self.function_info[later].declaration;
        }
        definition?;
        let inherits_semantic = new.result_decorations.semantic.is_none();
        let result_decorations = if inherits_semantic { old.result_decorations } else { new.result_decorations };
        self.functions[earlier] = Function { this: old.this, result_decorations, ..new };
        let (scope, uses) = (self.function_info[later].scope, self.function_info[later].uses.take());
        let info = &mut self.function_info[earlier];
        (info.definition, info.scope, info.uses) = (definition, scope, uses);
        Some(earlier)
    }

    /// Makes a function from its signature, in the current scope, without giving it a name there.
    pub fn add_function(&mut self, written: &'a ast::Function<'a>, owner: Option<TypeId>) -> FunctionId {
        let outer = std::mem::take(&mut self.body);
        let ast::Name { symbol: name, location } = written.path.last.name;
        let result = self.declared_type(&written.result);
        let annotations = ast::Annotations { semantic: written.semantic, ..ast::Annotations::default() };
        let result_decorations =
            self.decorations(Site::Function, written.attributes, result.modifiers, &annotations, location);
        if result.ty == TypeId::STRING {
            self.error(Problem::InvalidType, location, "a function cannot return a string");
        }
        self.uses_unsupported(result.ty, location);
        self.check_stage_attributes(written.attributes);
        self.body.locals.items_mut().reserve(written.parameters.len());
        let mut has_defaults = false;
        for parameter in written.parameters {
            self.parameter(parameter);
            let has_default = parameter.declarator.initializer.is_some();
            if has_defaults && !has_default {
                self.error(
                    Problem::InvalidInitializer,
                    parameter.declarator.location,
                    "this parameter needs a default too",
                );
            }
            has_defaults = has_default;
        }
        let Body { locals, uses, .. } = std::mem::replace(&mut self.body, outer);
        let definition = written.body.map(|_| written);
        let scope = self.scope;
        self.function_info.push(FunctionInfo {
            declaration: written,
            definition,
            scope,
            is_started: false,
            is_instance: false,
            uses: uses.shared(),
        });
        let this = owner.filter(|_| !result.modifiers.has(Modifiers::STATIC));
        self.functions.push(Function {
            name,
            this,
            writes_this: this.is_some() && !written.is_const,
            parameter_count: locals.len() as u32,
            locals: hir::Locals(self.keep_all(locals.items())),
            result: result.ty,
            result_decorations,
            body: None,
            location,
        })
    }

    fn parameter(&mut self, parameter: &ast::Parameter<'a>) {
        let ast::Declarator { name, dimensions, ref annotations, location, .. } = parameter.declarator;
        let declared = self.declared_type(&parameter.ty);
        let mut ty = self.array_type(declared.ty, dimensions, location);
        if ty == TypeId::STRING {
            ty = self.fail(Problem::InvalidType, location, "a parameter cannot be a string").ty;
        } else if !self.is_unbounded_resources(ty) && !matches!(self.types.get(ty), hir::Type::Struct(_)) {
            ty = self.require_complete(ty, location);
        }
        self.uses_unsupported(ty, location);
        let decorations =
            self.decorations(Site::Parameter, parameter.attributes, declared.modifiers, annotations, location);
        let id = self.add_local(name, ty, decorations, location);
        let modifiers = declared.modifiers;
        self.body.locals[id].direction = match (modifiers.has(Modifiers::IN), modifiers.has(Modifiers::OUT)) {
            (_, false) => Direction::In,
            (false, true) => Direction::Out,
            (true, true) => Direction::InOut,
        };
    }

    /// Checks a function's body, unless it has none yet or that has begun already.
    pub fn check_body(&mut self, id: FunctionId) {
        let info = &mut self.function_info[id];
        let Some(&ast::Function { body: Some(statements), end, .. }) = info.definition.filter(|_| !info.is_started)
        else {
            return;
        };
        info.is_started = true;
        let (scope, uses) = (self.scopes.add(info.scope), info.take_uses());
        let parameters = self.functions[id].parameters();
        let mut locals = Vec::with_capacity(parameters.len() + statements.len());
        locals.extend_from_slice(parameters);
        let (locals, outer_locals, structs) = (locals.into(), self.scopes.local_count(), self.struct_info.len());
        let outer = std::mem::replace(&mut self.body, Body { function: Some(id), locals, uses, ..Body::default() });
        let outer_loop = std::mem::take(&mut self.scopes.declaring_loop_variables);
        let body = self.in_scope(scope, |this| {
            for (index, parameter) in parameters.iter().enumerate() {
                if !this.is_unbounded_resources(parameter.ty) {
                    this.require_complete(parameter.ty, parameter.location);
                }
                if let Some(name) = parameter.name {
                    this.declare(name, Entity::Local(id, LocalId(index as u32)), parameter.location);
                }
            }
            this.collect(|this| statements.iter().for_each(|statement| this.statement(statement)))
        });
        self.scopes.declaring_loop_variables = outer_loop;
        let Body { locals, uses, writes_this, .. } = std::mem::replace(&mut self.body, outer);
        self.function_info[id].uses = uses.shared();
        // A local struct's scope outlives the body, and sees its names.
        self.scopes.end_locals(outer_locals, self.struct_info.len() != structs);
        let locals = hir::Locals(self.keep_all(locals.items()));
        let function = &mut self.functions[id];
        (function.locals, function.writes_this, function.body) = (locals, writes_this, Some(body));
        let Function { name, result, location, .. } = *function;
        if result != TypeId::VOID
            && self.require_complete(result, location) != TypeId::ERROR
            && crate::flow::completes(body)
        {
            let message = format!("control can reach the end of '{}' without returning a value", self.name(name));
            self.warn(Problem::MissingReturn, end, message);
        }
    }

    /// `float f(int, out float2)`
    #[cold]
    pub fn show_signature(&self, id: FunctionId) -> String {
        let function = &self.functions[id];
        let show =
            |local: &Local| format!("{}{}", ["", "out ", "inout "][local.direction as usize], self.show(local.ty));
        let parameters: Vec<String> = function.parameters().iter().map(show).collect();
        format!("{} {}({})", self.show(function.result), self.name(function.name), parameters.join(", "))
    }
}
