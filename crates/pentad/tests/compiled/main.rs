//! Compiled files: they do what their scripts do, refuse damage, and stay readable from release to release.

mod damage;
mod device;
mod fixtures;
mod includes;
#[path = "../support/mod.rs"]
mod support;

use pentad::{Engine, ErrorKind, Language, Result, Script, Source};
use support::{Case, Log, Mode, all_cases, assert_all, run_script};

/// Where the code section starts in a compiled file.
const CODE_SECTION: usize = 12;

fn word(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(bytes[offset..offset + 4].try_into().unwrap()) as usize
}

/// Makes the checksum at the end of a file or code section right again.
fn reseal(bytes: &mut [u8]) {
    let (sealed, checksum) = bytes.split_last_chunk_mut().unwrap();
    let shift = |sum: u32, _| sum >> 1 ^ ((sum & 1) * 0xedb8_8320);
    *checksum = (!sealed.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte), shift))).to_le_bytes();
}

/// The file as if another release had written it, with code that this one could not even read.
fn with_other_bytecode(file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    let length = word(&file, CODE_SECTION + 8) + 16;
    let section = &mut file[CODE_SECTION..][..length];
    section[4..8].fill(0);
    section[12..].fill(0xff);
    reseal(section);
    reseal(&mut file);
    file
}

/// What a script prints on the variables of a case, and the kind of its error.
fn outcome(case: &Case, script: impl FnOnce(&Engine) -> Result<Script>) -> (String, Option<ErrorKind>) {
    let output = Log::default();
    let engine = support::engine(case.language, &output);
    let result = script(&engine).and_then(|it| run_script(&mut case.context(&engine)?, &it, Mode::Plain, &output));
    (output.take(), result.err().map(|error| error.kind()))
}

/// The compiled file of a case, whose own files are gone by then.
fn pack(case: &Case) -> Result<Vec<u8>> {
    case.with_source(&Log::default(), |engine, source| case.context(&engine)?.pack(&source))
}

#[test]
fn every_case_does_the_same_from_its_compiled_file() {
    // Positions are those of the text that the file carries, and fscript2 can print them.
    let cases: Vec<_> =
        all_cases().into_iter().filter(|case| !case.is_decompiled && !case.source.contains("last_error")).collect();
    assert_all(&cases, |case| {
        let Ok(file) = pack(case) else {
            return case.error.is_none().then(|| format!("{}: {:?}", case.name, pack(case)));
        };
        let direct = case.run(Mode::Plain);
        let expected = (direct.output, direct.error.map(|error| error.kind()));
        let ways = [
            outcome(case, |engine| engine.load(&file)),
            outcome(case, |engine| engine.load(&engine.load(&file)?.code_section())),
            outcome(case, |engine| engine.load(&with_other_bytecode(&file))),
        ];
        let engine = support::engine(case.language, &Log::default());
        let again = engine.pack(&engine.unpack("other.pbc", &file).unwrap()).unwrap();
        (ways.iter().any(|way| *way != expected) || again != file)
            .then(|| format!("{}: expected {expected:?}, found {ways:?}; packs the same: {}", case.name, again == file))
    });
}

#[test]
fn comments_and_the_name_are_not_stored() {
    let pack = |name, text| Engine::new().pack(&Source::new(Language::Eve, name, text)).unwrap();
    assert_eq!(pack("a/rules.es", "# the code is 1234\nopen( 1 ) # so there\n"), pack("other.es", "open(1)"));
}

#[test]
fn errors_point_into_the_right_text() {
    let engine = Engine::new();
    let pack = |text| engine.pack(&Source::new(Language::Fscript2, "main.fs", text));
    assert_eq!(pack("// one\n// two\nprint(1 +)").unwrap_err().position().unwrap().to_string(), "main.fs:3:10");
    let source = engine.unpack("main.pbc", &pack("// one\n// two\nn = 0\nprint(1%n)").unwrap()).unwrap();
    let place = engine.context().run(&engine.compile_source(&source).unwrap()).unwrap_err().position().unwrap();
    assert_eq!((place.file(), place.line()), ("main.pbc", 2));
    assert!(place.source()[place.span()].contains(&b'%'));
}

#[test]
fn results_that_depend_on_the_platform_are_not_folded() {
    for text in ["2.5 ** 0.3", "2 ** -1"] {
        assert!(Engine::new().compile(Language::Sel, text).unwrap().disassemble().contains("Binary"), "{text}");
    }
    assert!(Engine::new().compile(Language::Fscript, "0 / 0").unwrap().disassemble().contains("Binary"));
    assert!(!Engine::new().compile(Language::Sel, "2 ** 10 * 1.5").unwrap().disassemble().contains("Binary"));
}

#[test]
fn a_chain_in_the_json_form_is_not_nesting() {
    let (engine, text) = (Engine::new(), format!("if ({}) {{\n  go()\n}}\n", ["$a == 1"; 5000].join(" || ")));
    let json = engine.to_eve_json(&Source::new(Language::Eve, "rules.es", &*text)).unwrap();
    let source = engine.read_from("rules.json", json.as_bytes(), None).unwrap();
    assert_eq!(engine.unpack("rules.pbc", &engine.pack(&source).unwrap()).unwrap().text(), text.as_bytes());
}
