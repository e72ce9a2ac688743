//! `pentad run` and `pentad disasm` as a user meets them.

use std::{
    fs,
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

const PENTAD: &str = env!("CARGO_BIN_EXE_pentad");

/// The exit status, standard output and standard error of a program in a folder that holds `files`.
fn run_program(program: &Path, arguments: &[&str], files: &[(&str, &str)], input: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut command = Command::new(program);
    command.args(arguments).current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn pentad(arguments: &[&str], files: &[(&str, &str)]) -> (i32, String, String) {
    run_program(PENTAD.as_ref(), arguments, files, "")
}

#[test]
fn an_error_shows_its_place_a_caret_and_a_suggestion() {
    let expected = "\
error: name 'presure' is not defined
 --> pump.pyi:3:9
  |
3 | print 2*presure
  |         ^^^^^^^
  |
  = help: did you mean `pressure`?
";
    let script = [("pump.pyi", "print 1\nvar pressure 2\nprint 2*presure\n")];
    assert_eq!(pentad(&["run", "pump.pyi"], &script), (1, "1\n".into(), expected.into()));
}

#[test]
fn an_error_names_the_calls_that_led_to_it() {
    let (status, _, error) = pentad(&["run", "a.fs"], &[("a.fs", "function f(n) { return 1 % n }\n\nf(0)")]);
    assert!(status == 1 && error.contains("a.fs:1:24") && error.contains("reached from a.fs:3:1"), "{error}");
}

#[test]
fn each_failure_has_its_status() {
    let files = [("a.txt", "1"), ("broken.json", "{\n\"a\": }"), ("list.json", "[]")];
    for (arguments, expected, mentioned) in [
        ("run a.txt", 2, "eve (.es), sel (.sel), fscript (.fscript), fscript2 (.fs)"),
        ("run --lang lua a.txt", 2, "pyi (.pyi, .scr)"),
        ("run -", 2, "--lang"),
        ("run -e 1 --set x", 2, "NAME=VALUE"),
        ("run -e 1 --encoding klingon", 2, "klingon"),
        ("run missing.sel", 1, "missing.sel"),
        ("run -e 1 --vars broken.json", 1, "broken.json:2:6"),
        ("run -e 1 --vars list.json", 1, "one object"),
        ("run -e 1+", 1, "<source>:1:"),
        ("run --lang fscript -e x=1", 1, "fscript2"),
        ("run --lang fscript2 --max-steps 500 -e while(true){}", 3, "--max-steps"),
    ] {
        let (status, output, error) = pentad(&arguments.split(' ').collect::<Vec<_>>(), &files);
        assert!(status == expected && output.is_empty() && error.contains(mentioned), "{arguments}: {status} {error}");
    }
}

#[test]
fn set_reads_each_kind_of_value() {
    for (text, expected) in [
        ("5", "5"),
        ("20.0", "20.0"),
        ("+.5", "0.5"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("true", "true"),
        ("v5.23", r#"{"$version":"5.23.0.0"}"#),
        (r#"{"b":[1,null],"a":"x"}"#, r#"{"b":[1,null],"a":"x"}"#),
        ("192.168.1.5", r#""192.168.1.5""#),
        ("007", r#""007""#),
        ("NaN", r#""NaN""#),
        ("a=\"b\"\n", r#""a=\"b\"\n""#),
        ("", r#""""#),
    ] {
        assert_eq!(pentad(&["run", "-e", "x", "--json", "--set", &format!("x={text}")], &[]).1.trim_end(), expected);
    }
}

#[test]
fn set_wins_over_files_and_toml_keeps_its_order() {
    let files = [("v.toml", "a = 1\n[t]\nz = 1.0\ny = 'x'\n")];
    assert_eq!(
        pentad(&["run", "-e", "str(a) + str(t)", "--set", "a=2", "--vars", "v.toml"], &files).1,
        "\"2{'z': 1.0, 'y': 'x'}\"\n"
    );
}

#[test]
fn a_script_comes_from_standard_input() {
    assert_eq!(run_program(PENTAD.as_ref(), &["run", "--lang", "pyi", "-"], &[], "print 6*7").1, "42\n");
}

#[test]
fn a_soft_failure_warns_once_or_under_strict_fails() {
    let script = [("a.fs", "repeat_times(3) { beep() } print('on')")];
    let (status, output, warnings) = pentad(&["run", "a.fs"], &script);
    assert_eq!((status, output.as_str(), warnings.matches("warning: ").count()), (0, "on \n", 1));
    let (status, output, error) = pentad(&["run", "a.fs", "--strict"], &script);
    assert!(status == 1 && output.is_empty() && error.starts_with("error: ") && error.contains("beep"), "{error}");
}

#[test]
fn repeat_keeps_the_variables_and_reports_the_time() {
    let (_, output, report) =
        pentad(&["run", "--lang", "fscript2", "--json", "--repeat", "5", "-e", "n = $n + 1 n"], &[]);
    assert!(output == "5\n" && report.starts_with("5 runs in ") && report.ends_with(" per run\n"), "{output} {report}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(PENTAD);
    command
        .args(["run", "--lang", "fscript", "-e", "while(true, print(1))"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
#[cfg(unix)]
fn under_the_name_of_awtks_tool_it_takes_that_tools_arguments() {
    let folder = tempfile::tempdir().unwrap();
    let (program, files) = (folder.path().join("runFScript"), [("now.fs", "print(5-2)"), ("old.txt", "print(5-2)")]);
    std::os::unix::fs::symlink(PENTAD, &program).unwrap();
    let output = |arguments: &[&str]| run_program(&program, arguments, &files, "").1;
    assert_eq!(output(&["print(5-2)"]), "3.000000 \n");
    assert_eq!(output(&["print(1)", "2"]), "1 \n1 \n");
    assert_eq!(output(&["@now.fs"]), "3 \n");
    assert_eq!(output(&["@old.txt"]), "3.000000 \n");
    assert_eq!(run_program(&program, &[], &[], "").0, 2);
}

#[test]
fn disasm_lists_the_code_with_names_and_lines() {
    let expected = "    0    [1]  Binary        >, r1, $temp, 20\n    1    [1]  Finish        r1\n";
    let listing = pentad(&["disasm", "-e", "temp > 4 * 5"], &[]).1;
    assert_eq!(listing.split_once('\n').unwrap().1, expected);
}
