"""Kinds of number that people put in rows and objectives, each computed as they would compute it.

A limit is what some function spends, or is one step away from that.
"""

import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np
import pandas as pd
import pulp

from tests.constrained.draw import (
    Draw,
    Number,
    added,
    exactly,
    in_cents,
    meanings,
    time_stamp,
    total,
)
from tests.constrained.helper_kinds import WITH_HELPERS, unrelated_big_m
from tests.constrained.models import unconstrained
from tests.constrained.rules import Case, Function, Written, spent

PRECISE = decimal.Context(prec=60)


def small_powers(d: Draw) -> None:
    first = d.rng.randint(10, 50)
    numbers = d.numbers(lambda: exactly(0.5 ** (first + d.rng.randint(0, 6))))
    miss = d.rng.choice([0, -1, 1]) * 0.5 ** (first + 8)
    d.row(numbers, exactly(sum(n.written for n in d.used(numbers)) + miss))


def powers_in_an_objective(d: Draw) -> None:
    first = d.rng.randint(10, 50)
    numbers = d.numbers(lambda: exactly(0.5 ** (first + d.rng.randint(0, 6))))
    d.aim(lambda model: total(model, numbers), lambda f: Fraction(spent(meanings(numbers), f)))


def powers_beside_a_helper(d: Draw) -> None:
    numbers, size = d.numbers(lambda: exactly(1)), 2 ** d.rng.randint(20, 50)
    most = len(d.used(numbers)) - d.rng.randint(0, 1)
    category, low = d.rng.choice(["Integer", "Continuous"]), d.rng.choice([None, 0])

    def add_to(model: Any) -> None:
        y = model.problem.add_variable("y", low, max(0, most) * size, category)
        model.problem += y / size >= total(model, numbers)

    d.case.rules.append(Written(lambda f: spent(meanings(numbers), f) <= max(0, most), add_to))


def near_whole(d: Draw) -> None:
    """Interest for a minute or an hour."""

    def growth() -> Number:
        percent = d.rng.choice([0, 1, 2, 5, 8, 12, 30])
        rate = PRECISE.power(1 + Decimal(percent) / 100, PRECISE.divide(1, periods))
        return Number((1 + percent / 100) ** (1 / periods), Fraction(rate))

    periods = d.rng.choice([8760, 525600, 525600, 31536000])
    numbers = d.numbers(growth)
    d.row(numbers, exactly(len(d.used(numbers))))


def units(d: Draw) -> None:
    if d.rng.random() < 0.5:
        per = d.rng.choice([2**10, 2**20, 2**30, 3600, 86400, 10**9, 60, 12, 997])
        d.scaled(1, d.rng.choice([20, 5000]), lambda n: n / per, Fraction(1, per))
    else:
        factor = d.rng.choice(["0.45359237", "1.609344", "3.785411784", "0.3048", "1.19", "1.0873"])
        d.scaled(1, 9999, lambda n: n / 100 * float(factor), Fraction(factor) / 100)


def irrational_units(d: Draw) -> None:
    factor = d.rng.choice([math.pi, math.pi / 180, math.sqrt(2), math.e])
    d.scaled(1, d.rng.choice([9, 360]), lambda n: n * factor, Fraction(factor))


def big_m(d: Draw) -> None:
    """Computed costs stay under a typed limit, unless one arc is used or unless it is not."""
    rng, per = d.rng, d.rng.choice([3, 7, 997])
    numbers = d.numbers(lambda: Number((n := rng.randint(1, 5 * per)) / per, Fraction(n, per)))
    arc, when, big = rng.choice(list(d.case.values)), rng.randint(0, 1), 10.0 ** rng.randint(9, 15)
    tenths = int(10 * sum(n.meant for n in d.used(numbers))) + rng.randint(0, 1)
    limit = Fraction(tenths // 10) if when else Fraction(tenths, 10)
    numbers.pop(arc, None)

    def add_to(model: Any) -> None:
        off = 1 - model.x[arc] if when else model.x[arc]
        model.problem += total(model, numbers) <= float(limit) + big * off

    def allows(f: Function) -> bool:
        return (arc in f.items()) != when or bool(spent(meanings(numbers), f) <= limit)

    d.case.rules.append(Written(allows, add_to))


def binary_fractions(d: Draw) -> None:
    numbers = d.numbers(lambda: exactly(d.rng.randint(1, 4) + d.rng.randint(0, 5) / 2**30))
    d.row(numbers, exactly(int(sum(n.written for n in d.used(numbers)))))


def float32(d: Draw) -> None:
    """Taken to mean the float32 that it is."""
    numbers = d.numbers(lambda: exactly(float(np.float32(d.rng.randint(1, 999) / 100))))
    d.row(numbers, in_cents(round(100 * sum(n.written for n in d.used(numbers)))))


def float32_prices(d: Draw) -> None:
    """Taken to mean the cents that they were before a float32 held them."""

    def price() -> Number:
        cents = d.rng.randint(1, most)
        return Number(float(np.float32(cents / 100)), Fraction(cents, 100))

    most = d.rng.choice([999, 9999, 999999])
    numbers = d.numbers(price)
    d.row(numbers, in_cents(int(100 * added(d.used(numbers)).meant) + d.rng.choice([0, 0, -1, 1])))


def durations(d: Draw) -> None:
    """Each is the difference of two time stamps, and the limit is typed."""

    def duration() -> Number:
        start, ticks = time_stamp(d.rng), d.rng.randint(1, 5000)
        return Number(start + ticks / per - start, Fraction(ticks, per))

    per = d.rng.choice([10, 1000, 1000, 10**6])
    numbers = d.numbers(duration)
    limit = added(d.used(numbers)).meant + Fraction(d.rng.choice([0, 0, -1, 1]), per)
    d.row(numbers, Number(float(limit), limit))


def logarithms(d: Draw) -> None:
    """A product of probabilities, as a sum."""

    def log(probability: Decimal) -> Number:
        number = Number(math.log(probability), Fraction(PRECISE.ln(probability)))
        chances[number] = probability
        return number

    chances, places = dict[Number, Decimal](), d.rng.choice([1, 2, 3])
    numbers = d.numbers(lambda: log(1 - Decimal(d.rng.randint(1, 9)).scaleb(-places)))
    product = math.prod((chances[n] for n in d.used(numbers)), start=Decimal(1))
    d.row(numbers, log(product * Decimal(d.rng.choice(["1", "1", "0.999", "1.001"]))))


def rates(d: Draw) -> None:
    """Hours of work: each amount over its own speed."""
    rng = d.rng
    numbers = d.numbers(
        lambda: Number((a := rng.randint(1, 500)) / (v := rng.randint(3, 120)), Fraction(a, v))
    )
    d.row(numbers, added(d.used(numbers)))


def normalised(d: Draw) -> None:
    sizes = d.numbers(lambda: in_cents(d.rng.randint(1, 9999)))
    whole = added(list(sizes.values()))
    numbers = {
        a: Number(n.written / whole.written, n.meant / whole.meant) for a, n in sizes.items()
    }
    d.row(numbers, added(d.used(numbers)))


def frame_sums(d: Draw) -> None:
    """Each price adds up the lines of a ledger, which may hold refunds, and the budget is typed."""

    def balance() -> Number:
        cents = [d.rng.randint(least, 99999) for _ in range(d.rng.randint(1, 30))]
        return Number((pd.Series(cents) / 100).sum(), Fraction(sum(cents), 100))

    least = d.rng.choice([1, -99999])
    numbers = d.numbers(balance)
    d.row(
        numbers,
        in_cents(int(100 * sum(n.meant for n in d.used(numbers))) + d.rng.choice([0, 0, -1, 1])),
    )


def margins_in_an_objective(d: Draw) -> None:
    def margin() -> Number:
        cost, gain = d.rng.randint(10**4, 10**6), d.rng.randint(-5, 20)
        return Number((cost + gain) / 100 - cost / 100, Fraction(gain, 100))

    numbers = d.numbers(margin)
    d.aim(lambda model: total(model, numbers), lambda f: Fraction(spent(meanings(numbers), f)))


def divided_helpers(d: Draw) -> None:
    """``(u - v) / 3 == 1000 * count``, where bounds on u and v, or rows, limit the count."""
    rng, numbers = d.rng, d.numbers(lambda: exactly(1))
    per, size = rng.choice([3, 7, 10, 997]), rng.choice([1, 1, 1000, 10**6, 10**9])
    most, category = (
        max(0, len(d.used(numbers)) - rng.randint(0, 1)),
        rng.choice(["Integer", "Continuous"]),
    )
    low, has_two = rng.choice([None, 0]), rng.random() < 0.5
    d.case.tolerance = size / 10**7

    def add_to(model: Any) -> None:
        u = model.problem.add_variable("u", low, cat=category)
        t = u - model.problem.add_variable("v", 0, cat=category) if has_two else u
        model.problem += t / per == size * total(model, numbers)
        model.problem += t <= per * size * most

    d.case.rules.append(Written(lambda f: spent(meanings(numbers), f) <= most, add_to))


def largest_sum(d: Draw, then_quality: bool = False) -> None:
    """The largest of three sums in cents, each over a divisor, is made as small as it can be."""
    sums = [d.numbers(lambda: in_cents(d.rng.randint(1, 9999))) for _ in range(3)]
    per = d.rng.choice([3, 9, 7, 11, 997] if then_quality else [1, 1, 3])
    meant, minimize = list(map(meanings, sums)), d.case.minimize

    def worth(function: Function) -> Fraction:
        return Fraction(max(spent(one, function) for one in meant), per)

    def add_helper(model: Any) -> Any:
        t = model.problem.add_variable("t")
        for numbers in sums:
            model.problem += total(model, numbers) <= per * t
        return t

    def add_both(model: Any) -> None:
        quality, t = model.problem.objective, add_helper(model)
        model.minimize(t)
        if model.solve().quality is not None:
            model.problem += t <= pulp.value(t)
        (model.minimize if minimize else model.maximize)(quality)

    if then_quality:
        d.case.partial = False
        least = min(map(worth, d.case.candidates()), default=0)
        d.case.rules.append(Written(lambda f: worth(f) == least, add_both))
    else:
        d.case.minimize = True
        d.aim(add_helper, worth)


def one_objective_then_another(d: Draw) -> None:
    largest_sum(d, then_quality=True)


KINDS: dict[str, Callable[[Draw], None]] = {
    kind.__name__: kind
    for kind in [
        *[small_powers, powers_in_an_objective, powers_beside_a_helper, near_whole, units],
        *[irrational_units, big_m, binary_fractions, float32, logarithms, rates, normalised],
        *[frame_sums, margins_in_an_objective, divided_helpers, largest_sum],
        *[one_objective_then_another, float32_prices, durations, *WITH_HELPERS],
    ]
}


def of_kind(kind: str, seed: int) -> Case:
    case = unconstrained(rng := Random(seed))
    functions = case.candidates() or [{}]
    d = Draw(rng, case, functions[int(len(functions) * rng.random() ** 3)], functions)
    KINDS[kind](d)
    if KINDS[kind] in WITH_HELPERS and rng.random() < 0.25:
        unrelated_big_m(d)
    return case
