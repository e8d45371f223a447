"""Which row names an edge list's columns, and where its pairs begin."""

import re
from typing import NamedTuple

from fast_solver.problem.convert.titles import (
    VALUE_NAMES,
    is_measure,
    is_placeholder,
    is_serial,
    named_ends,
    twins,
    word,
)
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.numerals import is_meant_as_value, is_number
from fast_solver.problem.files.tables.delimiter import SPACES, Row, cells_of
from fast_solver.problem.files.tables.rows import FRONT, Table


class Header(NamedTuple):
    titles: Row  # empty if there are none
    line: int | None  # of the titles
    start: int  # the index of the first row of pairs


def find_header(table: Table) -> Header:
    """The first that applies: the user's word, known titles, other titles, a comment, or none."""
    if table.hints.header is not None:
        return given(table, table.hints.header)
    front = table.rows[:FRONT]
    first = next((i for i, row in enumerate(front) if is_pair(table, row)), None)
    spanning = [i for i, row in enumerate(front) if spans_table(table, row)]
    top = min(spanning, default=first or 0)
    if (i := known_header(table, spanning, top if first is None else first)) is not None:
        return header_at(table, i)
    is_top = first is not None and (first <= top or named_ends(front[first]))
    if first is not None and is_top and is_header_with_numbers(table, first):
        return header_at(table, first)
    if spanning and (first is None or top < first) and is_header_in_words(table, top, first):
        return header_at(table, top)
    start = next((i for i in range(first or 0) if not is_prose(table, i)), first or 0)
    return in_a_comment(table, start) or Header([], None, start)


def known_header(table: Table, spanning: list[int], last: int) -> int | None:
    """The lowest row, up to ``last``, with the names in ``--columns`` or ones like ``from,to``."""
    front = table.rows[:FRONT]
    wanted = [i for i, row in enumerate(front) if has_wanted(table, row)]
    known = wanted or [i for i in spanning if is_known_header(front[i])]
    above = [i for i in known if i <= last]
    if above and not any(names_items(table, i) for i in spanning if i < above[-1]):
        return above[-1]
    if titled := wanted or [i for i in known if named_ends(front[i])]:
        advice = f"pass --header {table.lines[titled[0]]} to skip them, or move the header up"
        raise table.error(f"the rows above this header could be pairs: {advice}", titled[0])
    return None


def given(table: Table, line: int) -> Header:
    """``--header 3``, or ``--header 0`` for none."""
    if not line:
        return Header([], None, 0)
    if line not in table.lines:
        raise table.source.error("--header names a line that is empty", line)
    i = table.lines.index(line)
    titles = without_mark(table.rows[i], table.delimiter)
    if len(titles) < min(3, table.width) and all(map(str.isdecimal, " ".join(titles).split())):
        return Header([], None, i + 1)  # a count line, to be skipped
    return Header(titles, line, i + 1)


def header_or_pair(table: Table, i: int) -> InputError:
    cause = f"{quoted(', '.join(table.rows[i]))} could be a header or a pair"
    advice = f"pass --header {table.lines[i]} to skip it, or --header 0 if it is a pair"
    return table.error(f"{cause}: {advice}", i)


def is_header_with_numbers(table: Table, i: int) -> bool:
    """``from,to,2019``, or what pandas writes for unnamed columns: ``0,1,2`` or ``,level_1,0``."""
    row, below = table.rows[i], table.rows[i + 1 :]
    unnamed_levels = any(re.fullmatch(r"(level_\d)?", title) for title in row[:2])
    if named_ends(row) or (unnamed_levels and row[-1] == "0" and below):
        return not names_items(table, i)
    if not below or not (row[:3] in (["0", "1", "2"], ["", "0", "1"]) or row == ["0", "1"]):
        return False
    word_above_numbers = any(
        not is_meant_as_value(title) and all(map(is_number, column))
        for title, column in zip(row, zip(*below[:FRONT], strict=False), strict=False)
    )
    items = {cell for other in below + table.later for cell in other[:2]}
    if not row[0] or word_above_numbers or not any(map(is_number, items)):
        return True
    if table.delimiter == SPACES and "0" in items:  # as many a list of items from 0 starts
        return False
    raise header_or_pair(table, i)


def is_header_in_words(table: Table, i: int, first: int | None) -> bool:
    """``dish,fallback,yum`` is one, unless ``dish`` comes again or the last word is like TBD."""
    row, below = table.rows[i], table.rows[i + 1 : i + FRONT]
    if not below or any(map(is_number, row[:2])):
        return False
    if all(is_number(cell) for other in below for cell in other[:2]):  # words above numbered items
        return True
    if any(row[2:]) and all(map(is_meant_as_value, row[2:])):  # tea,cake,NA
        return False
    if (twins(row) or is_serial(row)) and not names_items(table, i):
        return True
    if first is None or table.width < 3:  # no value shows a difference from the pairs
        return False
    above_numbers = (
        x for x, y in zip(row[2:], table.rows[first][2:], strict=False) if is_number(y)
    )
    if names_items(table, i) or len(row) < 3 or any(map(is_placeholder, above_numbers)):
        cause = f"{quoted(', '.join(row))} is a header, or a pair whose value is no number"
        raise table.error(f"{cause}: correct it, or skip it with --header {table.lines[i]}", i)
    return True


def in_a_comment(table: Table, start: int) -> Header | None:
    """``# source target weight`` or ``#node1 node2 score``, as the last comment above the pairs."""
    above = [line for line in table.comments if line < table.lines[start]]
    for line in reversed(above[-FRONT:]):
        row = without_mark(cells_of(table.comments[line], table.delimiter), table.delimiter)
        names_ends = line == above[-1] and (named_ends(row) or twins(row))
        if len(row) == table.width and (names_ends or has_wanted(table, row)):
            return Header(row, line, start)
    return None


def header_at(table: Table, i: int) -> Header:
    return Header(table.rows[i], table.lines[i], i + 1)


def has_wanted(table: Table, row: Row) -> bool:
    """Does the row hold every name in ``--columns``?"""
    wanted = {name.lower() for name in map(str, table.hints.columns or ()) if not name.isdecimal()}
    return bool(wanted) and wanted <= set(map(str.lower, row))


def is_known_header(row: Row) -> bool:
    """Are these surely titles, and not a pair of items called weight or source?"""
    if any(map(is_number, row)) or any(map(is_meant_as_value, filter(None, row[2:]))):
        return False
    names_a_value = VALUE_NAMES.intersection(map(word, row)) or any(map(is_measure, row[2:]))
    return bool(names_a_value or named_ends(row))


def is_pair(table: Table, row: Row) -> bool:
    """Is it as wide as the table, with a number for a value or two for items?"""
    numbers = any(map(is_number, row[2:])) or (len(row) > 1 and all(map(is_number, row[:2])))
    return numbers and len(row) == table.width


def spans_table(table: Table, row: Row) -> bool:
    """Has it as many titles as a header needs? R leaves out the one above its row names."""
    filled = sum(map(bool, row))
    if filled == 2 and (named_ends(row) or twins(row)):  # only the items have titles
        return True
    if table.delimiter == SPACES:
        return filled >= 2 and max(table.width - 1, min(3, table.width)) <= len(row) <= table.width
    return filled >= max(2, min(3, sum(map(bool, table.rows[-1]))))


def is_prose(table: Table, i: int) -> bool:
    """Is this row, such as ``Our lunch menu for May``, surely a title and no damaged pair?"""
    cells = [cell for cell in table.rows[i] if cell]
    odd_width = len(cells) == 1 or (table.delimiter == SPACES and len(cells) > table.width)
    return odd_width and not any(map(is_number, cells[:3])) and not names_items(table, i)


def names_items(table: Table, i: int) -> bool:
    """Does one of the row's first two cells come again as an item further down?"""
    names = {cell for cell in table.rows[i][:2] if cell}
    return any(not names.isdisjoint(row[:2]) for row in table.rows[i + 1 :] + table.later)


def without_mark(row: Row, delimiter: str) -> Row:
    if row[0] in ("#", "%") and delimiter == SPACES:
        return row[1:]
    return [row[0].lstrip("#% "), *row[1:]]
