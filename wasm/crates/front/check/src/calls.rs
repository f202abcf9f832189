//! Calls of functions, methods, intrinsics and overloaded operators.

use hir::{Direction, Expr, ExprKind, FunctionId, IntrinsicCall, IntrinsicId, LiteralRange, Modifiers, Scalar, TypeId};
use intrinsics::{Mismatch, Signature};
use smallvec::SmallVec;
use source::{Diagnostic, Location, Problem, Symbol};

use crate::checker::{Checker, any_poison, poison};
use crate::constant::{fold_large_literals, integer};
use crate::initializers::Operands;
use crate::overloads::Overloads;
use crate::scope::{Entity, Kind, Qualifier, ScopeId};

/// A default argument is checked inside its call, and takes about as much stack as a call in an argument.
const DEFAULT_ARGUMENT_DEPTH: u32 = 3;

impl<'a> Checker<'a> {
    pub fn call(&mut self, callee: &ast::Expr<'a>, arguments: &[ast::Expr<'a>]) -> Expr<'a> {
        let location = callee.location;
        match callee.kind {
            ast::ExprKind::Name(symbol) => {
                let last = ast::Segment { name: ast::Name { symbol, location }, arguments: None };
                self.named_call(Qualifier::None, &last, arguments)
            }
            ast::ExprKind::Path(path) => {
                let qualifier = self.path_qualifier(path);
                self.named_call(qualifier, &path.last, arguments)
            }
            ast::ExprKind::Member(object, path) => {
                let object = self.expression(object);
                self.method_call(object, path, arguments)
            }
            _ => {
                let object = self.expression(callee);
                self.call_object(object, arguments)
            }
        }
    }

    /// `object(a, b)`
    fn call_object(&mut self, object: Expr<'a>, arguments: &[ast::Expr<'a>]) -> Expr<'a> {
        let mut operands = self.expressions(arguments);
        operands.insert(0, object);
        if any_poison(&operands) {
            return poison(object.location);
        }
        self.overloaded_operator("()", &operands, object.location).unwrap_or_else(|| {
            self.fail(Problem::InvalidOperand, object.location, format!("'{}' is not a function", self.show(object.ty)))
        })
    }

    fn overloads(&self, callee: &ast::Segment<'a>) -> Overloads<'a> {
        let ast::Name { symbol, location } = callee.name;
        Overloads {
            name: self.name(symbol),
            sets: SmallVec::new(),
            template_arguments: callee.arguments,
            is_const: false,
            location,
        }
    }

    fn named_call(&mut self, qualifier: Qualifier, callee: &ast::Segment<'a>, written: &[ast::Expr<'a>]) -> Expr<'a> {
        let ast::Name { symbol, location } = callee.name;
        let holder = match qualifier {
            Qualifier::None => self.scopes.holder(self.scope, symbol),
            Qualifier::Scope(scope) => Some(scope),
            Qualifier::Vulkan | Qualifier::Error => None,
        };
        let mut overloads = self.overloads(callee);
        let intrinsic = self.find_intrinsic(qualifier, overloads.name);
        match holder.and_then(|scope| self.scopes.member(scope, symbol, Kind::Value).map(|entity| (scope, entity))) {
            Some((scope, Entity::Functions(_))) => self.add_candidates(scope, symbol, &mut overloads),
            Some((_, entity)) => {
                let object = self.entity_value(entity, symbol, location);
                return self.call_object(object, written);
            }
            // The parser cannot know that `T::Name(a)` names a type.
            None if intrinsic.is_none() && self.find_in(qualifier, symbol, Kind::Type).is_some() => {
                let ty = self.named_type(qualifier, callee).ty;
                return self.construct(ty, written, location);
            }
            _ => {}
        }
        let mut arguments = self.expressions(written);
        if qualifier == Qualifier::None {
            self.add_associated(symbol, &arguments, &mut overloads);
        }
        let is_method = holder.is_some_and(|scope| self.scopes.enclosing_namespace(scope) != scope);
        match intrinsic {
            None if overloads.sets.is_empty() && qualifier == Qualifier::Vulkan => {
                self.unsupported(location, &format!("'vk::{}'", overloads.name))
            }
            None if overloads.sets.is_empty() => {
                self.undeclared(qualifier, symbol, Kind::Value, location);
                poison(location)
            }
            _ if any_poison(&arguments) => poison(location),
            // As in DXC, an intrinsic that fits comes before any function of the same name, but after a method.
            Some(id)
                if overloads.sets.is_empty()
                    || !is_method && self.resolve_intrinsic(id, None, None, &arguments).is_ok() =>
            {
                self.intrinsic_call(id, None, callee, &mut arguments)
            }
            _ => {
                overloads.is_const = self.this(location).is_some_and(|this| self.write_fault(&this).is_some());
                self.overloaded_call(&overloads, self.this(location), arguments)
            }
        }
    }

    fn find_intrinsic(&self, qualifier: Qualifier, name: &str) -> Option<IntrinsicId> {
        let is_vulkan = |scope| {
            let namespace = self.names.find("vk").and_then(|vk| self.scopes.own(ScopeId::GLOBAL, vk, Kind::Type));
            namespace == Some(Entity::Namespace(scope))
        };
        match qualifier {
            Qualifier::None | Qualifier::Scope(ScopeId::GLOBAL) => intrinsics::function(name),
            Qualifier::Scope(scope) if !is_vulkan(scope) => None,
            _ => intrinsics::function(&format!("vk::{name}")),
        }
    }

    /// A struct's methods hide those of its bases, but a namespace's functions join those that it imports.
    fn add_candidates(&self, scope: ScopeId, name: Symbol, overloads: &mut Overloads<'a>) {
        match self.scopes.member(scope, name, Kind::Value) {
            Some(Entity::Functions(set)) if !self.scopes.imports_namespaces(scope) => {
                overloads.sets.push(set);
            }
            _ => self.scopes.add_overload_sets(scope, name, &mut overloads.sets),
        }
    }

    /// Adds the functions of the namespaces in which the arguments' types are declared.
    fn add_associated(&self, name: Symbol, arguments: &[Expr<'a>], overloads: &mut Overloads<'a>) {
        for scope in arguments.iter().filter_map(|argument| self.scope_of(argument.ty)) {
            self.scopes.add_overload_sets(self.scopes.enclosing_namespace(scope), name, &mut overloads.sets);
        }
    }

    fn method_call(&mut self, object: Expr<'a>, path: &ast::Path<'a>, written: &[ast::Expr<'a>]) -> Expr<'a> {
        let (object, ast::Name { symbol, location }) = (self.contents(object), path.last.name);
        if let Some(resource) = self.types.object(object.ty) {
            let mut arguments = self.expressions(written);
            return match intrinsics::method(resource, self.name(symbol)) {
                None => self.no_member(object.ty, path.last.name),
                Some(_) if any_poison(&arguments) => poison(location),
                Some(id) => self.intrinsic_call(id, Some(object), &path.last, &mut arguments),
            };
        }
        let qualifier = self.member_qualifier(object.ty, path);
        let Some(Entity::Functions(set)) = qualifier.and_then(|qualifier| self.find_in(qualifier, symbol, Kind::Value))
        else {
            let member = self.member(object, path);
            return self.call_object(member, written);
        };
        let mut overloads = self.overloads(&path.last);
        overloads.sets.push(set);
        overloads.is_const = self.write_fault(&object).is_some();
        let arguments = self.expressions(written);
        self.overloaded_call(&overloads, Some(object), arguments)
    }

    fn overloaded_call(
        &mut self,
        overloads: &Overloads<'a>,
        object: Option<Expr<'a>>,
        arguments: Operands<'a>,
    ) -> Expr<'a> {
        if any_poison(&arguments) {
            return poison(overloads.location);
        }
        let chosen = self.choose(overloads, &arguments);
        chosen.map_or(poison(overloads.location), |id| self.function_call(id, object, arguments, overloads.location))
    }

    /// `None` if nothing overloads the operator for these operands.
    pub fn overloaded_operator(&mut self, sign: &str, operands: &[Expr<'a>], location: Location) -> Option<Expr<'a>> {
        let (object, symbol) = (self.contents(operands[0]), self.names.find(&format!("operator{sign}"))?);
        let Entity::Functions(set) = self.scopes.member(self.scope_of(object.ty)?, symbol, Kind::Value)? else {
            return None;
        };
        let mut overloads = self.overloads(&ast::Segment { name: ast::Name { symbol, location }, arguments: None });
        overloads.sets.push(set);
        overloads.is_const = self.write_fault(&object).is_some();
        Some(self.overloaded_call(&overloads, Some(object), operands[1..].into()))
    }

    fn function_call(
        &mut self,
        id: FunctionId,
        object: Option<Expr<'a>>,
        mut arguments: Operands<'a>,
        location: Location,
    ) -> Expr<'a> {
        self.check_instance(id, location);
        self.body.uses.calls.push((id, location));
        for index in 0..self.functions[id].parameter_count as usize {
            let hir::Local { ty, direction, decorations, .. } = self.functions[id].parameters()[index];
            if index < arguments.len() {
                let argument = self.argument(arguments[index], ty, direction);
                arguments[index] = self.viewed_as(argument, decorations.modifiers);
                continue;
            }
            let info = &self.function_info[id];
            let (default, scope) = (info.default_argument(index), info.scope);
            self.depth += DEFAULT_ARGUMENT_DEPTH;
            let value = self.in_scope(scope, |this| default.map_or(poison(location), |it| this.initializer(ty, it)));
            self.depth -= DEFAULT_ARGUMENT_DEPTH;
            arguments.push(if direction == Direction::In { value } else { self.temporary(value) });
        }
        let hir::Function { this, writes_this, result, name, .. } = self.functions[id];
        if let Some(owner) = this {
            let Some(object) = object.filter(|object| self.distance_to_base(object.ty, owner).is_some()) else {
                return self.fail(
                    Problem::InvalidThis,
                    location,
                    format!("the method '{}' needs an object", self.name(name)),
                );
            };
            let mut object = self.upcast(object, owner);
            match writes_this.then(|| self.write_fault(&object)) {
                Some(Some(_)) => object = self.temporary(object),
                Some(None) => self.write_to(&object),
                None => {}
            }
            arguments.insert(0, object);
        }
        if self.uses_unsupported(result, location) {
            return poison(location);
        }
        let call = Expr { kind: ExprKind::Call(id, self.keep_all(&arguments)), ty: result, location };
        match object.filter(|object| {
            this.is_none() && !matches!(object.kind, ExprKind::This | ExprKind::Local(_) | ExprKind::Global(_))
        }) {
            Some(object) => Expr { kind: ExprKind::Comma(self.keep(object), self.keep(call)), ..call },
            None => call,
        }
    }

    /// Checks the body of a template's instance or a later method, at its first call.
    fn check_instance(&mut self, id: FunctionId, location: Location) {
        let info = &self.function_info[id];
        if info.is_started || info.definition.is_none() {
            return;
        }
        let (is_instance, first) = (info.is_instance, self.diagnostics.len());
        self.instantiating(location, |this| this.check_body(id));
        if is_instance && first < self.diagnostics.len() {
            let note =
                source::Note { location, message: format!("in '{}', first called here", self.show_signature(id)) };
            let is_short = |diagnostic: &&mut Diagnostic| diagnostic.notes.len() < 8;
            self.diagnostics[first..]
                .iter_mut()
                .filter(is_short)
                .for_each(|diagnostic| diagnostic.notes.push(note.clone()));
        }
    }

    fn argument(&mut self, value: Expr<'a>, parameter: TypeId, direction: Direction) -> Expr<'a> {
        if direction == Direction::In {
            return self.implicit(value, parameter);
        }
        // A global resource may be passed as `inout`, though nothing can replace it.
        if self.makeup(parameter).has_objects && self.write_fault(&value).is_some() {
            let value = self.implicit(value, parameter);
            return self.temporary(value);
        }
        self.write_to(&value);
        if self.distance_to_base(value.ty, parameter).is_some() { self.upcast(value, parameter) } else { value }
    }

    fn resolve_intrinsic(
        &self,
        id: IntrinsicId,
        object: Option<&Expr<'a>>,
        template_argument: Option<TypeId>,
        arguments: &[Expr<'a>],
    ) -> Result<Signature, Mismatch> {
        let plain = |ty| self.types.numeric(ty).map_or(ty, |(scalar, shape)| TypeId::numeric(scalar, shape));
        let types: SmallVec<[TypeId; 8]> = arguments.iter().map(|argument| plain(argument.ty)).collect();
        let object = object.and_then(|object| self.types.object(object.ty));
        let (language, literals) = (self.language, LiteralRange::of(arguments));
        let call = intrinsics::Call { language, object, template_argument, arguments: &types, literals };
        let signature = intrinsics::resolve(id, &call, &self.types)?;
        for (index, (argument, &(ty, direction))) in arguments.iter().zip(&signature.parameters).enumerate() {
            let (from, to) = if direction == Direction::In { (argument.ty, ty) } else { (ty, argument.ty) };
            if !self.converts(from, to, false) && !self.converts(plain(from), to, false) {
                let (given, wanted) = (self.show(argument.ty), self.show(ty));
                return Err(Mismatch::Invalid(format!("argument {} is '{given}', but must be '{wanted}'", index + 1)));
            }
        }
        Ok(signature)
    }

    fn intrinsic_call(
        &mut self,
        id: IntrinsicId,
        object: Option<Expr<'a>>,
        callee: &ast::Segment<'a>,
        arguments: &mut [Expr<'a>],
    ) -> Expr<'a> {
        let (name, location) = (self.name(callee.name.symbol), callee.name.location);
        let declared = callee.arguments.and_then(<[_]>::first).map(|&argument| self.type_argument(argument));
        let template_argument = declared.map(|declared| declared.ty);
        if template_argument.is_some_and(|ty| ty == TypeId::ERROR || self.uses_unsupported(ty, location)) {
            return poison(location);
        }
        let signature = match self.resolve_intrinsic(id, object.as_ref(), template_argument, arguments) {
            Ok(signature) => signature,
            Err(Mismatch::Unsupported(feature)) => return self.unsupported(location, &format!("'{name}' ({feature})")),
            Err(Mismatch::Invalid(reason)) => {
                let message = format!("no matching call to '{}': {reason}", self.show_call(name, arguments));
                return self.fail(Problem::NoMatchingCall, location, message);
            }
        };
        if let Some(value) = fold_large_literals(name, arguments) {
            return integer(value, TypeId::scalar(Scalar::LiteralInt), location);
        }
        let row_major = match declared {
            Some(declared) => declared.modifiers.has(Modifiers::ROW_MAJOR),
            None => {
                (object.is_some() || name == "RawBufferStore")
                    && arguments.get(1).is_some_and(|stored| self.declared_modifiers(stored).has(Modifiers::ROW_MAJOR))
            }
        };
        let wide = Some(LiteralRange::of(arguments).scalar()).filter(|&scalar| scalar != Scalar::Int);
        for (argument, &(ty, direction)) in arguments.iter_mut().zip(&signature.parameters) {
            *argument = wide.map_or(*argument, |scalar| self.computed_in(*argument, scalar));
            if let (Direction::InOut, ExprKind::Field(base, index)) = (direction, argument.kind)
                && self.types.fields(base.ty)[index as usize].bit_width.is_some()
            {
                return self.fail(
                    Problem::NoMatchingCall,
                    argument.location,
                    format!("'{name}' cannot act on a bit-field"),
                );
            }
            *argument = self.argument(*argument, ty, direction);
        }
        self.note_payload(id, arguments);
        let (arguments, parameters) = (self.keep_all(arguments), self.keep_all(&signature.parameters));
        let call =
            IntrinsicCall { id, object: object.map(|object| self.keep(object)), arguments, parameters, row_major };
        Expr { kind: ExprKind::Intrinsic(self.keep(call)), ty: signature.result, location }
    }

    /// The modifiers of the declaration from which a value has its type.
    pub fn declared_modifiers(&self, value: &Expr<'a>) -> Modifiers {
        let decorations = match value.kind {
            ExprKind::Local(id) => self.body.locals[id].decorations,
            ExprKind::Global(id) => self.globals[id].decorations,
            ExprKind::Field(whole, index) => self.types.fields(whole.ty)[index as usize].decorations,
            ExprKind::Call(id, _) => self.functions[id].result_decorations,
            ExprKind::Intrinsic(call) if call.row_major => return Modifiers::ROW_MAJOR,
            ExprKind::Index(inner, _) | ExprKind::Negate(inner) | ExprKind::Binary(_, inner, _) => {
                return self.declared_modifiers(inner);
            }
            _ => return Modifiers::NONE,
        };
        decorations.modifiers
    }
}
