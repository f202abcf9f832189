use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use root_signature::{Class, Purpose, RootSignature, Text, UNBOUNDED, Use, Version, Viewer};
use source::{Diagnostic, Location};

/// A location is a byte's offset plus one.
fn parse(source: &str, version: Version) -> Result<RootSignature, Diagnostic> {
    let mut text = Text::new(Location::UNKNOWN);
    text.push(source, (1..).map(Location));
    RootSignature::parse(&text, version, Purpose::InShader)
}

fn hex(source: &str, version: Version) -> String {
    parse(source, version).unwrap().words().iter().map(|word| format!("{word:x}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn both_versions_give_the_words_that_dxc_does() {
    let source = "CBV(b0), DescriptorTable(SRV(t1, numDescriptors=2), UAV(u3), visibility=SHADER_VISIBILITY_PIXEL), \
                  RootConstants(b4, num32BitConstants=3), StaticSampler(s1)";
    let sampler = "55 1 1 1 0 10 4 2 0 7f7fffff 1 0 0";
    assert_eq!(
        hex(source, Version::V1_1),
        format!("2 3 18 1 8c 0 2 0 3c 0 5 48 1 0 80 0 0 0 2 50 0 2 1 0 0 ffffffff 1 1 3 0 0 ffffffff 4 0 3 {sampler}")
    );
    assert_eq!(
        hex(source, Version::V1_0),
        format!("1 3 18 1 80 0 2 0 3c 0 5 44 1 0 74 0 0 2 4c 0 2 1 0 ffffffff 1 1 3 0 ffffffff 4 0 3 {sampler}")
    );
    assert_eq!(hex("", Version::V1_1), "2 0 18 0 18 0");
}

#[test]
fn an_error_points_at_its_cause() {
    // The error is at the caret, which is taken out.
    let cases = [
        ("CBV(^t0)", "a register such as b0"),
        ("CBV(b0, ^b1)", "one register"),
        ("^CBV(space=1)", "needs a register"),
        ("CBV(b0) ^CBV(b1)", "','"),
        ("CBV(b0,^\tspace=1)", "tabs"),
        ("CBV(b^0", "ends"),
        ("CBV(b0, space=^0x10)", "decimal"),
        ("CBV(b0, space=^4294967280)", "reserved"),
        ("CBV(b0, space=1, ^SPACE=1)", "twice"),
        ("CBV(b0, flags=^DATA_STATIC|DATA_VOLATILE)", "one DATA_"),
        ("CBV(b0, flags=DATA_STATIC|^DESCRIPTORS_VOLATILE)", "one of DATA_VOLATILE"),
        ("RootFlags(0), ^RootFlags(0)", "only one"),
        ("RootFlags(^LOCAL_ROOT_SIGNATURE)", "LOCAL"),
        ("^RootConstants(b0)", "num32BitConstants"),
        ("DescriptorTable(SRV(t0), ^Sampler(s0))", "mix"),
        ("DescriptorTable(SRV(t0, numDescriptors=unbounded), ^UAV(u0))", "needs an offset"),
        ("DescriptorTable(^SRV(t4294967295, numDescriptors=2))", "last register"),
        ("DescriptorTable(Sampler(s0, flags=^DATA_STATIC))", "no data"),
        ("DescriptorTable(SRV(t0, numDescriptors=4)), ^SRV(t3, visibility=SHADER_VISIBILITY_HULL)", "t3, space0 twice"),
        ("StaticSampler(s0, mipLODBias=^16)", "15.99"),
        ("StaticSampler(s0, maxLOD=^1e39)", "float"),
    ];
    for (marked, message) in cases {
        let error = parse(&marked.replace('^', ""), Version::V1_1).unwrap_err();
        assert_eq!(Some(error.location.0 as usize - 1), marked.find('^'), "{marked}");
        assert!(error.message.contains(message), "{marked}: {}", error.message);
    }
    assert!(parse("CBV(b0, flags=0)", Version::V1_0).unwrap_err().message.contains("version 1.1"));
}

#[test]
fn a_shader_gets_only_what_is_bound_for_its_stage() {
    let source = "RootFlags(DENY_VERTEX_SHADER_ROOT_ACCESS), SRV(t0), SRV(t9, visibility=SHADER_VISIBILITY_PIXEL), \
                  DescriptorTable(SRV(t1, numDescriptors=2), SRV(t3))";
    let signature = parse(source, Version::V1_1).unwrap();
    let cases = [
        (Viewer::Pixel, 0, 1, false, ""),
        (Viewer::Pixel, 9, 1, false, ""),
        (Viewer::Compute, 1, 2, true, ""),
        (Viewer::Compute, 2, UNBOUNDED, true, ""),
        (Viewer::Pixel, 0, 1, true, "outside a descriptor table"),
        (Viewer::Pixel, 2, 2, true, "only t1 to t2"),
        (Viewer::Pixel, 4, 1, true, "does not bind"),
        (Viewer::Compute, 9, 1, false, "only for SHADER_VISIBILITY_PIXEL"),
        (Viewer::Vertex, 0, 1, false, "DENY_VERTEX"),
    ];
    for (viewer, first, count, needs_table, fault) in cases {
        let used = Use { name: "a", class: Class::Srv, space: 0, first, count, needs_table, location: Location(1) };
        let message = signature.check(viewer, [used]).err().map_or(String::new(), |error| error.message);
        assert!(message.contains(fault) && message.is_empty() == fault.is_empty(), "{used:?}: {message}");
    }
}

const WORDS: &str = "( ( ) ) , , , = | RootFlags( CBV( SRV( Sampler( DescriptorTable( StaticSampler( RootConstants( b0 \
    t1 s4294967295 é \t space= flags= offset= numDescriptors= maxLOD= 0 1 4294967295 -.5e3f unbounded DATA_STATIC";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_words_give_a_signature_or_a_located_error(
        opening in prop::sample::select(&["", "DescriptorTable(SRV(t0,", "StaticSampler(s0,"][..]),
        words in prop::collection::vec(prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..12),
    ) {
        let source = format!("{opening}{}", words.join(" "));
        match parse(&source, Version::V1_1) {
            Ok(signature) => prop_assert_eq!(signature.words()[0], 2),
            Err(error) => prop_assert!((1..=source.len() as u32).contains(&error.location.0)),
        }
    }

    #[test]
    fn ranges_are_refused_exactly_when_one_stage_sees_a_register_twice(
        ranges in prop::collection::vec((0..2u32, 0..24u32, 1..6u32, 0..3usize), 0..7),
    ) {
        let tables = ranges.iter().map(|&(space, first, count, stage)| {
            let stage = ["ALL", "VERTEX", "PIXEL"][stage];
            format!("DescriptorTable(UAV(u{first},space={space},numDescriptors={count}),visibility=SHADER_VISIBILITY_{stage}),")
        });
        let overlaps = ranges.iter().enumerate().any(|(at, a)| {
            ranges[..at].iter().any(|b| a.0 == b.0 && a.1 < b.1 + b.2 && b.1 < a.1 + a.2 && (a.3 == b.3 || a.3 * b.3 == 0))
        });
        prop_assert_eq!(parse(&tables.collect::<String>(), Version::V1_1).is_err(), overlaps);
    }
}
