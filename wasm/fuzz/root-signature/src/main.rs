//! The root signature parser, and all that follows it. It is a program of its own so that it builds in seconds.
#![no_main]

use libfuzzer_sys::fuzz_target;
use root_signature::{Class, Purpose, RootSignature, Text, UNBOUNDED, Use, Version, Viewer};
use source::Location;

fuzz_target!(|input: &[u8]| run(&String::from_utf8_lossy(input)));

fn run(source: &str) {
    let mut text = Text::new(Location::UNKNOWN);
    text.push(source, (1..).map(Location));
    for (version, purpose) in [(Version::V1_0, Purpose::InShader), (Version::V1_1, Purpose::Alone)] {
        match RootSignature::parse(&text, version, purpose) {
            Ok(signature) => use_signature(&signature),
            Err(error) => assert!((1..=source.len()).contains(&(error.location.0 as usize)), "an error has no place"),
        }
    }
}

fn use_signature(signature: &RootSignature) {
    let words = signature.words();
    assert_eq!(words[4] as usize + 52 * words[3] as usize, 4 * words.len(), "static samplers must end the part");
    for class in [Class::Srv, Class::Uav, Class::Cbv, Class::Sampler] {
        for (viewer, first, count) in [(Viewer::Vertex, 0, 1), (Viewer::Pixel, 1, 3), (Viewer::Compute, 2, UNBOUNDED)] {
            let used = Use { name: "a", class, space: 0, first, count, needs_table: true, location: Location::UNKNOWN };
            let _ = signature.check(viewer, [used]);
        }
    }
}
