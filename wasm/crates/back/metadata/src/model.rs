//! What metadata says, for any stage and any type of SPIR-V. `src/metadata.ts` documents each field.

use ir::{Interpolation, Sampling};
use plan::{Counts, Kind, Slot, direct3d};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    Int(u32),
    Uint(u32),
    Float(u32),
}

impl Scalar {
    pub fn bytes(self) -> u32 {
        match self {
            Scalar::Bool => 4,
            Scalar::Int(bits) | Scalar::Uint(bits) | Scalar::Float(bits) => bits / 8,
        }
    }
}

/// One level of a type in a buffer.
#[derive(Clone, Copy, Debug)]
pub enum Shape<'a, Type> {
    Scalar(Scalar),
    Vector(Scalar, u32),
    Matrix {
        scalar: Scalar,
        columns: u32,
        rows: u32,
        stride: u32,
        row_major: bool,
    },
    Array {
        element: Type,
        length: u32,
        stride: u32,
    },
    Struct {
        name: &'a str,
        members: usize,
    },
    /// A device address, with the name of what it points to.
    Pointer(&'a str),
}

#[derive(Clone, Copy, Debug)]
pub struct Member<'a, Type> {
    pub name: &'a str,
    pub offset: u32,
    pub ty: Type,
}

/// Laid-out types, read in place.
pub trait Layouts {
    type Type: Copy;

    fn shape(&self, ty: Self::Type) -> Shape<'_, Self::Type>;
    fn member(&self, parent: Self::Type, index: usize) -> Member<'_, Self::Type>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    ReadWrite,
}

#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub dimension: &'static str,
    pub arrayed: bool,
    pub multisampled: bool,
    pub storage: bool,
    pub depth: bool,
    pub scalar: Scalar,
    pub format: ir::ImageFormat,
}

#[derive(Clone, Copy, Debug)]
pub struct Resource<'a, Type> {
    pub name: &'a str,
    pub kind: Kind,
    pub access: Access,
    pub count: u32,
    pub slot: Slot,
    pub heap: Option<ir::Heap>,
    /// Its kind is that of push constants.
    pub is_shader_record: bool,
    /// The sampler of a combined image and sampler.
    pub sampler: Option<Slot>,
    pub image: Option<Image>,
    /// A buffer's struct.
    pub contents: Option<Type>,
    pub counter: Option<&'a str>,
    pub input_attachment: Option<u32>,
    /// Only in Direct3D's native convention.
    pub direct3d: Option<Direct3dResource>,
    /// Its place in `Shader::source`.
    pub cursor: crate::Cursor,
}

#[derive(Clone, Copy, Debug)]
pub struct Direct3dResource {
    pub class: direct3d::Class,
    pub has_counter: bool,
    /// Of a constant buffer whose container does not give its members.
    pub size: Option<u32>,
}

/// The inputs and outputs of a native container.
#[derive(Clone, Debug)]
pub struct Signatures {
    pub target: direct3d::Target,
    /// By `direct3d::Section`.
    pub sections: [direct3d::Signature; 3],
}

#[derive(Clone, Copy, Debug)]
pub struct Varying<'a> {
    pub name: &'a str,
    pub semantic: Option<&'a str>,
    pub location: u32,
    pub location_count: u32,
    pub component: u32,
    pub blend_index: u32,
    pub scalar: Scalar,
    pub vector_size: u32,
    pub interpolation: Interpolation,
    pub sampling: Sampling,
    pub rate: ir::Rate,
}

#[derive(Clone, Debug, Default)]
pub struct Interface<'a> {
    pub varyings: Vec<Varying<'a>>,
    /// By SPIR-V's names.
    pub built_ins: Vec<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub struct SpecConstant<'a> {
    pub name: &'a str,
    pub id: u32,
    pub scalar: Scalar,
    pub default_bits: u64,
}

#[derive(Clone, Debug)]
pub struct Shader<'a, Type> {
    pub stage: &'static str,
    pub entry_point: &'a str,
    /// Left out for SDL's.
    pub convention: Option<&'static str>,
    /// For the stages that SDL GPU has.
    pub counts: Option<(ir::Stage, Counts)>,
    pub thread_count: Option<[u32; 3]>,
    pub primitives: ir::Primitives,
    /// Push constants too.
    pub resources: Vec<Resource<'a, Type>>,
    pub spec_constants: Vec<SpecConstant<'a>>,
    pub inputs: Interface<'a>,
    pub outputs: Interface<'a>,
    pub signatures: Vec<Signatures>,
    /// A library writes its own, after its entry points.
    pub statistics: Option<crate::Statistics>,
    /// JSON, as it comes from the module that writes WGSL.
    pub wgsl: Option<&'a str>,
    pub source: Option<&'a crate::Source<'a>>,
}

/// Layouts are written out in full, so a few nested structs can ask for any amount of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl TooLarge {
    pub const MESSAGE: &str = "the metadata would exceed 32 MiB, or nest types more than 256 deep";
    pub(crate) const MAX_DEPTH: u32 = 256;
    pub const MAX_BYTES: usize = 32 << 20;
}
