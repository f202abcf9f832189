//! The JavaScript object that serves includes and receives results: `Host` in `src/compiler.ts`.

use std::rc::Rc;

use compiler::{EntryPoint, IncludedFile, Includes, Report, Response, Stage, WgslWriter};
use rustc_hash::FxHashMap;
use source::Severity;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[derive(Debug)]
    pub type Host;

    /// Returns the file's id. `includers` are joined by NULs.
    #[wasm_bindgen(method)]
    fn find(this: &Host, spelled: &str, angled: bool, includers: &str) -> Option<u32>;
    /// Why the last search found nothing, unless there simply is no such file.
    #[wasm_bindgen(method)]
    fn failure(this: &Host) -> Option<String>;
    #[wasm_bindgen(method, js_name = foundPath)]
    fn found_path(this: &Host) -> String;
    #[wasm_bindgen(method, js_name = debugName)]
    fn debug_name(this: &Host, path: &str) -> String;
    #[wasm_bindgen(method, js_name = foundContents)]
    fn found_contents(this: &Host) -> Vec<u8>;
    #[wasm_bindgen(method, js_name = writeWgsl)]
    fn write_wgsl(this: &Host, request: &[u8]) -> Vec<u8>;

    #[wasm_bindgen(method)]
    fn report(this: &Host, error: bool, code: &str, message: &str, file: &str, line: u32, column: u32, rendered: &str);
    #[wasm_bindgen(method)]
    fn binary(this: &Host, target: &str, code: &[u8], entry_point: &str);
    #[wasm_bindgen(method)]
    fn msl(this: &Host, code: &str, entry_point: &str, major: u8, minor: u8);
    #[wasm_bindgen(method)]
    fn hlsl(this: &Host, code: &str, entry_point: &str);
    #[wasm_bindgen(method)]
    fn wgsl(this: &Host, code: &str, entry_point: &str);
    #[wasm_bindgen(method)]
    fn metadata(this: &Host, json: &str);
    #[wasm_bindgen(method, js_name = entryPoint)]
    fn entry_point(this: &Host, name: &str, stage: Option<&str>);
}

impl Host {
    pub fn deliver_entry_points(&self, found: &[EntryPoint]) {
        for EntryPoint { name, stage } in found {
            self.entry_point(name, stage.map(Stage::name));
        }
    }

    pub fn deliver(&self, response: &Response) {
        for Report { severity, code, message, file, line, column, rendered, .. } in &response.reports {
            self.report(*severity == Severity::Error, code.name(), message, file, *line, *column, rendered);
        }
        let Some(outputs) = &response.outputs else { return };
        for (target, code) in [("spirv", &outputs.spirv), ("dxil", &outputs.dxil), ("dxbc", &outputs.dxbc)] {
            if let Some(code) = code {
                self.binary(
                    target,
                    code,
                    if target == "spirv" { &outputs.spirv_entry_point } else { &outputs.entry_point },
                );
            }
        }
        if let Some(msl) = &outputs.msl {
            self.msl(&msl.code, &msl.entry_point, msl.version.0, msl.version.1);
        }
        if let Some((code, entry_point)) = &outputs.hlsl {
            self.hlsl(code, entry_point);
        }
        if let Some((code, entry_point)) = &outputs.wgsl {
            self.wgsl(code, entry_point);
        }
        self.metadata(&outputs.metadata);
    }
}

impl WgslWriter for Host {
    fn write(&self, request: &[u8]) -> Vec<u8> {
        self.write_wgsl(request)
    }
}

/// The files that have crossed the boundary, by the host's ids, which it never reuses.
#[derive(Default)]
pub struct FileCache {
    files: FxHashMap<u32, IncludedFile>,
    bytes: usize,
}

impl FileCache {
    const MAX_BYTES: usize = 4 << 20;
    const MAX_FILES: usize = 1024;

    pub fn served_by<'a>(&'a mut self, host: &'a Host) -> impl Includes + 'a {
        if self.bytes > Self::MAX_BYTES || self.files.len() > Self::MAX_FILES {
            *self = Self::default();
        }
        HostFiles { host, cache: self }
    }
}

struct HostFiles<'a> {
    host: &'a Host,
    cache: &'a mut FileCache,
}

impl Includes for HostFiles<'_> {
    fn find(&mut self, spelled: &str, angled: bool, includers: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        let Some(id) = self.host.find(spelled, angled, &includers.join("\0")) else {
            return self.host.failure().map_or(Ok(None), Err);
        };
        let file = self.cache.files.entry(id).or_insert_with(|| {
            let contents = self.host.found_contents();
            self.cache.bytes += contents.len();
            IncludedFile { path: self.host.found_path().into(), contents: contents.into() }
        });
        Ok(Some(file.clone()))
    }

    fn debug_name(&self, path: &str) -> String {
        self.host.debug_name(path)
    }
}
