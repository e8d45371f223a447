"""A function as components: a ring, or one root, with trees that hang from it."""

from typing import NamedTuple


class Component(NamedTuple):
    ring: list[int]  # positions in ``items``, each backed up by the next
    hanging: list[int]  # the other items, every one after its parent


def components(parent: list[int]) -> list[Component]:
    """Split the items into components, the largest first."""
    children: list[list[int]] = [[] for _ in parent]
    for x, y in enumerate(parent):
        children[y].append(x)
    found, seen = [], [False] * len(parent)
    for x in range(len(parent)):
        if seen[x]:
            continue
        while not seen[x]:  # following backups ends on the ring
            seen[x], x = True, parent[x]
        ring = [x]
        while parent[ring[-1]] != x:
            ring.append(parent[ring[-1]])
        on_ring = set(ring)
        hanging = [y for x in ring for y in children[x] if y not in on_ring]
        for x in hanging:
            hanging += children[x]
        for x in ring + hanging:
            seen[x] = True
        found.append(Component(ring, hanging))
    return sorted(found, key=lambda component: -len(component.ring) - len(component.hanging))


def depths(parent: list[int]) -> list[int]:
    """How many backups lead from each item to a ring, or to a root, which is its own parent."""
    found = [0] * len(parent)
    for part in components(parent):
        for x in part.hanging:
            found[x] = found[parent[x]] + 1
    return found
