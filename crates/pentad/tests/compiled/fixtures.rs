//! Files that version 1 wrote, which every later release must open. They are never written again.
//!
//! They pin what the instructions and internal functions that they use mean. `expected.jsonl` gives each file's variables, its output, and the kind of its error.

use crate::{outcome, support::Case, with_other_bytecode};
use pentad::{Engine, Value, internal::bytecode_description};
use std::{collections::BTreeSet, fs};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compiled");

pub fn all() -> Vec<(Case, Vec<u8>)> {
    let read = |line| {
        let entry = Value::from_json(line).unwrap();
        let text = |key| entry.get(key).and_then(Value::as_str).map(String::from);
        let name = text("file").unwrap();
        let file = fs::read(format!("{FOLDER}/version-1/{name}")).unwrap();
        let language = Engine::new().unpack(&name, &file).unwrap().language();
        let variables = if let Some(Value::Map(entries)) = entry.get("vars") { entries.clone() } else { Vec::new() };
        (Case { variables, output: text("output"), error: text("error"), ..Case::new(name, language, "") }, file)
    };
    fs::read_to_string(format!("{FOLDER}/version-1/expected.jsonl")).unwrap().lines().map(read).collect()
}

#[test]
fn version_1_files_run_as_they_are_and_compiled_again() {
    let fixtures = all();
    assert_eq!(fixtures.iter().map(|(case, _)| case.language.name()).collect::<BTreeSet<_>>().len(), 6);
    for (case, file) in fixtures {
        for bytes in [with_other_bytecode(&file), file] {
            let (output, error) = outcome(&case, |engine| engine.load(&bytes));
            let found = (Some(output), error.map(|kind| format!("{kind:?}")));
            assert_eq!(found, (case.output.clone(), case.error.clone()), "{}\n{RAISE}", case.name);
        }
    }
}

const RAISE: &str = "If the meaning of stored code has to change, raise `VERSION` in crates/pentad-vm/src/bytecode.rs, \
                     so that old files are compiled again.";

#[test]
fn the_bytecode_changes_only_with_its_version() {
    let (path, current) = (format!("{FOLDER}/bytecode.txt"), bytecode_description());
    let recorded = fs::read_to_string(&path).unwrap();
    let (old, new): (BTreeSet<_>, BTreeSet<_>) = (recorded.lines().collect(), current.lines().collect());
    let lost: Vec<_> = old.difference(&new).collect();
    let has_new_version = lost.iter().any(|line| line.starts_with("bytecode "));
    assert!(lost.is_empty() || has_new_version, "stored code relies on {lost:#?}\n{RAISE}");
    if std::env::var_os("UPDATE").is_some() {
        return fs::write(path, current).unwrap();
    }
    assert!(old == new, "record the additions or the new version: UPDATE=1 cargo test -p pentad --test compiled");
}
