"""Seeded random scripts, run by Pentad and by the published evescript and pysel-lang.

The generators leave out what docs/eve.md and docs/sel.md list as differences.
"""

import json
import random
from decimal import Decimal
from types import SimpleNamespace

import pytest

import pentad.evescript
import pentad.pysel

SEEDS = range(4)


def outcome(work, *arguments):
    try:
        return repr(work(*arguments))
    except Exception as error:
        return type(error).__name__, str(error)


class Rules:
    VALUES = {"$a": 1, "$b": 2.5, "$on": True, "$word": "on", "$big": 2**70}

    def __init__(self, seed, has_numeric_arguments):
        self.pick = random.Random(seed).choice
        self.arguments = ['"on"', '""', r'"a\n é"', '"$a"', "true", "false"]
        self.arguments += ["0", "-12", "2.5"] * has_numeric_arguments

    def operand(self):
        return self.pick([*["$a", "$b", "$on", "$big", "1", "-3", "2.5", "1.0", "true"] * 6, "$word", '"on"', "$none"])

    def condition(self, depth):
        kind = self.pick(["compare"] * 4 + ["constant"] + ["!", "()", "&&", "&&", "||", "||"] * (depth > 0))
        if kind == "compare":
            operator = self.pick([*["<", "<=", ">", ">=", "==", "!=", "near"] * 9, "far"])
            return f"{self.operand()} {operator} {self.operand()}"
        if kind == "constant":
            return self.pick(["true", "false"])
        inner = self.condition(depth - 1)
        return {"!": f"!{inner}", "()": f"({inner})"}.get(kind) or f"{inner} {kind} {self.condition(depth - 1)}"

    def statement(self, depth):
        if depth == 0 or self.pick([True, False, False]):
            arguments = ", ".join(self.pick(self.arguments) for _ in range(self.pick(range(3))))
            return f"{self.pick([*['say', 'play'] * 15, 'jump'])}({arguments})"
        otherwise = self.pick(["", " else " + self.block(depth - 1)])
        return f"if ({self.condition(3)}) {self.block(depth - 1)}{otherwise}"

    def statements(self, depth):
        return self.pick([" ", "\n", " # note\n"]).join(self.statement(depth) for _ in range(self.pick(range(4))))

    def block(self, depth):
        return self.pick([self.statement, lambda depth: "{" + self.statements(depth) + "}"])(depth)

    def run(self, executor_module, form, replaces_operators):
        log = []

        def noted(name, function):
            return lambda *arguments: log.append((name, arguments)) or function(*arguments)

        operators = {"near": lambda left, right: str(left) < str(right)}
        operators |= executor_module.DEFAULT_OPERATORS if replaces_operators else {}
        config = {
            "variables": {name: noted(name, lambda value=value: value) for name, value in self.VALUES.items()},
            "actions": {name: noted(name, lambda *_: None) for name in ["say", "play"]},
            "operators": {name: noted(name, function) for name, function in operators.items()},
        }
        return outcome(executor_module.EveScriptExecutor(config).run_script, form), repr(log)


@pytest.mark.parametrize("seed", SEEDS)
def test_evescript(original, seed):
    compiler, decompiler, executor = (original(f"evescript.{name}") for name in ["compiler", "decompiler", "executor"])
    rules, ours = Rules(seed, has_numeric_arguments=seed % 2), pentad.evescript
    for turn in range(150):
        text = rules.statements(3)
        form = compiler.EveScriptCompiler().compile(text, True)
        assert json.dumps(ours.compiler.EveScriptCompiler().compile(text)) == json.dumps(form), text
        assert rules.run(ours.executor, form, turn % 2) == rules.run(executor, form, turn % 2), text
        if not seed % 2:
            expected = decompiler.EveScriptDecompiler().decompile(form)
            assert ours.decompiler.EveScriptDecompiler().decompile(form) == expected, text


def environment(calls):
    def f(*arguments):
        calls.append(repr(arguments))
        return arguments

    numbers = {"n": 7, "m": -3, "zero": 0, "x": 2.5, "huge": 1e308, "yes": True, "price": Decimal("1.5")}
    others = {"s": "ab", "text": "a rather long téxt", "items": [3, 1, 2], "table": {"ab": 1, 7: None}}
    return numbers | others | {"box": SimpleNamespace(size=4, label="b"), "f": f}


def expression(pick, depth):
    if depth == 0:
        numbers = ["n", "m", "zero", "x", "yes", "0", "2", "03", "0.5", "2.25", "box.size"]
        return pick([*numbers * 4, "huge", "price", "s", "text", "items", "None", "'ab'", '"%s"', "box.label", "lost"])
    form = pick(
        [
            *[f"# {operator} #" for operator in ["+", "-", "*", "/", "//", "%", "&&", "||"] * 2],
            *[f"# {operator} #" for operator in ["==", "!=", "<", "<=", ">", ">="]],
            *["(#)", "(-(#))", "(+(#))", "(!(#))", "(# ? # : #)", "f(#, #)[1]", "f()", "items[#]", "table.get(#)"],
            *["text[#:#]", "items[::#]", "str(#)", "int(#)", "float(#)", "bool(#)", "(#).real", "s.center(#)", "(#)()"],
        ]
    )
    first, *rest = form.split("#")
    return first + "".join(expression(pick, pick(range(depth))) + after for after in rest)


@pytest.mark.parametrize("seed", SEEDS)
def test_pysel(original, seed):
    theirs, pick = original("pysel").Expression, random.Random(seed).choice
    for _ in range(2500):
        text, our_calls, their_calls = expression(pick, 4), [], []
        # The original's tree walker evaluates from left to right, as Pentad does.
        expected = outcome(theirs(text).evaluate, environment(their_calls), True)
        assert outcome(pentad.pysel.Expression(text).evaluate, environment(our_calls)) == expected, text
        assert our_calls == their_calls, text


@pytest.mark.parametrize("seed", SEEDS)
def test_pysel_syntax_errors(original, seed):
    theirs, generator = original("pysel").Expression, random.Random(seed)
    tokens = ["ab", "c", "12", "007", "1.50", "'xy'", "*", "==", "&&", "?", ":", ",", " .d", *"()[]" * 2]
    for _ in range(2500):
        text = " ".join(generator.choices(tokens, k=generator.randint(1, 6)))
        text += generator.choice([*[""] * 20, " ", " = $", " 'open", " ."])
        expected = outcome(lambda text: bool(theirs(text).compile()), text)
        if expected[0] != "IndexError":
            assert outcome(lambda text: bool(pentad.pysel.Expression(text).compile()), text) == expected, text
