import io
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import crosscheck.cli
import fast_solver.cli
import ilp_model.cli
from fast_solver import kernel

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

EXAMPLES = Path(__file__).parents[1] / "examples"
MAINS = {
    "fast-solver": fast_solver.cli.main,
    "ilp-model": ilp_model.cli.main,
    "crosscheck": crosscheck.cli.main,
}


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("needs a POSIX system")


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _this_python_is_on_the_path(monkeypatch):
    """As in an activated environment, so that a solver written in Python can import us."""
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A background job inherits SIGINT as ignored, and so would the processes that tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def sample():
    return EXAMPLES / "sample.in"


@pytest.fixture
def menu():
    return EXAMPLES / "menu.csv"


@pytest.fixture
def native():
    return kernel.native or pytest.skip("needs the compiled kernel")


@pytest.fixture(params=["kernel", "plain"])
def either_path(request, monkeypatch):
    if request.param == "kernel":
        request.getfixturevalue("native")
    else:
        monkeypatch.setattr(kernel, "native", None)


@pytest.fixture
def run(capsys, monkeypatch):
    """Run one of the three commands in this process."""

    def run(program, *words, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            code = MAINS[program](list(map(str, words)))
        except SystemExit as stop:
            code = stop.code
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def start():
    """Start one of the packages as a process of its own, with pipes on all three streams."""
    started = []

    def start(package, *words, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [sys.executable, "-m", package, *map(str, words)]
        started.append(subprocess.Popen(command, **pipes | options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
        for pipe in filter(None, [process.stdin, process.stdout, process.stderr]):
            with suppress(BrokenPipeError):
                pipe.close()
