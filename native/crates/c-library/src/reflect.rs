//! The reflector's metadata as SDL_shadercross's structs.

use std::ffi::c_char;

use c_batch::json::{self, Counts, field, items, number, text};
use c_batch::threads;
use compiler::Value;

use crate::compile::spirv;
use crate::sdl::{self, Pointer, Properties};

/// `SDL_ShaderCross_IOVarType` from 1 up. Any other is 0.
const SCALARS: [&str; 11] =
    ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float16", "float32", "float64"];

#[repr(C)]
struct Variable {
    name: *mut c_char,
    location: u32,
    vector_type: u32,
    vector_size: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ResourceInfo {
    samplers: u32,
    storage_textures: u32,
    storage_buffers: u32,
    uniform_buffers: u32,
}

#[repr(C)]
struct GraphicsMetadata {
    resource_info: ResourceInfo,
    input_count: u32,
    inputs: *mut Variable,
    output_count: u32,
    outputs: *mut Variable,
}

impl From<Counts> for ResourceInfo {
    fn from(Counts { samplers, storage_textures, storage_buffers, uniform_buffers, .. }: Counts) -> Self {
        Self { samplers, storage_textures, storage_buffers, uniform_buffers }
    }
}

/// A name, and a location, a type and a size.
type Varying = (String, [u32; 3]);

fn varying(it: &Value) -> Varying {
    let vector_type = (1..).zip(SCALARS).find(|&(_, name)| name == text(field(it, "scalar"))).map_or(0, |it| it.0);
    (text(field(it, "name")).into(), [number(field(it, "location")), vector_type, number(field(it, "vectorSize"))])
}

pub fn fault(error: reflector::Diagnostic) -> String {
    format!("{} [{}]", error.message, error.code)
}

/// The counts, inputs and outputs of the first entry point of one of the stages.
fn reflect(bytecode: &[u8], stages: &[&str]) -> Result<(Counts, [Vec<Varying>; 2]), String> {
    threads::once(|| {
        let all = reflector::reflect_all(bytecode).map_err(fault)?;
        let all = json::parse(&all);
        let entry = items(&all).iter().find(|it| stages.contains(&text(field(it, "stage"))));
        let entry = entry.ok_or_else(|| format!("the SPIR-V module has no {} entry point", stages.join(" or ")))?;
        Ok((Counts::of(entry), ["inputs", "outputs"].map(|key| items(field(entry, key)).iter().map(varying).collect())))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_ReflectGraphicsSPIRV(bytecode: *const u8, size: usize, _: Properties) -> Pointer {
    sdl::call(|sdl| unsafe {
        let (counts, [inputs, outputs]) = reflect(spirv(bytecode, size)?, &["vertex", "fragment"])?;
        // One block, for one `SDL_free`: the struct, the variables, and their names.
        let all = || inputs.iter().chain(&outputs);
        let bytes: usize = all().map(|(name, _)| size_of::<Variable>() + name.len() + 1).sum();
        let metadata = sdl.allocate(size_of::<GraphicsMetadata>() + bytes)?.cast::<GraphicsMetadata>();
        let variables = metadata.add(1).cast::<Variable>();
        let mut name = variables.add(all().count()).cast::<c_char>();
        for (index, &(ref text, [location, vector_type, vector_size])) in all().enumerate() {
            variables.add(index).write(Variable { name, location, vector_type, vector_size });
            name.copy_from_nonoverlapping(text.as_ptr().cast(), text.len());
            name = name.add(text.len() + 1);
        }
        metadata.write(GraphicsMetadata {
            resource_info: counts.into(),
            input_count: inputs.len() as u32,
            inputs: variables,
            output_count: outputs.len() as u32,
            outputs: variables.add(inputs.len()),
        });
        Ok(metadata.cast())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SDL_ShaderCross_ReflectComputeSPIRV(bytecode: *const u8, size: usize, _: Properties) -> Pointer {
    sdl::call(|sdl| unsafe {
        let (counts, _) = reflect(spirv(bytecode, size)?, &["compute"])?;
        let metadata = sdl.allocate(size_of::<Counts>())?;
        metadata.cast::<Counts>().write(counts);
        Ok(metadata)
    })
}
