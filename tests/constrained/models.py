"""Draw a case from a seed.

Each rule is aimed to cut off the best function so far and to spare another, the target. Limits
are met exactly or missed by a whole unit, such as a cent, so no answer depends on a tolerance.
"""

from fractions import Fraction
from itertools import combinations
from random import Random
from typing import NamedTuple

from tests.constrained.arithmetic import Writer
from tests.constrained.rules import (
    SENSES,
    Arc,
    Case,
    Forbid,
    Function,
    Helper,
    Linear,
    MaxLoad,
    MinCycleLength,
    Packs,
    Require,
    Row,
    Rule,
    spent,
)

BOUNDS = [  # None is no bound
    *[(None, None), ("0", None), (None, "0"), (None, "1.5"), ("-0.5", None)],
    *[("0", "0.5"), ("0", "3"), ("0.5", "2.5"), ("-1.5", "1.25"), ("-3", "-1"), ("-2.5", "-0.5")],
    *[("0", "0"), ("2", "2"), ("-1", "-1"), ("0.5", "0.5"), ("0.25", "0.75"), ("2", "1")],
]
BINARY_BOUNDS = [("0", "1")] * 9 + [("0", "0"), ("1", "1"), ("0", "0.5")]
WIDE_BOUNDS: list[tuple[int | None, int | None]] = [
    *[(0, 10**10)] * 5,
    *[(0, 10**6), (0, 2**31 - 1), (0, 10**12), (0, 10**15), (-(10**10), 10**10)],
    *[(0, None), (0, None), (None, None), (0, 2)],
]
FINE = 2**70  # so many units to 1 hold every digit of a float
ODD_NAMES = ["y", "y", "y", "y", "x_0_1", "spare capacity", "e1", "y" * 120]


def generate(seed: int) -> Case:
    rng = Random(seed)
    case = unconstrained(rng)
    candidates = case.candidates()
    for _ in range(rng.choice([1, 1, 2, 2, 3, 4])):
        best = case.first_allowed(candidates)
        if best is None:
            break
        skipped = int(len(candidates) * rng.random() ** 2)
        target = case.first_allowed(candidates[skipped:]) or best
        aim = Aim(rng, list(case.values), best, target)
        for _ in range(4):  # a few tries for a rule that binds and leaves the case possible
            rule = aim.rule()
            if not rule.allows(best) and rule.allows(target):
                break
        case.rules.append(rule)
    return case


def unconstrained(rng: Random) -> Case:
    """4 to 7 items, with few enough pairs for brute force."""
    partial = rng.random() < 0.25
    n = rng.randint(4, 6 if partial else 7)
    m = rng.randint(n - 1, min(n + 1, 6)) if partial else rng.randint(n + 1, n + 4)
    pairs = list(combinations(range(n), 2))
    large = 10 ** rng.randint(4, 13)
    small = [(1, 9, 1), (1, 100, 1), (1, 100, 1), (0, 2, 1), (-50, 50, 1), (-9, -1, 1)]
    floats = [
        (-300, 9999, 100),
        (1, 31, 31),
        (1, 20, 7),
        (-9, 9, 3),
        (0, 1, FINE),
        (-50, 900, FINE),
    ]
    low, high, per = rng.choice([*small, *small, *[(large, large + 20, 1)] * 2, *floats])
    values = {}
    for a, b in rng.sample(pairs, min(m, len(pairs))):
        value = int(rng.uniform(low, high) * FINE) if per == FINE else rng.randint(low, high)
        values[a, b] = values[b, a] = value
    return Case(n, values, per, rng.random() < 0.3, partial, branch=rng.random() < 0.3)


class Aim(NamedTuple):
    """Draws rules that tend to cut off ``best`` and to spare ``target``."""

    rng: Random
    arcs: list[Arc]
    best: Function
    target: Function

    def rule(self) -> Rule:
        kinds = [self.built_in] * 4 + [self.budget] * 5 + [self.linked] * 2
        kinds += [self.either_or, self.fixed_charge, self.parity, self.thirds]
        kinds += [self.arithmetic] * 7 + [self.packs] * 2
        return self.rng.choice(kinds)()

    def built_in(self) -> Rule:
        rng = self.rng
        rules: list[Rule] = [
            Require(*rng.choice(list(self.target.items()) or self.arcs)),
            Forbid(*rng.choice(list(self.best.items()) or self.arcs)),
            MaxLoad(rng.choice([0, 1, 1, 1, 2, 2, 2, 3])),
            MinCycleLength(rng.randint(4, 6)),
        ]
        return rng.choice(rules)

    def budget(self) -> Rule:
        """One row in cents, quarters, small numbers, or large ones that may be nearly equal."""
        rng = self.rng
        large = self.magnitude()
        ranges = [(1, 9999, 100), (1, 9999, 100), (-5000, 5000, 100), (1, 400, 4), (-9, 20, 1)]
        ranges += [(large // 10, large, 1), (large // 10, large, 1), (large - 20, large, 1)]
        low, high, per = rng.choice(ranges)
        types = ["float", "float64", "Decimal"]
        if per == 1:
            types += ["int", "int", "int64"]
        if per != 100 and high <= 2**24:  # exact in a float32
            types += ["float32"]
        row = self.tight_row(self.costs(low, high))
        return Linear([row._replace(per=per, written_as=rng.choice(types))])

    def linked(self) -> Rule:
        """One or two small rows that share a helper with odd bounds."""
        rows = [
            self.tight_row(self.costs(-2, 4))._replace(factors=(self.rng.choice([-3, -1, 1, 2]),))
            for _ in range(self.rng.randint(1, 2))
        ]
        return Linear(rows, [self.helper()])

    def either_or(self) -> Rule:
        """Big M: one budget holds if the switch is 0, and another if it is 1."""
        big = self.magnitude()
        first, second = self.costs(1, 20), self.costs(1, 20)
        rows = [
            Row(first, "<=", spent(first, self.best) - self.rng.randint(1, 9), (-big,)),
            Row(second, ">=", spent(second, self.target) + self.miss() - big, (-big,)),
        ]
        return Linear(rows, [self.switch()])

    def fixed_charge(self) -> Rule:
        """Big M: a flow equals some usage, and any flow at all adds a fee to a budget."""
        usage = dict.fromkeys(self.rng.sample(self.arcs, 3), self.rng.randint(1, 5))
        costs, fee = self.costs(1, 20), self.rng.randint(1, 30)
        limit = spent(costs, self.target) + fee * (spent(usage, self.target) > 0) + self.miss()
        rows = [
            Row(usage, "==", 0, (0, -1)),
            Row({}, "<=", 0, (-self.magnitude(), 1)),
            Row(costs, "<=", limit, (fee, 0)),
        ]
        return Linear(rows, [self.switch(), Helper(self.name(), "Continuous", Fraction(0), None)])

    def parity(self) -> Rule:
        """A sum leaves a given remainder, mostly on division by 2."""
        costs, divisor = self.costs(1, 3), self.rng.choice([2, 2, 2, 3, 5])
        row = Row(costs, "==", (spent(costs, self.target) + self.miss()) % divisor, (-divisor,))
        low = self.rng.choice([None, Fraction(0)])
        return Linear([row], [Helper(self.name(), "Integer", low, None)])

    def thirds(self) -> Rule:
        """``3 * y == x``, where y may need a value that no float holds."""
        costs = dict.fromkeys(self.rng.sample(self.arcs, self.rng.randint(1, 4)), -1)
        return Linear([Row(costs, "==", 0, (self.rng.choice([3, 3, 7]),))], [self.helper()])

    def arithmetic(self) -> Rule:
        writer = Writer(self.rng, self.arcs, self.anchor(), self.miss())
        kinds = [writer.margin, writer.overhead, writer.trillions] * 2
        return self.rng.choice([*kinds, writer.blend, writer.share, writer.average])()

    def packs(self) -> Rule:
        """The backups' sizes come to whole packs and a rest, and packs can be bought or sold."""
        rng = self.rng
        size_of = {item: rng.randint(1, 9) for item in sorted({b for _, b in self.arcs})}
        sizes, pack = {(a, b): size_of[b] for a, b in self.arcs}, rng.randint(2, 12)
        rest = (spent(sizes, self.target) + self.miss()) % pack
        bounds = [rng.choice(WIDE_BOUNDS)] * 2 if rng.random() < 0.7 else rng.sample(WIDE_BOUNDS, 2)
        bought, sold = (
            Helper(name, "Integer", *(None if end is None else Fraction(end) for end in ends))
            for name, ends in zip(["bought", "sold"], bounds, strict=True)
        )
        return Packs(sizes, pack, rest, bought, sold)

    def anchor(self) -> Function:
        return self.target if self.rng.random() < 0.75 else self.best

    def tight_row(self, costs: dict[Arc, int]) -> Row:
        """A row whose limit is within one unit of what the target or the best function spends."""
        return Row(costs, self.rng.choice(SENSES), spent(costs, self.anchor()) + self.miss())

    def costs(self, low: int, high: int) -> dict[Arc, int]:
        arcs = self.rng.sample(self.arcs, self.rng.randint(2, len(self.arcs)))
        return {arc: self.rng.randint(low, high) for arc in arcs}

    def miss(self) -> int:
        return self.rng.choice([0, 0, 0, -1, 1])

    def magnitude(self) -> int:
        """A power of ten up to 1e10, and three times in four up to 1e6."""
        return int(10 ** self.rng.choice([2, 3, 4, 5, 5, 6] * 2 + [7, 8, 9, 10]))

    def helper(self) -> Helper:
        if self.rng.random() < 0.2:
            return self.switch()
        low, high = (None if end is None else Fraction(end) for end in self.rng.choice(BOUNDS))
        return Helper(self.name(), self.rng.choice(["Continuous", "Integer"]), low, high)

    def switch(self) -> Helper:
        low, high = self.rng.choice(BINARY_BOUNDS)
        return Helper(self.name(), "Binary", Fraction(low), Fraction(high))

    def name(self) -> str:
        odd = self.rng.random() < 0.4
        return self.rng.choice(ODD_NAMES) if odd else f"y{self.rng.randrange(10**6)}"
