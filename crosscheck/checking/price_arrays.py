"""What a solution claims, as arrays by position for the proof checker. Nothing is judged here,
but that names are items and prices are numbers."""

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeGuard, TypeVar

import numpy as np
from numpy.typing import NDArray

from crosscheck.checking.mismatch import Mismatch
from fast_solver.problem.convert.form import Columns, as_array
from fast_solver.problem.convert.values import native, pack
from fast_solver.problem.errors import InputError
from fast_solver.problem.errors import quoted as q
from fast_solver.problem.views import Backups, ByItem, Prices

NONE = -1
View = TypeVar("View", bound=ByItem)


def backup_array(columns: Columns, backup: Mapping[Any, Any]) -> NDArray[Any]:
    """The position of each item's backup, or ``NONE``."""
    if is_view(backup, Backups, columns) and backup:
        pairs, own = pairs_of(backup), np.arange(len(columns.items), dtype=np.int32)
        has_pair = pairs >= 0
        if np.count_nonzero(has_pair) != len(backup):
            raise Mismatch("it miscounts the items that have a backup")
        a, b = np.frombuffer(backup.columns.ends, np.int32).reshape(-1, 2).take(pairs, axis=0).T
        if (has_pair & (a != own) & (b != own)).any():
            raise Mismatch("it gives an item a pair of two other items")
        return np.where(has_pair, a + b - own, NONE)
    found = [NONE] * len(columns.items)
    for x, y in backup.items():
        try:
            found[columns.position(x)] = columns.position(y)
        except (KeyError, TypeError):
            raise Mismatch(f"{q(x)} has the backup {q(y)}, but they are not a pair") from None
    return np.array(found, np.int32)


def stranded_array(columns: Columns, stranded: frozenset[Any]) -> NDArray[np.bool_]:
    found = np.zeros(len(columns.items), bool)
    try:
        found[list(map(columns.position, stranded))] = True
    except KeyError as unknown:
        raise Mismatch(f"{q(unknown.args[0])} is called stranded, but is no item") from None
    return found


def price_arrays(
    columns: Columns, prices: Mapping[Any, Any], worst: float
) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Each item's price, and whether it is ``worst``. Then the first array holds any number."""
    if is_view(prices, Prices, columns) and prices.worst == worst and prices.columns.ends:
        pairs = pairs_of(prices)
        return prices.columns.arrays()[2].take(pairs), pairs < 0
    if unknown := set(prices).difference(columns.items):
        raise Mismatch(f"{q(unknown.pop())} has a price, but is no item")
    if len(prices) < len(columns.items):
        raise Mismatch(f"item {q(next(x for x in columns.items if x not in prices))} has no price")
    found = [plain_number(prices[x]) for x in columns.items]
    if unordered := [x for x, price in zip(columns.items, found, strict=True) if price != price]:
        raise Mismatch(f"the price of item {q(unordered[0])} is not a number")
    is_worst = np.array([price == worst for price in found], bool)
    found = [0 if price == worst else price for price in found]
    try:
        return as_array(*pack(found, str)), is_worst
    except InputError:  # the other infinity
        return np.fromiter(found, object, len(found)), is_worst


def is_view(mapping: Mapping[Any, Any], kind: type[View], columns: Columns) -> TypeGuard[View]:
    """Does this mapping already go by the positions of these items?"""
    return type(mapping) is kind and (
        mapping.columns.items is columns.items or mapping.columns.items == columns.items
    )


def pairs_of(view: ByItem) -> NDArray[Any]:
    """The number of each item's pair, or -1. A faulty solver may have written anything there."""
    pairs, count = np.asarray(view.pairs), len(view.columns.arrays()[0])
    if len(pairs) != len(view.columns.items) or pairs.min() < -1 or pairs.max() >= count:
        raise Mismatch("it does not give each item one of the pairs, or none")
    return pairs


def plain_number(number: Any) -> Any:
    """A claimed price or quality as one of Python's own numbers, which compare exactly.

    NumPy's round first: ``numpy.float64(2**53) >= 2**53 + 1`` is true, and would prove anything
    within that error.
    """
    if type(number) in (int, float) or (isinstance(number, Decimal) and number.is_infinite()):
        return number
    if isinstance(number, numbers.Real) and number in (math.inf, -math.inf):
        return float(number)
    try:
        return native(number, str, 0)
    except InputError:
        raise Mismatch(f"{q(number)} is not a number") from None
