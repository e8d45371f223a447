"""The links, names and options in the README and the manual match the project."""

import dataclasses
import inspect
import json
import re
from pathlib import Path

import pytest

import crosscheck
import fast_solver
import ilp_model
from crosscheck.strategies import instances

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

LUNCH = fast_solver.Instance.from_pairs([("tea", "cake", 2)])
EXAMPLE_OF = {
    "Instance": lambda: LUNCH,
    "Solution": lambda: fast_solver.solve(LUNCH),
    "Model": lambda: ilp_model.Model(LUNCH),
    "Undecided": lambda: ilp_model.Undecided("out of time"),
    "Report": lambda: crosscheck.Report(seed=1),
    "Failure": lambda: crosscheck.Failure(*[None] * len(dataclasses.fields(crosscheck.Failure))),
    "BackupCase": lambda: crosscheck.BackupCase(LUNCH, fast_solver.solve(LUNCH)),
}
NOT_PROMISED = {"add", *dir(RuntimeError)}  # how a run sums its batches; what any exception has


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@each_page
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https://)([^)]*)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", prose(PAGES[0]), re.MULTILINE)
    assert sorted(ROOT / name for name in listed) == PAGES[1:]


def test_every_option_that_is_mentioned_exists(run):
    subcommands = ["compare", "verify", "stress", "generate", "validate"]
    commands = [["fast-solver"], ["ilp-model"], *(["crosscheck", name] for name in subcommands)]
    known = "".join(run(*command, "--help").out for command in commands)
    for source in "crosscheck/pytest_plugin.py", "tests/constrained/__main__.py":
        known += (ROOT / source).read_text("utf-8")
    option = r"(?<![\w-])--[a-z][a-z-]+"
    mentioned = {name for page in PAGES for name in re.findall(option, prose(page))}
    assert mentioned - set(re.findall(option, known)) == {"--cfg", "--edition"}  # rustc's


@each_page
def test_every_make_target_that_is_mentioned_exists(page):
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`make ([a-z-]+)", prose(page))) <= set(targets)


def api_rows(heading):
    """The code in the first column of the tables under a heading of the API page."""
    section = prose(ROOT / "docs/api.md").partition(f"# `{heading}`\n")[2].partition("\n#")[0]
    tables = [text for text in section.strip().split("\n\n") if text.startswith("| ")]
    rows = {"Argument": [], "other": []}
    for table in tables:
        cells = "".join(re.findall(r"^\| (`.*?) \|", table, re.MULTILINE))
        kind = "Argument" if table.startswith("| Argument") else "other"
        rows[kind] += re.findall("`([^`]+)`", cells)
    return rows


def names_in(rows):
    return {re.match(r"\w+", row)[0] for row in rows}


def check_arguments(owner, rows):
    """Each call that is shown has the function's own arguments, where ... is the usual three."""
    for name, shown in re.findall(r"^(\w+)\((.*)\)$", "\n".join(rows), re.MULTILINE):
        if name != "stress":  # it has a table of its own
            shown = shown.replace("...", "weight, minimize, partial").replace("=None", "")
            actual = inspect.signature(getattr(owner, name)).parameters
            assert set(re.findall(r"\w+", shown)) == set(actual), name


@pytest.mark.parametrize("package", [fast_solver, ilp_model, crosscheck], ids=lambda p: p.__name__)
def test_the_api_page_lists_each_public_name(package):
    rows = api_rows(package.__name__)["other"]
    with_a_section = set(package.__all__) & set(EXAMPLE_OF)
    assert names_in(rows) | with_a_section == set(package.__all__)
    check_arguments(package, rows)


@pytest.mark.parametrize("name", EXAMPLE_OF)
def test_the_api_page_lists_each_attribute(name):
    example, rows = EXAMPLE_OF[name](), api_rows(name)["other"]
    public = {attribute for attribute in dir(example) if not attribute.startswith("_")}
    assert names_in(rows) == public - NOT_PROMISED
    check_arguments(example, rows)


@pytest.mark.parametrize(
    ("heading", "function"), [("stress", crosscheck.stress), ("strategies.instances", instances)]
)
def test_the_api_page_gives_the_defaults(heading, function):
    arguments = inspect.signature(function).parameters.values()
    actual = {f"{argument.name}={argument.default!r}".replace("'", '"') for argument in arguments}
    assert set(api_rows(heading)["Argument"]) == actual


def test_a_json_report_has_the_fields_that_the_formats_page_says():
    report = crosscheck.stress(lambda instance: 0.5, seed=1, cases=1, shrink_seconds=0)
    record = json.loads(report.to_json())
    of_report, of_failure = (names_in(api_rows(name)["other"]) for name in ["Report", "Failure"])
    assert set(record) == of_report - {"passed", "to_json", "to_pandas"} | {"format_version"}
    assert set(record["failure"]) == of_failure - {"instances"} | {"input"}


def test_the_citation_names_this_version():
    citation = pytest.importorskip("yaml").safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == fast_solver.__version__


def public_functions():
    yield instances
    for package in fast_solver, ilp_model, crosscheck:
        for thing in (getattr(package, name) for name in package.__all__):
            if inspect.isfunction(thing) or thing is ilp_model.Model:
                yield thing
            if inspect.isclass(thing):
                members = (getattr(thing, name) for name in vars(thing) if name[0] != "_")
                yield from filter(callable, members)


@pytest.mark.parametrize("function", list(public_functions()), ids=lambda f: f.__qualname__)
def test_a_docstring_gives_every_parameter(function):
    """Under Parameters, or in the one line of a short docstring."""
    text = inspect.getdoc(function)
    listed = re.findall(r"^(\w+(?:, \w+)*)(?: :.*)?$", text, re.MULTILINE)
    given = ", ".join(listed).split(", ") if "\n" in text else re.findall(r"``(\w+)``", text)
    assert set(inspect.signature(function).parameters) - {"self"} <= set(given)
