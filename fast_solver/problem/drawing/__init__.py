"""Pictures of backup functions. Only this package needs matplotlib."""

import importlib.util
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fast_solver.problem.drawing.function import Function
from fast_solver.problem.errors import InputError, escaped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MISSING = "drawing needs matplotlib: pip install matplotlib"


def draw(function: Function, ax: "Axes | None", pos: Any = None) -> "Axes":
    """Draw on the given axes, or on a new pyplot figure of the right size."""
    if not importlib.util.find_spec("matplotlib"):
        raise ImportError(MISSING)
    from fast_solver.problem.drawing.paint import paint

    if pos is not None:
        from fast_solver.problem.drawing.places import paint_at

        return paint_at(function, pos, ax)
    if ax is not None:
        return paint(function, ax, resize=False)
    from matplotlib import pyplot

    return paint(function, pyplot.figure().add_subplot(), resize=True)


def check_can_save(name: str) -> None:
    """Fail before the solving, not after it."""
    if not importlib.util.find_spec("matplotlib"):
        raise InputError(MISSING)
    if Path(name).suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
        raise InputError(f"{escaped(name)}: a picture's name must end in .png, .svg, .pdf or .jpg")


def picture(function: Function, suffix: str) -> bytes:
    """The content of a picture's file, such as a .png, at most 4,000 pixels wide or high."""
    from matplotlib.figure import Figure

    from fast_solver.problem.drawing.paint import paint

    figure = Figure()  # without pyplot, which would look for a display
    paint(function, figure.add_subplot(), resize=True)
    file = io.BytesIO()
    figure.savefig(file, format=suffix[1:], dpi=min(150, 4000 / max(figure.get_size_inches())))
    return file.getvalue()
