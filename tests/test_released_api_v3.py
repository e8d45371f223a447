"""Every name, keyword, attribute and flag that the third release (commit 1dd4acb) added.

Programs were written against these calls: never change one to suit new code.
"""

from pathlib import Path

import pandas as pd
import pulp
import pytest

import crosscheck
import fast_solver
import ilp_model
from fast_solver import Instance
from ilp_model import Model, Undecided

PAIRS = [(1, 2, 9), (2, 3, 8), (1, 3, 6), (3, 4, 7), (2, 4, 1)]
CASE = Instance.from_pairs(PAIRS)
COLUMNS = dict(
    zip(["source", "target", "weight"], map(list, zip(*PAIRS, strict=True)), strict=True)
)


def test_proven_and_prove():
    assert fast_solver.solve(CASE).proven is True
    assert ilp_model.solve(CASE, prove=True).proven is True
    assert Model(CASE).solve(backend="highs", time_limit=60, branch=True, prove=True).proven is True


def test_an_objective_of_ones_own():
    model = Model(CASE)
    quality = model.problem.objective
    assert model.maximize(expression=5 * model.x[4, 2]) is None
    assert model.solve().backup[4] == 2
    assert model.minimize(expression=quality) is None
    assert model.solve().quality == pulp.value(quality) == 22


def test_conflict():
    model = Model(CASE)
    assert model.conflict() == []
    model.require(4, 2)
    model.problem += model.x[4, 3] >= 1, "loyal"
    assert model.conflict(time_limit=60) == ["require(4, 2)", "loyal"]
    with pytest.raises(Undecided):
        model.conflict(time_limit=0)


def test_verify_takes_a_model():
    model = Model(CASE)
    model.forbid(4, 3)
    crosscheck.verify(model, model.solve())
    crosscheck.verify(g=model, solution=dict(model.solve().backup))
    with pytest.raises(crosscheck.Mismatch):
        crosscheck.verify(model, fast_solver.solve(CASE))


def test_certificates(run, sample):
    Model(CASE).write(path="proof.vipr")
    assert "RTP range 30 30" in Path("proof.vipr").read_text()
    assert run("ilp-model", sample, "--write-model", "p.vipr").code == 0
    assert "RTP infeas" in Path("p-2.vipr").read_text()


@pytest.mark.parametrize(("library", "maker"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_other_frames(library, maker):
    frame = getattr(pytest.importorskip(library), maker)(COLUMNS)
    assert Instance.from_pandas(frame) == Instance.from_pairs(frame) == CASE
    assert fast_solver.solve_chunks([frame]).quality == 30


def test_from_pairs_takes_a_frame():
    assert Instance.from_pairs(pd.DataFrame(COLUMNS)) == CASE


def test_sanitize(run):
    assert crosscheck.stress(fast_solver.solve, seed=1, cases=1, sanitize=False)
    assert "--sanitize" in run("crosscheck", "stress", "--help").out
