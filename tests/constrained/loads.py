"""What the kinds with helpers are made of. A load is a small whole number for each function."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import pulp

from tests.constrained.draw import Draw
from tests.constrained.rules import Arc, Function, Written, spent

MOST_LOAD = 21  # seven items, and a weight of at most 3
DIVISORS = [3, 7, 9, 11, 60, 401, 997]


class Load(NamedTuple):
    weights: dict[Arc, int]

    def of(self, function: Function) -> int:
        return int(spent(self.weights, function))

    def written(self, model: Any) -> Any:
        return pulp.lpSum(weight * model.x[arc] for arc, weight in self.weights.items())


def some_load(d: Draw, most: int = 3) -> Load:
    arcs = [*list(d.anchor.items())[:1], *d.rng.sample(list(d.case.values), d.rng.randint(1, 5))]
    return Load({arc: d.rng.randint(1, most) for arc in arcs})


def limit_on(d: Draw, load: Load) -> int:
    return max(0, load.of(d.anchor) + d.rng.choice([0, 0, 0, 0, -1, 1]))


def some_size(d: Draw, least: int = -9, most: int = 12) -> Any:
    """A power of ten as it is typed, which is an int if it can be. Sets the case's tolerance."""
    power = d.rng.randint(least, most)
    d.case.tolerance = float(f"1e{power - 7}")
    return 10**power if power >= 0 else float(f"1e{power}")


def helper(d: Draw, name: str, most: float, is_whole: bool = False) -> Callable[[Any], Any]:
    """Adds a variable whose bounds, if any, admit all from 0 to ``most``."""
    near = 10.0 ** math.ceil(math.log10(most))
    near = float(f"{near:.0e}")
    far = max(near, d.rng.choice([1e6, 1e9, 1e12]))
    bounds = [(None, None), (0, None), (0, None), (0, near), (None, near), (0, far), (-far, far)]
    low, high = d.rng.choice(bounds)
    category = "Integer" if is_whole and d.rng.random() < 0.4 else "Continuous"
    return lambda model: model.problem.add_variable(name, low, high, category)


def add(d: Draw, allows: Callable[[Function], Any], add_to: Callable[[Any], None]) -> None:
    d.case.rules.append(Written(allows, add_to))


def aim_at_gains(d: Draw, extra: Callable[[Any], Any], worth: Callable[[Function], int]) -> None:
    """The objective is a small whole gain for some arcs, and an extra that is whole as meant."""
    gains, sign = some_load(d, most=30), -1 if d.case.minimize else 1
    base = d.rng.choice([0, 0, 10**7])
    d.aim(
        lambda model: sign * (base + gains.written(model) + extra(model)),
        lambda f: Fraction(sign * (base + gains.of(f) + worth(f))),
    )
