"""Stands in for pysel-lang 0.0.6.

Like the original, this trusts the expression, which can reach whatever its objects lead to, `__class__` and all. For
an expression from someone else, use `pentad.Engine`.
"""

from . import errors, vm
from ._expression import Expression

__all__ = ["Expression", "errors", "vm"]
__version__ = "0.0.6"
