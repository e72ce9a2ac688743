//! What the fuzz targets share. `docs/limits.md` says how to run them.

#[path = "../../crates/pentad/tests/limits/trial.rs"]
mod trial;

pub use trial::{examine, observe};

use pentad::{Engine, ErrorKind, Language, Value};
use std::sync::LazyLock;

/// The engine of the property tests.
pub static ENGINE: LazyLock<Engine> = LazyLock::new(trial::engine);

/// Has fscript read a document with `load`, walk it, and write it in both formats. Only a limit may stop that.
pub fn read_document(load: &str, bytes: &[u8]) {
    let text = format!(
        "document = {load}(data)
        for_in (item, document) {{ print(item, len(item)) }}
        print(document.[0].#name, json_load(json_save(document)), ubjson_load(ubjson_save(document)))
        document"
    );
    let mut context = ENGINE.context();
    context.set("data", Value::Bytes(bytes.into())).expect("libFuzzer's inputs are far below the memory limit");
    if let Err(error) = context.run(&ENGINE.compile(Language::Fscript2, &text).unwrap()) {
        assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error:?}");
    }
}
