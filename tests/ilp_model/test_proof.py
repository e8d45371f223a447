"""The checker accepts the search's proofs, and none that was tampered with."""

import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from ilp_model import Model, Undecided, decide
from ilp_model.clock import Clock
from ilp_model.proof import check, verdict
from ilp_model.proof.check import Derived, Leaf, Proof, Rejected, Split
from ilp_model.proof.verdict import Verdict
from ilp_model.search import optimum
from ilp_model.search.known import Known

ITEMS, FORBID, NOISY = range(4), 10, 11  # the rows of ``ruled``
ARC, SPARE = 7, 12  # x[3, 2], and the helper
NOTHING = Leaf(0, {})


def solved(model):
    return decide.decide(model._read(Clock())[0], Clock()).verdict


def passes(stated, claim):
    """Whether the claim comes out as proven, or the complaint about it."""
    try:
        return Verdict(stated, claim, Clock()).proven
    except Rejected as error:
        return str(error)


@pytest.fixture
def ruled(four):
    """Its optimum is 26."""
    four.forbid(3, 2)
    four.problem += four.x[0, 1] / 3 + four.x[1, 0] / 3 <= 1 / 3
    four.problem += four.problem.add_variable("spare", 0.25, 0.75) >= 0
    return solved(four)


def impossible(claim, *tree, cuts=()):
    return claim._replace(point=None, proof=Proof(cuts, tree))


def with_cut(claim, cut):
    """The cut is row 13, and says 0 <= -1."""
    return impossible(claim, Leaf(0, {13: -1}), cuts=[cut])


def with_costs(claim, **changes):
    return claim._replace(costs=claim.costs._replace(**changes))


def crossed(column):
    """The leaf under a split that leaves no point, by its bounds."""
    return Leaf(0, {column: -1})


# For each of the checker's conditions, a claim that only this condition stops.
FALSE_CLAIMS = {
    "a derived row does not follow": lambda c: with_cut(c, Derived({}, -1, Leaf(1, {}))),
    "a derived row is not in whole numbers": lambda c: impossible(
        c, Leaf(0, {13: -1}), cuts=[Derived({}, -1, Leaf(1, {}))._replace(limit=Sly(-1))]
    ),
    "it cuts off a cycle that is allowed": lambda c: impossible(
        c, Leaf(0, {13: -1} | dict.fromkeys(ITEMS, 1)), cuts=[frozenset(ITEMS)]
    ),
    "a split is not in whole numbers": lambda c: impossible(
        c, Split([ARC], [1], Fraction(-1, 2)), crossed(-1), Leaf(0, {-1: -1, FORBID: -1})
    ),
    "a split's sum need not be whole": lambda c: impossible(
        c, Split([SPARE], [1], 0), crossed(-1), crossed(-1)
    ),
    "a split has a coefficient of 0": lambda c: impossible(
        c, Split(range(12), [0] * 12, 0), Leaf(0, {0: 1}), crossed(-1)
    ),
    "a branch is missing": lambda c: impossible(c),
    "a multiplier is not whole": lambda c: impossible(c, Leaf(0, {0: 0.5})),
    "the weight is negative": lambda c: c._replace(proof=Proof([], [Leaf(-1, {})])),
    "a multiplier has the wrong sign": lambda c: impossible(c, Leaf(0, {12: -1})),
    "its point breaks a rule": lambda c: c._replace(point=[1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1]),
    "it widens a row that holds no rounding error": lambda c: c._replace(
        widened={FORBID: Derived({ARC: 1}, 1, Leaf(1, {0: -1}))}, proof=Proof([], [NOTHING])
    ),
    "it narrows a row": lambda c: impossible(c, Leaf(0, {NOISY: -1}))._replace(
        widened={NOISY: Derived({}, -1, Leaf(1, {0: -1}))}
    ),
    "a cost is not whole": lambda c: with_costs(c, whole=list(map(Fraction, c.costs.whole))),
    "it optimises the wrong way": lambda c: with_costs(
        c, whole=[-cost for cost in c.costs.whole], unit=-c.costs.unit
    ),
    "it changes the objective": lambda c: with_costs(c, each=c.costs.each + 1),
}


class Sly(float):
    """A limit whose arithmetic is not a number's."""

    def __neg__(self):
        return -1


def test_every_condition_has_a_false_claim():
    source = "".join(Path(module.__file__).read_text() for module in (check, verdict))
    assert set(re.findall(r'require\([^"]*"([^"]+)"', source)) == set(FALSE_CLAIMS)


@pytest.mark.parametrize("complaint", FALSE_CLAIMS)
def test_each_condition_alone_stops_its_claim(ruled, monkeypatch, complaint):
    claim, require = FALSE_CLAIMS[complaint](ruled.claim), check.require
    assert passes(ruled.stated, claim) == complaint
    for module in check, verdict:
        monkeypatch.setattr(
            module, "require", lambda ok, words: require(ok or words == complaint, words)
        )
    assert passes(ruled.stated, claim) in (True, False)


@pytest.mark.parametrize(
    "proof",
    [
        Proof([], [Leaf(1, {999: 1})]),
        Proof([], [Leaf(1, {-1: -1})]),
        Proof([], [Leaf(1, {"a": 1})]),
        Proof([], [Split([999], [1], 0), NOTHING, NOTHING]),
        Proof([], [Split([-2], [1], 0), NOTHING, NOTHING]),
        Proof([], [Split([0, 1], [1], 0), NOTHING, NOTHING]),
        Proof([], [NOTHING, NOTHING]),
        Proof([], [None]),
        Proof([Derived({999: 1}, 1, Leaf(1, {}))], [NOTHING]),
        Proof([Derived({-1: 1}, 1, Leaf(1, {}))], [NOTHING]),
        Proof([Derived({0: 1}, 1, Leaf(1, {13: -1}))], [NOTHING]),  # from itself
        Proof([frozenset([99])], [NOTHING]),
        Proof([frozenset([-1])], [NOTHING]),
        Proof([frozenset()], [NOTHING]),
        Proof(None, None),
        "trust me",
    ],
)
def test_a_proof_of_any_other_shape_is_rejected(ruled, proof):
    with pytest.raises(Rejected):
        Verdict(ruled.stated, ruled.claim._replace(proof=proof), Clock())


@pytest.mark.parametrize("value", [0.5, Fraction(1, 8), 1, None])
def test_a_helper_must_be_exact_and_within_its_bounds(ruled, value):
    claim = ruled.claim._replace(point=[*ruled.claim.point[:SPARE], value])
    assert passes(ruled.stated, claim) == "its point breaks a rule"


def test_a_row_over_a_continuous_variable_is_not_rounded(ruled):
    claim = ruled.claim._replace(proof=Proof([Derived({SPARE: 1}, 0, Leaf(1, {}))], [NOTHING]))
    assert passes(ruled.stated, claim) == "a derived row does not follow"


def test_a_proof_does_not_carry_over_to_a_worse_function_or_to_impossible(four):
    best = solved(four)
    four.forbid(3, 2)
    assert passes(best.stated, best.claim) is True
    for point in solved(four).claim.point, None:
        assert passes(best.stated, best.claim._replace(point=point)) is False


def test_a_bound_on_a_continuous_cost_is_not_rounded(four):
    four.minimize(spare := four.problem.add_variable("spare", 0.25, 0.75))
    best = solved(four)
    worse = best.claim._replace(point=[*best.claim.point[:SPARE], Fraction(1, 2)])
    assert (spare.name, best.proven, passes(best.stated, worse)) == ("spare", True, False)


def test_covering_fewer_items_is_not_proven(four):
    model = Model(four.instance, partial=True)
    best = solved(model)
    three = [value * (j not in (6, 7)) for j, value in enumerate(best.claim.point)]
    anything = Proof([], [Leaf(1, {})])
    zeros = best.stated._replace(objective=best.stated.objective._replace(coefficients=[0] * 12))
    claim = with_costs(best.claim, whole=[0] * 12, each=0)._replace(proof=anything)
    assert passes(zeros, claim) is True
    assert passes(zeros, claim._replace(point=three)) is False
    assert passes(zeros, claim._replace(point=None)) is False


def test_a_point_with_a_short_cycle_is_rejected(four):
    free = solved(four).claim
    four.min_cycle_length(4)
    assert passes(solved(four).stated, free) == "its point breaks a rule"


def test_helpers_are_shown_only_beside_the_same_function_and_objective(four):
    four.minimize(four.problem.add_variable("spare", 0.25, 0.75))
    best = solved(four)
    arcs, turned = best.claim.point[:SPARE], [0, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0]
    near = Fraction(1, 4) + Fraction(1, 10**13)
    for rounder, is_shown in [
        ([*arcs, near], True),
        ([*arcs, Fraction(1, 2)], False),
        ([*arcs, Fraction(1, 2) - near], False),
        ([*turned, near], turned == arcs),
    ]:
        found = Verdict(best.stated, best.claim._replace(rounder=rounder), Clock())
        assert (found.shown == rounder) == is_shown


def test_no_change_to_a_large_proof_proves_a_bound_above_the_optimum(budgeted):
    best, rng = solved(budgeted), Random(0)
    (cuts, tree), weakened = best.claim.proof, 0
    assert sum(isinstance(node, Split) for node in tree) > 3
    for _ in range(150):
        node = tree[k := rng.randrange(len(tree))]
        if isinstance(node, Split):
            node = node._replace(limit=node.limit + rng.choice([-1, 1]))
        else:
            i = rng.choice(list(node.multipliers))
            node = node._replace(multipliers=node.multipliers | {i: node.multipliers[i] * 3})
        claim = best.claim._replace(proof=Proof(cuts, [*tree[:k], node, *tree[k + 1 :]]))
        with suppress(Rejected):
            bound = Verdict(best.stated, claim, Clock()).bound
            assert bound <= best.bound
            weakened += bound < best.bound
    assert weakened > 50


LIES = {
    "a true proof beside a worse function": lambda known, worse: known._replace(incumbent=worse),
    "impossible": lambda known, _: Known(bound=float("inf")),
    "no function": lambda known, _: known._replace(incumbent=[1] * 12),
    "no tree": lambda known, worse: known._replace(incumbent=worse, tree=[]),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_search_that_lies_gives_no_answer(four, monkeypatch, lie):
    worse = solved(Model(four.instance, minimize=True)).claim.point
    monkeypatch.setattr(decide, "optimum", lambda *a: LIES[lie](optimum.optimum(*a), worse))
    with pytest.raises(Undecided, match="the proof failed its check"):
        four.solve()


def test_the_trusted_files_are_listed_and_import_nothing_else():
    package = Path(check.__file__).parents[1]
    manual = (Path(__file__).parents[2] / "docs" / "ilp.md").read_text()
    for path in [*package.glob("proof/[a-z]*.py"), package / "translate.py"]:
        assert f"ilp_model/{path.relative_to(package).as_posix()}" in manual
        imported = set(re.findall(r"from ilp_model\.?(\w*)", path.read_text()))
        assert imported <= {"proof", "clock"}
