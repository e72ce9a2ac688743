//! Runs the examples of the README and the other pages.
//!
//! - A `console` block is commands after `$ `, each followed by what it prints. They run in one shell each, in a
//!   scratch folder that has `examples/`.
//! - A block tagged with a language and followed by a `text` block is a script and what `pentad run` prints. A `json`
//!   block just before it holds its variables.
//! - In an `sh` block, what follows `cargo run --release --` must succeed.
//! - `rust` blocks are doctests of the `pentad` crate.

#![cfg(unix)]

use pentad::Language;
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// The path from the root and the text of each page.
fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let others = ["README.md", "ARCHITECTURE.md", "examples/greenhouse/README.md"].map(String::from);
    docs.filter(|name| name.ends_with(".md"))
        .chain(others)
        .map(|name| (name.clone(), fs::read_to_string(root().join(name)).unwrap()))
        .collect()
}

struct Block<'a> {
    tag: &'a str,
    text: &'a str,
    /// Whether no prose stands between it and the block before.
    is_adjacent: bool,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let parts: Vec<_> = page.split("\n```").collect();
    let block = |pair: &[_]| {
        let [prose, block]: [&str; 2] = pair.try_into().unwrap();
        let (tag, text) = block.split_once('\n').unwrap_or((block, ""));
        Block { tag, text, is_adjacent: prose.trim().is_empty() }
    };
    parts.chunks_exact(2).map(block).collect()
}

/// A complaint, unless a command prints what is expected, blanks at the ends of lines aside.
fn run(folder: &Path, command: &str, expected: &str) -> Option<String> {
    let programs = Path::new(env!("CARGO_BIN_EXE_pentad")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()))
        .current_dir(folder)
        .output()
        .unwrap();
    let tidy = |text: &str| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let found = String::from_utf8_lossy(&output.stdout);
    (tidy(&found) != tidy(expected)).then(|| format!("`{command}` should print\n{expected}\nbut printed\n{found}"))
}

fn check_page(page: &str) -> Vec<Option<String>> {
    let (folder, blocks, mut results) = (tempfile::tempdir().unwrap(), blocks(page), Vec::new());
    std::os::unix::fs::symlink(root().join("examples"), folder.path().join("examples")).unwrap();
    for (index, block) in blocks.iter().enumerate() {
        if block.tag == "console" {
            let joined = format!("\n{}", block.text.replace("\\\n", ""));
            let examples =
                joined.split("\n$ ").skip(1).map(|example| example.split_once('\n').unwrap_or((example, "")));
            results.extend(examples.map(|(command, expected)| run(folder.path(), command, expected)));
        } else if block.tag == "sh" {
            let joined = block.text.replace("\\\n", "");
            let commands = joined.lines().filter_map(|line| line.strip_prefix("cargo run --release -- "));
            results
                .extend(commands.map(|it| run(folder.path(), &format!("pentad {it} >/dev/null 2>&1; echo $?"), "0")));
        } else if let Ok(language) = block.tag.parse::<Language>() {
            let variables = blocks[..index].last().filter(|before| before.tag == "json" && block.is_adjacent);
            fs::write(folder.path().join("vars.json"), variables.map_or("{}", |it| it.text)).unwrap();
            fs::write(folder.path().join("script"), format!("{}\n", block.text)).unwrap();
            results.push(match blocks.get(index + 1).filter(|after| after.tag == "text" && after.is_adjacent) {
                Some(output) => run(
                    folder.path(),
                    &format!("pentad run --lang {language} --vars vars.json script 2>/dev/null"),
                    output.text,
                ),
                None => run(folder.path(), &format!("pentad disasm --lang {language} script >/dev/null"), ""),
            });
        }
    }
    results
}

#[test]
fn examples_print_what_the_pages_say() {
    let results: Vec<_> = pages()
        .into_iter()
        .flat_map(|(name, page)| check_page(&page).into_iter().map(move |it| (name.clone(), it)))
        .collect();
    let failures: Vec<_> =
        results.iter().filter_map(|(name, failure)| Some(format!("{name}: {}", failure.as_ref()?))).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(results.len() > 20, "only {} examples were found", results.len());
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let library = fs::read_to_string(root().join("crates/pentad/src/lib.rs")).unwrap();
    for (name, _) in pages().iter().filter(|(_, page)| blocks(page).iter().any(|block| block.tag == "rust")) {
        assert!(library.contains(&format!("../{name}\"")), "crates/pentad/src/lib.rs does not include {name}");
    }
}

#[test]
fn links_lead_somewhere() {
    for (name, page) in pages() {
        let prose: String = page.split("\n```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.is_empty() || target.contains("://") || root().join(&name).with_file_name(target).exists(),
                "{name} links to {target}"
            );
        }
    }
}
