use ir::{Problem, Register, Stage, View};

use crate::{kernel, planned, refusal};

/// Each resource's name, set and binding.
fn bindings(declarations: &str, statements: &str) -> String {
    let planned = planned(Stage::Compute, &kernel(declarations, statements));
    let pairs = planned.module.resources.items().iter().zip(planned.plan.slots.items());
    pairs
        .map(|(resource, slot)| format!("{}={}.{}", resource.name, slot.set, slot.binding))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn unnumbered_resources_fill_the_gaps_between_numbered_ones() {
    let declarations = "Texture2D a[2]; Texture2D b : register(t1); Texture2D c; Texture2D d : register(space3);";
    assert_eq!(bindings(declarations, ""), "a=0.2 b=0.1 c=0.0 d=3.0");
}

#[test]
fn vk_binding_wins_and_the_module_keeps_both() {
    let source = "[[vk::binding(5, 1)]] StructuredBuffer<float3> a : register(t2, space3);";
    assert_eq!(bindings(source, ""), "a=1.5");
    let module = planned(Stage::Compute, &kernel(source, "")).module;
    let declaration = module.declarations[0];
    assert_eq!((declaration.register, declaration.space), (Some(Register { letter: b't', number: 2 }), Some(3)));
    assert_eq!(module.resources.items()[0].view, View::Structured { stride: 16 });
}

#[test]
fn a_struct_of_resources_takes_consecutive_bindings() {
    let declarations = "struct S { Texture2D t[2]; SamplerState s; }; S a : register(t4); Texture2D b;";
    assert_eq!(bindings(declarations, ""), "a.t=0.4 a.s=0.6 b=0.0");
}

#[test]
fn a_resource_that_cannot_be_used_takes_a_binding() {
    assert_eq!(bindings("RaytracingAccelerationStructure scene; Texture2D a;", ""), "a=0.1");
}

#[test]
fn an_unbounded_array_makes_every_array_one_binding() {
    let declarations = "Texture2D a[3]; Texture2D b;";
    assert_eq!(bindings(declarations, ""), "a=0.0 b=0.3");
    assert_eq!(bindings(&format!("{declarations} Texture2D all[] : register(t0, space5);"), ""), "a=0.0 b=0.1 all=5.0");
}

#[test]
fn so_do_atomics_beside_a_non_uniform_index() {
    let declarations = "RWStructuredBuffer<uint> a[3]; Texture2D b;";
    assert_eq!(bindings(declarations, "a[NonUniformResourceIndex(id)][0] = 1;"), "a=0.0 b=0.3");
    assert_eq!(bindings(declarations, "InterlockedAdd(a[NonUniformResourceIndex(id)][0], 1);"), "a=0.0 b=0.1");
}

#[test]
fn an_append_counter_follows_its_buffer_and_others_come_last_by_first_use() {
    let declarations = "RWStructuredBuffer<int> a, b, unused; AppendStructuredBuffer<int> c; Texture2D d;";
    assert_eq!(
        bindings(declarations, "b.IncrementCounter(); a.IncrementCounter();"),
        "a=0.0 b=0.1 unused=0.2 c=0.3 d=0.5 counter.var.c=0.4 counter.var.b=0.6 counter.var.a=0.7"
    );
    let numbered = "[[vk::binding(1, 2), vk::counter_binding(7)]] AppendStructuredBuffer<int> a;";
    assert_eq!(bindings(numbered, ""), "a=2.1 counter.var.a=2.7");
}

#[test]
fn a_combined_sampler_needs_a_texture_on_its_binding() {
    let source = |sampler: u32| {
        let texture = "[[vk::combinedImageSampler]] Texture2D t : register(t1);";
        kernel(&format!("{texture} [[vk::combinedImageSampler]] SamplerState s : register(s{sampler});"), "")
    };
    let paired = planned(Stage::Compute, &source(1));
    assert_eq!(paired.slot("t").combined_sampler, Some(paired.id("s")));
    assert_eq!(refusal(Stage::Compute, &source(2)), Problem::UnpairedSampler);
}

#[test]
fn bindings_must_fit_in_32_bits() {
    let source = kernel("Texture2D a[4] : register(t4294967293);", "");
    assert_eq!(refusal(Stage::Compute, &source), Problem::TooLarge);
}
