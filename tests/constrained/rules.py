"""What a case and its rules mean, and brute force. Exact, and shares no code with the ILP."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias

Arc: TypeAlias = tuple[int, int]  # an item and its backup
Function: TypeAlias = dict[int, int]  # each covered item's backup
Sense: TypeAlias = Literal["<=", ">=", "=="]
Term: TypeAlias = tuple[Decimal, Arc]  # a coefficient as it is typed

SENSES: list[Sense] = ["<=", ">=", "=="]


class Require(NamedTuple):
    item: int
    backup: int

    def allows(self, function: Function) -> bool:
        return function.get(self.item) == self.backup


class Forbid(NamedTuple):
    item: int
    backup: int

    def allows(self, function: Function) -> bool:
        return function.get(self.item) != self.backup


class MaxLoad(NamedTuple):
    k: int

    def allows(self, function: Function) -> bool:
        return all(load <= self.k for load in Counter(function.values()).values())


class MinCycleLength(NamedTuple):
    k: int

    def allows(self, function: Function) -> bool:
        for start in function:
            item = start
            for _ in range(self.k - 1):
                item = function.get(item, item)  # an uncovered item ends the walk
                if item == start:
                    return False
        return True


class Helper(NamedTuple):
    """A variable of the user's own. A bound of None is no bound."""

    name: str
    category: Literal["Continuous", "Integer", "Binary"]
    low: Fraction | None
    high: Fraction | None

    def span(self) -> tuple[Fraction | float, Fraction | float]:
        return (
            -math.inf if self.low is None else self.low,
            math.inf if self.high is None else self.high,
        )


class Row(NamedTuple):
    """A linear constraint in whole units. With ``per=100``, 5043 is written as 50.43."""

    costs: dict[Arc, int]
    sense: Sense
    limit: int
    factors: tuple[int, ...] = ()  # the coefficient of each of the rule's helpers
    per: int = 1
    written_as: str = "int"  # the type in which PuLP is given the coefficients


class Linear(NamedTuple):
    """Rows, and the helpers that only they use. Every helper but the last is binary."""

    rows: Sequence[Row]
    helpers: Sequence[Helper] = ()

    def allows(self, function: Function) -> bool:
        rooms = [row.limit - spent(row.costs, function) for row in self.rows]
        if not self.helpers:
            return all(map(meets, self.rows, rooms))
        spans = [helper.span() for helper in self.helpers[:-1]]
        settings = product(*([v for v in (0, 1) if low <= v <= high] for low, high in spans))
        return any(self._last_helper_fits(rooms, setting) for setting in settings)

    def _last_helper_fits(self, rooms: list[int], setting: tuple[int, ...]) -> bool:
        """With the other helpers set, each row narrows the interval left to the last one."""
        low, high = self.helpers[-1].span()
        for row, room in zip(self.rows, rooms, strict=True):
            *others, factor = row.factors
            room -= sum(c * v for c, v in zip(others, setting, strict=True))
            if factor == 0:
                if not meets(row, room):
                    return False
                continue
            if row.sense != (">=" if factor > 0 else "<="):
                high = min(high, Fraction(room, factor))
            if row.sense != ("<=" if factor > 0 else ">="):
                low = max(low, Fraction(room, factor))
        if self.helpers[-1].category != "Continuous" and math.isfinite(low):
            low = math.ceil(low)
        return low <= high


class Side(NamedTuple):
    """``times * (terms + constant) / over``. An arc may be in several terms."""

    terms: list[Term]
    constant: Decimal = Decimal(0)
    times: Decimal = Decimal(1)
    over: int = 1


@dataclass
class Comparison:
    """A row as it is typed, before any arithmetic. Its numbers mean the decimals that they are."""

    left: Side
    sense: Sense
    right: Side
    lp_sum: bool = False  # whether the terms are added by lpSum or by +

    @cached_property
    def row(self) -> Row:
        """The same in whole units, with each arc once."""
        costs, limit = defaultdict[Arc, Fraction](Fraction), Fraction(0)
        for sign, side in (1, self.left), (-1, self.right):
            scale = sign * Fraction(side.times) / side.over
            limit -= scale * Fraction(side.constant)
            for number, arc in side.terms:
                costs[arc] += scale * Fraction(number)
        per = math.lcm(limit.denominator, *(cost.denominator for cost in costs.values()))
        whole = {arc: int(cost * per) for arc, cost in costs.items()}
        return Row(whole, self.sense, int(limit * per), per=per)

    def allows(self, function: Function) -> bool:
        return meets(self.row, self.row.limit - spent(self.row.costs, function))


class Packs(NamedTuple):
    """``sum(size * x) == pack * (bought - sold) + rest``, with whole bounds on the two integers."""

    sizes: dict[Arc, int]
    pack: int
    rest: int
    bought: Helper
    sold: Helper

    def allows(self, function: Function) -> bool:
        packs, left_over = divmod(spent(self.sizes, function) - self.rest, self.pack)
        if left_over:
            return False
        (least_bought, most_bought), (least_sold, most_sold) = self.bought.span(), self.sold.span()
        return bool(least_bought - most_sold <= packs <= most_bought - least_sold)


class Written(NamedTuple):
    """A rule as two pieces of code: what it means, and how a user adds it to a model."""

    allows: Callable[[Function], bool]
    add_to: Callable[[Any], object]


Rule: TypeAlias = (
    Written | Require | Forbid | MaxLoad | MinCycleLength | Linear | Comparison | Packs
)
BUILT_IN = Require, Forbid, MaxLoad, MinCycleLength


@dataclass
class Case:
    """One question for the ILP. Values are in whole units, like a row's coefficients.

    With ``per=31``, 5 is written as the float ``5 / 31``, and means exactly 5/31.
    """

    items: int
    values: dict[Arc, int]  # each pair in both directions
    per: int = 1
    minimize: bool = False
    partial: bool = False
    branch: bool = False
    rules: list[Rule] = field(default_factory=list)
    objective: Callable[[Function], Fraction] | None = (
        None  # in place of the quality, if a rule sets one
    )
    # Above the rounding errors, and below the smallest meant step. None if rounding destroyed that.
    tolerance: float | None = 1e-7

    def worth(self, function: Function) -> Fraction:
        return (self.objective or self.quality)(function)

    def quality(self, function: Function) -> Fraction:
        return Fraction(spent(self.values, function), self.per)

    def rank(self, function: Function) -> tuple[int, int | Fraction]:
        """Higher is better: first the number of items covered, then the objective."""
        worth = self.objective(function) if self.objective else spent(self.values, function)
        return len(function), -worth if self.minimize else worth

    def allows(self, function: Function) -> bool:
        """Whether this is a backup function at all, and one that obeys every rule."""
        return (
            (self.partial or len(function) == self.items)
            and all((a, b) in self.values and function.get(b) != a for a, b in function.items())
            and all(rule.allows(function) for rule in self.rules)
        )

    def functions(self) -> list[Function]:
        """Every backup function, whatever the rules say."""
        functions: list[Function] = [{}]
        for item in range(self.items):
            backups = [b for a, b in self.values if a == item]
            covered = [f | {item: b} for f in functions for b in backups if f.get(b) != item]
            functions = covered + functions if self.partial else covered
        return functions

    def candidates(self) -> list[Function]:
        """The same, best first."""
        return sorted(self.functions(), key=self.rank, reverse=True)

    def first_allowed(self, candidates: Iterable[Function]) -> Function | None:
        return next((f for f in candidates if all(rule.allows(f) for rule in self.rules)), None)

    def optimum(self) -> Function | None:
        """A best function by brute force, or None if the case is impossible."""
        return self.first_allowed(self.candidates())


def spent(costs: dict[Arc, Any], function: Function) -> Any:
    return sum([costs.get(arc, 0) for arc in function.items()])


def meets(row: Row, room: int) -> bool:
    """Whether a row holds, given its limit minus its left side."""
    return room == 0 or row.sense == ("<=" if room > 0 else ">=")
