//! What eve's front end offers beyond running a script: the compiled form, rules, hosts' operators, layout and lints.

#![cfg(all(feature = "eve", feature = "sel"))]

use pentad_compiler::{Comments, Options, generate, ir::Module, lang::eve};
use pentad_vm::{ErrorKind, Fault, Host, Kind, Limit, Limits, Machine, Outcome, Result, Role, Runtime, Source, Value};
use std::{
    cell::{Cell, RefCell},
    collections::BTreeSet,
    sync::Arc,
};

/// Provides every name and logs every use. `$vN` is bit N of `bits`, and an operator gives its first operand.
#[derive(Default)]
struct Recorder {
    names: RefCell<Vec<String>>,
    log: RefCell<Vec<String>>,
    bits: Cell<u128>,
}

impl Host for Recorder {
    fn resolve(&self, _: Role, name: &[u8]) -> Option<u32> {
        self.names.borrow_mut().push(String::from_utf8_lossy(name).into());
        Some(self.names.borrow().len() as u32 - 1)
    }

    fn call(&self, _: &mut Runtime<'_>, function: u32, arguments: &[Value]) -> Result<Value> {
        let name = &self.names.borrow()[function as usize];
        if let Some(bit) = name.strip_prefix('v') {
            return Ok(Value::bool(self.bits.get() >> bit.parse::<u32>().unwrap() & 1 == 1));
        }
        let number =
            |value: &Value| if let Kind::Int(number) = value.kind() { format!(" {number}") } else { String::new() };
        self.log.borrow_mut().push(format!("{name}{}", arguments.iter().map(number).collect::<String>()));
        Ok(arguments.first().copied().unwrap_or(Value::NONE))
    }
}

fn source(text: &str) -> Arc<Source> {
    Arc::new(Source { name: "rules.es".into(), text: text.into() })
}

/// The value and the log of one run for each setting of the variables.
fn run(module: Module, settings: impl IntoIterator<Item = u128>) -> Vec<(String, String)> {
    let program = Arc::new(generate(module, &source(""), &Options::default()).unwrap());
    let (mut machine, host) = (Machine::new(Limits::DEFAULT), Recorder::default());
    let once = |bits| {
        host.bits.set(bits);
        machine.start(&program, &host).unwrap();
        let Outcome::Finished(value) = machine.resume(&host, u64::MAX).unwrap() else { panic!("unfinished") };
        let value = machine.state.heap.text(&value).map_or(format!("{:?}", value.kind()), |text| format!("{text:?}"));
        (value, host.log.take().join(", "))
    };
    settings.into_iter().map(once).collect()
}

fn log(text: &str, options: &Options<'_>) -> String {
    run(eve::lower(&source(text), options).unwrap(), [0]).remove(0).1
}

fn format(text: &str, comments: Comments) -> Result<String, Vec<Fault>> {
    eve::format(text.as_bytes(), comments, &Options::default()).map(|text| String::from_utf8(text).unwrap())
}

fn to_json(text: &str) -> String {
    eve::to_json(text.as_bytes(), &Options::default()).unwrap()
}

#[test]
fn the_compiled_form_is_that_of_evescript() {
    let pairs = [
        ("", r#"[]"#),
        (
            r#"a($x, "$5\n", 2.50) if ($x is "$5") {} else {}"#,
            r#"[{"func": "a", "params": [{"variable": "$x"}, "$5\\n", 2.5]}, {"if": {"operator": "is", "operands": ["$x", {"string": "$5"}]}, "then": [], "else": []}]"#,
        ),
        (
            "if ((true && false) && !true && (true)) { a() } else if (true) { a() b() }",
            r#"[{"if": {"operator": "&&", "operands": [{"operator": "&&", "operands": [true, false]}, {"operator": "&&", "operands": [{"operator": "!", "operands": [true]}, true]}]}, "then": {"func": "a", "params": []}, "else": {"if": true, "then": [{"func": "a", "params": []}, {"func": "b", "params": []}]}}]"#,
        ),
    ];
    for (script, statements) in pairs {
        let json = to_json(script);
        assert_eq!(json, format!("{{\"statements\": {statements}}}"));
        assert_eq!(to_json(&json), json);
        assert_eq!(format(&json, Comments::Strip).unwrap(), format(script, Comments::Strip).unwrap());
    }
}

#[test]
fn formatting_refuses_a_form_that_would_read_back_as_something_else() {
    for action in [r#""a", "params": ["\") evil(\""]"#, r#""a() b", "params": []"#, r#""if", "params": []"#] {
        let faults = format(&format!(r#"{{"statements": [{{"func": {action}}}]}}"#), Comments::Strip).unwrap_err();
        assert!(faults[0].message.ends_with("cannot be written in a script"), "{action}");
    }
}

#[test]
fn chains_of_any_length_are_not_nesting() {
    let terms = format!("if ({}true) a(1)", "$v0 == true || ".repeat(20_000));
    let arms = format!("{}a(1)", "if ($v0 == true) b() else ".repeat(20_000));
    for script in [terms, arms] {
        let json = to_json(&script);
        assert_eq!(log(&json, &Options::default()), "a 1");
        assert_eq!(format(&json, Comments::Strip).unwrap(), format(&script, Comments::Keep).unwrap());
    }
}

#[test]
fn nesting_is_bounded_alike_in_a_script_its_layout_and_its_form() {
    let shapes: [fn(usize) -> String; 4] = [
        |depth| format!("{}a(1){}", "if (true) {".repeat(depth), "}".repeat(depth)),
        |depth| format!("{}a(1)", "if (true) ".repeat(depth)),
        |depth| format!("if ({}1 == 1) a(1)", "!".repeat(depth)),
        |depth| format!("if ({}true || true{}) a(1)", "true || true && (".repeat(depth), ")".repeat(depth)),
    ];
    let roomy = Options { limits: Limits { nesting: 257, ..Limits::DEFAULT }, ..Options::default() };
    for shape in shapes {
        let script = shape(256);
        for text in [&script, &to_json(&script), &format(&script, Comments::Keep).unwrap()] {
            assert_eq!(log(text, &Options::default()), "a 1");
            assert!(log(text, &Options { host_operators: true, ..Options::default() }).ends_with("a 1"));
            assert_eq!(eve::rules(&source(text), &Options::default()).unwrap().len(), 1);
            assert!(eve::lint(text.as_bytes(), &Options::default()).is_empty());
        }
        for text in [shape(257), eve::to_json(shape(257).as_bytes(), &roomy).unwrap()] {
            let faults = eve::lower(&source(&text), &Options::default()).unwrap_err();
            assert_eq!(faults.iter().map(|fault| fault.kind).collect::<Vec<_>>(), [ErrorKind::Limit(Limit::Nesting)]);
        }
    }
}

#[test]
fn a_hosts_operators_get_every_operand_and_group_to_the_right() {
    let options = Options { host_operators: true, ..Options::default() };
    assert_eq!(
        log("if (1 < 5 || 2 == 5 && !3 is 5 || 4 > 5) a()", &options),
        "< 1 5, == 2 5, is 3 5, ! 3, && 2 3, > 4 5, || 2 4, || 1 2, a"
    );
    let terms: Vec<_> = (1..=1000).map(|term| format!("{term} is 0")).collect();
    let operands = (1..=1000).map(|term| format!("is {term} 0, "));
    let joints = (1..1000).rev().map(|term| format!("&& {term} {}, ", term + 1));
    assert_eq!(
        log(&format!("if ({}) a()", terms.join("&&")), &options),
        operands.chain(joints).collect::<String>() + "a"
    );
}

#[test]
fn a_rule_knows_what_it_needs() {
    let text = "start()\nif ($now matchCron \"0 6 * * *\") # dawn\n  water($litres, $now)";
    let rule = eve::rules(&source(text), &Options::default()).unwrap().remove(1);
    assert_eq!(rule.span.range(), 8..text.len());
    assert_eq!(rule.text, "if ($now matchCron \"0 6 * * *\") {\n  water($litres, $now)\n}\n");
    assert_eq!(rule.variables, ["now", "litres"]);
    assert_eq!(rule.cron_patterns, ["0 6 * * *"]);
}

#[test]
fn a_rules_value_is_equal_exactly_when_its_branches_are() {
    let nested = "if ($v0 == true) { a() if ($v1 == true) b() else if ($v2 == true) { c() if ($v3 == true) d() }
        if ($v4 == true) e() } else { if ($v5 == true) f() if ($v6 == true) { g() if ($v1 == true) h() else i() } }";
    let wide = |count| (0..count).map(|bit| format!("if ($v{bit} == true) a({bit})")).collect::<String>();
    for text in [nested.into(), format!("if (true) {{ {} }}", wide(62)), format!("if (true) {{ {} }}", wide(100))] {
        let rule = eve::rules(&source(&text), &Options::default()).unwrap().remove(0);
        let runs = BTreeSet::from_iter(run(rule.module, (0..128).chain((0..128).map(|shift| u128::MAX << shift))));
        let (values, logs): (BTreeSet<_>, BTreeSet<_>) = runs.iter().cloned().unzip();
        assert!(runs.len() >= 14);
        assert_eq!((values.len(), logs.len()), (runs.len(), runs.len()));
    }
}

#[test]
fn comments_keep_their_places() {
    let text = "# top\r\nif ($a > 1 # inside\n) go() # after\n# between\nelse { # opening\n  stop( )\n # last\n} # closing\n\n# next\nlog()#end ";
    let expected = "# top\n# inside\nif ($a > 1) {\n  go() # after\n} else {\n  # between\n  # opening\n  stop()\n  # last\n} # closing\n\n# next\nlog() #end\n";
    assert_eq!(format(text, Comments::Keep).unwrap(), expected);
    assert_eq!(format(expected, Comments::Keep).unwrap(), expected);
}

#[test]
fn each_mistake_is_reported_once() {
    let scripts: [(&str, &[&str]); 7] = [
        ("a();\nb(1,)\nif ($x = 1) {\n  c(007)\n} else d('x')\ne()", &[";", ")", "=", "007", "'"]),
        ("if $x > 1 { a() } else { b() }\nc(read())", &["$x", "read"]),
        ("if ($x > 1 and $y < 2) a()\nelse b()", &["and"]),
        ("iff ($x > 1) { a() } else { b() }", &[">"]),
        ("if (true) { a(\"x) }\nb()", &["\""]),
        ("if (true) { if (true) { a()", &["{"]),
        ("a() } else { b() }", &["}", "else"]),
    ];
    for (text, expected) in scripts {
        let faults = eve::lower(&source(text), &Options::default()).unwrap_err();
        assert_eq!(
            faults.iter().map(|fault| &text[fault.span.unwrap().range()]).collect::<Vec<_>>(),
            expected,
            "{text}"
        );
    }
}

#[test]
fn lints_point_at_what_cannot_work() {
    let scripts: [(&str, &[&str]); 10] = [
        (r#"if ($t matchCron "0 24 * * *" || $t matchCron "0 0 30 2 *") a()"#, &[r#""0 24 * * *""#, r#""0 0 30 2 *""#]),
        ("if ($t > 30 && 10 > $t) a()", &["$t > 30 && 10 > $t"]),
        (r#"if ($m == "a" && $m == "b") a()"#, &[r#"$m == "a" && $m == "b""#]),
        (r#"if ("$m" == 5) a()"#, &[r#""$m" == 5"#]),
        ("if ($t > 20) a() else if ($t > 30) b() else if ($t >= 20) c()", &["$t > 30"]),
        ("if ($n == 1) a() else if ($n == 2) b() else if ($n == 1.0) c()", &["$n == 1.0"]),
        ("if ($t > 5) { if (!$t >= 5) a() }", &["!$t >= 5"]),
        ("if ($t > 5) { cool() if ($t < 5) a() }", &[]),
        ("if (false) a() if ($t >= 5 && $t <= 5 && ($t < 0 || $u == 1)) a()", &[]),
        ("if ($t > -2 && $u > 1) a() else if ($t > -1 && $t < 0.5) b()", &[]),
    ];
    for (text, expected) in scripts {
        let faults = eve::lint(text.as_bytes(), &Options::default());
        assert!(faults.iter().all(|fault| fault.kind == ErrorKind::Suspicious && fault.help.is_some()));
        assert_eq!(
            faults.iter().map(|fault| &text[fault.span.unwrap().range()]).collect::<Vec<_>>(),
            expected,
            "{text}"
        );
    }
}

#[test]
fn cutting_anything_out_of_a_script_gives_errors_or_a_stable_layout() {
    let script = "# é\nif (!($a >= -1.5 || \"x\\u00e9\r\n\" is $b) && true) { # one\n a(1, \"é\") } # two\nelse { if (false) b() #3\n}";
    for text in [script.into(), to_json(script)] {
        for (start, length) in (0..text.len()).flat_map(|start| [1, 2, 5, 17, 999].map(|length| (start, length))) {
            let cut = [&text.as_bytes()[..start], text.as_bytes().get(start + length..).unwrap_or_default()].concat();
            match eve::format(&cut, Comments::Keep, &Options::default()) {
                Ok(layout) if !eve::is_json(&cut) => {
                    assert_eq!(eve::format(&layout, Comments::Keep, &Options::default()).unwrap(), layout);
                    assert_eq!(
                        eve::to_json(&layout, &Options::default()).ok(),
                        eve::to_json(&cut, &Options::default()).ok()
                    );
                }
                Ok(_) => {}
                Err(faults) => assert!(faults.iter().all(|fault| cut.get(fault.span.unwrap().range()).is_some())),
            }
        }
    }
}
