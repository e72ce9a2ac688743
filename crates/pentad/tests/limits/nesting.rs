//! Every kind of nesting at the limit and just above it, on no more stack than is promised.

use crate::{assert_usable, engine, limited, refusal, run};
use pentad::{Engine, ErrorKind, Language, Language::*, Limit, Source, Value, internal::Repr};

/// The text before, the opening, the innermost text, the closing, and the text after.
type Shape = (Language, [&'static str; 5]);

/// Each opening is one level.
const SHAPES: &[Shape] = &[
    (Eve, ["if (", "(", "true", ")", ") go()"]),
    (Eve, ["if (", "!", "true", "", ") go()"]),
    (Eve, ["if (", "$k > 5 || $k < 5 && !(", "true", ")", ") go()"]),
    (Eve, ["", "if ($k > 5) go() else if ($k > 5) go() else {", "go()", "}", ""]),
    (Eve, ["", "if (true) ", "go()", "", ""]),
    (Sel, ["", "(", "k", ")", ""]),
    (Sel, ["", "-", "k", "", ""]),
    (Sel, ["", "!", "k", "", ""]),
    (Sel, ["", "k ** ", "k", "", ""]),
    (Sel, ["", "k ? ", "k", " : k", ""]),
    (Sel, ["", "int(", "k", ")", ""]),
    (Sel, ["", "'ab'.count('a', ", "k", ")", ""]),
    (Sel, ["", "b[", "k", "]", ""]),
    (Sel, ["", "k + k * (", "k", ")", ""]),
    (Sel, ["", "(", "k", ") * k + k", ""]),
    (Pyi, ["print ", "(", "k", ")", ""]),
    (Pyi, ["print ", "-", "k", "", ""]),
    (Pyi, ["print ", "k**", "k", "", ""]),
    (Pyi, ["print ", "[", "k", "]==k", ""]),
    (Pyi, ["print ", "(", "k", ",)[0]", ""]),
    (Pyi, ["print ", "{1:", "k", "}[1]", ""]),
    (Pyi, ["print ", "abs(", "k", ")", ""]),
    (Pyi, ["print ", "math.floor(", "k", ")", ""]),
    (Pyi, ["print ", "b[", "k", ":][0]", ""]),
    (Pyi, ["print ", "(k if not_k else 0<=k<=", "k", ")", ""]),
    (Pyi, ["", "if k {\n", "print k\n", "}else{\n}\n", ""]),
    (Pyi, ["", "while k {\n", "k = 0\n", "}\n", ""]),
    (Pyi, ["", "for i 0 1 {\n", "print k\n", "}\n", ""]),
    (Fscript, ["", "(", "k", ")", ""]),
    (Fscript, ["", "! ", "k", "", ""]),
    (Fscript, ["", "k ? k && k < k + k * if(k, ", "k", ", k) : k", ""]),
    (Fscript, ["", "while(k, ", "set(k, 0)", ")", ""]),
    (Fscript2, ["", "a.b.c = k ? k && k < k + k * abs(", "k", ") : k", ""]),
    (Fscript2, ["function f(x) { return x } ", "a.b.c = k ? k || k < k + k * f(k, ", "k", ") : k", ""]),
    (Fscript2, ["", "var v = k ? k && k < k + k * host(", "k", ") : k", ""]),
    (Fscript2, ["", "a.b.c = k ? k && k < k + k * if (k) {", "k", "} else {} : k", ""]),
    (Fscript2, ["", "a.b.c = k ? k && k < k + k * repeat (i, 0, k, k) {", "k", "} : k", ""]),
    (Fscript2, ["", "a.b.c = k ? k && k < k + k * repeat_times (", "k", ") {} : k", ""]),
    (Fscript2, ["", "for_in (i, one) {", "k", "}", ""]),
    (Fscript2, ["", "return ", "k", "", ""]),
    (Template, ["", "{% if k == 2 %}\n{% elif k == 1 %}\n", "{{ k }}\n", "{% else %}\n{% endif %}\n", ""]),
];

/// sel and pyi also bound the operators that are inside one another, so these may be refused early.
const CROWDED_SHAPES: &[Shape] = &[
    (Sel, ["", "not_k ? k : not_k || k && k == k + k * int(", "k", ")", ""]),
    (Sel, ["", "(", "k", ").bit_length() ** k * k + k == k && k || k ? k : k", ""]),
    (Pyi, ["print ", "(k if not_k else not_k or k and k<k<k|k^k&k<<k+k*", "k", ")", ""]),
    (Pyi, ["print ", "(", "k", ".bit_length()**k*k+k>>k&k^k|k<k<k and k or k if k else k)", ""]),
];

fn nested((_, [before, opening, inner, closing, after]): &Shape, depth: usize) -> String {
    // A call inside the innermost text is a level too.
    let depth = depth - usize::from(*inner == "set(k, 0)");
    format!("{before}\n{}{inner}{}{after}", opening.repeat(depth), closing.repeat(depth))
        .replacen("print \n", "\nprint ", 1)
}

fn with_variables(mut engine: Engine) -> Engine {
    engine.value("k", 1).value("not_k", 0).value("b", vec![1, 1]).value("one", vec![1]).function("host", |_: Value| 1);
    engine
}

/// Runs `work` on a thread whose name says, should the stack overflow, what it was at.
fn on_stack(mebibytes: usize, name: String, work: impl FnOnce() + Send) {
    let builder = std::thread::Builder::new().name(name).stack_size(mebibytes << 20);
    std::thread::scope(|scope| _ = builder.spawn_scoped(scope, work).unwrap());
}

/// Does all that can be done with a script.
fn use_fully(engine: &Engine, source: &Source) -> pentad::Result<()> {
    let script = engine.compile_source(source)?;
    assert!(!script.disassemble().is_empty());
    let expected = engine.context().run(&script)?;
    let formatted = Source::new(source.language(), "formatted", engine.format(source)?);
    assert_eq!(engine.context().run(&engine.compile_source(&formatted)?)?, expected);
    assert_eq!(engine.context().run(&engine.load(&engine.pack(source)?)?)?, expected);
    let problems = engine.check(source).into_problems();
    assert!(!problems.iter().any(|problem| matches!(problem.kind(), ErrorKind::Limit(_))));
    let mut explaining = engine.clone();
    explaining.on_explain(|_| ());
    assert_eq!(explaining.context().run(&explaining.compile_source(source)?)?, expected);
    if source.language() == Eve {
        engine.compile(Eve, &engine.to_eve_json(source)?)?;
    }
    Ok(())
}

fn assert_syntax_boundary(engine: &Engine, mebibytes: usize) {
    let depth = engine.limit(Limit::Nesting) as usize;
    for shape in SHAPES {
        on_stack(mebibytes, format!("{shape:?}"), || {
            let source = |depth| Source::new(shape.0, "deep", nested(shape, depth));
            use_fully(engine, &source(depth)).unwrap();
            let (limit, line) = refusal(engine.compile_source(&source(depth + 1)));
            let lines_per_level = shape.1[1].matches('\n').count();
            assert_eq!((limit, line), (Limit::Nesting, 2 + depth * lines_per_level));
            assert_eq!(refusal(engine.format(&source(depth + 1))).0, Limit::Nesting);
        });
    }
    for shape in CROWDED_SHAPES {
        on_stack(mebibytes, format!("{shape:?}"), || {
            let source = |depth| Source::new(shape.0, "deep", nested(shape, depth));
            let deepest = Vec::from_iter(1..=depth).partition_point(|&depth| engine.format(&source(depth)).is_ok());
            assert!(deepest >= depth / 8, "only {deepest} levels");
            use_fully(engine, &source(deepest)).unwrap();
            assert_eq!(refusal(engine.compile_source(&source(deepest + 1))), (Limit::Nesting, 2));
        });
    }
}

/// What reads, prints, compares or exports `deep` and `twin`, which are equal, or `json`, their text.
const DATA_USES: &[(Language, &str)] = &[
    (Sel, "\ndeep"),
    (Sel, "\ndeep == twin"),
    (Sel, "\nstr(deep) + '%r' % deep.copy + '{}'.format(deep)"),
    (Pyi, "\nprint ascii(deep)"),
    (Pyi, "\nprint [deep].count(twin)"),
    (Pyi, "\nprint host(deep)"),
    (Eve, "\nif ($deep == $twin) go()"),
    (Eve, "\nhost($deep)"),
    (Fscript2, "\njson_save_to_string(deep)"),
    (Fscript2, "\nubjson_load(ubjson_save(deep))"),
    (Fscript2, "\njson_load(json)"),
];

fn assert_data_boundary(engine: &Engine, mebibytes: usize) {
    let depth = engine.limit(Limit::Nesting) as usize;
    for (opening, closing, wrap) in
        [("[", "]", "array_create(#)"), ("{\"k\":", "}", "expr(o = object_create(), o.k = #, o)")]
    {
        on_stack(mebibytes, format!("data in {opening}"), || {
            let json = |depth| format!("{}1{}", opening.repeat(depth), closing.repeat(depth));
            let (value, mut context) = (engine.parse_json("deep", &json(depth)).unwrap(), engine.context());
            assert_eq!(value.to_json(), json(depth));
            assert_eq!(refusal(engine.parse_json("deep", &json(depth + 1))), (Limit::Nesting, 1));
            assert_eq!(refusal(context.set("deep", Value::List(vec![value.clone()]))).0, Limit::Nesting);
            ["deep", "twin"].iter().for_each(|name| context.set(name, &value).unwrap());
            context.set("json", json(depth)).unwrap();
            for &(language, text) in DATA_USES {
                run(&mut context, language, text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
            }
            assert_eq!(context.get::<Value>("deep").unwrap().unwrap(), value);
            let deeper = format!("deep = {} twin = {}", wrap.replace('#', "deep"), wrap.replace('#', "twin"));
            run(&mut context, Fscript2, &deeper).unwrap();
            context.set("json", json(depth + 1)).unwrap();
            for &(language, text) in DATA_USES {
                assert_eq!(refusal(run(&mut context, language, text)), (Limit::Nesting, 2), "{text}");
            }
            assert_usable(&mut context);
        });
    }
}

#[test]
fn the_default_depth_of_syntax_fits_two_mebibytes() {
    assert_syntax_boundary(&with_variables(engine()), 2);
}

#[test]
fn the_default_depth_of_data_fits_two_mebibytes() {
    assert_data_boundary(&with_variables(engine()), 2);
}

#[test]
fn the_limit_rises_only_as_far_as_a_stack_holds() {
    let engine = with_variables(limited(Limit::Nesting, u64::MAX));
    assert_eq!(engine.limit(Limit::Nesting), 1024);
    assert_syntax_boundary(&engine, 8);
    assert_data_boundary(&engine, 8);
}

#[test]
fn cyclic_data_is_shown_or_refused_and_never_followed_for_ever() {
    let mut context = engine().context();
    run(&mut context, Fscript2, "a = array_create() array_push(a, a) b = array_create() array_push(b, b) 0").unwrap();
    let shown: Repr = context.evaluate(&engine().compile(Sel, "a").unwrap()).unwrap();
    assert_eq!(shown.0, "[[...]]");
    for (language, text) in
        [(Sel, "a"), (Sel, "a == b"), (Pyi, "print a<b"), (Fscript2, "json_save(a)"), (Fscript2, "ubjson_save(a)")]
    {
        assert_eq!(refusal(run(&mut context, language, text)), (Limit::Nesting, 1), "{text}");
    }
    assert_usable(&mut context);
}
