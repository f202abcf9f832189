//! What the compiler is asked to do. This is the one definition: a test writes TypeScript's `src/settings.ts` from it.

mod json;
mod native;
mod setting;

pub use json::Value;
pub use native::{
    BufferLayout, Convention, MatrixPacking, RootSignatureVersion, SpirvDebug, TargetDefines, VulkanVersion,
};
use plan::{Place, RegisterBinding, ShaderModel, Shift};
pub use setting::Setting;
use setting::{choices, settings};

use crate::{Bindings, Language, MslVersion, Problem, Stage};

settings! {
    /// By default it asks for metadata alone. The keys are the names of the API's options.
    pub struct Request<'a> {
        /// Shown in diagnostics, and the first includer.
        "name" => name: &'a str = "",
        "stage" => stage: Option<Stage> = None,
        /// What the file's name suggests. The source's own word comes first.
        "fallbackStage" => fallback_stage: Option<Stage> = None,
        /// Without one: `main`, or a SPIR-V module's only entry point.
        "entryPoint" => entry_point: Option<&'a str> = None,
        /// Compiles every function that `[shader]` marks, in place of one entry point.
        "library" => library: bool = false,
        "exports" => exports: Vec<&'a str> = Vec::new(),
        "payloadQualifiers" => payload_qualifiers: Option<bool> = None,
        /// Lists the source's entry points in place of compiling it, unless `main` is the only one.
        "findEntryPoints" => find_entry_points: bool = false,
        /// Compiles the root signature of `rootSignatureDefine` in place of a shader.
        "rootSignatureAlone" => root_signature_alone: bool = false,
        /// Gives the preprocessed text in place of a shader.
        "preprocessOnly" => preprocess_only: bool = false,
        /// Where the source is on the disk. Without it, a search for includes stays inside `search_dirs`.
        "path" => path: Option<&'a str> = None,
        "searchDirs" => search_dirs: Vec<SearchDir<'a>> = Vec::new(),
        /// The host's tables of files in memory, in the order of search.
        "tables" => tables: Vec<u32> = Vec::new(),
        "targets" => targets: Vec<Target> = Vec::new(),
        /// Nobody asked for these targets, so one that cannot hold the stage is left out.
        "hasDefaultTargets" => has_default_targets: bool = false,
        "defines" => defines: Defines<'a> = Defines(Vec::new()),
        "hlslVersion" => hlsl_version: HlslVersion = HlslVersion::V2021,
        "enable16BitTypes" => enable_16bit_types: bool = false,
        "mslVersion" => msl_version: Option<MslVersion> = None,
        "bindings" => bindings: Bindings = Bindings::default(),
        "cullUnusedBindings" => cull_unused_bindings: Option<bool> = None,
        "debug" => debug: bool = false,
        "spirvDebug" => spirv_debug: Option<Vec<SpirvDebug>> = None,
        "debugName" => debug_name: Option<&'a str> = None,
        "warningsAsErrors" => warnings_as_errors: WarningsAsErrors = WarningsAsErrors::None,
        "pssl" => pssl: bool = false,
        "warnings" => warnings: Vec<(&'a str, WarningLevel)> = Vec::new(),
        "dxcWarnings" => dxc_warnings: Option<Vec<&'a str>> = None,
        "reflectSource" => reflect_source: bool = false,
        "precise" => precise: bool = false,
        "convention" => convention: Convention = Convention::Sdl,
        "bufferLayout" => buffer_layout: Option<BufferLayout> = None,
        "shaderModel" => shader_model: Option<ShaderModel> = None,
        "vulkanVersion" => vulkan_version: Option<VulkanVersion> = None,
        "matrixPacking" => matrix_packing: MatrixPacking = MatrixPacking::ColumnMajor,
        "undefines" => undefines: Vec<&'a str> = Vec::new(),
        "targetDefines" => target_defines: TargetDefines<'a> = TargetDefines::default(),
        "defaultSpace" => default_space: Option<u32> = None,
        "registerShifts" => register_shifts: Vec<Shift> = Vec::new(),
        "autoShiftBindings" => auto_shift_bindings: bool = false,
        "registerBindings" => register_bindings: Vec<RegisterBinding> = Vec::new(),
        "globalsBinding" => globals_binding: Option<Place> = None,
        "resourceHeapBinding" => resource_heap_binding: Option<Place> = None,
        "samplerHeapBinding" => sampler_heap_binding: Option<Place> = None,
        "counterHeapBinding" => counter_heap_binding: Option<Place> = None,
        "flattenResourceArrays" => flatten_resource_arrays: Option<bool> = None,
        "keepUnusedInputs" => keep_unused_inputs: bool = false,
        "direct3dPositionW" => direct3d_position_w: bool = false,
        "direct3dVertexIds" => direct3d_vertex_ids: bool = false,
        "direct3dInstanceIds" => direct3d_instance_ids: bool = false,
        "invertY" => invert_y: bool = false,
        "spirvEntryPoint" => spirv_entry_point: Option<&'a str> = None,
        "spirvExtensions" => spirv_extensions: Option<Vec<&'a str>> = None,
        "spirvReflection" => spirv_reflection: bool = false,
        "rootSignatureDefine" => root_signature_define: Option<&'a str> = None,
        "rootSignatureVersion" => root_signature_version: RootSignatureVersion = RootSignatureVersion::V1_1,
        "stripRootSignature" => strip_root_signature: bool = false,
        "stripReflection" => strip_reflection: bool = false,
        ;
        /// HLSL in any supported encoding, or SPIR-V.
        source: &'a [u8] = &[],
        /// Needed when WGSL is a target.
        wgsl_writer: Option<&'a dyn WgslWriter> = None,
    }
}

settings! {
    /// One of the API's `includeDirs`.
    pub struct SearchDir<'a> {
        /// As it was given, which is how files in memory would name it.
        "given" => given: &'a str = "",
        /// Absent where there is no disk.
        "absolute" => absolute: Option<&'a str> = None,
    }
}

choices!(Bindings { "sdl" => Bindings::Sdl, "auto" => Bindings::Auto, "unchecked" => Bindings::Unchecked, });
choices!(HlslVersion { 2018 => HlslVersion::V2018, 2021 => HlslVersion::V2021, });
choices!(WarningsAsErrors { false => Self::None, true => Self::FirstRelease, "all" => Self::All, });
choices!(WarningLevel { "off" => Self::Off, "warn" => Self::Warn, "error" => Self::Error, });
choices!(Target {
    "spirv" => Target::Spirv,
    "dxil" => Target::Dxil,
    "msl" => Target::Msl,
    "dxbc" => Target::Dxbc,
    "hlsl" => Target::Hlsl,
    "wgsl" => Target::Wgsl,
});

impl<'a> Request<'a> {
    pub fn new(name: &'a str, source: &'a [u8]) -> Self {
        Self { name, source, ..Self::default() }
    }

    pub fn language(&self) -> Language {
        Language {
            version: self.hlsl_version as u16,
            enable_16bit_types: self.enable_16bit_types,
            reflects_source: self.reflect_source,
        }
    }

    /// In SDL's convention a name such as `blur.task.hlsl` suggests nothing.
    pub fn suggested_stage(&self) -> Option<Stage> {
        self.fallback_stage.filter(|stage| stage.is_in_sdl() || matches!(self.convention, Convention::Native))
    }

    pub fn wants(&self, target: Target) -> bool {
        self.targets.contains(&target)
    }

    /// Every such device can demote invocations and take dot products of bytes, and DXC's code needs both enabled.
    /// SDL GPU enables neither.
    pub fn is_native_vulkan_1_3(&self) -> bool {
        match self.convention {
            Convention::Native => matches!(self.vulkan_version, Some(VulkanVersion(6..))),
            Convention::Sdl => false,
        }
    }

    /// SDL GPU's registers mean nothing in the native convention.
    pub fn effective_bindings(&self) -> Bindings {
        match self.convention {
            Convention::Sdl => self.bindings,
            Convention::Native => Bindings::Unchecked,
        }
    }

    /// What `warnings` says of a code comes first, then what DXC's flags and pragmas say, then `warningsAsErrors`.
    pub fn level_of(&self, warning: Problem, by_dxc: Option<WarningLevel>) -> WarningLevel {
        let general = match self.convention {
            // The baseline is SDL GPU's.
            Convention::Native if warning == Problem::BeyondBaseline => WarningLevel::Off,
            Convention::Native
                if matches!(
                    warning,
                    Problem::GroupsharedInBuffer | Problem::MatrixInput | Problem::MixedBitFields | Problem::PositionW
                ) =>
            {
                WarningLevel::Off
            }
            _ if warning == Problem::PositionW && self.direct3d_position_w => WarningLevel::Off,
            _ if self.warnings_as_errors.promotes(warning) => WarningLevel::Error,
            Convention::Sdl | Convention::Native => WarningLevel::Warn,
        };
        self.warnings
            .iter()
            .find(|(code, _)| *code == warning.name())
            .map_or(by_dxc.unwrap_or(general), |&(_, level)| level)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Spirv,
    Dxil,
    Msl,
    Dxbc,
    Hlsl,
    Wgsl,
}

impl Target {
    /// The metadata describes the first of these that is asked for.
    pub const ALL: [Self; 6] = [Self::Spirv, Self::Msl, Self::Hlsl, Self::Wgsl, Self::Dxil, Self::Dxbc];

    pub fn name(self) -> &'static str {
        match self {
            Self::Spirv => "spirv",
            Self::Dxil => "dxil",
            Self::Msl => "msl",
            Self::Dxbc => "dxbc",
            Self::Hlsl => "hlsl",
            Self::Wgsl => "wgsl",
        }
    }
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum WarningLevel {
    Off,
    Warn,
    Error,
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum HlslVersion {
    V2018 = 2018,
    V2021 = 2021,
}

/// Names and their replacement text. In JSON `true` stands for 1, and `false` leaves the name out.
#[derive(Clone, Debug, Hash)]
pub struct Defines<'a>(pub Vec<(&'a str, &'a str)>);

/// Such as `FOG` or `SQUARE(x)`. The preprocessor judges the rest, but would read `A B` as `A` with a text.
fn is_macro_name(name: &str) -> bool {
    let rest = name.bytes().find(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
    !name.is_empty() && rest.is_none_or(|byte| byte == b'(' && name.ends_with(')'))
}

impl<'a> Setting<'a> for Defines<'a> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let Value::Map(entries) = value else { return None };
        let define = |(name, value): &'a (std::borrow::Cow<str>, Value)| match value {
            _ if !is_macro_name(name) => None,
            Value::Word("true") => Some((&**name, "1")),
            Value::Word(number) if !number.as_bytes()[0].is_ascii_alphabetic() => Some((&**name, *number)),
            _ => Some((&**name, Setting::read(value)?)),
        };
        entries.iter().filter(|(_, value)| !value.is("false")).map(define).collect::<Option<_>>().map(Defines)
    }

    fn typescript() -> String {
        "Readonly<Record<string, string | number | boolean>>".into()
    }
}

#[derive(Clone, Copy, Debug, Hash)]
pub enum WarningsAsErrors {
    None,
    /// Those that version 0.1 had, so that an upgrade breaks no build.
    FirstRelease,
    All,
}

impl WarningsAsErrors {
    pub fn promotes(self, warning: Problem) -> bool {
        match self {
            Self::None => false,
            Self::FirstRelease => warning.is_from_first_release(),
            Self::All => true,
        }
    }
}

/// The WGSL writer is in another wasm module. It takes and gives the bytes of the `wgsl-wire` crate.
pub trait WgslWriter: std::fmt::Debug {
    fn write(&self, request: &[u8]) -> Vec<u8>;
}
