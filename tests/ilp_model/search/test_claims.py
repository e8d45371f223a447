"""A back end that lies, stops or breaks is never believed."""

import math
import random
from collections import Counter

import networkx as nx
import pulp
import pytest

from fast_solver import Instance
from ilp_model import Model, Undecided, solve
from ilp_model.backends import highs
from ilp_model.backends.outcome import Outcome, Status
from ilp_model.search import effort
from tests.constrained.judge import judge
from tests.constrained.models import generate
from tests.safe_range import two_budgets

EXTERNAL = pytest.mark.parametrize("backend", ["cbc", "glpk"], indirect=True)
WITHOUT_A_PROOF = pytest.mark.usefixtures("no_proof")

LIES = {
    "the worst is optimal": lambda o, call: o._replace(values=call.worst().values, bound=1e9),
    "the worst, with its duals": lambda o, call: call.worst()._replace(bound=1e9),
    "impossible": lambda o, call: Outcome(Status.INFEASIBLE),
    "failed": lambda o, call: Outcome(Status.FAILED),
    "nothing is used": lambda o, call: Outcome(Status.OPTIMAL, [0.0] * len(call.costs), o.duals),
    "all is used": lambda o, call: Outcome(Status.OPTIMAL, [1.0] * len(call.costs), o.duals),
    "no numbers": lambda o, call: o._replace(values=[math.nan] * len(call.costs)),
    "wild duals": lambda o, call: call.worst()._replace(duals=[1e30 * y - 1 for y in o.duals]),
    "duals that are no numbers": lambda o, call: o._replace(duals=[math.nan] * len(o.duals)),
    "too few values": lambda o, call: o._replace(values=o.values[:-1]),
}


MODELS = pytest.mark.parametrize("models", [6, pytest.param(25, marks=pytest.mark.long)])


@MODELS
@pytest.mark.parametrize("lie", LIES)
def test_whatever_a_back_end_says_the_answer_is_right_and_proven(tamper, lie, models):
    tamper(LIES[lie])
    for seed in range(models):
        case = generate(seed)
        verdict = judge(case, case.optimum(), "highs")
        assert verdict.proven or verdict.kind == "in doubt", seed


@MODELS
@pytest.mark.parametrize("lie", ["duals", "values", "impossible"])
def test_whatever_highs_says_inside_the_tree_no_answer_is_wrong(monkeypatch, lie, models):
    honest, rng = highs.outcome_of, random.Random(1)

    def lying(solver):
        outcome = honest(solver)
        if lie == "impossible":
            return outcome._replace(status=Status.INFEASIBLE) if rng.random() < 0.5 else outcome
        numbers = [v * rng.choice([1, 1, 0, -1, 2]) for v in getattr(outcome, lie)]
        return outcome._replace(**{lie: numbers})

    monkeypatch.setattr(highs, "outcome_of", lying)
    verdicts = [judge(case, case.optimum(), "highs") for case in map(generate, range(models))]
    kinds = Counter(verdict.kind for verdict in verdicts)
    assert kinds["wrong"] == 0, verdicts
    assert kinds["right"] + kinds["in doubt"] >= 0.8 * models


def test_the_relaxation_proves_optimal_and_impossible_on_every_back_end(backend, four, tamper):
    tamper(lambda outcome, call: pytest.fail("it branched") if call.branching else outcome)
    assert four.solve(backend=backend).quality == 30
    load = four.problem.add_variable("load")
    four.problem += load == four.x[3, 2] + four.x[3, 1]
    four.problem += load <= 0
    assert four.solve(backend=backend).quality == 25
    four.forbid(3, 0)
    assert four.solve(backend=backend).quality is None
    assert solve(nx.path_graph(5), backend=backend, time_limit=60).quality is None


def test_a_function_that_is_one_short_is_not_proven(tamper):
    tamper(LIES["the worst is optimal"])
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(graph, 1, "weight")
    graph[0][1]["weight"] = 2
    assert solve(graph).quality == 5


@pytest.mark.parametrize("broken", [False, True], ids=["at a function", "at no function"])
def test_a_back_end_that_stops_too_soon_is_asked_again(
    budgeted, no_cuts, tamper, monkeypatch, broken
):
    """In floats, a function can seem to reach the cost at which the back end may stop."""
    best, stops = budgeted.solve().quality, [Status.FAILED]
    for allowance in "at_first", "at_last":
        monkeypatch.setattr(effort, allowance, lambda *_: 0)
    monkeypatch.setattr(effort, "LAST_RESORT", 0)
    monkeypatch.setattr("ilp_model.search.propose.next_target", lambda *_: math.inf)

    def stop(call):
        return Outcome(stops.pop(), [0.0] * len(call.costs) if broken else call.worst().values)

    tamper(lambda o, call: stop(call) if call.branching and stops else o)
    assert budgeted.solve().quality == best
    assert not stops


@pytest.mark.long
@pytest.mark.parametrize(("seed", "best"), [(3, 47376), (4, 40295), (12, 51294)])
def test_budgets_too_fine_for_floats_are_proven_by_default(seed, best):
    solution = two_budgets(seed, 1000, 10**9).solve()
    assert (solution.quality, solution.proven) == (best, True)


def test_duals_that_leave_a_free_helper_unbounded_prove_nothing(four, tamper, no_proof):
    y, z = (four.problem.add_variable(name) for name in "yz")
    four.problem += y + z == four.x[0, 1]
    assert four.solve().proven
    tamper(lambda o, call: o._replace(duals=[*o.duals[:-1], 1e-9]))
    assert not four.solve().proven


@pytest.mark.parametrize("branch", [False, True])
def test_a_proven_answer_needs_no_second_opinion(backend, four, tamper, branch):
    asked = []
    tamper(lambda outcome, call: asked.append(call.backend) or outcome)
    assert four.solve(backend=backend, branch=branch, prove=True).proven
    assert asked == [backend]


def test_a_proof_that_runs_out_of_effort_leaves_the_solvers_word(budgeted, no_cuts, monkeypatch):
    model, best = budgeted, budgeted.solve()
    assert best.proven
    monkeypatch.setattr(effort, "at_first", lambda *_: 0)
    monkeypatch.setattr(effort, "at_last", lambda *_: 0)
    word = model.solve()
    assert (word.quality, word.proven) == (best.quality, False)
    assert repr(word).endswith(f"34 items, not proven, bound {word.bound}>")
    assert word.bound > best.bound == best.quality
    assert "not proven" in word._repr_html_()
    assert model.solve(prove=True).proven


@WITHOUT_A_PROOF
def test_an_answer_on_a_solvers_word_says_so(backend, four):
    solution = four.solve(backend=backend, branch=True)
    assert (solution.quality, solution.proven) == (30, False)
    four.problem += 2 * four.x[0, 1] == 1
    assert repr(four.solve(backend=backend)).startswith("<Solution: impossible, not proven;")


@WITHOUT_A_PROOF
@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda y, z: 1e15 * y + z == 1, "'stock' has a coefficient above"),
        (lambda y, z: 1e-12 * y + z == 1, "'stock' has a coefficient below"),
        (lambda y, z: y + z == 1e15, "'stock' has a constant above"),
    ],
)
def test_no_word_is_taken_on_a_row_beyond_the_measured_range(four, rule, words):
    four.problem += rule(*map(four.problem.add_variable, "yz")), "stock"
    with pytest.raises(Undecided, match=words):
        four.solve(branch=True)


@WITHOUT_A_PROOF
def test_no_word_is_taken_on_a_bound_beyond_the_measured_range(four):
    four.problem += four.problem.add_variable("y", 0, 1e10, "Integer") >= four.x[3, 2]
    with pytest.raises(Undecided, match="'y' has a bound beyond"):
        four.solve(branch=True)


@WITHOUT_A_PROOF
@EXTERNAL
@pytest.mark.parametrize("lie", ["impossible", "the worst is optimal"])
def test_highs_must_confirm_another_solvers_word(backend, four, tamper, lie):
    tamper(lambda o, call: LIES[lie](o, call) if call.backend == backend else o)
    with pytest.raises(Undecided, match=f"{backend} and highs disagree") as caught:
        four.solve(backend=backend, branch=True)
    assert caught.value.best.quality == 30


@WITHOUT_A_PROOF
@EXTERNAL
def test_an_answer_that_highs_cannot_confirm_is_undecided(backend, four, tamper):
    tamper(lambda o, call: Outcome(Status.FAILED) if call.backend == "highs" else o)
    with pytest.raises(Undecided, match="is not confirmed") as caught:
        four.solve(backend=backend, branch=True)
    assert caught.value.best.quality == 30


@EXTERNAL
def test_only_highs_is_trusted_for_a_bound(backend, four, tamper):
    tamper(lambda *_: Outcome(Status.OUT_OF_TIME, bound=20.0))
    with pytest.raises(Undecided) as caught:
        four.solve(backend=backend, branch=True)
    assert caught.value.bound == 32  # each item's best value


@WITHOUT_A_PROOF
def test_a_word_against_a_function_in_hand_is_undecided(four, tamper):
    def lie(outcome, call):
        return (
            Outcome(Status.INFEASIBLE) if call.program.rows[-1].name == "items_covered" else outcome
        )

    tamper(lie)
    with pytest.raises(Undecided, match="a better function was found") as caught:
        solve(four.instance, partial=True, branch=True)
    assert len(caught.value.best.backup) == 4


@WITHOUT_A_PROOF
@pytest.mark.parametrize("bound", [-math.inf, math.nan, 5.0])
def test_an_optimum_with_a_gap_is_undecided(four, tamper, bound):
    tamper(lambda outcome, _: outcome._replace(bound=bound))  # the optimum costs 6
    with pytest.raises(Undecided, match="left a gap"):
        four.solve(branch=True)


@WITHOUT_A_PROOF
def test_no_gap_is_left(monkeypatch):
    """HiGHS stops short on this model if it may, so the model tests that it may not."""
    rng = random.Random(0)
    edges = nx.gnm_random_graph(30, 70, 4).edges
    model = Model(Instance.from_pairs((a, b, rng.randint(0, 10**5)) for a, b in edges))
    for _ in range(2):
        model.problem += pulp.lpSum(rng.randint(1, 50) * x for x in model.x.values()) <= 600
    assert model.solve().feasible
    monkeypatch.setitem(highs.BRANCHING, "mip_rel_gap", 0.5)
    with pytest.raises(Undecided, match="left a gap"):
        model.solve()


@WITHOUT_A_PROOF
@pytest.mark.parametrize(
    ("status", "words"), [(Status.OUT_OF_TIME, "ran out of time"), (Status.FAILED, "failed")]
)
def test_a_stopped_solver_is_never_believed(four, tamper, status, words):
    tamper(lambda outcome, _: outcome._replace(status=status, bound=0.0))
    with pytest.raises(Undecided, match=f"highs {words}") as caught:
        four.solve(branch=True)
    assert caught.value.best.quality == 30
    assert four.x[3, 2].varValue == 1


@WITHOUT_A_PROOF
@pytest.mark.parametrize("lie", ["nothing is used", "all is used", "no numbers", "too few values"])
def test_an_optimum_that_is_no_function_is_never_believed(four, tamper, lie):
    tamper(LIES[lie])
    with pytest.raises(Undecided, match="nearly valid") as caught:
        four.solve()
    assert caught.value.best is None


@WITHOUT_A_PROOF
@pytest.mark.parametrize("value", [-1.0, 3.0])
def test_a_helper_outside_its_bounds_is_never_believed(four, tamper, value):
    y = four.problem.add_variable("y", 0, 2, "Integer")
    four.problem += y + 5 >= four.x[0, 1]
    tamper(lambda outcome, _: outcome._replace(values=[*outcome.values[:-1], value]))
    with pytest.raises(Undecided, match="nearly valid"):
        four.solve()


@WITHOUT_A_PROOF
def test_a_solver_that_ignores_a_row_is_never_believed(four, tamper):
    free = [float(x.varValue) for x in four.solve() and four.x.values()]
    four.forbid(3, 2)
    tamper(lambda outcome, _: outcome._replace(values=free, bound=6.0))
    with pytest.raises(Undecided, match="nearly valid") as caught:
        four.solve()
    assert caught.value.best is None


@pytest.mark.parametrize("row", ["item_3", "pair_0_1"])
def test_a_function_is_checked_even_if_its_rows_were_edited(four, row):
    four.problem.get_constraint_by_name(row).changeRHS(0 if row == "item_3" else 2)
    with pytest.raises(Undecided, match="one of ours was changed"):
        four.solve()


def test_an_item_with_two_backups_is_no_function():
    model = Model(nx.complete_graph(4), partial=True)
    model.problem.get_constraint_by_name("item_0").changeRHS(2)
    with pytest.raises(Undecided, match="one of ours was changed"):
        model.solve()


@WITHOUT_A_PROOF
@pytest.mark.parametrize(
    "outcome", [Outcome(Status.FAILED, bound=20.0), Outcome(Status.OUT_OF_TIME, bound=-math.inf)]
)
def test_no_bound_comes_from_a_failed_or_unstarted_search(four, tamper, outcome):
    tamper(lambda *_: outcome)
    with pytest.raises(Undecided, match="bound 32"):
        four.solve(branch=True)


@WITHOUT_A_PROOF
def test_large_coefficients_get_a_tolerance_to_match():
    assert two_budgets(2, 1000, 10**7).solve().quality == 47267
