"""The checker accepts the search's proofs, and none that was tampered with."""

import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from ilp_model import Model, Undecided
from ilp_model.clock import Clock
from ilp_model.model import stated_of
from ilp_model.proof import check, checked, floats, objective, stated
from ilp_model.proof.check import Derived, Leaf, Proof, Rejected, Split
from ilp_model.proof.checked import CheckedClaim
from ilp_model.proof.decide import decide
from ilp_model.proof.floats import Room
from ilp_model.proof.linear import AT_MOST, Row, Variable
from ilp_model.proof.objective import Costs
from ilp_model.search import claim as search
from ilp_model.search import optimum
from ilp_model.search.claim import Search
from ilp_model.search.task import BestSoFar

CHECKER = check, floats, objective, stated, checked
ITEMS, FORBID, NOISY = range(4), 10, 11  # the rows of ``ruled``
ARC, SPARE = 7, 12  # x[3, 2], and the helper
NOTHING = Leaf(0, {})


def solved(model):
    """With a claim that promises nothing, so that a weaker one is unproven and not rejected."""
    found = decide(stated_of(model, Clock()), Clock(), Search)
    found.claim = found.claim._replace(is_complete=False)
    return found


def passes(stated, claim):
    """Whether the claim comes out as proven, or the complaint about it."""
    try:
        return CheckedClaim(stated, claim, Clock()).proven
    except Rejected as error:
        return str(error)


@pytest.fixture
def ruled(four):
    """Its optimum is 26."""
    four.forbid(3, 2)
    four.problem += four.x[0, 1] / 3 + four.x[1, 0] / 3 <= 1 / 3
    four.problem += four.problem.add_variable("spare", 0.25, 0.75) >= 0
    return solved(four)


def with_proof(claim, proof):
    return claim._replace(roomy=claim.roomy._replace(proof=proof))


def impossible(claim, *tree, cuts=()):
    return with_proof(claim, Proof(cuts, tree))._replace(point=None)


def with_room(claim, room):
    return claim._replace(roomy=claim.roomy._replace(rooms={NOISY: [room]}))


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
    "a derived row does not follow": lambda c: with_cut(c, Derived({}, -1, [Leaf(1, {})])),
    "a derived row is not in whole numbers": lambda c: impossible(
        c, Leaf(0, {13: -1}), cuts=[Derived({}, -1, [Leaf(1, {})])._replace(limit=Sly(-1))]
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
    "the weight is negative": lambda c: with_proof(c, Proof([], [Leaf(-1, {})])),
    "a multiplier has the wrong sign": lambda c: impossible(c, Leaf(0, {12: -1})),
    "its point breaks a rule": lambda c: c._replace(point=[1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1]),
    "some room is not exact": lambda c: with_room(c, Room({}, Inexact())),
    "it narrows a row": lambda c: with_room(impossible(c, Leaf(0, {NOISY: -1})), Room({}, -1)),
    "it leaves room for a better function": lambda c: with_proof(c, None)._replace(
        is_complete=True
    ),
    "a cost is not whole": lambda c: with_costs(c, integers=list(map(Fraction, c.costs.integers))),
    "it optimises the wrong way": lambda c: with_costs(
        c, integers=[-cost for cost in c.costs.integers], unit=-c.costs.unit
    ),
    "it changes the objective": lambda c: with_costs(c, each=c.costs.each + Fraction(1, 10**20)),
}


OWN_TESTS = "it moves a cost too far", "it moves a coefficient whose variable takes either sign"


class Inexact:
    """Room whose arithmetic is not a number's."""

    numerator = 0

    def __add__(self, other):
        return -1


class Sly(float):
    """A limit whose arithmetic is not a number's."""

    def __neg__(self):
        return -1


def test_every_condition_has_a_false_claim():
    source = "".join(Path(module.__file__).read_text() for module in CHECKER)
    assert set(re.findall(r'require\([^"]*"([^"]+)"', source)) == {*FALSE_CLAIMS, *OWN_TESTS}


@pytest.mark.parametrize("complaint", FALSE_CLAIMS)
def test_each_condition_alone_stops_its_claim(ruled, monkeypatch, complaint):
    claim, require = FALSE_CLAIMS[complaint](ruled.claim), check.require
    assert passes(ruled.stated, claim) == complaint
    for module in CHECKER:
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
        Proof([Derived({999: 1}, 1, [Leaf(1, {})])], [NOTHING]),
        Proof([Derived({-1: 1}, 1, [Leaf(1, {})])], [NOTHING]),
        Proof([Derived({0: 1}, 1, [Leaf(1, {13: -1})])], [NOTHING]),  # from itself
        Proof([frozenset([99])], [NOTHING]),
        Proof([frozenset([-1])], [NOTHING]),
        Proof([frozenset()], [NOTHING]),
        Proof(None, None),
        "trust me",
    ],
)
def test_a_proof_of_any_other_shape_is_rejected(ruled, proof):
    with pytest.raises(Rejected):
        CheckedClaim(ruled.stated, with_proof(ruled.claim, proof), Clock())


@pytest.mark.parametrize("value", [0.5, Fraction(1, 8), 1, None])
def test_a_helper_must_be_exact_and_within_its_bounds(ruled, value):
    claim = ruled.claim._replace(point=[*ruled.claim.point[:SPARE], value])
    assert passes(ruled.stated, claim) == "its point breaks a rule"


def test_a_row_over_a_continuous_variable_is_not_rounded(ruled):
    claim = with_proof(ruled.claim, Proof([Derived({SPARE: 1}, 0, [Leaf(1, {})])], [NOTHING]))
    assert passes(ruled.stated, claim) == "a derived row does not follow"


@pytest.fixture
def mixed():
    """10 x - s <= 14, for a whole x. A split on x shows that 6 x - s <= 6."""
    variables = [Variable("x", 0, 5, True), Variable("s", 0, None, False)]
    rows, bounds = [Row("", [0, 1], [10, -1], AT_MOST, 14)], check.bounds_of(variables)
    reasons = [Leaf(1, {-1: -6}), Leaf(1, {0: -1, -1: -4})]
    cut = Derived({0: 6, 1: -1}, 6, reasons, Split([0], [1], 1))
    return cut, lambda cut: check.follows(cut, rows, variables, bounds)


def test_a_row_must_follow_on_both_sides_of_its_split(mixed):
    cut, follows = mixed
    first, second = cut.reasons
    assert follows(cut)
    assert not follows(cut._replace(reasons=[first, first]))
    assert not follows(cut._replace(reasons=[second, second]))
    for reasons in [], [first], [first, second, second]:
        with pytest.raises(ValueError, match="zip"):  # which CheckedClaim calls malformed
            follows(cut._replace(reasons=reasons))
    with pytest.raises(IndexError):
        follows(cut._replace(reasons=[first], split=None))


def test_a_split_cut_that_is_too_strong_by_a_hair_is_rejected(mixed):
    cut, follows = mixed
    k = 10**30
    reasons = [Leaf(1, {i: k * y for i, y in leaf.multipliers.items()}) for leaf in cut.reasons]
    cut = Derived({0: 6 * k, 1: -k}, 6 * k, reasons, cut.split)
    assert follows(cut)
    assert not follows(cut._replace(limit=6 * k - 1))
    assert not follows(cut._replace(terms={0: 6 * k + 1, 1: -k}))
    assert not follows(cut._replace(terms={0: 6 * k, 1: 1 - k}))


@pytest.mark.parametrize(
    ("split", "complaint"),
    [
        (Split([0], [1], Fraction(3, 2)), "not in whole numbers"),
        (Split([0], [Fraction(1, 2)], 1), "not in whole numbers"),
        (Split([0, 1], [1, 1], 1), "need not be whole"),
    ],
)
def test_a_cuts_split_must_be_whole(mixed, split, complaint):
    cut, follows = mixed
    with pytest.raises(Rejected, match=complaint):
        follows(cut._replace(split=split))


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
    claim = with_proof(with_costs(best.claim, integers=[0] * 12, each=0), anything)
    assert passes(zeros, claim) is True
    assert passes(zeros, claim._replace(point=three)) is False
    assert passes(zeros, claim._replace(point=None)) is False


def test_a_point_with_a_short_cycle_is_rejected(four):
    free = solved(four).claim
    four.min_cycle_length(4)
    assert passes(solved(four).stated, free) == "its point breaks a rule"


def test_no_change_to_a_large_proof_proves_a_bound_above_the_optimum(budgeted):
    best, rng = solved(budgeted), Random(0)
    (cuts, tree), weakened = best.claim.roomy.proof, 0
    assert sum(isinstance(node, Split) for node in tree) > 3
    for _ in range(150):
        node = tree[k := rng.randrange(len(tree))]
        if isinstance(node, Split):
            node = node._replace(limit=node.limit + rng.choice([-1, 1]))
        else:
            i = rng.choice(list(node.multipliers))
            node = node._replace(multipliers=node.multipliers | {i: node.multipliers[i] * 3})
        claim = with_proof(best.claim, Proof(cuts, [*tree[:k], node, *tree[k + 1 :]]))
        with suppress(Rejected):
            bound = CheckedClaim(best.stated, claim, Clock()).bound.cost
            assert bound <= best.bound.cost
            weakened += bound < best.bound.cost
    assert weakened > 50


LIES = {
    "a true proof beside a worse function": lambda known, worse: known._replace(incumbent=worse),
    "impossible": lambda known, _: BestSoFar(bound=float("inf")),
    "no function": lambda known, _: known._replace(incumbent=[1] * 12),
    "no tree": lambda known, worse: known._replace(incumbent=worse, tree=[]),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_search_that_lies_gives_no_answer(four, monkeypatch, lie):
    worse = solved(Model(four.instance, minimize=True)).claim.point
    monkeypatch.setattr(search, "optimum", lambda *a: LIES[lie](optimum.optimum(*a), worse))
    with pytest.raises(Undecided, match="the proof failed its check"):
        four.solve()


def test_a_cost_may_move_only_by_a_share_of_itself(four):
    x, penalty = four.x, 1e15
    four.maximize(x[3, 2] / 3 + x[3, 1] / 7 - penalty * x[3, 0])
    best = solved(four)
    zeroed = [10**15 * (j == 11) for j in range(12)]
    assert passes(best.stated, best.claim._replace(costs=Costs(zeroed, -1, 0))) == OWN_TESTS[0]


@pytest.mark.parametrize(("share", "is_allowed"), [(Fraction(9, 10**15), True), (2e-14, False)])
@pytest.mark.parametrize("has_a_rule", [False, True])
def test_a_long_cost_moves_only_under_rules(four, share, is_allowed, has_a_rule):
    model = Model(four.instance.to_networkx(), weight=lambda *_: 1 / 3)
    if has_a_rule:
        model.max_load(1)
    best = solved(model)
    claim = with_costs(best.claim, each=best.claim.costs.each * (1 + Fraction(share)))
    assert (passes(best.stated, claim) is True) == (is_allowed and has_a_rule)


def test_a_coefficient_moves_only_if_its_variable_keeps_one_sign(four):
    four.problem += four.problem.add_variable("y", -1, 1) / 3 <= 1
    best = solved(four)
    roomy = best.claim.roomy._replace(rooms={10: [Room({0: 1}, 0)]})
    assert passes(best.stated, best.claim._replace(roomy=roomy)) == OWN_TESTS[1]


def test_a_function_that_needs_the_room_is_rejected(four):
    free = solved(four).claim.point
    four.problem += (2 + 3 / 2**30) * four.x[3, 2] <= 2
    four.tolerance = 0
    best = solved(four)
    roomy = best.claim.roomy._replace(rooms={10: [Room({}, 1)]})
    assert passes(best.stated, best.claim._replace(point=free, roomy=roomy)) == (
        "its point breaks a rule"
    )


def test_a_proof_that_leaves_out_the_allowance_proves_nothing(four, monkeypatch):
    four.problem += 0.1 * 3 * four.x[3, 2] <= 0.3
    monkeypatch.setattr(search.Hints, "program", exactly_as_given)
    with pytest.raises(Undecided, match="the proof failed its check"):
        four.solve()
    model = stated_of(four, Clock())
    hints = search.Hints.of(model, Clock())._replace(rooms={10: [Room({}, 0)]})
    claim = Search(model, Clock(), hints=hints).claim()._replace(is_complete=False)
    assert passes(model, claim._replace(as_given=claim.roomy)) is False


def exactly_as_given(hints, model, clock):
    return search.Program(model.variables, model.rows, hints.costs.integers)


@pytest.mark.parametrize(("length", "is_allowed"), [(3, True), (4, False)])
def test_only_a_cycle_below_the_limit_may_be_cut_off(four, length, is_allowed):
    four.min_cycle_length(4)
    best = solved(four)
    claim = with_proof(best.claim, Proof([frozenset(range(length))], [NOTHING]))
    complaint = "it cuts off a cycle that is allowed"
    assert (passes(best.stated, claim) != complaint) == is_allowed


def test_the_bound_is_the_checkers_whatever_the_search_says(budgeted, no_cuts, monkeypatch):
    def boastful(task, method, known):
        found = optimum.optimum(task, method, known)
        task.report(found.incumbent, found.cost + 1000)
        return found._replace(bound=found.cost - 1, tree=[Leaf(1, {})])

    monkeypatch.setattr(search, "optimum", boastful)
    solution = budgeted.solve()
    largest = max(value for _, _, value in budgeted.instance.pairs)
    assert (solution.proven, solution.bound) == (False, 34 * largest)


def test_no_point_that_covers_so_many_does_not_mean_none_at_all(four):
    model = Model(four.instance, partial=True)
    model.problem += 2 * sum(x for (a, _), x in model.x.items() if a == 3) <= 1
    best = solved(model)
    weak = Proof([], [Leaf(1, dict.fromkeys(ITEMS, -1))])  # at most 4, where 3 is the most
    none_cover_4 = Proof([], [Leaf(0, {0: -2, 1: -2, 2: -2, 10: -1, 11: 2})])
    roomy = best.claim.roomy._replace(cover_proof=weak, covered=4, proof=none_cover_4)
    assert passes(best.stated, best.claim._replace(point=None, roomy=roomy)) is False
