use preprocess::Session;

use crate::{codes, input, run, run_in, tokens};

#[test]
fn one_group_of_a_conditional_is_taken() {
    assert_eq!(tokens("#if 0\na\n#if 1\nb\n#endif\n#elif 1\nc\n#elif 1/0\nd\n#else\ne\n#endif\nf"), "c f");
    assert_eq!(tokens("#ifdef A\ndon't\n#nonsense\n#else\nb\n#endif\n#ifndef A\nc\n#endif"), "b c");
}

#[test]
fn conditions_follow_c() {
    for condition in [
        "1 + 2 * 3 == 7",
        "-1 < 0 && !(-1 < 0u)",
        "-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4",
        "1 << 40 > 0xffffffff",
        "0 ? 1 / 0 : 1 ? 2 : 0",
        "1 || 1 / 0",
        "defined A && defined(A) && !defined B && HAS_A",
        "true && !false && !unknown",
        "'a' == 97",
        "(~0 & 6 | 1 ^ 3) == 6",
        "defined(__has_include) && !__has_include(<a/b.h>) && !__has_feature(x)",
    ] {
        assert_eq!(tokens(format!("#define A\n#define HAS_A defined(A)\n#if {condition}\nyes\n#endif")), "yes");
    }
}

#[test]
fn mistakes_are_reported() {
    for condition in ["", "1 +", "(1", "1 1", "1.0", "1 / 0", "defined", "\"a\""] {
        assert_eq!(codes(&format!("#if {condition}\n#endif")), ["invalid-condition"], "{condition}");
    }
    for source in ["#if 1", "#endif", "#else", "#if 1\n#else\n#elif 1\n#endif"] {
        assert_eq!(codes(source), ["unbalanced-conditional"], "{source}");
    }
    assert_eq!(codes("#foo\n#ifdef\n#endif\n#line x\n#include a\n#pragma pack_matrix(x)"), ["invalid-directive"; 5]);
    assert_eq!(
        codes("#warning a\n#error b\n#include \"c\""),
        ["warning-directive", "error-directive", "include-not-found"]
    );
    assert_eq!(codes("a /*/"), ["unterminated-comment"]);
}

#[test]
fn headers_are_read_again_unless_they_say_otherwise() {
    let files = [("a\\n.h", "a"), ("dir/once.h", "#pragma once\nb"), ("guard.h", "#ifndef G\n#define G\nc\n#endif")];
    let source = "#define H \"guard.h\"\n#include \"a\\n.h\"\n#include <dir/once.h>\n#include H\n".repeat(2);
    assert_eq!(run(source, &files).text.unwrap(), "a b c a");
}

#[test]
fn a_session_sees_a_header_change() {
    let mut session = Session::default();
    for text in ["a", "a", "b"] {
        assert_eq!(run_in(&mut session, &input(b"#include \"h\""), &[("h", text)]).text.unwrap(), text);
    }
}

#[test]
fn a_session_keeps_no_macros_and_few_names() {
    let mut session = Session::default();
    for round in 0..50 {
        let names: String = (0..1000).map(|index| format!("n{round}_{index} ")).collect();
        let source = format!("A\n#include \"h\"\nA\n#if 0\n{names}\n#endif");
        assert_eq!(run_in(&mut session, &input(source.as_bytes()), &[("h", "#define A 1")]).text.unwrap(), "A 1");
        assert!(session.names().count() < 36_000);
    }
}

#[test]
fn pragmas() {
    let source =
        "#define A 1\n#pragma push_macro(\"A\")\n#undef A\nA _Pragma(\"pop_macro(\\\"A\\\")\") A\n#pragma other";
    assert_eq!(tokens(source), "A 1");
}

#[test]
fn line_directives_renumber() {
    assert_eq!(tokens("#line 10\n__LINE__\n# 20 \"a.hlsl\"\n\n__LINE__\n#line 5\n__FILE__"), "10 21 \"a.hlsl\"");
}
