use source::{Diagnostic, Location, SourceMap};

use crate::run;

#[test]
fn the_chains_of_includes_and_macros_are_shown() {
    let files = [("a.h", "#define JOIN(a) a ## +\n#define USE(a) JOIN(a)\n\t/* é */ USE(x)")];
    let expected = "\
In file included from main.hlsl:2:
a.h:3:10: error: pasting forms 'x+', which is not one token [invalid-paste]
\t/* é */ USE(x)
\t        ^
a.h:2:16: note: expanded from macro 'USE'
#define USE(a) JOIN(a)
               ^
a.h:1:19: note: expanded from macro 'JOIN'
#define JOIN(a) a ## +
                  ^
";
    assert_eq!(run("\n#include \"a.h\"", &files).rendered, expected);
}

#[test]
fn long_lines_are_clipped_around_the_caret() {
    let padding = "0 + ".repeat(1000);
    let rendered = run(format!("#if {padding}@ {padding}\n#endif"), &[]).rendered;
    let lines: Vec<_> = rendered.lines().collect();
    assert!(lines[0].starts_with("main.hlsl:1:4005: error"));
    assert!(lines[1].len() < 200 && lines[1].starts_with("...") && lines[1].ends_with("..."));
    assert_eq!(lines[1].find('@'), lines[2].find('^'));
}

#[test]
fn control_characters_are_not_passed_on() {
    assert!(!run("#error \x1b[2J", &[]).rendered.contains('\x1b'));
}

#[test]
fn a_binary_input_has_word_offsets() {
    let error = Diagnostic::error(source::Problem::InvalidSpirv, Location::word(12), "bad id");
    assert_eq!(SourceMap::binary("a.spv").render(&error), "a.spv: word 12: error: bad id [invalid-spirv]\n");
}
