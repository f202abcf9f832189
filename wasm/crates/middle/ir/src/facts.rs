//! What only the source knows of resources and of the members of buffers. It reaches the metadata and no code.

use crate::{Arena, Location};

crate::ids! { FactsId }

#[derive(Clone, Debug, Default)]
pub struct SourceFacts {
    pub all: Arena<FactsId, Facts>,
    /// By the location that a resource has, in order.
    pub resources: Vec<(Location, FactsId)>,
}

impl SourceFacts {
    pub fn of_resource(&self, location: Location) -> Option<FactsId> {
        self.resources.binary_search_by_key(&location, |it| it.0).ok().map(|at| self.resources[at].1)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Of the declared name. Unknown for what the source did not declare.
    pub location: Location,
    /// Without the dimensions of an array.
    pub type_name: String,
    pub enumerators: Vec<(String, Literal)>,
    pub default: Option<Literal>,
    pub annotations: Vec<(String, Literal)>,
    pub comment: String,
    /// One for each member of the laid-out struct that it is or holds, through any arrays.
    pub members: Vec<FactsId>,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Bool(bool),
    /// Finite, in decimal.
    Number(String),
    Text(String),
    List(Vec<Literal>),
}
