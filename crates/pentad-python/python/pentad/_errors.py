"""The engine's own errors. An exception from a callback is never wrapped in one."""


class Error(Exception):
    """Why a script did not compile or run, or a warning about one. It prints as `file:line:column: message`."""

    __module__ = "pentad"

    def __init__(
        self,
        message: str,
        *,
        kind: str = "host",
        subject: str | None = None,
        help: str | None = None,
        report: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        """What went wrong, in one sentence."""
        self.kind = kind
        """What went wrong, broadly: `syntax`, `limit`, `unknown_variable`, `type`, `zero_division` and so on."""
        self.subject = subject
        """The unknown name or missing key, or the argument of `Engine` that sets the limit."""
        self.help = help
        """How to fix it, where that is known."""
        self.report = report or message
        """The error laid out for a person, with its source line and a caret."""
        self.file = file
        self.line = line
        """From 1."""
        self.column = column
        """In characters, from 1."""

    def __str__(self) -> str:
        place = "" if self.line is None else f"{self.file}:{self.line}:{self.column}: "
        return place + self.message + (f" ({self.help})" if self.help else "")


class ScriptSyntaxError(Error):
    """The text is not a script of its language."""

    __module__ = "pentad"


class LimitError(Error):
    """A script or its data reached one of the engine's limits."""

    __module__ = "pentad"
