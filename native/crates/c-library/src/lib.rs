//! SDL_shadercross's interface and the pack reader, over `c-batch`. The headers in `native/include` say what each
//! function needs of its pointers.

// All of it is the boundary with C, whose names it keeps.
#![allow(unsafe_code, non_snake_case)]

mod compile;
mod gpu;
mod pack;
mod reflect;
mod sdl;

const FORMATS: u32 = sdl::FORMAT_SPIRV | sdl::FORMAT_DXBC | sdl::FORMAT_DXIL | sdl::FORMAT_MSL;

#[unsafe(no_mangle)]
extern "C" fn SDL_ShaderCross_Init() -> bool {
    sdl::find().is_some()
}

#[unsafe(no_mangle)]
extern "C" fn SDL_ShaderCross_Quit() {}

#[unsafe(no_mangle)]
extern "C" fn SDL_ShaderCross_GetSPIRVShaderFormats() -> u32 {
    FORMATS
}

#[unsafe(no_mangle)]
extern "C" fn SDL_ShaderCross_GetHLSLShaderFormats() -> u32 {
    FORMATS
}
