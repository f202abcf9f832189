use preprocess::{Input, Session};

use crate::{codes, input, run_in, tokens};

#[test]
fn a_macro_is_not_expanded_inside_itself() {
    assert_eq!(tokens("#define A B + A\n#define B A\nA B"), "A + A B + A");
    assert_eq!(tokens("#define ID(x) x\n#define S S + 1\nID(ID(S))"), "S + 1");
    assert_eq!(tokens("#define F(x) x G\n#define G(x) F(x)\nF(1)(2)(3)"), "1 2 G ( 3 )");
}

#[test]
fn a_function_macro_needs_parentheses() {
    assert_eq!(tokens("#define F(x) [x]\n#define G F\nF + G\n(1) F((a, b)) F()"), "F + [ 1 ] [ ( a , b ) ] [ ]");
    assert_eq!(tokens("#define F (x)\n#define N() 1\nF N()"), "( x ) 1");
}

#[test]
fn operands_of_hash_signs_are_not_expanded() {
    let macros = "#define V 1\n#define S(x) #x\n#define T(x) S(x)\n#define C(a, b) a ## b\n#define D(a, b) C(a, b)\n";
    assert_eq!(tokens(format!("{macros}S(V) T(V) C(V, V) D(V, V)")), "\"V\" \"1\" VV 11");
    assert_eq!(tokens(format!("{macros}S( a  +b \"\\n\" )")), r#""a +b \"\\n\"""#);
}

#[test]
fn pasting_skips_empty_arguments() {
    let source = "#define C(a, b, c) < a ## b ## c >\nC(,,) C(x,,z) C(,y,) C(p q,r s,t u) C(+,=,)";
    assert_eq!(tokens(source), "< > < xz > < y > < p qr st u > < += >");
    assert_eq!(tokens("#define AB 1\n#define P A ## B\nP"), "1");
}

#[test]
fn variadic_macros() {
    assert_eq!(
        tokens("#define F(a, ...) a(__VA_ARGS__) #__VA_ARGS__\nF(f, 1,2) F(g)"),
        "f ( 1 , 2 ) \"1,2\" g ( ) \"\""
    );
    assert_eq!(tokens("#define F(a, ...) (a, ##__VA_ARGS__)\nF(1) F(1,) F(1, 2)"), "( 1 ) ( 1 , ) ( 1 , 2 )");
    assert_eq!(tokens("#define F(rest...) rest\nF(1, 2)"), "1 , 2");
}

#[test]
fn conditionals_may_stand_among_arguments() {
    assert_eq!(tokens("#define F(a, b) a b\nF(1,\n#if F(0, +0)\n2\n#else\n3\n#endif\n)"), "1 3");
}

#[test]
fn predefined_macros() {
    assert_eq!(tokens("#define L __LINE__\n__FILE__ L __COUNTER__ __COUNTER__"), "\"main.hlsl\" 2 0 1");
    assert_eq!(tokens("__HLSL_VERSION __spirv__ __SHADER_TARGET_STAGE __SHADER_STAGE_VERTEX"), "2021 1 1 1");
}

#[test]
fn defines_come_from_the_request() {
    let run = |defines| run_in(&mut Session::default(), &Input { defines, ..input(b"A F(2) B") }, &[]);
    assert_eq!(run(&[("A", "1 \\"), ("F(x)", "x * x"), ("B", "")]).text.unwrap(), "1 2 * 2");
    assert_eq!(run(&[("A", "1\n#error")]).diagnostics[0].code.name(), "invalid-define");
}

#[test]
fn mistakes_are_reported() {
    assert_eq!(codes("#define F(a) a\nF(1, 2) F("), ["macro-arguments"; 2]);
    assert_eq!(codes("#define F(a, a)\n#define G(a) #b\n#define H ## a\n#define 1\n#define I(a"), ["invalid-macro"; 5]);
    assert_eq!(codes("#define C(a) a ## +\nC(x)"), ["invalid-paste"]);
    assert_eq!(codes("#define A 1\n#define A  1\n#define A 2"), ["macro-redefined"]);
}
