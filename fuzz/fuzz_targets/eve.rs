//! Any text as a script of eve.

#![no_main]

use pentad::Language;
use pentad_fuzz::{ENGINE, examine};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    examine(&ENGINE, Language::Eve, text);
});
