"""Hypothesis strategies. They need the ``hypothesis`` extra."""

from itertools import combinations
from typing import Any

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from crosscheck.cases.statement import FEWEST_ITEMS, FEWEST_PAIRS, TOP
from fast_solver.problem import Instance

__all__ = ["instances"]


def instances(
    *,
    min_items: int = FEWEST_ITEMS,
    max_items: int = 8,
    min_pairs: int = FEWEST_PAIRS,
    values: st.SearchStrategy[Any] | None = None,
) -> st.SearchStrategy[Instance]:
    """Small instances on the items 1..N, possible and impossible, which shrink well.

    Parameters
    ----------
    min_items, max_items : int
        The range of N.
    min_pairs : int
        The fewest pairs, where N allows so many.
    values : strategy, optional
        Draws a value. By default, integers within the statement's limits, with many ties.
    """
    if not 0 <= min_items <= max_items:
        raise InvalidArgument(f"expected 0 <= min_items <= max_items, not {min_items}, {max_items}")
    value = st.integers(-3, 3) | st.integers(-TOP, TOP) if values is None else values

    @st.composite
    def instance(draw: st.DrawFn) -> Instance:
        items = range(1, draw(st.integers(min_items, max_items)) + 1)
        free = list(combinations(items, 2))
        most = min(len(free), max(min_pairs, 3 * len(items)))
        pairs = [
            (*free.pop(draw(st.integers(0, len(free) - 1))), draw(value))
            for _ in range(draw(st.integers(min(min_pairs, most), most)))
        ]
        note(f"Instance.from_pairs({pairs}, items={items})")  # its repr hides them
        return Instance.from_pairs(pairs, items=items)

    return instance()
