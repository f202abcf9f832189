//! From SDL_shadercross's structs and properties to the compiler's options, and from its outputs to SDL's memory.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};

use c_batch::pointers::{contents, list, optional_text, required, text};
use c_batch::{Job, Output, compile_all};
use compiler::{Target, Value};

use crate::sdl::{self, Pointer, Properties, Sdl};

const DEBUG: &CStr = c"SDL_shadercross.spirv.debug.enable";
pub const DEBUG_NAME: &CStr = c"SDL_shadercross.spirv.debug.name";
const CULL_UNUSED_BINDINGS: &CStr = c"SDL_shadercross.spirv.cull_unused_bindings";
const PSSL: &CStr = c"SDL_shadercross.spirv.pssl.compatibility";
const MSL_VERSION: &CStr = c"SDL_shadercross.spirv.msl.version";

#[repr(C)]
struct Define {
    name: *const c_char,
    value: *const c_char,
}

#[repr(C)]
struct HlslInfo {
    source: *const u8,
    entrypoint: *const c_char,
    include_dir: *const c_char,
    defines: *const Define,
    shader_stage: u32,
    props: Properties,
}

#[repr(C)]
pub struct SpirvInfo {
    bytecode: *const u8,
    bytecode_size: usize,
    entrypoint: *const c_char,
    pub shader_stage: u32,
    pub props: Properties,
}

/// What the two kinds of info come to.
pub struct Shader<'a> {
    pub source: &'a [u8],
    pub entry_point: &'a str,
    pub stage: &'static str,
    default_name: &'static str,
    props: Properties,
    options: Vec<(&'static str, Value<'a>)>,
}

fn string<'a>(text: impl Into<Cow<'a, str>>) -> Value<'a> {
    Value::Text(text.into())
}

fn stage_name(stage: u32) -> Result<&'static str, String> {
    let name = ["vertex", "fragment", "compute"].get(stage as usize).copied();
    name.ok_or_else(|| format!("shader_stage is {stage}, which is no stage"))
}

pub unsafe fn spirv<'a>(bytecode: *const u8, size: usize) -> Result<&'a [u8], String> {
    required(unsafe { bytecode.as_ref() }, "bytecode")?;
    unsafe { list(bytecode, size) }.filter(|it| compiler::is_spirv(it)).ok_or_else(|| "bytecode is not SPIR-V".into())
}

impl SpirvInfo {
    pub unsafe fn shader(&self) -> Result<Shader<'_>, String> {
        Ok(Shader {
            source: unsafe { spirv(self.bytecode, self.bytecode_size) }?,
            entry_point: unsafe { text(self.entrypoint, "entrypoint") }?,
            stage: stage_name(self.shader_stage)?,
            default_name: "shader.spv",
            props: self.props,
            options: Vec::new(),
        })
    }
}

impl HlslInfo {
    unsafe fn shader(&self, sdl: &Sdl) -> Result<Shader<'_>, String> {
        let mut defines = Vec::new();
        while !self.defines.is_null()
            && let Define { name, value } = *unsafe { &*self.defines.add(defines.len()) }
            && let Some(name) = unsafe { optional_text(name, "a define's name") }?
        {
            let value = unsafe { optional_text(value, "a define's value") }?;
            defines.push((name.into(), string(value.unwrap_or("1"))));
        }
        // DXC finds includes in the working folder too.
        let folders = unsafe { optional_text(self.include_dir, "include_dir") }?.into_iter().chain(["."]);
        let mut options =
            vec![("defines", Value::Map(defines)), ("includeDirs", Value::List(folders.map(string).collect()))];
        if sdl.flag(self.props, CULL_UNUSED_BINDINGS) {
            options.push(("cullUnusedBindings", Value::Word("true")));
        }
        Ok(Shader {
            source: required(unsafe { contents(self.source, 0) }, "source")?,
            entry_point: unsafe { text(self.entrypoint, "entrypoint") }?,
            stage: stage_name(self.shader_stage)?,
            default_name: "shader.hlsl",
            props: self.props,
            options,
        })
    }
}

impl Shader<'_> {
    /// Warnings go to SDL's log.
    pub fn compile(self, sdl: &Sdl, target: Target) -> Result<Output, String> {
        let Self { source, props, mut options, .. } = self;
        let debug_name = sdl.text(props, DEBUG_NAME)?.filter(|name| !name.is_empty());
        let name = debug_name.as_deref().unwrap_or(self.default_name);
        options.extend([("stage", string(self.stage)), ("entryPoint", string(self.entry_point))]);
        options.push(("targets", Value::List(vec![string(target.name())])));
        options.extend(debug_name.clone().map(|name| ("debugName", string(name))));
        options.extend(sdl.flag(props, DEBUG).then_some(("debug", Value::Word("true"))));
        options.extend((target == Target::Hlsl && sdl.flag(props, PSSL)).then_some(("pssl", Value::Word("true"))));
        if target == Target::Msl {
            options.extend(sdl.text(props, MSL_VERSION)?.map(|version| ("mslVersion", string(version))));
        }
        let options = Value::Map(options.into_iter().map(|(key, value)| (key.into(), value)).collect());
        // As for DXC, the name says where the source would be, and so where its includes are.
        let job = Job { name, source: Some(source), path: Some(name), options };
        let mut outcome = compile_all(&[&job], &[], 1).remove(0);
        let Some(output) = outcome.outputs.pop() else { return Err(outcome.messages) };
        if !outcome.messages.is_empty() {
            sdl.warn(&outcome.messages);
        }
        Ok(output)
    }

    /// The code is followed by a zero.
    fn deliver(self, sdl: &Sdl, target: Target, size: &mut usize) -> Result<Pointer, String> {
        let code = self.compile(sdl, target)?.code;
        let memory = sdl.allocate(code.len() + 1)?;
        unsafe { memory.cast::<u8>().copy_from_nonoverlapping(code.as_ptr(), code.len()) };
        *size = code.len();
        Ok(memory)
    }
}

/// It is 0 unless the call succeeds.
unsafe fn cleared<'a>(size: *mut usize) -> Result<&'a mut usize, String> {
    required(unsafe { size.cast::<std::mem::MaybeUninit<usize>>().as_mut() }, "size").map(|size| size.write(0))
}

unsafe fn from_hlsl(info: Option<&HlslInfo>, target: Target, size: *mut usize) -> Pointer {
    sdl::call(|sdl| unsafe {
        let size = cleared(size)?;
        required(info, "info")?.shader(sdl)?.deliver(sdl, target, size)
    })
}

unsafe fn from_spirv(info: Option<&SpirvInfo>, target: Target, size: *mut usize) -> Pointer {
    sdl::call(|sdl| unsafe {
        let size = cleared(size)?;
        required(info, "info")?.shader()?.deliver(sdl, target, size)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileSPIRVFromHLSL(info: Option<&HlslInfo>, size: *mut usize) -> Pointer {
    unsafe { from_hlsl(info, Target::Spirv, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileDXILFromHLSL(info: Option<&HlslInfo>, size: *mut usize) -> Pointer {
    unsafe { from_hlsl(info, Target::Dxil, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileDXBCFromHLSL(info: Option<&HlslInfo>, size: *mut usize) -> Pointer {
    unsafe { from_hlsl(info, Target::Dxbc, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileDXILFromSPIRV(info: Option<&SpirvInfo>, size: *mut usize) -> Pointer {
    unsafe { from_spirv(info, Target::Dxil, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileDXBCFromSPIRV(info: Option<&SpirvInfo>, size: *mut usize) -> Pointer {
    unsafe { from_spirv(info, Target::Dxbc, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_TranspileMSLFromSPIRV(info: Option<&SpirvInfo>) -> Pointer {
    unsafe { from_spirv(info, Target::Msl, &mut 0) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_TranspileHLSLFromSPIRV(info: Option<&SpirvInfo>) -> Pointer {
    unsafe { from_spirv(info, Target::Hlsl, &mut 0) }
}
