"""From text to rows of trimmed cells: the delimiter, quotes, comments and empty rows."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, islice

from fast_solver.errors import InputError
from fast_solver.formats import numerals
from fast_solver.formats.hints import Hints
from fast_solver.formats.numerals import is_number
from fast_solver.formats.source import Source
from fast_solver.formats.text import read_text

Row = list[str]
SPACES = " "  # as a delimiter, any run of white space
BLANKS = " \t\v\f\x1c\x1d\x1e\x1f"  # what str.strip removes from a line of ASCII
SAMPLE = 200
RULE = re.compile(r"```\w*|(?=.*(?:---|===))[-=+|:,;\s]+")  # a Markdown fence, or a ruled line


@dataclass
class Table:
    source: Source
    hints: Hints
    delimiter: str
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each row starts
    empty: list[tuple[int, Row]] = field(default_factory=list)  # nothing but delimiters
    comments: list[tuple[int, str]] = field(default_factory=list)

    @cached_property
    def width(self) -> int:
        return commonest_width(self.rows)

    def error(self, cause: str, row: int) -> InputError:
        return self.source.error(cause, self.lines[row])

    def numbers(self, cells: Sequence[str], lines: Sequence[int]) -> Sequence[int | float]:
        """Parse cells, given the line that each came from."""
        return numerals.parse(
            cells,
            lambda i, cause: self.source.error(cause, lines[i]),
            self.hints.decimal,
            doubt_points=self.delimiter == ";",
        )


def commonest_width(rows: list[Row]) -> int:
    widths = Counter(map(len, rows[: 10 * SAMPLE]))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def split_rows(source: Source, hints: Hints) -> Table:
    text = read_text(source)
    if not text.isascii():  # two spellings that look the same are one name
        text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))
    if "{'weight': " in text:  # as networkx.write_edgelist has it
        text = re.sub(r"(?m)\{'weight': ([^,{}\n]+)\}$", r"\1", text)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=([^"])"?[,;\s]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    if "---" in text or "===" in text or "```" in text:
        lines = ["" if RULE.fullmatch(line) else line for line in lines]
    marks = tuple("#%" if hints.comments is None else hints.comments)
    sample = islice((x for x in lines if x.strip() and not x.lstrip().startswith(marks)), SAMPLE)
    delimiter = hints.delimiter or (declared[1] if declared else find_delimiter(list(sample)))

    table = Table(source, hints, delimiter)
    comments = {  # by line; inside a quoted cell, such a line is text after all
        line: row.strip()
        for line, row in enumerate(lines if any(mark in text for mark in marks) else (), 1)
        if row.lstrip().startswith(marks) and line != hints.header
    }
    starts: Sequence[int] = range(1, len(lines) + 1)
    if '"' in text:
        starts, rows = quoted_rows(table, lines, comments)
    else:
        for line in comments:
            lines[line - 1] = ""
        rows = plain_rows(lines, delimiter, text)
    filled = list(map(any, rows))
    table.rows, table.lines = list(compress(rows, filled)), list(compress(starts, filled))
    table.empty = [
        (starts[i], rows[i]) for i, kept in enumerate(filled) if not kept and rows[i][1:]
    ]
    table.comments = list(comments.items())
    if not table.rows:
        raise source.error("the input is empty" + (" but for comments" * bool(comments)), 1)
    return table


def plain_rows(lines: list[str], delimiter: str, text: str) -> list[Row]:
    if delimiter == SPACES:
        rows = list(map(str.split, lines))
        return list(map(without_remark, rows)) if "#" in text else rows
    rows = [line.split(delimiter) for line in lines]
    padded = not text.isascii() or any(blank in text for blank in BLANKS if blank != delimiter)
    return [list(map(str.strip, row)) for row in rows] if padded else rows


def quoted_rows(
    table: Table, lines: list[str], comments: dict[int, str]
) -> tuple[list[int], list[Row]]:
    """The line on which each row starts, and the rows."""
    delimiter, starts, rows = table.delimiter, [], []
    taken: list[str] = []  # the lines of the row being read

    def feed() -> Iterator[str]:
        for line, text in enumerate(lines, 1):
            if taken:
                comments.pop(line, None)
            elif line in comments:
                continue
            else:
                starts.append(line)
            taken.append(for_csv(text, delimiter) + "\n")
            yield taken[-1]

    try:
        for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:  # a stray quote must not swallow the rows after it
                list(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
            taken.clear()
            cells = list(map(str.strip, row))
            rows.append(without_remark(cells) if delimiter == SPACES else cells)
    except csv.Error:
        raise table.source.error("a quote is not closed, or a cell is huge", starts[-1]) from None
    return starts, rows


def for_csv(text: str, delimiter: str) -> str:
    return text.replace("\t", " ").strip() if delimiter == SPACES else text


def without_remark(row: Row) -> Row:
    return next(
        (row[:i] for i in range(2, len(row)) if row[i] == "#" or (i > 2 and row[i][:1] == "#")), row
    )


def cells_of(text: str, delimiter: str) -> Row:
    """One line on its own."""
    try:
        row = next(
            csv.reader([for_csv(text, delimiter)], delimiter=delimiter, skipinitialspace=True)
        )
    except csv.Error:
        return [text]
    return list(map(str.strip, row))


def find_delimiter(sample: list[str]) -> str:
    """The first candidate that gives most lines three cells and a number, or comes nearest."""
    split = {d: [cells_of(text, d) for text in sample] for d in ("\t", ";", ",", "|", SPACES)}

    def most(verdicts: Iterator[bool]) -> bool:
        return 2 * sum(verdicts) >= len(sample)

    def score(delimiter: str) -> tuple[int, bool]:
        rows = split[delimiter]
        width = max(k for k in range(4) if most(len(row) >= k for row in rows))
        return width, most(any(map(is_number, row[:50])) for row in rows)

    best = max(
        split, key=lambda d: (score(d) == (3, True), d != SPACES and score(d)[0] > 1, score(d))
    )
    spaced = split[SPACES]
    if best == "\t":  # columns lined up with a varying number of tabs
        ragged = len(set(map(len, split[best]))) > 1 and len(set(map(len, spaced))) == 1
        return SPACES if ragged and len(spaced[0]) == 3 and all(r[0] for r in split[best]) else best
    if best == "," and most(len(row) > 2 and all(map(is_number, row[1:])) for row in spaced):
        return SPACES  # the commas are decimal marks
    return best
