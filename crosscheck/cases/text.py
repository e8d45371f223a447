"""Cases as text: numbered for a program, and with nothing lost for a reader or a replay."""

import json
from collections.abc import Sequence

from fast_solver.problem import Instance
from fast_solver.problem.files.contest.plain import contest_text
from fast_solver.problem.instance import columns_of


def by_number(instance: Instance, first: int = 1) -> Sequence[object] | None:
    """The items in rising order if they are named 1..N, as numbers or as a table's text."""
    if instance.items == (numbers := range(first, first + len(instance.items))):
        return numbers
    named = {str(item): item for item in instance.items}
    return [named[str(k)] for k in numbers] if named.keys() == set(map(str, numbers)) else None


def for_a_program(instance: Instance) -> Instance:
    """On the items 1..N, with the smaller one first in each pair."""
    if instance.directed or instance.items == range(1, len(instance.items) + 1):
        return instance
    number = {x: i for i, x in enumerate(by_number(instance) or instance.items, 1)}
    pairs = ((*sorted([number[a], number[b]]), v) for a, b, v in instance.pairs)
    return Instance.from_pairs(pairs, items=number.values())


def has_contest_values(instance: Instance) -> bool:
    columns = columns_of(instance)
    return not columns.floats and isinstance(columns.packed, bytes)


def fits_the_contest_format(instance: Instance) -> bool:
    """Whether it would be read back as it is."""
    a, b, _ = columns_of(instance).arrays()
    is_in_order = list(instance.items) == list(range(1, len(instance.items) + 1))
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
