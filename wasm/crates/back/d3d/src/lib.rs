//! What DXIL and DXBC share: the container, the signatures, the register ranges, and a scalar form of the shader.
//!
//! [`scalarize`] splits vectors and matrices, expands what Direct3D has no operation for, and turns pointers into
//! byte addresses. It folds and shares as it goes, and one marking pass then drops the components that nothing reads.

mod builder;
mod checksum;
mod container;
mod features;
mod fold;
mod intrinsic;
mod liveness;
mod program;
mod ranges;
mod scalarize;
mod signature;

pub use container::Container;
pub use features::{Feature, features};
pub use intrinsic::Intrinsic;
pub use program::*;
pub use ranges::{Class, Normalized, Range, Shape, UNBOUNDED};
pub use scalarize::scalarize;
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
