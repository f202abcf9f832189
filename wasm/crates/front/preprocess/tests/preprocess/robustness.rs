use preprocess::limits;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{codes, run, tokens};

/// `M0` is `seed`, and each later macro is two of the one before.
fn doubling(seed: &str, times: usize) -> String {
    let steps: String = (0..times).map(|step| format!("#define M{} M{step} M{step}\n", step + 1)).collect();
    format!("#define M0 {seed}\n{steps}M{times}")
}

#[test]
fn growth_is_refused() {
    assert_eq!(codes(&doubling("", 60)), ["limit-macro-expansion"]);
    assert_eq!(codes(&doubling(&"1".repeat(100_000), 12)), ["limit-source-size"]);
    let pastes = format!("#define C(a) a ## a\n#define D(a) C(a)\n{}x{}", "D(".repeat(60), ")".repeat(60));
    assert_eq!(codes(&pastes), ["limit-macro-expansion"]);
    assert_eq!(codes(&" ".repeat(limits::FILE_BYTES + 1)), ["limit-source-size"]);
}

#[test]
fn nesting_is_bounded() {
    let calls = |depth| format!("#define F(a) a\n{}x{}", "F(".repeat(depth), ")".repeat(depth));
    assert_eq!(tokens(calls(250)), "x");
    assert_eq!(codes(&calls(300)), ["limit-macro-depth"]);
    assert_eq!(codes(&format!("#if {}1\n#endif", "!(".repeat(10_000))), ["limit-nesting"]);
}

#[test]
fn chains_of_macros_and_conditionals_need_no_stack() {
    let chain: String = (0..20_000).map(|step| format!("#define M{step} M{}\n", step + 1)).collect();
    assert_eq!(tokens(chain + "M0"), "M20000");
    assert_eq!(tokens(["#if 1\n".repeat(20_000), "x\n".into(), "#endif\n".repeat(20_000)].concat()), "x");
}

#[test]
fn includes_are_bounded() {
    let cycle = run("#include \"a\"", &[("a", "#include \"a\"")]);
    assert_eq!(cycle.diagnostics[0].code.name(), "limit-include-depth");
    assert!(cycle.rendered.contains("includes itself") && cycle.rendered.lines().count() < 20);
    let tree = "#if __INCLUDE_LEVEL__ < 40\n#include \"a\"\n#include \"a\"\n#endif";
    assert_eq!(run(tree, &[("a", tree)]).diagnostics[0].code.name(), "limit-include-count");
}

#[test]
fn errors_are_bounded() {
    assert_eq!(codes(&"#error\n".repeat(1000)).len(), limits::ERRORS);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n#define A ", "\n#define F(a, b) ", "\n#define V(a, ...) ", "\n#define W(...) ", "\n#undef A\n", "\n#if ",
    "\n#if 1\n#endif\n", "\n#elif ", "\n#else\n", "\n#endif\n", "\n#include \"h\"\n", "\n#include ", "\n#line ",
    "\n#pragma ", "\n", "\n", " ", "A", "F(", "V(", "W(", "a", "b", "__VA_ARGS__", "(", ")", ")", ",", "#", "##", "1",
    "0x", ".", "e", "+", "/", "<", ">", "?", ":", "\"", "\"s\"", "'", "\\", "\\\n", "/*", "*/", "//", "é", "\u{a0}",
    "defined ", "_Pragma(", "__has_include(", "__LINE__ ", "__FILE__ ",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_bytes_give_tokens_or_an_error(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        let run = run(bytes, &[]);
        prop_assert_eq!(run.text.is_none(), run.rendered.contains("error: "));
    }

    #[test]
    fn any_directives_give_tokens_or_an_error(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..60)) {
        let run = run(pieces.concat(), &[("h", "#define F(a, b) a ## b #a\nF(")]);
        prop_assert_eq!(run.text.is_none(), run.diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
    }
}
