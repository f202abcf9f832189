//! Sets of overloads, and finding the few that may take some arguments, among any number.

use std::rc::Rc;

use hir::{Direction, Type, TypeId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use source::{Location, Symbol};

use crate::checker::Checker;
use crate::scope::{Callable, Entity, Kind, OverloadsId};

/// Up to this many overloads are all tried.
const MAX_UNINDEXED: usize = 16;

pub type Candidates = SmallVec<[Callable; 4]>;

/// Where overloads are filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Key {
    /// The parameter at this position is an enum or a named struct, which only it and its heirs can be passed to.
    Takes(usize, TypeId),
    /// The parameter at this position is anything else.
    TakesOther(usize),
    Template,
}

/// The functions and function templates of one name in one scope.
#[derive(Clone, Debug, Default)]
pub struct OverloadSet {
    pub all: SmallVec<[Callable; 2]>,
    /// Positions in `all`, once that is long.
    index: Option<Rc<FxHashMap<Key, Vec<u32>>>>,
}

impl<'a> Checker<'a> {
    pub fn add_overload(&mut self, name: Symbol, callable: Callable, location: Location) {
        let set = match self.scopes.own(self.scope, name, Kind::Value) {
            Some(Entity::Functions(set)) => set,
            _ => {
                let set = self.scopes.overloads.push(OverloadSet::default());
                self.declare(name, Entity::Functions(set), location);
                set
            }
        };
        self.scopes.overloads[set].all.push(callable);
        match self.scopes.overloads[set].all.len() - 1 {
            ..MAX_UNINDEXED => {}
            MAX_UNINDEXED => (0..=MAX_UNINDEXED).for_each(|at| self.file_overload(set, at)),
            last => self.file_overload(set, last),
        }
    }

    fn is_nominal(&self, ty: TypeId) -> bool {
        match self.types.get(ty) {
            Type::Struct(id) => self.types[id].name.is_some(),
            other => matches!(other, Type::Enum(..)),
        }
    }

    fn file_overload(&mut self, set: OverloadsId, at: usize) {
        let key = |(position, parameter): (usize, &hir::Local)| {
            let is_nominal = parameter.direction != Direction::Out && self.is_nominal(parameter.ty);
            if is_nominal { Key::Takes(position, parameter.ty) } else { Key::TakesOther(position) }
        };
        let keys: Vec<Key> = match self.scopes.overloads[set].all[at] {
            Callable::Function(id) => self.functions[id].parameters().iter().enumerate().map(key).collect(),
            Callable::Template(_) => vec![Key::Template],
        };
        let index = Rc::make_mut(self.scopes.overloads[set].index.get_or_insert_default());
        for key in keys {
            index.entry(key).or_default().push(at as u32);
        }
    }

    /// All that may take arguments of these types, but for those that need one named struct converted to another
    /// field by field, as HLSL 2018 can.
    pub fn likely_overloads(&self, set: OverloadsId, arguments: impl Iterator<Item = TypeId>) -> Candidates {
        let OverloadSet { all, index } = &self.scopes.overloads[set];
        let Some(index) = index else { return Candidates::from_slice(all) };
        let lists = |(position, ty)| -> SmallVec<[&Vec<u32>; 4]> {
            let lineage = std::iter::successors(Some(ty), |&ty| self.base_of(ty)).map(|ty| Key::Takes(position, ty));
            lineage.chain([Key::TakesOther(position), Key::Template]).filter_map(|key| index.get(&key)).collect()
        };
        let telling = arguments.enumerate().filter(|&(_, ty)| self.is_nominal(ty));
        let Some(fewest) = telling.map(lists).min_by_key(|lists| lists.iter().map(|list| list.len()).sum::<usize>())
        else {
            return Candidates::from_slice(all);
        };
        let mut positions: Vec<u32> = fewest.into_iter().flatten().copied().collect();
        source::sort(&mut positions);
        positions.into_iter().map(|at| all[at as usize]).collect()
    }
}
