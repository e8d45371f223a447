"""A Solution cannot be changed, whoever made it, and still behaves as plain data."""

import copy
import json
import operator
import pickle
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import ilp_model
from crosscheck import brute_force
from fast_solver import Instance, Solution, solve
from fast_solver.problem.files.jsonl import from_json
from fast_solver.problem.solution import to_json

CASE = Instance.from_pairs([(1, 2, 9), (2, 3, 8), (1, 3, 6)])
STORED = Path(__file__).parents[2] / "stored" / "v1" / "pickles"
MAKERS = {
    "fast": lambda: solve(CASE),
    "impossible": lambda: solve(Instance.from_pairs([(1, 2, 0)])),
    "ILP": lambda: ilp_model.solve(CASE),
    "brute force": lambda: brute_force(CASE),
    "JSON": lambda: from_json(to_json(1, solve(CASE)), 1, CASE),
    "built": lambda: Solution(CASE, True, 23, backup={1: 2, 2: 3, 3: 1}, prices={1: 6}),
    "replaced": lambda: replace(solve(CASE), backup={1: 2}, prices={1: 6}),
    "unpickled": lambda: pickle.loads(pickle.dumps(solve(CASE))),
    "deep copy": lambda: copy.deepcopy(solve(CASE)),
    "the release's pickle": lambda: pickle.loads((STORED / "fast-best.pickle").read_bytes()),
}
CHANGES = [
    lambda mapping: operator.setitem(mapping, 1, 1),
    lambda mapping: operator.delitem(mapping, 1),
    lambda mapping: operator.ior(mapping, {1: 1}),
    lambda mapping: mapping.update({1: 1}),
    lambda mapping: mapping.setdefault(9, 1),
    lambda mapping: mapping.pop(1),
    lambda mapping: mapping.popitem(),
    lambda mapping: mapping.clear(),
]


@pytest.fixture(params=MAKERS)
def solution(request):
    return MAKERS[request.param]()


@pytest.mark.parametrize("name", ["backup", "prices"])
def test_the_mappings_are_read_only(solution, name):
    mapping = getattr(solution, name)
    before = dict(mapping)
    for change in CHANGES:
        with pytest.raises((TypeError, AttributeError)):
            change(mapping)
    assert mapping == before
    assert before == mapping
    assert repr(mapping) == repr(before)


def test_copies_are_equal(solution):
    assert copy.copy(solution) == solution
    assert copy.deepcopy(solution) == solution
    assert replace(solution) == solution
    assert asdict(solution)["backup"] == solution.backup
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(solution, protocol)) == solution


def test_a_copy_of_a_mapping_is_a_plain_dict(solution):
    assert type(copy.copy(solution.backup)) is dict
    assert type(pickle.loads(pickle.dumps(solution.backup))) is dict


def test_changing_what_it_was_built_from_changes_nothing():
    backup, prices, stranded = {1: 2}, {1: 6}, {3}
    solution = Solution(CASE, False, 9, backup=backup, prices=prices, stranded=stranded)
    for given in backup, prices, stranded:
        given.clear()
    assert solution.backup == {1: 2}
    assert solution.prices == {1: 6}
    assert solution.stranded == {3}


def test_none_stands_for_empty():
    given = Solution(CASE, False, None, backup=None, prices=None, stranded=None)
    assert given == Solution(CASE, False, None)


def test_the_ilps_backup_can_be_read_as_a_dict():
    backup = ilp_model.solve(CASE).backup
    assert json.dumps(backup) == json.dumps(dict(backup))
    assert (backup | {1: 9})[1] == 9
    changed = backup.copy()
    changed[1] = 9
    assert changed != backup


def test_the_fast_solvers_views_are_not_copied():
    solution = solve(CASE)
    assert not isinstance(solution.backup, dict)
    assert replace(solution).backup is solution.backup
