//! The switch for the IR's verifier. It changes no result of a correct compiler, so it is no part of a request.

use std::cell::Cell;

thread_local! {
    static IS_ASKED_FOR: Cell<bool> = const { Cell::new(false) };
}

/// Has a release build verify the IR around the passes, on this thread. A debug build always does.
pub fn set_verifying(is_on: bool) {
    IS_ASKED_FOR.set(is_on);
}

pub(crate) fn is_on() -> bool {
    cfg!(debug_assertions) || IS_ASKED_FOR.get()
}
