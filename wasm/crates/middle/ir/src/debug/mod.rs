//! What a debugger is told: the source's functions, blocks and variables, and what these hold at each instruction.
//!
//! All of it stands beside the code. No instruction is added and no value gains a use, so the passes make the same
//! code with it as without. The front end says where each variable starts, the passes record a [`Trace`] of their
//! walk, and a writer reads that through a [`Tracker`].

mod contents;
mod trace;
mod tracker;

pub use contents::{Held, Lane, Piece};
pub use trace::{Call, CallId, Event, Home, Point, Site, Trace};
pub use tracker::{Change, Field, Tracker};

use crate::{Arena, FunctionId, Location, Scalar, Type, TypeId, Value};

crate::ids! { ScopeId, LocalId }

/// A function, or a statement in it that declares variables.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// A function has none.
    pub parent: Option<ScopeId>,
    /// Its first token, and the one after its last.
    pub extent: [Location; 2],
    pub locals: Vec<LocalId>,
    /// Of a function, as are the rest.
    pub name: String,
    /// The result, then the parameters. `Void` stands for a parameter that is no value.
    pub signature: Vec<TypeId>,
    /// Its blocks follow it, in the order in which they start.
    pub block_count: u32,
}

/// A parameter, a local, or a static as one function sees it.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub ty: TypeId,
    pub scope: ScopeId,
    pub location: Location,
    pub role: Role,
}

#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// Counted from 1.
    Parameter(u32),
    Local,
    /// Or a constant: it has its value before the function starts.
    Static,
}

/// Before an instruction of the front end's, a variable starts to be a value, or what that points to.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub before: Value,
    pub local: LocalId,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    pub scopes: Arena<ScopeId, Scope>,
    pub locals: Arena<LocalId, Local>,
    /// Nothing for the functions that the front end made up.
    pub functions: Arena<FunctionId, Option<ScopeId>>,
    pub entry: Option<ScopeId>,
    pub patch_function: Option<ScopeId>,
    /// Sorted by their instructions.
    pub starts: Vec<Start>,
    /// Neighbouring bit-fields share a member of their struct, which is shown under the names of all.
    pub shared_members: Vec<(TypeId, u32, String)>,
    pub trace: Trace,
}

impl DebugInfo {
    /// The innermost scope of a function that holds a location.
    pub fn scope_in(&self, function: ScopeId, location: Location) -> ScopeId {
        let blocks = &self.scopes.items()[function.0 as usize + 1..][..self.scopes[function].block_count as usize];
        let mut scope = ScopeId(function.0 + blocks.partition_point(|block| block.extent[0] <= location) as u32);
        while let Some(parent) = self.scopes[scope].parent.filter(|_| self.scopes[scope].extent[1] <= location) {
            scope = parent;
        }
        scope
    }

    pub fn scope_at(&self, site: Site) -> ScopeId {
        self.scope_in(self.trace.calls[site.call].function, site.location)
    }
}

/// As HLSL spells it.
pub fn scalar_name(scalar: Scalar) -> &'static str {
    ["bool", "int16_t", "uint16_t", "int", "uint", "int64_t", "uint64_t", "half", "float", "double"][scalar as usize]
}

/// For a type whose values a debugger cannot show.
pub fn object_name(ty: Type) -> &'static str {
    match ty {
        Type::Image(image) if image.storage => "RWTexture",
        Type::Image(_) => "Texture",
        Type::Sampler { comparison: true } => "SamplerComparisonState",
        Type::Sampler { comparison: false } => "SamplerState",
        Type::AccelerationStructure => "RaytracingAccelerationStructure",
        Type::Buffer { .. } => "Buffer",
        _ => "Object",
    }
}
