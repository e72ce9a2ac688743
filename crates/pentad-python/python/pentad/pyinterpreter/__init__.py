"""Stands in for the module PyInterpreter. As there, all state is global to the module."""

import functools
import io
import locale
import os
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from .. import _native
from .._errors import Error
from . import _entries

__all__ = [
    "addSystemFunction",
    "addSystemVar",
    "importSystemFunction",
    "loadScript",
    "modSystemFunction",
    "modSystemVar",
    "runScript",
    "setCallbackHandler",
    "setErrorHandler",
    "setScript",
    "stopScript",
]

_Function = Callable[..., object]
_Types = Sequence[Sequence[type]]

_variables: dict[str, object] = {"version": "09.02.21"}
_commands: dict[str, tuple[_Function, _Types]] = {"print": (print, [_entries.PRINTABLE])}
_functions: dict[str, _Function] = {"millis": lambda: time.time() * 1000}
_script: str | None = None
_error_handler: Callable[[list[str]], object] | None = None
_callback_handler: Callable[[int], object] | None = None
# A system function may run a script itself, so there can be several. The innermost is last.
_runs: list[_native.Sequence] = []


def addSystemFunction(name: str, function: _Function, argTypeList: _Types) -> None:
    """Adds or replaces the statement `name`, with one list of allowed types for each of its arguments."""
    _commands[name] = (function, argTypeList)


def modSystemFunction(name: str, function: _Function, argTypeList: _Types) -> None:
    """Replaces a statement. An unknown name is a ValueError."""
    if name not in _commands:
        raise ValueError(f"there is no system function {name!r} to change")
    addSystemFunction(name, function, argTypeList)


def importSystemFunction(pyi_module: object, module_name: str, function_name: str | _Function) -> None:
    """Lets expressions call a function of a loaded module, given by its name or itself. `pyi_module` is not used."""
    if isinstance(function_name, str):
        _functions[function_name] = getattr(sys.modules[module_name], function_name)
    else:
        _functions[function_name.__name__] = function_name


def addSystemVar(name: str, value: Any) -> None:
    """Adds or replaces a variable that each run starts with. What a script assigns to it does not come back."""
    _variables[name] = value


def modSystemVar(name: str, value: Any) -> None:
    """Replaces a system variable. An unknown name is a ValueError."""
    if name not in _variables:
        raise ValueError(f"there is no system variable {name!r} to change")
    addSystemVar(name, value)


def setErrorHandler(handler: Callable[[list[str]], object] | None) -> None:
    """Sets what is given the list of errors at the end of a failed run. Without one, they are printed."""
    global _error_handler
    _error_handler = handler


def setCallbackHandler(handler: Callable[[int], object] | None) -> None:
    """Sets what later runs call before each line, with its index from 0."""
    global _callback_handler
    _callback_handler = handler


def setScript(lines: list[str]) -> None:
    """Sets the script, as a list of lines with or without their line ends."""
    global _script
    if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
        raise ValueError("the script must be a list of str")
    _script = "".join(line if line.endswith("\n") else line + "\n" for line in lines)


def loadScript(path: str | os.PathLike[str]) -> list[str]:
    """Reads the script from a file in UTF-8, UTF-16 or the locale's encoding, sets it and gives its lines."""
    with open(path, "rb") as file:
        try:
            content = _native.decode_file(os.fsdecode(path), file.read())
        except Error as error:
            raise ValueError(f"cannot read {path}: {error.message}") from None
    try:
        text = content.decode()
    except UnicodeDecodeError:
        # Bytes that are still no text do no harm in a comment, and elsewhere are an error on their line.
        text = content.decode(locale.getpreferredencoding(False), "surrogateescape")
    lines = io.StringIO(text, newline=None).readlines()
    setScript(lines)
    return lines


def stopScript() -> None:
    """Ends the running script, successfully, once its current line is done. Any thread may call this."""
    for run in _runs[-1:]:
        run.stop()


def runScript(
    scriptpath: str | os.PathLike[str] | None = None,
    delaytime: float = 0,
    skipVarDelay: bool = True,
    *,
    max_steps: int | None = None,
) -> bool:
    """Runs the script, after loading it if there is a path, and says whether it ended without an error.

    It sleeps `delaytime` seconds after each statement, except after `var` if `skipVarDelay`.
    """
    if scriptpath is not None:
        loadScript(scriptpath)
    if (script := _script) is None:
        raise ValueError("there is no script to run: call setScript or loadScript first")

    def delay(is_var: bool) -> None:
        if not (is_var and skipVarDelay):
            time.sleep(delaytime)

    counts = {name: len(types) for name, (_, types) in _commands.items()}
    run = _native.Sequence()
    _runs.append(run)
    try:
        error = run.run(
            script.encode(errors="surrogateescape"),
            variables=list(_variables.items()),
            functions=list(_functions.items()),
            commands=[(name, count, functools.partial(_run_command, name)) for name, count in counts.items()],
            on_line=_callback_handler,
            on_statement=delay if delaytime > 0 else None,
            max_steps=max_steps,
        )
    finally:
        _runs.remove(run)
    if error is not None:
        (_error_handler or _print_errors)(_entries.of(error, script, counts))
    return error is None


def _run_command(name: str, *arguments: object) -> str | None:
    """Calls a system function, or gives the reason why its arguments are refused."""
    function, allowed_types = _commands[name]
    for argument, allowed in zip(arguments, allowed_types, strict=False):
        if type(argument) not in _entries.STORABLE or type(argument) not in allowed:
            return _entries.wrong_type(str(argument), str(type(argument)), allowed)
    function(*arguments)
    return None


def _print_errors(entries: list[str]) -> None:
    print("Errors found:")
    for entry in entries:
        print(entry, end="\n\n\n")
