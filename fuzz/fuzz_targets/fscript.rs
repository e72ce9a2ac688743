//! Any text as a script of both editions of fscript.

#![no_main]

use pentad::Language;
use pentad_fuzz::{ENGINE, examine};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    examine(&ENGINE, Language::Fscript, text);
    examine(&ENGINE, Language::Fscript2, text);
});
