//! Templates whose includes are packed.

use crate::support::Log;
use pentad::{Engine, ErrorKind, Language, Limit, Source};
use std::{fs, path::Path};

fn write(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
}

/// An engine in which each file holds its own name, except that `gone` is missing and `a`, `aa` and so on never end.
fn engine() -> Engine {
    let mut engine = Engine::new();
    engine.on_include(|include| match include.name {
        "gone" => Err(pentad::Error::new(ErrorKind::Include, "no such file")),
        name if name.starts_with('a') => {
            Ok(Source::new(Language::Template, name, format!("{{% include 'a{name}' %}}")))
        }
        name => Ok(Source::new(Language::Template, name, name)),
    });
    engine
}

fn template(text: &str) -> Source {
    Source::new(Language::Template, "main.script", text)
}

#[test]
fn the_bytes_do_not_depend_on_the_folder() {
    let pack = |main: &str| {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        write(root, &[("cell/main.script", "{% include 'arm/move' %} {% include 'common' %}{% include 'gone' %}")]);
        write(root, &[("cell/arm/move", "{% include 'speed' %}"), ("cell/arm/speed", "3"), ("library/common", "c")]);
        let mut engine = Engine::new();
        engine.include_folder(root.join("library"));
        engine.pack(&engine.read(root.join(main), None).unwrap()).unwrap()
    };
    let file = pack("cell/main.script");
    assert_eq!(file, pack("library/../cell/./main.script"));
    let source = Engine::new().unpack("main.pbc", &file).unwrap();
    assert_eq!(source.includes().map(|(name, _)| name).collect::<Vec<_>>(), ["arm/move", "common", "arm/speed"]);
}

#[test]
fn a_missing_include_warns_and_fails_only_when_reached() {
    let (mut engine, warnings) = (engine(), Log::default());
    let log = warnings.clone();
    engine.on_warning(move |warning| log.push(warning.to_string()));
    let file = engine.pack(&template("ok\n{% if deep %}\n{% include 'gone' %}\n{% endif %}")).unwrap();
    assert_eq!(warnings.take(), "main.script:3:12: no such file");
    let (script, mut context) = (Engine::new().load(&file).unwrap(), Engine::new().context());
    context.set("deep", false).unwrap();
    assert_eq!(context.render(&script).unwrap(), b"ok");
    context.set("deep", true).unwrap();
    assert_eq!(context.render(&script).unwrap_err().subject(), Some("gone"));
}

#[test]
fn an_include_named_by_data_must_be_settled_and_stay_so() {
    let (mut context, source) = (engine().context(), template("{% include 'tool {{ number }}' %}"));
    let refusal = context.pack(&source).unwrap_err();
    assert_eq!((refusal.kind(), refusal.subject()), (ErrorKind::Include, Some("number")));
    context.set("number", 2).unwrap();
    let script = Engine::new().load(&context.pack(&source).unwrap()).unwrap();
    assert_eq!(context.render(&script).unwrap(), b"tool 2");
    context.set("number", 3).unwrap();
    assert!(context.render(&script).unwrap_err().message().contains("compiled as `tool 2`"));
}

#[test]
fn includes_without_end_are_refused() {
    assert_eq!(engine().pack(&template("{% include 'a' %}")).unwrap_err().kind(), ErrorKind::Limit(Limit::Includes));
}
