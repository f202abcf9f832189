//! Outcomes as the structs of `shadercross_batch.h`.

use std::ffi::c_char;

use crate::Outcome;
use crate::json::Counts;

#[repr(C)]
pub struct COutput {
    code: *const u8,
    size: usize,
    entry_point: *const c_char,
    version: *const c_char,
    counts: Counts,
}

/// C sees the fields as far as `dependency_count`. The rest own what those point to, and never move it.
#[repr(C)]
pub struct CResult {
    ok: bool,
    name: *const c_char,
    stage: *const c_char,
    metadata: *const c_char,
    messages: *const c_char,
    diagnostics: *const c_char,
    dependencies: *const *const c_char,
    dependency_count: usize,
    pub outputs: Vec<(&'static str, COutput)>,
    kept_dependencies: Vec<*const c_char>,
    kept: Vec<Vec<u8>>,
}

impl CResult {
    pub fn new(name: &str, outcome: Outcome) -> Self {
        let mut kept = Vec::new();
        // They come from the system's allocator, so they are aligned as SPIR-V needs.
        let mut keep = |mut bytes: Vec<u8>| {
            bytes.push(0);
            let start = bytes.as_ptr().cast::<c_char>();
            kept.push(bytes);
            start
        };
        let outputs = outcome.outputs.into_iter().map(|it| {
            let (size, code) = (it.code.len(), keep(it.code).cast());
            let (entry_point, version) = (keep(it.entry_point.into()), keep(it.version.into()));
            (it.target.name(), COutput { code, size, entry_point, version, counts: it.counts })
        });
        let outputs = outputs.collect();
        let kept_dependencies: Vec<_> = outcome.dependencies.into_iter().map(|path| keep(path.into())).collect();
        Self {
            ok: outcome.metadata.is_some(),
            name: keep(name.into()),
            stage: keep(outcome.stage.into()),
            metadata: keep(outcome.metadata.unwrap_or_default().into()),
            messages: keep(outcome.messages.into()),
            diagnostics: keep(outcome.diagnostics.into()),
            dependencies: kept_dependencies.as_ptr(),
            dependency_count: kept_dependencies.len(),
            outputs,
            kept_dependencies,
            kept,
        }
    }
}
