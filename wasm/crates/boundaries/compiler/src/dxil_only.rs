//! What shader model 6.7 added to DXIL, and the other targets go without.

use ir::{Diagnostic, Module, Problem};
use plan::ShaderModel;

use crate::view::Group;
use crate::{Request, Target};

pub fn settle(module: &mut Module, request: &Request, group: &Group, warnings: &mut Vec<Diagnostic>) {
    let (entry, has_model) = (&mut module.entry, request.shader_model.is_some_and(|model| model >= ShaderModel(7)));
    let is_alone = group.targets.iter().all(|&target| target == Target::Dxil);
    // SDL's convention goes beyond 6.6 only when it is asked to.
    let may_use = has_model || group.view.is_direct3d();
    entry.has_computed_offsets = is_alone && (has_model || may_use && request.shader_model.is_none());
    if entry.waves_include_helpers && !(may_use && is_alone) {
        let message = "[WaveOpsIncludeHelperLanes] holds only in DXIL for shader model 6.7: elsewhere helper lanes may take \
                       no part in wave operations";
        warnings.push(Diagnostic::warning(Problem::HelperLanes, entry.location, message));
    }
    entry.waves_include_helpers &= may_use;
}
