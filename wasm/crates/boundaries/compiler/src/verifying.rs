//! The switch for the IR's verifier. It changes no result of a correct compiler, so it is no part of a request.

use std::cell::Cell;

use ir::{Diagnostic, Form, Location, Module, Problem};

thread_local! {
    static IS_ASKED_FOR: Cell<bool> = const { Cell::new(false) };
}

/// Has a release build verify the IR around the passes, on this thread. A debug build always does.
pub fn set_verifying(is_on: bool) {
    IS_ASKED_FOR.set(is_on);
}

pub(crate) fn verify(module: &Module, form: Form) -> Result<(), Diagnostic> {
    if !cfg!(debug_assertions) && !IS_ASKED_FOR.get() {
        return Ok(());
    }
    let internal =
        |fault| Diagnostic::error(Problem::Internal, Location::UNKNOWN, format!("{form:?} IR is invalid: {fault}"));
    ir::verify(module, form).map_err(internal)
}
