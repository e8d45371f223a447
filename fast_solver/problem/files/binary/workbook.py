"""Excel workbooks, through openpyxl. A sheet is read as CSV text, a line a row."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time
from typing import Any

import numpy as np
import openpyxl
from openpyxl.utils import column_index_from_string, get_column_letter

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import InputError, escaped, listed, quoted
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.unpacking import RATIO, expands_too_much
from fast_solver.problem.files.tables import read_table
from fast_solver.problem.limits import DEEPEST

Cells = dict[tuple[int, int], Any]  # the filled cells, by row and column from 1
LAST_ROW = 1 << 20
MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})"')
STRICT, USUAL = b"purl.oclc.org/ooxml/", b"schemas.openxmlformats.org/"


class Fault(str):
    """An error such as ``#DIV/0!``, in the place of a cell's value."""


UNCALCULATED = Fault("#FORMULA!")


def read_workbook(source: Source, hints: Hints) -> Columns:
    data = b"".join(source)  # a zip without compression, by now
    if b"<!ENTITY" in data:
        raise source.error("XML entities can expand without end, so they are refused")
    with reporting_damage(source):
        if nesting_in(data) > DEEPEST:
            raise source.error(f"the workbook's XML is nested more than {DEEPEST:,} deep")
        data = without_strict_names(data)
        title, cells = chosen_sheet(source, data, hints.sheet)
    source.explain("sheet", quoted(title))
    name = f"{source.name}, sheet {quoted(title)}"
    faults = [place for place, value in cells.items() if isinstance(value, Fault)]
    if faults and hints.columns is None:  # a column of them could hide which one holds the values
        raise InputError(f"{name}, {about(cells, faults[0])}, or choose other --columns")
    if hints.decimal == ",":
        cells |= {at: str(x).replace(".", ",") for at, x in cells.items() if isinstance(x, float)}
    elif not any(isinstance(x, str) and re.search(r"\d,\d", x) for x in cells.values()):
        hints = replace(hints, decimal=".")  # else text such as 1,234 has two readings, as in CSV
    sheet = Source(io.StringIO(as_csv(name, cells, trim=hints.columns is None, size=len(data))))
    sheet.name, sheet.unit = name, "row"
    comments = hints.comments or ""  # a cell may well start with # or %
    hints = replace(hints, delimiter=",", comments=comments, sheet=None)
    try:
        columns = read_table(sheet, hints)
    finally:
        for topic, text in sheet.explanation.items():
            if topic not in ("format", "compression", "encoding", "delimiter"):
                source.explain(topic, text)
    items = set(columns.items) if faults else set()
    if used := [place for place in faults if cells[place] in items]:
        raise InputError(f"{name}, {about(cells, used[0])}")
    return columns


def about(cells: Cells, place: tuple[int, int]) -> str:
    row, column = place
    cell = f"row {row}: the cell {get_column_letter(column)}{row}"
    if cells[place] is UNCALCULATED:
        return f"{cell} is a formula without a saved result: recalculate and save the workbook"
    return f"{cell} holds the error {quoted(cells[place])}: correct or clear it"


@contextmanager
def reporting_damage(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on a damaged file, openpyxl raises whatever it runs into
        raise source.error(f"the workbook is damaged: {escaped(error, 200)}") from None


def chosen_sheet(source: Source, data: bytes, wanted: str | None) -> tuple[str, Cells]:
    """The sheet that the user names, or the only visible one that is filled."""
    sheets = sheets_of(data, results=False)
    if wanted is None:
        filled = [title for title, sheet in sheets.items() if next(filled_cells(sheet), None)]
        titles = [title for title in filled if sheets[title].sheet_state == "visible"] or filled
        if len(titles) > 1:
            raise source.error(f"the sheets {listed(list(titles))} are filled: choose with --sheet")
        if not titles:
            raise source.error("the workbook is empty")
    elif not (titles := [title for title in sheets if title.lower() == wanted.lower()]):
        choice = f"choose --sheet from {listed(list(sheets))}"
        raise source.error(f"no sheet is called {quoted(wanted)}: {choice}")
    cells, formulas = {}, set()
    for cell in filled_cells(sheets[titles[0]]):
        cells[cell.row, cell.column] = value_of(cell)
        if cell.data_type == "f":
            formulas.add((cell.row, cell.column))
    if formulas:
        cells |= saved_results(data, titles[0], formulas)
    cells = {place: value for place, value in cells.items() if str(value).strip()}
    fill_merged_rows(cells, sheets[titles[0]])
    if not cells:
        raise source.error(f"the sheet {quoted(titles[0])} is empty")
    return titles[0], cells


def xml_parts(data: bytes) -> dict[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {x: archive.read(x) for x in archive.namelist() if x.endswith((".xml", ".rels"))}


def nesting_in(data: bytes) -> int:
    """The most tags that are open at once. openpyxl would build them all before it fails."""
    deepest = 0
    for part in xml_parts(data).values():
        text = np.frombuffer(part + b" ", np.uint8)
        starts = np.flatnonzero(text == ord("<"))
        after = text[starts + 1]
        steps = np.where(after == ord("/"), -1, ~np.isin(after, list(b"?!")))
        empty = np.flatnonzero((text[:-1] == ord("/")) & (text[1:] == ord(">")))
        depths = steps.cumsum() - empty.searchsorted(starts)
        deepest = max(deepest, int(depths.max(initial=0)))
    return deepest


def without_strict_names(data: bytes) -> bytes:
    """Excel's "Strict Open XML" has other namespaces, in which openpyxl finds nothing."""
    if STRICT not in data:
        return data
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, part in xml_parts(data).items():
            archive.writestr(name, re.sub(STRICT + rb"(\w+)/", USUAL + rb"\1/2006/", part))
    return copy.getvalue()


def fill_merged_rows(cells: Cells, sheet: Any) -> None:
    """A cell that is merged downwards, as pandas writes an index, holds for each filled row."""
    with sheet._get_source() as file:  # noqa: SLF001  # a read-only sheet does not list them
        merged = MERGED_DOWN.findall(file.read())
    rows = sorted({row for row, _ in cells}) if merged else []
    for letters, top, bottom in merged:
        column = column_index_from_string(letters.decode())
        if (value := cells.get((int(top), column))) is not None:
            for row in rows[bisect(rows, int(top)) : bisect(rows, int(bottom))]:
                cells.setdefault((row, column), value)


def sheets_of(data: bytes, results: bool) -> dict[str, Any]:
    """openpyxl gives either the formulas or their results."""
    book = openpyxl.load_workbook(io.BytesIO(data), True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too small a range, which would cut rows off
    return {sheet.title: sheet for sheet in book.worksheets}


def filled_cells(sheet: Any) -> Iterator[Any]:
    """Those with a value, and formulas whose result is the empty text."""
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > LAST_ROW:
            raise ValueError(f"a sheet has at most {LAST_ROW:,} rows")
        yield from (cell for cell in row if cell.value is not None or cell.data_type == "str")


def value_of(cell: Any) -> Any:
    if cell.data_type == "e":
        return Fault(cell.value)
    if isinstance(cell.value, float) and cell.value.is_integer() and abs(cell.value) < 2**53:
        return int(cell.value)  # as a name, 7.0 is 7
    if isinstance(cell.value, datetime) and cell.value.time() == time():
        return cell.value.date()
    return "" if cell.value is None else cell.value


def saved_results(data: bytes, title: str, formulas: set[tuple[int, int]]) -> Cells:
    cells = filled_cells(sheets_of(data, results=True)[title])
    saved = {(cell.row, cell.column): value_of(cell) for cell in cells}
    # XlsxWriter saves 0 for every formula, and asks the spreadsheet to calculate on opening.
    if b'fullCalcOnLoad="1"' in data and all(saved.get(place) == 0 for place in formulas):
        saved = {}
    return {place: saved.get(place, UNCALCULATED) for place in formulas}


def as_csv(name: str, cells: Cells, trim: bool, size: int) -> str:
    """Line k holds row k. With ``trim``, empty columns on the left are dropped."""
    rows, columns = ({place[k] for place in cells} for k in (0, 1))
    top, left = min(rows), min(columns) if trim else 1
    if expands_too_much(size, len(rows) * (max(columns) - left)):
        raise InputError(f"{name}: the sheet expands more than {RATIO} times: clear stray cells")
    if trim and (top, left) != (1, 1) and is_bare_triangle(cells, top, left):
        raise InputError(
            f"{name}, row {top}: a triangle needs labels to show where its diagonal is"
        )
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in range(1, max(rows) + 1):
        across = range(left, max(columns) + 1) if row in rows else ()
        writer.writerow(re.sub("[\r\n]+", " ", str(cells.get((row, j), ""))) for j in across)
    return text.getvalue()


def is_bare_triangle(cells: Cells, top: int, left: int) -> bool:
    """Numbers on one side of a diagonal, which may or may not be among them."""
    sides = [(row - top) - (column - left) for row, column in cells]
    numbers = not any(isinstance(value, str) for value in cells.values())
    return numbers and (min(sides) >= 0 or max(sides) <= 0)
