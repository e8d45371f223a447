"""Subtour cuts, for ``min_cycle_length``: of too few items, one has its backup outside them.

A whole point shows its short cycles. A fractional one hides them in sets of items whose arcs add up
to more than their number less 1. From each item, a set grows by the neighbour that is most strongly
tied to it, which is the maximum-adjacency order of minimum cut algorithms.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ilp_model.proof.question import Cycle
from ilp_model.search.cuts.view import View


def separate(view: View) -> Iterator[Cycle]:
    question = view.task.question
    if question.shortest_cycle <= 3:
        return
    ties = defaultdict[int, dict[int, float]](dict)
    for j in np.flatnonzero(view.values[: len(question.item_of)] > 1e-6).tolist():
        a, b = question.item_of[j], question.backup_of[j]
        ties[a][b] = ties[b][a] = ties[a].get(b, 0.0) + float(view.values[j])
    done = set[int]()
    for start in ties:
        if start in done:
            continue
        inside, pull, arcs, worst = set[int](), {start: 0.0}, 0.0, (0.01, frozenset[int]())
        while pull and len(inside) < question.shortest_cycle - 1:
            item = max(pull, key=pull.__getitem__)
            arcs += pull.pop(item)
            inside.add(item)
            if (excess := arcs - len(inside) + 1) > worst[0] + 1e-6:
                worst = excess, frozenset(inside)
            for other, tie in ties[item].items():
                if other not in inside:
                    pull[other] = pull.get(other, 0.0) + tie
        if worst[1]:
            done |= worst[1]
            yield worst[1]
