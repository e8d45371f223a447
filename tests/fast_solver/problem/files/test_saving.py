import errno
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from fast_solver.problem.files import saving
from fast_solver.problem.files.saving import check_writable, save

OLD = b"earlier\n" * 3000  # longer than the limit below


def limit_file_size():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))


def python(code, **options):
    start = "from fast_solver.problem.files.saving import *\n"
    return subprocess.run([sys.executable, "-c", start + code], stderr=subprocess.PIPE, **options)


@pytest.fixture
def file():
    Path("out").write_bytes(OLD)
    return Path("out")


def test_bytes_and_pieces_are_saved_and_nothing_else(file):
    save(file, b"one")
    save("x" * 100, iter([b"t", b"wo"]))
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {
        "out": b"one",
        "x" * 100: b"two",
    }


@pytest.mark.posix
@pytest.mark.parametrize("names", [["out"], ["other", "out"]], ids=["replaced", "overwritten"])
@pytest.mark.parametrize("size", [9000, 90000])
def test_a_write_past_the_size_limit_keeps_the_earlier_file(file, names, size):
    if "other" in names:
        os.link(file, "other")
    ran = python(f"save('out', bytes({size}))", preexec_fn=limit_file_size)
    assert ran.stderr.endswith(b"File too large: 'out'\n")
    assert (file.read_bytes(), sorted(os.listdir())) == (OLD, names)


@pytest.mark.posix
def test_a_picture_past_the_size_limit_keeps_the_earlier_one(start, menu):
    Path("out.png").write_bytes(OLD)
    process = start("fast_solver", menu, "--draw", "out.png", preexec_fn=limit_file_size)
    assert process.communicate()[1].endswith(b"fast-solver: out.png: File too large\n")
    assert (process.returncode, Path("out.png").read_bytes(), os.listdir()) == (2, OLD, ["out.png"])


def test_an_error_from_the_pieces_is_their_own(file):
    def pieces():
        yield b"some"
        yield Path("missing").read_bytes()

    with pytest.raises(FileNotFoundError, match="missing"):
        save(file, pieces())
    assert (file.read_bytes(), os.listdir()) == (OLD, ["out"])


def test_ctrl_c_leaves_no_draft(file, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        save(file, b"new")
    assert (file.read_bytes(), os.listdir()) == (OLD, ["out"])


@pytest.mark.posix
def test_modes_and_links_stay(file):
    file.chmod(0o640)
    Path("link").symlink_to(file)
    save("link", b"one")
    assert (Path("link").is_symlink(), file.read_bytes()) == (True, b"one")
    assert stat.S_IMODE(file.stat().st_mode) == 0o640
    os.link(file, "other")
    save(file, b"2")
    assert Path("other").read_bytes() == b"2"
    Path("plain").touch()
    save("new", b"")
    assert Path("new").stat().st_mode == Path("plain").stat().st_mode


def test_a_file_that_cannot_be_replaced_is_overwritten(file, monkeypatch):
    def busy(*_):  # as for a file that is mounted into a container
        raise OSError(errno.EBUSY, "busy")

    monkeypatch.setattr(saving.Path, "replace", busy)
    save(file, b"new")
    assert (file.read_bytes(), os.listdir()) == (b"new", ["out"])


@pytest.mark.posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.parametrize(("mode", "kept"), [("ab", OLD), ("wb", b"")], ids=[">>", ">"])
def test_a_stream_is_written_in_place_and_in_order(file, name, mode, kept):
    Path("link").symlink_to("/dev/stdout")
    with file.open(mode) as log:
        python(f"check_writable({name!r}); print(1); save({name!r}, b'2'); print(3)", stdout=log)
    assert file.read_bytes() == kept + b"1\n23\n"


@pytest.mark.posix
def test_a_named_pipe_is_opened_once():
    os.mkfifo("pipe")
    check_writable("pipe")  # with no reader yet
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE) as reader:
        save("pipe", b"all")
        assert reader.communicate()[0] == b"all"
    assert Path("pipe").is_fifo()


@pytest.mark.posix
@pytest.mark.parametrize("name", ["no/folder", "out/under", ".", "x" * 300, "loop", "/dev/fd/987"])
def test_the_check_and_the_write_fail_as_open_does(file, name):
    Path("loop").symlink_to("loop")
    errors = []
    for attempt in lambda name: Path(name).write_bytes(b""), check_writable, lambda n: save(n, b""):
        with pytest.raises(OSError, match=name) as caught:
            attempt(name)
        errors.append((caught.type, str(caught.value)))
    assert errors == [errors[0]] * 3
    assert sorted(os.listdir()) == ["loop", "out"]


def test_only_the_write_makes_folders(file):
    check_writable(file)
    check_writable("a/b/c", parents=True)
    assert (file.read_bytes(), os.listdir()) == (OLD, ["out"])
    save("a/b/c", b"new", parents=True)
    assert Path("a/b/c").read_bytes() == b"new"


@pytest.mark.skipif(not shutil.which("setfacl"), reason="needs setfacl")
@pytest.mark.parametrize("words", [["u:12345:rw,g::-", "out"], ["d:u:12345:rw", "."]])
def test_nobody_gains_or_loses_access(file, words):
    if subprocess.run(["setfacl", "-m", *words]).returncode:
        pytest.skip("needs a file system with ACLs")
    before = subprocess.check_output(["getfacl", file])
    save(file, b"new")
    assert subprocess.check_output(["getfacl", file]) == before
