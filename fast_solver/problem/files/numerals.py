"""Numbers as people write them in tables: ``-3``, ``1e-5``, ``0,5``, ``1,234.5``, ``1 234``."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.limits import INT64_MAX, INT64_MIN

Blame = Callable[[int, str], InputError]  # makes the error for the cell at a position
MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "+nan", "null", "none", "-", ".", "?"}
INFINITE = {sign + name for sign in ("", "+", "-") for name in ("inf", "infinity")}
GAPS = dict.fromkeys(MISSING, math.nan) | {cell: float(cell) for cell in INFINITE}
STRAY_COMMA = re.compile(",(?:(?![0-9])|(?<![0-9],))").search
LONGEST_NUMBER = 400
MINUS, SPACERS = "\u2212", " '\u2019\u00a0\u2009\u202f"
OTHER = {".": ",", ",": "."}


def whole_part(grouper: str) -> str:
    return f"(?:[0-9]++|[1-9][0-9]{{0,2}}(?:[{grouper}{SPACERS}][0-9]{{3}})++)"


SIGN, EXPONENT = f"[-+{MINUS}]?", "(?:[eE][-+]?[0-9]+)?"
WRITTEN_WITH = {
    ".": re.compile(rf"{SIGN}(?:{whole_part(',')}(?:\.[0-9]*)?|\.[0-9]+){EXPONENT}").fullmatch,
    ",": re.compile(rf"{SIGN}{whole_part('.')}(?:,[0-9]+)?{EXPONENT}").fullmatch,
}


def is_number(cell: str) -> bool:
    return bool(WRITTEN_WITH["."](cell) or WRITTEN_WITH[","](cell))


def is_count(cell: str) -> bool:
    """Plain digits, few enough for 64 bits."""
    return cell.isascii() and cell.isdigit() and len(cell) <= 18


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_gap(cell: str) -> bool:
    return cell.lower() in GAPS


def gap_value(cell: str) -> float | None:
    """NaN for an empty cell or ``NA``, an infinity for ``inf``, and None for anything else."""
    return GAPS.get(cell.lower())


def is_no_pair(cell: str, missing: float | None) -> bool:
    """Is it the gap or the infinity that ``--missing`` names?"""
    gap = gap_value(cell)
    return gap is not None and (gap == missing or (gap != gap and missing != missing))


def is_meant_as_value(cell: str) -> bool:
    """A number, or what stands in a number's place: nothing, ``NA``, ``inf``, ``5kg``."""
    starts_like_one = re.match(f"{SIGN}[.$]?[0-9]|#[A-Z/0]+[!?]", cell)
    return is_gap(cell) or bool(starts_like_one)


def mark_shown(cells: Sequence[str]) -> str | None:
    """The decimal mark of the first cell that can be read one way only, such as ``0,5``."""
    for cell in cells:
        if len(marks := [mark for mark in OTHER if WRITTEN_WITH[mark](cell)]) == 1:
            return marks[0]
    return None


def with_points(text: str) -> str:
    """Numbers with decimal commas as ``float`` takes them, or "" if they need a closer look."""
    return "" if "." in text or STRAY_COMMA(text) else text.replace(",", ".")


def parse(
    cells: Sequence[str], blame: Blame, mark: str | None = None, points_may_group: bool = False
) -> list[int] | list[int | float]:
    """Finite numbers, all with one decimal mark. Without ``mark``, the cells must show which.

    ``1.234`` shows a decimal point, unless ``points_may_group`` says that the file looks European.
    """
    text = "".join(cells)
    longest = max(map(len, cells), default=0)
    if text.isascii() and "_" not in text:  # nearly every file ends here
        with suppress(ValueError):
            if longest <= 18:
                return list(map(int, cells))
        points = "," not in text and (mark == "." or not (mark or points_may_group))
        commas = "," in text and (mark or mark_shown(cells)) == ","
        with suppress(ValueError):
            plain = with_points("\0".join(cells)).split("\0") if commas else cells
            floats = list(map(float, plain))
            exact = max(map(abs, floats)) < 2**53 and "n" not in text.lower()  # so no nan either
            if exact and (points or commas):
                return list(floats) if re.search("[.,eE]", text) else list(map(int, floats))
    mark = mark or decimal_mark(cells, blame, points_may_group)
    return [number(cell, mark, blame, i) for i, cell in enumerate(cells)]


def decimal_mark(cells: Sequence[str], blame: Blame, points_may_group: bool) -> str:
    either: dict[str, int] = {}  # where each character first could be a mark or a grouper
    shown: dict[str, int] = {}  # where each first has to be the mark
    grouped = False
    for i, cell in enumerate(cells):
        if "," in cell or "." in cell:
            marks = [mark for mark in OTHER if WRITTEN_WITH[mark](cell)]
            if len(marks) == 2:
                either.setdefault("," if "," in cell else ".", i)
            elif marks:
                shown.setdefault(marks[0], i)
                grouped |= OTHER[marks[0]] in cell
    if len(shown) == 2:
        first, second = sorted(shown.values())
        clash = f"{quoted(cells[second])} and {quoted(cells[first])}"
        raise blame(second, f"{clash} have different decimal marks")
    mark = next(iter(shown), ".")
    unclear = None if grouped else either.get(OTHER[mark])
    if unclear is None and points_may_group and not shown:
        unclear = either.get(".")
    if unclear is not None:
        cause = f"{quoted(cells[unclear])} could be a decimal or thousands"
        raise blame(unclear, f"{cause}: name the decimal mark with --decimal . or --decimal ,")
    return mark


def number(cell: str, mark: str, blame: Blame, position: int) -> int | float:
    if not cell:
        raise blame(position, "the value is missing")
    if len(cell) > LONGEST_NUMBER or not WRITTEN_WITH[mark](cell):
        style = f" with the decimal mark {mark!r}" if WRITTEN_WITH[OTHER[mark]](cell) else ""
        raise blame(position, f"the value {quoted(cell)} is not a finite number{style}")
    plain = re.sub(f"[{OTHER[mark]}{SPACERS}]", "", cell).replace(mark, ".").replace(MINUS, "-")
    if plain.lstrip("+-").isdigit():
        if not INT64_MIN <= int(plain) <= INT64_MAX:
            raise blame(position, f"the value {quoted(cell)} overflows 64 bits")
        return int(plain)
    if not math.isfinite(float(plain)):
        raise blame(position, f"the value {quoted(cell)} is too large for a float")
    return float(plain)
