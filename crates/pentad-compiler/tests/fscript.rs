//! What fscript's front end offers beyond running a script: layout, lints, error recovery, depth and length.

#![cfg(feature = "fscript2")]

use pentad_compiler::{
    Comments, Options, generate,
    lang::fscript::{self, Edition},
};
use pentad_vm::{ErrorKind, Fault, Host, Limit, Limits, Machine, Outcome, Result, Source, Value};
use std::{cell::RefCell, sync::Arc};

#[derive(Default)]
struct Printed(RefCell<Vec<u8>>);

impl Host for Printed {
    fn write(&self, bytes: &[u8]) -> Result<()> {
        self.0.borrow_mut().extend(bytes);
        Ok(())
    }
}

/// What a script prints, and its value (unless that is on the heap) or its error.
fn run(edition: Edition, text: &str) -> (String, Result<Option<Value>, ErrorKind>) {
    let (source, options) = (Arc::new(Source { name: "test".into(), text: text.into() }), Options::default());
    let (host, mut machine) = (Printed::default(), Machine::new(Limits::DEFAULT));
    let outcome = fscript::lower(edition, &source, &options)
        .map_err(|mut faults| faults.remove(0))
        .and_then(|module| generate(module, &source, &options))
        .and_then(|program| machine.start(&Arc::new(program), &host))
        .and_then(|()| machine.resume(&host, u64::MAX));
    let value = |outcome| match outcome {
        Outcome::Finished(value) => Some(value).filter(|value: &Value| !value.is_handle()),
        other => panic!("the run ended as {other:?}"),
    };
    (String::from_utf8_lossy(&host.0.borrow()).into_owned(), outcome.map(value).map_err(|fault: Fault| fault.kind))
}

fn format(edition: Edition, text: &str, comments: Comments) -> String {
    let formatted = fscript::format(edition, text.as_bytes(), comments, &Options::default());
    String::from_utf8(formatted.unwrap_or_else(|faults| panic!("{faults:?} in\n{text}"))).unwrap()
}

/// Each `E` is an expression, `T` a term, `S` a statement and `B` any number of statements. Every loop ends.
const CLASSIC_TERMS: &str = "1|-2|- 3|0.5|0x10|\"text\"|\"two\r\nlines\"|true|a|x|$y|a_rather_long_name.with.three_parts|\
    #(note)|( S )|- T|! T|~ T|print( S , S )|print( S )|seq( S , S , S )|expr( S , S , )|if( S , S , S )|-( S , S )|\
    ==( S , S )|set( x , S )|while( false , S , S )|noop( )";
const CURRENT_TERMS: &str = "'quoted'|f( S , S )|if ( S ) { B }|if ( S ) { B } else if ( S ) { B } else { B }|\
    repeat ( i , 0 , 2 , 1 ) { B }|for ( ; false ; S ) { B }|repeat_times ( 2 ) { B ; break }|- 2147483647";
const EXPRESSIONS: &str = "T|T|T|T + T|T * T - T|T < T|T && T & T|T ? T : T";

struct Generator {
    edition: Edition,
    state: u64,
    text: String,
    comments: usize,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    fn choose(&mut self, choices: &str, depth: usize) {
        let choices: Vec<_> = choices.split('|').collect();
        let choice = choices[self.below(choices.len())];
        self.expand(choice, depth);
    }

    fn expand(&mut self, pattern: &str, depth: usize) {
        let is_current = self.edition == Edition::Current;
        for word in pattern.split_whitespace().filter(|_| !pattern.starts_with('"')) {
            match word {
                "T" if depth == 0 => self.choose("1|x|#(note)|print(7)", 0),
                "T" if is_current && self.below(4) == 0 => self.choose(CURRENT_TERMS, depth - 1),
                "T" => self.choose(CLASSIC_TERMS, depth - 1),
                "S" if is_current && self.below(4) == 0 => self.choose("x = E|var y = E|var a|x = E|y = E", depth),
                "S" | "E" => self.choose(EXPRESSIONS, depth),
                "B" if is_current && self.below(12) == 0 => self.choose("return ; S|S ; return E", depth),
                "B" => self.choose("|S|S ; S|S , ; S ; S", depth),
                _ => self.word(word),
            }
        }
        if pattern.starts_with('"') {
            self.word(pattern);
        }
    }

    fn word(&mut self, word: &str) {
        self.text += word;
        let gaps = [" // c\n", "\n// c\r\n\n", " /* c */ ", "\n\n/* c\n */", "\n", "\n\n\n"];
        let gap = gaps.get(self.below(70)).filter(|gap| self.edition == Edition::Current || !gap.contains('c'));
        self.comments += usize::from(gap.is_some_and(|gap| gap.contains('c')));
        self.text += gap.unwrap_or(&" ");
    }
}

#[test]
fn formatting_keeps_behaviour_and_comments_and_is_idempotent() {
    for seed in 0..1500 {
        let edition = if seed % 3 == 0 { Edition::Classic } else { Edition::Current };
        let mut generator = Generator { edition, state: seed, text: String::new(), comments: 0 };
        generator.expand("S ; B", 1 + seed as usize % 4);
        if edition == Edition::Current {
            generator.expand("; function f ( x , y ) { return x + 1 } B", 1);
        }
        let Generator { text, comments, .. } = generator;
        let expected = run(edition, &text);
        assert!(expected.1.is_ok(), "{expected:?} from\n{text}");
        for (mode, comments) in [(Comments::Keep, comments), (Comments::Strip, 0)] {
            let formatted = format(edition, &text, mode);
            assert_eq!(run(edition, &formatted), expected, "\n{text}\nbecame\n{formatted}");
            assert_eq!(formatted.matches("// c").count() + formatted.matches("/* c").count(), comments, "\n{text}");
            let again = format(edition, &formatted, mode);
            assert!(again == formatted, "\n{text}\nbecame\n{formatted}\nand then\n{again}");
        }
    }
}

#[test]
fn nesting_stops_at_the_limit_and_fits_a_small_stack() {
    let shapes = [
        ("(", ")"),
        ("!", ""),
        ("abs(", ")"),
        ("f(1, ", ")"),
        ("if (1) {", "}"),
        ("repeat (i, 0, 1, 1) {", "}"),
        ("repeat_times (", ") {}"),
        ("return ", ""),
        ("sum(o.k = 0 ? 0 : 1 && 1 < 1 + 1 * ", ")"),
        ("if (0) {} else { var x = 0 ? 0 : 1 && 1 < 1 + 1 * ", "}"),
    ];
    let check = move || {
        for (opening, closing) in shapes {
            let nested = |depth| ["function f(x) {} ", &opening.repeat(depth), "1", &closing.repeat(depth)].concat();
            assert!(run(Edition::Current, &nested(256)).1.is_ok(), "{opening}");
            assert!(run(Edition::Current, &format(Edition::Current, &nested(256), Comments::Keep)).1.is_ok());
            fscript::lint(Edition::Current, nested(256).as_bytes(), &Options::default());
            assert_eq!(run(Edition::Current, &nested(257)).1, Err(ErrorKind::Limit(Limit::Nesting)), "{opening}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn flat_scripts_of_any_length_are_not_nesting() {
    let cases = [
        ("0", " + 1", "", 20_000),
        ("n = 0", " n = n + 1", " n", 20_000),
        ("n = 0 seq(0", ", n = n + 1", ") n", 20_000),
        ("if (0) {}", " else if (0) {}", " else { 7 }", 7),
        ("int(array_sum(array_create(0", ", 1", ")))", 20_000),
        ("var o = object_create() o.n = 3 o.o = o o", ".o", ".n", 3),
    ];
    for (start, repeated, end, expected) in cases {
        let text = [start, &repeated.repeat(20_000), end].concat();
        let formatted = format(Edition::Current, &text, Comments::Keep);
        assert_eq!(run(Edition::Current, &formatted).1, Ok(Some(Value::int(expected))), "{repeated}");
        assert!(fscript::lint(Edition::Current, text.as_bytes(), &Options::default()).is_empty());
    }
}

#[test]
fn cutting_anything_out_of_a_script_gives_errors_or_a_stable_layout() {
    let classic =
        "#(é \"a)\") set(a, -1.5e-3); if(!(a >= 0x1f) && $b, print(\"é\\\"\r\n\", ^(a, 1)), a ? -(1, 2) : ~c)";
    let current = "function f(é, var y) { /* 1 */ return } // 2\nfor (var i = 0; i < 2; i = i + 1) { o.k.[0] = f('x',) }\n\
        if (i) { break } else if (0) {} else { for_in (x, o) { unset(x.y) } }";
    for (edition, text) in [(Edition::Classic, classic), (Edition::Current, classic), (Edition::Current, current)] {
        for (start, length) in (0..text.len()).flat_map(|start| [1, 2, 3, 7, 19, 999].map(|length| (start, length))) {
            let cut = [&text.as_bytes()[..start], text.as_bytes().get(start + length..).unwrap_or_default()].concat();
            let (source, options) = (Arc::new(Source { name: "cut".into(), text: cut }), Options::default());
            match fscript::lower(edition, &source, &options) {
                Err(faults) => assert!(faults.iter().all(|it| source.text.get(it.span.unwrap().range()).is_some())),
                Ok(module) => {
                    generate(module, &source, &options).unwrap();
                    fscript::lint(edition, &source.text, &options);
                    let layout = fscript::format(edition, &source.text, Comments::Keep, &options).unwrap();
                    assert_eq!(fscript::format(edition, &layout, Comments::Keep, &options).unwrap(), layout);
                }
            }
        }
    }
}

#[test]
fn the_layout() {
    let classic = "#(Heat.) set(n,0);while(n<3,if(n==1,seq(#(why),print(\"the first of the long messages\"),\
        print(\"the second of the long messages\"),set(n,n+1)),set(n,n+1)));-(n,1)";
    let classic_layout = r#"#(Heat.)
set(n, 0)
while(n < 3,
  if(n == 1,
    seq(
      #(why),
      print("the first of the long messages"),
      print("the second of the long messages"),
      set(n, n + 1)
    ),
    set(n, n + 1)
  )
);
-(n, 1)
"#;
    assert_eq!(format(Edition::Classic, classic, Comments::Keep), classic_layout);
    let stripped = classic_layout.replace("#(Heat.)\n", "").replace("      #(why),\n", "");
    assert_eq!(format(Edition::Classic, classic, Comments::Strip), stripped);

    let current = "// Top.\r\n\r\n\r\nfunction f(var a,b){if(a){return;b}else if(b){}else{ // Last.\n\nreturn -a}}\n\
        for(;x&& // Both.\ny;){print (1/* One. */,'x')}";
    let current_layout = "// Top.

function f(a, b) {
  if (a) {
    return;
    b
  } else if (b) {} else { // Last.

    return -a
  }
}
for (; x // Both.
  && y;) {
  print(1, /* One. */ 'x')
}
";
    assert_eq!(format(Edition::Current, current, Comments::Keep), current_layout);
}

fn places(text: &str, faults: &[Fault]) -> Vec<String> {
    faults.iter().map(|fault| text[fault.span.unwrap().range()].into()).collect()
}

#[test]
fn each_syntax_error_is_reported_once() {
    let scripts: [(Edition, &str, &[&str]); 6] = [
        (Edition::Classic, "print(1 2,\n  f(3),\n  4)\nprint(5)\nset(a, 1 < 2 < 3)\n* 3", &["2", "<"]),
        (Edition::Classic, "// One.\nx = 1\nprint('a')\nprint(1)", &["//", "=", "'"]),
        (Edition::Current, "if (a b) {\n  x = 1\n}\nelse {\n  y = 2\n}\nz += 1", &["b", "="]),
        (Edition::Current, "function f() {\n  x = )\n  if (x) { y = }\n  z = .25\n}\n}\nf()", &[")", "}", ".25", "}"]),
        (Edition::Current, "while (1) {\n  if (2) {\n    print(3)\n", &["{"]),
        (Edition::Current, "while (1) {\n  print(\"a)\n}", &["\""]),
    ];
    for (edition, text, expected) in scripts {
        let faults = fscript::format(edition, text.as_bytes(), Comments::Keep, &Options::default()).unwrap_err();
        assert_eq!(places(text, &faults), expected, "{text}");
    }
}

#[test]
fn lints_point_at_traps_and_at_nothing_else() {
    use Edition::{Classic, Current};
    let scripts: [(Edition, &str, &[&str]); 20] = [
        (Classic, "x || y && z; (x || y) && z; x && y && z", &["x || y && z"]),
        (Classic, "set(pressure, 1) print(presure, pressuer, Pressure, presure)", &["presure", "pressuer", "Pressure"]),
        (Classic, "set(pos_x, pos_y) set(pump1, pump2) set(low, flow) set(item, items) set(t_min, t_max)", &[]),
        (Classic, "set(level, 1) print($levl, \"levl\")", &[]),
        (Classic, "if(0.5, 1, 2) while(x / 2, 1) !(x * 0.1) ? 1 : 2", &["0.5", "x / 2", "x * 0.1"]),
        (Classic, "set(gain, 0.25) gain && on; if(gain > 0, 1, 2) if(int(gain), 1, 2) if(2.0, 1, 2)", &["gain"]),
        (
            Classic,
            "if(x, 1) len() while(x); <(1) set(x) sub(1)",
            &["if(x, 1)", "len()", "while(x)", "<(1)", "set(x)", "sub(1)"],
        ),
        (Classic, "print (1) x\n(2) set(x, .5)", &["print", ".5"]),
        (Current, "print (1e3, 1.5f, 0x, 0b12, -0xfF, 1.e3, +2, true)", &["1e3", "1.5f", "0x", "0b12"]),
        (Current, "print(18446744073709551615, -9223372036854775809)", &["-9223372036854775809"]),
        (Classic, "return 1", &["return"]),
        (Classic, "pump_on(1, 2, 3) print()", &[]),
        (Current, "if(x, 1) sub(1) get() substr('a')", &["get()", "substr('a')"]),
        (Current, "if (x = 1) {} until (random0to1()) {}", &["x = 1", "random0to1()"]),
        (Current, "var limit = 1 function f() { return limit }", &["limit"]),
        (Current, "var limit = limit limit2 = 1 function f(limit) { return limit + limit2 }", &[]),
        (Current, "function f(speed) { return sped }", &["sped"]),
        (Current, "function len(s) {} function size(s) {}", &["len"]),
        (Current, "break while (1) { if (1) { continue } } while(1, break)", &["break"]),
        (Current, "for_in (reading, readings) { total = total + reading } repeat (step, 0, steps, 1) {}", &[]),
    ];
    for (edition, text, expected) in scripts {
        let faults = fscript::lint(edition, text.as_bytes(), &Options::default());
        assert!(faults.iter().all(|fault| fault.kind == ErrorKind::Suspicious && fault.help.is_some()));
        assert_eq!(places(text, &faults), expected, "{text}");
    }
}

#[test]
fn locals_of_the_top_level_can_outlast_a_run() {
    let options = Options { keeps_locals: true, ..Options::default() };
    let sessions = [
        (Edition::Classic, ["print(a) set(a, 2)", "print(a) unset(a)", "print(a)"], "0 \n2 \n0 \n"),
        (Edition::Current, ["var x = 2", "function f() { var x = 3 } f()", "print(x)"], "2 \n"),
    ];
    for (edition, lines, expected) in sessions {
        let (host, mut machine) = (Printed::default(), Machine::new(Limits::DEFAULT));
        for line in lines {
            let source = Arc::new(Source { name: "line".into(), text: line.into() });
            let program = generate(fscript::lower(edition, &source, &options).unwrap(), &source, &options).unwrap();
            machine.start(&Arc::new(program), &host).unwrap();
            machine.resume(&host, u64::MAX).unwrap();
        }
        assert_eq!(*host.0.borrow(), expected.as_bytes());
    }
}
