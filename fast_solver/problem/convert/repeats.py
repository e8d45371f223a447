"""Find and name a pair that is listed twice, in plain Python."""

from collections.abc import Sequence
from typing import Any

from fast_solver.problem.convert.values import Place
from fast_solver.problem.errors import InputError, quoted


def first_repeat(
    a: Sequence[int], b: Sequence[int], directed: bool = False
) -> tuple[int, int] | None:
    """The earliest pair that was listed before: where it came first, and where again."""
    # One number a pair, either way round if undirected. A position fits in 26 bits: see limits.py.
    pairs = [x << 26 | y if x < y or directed else y << 26 | x for x, y in zip(a, b, strict=True)]
    if len(set(pairs)) < len(pairs):
        seen: dict[int, int] = {}
        for i, key in enumerate(pairs):
            if seen.setdefault(key, i) != i:
                return seen[key], i
    return None


def check_distinct(
    items: Sequence[Any], a: Sequence[int], b: Sequence[int], place: Place, directed: bool
) -> None:
    """Refuse a self pair or a repeated pair."""
    for i, (x, y) in enumerate(zip(a, b, strict=True)):
        if x == y:
            raise InputError(f"{place(i)}: item {quoted(items[x])} is paired with itself")
    if repeat := first_repeat(a, b, directed):
        first, second = repeat
        pair = f"{quoted(items[a[second]])}, {quoted(items[b[second]])}"
        advice = ": if each direction counts on its own, pass directed=True" * (
            a[first] != a[second]
        )
        raise InputError(f"{place(second)}: the pair {pair} repeats {place(first)}{advice}")
