//! `pentad compile` and `pentad decompile` as a user meets them.

use std::{fs, process::Command};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.0.path().join(name), text).unwrap());
        folder
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// Runs `pentad`, which must end with `status`, and gives what it wrote to standard output and then to error.
    fn pentad(&self, arguments: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pentad"));
        let output = command.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {text}");
        text
    }
}

#[test]
fn each_form_of_eve_runs_and_those_with_a_script_decompile() {
    let folder = Folder::with(&[("rules.es", "if($t>1){fan(2)} # why")]);
    for (form, file) in [("pbc", "rules.pbc"), ("eve-json", "rules.json"), ("code", "rules.bin")] {
        assert_eq!(folder.pentad(&format!("compile rules.es --emit {form} -o {file}"), 0), "");
        assert_eq!(folder.pentad(&format!("run {file} --set t=2"), 0), "{\"action\":\"fan\",\"args\":[2]}\n");
        assert!(folder.pentad(&format!("disasm {file}"), 0).contains("CallValue"));
    }
    for file in ["rules.pbc", "rules.json"] {
        assert_eq!(folder.pentad(&format!("decompile {file}"), 0), "if ($t > 1) {\n  fan(2)\n}\n");
    }
    assert!(folder.pentad("decompile rules.bin", 1).contains("does not carry its script"));
}

#[test]
fn a_template_is_recovered_with_its_includes() {
    let folder = Folder::with(&[("cell.script", "a {% include '{{ tool }}.script' %}"), ("grip.script", "b")]);
    assert!(folder.pentad("compile cell.script", 1).contains("--vars"));
    folder.pentad("compile cell.script --set tool=grip", 0);
    folder.pentad("decompile cell.pbc -o out/cell.script", 0);
    assert_eq!(folder.pentad("run out/cell.script --set tool=grip", 0), "a b");
    fs::write(folder.0.path().join("out/grip.script"), "edited").unwrap();
    assert!(folder.pentad("decompile cell.pbc -o out/cell.script", 1).contains("would replace"));
    assert_eq!(folder.read("out/grip.script"), b"edited");
}

#[test]
fn mistakes_lose_nothing() {
    let folder = Folder::with(&[("good.sel", "1"), ("bad.sel", "1 +"), ("old.pbc", "old")]);
    folder.pentad("compile bad.sel -o old.pbc", 1);
    folder.pentad("compile good.sel -o ./good.sel", 2);
    folder.pentad("compile good.sel --emit eve-json", 2);
    assert!(folder.pentad("run old.pbc", 1).contains("`old.pbc`: it is not a compiled file"));
    assert_eq!((folder.read("good.sel"), folder.read("old.pbc")), (b"1".into(), b"old".into()));
}
