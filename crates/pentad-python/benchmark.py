"""Times the drop-ins against CPython's `eval` and the published originals, and fails if a target is missed.

Each figure is the least CPU time for one pass over 1,024 rows, out of many passes in which the rivals take turns.
"""

import random
import sys
import time
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import evescript.compiler
import evescript.executor
import pysel

import pentad.evescript
import pentad.pysel

Row = dict[str, Any]
Pass = Callable[[], None]

ROUNDS = 200
# The originals are slow enough to be timed well in a few.
SLOW_ROUNDS = 5

# Each as sel and as Python.
EXPRESSIONS = {
    "rule": ('temp > 20 && humidity < 60 || mode == "away"', 'temp > 20 and humidity < 60 or mode == "away"'),
    "arith": ("(price * qty * (1 - discount) + shipping) / 100",) * 2,
    "access": ('user.age >= 18 && user.country == "NL"', 'user.age >= 18 and user.country == "NL"'),
}
RULE = 'if ($temp > 20 && $humidity < 60 || $mode == "away") { fan(1) }'


def make_rows() -> list[Row]:
    generator = random.Random(1)
    return [
        {
            "temp": generator.uniform(10, 30),
            "humidity": generator.uniform(30, 90),
            "mode": generator.choice(["home", "away"]),
            "price": generator.uniform(1, 100),
            "qty": float(generator.randint(1, 9)),
            "discount": generator.uniform(0, 0.5),
            "shipping": generator.uniform(0, 10),
            "user": SimpleNamespace(age=generator.randint(10, 70), country=generator.choice(["NL", "DE"])),
        }
        for _ in range(1024)
    ]


ROWS = make_rows()


def best_times(rivals: Mapping[str, Pass]) -> dict[str, float]:
    """Nanoseconds for a row."""
    best = dict.fromkeys(rivals, float("inf"))
    for turn in range(ROUNDS):
        for name, run in rivals.items():
            if name != "original" or turn % (ROUNDS // SLOW_ROUNDS) == 0:
                start = time.thread_time_ns()
                run()
                best[name] = min(best[name], (time.thread_time_ns() - start) / len(ROWS))
    return best


def evaluating(expression: Any) -> Pass:
    rows = [dict(row) for row in ROWS]

    def run() -> None:
        for row in rows:
            expression.evaluate(row)

    return run


def time_expression(text: str, python: str) -> dict[str, float]:
    code, expression = compile(python, "expression", "eval"), pentad.pysel.Expression[object](text)
    names: Row = {}
    if any(expression.evaluate(row) != eval(code, names, row) for row in ROWS):
        sys.exit(f"Pentad and Python disagree on {text}")

    def run_eval() -> None:
        for row in ROWS:
            eval(code, names, row)

    return best_times(
        {"pentad": evaluating(expression), "eval": run_eval, "original": evaluating(pysel.Expression(text))}
    )


def executing(package: Any, fired: list[int]) -> Pass:
    script, row = package.compiler.EveScriptCompiler().compile(RULE), ROWS[0]
    variables = {"$temp": lambda: row["temp"], "$humidity": lambda: row["humidity"], "$mode": lambda: row["mode"]}
    executor = package.executor.EveScriptExecutor({"variables": variables, "actions": {"fan": fired.append}})

    def run() -> None:
        nonlocal row
        fired.clear()
        for row in ROWS:  # noqa: B007 (the variables read it)
            executor.run_script(script)

    return run


def main() -> None:
    misses = []
    print("| ns | Pentad | `eval` | Original | Pentad / `eval` | Original / Pentad |\n|---|---|---|---|---|---|")
    for name, (text, python) in EXPRESSIONS.items():
        ours, cpython, original = time_expression(text, python).values()
        print(
            f"| {name} | {ours:.0f} | {cpython:.0f} | {original:,.0f} | {ours / cpython:.2f} | {original / ours:.0f} |"
        )
        if ours > cpython:
            misses.append(f"{name} is slower than eval")
    our_firings: list[int] = []
    their_firings: list[int] = []
    rivals = {"pentad": executing(pentad.evescript, our_firings), "original": executing(evescript, their_firings)}
    ours, original = best_times(rivals).values()
    if our_firings != their_firings:
        sys.exit("Pentad and evescript disagree")
    print(f"| `run_script` | {ours:,.0f} | | {original:,.0f} | | {original / ours:.0f} |")
    if original < 20 * ours:
        misses.append("run_script is not 20 times as fast as evescript")
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
