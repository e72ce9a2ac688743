"""From a script's text to its compiled form."""

import json
import re
import sys
from typing import Any

from .. import _native
from .._errors import Error
from .exceptions import EveScriptSyntaxError

__all__ = ["EveScriptCompiler"]

_JSON_TOKEN = re.compile(r'[][{}]|"[^"\\]*(?:\\.[^"\\]*)*"|[-.\w]+')


class EveScriptCompiler:
    """Compiles scripts into plain dicts and lists, which may be stored as JSON."""

    def compile(self, script: str, raise_exceptions: bool = False) -> dict[str, Any]:
        """Gives the compiled form. A syntax error is always raised, whatever `raise_exceptions` says."""
        if not isinstance(script, str):
            raise TypeError(f"compile takes the text of a script, not {type(script).__name__}")
        try:
            return _read_json(_native.compile_rules(script))
        except Error as error:
            line, column = error.line or 1, (error.column or 1) - 1
            advice = f" ({error.help})" if error.help and error.kind == "syntax" else ""
            failure = EveScriptSyntaxError(f"line {line}: {column} {error.message}{advice}")
            failure.line, failure.column = line, column
            raise failure from None


def _read_json(text: str) -> dict[str, Any]:
    """Reads the engine's JSON. A chain of `||` or `else if` nests, and a long one is too deep for `json.loads`."""
    open_items: list[list[Any]] = [[]]
    for token in _JSON_TOKEN.findall(text):
        if token in "[{":
            open_items.append([])
        elif token in "]}":
            # Names are looked up on each run, which is quickest when they are interned.
            items = [sys.intern(item) if isinstance(item, str) else item for item in open_items.pop()]
            open_items[-1].append(items if token == "]" else dict(zip(items[::2], items[1::2], strict=True)))
        else:
            open_items[-1].append(token[1:-1] if token[0] == '"' and "\\" not in token else json.loads(token))
    form: dict[str, Any] = open_items[0][0]
    return form
