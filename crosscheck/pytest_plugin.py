"""The ``backup_case`` fixture. Until a test asks for it, nothing heavy is imported."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from crosscheck.fixture import BackupCase

OPTIONS = {
    "--backup-cases": (100, "how many cases the backup_case fixture supplies"),
    "--backup-seed": (0, "their seed"),
    "--backup-max-items": (60, "their largest size, up to 10000"),
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("backup-functions")
    for name, (default, text) in OPTIONS.items():
        group.addoption(name, type=int, default=default, metavar="N", help=f"{text} ({default})")


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "backup_case" in metafunc.fixturenames:
        cases = metafunc.config.getoption("--backup-cases")
        if cases < 1:
            raise pytest.UsageError("--backup-cases must be at least 1")
        metafunc.parametrize("backup_case", range(cases), indirect=True, ids="case{}".format)


@pytest.fixture
def backup_case(request: pytest.FixtureRequest) -> BackupCase:
    """A seeded Backup Functions case: ``.instance``, ``.quality`` and ``.check(solver)``."""
    from crosscheck.fixture import nth_case

    return nth_case(request.param, *map(request.config.getoption, OPTIONS))
