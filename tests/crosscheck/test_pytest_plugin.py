"""Each test runs pytest on a small project, with the plugin as installed."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from crosscheck.fixture import nth_case

THEIRS = """
import pytest

@pytest.fixture({})
def backup_case(request):
    return getattr(request, "param", "theirs")
"""
USES_THEIRS = """
def test_it(backup_case):
    assert backup_case == "theirs"

def test_dynamic(request):
    assert request.getfixturevalue("backup_case") == "theirs"
"""
USES_PARAMETER = """
def test_it(backup_case):
    assert backup_case in ["x", "y"]
"""
MARKS = """
import pytest

@pytest.mark.parametrize("backup_case", ["x"])
def test_direct(backup_case):
    assert backup_case == "x"

@pytest.mark.parametrize("other, backup_case", [(1, "x")])
def test_two_names(other, backup_case):
    assert backup_case == "x"

class TestOwn:
    @pytest.fixture
    def backup_case(self, request):
        return getattr(request, "param", "plain") * 2

    def test_plain(self, backup_case):
        assert backup_case == "plainplain"

    @pytest.mark.parametrize("backup_case", ["x"], indirect=True)
    def test_indirect(self, backup_case):
        assert backup_case == "xx"
"""
USES_OURS = """
import pytest

@pytest.fixture(params=["f"])
def flavour(request):
    return request.param

@pytest.fixture
def instance(backup_case):
    return backup_case.instance

@pytest.mark.parametrize("mark", ["m"])
def test_ids(backup_case, flavour, mark):
    assert backup_case.instance.items

def test_through_a_fixture(instance):
    assert instance.items

@pytest.mark.parametrize("backup_case", [1], indirect=True)
def test_by_number(backup_case):
    assert backup_case.instance.items

@pytest.mark.parametrize("backup_case", ["x"], indirect=True)
def test_by_no_number(backup_case):
    assert backup_case.instance.items

class TestOverride:
    @pytest.fixture
    def backup_case(self, backup_case):
        return backup_case.instance

    def test_it(self, backup_case):
        assert backup_case.items
"""
OUR_PLUGIN = ["-p", "crosscheck"]


def run_pytest(files, *words):
    """Returns the ids of the tests that passed, and all that was printed."""
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    command = [sys.executable, "-m", "pytest", "-rA", "-Werror", "--import-mode=importlib", *words]
    env = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}  # quick, and in a known order
    ran = subprocess.run(command, capture_output=True, text=True, env=env)
    return sorted(re.findall("^PASSED (.*)", ran.stdout, re.MULTILINE)), ran.stdout + ran.stderr


def assert_untouched(files, count):
    """With our plugin, the very same tests pass as without it."""
    expected, out = run_pytest(files)
    assert len(expected) == count, out
    passed, out = run_pytest(files, *OUR_PLUGIN)
    assert passed == expected, out


@pytest.mark.long
def test_a_projects_own_fixtures_and_parameters_are_left_alone():
    files = {
        "test_module.py": THEIRS.format("") + USES_THEIRS,
        "test_module_parameters.py": THEIRS.format("params='xy'") + USES_PARAMETER,
        "test_marks.py": MARKS,
        "plain/conftest.py": THEIRS.format("scope='session'"),
        "plain/test_it.py": USES_THEIRS,
        "parameters/conftest.py": THEIRS.format("params='xy'"),
        "parameters/test_it.py": USES_PARAMETER,
    }
    assert_untouched(files, 12)


def test_a_projects_own_plugin_is_left_alone():
    files = {
        "conftest.py": "pytest_plugins = ['theirs']",
        "theirs.py": THEIRS.format(""),
        "test_it.py": USES_THEIRS,
    }
    assert_untouched(files, 2)


def test_tests_that_reach_our_fixture_get_every_case():
    passed, out = run_pytest({"test_it.py": USES_OURS}, *OUR_PLUGIN, "--backup-cases", "2")
    for_each_case = [
        "test_ids[case{}-f-m]",
        "test_through_a_fixture[case{}]",
        "TestOverride::test_it[case{}]",
    ]
    expected = [name.format(case) for name in for_each_case for case in range(2)]
    expected += ["test_by_number[1]"]
    assert passed == sorted(f"test_it.py::{name}" for name in expected), out
    assert "takes a number from 0 to 1, not 'x'" in out


@pytest.mark.long
def test_a_project_keeps_its_options_and_we_keep_the_rest():
    files = {
        "pytest.ini": "[pytest]\ntestpaths = checks",
        "checks/conftest.py": (
            "def pytest_addoption(parser):\n"
            "    parser.addoption('--backup-seed', dest='word')\n"
            "    parser.addoption('--backup-max-items', action='store_true', dest='flag')\n"
            "    parser.addoption('--most', dest='backup_cases', default='many')\n"
        ),
        "checks/test_it.py": (
            "def test_it(backup_case, pytestconfig):\n"
            "    assert pytestconfig.getoption('--backup-seed') == 'acorn'\n"
            "    assert pytestconfig.getoption('--most') == 'many'\n"
        ),
    }
    passed, out = run_pytest(files, "-pcrosscheck", "--backup-seed=acorn", "--backup-cases", "1")
    assert passed == ["checks/test_it.py::test_it[case0]"], out


def test_no_cases_is_an_error():
    files = {"test_it.py": "def test_it(backup_case): ..."}
    _, out = run_pytest(files, *OUR_PLUGIN, "--backup-cases=0")
    assert "--backup-cases must be at least 1" in out


@pytest.mark.parametrize("workers", [[], pytest.param(["-pxdist", "-n1"], marks=pytest.mark.long)])
def test_a_bug_is_shown_once_and_the_sizes_are_told(workers):
    test = (
        "import pytest\n"
        "@pytest.mark.parametrize('answer', [0.5, 0.25])\n"
        "def test_it(backup_case, answer):\n"
        "    backup_case.check(lambda case: answer)\n"
    )
    words = ["--backup-cases=3", "--backup-max-items=9", "-rN", *workers]
    _, out = run_pytest({"test_it.py": test}, *OUR_PLUGIN, *words)
    assert "6 failed" in out
    assert out.count("Input:") == 2
    assert out.count("(1 case, 3 items, 3 pairs); like test_it[case0-") == 4
    assert re.search(r"backup_case: 3 cases of \d to 9 items.*--backup-max-items", out)


def test_the_fixture_reaches_its_max_items():
    assert len(nth_case(1, 2, 0, 700).instance.items) == 700
