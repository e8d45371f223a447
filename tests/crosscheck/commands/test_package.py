"""``generate --package``, on a few small cases. .ci/run gives a whole one to verifyproblem."""

import io
import re
import shutil
import subprocess
from itertools import combinations, islice
from pathlib import Path
from random import Random

import pytest

from crosscheck.cases import statement
from crosscheck.cases.schedule import Schedule
from crosscheck.commands.package import writer
from crosscheck.judging.judge import Assessment, Judge
from crosscheck.judging.verdicts import MISMATCH, Fault
from fast_solver import InputError


def small_run(seed):
    yield "tiny, mixed", Schedule(seed).build(0, 5)
    yield "more", Schedule(seed).build(1, 3)


@pytest.fixture(autouse=True)
def _small_data(monkeypatch):
    monkeypatch.setattr(writer, "compact_run", small_run)


@pytest.fixture
def generate(run):
    return lambda folder, *words: run("crosscheck", "generate", "--package", folder, *words)


def contents(folder):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def compiled(name):
    if not shutil.which("g++"):
        pytest.skip("needs g++")
    subprocess.run(["g++", "-Wall", "-Werror", "-o", "program", writer.TEMPLATE / name], check=True)
    return "./program"


def test_a_package_has_every_part(run, generate, sample):
    ran = generate("new/backup", "--seed", 1)
    assert ran.code == 0
    place = Path("new/backup")
    assert ran.err == f"crosscheck: wrote a package with 8 secret cases in 2 files to {place}\n"
    files = contents("new/backup")
    assert sorted(files) == [
        "data/sample/1.ans",
        "data/sample/1.in",
        "data/secret/001-tiny-mixed.ans",
        "data/secret/001-tiny-mixed.in",
        "data/secret/002-more.ans",
        "data/secret/002-more.in",
        "input_validators/validate.cpp",
        "problem.yaml",
        "problem_statement/problem.en.tex",
        "submissions/accepted/greedy.cpp",
    ]
    assert files["data/sample/1.in"].decode() == sample.read_text()
    assert files["data/sample/1.ans"] == b"6\nimpossible\n19\n"
    assert run("crosscheck", "validate", "new/backup").out.count(": valid") == 3
    secret = "new/backup/data/secret/002-more"
    assert run("crosscheck", "verify", f"{secret}.in", f"{secret}.ans").code == 0


def test_the_seed_in_problem_yaml_writes_the_same_package(generate):
    generate("first")
    (seed,) = re.findall(r"--seed (\d+)", Path("first/problem.yaml").read_text())
    generate("second", "--seed", seed)
    assert contents("first") == contents("second")


def test_the_current_folder_can_take_it_but_judges_need_a_plain_name(generate, monkeypatch):
    Path("my-problem").mkdir()
    monkeypatch.chdir("my-problem")
    assert "rename 'my-problem'" in generate(".").err
    assert Path("problem.yaml").is_file()


@pytest.mark.parametrize("target", ["mine", "mine/problem.yaml"])
def test_nothing_is_overwritten(generate, monkeypatch, target):
    monkeypatch.setattr(writer, "compact_run", lambda seed: pytest.fail("refused too late"))
    Path("mine").mkdir()
    Path("mine/problem.yaml").write_text("mine")
    ran = generate(target, "--seed", 1)
    assert ran.code == 2
    assert ran.err.startswith(f"crosscheck: {Path(target)}")
    assert contents("mine") == {"problem.yaml": b"mine"}


def test_a_file_that_appears_meanwhile_is_kept(generate, monkeypatch):
    def overtaken(seed):
        Path("backup/problem.yaml").write_text("mine")
        return small_run(seed)

    monkeypatch.setattr(writer, "compact_run", overtaken)
    assert generate("backup").code == 2
    assert contents("backup") == {"problem.yaml": b"mine"}


@pytest.mark.parametrize("existed", [False, True])
@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (OSError("disk full"), 2)])
def test_half_a_package_is_never_seen(generate, monkeypatch, error, code, existed):
    def cut_short(seed):
        yield next(small_run(seed))
        assert [path.name for path in Path("backup").iterdir()] == [".unfinished"]
        raise error

    if existed:
        Path("backup").mkdir()
    monkeypatch.setattr(writer, "compact_run", cut_short)
    assert generate("backup").code == code
    assert list(Path().rglob("*")) == ([Path("backup")] if existed else [])


@pytest.mark.parametrize("flag", ["--package", "--out"])
@pytest.mark.parametrize(
    ("assessment", "code"),
    [(Assessment(fault=Fault(MISMATCH, "why", 1)), 1), (Assessment(undecided={1: "why"}), 3)],
)
def test_an_unproven_answer_is_not_written(run, monkeypatch, flag, assessment, code):
    monkeypatch.setattr(Judge, "check", lambda *_: assessment)
    ran = run("crosscheck", "generate", flag, "backup")
    assert ran.code == code
    assert ran.err.endswith(": why\n")
    assert not Path("backup").exists()


@pytest.mark.parametrize(
    "flag", ["--cases", "--min-items", "--max-items", "--exhaustive", "--values"]
)
def test_other_options_are_refused(generate, flag):
    ran = generate("backup", flag, 5)
    assert ran.code == 2
    assert flag in ran.err.splitlines()[-1]
    assert not list(Path().iterdir())


def test_the_accepted_solution_is_right(run):
    program = compiled("submissions/accepted/greedy.cpp")
    words = ["--seed", 1, "--cases", 300, "--ilp-up-to", 0, "--", program]
    assert run("crosscheck", "stress", *words).code == 0


def files_at_the_limits():
    def file(cases=1, n=3, m=3, value=0):
        pairs = islice(combinations(range(n, 0, -1), 2), m)
        case = f"\n{n} {m}\n" + "".join(f"{a} {b} {value}\n" for b, a in pairs)
        return f"{cases}\n{case * cases}".encode()

    for step in 0, 1:
        yield file(cases=1 - step)
        yield file(cases=statement.MOST_CASES + step)
        yield file(n=statement.FEWEST_ITEMS - step)
        yield file(n=statement.MOST_ITEMS + step)
        yield file(m=statement.FEWEST_PAIRS - step)
        yield file(n=400, m=statement.MOST_PAIRS + step)
        yield file(value=statement.TOP + step)
        yield file(value=-statement.TOP - step)
    for value in "-0", "+1", "01", "-01", "00", "1.0", "-", 2**32, -(2**32), 2**64, "9" * 300:
        yield file(value=value)


def mutated_files(text):
    """Every cut and lost byte, seeded new bytes, and each line overwritten by an earlier one."""
    rng = Random(1)
    junk = [bytes([byte]) for byte in b"0123456789 -+\n\r\t\0\xff/:"]
    for at in range(len(text) + 1):
        yield text[:at]
        yield text[:at] + text[at + 1 :]
        for piece in rng.sample(junk, 2):
            yield text[:at] + piece + text[at:]
            yield text[:at] + piece + text[at + 1 :]
    lines = text.splitlines(keepends=True)
    for earlier, later in combinations(range(len(lines)), 2):
        yield b"".join([*lines[:later], lines[earlier], *lines[later + 1 :]])
    yield text.replace(b"\n", b"\r\n")


@pytest.mark.long
def test_the_validator_agrees_with_ours_on_the_verdict_and_the_line(sample):
    program = compiled("input_validators/validate.cpp")
    codes = []
    for data in [*files_at_the_limits(), *mutated_files(sample.read_text().encode())]:
        ran = subprocess.run(program, input=data, capture_output=True)
        try:
            statement.validate(io.BytesIO(data), "file")
            code, line = 42, []
        except InputError as error:
            code, line = 43, re.findall(r"line (\d+)", str(error))[:1]
        assert ran.returncode == code, data[:200]
        assert re.findall(r"line (\d+)", ran.stderr.decode()) == line, data[:200]
        codes.append(code)
    assert codes.count(42) > 30
    assert codes.count(43) > 300
