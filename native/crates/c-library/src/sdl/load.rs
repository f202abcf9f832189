//! Finds SDL3 when it is first needed, so that the shared library builds without it, and loads without it.

use std::ffi::{CStr, c_char};
use std::io::Write;
use std::sync::OnceLock;

use super::{Pointer, Sdl, c_string};

/// A library that is loaded already is found by its name, wherever it came from.
const NAMES: &[&CStr] = if cfg!(windows) {
    &[c"SDL3.dll"]
} else if cfg!(target_vendor = "apple") {
    &[c"@rpath/libSDL3.0.dylib", c"@rpath/SDL3.framework/SDL3", c"libSDL3.0.dylib", c"libSDL3.dylib"]
} else {
    &[c"libSDL3.so.0", c"libSDL3.so"]
};

#[cfg(unix)]
mod system {
    use super::{Pointer, c_char};

    const RTLD_LAZY: i32 = 1;

    unsafe extern "C" {
        fn dlopen(name: *const c_char, flags: i32) -> Pointer;
        #[link_name = "dlsym"]
        pub fn symbol(library: Pointer, name: *const c_char) -> Pointer;
    }

    pub unsafe fn open(name: *const c_char) -> Pointer {
        unsafe { dlopen(name, RTLD_LAZY) }
    }
}

#[cfg(windows)]
mod system {
    use super::{Pointer, c_char};

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleA(name: *const c_char) -> Pointer;
        fn LoadLibraryA(name: *const c_char) -> Pointer;
        #[link_name = "GetProcAddress"]
        pub fn symbol(library: Pointer, name: *const c_char) -> Pointer;
    }

    pub unsafe fn open(name: *const c_char) -> Pointer {
        unsafe { if name.is_null() { GetModuleHandleA(name) } else { LoadLibraryA(name) } }
    }
}

/// Null names the program itself.
fn bind(name: *const c_char) -> Option<Sdl> {
    let found = |pointer: Pointer| (!pointer.is_null()).then_some(pointer);
    let library = found(unsafe { system::open(name) })?;
    unsafe { Sdl::bind(&|name| found(system::symbol(library, c_string(name).as_ptr()))) }
}

/// A failure is not remembered, because the program may load SDL later.
pub fn find() -> Option<&'static Sdl> {
    static SDL: OnceLock<Sdl> = OnceLock::new();
    SDL.get().or_else(|| {
        let found = bind(std::ptr::null()).or_else(|| NAMES.iter().find_map(|name| bind(name.as_ptr())));
        if found.is_none() {
            // Without SDL there is nowhere else to say it.
            let _ = writeln!(std::io::stderr(), "SDL3_shadercross: cannot load {}", NAMES[0].to_string_lossy());
        }
        found.map(|sdl| SDL.get_or_init(|| sdl))
    })
}
