//! DXIL and DXBC containers, through the reflector.
#![no_main]

use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    // Unsigned, or the checksum would stop every mutation at the header.
    let mut bytes = input.to_vec();
    if let Some(digest) = bytes.get_mut(4..20) {
        digest.fill(0);
    }
    // Only that it returns matters.
    let _ = d3d_reflector::reflect_all(&bytes);
});
