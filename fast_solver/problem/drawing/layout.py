"""Where each item goes. Places are complex numbers, in points; a size is half a label's box."""

import cmath
import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, count, islice
from typing import NamedTuple

from fast_solver.problem.structure import Component

ARROW = 17.0  # the least room between an item and its backup
GAP = 2.5  # between other labels
MARGIN = 12.0  # around a component
CROWDING = 9.0  # how much further out each sibling puts an item
LEAF = 0.65  # the widest angle that one leaf takes
ASPECT = 1.5  # the width that a picture aims at, over its height


class Layout(NamedTuple):
    places: list[complex]  # of each item
    centres: dict[int, complex]  # of the ring that an item is on
    extent: complex  # the width and height of the whole


def lay_out(parts: list[Component], parent: list[int], sizes: list[complex] | None) -> Layout:
    """Lay out each component, and pack them. Without sizes, items are dots that may touch."""
    boxes = []
    for part in parts:
        places = place_labels(part, parent, sizes) if sizes else place_dots(part, parent)
        pads = {x: (sizes[x] if sizes else 0) + MARGIN * (1 + 1j) for x in places}
        corners = [place + side * pads[x] for x, place in places.items() for side in (-1, 1)]
        if len(part.ring) > 1:
            corners += [side * (abs(places[part.ring[0]]) + MARGIN) * (1 + 1j) for side in (-1, 1)]
        low = complex(min(p.real for p in corners), min(p.imag for p in corners))
        high = complex(max(p.real for p in corners), max(p.imag for p in corners))
        boxes.append((part, places, low, high - low))

    boxes.sort(key=lambda box: -box[3].imag)
    outlines = [size for *_, size in boxes]
    side = math.sqrt(sum(size.real * size.imag for size in outlines))
    origins, extent = min(
        (pack_in_rows(outlines, side * k / 10) for k in range(10, 26)),
        key=lambda packing: max(packing[1].real, ASPECT * packing[1].imag),
    )
    everything = [0j] * len(parent)
    centres: dict[int, complex] = {}
    for (part, places, low, _), origin in zip(boxes, origins, strict=True):
        for x, place in places.items():
            everything[x] = place + origin - low
        centres |= dict.fromkeys(part.ring if len(part.ring) > 1 else (), origin - low)
    return Layout(everything, centres, extent)


def pack_in_rows(sizes: list[complex], width: float) -> tuple[list[complex], complex]:
    """Boxes in rows of this width, the tallest first: where each starts, and the whole extent."""
    origins = []
    left = top = bottom = right = 0.0
    for size in sizes:
        if left + size.real > width:
            left, top = 0.0, bottom
        origins.append(complex(left, top))
        left, bottom = left + size.real, max(bottom, top + size.imag)
        right = max(right, left)
    return origins, complex(right, bottom)


def directions(part: Component, parent: list[int]) -> tuple[dict[int, float], dict[int, int]]:
    """Each item's direction and its root on the ring.

    A ring item's direction is from the centre. Its tree fans out from it, away from the ring, with
    an equal angle for each leaf. The largest tree faces left, since labels stack best sideways.
    """
    leaves = dict.fromkeys(part.ring + part.hanging, 0.0)
    for x in reversed(part.hanging):
        leaves[x] = max(leaves[x], 1)
        leaves[parent[x]] += leaves[x]
    mean = sum(leaves[x] for x in part.ring) / len(part.ring)
    shares = {x: leaves[x] + (8 if len(part.ring) < 6 else 1) * mean + 1 for x in part.ring}
    whole, turned = sum(shares.values()), 0.0
    angle, unit = {}, {}
    for x, share in shares.items():
        angle[x], turned = (turned + share / 2) * math.tau / whole, turned + share
        wedge = math.tau * max(share / whole, leaves[x] / (mean * len(part.ring) or 1))
        widest = math.tau if len(part.ring) == 1 else 0.92 * math.pi
        unit[x] = min(min(wedge, widest) / (leaves[x] or 1), LEAF if widest < math.pi else 2.1)
    facing = angle[max(part.ring, key=leaves.__getitem__)] + math.pi
    angle = {x: direction - facing for x, direction in angle.items()}
    start = {x: angle[x] - leaves[x] * unit[x] / 2 for x in part.ring}
    root = {x: x for x in part.ring}
    for x in part.hanging:
        root[x], start[x] = root[parent[x]], start[parent[x]]
        start[parent[x]] += leaves[x] * unit[root[x]]
        angle[x] = start[x] + leaves[x] * unit[root[x]] / 2
    return angle, root


def place_dots(part: Component, parent: list[int]) -> dict[int, complex]:
    """Put the ring round 0, and each other item further out the more steps it is from the ring."""
    angle, root = directions(part, parent)
    depth = dict.fromkeys(part.ring, 0)
    for x in part.hanging:
        depth[x] = depth[parent[x]] + 1
    inner = 0 if len(part.ring) == 1 else 6 * math.sqrt(len(part.ring)) + math.sqrt(len(depth))
    step = 10 * math.sqrt(len(part.hanging)) / (max(depth.values()) or 1)
    return {
        x: cmath.rect(inner, angle[root[x]]) + cmath.rect(step * depth[x], angle[x]) for x in depth
    }


def place_labels(part: Component, parent: list[int], sizes: list[complex]) -> dict[int, complex]:
    """Widen the ring until its labels fit, then put each other item near its parent."""
    angle, root = directions(part, parent)

    def apart(x: int, y: int, offset: complex) -> bool:
        """Is there room between two labels this far apart, and for an arrow if one joins them?"""
        gap = ARROW if y == parent[x] or x == parent[y] else GAP
        room = sizes[x] + sizes[y]
        return abs(offset.real) >= room.real + gap or abs(offset.imag) >= room.imag + gap

    radius = 0 if len(part.ring) == 1 else 34 + 2 * math.sqrt(len(part.hanging))
    while True:
        places = {x: cmath.rect(radius, angle[x]) for x in part.ring}
        if all(apart(x, y, places[x] - places[y]) for x, y in combinations(part.ring, 2)):
            break
        radius *= 1.04

    def candidates(x: int) -> Iterator[complex]:
        """Places off the ring and off other labels, the nearest to the ideal first."""
        origin = places[root[x]]
        inner = abs(places[parent[x]] - origin) + CROWDING * (children[parent[x]] - 1)
        for cost in count(2):
            for aside in (0, 1, -1, 2, -2, 3, -3)[: 2 * (cost // 3) + 1]:
                offset = complex(inner + 6 * (cost - 3 * abs(aside)), 7 * aside)
                place = origin + offset * cmath.rect(1, angle[x])
                across = max(0, abs(place.real) - sizes[x].real)
                off_ring = math.hypot(across, max(0, abs(place.imag) - sizes[x].imag)) >= radius
                if off_ring and all(apart(x, y, place - other) for y, other in places.items()):
                    yield place

    def is_clear(x: int, place: complex) -> bool:
        """No arrow passes under this label, and its arrow under no other."""
        others = (y for y in places if y != parent[x])
        return not any(crosses(*arrow, place, sizes[x]) for arrow in arrows) and not any(
            crosses(place, places[parent[x]], places[y], sizes[y]) for y in others
        )

    arrows: list[tuple[complex, complex]] = []
    children = Counter(parent[x] for x in part.hanging)
    for x in part.hanging:
        nearest = list(islice(candidates(x), 160))
        places[x] = next((place for place in nearest if is_clear(x, place)), nearest[0])
        arrows.append((places[x], places[parent[x]]))
    return places


def crosses(start: complex, end: complex, centre: complex, size: complex) -> bool:
    """Does the segment meet the box? They are apart if one of three axes separates them."""
    middle, half = (start + end) / 2 - centre, (end - start) / 2
    across, down = abs(half.real), abs(half.imag)
    return (
        abs(middle.real) <= size.real + across
        and abs(middle.imag) <= size.imag + down
        and abs((half.conjugate() * middle).imag) <= size.real * down + size.imag * across
    )
