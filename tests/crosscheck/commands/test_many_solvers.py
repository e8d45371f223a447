"""Several solvers share one set of proven cases, and end in a table."""

import json
import re
import shlex
import signal
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest

from crosscheck.judging.judge import Judge

RIGHT = "import fast_solver.cli\nfast_solver.cli.main([])\n"
WRONG = "for _ in range(int(input())):\n    print('impossible')\n"
OPTIONS = ["--seed", 1, "--cases", 40, "--shrink-seconds", 0.3]


@pytest.fixture
def subs():
    Path("subs").mkdir()
    for name, text in {"a.py": RIGHT, "b c.py": WRONG, "d.py": RIGHT}.items():
        Path("subs", name).write_text(text)
    return Path("subs")


@pytest.mark.posix
def test_a_folder_ends_in_a_table_and_reports(run, subs, monkeypatch):
    proofs, prove = [], Judge.prove

    def counting(judge, instances, *solved):
        proofs.extend(instances if judge.reference.ilp_up_to == 1000 else [])
        return prove(judge, instances, *solved)

    monkeypatch.setattr(Judge, "prove", counting)
    ran = run("crosscheck", "stress", subs, *OPTIONS, "--json=r.json", "--junit=r.xml")
    assert ran.code == 1
    assert len(proofs) == 40
    *_, titles, a, b, d, total = ran.out.splitlines()
    assert " ".join(titles.split()) == "Solver Verdict Slowest Limit Peak Smallest failure"
    assert " 25 s " in a
    assert a.split()[:2] == ["subs/a.py", "passed"]
    assert "wrong answer" in b
    assert "1 case" in b
    assert d.split()[:2] == ["subs/d.py", "passed"]
    assert total == "2 of 3 passed"

    reports = [json.loads(line) for line in Path("r.json").read_text().splitlines()]
    assert [r["solver"] for r in reports] == ["subs/a.py", "subs/b c.py", "subs/d.py"]
    assert [r["status"] for r in reports] == ["passed", "failed", "passed"]
    assert reports[0]["cases"] == 40
    assert reports[0]["slowest_seconds"] > 0
    suites = ElementTree.parse("r.xml").findall("testsuite")
    assert [suite.get("failures") for suite in suites] == ["0", "1", "0"]
    assert suites[1].find("properties/property[@name='solver']").get("value") == "subs/b c.py"

    again = run(*shlex.split(reports[1]["failure"]["replay"]))
    assert again.code == 1
    assert "got impossible" in again.err


@pytest.mark.long
def test_solvers_may_stand_between_options_and_run_in_workers(run, subs):
    ran = run("crosscheck", "stress", subs / "a.py", *OPTIONS, "--jobs", 2, subs / "d.py")
    assert ran.code == 0
    assert "2 of 2 passed" in ran.out


@pytest.mark.posix
def test_one_that_does_not_build_or_start_spoils_no_other(run, subs):
    (subs / "b c.py").write_text("def broken(:\n")
    ran = run("crosscheck", "stress", subs, *OPTIONS)
    assert ran.code == 2
    assert "\n    | SyntaxError" in ran.out
    assert "not built" in ran.out.splitlines()[-3]
    assert "2 of 3 passed" in ran.out
    alone = run("crosscheck", "stress", subs / "b c.py")
    assert alone.code == 2
    assert "\n  | SyntaxError" in alone.err

    Path("lost").write_text("#!/no/such/interpreter\n")
    Path("lost").chmod(0o755)
    ran = run("crosscheck", "stress", "lost", subs / "a.py", *OPTIONS)
    assert ran.code in (2, 3)
    assert "1 of 2 passed" in ran.out


@pytest.mark.posix
def test_what_cannot_be_tested_is_in_every_report(run, subs, sample):
    (subs / "b c.py").rename(subs / "b.py.txt")
    (subs / "z.zip").touch()
    ran = run("crosscheck", "stress", subs, *OPTIONS, "--json=r.json", "--junit=r.xml")
    assert ran.code == 3
    *_, b, _, z, total = ran.out.splitlines()
    assert re.fullmatch(r"subs/b.py.txt +not tested .* rename it to b.py", b)
    assert re.fullmatch(r"subs/z.zip +not tested .* unpack it", z)
    assert total == "2 of 4 passed"
    reports = [json.loads(line) for line in Path("r.json").read_text().splitlines()]
    assert [r["status"] for r in reports] == ["passed", "undecided"] * 2
    assert reports[3]["trouble"] == "not tested: it is an archive: unpack it"
    suites = ElementTree.parse("r.xml").findall("testsuite")
    assert [suite.get("errors") for suite in suites] == ["0", "1"] * 2
    assert run("crosscheck", "compare", sample, "--solver", subs).code == 3

    assert "move it away" in ran.err
    (subs / "b.py.txt").unlink()
    (subs / "z.zip").unlink()
    assert run("crosscheck", "compare", sample, "--solver", subs).code == 0


def test_a_failure_outranks_what_was_not_tested(run, subs, sample):
    (subs / "z.zip").touch()
    assert (
        run("crosscheck", "stress", subs, "--seed=1", "--cases=5", "--shrink-seconds=0").code == 1
    )
    assert run("crosscheck", "compare", sample, "--solver", subs).code == 1


@pytest.mark.posix
def test_programs_given_as_one_command_are_refused_and_both_ways_on_work(run, subs, sample):
    command = ["--", "python", subs / "a.py", subs / "b c.py"]
    assert run("crosscheck", "compare", sample, *command).code == 2
    refused = run("crosscheck", "stress", *command)
    assert (refused.code, refused.out) == (2, "")
    each, one = map(shlex.split, re.findall("(?:crosscheck stress|type:) (.*)", refused.err))
    options = ["--seed=1", "--cases=5", "--shrink-seconds=0"]
    assert run("crosscheck", "stress", *options, *one).code == 0
    assert "1 of 2 passed" in run("crosscheck", "stress", *options, *each).out


def test_solvers_and_a_command_do_not_mix(run, subs):
    assert "not both" in run("crosscheck", "stress", subs, "--", "true").err


@pytest.mark.posix
@pytest.mark.long
def test_ctrl_c_stops_every_solver_and_leaves_the_table(start):
    for name in "a.py", "b.py":
        Path(name).write_text("import time; open(__file__ + '.started', 'w'); time.sleep(60)")
    process = start("crosscheck", "stress", "a.py", "b.py", "--time-limit", 60)
    while not Path("a.py.started").exists():
        assert process.poll() is None
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=30)
    assert process.returncode == 130
    assert out.decode().count("interrupted") == 2
    assert not psutil.wait_procs(children, timeout=5)[1]
