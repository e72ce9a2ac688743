"""Runs the compiled form against a host's actions, variables and operators."""

import operator
import sys
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._native import both, either, run_rules
from .exceptions import InvalidAction, InvalidActionParams, InvalidOperator, InvalidVariable

__all__ = [
    "DEFAULT_OPERATORS",
    "EveScriptExecutor",
    "InvalidAction",
    "InvalidActionParams",
    "InvalidOperator",
    "InvalidVariable",
]

DEFAULT_OPERATORS: dict[str, Callable[..., Any]] = {
    "&&": both,
    "||": either,
    "!": operator.not_,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

# The operator that `evaluate_expr` catches a value with. No script can spell it.
_KEEP = "<keep>"


def _copy(table: Mapping[str, Callable[..., Any]]) -> dict[str, Callable[..., Any]]:
    """A copy with interned names, as the compiler's are, so that a look-up need not compare their text."""
    return {sys.intern(name) if type(name) is str else name: entry for name, entry in dict(table).items()}


class EveScriptExecutor:
    """Runs compiled scripts. `actions`, `variables` and `operators` may be changed at any time, even by an action."""

    def __init__(self, config: Mapping[str, Mapping[str, Callable[..., Any]]] | None = None) -> None:
        config = config or {}
        self.actions: dict[str, Callable[..., Any]] = _copy(config.get("actions", {}))
        self.variables: dict[str, Callable[[], Any]] = _copy(config.get("variables", {}))
        self.operators: dict[str, Callable[..., Any]] = _copy({**DEFAULT_OPERATORS, **config.get("operators", {})})

    def add_actions(self, actions: Mapping[str, Callable[..., Any]]) -> None:
        """Adds or replaces actions."""
        self.actions.update(actions)

    def add_variables(self, variables: Mapping[str, Callable[[], Any]]) -> None:
        """Adds or replaces variables, whose names start with `$`."""
        self.variables.update(variables)

    def add_operators(self, operators: Mapping[str, Callable[..., Any]]) -> None:
        """Adds or replaces operators, the built-in ones included."""
        self.operators.update(operators)

    def run_script(self, script: Mapping[str, Any]) -> None:
        """Runs a whole script."""
        run_rules(script["statements"], self.actions, self.variables, self.operators)

    def run_block(self, block: dict[str, Any] | Sequence[dict[str, Any]]) -> None:
        """Runs one statement or a list of them."""
        run_rules(block, self.actions, self.variables, self.operators)

    def run_statement(self, statement: dict[str, Any]) -> None:
        """Runs an `if` or an action."""
        run_rules([statement], self.actions, self.variables, self.operators)

    def run_action(self, action: Mapping[str, Any]) -> None:
        """Runs an action."""
        run_rules({"func": action["func"], "params": action["params"]}, self.actions, self.variables, self.operators)

    def evaluate_expr(self, expr: Any) -> Any:
        """Gives the value of a condition or an operand. Both sides of `&&` and `||` are evaluated."""
        values: list[Any] = []
        keep: dict[str, Callable[..., Any]] = {_KEEP: lambda value, _: values.append(value)}
        statement = {"if": {"operator": _KEEP, "operands": [expr, None]}, "then": []}
        run_rules(statement, self.actions, self.variables, ChainMap(keep, self.operators))
        return values[0]
