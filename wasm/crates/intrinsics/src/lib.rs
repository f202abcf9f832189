//! The one table of HLSL's intrinsic functions and methods: their names, signatures and IR.

use hir::{Direction, IntrinsicId, Object, TypeId, Types};
use smallvec::SmallVec;
use source::Language;

/// What a call resolves to. The checker converts each argument to its parameter, and reports those that cannot be.
#[derive(Clone, Debug)]
pub struct Signature {
    pub id: IntrinsicId,
    /// One for each argument given.
    pub parameters: SmallVec<[(TypeId, Direction); 6]>,
    pub result: TypeId,
}

#[derive(Clone, Debug)]
pub enum Mismatch {
    /// Why the call is not valid HLSL, in words that follow "no matching call to 'name': ".
    Invalid(String),
    /// The call is valid, but this feature is out of scope.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub language: Language,
    pub object: Option<Object>,
    /// The `T` of `Load<T>`.
    pub template_argument: Option<TypeId>,
    pub arguments: &'a [TypeId],
}

/// A function by its name; those of the `vk` namespace are named `vk::Name`.
pub fn function(_name: &str) -> Option<IntrinsicId> {
    None
}

pub fn method(_object: Object, _name: &str) -> Option<IntrinsicId> {
    None
}

/// The names of an object's methods, or of the functions, for suggestions.
pub fn names(_object: Option<Object>) -> Vec<&'static str> {
    Vec::new()
}

pub fn resolve(_id: IntrinsicId, _call: &Call, _types: &Types) -> Result<Signature, Mismatch> {
    Err(Mismatch::Unsupported("intrinsics"))
}
