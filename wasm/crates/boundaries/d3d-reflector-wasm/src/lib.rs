//! The boundary of the reflector of DXIL and DXBC, with the functions of SPIR-V's.

use reflector::respond;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn reflect(code: &[u8], entry_point: Option<String>, stage: Option<String>) -> String {
    respond(d3d_reflector::reflect(code, entry_point.as_deref(), stage.as_deref()))
}

#[wasm_bindgen(js_name = reflectAll)]
pub fn reflect_all(code: &[u8]) -> String {
    respond(d3d_reflector::reflect_all(code))
}
