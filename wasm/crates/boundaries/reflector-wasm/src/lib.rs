//! The reflector's boundary. Each function gives JSON: `{ "value": ... }` or `{ "error": { "code", "message" } }`.

use d3d_reflector::is_container;
use metadata::Json;
use reflector::Diagnostic;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn reflect(code: &[u8], entry_point: Option<String>, stage: Option<String>) -> String {
    let reflect = if is_container(code) { d3d_reflector::reflect } else { reflector::reflect };
    respond(reflect(code, entry_point.as_deref(), stage.as_deref()))
}

#[wasm_bindgen(js_name = reflectAll)]
pub fn reflect_all(code: &[u8]) -> String {
    respond(if is_container(code) { d3d_reflector::reflect_all(code) } else { reflector::reflect_all(code) })
}

fn respond(result: Result<String, Diagnostic>) -> String {
    let mut json = Json::default();
    json.object(|json| match result {
        Ok(value) => json.key("value").raw(&value),
        Err(error) => json.key("error").object(|json| {
            json.key("code").string(error.code.name());
            json.key("message").string(&error.message);
        }),
    });
    json.finish()
}
