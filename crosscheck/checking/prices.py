"""The proof checker. It trusts no solver, runs in linear time and only compares and counts.

A valid function is optimal if, for some prices p,

1. each item x with backup y has value(x, y) >= p[x] and p[x] <= p[y], and
2. each unused pair (a, b) has value <= min(p[a], p[b]).

Minimising mirrors the inequalities. Stranded items have the price -inf, and only they may go
without a backup. A case is impossible if fewer pairs touch some items than there are of them.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck.checking import price_arrays
from crosscheck.checking.directed import check_directed
from crosscheck.checking.mismatch import Mismatch
from fast_solver.problem import Instance, Solution
from fast_solver.problem.convert.arrays import comparable, total_of
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import quoted as q
from fast_solver.problem.instance import columns_of

Array = NDArray[Any]


class BackupFunction:
    """A valid backup function. ``users[k]`` has the backup ``backups[k]``, for ``values[k]``."""

    def __init__(self, columns: Columns, backup: Mapping[Any, Any], partial: bool) -> None:
        items, (a, b, values) = columns.items, columns.arrays()
        self.backup_of = backup_of = price_arrays.backup_array(columns, backup)
        forward, backward = backup_of.take(a) == b, backup_of.take(b) == a
        if (k := first(forward & backward)) is not None:
            raise Mismatch(f"items {q(items[a[k]])} and {q(items[b[k]])} back each other up")
        backward &= not columns.directed
        self.is_used = forward | backward
        used = np.flatnonzero(self.is_used)
        self.users = np.where(forward.take(used), a[used], b[used]).astype(np.intp)
        self.backups, self.values = backup_of[self.users].astype(np.intp), values.take(used)
        self.covered = np.zeros(len(items), bool)
        self.covered[self.users] = True
        if (k := first(~self.covered & (backup_of != price_arrays.NONE))) is not None:
            cause = "there is no such arc" if columns.directed else "they are not a pair"
            raise Mismatch(f"{q(items[k])} has the backup {q(backup.get(items[k]))}, but {cause}")
        if not partial and (k := first(~self.covered)) is not None:
            raise Mismatch(f"item {q(items[k])} has no backup")
        columns.refuse_zeros("the function uses", used)


class PriceConditions:
    """A solution's prices, and the two conditions on them."""

    def __init__(self, columns: Columns, solution: Solution, stranded: Array) -> None:
        self.items, self.stranded = columns.items, stranded
        self.at_most = np.greater_equal if solution.minimize else np.less_equal
        worst = math.inf if solution.minimize else -math.inf
        self.price, is_worst = price_arrays.price_arrays(columns, solution.prices, worst)
        if (k := first(is_worst != stranded)) is not None:
            name = q(self.items[k])
            raise Mismatch(f"item {name} must have the price {worst} exactly if it is stranded")

    def check_used(self, function: BackupFunction) -> None:
        """Condition 1. It asks nothing of a stranded item, whose price is the worst there is."""
        items, x, y = self.items, function.users, function.backups
        if (k := first(~function.covered & ~self.stranded)) is not None:
            raise Mismatch(f"item {q(items[k])} has no backup, yet is not stranded")
        price, values = comparable(self.price, function.values)
        priced = ~self.stranded[x]
        if (k := first(priced & ~self.at_most(price[x], values))) is not None:
            worse = f"{function.values[k]}, worse than its price {self.price[x[k]]}"
            raise Mismatch(f"item {q(items[x[k]])} uses the value {worse}")
        backup_is_worse = self.stranded[y] | ~self.at_most(price[x], price[y])
        if (k := first(priced & backup_is_worse)) is not None:
            item, backup = q(items[x[k]]), q(items[y[k]])
            raise Mismatch(f"item {item} has a better price than its backup {backup}")

    def check_unused(self, a: Array, b: Array, given: Array, is_used: Array) -> None:
        """Condition 2, for any pairs. Every value beats the price of a stranded item."""
        price, values = comparable(self.price, given)
        fits = self.at_most(values, price.take(a)) & self.at_most(values, price.take(b))
        if self.stranded.any():
            fits &= ~(self.stranded.take(a) | self.stranded.take(b))
        if (k := first(~(fits | is_used))) is not None:
            pair = f"{q(self.items[a[k]])}, {q(self.items[b[k]])}"
            raise Mismatch(f"the unused pair {pair} of value {given[k]} beats an end's price")


def check_proof(instance: Instance, solution: Solution) -> None:
    """Raise Mismatch unless the solution is valid, and its proof holds on this instance."""
    columns, function = columns_of(instance), check_claims(instance, solution)
    if columns.directed:
        check_directed(instance, solution, function.values.tolist() if function else None)
        return
    a, b, values = columns.arrays()
    stranded = price_arrays.stranded_array(columns, solution.stranded)
    if solution.stranded or not solution.feasible:
        check_stranded(int((stranded.take(a) | stranded.take(b)).sum()), len(solution.stranded))
    if function:
        prices = PriceConditions(columns, solution, stranded)
        prices.check_used(function)
        prices.check_unused(a, b, values, function.is_used)
    elif solution.prices:
        raise Mismatch("it says impossible, yet has prices")


def check_claims(instance: Instance, solution: Solution) -> BackupFunction | None:
    """Check the function, if any, and that ``quality`` and ``feasible`` describe it."""
    if solution.quality is None:
        if solution.feasible or solution.partial or solution.backup:
            raise Mismatch("the quality is missing")
        return None
    function = BackupFunction(columns_of(instance), solution.backup, solution.partial)
    quality = total_of(function.values)
    if price_arrays.plain_number(solution.quality) != quality:
        raise Mismatch(f"the quality is {quality}, not {q(solution.quality)} as claimed")
    if solution.feasible != (len(function.users) == len(instance.items)):
        covered = f"{len(function.users)} of {len(instance.items)} items have a backup"
        raise Mismatch(f"feasible is {solution.feasible}, but {covered}")
    return function


def check_function(instance: Instance, backup: Mapping[Any, Any], partial: bool) -> list[Any]:
    """Check that this is a backup function, and return the values that it uses."""
    return list(BackupFunction(columns_of(instance), backup, partial).values.tolist())


def check_stranded(touching: int, stranded: int) -> None:
    """Prove impossible: each item needs a pair of its own, and the stranded have too few."""
    if touching >= stranded:
        raise Mismatch(f"{touching} pairs touch the {stranded} stranded items: that is enough")


def first(wrong: Array) -> int | None:
    """The first place that is true, if any."""
    return int(wrong.argmax()) if np.count_nonzero(wrong) else None
