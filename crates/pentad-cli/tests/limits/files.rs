//! Scripts, includes, variable files and standard input as people save them.

use crate::{Ending, Folder};

/// An extension, a script in which `_` is a blank between tokens and `%` is in a comment, and what it prints.
const SCRIPTS: [(&str, &str, &str); 5] = [
    ("es", "#%\nif_(1_<_2)_{\n__say(\"Größe\")\n}\n", "{\"action\":\"say\",\"args\":[\"Größe\"]}\n"),
    ("sel", "1_<_2_?\n__'Größe'_:_0\n", "'Größe'\n"),
    ("fscript", "#(%)\nif(1_<_2,\n__print(\"Größe\"),_0)\n", "Größe \n"),
    ("fs", "//%\nif_(1_<_2)_{_/*%*/\n__print(\"Größe\")\n}\n", "Größe \n"),
    ("pyi", "#%\nif_(1_<_2)_{_#%\n__print_\"Größe\"\n}\n", "Größe\n"),
];

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The ways of saving a text that keep its lines.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let wide =
        [text, &marked].into_iter().flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    wide.chain([text.into(), marked.clone().into()]).collect()
}

/// Those, and the ways that change its white space.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let plain = text.replace('_', " ");
    let windows = utf16(&format!("\u{feff}{}", plain.replace('\n', "\r\n")), u16::to_le_bytes);
    let others = [plain.replace('\n', "\r\n"), plain.trim_end().into(), text.replace('_', "\u{a0}")];
    encodings(&plain).into_iter().chain(others.map(Vec::from)).chain([windows]).collect()
}

/// Latin-1 agrees with Windows-1252 on letters.
fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn a_script_runs_however_it_is_saved() {
    for (extension, script, printed) in SCRIPTS {
        let (folder, language) = (Folder::new(), pentad::Language::from_extension(extension).unwrap());
        let name = format!("Мои файлы/温室 1.{}", extension.to_uppercase());
        for form in forms(script).into_iter().chain([script.replace('_', " ").replace('\n', "\r").into()]) {
            assert_eq!(folder.write(&name, &form).run(&format!("'{name}'")), Ending::printing(printed), "{form:?}");
            assert_eq!(folder.run(&format!("--lang {language} - < '{name}'")), Ending::printing(printed), "{form:?}");
        }
    }
}

#[test]
fn a_template_and_its_include_keep_their_line_ends() {
    let folder = Folder::new();
    for end in ["\n", "\r\n"] {
        let main =
            "{% if\u{a0}n ==\u{a0}1 %}\nä={{\u{a0}n }}\n{% endif %}\n{% include 'Teil ä.SCRIPT' %}!".replace('\n', end);
        for (main, part) in encodings(&main).into_iter().zip(encodings(&format!("ö{end}b")).into_iter().rev()) {
            let ending = folder.write("A.URSCRIPT", main).write("Teil ä.SCRIPT", part).run("A.URSCRIPT --set n=1");
            assert_eq!(ending, Ending::printing(format!("ä=1{end}ö{end}b!")));
        }
    }
}

#[test]
fn a_variable_file_is_read_however_it_is_saved() {
    for (name, text) in [("V.JSON", "{\n__\"a\":_\"Größe\",\n__\"b\":_2\n}\n"), ("V.TOML", "a_=_\"Größe\"\nb_=_2\n")]
    {
        let (folder, printed) = (Folder::new(), Ending::printing("'GrößeGröße'\n"));
        for form in forms(text) {
            assert_eq!(folder.write(name, &form).run(&format!("-e 'a * b' --vars {name}")), printed, "{form:?}");
        }
        folder.write(name, windows_1252(&format!("\n\n{}", text.replace('_', " ").replacen("{\n", "{", 1))));
        folder.run(&format!("-e 'a * b' --vars {name}")).assert_fails(1, &["line 3", name, "--encoding"]);
        assert_eq!(folder.run(&format!("-e 'a * b' --vars {name} --encoding windows-1252")), printed);
    }
}

#[test]
fn other_bytes_are_harmless_in_a_comment_and_elsewhere_ask_for_the_encoding() {
    for (extension, script, printed) in SCRIPTS {
        let (folder, name, script) = (Folder::new(), format!("a.{extension}"), script.replace('_', " "));
        let commented: Vec<_> = script.bytes().map(|byte| if byte == b'%' { 0xe9 } else { byte }).collect();
        assert_eq!(folder.write(&name, commented).run(&name), Ending::printing(printed));
        let place = format!("{name}:{}:", script.lines().position(|line| line.contains('ö')).unwrap() + 1);
        folder.write(&name, windows_1252(&script)).run(&name).assert_fails(1, &[&place, "--encoding"]);
        assert_eq!(folder.run(&format!("{name} --encoding windows-1252")), Ending::printing(printed));
    }
}

#[test]
fn other_bytes_pass_through_a_template_unless_their_encoding_is_named() {
    for (encoding, bytes, text) in [
        ("gbk", &b"\xce\xc2\xb6\xc8"[..], "温度"),
        ("Shift-JIS", b"\x95\x5c\x8e\xa6", "表示"),
        ("windows-1252", b"\x80\xe9", "€é"),
    ] {
        let folder = Folder::new();
        folder.write("a.script", [bytes, b"{% include b.script %}"].concat()).write("b.script", bytes);
        assert_eq!(folder.run("a.script"), Ending::printing(bytes.repeat(2)));
        assert_eq!(folder.run(&format!("a.script --encoding {encoding}")), Ending::printing(text.repeat(2)));
    }
}

#[test]
fn pasted_punctuation_is_named_with_its_replacement() {
    let pastes =
        [('"', '“', "curly quote"), ('\'', '‘', "curly quote"), ('(', '（', "full-width"), ('<', '＜', "full-width")];
    let others = [("script", "{% if a < \"b\" %}\n{% endif %}", ""), ("script", "{% include 'b' %}", "")];
    for (extension, script, _) in SCRIPTS.into_iter().chain(others) {
        let script = script.replace('_', " ").replace("#(%)", "");
        for (plain, pasted, name) in pastes.into_iter().filter(|(plain, ..)| script.contains(*plain)) {
            let (folder, file) = (Folder::new(), format!("a.{extension}"));
            let ending = folder.write(&file, script.replace(plain, &pasted.to_string())).run(&file);
            ending.assert_fails(1, &[&format!("`{pasted}`"), name, &format!("replace it with `{plain}`")]);
        }
    }
    for (name, text, pasted, plain) in [
        ("v.json", "{“a”: 1}", '“', '"'),
        ("v.json", "{\"a\"：1}", '：', ':'),
        ("v.toml", "a = “b”", '“', '"'),
        ("v.toml", "a ＝ 1", '＝', '='),
    ] {
        let ending = Folder::new().write(name, text).run(&format!("-e a --vars {name}"));
        ending.assert_fails(1, &[name, &format!("`{pasted}`"), &format!("replace it with `{plain}`")]);
    }
}
