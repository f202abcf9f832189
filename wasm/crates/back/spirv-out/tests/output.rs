//! What the instructions must be. The conformance run judges whether they are valid, and what they compute.

use std::rc::Rc;

use compiler::{Convention, IncludedFile, Includes, Problem, Request, Session, Stage, VulkanVersion};
use spirv::{Capability, Decoration, GlslStd450Op as Glsl, LoopControl, Op, StorageClass};
use spirv_decl::{Instruction, Module, Type};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

/// The module, and how many warnings say that it is beyond the baseline.
fn compile(stage: Stage, source: &str) -> (Module, usize) {
    compile_request(Request { stage: Some(stage), ..Request::new("a.hlsl", source.as_bytes()) })
}

fn compile_request(mut request: Request) -> (Module, usize) {
    request.targets.push(compiler::Target::Spirv);
    let response = Session::default().compile(&request, &mut NoFiles);
    let code = response.outputs.and_then(|outputs| outputs.spirv).unwrap_or_else(|| panic!("{:?}", response.reports));
    (Module::parse(&code).unwrap(), response.reports.iter().filter(|it| it.code == Problem::BeyondBaseline).count())
}

fn body(module: &Module, op: Op) -> Vec<Instruction<'_>> {
    module.instructions(module.functions[0].words.clone()).filter(|inst| inst.op == op).collect()
}

fn capabilities(module: &Module) -> Vec<Capability> {
    let declared = module.preamble().filter(|inst| inst.op == Op::Capability);
    declared.map(|inst| Capability::from_u32(inst.operands[0]).unwrap()).collect()
}

#[test]
fn a_plain_shader_is_version_1_0_and_waves_make_it_1_3() {
    let (plain, _) = compile(Stage::Fragment, "float4 main(float4 c : C) : SV_Target { return ddx(c); }");
    assert_eq!((plain.version(), capabilities(&plain)), ((1, 0), vec![Capability::Shader]));
    let (waves, warnings) =
        compile(Stage::Fragment, "float4 main(float4 c : C) : SV_Target { return WaveActiveSum(c); }");
    assert_eq!((waves.version(), warnings), ((1, 3), 0));
}

#[test]
fn a_feature_that_the_source_does_not_name_gets_a_warning() {
    for (texel, warnings) in [("float4", 0), ("float2", 0), ("float3", 1)] {
        let source = format!(
            "RWTexture2D<{texel}> o : register(u0, space1); [numthreads(1, 1, 1)] void main() {{ o[uint2(0, 0)] = 1; }}"
        );
        let (module, count) = compile(Stage::Compute, &source);
        assert_eq!(count, warnings, "{texel}");
        assert_eq!(capabilities(&module).contains(&Capability::StorageImageWriteWithoutFormat), warnings == 1);
    }
}

#[test]
fn a_table_is_a_function_variable_that_is_filled_by_a_store() {
    let source =
        "static const float xs[3] = { 1, 2, 4 }; float4 main(uint i : SV_VertexID) : SV_Position { return xs[i]; }";
    let (module, _) = compile(Stage::Vertex, source);
    assert!(module.variables.iter().all(|variable| variable.class != StorageClass::Private));
    let &[_, table, _] = body(&module, Op::Variable)[0].operands else { panic!("the table has an initialiser") };
    let [pointer, contents] = body(&module, Op::Store)[0].words().unwrap();
    assert!(pointer == table && module.is_constant(contents));
}

#[test]
fn floats_are_bounded_one_component_at_a_time() {
    let source =
        "float4 main(float4 c : C) : SV_Target { return saturate(c) + clamp(c, -1, 2) + min(c, 3) * max(c, c.wzyx); }";
    let (module, _) = compile(Stage::Fragment, source);
    let calls = body(&module, Op::ExtInst);
    assert!(calls.iter().all(|call| module.ty(call.operands[0]) == Type::Float { bits: 32 }));
    let count = |function: Glsl| calls.iter().filter(|call| call.operands[3] == function as u32).count();
    assert_eq!([Glsl::NClamp, Glsl::NMin, Glsl::NMax].map(count), [8, 4, 4]);
}

#[test]
fn a_precise_position_is_invariant_and_not_contracted() {
    let (module, _) = compile(Stage::Vertex, "precise float4 main(float4 p : P) : SV_Position { return p * p + p; }");
    let position = module.variables.iter().find(|variable| variable.class == StorageClass::Output).unwrap();
    assert!(module.has(position.id, Decoration::Invariant));
    assert!(module.has(body(&module, Op::FMul)[0].operands[1], Decoration::NoContraction));
}

#[test]
fn a_discard_before_a_derivative_is_a_demotion_only_in_native_vulkan_1_3() {
    let counts = |convention, version, result: &str| {
        let source = format!("float main(float x : X) : SV_Target {{ clip(x); return {result}; }}");
        let (stage, vulkan_version) = (Some(Stage::Fragment), Some(VulkanVersion(version)));
        let request = Request { stage, convention, vulkan_version, ..Request::new("a.hlsl", source.as_bytes()) };
        let (module, _) = compile_request(request);
        [Op::DemoteToHelperInvocation, Op::Kill].map(|op| body(&module, op).len())
    };
    assert_eq!(counts(Convention::Native, 6, "ddx(x)"), [1, 0]);
    assert_eq!(counts(Convention::Native, 6, "WaveActiveSum(ddx(x))"), [1, 1]);
    assert_eq!(counts(Convention::Native, 6, "x"), [0, 1]);
    assert_eq!(counts(Convention::Native, 5, "ddx(x)"), [0, 1]);
    assert_eq!(counts(Convention::Sdl, 6, "ddx(x)"), [0, 1]);
}

/// The control word of each loop, where the source has one `[unroll]` loop with `step` in its body.
fn loops_around(step: &str, count: u32) -> Vec<u32> {
    let source = format!(
        "RWStructuredBuffer<float4> o; Texture2D t, some[64], other; SamplerState s;
        static const float table[4] = {{ 1, 2, 4, 8 }};
        float4 main(float4 x : X) : SV_Target {{
            [unroll] for (int i = 0; i < {count}; i++) {{ x = sin(x * x + o[i]) * cos(x.yzwx - i); {step}; }}
            return x;
        }}"
    );
    body(&compile(Stage::Fragment, &source).0, Op::LoopMerge).iter().map(|merge| merge.operands[2]).collect()
}

#[test]
fn a_long_unrolled_loop_is_left_to_the_driver() {
    let unroll = LoopControl::UNROLL.bits();
    assert_eq!(loops_around("", 64), [unroll]);
    assert_eq!(loops_around("x += t.Sample(s, x.xy)", 64), [unroll]);
    assert_eq!(loops_around("[unroll] for (int j = 0; j < i % 3; j++) x += o[j]", 64), [unroll, unroll]);
    assert_eq!(loops_around("", 4), []);
}

#[test]
fn a_long_loop_is_unrolled_where_it_would_need_more_or_mean_less() {
    for step in [
        "x += t.Sample(s, x.xy, int2(i % 8, 0))",
        "x += t.Gather(s, x.xy, int2(i % 8, 0))",
        "x += some[i].Sample(s, x.xy)",
        "if (i == 64) x += other.Sample(s, x.xy)",
        "x += float(double(i) * 0.1l)",
        "x += table[i % 4]",
        "x += pow(x, i % 3)",
        "clip(x)",
    ] {
        assert_eq!(loops_around(step, 64), [], "{step}");
    }
}

#[test]
fn dot4add_is_one_instruction_only_in_native_vulkan_1_3() {
    let source = b"int main(uint2 x : X) : SV_Target { return dot4add_i8packed(x.x, x.y, 1); }";
    for (convention, version, count) in
        [(Convention::Native, 6, 1), (Convention::Native, 5, 0), (Convention::Sdl, 6, 0)]
    {
        let (stage, vulkan_version) = (Some(Stage::Fragment), Some(VulkanVersion(version)));
        // Metal shares the module, and must have it written out.
        let targets = vec![compiler::Target::Msl];
        let (module, _) =
            compile_request(Request { stage, convention, vulkan_version, targets, ..Request::new("a.hlsl", source) });
        assert_eq!(body(&module, Op::SDot).len(), count);
        assert_eq!(capabilities(&module).len(), 1 + 2 * count);
    }
}
