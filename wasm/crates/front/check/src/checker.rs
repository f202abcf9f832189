//! The checker's state, and how it reports.

use std::rc::Rc;

use bumpalo::Bump;
use hir::{
    Block, BlockId, Decorations, Expr, ExprKind, Function, FunctionId, Global, GlobalId, Local, LocalId, Stmt,
    StructId, TypeId, Types,
};
use ir::Arena;
use rustc_hash::FxHashMap;
use source::{Diagnostic, Interner, Language, Location, Problem, Symbol};

use crate::constant::Values;
use crate::functions::FunctionInfo;
use crate::scope::{ScopeId, Scopes};
use crate::structs::StructInfo;
use crate::templates::Templates;

const MAX_ERRORS: u32 = 20;
/// Of each code, so that many of a kind that is turned off hide no others.
const MAX_WARNINGS: usize = 200;
/// Of expressions, statements and instantiations together.
const MAX_DEPTH: u32 = 1400;
/// Templates and default arguments can make the work exponential in the size of the source.
const MAX_STEPS: u32 = 8_000_000;

/// What a function's body, or all the initialisers outside functions, depend on.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    pub calls: Vec<(FunctionId, Location)>,
    pub unsupported: Option<Diagnostic>,
    /// It calls `DispatchMesh`, with this groupshared variable if the payload is one.
    pub payload: Option<Option<GlobalId>>,
    /// It has a local that can be read before it is given a value.
    pub has_unset_local: bool,
}

impl Uses {
    pub fn shared(self) -> Option<Rc<Self>> {
        let is_empty = matches!(&self, Self { calls, unsupported: None, payload: None, has_unset_local: false } if calls.is_empty());
        (!is_empty).then(|| Rc::new(self))
    }
}

/// The function whose body is being checked.
#[derive(Clone, Debug, Default)]
pub struct Body<'a> {
    pub function: Option<FunctionId>,
    pub locals: Arena<LocalId, Local<'a>>,
    pub uses: Uses,
    pub writes_this: bool,
    /// The local whose initialiser is being checked.
    pub initializing: Option<LocalId>,
    /// As `Local::scope`, for what is declared now.
    pub extent: [Location; 2],
    pub in_loop: bool,
    pub in_switch: bool,
    /// Under a condition that is constant and false, where an index may be out of bounds.
    pub is_dead: bool,
}

/// Later compiles go on from copies of it, with more names. So no field may share what can change, or note that a name
/// is not interned.
#[derive(Clone)]
pub struct Checker<'a> {
    pub arena: &'a Bump,
    pub names: &'a Interner,
    pub language: Language,
    pub direct3d: bool,
    pub types: Types<'a>,
    pub globals: Arena<GlobalId, Global<'a>>,
    pub blocks: Arena<BlockId, Block<'a>>,
    pub functions: Arena<FunctionId, Function<'a>>,

    pub function_info: Arena<FunctionId, FunctionInfo<'a>>,
    pub struct_info: Arena<StructId, StructInfo<'a>>,
    /// The scope of each enum's names, and whether it is an `enum class`.
    pub enum_info: Arena<hir::EnumId, (ScopeId, bool)>,
    /// The built-in structs that have been named.
    pub predefined: FxHashMap<Symbol, TypeId>,
    pub templates: Templates<'a>,
    pub scopes: Scopes,
    pub scope: ScopeId,
    pub body: Body<'a>,
    /// The statements of all open lists, outermost first.
    pub statements: Vec<Stmt<'a>>,
    /// The `cbuffer` being declared.
    pub block: Option<BlockId>,
    pub loose_uniforms: Option<BlockId>,
    /// What the initialisers of templates' static members call.
    pub initializer_calls: Vec<(FunctionId, Location)>,
    /// The initialiser lists of resources, which mean something only for the subobjects of a library.
    pub resource_lists: Vec<(GlobalId, ScopeId, &'a [ast::Expr<'a>])>,
    pub global_values: FxHashMap<GlobalId, Option<Values>>,
    pub local_values: FxHashMap<(FunctionId, LocalId), Values>,
    pub no_decorations: &'a Decorations,
    pub authored: hir::Authored,

    pub diagnostics: Vec<Diagnostic>,
    pub error_count: u32,
    /// A limit was passed: nothing more is checked or reported.
    pub stopped: bool,
    pub depth: u32,
    steps: u32,
}

impl<'a> Checker<'a> {
    pub fn new(arena: &'a Bump, names: &'a Interner, language: Language) -> Self {
        Self {
            arena,
            names,
            language,
            direct3d: false,
            types: Types::default(),
            globals: Arena::default(),
            blocks: Arena::default(),
            functions: Arena::default(),
            function_info: Arena::default(),
            struct_info: Arena::default(),
            enum_info: Arena::default(),
            predefined: FxHashMap::default(),
            templates: Templates::default(),
            scopes: Scopes::new(),
            scope: ScopeId::GLOBAL,
            body: Body::default(),
            statements: Vec::with_capacity(128),
            block: None,
            loose_uniforms: None,
            initializer_calls: Vec::new(),
            resource_lists: Vec::new(),
            global_values: FxHashMap::default(),
            local_values: FxHashMap::default(),
            no_decorations: arena.alloc(Decorations::default()),
            authored: hir::Authored::default(),
            diagnostics: Vec::new(),
            error_count: 0,
            stopped: false,
            depth: 0,
            steps: 0,
        }
    }

    #[inline]
    pub fn keep<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    pub fn keep_all<T: Copy>(&self, values: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(values)
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.names.name(symbol)
    }

    #[cold]
    pub fn show(&self, ty: TypeId) -> String {
        self.types.display(ty, self.names)
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) {
        // A template's faults recur in each instance.
        if self.stopped || self.diagnostics.contains(&diagnostic) {
            return;
        }
        if diagnostic.is_error() {
            self.error_count += 1;
            self.stopped = self.error_count >= MAX_ERRORS;
        } else if self.diagnostics.iter().filter(|it| it.code == diagnostic.code).count() >= MAX_WARNINGS {
            return;
        }
        self.diagnostics.push(diagnostic);
    }

    #[cold]
    pub fn error(&mut self, code: Problem, location: Location, message: impl Into<String>) {
        self.report(Diagnostic::error(code, location, message));
    }

    #[cold]
    pub fn warn(&mut self, code: Problem, location: Location, message: impl Into<String>) {
        self.report(Diagnostic::warning(code, location, message));
    }

    /// Reports an error, and gives an expression that causes no more.
    #[cold]
    pub fn fail(&mut self, code: Problem, location: Location, message: impl Into<String>) -> Expr<'a> {
        self.error(code, location, message);
        poison(location)
    }

    /// Notes a feature that is out of scope. It becomes an error if the entry point reaches the current function.
    #[cold]
    pub fn unsupported(&mut self, location: Location, feature: &str) -> Expr<'a> {
        let error = || Diagnostic::error(Problem::Unsupported, location, format!("{feature} is not supported"));
        self.body.uses.unsupported.get_or_insert_with(error);
        poison(location)
    }

    /// Runs one level of recursion, unless a limit has been passed.
    #[inline]
    pub fn nested<T>(&mut self, location: Location, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.steps += 1;
        if self.stopped || self.depth >= MAX_DEPTH || self.steps >= MAX_STEPS {
            self.stop(location, "the program nests too deeply, or expands to too much code");
            return None;
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        Some(result)
    }

    #[cold]
    pub fn stop(&mut self, location: Location, message: &str) {
        self.error(Problem::LimitExceeded, location, message);
        self.stopped = true;
    }

    /// Runs `check`, and takes back what it reported. Gives `None` if that held an error.
    pub fn tentatively<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let (earlier, errors) = (std::mem::take(&mut self.diagnostics), self.error_count);
        let result = check(self);
        let failed = self.error_count != errors;
        let mut reported = std::mem::replace(&mut self.diagnostics, earlier);
        if self.stopped {
            self.diagnostics.append(&mut reported);
        } else {
            self.error_count = errors;
        }
        (!failed).then_some(result)
    }
}

/// Stands for an expression whose fault has been reported.
pub fn poison<'a>(location: Location) -> Expr<'a> {
    Expr { kind: ExprKind::This, ty: TypeId::ERROR, location }
}

pub fn any_poison(expressions: &[Expr]) -> bool {
    expressions.iter().any(|expression| expression.ty == TypeId::ERROR)
}
