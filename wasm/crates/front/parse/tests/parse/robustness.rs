use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{errors, parse_with};

/// What stands before, is repeated, stands in the middle, is repeated to close, and stands after.
type Pattern = [&'static str; 5];

fn errors_at_depth([before, open, middle, close, after]: Pattern, depth: usize) -> Vec<String> {
    let source = [before, &open.repeat(depth), middle, &close.repeat(depth), after].concat();
    // Frames are many times larger in a debug build than in wasm.
    std::thread::Builder::new().stack_size(16 << 20).spawn(move || errors(&source)).unwrap().join().unwrap()
}

#[track_caller]
fn assert_limit(patterns: &[Pattern], allowed: usize) {
    for &pattern in patterns {
        assert_eq!(errors_at_depth(pattern, allowed), [""; 0], "{pattern:?}");
        assert_eq!(errors_at_depth(pattern, 5000), ["1: limit-nesting"], "{pattern:?}");
    }
}

#[test]
fn nesting_is_bounded() {
    let patterns = [
        ["int a = ", "(", "1", ")", ";"],
        ["int a = ", "f(", "1", ")", ";"],
        ["int a = ", "b[", "1", "]", ";"],
        ["int a = ", "{", "1", "}", ";"],
        ["int a = ", "- ", "1", "", ";"],
        ["int a = ", "(int)", "1", "", ";"],
        ["int a", "[1]", "", "", ";"],
        ["", "Buffer<", "int", ">", " a;"],
        ["", "namespace n {", "", "}", ""],
        ["", "struct S {", "", "};", ""],
        ["", "template<> ", "int a;", "", ""],
        ["void f() ", "{", "", "}", ""],
        ["void f() {", "if (a) {", "", "}", "}"],
        ["void f() {", "for (;;) ", ";", "", "}"],
    ];
    assert_limit(&patterns, 256);
}

#[test]
fn chains_are_bounded() {
    let patterns = [
        ["int a = ", "b.x * c[0] + ", "1", "", ";"],
        ["int a = b", ".x", "", "", ";"],
        ["int a = ", "b = ", "1", "", ";"],
        ["int a = ", "b ? 1 : ", "1", "", ";"],
        ["void f() {", "a, ", "a", "", ";}"],
        ["void f() {", "if (a) { b; } else ", ";", "", "}"],
    ];
    assert_limit(&patterns, 1000);
}

#[test]
fn chains_within_chains_add_up() {
    let source = format!("int a = ((1{0}){0}){0};", " + 1".repeat(500));
    assert_eq!(errors(&source), ["1: limit-nesting"]);
}

#[test]
fn lists_may_be_long() {
    assert_eq!(errors_at_depth(["int a[] = {", "b.x + 1, ", "", "", "};"], 5000), [""; 0]);
    assert_eq!(errors_at_depth(["void f() { switch (a) {", "case 1: ", ";", "", "} }"], 5000), [""; 0]);
}

const WORDS: &str = "a a S S T N 1 1.5 \"s\" 'c' @ ( ( ) ) { { } } [ ] < > >> , ; ; ; : :: . = ? + - * ++ ... int float4 \
    vector Texture2D texture vk void const sample unsigned struct enum class typename typedef using namespace template \
    operator cbuffer register packoffset t0 technique sampler_state sizeof if else for while do switch case default \
    return goto _Static_assert";

const OPENINGS: &[&str] =
    &["", "void f() {", "struct S {", "struct S { int f() {", "template<class T> struct S {}; int a ="];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_tokens_give_a_tree_or_an_error(
        opening in prop::sample::select(OPENINGS),
        words in prop::collection::vec(prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..60),
    ) {
        let result = parse_with(&format!("{opening} {} }} }}", words.join(" ")), |_, _| ());
        prop_assert_ne!(result, Err(Vec::new()));
    }
}
