use ir::{Arena, Stage};
use rustc_hash::FxHashMap;
use source::{Interner, Language, Location, Symbol};

use crate::{EnumId, Expr, Modifiers, Stmt, TypeId, Types};

ir::ids! {
    FunctionId,
    GlobalId,
    BlockId,
    /// A parameter or local of one function. Parameters come first.
    LocalId,
}

/// A source file, checked for one entry point. No function that the entry point reaches is recursive or lacks a body.
#[derive(Debug)]
pub struct Program<'a> {
    pub names: &'a Interner,
    pub language: Language,
    pub types: Types<'a>,
    /// In declaration order, with static locals and static members.
    pub globals: Arena<GlobalId, Global<'a>>,
    pub blocks: Arena<BlockId, Block<'a>>,
    pub functions: Arena<FunctionId, Function<'a>>,
    pub entry: Entry,
    /// The other entry points of a library.
    pub other_entries: Vec<Entry>,
    /// Of a library or a ray shader that is read for DXIL.
    pub subobjects: Vec<ir::Subobject>,
    pub authored: Authored,
}

/// What is kept for the metadata alone, under `Language::reflects_source`.
#[derive(Clone, Debug, Default)]
pub struct Authored {
    /// The type as written, the default and the annotations of globals and fields, by their location.
    pub declarations: FxHashMap<Location, ir::Facts>,
    pub enumerators: Arena<EnumId, Vec<(String, ir::Literal)>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub function: FunctionId,
    pub stage: Stage,
    pub thread_count: [u32; 3],
    /// As far as the attributes say.
    pub primitives: ir::Primitives,
    /// A hull shader's patch constant function.
    pub patch_function: Option<FunctionId>,
    /// The groupshared variable that a task shader passes to `DispatchMesh`.
    pub payload: Option<GlobalId>,
    pub wave_size: Option<u32>,
    pub wave_size_range: Option<[u32; 3]>,
    pub early_depth_stencil: bool,
    pub post_depth_coverage: bool,
    pub waves_include_helpers: bool,
    /// Where a `[clipplanes]` attribute is.
    pub clip_planes: Option<Location>,
}

/// The modifiers, annotations and attributes of a declaration, evaluated. Those of a typedef are merged in, and
/// `ROW_MAJOR` is also set where `#pragma pack_matrix` asks for it. A texture has the `SNORM` or `UNORM` of its texel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decorations {
    pub modifiers: Modifiers,
    pub semantic: Option<Symbol>,
    /// The letter and number of `register()`; `c` places a loose global in `$Globals`.
    pub register: Option<(u8, u32)>,
    /// As `ir::Declaration::class_registers`.
    pub class_registers: [Option<u32>; 4],
    pub space: Option<u32>,
    /// `packoffset`, in bytes.
    pub pack_offset: Option<u32>,
    /// As `ast::Annotations::payload_access`.
    pub payload_access: Option<u16>,
    pub vk: Vulkan,
}

/// The `[[vk::...]]` attributes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vulkan {
    pub binding: Option<u32>,
    pub set: Option<u32>,
    pub counter_binding: Option<u32>,
    pub location: Option<u32>,
    pub index: Option<u32>,
    pub offset: Option<u32>,
    pub input_attachment_index: Option<u32>,
    pub constant_id: Option<u32>,
    pub builtin: Option<ir::BuiltIn>,
    pub image_format: Option<ir::ImageFormat>,
    /// The space of push constants, or of a shader record.
    pub unbound: Option<ir::Space>,
    /// The global stands for the corners of the triangle that was hit.
    pub hit_positions: bool,
    pub combined_image_sampler: bool,
}

/// A `cbuffer`, a `tbuffer`, or the `$Globals` of the loose uniforms.
#[derive(Clone, Debug)]
pub struct Block<'a> {
    /// `None` for `$Globals`.
    pub name: Option<Symbol>,
    pub is_texture_buffer: bool,
    pub decorations: &'a Decorations,
    /// Its `Storage::Uniform` globals.
    pub members: Vec<GlobalId>,
    /// How many globals were declared before its end (its start, for loose uniforms), which places it in declaration order.
    pub globals_before: u32,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Initialised before the entry point runs, in declaration order; zero without an initialiser.
    Static,
    /// A static local, initialised when its `Stmt::InitializeStatic` first runs.
    StaticLocal,
    GroupShared,
    /// The member of a block at this index. If it is a struct that also holds resources, those are bound on their own.
    Uniform(BlockId, u32),
    /// An object, a struct of nothing but objects, or an array of either.
    Resource,
    /// Or a shader record: a struct, or a `ConstantBuffer` of one.
    PushConstant,
    /// A scalar whose initialiser is a `Constant`.
    SpecConstant,
}

#[derive(Clone, Copy, Debug)]
pub struct Global<'a> {
    pub name: Symbol,
    pub ty: TypeId,
    pub storage: Storage,
    pub decorations: &'a Decorations,
    /// Of type `ty`. A `Storage::Static` one names no local.
    pub initializer: Option<&'a Expr<'a>>,
    /// Some expression assigns to it, or passes it as `out`, `inout` or the object of a method that may write it.
    pub is_written: bool,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug)]
pub struct Local<'a> {
    pub name: Option<Symbol>,
    pub ty: TypeId,
    /// `In` for what is not a parameter.
    pub direction: Direction,
    pub decorations: &'a Decorations,
    /// As `Global::is_written`. One that is not keeps its first value, so it needs no memory.
    pub is_written: bool,
    pub location: Location,
    /// The first token of the statement that it lives in, and the one after that. Unknown if it is the whole function.
    pub scope: [Location; 2],
    /// The value of a `const` scalar, which stands in each use's place. No statement declares it.
    pub constant: Option<&'a Expr<'a>>,
}

/// Those of one function. They lie in the arena, so that copying a checker's functions allocates nothing.
#[derive(Clone, Copy, Debug)]
pub struct Locals<'a>(pub &'a [Local<'a>]);

impl<'a> Locals<'a> {
    pub fn items(self) -> &'a [Local<'a>] {
        self.0
    }
}

impl<'a> std::ops::Index<LocalId> for Locals<'a> {
    type Output = Local<'a>;

    #[inline]
    fn index(&self, id: LocalId) -> &Local<'a> {
        &self.0[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub name: Symbol,
    /// The struct of a method that is not static.
    pub this: Option<TypeId>,
    /// The body may write to `this`.
    pub writes_this: bool,
    pub parameter_count: u32,
    pub locals: Locals<'a>,
    pub result: TypeId,
    pub result_decorations: &'a Decorations,
    /// Control may reach its end even if it has a result, which is then zero.
    pub body: Option<&'a [Stmt<'a>]>,
    pub location: Location,
}

impl<'a> Function<'a> {
    pub fn parameters(&self) -> &'a [Local<'a>] {
        &self.locals.items()[..self.parameter_count as usize]
    }
}
