"""The cases that a default run holds on every seed. Each list is aimed at one kind of fault."""

import math
from itertools import cycle, product
from typing import NamedTuple

from crosscheck.cases.statement import FEWEST_ITEMS, MOST_CASES, MOST_ITEMS, MOST_PAIRS, TOP
from crosscheck.cases.values import Crowd, landmarks


class Plan(NamedTuple):
    """A recipe without its seed. Equal plans in one batch are copies of one case."""

    shape: str
    n: int
    m: int
    values: str = "uniform"
    numbering: str = "shuffled"
    listing: str = "shuffled"
    ranked: bool = True
    total: int | None = None
    crowd: Crowd | None = None


N, M = MOST_ITEMS, MOST_PAIRS
CLIQUE = Plan("dense", 317, math.comb(316, 2) + 1, "distinct")  # many pairs, on short lines
# A narrow crowd fits into a bucket of any width. Wide ones slow what is quadratic in the number of
# different values, and steps of 1,000 or 1,024 fill the buckets of a remainder.
NARROW, WIDE = (
    [(3, 1), (8, 1), (40, 1)],
    [(256, 1), (2000, 1), (16_000, 1), (195, 1024), (200, 1000)],
)
ROUND_SIZES = [lead * 10**k for k in (1, 2, 3) for lead in (1, 2, 5)]


def steps(first: int, ratio: float) -> list[int]:
    """Numbers of items that grow by a ratio, up to the limit."""
    return [round(first * ratio**i) for i in range(int(math.log(N / first, ratio)) + 1)]


def sentinels() -> list[Plan]:
    """For a total or a value that a program takes to mean "none". A ring uses all its pairs."""
    plans = [Plan("ring", 300, 300, "landmarks")]
    for total in landmarks(N * TOP):
        n = max(FEWEST_ITEMS, math.ceil(abs(total) / TOP))
        plans.append(Plan("ring", n, n, "round total", total=total))
    return plans


def sizes() -> list[Plan]:
    """For arrays, blocks and narrow types that end at a round number or a power of two."""
    edges = [2**k + step for k in range(4, N.bit_length()) for step in (-1, 0, 1)]
    plans = []
    for n in edges + [size + step for size in ROUND_SIZES for step in (0, 1)]:
        plans.append(Plan("hubs", n, n, numbering="down"))  # item N is in all pairs but one
        plans.append(Plan("medley", n, n + 3, numbering="up"))  # item N is in the worst pair only
    for m in [*ROUND_SIZES[3:], 10_000, 20_000, 25_000, 30_000, 40_000]:
        plans.append(Plan("medley", m // 5, m, listing="best first"))  # the last line is needed
    return plans


def bands() -> list[Plan]:
    """For a fault that lives in one band of N or of density."""
    plans = [Plan("medley", n, n * 5 // 4) for n in steps(20, 1.07)]
    plans += [Plan("stranded", n, 2 * n) for n in steps(20, 2**0.5)]
    for row, n in enumerate(steps(12, 2**0.5)):
        most = min(M, math.comb(n - 1, 2) + 1)
        powers = [k for k in range(M.bit_length()) if k < 13 or (k + row) % 2]  # rows share costs
        counts = [2**k + row % 3 - 1 for k in powers if n < 2**k < most]
        if most < M or row % 2:
            counts.append(most)
        plans += [Plan("medley", n, m, listing="best first") for m in counts]
    return plans


def worst_pairs() -> list[Plan]:
    """For programs that drop poor pairs or stop early: each optimum needs the very worst pair."""
    plans = [
        Plan("dense", size + 1, math.comb(size, 2) + 1, "distinct")
        for size in (8, 12, 23, 45, 100, 316)
    ]
    plans += [Plan("outpost", n, math.comb(n - 3, 2) + 3, "distinct") for n in (12, 40, 319)]
    plans += [Plan("dumbbell", n, n, "distinct") for n in (12, 44, 130, 520, 2100, N)]
    plans += [Plan("dumbbell", n, min(M, n * n // 8 + n), "distinct") for n in (20, 80, 628)]
    return plans


def collisions() -> list[Plan]:
    """For pairs kept under a key such as a * K + b."""
    return [
        Plan("hubs", n, 3 * n, "distinct", numbering, ranked=False)
        for n, numbering in product((40, 1100, N), ("up", "down"))
    ]


def last_item() -> list[Plan]:
    """For arrays one short: item 10,000 in each role, and again, to meet what it left behind."""
    shapes = ["ring", "hubs", "medley", "comet"]
    plans = [
        Plan(shape, N, N, values, numbering)
        for (shape, numbering), values in zip(
            product(shapes, ("up", "down")), cycle(["uniform", "negative", "positive"])
        )
    ]
    return [*plans, Plan("stranded", N, N, numbering="up"), *plans]


def extremes() -> list[Plan]:
    """The limits of N, M and the total at once, with tiny cases between them for stale state."""
    return [
        Plan("connected", N, M, "highest"),
        Plan("medley", 5, 6, "tiny"),
        Plan("sparse", N, N, "tiny"),
        Plan("medley", N, M, "near-equal", listing="by item"),
        Plan("stranded", N, M, "bounds"),
        Plan("ring", 3, 3, "negative"),
        Plan("components", N, M, "ties", ranked=False),
        Plan("bridges", N, M, "distinct"),
        Plan("threshold", N, M, "zeros"),
        Plan("path", N, N, numbering="up"),
        Plan("path", N, N, numbering="down"),
    ]


def depths() -> list[Plan]:
    """For a limit on rounds, on depth or on moves, whichever way a program's unions point."""
    plans = [
        Plan(shape, N, N, "distinct", numbering, listing)
        for shape, numbering in product(["ring", "lollipop", "couples"], ["up", "down"])
        for listing in ["best first", "worst first"]
    ]
    plans += [
        Plan("tournament", n, n, "distinct", numbering, "best first")
        for n, numbering in product([8192, N], ["up", "down", "shuffled"])
    ]
    return [*plans, Plan("tournament", N, M, "distinct"), Plan("triangles", N, N)]


def spans() -> list[Plan]:
    """For a sort that goes by the range of the values: each power of two, and its neighbours."""
    widths = [2**k + step for k in range(2, (2 * TOP).bit_length()) for step in (-1, 0, 1, 2)]
    return [Plan("medley", 10, 24, "crowded", crowd=Crowd(width)) for width in widths]


def slow_crowds(crowds: list[tuple[int, int]], listing: str) -> list[Plan]:
    """For a sort that is quadratic inside a bucket. Each crowd is a width and a step."""
    plans = [
        CLIQUE._replace(values="crowded", listing=listing, crowd=Crowd(*crowd, outliers=True))
        for crowd in crowds
    ]
    return plans * (MOST_CASES // len(plans))


def in_order() -> list[Plan]:
    """For a first or last pivot, and for pair arrays one short: the last line is always needed.

    It is also for readers that work in blocks. Every value is negative, so one that loses its sign
    or a digit changes the answer. The lines are equally long on every seed, and each value above
    -10,000 takes a byte less. The four highest values come from a search for those that make a
    minus sign the last byte of a block of 4 MiB, 16 MiB or 10 MB, and so of any block that divides
    one of these, and that cut a value in two at 8 MiB. test_cases.py checks these and more.
    """
    listings = ["best first", "best first", "worst first", "worst first"]
    return [
        Plan("wordy-feasible", N, M, "crowded", "up", listing, crowd=Crowd(M, highest=highest))
        for listing, highest in zip(listings, [-9930, -9830, -9999, -9945], strict=True)
    ] * 5


def slow_clique(listing: str) -> list[Plan]:
    """For a middle pivot, which this slows twice as much as `slow_comet`."""
    return [CLIQUE._replace(listing=listing)] * MOST_CASES


def slow_comet(numbering: str, listing: str) -> list[Plan]:
    """For deep trees in a union-find, and for a median-of-three pivot."""
    return [Plan("comet", N, M - 1, "distinct", numbering, listing)] * MOST_CASES


def longest() -> list[Plan]:
    """For read buffers. The last case is feasible, so that a program cannot do without its end."""
    wordy = Plan("wordy", N, M, "lowest", "up", "best first")
    return [wordy] * (MOST_CASES - 1) + [wordy._replace(shape="wordy-feasible")]
