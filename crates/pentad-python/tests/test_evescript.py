import json
import pickle
import subprocess
import sys
from collections import OrderedDict
from datetime import date

import pytest

from pentad.evescript import exceptions
from pentad.evescript.compiler import EveScriptCompiler
from pentad.evescript.decompiler import EveScriptDecompiler
from pentad.evescript.executor import DEFAULT_OPERATORS, EveScriptExecutor

compile = EveScriptCompiler().compile
decompile = EveScriptDecompiler().decompile


class Host(EveScriptExecutor):
    """Notes each variable that is read and each `say`."""

    def __init__(self, **values):
        self.log = []
        variables = {f"${name}": lambda name=name: self.log.append(name) or values[name] for name in values}
        super().__init__({"variables": variables, "actions": {"say": lambda *words: self.log.append(words)}})

    def run(self, text):
        assert self.run_script(compile(text)) is None
        return self.log


def operation(operator, *operands):
    return {"operator": operator, "operands": list(operands)}


def test_the_compiled_form():
    form = compile(r'if ($t > 20.0 && !true) { fan(2, "a\n", false) b() } else {} c(-12345678901234567890123)')
    assert json.dumps(form) == (
        '{"statements": [{"if": {"operator": "&&", "operands": [{"operator": ">", "operands": ["$t", 20.0]}, '
        '{"operator": "!", "operands": [true]}]}, "then": [{"func": "fan", "params": [2, "a\\\\n", false]}, '
        '{"func": "b", "params": []}], "else": []}, {"func": "c", "params": [-12345678901234567890123]}]}'
    )
    assert compile("# nothing") == {"statements": []}
    assert compile('say("{[", "", "]")')["statements"][0]["params"] == ["{[", "", "]"]


def test_a_dollar_keeps_both_meanings():
    text = 'if ($price == "$5") {\n  say($price, "$5")\n}'
    form = json.loads(json.dumps(compile(text)))
    host = Host(price="$5")
    host.run_script(form)
    assert host.log == ["price", "price", ("$5", "$5")]
    assert decompile(form) == text


@pytest.mark.parametrize("arguments", [(), (False,), (True,)])
def test_syntax_errors_are_always_raised(arguments):
    with pytest.raises(exceptions.EveScriptSyntaxError, match=r"^line 2: 9 expected") as caught:
        compile('a()\n say("é",)', *arguments)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.line, copy.column) == (2, 9)


def test_syntax_errors_are_antlrs_where_it_is_installed(original):
    with pytest.raises(original("antlr4.error.Errors").ParseCancellationException):
        compile("if (")


def test_antlr_is_not_needed():
    code = "import sys; sys.modules['antlr4'] = None; from pentad.evescript import exceptions as e; "
    code += "assert e.EveScriptSyntaxError.__bases__ == (Exception,)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_both_sides_are_evaluated():
    assert Host(a=0, b=1, c=2).run("if ($a == 1 && $b == 1 || true || $c == 2) say()") == ["a", "b", "c", ()]


def test_any_operator_can_be_replaced_in_one_executor():
    host = Host()
    assert host.operators == DEFAULT_OPERATORS
    host.add_operators({name: lambda *operands, name=name: (name, *operands) for name in DEFAULT_OPERATORS})
    condition = compile("if (!1 < 2 && true && false || 3 != 4) {}")["statements"][0]["if"]
    assert host.evaluate_expr(condition) == ("||", ("&&", ("!", ("<", 1, 2)), ("&&", True, False)), ("!=", 3, 4))
    assert Host().evaluate_expr(condition) is True


def test_values_are_pythons_own():
    today, items = date(2026, 1, 1), []
    host = Host(today=today, items=items)
    assert host.evaluate_expr(operation("||", "$items", "$today")) is today
    assert host.evaluate_expr(operation("&&", "$items", "$today")) is items
    assert host.evaluate_expr(operation("<", "$today", date.max)) is True
    assert host.evaluate_expr(None) is None
    with pytest.raises(TypeError, match="'<' not supported between instances of 'str' and 'int'"):
        host.run('if ("a" < 1) {}')


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("say() jump($a)", exceptions.InvalidAction, "Invalid action `jump'"),
        ("say() if ($b > $a) {}", exceptions.InvalidVariable, "Invalid variable `$b'"),
        ("say() if ($a near 1) {}", exceptions.InvalidOperator, "Invalid operator `near'"),
    ],
)
def test_names_are_looked_up_when_reached_and_before_their_operands(text, error, message):
    host = Host(a=1)
    host.run(f"if (false) {{ {text} }}")
    with pytest.raises(error) as caught:
        host.run(text)
    assert (str(caught.value), error.__bases__, host.log) == (message, (Exception,), [()])


def test_missing_parameters_fail_when_reached():
    host, bare = Host(), {"func": "say", "params": None}
    host.run_statement({"if": False, "then": bare})
    with pytest.raises(exceptions.InvalidActionParams, match=r"^Params not provided for action `say'$"):
        host.run_action(bare)


def test_the_tables_can_change_at_any_time():
    config = {"actions": {}}
    host = EveScriptExecutor(config)
    host.add_actions({"learn": lambda: host.add_variables({"$new": lambda: 1}), "forget": lambda: host.actions.clear()})
    host.run_script(compile("learn() if ($new == 1) forget()"))
    assert (host.actions, config) == ({}, {"actions": {}})
    host.variables = OrderedDict({"$new": lambda: 2})
    assert host.evaluate_expr("$new") == 2
    del host.operators["!"]
    with pytest.raises(exceptions.InvalidOperator):
        host.evaluate_expr(operation("!", True))


def test_an_action_can_replace_or_remove_an_operator():
    host = Host()
    host.add_actions({"swap": lambda: host.add_operators({"<": max}), "drop": lambda: host.operators.pop("<")})
    with pytest.raises(exceptions.InvalidOperator):
        host.run("if (1 < 0) say(1) swap() if (1 < 0) say(2) drop() if (1 < 0) say(3)")
    assert host.log == [(2,)]


def test_a_form_can_change_between_runs():
    host, form = Host(), compile("if (1 == 1) say(1)")
    statement = form["statements"][0]
    for change in [
        lambda: None,
        lambda: statement["then"].update(params=[True]),
        lambda: statement["then"]["params"].append(1.0),
        lambda: statement["if"].update(operator="!="),
        lambda: statement.update({"else": [{"func": "say", "params": ()}]}),
    ]:
        change()
        host.run_script(form)
    assert repr(host.log) == "[(1,), (True,), (True, 1.0), ()]"


def test_hand_built_forms():
    host, say = Host(a=[0]), {"func": "say", "params": [None, float("inf"), {"b": 1}, "\ud800"]}
    host.run_block([{"note": "skipped"}, {"if": "$a", "then": [say]}, {"if": "", "then": say, "else": None}])
    assert host.log == ["a", tuple(say["params"])]


def test_malformed_forms_are_refused():
    cycle = {"if": True}
    cycle["then"] = cycle
    ladder = {"if": False, "then": []}
    ladder["else"] = ladder
    for block, error in [
        ({"if": True}, KeyError),
        ({"func": "say"}, KeyError),
        ({"if": {}, "then": []}, KeyError),
        ({"if": operation("&&", 1), "then": []}, ValueError),
        ({"if": operation(1, 2, 3), "then": []}, TypeError),
        ([1], TypeError),
        (None, TypeError),
        (cycle, ValueError),
        (ladder, ValueError),
    ]:
        with pytest.raises(error):
            Host().run_block(block)
    with pytest.raises(ValueError, match="compiled form"):
        decompile({"statements": [{"func": "say", "params": [None]}]})


def test_long_chains_are_not_nesting():
    count = 20_000
    alternatives = "if (" + " || ".join(f"$a == {number}" for number in range(count)) + ") {\n  say()\n}"
    assert Host(a=count - 1).run(alternatives) == ["a"] * count + [()]
    assert decompile(compile(alternatives)) == alternatives
    ladder = " else ".join(f"if ($a == {number}) say({number})" for number in range(count))
    assert Host(a=count - 1).run(ladder)[-1] == (count - 1,)
    with pytest.raises(exceptions.EveScriptSyntaxError, match="nesting"):
        compile("if (true) {" * count + "}" * count)


def test_more_shapes_than_the_cache_holds():
    host = Host()
    for count in [*range(700), 1]:
        host.log.clear()
        host.run_block([{"func": "say", "params": []}] * count)
        assert len(host.log) == count


def test_decompiling():
    text = "a(1.50,0.00001)if(!$a==1){if(true){}b()}else{if(false)c()}"
    assert decompile(compile(text)) == (
        "a(1.5, 0.00001)\nif (!($a == 1)) {\n  if (true) {\n  }\n  \n  b()\n} else if (false) {\n  c()\n}"
    )
    assert decompile(compile("")) == ""
