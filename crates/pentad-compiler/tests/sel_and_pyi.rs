//! What the front ends of sel and pyi give without running a script: errors' subjects, layout, lints and lean code.

#![cfg(all(feature = "sel", feature = "pyi"))]

use pentad_compiler::{
    Comments, Options, generate,
    ir::{Expression, Module, Node, Operation},
    lang::{pyi, sel},
};
use pentad_vm::{ErrorKind, Fault, Limit, Source};
use std::sync::Arc;

type Lower = fn(&Arc<Source>, &Options<'_>) -> Result<Module, Vec<Fault>>;
type Format = fn(&[u8], Comments, &Options<'_>) -> Result<Vec<u8>, Vec<Fault>>;
type Lint = fn(&[u8], &Options<'_>) -> Vec<Fault>;

fn source(text: &str) -> Arc<Source> {
    Arc::new(Source { name: "test".into(), text: text.into() })
}

/// The offset and the subject of each error.
fn subjects(lower: Lower, text: &str) -> Vec<String> {
    let faults = lower(&source(text), &Options::default()).unwrap_err();
    let describe = |fault: &Fault| format!("{} {}", fault.span.unwrap().start, fault.subject.as_deref().unwrap_or("-"));
    faults.iter().map(describe).collect()
}

fn formatted(format: Format, text: &str, comments: Comments) -> String {
    let once = format(text.as_bytes(), comments, &Options::default()).unwrap();
    assert_eq!(format(&once, comments, &Options::default()).unwrap(), once);
    String::from_utf8(once).unwrap()
}

/// The source and the help of each warning.
fn warnings(lint: Lint, text: &str) -> Vec<String> {
    let describe = |fault: &Fault| format!("{}: {}", &text[fault.span.unwrap().range()], fault.help.as_ref().unwrap());
    lint(text.as_bytes(), &Options::default()).iter().map(describe).collect()
}

#[test]
fn sel_errors_name_what_is_pending() {
    for (text, expected) in [
        ("", "0 expr"),
        ("1 2", "2 -"),
        ("*1", "0 -"),
        ("(1 + ", "4 expr"),
        ("()", "1 )"),
        ("f(1 2", "4 )"),
        ("f(1,)", "4 expr"),
        ("a ? b c", "6 :"),
        ("a ? b :", "7 expr"),
        ("a.'b'", "2 identifier"),
        ("a[]", "2 expr | :"),
        ("a[1:", "4 expr | :"),
        ("a[1:2:3:]", "7 ]"),
        ("1 + \"a", "4 string"),
    ] {
        assert_eq!(subjects(sel::lower, text), [expected], "{text}");
    }
    assert_eq!(subjects(sel::lower, ") $$ '#' {"), ["2 $", "3 $", "9 {"]);
}

#[test]
fn pyi_errors_carry_the_originals_text() {
    for (text, expected) in [
        ("print 'a", "6 String not closed on line."),
        ("goto 1 2", "0 2 tokens found, 1 needed."),
        ("var a =", "0 1 tokens found, 2 needed."),
        ("while a {", "0 While statement is missing closing bracket }."),
        ("if a {\n}else{", "0 If statement is missing closing bracket }."),
        ("if a b {\n}", "0 If statement has more tokens than expected."),
        ("for i 3 {\n}", "0 For statement has less tokens than expected."),
    ] {
        assert_eq!(subjects(pyi::lower, text), [expected], "{text}");
    }
}

#[test]
fn pyi_reports_each_faulty_line_and_no_brace_that_follows_from_one() {
    assert_eq!(subjects(pyi::lower, "if a{\nprint 1+\n}else{\nprint 007\n}\n"), ["4 -", "14 -", "28 -"]);
}

#[test]
fn sel_has_one_layout() {
    let format = |text: &str| formatted(sel::format, text, Comments::Keep);
    assert_eq!(format(" ! a\n&&f( 1,- - 2 )[ : :]?5 .b:x [1: 2 :3]"), "!a && f(1, --2)[:] ? 5 .b : x[1:2:3]\n");
    assert_eq!(format("'a\r\nb'\r\n"), "'a\nb'\n");
    let name = "n".repeat(40);
    assert_eq!(format(&format!("{name}||{name}&&b||{name}")), format!("{name}\n  || {name} && b\n  || {name}\n"));
}

#[test]
fn pyi_has_one_layout_that_keeps_line_numbers() {
    let text = "#top \r\n\r\nsub s\nfor\ti 0...9 2 {#why\n# inside\nif (i in[1,- 2]and not{1:2}[ 1 : ]) {\n\
                i : i+1;;sleep 1;gain = (5 .real)\n} else {\n}\n}\n    return";
    let tidy = "#top\n\nsub s\n  for i = 0 ... 9 : 2 {  #why\n    # inside\n    if (i in [1, -2] and not {1: 2}[1:]) {\n      \
                i = i+1 ; sleep 1 ; gain = (5 .real)\n    }else{\n    }\n  }\nreturn\n";
    assert_eq!(formatted(pyi::format, text, Comments::Keep), tidy);
    assert_eq!(formatted(pyi::format, "# one\ngoto 4 # two\n  # three\nexit", Comments::Strip), "\ngoto 4\n\nexit\n");
}

#[test]
fn sel_warns_of_chained_comparisons() {
    assert_eq!(warnings(sel::lint, "f(0 < x + 1 <= 10)"), ["0 < x + 1 <= 10: write `0 < x + 1 && x + 1 <= 10`"]);
    assert_eq!(warnings(sel::lint, "(a < b) == c && a < b == True && 1 + 2 + 3"), [""; 0]);
}

#[test]
fn pyi_warns_of_its_traps() {
    for (text, expected) in [
        ("for i 9 0 {\n}", "for i 9 0 {: to count down"),
        ("for i 0 1.5 -1 {\n}", "for i 0 1.5 -1 {: to count up"),
        ("for i (2) 2.0 {\n}", "for i (2) 2.0 {: the end is not part"),
        ("label done\nif a dnoe", "dnoe: did you mean `done`?"),
        ("gosub missing", "missing: write `label missing`"),
        ("goto -1", "-1: lines are numbered from 1"),
        ("goto 3", "3: jump to a label"),
        ("goto 'end'", "'end': write the label's name"),
        ("sub open", "sub open: end it with `return`"),
        ("print(1)", "print(1): put a blank"),
        ("print 1 2", "print 1 2: put the values in one string"),
    ] {
        let found = warnings(pyi::lint, text);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{text}: {found:?}");
    }
    let ordinary = "for i 3 0 -1 {\n}\nfor i 0 n {\n}\nvar to last\ngoto to\nif a 11\nblink 1\nexit\nsub last";
    assert_eq!(warnings(pyi::lint, ordinary), [""; 0]);
}

/// How many checks on assignments, and tables of lines, a script is left with.
fn checks(text: &str) -> usize {
    fn count(expression: &Expression) -> usize {
        let mut found = match &expression.node {
            Node::Peek(..) | Node::Switch(..) => 1,
            Node::Chain(_, links) => links
                .iter()
                .filter(|link| matches!(link.operation, Operation::Native(it, _) if it.name == "@storable"))
                .count(),
            _ => 0,
        };
        expression.for_each_child(&mut |child| found += count(child));
        found
    }
    count(&pyi::lower(&source(text), &Options::default()).unwrap().functions[0].body)
}

#[test]
fn ordinary_assignments_are_not_checked() {
    for text in [
        "var a 0\nfor i 0 n {\nvar b a*i\nwhile b>0 {\nb b-len(xs)\na abs(a+math.sin(b))\n}\n}",
        "if c {\nvar a 1\n}else{\nvar a 'x'\n}\na a[0]+a[1:]",
        "gosub setup\nlabel top\ngosub work\nif a<9 top\nsub setup\nvar a 0\nreturn\nsub work\na a+1\nreturn",
        "var a 0\nif a 4\ngoto 1\na (a>1)and(f'{xs}')",
    ] {
        assert_eq!(checks(text), 0, "{text}");
    }
    assert_eq!(checks("var a 0\nlabel top\na a+1\ngoto top+0"), 1);
    assert_eq!(checks("if c {\nvar a 1\n}\na 2\na 3"), 1);
    assert_eq!(checks("var a xs*2"), 1);
}

#[test]
fn a_loop_is_not_checked_among_more_variables_than_are_tracked() {
    let declarations: String = (0..12_000).map(|number| format!("var v{number} 0\n")).collect();
    assert_eq!(checks(&(declarations + "while c {\nv11999 v11999+1\n}")), 0);
}

/// A test's thread has 2 MiB of stack.
#[test]
fn nesting_is_bounded_and_length_is_not() {
    let compile = |lower: Lower, text: String| {
        let (source, options) = (source(&text), Options::default());
        let module = lower(&source, &options).map_err(|faults| faults[0].kind)?;
        generate(module, &source, &options).map(drop).map_err(|fault| fault.kind)
    };
    let too_deep = Err(ErrorKind::Limit(Limit::Nesting));
    let (sel, pyi): (Lower, Lower) = (sel::lower, pyi::lower);
    for (lower, start, open, close) in [
        (sel, "", "a||b&&(", ")"),
        (sel, "", "a+s.f(", ")"),
        (sel, "", "a?", ":b"),
        (sel, "", "-", ""),
        (sel, "", "a**", ""),
        (pyi, "print ", "(a+b*", ")"),
        (pyi, "print ", "{1:", "}"),
        (pyi, "print ", "a[:", "]"),
        (pyi, "", "if a {\n", "\n}"),
    ] {
        let nested = |depth| [start, &open.repeat(depth), "a", &close.repeat(depth)].concat();
        assert_eq!((compile(lower, nested(256)), compile(lower, nested(257))), (Ok(()), too_deep), "{open}");
    }
    assert_eq!(compile(sel, ["a||a&&a==a+a*(".repeat(256), "a".into(), ")".repeat(256)].concat()), too_deep);
    assert_eq!(compile(pyi, ["print ", &"(".repeat(256), "a", &"*a+a|a<a or a)".repeat(256)].concat()), too_deep);

    for link in ["a||", "a*b+", "a?b:", "a().", "a<"] {
        assert_eq!(compile(sel, link.repeat(5_000) + "a"), Ok(()), "{link}");
    }
    for link in ["a or ", "a<", "a if b else ", "a+b,", "a[0]."] {
        assert_eq!(compile(pyi, format!("print ({}a)", link.repeat(5_000))), Ok(()), "{link}");
    }
}
