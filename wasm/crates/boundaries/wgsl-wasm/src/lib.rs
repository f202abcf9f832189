//! The WGSL writer's boundary. The bytes are those of the `wgsl-wire` crate, and JavaScript only passes them on.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn write(request: &[u8]) -> Vec<u8> {
    wgsl::answer(request)
}
