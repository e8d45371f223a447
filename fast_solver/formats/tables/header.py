"""Which row names an edge list's columns, and where its pairs begin. The first rule to fit wins."""

import re
from typing import NamedTuple

from fast_solver.columns.titles import VALUE_NAMES, is_measure, is_serial, named_ends, twins, word
from fast_solver.errors import quoted
from fast_solver.formats.numerals import is_meant_as_value, is_number
from fast_solver.formats.tables.delimiter import SPACES, Row, cells_of
from fast_solver.formats.tables.rows import FRONT, Table


class Header(NamedTuple):
    titles: Row  # empty if there are none
    line: int | None  # of the titles
    start: int  # the index of the first row of pairs
    doubt: str = ""  # for a warning


def find_header(table: Table) -> Header:
    for rule in given, has_the_wanted_titles, in_known_words, in_numbers, in_unknown_words:
        if header := rule(table):
            return header
    first = first_pair(table) or 0
    start = next((i for i in range(first) if not is_prose(table, i)), first)
    return in_a_comment(table, start) or Header([], None, start)


def given(table: Table) -> Header | None:
    """``--header 3``, or ``--header 0`` for none."""
    line = table.hints.header
    if not line:
        return None if line is None else Header([], None, 0)
    if line not in table.lines:
        raise table.source.error("--header names a line that is empty", line)
    i = table.lines.index(line)
    titles = without_mark(table.rows[i], table.delimiter)
    if len(titles) < min(3, table.width) and all(map(str.isdecimal, " ".join(titles).split())):
        return Header([], None, i + 1)  # a count line, to be skipped
    return Header(titles, line, i + 1)


def has_the_wanted_titles(table: Table) -> Header | None:
    """``p,q,r``, with ``--columns q,p,r``."""
    found = (i for i, row in enumerate(table.rows[:FRONT]) if has_wanted(table, row))
    return next((header_at(table, i) for i in found), None)


def in_known_words(table: Table) -> Header | None:
    """``source,target,weight``, with at most three rows above it that could be pairs."""
    for i, row in reversed(list(enumerate(table.rows[:FRONT]))):
        if not (is_known_header(row) and spans_table(table, row)):
            continue
        above = [k for k in range(i) if spans_table(table, table.rows[k])]
        sure = named_ends(row) or word(row[-1]) in VALUE_NAMES
        if above and (not sure or len(above) > 3 or any(names_items(table, k) for k in above)):
            continue
        if like_pairs := [k for k in above if is_pair(table, table.rows[k])]:
            since = f"since {table.source.unit} {table.lines[i]} is a header"
            table.warn(f"taken as a title, {since}", like_pairs[0])
        return header_at(table, i)
    return None


def in_numbers(table: Table) -> Header | None:
    """``from,to,2019``, or what pandas writes for unnamed columns: ``0,1,2`` or ``,level_1,0``."""
    if (i := first_pair(table)) is None:
        return None
    row, below = table.rows[i], table.rows[i + 1 :]
    unnamed_levels = any(re.fullmatch(r"(level_\d)?", title) for title in row[:2])
    if named_ends(row) or (unnamed_levels and row[-1] == "0" and below):
        return None if names_items(table, i) else header_at(table, i)
    if not below or not (row[:3] in (["0", "1", "2"], ["", "0", "1"]) or row == ["0", "1"]):
        return None
    word_above_numbers = any(
        not is_meant_as_value(title) and all(map(is_number, column))
        for title, column in zip(row, zip(*below[:FRONT], strict=False), strict=False)
    )
    items_are_words = not any(is_number(cell) for other in below for cell in other[:2])
    return header_at(table, i) if not row[0] or word_above_numbers or items_are_words else None


def in_unknown_words(table: Table) -> Header | None:
    """``dish,fallback,points``. It could also be a first pair with a bad value, so it warns."""
    first = first_pair(table)
    i = next((i for i, row in enumerate(table.rows[:FRONT][:first]) if spans_table(table, row)), -1)
    row, below, line = table.rows[i], table.rows[i + 1 : i + FRONT], table.lines[i]
    if i < 0 or not below or any(map(is_number, row[:2])):
        return None
    if all(is_number(cell) for other in below for cell in other[:2]):  # words above numbered items
        return header_at(table, i)
    if any(row[2:]) and all(map(is_meant_as_value, row[2:])):  # tea,cake,NA
        return None
    if names_items(table, i):
        if first is None:
            return None
        cause = f"{quoted(', '.join(row))} is a header, or a pair whose value is no number"
        raise table.error(f"{cause}: for a header, pass --header {line}, or else --header 0", i)
    if twins(row) or is_serial(row):
        return header_at(table, i)
    advice = f"--header {line} confirms that, and --header 0 says that it is a pair"
    return header_at(table, i)._replace(doubt=f"taken as a header; {advice}")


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


def first_pair(table: Table) -> int | None:
    return next((i for i, row in enumerate(table.rows[:FRONT]) if is_pair(table, row)), None)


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
