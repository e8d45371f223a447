"""Graphs that tell solvers apart.

Each shape takes n >= 3 items and a budget of m >= n pairs. It returns its pairs from most to
least tempting: the order in which ranked values will offer them to a greedy.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, islice, pairwise
from random import Random

import numpy as np

from crosscheck.cases.orders import Numbers, random_numbers, shuffled

Ends = tuple[int, int]
Pairs = dict[int, None]  # an ordered set, each pair as smaller * KEY + larger
KEY = 1 << 20


def ordered(ends: Iterable[Ends]) -> Pairs:
    return {a * KEY + b if a < b else b * KEY + a: None for a, b in ends}


def as_ends(pairs: Pairs) -> Numbers:
    return np.column_stack(np.divmod(np.fromiter(pairs, np.int64), KEY))


def mixed_up(rng: Random, pairs: Iterable[int] | Numbers, most: int | None = None) -> Pairs:
    keys = pairs if isinstance(pairs, np.ndarray) else np.fromiter(pairs, np.int64)
    return dict.fromkeys(keys[shuffled(rng, len(keys))[:most]].tolist())


def filled(rng: Random, pairs: Pairs, items: range, m: int) -> Pairs:
    """Add random pairs among the items, until there are m in all or no more to add."""
    if len(pairs) < m and math.comb(len(items), 2) <= 2 * m:
        a, b = np.add(np.triu_indices(len(items), 1), items.start, dtype=np.int64)
        keys = a * KEY + b
        free = keys[~np.isin(keys, list(pairs), assume_unique=True)] if pairs else keys
        return pairs | mixed_up(rng, free, m - len(pairs))
    while (missing := m - len(pairs)) > 0:
        drawn = items.start + random_numbers(rng, 2 * missing).reshape(2, -1) % len(items)
        a, b = drawn[:, drawn[0] != drawn[1]]
        pairs |= dict.fromkeys((np.minimum(a, b) * KEY + np.maximum(a, b)).tolist())
    return pairs


def cycle(items: Sequence[int]) -> Pairs:
    return ordered(pairwise([*items, items[0]]))


def cycles_on(groups: Iterable[range]) -> Pairs:
    return {pair: None for group in groups for pair in cycle(group)}


def tree(rng: Random, items: range) -> Pairs:
    return hung(rng, items[1:], items.start)


def hung(rng: Random, items: range, first: int = 0) -> Pairs:
    """Each item, paired with a random one before it."""
    return ordered((first + int(rng.random() * (x - first)), x) for x in items)


def groups(rng: Random, n: int) -> list[range]:
    """Cut the items into runs of at least three."""
    longest = rng.choice([3, 5, max(3, n // 2)])
    cuts = [0]
    while n - cuts[-1] >= 6:
        cuts.append(cuts[-1] + rng.randint(3, min(longest, n - cuts[-1] - 3)))
    return [range(start, stop) for start, stop in pairwise([*cuts, n])]


def threshold(rng: Random, n: int, m: int) -> Pairs:
    """Uniformly random, at the density where impossible turns into possible."""
    wanted = max(n + rng.randint(-1, 1), round(n * (math.log(n) + rng.uniform(-1, 2)) / 2))
    return filled(rng, {}, range(n), min(m, wanted))


def tight(rng: Random, n: int, m: int) -> Pairs:
    """A tree and at most two more pairs, so the worst pairs are needed too."""
    return filled(rng, tree(rng, range(n)), range(n), min(m, n + rng.choice([-1, 0, 0, 1])))


def connected(rng: Random, n: int, m: int) -> Pairs:
    """Random and feasible, with every pair that the budget allows."""
    return mixed_up(rng, filled(rng, tree(rng, range(n)), range(n), m))


def dense(rng: Random, n: int, m: int) -> Pairs:
    """A clique, as large as the budget allows. Other items hang from it by the worst pairs."""
    size = n
    while math.comb(size, 2) + n - size > m:
        size = min(size - 1, math.isqrt(2 * m) + 1)
    clique = filled(rng, {}, range(size), math.comb(size, 2))
    return clique | hung(rng, range(size, n))


def components(rng: Random, n: int, m: int) -> Pairs:
    """Several components, each with a cycle and its share of the surplus."""
    pairs: Pairs = {}
    for group in groups(rng, n):
        pairs |= filled(rng, tree(rng, group), group, len(group) * m // n)
    return pairs


def stranded(rng: Random, n: int, m: int) -> Pairs:
    """One tree, perhaps a single item, beside a component with pairs to spare."""
    size = min(n - 3, rng.choice([1, 2, 3, rng.randint(1, max(1, n // 2))]))
    rest = range(n - size)
    return filled(rng, tree(rng, range(n - size, n)) | tree(rng, rest), rest, m)


def bridges(rng: Random, n: int, m: int) -> Pairs:
    """Rich cycles, bridges that tempt a greedy to join them, and sometimes a poor leaf."""
    leaf = n > 6 and rng.random() < 0.5
    rings = groups(rng, n - leaf)
    cycles = cycles_on(rings)
    links = [(rng.choice(p), rng.choice(q)) for p, q in pairwise(rings) for _ in range(2)]
    joins = ordered(links[: m - n])
    pairs = cycles | joins if rng.random() < 0.6 else joins | cycles
    return pairs | ordered([(rng.randrange(n - 1), n - 1)] * leaf)


def path(rng: Random, n: int, m: int) -> Pairs:
    """A long path, offered in one of several orders, then one pair that closes it or many."""
    steps = list(pairwise(range(n)))
    order = rng.randrange(4)
    if order == 1:
        steps.reverse()
    elif order == 2:
        rng.shuffle(steps)
    elif order == 3:  # merges equal halves, the deepest that union by size gets
        steps.sort(key=lambda step: step[1] & -step[1])
    closed = ordered([*steps, rng.choice([(0, n - 1), (0, 2), (n - 3, n - 1)])])
    return filled(rng, closed, range(n), rng.choice([n, m]))


def comet(rng: Random, n: int, m: int) -> Pairs:
    """A path with all the surplus at its start and the worst pair at its end.

    A greedy cannot stop early, and a search for a root or a cycle walks the whole path each time.
    """
    steps = list(pairwise(range(n)))
    head = range(min(n - 1, math.isqrt(2 * m) + 2))
    return filled(rng, ordered(steps[:-1]), head, m - 1) | ordered(steps[-1:])


def lollipop(rng: Random, n: int, m: int) -> Pairs:
    """A path with a triangle at its start: peeling off its leaves takes n - 3 rounds."""
    return ordered([*pairwise(range(n)), (0, 2)])


def couples(rng: Random, n: int, m: int) -> Pairs:
    """A ring whose items are joined in twos first, so that no merge has a side of one item."""
    return ordered(islice(pairwise(range(n)), 0, None, 2)) | cycle(range(n))


def tournament(rng: Random, n: int, m: int) -> Pairs:
    """Equal halves merge, level by level: the most rounds, and the deepest union by size.

    Halves are joined by their first items, or by their last. The items beyond a power of two
    hang from the others.
    """
    size, by_last = 1 << n.bit_length() - 1, rng.random() < 0.5
    merges = sorted(range(1, size), key=lambda x: x & -x)
    ends = [(x - 1, x + (x & -x) - 1) if by_last else (x - (x & -x), x) for x in merges]
    leaves = [(rng.randrange(size), x) for x in range(size, n)]
    return filled(rng, ordered([*ends, *leaves]), range(n), m)


def triangles(rng: Random, n: int, m: int) -> Pairs:
    """As many components as a feasible case can have."""
    cuts = [*range(0, n - 2, 3), n]
    return cycles_on(range(*run) for run in pairwise(cuts))


def star(rng: Random, n: int, m: int) -> Pairs:
    """One item paired with all others, and no, one or many pairs among those."""
    spokes = ordered((0, x) for x in range(1, n))
    return filled(rng, spokes, range(1, n), rng.choice([n - 1, n, m, m]))


def ring(rng: Random, n: int, m: int) -> Pairs:
    """One cycle through every item, and nothing else.

    Each merge joins all the items so far to one more, and the last pair looks up the deepest.
    """
    return cycle(range(n))


def sparse(rng: Random, n: int, m: int) -> Pairs:
    """Fewer pairs than items: the answer is known before the pairs have been read."""
    return filled(rng, {}, range(n), rng.choice([3, rng.randrange(n)]))


def medley(rng: Random, n: int, m: int) -> Pairs:
    """Rich cycles, tempting bridges, random pairs, and the last item hanging by the worst pair.

    It is always feasible and has just m pairs if they fit, so it can stand for any N and M.
    """
    if n == 3:
        return cycle(range(n))
    rings = groups(rng, max(3, n // 3))
    cycles = cycles_on(rings)
    links = [(rng.choice(p), rng.choice(q)) for p, q in pairwise(rings)]
    rich = cycles | ordered(links[: m - n])
    branches = hung(rng, range(rings[-1].stop, n - 1))
    rest = list(filled(rng, rich | branches, range(n - 1), m - 1))[len(rich) :]
    return rich | mixed_up(rng, rest) | ordered([(rng.randrange(n - 1), n - 1)])


def dumbbell(rng: Random, n: int, m: int) -> Pairs:
    """Two hubs with half the leaves each, joined by the worst pair. Only one side has cycles.

    That pair is needed, though both its items have about n / 2 better ones.
    """
    half = max(3, n // 2)
    rich = filled(rng, ordered((0, x) for x in range(1, half)), range(half), m - (n - half))
    poor = ordered((half, x) for x in range(half + 1, n))
    return rich | poor | ordered([(0, half)] * (half < n))


def outpost(rng: Random, n: int, m: int) -> Pairs:
    """A rich component, and a triangle of the three worst pairs apart from it."""
    if n < 6:
        return cycle(range(n))
    return connected(rng, n - 3, m - 3) | cycle(range(n - 3, n))


def hubs(rng: Random, n: int, m: int) -> Pairs:
    """The first pairs in dictionary order: a few items are paired with all the others.

    With two hubs, some keys a * K + b collide for every K below n - 2.
    """
    return ordered(islice(combinations(range(n), 2), m))


def wordy(rng: Random, n: int, m: int) -> Pairs:
    """The pairs that take the most digits to write, in the numbering "up"."""
    widest = range(10 ** (len(str(n - 1)) - 1) - 1, n - 1)  # at 10,000 items, 1,000 to 9,999
    return filled(rng, ordered((x, n - 1) for x in widest), range(widest.start, n), m)


def wordy_feasible(rng: Random, n: int, m: int) -> Pairs:
    """The same, but for one pair to each item with a short number. Those pairs are the worst."""
    short = 10 ** (len(str(n - 1)) - 1) - 1
    return wordy(rng, n, m - short) | ordered((x, n - 1) for x in range(short))


def halves(rng: Random, n: int, m: int) -> Pairs:
    """Two cliques, and between them the worst pairs: one, or as many as the budget allows."""
    inside = mixed_up(rng, ordered(p for p in combinations(range(n), 2) if sum(p) % 2 == 0))
    return filled(rng, inside, range(n), max(m, len(inside) + 1))


def broom(rng: Random, n: int, m: int) -> Pairs:
    """A hub whose leaves take all its good pairs. Its worst one leads to a triangle."""
    spokes = ordered((n - 1, x) for x in range(n - 2, 1, -1))
    return cycle(range(3)) | spokes


def sun(rng: Random, n: int, m: int) -> Pairs:
    """A ring with a leaf on each item. Two more items are paired with all of that busy ring, and
    have only the worst pairs as another way."""
    k = (n - 2) // 2
    if k < 3:
        return cycle(range(n))
    rich = cycle(range(k)) | ordered((x % k, x) for x in range(k, n - 2))
    busy = ordered((x, y) for x in range(k) for y in (n - 2, n - 1))
    return rich | busy | ordered([(k, n - 2), (n - 2, n - 1)])


UNDER_RULES = {"sun": sun, "halves": halves, "broom": broom}
SHAPES: dict[str, Callable[[Random, int, int], Pairs]] = {
    shape.__name__.replace("_", "-"): shape
    for shape in [
        threshold,
        tight,
        connected,
        dense,
        components,
        stranded,
        bridges,
        path,
        comet,
        lollipop,
        couples,
        tournament,
        triangles,
        star,
        ring,
        sparse,
        medley,
        dumbbell,
        outpost,
        hubs,
        wordy,
        wordy_feasible,
    ]
}
