"""The exact steps, each against enumeration on tiny programs."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from fast_solver import Instance
from fast_solver.problem.convert.values import total
from ilp_model import Model
from ilp_model.clock import Clock
from ilp_model.model import stated_of
from ilp_model.proof.check import Leaf, Split, bounds_of, least, narrowed
from ilp_model.proof.linear import AT_LEAST, AT_MOST, EQUAL, Program, Row, Variable, simplest
from ilp_model.proof.objective import Measure
from ilp_model.search.costs import costs_of
from ilp_model.search.effort import Effort
from ilp_model.search.region import Region
from ilp_model.search.simplex import Basis, Unbounded, solve_exactly
from ilp_model.search.tighten import narrow_bounds, tightened

GRID = [simplest(Fraction(k, 2)) for k in range(-4, 7)]


def tiny(rng, rows):
    kinds = [(0, 1, True)] * 3 + [(-1, 2, True), (0, None, True), (None, 1, False), (0, 2, False)]
    variables = [Variable("", *rng.choice(kinds)) for _ in range(3)]

    def number():
        return rng.choice([4, 8, 12, 200, 2, 7]) * rng.choice([1, -1])

    def row():
        sense = rng.choice([AT_MOST, EQUAL, AT_LEAST])
        return Row("", [0, 1, 2], [number() for _ in variables], sense, number())

    return Program(variables, [row() for _ in range(rows)], [rng.randint(-3, 3) for _ in range(3)])


def points(program):
    return product(*(filter(variable.allows, GRID) for variable in program.variables))


def test_tightening_keeps_exactly_the_same_points():
    for seed in range(1200):
        program = tiny(random.Random(seed), rows=1)
        (row,), variables = program.rows, list(program.variables)
        narrow_bounds(row, variables)
        tight = Program(variables, [tightened(row, variables)], [])
        for point in points(program):
            assert tight.allows(point) == program.allows(point), (seed, point)


def test_the_documented_rows():
    binary = [Variable("", 0, 1, True)] * 3

    def rewritten(coefficients, sense, limit):
        row = tightened(Row("", range(len(coefficients)), coefficients, sense, limit), binary)
        return [c * row.unit for c in row.coefficients], row.sense, row.limit * row.unit

    assert rewritten([25, 50, 50], AT_MOST, 60) == ([1, 2, 2], AT_MOST, 2)
    assert rewritten([1, 1, -(10**6)], AT_MOST, 0) == ([1, 1, -2], AT_MOST, 0)
    assert rewritten([2, 2], EQUAL, 1) == ([], AT_LEAST, 1)
    assert rewritten([1], AT_MOST, 10**30) == ([], AT_LEAST, 0)
    assert rewritten([1], AT_MOST, -(10**30)) == ([], AT_LEAST, 1)
    assert rewritten([], EQUAL, 0) == ([], AT_LEAST, 0)


def test_any_multipliers_give_a_true_bound():
    bounds = 0
    for seed in range(1200):
        rng = random.Random(seed)
        program = tiny(rng, rows=2)
        ys = [rng.randint(0, 2) * (row.sense or rng.choice([1, -1])) for row in program.rows]
        leaf = Leaf(rng.choice([0, 1, 8]), dict(enumerate(ys)))
        costs, ends = dict(enumerate(program.costs)), bounds_of(program.variables)
        bound = least(costs, leaf, program.rows, [], ends, program.has_whole_cost())
        for point in filter(program.allows, points(program)):
            assert program.cost(point) >= bound, seed
            bounds += bound > -1000
    assert bounds > 500


def test_the_two_sides_of_a_split_hold_every_point():
    def holds(region, point):
        ends = map(region.ends, range(3))
        inside = all(Variable("", *e, False).allows(v) for e, v in zip(ends, point, strict=True))
        return inside and all(
            row.miss(point) <= 0 for row in [*region.rows, *region.splits.values()]
        )

    for seed in range(300):
        rng = random.Random(seed)
        program = tiny(rng, rows=1)
        whole = [j for j, variable in enumerate(program.variables) if variable.integer]
        regions, boxes = [Region.of(program)], [bounds_of(program.variables)]
        for _ in range(3 if whole else 0):
            columns = rng.sample(whole, rng.randint(1, len(whole)))
            split = Split(columns, [rng.choice([1, -1, 2]) for _ in columns], rng.randint(-1, 1))
            boxes = [narrowed(box, side) for box in boxes for side in (split, split.other_way())]
            sides = product(regions, [split, split.other_way()])
            regions = [region.first_side(side).shortened(at_least=0) for region, side in sides]
        for point in filter(program.allows, points(program)):
            assert any(holds(region, point) for region in regions), seed
            in_boxes = (Region([], {}, 0, box, [], dict.fromkeys(range(3), 0), 0) for box in boxes)
            assert any(holds(region, point) for region in in_boxes), seed


def test_the_exact_simplex_ends_with_multipliers_that_prove_its_answer():
    endings = Counter()
    for seed in range(600):
        rng = random.Random(seed)
        program = tiny(rng, rows=2)
        region = Region.of(program)
        start = rng.choice([None, Basis(set(rng.sample(range(-2, 3), 2)), {0})])
        try:
            leaf, point = solve_exactly(
                region.costs, region.bounds, region.rows, start, Effort(Clock())
            )
        except Unbounded:
            assert any(None in ends for ends in region.bounds.values())
            endings["unbounded"] += 1
            continue
        bound, _ = region.bound(leaf)
        if point is None:
            assert leaf.weight == 0 < bound
        else:
            relaxed = [variable._replace(integer=False) for variable in program.variables]
            assert program._replace(variables=relaxed).allows(list(point.values()))
            assert bound == leaf.weight * program.cost(list(point.values()))
        endings[point is None] += 1
    assert len(endings) == 3


@pytest.mark.parametrize(
    ("value", "allowed"), [(0, True), (2, True), (-1, False), (3, False), (Fraction(1, 2), False)]
)
def test_the_check_covers_bounds_and_integrality(value, allowed):
    assert Program([Variable("y", 0, 2, True)], [], [0]).allows([value]) == allowed


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("kind", [int, lambda k: k / 7, lambda k: Decimal(k) / 10, Fraction])
def test_a_cost_turns_back_into_its_quality(kind, minimize):
    pairs = [
        (a, b, kind(k)) for a, b, k in [(0, 1, 1), (1, 2, 7), (0, 2, 3), (0, 3, -5), (1, 3, 23)]
    ]
    model = Model(Instance.from_pairs(pairs), minimize=minimize)
    model.max_load(2)
    stated = stated_of(model, Clock())
    measure = Measure(stated, costs_of(stated, Clock()))
    for used in product(range(0, 10, 2), repeat=4):
        quality = total([stated.question.values[j] for j in used])
        bound = measure.bound(sum(measure.costs.integers[j] for j in used), 4)
        assert type(bound) is type(quality)
        assert 0 <= (quality - bound if minimize else bound - quality) < 1e-12


def test_a_float_and_a_fraction_are_ordered_exactly():
    model = Model(Instance.from_pairs([(0, 1, 0.1), (1, 2, Fraction(1, 10))]))
    assert costs_of(stated_of(model, Clock()), Clock()).integers == [
        0,
        0,
        1,
        1,
    ]  # the float is larger


@pytest.mark.parametrize(("low", "integer"), [(0, False), (-1, True)])
def test_only_a_whole_number_from_0_to_1_is_binary(low, integer):
    assert not Variable("", low, 1, integer).binary
