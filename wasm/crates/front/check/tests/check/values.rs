//! Conversions, literals and constants.

use crate::{type_of, value_of};

#[test]
fn operands_meet_in_the_type_that_dxc_gives_them() {
    const TYPES: [&str; 9] = ["int16_t", "uint16_t", "int", "uint", "int64_t", "uint64_t", "half", "float", "double"];
    // Each digit is a position in `TYPES`.
    const TABLE: [&str; 9] = [
        "012345678",
        "113355678",
        "232345678",
        "333355678",
        "454545678",
        "555555678",
        "666666678",
        "777777778",
        "888888888",
    ];
    for (left, row) in TYPES.iter().zip(TABLE) {
        for (right, digit) in TYPES.iter().zip(row.bytes()) {
            let variables = format!("static {left} a; static {right} b; static bool c;");
            for expression in ["a + b", "c ? a : b", "max(a, b)"] {
                assert_eq!(
                    type_of(&variables, expression),
                    TYPES[usize::from(digit - b'0')],
                    "{variables} {expression}"
                );
            }
        }
    }
}

#[test]
fn shapes_are_splatted_or_truncated() {
    let variables = "static float2 two; static int4 four; static float3x3 square; static bool flag;";
    for (expression, ty) in [
        ("two * four", "float2"),
        ("four + 1", "int4"),
        ("flag + flag", "int"),
        ("max(flag, flag)", "float"),
        ("four < 1.5", "bool4"),
        ("(float2x2)four", "float2x2"),
        ("square * two", "invalid-operand"),
        ("four = two", "invalid-conversion"),
    ] {
        assert_eq!(type_of(variables, expression), ty, "{expression}");
    }
}

#[test]
fn named_structs_convert_implicitly_only_to_their_bases() {
    let types = "struct A { int x; }; struct B : A {}; struct C { int x; }; static A a; static B b; static C c;";
    assert_eq!(type_of(types, "a = b"), "A");
    assert_eq!(type_of(types, "a = c"), "invalid-conversion");
    assert_eq!(type_of(types, "(A)c"), "A");
}

#[test]
fn literals_that_meet_no_type_get_the_narrowest_that_holds_them() {
    for (expression, ty) in [
        ("select(c, 1, -1)", "int"),
        ("select(c, 0x80000000, 1)", "uint"),
        ("select(c, 0x80000000, -1)", "int64_t"),
        ("abs((c ? 0x7fffffff : 0) + 1)", "uint"),
        ("abs((c ? 0x10000 : 0) * 0x10000)", "int64_t"),
        ("max(0x80000000, i)", "int"),
        ("max(0x80000000, 1) + i", "int"),
        ("i * 0.5", "float"),
    ] {
        assert_eq!(type_of("static bool c; static int i;", expression), ty, "{expression}");
    }
}

#[test]
fn constants_are_evaluated_in_their_own_types() {
    let constants = "static const int2 pair = { 3, 4 }; static const uint top = 0x80000000; static int variable;";
    for (expression, value) in [
        ("1 << 40", "1099511627776"),
        ("max(0x80000000, 1)", "2147483648"),
        ("top * 2", "0"),
        ("(int)top >> 31", "-1"),
        ("1u << 33", "2"),
        ("-7 / 2 + -7 % 2", "-4"),
        ("(int)2.9 + pair.y", "6"),
        ("sizeof(half3)", "6"),
        ("variable", "not-constant"),
    ] {
        assert_eq!(value_of(constants, expression), value, "{expression}");
    }
}
