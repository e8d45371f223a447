"""Make a failing input as simple as it can be while it still fails in the same way.

Passes try big cuts first and repeat until none helps. Only what ``complexity`` calls simpler is
tried, so the search ends, and only inputs that the statement allows.

Under rules, an item's number may stand for its data, such as a capacity. Taking an item out
renumbers the later ones, and so asks another question. When no pass helps, we therefore try
smaller cases at random: this one without an item and under other numbers, or a new one.
Items with other names than 1..N or 0..N-1 keep them.
"""

import hashlib
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, combinations, permutations
from random import Random
from typing import Any, NamedTuple

from crosscheck.cases.recipe import renumbered
from crosscheck.cases.statement import FEWEST_ITEMS, FEWEST_PAIRS
from crosscheck.cases.text import by_number
from crosscheck.cases.values import EVERY
from crosscheck.judging.clocks import monotonic
from fast_solver.problem import Instance
from fast_solver.problem.convert.form import Columns, interleaved
from fast_solver.problem.convert.values import pack, pair_number
from fast_solver.problem.instance import columns_of, instance_of
from fast_solver.solver import solve

Triple = tuple[int, int, int]
SHORT, MOST_MISSES = 100, 4  # a longer list is left after this many useless cuts in a row
RANDOM_TRIES, MOST_FOR_RANDOM = 40, 40  # tries for each item, in a case of up to so many items


class PlainCase(NamedTuple):
    """A case being edited. Items count from 0, and a < b unless it is directed."""

    n: int
    pairs: tuple[Triple, ...]
    directed: bool = False
    names: tuple[int, ...] = ()  # where each item first stood, if it keeps its name

    def instance(self, items: Sequence[Any], value: Callable[[int], Any] = int) -> Instance:
        a, b, values = ([pair[column] for pair in self.pairs] for column in range(3))
        packed = pack(list(map(value, values)), pair_number)
        return instance_of(Columns(items, interleaved(a, b), *packed, directed=self.directed))


class Coding:
    """Between instances and plain cases, whose values count steps along the ``values`` allowed,
    from the one that is nearest to zero."""

    def __init__(self, instances: Sequence[Instance], values: Sequence[Any] | None) -> None:
        largest = max(instances, key=lambda instance: len(instance.items))
        self.numbers = by_number(largest) or by_number(largest, 0)
        self.items = self.numbers or largest.items
        own = {v for instance in instances for v in columns_of(instance).lists()[2]}
        if values is None or not all(v in values for v in own):  # a user's case, or a saved one
            low, high = min(own, default=0), max(own, default=0)
            is_whole = all(type(v) is int for v in own) and high - low < 2**62
            values = range(low, high + 1) if is_whole else sorted(own)
        self.values, self.zero = values, min(bisect_left(values, 0), len(values) - 1)
        self.steps = {v: bisect_left(values, v) - self.zero for v in own}

    def plain(self, instance: Instance) -> PlainCase:
        place, directed = {x: k for k, x in enumerate(self.items)}, instance.directed
        number, (a, b, values) = [place[x] for x in instance.items], columns_of(instance).lists()
        pairs = renumbered(
            number, zip(a, b, map(self.steps.__getitem__, values), strict=True), directed
        )
        return PlainCase(len(number), tuple(pairs), directed, () if self.numbers else tuple(number))

    def instance(self, case: PlainCase) -> Instance:
        values, zero, last = self.values, self.zero, len(self.values) - 1
        items = [self.items[x] for x in case.names] or self.items[: case.n]
        return case.instance(items, lambda steps: values[max(0, min(last, zero + steps))])


Cases = tuple[PlainCase, ...]
Edit = Callable[[PlainCase, int, int], PlainCase]  # changes the elements start..stop-1
TRIANGLES = {False: ((0, 1, 0), (0, 2, 0), (1, 2, 0)), True: ((0, 1, 0), (1, 2, 0), (2, 0, 0))}


def complexity(cases: Cases) -> tuple[int, int, int, int, Cases]:
    """Fewer cases, then fewer pairs, fewer items, smaller values, and pairs in order."""
    pairs, items = sum(len(c.pairs) for c in cases), sum(c.n for c in cases)
    values = sum(2 * abs(v) + (v < 0) for c in cases for _, _, v in c.pairs)
    return len(cases), pairs, items, values, cases


class Shrinker:
    """``best`` is a failing input at every moment, so it survives an interruption."""

    def __init__(
        self,
        instances: Sequence[Instance],
        fails: Callable[[list[Instance]], bool],
        deadline: float,
        numbers_matter: bool = False,
        values: Sequence[Any] | None = EVERY,
    ) -> None:
        """It keeps to the ``values``, which are in rising order, or at None to the input's own."""
        self.coding = Coding(instances, values)
        self.best: Cases = tuple(map(self.coding.plain, instances))
        self._complexity = complexity(self.best)
        self._fails, self._deadline = fails, deadline
        self._numbers_matter = numbers_matter and bool(self.coding.numbers)
        self._tried: set[bytes] = set()
        self._thorough = False  # try every span of a long list, not only a few

    def run(self, suspect: int | None) -> bool:
        """Shrink, starting from the suspect case's index. Return False if time ran out first."""
        try:
            if suspect is None:
                self._try((max(self.best, key=lambda case: len(case.pairs)),))
            elif not self._try(self.best[suspect : suspect + 1]):
                self._try(self.best[: suspect + 1])
            while True:
                before = self.best
                self._drop_cases()
                for i in range(len(self.best)):
                    self._shrink_graph(i)
                if before is self.best:  # values are slow to shrink, so they wait for the graph
                    for i in range(len(self.best)):
                        self._shrink_values(i)
                if before is self.best and self._numbers_matter:
                    self._numbers_matter = any(map(self._try_at_random, range(len(self.best))))
                if before is self.best and self._thorough:
                    return True
                self._thorough = before is self.best
        except TimeoutError:
            return False

    def _try(self, cases: Cases) -> bool:
        """Keep this input if it is simpler and still fails."""
        if monotonic() >= self._deadline:
            raise TimeoutError
        if not cases or (score := complexity(cases)) >= self._complexity:
            return False
        if (key := fingerprint(cases)) in self._tried:
            return False
        self._tried.add(key)
        if not self._fails(list(map(self.coding.instance, cases))):
            return False
        self.best, self._complexity = cases, score
        return True

    def _try_case(self, i: int, case: PlainCase) -> bool:
        allowed = case.n >= FEWEST_ITEMS and len(case.pairs) >= FEWEST_PAIRS
        return allowed and self._try((*self.best[:i], case, *self.best[i + 1 :]))

    def _drop_cases(self) -> None:
        for parts in doubling(len(self.best)):
            for start, stop in spans(lambda: len(self.best), parts, self._thorough):
                self._try(self.best[:start] + self.best[stop:])

    def _shrink_graph(self, i: int) -> None:
        """Every kind of cut at one size before any smaller cut, since time may run out."""
        case = self.best[i]
        if case.n >= 3:
            self._try_case(i, PlainCase(3, TRIANGLES[case.directed], case.directed, case.names[:3]))
        for parts in doubling(max(self.best[i].n, len(self.best[i].pairs))):
            self._edit(i, without_spare_pairs, lambda case: len(spare_pairs(case)), parts)
            self._edit(i, without_items, lambda case: case.n, parts)
            self._edit(i, contracted, lambda case: case.n, parts)
            self._edit(i, without_pairs, pair_count, parts)
            if len(self.best[i].pairs) <= 30:
                self._edit(i, without_pairs_and_lone_items, pair_count, parts)

    def _try_at_random(self, i: int) -> bool:
        case, rng = self.best[i], Random(0)
        tries = RANDOM_TRIES * case.n if FEWEST_ITEMS < case.n <= MOST_FOR_RANDOM else 0
        edits = (rng.choice([without_an_item, drawn_afresh]) for _ in range(tries))
        return any(self._try_case(i, edit(case, rng)) for edit in edits)

    def _shrink_values(self, i: int) -> None:
        self._try_case(i, ranked(self.best[i]))
        changes: list[Callable[[int], int]] = [lambda v: 0, sign, abs, lambda v: int(v / 2)]
        changes += [partial(lessened, 2**k) for k in range(16, -1, -1)]  # a binary search
        for change in changes:
            for parts in doubling(len(self.best[i].pairs)):
                self._edit(i, changing_values(change), pair_count, parts)
        self._try_case(i, self.best[i]._replace(pairs=tuple(sorted(self.best[i].pairs))))

    def _edit(self, i: int, edit: Edit, length: Callable[[PlainCase], int], parts: int) -> None:
        """Cut case i into this many parts, and try the edit on each."""
        for start, stop in spans(lambda: length(self.best[i]), parts, self._thorough):
            self._try_case(i, edit(self.best[i], start, stop))


def fingerprint(cases: Cases) -> bytes:
    """Small, unlike the input, and distinct, unlike its hash: ``hash(-1) == hash(-2)``."""
    numbers = array("q")
    for case in cases:
        numbers.extend(chain([case.n, len(case.pairs)], case.names, *case.pairs))
    return hashlib.blake2b(numbers, digest_size=16).digest()


def doubling(length: int) -> list[int]:
    """Into how many parts to cut a list: 1, 2, 4 and so on, until each is one element."""
    return [1 << k for k in range((length - 1).bit_length() + 1)]


def spans(length: Callable[[], int], parts: int, thorough: bool) -> Iterator[tuple[int, int]]:
    """Equal parts, last first, of a list that may shrink meanwhile.

    Unless thorough, a long list is left once a few spans in a row have not shortened it.
    """
    stop = length()
    size, misses = -(-stop // parts), 0
    while stop > 0 and (thorough or misses < MOST_MISSES or length() <= SHORT):
        before = length()
        yield max(0, stop - size), stop
        misses = misses + 1 if length() == before else 0
        stop = min(stop - size, length())


def pair_count(case: PlainCase) -> int:
    return len(case.pairs)


@lru_cache(maxsize=8)
def best_function(case: PlainCase) -> dict[int, int]:
    return dict(solve(case.instance(range(case.n)), partial=True).backup)


def spare_pairs(case: PlainCase) -> list[int]:
    """Where the pairs stand that a best function leaves out: the answer does not need them."""
    backup = best_function(case)
    used = {*backup.items(), *(() if case.directed else ((b, a) for a, b in backup.items()))}
    return [k for k, (a, b, _) in enumerate(case.pairs) if (a, b) not in used]


def without_spare_pairs(case: PlainCase, start: int, stop: int) -> PlainCase:
    dropped = set(spare_pairs(case)[start:stop])
    return case._replace(pairs=tuple(pair for k, pair in enumerate(case.pairs) if k not in dropped))


def without_pairs(case: PlainCase, start: int, stop: int) -> PlainCase:
    return case._replace(pairs=case.pairs[:start] + case.pairs[stop:])


def without_items(case: PlainCase, start: int, stop: int) -> PlainCase:
    return merged(case, {x: x for x in range(case.n) if not start <= x < stop})


def without_pairs_and_lone_items(case: PlainCase, start: int, stop: int) -> PlainCase:
    case = without_pairs(case, start, stop)
    return merged(case, {x: x for a, b, _ in case.pairs for x in (a, b)})


def contracted(case: PlainCase, start: int, stop: int) -> PlainCase:
    """Merge each of these items into its backup, which shortens paths and cycles."""
    backup = best_function(case)
    into = {x: x for x in range(case.n) if not start <= x < stop}
    for x in range(start, stop):
        walk: dict[int, None] = {}
        while x not in into and x not in walk and x in backup:
            walk[x] = None
            x = backup[x]
        into.update(dict.fromkeys([*walk, x], into.get(x, x)))
    return merged(case, into)


def without_an_item(case: PlainCase, rng: Random) -> PlainCase:
    """Drop an item or merge it into a neighbour. The last takes its number, and a few swap."""
    x, n = rng.randrange(case.n), case.n - 1
    into = {y: y for y in range(case.n) if y != x}
    neighbours = [a + b - x for a, b, _ in case.pairs if x in (a, b)]
    if neighbours and rng.random() < 0.5:
        into[x] = rng.choice(neighbours)
    number = [*range(x), *range(x + 1, n), x][:n]
    for _ in range(rng.choice([0, 1, 1, 2, n])):
        a, b = rng.sample(range(n), 2)
        number[a], number[b] = number[b], number[a]
    return PlainCase(
        n, tuple(renumbered(number, merged(case, into).pairs, case.directed)), case.directed
    )


def drawn_afresh(case: PlainCase, rng: Random) -> PlainCase:
    """Random pairs, and no more of them, among fewer items."""
    n = rng.randrange(FEWEST_ITEMS, case.n)
    ends = list((permutations if case.directed else combinations)(range(n), 2))
    chosen = rng.sample(ends, min(len(ends), len(case.pairs), n + rng.randrange(4)))
    return PlainCase(n, tuple((a, b, rng.randint(-3, 9)) for a, b in chosen), case.directed)


def merged(case: PlainCase, into: dict[int, int]) -> PlainCase:
    """Send items where the map says, and drop the rest. Of parallel pairs the best stays."""
    number = {x: i for i, x in enumerate(sorted(set(into.values())))}
    pairs: dict[tuple[int, int], int] = {}
    for a, b, v in case.pairs:
        if a in into and b in into and into[a] != into[b]:
            x, y = number[into[a]], number[into[b]]
            ends = (x, y) if x < y or case.directed else (y, x)
            pairs[ends] = max(v, pairs.get(ends, v))
    names = tuple(case.names[x] for x in number if case.names)
    return PlainCase(len(number), tuple((*ab, v) for ab, v in pairs.items()), case.directed, names)


def ranked(case: PlainCase) -> PlainCase:
    """The smallest values with the same order and signs."""
    values = sorted({0, *(v for _, _, v in case.pairs)})
    zero = values.index(0)
    rank = {v: i - zero for i, v in enumerate(values)}
    return changing_values(rank.__getitem__)(case, 0, len(case.pairs))


def changing_values(change: Callable[[int], int]) -> Edit:
    def edit(case: PlainCase, start: int, stop: int) -> PlainCase:
        middle = tuple((a, b, change(v)) for a, b, v in case.pairs[start:stop])
        return case._replace(pairs=case.pairs[:start] + middle + case.pairs[stop:])

    return edit


def lessened(step: int, value: int) -> int:
    """The value moved towards zero by ``step``, unless that would pass zero."""
    return value - sign(value) * step if abs(value) >= step else value


def sign(value: int) -> int:
    return (value > 0) - (value < 0)
