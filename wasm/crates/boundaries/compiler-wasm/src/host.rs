//! The JavaScript object that serves includes and receives results: `Host` in `src/host.ts`.

use compiler::files::FileSystem;
use compiler::{EntryPoint, IncludedFile, Report, Response, Stage, WgslWriter};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[derive(Debug)]
    pub type Host;

    /// While it stays the same, so do the answers about files.
    #[wasm_bindgen(method, js_name = filesId)]
    pub fn files_id(this: &Host) -> Option<u32>;
    /// Gives the real path, which is empty if the file cannot be read.
    #[wasm_bindgen(method)]
    fn read(this: &Host, path: &str) -> Option<String>;
    #[wasm_bindgen(method, js_name = lastContents)]
    fn last_contents(this: &Host) -> Vec<u8>;
    #[wasm_bindgen(method, js_name = lastFailure)]
    fn last_failure(this: &Host) -> String;
    #[wasm_bindgen(method)]
    fn spellings(this: &Host, folder: &str, name: &str) -> Option<String>;
    #[wasm_bindgen(method, js_name = linkTarget)]
    fn link_target(this: &Host, path: &str) -> Option<String>;
    #[wasm_bindgen(method)]
    fn keys(this: &Host, table: u32) -> String;
    #[wasm_bindgen(method)]
    fn entry(this: &Host, table: u32, index: u32) -> Vec<u8>;
    #[wasm_bindgen(method, js_name = writeWgsl)]
    fn write_wgsl(this: &Host, request: &[u8]) -> Vec<u8>;

    #[wasm_bindgen(method)]
    pub fn included(this: &Host, paths: &str);
    #[wasm_bindgen(method)]
    fn reports(this: &Host, json: &str);
    #[wasm_bindgen(method)]
    fn binary(this: &Host, target: &str, code: &[u8], entry_point: &str);
    #[wasm_bindgen(method)]
    fn msl(this: &Host, code: &str, entry_point: &str, major: u8, minor: u8);
    #[wasm_bindgen(method)]
    fn hlsl(this: &Host, code: &str, entry_point: &str);
    #[wasm_bindgen(method)]
    fn wgsl(this: &Host, code: &str, entry_point: &str);
    #[wasm_bindgen(method, js_name = rootSignature)]
    pub fn root_signature(this: &Host, container: &[u8]);
    #[wasm_bindgen(method)]
    pub fn preprocessed(this: &Host, text: &str);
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
        if !response.reports.is_empty() {
            self.reports(&Report::to_json(&response.reports));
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

/// A list crosses as one string, with a NUL after each item.
fn items(list: &str) -> Vec<String> {
    list.split_terminator('\0').map(String::from).collect()
}

impl FileSystem for &Host {
    fn read(&mut self, path: &str) -> Result<Option<IncludedFile>, String> {
        match Host::read(self, path) {
            Some(real) if real.is_empty() => Err(self.last_failure()),
            real => Ok(real.map(|real| IncludedFile { path: real.into(), contents: self.last_contents().into() })),
        }
    }

    fn spellings(&mut self, folder: &str, name: &str) -> Option<Vec<String>> {
        Host::spellings(self, folder, name).as_deref().map(items)
    }

    fn link_target(&mut self, path: &str) -> Option<String> {
        Host::link_target(self, path)
    }

    fn keys(&mut self, table: u32) -> Vec<String> {
        items(&Host::keys(self, table))
    }

    fn entry(&mut self, table: u32, index: u32) -> Vec<u8> {
        Host::entry(self, table, index)
    }
}
