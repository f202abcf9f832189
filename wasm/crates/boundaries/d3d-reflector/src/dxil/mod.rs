//! DXIL: the entry points in its bitcode, the resources in that of STAT, and for a library RDAT's lists.

mod bitstream;
mod library;
mod module;
mod resources;

use d3d::Target;
use ir::{Primitive, Primitives, Problem, Stage};
use metadata::Statistics;

use self::module::{Module, Node};
use crate::container::{Container, Part};
use crate::layouts::Types;
use crate::shader::{Entry, Row, codes, look_up, stage_of};
use crate::{Result, check_listed, error, too_large};

const LIBRARY: u32 = 6;
/// How many calls the entry points of a library may reach, all told.
const MAX_CALLS: usize = 1 << 24;

/// The classes of operations that read a system value.
const BUILT_INS: &str = "threadId=GlobalInvocationId groupId=WorkgroupId threadIdInGroup=LocalInvocationId \
    flattenedThreadIdInGroup=LocalInvocationIndex sampleIndex=SampleId coverage=SampleMask innerCoverage=FullyCoveredEXT \
    gsInstanceID=InvocationId outputControlPointID=InvocationId domainLocation=TessCoord primitiveID=PrimitiveId \
    viewID=ViewIndex waveGetLaneIndex=SubgroupLocalInvocationId waveGetLaneCount=SubgroupSize \
    startVertexLocation=BaseVertex startInstanceLocation=BaseInstance dispatchRaysIndex=LaunchIdKHR \
    dispatchRaysDimensions=LaunchSizeKHR rayFlags=IncomingRayFlagsKHR rayTMin=RayTminKHR rayTCurrent=RayTmaxKHR \
    worldRayOrigin=WorldRayOriginKHR worldRayDirection=WorldRayDirectionKHR objectRayOrigin=ObjectRayOriginKHR \
    objectRayDirection=ObjectRayDirectionKHR instanceIndex=InstanceId instanceID=InstanceCustomIndexKHR \
    geometryIndex=RayGeometryIndexKHR primitiveIndex=PrimitiveId objectToWorld=ObjectToWorldKHR \
    worldToObject=WorldToObjectKHR hitKind=HitKindKHR";

pub fn read(container: &Container, code: Part, visit: &mut dyn FnMut(&Entry, &Types) -> Result<()>) -> Result<()> {
    const KIND_TAG: u32 = 8;
    let (module, kind) = (Module::parse(code)?, code.word(0)? >> 16);
    // Where there is a STAT part, the names and the types have moved there.
    let reflection = container.part(&["STAT"]).map(Module::parse).transpose()?;
    let mut types = Types::default();
    let bindings = resources::read(reflection.as_ref().unwrap_or(&module), &mut types)?;
    let (entry_points, mut code) = (module.named("dx.entryPoints"), Code::new(&module));
    if kind != LIBRARY {
        let unknown = || error(Problem::Unsupported, &["the container's kind of shader is not known"]);
        let entry = entry(entry_points.at(0), stage_of(kind).ok_or_else(unknown)?, &mut code)?;
        return visit(&Entry { bindings, ..entry }, &types);
    }
    let unlinked = || error(Problem::Unsupported, &["the library has no RDAT part: it is only for linking"]);
    let functions = library::read(container.part(&["RDAT"]).ok_or_else(unlinked)?)?;
    check_listed(entry_points.items().len(), "entry points")?;
    for node in entry_points.items() {
        let Some(stage) = node.at(4).tagged(KIND_TAG).number().and_then(stage_of) else { continue };
        let entry = entry(node, stage, &mut code)?;
        let function = functions.iter().find(|function| function.symbol == entry.name);
        let function = function.ok_or_else(|| module.invalid("RDAT does not list an entry point"))?;
        let used = function.resources()?;
        let bindings =
            bindings.iter().filter(|it| used.binary_search(&[it.class as u32, it.id]).is_ok()).copied().collect();
        visit(&Entry { name: function.name, bindings, ..entry }, &types)?;
    }
    Ok(())
}

/// All but its resources.
fn entry<'a>(node: Node<'a>, stage: Stage, code: &mut Code) -> Result<Entry<'a>> {
    const THREADS_TAG: u32 = 4;
    let properties = node.at(4);
    let (mut threads, mut it) = (properties.tagged(THREADS_TAG), Primitives::default());
    let mut functions = vec![node.at(0)];
    // Each of these stages has a property of its own.
    match stage {
        Stage::Geometry => {
            let [input, output_vertices, output, instances] = properties.tagged(1).numbers([0, 1, 3, 4])?;
            it = Primitives {
                input: codes::input(input),
                output: codes::output(output),
                output_vertices,
                instances,
                ..it
            };
        }
        Stage::TessellationEvaluation => {
            let [domain, input_vertices] = properties.tagged(2).numbers([0, 1])?;
            it = Primitives { domain: codes::domain(domain), input_vertices, ..it };
        }
        Stage::TessellationControl => {
            let [input_vertices, output_vertices, domain, partitioning, output] =
                properties.tagged(3).numbers([1, 2, 3, 4, 5])?;
            let (domain, partitioning) = (codes::domain(domain), codes::partitioning(partitioning));
            let (output, is_clockwise) = codes::tessellated(output);
            it = Primitives { input_vertices, output_vertices, domain, partitioning, output, is_clockwise, ..it };
            functions.push(properties.tagged(3).at(0));
        }
        Stage::Mesh => {
            let [output_vertices, output_primitives, topology, payload] = properties.tagged(9).numbers([1, 2, 3, 4])?;
            let output = Some(if topology == 1 { Primitive::Line } else { Primitive::Triangle });
            it = Primitives {
                output,
                output_vertices,
                output_primitives,
                payload_bytes: (payload > 0).then_some(payload),
                ..it
            };
            threads = properties.tagged(9).at(0);
        }
        Stage::Task => {
            it.payload_bytes = properties.tagged(10).at(1).number();
            threads = properties.tagged(10).at(0);
        }
        Stage::Vertex | Stage::Fragment | Stage::Compute | ir::ray_stages!() => {}
    }
    let (mut statistics, built_ins) = code.survey(&functions)?;
    statistics.groupshared_bytes = if stage.has_workgroup() { code.module.groupshared_bytes } else { 0 };
    let signatures = node.at(2);
    Ok(Entry {
        target: Target::Dxil,
        name: node.at(1).text()?,
        stage,
        thread_count: if stage.has_workgroup() { threads.numbers([0, 1, 2])? } else { [0; 3] },
        primitives: it,
        bindings: Vec::new(),
        signatures: [rows(signatures.at(0))?, rows(signatures.at(1))?, rows(signatures.at(2))?],
        built_ins,
        statistics,
    })
}

fn rows(signature: Node) -> Result<Vec<Row>> {
    const STREAM_TAG: u32 = 0;
    check_listed(signature.items().len(), "rows in a signature")?;
    let mut rows = Vec::new();
    for element in signature.items() {
        let [component, kind, interpolation, columns, first_row, first_column] = element.numbers([2, 3, 5, 7, 8, 9])?;
        // Both are -1 for what has no register.
        let (first_row, first_column) = (u8::try_from(first_row).ok(), if first_column < 4 { first_column } else { 0 });
        for row in 0..element.at(4).items().len() {
            rows.push(Row {
                semantic: element.at(1).text()?,
                index: element.at(4).numbers([row])?[0],
                is_system_value: kind != 0,
                register: first_row.map(|first| first.wrapping_add(row as u8)),
                mask: ((1 << columns.min(4)) - 1) << first_column & 15,
                scalar: resources::component(component),
                stream: element.at(10).tagged(STREAM_TAG).number().unwrap_or(0) as u8,
                interpolation,
            });
            check_listed(rows.len(), "rows in a signature")?;
        }
    }
    Ok(rows)
}

/// Follows calls from entry points.
struct Code<'a> {
    module: &'a Module<'a>,
    /// By value: the last survey that reached it.
    reached: Vec<u32>,
    surveys: u32,
    calls: usize,
}

impl<'a> Code<'a> {
    fn new(module: &'a Module) -> Self {
        Self { module, reached: vec![0; module.values.len()], surveys: 0, calls: 0 }
    }

    /// Counts what some functions reach, and lists the system values that they read.
    fn survey(&mut self, functions: &[Node]) -> Result<(Statistics, Vec<&'static str>)> {
        let (mut it, mut built_ins) = (Statistics::default(), Vec::new());
        let mut pending = Vec::new();
        for function in functions {
            let value = function.value().map(|it| it.1).filter(|&value| value < self.reached.len());
            pending.push(value.ok_or_else(|| self.module.invalid("an entry point's function is missing"))?);
        }
        self.surveys += 1;
        while let Some(value) = pending.pop() {
            let function = &self.module.values[value];
            let name = function.name.strip_prefix("dx.op.").unwrap_or("");
            let is_sample = name.starts_with("sample") && !name.starts_with("sampleIndex");
            let is_access = ["textureLoad", "textureStore", "textureGather"].iter().any(|it| name.starts_with(it));
            it.texture_operations += u32::from(is_sample || is_access);
            if std::mem::replace(&mut self.reached[value], self.surveys) != self.surveys {
                let class = name.bytes().take(32).position(|it| it == b'.').map_or(name, |end| &name[..end]);
                built_ins.extend(look_up(BUILT_INS, class));
                it.instructions = it.instructions.saturating_add(function.instructions);
                pending.extend(function.callees.iter().rev());
                self.calls += function.callees.len();
            }
            if self.calls > MAX_CALLS {
                return Err(too_large("its entry points reach more than 16,777,216 calls"));
            }
        }
        Ok((it, built_ins))
    }
}
