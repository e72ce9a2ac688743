//! Keeps `docs/fscript-functions.md` in step with the declarations. `UPDATE=1` rewrites it.

#![cfg(all(feature = "fscript-modules", feature = "help"))]

use pentad_stdlib::fscript::{CLASSIC, CURRENT, FORMS};
use std::{collections::BTreeSet, fs};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/fscript-functions.md");

const INTRODUCTION: &str = "# Functions of fscript and fscript2

<!-- Generated from the declarations: UPDATE=1 cargo test -p pentad-stdlib --test function_reference -->

The language itself is described in [fscript and fscript2](fscript.md). On this page:

- `[name]` is optional, and `name..` stands for any number of arguments.
- An integer result is an i32 unless its type is given. This matters in fscript2, where only i32 minus i32 is an
  integer: `len(text) - 1` is an f64.
- Where text is expected, any other value counts as its text.
- `data` is a string, a binary, or a pointer, which needs the `size` after it. A size is clipped to the bytes that are
  there. A pointer is a checked handle that keeps its bytes alive, so it can reach nothing else.
- A call with the wrong number or type of arguments is a soft failure: it warns, gives 0 unless its entry says
  otherwise, and the script goes on.

Each module of fscript2 is a Cargo feature, named after it: `fscript-str`, `fscript-date-time` and so on.
`fscript-modules` turns on all of them.

AWTK's modules for files, streams, sockets, serial ports, settings and widgets are left to the host. Calling one of
their functions warns and gives 0, until the host adds a function of that name with `Engine::function`.
";

fn section<'a>(page: &mut String, title: &str, entries: impl Iterator<Item = [&'a str; 3]>) {
    page.push_str(&format!("\n## {title}\n\n| Call | Result |\n|---|---|\n"));
    for [name, parameters, help] in entries {
        page.push_str(&format!("| `{name}({parameters})` | {} |\n", help.replace('|', "\\|")));
    }
}

fn reference() -> String {
    let mut page = INTRODUCTION.to_owned();
    for (title, is_classic) in [("Control and operators", true), ("Control in fscript2", false)] {
        let forms = FORMS.iter().filter(|form| form.is_classic == is_classic);
        section(&mut page, title, forms.map(|form| [form.name, form.parameters, form.help]));
    }
    let mut seen = BTreeSet::new();
    for module in CLASSIC.modules.iter().chain(CURRENT.modules).filter(|module| seen.insert(module.name)) {
        let natives = module.natives.iter().filter(|native| !native.is_internal());
        section(&mut page, module.name, natives.map(|native| [native.name, native.parameters, native.help]));
    }
    page
}

#[test]
fn the_reference_is_in_step() {
    if std::env::var_os("UPDATE").is_some() {
        fs::write(PAGE, reference()).unwrap();
    }
    let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    assert!(page == reference(), "docs/fscript-functions.md is out of step; run this test with UPDATE=1");
}

#[test]
fn each_name_is_declared_once_in_an_edition() {
    for library in [&CLASSIC, &CURRENT] {
        let mut names = BTreeSet::new();
        for name in library.natives().map(|native| native.name).chain(FORMS.iter().map(|form| form.name)) {
            assert!(names.insert(name), "`{name}` is declared twice");
        }
    }
}
