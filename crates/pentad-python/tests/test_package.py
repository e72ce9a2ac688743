import importlib.metadata
import re
from pathlib import Path

import pytest

import pentad

GUIDE = Path(__file__).parents[3] / "docs" / "python.md"
EXAMPLES = re.findall(r"```python\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("number", range(max(len(EXAMPLES), 1)))
def test_the_guides_examples(number, pyi):
    exec(EXAMPLES[number], {})


def test_the_package_is_typed_and_needs_nothing():
    folder = Path(pentad.__file__).parent
    assert (folder / "py.typed").exists()
    assert (folder / "_native.pyi").exists()
    assert pentad.__version__ == importlib.metadata.version("pentad")
    assert not importlib.metadata.requires("pentad")
