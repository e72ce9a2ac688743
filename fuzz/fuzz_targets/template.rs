//! Any text as a template. Zero bytes part it from its includes, of which the length of a name picks one.

#![no_main]

use pentad::{Error, ErrorKind, Language, Source};
use pentad_fuzz::{ENGINE, examine};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut files: Vec<Vec<u8>> = text.split(|&byte| byte == 0).map(Vec::from).collect();
    let (main, mut engine) = (files.remove(0), ENGINE.clone());
    engine.on_include(move |include| {
        let index = include.name.len() % (files.len() + 1);
        let text = files.get(index).ok_or_else(|| Error::new(ErrorKind::Include, "no such file"))?;
        Ok(Source::new(Language::Template, index.to_string(), text.clone()))
    });
    examine(&engine, Language::Template, &main);
});
