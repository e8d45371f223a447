"""Solutions as answer lines, tables for people, CSV for spreadsheets and JSON for programs."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, TextIO

from fast_solver.problem import Solution
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import counted, escaped
from fast_solver.problem.instance import columns_of
from fast_solver.problem.solution import (
    headline,
    is_constrained,
    rows_of,
    stranded_in_order,
    to_json,
    values_used,
)
from fast_solver.problem.views import by_position

# Where a cell may start with a formula, or with our own apostrophe. In much of Europe a spreadsheet
# splits at semicolons, whatever the quotes around them. A tab is spelled out, so it splits nothing.
FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@'])""")


def write_quality(out: TextIO, case: int, solution: Solution) -> None:
    out.write(f"{show(solution.objective)}\n")


def write_json(out: TextIO, case: int, solution: Solution) -> None:
    out.write(f"{to_json(case, solution)}\n")


def write_table(out: TextIO, case: int, solution: Solution) -> None:
    if case > 1:
        out.write("\n")
    out.write(f"Case {case}: {headline(solution)}\n")
    if solution.quality is not None:
        items = solution.instance.items
        backups = ["-" if y is None else escaped(y) for y in by_position(solution.backup, items)]
        values = ["value", *cells(values_used(solution))]
        left, middle = aligned(["item", *map(escaped, items)]), aligned(["backup", *backups])
        widest = max(map(len, values))
        for item, backup, value in zip(left, middle, values, strict=True):
            out.write(f"  {item}  {backup}  {value:>{widest}}".rstrip() + "\n")
    if solution.stranded:
        names = ", ".join(map(escaped, stranded_in_order(solution)))
        lines = textwrap.wrap(
            f"Stranded: {names}", 98, break_long_words=False, break_on_hyphens=False
        )
        out.writelines(f"  {line}\n" for line in [*lines, why_stranded(solution)])
    elif solution.quality is None and is_constrained(solution):
        out.write("  No function meets the rules.\n")
    elif solution.quality is None:
        out.write("  The ILP has no solution. fast-solver names the items to blame.\n")
    if solution.quality is None and not solution.partial:
        out.write("  Use --partial to cover as many items as possible.\n")


def why_stranded(solution: Solution) -> str:
    columns = columns_of(solution.instance)
    stranded, (a, b, _) = set(map(columns.position, solution.stranded)), columns.arcs()
    touching = len({frozenset(arc) for arc in zip(a, b, strict=True) if arc[0] in stranded})
    return (
        f"Each item needs a pair of its own, and there {'is' if touching == 1 else 'are'}"
        f" {counted(touching, 'pair')} for {counted(len(stranded), 'stranded item')}."
    )


def write_csv(out: TextIO, case: int, solution: Solution) -> None:
    """Only names can need quotes, so this does without the csv module, which is far slower."""
    if case == 1:
        out.write("case,item,backup,value,price,stranded,quality\n")
    items, rows, quality = solution.instance.items, rows_of(solution), show(solution.quality)
    if not items:
        out.write(f"{case},,,,,,{quality}\n")
    names = name_cells(items), name_cells(rows.backup)
    table = zip(*names, cells(rows.value), cells(rows.price), rows.stranded, strict=True)
    out.writelines(
        f"{case},{item},{backup},{value},{price},{'yes' if stranded else ''},{quality}\n"
        for item, backup, value, price, stranded in table
    )


def cells(numbers: list[Any]) -> list[str]:
    return ["" if number is None else show(number) for number in numbers]


def name_cells(names: Sequence[Any]) -> list[str]:
    return ["" if name is None else cell(str(name)) for name in names]


def cell(name: str) -> str:
    """A name that no spreadsheet runs as a formula. An apostrophe marks it as text."""
    text = escaped(name)
    if ";" in text or not text[:1].isalnum():  # most names need no search
        text = FORMULA_START.sub(r"\1'", text)
    return '"{}"'.format(text.replace('"', '""')) if "," in text or '"' in text else text


def width(text: str) -> int:
    """Columns on a terminal."""
    if text.isascii():
        return len(text)
    visible = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in visible)


def aligned(texts: list[str]) -> list[str]:
    """Padded on the right, to one width on a terminal."""
    widths = list(map(width, texts))
    widest = max(widths)
    return [text + " " * (widest - columns) for text, columns in zip(texts, widths, strict=True)]


WRITERS: dict[str, Callable[[TextIO, int, Solution], None]] = {
    "quality": write_quality,
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
}
