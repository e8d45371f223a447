"""Kinds of rule that tie helper variables to computed floats, at sizes from 1e-9 to 1e12.

A limit is the anchor's load or one away from it, so the meant step is a known share of the size.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pulp

from tests.constrained.build import COMPARISONS
from tests.constrained.draw import Draw, fitting, time_stamp
from tests.constrained.loads import (
    DIVISORS,
    MOST_LOAD,
    add,
    aim_at_gains,
    helper,
    limit_on,
    some_load,
    some_size,
)
from tests.constrained.rules import SENSES, Function


def unrelated_big_m(d: Draw) -> None:
    """A switch that nothing keeps from being on."""
    arc, big = d.rng.choice(list(d.case.values)), 10.0 ** d.rng.randint(6, 12)

    def add_to(model: Any) -> None:
        model.problem += model.x[arc] <= big * model.problem.add_variable("spare", cat="Binary")

    add(d, lambda _: True, add_to)


def share_of_a_helper(d: Draw) -> None:
    """``part >= 100 / 401 * whole``."""
    load, size, per = some_load(d), some_size(d), d.rng.choice(DIVISORS)
    limit, compare = limit_on(d, load), COMPARISONS[d.rng.choice(SENSES)]
    new_part = helper(d, "part", size * MOST_LOAD, size >= 1)
    new_whole = helper(d, "whole", size * per, size >= 1)

    def add_to(model: Any) -> None:
        part, whole = new_part(model), new_whole(model)
        model.problem += part == size * load.written(model)
        model.problem += whole == size * per
        model.problem += compare(part, limit / per * whole)

    add(d, lambda f: compare(load.of(f), limit), add_to)


def weighted_mean(d: Draw) -> None:
    """Each of three helpers is at least their weighted mean, so all are equal."""
    loads, size = [some_load(d) for _ in range(3)], some_size(d)
    offsets = [MOST_LOAD - load.of(d.anchor) for load in loads]
    weights = [d.rng.randint(1, 30) for _ in loads]
    helpers = [helper(d, f"level_{k}", 2 * MOST_LOAD * size, size >= 1) for k in range(3)]

    def add_to(model: Any) -> None:
        levels = [new(model) for new in helpers]
        mean = pulp.lpSum(w / sum(weights) * y for w, y in zip(weights, levels, strict=True))
        for level, load, offset in zip(levels, loads, offsets, strict=True):
            model.problem += level == size * (load.written(model) + offset)
            model.problem += level >= mean

    def allows(f: Function) -> bool:
        return len({load.of(f) + k for load, k in zip(loads, offsets, strict=True)}) == 1

    add(d, allows, add_to)


def chain_of_products(d: Draw) -> None:
    """As a share, but both helpers grow large only through a chain of small factors."""
    load, per = some_load(d), d.rng.choice(DIVISORS)
    limit, compare = limit_on(d, load), COMPARISONS[d.rng.choice(SENSES)]
    factors = [d.rng.choice([10, 60, 1000, 10000]) for _ in range(d.rng.randint(2, 3))]
    size = math.prod(factors)
    d.case.tolerance = size / 10**7
    parts = [helper(d, f"part_{k}", size * MOST_LOAD, True) for k in range(len(factors))]
    wholes = [helper(d, f"whole_{k}", size * per, True) for k in range(len(factors))]

    def add_to(model: Any) -> None:
        ends = []
        for last, helpers in (load.written(model), parts), (per, wholes):
            for factor, new in zip(factors, helpers, strict=True):
                model.problem += (y := new(model)) == factor * last
                last = y
            ends.append(last)
        model.problem += compare(ends[0], limit / per * ends[1])

    add(d, lambda f: compare(load.of(f), limit), add_to)


def split_flow(d: Draw) -> None:
    """A flow splits in fixed shares that add up to it again, and one branch has a limit."""
    load, size = some_load(d), some_size(d, most=11)
    shares = [d.rng.randint(1, 9) for _ in range(d.rng.randint(2, 3))]
    limit, compare, per = limit_on(d, load), COMPARISONS[d.rng.choice(SENSES)], sum(shares)
    helpers = [
        helper(d, f"flow_{k}", size * per * MOST_LOAD, size >= 1) for k in range(len(shares) + 1)
    ]

    def add_to(model: Any) -> None:
        flow, *branches = (new(model) for new in helpers)
        model.problem += flow == size * per * load.written(model)
        for share, branch in zip(shares, branches, strict=True):
            model.problem += branch == share * flow / per
        model.problem += pulp.lpSum(branches) == flow
        model.problem += compare(branches[0], size * shares[0] * limit)

    add(d, lambda f: compare(load.of(f), limit), add_to)


def lossy_flow(d: Draw) -> None:
    """Each stage passes on at most a share of what it gets, and the last must meet a demand."""
    load, size = some_load(d), some_size(d)
    kept = [1 - d.rng.randint(1, 30) / d.rng.choice([100, 97]) for _ in range(d.rng.randint(1, 4))]
    helpers = [helper(d, f"stage_{k}", size * MOST_LOAD) for k in range(len(kept))]
    limit = limit_on(d, load)

    def add_to(model: Any) -> None:
        last = size * load.written(model)
        for share, new in zip(kept, helpers, strict=True):
            model.problem += (y := new(model)) <= share * last
            last = y
        model.problem += last >= limit * size * math.prod(kept)

    add(d, lambda f: load.of(f) >= limit, add_to)


def computed_bound(d: Draw) -> None:
    """The limit is a variable's bound, and it is rounded in another way than the row."""
    load, size, per = some_load(d), some_size(d), d.rng.choice(DIVISORS)
    limit, sense = limit_on(d, load), d.rng.choice(SENSES)
    end = limit / per * size

    def add_to(model: Any) -> None:
        y = model.problem.add_variable(
            "y", None if sense == "<=" else end, None if sense == ">=" else end
        )
        model.problem += y == size / per * load.written(model)

    add(d, lambda f: COMPARISONS[sense](load.of(f), limit), add_to)


def time_stamps(d: Draw) -> None:
    """Arrivals must meet a deadline, and both are seconds since 1970."""
    load, now, tick = some_load(d), time_stamp(d.rng), d.rng.choice([1e-6, 3e-5, 3e-5, 1e-3, 0.1])
    d.case.tolerance = fitting(tick, 4 * math.ulp(now))
    if d.rng.random() < 0.5:
        latest = d.rng.randint(0, 3)

        def add_to(model: Any) -> None:
            for arc, ticks in load.weights.items():
                model.problem += (now + ticks * tick) * model.x[arc] <= now + tick + (
                    latest - 1
                ) * tick

        add(d, lambda f: all(load.weights.get(arc, 0) <= latest for arc in f.items()), add_to)
    else:
        limit, new_start, new_end = (
            limit_on(d, load),
            helper(d, "start", now),
            helper(d, "end", now),
        )

        def add_to(model: Any) -> None:
            start, end = new_start(model), new_end(model)
            model.problem += start >= now
            model.problem += end == start + tick * load.written(model)
            model.problem += end <= now + limit * tick

        add(d, lambda f: load.of(f) <= limit, add_to)


def margin_beside_big_m(d: Draw) -> None:
    """``length <= known - 1e-6 + 1e9 * (1 - on)``, and one arc needs the switch to be on."""
    d = d._replace(anchor=d.functions[0])  # the margin matters only if the best function is on it
    load, margin, big = (
        some_load(d),
        d.rng.choice([1e-6, 1e-6, 1e-4]),
        10.0 ** d.rng.choice([3, 6, 8, 9, 9, 9, 9, 10, 12]),
    )
    known, arc = limit_on(d, load), d.rng.choice(list(d.anchor.items()) or list(d.case.values))
    new_length = helper(d, "length", MOST_LOAD, True)
    d.case.tolerance = fitting(margin, math.ulp(big) + min(1e-7, 1e-15 * big))

    def add_to(model: Any) -> None:
        length, on = new_length(model), model.problem.add_variable("on", cat="Binary")
        model.problem += length == load.written(model)
        model.problem += length <= known - margin + big * (1 - on)
        model.problem += on >= model.x[arc]

    add(d, lambda f: arc not in f.items() or load.of(f) < known, add_to)


def fee_for_a_flow(d: Draw) -> None:
    """A computed flow above what is free needs a switch, by big M, which costs a fee."""
    load, size, per = some_load(d), some_size(d, most=9), d.rng.choice(DIVISORS)
    free, fee = limit_on(d, load), d.rng.randint(1, 30)
    big = max(100 * size, 10 ** d.rng.randint(0, 12))
    new_flow = helper(d, "flow", size * MOST_LOAD)

    def extra(model: Any) -> Any:
        flow, on = new_flow(model), model.problem.add_variable("on", cat="Binary")
        model.problem += flow == size / per * load.written(model)
        model.problem += flow <= free / per * size + big * on
        return -fee * on

    aim_at_gains(d, extra, lambda f: -fee * (load.of(f) > free))


def whole_trucks(d: Draw) -> None:
    """An integer in the objective rounds a computed amount up, and the anchor fills its trucks."""
    load, size, per = some_load(d), some_size(d), d.rng.choice(DIVISORS)
    holds, price = max(1, limit_on(d, load)), d.rng.randint(1, 30)
    low, high = d.rng.choice([(None, None), (0, None), (0, 100), (0, 10**9)])

    def extra(model: Any) -> Any:
        trucks = model.problem.add_variable("trucks", low, high, "Integer")
        model.problem += size / per * load.written(model) <= holds / per * size * trucks
        return -price * trucks

    aim_at_gains(d, extra, lambda f: -price * math.ceil(Fraction(load.of(f), holds)))


def priced_overtime(d: Draw) -> None:
    """A continuous helper in the objective takes up what a computed amount exceeds its limit by."""
    load, size, per = some_load(d), some_size(d), d.rng.choice(DIVISORS)
    limit, price, high = limit_on(d, load), d.rng.randint(1, 9), d.rng.choice([None, 1e14])

    def extra(model: Any) -> Any:
        over = model.problem.add_variable("over", 0, high)
        model.problem += size / per * load.written(model) <= limit / per * size + over
        return -price * per / size * over

    aim_at_gains(d, extra, lambda f: -price * max(0, load.of(f) - limit))


def priced_lateness(d: Draw) -> None:
    """``(now + 1e-4) * x <= now + late``, where each 1e-4 of lateness has a price."""
    load, now, price = some_load(d), time_stamp(d.rng), d.rng.randint(1, 10)
    d.case.tolerance = 1e-6

    def extra(model: Any) -> Any:
        late = model.problem.add_variable("late", 0)
        for arc, ticks in load.weights.items():
            model.problem += (now + ticks * 1e-4) * model.x[arc] <= now + late
        return -price * 10**4 * late

    aim_at_gains(
        d, extra, lambda f: -price * max([0, *(load.weights.get(a, 0) for a in f.items())])
    )


def difference_in_an_objective(d: Draw) -> None:
    """``maximize(u - v)`` under ``(u - v) / 3 <= x``, where neither need have a bound."""
    load, size, per = some_load(d), some_size(d, least=0, most=6), d.rng.choice(DIVISORS)
    new_u, new_v = (helper(d, name, size * per * MOST_LOAD, True) for name in "uv")
    has_two = d.rng.random() < 0.6
    d.case.tolerance = 1e-6

    def extra(model: Any) -> Any:
        net = new_u(model) - new_v(model) if has_two else new_u(model)
        model.problem += net / per <= size * load.written(model)
        return net

    aim_at_gains(d, extra, lambda f: per * size * load.of(f))


WITH_HELPERS: list[Callable[[Draw], None]] = [
    *[share_of_a_helper, weighted_mean, chain_of_products, split_flow, lossy_flow, computed_bound],
    *[time_stamps, margin_beside_big_m, fee_for_a_flow, whole_trucks, priced_overtime],
    *[priced_lateness, difference_in_an_objective],
]
