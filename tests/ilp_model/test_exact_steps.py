"""The exact steps, each against enumeration on tiny programs."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import product
from operator import mul

import pytest
from ilp_model.program.costs import Costs
from ilp_model.proof.duals import least_cost, prove_impossible
from ilp_model.search.findings import Found
from ilp_model.search.rounding import repaired

from fast_solver.columns.values import total
from ilp_model.clock import Clock
from ilp_model.program import AT_LEAST, AT_MOST, EQUAL, Program, Row, Variable
from ilp_model.search.optimum import has_whole_slack, refined
from ilp_model.search.propose import Relaxed
from ilp_model.search.tighten import narrow_bounds, tightened

GRID = [Fraction(k, 2) for k in range(-4, 7)]


def tiny(rng, rows):
    kinds = [(0, 1, True)] * 3 + [(-1, 2, True), (0, None, True), (None, 1, False), (0, 2, False)]
    variables = [Variable("", *rng.choice(kinds)) for _ in range(3)]

    def number():
        return rng.choice([1, 2, 3, 50, Fraction(1, 2), Fraction(7, 4)]) * rng.choice([1, -1])

    def row():
        sense, leeway = rng.choice([AT_MOST, EQUAL, AT_LEAST]), rng.choice([0, 0, Fraction(1, 2)])
        return Row("", [0, 1, 2], [number() for _ in variables], sense, number(), leeway)

    return Program(variables, [row() for _ in range(rows)])


def points(program):
    return product(*(filter(variable.allows, GRID) for variable in program.variables))


def test_tightening_keeps_exactly_the_same_points():
    for seed in range(1200):
        program = tiny(random.Random(seed), rows=1)
        (row,), variables = program.rows, list(program.variables)
        narrow_bounds(row, variables)
        tight = Program(variables, [tightened(row, variables)])
        for point in points(program):
            assert tight.allows(point) == program.allows(point), (seed, point)


def test_the_documented_rows():
    binary = [Variable("", 0, 1, True)] * 3

    def rewritten(coefficients, sense, limit):
        row = tightened(Row("", range(len(coefficients)), coefficients, sense, limit), binary)
        return list(row.coefficients), row.sense, row.limit

    quarters = [Fraction(1, 4), Fraction(1, 2), Fraction(1, 2)]
    assert rewritten(quarters, AT_MOST, Fraction(3, 5)) == ([1, 2, 2], AT_MOST, 2)
    assert rewritten([1, 1, -(10**6)], AT_MOST, 0) == ([1, 1, -2], AT_MOST, 0)
    assert rewritten([2, 2], EQUAL, 1) == ([], AT_LEAST, 1)
    assert rewritten([1], AT_MOST, 10**30) == ([], AT_LEAST, 0)
    assert rewritten([1], AT_MOST, -(10**30)) == ([], AT_LEAST, 1)


def test_any_duals_give_a_true_bound():
    bounds = 0
    for seed in range(1200):
        rng = random.Random(seed)
        program, costs = tiny(rng, rows=2), [rng.randint(-3, 3) for _ in range(3)]
        duals = [rng.choice([0, 0.5, -0.5, 1, -1, float("nan"), float("inf")]) for _ in range(2)]
        least = least_cost(program, costs, duals)
        for point in filter(program.allows, points(program)):
            assert not prove_impossible(program, duals), seed
            if least is not None:
                assert sum(c * v for c, v in zip(costs, point, strict=True)) >= least, seed
                bounds += 1
    assert bounds > 1000


@pytest.mark.parametrize(
    ("value", "allowed"), [(0, True), (2, True), (-1, False), (3, False), (Fraction(1, 2), False)]
)
def test_the_check_covers_bounds_and_integrality(value, allowed):
    assert Program([Variable("y", 0, 2, True)], []).allows([value]) == allowed


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("kind", [int, lambda k: k / 10, lambda k: Decimal(k) / 10, Fraction])
def test_a_cost_turns_back_into_its_quality(kind, minimize):
    values = [kind(k) for k in (1, 7, 3, -5, 23)]
    costs = Costs(values, minimize)
    for used in product(range(5), repeat=3):
        quality = total([values[j] for j in used])
        bound = costs.quality_bound(sum(costs.of_arcs[j] for j in used), 3)
        assert type(bound) is type(quality)
        assert 0 <= (quality - bound if minimize else bound - quality) < 1e-14


def test_a_float_and_a_fraction_are_ordered_exactly():
    costs = Costs([0.1, Fraction(1, 10)], minimize=False)  # the float is a little larger
    assert costs.of_arcs == [0, 1]


def test_refined_costs_have_the_same_optima_whatever_the_duals():
    variables = [Variable("", 0, 1, True)] * 3 + [Variable("", 0, 2, True)]
    for seed in range(600):
        rng = random.Random(seed)
        start = [rng.randint(0, 1) for _ in range(4)]
        columns = rng.choice([[0, 1, 2], [0, 1, 3]])
        coefficients = [rng.choice([1, -1, 2, Fraction(3, 2)]) for _ in columns]
        limit = sum(c * start[j] for j, c in zip(columns, coefficients, strict=True))
        sense, leeway = rng.choice([AT_MOST, EQUAL, AT_LEAST]), rng.choice([0, 0, 1])
        program = Program(variables, [Row("", columns, coefficients, sense, limit, leeway)])
        costs = [rng.randint(-9, 9) for _ in range(3)]
        smaller = refined(program, costs, 1, Relaxed(Found([], start), [rng.randint(-9, 9)], False))
        valid = {point[:3] for point in filter(program.allows, points(program))}

        def optima(costs, valid=valid):
            totals = {point: sum(map(mul, costs, point)) for point in valid}
            return {point for point in valid if totals[point] == min(totals.values())}

        assert optima(smaller) == optima(costs), seed


@pytest.mark.parametrize(("low", "integer"), [(0, False), (-1, True)])
def test_only_a_whole_number_from_0_to_1_is_binary(low, integer):
    assert not Variable("", low, 1, integer).binary


def test_a_repair_leaves_a_variable_on_its_bound():
    variables = [Variable("", None, None, False), Variable("", 0, None, False)]
    third = Fraction(1, 3)
    rows = [Row("", [0, 1], [1, 1], EQUAL, third)]
    near = [third + Fraction(1, 10**9), 0]
    assert repaired(Program(variables, rows), near, Clock()) == [third, 0]


def test_a_row_with_fractions_takes_no_part_in_refinement():
    assert has_whole_slack(Row("", [0], [2], AT_MOST, 1), arcs=1)
    assert not has_whole_slack(Row("", [0], [Fraction(3, 2)], AT_MOST, 1), arcs=1)


def test_an_empty_equation_that_holds_is_dropped():
    assert tightened(Row("", [], [], EQUAL, 0), []).allows([])
