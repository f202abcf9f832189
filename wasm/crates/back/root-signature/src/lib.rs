//! Direct3D 12's root signatures: from their language to the words of a container's RTS0 part.
//!
//! [`RootSignature::parse`] accepts what DXC accepts, and [`RootSignature::check`] holds the result against a shader.

mod names;
mod parse;
mod registers;
mod scanner;
mod write;

use source::{Diagnostic, Location, Problem};

pub use registers::{Use, Viewer};
pub use scanner::Text;

/// The count of a range without an end.
pub const UNBOUNDED: u32 = u32::MAX;

/// By the number that the part starts with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Version {
    V1_0 = 1,
    #[default]
    V1_1,
}

/// Where a root signature goes. Only the last two may call themselves local.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    InShader,
    Alone,
    /// It is local whether it says so or not.
    Local,
}

/// By Direct3D's numbers for the types of ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Srv,
    Uav,
    Cbv,
    Sampler,
}

impl Class {
    fn letter(self) -> char {
        ['t', 'u', 'b', 's'][self as usize]
    }
}

/// A root signature that obeys Direct3D's rules.
#[derive(Clone, Debug)]
pub struct RootSignature {
    version: Version,
    flags: u32,
    parameters: Vec<Parameter>,
    samplers: Vec<StaticSampler>,
    location: Location,
    /// Of `RootFlags`.
    flags_location: Location,
}

/// Neighbouring registers.
#[derive(Clone, Copy, Debug)]
struct Registers {
    class: Class,
    space: u32,
    first: u32,
    count: u32,
    location: Location,
}

#[derive(Clone, Debug)]
struct Parameter {
    visibility: u32,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Table(Vec<TableRange>),
    Constants { register: Registers, words: u32 },
    Descriptor { register: Registers, flags: u32 },
}

#[derive(Clone, Copy, Debug)]
struct TableRange {
    registers: Registers,
    flags: u32,
    offset: u32,
}

#[derive(Clone, Copy, Debug)]
struct StaticSampler {
    /// Direct3D's fields, from the filter to the highest level of detail.
    state: [u32; 10],
    register: Registers,
    visibility: u32,
}

type Outcome<T = ()> = Result<T, Diagnostic>;

#[cold]
fn invalid(location: Location, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Problem::InvalidRootSignature, location, message).clipped()
}
