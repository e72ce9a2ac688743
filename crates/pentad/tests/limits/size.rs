//! Big but ordinary scripts run under the default limits. `docs/limits.md` has their time and memory.

use crate::{engine, run};
use pentad::{Call, Language, Language::*, Value};

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Each script, given `k = 1`, must come to `expected`: as its value, its text, or what it gives to `result`.
fn assert_results(expected: usize, scripts: &[(Language, String)]) {
    let mut engine = engine();
    engine
        .value("k", 1)
        .function("result", |call: &mut Call| call.argument::<Value>(0).and_then(|value| call.set("answer", value)));
    for (language, text) in scripts {
        let mut context = engine.context();
        context.set("last", expected).unwrap();
        let value = run(&mut context, *language, text).unwrap_or_else(|error| panic!("{language}: {error:?}"));
        let answer = context.get("answer").unwrap().unwrap_or(value);
        let number = answer.as_float().or_else(|| answer.as_str()?.trim().parse().ok());
        assert_eq!(number, Some(expected as f64), "{language}");
    }
}

#[test]
fn a_sum_of_100_000_terms() {
    let sum = "k".to_owned() + &"+k".repeat(99_999);
    assert_results(
        100_000,
        &[(Pyi, format!("result {sum}")), (Sel, sum.clone()), (Fscript, sum.clone()), (Fscript2, sum)],
    );
}

#[test]
fn a_chain_of_100_000_alternatives() {
    let chain = |name: &str, or: &str| each(99_999, |index| format!("{name}=={index} {or} ")) + name + "==100000";
    let choice = format!("({}) ? last : 0", chain("last", "||"));
    assert_results(
        100_000,
        &[
            (Eve, format!("if ({}) result($last)", chain("$last", "||"))),
            (Pyi, format!("result (last if {} else 0)", chain("last", "or"))),
            (Sel, choice.clone()),
            (Fscript, choice.clone()),
            (Fscript2, choice),
        ],
    );
}

#[test]
fn a_choice_among_20_000_arms() {
    let arms = |arm: &str| each(20_000, |index| arm.replace('#', &(index + 1).to_string()));
    assert_results(
        20_000,
        &[
            (Eve, arms("if ($last == #) { result(#) } else ") + "result(0)"),
            (Sel, arms("last == # ? # : ") + "0"),
            (Pyi, format!("result ({}0)", arms("# if last == # else "))),
            (Fscript2, arms("if (last == #) { # } else ") + "{ 0 }"),
            (Template, format!("{{% if k == 0 %}}\n{}{{% endif %}}", arms("{% elif last == # %}\n#\n"))),
        ],
    );
}

#[test]
fn a_script_with_5_000_variables() {
    let chain = |line: &str| each(4_999, |it| line.replace('#', &(it + 1).to_string()).replace('@', &it.to_string()));
    assert_results(
        5_000,
        &[
            (Pyi, format!("var v0 = k\n{}result v4999", chain("var v# = v@+1\n"))),
            (Fscript, format!("set(v0, k)\n{}v4999", chain("set(v#, v@ + 1)\n"))),
            (Fscript2, format!("v0 = k\n{}v4999", chain("v# = v@ + 1\n"))),
            (Fscript2, format!("function f(v0) {{\n{}return v4999 }} f(k)", chain("var v# = v@ + 1\n"))),
        ],
    );
    let mut context = engine().context();
    (0..5_000).for_each(|index| context.set(&format!("v{index}"), 1).unwrap());
    assert_eq!(run(&mut context, Sel, &format!("v0{}", chain(" + v#"))).unwrap(), 5_000.into());
    assert_eq!(run(&mut context, Template, &chain("{{ v# }}")).unwrap(), "1".repeat(4_999).into());
    run(&mut context, Eve, &chain("if ($v# > $v@) go()\n")).unwrap();
}

#[test]
fn a_script_of_100_000_lines() {
    let lines = |line: &str| line.repeat(100_000);
    assert_results(
        100_000,
        &[
            (Eve, lines("go($k)\n") + "result($last)"),
            (Pyi, format!("var n = 0\n{}result n", lines("n = n+k\n"))),
            (Fscript, format!("set(n, 0)\n{}n", lines("set(n, n + k)\n"))),
            (Fscript2, format!("n = 0\n{}n", lines("n = n + k\n"))),
        ],
    );
    let rendered = run(&mut engine().value("k", 1).context(), Template, &lines("move({{ k }})\n")).unwrap();
    assert_eq!(rendered, lines("move(1)\n").trim_end().into());
}

#[test]
fn a_linked_list_of_300_000_nodes() {
    let script = "var head
        repeat_times (300000) { var node = object_create() node.value = k node.next = head head = node }
        var total = 0
        while (head) { total = total + head.value head = head.next }
        total";
    assert_results(300_000, &[(Fscript2, script.into())]);
}
