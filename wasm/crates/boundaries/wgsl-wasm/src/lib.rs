//! The WGSL writer's boundary. The bytes are those of the `wgsl-wire` crate, and JavaScript only passes them on.

use wasm_bindgen::prelude::wasm_bindgen;
use wgsl_wire::{Reply, Request};

#[wasm_bindgen]
pub fn write(request: &[u8]) -> Vec<u8> {
    let mut warnings = Vec::new();
    let result = Request::decode(request).and_then(|request| wgsl::write(request, &mut warnings));
    Reply { result, warnings }.encode()
}
