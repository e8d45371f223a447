"""A zero in a dense matrix may be a value or no pair. Whatever rests on one is refused."""

import math
import pickle

import pytest

import fast_solver
import ilp_model
from crosscheck import brute_force, compare, verify
from fast_solver import InputError, Instance
from ilp_model import Model

CELLS = [[0, 5, 3, 0], [5, 0, 4, 6], [3, 4, 0, 2], [0, 6, 2, 0]]  # the least needs 0 to 3
ZERO = r"the 0 between 0 and 3.*missing=0.*missing=math.nan"
SOLVERS = [fast_solver.solve, ilp_model.solve, brute_force, compare]


@pytest.fixture
def case():
    return pickle.loads(pickle.dumps(Instance.from_matrix(CELLS)))


@pytest.mark.parametrize("solve", SOLVERS)
def test_a_solve_refuses_only_if_its_function_uses_a_zero(case, solve):
    assert solve(case).quality == 18
    with pytest.raises(InputError, match=ZERO):
        solve(case, minimize=True)
    for missing, least in (0, 14), (math.nan, 9):
        assert solve(Instance.from_matrix(CELLS, missing=missing), minimize=True).quality == least


def test_verify_refuses_a_zero_in_either_function(case):
    verify(case, 18)
    least = fast_solver.solve(Instance.from_matrix(CELLS, missing=math.nan), minimize=True)
    for answer in least, least.backup, 9, 14:
        for given in case, Model(case, minimize=True):
            with pytest.raises(InputError, match=ZERO):
                verify(given, answer, minimize=True)


def test_a_zero_that_only_rules_bring_in_is_refused(case):
    model = Model(case)
    model.forbid(3, 1)
    assert model.explain()["cost"].to_dict() == {"forbid(3, 1)": 1}
    model.require(0, 3)
    for ask in model.solve, model.explain, model.conflict, lambda: brute_force(model):
        with pytest.raises(InputError, match=ZERO):
            ask()


def test_what_depends_on_every_pair_always_refuses(case):
    for ask in [
        lambda: fast_solver.ranges(case),
        lambda: Model(case).write("m.lp"),
        lambda: fast_solver.solve(case, weight=None),
    ]:
        with pytest.raises(InputError, match=ZERO):
            ask()
    assert fast_solver.solve(case, weight=lambda a, b, edge: edge["weight"] or None).quality == 18
