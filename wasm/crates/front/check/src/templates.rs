//! Templates: declaring, specialising and instantiating them. A template's body is checked once for each instance.

mod deduce;
mod specializations;

use ast::{Declaration, TemplateArgument, TypeKind};
use hir::{Constant, FunctionId, Shape, Type, TypeId};
use ir::Arena;
use rustc_hash::FxHashMap;
use source::{Location, Problem};

use self::specializations::Specializations;
pub use self::specializations::mentions;
use crate::checker::{Body, Checker};
use crate::constant::wrap;
use crate::scope::{Callable, Entity, Kind, Qualifier, ScopeId};
use crate::types::Declared;

ir::ids! { TemplateId }

const MAX_INSTANTIATION_DEPTH: u32 = 128;
/// Each takes some kilobytes, and a few lines can ask for any number.
const MAX_INSTANTIATIONS: u32 = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// It carries no modifiers, not even a matrix's packing.
    Type(TypeId),
    Value(i64),
}

/// What has been given or deduced for each parameter.
type Deduced = smallvec::SmallVec<[Option<Argument>; 4]>;

#[derive(Clone, Copy, Debug)]
enum Subject<'a> {
    Function(&'a ast::Function<'a>),
    Struct(&'a ast::Struct<'a>),
    Alias(&'a ast::Variables<'a>),
    Variable(&'a ast::Variables<'a>),
}

impl<'a> Subject<'a> {
    /// The arguments that a specialisation of a struct or variable matches.
    fn patterns(self) -> Option<&'a [TemplateArgument<'a>]> {
        match self {
            Subject::Struct(definition) => definition.name?.arguments,
            Subject::Variable(variable) => variable.declarators.first()?.arguments,
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Template<'a> {
    parameters: &'a [ast::TemplateParameter<'a>],
    /// Those of the first declaration, which may hold the defaults.
    first_parameters: &'a [ast::TemplateParameter<'a>],
    subject: Subject<'a>,
    scope: ScopeId,
    /// The struct of a method.
    owner: Option<TypeId>,
    location: Location,
}

#[derive(Clone, Debug, Default)]
pub struct Templates<'a> {
    all: Arena<TemplateId, Template<'a>>,
    specializations: FxHashMap<TemplateId, Specializations>,
    /// The methods defined outside each struct template.
    attached: FxHashMap<TemplateId, Vec<TemplateId>>,
    types: FxHashMap<(TemplateId, &'a [Argument]), Declared>,
    functions: FxHashMap<(TemplateId, &'a [Argument]), Option<FunctionId>>,
    /// The scope that holds each instance of a variable.
    variables: FxHashMap<(TemplateId, &'a [Argument]), ScopeId>,
    depth: u32,
    instantiations: u32,
}

impl<'a> Checker<'a> {
    pub fn template_location(&self, id: TemplateId) -> Location {
        self.templates.all[id].location
    }

    pub fn template_of(&self, ty: TypeId) -> Option<(TemplateId, &'a [Argument])> {
        if let Type::Struct(id) = self.types.get(ty) { self.struct_info[id].instance_of } else { None }
    }

    pub fn instantiating<T>(&mut self, location: Location, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.templates.depth >= MAX_INSTANTIATION_DEPTH {
            self.stop(location, &format!("templates are instantiated more than {MAX_INSTANTIATION_DEPTH} deep"));
        }
        self.templates.instantiations += 1;
        if self.templates.instantiations == MAX_INSTANTIATIONS {
            self.stop(location, &format!("templates are instantiated {MAX_INSTANTIATIONS} times or more"));
        }
        self.templates.depth += 1;
        let result = self.nested(location, check);
        self.templates.depth -= 1;
        result
    }

    pub fn declare_template(&mut self, written: &'a ast::Template<'a>, owner: Option<TypeId>) {
        let ast::Template { parameters, location, .. } = *written;
        let subject = match *written.declaration {
            Declaration::Function(function) => Subject::Function(function),
            Declaration::Typedef(alias) => Subject::Alias(alias),
            Declaration::Variables(&ast::Variables { ty: ast::Type { kind: TypeKind::Struct(it), .. }, .. }) => {
                Subject::Struct(it)
            }
            Declaration::Variables(variable) => Subject::Variable(variable),
            _ => return self.error(Problem::InvalidTemplate, location, "this cannot be a template"),
        };
        let template =
            Template { parameters, first_parameters: parameters, subject, scope: self.scope, owner, location };
        let id = self.templates.all.push(template);
        match subject {
            Subject::Function(function) => self.declare_function_template(id, function),
            Subject::Struct(ast::Struct { name: Some(segment), .. }) => self.declare_struct_template(id, segment),
            Subject::Alias(ast::Variables { declarators: [ast::Declarator { name: Some(name), .. }], .. }) => {
                self.declare(*name, Entity::Template(id), location);
            }
            Subject::Variable(ast::Variables {
                declarators: [ast::Declarator { name: Some(name), arguments, .. }],
                ..
            }) => match (self.scopes.own(self.scope, *name, Kind::Value), arguments) {
                (Some(Entity::VariableTemplate(primary)), Some(_)) => self.add_specialization(primary, id),
                _ => self.declare(*name, Entity::VariableTemplate(id), location),
            },
            _ => self.error(Problem::InvalidTemplate, location, "a template declares one name"),
        }
    }

    fn declare_struct_template(&mut self, id: TemplateId, segment: &ast::Segment<'a>) {
        let ast::Name { symbol, location } = segment.name;
        match (self.scopes.own(self.scope, symbol, Kind::Type), segment.arguments) {
            (Some(Entity::Template(primary)), Some(_)) => self.add_specialization(primary, id),
            (_, Some(_)) => {
                self.error(Problem::InvalidTemplate, location, "this specialises no template of this scope")
            }
            (Some(Entity::Template(earlier)), None) if !self.is_defined(earlier) => self.complete_template(earlier, id),
            (Some(Entity::Template(_)), None) if !self.is_defined(id) => {}
            _ => self.declare(symbol, Entity::Template(id), location),
        }
    }

    fn is_defined(&self, id: TemplateId) -> bool {
        match self.templates.all[id].subject {
            Subject::Function(function) => function.body.is_some(),
            Subject::Struct(definition) => definition.members.is_some(),
            Subject::Alias(_) | Subject::Variable(_) => true,
        }
    }

    /// Gives a template that was only declared its definition.
    fn complete_template(&mut self, declared: TemplateId, definition: TemplateId) {
        let Template { parameters, subject, location, .. } = self.templates.all[definition];
        if parameters.len() != self.templates.all[declared].parameters.len() {
            return self.error(Problem::InvalidTemplate, location, "this template was declared with other parameters");
        }
        self.templates.all[declared] = Template { parameters, subject, ..self.templates.all[declared] };
        self.templates.types.retain(|&(id, _), _| id != declared);
        let Subject::Function(written) = subject else { return };
        let instances = self.templates.functions.iter().filter(|((id, _), _)| *id == declared);
        let mut instances: Vec<_> =
            instances.filter_map(|(&(_, arguments), &function)| Some((function?, arguments))).collect();
        source::sort_by_key(&mut instances, |&(function, _)| function);
        for (function, arguments) in instances {
            if self.function_info[function].definition.is_none() {
                let later = self.function_instance(declared, written, arguments);
                self.redeclare(function, later);
            }
        }
    }

    fn declare_function_template(&mut self, id: TemplateId, written: &'a ast::Function<'a>) {
        let ast::Name { symbol, location } = written.path.last.name;
        let parameters = self.templates.all[id].parameters;
        if let Some(class) =
            written.path.qualifiers.last().filter(|class| class.arguments.is_some() && !parameters.is_empty())
        {
            let qualifier =
                self.qualifier(Qualifier::None, &written.path.qualifiers[..written.path.qualifiers.len() - 1]);
            return match self.find_in(qualifier, class.name.symbol, Kind::Type) {
                Some(Entity::Template(class)) => self.attach_method(class, id),
                _ => self.undeclared(qualifier, class.name.symbol, Kind::Type, class.name.location),
            };
        }
        let scope = if let Qualifier::Scope(scope) = self.path_qualifier(&written.path) { scope } else { self.scope };
        let earlier: Vec<TemplateId> = match self.scopes.own(scope, symbol, Kind::Value) {
            Some(Entity::Functions(set)) => self.scopes.overloads[set]
                .all
                .iter()
                .filter_map(|&callable| if let Callable::Template(id) = callable { Some(id) } else { None })
                .collect(),
            _ => Vec::new(),
        };
        if parameters.is_empty() {
            return self.specialize_function(&earlier, written, scope);
        }
        match earlier.into_iter().find(|&earlier| self.same_template(earlier, id)) {
            Some(earlier) if !self.is_defined(earlier) => self.complete_template(earlier, id),
            Some(_) if self.is_defined(id) => {
                self.error(Problem::Redefinition, location, format!("redefinition of '{}'", self.name(symbol)))
            }
            Some(_) => {}
            None => self.add_overload(symbol, Callable::Template(id), location),
        }
    }

    /// `template<> int f<int>(int a) { ... }`
    fn specialize_function(&mut self, templates: &[TemplateId], written: &'a ast::Function<'a>, scope: ScopeId) {
        let special = self.in_scope(scope, |this| this.add_function(written, None));
        let types: Vec<TypeId> = self.functions[special].parameters().iter().map(|parameter| parameter.ty).collect();
        let mut instances: Vec<FunctionId> = Vec::new();
        for &template in templates {
            instances.extend(self.deduce_function(template, written.path.last.arguments.unwrap_or(&[]), &types));
        }
        // The method of a struct template's instance is specialised in the same way.
        if let Some(Entity::Functions(set)) = self.scopes.own(scope, written.path.last.name.symbol, Kind::Value) {
            let methods = self.scopes.overloads[set]
                .all
                .iter()
                .filter_map(|&it| if let Callable::Function(id) = it { Some(id) } else { None });
            instances.extend(methods.filter(|&id| self.function_info[id].is_instance));
        }
        let location = written.path.last.name.location;
        match instances.into_iter().find(|&instance| self.same_signature(instance, special)) {
            None => self.error(Problem::InvalidTemplate, location, "this specialises no template"),
            Some(instance) if self.function_info[instance].is_started => {
                self.error(
                    Problem::InvalidTemplate,
                    location,
                    "this specialisation comes after its first use or definition",
                );
            }
            Some(instance) => {
                self.function_info[instance].definition = None;
                if let Some(defined) = self.redeclare(instance, special) {
                    self.check_body(defined);
                }
            }
        }
    }

    /// `template<class T> T S<T>::f() { ... }`
    fn attach_method(&mut self, class: TemplateId, method: TemplateId) {
        self.templates.attached.entry(class).or_default().push(method);
        let mut instances: Vec<TypeId> =
            self.templates.types.iter().filter(|(key, _)| key.0 == class).map(|(_, it)| it.ty).collect();
        source::sort(&mut instances);
        instances.into_iter().for_each(|instance| self.define_attached_method(instance, method));
    }

    fn define_attached_method(&mut self, instance: TypeId, method: TemplateId) {
        let template = self.templates.all[method];
        let (Subject::Function(written), Some((_, arguments))) = (template.subject, self.template_of(instance)) else {
            return;
        };
        let (Some(members), name) = (self.scope_of(instance), written.path.last.name.symbol) else { return };
        let Some(Entity::Functions(set)) = self.scopes.own(members, name, Kind::Value) else { return };
        let scope = self.bind_arguments(template.parameters, arguments, members);
        let later = self.in_scope(scope, |this| this.add_function(written, Some(instance)));
        for callable in self.scopes.overloads[set].all.clone() {
            if let Callable::Function(declared) = callable
                && self.function_info[declared].definition.is_none()
                && self.same_signature(declared, later)
            {
                self.redeclare(declared, later);
            }
        }
    }

    /// A new scope in which the parameters stand for the arguments.
    fn bind_arguments(
        &mut self,
        parameters: &[ast::TemplateParameter<'a>],
        arguments: &[Argument],
        parent: ScopeId,
    ) -> ScopeId {
        let scope = self.scopes.add_template(parent);
        for (parameter, &argument) in parameters.iter().zip(arguments) {
            self.bind_argument(scope, parameter, argument);
        }
        scope
    }

    /// Gives the argument, converted to the parameter's type.
    fn bind_argument(
        &mut self,
        scope: ScopeId,
        parameter: &ast::TemplateParameter<'a>,
        mut argument: Argument,
    ) -> Argument {
        let entity = match &mut argument {
            Argument::Type(ty) => Entity::Type((*ty).into()),
            Argument::Value(value) => {
                let ty =
                    parameter.value_type.map_or(TypeId::INT, |ty| self.in_scope(scope, |this| this.plain_type(ty)));
                match self.types.numeric(ty) {
                    Some((scalar, Shape::Scalar)) if !scalar.is_float() => *value = wrap(*value, scalar),
                    _ => self.error(
                        Problem::InvalidTemplate,
                        parameter.location,
                        "a template's value must be an integer or an enum",
                    ),
                }
                Entity::Constant(ty, Constant::Integer(*value))
            }
        };
        if let Some(name) = parameter.name {
            self.scopes.bind(scope, name, entity, parameter.location);
        }
        argument
    }

    fn argument_for(
        &mut self,
        parameter: &ast::TemplateParameter<'a>,
        written: TemplateArgument<'a>,
    ) -> Option<Argument> {
        if parameter.value_type.is_some() {
            return self.value_argument(written).map(Argument::Value);
        }
        let ty = self.type_argument(written).ty;
        (ty != TypeId::ERROR).then_some(Argument::Type(ty))
    }

    fn given_arguments(
        &mut self,
        id: TemplateId,
        written: &[TemplateArgument<'a>],
        location: Location,
    ) -> Option<Deduced> {
        let parameters = self.templates.all[id].parameters;
        if written.len() > parameters.len() {
            self.error(Problem::InvalidTemplate, location, "too many template arguments");
            return None;
        }
        let mut given: Deduced = smallvec::smallvec![None; parameters.len()];
        for ((slot, parameter), &argument) in given.iter_mut().zip(parameters).zip(written) {
            *slot = Some(self.argument_for(parameter, argument)?);
        }
        Some(given)
    }

    /// Fills in the defaults.
    fn all_arguments(&mut self, id: TemplateId, given: &Deduced, location: Location) -> Option<&'a [Argument]> {
        let template = self.templates.all[id];
        let (scope, mut arguments) = (self.scopes.add(template.scope), Vec::with_capacity(given.len()));
        for ((parameter, first), given) in template.parameters.iter().zip(template.first_parameters).zip(given) {
            let argument = match (given, parameter.default.or(first.default)) {
                (Some(argument), _) => *argument,
                (None, Some(default)) => self.in_scope(scope, |this| this.argument_for(parameter, default))?,
                (None, None) => {
                    self.error(Problem::InvalidTemplate, location, "too few template arguments");
                    return None;
                }
            };
            self.bind_argument(scope, first, argument);
            arguments.push(self.bind_argument(scope, parameter, argument));
        }
        Some(self.keep_all(&arguments))
    }

    pub fn instantiate_type(
        &mut self,
        id: TemplateId,
        written: Option<&[TemplateArgument<'a>]>,
        location: Location,
    ) -> Declared {
        let given = self.given_arguments(id, written.unwrap_or(&[]), location);
        let Some(arguments) = given.and_then(|given| self.all_arguments(id, &given, location)) else {
            return TypeId::ERROR.into();
        };
        self.file_specializations(id);
        if let Some(&known) = self.templates.types.get(&(id, arguments)) {
            return known;
        }
        self.outside_functions(location, |this| this.type_instance(id, arguments)).unwrap_or(TypeId::ERROR.into())
    }

    /// The scope in which a variable template's name stands for its instance.
    pub fn instantiate_variable(
        &mut self,
        id: TemplateId,
        written: &[TemplateArgument<'a>],
        location: Location,
    ) -> Option<ScopeId> {
        let given = self.given_arguments(id, written, location)?;
        let arguments = self.all_arguments(id, &given, location)?;
        self.file_specializations(id);
        if let Some(&known) = self.templates.variables.get(&(id, arguments)) {
            return Some(known);
        }
        let (Template { subject: Subject::Variable(variable), .. }, bound) = self.specialized(id, arguments) else {
            return None;
        };
        self.outside_functions(location, |this| this.in_scope(bound, |this| this.global_variables(variable)));
        self.templates.variables.insert((id, arguments), bound);
        Some(bound)
    }

    /// What an instance's initialisers call is reached, whichever function names the instance first.
    fn outside_functions<T>(&mut self, location: Location, instantiate: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outer = std::mem::take(&mut self.body);
        let instance = self.instantiating(location, instantiate);
        let Body { mut uses, .. } = std::mem::replace(&mut self.body, outer);
        self.initializer_calls.append(&mut uses.calls);
        self.body.uses.unsupported = self.body.uses.unsupported.take().or(uses.unsupported);
        instance
    }

    /// The template or specialisation that serves these arguments, and a scope that binds its parameters.
    fn specialized(&mut self, id: TemplateId, arguments: &'a [Argument]) -> (Template<'a>, ScopeId) {
        let candidates = self.likely_specializations(id, arguments);
        let (chosen, bound) = self.best_specialization(&candidates, arguments).unwrap_or((id, arguments));
        let template = self.templates.all[chosen];
        (template, self.bind_arguments(template.parameters, bound, template.scope))
    }

    fn attached(&self, id: TemplateId) -> Vec<TemplateId> {
        self.templates.attached.get(&id).cloned().unwrap_or_default()
    }

    fn type_instance(&mut self, id: TemplateId, arguments: &'a [Argument]) -> Declared {
        let (template, scope) = self.specialized(id, arguments);
        self.in_scope(scope, |this| match template.subject {
            Subject::Struct(definition) => {
                let name = definition.name.map(|segment| segment.name.symbol);
                let (instance, ty) = this.new_struct(name, template.location);
                this.struct_info[instance].instance_of = Some((id, arguments));
                this.templates.types.insert((id, arguments), ty.into());
                name.inspect(|&name| this.scopes.bind(scope, name, Entity::Type(ty.into()), template.location));
                let first = this.functions.len();
                this.define_struct(instance, ty, definition);
                this.function_info.items_mut()[first..].iter_mut().for_each(|method| method.is_instance = true);
                this.attached(id).into_iter().for_each(|method| this.define_attached_method(ty, method));
                ty.into()
            }
            Subject::Alias(alias) => {
                let declared = this.packed_type(&alias.ty);
                let dimensions = alias.declarators.first().map_or(&[][..], |declarator| declarator.dimensions);
                let declared = Declared { ty: this.array_type(declared.ty, dimensions, template.location), ..declared };
                if declared.ty != TypeId::ERROR {
                    this.templates.types.insert((id, arguments), declared);
                }
                declared
            }
            Subject::Function(_) | Subject::Variable(_) => TypeId::ERROR.into(),
        })
    }

    /// The instance of a function template that takes arguments of these types, if there is one.
    pub fn deduce_function(
        &mut self,
        id: TemplateId,
        written: &[TemplateArgument<'a>],
        types: &[TypeId],
    ) -> Option<FunctionId> {
        let Template { subject: Subject::Function(function), location, .. } = self.templates.all[id] else {
            return None;
        };
        let arguments = self.tentatively(|this| {
            let given = this.given_arguments(id, written, location)?;
            let deduced = this.deduce_from_call(id, function, given, types)?;
            this.all_arguments(id, &deduced, location)
        })??;
        if let Some(&known) = self.templates.functions.get(&(id, arguments)) {
            return known;
        }
        let instantiate =
            |this: &mut Self| this.instantiating(location, |this| this.function_instance(id, function, arguments));
        let instance = self.tentatively(instantiate).flatten();
        self.templates.functions.insert((id, arguments), instance);
        instance
    }

    fn function_instance(
        &mut self,
        id: TemplateId,
        written: &'a ast::Function<'a>,
        arguments: &[Argument],
    ) -> FunctionId {
        let template = self.templates.all[id];
        let scope = self.bind_arguments(template.parameters, arguments, template.scope);
        let instance = self.in_scope(scope, |this| this.add_function(written, template.owner));
        self.function_info[instance].is_instance = true;
        instance
    }
}
