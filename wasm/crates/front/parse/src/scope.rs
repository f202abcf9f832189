//! Which names are types, templates or namespaces, by scope.
//!
//! Most names are never any of these. They are not recorded, and looking one up costs one read of a table.

use rustc_hash::FxHashMap;
use source::{Interner, Symbol};

use crate::builtin::{Builtin, builtin_type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId(u32);

pub(crate) const GLOBAL: ScopeId = ScopeId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A variable, function or enumerator, or a name that is not known.
    Value,
    /// A function template or variable template.
    ValueTemplate,
    Type,
    TypeTemplate,
    Builtin(Builtin),
    Namespace,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Meaning {
    pub role: Role,
    /// Where to look for what follows `name::`.
    pub members: Option<ScopeId>,
}

impl Meaning {
    pub const VALUE: Meaning = Meaning::of(Role::Value);

    pub const fn of(role: Role) -> Meaning {
        Meaning { role, members: None }
    }

    pub fn is_type(self) -> bool {
        matches!(self.role, Role::Type | Role::TypeTemplate | Role::Builtin(_))
    }

    pub fn is_template(self) -> bool {
        match self.role {
            Role::ValueTemplate | Role::TypeTemplate => true,
            Role::Builtin(builtin) => !matches!(builtin, Builtin::Numeric(..) | Builtin::String | Builtin::Struct(_)),
            _ => false,
        }
    }
}

#[derive(Clone)]
struct Scope {
    parent: Option<ScopeId>,
    /// Base structs, and namespaces named by `using`.
    imports: Vec<ScopeId>,
    names: Vec<Symbol>,
    /// It holds a template's parameters; what the template declares belongs to its parent.
    is_template_header: bool,
    /// The last search that came here, as imports may form cycles.
    visited_by: u32,
}

/// The most base structs and used namespaces that one search visits, which keeps parsing linear.
const SEARCHED_SCOPES: usize = 1024;

/// Bits of what is known about a symbol.
const CLASSIFIED: u16 = 1;
const DECLARED: u16 = 2;
const VALUE_TEMPLATE: u16 = 4;
/// The other bits of a built-in type's name count its place in `builtins`, from 1.
const BUILTIN: u16 = 8;

#[derive(Clone)]
pub(crate) struct Scopes {
    pub current: ScopeId,
    scopes: Vec<Scope>,
    declared: FxHashMap<(ScopeId, Symbol), Meaning>,
    facts: Vec<u16>,
    builtins: Vec<Builtin>,
    searches: u32,
    worklist: Vec<ScopeId>,
}

impl Default for Scopes {
    fn default() -> Self {
        let (scopes, declared, facts) = (Vec::with_capacity(64), FxHashMap::default(), Vec::new());
        let mut this =
            Self { current: GLOBAL, scopes, declared, facts, builtins: Vec::new(), searches: 0, worklist: Vec::new() };
        this.open();
        this.scopes[0].parent = None;
        this
    }
}

impl Scopes {
    fn scope(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.0 as usize]
    }

    /// Enters a new scope, and gives the one to go back to.
    pub fn open(&mut self) -> ScopeId {
        let outer = std::mem::replace(&mut self.current, ScopeId(self.scopes.len() as u32));
        let (parent, imports) = (Some(outer), Vec::new());
        self.scopes.push(Scope { parent, imports, names: Vec::new(), is_template_header: false, visited_by: 0 });
        outer
    }

    /// Goes back from a scope that nothing will return to.
    #[inline]
    pub fn close(&mut self, outer: ScopeId) {
        let is_last = std::mem::replace(&mut self.current, outer).0 as usize + 1 == self.scopes.len();
        self.scopes.pop_if(|scope| is_last && scope.names.is_empty());
    }

    pub fn open_template_header(&mut self) -> ScopeId {
        let outer = self.open();
        self.scope(self.current).is_template_header = true;
        outer
    }

    pub fn import(&mut self, scope: ScopeId) {
        let imports = &mut self.scope(self.current).imports;
        if imports.last() != Some(&scope) {
            imports.push(scope);
        }
    }

    /// Replaces the current scope's import of a finished scope by a copy of its names, so that searches stay short.
    pub fn absorb(&mut self, imported: ScopeId) {
        let current = self.current;
        self.scope(current).imports.pop_if(|last| *last == imported);
        for symbol in self.scope(imported).names.clone() {
            if !self.declared.contains_key(&(current, symbol)) {
                self.declared.insert((current, symbol), self.declared[&(imported, symbol)]);
                self.scope(current).names.push(symbol);
            }
        }
        self.scope(imported).imports.clone().into_iter().for_each(|base| self.import(base));
    }

    /// Makes all that `scope` sees visible here, as in a member's definition outside its struct.
    pub fn import_with_parents(&mut self, mut scope: ScopeId) {
        while let Some(parent) = self.scope(scope).parent {
            self.import(scope);
            scope = parent;
        }
    }

    #[inline]
    fn facts(&mut self, symbol: Symbol, names: &Interner) -> u16 {
        match self.facts.get(symbol.0 as usize) {
            Some(&facts) if facts != 0 => facts,
            _ => self.classify(symbol, names),
        }
    }

    fn classify(&mut self, symbol: Symbol, names: &Interner) -> u16 {
        names.extend_table(&mut self.facts);
        let mut facts = CLASSIFIED;
        if let Some(builtin) = builtin_type(names.name(symbol)) {
            self.builtins.push(builtin);
            facts += self.builtins.len() as u16 * BUILTIN;
        }
        self.facts[symbol.0 as usize] = facts;
        facts
    }

    /// Whether the name is a value wherever it stands.
    #[inline]
    pub fn is_plain(&mut self, symbol: Symbol, names: &Interner) -> bool {
        self.facts(symbol, names) == CLASSIFIED
    }

    /// Whether a function template of this name was declared in any scope.
    pub fn may_be_method_template(&mut self, symbol: Symbol, names: &Interner) -> bool {
        self.facts(symbol, names) & VALUE_TEMPLATE != 0
    }

    /// The scope that receives declarations now, and whether they are templates.
    fn home(&self) -> (ScopeId, bool) {
        let mut home = self.current;
        while let Scope { is_template_header: true, parent: Some(parent), .. } = self.scopes[home.0 as usize] {
            home = parent;
        }
        (home, home != self.current)
    }

    /// Under a template's header, a value or type becomes a template.
    #[inline]
    pub fn declare(&mut self, symbol: Symbol, mut meaning: Meaning, names: &Interner) {
        let (home, is_template) = self.home();
        meaning.role = match meaning.role {
            Role::Value if is_template => Role::ValueTemplate,
            Role::Type if is_template => Role::TypeTemplate,
            role => role,
        };
        if meaning.role != Role::Value || !self.is_plain(symbol, names) {
            self.declare_in(home, symbol, meaning, names);
        }
    }

    pub fn declare_in(&mut self, scope: ScopeId, symbol: Symbol, meaning: Meaning, names: &Interner) {
        let template = if meaning.role == Role::ValueTemplate { VALUE_TEMPLATE } else { 0 };
        self.facts[symbol.0 as usize] = self.facts(symbol, names) | DECLARED | template;
        self.scope(scope).names.push(symbol);
        let entry = self.declared.entry((scope, symbol)).or_insert(meaning);
        // A plain overload leaves a template one; a variable hides a struct, but not before `::`.
        if !(entry.role == Role::ValueTemplate && meaning.role == Role::Value) {
            *entry = Meaning { role: meaning.role, members: meaning.members.or(entry.members) };
        }
    }

    /// What the name was declared as in the scope that receives declarations.
    pub fn declared_here(&self, symbol: Symbol) -> Option<Meaning> {
        self.declared.get(&(self.home().0, symbol)).copied()
    }

    /// Before `::`, variables and functions are passed over.
    #[inline]
    pub fn find(&mut self, symbol: Symbol, is_qualifier: bool, names: &Interner) -> Meaning {
        let facts = self.facts(symbol, names);
        if facts == CLASSIFIED {
            return Meaning::VALUE;
        }
        self.find_from(self.current, symbol, is_qualifier, names)
    }

    pub fn find_from(&mut self, start: ScopeId, symbol: Symbol, is_qualifier: bool, names: &Interner) -> Meaning {
        let facts = self.facts(symbol, names);
        let mut next = (facts & DECLARED != 0).then_some(start);
        while let Some(scope) = next {
            match self.find_member(scope, symbol) {
                Some(found) if !is_qualifier || found.role != Role::Value || found.members.is_some() => return found,
                _ => next = self.scope(scope).parent,
            }
        }
        let builtin = usize::from(facts / BUILTIN).checked_sub(1);
        builtin.map_or(Meaning::VALUE, |index| Meaning::of(Role::Builtin(self.builtins[index])))
    }

    /// Searches one scope and what it imports.
    pub fn find_member(&mut self, scope: ScopeId, symbol: Symbol) -> Option<Meaning> {
        self.searches += 1;
        self.worklist.clear();
        let mut next = Some(scope);
        for _ in 0..SEARCHED_SCOPES {
            let id = next?;
            let scope = &mut self.scopes[id.0 as usize];
            if std::mem::replace(&mut scope.visited_by, self.searches) != self.searches {
                if !scope.names.is_empty()
                    && let Some(&meaning) = self.declared.get(&(id, symbol))
                {
                    return Some(meaning);
                }
                self.worklist.extend(scope.imports.iter().take(SEARCHED_SCOPES).rev());
            }
            next = self.worklist.pop();
        }
        None
    }
}
