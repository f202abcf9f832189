//! Overloads and templates. Each candidate has a result type of its own, which shows the choice.

use crate::{check_with, show_type, type_of, value_of};

fn repeat(count: usize, line: fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn the_most_harmless_conversion_wins() {
    for (overloads, call, ty) in [
        ("int1 f(int a) { return 0; } int2 f(float a) { return 0; }", "f(1u)", "int1"),
        ("int1 f(half a) { return 0; } int2 f(double a) { return 0; }", "f(1.0f)", "int2"),
        ("int1 f(float a) { return 0; } int2 f(int2 a) { return 0; }", "f(float2(1, 2))", "int2"),
        ("int1 f(int a) { return 0; } template <class T> int2 f(T a) { return 0; }", "f((int)1)", "int1"),
        ("int1 f(int a) { return 0; } int2 f(uint a) { return 0; }", "f(1)", "ambiguous-call"),
        ("int1 f(int a) { return 0; }", "f(1, 2)", "no-matching-call"),
        ("namespace n { struct S { int x; }; int1 f(S s) { return 0; } } using n::f;", "f((n::S)0)", "int1"),
    ] {
        assert_eq!(type_of(overloads, call), ty, "{overloads} {call}");
    }
}

#[test]
fn a_large_set_of_overloads_chooses_as_a_small_one_does() {
    let few = "struct Base { int x; }; struct Heir : Base {}; struct Alone { float y; }; struct Like { float y; };
        enum E { e }; static Base base;
        int1 f(Base a, float b); int1 f(Base a, float b) { return 0; } int2 f(Alone a, float b) { return 0; }
        int3 f(uint a, float b) { return 0; } int4 f(out Heir a) { a = (Heir)0; return 0; }";
    let many =
        repeat(40, |n| format!("struct S{n} {{ int v[{n} + 2]; }}; bool f(S{n} a, float b) {{ return 0; }}")) + few;
    for (version, call, ty) in [
        (2021, "f((Heir)0, 1)", "int1"),
        (2021, "f((Alone)0, 1)", "int2"),
        (2021, "f(e, 1)", "int3"),
        (2021, "f(base)", "int4"),
        (2021, "f((Like)0, 1)", "no-matching-call"),
        (2018, "f((Like)0, 1)", "int2"),
    ] {
        assert_eq!(check_with(version, few, call, show_type), ty, "{call}");
        assert_eq!(check_with(version, &many, call, show_type), ty, "{call}");
    }
}

#[test]
fn arguments_are_deduced_through_vectors_arrays_and_instances() {
    let templates = "template <class T, int N> vector<T, N - 1> drop(vector<T, N> v) { return 0; }
        template <class T, int N> vector<T, N> gather(T a[N]) { return 0; }
        template <class T> struct Box { T v; }; template <class T> T open(Box<T> b) { return b.v; }
        template <class T> T same(T a, T b) { return a; } static uint list[3];";
    assert_eq!(type_of(templates, "drop(half4(1, 2, 3, 4))"), "half3");
    assert_eq!(type_of(templates, "gather(list)"), "uint3");
    assert_eq!(type_of(templates, "open((Box<float2>)0)"), "float2");
    assert_eq!(type_of(templates, "same(1u, 1.0f)"), "no-matching-call");
}

#[test]
fn the_narrowest_specialization_wins() {
    let templates = "template <class T, int N = 1> struct S { static const int v = 0; };
        template <class T> struct S<T, 2> { static const int v = 1; };
        template <class T, int N> struct S<vector<T, N>, 3> { static const int v = N; };
        template <> struct S<int, 2> { static const int v = 5; };
        template <> struct S<S<int, 2>, 2> { static const int v = 6; };";
    for (arguments, value) in
        [("int", "0"), ("float, 2", "1"), ("float4, 3", "4"), ("int, 1 + 1", "5"), ("S<int, 2>, 2", "6")]
    {
        assert_eq!(value_of(templates, &format!("S<{arguments}>::v")), value, "{arguments}");
    }
}

/// Trying each for each would pass the limit on the checker's work.
#[test]
fn thousands_of_specializations_are_told_apart() {
    let source = "template <int I, class T> struct S {};".to_owned()
        + &repeat(3000, |n| format!("template <class T> struct S<-{n}, T> {{ static const int v = {n}; }};"))
        + &repeat(3000, |n| format!("static const int v{n} = S<-{n}, int>::v;"));
    assert_eq!(value_of(&source, "v2999 + v1"), "3000");
}
