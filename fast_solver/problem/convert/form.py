"""``Columns``: a valid case as its items, two positions a pair, and a value a pair."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fast_solver.problem.convert.values import Packed, pack
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.limits import MAX_ITEMS, MAX_PAIRS

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Columns:
    """Never changed once built. Whoever builds it has checked the pairs and the values.

    Attributes
    ----------
    items : range or tuple
    ends : bytes
        Two int32 positions in ``items`` for each pair.
    packed : bytes or tuple
        The values: int64 or float64 bytes where that is exact, and else Python's own numbers.
    floats : bool
        Whether those bytes are floats.
    directed : bool
        Whether each pair is an arc, which only lets its second item be the backup of its first.
    about_zeros : str
        Empty, unless each value of 0 comes from a cell that could also mean no pair. It then says
        where from, and what settles it: ``a.csv: pass --missing 0 if ..., or --missing nan if ...``
    """

    def __init__(
        self,
        items: Sequence[Any],
        ends: bytes,
        packed: Packed,
        floats: bool = False,
        about_zeros: str = "",
        directed: bool = False,
    ) -> None:
        check_size(len(items), len(ends) // 8)
        self.items = items if isinstance(items, range) else tuple(items)
        self.ends, self.packed, self.floats = ends, packed, floats
        self.about_zeros, self.directed = about_zeros, directed

    def lists(self) -> tuple[Sequence[int], Sequence[int], Sequence[Any]]:
        """Each pair's first position, second position and value, as views for plain Python."""
        ends = memoryview(self.ends).cast("i")
        if not isinstance(self.packed, bytes):
            return ends[0::2], ends[1::2], self.packed
        raw = memoryview(self.packed)
        return ends[0::2], ends[1::2], raw.cast("d") if self.floats else raw.cast("q")

    def arrays(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The same three as NumPy arrays. The values are int64, float64 or objects."""
        import numpy as np

        ends = np.frombuffer(self.ends, np.int32)
        return ends[0::2], ends[1::2], as_array(self.packed, self.floats)

    def arcs(self) -> tuple[list[int], list[int], list[Any]]:
        """Each arc's item, backup and value. Undirected pair k is the arcs 2 * k and 2 * k + 1."""
        a, b, values = map(list, self.lists())
        if self.directed:
            return a, b, values
        items, backups, both = a + b, b + a, values * 2
        items[0::2], items[1::2], backups[0::2], backups[1::2] = a, b, b, a
        both[0::2] = both[1::2] = values
        return items, backups, both

    def both_ways(self) -> Columns:
        """An undirected case as a directed one, with two arcs for each pair."""
        a, b, values = self.arcs()
        return Columns(self.items, interleaved(a, b), *pack(values, str), self.about_zeros, True)

    def position(self, item: Hashable) -> int:
        """Where the item stands in ``items``. Raises KeyError."""
        if type(item) is int and isinstance(self.items, range) and item in self.items:
            return item - self.items.start
        return self.positions[item]

    def refuse_zeros(self, why: str, pairs: Iterable[int] | None = None) -> None:
        """Raise if one of these pairs, by default any, is a zero that could also mean no pair."""
        if self.about_zeros:
            a, b, values = self.lists()
            for k in range(len(values)) if pairs is None else pairs:
                if k >= 0 and values[k] == 0:
                    ends = f"{quoted(self.items[a[k]])} and {quoted(self.items[b[k]])}"
                    raise InputError(f"{why} the 0 between {ends}; {self.about_zeros}")

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        return dict(zip(self.items, range(len(self.items)), strict=True))


def as_array(packed: Packed, floats: bool) -> NDArray[Any]:
    import numpy as np

    if isinstance(packed, bytes):
        return np.frombuffer(packed, np.float64 if floats else np.int64)
    return np.fromiter(packed, object, len(packed))


def interleaved(a: Sequence[int], b: Sequence[int]) -> bytes:
    """``Columns.ends`` from two lists of positions, without NumPy."""
    ends = array("i", bytes(8 * len(a)))
    ends[0::2], ends[1::2] = array("i", a), array("i", b)
    return ends.tobytes()


def check_size(n: int, m: int) -> None:
    if not 0 <= n <= MAX_ITEMS:
        raise InputError(f"a case holds 0 to {MAX_ITEMS:,} items, not {n:,}")
    if m > MAX_PAIRS:
        raise InputError(f"a case holds at most {MAX_PAIRS:,} pairs, not {m:,}")
