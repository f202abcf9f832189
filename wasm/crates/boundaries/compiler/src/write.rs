//! Takes a module from the front end to each target of a group, and to their metadata.

use ir::{Diagnostic, Module};
use root_signature::RootSignature;
use source::SourceMap;

use crate::prepare::{Prepared, prepare};
use crate::raise::Raised;
use crate::view::Group;
use crate::{Bindings, Lowered, Outputs, Request, SpirvDebug, Target, is_spirv, library, wgsl};

/// Where several targets fail, the first of these is reported.
const ORDER: [Target; Target::ALL.len()] =
    [Target::Spirv, Target::Dxil, Target::Msl, Target::Dxbc, Target::Hlsl, Target::Wgsl];

/// What came of one group of targets.
#[derive(Clone, Debug)]
pub struct Written {
    pub targets: Vec<Target>,
    /// `None` if the diagnostics hold an error.
    pub outputs: Option<Outputs>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Written {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        let Some(Outputs { spirv, dxil, dxbc, msl, hlsl, wgsl, metadata, .. }) = &self.outputs else { return 0 };
        let binaries = [spirv, dxil, dxbc].into_iter().flatten().map(Vec::len).sum::<usize>();
        let texts = [hlsl, wgsl].into_iter().flatten().map(|(code, _)| code.len()).sum::<usize>();
        binaries + texts + msl.as_ref().map_or(0, |msl| msl.code.len()) + metadata.len()
    }
}

pub fn write(lowered: Lowered, request: &Request, debug: Option<&SourceMap>) -> Written {
    let Lowered { group, entries, root_signature, facts, mut diagnostics } = lowered;
    let outputs = Some(entries).filter(|entries| !entries.is_empty()).and_then(|entries| {
        let outputs =
            write_entries(entries, root_signature.as_ref(), facts.as_ref(), request, &group, debug, &mut diagnostics);
        outputs.map_err(|error| diagnostics.push(error)).ok()
    });
    Written { targets: group.targets, outputs, diagnostics }
}

fn write_entries(
    mut entries: Vec<Module>,
    root_signature: Option<&RootSignature>,
    facts: Option<&ir::SourceFacts>,
    request: &Request,
    group: &Group,
    debug: Option<&SourceMap>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Outputs, Diagnostic> {
    if library::is_one(request, entries[0].entry.stage) {
        return library::write(entries, facts, request, group, debug, warnings);
    }
    let Prepared { module, rolled, plan } = &prepare(entries.remove(0), request, group, warnings)?;
    let Request { debug_name, strip_reflection, pssl, .. } = *request;
    let mut outputs = Outputs::new(module.entry.stage, &module.entry.name, request);
    let mut raised = Raised::new(module, plan, request);
    let mut rolled = rolled.as_ref().map(|rolled| Raised::new(rolled, plan, request));
    let mut wgsl_metadata = None;
    for target in ORDER.into_iter().filter(|&target| group.wants(target)) {
        let module = match &mut rolled {
            Some(rolled) if target == Target::Spirv => rolled.to(target)?,
            _ => raised.to(target)?,
        };
        match target {
            Target::Spirv => {
                let options = spirv_options(request, debug);
                outputs.spirv = Some(spirv_out::write(module, plan, &options, warnings)?);
            }
            Target::Dxil => {
                let options = dxil_options(request, root_signature, debug);
                outputs.dxil = Some(dxil::write(module, plan, &options, warnings)?);
            }
            Target::Msl => {
                let mut msl =
                    msl::write(module, plan, &msl::Options { version: request.msl_version, debug, debug_name })?;
                warnings.append(&mut msl.warnings);
                outputs.msl = Some(msl);
            }
            Target::Dxbc => {
                let options = dxbc::Options { debug_name, root_signature, strip_reflection };
                outputs.dxbc = Some(dxbc::write(module, plan, &options)?);
            }
            Target::Hlsl => {
                let hlsl = hlsl_out::write(module, plan, &hlsl_out::Options { pssl, debug, debug_name })?;
                outputs.hlsl = Some((hlsl.code, hlsl.entry_point));
            }
            Target::Wgsl => {
                let wgsl = wgsl::write(request.wgsl_writer, module, plan, warnings)?;
                outputs.wgsl = Some((wgsl.code, wgsl.entry_point));
                wgsl_metadata = Some(wgsl.metadata);
            }
        }
    }
    outputs.metadata = metadata::to_json(module, plan, &group.native_containers(), wgsl_metadata.as_deref(), facts)?;
    Ok(outputs)
}

pub fn spirv_options<'a>(request: &'a Request, debug: Option<&'a SourceMap>) -> spirv_out::Options<'a> {
    spirv_out::Options {
        debug,
        detail: spirv_detail(request),
        debug_name: request.debug_name,
        for_sdl: request.effective_bindings() != Bindings::Unchecked,
        version: request.vulkan_version.map(|version| version.0),
        extensions: request.spirv_extensions.as_deref(),
        entry_point: request.spirv_entry_point,
        reflects: request.spirv_reflection,
    }
}

/// Each kind brings along what it does in dxc.
fn spirv_detail(request: &Request) -> spirv_out::Detail {
    use SpirvDebug::*;
    let Some(kinds) = &request.spirv_debug else {
        return spirv_out::Detail { files: true, text: true, lines: true, tool: false, variables: None };
    };
    let has = |wanted: &[SpirvDebug]| kinds.iter().any(|kind| wanted.contains(kind));
    let variables = has(&[Vulkan, VulkanWithSource]);
    spirv_out::Detail {
        files: !variables && has(&[File, Source, Line]),
        text: has(&[Source, Line, VulkanWithSource]),
        lines: !variables && has(&[Line]),
        tool: has(&[Tool]),
        variables: Some(variables),
    }
}

pub fn dxil_options<'a>(
    request: &'a Request,
    root_signature: Option<&'a RootSignature>,
    debug: Option<&'a SourceMap>,
) -> dxil::Options<'a> {
    dxil::Options { debug, debug_name: request.debug_name, from_hlsl: !is_spirv(request.source), root_signature }
}
