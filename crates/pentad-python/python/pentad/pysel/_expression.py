"""An expression, compiled when it is first needed."""

import copyreg
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .._native import Evaluator
from .vm import VirtualMachine

_T = TypeVar("_T")


class Expression(Evaluator, Generic[_T]):
    """One expression. Any number of threads may evaluate it at once."""

    __module__ = "pentad.pysel"

    def __init__(self, raw: str) -> None:
        self.raw = raw
        self.vm: VirtualMachine[_T] | None = None

    def compile(self) -> VirtualMachine[_T]:
        """Checks and compiles the expression, once."""
        if self.vm is None:
            self.vm = VirtualMachine(self.raw)
        self._share(self.vm)
        return self.vm

    if TYPE_CHECKING:

        def evaluate(self, env: Mapping[str, Any] | None = None, use_ast: bool | None = False) -> _T:
            """Compiles the expression if necessary, and gives its value for the names in `env`."""

    @property
    def ast(self) -> str | None:
        """Once compiled, the expression as it was understood, in the one layout. Pentad keeps no tree."""
        return None if self.vm is None else self.vm._layout()

    @property
    def bytecode(self) -> list[str] | None:
        """Once compiled, the engine's instructions, for a person to read."""
        return None if self.vm is None else self.vm.format_code().splitlines()[1:]

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__dict__  # type: ignore[attr-defined]
