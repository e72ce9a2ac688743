//! An include stays inside its allowed folders.

use crate::{Ending, Folder};
use std::os::unix::fs::symlink;

fn site() -> Folder {
    let folder = Folder::new();
    folder.write("site/parts/inside.script", "inside").write("site-other/outside.script", "outside");
    for (link, target) in [
        ("site/file-link.script", "../site-other/outside.script"),
        ("site/folder-link", "../site-other"),
        ("site/own-link.script", "parts/inside.script"),
        ("site/loop.script", "loop.script"),
    ] {
        symlink(target, folder.0.path().join(link)).unwrap();
    }
    folder
}

/// Includes a name as a constant, by data, and from another include.
fn endings(folder: &Folder, name: &str, options: &str) -> [Ending; 3] {
    folder.write("site/relay.script", format!("{{% include '{name}' %}}"));
    [name, "{{ name }}", "relay.script"].map(|written| {
        folder.write("site/main.script", format!("{{% include '{written}' %}}"));
        folder.run(&format!("site/main.script --set 'name={name}' {options}"))
    })
}

#[test]
fn dots_absolute_names_and_links_do_not_lead_out() {
    let folder = site();
    let absolute = folder.0.path().join("site-other/outside.script");
    for name in [
        "../site-other/outside.script",
        "parts/../../site-other/outside.script",
        absolute.to_str().unwrap(),
        "file-link.script",
        "folder-link/outside.script",
        "folder-link/../site-other/outside.script",
    ] {
        for ending in endings(&folder, name, "") {
            ending.assert_fails(1, &["no allowed folder", "--include-dir", ".script:1:"]);
            assert!(ending.output.is_empty());
        }
        assert_eq!(endings(&folder, name, "--include-dir site-other"), ["outside"; 3].map(Ending::printing));
    }
}

#[test]
fn the_error_does_not_tell_what_exists_outside() {
    for name in ["../site-other/missing.script", "folder-link/missing.script"] {
        endings(&site(), name, "").iter().for_each(|ending| ending.assert_fails(1, &["no allowed folder"]));
    }
}

#[test]
fn dots_absolute_names_and_links_that_stay_inside_work() {
    let folder = site();
    let absolute = folder.0.path().join("site/parts/inside.script");
    for name in ["parts/../parts/inside.script", absolute.to_str().unwrap(), "own-link.script"] {
        assert_eq!(endings(&folder, name, ""), ["inside"; 3].map(Ending::printing));
    }
}

#[test]
fn only_a_plain_file_is_included() {
    for name in ["parts", "loop.script"] {
        endings(&site(), name, "").iter().for_each(|ending| ending.assert_fails(1, &["cannot find the include"]));
    }
}
