//! The libFuzzer harnesses. `FUZZ_LANGUAGE` is `hlsl` or `spirv`; `run` has the details.
#![no_main]

mod faults;
mod hlsl;
mod settings;
mod spirv;
mod targets;

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

static IS_SPIRV: LazyLock<bool> = LazyLock::new(|| std::env::var("FUZZ_LANGUAGE").is_ok_and(|it| it == "spirv"));

fuzz_target!(|input: &[u8]| faults::watch(input, if *IS_SPIRV { spirv::run } else { hlsl::run }));

// Random bytes seldom get past a parser, so most mutations work on whole tokens or instructions.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut dice = fastrand::Rng::with_seed(seed.into());
    let mutate = if *IS_SPIRV { spirv::mutate } else { hlsl::mutate };
    match (dice.u8(..5) > 0).then(|| mutate(&data[..size], &mut dice)).flatten() {
        Some(mutated) if mutated.len() <= max_size => {
            data[..mutated.len()].copy_from_slice(&mutated);
            mutated.len()
        }
        _ => fuzzer_mutate(data, size, max_size),
    }
});
