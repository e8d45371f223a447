"""A failure that version 1 pickled on Linux holds a PosixPath, and must open on Windows."""

import io
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PosixPath

import pytest

STORED = (Path(__file__).parents[1] / "stored/v1/pickles/report-failed.pickle").read_bytes()


def is_refused():
    try:
        PosixPath("a")
    except NotImplementedError:
        return True
    return False


@pytest.fixture(params=[Path, PosixPath], ids=["as in 3.11", "as in 3.12"])
def windows(request, monkeypatch):
    """Refuse as Windows does. Afterwards, PosixPath must be as it was."""
    usual = Path.__new__

    def refusing(cls, *parts):
        if cls is PosixPath:
            raise NotImplementedError("cannot instantiate 'PosixPath' on your system")
        return usual(cls, *parts)

    with monkeypatch.context() as patch:
        patch.setattr(request.param, "__new__", staticmethod(refusing))
        before = vars(PosixPath).get("__new__")
        yield
        assert is_refused()
        assert vars(PosixPath).get("__new__") is before


class Watching(pickle.Unpickler):
    """Calls ``look`` when the pickle is about to make its PosixPath."""

    def find_class(self, module, name):
        if module == "pathlib":
            self.look()
        return super().find_class(module, name)


def opened(look):
    unpickler = Watching(io.BytesIO(STORED))
    unpickler.look = look
    return unpickler.load()


def test_it_opens_while_other_threads_are_refused_or_open_their_own(windows):
    seen = []

    def look():
        with ThreadPoolExecutor(1) as other:
            seen.append(other.submit(is_refused).result())
            seen.append(other.submit(pickle.loads, STORED).result().failure.path)

    failure = opened(look).failure
    assert is_refused()  # though the failure lives on
    assert failure.path == Path("failures/malformed-output-b59b770336.in")
    assert seen == [True, failure.path]


def test_a_damaged_pickle_leaves_nothing_behind(windows):
    with pytest.raises(pickle.UnpicklingError):
        pickle.loads(STORED[:2] + STORED[11 : STORED.index(b"PosixPath")])  # without its frame


@pytest.mark.posix
def test_nothing_changes_where_posix_paths_can_be_made():
    usual, seen = PosixPath.__new__, []
    opened(lambda: seen.append(PosixPath.__new__))
    assert seen == [usual]


def test_importing_changes_nothing_on_windows():
    code = """
import importlib, pathlib, sys
usual = pathlib.PosixPath.__new__
from crosscheck import failure, stored
sys.platform = "win32"
importlib.reload(stored), importlib.reload(failure)
assert pathlib.PosixPath.__new__ is usual"""
    subprocess.run([sys.executable, "-c", code], check=True)
