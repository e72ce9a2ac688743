"""The error for text that is not an expression. Errors of evaluation are Python's own."""

from collections.abc import Iterable
from typing import Any

__all__ = ["ExpressionSyntaxError"]


class ExpressionSyntaxError(SyntaxError):
    """Prints as the message, the expression, and a caret under each character whose index is in `at`."""

    def __init__(self, message: str, expr: str, at: Iterable[int]) -> None:
        marked = frozenset(at)
        carets = "".join("^" if index in marked else " " for index in range(len(expr)))
        super().__init__(f"{message}\n    {expr!r}\n     {carets}")
        self._arguments = (message, expr, marked)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments
