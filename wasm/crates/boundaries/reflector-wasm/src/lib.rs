//! The reflector's boundary. Each function gives JSON: `{ "value": ... }` or `{ "error": { "code", "message" } }`.

use metadata::Json;
use reflector::Diagnostic;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn reflect(spirv: &[u8], entry_point: Option<String>, stage: Option<String>) -> String {
    respond(reflector::reflect(spirv, entry_point.as_deref(), stage.as_deref()))
}

#[wasm_bindgen(js_name = reflectAll)]
pub fn reflect_all(spirv: &[u8]) -> String {
    respond(reflector::reflect_all(spirv))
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
