//! Any bytes as UBJSON.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pentad_fuzz::read_document("ubjson_load", bytes));
