"""Put a function on matplotlib axes: as labels, as dots with a few tags, or as a chart."""

import cmath
import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from fast_solver.problem.drawing.chart import chart
from fast_solver.problem.drawing.function import Function, drawn_as_stranded, parents_of
from fast_solver.problem.drawing.layout import Layout, lay_out
from fast_solver.problem.drawing.style import FAINT, FILL, INK, LITERAL
from fast_solver.problem.drawing.tags import place_tags, worth_naming
from fast_solver.problem.errors import escaped
from fast_solver.problem.structure import components

MOST_LABELS = 120  # more items become dots
MOST_DOTS = 20_000  # more items become a chart
MOST_FAINT = 1500  # more unused pairs would hide the dots
LONGEST_LABEL = 28  # characters
FONT, PAD, TITLE_ROOM = 9.0, 3.0, 44.0  # points
TAG_SCALE = 0.9  # the size of a dot's tag, next to a label's


def paint(function: Function, ax: Axes, resize: bool) -> Axes:
    """Draw the function. With ``resize`` the figure takes its size, and otherwise it is scaled."""
    items = function.items
    if len(items) > MOST_DOTS:
        return chart(function, ax)
    parent = parents_of(function)
    labels = [escaped(x, LONGEST_LABEL) for x in items] if len(items) <= MOST_LABELS else []
    sizes = list(map(half_size, labels))
    parts = components(parent)
    layout = lay_out(parts, parent, sizes or None)
    scale = fit(ax, layout.extent, resize, dots=len(items) > MOST_LABELS)

    stranded = drawn_as_stranded(function)
    roles = [
        "stranded" if x in stranded else "ring" if x in layout.centres else "tree"
        for x in range(len(items))
    ]
    arrows = function.backup or {}
    a, b = function.a, function.b
    unused = [
        (x, y) for x, y in zip(a, b, strict=True) if arrows.get(x) != y and arrows.get(y) != x
    ]
    unused = list(dict.fromkeys((min(pair), max(pair)) for pair in unused))  # one line for two arcs
    if len(unused) > MOST_FAINT and not labels:
        unused = [] if arrows else [(x, y) for x, y in enumerate(parent) if x != y]
    faint = [points([layout.places[x], layout.places[y]]) for x, y in unused]
    alpha = min(0.8, 6 / math.sqrt(len(faint) + 1)) if arrows else 0.8
    ax.add_collection(LineCollection(faint, colors=FAINT, linewidths=0.6, alpha=alpha, zorder=0))
    if labels:
        paint_labelled(ax, layout, arrows, roles, labels, sizes, scale)
    else:
        paint_dots(ax, layout, arrows, roles)
        named = worth_naming(parts, parent, stranded)
        tags = {x: escaped(items[x], LONGEST_LABEL) for x in named}
        paint_tags(ax, layout, tags, roles, scale)

    keys = ["arrows point to backups"] if arrows and labels else []
    keys += ["cycles in blue"] * bool(layout.centres) + ["stranded items in red"] * bool(stranded)
    keys += ["unused pairs faint"] * bool(faint and arrows)
    keys += ["some items named"] * bool(items and not labels)
    keys += ["a partial solution shows the rest"] * (function.backup is None)
    ax.set_title(f"{function.title}\n{', '.join(keys)}", fontsize=10, **LITERAL)
    return ax


def half_size(label: str) -> complex:
    """Half the width and half the height of a label's box, in points."""
    font = FontProperties(size=FONT)
    with warnings.catch_warnings(action="ignore"):  # a missing glyph is reported when it is drawn
        width, _, _ = text_to_path.get_text_width_height_descent(label, font, ismath=False)
    return complex(0.53 * width + PAD, 0.55 * FONT + PAD)  # hinting widens text a little


def fit(ax: Axes, extent: complex, resize: bool, dots: bool) -> float:
    """Fit the layout into the axes, and return how many points one of its units takes."""
    width, height = max(extent.real, 1), max(extent.imag, 1)
    figure = ax.figure.figure  # the root, if the axes are in a subfigure
    assert isinstance(figure, Figure)
    if resize:
        longer = max(width, height)
        # The least and the most points for the longer side. Dots can shrink, and labels should not.
        least, most = (min(800, 2.5 * longer), 800) if dots else (min(300, 1.5 * longer), 2600)
        zoom = min(max(longer, least), most) / longer
        across, down = max(width * zoom, 480), height * zoom + TITLE_ROOM
        figure.set_layout_engine("none")
        figure.set_size_inches(across / 72, down / 72)
        ax.set_position((0, 0, 1, 1 - TITLE_ROOM / down))
    ax.set(xlim=(0, width), ylim=(height, 0), aspect="equal")
    ax.set_axis_off()
    box = ax.get_window_extent()
    return float(min(box.width / width, box.height / height) * 72 / figure.dpi)


def route(layout: Layout, x: int, y: int, steps: int = 60) -> list[complex]:
    """The line from an item to its backup: straight, or in steps round the ring that it is on."""
    start, end = layout.places[x], layout.places[y]
    if x not in layout.centres:
        return [start, end]
    centre = layout.centres[x]
    turn = cmath.phase((end - centre) / (start - centre)) % math.tau
    return [centre + (start - centre) * cmath.rect(1, turn * k / steps) for k in range(steps + 1)]


def write_label(ax: Axes, label: str, place: complex, role: str, scale: float) -> None:
    """Write a name in a box of its role's colours."""
    box = {"boxstyle": f"round,pad={0.8 * PAD / FONT}", "fc": FILL[role], "ec": INK[role]}
    box |= {"linestyle": "--" if role == "stranded" else "-"}
    style = {"ha": "center", "va": "center", "bbox": box | {"lw": 0.7 * scale}, **LITERAL}
    ax.text(place.real, place.imag, label, fontsize=FONT * scale, zorder=5, **style)


def paint_labelled(
    ax: Axes,
    layout: Layout,
    arrows: dict[int, int],
    roles: list[str],
    labels: list[str],
    sizes: list[complex],
    scale: float,
) -> None:
    """Draw every item as its name in a box, with an arrow that ends at its backup's box."""
    for label, place, role in zip(labels, layout.places, roles, strict=True):
        write_label(ax, label, place, role, scale)

    def outside(place: complex, x: int) -> bool:
        offset = place - layout.places[x]
        return abs(offset.real) > sizes[x].real or abs(offset.imag) > sizes[x].imag

    for x, y in arrows.items():
        line = route(layout, x, y)
        if len(line) == 2:
            line = np.linspace(line[0], line[1], int(abs(line[1] - line[0])) + 2).tolist()
        del line[next(k for k, place in enumerate(line) if not outside(place, y)) :]
        line = line if x in layout.centres else [line[0], line[-1]]
        ax.add_patch(
            FancyArrowPatch(
                path=Path(points(line)),
                arrowstyle="-|>",
                mutation_scale=(11 if roles[x] == "ring" else 8) * scale,
                linewidth=(1.6 if roles[x] == "ring" else 0.8) * scale,
                color=INK[roles[x]],
                zorder=2,
            )
        )


def paint_dots(ax: Axes, layout: Layout, arrows: dict[int, int], roles: list[str]) -> None:
    """Draw every item as a dot, with a line to its backup. The more there are, the finer."""
    steps = 20 if len(layout.centres) < 2000 else 6  # fine enough for the rings to look round
    lines = [points(route(layout, x, y, steps)) for x, y in arrows.items()]
    thin = min(0.8, 25 / math.sqrt(len(roles) + 1))
    widths = [1.8 if roles[x] == "ring" else thin for x in arrows]
    ax.add_collection(LineCollection(lines, colors=[INK[roles[x]] for x in arrows], lw=widths))
    for role, size in ("tree", 6 * thin**2), ("ring", 12 * thin), ("stranded", 16):
        dots = points(place for place, its in zip(layout.places, roles, strict=True) if its == role)
        ax.scatter(dots[:, 0], dots[:, 1], s=size, color=INK[role], linewidths=0, zorder=3)


def paint_tags(
    ax: Axes, layout: Layout, labels: dict[int, str], roles: list[str], scale: float
) -> None:
    """Write these names beside their dots. They stay readable however far the dots shrink."""
    dots = {x: layout.places[x] * scale for x in labels}  # in points, as the sizes are
    centres = {x: layout.centres[x] * scale for x in labels if x in layout.centres}
    sizes = {x: half_size(label) * TAG_SCALE + 1 + 1j for x, label in labels.items()}
    tags = place_tags(dots, sizes, centres, layout.extent * scale)
    for x, tag in tags.items():
        write_label(ax, labels[x], tag / scale, roles[x], TAG_SCALE)
    colours = [INK[roles[x]] for x in tags]
    lines = [points([layout.places[x], tag / scale]) for x, tag in tags.items()]
    ax.add_collection(LineCollection(lines, colors=colours, lw=0.7, linestyles=":", zorder=4))
    named = points(layout.places[x] for x in tags)
    ax.scatter(named[:, 0], named[:, 1], s=22, c=colours, edgecolors="white", lw=0.7, zorder=4)


def points(places: Iterable[complex]) -> Any:
    """Places as the rows of (x, y) that matplotlib takes."""
    return np.array([(place.real, place.imag) for place in places]).reshape(-1, 2)
