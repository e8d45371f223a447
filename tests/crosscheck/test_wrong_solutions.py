"""A default run catches every kind of fault, shrinks it, and passes correct programs."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from crosscheck import stress

SCRIPT = Path(__file__).with_name("wrong_solutions.py")
BASELINES = Path(__file__).parents[2] / "benchmarks" / "baselines"
PYTHON = runpy.run_path(str(SCRIPT))["WRONG"]
ROOT = "while (parent[x] != x) x = parent[x] = parent[parent[x]];"
CYCLES = "std::vector<char> has_cycle(n + 1);"
PAIRS = "std::vector<Pair> pairs(m);"
ANSWER = "if (taken == n) printf"

# Edits to textbook.cpp.
CPP = {
    "stale_cycle_flags": (CYCLES, "static char has_cycle[10001];"),
    "last_flag_not_cleared": (
        CYCLES,
        "static char has_cycle[10001]; std::fill_n(has_cycle, n, 0);",
    ),
    "stale_total": ("long long quality = 0;", "static long long quality = 0;"),
    "input_left_unread": (PAIRS, f'if (m < n) {{ puts("impossible"); continue; }} {PAIRS}'),
    "short_values": ("int cases,", "short narrow; int cases,", "+= p.value", "+= narrow = p.value"),
    "float_total": (
        "long long quality",
        "float quality",
        '\\n", quality',
        '\\n", (long long)quality',
    ),
    "short_pair_count": (PAIRS, f"m = (short)m; {PAIRS}"),
    "byte_counter": ("int taken", "unsigned char taken"),
    "lowest_value_as_sentinel": (
        "int x = root(p.a)",
        "if (p.value <= -100000) break; int x = root(p.a)",
    ),
    "billion_as_sentinel": (ANSWER, "if (taken == n && quality > -1000000000) printf"),
    "item_array_one_short": (
        "parent(n + 1)",
        "parent(10000)",
        "while (parent[x]",
        "while (parent.at(x)",
    ),
    "pair_array_one_short": (PAIRS, f"std::vector<int>(50000).at(m) = 0; {PAIRS}"),
    "case_array_one_short": (PAIRS, f"static int t; std::vector<int>(30).at(++t) = 0; {PAIRS}"),
    "no_path_compression": (ROOT, "while (parent[x] != x) x = parent[x];"),
    "square_matrix": (PAIRS, f"static std::vector<long long> w; w.assign(2LL * n * n, 1); {PAIRS}"),
    "capital_letter": ('"impossible"', '"Impossible"'),
}
ONLY_WHEN_LARGE = {
    "recursive_root": "crash",
    "relabels_every_item_on_merging": "time limit",
    "float_total": "wrong answer",
    "short_pair_count": "crash",
    "byte_counter": "wrong answer",
    "billion_as_sentinel": "wrong answer",
    "item_array_one_short": "crash",
    "pair_array_one_short": "crash",
    "case_array_one_short": "crash",
    "no_path_compression": "time limit",
    "square_matrix": "memory limit",
    "keeps_only_the_best_few_pairs": "wrong answer",
}
TWO_CASES = {"stale_cycle_flags", "last_flag_not_cleared", "stale_total", "input_left_unread"}


def compiled(source, edits=()):
    if not shutil.which("g++"):
        pytest.skip("needs g++")
    text = (BASELINES / source).read_text()
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    Path("a.cpp").write_text(text)
    subprocess.run(["g++", "-O2", "a.cpp"], check=True)
    return ["./a.out"]


def command(name):
    return compiled("textbook.cpp", CPP[name]) if name in CPP else [sys.executable, SCRIPT, name]


def check_shrunk(name, failure):
    assert len(failure.instances) == (2 if name in TWO_CASES else 1)
    assert max(len(instance.pairs) for instance in failure.instances) <= 10


@pytest.mark.parametrize("name", [name for name in PYTHON if name not in ONLY_WHEN_LARGE])
def test_a_wrong_callable_is_caught_and_shrunk(name):
    report = stress(lambda case: PYTHON[name](len(case.items), case.pairs), seed=1, ilp_up_to=0)
    assert report.failure.verdict == "wrong answer"
    check_shrunk(name, report.failure)


def test_a_fault_that_needs_two_cases_keeps_two():
    check_shrunk("stale_total", stress(command("stale_total"), seed=1).failure)


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("name", [*PYTHON, *CPP])
def test_a_default_run_catches(name, seed):
    large = name in ONLY_WHEN_LARGE
    report = stress(command(name), seed=seed, shrink_seconds=0 if large else 60)
    assert report.status == "failed"
    if large:
        assert report.failure.verdict == ONLY_WHEN_LARGE[name]
    else:
        check_shrunk(name, report.failure)


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("source", ["textbook.cpp", "tuned.cpp"])
def test_a_default_run_passes(source, seed):
    report = stress(compiled(source), seed=seed)
    assert (report.status, report.largest_items, report.largest_pairs) == ("passed", 10_000, 50_000)
