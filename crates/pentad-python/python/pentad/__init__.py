"""Five little languages on one small, fast, sandboxed engine.

`Engine` is the sandbox, for every language. `pentad.evescript`, `pentad.pysel` and `pentad.pyinterpreter` stand in for
the packages of those names.
"""

from . import _native
from ._engine import Context, Engine, Language, Script
from ._errors import Error, LimitError, ScriptSyntaxError
from ._native import Version

__all__ = ["Context", "Engine", "Error", "Language", "LimitError", "Script", "ScriptSyntaxError", "Version"]
__version__: str = _native.VERSION
