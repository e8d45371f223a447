"""Every example in the docstrings, the README and the manual runs as shown.

A fenced block is tested according to its language:

    pycon      as a doctest of its own
    python     as a test module, beside a right solver in ``mine.py``
    console    each ``$`` line must print what follows it, where ``...`` stands for any text
    sh, yaml   each command must succeed, but for those in LEFT_TO_CI; stress runs are cut short
    any other  as a file to read, with its result in SAMPLES, unless it is in NOT_EXAMPLES
"""

import doctest
import importlib
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest

from crosscheck.cases.schedule import Schedule
from crosscheck.commands.package import writer
from fast_solver import read

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = ["fast-solver", "ilp-model", "crosscheck"]
RUNNABLE = ["pycon", "python", "console", "sh", "yaml"]

# By page and heading: the items and the pairs of each file shown there.
TREES = ["ash", "birch"], [("ash", "birch", 7)]
LUNCH = ["tea", "cake", "soup"], [("tea", "cake", 1.5), ("cake", "soup", 2)]
DISTANCES = [
    *[("ash", "birch", 7), ("ash", "cedar", 1), ("ash", "dale", 3)],
    *[("birch", "cedar", 4), ("birch", "dale", 2), ("cedar", "dale", 6)],
]
SAMPLES = {
    "formats.md: The contest format": [([1, 2, 3], [(1, 2, 1), (2, 3, 2), (1, 3, 3)])],
    "formats.md: PHYLIP distances": [(["ash", "birch", "cedar", "dale"], DISTANCES)],
    "tables.md: Shapes": [LUNCH, ([1, 2, 3, 4], [(1, 2, 7), (2, 3, 4)]), *[LUNCH] * 3],
    "graph-files.md: `graphml`": [TREES],
    "graph-files.md: `gml`": [TREES],
    "graph-files.md: `gexf`": [TREES],
    "graph-files.md: `pajek`": [(["ash", "birch", "cedar"], [("ash", "birch", 7)])],
    "graph-files.md: `json`": [TREES],
    "graph-files.md: `dimacs`": [([1, 2, 3], [(1, 2, 1), (2, 3, 1)])],
    "graph-files.md: `mtx`": [([1, 2, 3], [(1, 2, 7.5), (2, 3, 4)])],
}
JSON_SOLUTION = "formats.md: JSON solutions"
NOT_EXAMPLES = [
    "mathematics.md: The problem",  # a formula
    "development.md: Layout",  # a diagram
    "ilp.md: When it is impossible, unproven or slow",  # its figures depend on the clock
]

# These install or take minutes. .ci/run runs them or their like.
LEFT_TO_CI = ("python -m pip install ", "pip install ", "pytest", "verifyproblem ")
SLOW = ["stress.md: Several solvers"]


class Block(NamedTuple):
    place: str  # the page and the heading above the block
    language: str
    text: str


def blocks_of(page):
    heading = ""
    heading_or_block = r"(?ms)^#+ ([^\n]*)|^ *(```+|~~~+)([^\n]*)\n(.*?)^ *\2$"
    for title, fence, language, text in re.findall(heading_or_block, page.read_text("utf-8")):
        if fence:
            yield Block(f"{page.name}: {heading}", language, text)
        else:
            heading = title


BLOCKS = [block for page in PAGES for block in blocks_of(page)]


def each_block(*languages):
    found = [
        pytest.param(block, id=block.place, marks=pytest.mark.long if block.place in SLOW else ())
        for block in BLOCKS
        if block.language in languages
    ]
    return pytest.mark.parametrize("block", found)


def shown_at(place):
    """The blocks under this heading that are neither code nor commands."""
    return [b.text for b in BLOCKS if b.place == place and b.language not in RUNNABLE]


@pytest.fixture(autouse=True)
def _beside_the_examples(_in_a_scratch_folder):
    shutil.copytree(ROOT / "examples", "examples")


@pytest.fixture
def shell(run, monkeypatch):
    """Run a line, with pipes, < and >, in this process: starting each command would be slow."""
    monkeypatch.setattr(writer, "compact_run", lambda seed: [("few", Schedule(seed).build(0, 5))])

    def shell(line, shorten=False):
        text = errors = ""
        for stage in line.split(" | "):
            program, *words = shlex.split(stage, comments=True)
            target = None
            if words[-2:-1] == ["<"]:
                words, text = words[:-2], Path(words[-1]).read_text("utf-8")
            elif words[-2:-1] == [">"]:
                words, target = words[:-2], Path(words[-1])
            if program == "cat":
                code, text = 0, Path(words[0]).read_text("utf-8")
                continue
            assert program in COMMANDS, f"no test can run this: {line}"
            if shorten and (words[0] == "stress" or "--out" in words):
                end = words.index("--") if "--" in words else len(words)
                words[end:end] = ["--cases", "5", "--seed", "1"]
            elif words[0] == "stress":  # so that a slow machine ends with the same input
                words[1:1] = ["--shrink-seconds", "300"]
            code, text, more_errors = run(program, *words, stdin=text)
            errors += more_errors
            if target:
                target.write_bytes(text.encode())
        return code, errors + text

    return shell


def check_succeeds(shell, line):
    command = line.partition(" #")[0].strip()
    code, output = shell(command, shorten=True)
    assert code == (42 if "--icpc" in command else 0), output


def test_no_block_goes_untested():
    known = [*SAMPLES, JSON_SOLUTION, *NOT_EXAMPLES]
    places = [block.place for block in BLOCKS if block.language not in RUNNABLE]
    assert set(places) == set(known)
    for place in NOT_EXAMPLES:
        assert places.count(place) == 1


MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ["fast_solver", "ilp_model", "crosscheck"]
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    result = doctest.testmod(importlib.import_module(name))
    assert result.attempted > 0
    assert result.failed == 0


@each_block("pycon")
def test_python_sessions(block):
    for word, package in ("parquet", "pyarrow"), ("scipy", "scipy"):
        if word in block.text:
            pytest.importorskip(package)
    start = [b.text for b in BLOCKS if b.place == "recipes.md: Modelling recipes"]
    text = start[0] + block.text if block.place.startswith("recipes.md") else block.text
    test = doctest.DocTestParser().get_doctest(text, {}, block.place, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted > 0
    assert result.failed == 0


@each_block("python")
def test_test_modules(block, monkeypatch):
    if "best_backups" in block.text or "target(" in block.text:
        pytest.skip("tests/crosscheck/test_library_recipe.py runs it")
    Path("test_shown.py").write_text(block.text, "utf-8")
    Path("mine.py").write_text(
        "import fast_solver\nmy_solver = lambda instance: fast_solver.solve(instance).quality\n"
    )
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # for a quick start
    command = [sys.executable, "-m", "pytest", "-p", "crosscheck.pytest_plugin", "--backup-cases=3"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def without_measurements(text):
    return re.sub(r" +[\d.]+ s( +\d+ s) +\d+ MiB", r" TIME\1 MEMORY", text)


@each_block("console")
def test_commands_print_what_is_shown(block, shell):
    before, *sessions = re.split(r"^\$ ", block.text, flags=re.MULTILINE)
    assert not before
    for session in sessions:
        line, _, shown = session.partition("\n")
        code, output = shell(line)
        shown, output = without_measurements(shown), without_measurements(output)
        assert doctest.OutputChecker().check_output(shown, output, doctest.ELLIPSIS), output
        assert code == (1 if "wrong answer" in shown else 0)


@each_block("sh")
def test_commands_succeed(block, shell):
    if "cases.in data" in block.text:  # the page has generated these further up
        check_succeeds(shell, "crosscheck generate > cases.in")
        check_succeeds(shell, "crosscheck generate --out data")
    lines = [line for line in block.text.splitlines() if not line.startswith(LEFT_TO_CI)]
    if not lines:
        pytest.skip("left to .ci/run")
    for line in lines:
        check_succeeds(shell, line)


@each_block("yaml")
def test_the_workflow_leaves_the_reports_that_it_uploads(block, shell):
    yaml = pytest.importorskip("yaml")
    if not shutil.which("g++"):
        pytest.skip("needs g++")
    shutil.copy(writer.TEMPLATE / "submissions/accepted/greedy.cpp", "solution.cpp")
    (job,) = yaml.safe_load(block.text)["jobs"].values()
    for step in job["steps"]:
        if "run" in step and not step["run"].startswith(LEFT_TO_CI):
            check_succeeds(shell, step["run"].removeprefix("exec "))
    reports = job["steps"][-1]["with"]["path"].split()[-1]
    assert sorted(path.suffix for path in Path().glob(reports)) == [".json", ".xml"]


def contents(file):
    """The items and pairs of a file's one case, whichever way round each pair is."""
    (instance,) = read(file)
    return list(instance.items), either_way(instance.pairs)


def either_way(pairs):
    return {frozenset([a, b]): value for a, b, value in pairs}


@pytest.mark.parametrize("place", SAMPLES)
def test_sample_files(place):
    for text, (items, pairs) in zip(shown_at(place), SAMPLES[place], strict=True):
        assert contents(io.StringIO(text)) == (items, either_way(pairs))


def test_the_sample_workbook():
    workbook = openpyxl.Workbook()
    page = (ROOT / "docs/formats.md").read_text("utf-8")
    for row in re.findall(r"^\| \*\*\d\*\* \| (.*) \|$", page, re.MULTILINE):
        workbook.active.append(row.split(" | "))
    workbook.save("pairs.xlsx")
    assert contents("pairs.xlsx") == (["tea", "cake"], either_way([("tea", "cake", 2.5)]))


def test_the_json_solution_is_that_of_the_samples_first_case(shell):
    _, output = shell("fast-solver examples/sample.in --output json")
    assert shown_at(JSON_SOLUTION) == output.splitlines(keepends=True)[:1]
