//! What passes between the compiler's wasm module and the one that writes WGSL, as bytes.
//!
//! The two are built from the same sources, so the format is private and has no versions. Reading other bytes panics.

mod codec;
mod module;

use ir::{Arena, Diagnostic, Location, Module, ResourceId};
use plan::{Locations, Plan, Slot};
use source::{Problem, Severity};

use codec::{Wire, structs};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A module in legal form, and the part of its plan that WGSL needs.
#[derive(Debug)]
pub struct Request {
    pub module: Module,
    pub slots: Arena<ResourceId, Slot>,
    pub locations: Locations,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub code: String,
    pub entry_point: String,
    /// JSON: the metadata's `wgsl`.
    pub metadata: String,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub result: Result<Output, Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Request {
    pub fn encode(module: &Module, plan: &Plan) -> Vec<u8> {
        let mut bytes = Vec::new();
        RELEASE.to_owned().put(&mut bytes);
        module.put(&mut bytes);
        plan.slots.put(&mut bytes);
        plan.locations.put(&mut bytes);
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Result<Self, Diagnostic> {
        let release = String::take(&mut bytes);
        if release != RELEASE {
            let message = format!("compiler.wasm is of release {release}, but wgsl.wasm of release {RELEASE}");
            return Err(Diagnostic::error(Problem::Internal, Location::UNKNOWN, message));
        }
        Ok(Self { module: Wire::take(&mut bytes), slots: Wire::take(&mut bytes), locations: Wire::take(&mut bytes) })
    }
}

impl Reply {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.put(&mut bytes);
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Self {
        Self::take(&mut bytes)
    }
}

structs! {
    Output { code, entry_point, metadata }
    Reply { result, warnings }
    source::Note { location, message }
    Locations { inputs, outputs }
    plan::Usage { used, read, written, atomic, sampled, compared, indexed, non_uniform }
}

impl Wire for Slot {
    fn put(&self, out: &mut Vec<u8>) {
        ((self.set, self.binding), (self.usage, self.kept)).put(out);
        self.combined_sampler.put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        let ((set, binding), (usage, kept)) = Wire::take(input);
        Self { set, binding, usage, kept, combined_sampler: Wire::take(input), ..Self::default() }
    }
}

impl Wire for Diagnostic {
    fn put(&self, out: &mut Vec<u8>) {
        ((self.is_error(), self.code as u32), self.location).put(out);
        self.message.put(out);
        self.notes.put(out);
    }

    fn take(input: &mut &[u8]) -> Self {
        let ((is_error, code), location): ((bool, u32), _) = Wire::take(input);
        Self {
            severity: if is_error { Severity::Error } else { Severity::Warning },
            code: Problem::ALL[code as usize],
            location,
            message: Wire::take(input),
            notes: Wire::take(input),
            is_beyond_dxc: false,
        }
    }
}
