"""From text to rows of trimmed cells, without comments: a sample of them, or all."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, count, islice

from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files import numerals
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import utf8_bytes
from fast_solver.problem.files.tables.delimiter import (
    NAMES,
    SPACES,
    Row,
    cells_of,
    csv_rows,
    find_delimiter,
    for_csv,
)

BLOCK = 1 << 20  # bytes that are decoded and parsed at a time
SAMPLE, LATER = 2000, 1000  # rows from the top, and from further down
FRONT = 50  # rows in which a title ends and a header stands
WIDE = 200  # cells; of most longer rows, a sample keeps just the two ends
CROWD = 10_000  # lines; more than that in a block are thinned out if most are repeats
DECLARED = re.compile(r'"?sep=([^"\n])"?(?:[,;]|[^\S\n])*$', re.IGNORECASE | re.MULTILINE)
TAG = rb"#[^\s#,;|]{1,99}"  # a name such as #tea, first in a row or further on
FIRST_TAGS, LATER_TAGS = (
    re.compile(rb"(?m)%s(%s)(?=[\s,;|])" % (before, TAG)) for before in (b"^", rb"[ \t,;|]")
)
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+").fullmatch
RULED = re.compile(r"```\w*|(?=.*(?:---|===))[-=+|:,;\s]+")  # a Markdown fence, or a ruled line


@dataclass
class Table:
    """A file's text, and the rows of its sample."""

    source: Source
    hints: Hints
    data: bytes
    delimiter: str = SPACES
    rows: list[Row] = field(default_factory=list)  # the first ones that have a filled cell
    lines: list[int] = field(default_factory=list)  # where each of those starts
    empty: list[tuple[int, Row]] = field(default_factory=list)  # nothing but delimiters
    later: list[Row] = field(default_factory=list)  # from all over the rest of the file
    complete: bool = True  # whether ``rows`` reaches the end
    comments: dict[int, str] = field(default_factory=dict)  # by line, as far as it has been split

    @cached_property
    def width(self) -> int:
        return commonest_width(self.rows)

    @cached_property
    def line_count(self) -> int:
        return self.data.count(b"\n") + 1

    @cached_property
    def marks(self) -> tuple[str, ...]:
        """What starts a comment. Not ``#``, if ``#tea`` starts one row and stands in another."""
        if self.hints.comments is not None:
            return tuple(self.hints.comments)
        top = self.data[: BLOCK // 16] + b"\n"
        are_names = b"#" in top and set(FIRST_TAGS.findall(top)) & set(LATER_TAGS.findall(top))
        return ("%",) if are_names else ("#", "%")

    @property
    def is_bipartite(self) -> bool:
        """Do the two columns number two sets of items? KONECT starts such a file with ``% bip``."""
        first = min(self.comments, default=self.lines[0])
        return first < self.lines[0] and bool(re.match(r"%\s*bip\b", self.comments[first]))

    def decimal_mark(self, values: Row) -> str | None:
        """``0,5`` or ``0.5`` shows it. None leaves it to all the values."""
        text = "".join(values)
        if self.hints.decimal or text.replace("-", "").isdigit():
            return self.hints.decimal
        points = "," not in text and not self.points_may_group(values)
        return "." if points else numerals.mark_shown(values)

    def points_may_group(self, values: Sequence[str]) -> bool:
        """Could ``1.500`` be 1500? So it could between semicolons, or among whole numbers."""
        if self.delimiter == ";" or "." not in "".join(values):
            return self.delimiter == ";"
        if not all(map(THOUSANDS, (cell for cell in values if "." in cell))):
            return False
        # Whoever separates cells by commas writes points, but not 1.5 as 1.500 beside 400.
        if self.delimiter == "," and not any("." in x and x.endswith("0") for x in values):
            return False
        return any(cell.lstrip("+-0").isdigit() for cell in values)

    def explain(self, format: str, header: int | None, decimal: str | None, columns: str) -> None:
        self.source.explain("format", format)
        self.source.explain("delimiter", NAMES.get(self.delimiter, quoted(self.delimiter)))
        self.source.explain("header", f"{self.source.unit} {header}" if header else "none")
        self.source.explain("decimal mark", quoted(decimal) if decimal else "as the values show")
        self.source.explain("columns", columns)

    def about_comments(self) -> str:
        """The end of a message about a table without pairs."""
        return " but for comments: --comments '' reads those as pairs" if self.comments else ""

    def about_a_header(self, line: int) -> str:
        """The end of a message about a pair without a value."""
        could_be = self.hints.header is None and line == self.lines[0]
        could_be = could_be and not any(map(numerals.is_number, self.rows[0]))
        return f"; if this is a header, pass --header {line}" if could_be else ""

    def error(self, cause: str, row: int) -> InputError:
        return self.source.error(cause, self.lines[row])

    def comment_or_name(self, line: int) -> InputError:
        name = cells_of(self.comments[line], self.delimiter)[0]
        cause = f"{quoted(name)} could start a comment or be an item's name"
        advice = f"pass --comments '{name[0]}' to skip such lines, or --comments '' to read them"
        return self.source.error(f"{cause}: {advice}", line)

    def numbers(self, cells: Sequence[str], lines: Iterable[int]) -> Sequence[int | float]:
        """Parse the values, given each one's line. Together they must show one decimal mark."""

        def blame(i: int, cause: str) -> InputError:
            return self.source.error(cause, next(islice(lines, i, None)))

        return numerals.parse(cells, blame, self.hints.decimal, self.points_may_group(cells))

    def blocks(self) -> Iterator[str]:
        """The tidied text in runs of whole lines, each run without its last line end."""
        start = 0
        while start < len(self.data):
            size = min(BLOCK, max(start, BLOCK // 64))  # a sample needs only the small first ones
            end = self.data.find(b"\n", min(start + size, len(self.data) - 1))
            end = len(self.data) if end < 0 else end
            text = tidied(self.data[start:end].decode())
            declared = start == 0 and DECLARED.match(text)
            yield text[declared.end() :] if declared else text
            start = end + 1

    def text_lines(self) -> Iterator[tuple[int, str]]:
        first = 1
        for block in self.blocks():
            yield from self.lines_in(block, first)
            first += block.count("\n") + 1

    def lines_in(self, block: str, first: int) -> Iterable[tuple[int, str]]:
        """The numbered lines. Of a flood of empty rows and comments, only each one's last copy."""
        texts = block.split("\n")
        if min(first, len(texts)) < CROWD or 2 * len(distinct := set(texts)) > len(texts):
            return enumerate(texts, first)
        filled = {
            text
            for text in distinct
            if text.replace(self.delimiter, "").strip() and not text.lstrip().startswith(self.marks)
        }
        kept = {self.hints.header or 0}
        if any(map(str.strip, distinct - filled)):
            kept.update(dict(zip(texts, count(first))).values())
        if filled:
            kept.update(compress(count(first), map(filled.__contains__, texts)))
        return [(k, texts[k - first]) for k in sorted(kept) if 0 <= k - first < len(texts)]

    def is_comment(self, line: int, text: str) -> bool:
        """If so, it is noted in ``comments``."""
        if found := text.lstrip().startswith(self.marks) and line != self.hints.header:
            self.comments[line] = text.strip()
        return found

    def split(self) -> Iterator[tuple[int, Row]]:
        """Every row, empty ones too, with the line on which it starts."""
        rows = self._quoted_rows() if b'"' in self.data else self._plain_rows()
        if self.delimiter == SPACES and b"#" in self.data:
            return ((line, without_remark(row)) for line, row in rows)
        return rows

    def _plain_rows(self) -> Iterator[tuple[int, Row]]:
        delimiter = None if self.delimiter == SPACES else self.delimiter
        for line, text in self.text_lines():
            if not self.is_comment(line, text):
                yield line, list(map(str.strip, text.split(delimiter)))

    def _quoted_rows(self) -> Iterator[tuple[int, Row]]:
        start = 0
        taken: list[str] = []  # the lines of the row being read

        def feed() -> Iterator[str]:
            nonlocal start
            for line, text in self.text_lines():
                if taken and line != start + len(taken):  # a flood of lines within one cell
                    raise csv.Error
                if taken or not self.is_comment(line, text):  # within quotes, all is text
                    start = start if taken else line
                    taken.append(for_csv(text, self.delimiter) + "\n")
                    yield taken[-1]

        try:
            for row in csv_rows(feed(), self.delimiter):
                if len(taken) > 1 or (row and row[-1].endswith("\n")):
                    list(csv_rows(taken, self.delimiter, strict=True))  # or a stray quote eats rows
                taken.clear()
                yield start, list(map(str.strip, row))
        except csv.Error:
            raise self.source.error("a quote is not closed, or a cell is huge", start) from None


def take_sample(source: Source, hints: Hints) -> Table:
    """The first rows, or all while there are few enough for a square, and some from further on."""
    table = Table(source, hints, utf8_bytes(source))
    table.delimiter = hints.delimiter or delimiter_of(table)
    widest = 0
    for line, row in table.split():
        if len(table.rows) >= max(SAMPLE, widest + FRONT) + (hints.header or 0):
            table.complete, table.later = False, later_rows(table)
            break
        widest = max(widest, len(row))
        if any(row):
            if len(row) > WIDE and len(table.rows) >= 2 * FRONT:
                row[10:-10] = ["?"] * (len(row) - 20)  # as missing cells, which sway no rule
            table.rows.append(row)
            table.lines.append(line)
        elif len(row) > 1:
            table.empty.append((line, row))
    if not table.rows:
        raise source.error("the input is empty" + table.about_comments(), 1)
    return table


def delimiter_of(table: Table) -> str:
    """What a first line such as Excel's ``sep=;`` declares, or else what the lines show."""
    if declared := DECLARED.match(table.data[:1000].decode(errors="ignore")):
        return declared[1]
    texts = (text for _, text in table.text_lines() if text.strip())
    rows = (text[:5000] for text in texts if not text.lstrip().startswith(table.marks))
    return find_delimiter(list(islice(rows, 200)))


def later_rows(table: Table) -> list[Row]:
    """Rows at even distances through the file, since a sorted file's top is not typical of it."""
    data, rows = table.data, []
    starts = {data.find(b"\n", at) + 1 for at in range(0, len(data), len(data) // LATER + 1)}
    top = len(data) * len(table.rows) // table.line_count  # about where ``rows`` ends
    for start in sorted(starts):
        if start > top and (end := data.find(b"\n", start)) > 0:
            text = tidied(data[start:end].decode())
            if not text.lstrip().startswith(table.marks):
                rows.append(cells_of(text, table.delimiter))
    return [row for row in rows if any(row) and len(row) == table.width]


def tidied(text: str) -> str:
    """One spelling for names that look the same, no ruled lines, and networkx's values bare."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
    if "{" in text:
        text = re.sub(r"(?m)\{'weight': ([^,{}\n]+)\}$", r"\1", text)
    if any(rule[0] in text and rule in text for rule in ("---", "===", "```")):
        lines = text.split("\n")
        ruled = dict.fromkeys(filter(RULED.fullmatch, set(lines)), "")
        text = "\n".join(map(ruled.get, lines, lines))
    return text


def without_remark(row: Row) -> Row:
    """``a b 3 # seen twice`` ends at the 3."""
    for i in range(2, len(row)):
        if row[i] == "#" or (i > 2 and row[i].startswith("#")):
            return row[:i]
    return row


def commonest_width(rows: list[Row]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)
