//! Reads the options that `src/job.ts` has checked and written: keys and values, each ended by a NUL.

use compiler::{Bindings, MslVersion, Request, Stage, WarningsAsErrors, WgslWriter};

fn pairs(settings: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut fields = settings.split('\0');
    std::iter::from_fn(move || fields.next().zip(fields.next()))
}

fn stage(name: &str) -> Stage {
    match name {
        "vertex" => Stage::Vertex,
        "fragment" => Stage::Fragment,
        _ => Stage::Compute,
    }
}

fn msl_version(text: &str) -> Option<MslVersion> {
    let mut numbers = text.split('.').map(|number| number.parse().ok());
    Some(MslVersion(numbers.next()??, numbers.next()??))
}

pub fn defines(settings: &str) -> Vec<(&str, &str)> {
    pairs(settings).filter(|&(key, _)| key == "define").filter_map(|(_, define)| define.split_once('=')).collect()
}

/// Whether to list the source's entry points rather than compile it, unless `main` is the only one.
pub fn finds_entry_points(settings: &str) -> bool {
    settings.starts_with("findEntryPoints\0")
}

/// Everything but the defines.
pub fn request<'a>(settings: &'a str, source: &'a [u8], wgsl: &'a dyn WgslWriter) -> Request<'a> {
    let mut request = Request::new("", source);
    for pair in pairs(settings) {
        match pair {
            ("name", name) => request.name = name,
            ("stage", name) => request.stage = Some(stage(name)),
            ("fallbackStage", name) => request.fallback_stage = Some(stage(name)),
            ("entryPoint", name) => request.entry_point = Some(name),
            ("target", "spirv") => request.targets.spirv = true,
            ("target", "dxil") => request.targets.dxil = true,
            ("target", "msl") => request.targets.msl = true,
            ("target", "dxbc") => request.targets.dxbc = true,
            ("target", "hlsl") => request.targets.hlsl = true,
            ("target", "wgsl") => request.wgsl = Some(wgsl),
            ("hlslVersion", "2018") => request.language.version = 2018,
            ("hlslVersion", "2021") => request.language.version = 2021,
            ("enable16BitTypes", _) => request.language.enable_16bit_types = true,
            ("mslVersion", version) => request.msl_version = msl_version(version),
            ("bindings", "sdl") => request.bindings = Bindings::Sdl,
            ("bindings", "auto") => request.bindings = Bindings::Auto,
            ("bindings", "unchecked") => request.bindings = Bindings::Unchecked,
            ("cullUnusedBindings", _) => request.cull_unused_bindings = true,
            ("debug", _) => request.debug = true,
            ("debugName", name) => request.debug_name = Some(name),
            ("warningsAsErrors", "true") => request.warnings_as_errors = WarningsAsErrors::FirstRelease,
            ("warningsAsErrors", "all") => request.warnings_as_errors = WarningsAsErrors::All,
            ("pssl", _) => request.pssl = true,
            ("define" | "findEntryPoints", _) => {}
            (key, value) => panic!("the library and the wasm module disagree on the setting {key}={value}"),
        }
    }
    request
}
