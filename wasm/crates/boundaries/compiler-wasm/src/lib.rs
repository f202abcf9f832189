//! The compiler's boundary with JavaScript: one call for each shader.

#[cfg(all(target_arch = "wasm32", not(target_feature = "atomics")))]
mod allocator;
mod host;

use std::cell::{Cell, RefCell};

use compiler::files::{KnownFiles, Search};
use compiler::{EntryPoint, Includes, Request, Response, Session, Value};
use wasm_bindgen::prelude::*;

use host::Host;

/// Past this, files are asked for again.
const MAX_KNOWN_BYTES: usize = 8 << 20;

#[derive(Default)]
struct State {
    session: Session,
    known: KnownFiles,
    /// The host's id for the files that are known.
    files_id: Option<u32>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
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
    STATE.with_borrow_mut(|State { session, known, files_id }| {
        let earlier = std::mem::replace(files_id, host.files_id());
        if files_id.is_none() || *files_id != earlier || known.bytes() > MAX_KNOWN_BYTES {
            *known = KnownFiles::default();
        }
        let mut files = host;
        let mut search = Search::new(&request, &mut files, known);
        respond(host, session, &request, &mut search);
        let included = search.into_included();
        if !included.is_empty() {
            host.included(&included.join("\0"));
        }
    });
}

fn respond(host: &Host, session: &mut Session, request: &Request, includes: &mut dyn Includes) {
    if request.root_signature_alone {
        let (container, reports) = session.root_signature(request, includes);
        container.inspect(|container| host.root_signature(container));
        return host.deliver(&Response { outputs: None, reports });
    }
    if request.preprocess_only {
        let (text, reports) = session.preprocessed(request, includes);
        text.inspect(|text| host.preprocessed(text));
        return host.deliver(&Response { outputs: None, reports });
    }
    if request.find_entry_points {
        match session.entry_points(request, includes) {
            // The common case needs no second call.
            Ok(found) if matches!(&found[..], [EntryPoint { name, stage: None }] if name == "main") => {}
            Ok(found) => return host.deliver_entry_points(&found),
            Err(reports) => return host.deliver(&Response { outputs: None, reports }),
        }
    }
    host.deliver(&session.compile(request, includes));
}
