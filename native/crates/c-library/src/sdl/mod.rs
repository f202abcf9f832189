//! The few functions of SDL3 that the library calls.

#[cfg(not(feature = "link-sdl"))]
mod load;

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use c_batch::pointers::optional_text;
use c_batch::threads::catching;

pub const FORMAT_SPIRV: u32 = 1 << 1;
pub const FORMAT_DXBC: u32 = 1 << 2;
pub const FORMAT_DXIL: u32 = 1 << 3;
pub const FORMAT_MSL: u32 = 1 << 4;
const LOG_CATEGORY_APPLICATION: c_int = 0;

/// `SDL_PropertiesID`
pub type Properties = u32;
pub type Pointer = *mut c_void;

macro_rules! functions {
    ($($name:ident($($parameters:tt)*) -> $result:ty;)*) => {
        pub struct Sdl {
            $(pub $name: unsafe extern "C" fn($($parameters)*) -> $result,)*
        }

        #[cfg(feature = "link-sdl")]
        pub fn find() -> Option<&'static Sdl> {
            unsafe extern "C" {
                $(fn $name($($parameters)*) -> $result;)*
            }
            Some(&Sdl { $($name,)* })
        }

        impl Sdl {
            #[cfg(not(feature = "link-sdl"))]
            unsafe fn bind(symbol: &dyn Fn(&str) -> Option<Pointer>) -> Option<Self> {
                Some(Self { $($name: unsafe { std::mem::transmute_copy(&symbol(stringify!($name))?) },)* })
            }

            pub fn address_of(&self, name: &[u8]) -> *const () {
                $(if name == stringify!($name).as_bytes() { return self.$name as _; })*
                null()
            }
        }
    };
}

functions! {
    SDL_malloc(size: usize) -> Pointer;
    SDL_SetError(format: *const c_char, ...) -> bool;
    SDL_LogWarn(category: c_int, format: *const c_char, ...) -> ();
    SDL_CreateProperties() -> Properties;
    SDL_DestroyProperties(properties: Properties) -> ();
    SDL_GetBooleanProperty(properties: Properties, name: *const c_char, default: bool) -> bool;
    SDL_GetStringProperty(properties: Properties, name: *const c_char, default: *const c_char) -> *const c_char;
    SDL_SetStringProperty(properties: Properties, name: *const c_char, value: *const c_char) -> bool;
    SDL_GetGPUShaderFormats(device: Pointer) -> u32;
    SDL_CreateGPUShader(device: Pointer, info: *const c_void) -> Pointer;
    SDL_CreateGPUComputePipeline(device: Pointer, info: *const c_void) -> Pointer;
}

#[cfg(not(feature = "link-sdl"))]
pub use load::find;

/// The body of an exported function: after an error or a panic, SDL's error is set and the result is null.
pub fn call(body: impl FnOnce(&Sdl) -> Result<Pointer, String>) -> Pointer {
    let Some(sdl) = find() else { return null_mut() };
    catching(|| body(sdl)).flatten().unwrap_or_else(|message| {
        unsafe { (sdl.SDL_SetError)(c"%s".as_ptr(), c_string(&message).as_ptr()) };
        null_mut()
    })
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

impl Sdl {
    /// Zeroed memory for the caller to `SDL_free`.
    pub fn allocate(&self, size: usize) -> Result<Pointer, String> {
        let memory = unsafe { (self.SDL_malloc)(size) };
        if memory.is_null() {
            return Err("Out of memory".into());
        }
        unsafe { memory.cast::<u8>().write_bytes(0, size) };
        Ok(memory)
    }

    pub fn warn(&self, message: &str) {
        unsafe { (self.SDL_LogWarn)(LOG_CATEGORY_APPLICATION, c"%s".as_ptr(), c_string(message).as_ptr()) };
    }

    pub fn flag(&self, properties: Properties, name: &CStr) -> bool {
        properties != 0 && unsafe { (self.SDL_GetBooleanProperty)(properties, name.as_ptr(), false) }
    }

    pub fn text(&self, properties: Properties, name: &CStr) -> Result<Option<String>, String> {
        if properties == 0 {
            return Ok(None);
        }
        let text = unsafe { (self.SDL_GetStringProperty)(properties, name.as_ptr(), null()) };
        Ok(unsafe { optional_text(text, &name.to_string_lossy()) }?.map(String::from))
    }
}
