//! Any bytes as JSON, for fscript's reader and for the host's.

#![no_main]

use pentad::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pentad_fuzz::read_document("json_load", bytes);
    match Value::from_json(&String::from_utf8_lossy(bytes)) {
        Ok(value) => {
            let written = value.to_json();
            assert_eq!(Value::from_json(&written).unwrap().to_json(), written);
        }
        Err(error) => assert!(!error.report(false).is_empty()),
    }
});
