"""The proof checker for values that differ by direction. It is exact, and runs in linear time.

Given a price p for each item, a pair's surplus is max(0, v(a, b) - p[a], v(b, a) - p[b]). An item
gains at most its price plus the surplus of the pair that it uses, and no pair is used twice. So no
function beats the sum of the prices and surpluses, less the least price for each item that it
leaves uncovered. A function that meets this bound is optimal. To minimise, negate everything.

Items that may use k pairs fewer than they number leave k of them uncovered.
"""

from fractions import Fraction
from typing import Any

from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.price_arrays import plain_number
from fast_solver.problem import Instance, Solution
from fast_solver.problem.errors import quoted as q


def check_directed(instance: Instance, solution: Solution, values_used: list[Any] | None) -> None:
    """The function has been checked, and uses these values. None says impossible."""
    uncovered = 1 if values_used is None else len(instance.items) - len(values_used)
    if uncovered or solution.stranded:
        check_stranded(instance, solution.stranded, max(1, uncovered))
    if values_used is None:
        if solution.prices:
            raise Mismatch("it says impossible, yet has prices")
        return
    if odd := set(solution.prices).symmetric_difference(instance.items):
        raise Mismatch(f"just the items must have prices, which is not so for {q(odd.pop())}")
    sign = -1 if solution.minimize else 1
    price = {x: sign * exact(p) for x, p in solution.prices.items()}
    surplus: dict[frozenset[Any], Any] = {}
    for a, b, value in instance.pairs:
        if (gain := sign * exact(value) - price[a]) > 0:
            pair = frozenset((a, b))
            surplus[pair] = max(gain, surplus.get(pair, 0))
    bound = sum(price.values()) + sum(surplus.values()) - uncovered * min(price.values(), default=0)
    if (total := sign * sum(map(exact, values_used))) < bound:
        raise Mismatch(f"its prices leave room for a function that is better by {bound - total}")


def check_stranded(instance: Instance, stranded: frozenset[Any], uncovered: int) -> None:
    if unknown := stranded.difference(instance.items):
        raise Mismatch(f"{q(next(iter(unknown)))} is called stranded, but is no item")
    pairs = {frozenset((a, b)) for a, b, _ in instance.pairs if a in stranded}
    if len(stranded) - len(pairs) < uncovered:
        raise Mismatch(
            f"the {len(stranded)} stranded items may use {len(pairs)} pairs:"
            f" that does not show that {uncovered} must go without a backup"
        )


def exact(number: Any) -> int | Fraction:
    if type(number) in (int, Fraction):
        return number  # type: ignore[no-any-return]
    try:
        return Fraction(plain_number(number))
    except (OverflowError, ValueError):
        raise Mismatch(f"the price {q(number)} is not a finite number") from None
