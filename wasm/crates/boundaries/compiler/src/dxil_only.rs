//! What shader model 6.7 added to DXIL, and the other targets go without.

use ir::{Diagnostic, Module, Problem};
use plan::ShaderModel;

use crate::view::Group;
use crate::{Request, Target};

pub fn settle(module: &mut Module, request: &Request, group: &Group, warnings: &mut Vec<Diagnostic>) {
    // SDL's convention goes beyond 6.6 only when it is asked to.
    let has_model = request.shader_model.map_or(group.view.is_direct3d(), |model| model >= ShaderModel(7));
    let holds = has_model && group.targets.iter().all(|&target| target == Target::Dxil);
    let entry = &mut module.entry;
    entry.has_computed_offsets = holds;
    if entry.waves_include_helpers && !holds {
        let message = "[WaveOpsIncludeHelperLanes] holds only in DXIL for shader model 6.7: elsewhere helper lanes may take \
                       no part in wave operations";
        warnings.push(Diagnostic::warning(Problem::HelperLanes, entry.location, message));
    }
    entry.waves_include_helpers &= has_model;
    if entry.wave_size.is_some() && entry.stage.has_workgroup() && group.wants(Target::Spirv) {
        let message = "SPIR-V cannot hold [WaveSize]: ask for the size when you create the pipeline";
        warnings.push(Diagnostic::warning(Problem::IneffectiveAttribute, entry.location, message));
    }
}
