"""Stands in for evescript 0.5: import from `compiler`, `executor`, `decompiler` and `exceptions`."""

from . import compiler as compiler
from . import decompiler as decompiler
from . import exceptions as exceptions
from . import executor as executor
