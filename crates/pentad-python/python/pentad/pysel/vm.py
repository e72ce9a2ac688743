"""What `Expression.compile` gives."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from .._errors import ScriptSyntaxError
from .._native import Evaluator
from ._syntax import reword

__all__ = ["VirtualMachine"]

_T = TypeVar("_T")


class VirtualMachine(Evaluator, Generic[_T]):
    """A compiled expression."""

    def __init__(self, text: str) -> None:
        try:
            self._load(text)
        except ScriptSyntaxError as error:
            raise reword(error, text) from None
        self._text = text

    def run(self, context: Mapping[str, Any]) -> _T:
        """Gives the expression's value for the names in `context`."""
        value: _T = self.evaluate(context)
        return value

    def format_code(self) -> str:
        """The bytecode, for a person to read."""
        return self._listing()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text,)
