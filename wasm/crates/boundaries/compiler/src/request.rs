use crate::{Bindings, Convention, Language, MslVersion, Problem, Stage};

#[derive(Clone, Copy, Debug, Default)]
pub struct Targets {
    pub spirv: bool,
    pub dxil: bool,
    pub msl: bool,
    pub dxbc: bool,
    pub hlsl: bool,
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

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// Shown in diagnostics, and the first includer.
    pub name: &'a str,
    /// HLSL in any supported encoding, or SPIR-V.
    pub source: &'a [u8],
    pub stage: Option<Stage>,
    /// What the file's name suggests. The source's own word comes first.
    pub fallback_stage: Option<Stage>,
    /// Without one: `main`, or a SPIR-V module's only entry point.
    pub entry_point: Option<&'a str>,
    /// Names and their replacement text.
    pub defines: &'a [(&'a str, &'a str)],
    pub language: Language,
    pub targets: Targets,
    /// Given when WGSL is a target.
    pub wgsl: Option<&'a dyn WgslWriter>,
    pub msl_version: Option<MslVersion>,
    pub convention: Convention,
    pub bindings: Bindings,
    pub cull_unused_bindings: bool,
    pub debug: bool,
    pub debug_name: Option<&'a str>,
    pub pssl: bool,
    pub warnings_as_errors: WarningsAsErrors,
}

impl<'a> Request<'a> {
    /// A request for metadata alone, with default options.
    pub fn new(name: &'a str, source: &'a [u8]) -> Self {
        Self {
            name,
            source,
            stage: None,
            fallback_stage: None,
            entry_point: None,
            defines: &[],
            language: Language { version: 2021, enable_16bit_types: false },
            targets: Targets::default(),
            wgsl: None,
            msl_version: None,
            convention: Convention::default(),
            bindings: Bindings::default(),
            cull_unused_bindings: false,
            debug: false,
            debug_name: None,
            pssl: false,
            warnings_as_errors: WarningsAsErrors::None,
        }
    }
}
