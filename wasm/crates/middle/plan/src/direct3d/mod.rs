//! The plan as Direct3D sees it: registers, the ranges that DXIL and DXBC declare, and signatures.

pub(crate) mod choice;
mod interface;
mod packing;
mod ranges;
mod registers;
mod signature;

pub use choice::{chooses_registers, keep_only, listing_order};
pub use interface::{Interface, Port, Section, pack_signatures};
pub use ranges::{Range, Shape, declared_texel, finish_ranges};
pub use registers::{Class, Registers, Spaces, UNBOUNDED};
pub use signature::{Element, Interpolation, Semantic, Signature};

use ir::{Diagnostic, Location, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Dxil,
    Dxbc,
}

impl Target {
    /// The error for something that this target has no way to say.
    #[cold]
    pub fn cannot_express(self, what: &str, location: Location) -> Diagnostic {
        let name = match self {
            Self::Dxil => "DXIL",
            Self::Dxbc => "DXBC (shader model 5.1)",
        };
        Diagnostic::error(Problem::UnsupportedByTarget, location, format!("{name} cannot express {what}"))
    }
}
