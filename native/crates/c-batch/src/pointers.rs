//! What C points to. Each function needs a pointer that is null or valid for as long as the result is used.

use std::ffi::{CStr, c_char};

/// An error names the argument.
pub unsafe fn optional_text<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>, String> {
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str());
    text.transpose().map_err(|_| format!("{name} is not UTF-8"))
}

pub unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str, String> {
    required(unsafe { optional_text(text, name) }?, name)
}

pub fn required<T>(argument: Option<T>, name: &str) -> Result<T, String> {
    argument.ok_or_else(|| format!("{name} is null"))
}

/// Only an empty list may be null.
pub unsafe fn list<'a, T>(items: *const T, count: usize) -> Option<&'a [T]> {
    match count {
        0 => Some(&[]),
        _ if items.is_null() || count > isize::MAX as usize / size_of::<T>() => None,
        _ => Some(unsafe { std::slice::from_raw_parts(items, count) }),
    }
}

/// A size of 0 means that they end at a zero.
pub unsafe fn contents<'a>(bytes: *const u8, size: usize) -> Option<&'a [u8]> {
    match size {
        0 => (!bytes.is_null()).then(|| unsafe { CStr::from_ptr(bytes.cast()) }.to_bytes()),
        _ => unsafe { list(bytes, size) },
    }
}
