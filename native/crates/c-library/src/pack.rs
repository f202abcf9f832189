//! The public functions of the pack reader, `src/codegen/reader.h`. `build.rs` compiles it, and writes an export for each.

use std::ffi::{CStr, c_char, c_int};

use c_batch::pointers::required;

use crate::sdl::{self, Pointer};

/// `SHADERPACK_NOT_FOUND`, which is what a null pack or shader holds.
const NOT_FOUND: c_int = 1;

/// How `pack/SDL3/SDL_gpu.h` reaches SDL.
#[unsafe(no_mangle)]
unsafe extern "C" fn shadercross_sdl_function(name: *const c_char) -> *const () {
    sdl::find().map_or(std::ptr::null(), |sdl| sdl.address_of(unsafe { CStr::from_ptr(name) }.to_bytes()))
}

include!(concat!(env!("OUT_DIR"), "/exports.rs"));
