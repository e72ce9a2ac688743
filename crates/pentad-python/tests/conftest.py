import importlib
import os

import pytest

import pentad.pyinterpreter


@pytest.fixture
def pyi():
    """PyInterpreter's state is global, so each test starts with a new one."""
    return importlib.reload(pentad.pyinterpreter)


@pytest.fixture(scope="session")
def original():
    """Imports a module of a published package. Only CI insists that it is there."""
    return importlib.import_module if os.environ.get("CI") == "true" else pytest.importorskip
