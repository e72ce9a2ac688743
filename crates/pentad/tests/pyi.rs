//! pyi with a host: its commands, its hooks on lines, and the checks that the compiler may leave out.

mod support;

use pentad::{Engine, Language, Limit, Source, Type, internal::Switches};
use support::{Log, engine};

#[test]
fn the_host_can_replace_print_and_a_builtin() {
    let log = Log::default();
    let (mut engine, printed) = (engine(Language::Pyi, &log), log.clone());
    engine.function("abs", |_: i64| 7).command("print", &[&[Type::Int], &[Type::Int]], move |a: i64, b: i64| {
        printed.push(format!("{a}/{b}"));
    });
    engine.eval::<()>(Language::Pyi, "print abs(-1) len('ab')").unwrap();
    assert_eq!(log.take(), "7/2");
}

#[test]
fn a_command_can_be_declared_after_the_script_is_compiled() {
    let (log, mut engine) = (Log::default(), Engine::new());
    let script = engine.compile(Language::Pyi, "level 3 ; beep").unwrap();
    let (levels, beeps) = (log.clone(), log.clone());
    engine.command("level", &[&[Type::Int]], move |level: i64| levels.push(level.to_string()));
    engine.command("beep", &[], move || beeps.push("!"));
    let mut context = engine.context();
    context.set("level", 0).unwrap();
    context.run(&script).unwrap();
    assert_eq!((log.take(), context.get("level").unwrap()), ("3!".into(), Some(0)));
}

/// Each line's number, `v` after a `var`, `.` after another statement, and what is printed.
fn trace(text: &str, last_line: i64) -> String {
    let log = Log::default();
    let (mut engine, lines, statements) = (engine(Language::Pyi, &log), log.clone(), log.clone());
    engine.command("@line", &[&[Type::Int]], move |line: i64| {
        lines.push(format!(" {line}"));
        line > last_line
    });
    engine.command("@statement", &[&[Type::Bool]], move |is_var: bool| statements.push(if is_var { "v" } else { "." }));
    let source =
        Source::new(Language::Pyi, "test", text).with_switches(Switches { line_hooks: true, ..Switches::default() });
    engine.context().run(&engine.compile_source(&source).unwrap()).unwrap();
    log.take().replace('\n', "")
}

#[test]
fn hooks_follow_lines_and_statements() {
    assert_eq!(trace("var a 1 ; print 'x'\n\n# note\nlabel end\n", 9), " 1vx. 2 3 4.");
    assert_eq!(trace("for i 0 2 {\nprint 'x'\n}\nwhile i<4 {\ni i+1\n}", 9), " 1v 2x. 3. 2x. 3. 4. 5. 6. 5. 6.");
    assert_eq!(trace("gosub s ; print 'b'\nsub s\nprint 'a'\nreturn\ngoto 3+4\n\n\n", 9), " 1. 2 3a. 4.b. 2. 5. 7");
    assert_eq!(trace("print 'a' ; print 'b'\nprint 'c'", 1), " 1a.b. 2");
}

/// A computed jump on the first line could land anywhere, so with one no variable is known to be assigned.
#[test]
fn leaving_checks_out_changes_nothing() {
    const STATEMENTS: [&str; 16] = [
        "var a 1",
        "var b a*2",
        "var c 1",
        "a b",
        "b 2",
        "c c+1",
        "b c",
        "print str(b)",
        "goto @",
        "gosub @",
        "gosub @",
        "if coins.pop() @",
        "return",
        "sub s",
        "if coins.pop() {",
        "while coins.pop() {",
    ];
    let mut seed = 1_u64;
    let mut random = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let log = Log::default();
    let mut engine = engine(Language::Pyi, &log);
    engine.set_limit(Limit::Steps, 2_000);
    let mut refusals = 0;
    for _ in 0..1_500 {
        let (mut text, mut depth) = (String::new(), 0);
        for _ in 0..12 {
            let line = if depth > 0 && random(3) == 0 { "}" } else { STATEMENTS[random(STATEMENTS.len())] };
            depth = depth + usize::from(line.ends_with('{')) - usize::from(line == "}");
            text += &(line.replace('@', &(2 + random(13)).to_string()) + "\n");
        }
        text += &"}\n".repeat(depth);
        let coins: Vec<bool> = (0..8).map(|_| random(2) == 0).collect();
        let [lean, checked] = ["\n", "if False 1+1\n"].map(|first| {
            let mut context = engine.context();
            context.set("coins", pentad::Value::from(coins.clone())).unwrap();
            context.set("a", pentad::Value::from(vec![0])).unwrap();
            let result = context.run(&engine.compile(Language::Pyi, &[first, &text].concat()).unwrap());
            (log.take(), result.err().map(|error| error.message().to_owned()).unwrap_or_default())
        });
        // The two take different numbers of steps.
        if !lean.1.contains("limit") && !checked.1.contains("limit") {
            assert_eq!(lean, checked, "{text}");
        }
        refusals += usize::from(lean.1.contains("assigned before") || lean.1.contains("not list"));
    }
    assert!(refusals > 100);
}
