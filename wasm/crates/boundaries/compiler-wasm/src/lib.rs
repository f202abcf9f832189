//! The compiler's boundary with JavaScript: one call for each shader.

#[cfg(all(target_arch = "wasm32", not(target_feature = "atomics")))]
mod allocator;
mod host;

use std::cell::{Cell, RefCell};

use compiler::{EntryPoint, Request, Response, Session, Value};
use wasm_bindgen::prelude::*;

use host::{FileCache, Host};

thread_local! {
    static STATE: RefCell<(Session, FileCache)> = RefCell::default();
    static LAST_PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| LAST_PANIC.set(Some(panic.to_string().replace('\n', " ")))));
}

/// Why the call that has just trapped did so.
#[wasm_bindgen(js_name = lastPanic)]
pub fn last_panic() -> Option<String> {
    LAST_PANIC.take()
}

/// Compiles `source` as the JSON `settings` say, asking `host` for includes and handing it the results.
#[wasm_bindgen]
pub fn compile(
    #[wasm_bindgen(unchecked_param_type = "object")] host: &Host,
    settings: &str,
    source: &[u8],
    verify: bool,
) {
    compiler::verifying::set_verifying(verify);
    let agreed = "the library and the wasm module must agree on the settings";
    let settings = Value::parse(settings).expect(agreed);
    let request = Request { source, wgsl_writer: Some(host), ..Request::from_json(&settings).expect(agreed) };
    STATE.with_borrow_mut(|(session, files)| {
        let includes = &mut files.served_by(host);
        if request.find_entry_points {
            match session.entry_points(&request, includes) {
                // The common case needs no second call.
                Ok(found) if matches!(&found[..], [EntryPoint { name, stage: None }] if name == "main") => {}
                Ok(found) => return host.deliver_entry_points(&found),
                Err(reports) => return host.deliver(&Response { outputs: None, reports }),
            }
        }
        host.deliver(&session.compile(&request, includes));
    });
}
