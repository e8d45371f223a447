"""Every ``>>>`` example in the docstrings, the README and the docs runs as shown."""

import doctest
import importlib
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [
    path
    for pattern in [
        "README.md",
        "docs/*.md",
        "fast_solver/**/*.py",
        "ilp_model/*.py",
        "crosscheck/*.py",
    ]
    for path in sorted(ROOT.glob(pattern))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_examples(path):
    shutil.copytree(ROOT / "examples", "examples")
    if path.suffix == ".md":
        text = path.read_text("utf-8").replace("\n```", "\n\n```")
        test = doctest.DocTestParser().get_doctest(text, {}, path.name, str(path), 0)
        result = doctest.DocTestRunner().run(test)
    else:
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        result = doctest.testmod(importlib.import_module(name))
    assert (result.failed, result.attempted > 0) == (0, True)
