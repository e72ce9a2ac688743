"""Words the engine's syntax errors as pysel does, with the carets where it puts them."""

import re

from .._errors import Error
from .errors import ExpressionSyntaxError

_TOKEN = re.compile(
    r"""(?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*') | (?P<unclosed>["'].*) | (?P<number>[0-9]+(?:\.[0-9]*)?)
    | \w+ | [=!<>]= | && | \|\| | // | \*\* | [-<>!+*/%?:.,()[\]] | (?P<stray>[^\t-\r ])""",
    re.DOTALL | re.VERBOSE,
)
_PENDING = ("expr", ")", "]", ":", "identifier", "expr | :")


def reword(error: Error, text: str) -> ExpressionSyntaxError:
    """The original's error for what the engine found wrong in `text`."""
    tokens = list(_TOKEN.finditer(text))
    if tokens and tokens[-1].lastgroup == "unclosed":
        return ExpressionSyntaxError("Unexpected EOF while parsing", text, [tokens[-1].start()])
    if strays := [token.start() for token in tokens if token.lastgroup == "stray"]:
        return ExpressionSyntaxError("Unexpected tokens encountered during lexing", text, strays)
    earlier_lines = text.split("\n")[: (error.line or 1) - 1]
    offset = sum(len(line) + 1 for line in earlier_lines) + (error.column or 1) - 1
    if error.subject in _PENDING:
        accepted = [token for token in tokens if token.start() < offset]
        carets = _carets(accepted[-1]) if accepted else range(0)
        return ExpressionSyntaxError(f"Expected '{error.subject}' was not found", text, carets)
    for token in tokens:
        if token.start() == offset:
            return ExpressionSyntaxError("Unexpected token encountered while parsing", text, _carets(token))
    # The fault is inside a token, as a malformed escape is, and the original has no words for that.
    return ExpressionSyntaxError(error.message[:1].upper() + error.message[1:], text, [offset])


def _carets(token: re.Match[str]) -> range:
    """The original marks as many characters as the token's value has when it is printed."""
    printed = token[0]
    if token.lastgroup == "string":
        printed = printed[1:-1].replace("\\", "")
    elif token.lastgroup == "number":
        printed = str(float(printed)) if "." in printed else printed.lstrip("0") or "0"
    return range(token.start(), token.start() + len(printed))
