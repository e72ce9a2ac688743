"""Words the engine's errors as the entries of PyInterpreter's error stack."""

from collections.abc import Mapping, Sequence

from .. import _native
from .._errors import Error

PRINTABLE: list[type] = [bool, int, float, str]
STORABLE: list[type] = [*PRINTABLE, bytes]

_JUMPS = ("goto", "gosub", "if")


def wrong_type(value: str, class_name: str, allowed: Sequence[type]) -> str:
    """The complaint about an argument, given as text, of a type that is not allowed."""
    shown = class_name if class_name in map(str, STORABLE) else None
    return f"ArgError: {value} of type {shown}, allowed {allowed}."


def of(error: Error, script: str, counts: Mapping[str, int]) -> list[str]:
    """The entries for an error. `counts` has the number of arguments of each system function."""
    number = error.line or 1
    statement, words, token = _locate(script.split("\n")[number - 1].rstrip(), (error.column or 1) - 1)
    head, command, subject = f"{number:04} > '{statement}'\n", words[0] if words else "", error.subject or ""
    unknown_command = f"{head}CmdError: Command '{command}'not valid."
    is_miscounted = error.kind == "arguments" and not subject
    if error.kind == "unknown_function" or (is_miscounted and command not in counts):
        return [unknown_command]
    if error.kind == "usage":
        return [head + error.message]
    if is_miscounted:
        found = sum(word not in ("=", ":") for word in words[1:])
        return [f"{head}ArgError: {found} tokens found, {counts[command]} needed."]
    if error.kind == "arguments":
        value, _, class_name = subject.rpartition(" of type ")
        return [head + wrong_type(value, class_name, [int] if command in _JUMPS else STORABLE), unknown_command]
    if error.kind == "syntax" and subject.endswith(" needed."):
        return [f"{head}ArgError: {subject}", unknown_command]
    if error.kind == "syntax":
        return [f"{head}SyntaxError: " + (subject if subject.endswith(".") else _sentence(error))]
    # The engine says more about a missing key than Python does.
    message = error.message.removeprefix("the dict has no key ") if error.kind == "key" else error.message
    return [f"{head}Token: '{token}'\nEvalError: {message.capitalize()}"]


def _sentence(error: Error) -> str:
    advice = f"; {error.help}" if error.help else ""
    return f"{error.message[:1].upper()}{error.message[1:]}{advice}."


def _locate(line: str, offset: int) -> tuple[str, list[str], str]:
    """The statement of a line that holds an offset, its words, and the one among them that is there."""
    spans: list[tuple[int, int]] = []
    # Text that is not Unicode is shown as the engine counts it: one character for each byte.
    line = line.encode(errors="replace").decode()
    for start, end in _native.split_line(line):
        if line[start:end] != ";":
            spans.append((start, end))
        elif start < offset:
            spans.clear()
        else:
            break
    words = [line[start:end] for start, end in spans]
    token = next((line[start:end] for start, end in spans if offset < end), None)
    if token is None:
        # The fault is in the word that could not be split off.
        return line[spans[0][0] if spans else 0 :].strip(), words, ""
    return line[spans[0][0] : spans[-1][1]], words, token
