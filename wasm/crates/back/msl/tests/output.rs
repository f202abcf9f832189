//! What the text and the version must be. The conformance run judges whether the text compiles, and what it computes.

use std::rc::Rc;

use compiler::{Bindings, IncludedFile, Includes, MslVersion, Report, Request, Session, Stage};

struct NoFiles;

impl Includes for NoFiles {
    fn find(&mut self, _: &str, _: bool, _: &[Rc<str>]) -> Result<Option<IncludedFile>, String> {
        Ok(None)
    }
}

fn compile_with(
    stage: Stage,
    source: &str,
    adjust: impl FnOnce(&mut Request),
) -> Result<(String, MslVersion), Box<Report>> {
    let mut request = Request::new("dir\\a.hlsl", source.as_bytes());
    request.stage = Some(stage);
    request.targets.push(compiler::Target::Msl);
    request.bindings = Bindings::Unchecked;
    adjust(&mut request);
    let mut response = Session::default().compile(&request, &mut NoFiles);
    match response.outputs.and_then(|outputs| outputs.msl) {
        Some(output) => Ok((output.code, output.version)),
        None => Err(response.reports.pop().unwrap().into()),
    }
}

#[track_caller]
fn assert_holds(stage: Stage, source: &str, parts: &[&str]) -> String {
    let (code, _) = compile_with(stage, source, |_| {}).unwrap();
    for part in parts {
        assert!(code.contains(part), "no `{part}` in\n{code}");
    }
    code
}

fn kernel(declarations: &str, statements: &str) -> String {
    format!(
        "RWStructuredBuffer<uint> data : register(u0, space1); {declarations}
        [numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {{
            {statements}
        }}"
    )
}

#[test]
fn each_feature_raises_the_version_and_is_refused_below_it() {
    let features = [
        ("", "data[0] = id;", MslVersion(1, 2)),
        ("Texture2D<uint> maps[4];", "data[0] = maps[2][id.xx];", MslVersion(1, 2)),
        ("Texture2D<uint> maps[4];", "data[0] = maps[data[1]][id.xx];", MslVersion(1, 2)),
        ("Texture2D<uint> maps[20];", "data[0] = maps[data[1]][id.xx];", MslVersion(2, 0)),
        ("Buffer<uint> typed;", "data[0] = typed[id];", MslVersion(2, 1)),
        ("", "data[0] = WaveActiveSum(id);", MslVersion(2, 1)),
        ("", "data[0] = uint(uint64_t(data[1]) * data[2] >> 32);", MslVersion(2, 2)),
        ("RWTexture2D<uint> image;", "InterlockedAdd(image[id.xx], 1);", MslVersion(3, 1)),
        ("", "data[id] = 1; DeviceMemoryBarrier();", MslVersion(1, 2)),
        ("", "if (id > 2) { data[id] = 1; DeviceMemoryBarrier(); }", MslVersion(3, 2)),
    ];
    for (declarations, statements, needed) in features {
        let source = kernel(declarations, statements);
        assert_eq!(compile_with(Stage::Compute, &source, |_| {}).unwrap().1, needed, "{statements}");
        let at = |version| compile_with(Stage::Compute, &source, |request| request.msl_version = Some(version));
        assert_eq!(at(MslVersion(3, 2)).unwrap().1, MslVersion(3, 2));
        if needed > MslVersion(1, 2) {
            let error = at(MslVersion(1, 2)).unwrap_err();
            assert_eq!(error.code.name(), "msl-version");
            assert!(error.message.contains(&format!("needs MSL {needed}")) && error.line > 0, "{}", error.rendered);
        }
    }
}

#[test]
fn a_double_is_refused_only_where_it_is_read() {
    let declarations = "cbuffer Mixed { double unread; uint after; };";
    assert_holds(Stage::Compute, &kernel(declarations, "data[0] = after;"), &["char _0_padding[8];\n    uint after;"]);
    let error = compile_with(Stage::Compute, &kernel(declarations, "data[0] = unread;"), |_| {}).unwrap_err();
    assert_eq!((error.code.name(), error.line), ("unsupported", 3));
    assert!(error.message.contains("MSL") && error.message.contains("double"));
}

#[test]
fn members_keep_their_names_and_offsets() {
    let declarations = "struct Point { float3 at; }; StructuredBuffer<Point> points;
        cbuffer Block { float k[2]; float after; float3 tight; float3 loose; float4 end; };";
    let source = kernel(declarations, "data[0] = k[id] + after + tight.x + points[id].at.y;");
    let parts = [
        "struct Padded_float {\n    float value;\n    char _4_padding[12];\n};",
        "Padded_float k[2];\n    float after;\n    packed_float3 tight;\n    float3 loose;\n    float4 end;",
        "struct Point {\n    float3 at;\n};",
        "const device Point* points",
        "Block.k[thread_index_in_threadgroup].value",
    ];
    assert_holds(Stage::Compute, &source, &parts);
}

#[test]
fn a_member_in_the_padding_of_an_array_is_refused_as_by_dxc() {
    let declarations = "struct Tight { float list[2]; [[vk::offset(20)]] float tail; }; ConstantBuffer<Tight> block;";
    let source = kernel(declarations, "data[0] = block.list[id] + block.tail;");
    assert_eq!(compile_with(Stage::Compute, &source, |_| {}).unwrap_err().code.name(), "overlapping-offset");
}

#[test]
fn a_column_major_matrix_is_multiplied_without_a_transpose() {
    let source =
        "cbuffer Camera { float4x4 view; }; float4 main(float4 at : POSITION) : SV_Position { return mul(view, at); }";
    assert_holds(
        Stage::Vertex,
        source,
        &["= Camera.view * in.at;", "float4 at [[attribute(0)]];", "vertex main0_out main0("],
    );
}

#[test]
fn signed_arithmetic_wraps_but_a_bounded_counter_stays_plain() {
    let source = kernel("", "int n = data[0]; for (int i = 0; i < n; i++) data[i] = n * i + 3 < n;");
    let code = assert_holds(Stage::Compute, &source, &["int(uint(", " + 3u) < "]);
    assert!(code.contains(" + 1;") || code.contains(" + 1)"), "{code}");
}

#[test]
fn tests_for_nan_survive_fast_math() {
    let source = kernel("StructuredBuffer<float> x;", "data[0] = isnan(x[0]); data[1] = asuint(max(x[1], x[2]));");
    assert_holds(Stage::Compute, &source, &["(as_type<uint>(x[0]) & 0x7fffffffu) > 0x7f800000u", "precise::max("]);
}

#[test]
fn fragment_interfaces_get_their_attributes() {
    let source = "struct Out {
            [[vk::location(0), vk::index(0)]] float4 color : SV_Target0;
            [[vk::location(0), vk::index(1)]] float2 blend : SV_Target1;
            float depth : SV_DepthGreaterEqual;
        };
        Out main(float unread : A, centroid noperspective float4 tint : B, int2 cell : C) {
            Out result = { tint, float2(cell), 0.5 };
            return result;
        }";
    let parts = [
        "float4 tint [[user(locn1), centroid_no_perspective]];",
        "int2 cell [[user(locn2), flat]];",
        "float4 blend [[color(0), index(1)]];",
        "float depth [[depth(greater)]];",
        "out.blend.xy = ",
    ];
    assert!(!assert_holds(Stage::Fragment, source, &parts).contains("unread"));
}

#[test]
fn specialization_constants_become_function_constants() {
    let source = kernel("[[vk::constant_id(7)]] const uint Taps = 5;", "data[0] = Taps;");
    let parts =
        ["uint Taps_given [[function_constant(7)]];", "is_function_constant_defined(Taps_given) ? Taps_given : 5u;"];
    assert_holds(Stage::Compute, &source, &parts);
}

#[test]
fn a_texture_is_a_depth_texture_only_if_it_is_compared() {
    let source = "Texture2D shadow, color; SamplerComparisonState compare; SamplerState plain;
        float4 main(float3 at : A) : SV_Target { return shadow.SampleCmp(compare, at.xy, at.z) * color.Sample(plain, at.xy); }";
    assert_holds(Stage::Fragment, source, &["depth2d<float> shadow", "texture2d<float> color"]);
}

#[test]
fn debug_output_names_the_source_lines() {
    let (code, _) = compile_with(Stage::Compute, &kernel("", "data[0] = id;\ndata[1] = 2;"), |request| {
        request.debug = true;
        request.debug_name = Some("first\nsecond");
    })
    .unwrap();
    assert!(code.starts_with("// first_second\n"), "{code}");
    assert!(code.contains("#line 3 \"dir") && code.contains("#line 4\n    data[1] = 2u;"), "{code}");
}

#[test]
fn long_chains_nest_neither_expressions_nor_blocks() {
    let source = kernel("", &format!("uint x = id; {} data[0] = x;", "x = (x ^ 5) * 3;".repeat(500)));
    let longest = assert_holds(Stage::Compute, &source, &[]).lines().map(str::len).max();
    assert!(longest < Some(200));
    for (links, form) in [(20, "} else if ("), (40, "return;\n    }\n    if (")] {
        let branches: String = (0..links).map(|at| format!("if (x == {at}) data[{at}] = 1; else ")).collect();
        let source = kernel("", &format!("uint x = data[id]; {branches} data[0] = 2;"));
        assert!(!assert_holds(Stage::Compute, &source, &[form]).contains("            "));
    }
}

#[test]
fn shared_booleans_are_words() {
    let declarations = "struct Cell { bool3 sides; }; groupshared Cell cells[8]; groupshared bool found;";
    let source =
        kernel(declarations, "cells[id].sides = id > 2; found = id; data[id] = cells[7 - id].sides.y && found;");
    let code = assert_holds(Stage::Compute, &source, &["    uint3 sides;", "threadgroup uint found;"]);
    assert!(!code.contains("threadgroup bool"), "{code}");
}

#[test]
fn an_unsigned_division_hides_its_dividend_unless_it_is_a_shift() {
    assert_holds(Stage::Compute, &kernel("", "data[0] = (id * id >> 16) % 3;"), &[" + uint(opaque_zero)) % 3u"]);
    assert!(!assert_holds(Stage::Compute, &kernel("", "data[0] = id % 4 + id / 8;"), &[]).contains("opaque_zero"));
}

#[test]
fn a_precise_position_is_invariant() {
    for source in [
        "struct Out { precise float4 at : SV_Position; }; Out main(float4 at : A) { Out result = { at * 2 }; return result; }",
        "struct Out { float4 at : SV_Position; }; void main(float4 at : A, precise out Out result) { result.at = at * 2; }",
        "precise float4 main(float4 at : A) : SV_Position { return at * 2; }",
    ] {
        assert_holds(Stage::Vertex, source, &["[[position, invariant]]"]);
    }
}

#[test]
fn a_precise_comparison_tests_for_nan_by_bits() {
    let source = kernel("", "float x = asfloat(data[1]); precise bool differs = x != 1; data[0] = differs;");
    assert_holds(Stage::Compute, &source, &["& 0x7fffffffu) > 0x7f800000u"]);
}
