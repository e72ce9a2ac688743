import os
from collections.abc import Callable, Mapping
from typing import Any, final

from typing_extensions import Self, disjoint_base

from ._engine import Language
from ._errors import Error

__all__ = [
    "VERSION",
    "Context",
    "Engine",
    "Evaluator",
    "Script",
    "Sequence",
    "Version",
    "compile_rules",
    "decode_file",
    "decompile_rules",
    "run_rules",
    "split_line",
]

VERSION: str

@final
class Version:
    """A software version of four parts, as templates compare and print them."""

    def __new__(cls, major: int, minor: int = 0, patch: int = 0, build: int = 0) -> Self: ...
    @staticmethod
    def parse(text: str) -> Version:
        """Reads two to four numbers joined by dots, with or without a `v` before them."""

    @property
    def parts(self) -> tuple[int, int, int, int]:
        """Major, minor, patch and build."""

    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __lt__(self, other: Version, /) -> bool: ...
    def __le__(self, other: Version, /) -> bool: ...
    def __gt__(self, other: Version, /) -> bool: ...
    def __ge__(self, other: Version, /) -> bool: ...

@final
class Engine:
    def __new__(
        cls,
        limits: dict[str, int],
        include_folders: list[str | os.PathLike[str]],
        encoding: str | None,
        on_output: Callable[..., object],
        on_warning: Callable[..., object] | None,
    ) -> Self: ...
    def declare(self, kind: str, name: str, callback: Callable[..., object]) -> None: ...
    def compile(self, language: str, name: str, text: str) -> Script: ...
    def compile_file(self, path: str | os.PathLike[str], language: str | None) -> Script: ...
    def context(self) -> Context: ...

@final
class Script:
    @property
    def language(self) -> Language: ...

@final
class Context:
    def get(self, name: str) -> Any: ...
    def has(self, name: str) -> bool: ...
    def set(self, name: str, value: object) -> None: ...
    def remove(self, name: str) -> None: ...
    def names(self) -> list[str]: ...
    def run(self, script: Script) -> Any: ...

@disjoint_base
class Evaluator:
    def __new__(cls, *_arguments: object, **_keywords: object) -> Self: ...
    def evaluate(self, env: Mapping[str, Any] | None = None, use_ast: bool | None = None) -> Any: ...
    def _load(self, text: str) -> None: ...
    def _share(self, other: Evaluator) -> None: ...
    def _layout(self) -> str: ...
    def _listing(self) -> str: ...

@final
class Sequence:
    def __new__(cls) -> Self: ...
    def stop(self) -> None: ...
    def run(
        self,
        text: bytes,
        *,
        variables: list[tuple[str, object]],
        functions: list[tuple[str, Callable[..., object]]],
        commands: list[tuple[str, int, Callable[..., str | None]]],
        on_line: Callable[[int], object] | None,
        on_statement: Callable[[bool], object] | None,
        max_steps: int | None,
    ) -> Error | None: ...

def compile_rules(text: str) -> str: ...
def decompile_rules(statements: object) -> str: ...
def run_rules(
    block: object,
    actions: Mapping[str, Callable[..., object]],
    variables: Mapping[str, Callable[[], object]],
    operators: Mapping[str, Callable[..., object]],
    /,
) -> None: ...
def decode_file(name: str, bytes: bytes) -> bytes: ...
def split_line(line: str) -> list[tuple[int, int]]: ...
