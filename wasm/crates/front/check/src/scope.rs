//! Scopes and name look-up.

use hir::{Constant, FunctionId, GlobalId, LocalId, Type, TypeId};
use ir::Arena;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use source::{Diagnostic, Location, Problem, Symbol};

use crate::candidates::OverloadSet;
use crate::checker::Checker;
use crate::templates::TemplateId;
use crate::types::Declared;

ir::ids! { ScopeId, ImportsId, OverloadsId }

impl ScopeId {
    pub const GLOBAL: ScopeId = ScopeId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callable {
    Function(FunctionId),
    Template(TemplateId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entity {
    Local(FunctionId, LocalId),
    Global(GlobalId),
    /// A field of this struct.
    Field(TypeId, u32),
    /// An enumerator, a template's value, or a `const` scalar whose value is known.
    Constant(TypeId, Constant),
    Functions(OverloadsId),
    VariableTemplate(TemplateId),
    Type(Declared),
    /// A template of structs or aliases.
    Template(TemplateId),
    Namespace(ScopeId),
}

/// A variable may share its name with a struct, and the parser has already told the uses apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Value,
    Type,
}

impl Entity {
    fn kind(self) -> Kind {
        if matches!(self, Entity::Type(_) | Entity::Template(_) | Entity::Namespace(_)) {
            Kind::Type
        } else {
            Kind::Value
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Scope {
    parent: Option<ScopeId>,
    imports: Option<ImportsId>,
    /// Of a namespace or a struct.
    name: Option<Symbol>,
    is_namespace: bool,
    imports_namespaces: bool,
    /// It holds the parameters of a template.
    is_template: bool,
    /// One bit for each name's low bits, which spares most look-ups in the map.
    filter: u64,
}

#[derive(Clone, Copy, Debug)]
struct Binding {
    entity: Entity,
    location: Location,
    /// It leaked out of an HLSL 2018 `for`, so it may be declared again.
    is_loop_variable: bool,
}

#[derive(Clone)]
pub struct Scopes {
    scopes: Arena<ScopeId, Scope>,
    /// Base classes, and namespaces named by `using`. Few scopes have any, and the rest copy faster without a list.
    imports: Arena<ImportsId, Vec<ScopeId>>,
    bindings: FxHashMap<(ScopeId, Symbol, Kind), Binding>,
    /// The locals of the bodies that are being checked.
    locals: Vec<(ScopeId, Symbol)>,
    pub overloads: Arena<OverloadsId, OverloadSet>,
    /// An HLSL 2018 `for` is declaring its variables.
    pub declaring_loop_variables: bool,
}

fn filter_bit(name: Symbol) -> u64 {
    1 << (name.0 % 64)
}

impl Scopes {
    pub fn new() -> Self {
        let mut scopes = Vec::with_capacity(64);
        scopes.push(Scope { is_namespace: true, ..Scope::default() });
        let bindings = FxHashMap::with_capacity_and_hasher(200, Default::default());
        Self {
            scopes: scopes.into(),
            imports: Arena::default(),
            bindings,
            locals: Vec::new(),
            overloads: Arena::default(),
            declaring_loop_variables: false,
        }
    }

    pub fn add(&mut self, parent: ScopeId) -> ScopeId {
        self.scopes.push(Scope { parent: Some(parent), ..Scope::default() })
    }

    pub fn add_namespace(&mut self, parent: ScopeId, name: Symbol) -> ScopeId {
        self.scopes.push(Scope { parent: Some(parent), name: Some(name), is_namespace: true, ..Scope::default() })
    }

    pub fn add_struct(&mut self, parent: ScopeId, name: Option<Symbol>) -> ScopeId {
        self.scopes.push(Scope { parent: Some(parent), name, ..Scope::default() })
    }

    /// The namespaces and structs that a declaration in `scope` lies in, outermost first.
    pub fn qualifiers(&self, scope: ScopeId) -> Vec<Symbol> {
        let mut names: Vec<Symbol> = self.enclosing(scope).filter_map(|scope| self.scopes[scope].name).collect();
        names.reverse();
        names
    }

    pub fn add_template(&mut self, parent: ScopeId) -> ScopeId {
        self.scopes.push(Scope { parent: Some(parent), is_template: true, ..Scope::default() })
    }

    pub fn imports_namespaces(&self, scope: ScopeId) -> bool {
        self.scopes[scope].imports_namespaces
    }

    pub fn import(&mut self, scope: ScopeId, imported: ScopeId) {
        self.scopes[scope].imports_namespaces |= self.scopes[imported].is_namespace;
        let list = *self.scopes[scope].imports.get_or_insert_with(|| self.imports.push(Vec::new()));
        if !self.imports[list].contains(&imported) {
            self.imports[list].push(imported);
        }
    }

    /// Declares or replaces a name.
    pub fn bind(&mut self, scope: ScopeId, name: Symbol, entity: Entity, location: Location) {
        self.insert(scope, name, Binding { entity, location, is_loop_variable: false });
    }

    fn insert(&mut self, scope: ScopeId, name: Symbol, binding: Binding) -> Option<Binding> {
        self.scopes[scope].filter |= filter_bit(name);
        if let Entity::Local(..) = binding.entity {
            self.locals.push((scope, name));
        }
        self.bindings.insert((scope, name, binding.entity.kind()), binding)
    }

    pub fn local_count(&self) -> usize {
        self.locals.len()
    }

    /// Ends a body, whose locals are those from `first` on. Forgetting their names keeps the table small.
    pub fn end_locals(&mut self, first: usize, keeps_names: bool) {
        for (scope, name) in self.locals.drain(first..).filter(|_| !keeps_names) {
            self.bindings.remove(&(scope, name, Kind::Value));
        }
    }

    /// In this scope alone.
    #[inline]
    pub fn own(&self, scope: ScopeId, name: Symbol, kind: Kind) -> Option<Entity> {
        if self.scopes[scope].filter & filter_bit(name) == 0 {
            return None;
        }
        self.bindings.get(&(scope, name, kind)).map(|binding| binding.entity)
    }

    /// The scope and all that it imports, nearest first.
    fn with_imports(&self, scope: ScopeId) -> SmallVec<[ScopeId; 8]> {
        let (mut found, mut next): (SmallVec<[ScopeId; 8]>, usize) = (smallvec::smallvec![scope], 0);
        while let Some(&scope) = found.get(next) {
            for &import in self.scopes[scope].imports.map_or(&[][..], |list| &self.imports[list]) {
                if !found.contains(&import) {
                    found.push(import);
                }
            }
            next += 1;
        }
        found
    }

    /// In a scope or what it imports.
    #[inline]
    pub fn member(&self, scope: ScopeId, name: Symbol, kind: Kind) -> Option<Entity> {
        let own = self.own(scope, name, kind);
        if own.is_some() || self.scopes[scope].imports.is_none() {
            return own;
        }
        self.with_imports(scope).into_iter().find_map(|scope| self.own(scope, name, kind))
    }

    fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    pub fn find(&self, from: ScopeId, name: Symbol, kind: Kind) -> Option<Entity> {
        let may_hold = |&scope: &ScopeId| {
            let Scope { filter, imports, .. } = self.scopes[scope];
            filter & filter_bit(name) != 0 || imports.is_some()
        };
        self.enclosing(from).filter(may_hold).find_map(|scope| self.member(scope, name, kind))
    }

    /// The innermost scope that has this value.
    pub fn holder(&self, from: ScopeId, name: Symbol) -> Option<ScopeId> {
        self.enclosing(from).find(|&scope| self.member(scope, name, Kind::Value).is_some())
    }

    /// The functions of this name in a namespace and all that it imports.
    pub fn add_overload_sets(&self, scope: ScopeId, name: Symbol, found: &mut SmallVec<[OverloadsId; 2]>) {
        for scope in self.with_imports(scope) {
            if let Some(Entity::Functions(set)) = self.own(scope, name, Kind::Value)
                && !found.contains(&set)
            {
                found.push(set);
            }
        }
    }

    pub fn enclosing_namespace(&self, scope: ScopeId) -> ScopeId {
        self.enclosing(scope).find(|&scope| self.scopes[scope].is_namespace).unwrap_or(ScopeId::GLOBAL)
    }

    /// The names in a scope, and in those around it if `outwards`.
    pub fn names(&self, scope: ScopeId, kind: Kind, outwards: bool) -> Vec<Symbol> {
        let scopes = self.enclosing(scope).take(if outwards { usize::MAX } else { 1 });
        let scopes: Vec<ScopeId> = scopes.flat_map(|scope| self.with_imports(scope)).collect();
        self.bindings.keys().filter(|key| key.2 == kind && scopes.contains(&key.0)).map(|key| key.1).collect()
    }
}

/// Where a path's last name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    None,
    Scope(ScopeId),
    /// The built-in `vk` namespace.
    Vulkan,
    Error,
}

impl<'a> Checker<'a> {
    pub fn in_scope<T>(&mut self, scope: ScopeId, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = check(self);
        self.scope = outer;
        result
    }

    pub fn in_new_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.scopes.add(self.scope);
        self.in_scope(scope, check)
    }

    pub fn declare(&mut self, name: Symbol, entity: Entity, location: Location) {
        let is_loop_variable = self.scopes.declaring_loop_variables;
        let Some(earlier) = self.scopes.insert(self.scope, name, Binding { entity, location, is_loop_variable }) else {
            return;
        };
        if earlier.entity == entity && entity.kind() == Kind::Type {
            return;
        }
        let message = format!("redefinition of '{}'", self.name(name));
        let diagnostic = if is_loop_variable || earlier.is_loop_variable {
            Diagnostic::warning(
                Problem::LoopVariableRedefined,
                location,
                message + "; the latest one is used from here on",
            )
        } else {
            Diagnostic::error(Problem::Redefinition, location, message)
        };
        self.report(diagnostic.with_note(earlier.location, "the earlier definition is here"));
    }

    pub fn is_template_parameter(&self, name: Symbol, kind: Kind) -> bool {
        let holder = self.scopes.enclosing(self.scope).find(|&scope| self.scopes.member(scope, name, kind).is_some());
        holder.is_some_and(|scope| self.scopes.scopes[scope].is_template)
    }

    /// The scope of a struct's members or an enum's names.
    pub fn scope_of(&self, ty: TypeId) -> Option<ScopeId> {
        match self.types.get(ty) {
            Type::Struct(id) => Some(self.struct_info[id].scope),
            Type::Enum(id, _) => Some(self.enum_info[id].0),
            _ => None,
        }
    }

    pub fn find_in(&self, qualifier: Qualifier, name: Symbol, kind: Kind) -> Option<Entity> {
        match qualifier {
            Qualifier::None => self.scopes.find(self.scope, name, kind),
            Qualifier::Scope(scope) => self.scopes.member(scope, name, kind),
            Qualifier::Vulkan | Qualifier::Error => None,
        }
    }

    pub fn path_qualifier(&mut self, path: &ast::Path<'a>) -> Qualifier {
        let start = if path.global { Qualifier::Scope(ScopeId::GLOBAL) } else { Qualifier::None };
        self.qualifier(start, path.qualifiers)
    }

    pub fn qualifier(&mut self, start: Qualifier, segments: &[ast::Segment<'a>]) -> Qualifier {
        segments.iter().fold(start, |qualifier, segment| {
            let name = self.name(segment.name.symbol);
            match self.find_in(qualifier, segment.name.symbol, Kind::Type) {
                Some(Entity::Namespace(scope)) => Qualifier::Scope(scope),
                None if name == "vk" || qualifier == Qualifier::Vulkan => Qualifier::Vulkan,
                _ => {
                    let ty = self.named_type(qualifier, segment).ty;
                    self.scope_of(ty).map(Qualifier::Scope).unwrap_or_else(|| {
                        if ty != TypeId::ERROR {
                            let message = format!("'{name}' is not a struct, an enum or a namespace");
                            self.error(Problem::InvalidQualifier, segment.name.location, message);
                        }
                        Qualifier::Error
                    })
                }
            }
        })
    }
}
