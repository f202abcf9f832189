use ir::{Problem, Stage};

use crate::{planned, refusal};

fn vertex(parameters: &str) -> String {
    format!("float4 main({parameters}) : SV_Position {{ return 0; }}")
}

#[test]
fn inputs_count_on_by_their_sizes() {
    let source = vertex("float3x4 a : A, uint id : SV_VertexID, double4 b : B, float c[2] : C, float d : D");
    let locations = planned(Stage::Vertex, &source).plan.locations;
    assert_eq!(locations.inputs, [Some(0), None, Some(3), Some(5), Some(7)]);
    assert_eq!(locations.outputs, [None]);
}

#[test]
fn a_target_is_at_its_index() {
    let source = "void main(out float4 a : SV_Target3, out float4 b : SV_Target) { a = b = 0; }";
    assert_eq!(planned(Stage::Fragment, source).plan.locations.outputs, [Some(3), Some(0)]);
    assert_eq!(refusal(Stage::Fragment, &source.replace("Target3", "Target8")), Problem::InvalidSemantic);
}

#[test]
fn written_locations_are_kept_and_checked() {
    let source = |second: &str| vertex(&format!("[[vk::location(4)]] float2x2 a : A, {second} float b : B"));
    assert_eq!(planned(Stage::Vertex, &source("[[vk::location(1)]]")).plan.locations.inputs, [Some(4), Some(1)]);
    assert_eq!(refusal(Stage::Vertex, &source("[[vk::location(5)]]")), Problem::DuplicateLocation);
    assert_eq!(refusal(Stage::Vertex, &source("[[vk::location(40000)]]")), Problem::TooLarge);
    assert_eq!(refusal(Stage::Vertex, &source("")), Problem::MissingLocation);
}

#[test]
fn the_two_sources_of_blending_share_a_location() {
    let source = "void main([[vk::location(0), vk::index(0)]] out float4 a : SV_Target0,
        [[vk::location(0), vk::index(1)]] out float4 b : SV_Target1) { a = b = 0; }";
    assert_eq!(planned(Stage::Fragment, source).plan.locations.outputs, [Some(0), Some(0)]);
}
