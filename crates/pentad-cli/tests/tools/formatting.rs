//! `pentad fmt` on files.

use super::run;
use std::fs;

const UNTIDY: &str = "x=1 // é\nprint( x )\n";
const TIDY: &str = "x = 1 // é\nprint(x)\n";

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    fn wide(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }
    type Save = fn(&str) -> Vec<u8>;
    let forms: [(&str, Save); 7] = [
        ("", |text| text.into()),
        ("", |text| text.replace('\n', "\r\n").into()),
        ("", |text| format!("\u{feff}{text}").into()),
        ("", |text| wide(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
        ("", |text| wide(text, u16::to_be_bytes)),
        ("", |text| text.chars().map(|letter| letter as u8).collect()),
        (" --encoding windows-1252", |text| text.chars().map(|letter| letter as u8).collect()),
    ];
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.fs");
    for (options, save) in forms {
        fs::write(&file, save(UNTIDY)).unwrap();
        assert_eq!(run(folder.path(), &format!("fmt --check a.fs{options}")), (1, "a.fs\n".into()));
        assert_eq!(fs::read(&file).unwrap(), save(UNTIDY));
        assert_eq!(run(folder.path(), &format!("fmt --write a.fs{options}")), (0, String::new()));
        assert_eq!(fs::read(&file).unwrap(), save(TIDY));
        assert_eq!(run(folder.path(), &format!("fmt --check a.fs{options}")), (0, String::new()));
    }
}

#[test]
fn a_line_end_in_a_string_is_not_converted() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.fs"), "x=\"a\nb\"\r\nprint(len(x))\r\n").unwrap();
    assert_eq!(run(folder.path(), "fmt --write a.fs").0, 0);
    assert_eq!(run(folder.path(), "run a.fs").1.trim(), "3");
}

#[test]
fn a_folder_is_formatted_but_for_what_has_errors_or_is_no_script() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        [("a.fs", "x=(", "x=("), ("in/b.fs", UNTIDY, TIDY), ("c.txt", UNTIDY, UNTIDY), (".git/d.fs", UNTIDY, UNTIDY)];
    for (name, before, _) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), before).unwrap();
    }
    assert_eq!(run(folder.path(), "fmt .").0, 2);
    let (status, output) = run(folder.path(), "fmt --write .");
    assert!(status == 1 && output.contains("a.fs:1:"), "{output}");
    for (name, _, after) in files {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), after);
    }
    assert_eq!(fs::read_dir(folder.path().join("in")).unwrap().count(), 1);
}

#[test]
fn printing_changes_no_file_and_compiled_files_are_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.fs"), UNTIDY).unwrap();
    assert_eq!(run(folder.path(), "fmt a.fs"), (0, TIDY.into()));
    assert_eq!(run(folder.path(), "fmt --strip-comments a.fs"), (0, "x = 1\nprint(x)\n".into()));
    assert_eq!(fs::read_to_string(folder.path().join("a.fs")).unwrap(), UNTIDY);
    assert_eq!(run(folder.path(), "compile a.fs -o a.pbc").0, 0);
    let compiled = fs::read(folder.path().join("a.pbc")).unwrap();
    assert_eq!(run(folder.path(), "fmt --write a.pbc").0, 1);
    assert_eq!(fs::read(folder.path().join("a.pbc")).unwrap(), compiled);
}

#[cfg(unix)]
#[test]
fn write_replaces_the_file_behind_a_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.fs");
    fs::write(&file, UNTIDY).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("a.fs", folder.path().join("link.fs")).unwrap();
    let before = fs::metadata(&file).unwrap();
    assert_eq!(run(folder.path(), "fmt --write link.fs").0, 0);
    let after = fs::metadata(&file).unwrap();
    assert_eq!((fs::read_to_string(&file).unwrap(), after.mode()), (TIDY.into(), before.mode()));
    assert_ne!(after.ino(), before.ino(), "the file was written in place");
}
