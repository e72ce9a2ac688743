"""From the compiled form back to a script's text."""

from collections.abc import Mapping
from typing import Any

from .. import _native

__all__ = ["EveScriptDecompiler"]


class EveScriptDecompiler:
    """Writes compiled scripts in the one layout."""

    def decompile(self, ast: Mapping[str, Any]) -> str:
        """Gives the script's text, without a last line end. A form that no script spells is a ValueError."""
        return _native.decompile_rules(ast["statements"])
