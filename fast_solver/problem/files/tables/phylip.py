"""PHYLIP distances: N, then for each item its name and its row, which may wrap over lines.

The rows form a square, or a triangle with or without its diagonal. A name is one word (relaxed) or
the line's first ten characters (strict). Each distance may be followed by its number of replicates.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from fast_solver.problem.convert.cells import from_square
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import counted, quoted
from fast_solver.problem.files import numerals
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text
from fast_solver.problem.files.tables.matrix import read_cells

CELL = re.compile(r"(?i)[-+]?((\d++\.?\d*+|\.\d++)(e[-+]?\d++)?|inf|nan)|na|[-?]", re.ASCII)
NAMES: dict[str, Callable[[str], list[str]]] = {  # how a row's first line splits
    "names of one word": str.split,
    "names of 10 characters": lambda line: [line[:10].strip(), *line[10:].split()],
    "names before a tab": lambda line: [line.split("\t")[0].strip(), *line.split("\t")[1:]],
}
OPTIONS = dict(zip(NAMES, ["--delimiter space", "--columns 10", "--delimiter tab"], strict=True))
SHAPES: dict[str, Callable[[int, int], range]] = {  # the columns that row i of n fills
    "square": lambda i, n: range(n),
    "lower triangle": lambda i, n: range(i),
    "lower triangle with diagonal": lambda i, n: range(i + 1),
    "upper triangle": lambda i, n: range(i + 1, n),
    "upper triangle with diagonal": lambda i, n: range(i, n),
}


class Row(NamedTuple):
    line: int
    name: str
    columns: range
    cells: list[str]


class Fit(NamedTuple):
    shape: str
    names: str
    replicates: bool
    rows: list[Row]

    @property
    def has_zero_diagonal(self) -> bool:
        """That is seldom chance, whereas the first 10 characters can take in a distance."""
        return all(
            i in row.columns and not row.cells[i - row.columns.start].strip("0.eE+-")
            for i, row in enumerate(self.rows)
        )


class Misfit(Exception):
    """Why one layout does not fit: the rows that did, the line, and the cause."""


def read_phylip(source: Source, hints: Hints) -> Columns:
    lines = [(k, x) for k, x in enumerate(read_text(source).split("\n"), 1) if x.strip()]
    line, count = lines[0] if lines else (1, "")
    if not re.fullmatch(r"\s*[0-9]{1,9}\s*", count):
        raise source.error("expected the number of items, as PHYLIP distances start", line)
    fits, misfits = readings(lines, int(count.strip()), ways_of_naming(source, hints))
    if not fits:
        _, line, cause = max(misfits, key=lambda misfit: misfit[0])  # the layout that got furthest
        advice = (
            "" if hints.format else " (if these are no PHYLIP distances, delete the first line)"
        )
        raise source.error(cause + advice, line)
    taken, *others = [fit for fit in fits if fit.has_zero_diagonal] or fits
    if others:
        ways = (f"{OPTIONS[x.names]} for {x.names}, such as {quoted(x.rows[0].name)}" for x in fits)
        cause = "the names can be read in several ways: pass --format phylip"
        raise source.error(f"{cause} {', or --format phylip '.join(ways)}", taken.rows[0].line)
    source.explain("layout", f"{taken.shape}, {taken.names}")
    return columns_of(source, hints, taken.rows)


def ways_of_naming(source: Source, hints: Hints) -> list[str]:
    delimiter = {" ": "space", "\t": "tab"}.get(hints.delimiter or "", hints.delimiter)
    given = [f"--delimiter {delimiter}"] * bool(delimiter)
    given += [f"--columns {width}" for width in hints.columns or ()]
    if not (ways := [names for names, option in OPTIONS.items() if given in ([], [option])]):
        raise source.error(f"PHYLIP distances take one of {', '.join(OPTIONS.values())}")
    return ways


def readings(
    lines: list[tuple[int, str]], n: int, ways: list[str]
) -> tuple[list[Fit], list[tuple[int, int, str]]]:
    """The layouts that fit and give different names, and why the others do not fit."""
    fits: list[Fit] = []
    misfits, text = [], dict(lines)
    for replicates, shape, names in product((False, True), SHAPES, ways):
        split = NAMES[names]
        if fits and (
            (replicates and not fits[0].replicates)
            or any(all(split(text[row.line])[0] == row.name for row in fit.rows) for fit in fits)
        ):
            continue
        try:
            rows = rows_of(lines, n, split, SHAPES[shape], replicates)
            fits.append(Fit(shape, names, replicates, rows))
        except Misfit as misfit:
            misfits.append(misfit.args)
    return fits, misfits


def rows_of(
    lines: list[tuple[int, str]],
    n: int,
    split: Callable[[str], list[str]],
    shape: Callable[[int, int], range],
    replicates: bool,
) -> list[Row]:
    rows: list[Row] = []
    rest, first_line = iter(lines[1:]), dict[str, int]()
    for line, text in rest:
        if len(rows) == n:
            raise Misfit(n, line, f"there is more after the {counted(n, 'row')} of distances")
        name, *cells = split(text)
        columns = shape(len(rows), n)
        wanted, at = len(columns) * (2 if replicates else 1), line
        more = cells = [cell.strip() for cell in cells]
        while all(map(CELL.fullmatch, more)) and len(cells) < wanted:
            at, text = next(rest, (at, ""))
            more = text.split()
            if not more or not CELL.fullmatch(more[0]):  # the next row, too early
                more = []
                break
            cells += more
        if stray := [cell for cell in more if not CELL.fullmatch(cell)]:
            raise Misfit(len(rows), at, f"the distance {quoted(stray[0])} is not a number")
        if len(cells) != wanted or not name:
            cause = f"expected {counted(wanted, 'distance')} after {quoted(name)}, not {len(cells)}"
            raise Misfit(len(rows), line, cause)
        if replicates:
            if not all(map(str.isdecimal, cells[1::2])):
                raise Misfit(len(rows), line, "expected a count of replicates after each distance")
            measured = zip(cells[::2], cells[1::2], strict=True)
            cells = [distance if times.strip("0") else "na" for distance, times in measured]
        if first_line.setdefault(name, line) != line:
            cause = f"the name {quoted(name)} is repeated from line {first_line[name]}"
            raise Misfit(len(rows) + 1, line, cause)
        rows.append(Row(line, name, columns, cells))
    if len(rows) < n:
        raise Misfit(len(rows), lines[-1][0], f"the distances end after {len(rows)} of {n:,} rows")
    return rows


def columns_of(source: Source, hints: Hints, rows: list[Row]) -> Columns:
    def parse(cells: list[str], lines: Iterator[int]) -> Sequence[float]:
        return numerals.parse(cells, lambda k, cause: source.error(cause, list(lines)[k]), ".")

    texts = [[""] * len(rows) for _ in rows]
    for i, row in enumerate(rows):
        texts[i][row.columns.start : row.columns.stop] = row.cells
        texts[i][i] = "0"
    cells = read_cells(texts, [row.line for row in rows], parse)
    negative = np.ma.filled(cells < 0, False)
    if (
        negative.any() and (cells[negative] == -1).all()
    ):  # PHYLIP's mark for a distance that it could not compute
        cells = np.ma.masked_where(negative, cells)
    elif hints.missing is None and (cells[negative] == -1).any():
        cause = "-1 stands among other negative distances"
        raise source.error(f"{cause}: pass --missing -1 if it means no pair, or else --missing nan")
    names, lines = [row.name for row in rows], [f"line {row.line}" for row in rows]
    rules = hints.rules(source.name)
    if rules.directed and any(len(row.columns) < len(rows) for row in rows):  # a triangle
        return from_square(names, cells, rules.undirected(), lines).both_ways()
    return from_square(names, cells, rules, lines)
