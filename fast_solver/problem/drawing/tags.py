"""Which dots of a large picture get a tag with their name, and where each tag goes."""

import cmath
import math
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from fast_solver.problem.drawing.layout import crosses
from fast_solver.problem.structure import Component

HUBS, STRANDED, PER_CYCLE, CYCLE_TAGS = 15, 8, 8, 45  # the most tags of each kind
LEAST_LOAD = 3  # a hub backs up at least this many items
DISTANCES = (5, 14, 26, 40)  # in points, from a dot to the edge of its tag
DIRECTIONS = 12


def worth_naming(parts: list[Component], parent: list[int], stranded: set[int]) -> list[int]:
    """The largest hubs, then items on cycles, then stranded items: the first get the best places.

    Cycles take turns, so that each has one name before any has two.
    """
    loads = Counter(y for x, y in enumerate(parent) if x != y)
    hubs = [x for x, load in loads.most_common(HUBS) if load >= LEAST_LOAD]
    rings = [spread(part.ring, PER_CYCLE) for part in parts if len(part.ring) > 1]
    on_cycles = [x for turn in zip_longest(*rings) for x in turn if x is not None]
    chosen = hubs + on_cycles[:CYCLE_TAGS] + spread(sorted(stranded), STRANDED)
    return list(dict.fromkeys(chosen))


def spread(items: list[int], most: int) -> list[int]:
    """All the items, or ``most`` of them at even steps."""
    count = min(len(items), most)
    return [items[k * len(items) // count] for k in range(count)]


def place_tags(
    dots: dict[int, complex], sizes: dict[int, complex], centres: dict[int, complex], room: complex
) -> dict[int, complex]:
    """The middle of each dot's tag. A dot with no free place near it gets none.

    A tag stays between 0 and ``room``, and covers no other tag, none of ``dots``, and no line from
    a dot to its tag. A ring's only tag goes inside it, and several go round the outside.
    """
    tags: dict[int, complex] = {}

    def is_free(x: int, place: complex) -> bool:
        size = sizes[x]
        low, spare = place - size, room - place - size
        if min(low.real, low.imag, spare.real, spare.imag) < 0:
            return False
        return not any(covers(place, size + 2 + 2j, dot) for dot in dots.values()) and not any(
            covers(place, size + sizes[y], tag)
            or crosses(dots[y], tag, place, size)
            or crosses(dots[x], place, tag, sizes[y])
            for y, tag in tags.items()
        )

    named_on_ring = Counter(centres.values())
    for x, dot in dots.items():
        preferred = -math.pi / 2  # upwards
        if x in centres:
            outwards = dot - centres[x]
            preferred = cmath.phase(outwards if named_on_ring[centres[x]] > 1 else -outwards)
        free = (place for place in places_near(dot, sizes[x], preferred) if is_free(x, place))
        if (place := next(free, None)) is not None:
            tags[x] = place
    return tags


def places_near(dot: complex, size: complex, preferred: float) -> Iterator[complex]:
    """Middles for a tag beside a dot: the nearest first, and those in the preferred direction."""
    turns = sorted(range(-DIRECTIONS // 2, DIRECTIONS // 2), key=abs)
    for distance in DISTANCES:
        for turn in turns:
            way = cmath.rect(1, preferred + turn * math.tau / DIRECTIONS)
            to_edge = 1 / max(abs(way.real) / size.real, abs(way.imag) / size.imag)
            yield dot + way * (to_edge + distance)


def covers(middle: complex, size: complex, point: complex) -> bool:
    """Is the point inside the box?"""
    return abs((point - middle).real) < size.real and abs((point - middle).imag) < size.imag
