"""What version 2.0.0 stored still opens: directions, demands, depths, tolerances and zeros."""

import json
import shutil
from fractions import Fraction

import pytest

from crosscheck import stress, verify
from fast_solver import InputError, solve
from ilp_model import Undecided
from tests.test_stored import V1, holds, twice

V5 = V1.with_name("v5")
PICKLES = V5 / "pickles"
EITHER_PULP = pytest.mark.parametrize("made_on", ["", "-pulp-4"])


def test_a_directed_solution_keeps_its_exact_proof(run):
    done = run("crosscheck", "verify", V5 / "arcs.csv", V5 / "arcs.jsonl", "--directed")
    assert (done.code, "(proof checked)" in done.out) == (0, True)
    for solution in twice("directed", PICKLES):
        assert solution.instance.directed
        assert solution.backup == {"a": "b", "b": "c", "c": "a", "d": "a"}
        assert Fraction in set(map(type, solution.prices.values()))
        verify(solution.instance, solution)


@EITHER_PULP
def test_a_plan_keeps_its_demands_and_its_depth(made_on):
    for model, plan in zip(
        twice(f"model-plan{made_on}", PICKLES), twice("plan", PICKLES), strict=True
    ):
        verify(model, plan)
        assert (plan.quality, plan.proven) == (9.35, True)
        costs = model.explain()["cost"].to_dict()
        assert costs == {"max_load({...}, demand=...)": 0.5, "max_depth(1)": 0}


@EITHER_PULP
def test_a_model_keeps_its_tolerance(made_on):
    for model in twice(f"model-tolerance{made_on}", PICKLES):
        assert (model.tolerance, model.solve().quality) == (1e-9, 30)
        model.tolerance = None
        with pytest.raises(Undecided, match="in doubt"):
            model.solve()


def test_a_matrix_keeps_the_doubt_about_its_zeros():
    for instance in twice("zeros", PICKLES):
        with pytest.raises(InputError, match="missing=0"):
            solve(instance)


def test_a_report_keeps_its_rows_and_its_worst_case():
    record = json.loads((V5 / "report.json").read_text())
    for report in twice("report", PICKLES):
        assert holds(json.loads(report.to_json()), record)
        assert report.to_pandas()["expected"].tolist() == [9.35, 30]
        assert len(report.worst.pairs) == 6


def test_a_directed_failure_runs_first():
    shutil.copytree(V5 / "failures", "failures")

    def the_least(instance):
        return solve(instance, minimize=True).backup

    report = stress(the_least, directed=True, seed=2, failures="failures")
    assert (report.status, report.shapes) == ("failed", {"saved": 1})
