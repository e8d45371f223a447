"""``verify_chunks``: the proof checker on pairs that come in chunks."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crosscheck.checking import price_arrays
from crosscheck.checking.mismatch import Mismatch, blaming
from crosscheck.checking.prices import (
    BackupFunction,
    PriceConditions,
    check_proof,
    check_stranded,
    first,
)
from fast_solver.problem import Solution
from fast_solver.problem.convert.arrays import comparable, pair_keys
from fast_solver.problem.convert.chunks import (
    Chunk,
    computed,
    each_chunk,
    is_dask_frame,
    merge_rule,
    on_partitions,
)
from fast_solver.problem.errors import InputError
from fast_solver.problem.errors import quoted as q
from fast_solver.problem.instance import columns_of


def verify_chunks(chunks: Any, solution: Solution, *, merge: str | None = None) -> None:
    """Raise Mismatch unless the solution is optimal, or rightly impossible, for all these pairs.

    Parameters
    ----------
    chunks : iterable or Dask DataFrame
        What ``fast_solver.solve_chunks`` takes, in any split and order.
    solution : Solution
        The question is its own: its items, ``minimize`` and ``partial``. Its answer is not trusted.
    merge : {"max", "min"}, optional
        As in ``solve_chunks``.

    Examples
    --------
    >>> from fast_solver import solve_chunks
    >>> chunks = [([1, 2], [2, 3], [5, 4]), ([1], [3], [6])]
    >>> solution = solve_chunks(chunks)
    >>> verify_chunks(chunks, solution)
    >>> verify_chunks([*chunks, ([2], [1], [7])], solution)
    Traceback (most recent call last):
    crosscheck.proof.Mismatch: the solution is wrong: the pair 2, 1 has the value 7, not 5
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"expected a Solution, not {type(solution).__name__}")
    rule = merge_rule(merge, solution.minimize)
    with blaming("the solution"):
        check_proof(solution.instance, solution)
        checker = ChunkChecker(solution)
        if is_dask_frame(chunks):
            from dask.delayed import delayed

            shared = delayed(checker, traverse=False)  # so that it travels once
            tasks = on_partitions(chunks, rule, lambda chunk, its: its.check(chunk), shared)
            checker.check_whole(computed(delayed(tasks)))
        else:
            checker.check_whole(map(checker.check, each_chunk(chunks, rule)))


class Seen(NamedTuple):
    """What one chunk adds to the checks that need them all."""

    pairs: int
    users: NDArray[Any]  # the items whose pair it lists with the claimed value
    touching: NDArray[Any]  # a key for each pair that touches a stranded item


class ChunkChecker:
    """Holds more pairs against a solution whose proof has passed on its own pairs."""

    def __init__(self, solution: Solution) -> None:
        self.columns = columns = columns_of(solution.instance)
        self.stranded = price_arrays.stranded_array(columns, solution.stranded)
        self.function = BackupFunction(columns, solution.backup, partial=True)
        self.value_of = np.zeros(len(columns.items), self.function.values.dtype)
        self.value_of[self.function.users] = self.function.values
        self.prices = None
        if solution.quality is not None:
            self.prices = PriceConditions(columns, solution, self.stranded)

    def check(self, chunk: Chunk) -> Seen:
        """Check all that one chunk can show alone."""
        position = np.fromiter(map(self.columns.positions.get, chunk.names, repeat(-1)), np.intp)
        users, touching = [np.zeros(0, int)], np.zeros(0, int)
        for codes_a, codes_b, values in chunk.blocks():
            a, b = position.take(codes_a), position.take(codes_b)
            if (k := first((a < 0) | (b < 0))) is not None:
                unknown = codes_a[k] if a[k] < 0 else codes_b[k]
                raise Mismatch(f"it lacks the item {q(chunk.names[unknown])}")
            if self.prices:
                users.append(self.check_pairs(self.prices, a, b, values))
            else:
                rows = (self.stranded.take(a) | self.stranded.take(b)) & (a != b)
                touching = self.with_touching(
                    touching, pair_keys(len(self.stranded), a[rows], b[rows])
                )
        return Seen(len(chunk.a), np.unique(np.concatenate(users)), touching)

    def check_pairs(self, prices: PriceConditions, a: Any, b: Any, given: Any) -> NDArray[Any]:
        """A listing of a used pair may be worse than the value claimed for it, but not better."""
        backup_of = self.function.backup_of
        forward = backup_of.take(a) == b
        is_used = forward | (backup_of.take(b) == a)
        prices.check_unused(a, b, given, is_used | (a == b))
        rows = np.flatnonzero(is_used)
        users = np.where(forward[rows], a[rows], b[rows])
        listed, claimed = comparable(given[rows], self.value_of[users])
        if (k := first(~prices.at_most(listed, claimed))) is not None:
            pair = f"{q(self.columns.items[a[rows[k]]])}, {q(self.columns.items[b[rows[k]]])}"
            raise Mismatch(f"the pair {pair} has the value {listed[k]}, not {claimed[k]}")
        return np.asarray(users[listed == claimed])

    def with_touching(self, keys: NDArray[Any], more: NDArray[Any]) -> NDArray[Any]:
        """The distinct pairs that touch the stranded items, which must stay too few."""
        if len(more):
            keys = np.union1d(keys, more)
            check_stranded(len(keys), int(self.stranded.sum()))
        return keys

    def check_whole(self, chunks: Iterable[Seen]) -> None:
        """Check what needs every chunk: each used pair is listed, and the stranded lack pairs."""
        unseen, touching, pairs = self.function.covered.copy(), np.zeros(0, int), 0
        for seen in chunks:
            unseen[seen.users] = False
            touching = self.with_touching(touching, seen.touching)
            pairs += seen.pairs
        if not pairs and self.columns.ends:
            raise InputError("the chunks hold no pairs: a generator can be gone through only once")
        if (x := first(unseen)) is not None:
            items = self.columns.items
            pair = f"{q(items[x])}, {q(items[self.function.backup_of[x]])}"
            raise Mismatch(f"no chunk lists the pair {pair} with the value {self.value_of[x]}")
