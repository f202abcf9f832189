use source::{Location, Symbol};

use crate::{Access, Expr, Name, ObjectKind, Path, ScalarName, Shape, Stmt, TemplateArgument};

/// The keywords that may stand before a type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifiers(pub u32);

macro_rules! modifiers {
    ($($bit:literal $name:ident $spelling:literal,)*) => {
        impl Modifiers {
            $(pub const $name: Modifiers = Modifiers(1 << $bit);)*
            pub const SPELLINGS: &[(Modifiers, &str)] = &[$((Self::$name, $spelling)),*];
        }
    };
}

modifiers! {
    0 CONST "const",
    1 STATIC "static",
    2 EXTERN "extern",
    3 UNIFORM "uniform",
    4 GROUPSHARED "groupshared",
    5 SHARED "shared",
    6 VOLATILE "volatile",
    7 PRECISE "precise",
    8 INLINE "inline",
    9 EXPORT "export",
    10 IN "in",
    11 OUT "out",
    12 ROW_MAJOR "row_major",
    13 COLUMN_MAJOR "column_major",
    14 SNORM "snorm",
    15 UNORM "unorm",
    16 GLOBALLY_COHERENT "globallycoherent",
    17 LINEAR "linear",
    18 CENTROID "centroid",
    19 NO_INTERPOLATION "nointerpolation",
    20 NO_PERSPECTIVE "noperspective",
    21 SAMPLE "sample",
    22 CENTER "center",
    23 UNSIGNED "unsigned",
    28 INPUT_PATCH "InputPatch",
    29 OUTPUT_PATCH "OutputPatch",
}

/// What a parameter of a geometry or mesh shader is. A type has at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Point,
    Line,
    Triangle,
    LineAdjacency,
    TriangleAdjacency,
    Vertices,
    Primitives,
    Indices,
    Payload,
    /// Of resources, and not supported.
    ReorderCoherent,
}

impl Role {
    pub const SPELLINGS: [(Role, &str); 10] = [
        (Self::Point, "point"),
        (Self::Line, "line"),
        (Self::Triangle, "triangle"),
        (Self::LineAdjacency, "lineadj"),
        (Self::TriangleAdjacency, "triangleadj"),
        (Self::Vertices, "vertices"),
        (Self::Primitives, "primitives"),
        (Self::Indices, "indices"),
        (Self::Payload, "payload"),
        (Self::ReorderCoherent, "reordercoherent"),
    ];

    pub fn spelling(self) -> &'static str {
        Self::SPELLINGS[self as usize].1
    }
}

impl Modifiers {
    pub const NONE: Modifiers = Modifiers(0);
    pub const INOUT: Modifiers = Self::IN.with(Self::OUT);

    pub const PATCH: Modifiers = Self::INPUT_PATCH.with(Self::OUTPUT_PATCH);
    /// The four bits that hold a `Role`.
    pub const ROLE: Modifiers = Modifiers(15 << 24);

    pub fn of_role(spelling: &str) -> Modifiers {
        Modifiers(Role::SPELLINGS.iter().position(|known| known.1 == spelling).map_or(0, |at| (at as u32 + 1) << 24))
    }

    pub fn role(self) -> Option<Role> {
        Some(Role::SPELLINGS.get(((self.0 >> 24 & 15) as usize).checked_sub(1)?)?.0)
    }

    pub const fn with(self, other: Modifiers) -> Modifiers {
        Modifiers(self.0 | other.0)
    }

    /// Whether it has any of `other`.
    pub fn has(self, other: Modifiers) -> bool {
        self.0 & other.0 != 0
    }
}

/// A type, with all the modifiers written around it.
#[derive(Clone, Copy, Debug)]
pub struct Type<'a> {
    pub kind: TypeKind<'a>,
    pub modifiers: Modifiers,
    /// What the last `#pragma pack_matrix` before this said, if there was one.
    pub packing: Modifiers,
    /// The packing that the compile asks for, where the source does not decide.
    pub defaults_to_row_major: bool,
    /// Of a declaration's type that is not defined in place, under `Language::reflects_source`.
    pub spelling: Option<Symbol>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    Void,
    String,
    Numeric(ScalarName, Shape),
    /// `vector`, with no arguments if it has none.
    Vector(&'a [TemplateArgument<'a>]),
    Matrix(&'a [TemplateArgument<'a>]),
    /// `sampler` is a `SamplerState`.
    Object(ObjectKind, Access, &'a [TemplateArgument<'a>]),
    /// `InputPatch` or `OutputPatch`: an array with that modifier.
    Patch(Modifiers, &'a Type<'a>),
    /// A built-in struct of floats, such as `RayDesc`, with its fields.
    Predefined(Symbol, &'a [(Symbol, Shape)]),
    /// A built-in type of a stage or feature that is out of scope, such as `TriangleStream` or `RayQuery`.
    Unsupported(Symbol),
    /// A user's type; also after `struct`, `enum` or `typename`.
    Named(&'a Path<'a>),
    /// A definition in place. Alone, it is a `Variables` declaration without declarators.
    Struct(&'a Struct<'a>),
    Enum(&'a Enum<'a>),
    /// `T[2][3]` in a cast, `sizeof`, alias or template argument.
    Array(&'a Type<'a>, Dimensions<'a>),
}

/// Outermost first; `None` is `[]`.
pub type Dimensions<'a> = &'a [Option<&'a Expr<'a>>];

/// `[name(a)]` or `[[space::name(a)]]`
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    pub space: Option<Symbol>,
    pub name: Name,
    pub arguments: &'a [Expr<'a>],
}

/// `register(t3, space1)`. One that names a profile keeps it in `profile`.
#[derive(Clone, Copy, Debug)]
pub struct Register {
    pub profile: Option<Symbol>,
    /// The letter in lower case, and the number. `None` in `register(space1)`.
    pub slot: Option<(u8, u32)>,
    pub space: Option<u32>,
    pub location: Location,
}

/// What may follow a name after colons. Sampler state blocks leave no trace.
#[derive(Clone, Copy, Debug, Default)]
pub struct Annotations<'a> {
    pub semantic: Option<Name>,
    pub registers: &'a [Register],
    /// `packoffset`, in bytes.
    pub pack_offset: Option<u32>,
    /// `read(...)` and `write(...)` on a member of a payload: four bits each for the caller, closest-hit, miss and any-hit
    /// shaders, of which 1 is to read and 2 to write. `None` if there is neither.
    pub payload_access: Option<u16>,
}

#[derive(Clone, Copy, Debug)]
pub struct Declarator<'a> {
    /// The qualifiers of `int S::member = 1;`.
    pub qualifiers: &'a [crate::Segment<'a>],
    /// `None` for an unnamed parameter or bit-field.
    pub name: Option<Symbol>,
    /// The arguments of a variable template's specialisation.
    pub arguments: Option<&'a [TemplateArgument<'a>]>,
    pub dimensions: Dimensions<'a>,
    pub annotations: Annotations<'a>,
    /// `< float a = 1; >`, under `Language::reflects_source`. Each has one declarator, with an initialiser.
    pub effect_annotations: &'a [Variables<'a>],
    pub bit_width: Option<&'a Expr<'a>>,
    /// Also a parameter's default.
    pub initializer: Option<&'a Expr<'a>>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub struct Variables<'a> {
    pub attributes: &'a [Attribute<'a>],
    pub ty: Type<'a>,
    pub declarators: &'a [Declarator<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub attributes: &'a [Attribute<'a>],
    pub ty: Type<'a>,
    pub declarator: Declarator<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub attributes: &'a [Attribute<'a>],
    pub result: Type<'a>,
    /// Qualified in a method's definition outside its struct; with arguments in a specialisation.
    pub path: Path<'a>,
    /// `operator T()`: `result` is `T`, and the name is `operator`.
    pub is_conversion: bool,
    pub parameters: &'a [Parameter<'a>],
    pub is_const: bool,
    pub semantic: Option<Name>,
    pub body: Option<&'a [Stmt<'a>]>,
    /// The closing brace.
    pub end: Location,
}

/// A `struct`, `class` or `interface`.
#[derive(Clone, Copy, Debug)]
pub struct Struct<'a> {
    /// With arguments in a specialisation.
    pub name: Option<crate::Segment<'a>>,
    pub is_interface: bool,
    pub bases: &'a [Type<'a>],
    /// `None` in `struct S;`.
    pub members: Option<&'a [Declaration<'a>]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enum<'a> {
    pub name: Option<Name>,
    pub is_scoped: bool,
    pub underlying: Option<&'a Type<'a>>,
    pub enumerators: &'a [(Name, Option<&'a Expr<'a>>)],
}

/// A `cbuffer` or `tbuffer`.
#[derive(Clone, Copy, Debug)]
pub struct Buffer<'a> {
    pub attributes: &'a [Attribute<'a>],
    pub is_texture_buffer: bool,
    pub name: Name,
    pub registers: &'a [Register],
    pub members: &'a [Declaration<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct TemplateParameter<'a> {
    pub name: Option<Symbol>,
    /// `None` for `typename`.
    pub value_type: Option<&'a Type<'a>>,
    pub default: Option<TemplateArgument<'a>>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub struct Template<'a> {
    /// Empty in a full specialisation.
    pub parameters: &'a [TemplateParameter<'a>],
    pub declaration: &'a Declaration<'a>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub enum Declaration<'a> {
    Variables(&'a Variables<'a>),
    /// Also `using A = T;`.
    Typedef(&'a Variables<'a>),
    Function(&'a Function<'a>),
    Buffer(&'a Buffer<'a>),
    /// `None` is an unnamed one.
    Namespace(Option<Name>, &'a [Declaration<'a>]),
    UsingNamespace(&'a Path<'a>),
    Using(&'a Path<'a>),
    Template(&'a Template<'a>),
    StaticAssert(&'a Expr<'a>, Option<&'a str>),
}
