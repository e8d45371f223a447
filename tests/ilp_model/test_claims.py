"""A back end that lies, stops or breaks is never believed."""

import math
import random

import networkx as nx
import pulp
import pytest

from fast_solver import Instance
from ilp_model import Model, Undecided, solve
from ilp_model.backends import highs
from ilp_model.backends.outcome import Outcome, Status

EXTERNAL = pytest.mark.parametrize("backend", ["cbc", "glpk"], indirect=True)


def worst(solve_again, search):
    return solve_again([-cost for cost in search.findings.costs.of_arcs])


def no_branching(outcome, solve_again, search, branching):
    assert not branching
    return outcome


def test_the_relaxation_proves_optimal_and_impossible_on_every_back_end(backend, four, tamper):
    tamper(no_branching)
    assert four.solve(backend=backend).quality == 30
    load = four.problem.add_variable("load")
    four.problem += load == four.x[3, 2] + four.x[3, 1]
    four.problem += load <= 0
    assert four.solve(backend=backend).quality == 25
    four.forbid(3, 0)
    assert four.solve(backend=backend).quality is None
    assert solve(nx.path_graph(5), backend=backend, time_limit=60).quality is None


def test_a_relaxation_that_falsely_says_optimal_is_not_believed(four, tamper):
    def lie(outcome, solve_again, search, branching):
        return outcome if branching else outcome._replace(values=worst(solve_again, search).values)

    tamper(lie)
    assert four.solve().quality == 30


def test_a_function_that_is_one_short_is_not_proven(tamper):
    def lie(outcome, solve_again, search, branching):
        return outcome if branching else outcome._replace(values=worst(solve_again, search).values)

    tamper(lie)
    graph = nx.complete_graph(4)
    graph[0][1]["weight"] = 2
    assert solve(graph).quality == 5


def test_a_relaxation_that_falsely_says_infeasible_is_not_believed(four, tamper):
    def lie(outcome, solve_again, search, branching):
        return outcome if branching else outcome._replace(status=Status.INFEASIBLE)

    tamper(lie)
    assert four.solve().quality == 30


@EXTERNAL
def test_highs_must_confirm_impossible(backend, four, tamper):
    tamper(
        lambda o, _, search, __: Outcome(Status.INFEASIBLE) if search.backend.name == backend else o
    )
    with pytest.raises(Undecided, match=f"{backend} says impossible, but highs says quality 30"):
        four.solve(backend=backend, branch=True)


@EXTERNAL
def test_highs_must_confirm_optimal(backend, four, tamper):
    def lie(outcome, solve_again, search, branching):
        if search.backend.name != backend:
            return outcome
        return worst(solve_again, search)._replace(bound=1e6)

    tamper(lie)
    with pytest.raises(Undecided, match=f"{backend} says quality 16, but highs says quality 30"):
        four.solve(backend=backend, branch=True)


@EXTERNAL
def test_an_answer_that_highs_cannot_confirm_is_undecided(backend, four, tamper):
    tamper(lambda o, _, search, __: Outcome(Status.FAILED) if search.backend.name == "highs" else o)
    with pytest.raises(Undecided, match="says quality 30, but that is not confirmed") as caught:
        four.solve(backend=backend, branch=True)
    assert caught.value.best.quality == 30


@EXTERNAL
def test_only_highs_is_trusted_for_a_bound(backend, four, tamper):
    tamper(lambda *_: Outcome(Status.OUT_OF_TIME, bound=20.0))
    with pytest.raises(Undecided) as caught:
        four.solve(backend=backend, branch=True)
    assert caught.value.bound is None


@pytest.mark.parametrize("claim", ["impossible", "the worst is optimal"])
def test_a_claim_against_a_function_in_hand_is_undecided(four, tamper, claim):
    def lie(outcome, solve_again, search, branching):
        if not branching:  # the best function, but without its proof
            return outcome._replace(duals=[0.0] * len(outcome.duals))
        if claim == "impossible":
            return Outcome(Status.INFEASIBLE)
        return worst(solve_again, search)._replace(bound=20.0)

    tamper(lie)
    with pytest.raises(Undecided, match="a better function was found") as caught:
        four.solve()
    assert caught.value.best.quality == 30
    assert caught.value.bound is None or caught.value.bound >= 30


@pytest.mark.parametrize("bound", [-math.inf, math.nan, 5.0])
def test_an_optimum_with_a_gap_is_undecided(four, tamper, bound):
    tamper(lambda outcome, *_: outcome._replace(bound=bound))  # the optimum costs 6
    with pytest.raises(Undecided, match="left a gap"):
        four.solve(branch=True)


def test_no_gap_is_left(monkeypatch):
    """HiGHS stops short on this model if it may, so the model tests that it may not."""
    rng = random.Random(0)
    edges = nx.gnm_random_graph(30, 70, 4).edges
    model = Model(Instance.from_pairs((a, b, rng.randint(0, 10**5)) for a, b in edges))
    for _ in range(2):
        model.problem += pulp.lpSum(rng.randint(1, 50) * x for x in model.x.values()) <= 600
    assert model.solve().feasible
    monkeypatch.setitem(highs.OPTIONS, "mip_rel_gap", 0.5)
    with pytest.raises(Undecided, match="left a gap"):
        model.solve()


@pytest.mark.parametrize(
    ("status", "words"), [(Status.OUT_OF_TIME, "ran out of time"), (Status.FAILED, "failed")]
)
def test_a_stopped_solver_is_never_believed(four, tamper, status, words):
    tamper(lambda outcome, *_: outcome._replace(status=status))
    with pytest.raises(Undecided, match=f"highs {words}") as caught:
        four.solve(branch=True)
    assert caught.value.best.quality == 30
    assert four.x[3, 2].varValue == 1


def test_a_failed_relaxation_leads_to_branching(four, tamper):
    tamper(lambda outcome, _, __, branching: outcome if branching else Outcome(Status.FAILED))
    assert four.solve().quality == 30


@pytest.mark.parametrize("value", [0.0, 1.0, 0.5, float("nan")])
def test_an_optimum_that_is_no_function_is_never_believed(tamper, value):
    tamper(lambda outcome, *_: outcome._replace(values=[value] * 6, status=Status.OPTIMAL))
    with pytest.raises(Undecided) as caught:
        solve(nx.cycle_graph(3))
    assert caught.value.best is None


@pytest.mark.parametrize("value", [-1.0, 3.0, 1.4])
def test_a_helper_outside_its_bounds_or_not_whole_is_never_believed(four, tamper, value):
    y = four.problem.add_variable("y", 0, 2, "Integer")
    four.problem += y + 5 >= four.x[0, 1]
    tamper(lambda outcome, *_: outcome._replace(values=[*outcome.values[:-1], value]))
    with pytest.raises(Undecided, match="nearly valid"):
        four.solve()


def test_a_solver_that_ignores_a_row_is_never_believed(four, tamper):
    free = [float(x.varValue) for x in four.solve() and four.x.values()]
    four.forbid(3, 2)
    tamper(lambda outcome, *_: outcome._replace(values=free, bound=6.0))
    with pytest.raises(Undecided, match="nearly valid") as caught:
        four.solve()
    assert caught.value.best is None


def test_a_solver_that_ignores_our_own_rows_is_never_believed(four, tamper):
    """Under ``partial`` the costs prefer to cover nothing, and only an added row prevents that."""

    def lie(outcome, solve_again, search, branching):
        if search.program.rows[-1].name != "items_covered":
            return outcome
        return outcome._replace(values=[0.0] * len(outcome.values))

    tamper(lie)
    with pytest.raises(Undecided, match="nearly valid"):
        solve(four.instance, partial=True)


@pytest.mark.parametrize("leeway", [False, True])
def test_a_near_miss_is_ruled_out_unless_the_row_itself_is_rounded(four, tamper, leeway):
    free = [float(x.varValue) for x in four.solve() and four.x.values()]
    four.problem += (1 / 3 if leeway else 0.3) * four.x[3, 2] <= 0.2
    answers = [Outcome(Status.OPTIMAL, free, bound=6.0)]
    tamper(lambda outcome, *_: answers.pop() if answers else outcome)
    if leeway:
        with pytest.raises(Undecided, match="nearly valid"):
            four.solve(branch=True)
    else:
        assert four.solve(branch=True).quality == 26


def test_a_wrong_helper_does_not_rule_out_its_function(four, tamper):
    y = four.problem.add_variable("y", 0, 5, "Integer")
    four.problem += y >= 2 * four.x[3, 2]
    values = [float(x.varValue) for x in four.solve() and four.x.values()]
    answers = [Outcome(Status.OPTIMAL, [*values, 1.0], bound=6.0)]
    tamper(lambda outcome, *_: answers.pop() if answers else outcome)
    with pytest.raises(Undecided, match="nearly valid"):
        four.solve(branch=True)


@pytest.mark.parametrize("row", ["item_3", "pair_0_1"])
def test_a_function_is_checked_even_if_its_rows_were_edited(four, row):
    four.problem.get_constraint_by_name(row).changeRHS(0 if row == "item_3" else 2)
    with pytest.raises(Undecided, match="nearly valid"):
        four.solve()


def test_an_item_with_two_backups_is_no_function():
    model = Model(nx.complete_graph(4), partial=True)
    model.problem.get_constraint_by_name("item_0").changeRHS(2)
    with pytest.raises(Undecided, match="nearly valid"):
        model.solve()


@pytest.mark.parametrize(
    "outcome", [Outcome(Status.FAILED, bound=20.0), Outcome(Status.OUT_OF_TIME, bound=-math.inf)]
)
def test_no_bound_comes_from_a_failed_or_unstarted_search(four, tamper, outcome):
    tamper(lambda *_: outcome)
    with pytest.raises(Undecided, match="no bound"):
        four.solve(branch=True)


@pytest.mark.parametrize("branch", [False, True])
def test_highs_is_asked_only_for_what_is_not_proven(backend, four, tamper, branch):
    asked = []
    tamper(lambda outcome, _, search, __: asked.append(search.backend.name) or outcome)
    four.solve(backend=backend, branch=branch)
    assert asked == ([backend, "highs"] if branch and backend != "highs" else [backend])


def test_infeasible_without_duals_is_not_believed(four, tamper):
    tamper(lambda outcome, _, __, branching: outcome if branching else Outcome(Status.INFEASIBLE))
    assert four.solve().quality == 30


def test_duals_that_leave_a_free_helper_unbounded_prove_nothing(four, tamper):
    y, z = (four.problem.add_variable(name) for name in "yz")
    four.problem += y + z == four.x[0, 1]
    runs = []

    def spoil(outcome, solve_again, search, branching):
        runs.append(branching)
        return outcome if branching else outcome._replace(duals=[*outcome.duals[:-1], 1e-9])

    tamper(spoil)
    assert four.solve().quality == 30
    assert runs[-1], "it did not branch"


def test_a_valid_answer_never_counts_as_a_near_miss(four, monkeypatch):
    monkeypatch.setattr("ilp_model.search.propose.Search.cut_near_miss", None)
    assert four.solve(branch=True).quality == 30
