//! Templates against a host with files: the limits on includes, and the layout and lints.

#![cfg(feature = "template")]

use pentad_compiler::{Comments, Environment, Options, generate, lang::template};
use pentad_vm::{ErrorKind, Fault, Host, Limit, Limits, Machine, Program, Result, Runtime, Source, Value};
use std::sync::Arc;

/// Named files, of which the first is the main one. `empty` is an empty string and `yes` is true.
struct Folder<'a>(&'a [(&'a str, &'a str)], Limits);

impl Environment for Folder<'_> {
    fn include(&self, name: &[u8], _: &str) -> Result<Arc<Source>> {
        let file = self.0.iter().find(|(known, _)| known.as_bytes() == name);
        let (name, text) = file.ok_or_else(|| Fault::about(ErrorKind::Include, "cannot find", name))?;
        Ok(Arc::new(Source { name: (*name).into(), text: (*text).into() }))
    }
}

impl Host for Folder<'_> {
    fn compile(&self, _: &mut Runtime<'_>, name: &[u8], _: &[u8]) -> Result<Arc<Program>> {
        self.program(name, true)
    }
}

impl Folder<'_> {
    fn program(&self, name: &[u8], is_nested: bool) -> Result<Arc<Program>> {
        let options = Options { environment: self, limits: self.1, is_nested, ..Options::default() };
        let source = self.include(name, "")?;
        let module = template::lower(&source, &options).map_err(|mut faults| faults.remove(0))?;
        generate(module, &source, &options).map(Arc::new)
    }

    fn render(&self) -> Result<String> {
        let (program, mut machine) = (self.program(self.0[0].0.as_bytes(), false)?, Machine::new(self.1));
        machine.access(self, program.library(), |runtime| {
            runtime.set_variable(b"empty", Value::EMPTY_TEXT)?;
            runtime.set_variable(b"yes", Value::bool(true))
        })?;
        machine.start(&program, self)?;
        machine.resume(self, u64::MAX)?;
        Ok(String::from_utf8_lossy(machine.state.output()).into())
    }
}

fn render(files: &[(&str, &str)], limits: Limits) -> Result<String, ErrorKind> {
    Folder(files, limits).render().map_err(|fault| fault.kind)
}

#[test]
fn include_limits_hold_across_constant_names_and_names_from_data() {
    let files = [
        ("main", "{% include a %}{% include a %}"),
        ("a", "a{% include 'b{{ empty }}' %}"),
        ("b", "b{% include c %}"),
        ("c", "c\n"),
    ];
    let size = files[0].1.len() as u32 + 2 * files[1..].iter().map(|(_, text)| text.len() as u32).sum::<u32>();
    let limits = |source, includes| Limits { source, includes, ..Limits::DEFAULT };
    assert_eq!(render(&files, limits(size, 3)).unwrap(), "abcabc");
    assert_eq!(render(&files, limits(size - 1, 3)), Err(ErrorKind::Limit(Limit::Source)));
    for depth in 0..3 {
        assert_eq!(render(&files, limits(size, depth)), Err(ErrorKind::Limit(Limit::Includes)));
    }
    let cycle = [("main", "{% include 'a{{ empty }}' %}"), ("a", "{% include main %}")];
    assert_eq!(render(&cycle, Limits::DEFAULT), Err(ErrorKind::Include));
}

#[test]
fn a_large_file_in_a_dead_branch_uses_none_of_the_source_limit() {
    let main = "{% if yes == off %}\n{% include large %}\n{% endif %}\n{% include small %}";
    let files = [("main", main), ("large", &"x".repeat(200)), ("small", "fits")];
    assert_eq!(render(&files, Limits { source: 100, ..Limits::DEFAULT }).unwrap(), "fits");
}

#[test]
fn a_malformed_include_fails_at_its_own_line() {
    let fault = Folder(&[("main", "{% include a %}"), ("a", "\n{% endif %}")], Limits::DEFAULT).render().unwrap_err();
    let location = fault.location().unwrap();
    assert_eq!((fault.kind, &*location.source.name, location.line_and_column()), (ErrorKind::Syntax, "a", (2, 1)));
}

#[test]
fn blocks_nest_to_the_limit_and_chain_without_one() {
    let nested = |depth| format!("{}x\n{}", "{% if yes %}\n".repeat(depth), "{% endif %}\n".repeat(depth));
    assert_eq!(render(&[("main", &nested(256))], Limits::DEFAULT).unwrap(), "x");
    assert_eq!(render(&[("main", &nested(257))], Limits::DEFAULT), Err(ErrorKind::Limit(Limit::Nesting)));
    let arms: String = (2..20_000).map(|arm| format!("{{% elif yes == {arm} %}}\n{arm}\n")).collect();
    let chain = format!("{{% if yes == 0 %}}\n{arms}{{% else %}}\nlast\n{{% endif %}}");
    assert_eq!(render(&[("main", &chain)], Limits::DEFAULT).unwrap(), "last");
}

#[test]
fn formatting_touches_only_the_inside_of_tags() {
    let text =
        "  {{a}} {{ a.b }}\r\n# {%if  a=={{b}}%} x\n{%elif\ta!='{{b}}  '%}\n{%else%}\n{%include\"f\"%} \n{%endif%}";
    let expected = "  {{ a }} {{ a.b }}\r\n# {% if a == {{ b }} %} x\n{% elif a != '{{b}}  ' %}\n{% else %}\n{% include \"f\" %} \n{% endif %}";
    assert_eq!(template::format(text.as_bytes(), Comments::Strip, &Options::default()).unwrap(), expected.as_bytes());
}

#[test]
fn cutting_anything_out_of_a_template_leaves_formatting_harmless() {
    let text = "é{{{empty}}}\n{%if yes!=2.5e0%}{{\nyes}}\n{%include\n'a{{empty}}'%}\n{%elif empty==\"é%}\"%}\n{%include a%}\n{%else%}\n{%endif%}\n";
    let result = |text: &str| render(&[("main", text), ("a", "a\n\n")], Limits::DEFAULT);
    assert_eq!(result(text).unwrap(), "é{}\na\n");
    for (start, length) in (0..text.len()).flat_map(|start| [1, 2, 5, 17, 999].map(|length| (start, length))) {
        let cut = [text.get(..start).unwrap_or_default(), text.get(start + length..).unwrap_or_default()].concat();
        if let Ok(layout) = template::format(cut.as_bytes(), Comments::Keep, &Options::default()) {
            assert_eq!(template::format(&layout, Comments::Keep, &Options::default()).unwrap(), layout);
            assert_eq!(result(str::from_utf8(&layout).unwrap()), result(&cut), "{cut}");
        }
    }
}

#[test]
fn each_mistake_is_reported_once() {
    let text =
        "{% if not a %}\n{% else if b %}\n{% else %}\n{% endif %}\n{% if a %}1{% else %}2{% endif %}\n{% include '' %}";
    let faults = template::format(text.as_bytes(), Comments::Keep, &Options::default()).unwrap_err();
    let places: Vec<_> = faults.iter().map(|fault| &text[fault.span.unwrap().range()]).collect();
    assert_eq!(places, ["a", "if", "{% else %}", "''"]);
}

#[test]
fn lints_point_at_what_would_fail_or_vanish() {
    let text = "# {% if a > 'v5.1' %} x\n{% include gone %}{% include a %}\n{% else %} # fine\nstop() {% endif %}\n";
    let folder = Folder(&[("a", "{% endif %}")], Limits::DEFAULT);
    let faults = template::lint(text.as_bytes(), &Options { environment: &folder, ..Options::default() });
    assert!(faults.iter().all(|fault| fault.kind == ErrorKind::Suspicious && fault.help.is_some()));
    let place = |fault: &Fault| {
        let text = fault.source.as_ref().map_or(text.as_bytes(), |source| &source.text);
        String::from_utf8_lossy(&text[fault.span.unwrap().range()]).into_owned()
    };
    assert_eq!(faults.iter().map(place).collect::<Vec<_>>(), ["a > 'v5.1'", "gone", "stop()", "{% endif %}"]);
}
