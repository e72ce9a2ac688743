//! Each limit at its value and just above it, in each language where it applies. Nesting has a module of its own.

use crate::{assert_usable, engine, limited, refusal, run};
use pentad::{Engine, Language, Language::*, Limit, Source, Value};

/// `script(value)` must run, and `script(value + 1)` reach the limit on `line` and leave its context usable.
#[track_caller]
fn assert_boundary(engine: &Engine, limit: Limit, language: Language, line: usize, script: impl Fn(usize) -> String) {
    let (mut context, value) = (engine.context(), engine.limit(limit) as usize);
    if let Err(error) = run(&mut context, language, &script(value)) {
        panic!("{language} at {limit:?} {value}: {error:?}");
    }
    assert_eq!(refusal(run(&mut context, language, &script(value + 1))), (limit, line), "{language}");
    assert_usable(&mut context);
}

#[test]
fn the_defaults_are_the_documented_ones() {
    use Limit::*;
    let defaults = [Source, Nesting, Includes, Calls, Memory, IntegerBits, Steps].map(|it| Engine::new().limit(it));
    assert_eq!(defaults, [16 << 20, 256, 32, 10_000, 256 << 20, 65_536, 100_000_000]);
}

#[test]
fn source() {
    for (language, start) in
        [(Eve, "go()"), (Sel, "1"), (Pyi, "print 1"), (Fscript, "1"), (Fscript2, "1"), (Template, "text")]
    {
        let script = |size| format!("{:size$}", format!("{start}\n"));
        assert_boundary(&limited(Limit::Source, 1000), Limit::Source, language, 2, script);
    }
    assert_boundary(&engine(), Limit::Source, Template, 2, |size| "\n".to_owned() + &"x".repeat(size - 1));
}

#[test]
fn source_counts_an_include_each_time_it_is_used() {
    for include in ["{% include 1 %}", "{% include '{{ one }}' %}"] {
        let (mut engine, uses) = (limited(Limit::Source, 1000), include.repeat(10));
        let script = |size: usize| format!("{:1$}", format!("\n{uses}"), size - 10 * "end".len());
        assert_boundary(engine.value("one", 1), Limit::Source, Template, 2, script);
    }
}

#[test]
fn source_bounds_what_eval_compiles() {
    let script = |size| format!("eval(array_join(array_create_repeated('', {size}), ' ') + 1)");
    let mut context = limited(Limit::Source, 1000).context();
    assert_eq!(run(&mut context, Fscript2, &script(1000)).unwrap(), Value::Int(1));
    assert_eq!(refusal(run(&mut context, Fscript2, &script(1001))).0, Limit::Source);
    assert_usable(&mut context);
}

#[test]
fn includes() {
    assert_boundary(&engine(), Limit::Includes, Template, 2, |depth| format!("{{% include {depth} %}}"));
    let script = |depth| format!("{{% include '{{{{ empty }}}}{depth}' %}}");
    assert_boundary(engine().value("empty", ""), Limit::Includes, Template, 2, script);
}

#[test]
fn calls() {
    let function = |depth| format!("function f(n) {{\n  if (n > 1) {{ f(n - 1) }}\n}}\nf({depth})");
    assert_boundary(&engine(), Limit::Calls, Fscript2, 2, function);
    let sub = |depth| format!("var n = {depth}\ngosub down\nsub down\nn = n-1\nif n>0 {{\ngosub down\n}}\nreturn");
    assert_boundary(&engine(), Limit::Calls, Pyi, 6, sub);
    let eval = |depth| format!("n = {depth} code = 'n = n - 1\nif (n > 0) {{ eval(code) }}' eval(code)");
    assert_boundary(&engine(), Limit::Calls, Fscript2, 2, eval);
}

#[test]
fn integer_bits() {
    let power = |bits: usize| format!("2**{}", bits - 1);
    assert_boundary(&engine(), Limit::IntegerBits, Sel, 2, |bits| format!("0 <\n{}", power(bits)));
    assert_boundary(&engine(), Limit::IntegerBits, Pyi, 2, |bits| format!("\nvar n = 1<<{}", bits - 1));
    assert_boundary(&engine(), Limit::IntegerBits, Pyi, 2, |bits| format!("\nvar n = 0b{}", "1".repeat(bits)));
    assert_boundary(&engine(), Limit::IntegerBits, Pyi, 2, |bits| format!("\nvar n = int('1'*{bits},2)"));
    let (engine, literal) = (limited(Limit::IntegerBits, 100), |bits: usize| (1_u128 << (bits - 1)).to_string());
    assert_boundary(&engine, Limit::IntegerBits, Sel, 2, |bits| format!("\n{}", literal(bits)));
    assert_boundary(&engine, Limit::IntegerBits, Eve, 2, |bits| format!("\ngo({})", literal(bits)));
}

#[test]
fn steps() {
    for (language, first, second) in [
        (Eve, "go(1)\n", "if ($k < 9) go(2)"),
        (Sel, "!k ||\nk", "+ k * k"),
        (Pyi, "var n = k\n", "n = n+1 ; if n<30 2"),
        (Fscript, "set(n, k)\n", "while(n < 30, set(n, n + 1))"),
        (Fscript2, "n = k\n", "while (n < 30) { n = n + 1 }"),
        (Template, "{{ k }}\n", "{{ k }}{{ k }}"),
    ] {
        let (mut context, text) = (engine().value("k", 1).context(), first.to_owned() + second);
        let text = if language == Pyi { text } else { text + &format!(" {second}").repeat(9) };
        run(&mut context, language, &text).unwrap();
        let needed = context.steps();
        context.engine_mut().set_limit(Limit::Steps, needed);
        run(&mut context, language, &text).unwrap();
        context.engine_mut().set_limit(Limit::Steps, needed - 1);
        assert_eq!(refusal(run(&mut context, language, &text)).0, Limit::Steps, "{language}");
        context.engine_mut().set_limit(Limit::Steps, needed * 3 / 4);
        assert_eq!(refusal(run(&mut context, language, &text)), (Limit::Steps, 2), "{language}");
        assert_usable(&mut context);
    }
}

/// A context needs a little memory of its own, so the boundary is sharp only to within that.
#[test]
fn memory() {
    const LIMIT: usize = 1 << 20;
    type Writer = fn(usize) -> String;
    let scripts: [(_, Writer); 6] = [
        (Sel, |size| format!("'' ==\n'x' * {size}")),
        (Pyi, |size| format!("\nvar s = 'x'*{size}")),
        (Pyi, |size| format!("\nprint len([0]*{})", size / 16)),
        (Fscript, |size| format!("\nlen(replace(\"{:2$}\", \" \", \"{:1024}\"))", "", "", size.div_ceil(1024))),
        (Fscript2, |size| format!("\nlen(array_create_repeated(0, {}))", size / 16)),
        (Template, |size| format!("{{{{ word }}}}\n{}", "x".repeat(size - 8))),
    ];
    for (language, script) in scripts {
        let mut context = limited(Limit::Memory, LIMIT as u64).value("word", "w").context();
        for _ in 0..2 {
            context.clear();
            run(&mut context, language, &script(LIMIT - 8192)).unwrap_or_else(|error| panic!("{language}: {error:?}"));
        }
        let (limit, line) = refusal(run(&mut context, language, &script(LIMIT + 16)));
        assert_eq!((limit, line), (Limit::Memory, if language == Template { 1 } else { 2 }), "{language}");
        assert_usable(&mut context);
    }
    // eve builds nothing, so only its constants and what the host gives it take memory.
    let mut context = limited(Limit::Memory, LIMIT as u64).context();
    let script = |size| format!("if (\"{}\" == 1) go()", "x".repeat(size));
    run(&mut context, Eve, &script(LIMIT - 4096)).unwrap();
    assert_eq!(refusal(run(&mut context, Eve, &script(LIMIT + 1))).0, Limit::Memory);
    assert_eq!(refusal(context.set("k", "x".repeat(LIMIT + 1))).0, Limit::Memory);
    assert_usable(&mut context);
}

#[test]
fn a_limit_is_never_a_soft_failure() {
    let deep = "[".repeat(300);
    for (text, limit) in [
        ("array_create_repeated(0, 2000000000)".into(), Limit::Memory),
        ("typed_array_create('double', 2000000000)".into(), Limit::Memory),
        ("eval('array_create_repeated(0, 2000000000)')".into(), Limit::Memory),
        (format!("json_load('{deep}')"), Limit::Nesting),
        (format!("ubjson_load('{deep}')"), Limit::Nesting),
        (format!("eval('{}')", "(".repeat(300)), Limit::Nesting),
        ("sleep_ms(200000)".into(), Limit::Steps),
    ] {
        let mut context = engine().on_warning(|warning| -> () { panic!("{warning:?}") }).context();
        assert_eq!(refusal(run(&mut context, Fscript2, &format!("{text} went_on = true"))).0, limit, "{text}");
        assert_eq!(context.get::<bool>("went_on").unwrap(), None);
    }
}

#[test]
fn formatting_and_checking_keep_the_source_limit() {
    let (engine, source) = (limited(Limit::Source, 3), Source::new(Sel, "long", "1 + 2"));
    assert_eq!(refusal(engine.format(&source)).0, Limit::Source);
    assert_eq!(refusal(engine.check(&source).into_problems().pop().map_or(Ok(()), Err)).0, Limit::Source);
}
