use ast::{Declaration, Modifiers, ScalarName, Shape, TypeKind, Variables};

use crate::{errors, parse_with};

fn variables<T>(source: &str, inspect: impl Fn(&Variables) -> T) -> Vec<T> {
    let all = parse_with(source, |unit, _| {
        let each = unit.iter().map(|declaration| match declaration {
            Declaration::Variables(variables) => inspect(variables),
            other => panic!("{other:?}"),
        });
        each.collect()
    });
    all.unwrap()
}

#[test]
fn registers_and_offsets() {
    let source = "Buffer a : register(T3, space2); Buffer b : register(space1); Buffer c : register(ps, t1[1 + 2]);";
    let slots = variables(source, |it| it.declarators[0].annotations.registers.first().map(|it| (it.slot, it.space)));
    assert_eq!(slots, [Some((Some((b't', 3)), Some(2))), Some((None, Some(1))), Some((Some((b't', 4)), None))]);
    assert_eq!(variables("float a : packoffset(c2.z);", |it| it.declarators[0].annotations.pack_offset), [Some(40)]);
}

#[test]
fn modifiers_and_spellings() {
    let is_uint2 = |it: &Variables| matches!(it.ty.kind, TypeKind::Numeric(ScalarName::Uint, Shape::Vector(2)));
    assert_eq!(variables("unsigned int2 a; dword2 b; uint32_t2 c;", is_uint2), [true; 3]);
    assert_eq!(
        variables("static float const a = 1;", |it| it.ty.modifiers),
        [Modifiers::STATIC.with(Modifiers::CONST)]
    );
}

#[test]
fn matrix_packing_holds_from_its_pragma_on() {
    let source =
        "matrix a;\n#pragma pack_matrix(row_major)\nmatrix b; _Pragma(\"pack_matrix(column_major)\") matrix c;";
    assert_eq!(variables(source, |it| it.ty.packing), [Modifiers::NONE, Modifiers::ROW_MAJOR, Modifiers::COLUMN_MAJOR]);
}

#[test]
fn effect_syntax_leaves_no_trace() {
    let source = "texture t <int a = 1;>; BlendState b { A[0] = 1; }; technique11 T { pass P { f(); } }
        sampler s = sampler_state { Texture = <t>; }; SamplerState u { Filter = A; }; float v <bool a = 1 > 0;> = 1;";
    assert_eq!(variables(source, |it| it.declarators[0].initializer.is_some()), [false, false, true]);
}

#[test]
fn methods_see_members_that_follow_them() {
    let source = "struct S { int f() { return (I)get<1>(); } typedef int I; template<int N> I get() { return N; } };";
    let bodies = variables(source, |it| {
        let TypeKind::Struct(definition) = it.ty.kind else { panic!() };
        let Declaration::Function(method) = definition.members.unwrap()[0] else { panic!() };
        method.body.map(<[_]>::len)
    });
    assert_eq!(bodies, [Some(1)]);
}

#[test]
fn other_stages_parse() {
    let source = "
        struct [raypayload] P { float a : read(caller) : write(miss); };
        void geometry(triangle V v[3], inout TriangleStream<V> stream) { RayQuery<A | B> query; }
        void mesh(in payload P p, out vertices V v[3], out indices uint3 i[1]) { vk::BufferPointer<P, 16> pointer; }";
    assert_eq!(errors(source), [""; 0]);
}

#[test]
fn each_mistake_is_reported_once() {
    let source = "struct S { int a }
        float f(float a b) { return a; }
        void g() {
            int a = (1 + ;
            for (int i = 0; i < ; ++i) { a++; }
            if (a a) a = 1; else a = 2;
            int b[] = { 1 2 };
            goto end;
            a = 09;
        }
        int *p;";
    let expected = ["1: syntax", "1: syntax", "2: syntax", "4: syntax", "5: syntax", "6: syntax", "7: syntax"];
    assert_eq!(errors(source), [&expected[..], &["8: reserved-word", "9: invalid-literal", "11: not-hlsl"]].concat());
}
