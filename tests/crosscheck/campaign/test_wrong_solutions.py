"""A default run catches every kind of fault, shrinks it, and passes correct programs.

A compact run's files are the starts of a default run's (test_cases.py), so both catch these.
"""

import runpy
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from crosscheck import stress
from crosscheck.cases.schedule import compact_run
from crosscheck.checking.answers import proven
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver
from fast_solver.problem.files.contest.plain import contest_text

SCRIPT = Path(__file__).parents[1] / "wrong_solutions.py"
BASELINES = Path(__file__).parents[3] / "benchmarks" / "baselines"
PYTHON = runpy.run_path(str(SCRIPT))["WRONG"]
CPP = runpy.run_path(str(SCRIPT.with_name("wrong_programs.py")))
SMALL, AIMED_AT = CPP["SMALL"], CPP["AIMED_AT"]
LARGE_PYTHON = {
    "recursive_root": ("median-ascending", "crash"),
    "recursion_limit_of_10000": ("depths", "crash"),
    "relabels_every_item_on_merging": ("median-ascending", "time limit"),
    "keeps_only_the_best_few_pairs": ("worst-pair", "wrong answer"),
}
SMALL_PYTHON = [name for name in PYTHON if name not in LARGE_PYTHON]
TWO_CASES = {"stale_cycle_flags", "last_flag_not_cleared", "stale_total", "input_left_unread"}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """Build a baseline with some edits, once for all seeds."""
    if not shutil.which("g++"):
        pytest.skip("needs g++")

    @cache
    def compiled(edits, source="textbook.cpp"):
        text = (BASELINES / source).read_text()
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        program = tmp_path_factory.mktemp("program") / "a.out"
        subprocess.run(["g++", "-O2", "-xc++", "-", "-o", program], input=text.encode(), check=True)
        return str(program)

    return compiled


@pytest.fixture(scope="module", params=[1, 2, 3])
def files(request):
    """A compact run, built and proven once for all programs: each file's name, answers and text."""
    files = []
    for name, cases in compact_run(request.param):
        instances = [case.instance for case in cases]
        best = {instance: proven(instance, False, False) for instance in set(instances)}
        files.append((name, [best[i] for i in instances], contest_text(instances).encode()))
    return files


def verdict(command, files, family=""):
    """The first fault that this family's files show, or None."""
    program = CommandSolver(tuple(map(str, command)), 5, MEMORY_LIMIT)
    trials = (program.try_on(best, text) for name, best, text in files if name.startswith(family))
    return next((trial.fault.verdict for trial in trials if trial.fault), None)


def verdict_on_copies(command, files, family):
    """For a file that holds copies of one case, a fifth of it gets a fifth of the five seconds."""
    (best,) = (best for name, best, _ in files if name.startswith(family))
    assert best == best[:1] * len(best)
    program = CommandSolver(tuple(map(str, command)), 1, MEMORY_LIMIT)
    fault = program.try_on(best[: len(best) // 5]).fault
    return fault and fault.verdict


def check_shrunk(name, failure):
    assert len(failure.instances) == (2 if name in TWO_CASES else 1)
    assert max(len(instance.pairs) for instance in failure.instances) <= 10


@pytest.mark.parametrize("name", SMALL_PYTHON)
def test_a_wrong_callable_is_caught_and_shrunk(name):
    report = stress(lambda case: PYTHON[name](len(case.items), case.pairs), seed=1, ilp_up_to=0)
    assert report.failure.verdict == "wrong answer"
    check_shrunk(name, report.failure)


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.long] * (name != "stale_total")) for name in SMALL],
)
def test_a_wrong_program_is_caught_and_shrunk(compiled, name):
    check_shrunk(name, stress([compiled(SMALL[name])], seed=1, shrink_seconds=60).failure)


@pytest.mark.long
@pytest.mark.parametrize("name", [*SMALL_PYTHON, *SMALL])
def test_a_fault_that_needs_no_large_case_is_caught(compiled, files, name):
    command = [compiled(SMALL[name])] if name in SMALL else [sys.executable, SCRIPT, name]
    assert verdict(command, files)


@pytest.mark.long
@pytest.mark.parametrize("name", LARGE_PYTHON)
def test_a_python_fault_that_needs_a_large_case_is_caught(files, name):
    family, expected = LARGE_PYTHON[name]
    judged = verdict_on_copies if expected == "time limit" else verdict
    assert judged([sys.executable, SCRIPT, name], files, family) == expected


@pytest.mark.long
@pytest.mark.parametrize("name", AIMED_AT)
def test_a_fault_is_caught_by_the_family_aimed_at_it(compiled, files, name):
    wrong = AIMED_AT[name]
    program = compiled(CPP["WITH_K"] + wrong.edits)
    judged = verdict_on_copies if wrong.verdict == "time limit" else verdict
    for k in wrong.thresholds:
        assert judged([program, k], files, wrong.caught_by) in wrong.verdict.split(" or "), k


@pytest.mark.long
@pytest.mark.parametrize("files", [1], indirect=True)  # the order of ranks is the same on any seed
@pytest.mark.parametrize(("pivot", "partition", "direction"), CPP["QUICKSORTS"])
def test_a_quicksort_turns_quadratic(compiled, files, pivot, partition, direction):
    """Comparisons are counted, since whether 13 billion take five seconds is up to the machine."""
    family = {"first": "in-order", "last": "in-order", "middle": f"middle-{direction}"}
    if partition == "Lomuto":
        del family["middle"]
    name = family.get(pivot, f"median-{direction}") + "-1"
    best = next(best for found, best, _ in files if found == name)
    by_order = defaultdict(list)  # the count depends on nothing but the order of the values
    for instance, copies in Counter(solution.instance for solution in best).items():
        by_order[np.argsort([v for *_, v in instance.pairs]).tobytes()] += [instance] * copies
    program = compiled(CPP["quicksort"](pivot, partition, direction, counting=True))
    text = contest_text([cases[0] for cases in by_order.values()]).encode()
    counts = subprocess.run([program], input=text, capture_output=True, check=True).stderr.split()
    assert np.dot(list(map(float, counts)), list(map(len, by_order.values()))) > 13e9


@pytest.mark.long
@pytest.mark.parametrize("source", ["textbook.cpp", "tuned.cpp"])
def test_a_compact_run_passes_a_correct_program(compiled, files, source):
    assert verdict([compiled((), source)], files) is None
    assert verdict_on_copies([compiled((), source)], files, "median-ascending") is None


@pytest.mark.long
@pytest.mark.parametrize("files", [1], indirect=True)
def test_boruvka_is_right_with_enough_rounds(compiled, files):
    program = compiled(CPP["WITH_K"] + AIMED_AT["k_rounds_of_boruvka"].edits)
    assert verdict([program, 14], files, "depths") is None


@pytest.mark.long
@pytest.mark.parametrize("files", [1], indirect=True)
def test_the_block_reader_is_right_without_its_fault(compiled, files):
    program = compiled(CPP["WITH_K"] + CPP["block_reader"](""))
    assert verdict([program, 4096], files, "in-order") is None


@pytest.mark.long
def test_a_default_run_passes_a_correct_program(compiled):
    report = stress([compiled((), "tuned.cpp")], seed=5)
    assert report.status == "passed"
    assert report.largest_items == 10_000
    assert report.largest_pairs == 50_000
