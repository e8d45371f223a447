"""Cases as text: numbered for a program, and with nothing lost for a reader or a replay."""

import json
from collections.abc import Sequence

from fast_solver.problem import Instance
from fast_solver.problem.files.contest.plain import contest_text
from fast_solver.problem.instance import columns_of


def is_numbered(instance: Instance, first: int = 1) -> bool:
    """Whether its items are 1..N, in any order."""
    items, numbers = instance.items, range(first, first + len(instance.items))
    return items == numbers or (set(map(type, items)) == {int} and set(items) == set(numbers))


def in_number_order(instance: Instance) -> Sequence[object]:
    """The items that a program knows as 1..N. Those that are named so keep their numbers."""
    return range(1, len(instance.items) + 1) if is_numbered(instance) else instance.items


def for_a_program(instance: Instance) -> Instance:
    """On the items 1..N, with the smaller one first in each pair."""
    if instance.directed or instance.items == range(1, len(instance.items) + 1):
        return instance
    number = {x: i for i, x in enumerate(in_number_order(instance), 1)}
    pairs = ((*sorted([number[a], number[b]]), v) for a, b, v in instance.pairs)
    return Instance.from_pairs(pairs, items=number.values())


def has_contest_values(instance: Instance) -> bool:
    columns = columns_of(instance)
    return not columns.floats and isinstance(columns.packed, bytes)


def fits_the_contest_format(instance: Instance) -> bool:
    """Whether it would be read back as it is."""
    a, b, _ = columns_of(instance).arrays()
    is_in_order = is_numbered(instance) and list(instance.items) == sorted(instance.items)
    is_plain = has_contest_values(instance) and not instance.directed
    return is_plain and is_in_order and bool((a < b).all())


def whole_text(instances: Sequence[Instance], case: int | None = None) -> str:
    """The contest format if that loses nothing. Otherwise it is node-link JSON, of one case."""
    if all(map(fits_the_contest_format, instances)):
        return contest_text(instances)
    instance = instances[(case or 0) - 1]
    head = {"directed": instance.directed, "multigraph": False, "nodes": list(instance.items)}
    links = ({"source": a, "target": b, "weight": v} for a, b, v in instance.pairs)
    lines = ",\n".join(f"  {json.dumps(link, default=str)}" for link in links)
    return f'{json.dumps(head, default=str)[:-1]}, "links": [\n{lines}\n]}}\n'
