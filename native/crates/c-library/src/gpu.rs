//! Creates SDL GPU's objects from SPIR-V, in a format that the device takes.

use std::ffi::{CStr, c_char, c_void};

use c_batch::json::Counts;
use c_batch::pointers::required;
use c_batch::threads;
use compiler::Target;

use crate::compile::{DEBUG_NAME, SpirvInfo};
use crate::reflect::{ResourceInfo, fault};
use crate::sdl::{self, Pointer, Properties, Sdl, c_string};

/// In the order of preference.
const FORMATS: [(u32, Target); 4] = [
    (sdl::FORMAT_SPIRV, Target::Spirv),
    (sdl::FORMAT_DXIL, Target::Dxil),
    (sdl::FORMAT_MSL, Target::Msl),
    (sdl::FORMAT_DXBC, Target::Dxbc),
];

/// `SDL_GPUShaderCreateInfo` and `SDL_GPUComputePipelineCreateInfo`.
#[repr(C)]
struct CreateInfo<Layout> {
    code_size: usize,
    code: *const u8,
    entrypoint: *const c_char,
    format: u32,
    layout: Layout,
    props: Properties,
}

#[repr(C)]
struct GraphicsLayout {
    stage: u32,
    resources: ResourceInfo,
}

/// One of SDL's two functions, the property that names its result, and whether that is a compute pipeline.
struct Creator(unsafe extern "C" fn(Pointer, *const c_void) -> Pointer, &'static CStr, bool);

/// `layout` is given the counts of code that was translated, whose slots were numbered by them.
unsafe fn create<Layout>(
    sdl: &Sdl,
    Creator(create, name_property, is_compute): Creator,
    device: Pointer,
    info: &SpirvInfo,
    layout: impl FnOnce(Option<Counts>) -> Layout,
) -> Result<Pointer, String> {
    required((!device.is_null()).then_some(()), "device")?;
    let shader = unsafe { info.shader() }?;
    let (bytecode, entry_point, stage) = (shader.source, shader.entry_point, shader.stage);
    if is_compute != (stage == "compute") {
        return Err(format!("shader_stage is {stage}, which this function does not take"));
    }
    let taken = unsafe { (sdl.SDL_GetGPUShaderFormats)(device) };
    let chosen = FORMATS.into_iter().find(|(format, _)| taken & format != 0);
    let (format, target) = chosen.ok_or("the device takes none of SPIR-V, DXIL, MSL and DXBC")?;
    let (mut code, entry_point, counts) = if target == Target::Spirv {
        // A driver may crash on a module that is cut short, or that lacks the entry point.
        threads::once(|| reflector::reflect(bytecode, Some(entry_point), Some(stage)).map_err(fault))?;
        (bytecode.to_vec(), c_string(entry_point), None)
    } else {
        let output = shader.compile(sdl, target)?;
        (output.code, c_string(&output.entry_point), Some(output.counts))
    };
    let code_size = code.len();
    code.push(0);
    let name = sdl.text(info.props, DEBUG_NAME)?;
    unsafe {
        let props = name.map_or(0, |name| {
            let props = (sdl.SDL_CreateProperties)();
            (sdl.SDL_SetStringProperty)(props, name_property.as_ptr(), c_string(&name).as_ptr());
            props
        });
        let (code, entrypoint) = (code.as_ptr(), entry_point.as_ptr());
        let info = CreateInfo { code_size, code, entrypoint, format, layout: layout(counts), props };
        let created = create(device, (&raw const info).cast());
        (sdl.SDL_DestroyProperties)(props);
        Ok(created)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(
    device: Pointer,
    info: Option<&SpirvInfo>,
    resource_info: Option<&ResourceInfo>,
    _: Properties,
) -> Pointer {
    sdl::call(|sdl| {
        let (info, &given) = (required(info, "info")?, required(resource_info, "resource_info")?);
        let layout =
            |own: Option<Counts>| GraphicsLayout { stage: info.shader_stage, resources: own.map_or(given, Into::into) };
        let creator = Creator(sdl.SDL_CreateGPUShader, c"SDL.gpu.shader.create.name", false);
        unsafe { create(sdl, creator, device, info, layout) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_CompileComputePipelineFromSPIRV(
    device: Pointer,
    info: Option<&SpirvInfo>,
    metadata: Option<&Counts>,
    _: Properties,
) -> Pointer {
    sdl::call(|sdl| {
        let (info, &given) = (required(info, "info")?, required(metadata, "metadata")?);
        let creator = Creator(sdl.SDL_CreateGPUComputePipeline, c"SDL.gpu.computepipeline.create.name", true);
        unsafe { create(sdl, creator, device, info, |own| own.unwrap_or(given)) }
    })
}
