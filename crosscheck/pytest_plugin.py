"""The ``backup_case`` fixture. Until a test asks for it, nothing heavy is imported.

pytest loads this into every project in the environment. It is a plain fixture with parameters, so
a project's own fixture of that name overrides it by pytest's usual rules.
"""

from __future__ import annotations

import re
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from crosscheck.fixture import BackupCase

NAME = "backup_case"
OPTIONS = {
    "--backup-cases": (100, "how many cases the backup_case fixture supplies"),
    "--backup-seed": (0, "their seed"),
    "--backup-max-items": (60, "their largest size, up to 10000"),
}
CASE, SHOWN = "backup_functions_case", "backup_functions_shown"  # attributes on pytest's objects


def pytest_configure(config: pytest.Config) -> None:
    """Define the fixture now that its parameters are known. pytest looks for it only later."""
    global backup_case
    cases, seed, max_items = (
        config.getoption(f"crosscheck{name}", default) for name, (default, _) in OPTIONS.items()
    )
    if cases < 1:
        raise pytest.UsageError("--backup-cases must be at least 1")

    @pytest.fixture(params=range(cases), ids="case{}".format)
    def backup_case(request: pytest.FixtureRequest) -> BackupCase:
        """A seeded Backup Functions case: ``.instance``, ``.quality`` and ``.check(solver)``."""
        from crosscheck.fixture import nth_case

        number = request.param
        if not isinstance(number, int) or not 0 <= number < cases:
            pytest.fail(f"{NAME} takes a number from 0 to {cases - 1}, not {number!r}", False)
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
    group = parser.getgroup("backup-functions")
    for name, (default, text) in OPTIONS.items():
        if is_free(name, parser, args):
            group.addoption(
                name,
                dest=f"crosscheck{name}",
                type=int,
                default=default,
                metavar="N",
                help=f"{text} ({default})",
            )


def is_free(name: str, parser: pytest.Parser, args: list[str]) -> bool:
    """Whether no option has this name. It is tried twice over, so that it gets no value."""
    try:
        return name in parser.parse_known_and_unknown_args([name, name, *args])[1]
    except pytest.UsageError:  # the project's option wants a value
        return False
