//! Diagnostics, explanations and REPL sessions, held to the text in `snapshots/`.
//!
//! A case starts with `=== what it shows` and has a folder of its own. `--- file NAME` writes a file there, and
//! `--- run ARGUMENTS [< FILE]` is followed by all that the command prints. `UPDATE_SNAPSHOTS=1` rewrites those parts.

use std::{fs, path::Path};

/// A case as it would be written for what the commands print now.
fn replay(case: &str) -> String {
    let (folder, mut sections) = (tempfile::tempdir().unwrap(), case.trim_end().split("\n--- "));
    let mut replayed = format!("=== {}\n", sections.next().unwrap());
    for section in sections {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        let body = match heading.split_once(' ').unwrap() {
            ("file", name) => {
                fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
                fs::write(folder.path().join(name), format!("{body}\n")).unwrap();
                body.into()
            }
            ("run", line) => {
                let (arguments, input) = line.split_once(" < ").map_or((line, None), |(it, file)| (it, Some(file)));
                let mut command = super::command(folder.path(), arguments);
                if let Some(file) = input {
                    command.stdin(fs::File::open(folder.path().join(file)).unwrap());
                }
                let (status, output) = super::finish(command);
                output.lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>()
                    + &format!("[exit {status}]")
            }
            _ => panic!("unknown section `{heading}`"),
        };
        replayed += &format!("--- {heading}\n{body}\n");
    }
    replayed
}

fn compare(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/tools/snapshots/{name}.txt"));
    let text = format!("\n{}", fs::read_to_string(&path).unwrap());
    let cases: Vec<_> = text.split("\n=== ").skip(1).map(|case| (case, replay(case))).collect();
    assert!(!cases.is_empty());
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return fs::write(path, cases.into_iter().map(|(_, found)| found).collect::<Vec<_>>().join("\n")).unwrap();
    }
    for (expected, found) in cases {
        assert!(found == format!("=== {}\n", expected.trim_end()), "expected\n{expected}\nfound\n{found}");
    }
}

#[test]
fn syntax() {
    compare("syntax");
}

#[test]
fn traps() {
    compare("traps");
}

#[test]
fn host() {
    compare("host");
}

#[test]
fn explain() {
    compare("explain");
}

#[test]
fn repl() {
    compare("repl");
}
