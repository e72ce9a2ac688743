//! What must hold of `check`, explanations and `format` for every script: the cases, and generated ones.

mod support;

use pentad::{Engine, ErrorKind, Language, Source, Type, Value};
use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};
use support::{Case, Log, Mode, all_cases, assert_all, run_script};

fn runnable_cases() -> Vec<Case> {
    all_cases().into_iter().filter(|case| !case.is_decompiled).collect()
}

#[test]
fn formatting_is_idempotent_and_changes_no_result() {
    // eve's JSON is a compiled form, and can hold conditions that no script can.
    let is_script = |case: &Case| case.language != Language::Eve || !case.source.trim_start().starts_with('{');
    assert_all(&runnable_cases().into_iter().filter(is_script).collect::<Vec<_>>(), |case| {
        let format = |case: &Case| case.with_source(&Log::default(), |engine, source| engine.format(&source));
        let formatted = Case { source: String::from_utf8(format(case).ok()?).unwrap(), ..case.clone() };
        if format(&formatted).ok().as_deref() != Some(formatted.source.as_bytes()) {
            return Some(format!("{}: formatting again changes\n{}", case.name, formatted.source));
        }
        // fscript can ask for the position of its last error.
        let shows_positions = ["get_last_error", "get_error"].iter().any(|name| case.source.contains(name));
        let [before, after] = [case, &formatted].map(|case| {
            let outcome = case.run(Mode::Plain);
            let output = outcome.output.replace(|letter: char| shows_positions && letter.is_ascii_digit(), "");
            (output, outcome.warnings.lines().count(), outcome.error.map(|error| error.kind()))
        });
        (before != after).then(|| format!("{}: {before:?} became {after:?}", case.name))
    });
}

#[test]
fn explaining_changes_no_result() {
    let count = Arc::new(AtomicUsize::new(0));
    assert_all(&runnable_cases(), |case| {
        let (output, warnings, count) = (Log::default(), Log::default(), Arc::clone(&count));
        let result = case.with_source(&output, |mut engine, source| {
            let warned = warnings.clone();
            engine.on_warning(move |warning| warned.push(support::describe(&warning) + "\n"));
            engine.on_explain(move |it| _ = count.fetch_add(it.to_string().lines().count(), Ordering::Relaxed));
            run_script(&mut case.context(&engine)?, &engine.compile_source(&source)?, Mode::Plain, &output)
        });
        case.judge(&support::Outcome { output: output.take(), warnings: warnings.take(), error: result.err() })
    });
    assert!(count.load(Ordering::Relaxed) > 5_000);
}

#[test]
fn explaining_reads_a_computed_variable_no_more_often() {
    let scripts = [
        (Language::Eve, "if ($x > 0 && $x < 5 || $x == 9) { say($x) }"),
        (Language::Sel, "x + x + x > 0 || x ? x : -x"),
        (Language::Fscript2, "y = x + x; if (x && x.a) { y = $x }"),
        (Language::Pyi, "var y = (0 < x < 9)"),
        (Language::Template, "{% if x > 0 %}\n{{ x }}\n{% endif %}"),
    ];
    for (language, text) in scripts {
        let [plain, explained] = [false, true].map(|explains| {
            let (reads, mut engine) = (Arc::new(AtomicUsize::new(0)), support::engine(language, &Log::default()));
            let counter = Arc::clone(&reads);
            engine.computed("x", move || 1 + counter.fetch_add(1, Ordering::Relaxed) as i64);
            if explains {
                engine.on_explain(drop);
            }
            engine.eval::<()>(language, text).unwrap();
            reads.load(Ordering::Relaxed)
        });
        assert!(plain > 0 && plain == explained, "{text}: {plain} and {explained}");
    }
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % count
    }

    /// One of the forms of a symbol, with each `@` and letter in it expanded in turn.
    fn expand(&mut self, grammar: &Grammar, symbol: char, depth: usize) -> String {
        let forms = grammar.iter().find(|(name, _)| *name == symbol).unwrap().1;
        let mut pieces = forms[if depth == 0 { 0 } else { self.below(forms.len()) }].split('@');
        let mut text = String::from(pieces.next().unwrap());
        for piece in pieces {
            let symbol = piece.chars().next().unwrap();
            text += &self.expand(grammar, symbol, if symbol == 'v' { 1 } else { depth.saturating_sub(1) });
            text += &piece[1..];
        }
        text
    }
}

/// Statements, expressions and values. The first form of each ends the recursion.
type Grammar = [(char, &'static [&'static str]); 3];

const VALUES: &[&str] = &["x", "y", "x", "y", "2", "0.5", "7"];

#[rustfmt::skip]
const GRAMMARS: [(Language, Grammar); 6] = [
    (Language::Eve, [
        ('s', &["say(@v)", "@s @s", "if (@e) { @s }", "if (@e) { @s } else if (@e) { @s } else { @s }"]),
        ('e', &["@v > @v", "@v == @v", "@e && @e", "(@e || @e)", "!(@e)"]),
        ('v', &["$x", "$y", "2", "0.5"]),
    ]),
    (Language::Sel, [
        ('s', &["@e"]),
        ('e', &["@v", "(@e + @e)", "(@e * @v)", "(@e < @e)", "(@e && @e)", "(@e ? @e : @e)", "(-@e)", "str(@e).count('1')",
            "int(@e)", "(@v ** 2)", "user.age"]),
        ('v', VALUES),
    ]),
    (Language::Fscript, [
        ('s', &["print(@e)", "seq(@s, @s)", "set(x, @e)", "if(@e, @s, @s)"]),
        ('e', &["@v", "(@e + @e)", "(@e / @e)", "(@e < @e)", "(@e || @e)", "len(str(@e))", "min(@e, @e)", "sin(@e)"]),
        ('v', VALUES),
    ]),
    (Language::Fscript2, [
        ('s', &["function f(n) { if (n > 1) { return n + x } return 0 }\n@e; y = @e; if (@e) { print(@e) } else { user.age = @e }"]),
        ('e', &["@v", "(@e + @e)", "(@e % @e)", "(@e >= @e)", "(@e ? @e : @e)", "f(@e)", "len(\"a\" + @e)", "user.age",
            "array_size(array_create(@e, @e))", "is_prime(@e)"]),
        ('v', VALUES),
    ]),
    (Language::Pyi, [
        ('s', &["print (@e)", "@s\n@s", "var x = (@e)", "if (@e) {\n@s\n} else {\n@s\n}"]),
        ('e', &["@v", "(@e - @e)", "(@v < @e < @e)", "(@e or @e)", "(@e if @e else @e)", "round(@e, 2)", "max([@e, @e])",
            "len(f'{@v:.2f}')"]),
        ('v', VALUES),
    ]),
    (Language::Template, [
        ('s', &["move({{ @e }}) # with a comment that takes a step or two to write", "@s\n@s",
            "{% if @e > @v %}\n@s\n{% elif @e == @v %}\n@s\n{% else %}\n@s\n{% endif %}"]),
        ('e', &["x", "y"]),
        ('v', VALUES),
    ]),
];

#[test]
fn no_run_takes_more_steps_than_the_bound() {
    let (mut random, output) = (Random(9), Log::default());
    for (language, grammar) in GRAMMARS {
        let mut engine = support::engine(language, &output);
        engine
            .declare_variable("x", Type::Float)
            .declare_variable("y", Type::Float)
            .declare_variable("user.age", Type::Int);
        for _ in 0..100 {
            let text = random.expand(&grammar, 's', 5);
            let (analysis, script) =
                (engine.check(&Source::new(language, "", &*text)), engine.compile(language, &text).unwrap());
            assert!(!analysis.has_errors(), "{text}\n{analysis:?}");
            for _ in 0..8 {
                let mut context = engine.context();
                let numbers =
                    [Value::Int(0), Value::Int(3), Value::Int(-1_000_003), Value::Float(2.5), Value::Float(1e9)];
                ["x", "y"]
                    .into_iter()
                    .for_each(|name| context.set(name, &numbers[random.below(numbers.len())]).unwrap());
                context.set("user", Value::map([("age", 7)])).unwrap();
                _ = context.evaluate::<()>(&script);
                assert!(context.steps() <= analysis.step_bound().unwrap(), "{text}\n{} {analysis:?}", context.steps());
            }
        }
    }
}

#[test]
fn the_bound_is_close_for_plain_rules_and_absent_for_loops() {
    let bound = |language, text: &str| Engine::new().check(&Source::new(language, "", text)).step_bound();
    assert!(bound(Language::Sel, "a > 1 && b < 2").unwrap() < 50);
    assert!(bound(Language::Pyi, "goto done\nprint 1\nlabel done").is_some());
    assert_eq!(bound(Language::Pyi, "label again\nif (x) again"), None);
    for text in ["while (x) { }", "function f() { f() } f()", "eval(x)"] {
        assert_eq!(bound(Language::Fscript2, text), None, "{text}");
    }
}

#[test]
fn check_finds_every_syntax_error_and_no_other_error_in_a_script_that_runs_straight_through() {
    assert_all(&runnable_cases(), |case| {
        case.with_source(&Log::default(), |mut engine, source| {
            case.variables.iter().for_each(|(name, value)| _ = engine.value(name.as_str().unwrap(), value.clone()));
            let analysis = engine.check(&source);
            let Ok(script) = engine.compile_source(&source) else {
                return (!analysis.has_errors()).then(|| format!("{}: no error", case.name));
            };
            let (listing, outcome) = (script.disassemble().to_lowercase(), case.run(Mode::Plain));
            let is_straight =
                !listing.contains("jump") && !listing.contains("return") && listing.matches("finish").count() == 1;
            let is_clean = outcome.error.is_none() && outcome.warnings.is_empty();
            // fscript can ask for a name that may have no value.
            let is_error =
                |kind| !matches!(kind, ErrorKind::Suspicious | ErrorKind::UnknownVariable | ErrorKind::Attribute);
            let has_error = analysis.problems().iter().any(|problem| is_error(problem.kind()));
            (is_straight && is_clean && has_error).then(|| format!("{}: {:?}", case.name, analysis.problems()))
        })
    });
}

#[test]
fn deep_and_long_scripts_are_checked_and_explained_on_a_small_stack() {
    let nest = |opening: &str, closing: &str| format!("{}x{}", opening.repeat(250), closing.repeat(250));
    let scripts = [
        (Language::Sel, nest("1 + x * (", ")")),
        (Language::Sel, nest("int(", ")")),
        (Language::Sel, format!("x{}", " + x && x".repeat(3_000))),
        (Language::Pyi, format!("var y = {}", nest("max(1,-", ")").replace('-', ""))),
        (Language::Fscript2, nest("if (x) { ", " }")),
        (Language::Fscript2, nest("abs(", ")")),
        (Language::Eve, nest("if ($x > 0) { ", " }").replace(" x ", " say() ")),
    ];
    let work = move || {
        for (language, text) in scripts {
            let mut engine = support::engine(language, &Log::default());
            let analysis =
                engine.value("x", 1).on_explain(|it| drop(it.to_string())).check(&Source::new(language, "", &*text));
            assert!(!analysis.has_errors(), "{analysis:?}");
            engine.eval::<()>(language, &text).unwrap();
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn exported_declarations_check_as_the_engine_does() {
    let mut engine = Engine::new();
    engine
        .value("user", Value::map([("age", 7), ("odd \"key\"", 1)]))
        .computed("light", || 0.5)
        .function("say", |_: String, _: Option<i64>| true)
        .command("valve", &[&[Type::Int, Type::Float]], |_: f64| ())
        .match_cron()
        .on_action(|_| ());
    let (file, mut imported) = (engine.export_declarations(), Engine::new());
    imported.import_declarations("host.toml", &file).unwrap();
    assert_eq!(imported.export_declarations(), file);
    let source = Source::new(Language::Pyi, "", "valve 'a'\nprint (say() + user.aeg + lihgt)");
    let [own, other] = [&engine, &imported].map(|engine| engine.check(&source).into_problems());
    assert_eq!((own.len(), format!("{own:?}")), (4, format!("{other:?}")));
    assert_eq!(imported.eval::<()>(Language::Sel, "say('a')").unwrap_err().kind(), ErrorKind::Host);
    assert!(engine.import_declarations("", &file).unwrap().eval::<bool>(Language::Sel, "say('a')").unwrap());
}

#[test]
fn a_compiled_file_has_nothing_of_explanations_and_can_still_be_explained() {
    let (source, count) = (Source::new(Language::Sel, "a.sel", "x + 1"), Arc::new(AtomicUsize::new(0)));
    let (mut engine, counter) = (Engine::new(), Arc::clone(&count));
    engine.value("x", 1).on_explain(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
    let packed = engine.pack(&source).unwrap();
    assert_eq!(packed, Engine::new().pack(&source).unwrap());
    let script = engine.compile_source(&engine.unpack("a.pbc", &packed).unwrap()).unwrap();
    assert_eq!((engine.context().evaluate::<i64>(&script).unwrap(), count.load(Ordering::Relaxed)), (2, 1));
}
