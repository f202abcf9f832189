use ir::{Problem, Stage};
use plan::{Bindings, Counts, Group, Options};

use crate::{planned, try_plan};

const FRAGMENT: &str = "
    Texture2D albedo : register(t0, space2); SamplerState filter : register(s0, space2);
    Texture2D tiles : register(t1, space2); StructuredBuffer<float4> lights : register(t2, space2);
    cbuffer Material : register(b0, space3) { float4 tint; };
    float4 main() : SV_Target { return albedo.Sample(filter, 0) + lights[0] + tint; }";

#[test]
fn an_unused_resource_keeps_its_slot() {
    let it = planned(Stage::Fragment, FRAGMENT);
    let counts =
        Counts { samplers: 1, storage_textures: 1, storage_buffers: 1, uniform_buffers: 1, ..Counts::default() };
    assert_eq!((it.plan.counts, it.warnings.len()), (counts, 0));
    assert_eq!(it.slot("tiles").sdl, Some((Group::StorageTextures, 0)));
    let indices = ["albedo", "filter", "tiles", "lights", "Material"].map(|name| it.slot(name).msl_index.unwrap());
    assert_eq!(indices, [0, 0, 1, 1, 0]);
}

#[test]
fn a_wrong_space_is_a_warning_unless_unchecked() {
    let source = FRAGMENT.replace("space3", "space1");
    let it = planned(Stage::Fragment, &source);
    assert_eq!(it.warnings.iter().map(|it| it.code).collect::<Vec<_>>(), [Problem::SdlRegister]);
    assert_eq!((it.slot("Material").set, it.slot("Material").sdl), (1, None));
    let unchecked = Options { bindings: Bindings::Unchecked, ..Options::default() };
    assert_eq!(try_plan(Stage::Fragment, &source, unchecked).unwrap().warnings, []);
}

#[test]
fn automatic_registers_go_to_what_is_used() {
    let auto = Options { bindings: Bindings::Auto, ..Options::default() };
    let it = try_plan(Stage::Fragment, &FRAGMENT.replace("space", "space1"), auto).unwrap();
    let places = ["albedo", "filter", "lights", "Material"].map(|name| (it.slot(name).set, it.slot(name).binding));
    assert_eq!(places, [(2, 0), (2, 0), (2, 1), (3, 0)]);
    assert!(!it.slot("tiles").kept);
}
