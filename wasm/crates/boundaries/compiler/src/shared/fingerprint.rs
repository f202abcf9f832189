//! What a request asks of a source's tokens, as bytes that can be kept.

use std::hash::{Hash, Hasher};

use crate::{Defines, Request};

/// It keeps all that it is given, so two fingerprints are equal only if the values are.
struct Recorder(Vec<u8>);

impl Hasher for Recorder {
    #[inline(never)]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        0
    }
}

/// Of `more`, and of every setting but those that only decide what the tokens are.
pub fn fingerprint(request: &Request, more: impl Hash) -> Vec<u8> {
    let asked = Request {
        name: "",
        path: None,
        search_dirs: Vec::new(),
        tables: Vec::new(),
        defines: Defines(Vec::new()),
        undefines: Vec::new(),
        ..request.clone()
    };
    let mut recorder = Recorder(Vec::with_capacity(512));
    (asked, request.wgsl_writer.is_some(), more).hash(&mut recorder);
    recorder.0
}
