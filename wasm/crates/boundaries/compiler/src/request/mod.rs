//! What the compiler is asked to do. This is the one definition: a test writes TypeScript's `src/settings.ts` from it.

mod json;
mod setting;

pub use json::Value;
pub use setting::Setting;
use setting::{choices, settings};

use crate::{Bindings, Convention, Language, MslVersion, Problem, Stage};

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
        /// Lists the source's entry points in place of compiling it, unless `main` is the only one.
        "findEntryPoints" => find_entry_points: bool = false,
        "targets" => targets: Vec<Target> = Vec::new(),
        "defines" => defines: Defines<'a> = Defines(Vec::new()),
        "hlslVersion" => hlsl_version: HlslVersion = HlslVersion::V2021,
        "enable16BitTypes" => enable_16bit_types: bool = false,
        "mslVersion" => msl_version: Option<MslVersion> = None,
        "bindings" => bindings: Bindings = Bindings::default(),
        "cullUnusedBindings" => cull_unused_bindings: bool = false,
        "debug" => debug: bool = false,
        "debugName" => debug_name: Option<&'a str> = None,
        "warningsAsErrors" => warnings_as_errors: WarningsAsErrors = WarningsAsErrors::None,
        "pssl" => pssl: bool = false,
        ;
        convention: Convention = Convention::default(),
        /// HLSL in any supported encoding, or SPIR-V.
        source: &'a [u8] = &[],
        /// Needed when WGSL is a target.
        wgsl_writer: Option<&'a dyn WgslWriter> = None,
    }
}

choices!(Bindings { "sdl" => Bindings::Sdl, "auto" => Bindings::Auto, "unchecked" => Bindings::Unchecked, });
choices!(HlslVersion { 2018 => HlslVersion::V2018, 2021 => HlslVersion::V2021, });
choices!(WarningsAsErrors { false => Self::None, true => Self::FirstRelease, "all" => Self::All, });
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
        Language { version: self.hlsl_version as u16, enable_16bit_types: self.enable_16bit_types }
    }

    pub fn wants(&self, target: Target) -> bool {
        self.targets.contains(&target)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Spirv,
    Dxil,
    Msl,
    Dxbc,
    Hlsl,
    Wgsl,
}

#[derive(Clone, Copy, Debug)]
pub enum HlslVersion {
    V2018 = 2018,
    V2021 = 2021,
}

/// Names and their replacement text. In JSON `true` stands for 1, and `false` leaves the name out.
#[derive(Clone, Debug)]
pub struct Defines<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Setting<'a> for Defines<'a> {
    fn read(value: &'a Value<'a>) -> Option<Self> {
        let Value::Map(entries) = value else { return None };
        let define = |(name, value): &'a (std::borrow::Cow<str>, Value)| match value {
            Value::Word("true") => Some((&**name, "1")),
            Value::Word(number) => Some((&**name, *number)),
            _ => Some((&**name, Setting::read(value)?)),
        };
        entries.iter().filter(|(_, value)| !value.is("false")).map(define).collect::<Option<_>>().map(Defines)
    }

    fn typescript() -> String {
        "Readonly<Record<string, string | number | boolean>>".into()
    }
}

#[derive(Clone, Copy, Debug)]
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
