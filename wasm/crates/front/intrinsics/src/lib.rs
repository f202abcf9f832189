//! The one table of HLSL's intrinsic functions and methods: their names, signatures and IR.

mod bits;
mod constants;
mod emit;
mod image;
mod linear;
mod math;
mod memory;
mod methods;
pub mod numeric;
mod primitives;
mod rays;
mod signature;
mod table;

pub use constants::constant;
pub use emit::{Results, emit};
use hir::{Direction, IntrinsicId, Object, TypeId, Types};
pub use image::{ImageMethod, emit_image};
pub use memory::flagged_barrier;
pub use methods::BufferMethod;
pub use primitives::{PrimitiveFunction, isoline_factors, tessellation_factors};
pub use rays::is_ray_data;
use smallvec::SmallVec;
use source::Language;
pub use table::{Expansion, Operation};
use table::{FUNCTIONS, METHODS};

/// What a call resolves to. The checker converts each argument to its parameter, and reports those that cannot be.
#[derive(Clone, Debug)]
pub struct Signature {
    pub id: IntrinsicId,
    /// One for each argument given.
    pub parameters: Parameters,
    pub result: TypeId,
}

pub type Parameters = SmallVec<[(TypeId, Direction); 6]>;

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
    /// Of the arguments that are integer literals.
    pub literals: hir::LiteralRange,
}

/// A function by its name; those of the `vk` namespace are named `vk::Name`.
pub fn function(name: &str) -> Option<IntrinsicId> {
    table::find_function(name).map(IntrinsicId)
}

pub fn method(object: Object, name: &str) -> Option<IntrinsicId> {
    let row = METHODS.iter().position(|&(known, operation)| known == name && methods::has(object, operation))?;
    Some(IntrinsicId((FUNCTIONS.len() + row) as u16))
}

/// The names of an object's methods, or of the functions, for suggestions.
pub fn names(object: Option<Object>) -> Vec<&'static str> {
    match object {
        Some(object) => METHODS.iter().filter(|row| methods::has(object, row.1)).map(|row| row.0).collect(),
        None => FUNCTIONS.iter().map(|row| row.0).collect(),
    }
}

fn row(id: IntrinsicId) -> (&'static str, Operation) {
    match FUNCTIONS.get(usize::from(id.0)) {
        Some(&(name, _, operation)) => (name, operation),
        None => METHODS[usize::from(id.0) - FUNCTIONS.len()],
    }
}

pub fn name(id: IntrinsicId) -> &'static str {
    row(id).0
}

/// The minor version of shader model 6 that brought a function whose IR is that of older ones, and so does not show it.
pub fn shader_model(id: IntrinsicId) -> u8 {
    match name(id) {
        name if name.starts_with("pack_") || name.starts_with("unpack_") => 6,
        "Barrier" => 8,
        "dot2add" | "dot4add_u8packed" | "dot4add_i8packed" => 4,
        _ => 0,
    }
}

pub fn operation(id: IntrinsicId) -> Operation {
    row(id).1
}

pub fn resolve(id: IntrinsicId, call: &Call, types: &Types) -> Result<Signature, Mismatch> {
    let operation = operation(id);
    if let Operation::Unsupported(feature) = operation {
        return Err(Mismatch::Unsupported(feature));
    }
    let is_template = matches!(
        operation,
        Operation::Buffer(BufferMethod::LoadBytes(1) | BufferMethod::StoreBytes(1))
            | Operation::LoadAt
            | Operation::StoreAt
    );
    if call.template_argument.is_some() && !is_template {
        return Err(Mismatch::Invalid("it takes no template argument".into()));
    }
    let (parameters, result) = match (FUNCTIONS.get(usize::from(id.0)), call.object) {
        (Some((_, rule, _)), _) => rule.resolve(operation, call, types)?,
        (None, Some(object)) => methods::resolve(object, operation, call, types)?,
        (None, None) => return Err(Mismatch::Invalid("it needs an object".into())),
    };
    Ok(Signature { id, parameters, result })
}
