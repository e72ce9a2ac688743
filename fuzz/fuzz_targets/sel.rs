//! Any text as a script of sel.

#![no_main]

use pentad::Language;
use pentad_fuzz::{ENGINE, examine};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    examine(&ENGINE, Language::Sel, text);
});
