"""A histogram of the values, for a function with too many items to draw."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from fast_solver.problem.convert.values import Value
from fast_solver.problem.drawing.function import Function, parents_of, short
from fast_solver.problem.drawing.style import FAINT, INK, LITERAL
from fast_solver.problem.errors import counted, escaped
from fast_solver.problem.structure import components

BARS = 60


def chart(function: Function, ax: Axes) -> Axes:
    """Show which values were used, and name the largest hubs in the title."""
    ax.set_title("\n".join([function.title, *shape_in_words(function)]), fontsize=10, **LITERAL)
    ax.set(xlabel="value", ylabel="pairs")
    if not function.values:
        ax.set(xticks=[], yticks=[])
        ax.text(0.5, 0.5, "no pairs", ha="center", transform=ax.transAxes)
        return ax
    least, most = Fraction(min(function.values)), Fraction(max(function.values))
    origin, exponent = origin_and_exponent(least, most)
    values = on_axis(function.values, origin, exponent)
    low, high = values.min(), values.max()
    if high - low < BARS and (values == values.round()).all():
        edges = np.arange(low - 1.5, high + 2).tolist()  # a bar for each whole number
    else:
        edges = np.linspace(low, high, BARS + 1).tolist()
    ax.hist(values, bins=edges, color=FAINT, label="all pairs")
    if function.values_used:
        used = on_axis(function.values_used, origin, exponent)
        ax.hist(used, bins=edges, color=INK["ring"], label="pairs used")
    if least == most:
        ax.set_xticks([0], [short(function.values[0])])
    else:
        above = f" above the least, {short(min(function.values))}" if origin else ""
        unit = f", in units of 1e{exponent:+}" if exponent else ""
        ax.set_xlabel(f"value{above}{unit}")
        ax.locator_params("x", nbins=5)
    ax.margins(y=0.15)  # room for the legend
    ax.legend(ncols=2, loc="upper center", frameon=False)
    return ax


def shape_in_words(function: Function) -> list[str]:
    """A line on the cycles and a line on the hubs, where there are any."""
    if not function.backup:
        return []
    lines = []
    lengths = [len(part.ring) for part in components(parents_of(function)) if len(part.ring) > 1]
    if lengths:
        longest = "the longest " if len(lengths) > 1 else ""
        lines.append(f"{counted(len(lengths), 'cycle')}, {longest}of {max(lengths):,} items")
    loads = Counter(function.backup.values()).most_common(3)
    hubs = [f"{escaped(function.items[x], 14)} ({load:,})" for x, load in loads if load > 1]
    if hubs:
        lines.append(f"backing up most: {', '.join(hubs)}")
    return lines


def origin_and_exponent(least: Fraction, most: Fraction) -> tuple[Fraction, int]:
    """An axis on which floats tell the values apart. It shows (value - origin) / 10**exponent.

    Both are 0 for everyday values. Values from 10**17 to 10**17 + 5 get the origin 10**17, and
    values up to 10**400 get the exponent 400.
    """
    close_together = (most - least) * 10**9 <= abs(least)
    origin = least if close_together else Fraction(0)
    reach = max(abs(least - origin), abs(most - origin)) or Fraction(1)
    exponent = math.floor(math.log10(reach.numerator) - math.log10(reach.denominator))
    return origin, exponent if abs(exponent) > 30 else 0


def on_axis(values: Sequence[Value], origin: Fraction, exponent: int) -> np.ndarray:
    """The values as floats on that axis. They are rounded only after they are moved and scaled."""
    if not origin and not exponent:
        return np.array(values, float)
    unit = Fraction(10) ** exponent
    moved = {value: float((Fraction(value) - origin) / unit) for value in set(values)}
    return np.array([moved[value] for value in values])
