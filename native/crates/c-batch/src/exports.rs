//! The functions of `shadercross_batch.h`, which says what each needs of its pointers.

use std::ffi::{c_char, c_uint};
use std::ptr::null_mut;

use crate::job::invalid_option;
use crate::pointers::{contents, list, optional_text, text};
use crate::results::{COutput, CResult};
use crate::{Job, Outcome, compile_all, options, threads};

const DEFAULT_NAME: &str = "shader.hlsl";

#[repr(C)]
struct CShader {
    name: *const c_char,
    source: *const u8,
    size: usize,
    path: *const c_char,
    options: *const c_char,
}

#[repr(C)]
struct CInclude {
    path: *const c_char,
    contents: *const u8,
    size: usize,
}

#[repr(C)]
struct CBatch {
    shaders: *const CShader,
    shader_count: usize,
    includes: *const CInclude,
    include_count: usize,
    options: *const c_char,
    threads: c_uint,
}

struct Results(Vec<CResult>);

impl CShader {
    unsafe fn name(&self) -> &str {
        let given = [self.name, self.path].map(|it| unsafe { optional_text(it, "") }.unwrap_or(None));
        given[0].or(given[1]).unwrap_or(DEFAULT_NAME)
    }

    unsafe fn job<'a>(&'a self, batch: &'a CBatch) -> Result<Job<'a>, String> {
        unsafe {
            optional_text(self.name, "name")?;
            let (source, path) = (contents(self.source, self.size), optional_text(self.path, "path")?);
            if source.is_some() == path.is_some() {
                return Err("a shader must have either a source or a path".into());
            }
            let [shared, own] = [batch.options, self.options].map(|it| options::parse(optional_text(it, "options")?));
            Ok(Job { name: self.name(), source, path, options: options::merged(&shared?, own?) })
        }
    }
}

impl CBatch {
    unsafe fn compile(&self) -> Option<Results> {
        let shaders = unsafe { list(self.shaders, self.shader_count) }?;
        let entry = |it: &CInclude| unsafe { text(it.path, "").ok().zip(contents(it.contents, it.size)) };
        let includes = unsafe { list(self.includes, self.include_count) }?.iter().map(entry);
        let includes = includes.collect::<Option<Vec<_>>>()?;
        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads as usize,
        };
        let jobs: Vec<_> = shaders.iter().map(|shader| unsafe { shader.job(self) }).collect();
        let mut outcomes = compile_all(&jobs.iter().flatten().collect::<Vec<_>>(), &includes, threads).into_iter();
        let result = |(shader, job): (&CShader, Result<_, String>)| {
            let name = unsafe { shader.name() };
            let outcome = match job {
                Ok(_) => outcomes.next()?,
                Err(message) => Outcome::failure(name, invalid_option(message)),
            };
            Some(CResult::new(name, outcome))
        };
        shaders.iter().zip(jobs).map(result).collect::<Option<_>>().map(Results)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ShaderCross_CompileAll(batch: Option<&CBatch>) -> *mut Results {
    let results = threads::catching(|| unsafe { batch?.compile() }).unwrap_or(None);
    results.map_or(null_mut(), |results| Box::into_raw(Box::new(results)))
}

#[unsafe(no_mangle)]
extern "C" fn ShaderCross_GetResult(results: Option<&Results>, index: usize) -> Option<&CResult> {
    results?.0.get(index)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ShaderCross_GetOutput(result: Option<&CResult>, target: *const c_char) -> Option<&COutput> {
    let target = unsafe { text(target, "") }.ok()?;
    result?.outputs.iter().find(|(name, _)| *name == target).map(|(_, output)| output)
}

#[unsafe(no_mangle)]
extern "C" fn ShaderCross_FreeResults(results: Option<Box<Results>>) {
    drop(results);
}
