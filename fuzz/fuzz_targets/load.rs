//! Any bytes as compiled code, with no checksum in the way. What the verifier accepts must be safe to run.

#![no_main]

use pentad_fuzz::{ENGINE, observe};

libfuzzer_sys::fuzz_target!(|image: &[u8]| {
    if let Ok(script) = pentad::internal::load_image(image) {
        assert!(!script.disassemble().is_empty());
        observe(&ENGINE, &script, u64::MAX);
        observe(&ENGINE, &script, 7);
    }
});
