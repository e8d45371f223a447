"""A function as components: a ring, or one root, with trees that hang from it."""

from typing import NamedTuple

from fast_solver.problem.drawing.function import Function


class Component(NamedTuple):
    ring: list[int]  # positions in ``items``, each backed up by the next
    hanging: list[int]  # the other items, every one after its parent


def parents_of(function: Function) -> list[int]:
    """Each item's backup, or itself. Without a function, a spanning forest gives the shape."""
    parent = list(range(len(function.items)))
    if function.backup is not None:
        return [function.backup.get(x, x) for x in parent]
    neighbours: list[list[int]] = [[] for _ in parent]
    for a, b in zip(function.a, function.b, strict=True):
        neighbours[a].append(b)
        neighbours[b].append(a)
    seen: set[int] = set()
    for root in sorted(parent, key=lambda x: -len(neighbours[x])):
        queue = [] if root in seen else [root]
        seen.add(root)
        for x in queue:
            for y in neighbours[x]:
                if y not in seen:
                    seen.add(y)
                    parent[y] = x
                    queue.append(y)
    return parent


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
