"""Draw rows as people write them, which PuLP's own arithmetic then rounds.

The anchor is a function. It meets each row exactly, or is off by ``miss`` in the last digit.
"""

from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import NamedTuple

from tests.constrained.rules import SENSES, Arc, Comparison, Function, Side, Term, spent

DIVISORS = [2, 3, 4, 7, 12, 100, 1000]
SHARES = ["0.1", "0.15", "0.25", "0.3", "0.3", "0.35", "0.6", "0.7"]


class Writer(NamedTuple):
    rng: Random
    arcs: list[Arc]
    anchor: Function
    miss: int

    def margin(self) -> Comparison:
        """``1001.30*x - 1000.10*x >= 1.20``: each variable appears twice."""
        rng = self.rng
        top = 10 ** rng.randint(3, 7)
        margins = self.prices(-500, 2000)
        costs = {arc: rng.randint(top // 10, top) + 500 for arc in margins}
        income = terms({arc: costs[arc] + margins[arc] for arc in margins})
        limit = cents(spent(margins, self.anchor) + self.miss)
        if rng.random() < 0.5:
            return self.maybe_divided(Side(income), Side(terms(costs), limit))
        outgoings = terms({arc: -cost for arc, cost in costs.items()})
        return self.maybe_divided(Side(income + outgoings), Side([], limit))

    def overhead(self) -> Comparison:
        """``19.99*x + 250000.10 <= 250020.09``: a large constant on both sides."""
        rng = self.rng
        top = 10 ** rng.randint(5, 9)
        fixed, left = rng.randint(top // 10, top), self.prices(1, 9999)
        right = self.prices(10_000, 19_999) if rng.random() < 0.25 else {}
        limit = fixed + spent(left, self.anchor) - spent(right, self.anchor) + self.miss
        return self.maybe_divided(Side(terms(left), cents(fixed)), Side(terms(right), cents(limit)))

    def blend(self) -> Comparison:
        """``0.9*x + 0.5*y <= 0.3*(3*x + y)``: some variables have just the share, and drop out."""
        rng = self.rng
        share, weights = Decimal(rng.choice(SHARES)), self.prices(1, 9, at_least=3)
        amounts = {arc: int(100 * share) * weight for arc, weight in weights.items()}
        first, *others = weights
        changes = {arc: rng.choice([0, 0, -10, -5, 10, 20]) for arc in others}
        changes[others[-1]] = rng.choice([-10, 10, 20])  # a row of nothing but noise has no scale
        changes[first] = self.miss - spent(changes, self.anchor)
        left = terms({arc: amount + changes[arc] for arc, amount in amounts.items()})
        return self.compared(Side(left), Side(terms(weights, 0), times=share))

    def share(self) -> Comparison:
        """``lpSum(some) <= 0.3 * lpSum(all)``, or ``lpSum(all) / 3``."""
        rng = self.rng
        prices = self.prices(1, rng.choice([20, 9999]), at_least=2)
        first, second, *others = prices
        part = [first, *(arc for arc in others if rng.random() < 0.4)]
        times, over = rng.choice([(rng.choice(SHARES), 1)] * 6 + [("1", 3), ("2", 3), ("1", 4)])
        share = Fraction(times) / over
        inside = spent({arc: prices[arc] for arc in part}, self.anchor)
        outside = spent(prices, self.anchor) - inside
        units_inside, units_outside = share.numerator, share.denominator - share.numerator
        unit = max(inside // units_inside, outside // units_outside) + 1
        prices[first] += unit * units_inside - inside + self.miss
        prices[second] += unit * units_outside - outside
        left = Side(terms({arc: prices[arc] for arc in part}))
        return self.compared(left, Side(terms(prices), times=Decimal(times), over=over))

    def average(self) -> Comparison:
        """``lpSum(prices) / 7 <= 12.50``."""
        prices, over = self.prices(1, 9999), self.rng.choice(DIVISORS)
        limit = spent(prices, self.anchor) // over + 1
        prices[next(iter(prices))] += limit * over - spent(prices, self.anchor) + self.miss
        return self.compared(Side(terms(prices), over=over), Side([], cents(limit)))

    def trillions(self) -> Comparison:
        """Whole coefficients near 1e12, which may be nearly equal."""
        spread = self.rng.choice([20, 1000, 10**6, 9 * 10**11])
        costs = self.prices(10**12 - spread, 10**12 + spread, at_least=3)
        limit = Decimal(spent(costs, self.anchor) + self.miss)
        return self.compared(Side(terms(costs, 0)), Side([], limit))

    def prices(self, low: int, high: int, at_least: int = 1) -> dict[Arc, int]:
        """Numbers other than 0 for a few arcs or for many. The first arcs are the anchor's."""
        rng = self.rng
        used = rng.sample(list(self.anchor.items()), min(len(self.anchor), at_least))
        arcs = list(dict.fromkeys(used + rng.sample(self.arcs, len(self.arcs))))
        count = rng.randint(at_least, rng.choice([at_least + 2, len(arcs)]))
        return {arc: rng.randint(low, high) or high for arc in arcs[:count]}

    def maybe_divided(self, left: Side, right: Side) -> Comparison:
        over = self.rng.choice(DIVISORS) if self.rng.random() < 0.15 else 1
        return self.compared(left._replace(over=over), right._replace(over=over))

    def compared(self, left: Side, right: Side) -> Comparison:
        return Comparison(left, self.rng.choice(SENSES), right, lp_sum=self.rng.random() < 0.5)


def cents(units: int) -> Decimal:
    return Decimal(units).scaleb(-2)


def terms(units: dict[Arc, int], places: int = 2) -> list[Term]:
    return [(Decimal(number).scaleb(-places), arc) for arc, number in units.items()]
