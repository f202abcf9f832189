use ir::Stage;
use plan::direct3d::{Class, Interface, Registers, Semantic, Spaces, Target, UNBOUNDED, pack_signatures};

use crate::{kernel, planned};

#[test]
fn push_constants_take_the_first_free_constant_buffer() {
    let declarations =
        "struct S { uint x; }; [[vk::push_constant]] S pushed; RWByteAddressBuffer o : register(u0, space1);
        ConstantBuffer<S> a[2] : register(b0); ConstantBuffer<S> unused : register(b2);
        ConstantBuffer<S> b : register(b2, space2); Texture2D all[] : register(t3, space4);";
    let it = planned(Stage::Compute, &kernel(declarations, "o.Store(0, pushed.x + a[id].x + b.x);"));
    let registers = |name, spaces| Registers::of(&it.module, &it.plan, it.id(name), spaces);
    assert_eq!(registers("pushed", Spaces::Kept), Registers { class: Class::Constants, space: 0, first: 2, count: 1 });
    assert_eq!(registers("pushed", Spaces::Merged).first, 3);
    assert_eq!(
        registers("all", Spaces::Kept),
        Registers { class: Class::ReadOnly, space: 4, first: 3, count: UNBOUNDED }
    );
}

#[test]
fn locations_become_texcoords_and_each_target_is_an_element() {
    let source = "void main(float2x2 a : A, float b : COLOR7, uint mask : SV_Coverage, out float4 c[2] : SV_Target1) {
        c[0] = c[1] = 0;
    }";
    let it = planned(Stage::Fragment, source);
    let Interface { signatures, inputs, outputs } = Interface::new(&it.module, &it.plan, Target::Dxil).unwrap();
    let side = |is_input| {
        let (signature, starts) = if is_input { (&signatures[0], &inputs) } else { (&signatures[1], &outputs) };
        (
            signature.elements.iter().map(|it| (it.semantic, it.index, it.rows)).collect::<Vec<_>>(),
            starts.iter().map(|start| start.map(|it| it.element)).collect::<Vec<_>>(),
        )
    };
    let inputs = vec![(Semantic::Arbitrary, 0, 2), (Semantic::Arbitrary, 2, 1), (Semantic::Position, 0, 1)];
    assert_eq!(side(true), (inputs, vec![Some(0), Some(1), None]));
    assert_eq!(side(false), (vec![(Semantic::Target, 2, 1), (Semantic::Target, 1, 1)], vec![Some(1)]));
}

#[test]
fn tessellation_factors_take_the_last_column() {
    let source = r#"struct Patch { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float2 a : A; };
        [domain("quad")] float4 main(Patch patch) : SV_Position { return patch.a.x; }"#;
    let it = planned(Stage::TessellationEvaluation, source);
    let mut signatures = Interface::new(&it.module, &it.plan, Target::Dxil).unwrap().signatures;
    pack_signatures(signatures.each_mut(), Stage::TessellationEvaluation, Target::Dxil).unwrap();
    let places: Vec<_> = signatures[2].elements.iter().map(|it| (it.register, it.first_column)).collect();
    assert_eq!(places, [(Some(0), 3), (Some(4), 3), (Some(0), 0)]);
}
