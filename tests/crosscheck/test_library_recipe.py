"""The manual's recipe for a library, in a scratch project, catches six planted bugs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/stress.md").read_text("utf-8")
(RECIPE,) = [
    text for text in re.findall(r"(?s)```python\n(.*?)```", PAGE) if "best_backups" in text
]
LIBRARY = """
def best_backups(graph, minimize=False, partial=False):
    part = {x: {x} for x in graph}
    cyclic, touching = set(), {x: set() for x in graph}
    for a, b, v in sorted(graph.edges(data="weight"), key=lambda e: e[2], reverse=not minimize):
        if a in cyclic and b in cyclic:
            continue
        both = part[a] | part[b]
        if part[a] is part[b] or a in cyclic or b in cyclic:
            cyclic |= both
        part.update(dict.fromkeys(both, both))
        touching[a].add(b)
        touching[b].add(a)
    backup = {}
    while left := [x for x in graph if touching[x] and x not in backup]:
        x = min(left, key=lambda x: len(touching[x]))
        backup[x] = y = touching[x].pop()
        touching[y].discard(x)
    backup = {x: y for x, y in backup.items() if y is not None}
    return backup if partial or len(backup) == len(graph) else None
"""
BUGS = {
    "smallest first": ("reverse=not minimize", "reverse=minimize"),
    "float rounding": ("e: e[2]", "e: round(e[2], 9)"),
    "integers as floats": ("e: e[2]", "e: float(e[2])"),
    "minimising": ("reverse=not minimize", "reverse=True"),
    "partial covers": ("if partial or ", "if "),
    "an item named 0": ("if y is not None", "if y"),
    "above 100 items": ("    backup = {}\n", "    backup = {}\n    graph = list(graph)[:100]\n"),
}


def pytest_on(library, recipe=RECIPE):
    Path("mine.py").write_text(library)
    Path("test_mine.py").write_text(recipe)
    vendor = Path(re.search(r"pip install (\./\S+)", PAGE)[1], "tests")
    vendor.mkdir(parents=True)
    (vendor / "test_ours.py").write_text("raise SystemExit('collected the tests of a dependency')")
    env = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-x", "-q"]
    return subprocess.run(command, capture_output=True, text=True, env=env).stdout


@pytest.mark.long
def test_a_right_library_passes():
    assert re.search(r"^5 passed", pytest_on(LIBRARY), re.MULTILINE)


@pytest.mark.long
@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_caught_and_its_pairs_are_shown(bug):
    right, wrong = BUGS[bug]
    assert LIBRARY.count(right) == 1
    out = pytest_on(LIBRARY.replace(right, wrong))
    assert re.search(r"^1 failed", out, re.MULTILINE), out
    assert re.search(r"\(\d+, \d+, [^()]+\), \(\d+, \d+, ", out), out


@pytest.mark.long
def test_the_recipe_with_target_finds_a_heuristics_bad_case():
    (recipe,) = [text for text in re.findall(r"(?s)```python\n(.*?)```", PAGE) if "target(" in text]
    recipe = recipe.replace("deadline=None", "deadline=None, derandomize=True")
    rounding = LIBRARY.replace("e: e[2]", "e: e[2] // 34")
    out = pytest_on(
        f"{rounding}\nmy_solver = lambda case: best_backups(case.to_networkx())", recipe
    )
    assert re.search(r"AssertionError: \[\(\d.*\nE +assert 0\.\d+ <= 0\.2", out), out
