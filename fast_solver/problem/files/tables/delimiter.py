"""Which character separates the cells, and how it splits one line."""

import csv
from collections.abc import Iterable, Iterator

from fast_solver.problem.files.numerals import is_number

Row = list[str]
SPACES = " "  # as a delimiter, any run of white space
SPACES_IN_NAMES = "if names hold spaces, quote them or write the file with another delimiter"
NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "white space"}


def find_delimiter(lines: list[str]) -> str:
    """The first in ``NAMES`` that splits most lines like a pair, or else the one nearest to it."""
    if all(line.strip().isdecimal() for line in lines[:2]):  # N and M show no delimiter
        lines = lines[2:]
    split = {delimiter: [cells_of(line, delimiter) for line in lines] for delimiter in NAMES}

    def merit(delimiter: str) -> tuple[bool, bool, int, bool]:
        rows = split[delimiter]
        cells = max(k for k in range(4) if mostly(len(row) >= k for row in rows))
        numbers = mostly(any(map(is_number, row[:50])) for row in rows)
        return cells == 3 and numbers, delimiter != SPACES and cells > 1, cells, numbers

    best = max(NAMES, key=merit)
    if best == "\t" and tabs_only_align(split["\t"], split[SPACES]):
        return SPACES
    if best == "," and commas_are_decimal_marks(split[SPACES]):
        return SPACES
    return best


def tabs_only_align(tabbed: list[Row], spaced: list[Row]) -> bool:
    """``tea→→cake→3`` above ``biscuit→soup→4``: the tabs vary, but there are always three words."""
    tabs_vary = len(set(map(len, tabbed))) > 1
    return tabs_vary and set(map(len, spaced)) == {3} and all(row[0] for row in tabbed)


def commas_are_decimal_marks(spaced: list[Row]) -> bool:
    """``tea 0,5 1,5 2,5``: between the spaces, there are numbers."""
    return mostly(len(row) > 2 and all(map(is_number, row[1:50])) for row in spaced)


def mostly(verdicts: Iterable[bool]) -> bool:
    """Are at least half of them true?"""
    return sum(1 if verdict else -1 for verdict in verdicts) >= 0


def cells_of(line: str, delimiter: str) -> Row:
    """The trimmed cells of one line on its own."""
    try:
        row = next(csv_rows([for_csv(line, delimiter)], delimiter))
    except csv.Error:
        return [line]
    return list(map(str.strip, row))


def csv_rows(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[Row]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def for_csv(line: str, delimiter: str) -> str:
    return line.replace("\t", " ").strip() if delimiter == SPACES else line
