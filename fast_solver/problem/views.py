"""Read-only views that give names to the columns inside instances and solutions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NoReturn, TypeAlias, TypeVar, overload

from fast_solver.problem.convert.form import Columns

Pair: TypeAlias = tuple[Any, Any, Any]
V = TypeVar("V")
SHOWN = 10


class Pairs(Sequence[Pair]):
    """An instance's ``(a, b, value)`` triples, in input order."""

    def __init__(self, columns: Columns) -> None:
        self._items = columns.items
        self._a, self._b, self._values = columns.lists()

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Pair]:
        name = self._items.__getitem__
        return zip(map(name, self._a), map(name, self._b), self._values, strict=True)

    @overload
    def __getitem__(self, index: int) -> Pair: ...
    @overload
    def __getitem__(self, index: slice) -> list[Pair]: ...
    def __getitem__(self, index: int | slice) -> Pair | list[Pair]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self._items[self._a[index]], self._items[self._b[index]], self._values[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        return f"[{abridged(map(repr, self), len(self))}]"


class ByItem(Mapping[Any, Any]):
    """A mapping by item, worked out on demand from one pair an item. ``dict(view)`` copies it.

    ``pairs`` holds each item's pair by its position in ``columns``, or -1 for none.
    """

    def __init__(self, columns: Columns, pairs: Sequence[int], size: int) -> None:
        self.columns, self.pairs, self._size = columns, pairs, size
        self._a, self._b, self._values = columns.lists()

    @abstractmethod
    def at(self, positions: Iterable[int]) -> list[Any]:
        """What the items at these positions map to, with None for nothing."""

    def __getitem__(self, item: Hashable) -> Any:
        position = self.columns.position(item)
        if self.pairs[position] < 0 and self._size < len(self.pairs):
            raise KeyError(item)
        return self.at([position])[0]

    def __iter__(self) -> Iterator[Hashable]:
        if self._size == len(self.columns.items):
            return iter(self.columns.items)
        return (x for x, pair in zip(self.columns.items, self.pairs, strict=True) if pair >= 0)

    def __len__(self) -> int:
        return self._size

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def __repr__(self) -> str:
        return f"{{{abridged((f'{x!r}: {self[x]!r}' for x in self), len(self))}}}"


class Backups(ByItem):
    """An item's backup is the other end of its pair."""

    def at(self, positions: Iterable[int]) -> list[Any]:
        items, pairs, a, b = self.columns.items, self.pairs, self._a, self._b
        return [None if (k := pairs[x]) < 0 else items[a[k] + b[k] - x] for x in positions]


class Prices(ByItem):
    """An item's price is the value of its pair. Without a pair it is ``worst``, an infinity."""

    def __init__(self, columns: Columns, pairs: Sequence[int], worst: float) -> None:
        super().__init__(columns, pairs, len(pairs))
        self.worst = worst

    def at(self, positions: Iterable[int]) -> list[Any]:
        pairs, values = self.pairs, self._values
        return [self.worst if (k := pairs[x]) < 0 else values[k] for x in positions]


def by_position(mapping: Mapping[Any, Any], items: Sequence[Any]) -> list[Any]:
    """What each item maps to, or None, without looking up names where that can be helped."""
    if isinstance(mapping, ByItem) and mapping.columns.items is items:
        return mapping.at(range(len(items)))
    return list(map(mapping.get, items))


class ReadOnlyDict(dict[Any, V]):
    """A dict that refuses changes. Its copies and pickles are plain dicts.

    Unlike ``MappingProxyType``, it can be pickled and given to ``json.dumps``.
    """

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a solution's mappings are read-only: change a copy made with dict(...)")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def read_only(mapping: Mapping[Any, V] | None) -> Mapping[Any, V]:
    """The mapping itself if nobody can change it, and otherwise a copy that nobody can."""
    if isinstance(mapping, ByItem | ReadOnlyDict):
        return mapping
    return ReadOnlyDict({} if mapping is None else mapping)


class ByPair(dict[tuple[Any, Any], V]):
    """A dict that holds each pair as it was written, and finds it either way round."""

    def __missing__(self, pair: tuple[Any, Any]) -> V:
        if pair not in self:
            raise KeyError(pair)
        return self[pair[::-1]]

    def __contains__(self, pair: object) -> bool:
        holds = super().__contains__
        return isinstance(pair, tuple) and (holds(pair) or holds(pair[::-1]))

    def get(self, pair: tuple[Any, Any], default: Any = None) -> Any:
        return self[pair] if pair in self else default  # noqa: SIM401


def abridged(parts: Iterator[str], count: int) -> str:
    more = f", ... {count - SHOWN:,} more" if count > SHOWN else ""
    return ", ".join(islice(parts, SHOWN)) + more
