//! The boundary of the reflector of SPIR-V.

use reflector::respond;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn reflect(code: &[u8], entry_point: Option<String>, stage: Option<String>) -> String {
    respond(reflector::reflect(code, entry_point.as_deref(), stage.as_deref()))
}

#[wasm_bindgen(js_name = reflectAll)]
pub fn reflect_all(code: &[u8]) -> String {
    respond(reflector::reflect_all(code))
}
