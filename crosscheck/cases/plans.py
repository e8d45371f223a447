"""The cases that a default run holds on every seed. Each list is aimed at one kind of fault.

A plan is a recipe that has yet to get its seed. Equal plans in one batch are copies of one case.
"""

import math
from itertools import cycle, product

from crosscheck.cases.recipe import Recipe
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_CASES, MOST_ITEMS, MOST_PAIRS, TOP
from crosscheck.cases.values import Crowd, landmarks

N, M = MOST_ITEMS, MOST_PAIRS
CLIQUE = Recipe("dense", "distinct", 317, math.comb(316, 2) + 1)  # many pairs, on short lines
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


def sentinels() -> list[Recipe]:
    """For a total or a value that a program takes to mean "none". A ring uses all its pairs."""
    plans = [Recipe("ring", "landmarks", 300, 300)]
    for total in landmarks(N * TOP):
        n = max(FEWEST_ITEMS, math.ceil(abs(total) / TOP))
        plans.append(Recipe("ring", "round total", n, n, total=total))
    return plans


def sizes() -> list[Recipe]:
    """For arrays, blocks and narrow types that end at a round number or a power of two."""
    edges = [2**k + step for k in range(4, N.bit_length()) for step in (-1, 0, 1)]
    plans = []
    for n in edges + [size + step for size in ROUND_SIZES for step in (0, 1)]:
        # Item N is in all pairs but one, and then in the worst pair only.
        plans.append(Recipe("hubs", "uniform", n, n, numbering="down"))
        plans.append(Recipe("medley", "uniform", n, n + 3, numbering="up"))
    for m in [*ROUND_SIZES[3:], 10_000, 20_000, 25_000, 30_000, 40_000]:  # the last line is needed
        plans.append(Recipe("medley", "uniform", m // 5, m, listing="best first"))
    return plans


def bands() -> list[Recipe]:
    """For a fault that lives in one band of N or of density."""
    plans = [Recipe("medley", "uniform", n, n * 5 // 4) for n in steps(20, 1.07)]
    plans += [Recipe("stranded", "uniform", n, 2 * n) for n in steps(20, 2**0.5)]
    for row, n in enumerate(steps(12, 2**0.5)):
        most = min(M, math.comb(n - 1, 2) + 1)
        powers = [k for k in range(M.bit_length()) if k < 13 or (k + row) % 2]  # rows share costs
        counts = [2**k + row % 3 - 1 for k in powers if n < 2**k < most]
        if most < M or row % 2:
            counts.append(most)
        plans += [Recipe("medley", "uniform", n, m, listing="best first") for m in counts]
    return plans


def worst_pairs() -> list[Recipe]:
    """For programs that drop poor pairs or stop early: each optimum needs the very worst pair."""
    plans = [
        Recipe("dense", "distinct", size + 1, math.comb(size, 2) + 1)
        for size in (8, 12, 23, 45, 100, 316)
    ]
    plans += [Recipe("outpost", "distinct", n, math.comb(n - 3, 2) + 3) for n in (12, 40, 319)]
    plans += [Recipe("dumbbell", "distinct", n, n) for n in (12, 44, 130, 520, 2100, N)]
    plans += [Recipe("dumbbell", "distinct", n, min(M, n * n // 8 + n)) for n in (20, 80, 628)]
    return plans


def collisions() -> list[Recipe]:
    """For pairs kept under a key such as a * K + b."""
    return [
        Recipe("hubs", "distinct", n, 3 * n, numbering=numbering, ranked=False)
        for n, numbering in product((40, 1100, N), ("up", "down"))
    ]


def last_item() -> list[Recipe]:
    """For arrays one short: item 10,000 in each role, and again, to meet what it left behind."""
    shapes = ["ring", "hubs", "medley", "comet"]
    plans = [
        Recipe(shape, values, N, N, numbering=numbering)
        for (shape, numbering), values in zip(
            product(shapes, ("up", "down")), cycle(["uniform", "negative", "positive"])
        )
    ]
    return [*plans, Recipe("stranded", "uniform", N, N, numbering="up"), *plans]


def extremes() -> list[Recipe]:
    """The limits of N, M and the total at once, with tiny cases between them for stale state."""
    return [
        Recipe("connected", "highest", N, M),
        Recipe("medley", "tiny", 5, 6),
        Recipe("sparse", "tiny", N, N),
        Recipe("medley", "near-equal", N, M, listing="by item"),
        Recipe("stranded", "bounds", N, M),
        Recipe("ring", "negative", 3, 3),
        Recipe("components", "ties", N, M, ranked=False),
        Recipe("bridges", "distinct", N, M),
        Recipe("threshold", "zeros", N, M),
        Recipe("path", "uniform", N, N, numbering="up"),
        Recipe("path", "uniform", N, N, numbering="down"),
    ]


def depths() -> list[Recipe]:
    """For a limit on rounds, on depth or on moves, whichever way a program's unions point."""
    plans = [
        Recipe(shape, "distinct", N, N, numbering=numbering, listing=listing)
        for shape, numbering in product(["ring", "lollipop", "couples"], ["up", "down"])
        for listing in ["best first", "worst first"]
    ]
    plans += [
        Recipe("tournament", "distinct", n, n, numbering=numbering, listing="best first")
        for n, numbering in product([8192, N], ["up", "down", "shuffled"])
    ]
    return [*plans, Recipe("tournament", "distinct", N, M), Recipe("triangles", "uniform", N, N)]


def spans() -> list[Recipe]:
    """For a sort that goes by the range of the values: each power of two, and its neighbours."""
    widths = [2**k + step for k in range(2, (2 * TOP).bit_length()) for step in (-1, 0, 1, 2)]
    return [Recipe("medley", "crowded", 10, 24, crowd=Crowd(width)) for width in widths]


def slow_crowds(crowds: list[tuple[int, int]], listing: str) -> list[Recipe]:
    """For a sort that is quadratic inside a bucket. Each crowd is a width and a step."""
    plans = [
        CLIQUE._replace(values="crowded", listing=listing, crowd=Crowd(*crowd, outliers=True))
        for crowd in crowds
    ]
    return plans * (MOST_CASES // len(plans))


def in_order() -> list[Recipe]:
    """For a first or last pivot, and for pair arrays one short: the last line is always needed.

    It is also for readers that work in blocks. Every value is negative, so one that loses its sign
    or a digit changes the answer. The lines are equally long on every seed, and each value above
    -10,000 takes a byte less. The four highest values come from a search for those that make a
    minus sign the last byte of a block of 4 MiB, 16 MiB or 10 MB, and so of any block that divides
    one of these, and that cut a value in two at 8 MiB. test_cases.py checks these and more.
    """
    wordy = Recipe("wordy-feasible", "crowded", N, M, numbering="up")
    listings = ["best first", "best first", "worst first", "worst first"]
    return [
        wordy._replace(listing=listing, crowd=Crowd(M, highest=highest))
        for listing, highest in zip(listings, [-9930, -9830, -9999, -9945], strict=True)
    ] * 5


def under_rules(sizes: list[int], largest: int) -> list[Recipe]:
    """The same ideas on the three sizes given. Rules may turn the values round, so we do too.

    A clique with its best values on a few items stays small: it would stall a right solver that
    uses branch and bound.
    """
    plans, small = [], sizes[0]
    for n, ranked, values in product(sizes, (1, -1), ("distinct", "positive")):
        full, pendant = math.comb(n, 2), math.comb(n - 1, 2) + 1
        budgets = [("dense", full), ("dense", pendant), ("outpost", math.comb(n - 3, 2) + 3)]
        budgets += [("dumbbell", full), ("halves", n), ("broom", n), ("sun", n)]
        plans += [Recipe(shape, values, n, max(n, m), ranked) for shape, m in budgets]
        plans.append(Recipe("dense", values, n, max(n, pendant), ranked, ring=True))
        crowded = "hubs" if values == "distinct" else "halves"
        plans.append(Recipe(crowded, values, small, 7 * small // 2, ranked))
    for n, shape in product(sizes, ("ring", "connected", "medley")):
        kinds = ["highest", "lowest", "bounds", "ties", "zeros"]
        plans += [Recipe(shape, values, n, 2 * n) for values in kinds]
    for n, width in zip([sizes[-1]] * 6 + [largest] * 3, cycle([2, 10, 1000])):  # large totals
        for shape, highest in ("connected", TOP), ("medley", TOP), ("connected", width - 1 - TOP):
            plans.append(Recipe(shape, "crowded", n, 2 * n, crowd=Crowd(width, highest=highest)))
    return sorted(plans, key=lambda plan: plan.n)


def slow_clique(listing: str) -> list[Recipe]:
    """For a middle pivot, which this slows twice as much as `slow_comet`."""
    return [CLIQUE._replace(listing=listing)] * MOST_CASES


def slow_comet(numbering: str, listing: str) -> list[Recipe]:
    """For deep trees in a union-find, and for a median-of-three pivot."""
    comet = Recipe("comet", "distinct", N, M - 1, numbering=numbering, listing=listing)
    return [comet] * MOST_CASES


def longest() -> list[Recipe]:
    """For read buffers. The last case is feasible, so that a program cannot do without its end."""
    wordy = Recipe("wordy", "lowest", N, M, numbering="up", listing="best first")
    return [wordy] * (MOST_CASES - 1) + [wordy._replace(shape="wordy-feasible")]
