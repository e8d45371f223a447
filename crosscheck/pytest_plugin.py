"""The ``backup_case`` fixture. Until a test asks for it, nothing heavy is imported.

pytest loads this into every project in the environment, so a project's own fixture, parameter or
option of the same name always wins. pytest has no public way to ask whose a name is, hence the
private attributes below.
"""

from __future__ import annotations

import re
import warnings
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from crosscheck.fixture import BackupCase

NAME = "backup_case"
SPARE_NAME = "_backup_case_number"  # numbers our cases where an override has parameters of its own
OPTIONS = {
    "--backup-cases": (100, "how many cases the backup_case fixture supplies"),
    "--backup-seed": (0, "their seed"),
    "--backup-max-items": (60, "their largest size, up to 10000"),
}
# Attributes that we set on pytest's objects, since it has had a stash only since version 7.
OUR_OPTIONS, PLACE_IN_ID = "backup_functions_options", "backup_functions_place_in_id"
CASE, SHOWN = "backup_functions_case", "backup_functions_shown"


@pytest.fixture
def backup_case(request: pytest.FixtureRequest) -> BackupCase:
    """A seeded Backup Functions case: ``.instance``, ``.quality`` and ``.check(solver)``."""
    from crosscheck.fixture import nth_case

    cases, seed, max_items = (option(request.config, name) for name in OPTIONS)
    parameters = request.node.callspec.params if hasattr(request.node, "callspec") else {}
    if SPARE_NAME not in parameters and NAME not in parameters:
        advice = f"{NAME} supplies one case through getfixturevalue: make it an argument for all"
        warnings.warn(advice, stacklevel=1)
    number = parameters.get(SPARE_NAME, parameters.get(NAME, cases // 2))
    if not isinstance(number, int) or not 0 <= number < cases:
        pytest.fail(f"{NAME} takes a case's number from 0 to {cases - 1}, not {number!r}", False)
    case = nth_case(number, cases, seed, max_items)
    setattr(request.node, CASE, (number, len(case.instance.items)))
    return case


# What a user reads: each bug once, and the sizes that were covered.


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item, call: Any) -> Generator[None, Any, None]:
    """One bug fails many of a test's cases. All but the first are cut down to a line."""
    report = (yield).get_result()
    if call.when != "call" or not hasattr(item, CASE):
        return
    setattr(report, CASE, getattr(item, CASE))  # pytest-xdist passes it on
    if report.failed and (gist := getattr(call.excinfo and call.excinfo.value, "_gist", None)):
        verdict, line = gist
        bug = re.sub(r"\bcase\d+\b", "", item.nodeid), verdict
        first = vars(item.config).setdefault(SHOWN, {}).setdefault(bug, item.name)
        if first != item.name:
            report.longrepr = f"{line}; like {first}"


def pytest_terminal_summary(terminalreporter: Any) -> None:
    reports = [r for kind in ("passed", "failed") for r in terminalreporter.stats.get(kind, [])]
    sizes = dict(getattr(report, CASE) for report in reports if hasattr(report, CASE)).values()
    if sizes:
        terminalreporter.write_line(
            f"{NAME}: {len(sizes)} case{'s' * (len(sizes) > 1)} of {min(sizes)} to {max(sizes)}"
            " items. For larger ones, or more: --backup-max-items, --backup-cases"
        )


# Options are added after the project's conftest files have added theirs.


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Iterator[None]:
    paths = getattr(early_config.known_args_namespace, "file_or_dir", [])
    for flag, value in pairwise(args):
        if flag in OPTIONS and value.lstrip("-").isdigit() and value in paths:
            paths.remove(value)  # until the option exists, the 5 of "--backup-seed 5" is a path
    yield
    add_free_options(parser, early_config)


def pytest_addhooks(pluginmanager: pytest.PytestPluginManager) -> None:
    """Where a conftest's ``pytest_plugins`` loads us, it is too late for the hook above.

    This is not ``pytest_addoption``, which cannot see the other plugins before pytest 5.3.
    """
    plugins: dict[str, Any] = dict(pluginmanager.list_name_plugin())
    if any(name.endswith("conftest.py") for name in plugins):
        add_free_options(plugins["pytestconfig"]._parser, plugins["pytestconfig"])


def add_free_options(parser: pytest.Parser, config: pytest.Config) -> None:
    """Add those of our options whose names the project has not taken."""
    groups = getattr(parser, "_groups", [])  # every project runs this: see pytest_sessionstart
    groups = [getattr(parser, "_anonymous", None), *groups]
    others = [other for group in groups for other in getattr(group, "options", [])]
    taken = {name for other in others for name in [*other.names(), other.dest]}
    group = parser.getgroup("backup-functions")
    for name, (default, text) in OPTIONS.items():
        if taken.isdisjoint([name, name[2:].replace("-", "_")]):
            group.addoption(
                name, type=int, default=default, metavar="N", help=f"{text} ({default})"
            )
            vars(config).setdefault(OUR_OPTIONS, []).append(name)


def option(config: pytest.Config, name: str) -> int:
    """The option's value, or our default where the project has taken its name."""
    default, _ = OPTIONS[name]
    ours = name in getattr(config, OUR_OPTIONS, [])
    return int(config.getoption(name, default)) if ours else default


# Tests are multiplied by our cases only if they reach our fixture.


@pytest.hookimpl(trylast=True)
def pytest_sessionstart(session: pytest.Session) -> None:
    """Let another plugin's fixture override ours, even if that plugin was loaded first.

    This runs in every project, so it must do nothing where pytest's tables have moved again.
    """
    manager = getattr(session, "_fixturemanager", None)
    winner_last = getattr(manager, "_arg2fixturedefs", {}).get(NAME, [])  # before pytest 9.2
    winner_last.sort(key=is_ours, reverse=True)
    winner_first = getattr(manager, "_arg2node2fixturedefs", {}).get(NAME, {}).get(session, [])
    winner_first.sort(key=is_ours)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    """Note where "case7" goes in a test's id: after fixtures' parameters, and before marks'.

    People select and deselect tests by these ids, so their order must not change.
    """
    if NAME in metafunc.fixturenames and reaches_ours(metafunc, NAME):
        if option(metafunc.config, "--backup-cases") < 1:
            raise pytest.UsageError("--backup-cases must be at least 1")
        place = len(metafunc._calls[0]._idlist) if metafunc._calls else 0
        setattr(metafunc, PLACE_IN_ID, place)


class Last:
    """A second plugin, to have this hook twice: old versions of pytest have no ``specname``."""

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> Iterator[None]:
        yield
        if hasattr(metafunc, PLACE_IN_ID) and reaches_ours(metafunc, NAME):
            supply_cases(metafunc)


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(Last())


def supply_cases(metafunc: pytest.Metafunc) -> None:
    """By now, every mark and every other hook has had its chance at the name."""
    numbers = range(option(metafunc.config, "--backup-cases"))
    if not any(NAME in call.indices for call in metafunc._calls):
        metafunc.parametrize(NAME, numbers, indirect=True, ids="case{}".format)
    elif is_ours(metafunc._arg2fixturedefs[NAME][-1]):
        return  # the test has picked its cases by number
    else:
        metafunc.fixturenames.append(SPARE_NAME)
        metafunc.parametrize(SPARE_NAME, numbers, ids="case{}".format)
    for call in metafunc._calls:
        parts: Any = call._idlist
        parts.insert(getattr(metafunc, PLACE_IN_ID), parts.pop())


def reaches_ours(metafunc: pytest.Metafunc, name: str, askers: tuple[str, ...] = ()) -> bool:
    """Whether asking for this fixture runs ours, through any overrides and other fixtures."""
    definitions = getattr(metafunc, "_arg2fixturedefs", {}).get(name, ())
    level = askers.count(name)  # an override that asks for its own name gets the one before it
    if level >= len(definitions):
        return False
    definition = definitions[-1 - level]
    return is_ours(definition) or any(
        reaches_ours(metafunc, wanted, (*askers, name)) for wanted in definition.argnames
    )


def is_ours(definition: pytest.FixtureDef[Any]) -> bool:
    return getattr(definition.func, "__module__", None) == __name__
