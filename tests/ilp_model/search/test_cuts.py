"""Cuts keep every valid point, pass the checker and VIPR's rules, and shrink the tree."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import pytest

from benchmarks import hard_models, helper_models
from fast_solver import InputError
from ilp_model import Undecided
from ilp_model.clock import Clock
from ilp_model.model import stated_of
from ilp_model.proof.check import Derived, Leaf, Rejected
from ilp_model.proof.checked import CheckedClaim
from ilp_model.proof.decide import decide
from ilp_model.search import root
from ilp_model.search.claim import Hints, Search
from ilp_model.search.cuts import FAMILIES, cover, gomory, mir, subtour, zero_half
from ilp_model.search.cuts.cover import Piece
from ilp_model.search.progress import Progress
from ilp_model.search.task import BestSoFar, Task
from tests.constrained.cuts import forced_cuts
from tests.constrained.faults import Fault
from tests.constrained.judge import judge
from tests.constrained.models import generate
from tests.ilp_model.export.vipr_rules import Certificate

MODELS = {  # on each of which this family alone raises the bound
    cover.separate: lambda: hard_models.shops(30, 1),
    mir.separate: lambda: helper_models.overtime(12, 1),
    zero_half.separate: lambda: hard_models.depth(1, 2, n=14),
    gomory.separate: lambda: hard_models.depth(1, 2, n=14),
    subtour.separate: lambda: hard_models.tour(hard_models.random_cities(20, 3)),
}
each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda f: f.__module__.split(".")[-1])


def solved(model):
    return decide(stated_of(model, Clock()), Clock(), Search)


@each_family
def test_a_family_raises_the_roots_bound(monkeypatch, family):
    bounds, stated = [], stated_of(MODELS[family](), Clock())
    for families in [], [family]:
        monkeypatch.setattr(root, "FAMILIES", families)
        task = Task(stated.question, Hints.of(stated, Clock()).program(stated, Clock()), Clock())
        bounds.append(root.cut_root(task, BestSoFar())[1].bound)
    assert bounds[0] < bounds[1] <= solved(MODELS[family]()).bound.cost


@each_family
def test_a_certificate_holds_the_cuts(monkeypatch, family):
    monkeypatch.setattr(root, "FAMILIES", [family])
    (model := MODELS[family]()).write("proof.vipr")
    text = Path("proof.vipr").read_text()
    assert Certificate(text).claim == model.solve().objective
    assert ({subtour.separate: "cycle cut", mir.separate: "{ uns"}.get(family, "{ rnd")) in text


@pytest.mark.parametrize(
    "family", [family for family in FAMILIES if family is not subtour.separate]
)
def test_a_cut_that_is_too_strong_or_has_other_multipliers_is_rejected(monkeypatch, family):
    monkeypatch.setattr(root, "FAMILIES", [family])
    best = solved(MODELS[family]())
    cuts, tree = best.claim.roomy.proof
    assert isinstance(cuts[0], Derived)
    for k, cut in enumerate(cuts[:8]):
        others = [Leaf(weight, {i: 1000 * y for i, y in ys.items()}) for weight, ys in cut.reasons]
        for bad in cut._replace(limit=cut.limit - 1), cut._replace(reasons=others):
            proof = best.claim.roomy.proof._replace(
                cuts=[*cuts[:k], bad, *cuts[k + 1 :]], tree=tree
            )
            roomy = best.claim.roomy._replace(proof=proof)
            with pytest.raises(Rejected, match="does not follow"):
                CheckedClaim(best.stated, best.claim._replace(roomy=roomy), Clock())


def test_gomorys_cuts_round_rows_with_continuous_variables(monkeypatch):
    monkeypatch.setattr(root, "FAMILIES", [gomory.separate])
    (model := helper_models.soft_capacities(12, 1)).write("proof.vipr")
    assert Certificate(Path("proof.vipr").read_text()).claim == model.solve().objective
    assert any(cut.split for cut in solved(model).claim.roomy.proof.cuts)


def test_generated_models_stay_right_with_cuts_forced_on():
    splits = 0
    for seed in range(60):
        case = generate(seed)
        with forced_cuts(seed) as made:
            assert judge(case, case.optimum(), "highs").kind in ("right", "in doubt"), seed
        splits += sum(cut.split is not None for cut in made)
    assert splits > 100


def test_with_cuts_forced_on_a_false_one_is_a_fault(monkeypatch):
    monkeypatch.setattr(mir, "rounded", lambda *_: Derived({}, -1, [Leaf(1, {})]))
    with forced_cuts(1), pytest.raises(Fault, match="mir made a cut"):
        helper_models.soft_capacities(12, 1).solve()


def test_an_item_backs_up_none_unless_it_is_opened(monkeypatch):
    monkeypatch.setattr(root, "FAMILIES", [cover.separate])
    cuts = solved(helper_models.opening_costs(12, 1)).claim.roomy.proof.cuts
    assert any((sorted(cut.terms.values()), cut.limit) == ([-1, 1], 0) for cut in cuts)


def test_a_false_cut_from_a_family_is_left_out(budgeted, monkeypatch):
    def false(view):
        yield Derived({view.fractional[0]: 1}, 0, [Leaf(1, {})])

    quality = budgeted.solve().quality
    monkeypatch.setattr(root, "FAMILIES", [false])
    assert (budgeted.solve().quality, budgeted.solve().proven) == (quality, True)


def test_a_lifted_cover_is_true_and_cannot_be_lifted_further():
    for rng in map(Random, range(200)):
        pieces = sorted(
            (Piece(rng.random(), rng.randint(1, 20), j, False) for j in range(6)), reverse=True
        )
        if not (found := cover.minimal_cover(pieces, capacity := rng.randint(20, 50))):
            continue
        cut, subsets = cover.lifted(found, pieces, capacity), product(*([(), (p,)] for p in pieces))
        fitting = [s for s in (sum(s, ()) for s in subsets) if sum(p.weight for p in s) <= capacity]
        for piece in pieces:
            assert (
                max(sum(cut.get(p, 0) for p in s) for s in fitting if piece in s) == len(found) - 1
            )


def test_the_proof_holds_only_the_cuts_that_it_needs():
    best = solved(hard_models.depth(1, 2, n=25))
    (cuts, tree), first = best.claim.roomy.proof, len(best.stated.rows)
    leaves = [leaf for cut in cuts for leaf in cut.reasons] + [
        node for node in tree if hasattr(node, "multipliers")
    ]
    assert cuts
    assert {i for leaf in leaves for i in leaf.multipliers} >= set(range(first, first + len(cuts)))


@pytest.mark.parametrize("seed", [130394, 130638])
def test_a_point_that_is_outside_its_bounds_is_not_split_for_ever(seed):
    case = generate(seed)
    assert judge(case, case.optimum(), "highs").proven


def test_two_hundred_shops_are_proven():
    assert hard_models.shops(200, 2).solve().proven


def test_the_same_model_gives_the_same_proof_on_every_run():
    assert (
        solved(hard_models.depth(1, 2, n=20)).claim == solved(hard_models.depth(1, 2, n=20)).claim
    )


@pytest.mark.parametrize("gap", [0.02, 0.3])
def test_a_gap_is_kept_and_its_bound_is_true(gap):
    verdicts = [judge(case, case.optimum(), "highs", gap) for case in map(generate, range(60))]
    assert {verdict.kind for verdict in verdicts} - {"in doubt"} == {"right"}
    assert gap < 0.1 or not all(verdict.proven for verdict in verdicts)


def test_a_solution_within_a_gap(no_cuts):
    model = hard_models.shops(60, 1)
    solution = model.solve(gap=0.01)
    assert not solution.proven
    assert solution.objective <= 54010 <= solution.bound <= solution.objective / 0.99
    assert repr(solution).endswith(f"not proven, bound {solution.bound}>")
    assert replace(solution, backup={}).bound is None


def test_the_objective_and_the_bound_do_not_go_stale(four):
    four.maximize(19 * four.x[3, 0])
    solution = four.solve()
    assert (solution.objective, solution.bound) == (19, 19)
    assert repr(solution).startswith("<Solution: objective 19, quality ")
    other = replace(solution, backup=dict(solution.backup) | {3: 1})
    assert (other.objective, other.bound) == (None, None)


@pytest.mark.parametrize(
    "options", [{"gap": -1}, {"gap": "1%"}, {"gap": float("nan")}, {"gap": 0.1, "prove": True}]
)
def test_a_bad_gap_is_refused(four, options):
    with pytest.raises(InputError, match="gap"):
        four.solve(**options)


def test_when_the_root_takes_all_the_time_there_is_still_a_function_and_a_bound(
    four, tamper, monkeypatch
):
    def wait(outcome, call):
        while not call.branching:
            call.clock.limit = 0 if heard else call.clock.limit
            call.clock.tick()
        return outcome

    heard, hear = [], Progress.hear_point
    monkeypatch.setattr(
        Progress, "hear_point", lambda s, p, _=0: (hear(s, p), p and heard.append(p))
    )
    monkeypatch.setattr("ilp_model.search.progress.SCOUT_AFTER", 0)
    tamper(wait)
    with pytest.raises(Undecided, match="best 30, bound 32"):
        four.solve(time_limit=60)
