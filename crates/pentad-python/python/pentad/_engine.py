"""The sandbox: engines, scripts and contexts."""

from __future__ import annotations

import functools
import os
import sys
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from typing import Any, Literal, TypeVar

from . import _native
from ._errors import Error

Language = Literal["eve", "sel", "fscript", "fscript2", "pyi", "template"]

_Callback = TypeVar("_Callback", bound=Callable[..., object])
_Path = str | os.PathLike[str]
_UNLIMITED = 2**64 - 1


def _print(line: str) -> None:
    sys.stdout.write(line)


def _raise(warning: Error) -> None:
    raise warning


class Engine:
    """What a host offers to scripts in every language, and the limits that they run under.

    Scripts see copies of data and the functions declared here, and no other object. A limit of `None` is lifted.
    """

    __module__ = "pentad"

    def __init__(
        self,
        *,
        on_output: Callable[[str], object] = _print,
        on_warning: Callable[[Error], object] | None = None,
        strict: bool = False,
        include_dirs: Iterable[_Path] = (),
        encoding: str | None = None,
        max_steps: int | None = 100_000_000,
        max_memory: int | None = 256 << 20,
        max_source: int | None = 16 << 20,
        max_nesting: int = 256,
        max_calls: int | None = 10_000,
        max_includes: int = 32,
        max_integer_bits: int | None = 65_536,
    ) -> None:
        if isinstance(include_dirs, str):
            raise TypeError("include_dirs takes a list of folders, not a str")
        limits = {
            "max_steps": max_steps,
            "max_memory": max_memory,
            "max_source": max_source,
            "max_nesting": max_nesting,
            "max_calls": max_calls,
            "max_includes": max_includes,
            "max_integer_bits": max_integer_bits,
        }
        for name, limit in limits.items():
            if limit is not None and (not isinstance(limit, int) or limit < 0):
                raise ValueError(f"{name} must be an int that is not negative, not {limit!r}")
        self._callbacks: dict[tuple[str, str], Callable[..., object]] = {}
        on_warning = _raise if strict else on_warning
        self._native = _native.Engine(
            {name: _UNLIMITED if limit is None else min(limit, _UNLIMITED) for name, limit in limits.items()},
            list(include_dirs),
            encoding,
            self._lend("service", "output", on_output),
            self._lend("service", "warning", on_warning) if on_warning else None,
        )

    def _lend(self, kind: str, name: str, callback: Callable[..., object]) -> Callable[..., object]:
        """Owns a callback here, where the collector can see it, so that one that refers to its engine is no leak."""
        owned = self._callbacks[kind, name] = functools.partial(callback)
        lent: Callable[..., object] = weakref.proxy(owned)
        return lent

    def _declare(self, kind: str, callback: _Callback, name: str | None) -> _Callback:
        if not callable(callback):
            raise TypeError(f"Engine.{kind} takes a callable and then its name, not {callback!r}")
        name = name or getattr(callback, "__name__", "")
        if not name or name == "<lambda>":
            raise ValueError(f"{callback!r} has no name of its own: give one, as in engine.{kind}(callback, 'name')")
        name = name.removeprefix("$")
        self._native.declare(kind, name, self._lend(kind, name, callback))
        return callback

    def function(self, callback: _Callback, name: str | None = None) -> _Callback:
        """Declares a function, which is also an action in eve and a statement in pyi. Works as a decorator."""
        return self._declare("function", callback, name)

    def computed(self, callback: _Callback, name: str | None = None) -> _Callback:
        """Declares a variable that is computed on each read, such as a data source of eve. Works as a decorator."""
        return self._declare("computed", callback, name)

    def operator(self, callback: _Callback, name: str | None = None) -> _Callback:
        """Declares a binary operator for eve, written as a word. Works as a decorator."""
        return self._declare("operator", callback, name)

    def compile(self, language: Language, text: str, name: str = "script") -> Script:
        """Compiles a script's text. Errors call it `name`."""
        return Script(self, self._native.compile(language, name, text))

    def compile_file(self, path: _Path, language: Language | None = None) -> Script:
        """Reads and compiles a file, by default in the language of its extension."""
        return Script(self, self._native.compile_file(path, language))

    def eval(self, language: Language, text: str, variables: Mapping[str, object] | None = None) -> Any:
        """Compiles a script and runs it once."""
        return self.compile(language, text).run(variables)

    def context(self, variables: Mapping[str, object] | None = None) -> Context:
        """A new context, with the declarations that the engine has now."""
        return Context(self, variables)


class Script:
    """A compiled script, from `Engine.compile`. It never changes, and any number of threads may run it at once."""

    __module__ = "pentad"

    def __init__(self, engine: Engine, native: _native.Script) -> None:
        self._engine = engine
        self._native = native

    @property
    def language(self) -> Language:
        """The language that it was written in."""
        return self._native.language

    def run(self, variables: Mapping[str, object] | None = None) -> Any:
        """Runs it in a new context, and gives its value as `Context.run` does."""
        return Context(self._engine, variables).run(self)


class Context(MutableMapping[str, Any]):
    """One user's variables, which last from run to run. Values are copied in and out. eve's `$x` is the key `x`."""

    __module__ = "pentad"

    def __init__(self, engine: Engine, variables: Mapping[str, object] | None = None) -> None:
        self._callbacks = engine._callbacks.copy()
        self._native = engine._native.context()
        for name, value in (variables or {}).items():
            self._native.set(name, value)

    def run(self, script: Script) -> Any:
        """Runs a script, and gives an expression's result, fscript's last value, a template's text or else None."""
        if not isinstance(script, Script):
            raise TypeError(f"Context.run takes what Engine.compile gives, not {type(script).__name__}")
        return self._native.run(script._native)

    def __getitem__(self, name: str) -> Any:
        return self._native.get(name)

    def __setitem__(self, name: str, value: object) -> None:
        self._native.set(name, value)

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        self._native.remove(name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._native.has(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._native.names())

    def __len__(self) -> int:
        return len(self._native.names())
