"""What compiling and running a script can raise."""

from typing import TYPE_CHECKING

# Callers of the original catch ANTLR's exception. Pentad does not need ANTLR, so it is a base only where it exists.
if TYPE_CHECKING:
    _SyntaxErrorBase = Exception
else:
    try:
        from antlr4.error.Errors import ParseCancellationException as _SyntaxErrorBase
    except ImportError:
        _SyntaxErrorBase = Exception


class EveScriptSyntaxError(_SyntaxErrorBase):
    """The text is not a script. It prints as `line L: C text`."""

    line: int
    """From 1."""
    column: int
    """From 0."""


class InvalidAction(Exception):
    """The script reached an action that the executor does not have."""


class InvalidActionParams(Exception):
    """The script reached an action whose `params` is None."""


class InvalidOperator(Exception):
    """The script reached an operator that the executor does not have."""


class InvalidVariable(Exception):
    """The script reached a variable that the executor does not have."""
