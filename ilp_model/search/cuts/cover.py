"""Lifted cover cuts, for knapsack rows over binary variables.

In ``6 x + 5 y + 4 z + 9 w <= 10``, x and y do not fit together. They are a *cover*, and give
``x + y <= 1``. *Lifting* adds each other variable with the largest coefficient that keeps the cut
true. Beside w there is room for neither, so it becomes ``x + y + w <= 1``.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ilp_model.proof.check import Derived, Leaf
from ilp_model.proof.linear import AT_LEAST, AT_MOST
from ilp_model.search.cuts.view import View

LONGEST_ROW = 80  # a cut from a longer one, such as a budget for all items, is dense and weak


class Piece(NamedTuple):
    """A variable in a knapsack. One with a negative coefficient stands there as 1 - x."""

    value: float
    weight: int
    column: int
    flipped: bool


def separate(view: View) -> Iterator[Derived]:
    variables, fractional = view.variables, set(view.fractional)
    for i, row in enumerate([] if view.task.only_counts else view.task.program.rows):
        if len(row.columns) > LONGEST_ROW or len(set(map(abs, row.coefficients))) < 2:
            continue
        if fractional.isdisjoint(row.columns) or not all(variables[j].binary for j in row.columns):
            continue
        for sense in (row.sense,) if row.sense else (AT_MOST, AT_LEAST):
            signed = ((j, sense * c, view.listed[j]) for j, c in row.terms())
            pieces = [Piece(1 - x if c > 0 else x, abs(c), j, c > 0) for j, c, x in signed]
            capacity = -sense * row.limit + sum(p.weight for p in pieces if p.flipped)
            pieces.sort(reverse=True)
            # The heaviest and one other: from ``load <= 220 * used`` comes ``x <= used``.
            big = max(pieces, key=lambda piece: piece.weight)
            pairs = [[big, p] for p in pieces if p != big and p.value + big.value > 1.01]
            for cover in filter(None, (minimal_cover(s, capacity) for s in [pieces, *pairs])):
                for cut in lifted(cover, pieces, capacity), dict.fromkeys(cover, 1):
                    if (rate := multiplier(cut, len(cover) - 1, capacity)) is not None:
                        terms = {p.column: -c if p.flipped else c for p, c in cut.items()}
                        limit = len(cover) - 1 - sum(c for p, c in cut.items() if p.flipped)
                        reason = Leaf(rate.denominator, {i: sense * rate.numerator})
                        yield Derived(terms, limit, [reason])
                        break


def minimal_cover(pieces: list[Piece], capacity: int) -> list[Piece] | None:
    """The pieces that the point uses most, until they overflow, less those that are not needed."""
    cover, excess = [], -capacity
    for piece in pieces:
        if excess <= 0 and piece.value > 1e-6:
            cover.append(piece)
            excess += piece.weight
    for piece in cover[::-1]:
        if piece.weight < excess:
            cover.remove(piece)
            excess -= piece.weight
    return cover if cover and excess > 0 else None


def lifted(cover: list[Piece], pieces: list[Piece], capacity: int) -> dict[Piece, int]:
    """Sequential lifting. ``lightest[v]`` is the least weight at which the cut's left side is v."""
    cut, most, lightest = dict.fromkeys(cover, 1), len(cover) - 1, [0]
    for weight in sorted(piece.weight for piece in cover)[:most]:
        lightest.append(lightest[-1] + weight)
    for piece in pieces:
        beside = sum(weight <= capacity - piece.weight for weight in lightest[1:])
        if piece not in cut and (c := most - beside):
            cut[piece] = c
            lightest = [
                min(w, lightest[max(0, v - c)] + piece.weight) for v, w in enumerate(lightest)
            ]
    return cut


def multiplier(cut: dict[Piece, int], most: int, capacity: int) -> Fraction | None:
    """The multiple of the row that rounds down to the cut, if one does.

    Fill the knapsack greedily, and the last piece in part. The left side must stay below most + 1.
    """
    reached, room = 0, capacity
    for piece, c in sorted(cut.items(), key=lambda item: Fraction(item[0].weight, item[1])):
        if piece.weight > room:
            rate = Fraction(c, piece.weight)
            return rate if reached + rate * room < most + 1 else None
        reached, room = reached + c, room - piece.weight
    return None
