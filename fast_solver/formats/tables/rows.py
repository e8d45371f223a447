"""From text to rows of trimmed cells: the delimiter, quotes, comments and empty rows."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from fast_solver.errors import InputError
from fast_solver.formats import numerals
from fast_solver.formats.hints import Hints
from fast_solver.formats.numerals import is_number
from fast_solver.formats.source import Source
from fast_solver.formats.text import read_text

Row = list[str]
SPACES = " "  # as a delimiter, any run of white space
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
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def split_rows(source: Source, hints: Hints) -> Table:
    text = read_text(source)
    if not text.isascii():  # two spellings that look the same are one name
        text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))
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
    feed = Feed(table, lines, marks)
    for row in quoted_rows(feed) if '"' in text else plain_rows(feed):
        if any(row):
            table.rows.append(row)
            table.lines.append(feed.start)
        elif len(row) > 1:
            table.empty.append((feed.start, row))
    if not table.rows:
        raise source.error("the input is empty" + (" but for comments" * bool(table.comments)), 1)
    return table


class Feed:
    """Hands out lines, and sets aside the comments that stand between rows."""

    def __init__(self, table: Table, lines: list[str], marks: tuple[str, ...]) -> None:
        self.table, self.lines, self.marks = table, lines, marks
        self.start = 0  # the first line of the row being read
        self.within_row = False

    def __iter__(self) -> Iterator[str]:
        for line, text in enumerate(self.lines, 1):
            if self.within_row:
                yield text
            elif text.lstrip().startswith(self.marks) and line != self.table.hints.header:
                self.table.comments.append((line, text.strip()))
            else:
                self.start = line
                yield text


def plain_rows(feed: Feed) -> Iterator[Row]:
    delimiter = feed.table.delimiter
    if delimiter == SPACES:
        return (without_remark(text.split()) if "#" in text else text.split() for text in feed)
    return (list(map(str.strip, text.split(delimiter))) for text in feed)


def quoted_rows(feed: Feed) -> Iterator[Row]:
    delimiter = feed.table.delimiter
    taken: list[str] = []

    def texts() -> Iterator[str]:
        for text in feed:
            feed.within_row = True
            taken.append(for_csv(text, delimiter) + "\n")
            yield taken[-1]

    try:
        for row in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True):
            if len(taken) > 1:  # a stray quote must not swallow the rows after it
                list(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
            feed.within_row = False
            taken.clear()
            cells = list(map(str.strip, row))
            yield without_remark(cells) if delimiter == SPACES else cells
    except csv.Error:
        raise feed.table.source.error(
            "a quote is not closed, or a cell is huge", feed.start
        ) from None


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
