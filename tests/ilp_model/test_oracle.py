"""The ways in which back ends mislead: the oracle is exact, or it says Undecided."""

import random

import networkx as nx
import pulp
import pytest

import fast_solver
from crosscheck import verify
from fast_solver import InputError, Instance, read
from ilp_model import Model, Undecided, solve
from ilp_model.backends.outcome import Status


def valued(seed, draw, n=12, m=30):
    rng = random.Random(seed)
    return Instance.from_pairs((a, b, draw(rng)) for a, b in nx.gnm_random_graph(n, m, seed).edges)


def spread(scale):
    return lambda rng: rng.randint(-1, 1) * scale + rng.randint(0, 9)


@pytest.mark.parametrize("branch", [False, True])
def test_every_back_end(backend, branch, sample, capfd, tamper):
    def it_works(outcome, call):  # our own search would stand in for one that does not
        assert outcome.status is not Status.FAILED, outcome.complaint
        return outcome

    tamper(it_works)
    found = [solve(case, backend=backend, branch=branch).quality for case in read(sample)]
    assert found == [6, None, 19]
    assert capfd.readouterr() == ("", "")
    assert solve(nx.star_graph(3), backend=backend, branch=branch, partial=True).quality == 3
    assert solve(valued(1, lambda rng: 0), backend=backend, branch=branch).quality == 0


@pytest.mark.parametrize(
    "draw",
    [spread(10**9), spread(10**18), random.Random.random, lambda r: 10 ** r.uniform(-30, 30)],
)
def test_the_default_decides_values_beyond_floating_point(draw):
    for seed in range(8):
        verify(instance := valued(seed, draw), solve(instance))


@pytest.mark.parametrize("scale", [10**6, 10**13, 10**18])
@pytest.mark.parametrize("branch", [False, True])
def test_values_beyond_a_back_ends_range_are_decided_rightly(backend, scale, branch):
    for seed in range(2):
        instance = valued(seed, spread(scale), n=6, m=9)
        found = solve(instance, backend=backend, branch=branch)
        assert found.quality == fast_solver.solve(instance).quality


def test_refinement_needs_no_branching(backend, tamper):
    tamper(lambda outcome, call: pytest.fail("branched") if call.branching else outcome)
    for seed in range(3):
        model = Model(valued(seed, spread(10**18)))
        a, b, _ = max(model.instance.pairs, key=lambda pair: pair[2])
        model.x[a, b].upBound = model.x[b, a].upBound = 0
        rest = Instance.from_pairs(p for p in model.instance.pairs if p[:2] != (a, b))
        assert model.solve(backend=backend).quality == fast_solver.solve(rest).quality


def test_values_that_no_solver_can_tell_apart_need_a_proof(request):
    small = valued(0, lambda rng: rng.randint(0, 10**4), n=9, m=30)
    instance = Instance.from_pairs([*small.pairs, (0, "far", 10**18)])
    assert solve(instance, branch=True).quality == fast_solver.solve(instance).quality
    request.getfixturevalue("no_proof")
    with pytest.raises(Undecided, match="more digits than highs can tell apart"):
        solve(instance, branch=True)


def test_a_value_beyond_the_floats_is_undecided():
    with pytest.raises(Undecided, match="beyond the floats"):
        solve(valued(0, lambda rng: 10**400))


def test_a_missing_back_end_says_how_to_install_it(monkeypatch, run, sample):
    monkeypatch.setattr(pulp.GLPK_CMD, "available", lambda self: False)
    code, _, err = run("ilp-model", sample, "--backend", "glpk")
    assert code == 2
    assert "apt install glpk-utils" in err
    with pytest.raises(InputError, match="choose from highs, cbc, glpk"):
        solve(nx.Graph(), backend="gurobi")


def test_the_command_exits_3_when_undecided(run, sample):
    code, out, err = run("ilp-model", sample, "--time-limit", "1e-9")
    assert code == 3
    assert not out
    assert "case 1: undecided" in err


def test_a_header_alone_builds_no_model(monkeypatch):
    lonely = Instance.from_arrays(10**6, [0], [1], [5])
    monkeypatch.setattr("ilp_model.formulation.add_arcs", None)
    assert solve(lonely).quality is None
    monkeypatch.undo()
    assert solve(Instance.from_arrays(9, [0], [1], [5]), partial=True).quality == 5


def test_the_only_function_is_the_answer_whatever_its_values():
    pairs = [(0, 1, 10**18 + 1), (1, 2, 10**18 + 2), (0, 2, 0)]
    assert solve(Instance.from_pairs(pairs), branch=True).quality == 2 * 10**18 + 3


def test_the_command_says_if_an_answer_is_not_proven(run, menu, no_proof):
    code, out, err = run("ilp-model", menu, "--branch", "--output", "table")
    assert code == 0
    assert ", not proven\n" in out
    assert "case 1: the answer is not proven" in err
