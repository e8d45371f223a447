"""A function as a map: each item at the place that the user gives it."""

from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from fast_solver.problem.drawing.function import Function, drawn_as_stranded, parents_of
from fast_solver.problem.drawing.paint import LONGEST_LABEL, MOST_FAINT, MOST_LABELS
from fast_solver.problem.drawing.style import FAINT, INK, LITERAL
from fast_solver.problem.errors import InputError, escaped, quoted
from fast_solver.problem.structure import components

MOST_ARROWS = 1000  # more become plain lines


def paint_at(function: Function, pos: Any, ax: Axes | None) -> Axes:
    """In the user's own coordinates, so that it can lie on top of a map of theirs."""
    places = np.array([place_of(pos, item) for item in function.items]).reshape(-1, 2)
    if ax is None:
        ax = pyplot.figure(figsize=(10, 7.5), layout="constrained").add_subplot(aspect="equal")
        ax.set_axis_off()
    parent, arrows = parents_of(function), function.backup or {}
    on_rings = {x for part in components(parent) if len(part.ring) > 1 for x in part.ring}
    stranded = drawn_as_stranded(function)
    roles = dict.fromkeys(on_rings, "ring") | dict.fromkeys(stranded, "stranded")
    inks = [INK[roles.get(x, "tree")] for x in range(len(places))]
    if len(function.a) <= MOST_FAINT:
        pairs = places[np.array([function.a, function.b], int).T]
        ax.add_collection(LineCollection(list(pairs), colors=FAINT, lw=0.4, alpha=0.4, zorder=1))
    if len(arrows) > MOST_ARROWS:
        lines = [places[[x, y]] for x, y in arrows.items()]
        ax.add_collection(LineCollection(lines, colors=[inks[x] for x in arrows], lw=0.6))
    for x, y in arrows.items() if len(arrows) <= MOST_ARROWS else ():
        style: Any = {"color": inks[x], "lw": 1.6 if x in on_rings else 0.8, "zorder": 2}
        ax.add_patch(
            FancyArrowPatch(places[x], places[y], arrowstyle="-|>", mutation_scale=9, **style)
        )
    ax.scatter(
        places[:, 0],
        places[:, 1],
        s=14 if len(places) <= MOST_ARROWS else 2,
        c=inks,
        lw=0,
        zorder=3,
    )
    for x, item in enumerate(function.items) if len(places) <= MOST_LABELS else ():
        label, style = escaped(item, LONGEST_LABEL), {"fontsize": 7, **LITERAL}
        ax.annotate(label, places[x], (3, 3), textcoords="offset points", **style)
    keys = ["arrows point to backups"] * (0 < len(arrows) <= MOST_ARROWS)
    keys += ["cycles in blue"] * bool(on_rings) + ["stranded items in red"] * bool(stranded)
    ax.set_title(f"{function.title}\n{', '.join(keys)}", fontsize=10, **LITERAL)
    return ax


def place_of(pos: Any, item: Any) -> tuple[float, float]:
    try:
        x, y = map(float, pos[item])
        if np.isfinite([x, y]).all():
            return x, y
    except (LookupError, TypeError, ValueError):
        pass
    raise InputError(f"pos must map each item to its (x, y), and has no place for {quoted(item)}")
