"""What a picture is given: a backup function as plain data."""

import decimal
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from fast_solver.problem.convert.values import Value, show

EXACT_DIGITS = 24  # a number that needs more characters than this is shown rounded


class Function(NamedTuple):
    """Everywhere but in ``items``, an item is its position in ``items``."""

    title: str
    items: Sequence[Hashable]
    a: Sequence[int]  # pair k joins a[k] and b[k], and is worth values[k]
    b: Sequence[int]
    values: Sequence[Value]
    backup: dict[int, int] | None  # None if the case is impossible
    values_used: Sequence[Value]
    stranded: set[int]


def short(value: Value) -> str:
    """A number that fits in a picture: in full where that is short, or such as "about 1e+400"."""
    exact = Fraction(value)
    fits = max(abs(exact.numerator), exact.denominator) < 10**EXACT_DIGITS
    if isinstance(value, float) or (fits and len(show(value)) <= EXACT_DIGITS):
        return show(value)
    with decimal.localcontext(decimal.Context(6, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)):
        return f"about {(decimal.Decimal(exact.numerator) / exact.denominator).normalize():g}"


def drawn_as_stranded(function: Function) -> set[int]:
    """With every item that a function leaves uncovered, since the ILP names none as stranded."""
    if function.backup is None:
        return function.stranded
    return function.stranded | (set(range(len(function.items))) - function.backup.keys())


def parents_of(function: Function) -> list[int]:
    """Each item's backup, or itself. Without a function, a spanning forest gives the shape."""
    parent = list(range(len(function.items)))
    if function.backup is not None:
        return [function.backup.get(x, x) for x in parent]
    neighbours: list[list[int]] = [[] for _ in parent]
    for a, b in zip(function.a, function.b, strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    seen: set[int] = set()
    for root in sorted(parent, key=lambda x: -len(neighbours[x])):
        queue = [] if root in seen else [root]
        seen.add(root)
        for x in queue:
            for y in neighbours[x]:
                if y not in seen:
                    seen.add(y)
                    parent[y] = x
                    queue.append(y)
    return parent
