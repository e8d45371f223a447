"""A function as a map: each item at the place that the user gives it."""

from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from fast_solver.problem.drawing.function import Function, drawn_as_stranded, parents_of
from fast_solver.problem.drawing.paint import (
    FONT,
    LONGEST_LABEL,
    MOST_FAINT,
    MOST_LABELS,
    half_size,
)
from fast_solver.problem.drawing.style import FAINT, INK, LITERAL
from fast_solver.problem.drawing.tags import place_tags
from fast_solver.problem.errors import InputError, escaped, quoted
from fast_solver.problem.structure import components

MOST_ARROWS = 1000  # more become plain lines
NAME_SIZE = 7  # points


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
    size = 14 if len(places) <= MOST_ARROWS else 2
    ax.scatter(places[:, 0], places[:, 1], s=size, c=inks, lw=0, zorder=3)
    if len(places) <= MOST_LABELS:
        name_places(ax, [escaped(item, LONGEST_LABEL) for item in function.items], places)
    keys = ["arrows point to backups"] * (0 < len(arrows) <= MOST_ARROWS)
    keys += ["cycles in blue"] * bool(on_rings) + ["stranded items in red"] * bool(stranded)
    ax.set_title(f"{function.title}\n{', '.join(keys)}", fontsize=10, **LITERAL)
    return ax


def name_places(ax: Axes, labels: list[str], places: Any) -> None:
    """Each name goes where there is room near its dot, and else just above it."""
    ax.autoscale_view()
    to_points = 72 / ax.figure.dpi
    box = ax.get_window_extent().padded(2 * NAME_SIZE / to_points)  # a name may jut out
    dots = dict(enumerate((ax.transData.transform(places) - box.min) @ [1, 1j] * to_points))
    sizes = {x: half_size(label) * NAME_SIZE / FONT - 1 - 1j for x, label in enumerate(labels)}
    tags = place_tags(dots, sizes, {}, complex(*box.size) * to_points)
    line = {"arrowstyle": "-", "lw": 0.5, "ls": ":", "shrinkA": 0}
    style: Any = {"ha": "center", "va": "center", "fontsize": NAME_SIZE, **LITERAL}
    style["bbox"] = {"fc": "white", "lw": 0, "alpha": 0.8, "pad": 0.5}  # over any arrow
    for x, label in enumerate(labels):
        away = tags[x] - dots[x] if x in tags else NAME_SIZE * 1j
        offset = away.real, away.imag
        ax.annotate(label, places[x], offset, textcoords="offset points", arrowprops=line, **style)


def place_of(pos: Any, item: Any) -> tuple[float, float]:
    try:
        x, y = map(float, pos[item])
        if np.isfinite([x, y]).all():
            return x, y
    except (LookupError, TypeError, ValueError):
        pass
    raise InputError(f"pos must map each item to its (x, y), and has no place for {quoted(item)}")
