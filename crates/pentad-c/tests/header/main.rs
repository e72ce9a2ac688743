//! Keeps the header in step with the source, and the guide with the examples.
//!
//! `UPDATE=1 cargo test -p pentad-c --test header` writes the header again.

mod generate;

use std::{fs, path::Path};

/// In the header's order. A type has to come before its uses, unless it is a struct behind a pointer.
const MODULES: &[&str] = &[
    "status",
    "failure",
    "error",
    "value/layout",
    "value",
    "callback",
    "call",
    "object",
    "engine",
    "source",
    "services",
    "script",
    "check",
    "context",
    "run",
];

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

fn files(folder: &str) -> impl Iterator<Item = String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).map(read)
}

#[test]
fn the_header_is_in_step() {
    let sources: Vec<_> = MODULES.iter().map(|module| read(format!("src/{module}.rs"))).collect();
    let count = |source: &String| source.matches("#[unsafe(no_mangle)]").count();
    let exported: usize = files("src").chain(files("src/value")).map(|source| count(&source)).sum();
    assert_eq!(sources.iter().map(count).sum::<usize>(), exported, "a module that exports functions is not listed");

    let header = read("tests/header/frame.h").replace("DECLARATIONS\n", &generate::declarations(&sources));
    if std::env::var_os("UPDATE").is_some() {
        fs::write("include/pentad.h", &header).unwrap();
    }
    assert!(header == read("include/pentad.h"), "include/pentad.h is out of date; run this test with UPDATE=1");
}

#[test]
fn the_guide_quotes_the_examples() {
    let unindent = |text: &str| text.lines().map(|line| format!("{}\n", line.trim())).collect::<String>();
    let examples: Vec<_> = files("examples").map(|example| unindent(&example)).collect();
    let guide = read("../../docs/c.md");
    let blocks = guide.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let code: Vec<_> = blocks.filter(|(tag, _)| ["c", "cpp", "cmake"].contains(tag)).collect();
    assert!(!code.is_empty());
    for (_, block) in code {
        assert!(examples.iter().any(|example| example.contains(&unindent(block))), "no example holds:\n{block}");
    }
}

#[test]
fn the_guide_names_only_what_exists() {
    let (header, guide) = (read("include/pentad.h") + &read("include/pentad.hpp"), read("../../docs/c.md"));
    let words = |text| str::split(text, |letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    for name in words(&guide).filter(|word| word.to_lowercase().starts_with("pentad_") && !word.ends_with('_')) {
        assert!(name == "pentad_c" || words(&header).any(|word| word == name), "{name}");
    }
}
