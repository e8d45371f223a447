"""Floats are read as their writer meant them."""

import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pulp
import pytest

from fast_solver import InputError, Instance
from ilp_model import Model
from ilp_model.program.numbers import as_meant, on_one_step


@pytest.mark.parametrize(
    ("row", "quality"),
    [
        (lambda x: 1001.30 * x[3, 2] - 1000.10 * x[3, 2] >= 1.20, 30),
        (lambda x: 1001.30 * x[3, 2] - 1000.10 * x[3, 2] >= 1.21, None),
        (lambda x: 19.99 * x[3, 2] + 250000.10 <= 250020.09, 30),
        (lambda x: 19.99 * x[3, 2] + 250000.10 <= 250020.08, 26),
        (lambda x: 0.9 * x[3, 2] + 0.5 * x[3, 1] <= 0.3 * (3 * x[3, 2] + x[3, 1]), 30),
        (lambda x: 50.43 * x[3, 2] <= 50.42, 26),
        (lambda x: x[3, 2] <= 0.9999999999, 26),
        (lambda x: 219.84 * x[3, 2] <= 219.84 - 1e-9, 26),
        (lambda x: 1e-12 * x[3, 2] <= 0, 26),
        (lambda x: 1e-12 * x[3, 2] + x[0, 1] + x[1, 0] <= 1, 26),
    ],
)
def test_a_row_means_what_was_typed(four, row, quality):
    four.problem += row(four.x)
    solution = four.solve()
    assert (solution.quality, solution.proven) == (quality, True)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([0.1 + 0.2, 7], ["0.3", "7"]),
        ([19.99 / 7, 12.5], ["1999/700", "12.5"]),
        ([2.0**60, 0.25], [2**60, "0.25"]),
        ([Fraction(1, 3), Decimal("0.1"), np.int8(3)], ["1/3", "0.1", "3"]),
        ([0.333333333333333, 1], ["0.333333333333333", "1"]),
    ],
)
def test_numbers_on_a_step_are_exact(given, meant):
    whole, unit, leeway = as_meant(given)
    assert ([n * unit for n in whole], leeway) == (list(map(Fraction, meant)), 0)


def test_a_row_on_no_step_may_be_missed_by_its_rounding():
    _, unit, leeway = as_meant([math.pi, math.e, math.pi + math.e])
    assert leeway * unit == pytest.approx(2e-14 * (math.pi + math.e), rel=0.01)


@pytest.mark.parametrize("number", [np.complex64(1), np.ones(2), math.inf])
def test_what_is_no_real_number_is_refused(number):
    with pytest.raises(InputError, match="not a finite number"):
        as_meant([number])


def test_values_on_one_step():
    assert on_one_step([k / 31 for k in (1, 2, 31)], 1.0, 1e-15)[:2] == (
        [-30, -29, 0],
        Fraction(1, 31),
    )
    assert on_one_step([k * math.pi for k in (1, 2, 4)], math.pi, 1e-15).whole == [0, 1, 3]
    assert on_one_step([1.0, math.e, math.pi], 1.0, 1e-15) is None
    assert on_one_step([1e-20, 2e-20, 1 / 3], 1 / 3, 1e-15) is None


def test_values_that_tie_but_for_rounding_are_proven():
    graph, found = nx.les_miserables_graph(), []
    for divisor in 1, 31:
        model = Model(graph, weight=lambda a, b, edge, divisor=divisor: edge["weight"] / divisor)
        model.max_load(7)
        model.problem += pulp.lpSum(graph.degree[b] * x for (_, b), x in model.x.items()) <= 900
        solution = model.solve()
        found.append((solution.quality * divisor, solution.proven))
    assert found == [(330, True), (pytest.approx(330), True)]


def test_without_rules_every_last_digit_counts():
    pairs = [(0, 1, 1 / 3), (1, 2, 1 / 3), (0, 2, 1 / 3), (3, 0, 0.3), (3, 1, 0.1 + 0.2)]
    for order in pairs, pairs[::-1]:
        assert Model(Instance.from_pairs(order)).solve().backup[3] == 1
