//! What DXIL and DXBC share: the container, and a scalar form of the shader.
//!
//! [`scalarize`] splits vectors and matrices, expands what Direct3D has no operation for, and turns pointers into
//! byte addresses. It folds and shares as it goes, and one marking pass then drops the components that nothing reads.

mod builder;
mod checksum;
mod constructs;
mod container;
mod features;
mod fold;
mod intrinsic;
mod liveness;
pub mod primitives;
mod program;
mod root_signature;
mod scalarize;
mod signature;

pub use checksum::digest;
pub use container::Container;
pub use features::{Feature, features, features_of, has_computed_offset};
pub use intrinsic::Intrinsic;
pub use plan::direct3d::{
    Class, Element, Interpolation, Port, Range, Section, Semantic, Shape, Signature, Target, UNBOUNDED,
};
pub use program::*;
pub use root_signature::check_root_signature;
pub use scalarize::{scalarize, settle_registers};
