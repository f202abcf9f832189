//! The metadata of ray shaders and of libraries.

use ir::{Diagnostic, Module, Op, RayOp, SourceFacts, Whose};
use plan::Plan;

use crate::from_ir::{finish, shader};
use crate::{Interface, Json, Shader, Source, Statistics};

/// SPIR-V's names, by `RayValue`.
const BUILT_INS: &str = "LaunchIdKHR LaunchSizeKHR IncomingRayFlagsKHR RayTminKHR WorldRayOriginKHR WorldRayDirectionKHR \
    RayTmaxKHR InstanceId InstanceCustomIndexKHR RayGeometryIndexKHR PrimitiveId ObjectRayOriginKHR ObjectRayDirectionKHR \
    ObjectToWorldKHR WorldToObjectKHR HitKindKHR HitTriangleVertexPositionsKHR";

pub fn ray_shader_json(module: &Module, plan: &Plan, facts: Option<&SourceFacts>) -> Result<String, Diagnostic> {
    let source = facts.map(|facts| Source::new(facts, &[module]));
    let mut shader = shader(module, plan, source.as_ref());
    let built_ins = &mut shader.inputs.built_ins;
    module.code.walk(module.body(), &mut |_, inst| {
        if let Op::Ray(RayOp::Get(value, Whose::Shader)) = inst.op {
            built_ins.extend(BUILT_INS.split(' ').nth(value as usize).filter(|name| !built_ins.contains(name)));
        }
    });
    finish(&shader, module)
}

pub fn library_json(entries: &[(&Module, &Plan)], facts: Option<&SourceFacts>) -> Result<String, Diagnostic> {
    let source = facts.map(|facts| Source::new(facts, &Vec::from_iter(entries.iter().map(|it| it.0))));
    let (first, plan) = entries[0];
    let (inputs, outputs) = (Interface::default(), Interface::default());
    let shared = Shader {
        stage: "library",
        entry_point: "",
        counts: None,
        thread_count: None,
        statistics: None,
        inputs,
        outputs,
        ..shader(first, plan, source.as_ref())
    };
    let mut json = Json::with_capacity(256);
    json.object(|json| {
        json.key("entryPoints")
            .array(entries, |json, (module, plan)| json.object(|json| entry_point(json, module, plan)));
        entries.iter().fold(Statistics::default(), |sum, it| sum.plus(Statistics::of(it.0))).write(json);
    });
    let mut text = finish(&shared, first)?;
    text.pop();
    text.extend([",", &json.finish()[1..]]);
    Ok(text)
}

fn entry_point(json: &mut Json, module: &Module, plan: &Plan) {
    json.key("name").string(&module.entry.name);
    json.key("stage").string(module.entry.stage.name());
    if module.entry.stage.has_workgroup() {
        json.key("threadCount").array(module.entry.thread_count, Json::number);
    }
    let mut is_used = vec![false; module.resources.len()];
    module.code.walk(module.body(), &mut |_, inst| {
        if let Op::Handle { resource, .. } = inst.op {
            is_used[resource.0 as usize] = true;
        }
    });
    let uses = |id: ir::ResourceId| is_used[id.0 as usize];
    let used =
        module.resources.iter().filter(|&(id, it)| plan.slots[id].kept && (uses(id) || it.counter.is_some_and(uses)));
    json.key("resources").array(used.map(|(_, resource)| resource.name.as_str()), Json::string);
}
