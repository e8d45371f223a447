"""Which columns hold the two items and the value, in a file, a frame or a chunk.

``choose`` picks one reading. It is in doubt unless the options or the titles settle it, or no other
reading fits. docs/tables.md states the rules.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from fast_solver.columns import titles
from fast_solver.columns.titles import Ends
from fast_solver.errors import InputError, listed, quoted

FRACTION = re.compile(r"[.,]0*[1-9]")
UNIX_TIME = re.compile(r"1[0-9]{9}([0-9]{3}|\.[0-9]+)?")  # 2001 to 2033, in seconds or thousandths
SAY_WHICH = "say which with --columns A,B,VALUE"
MOST_RIVALS = 8  # columns, from the left, that are tried as items


class Choice(NamedTuple):
    a: int
    b: int
    value: int | None  # None counts every pair as 1
    doubt: str = ""  # for a warning: what was taken, and how to change it


@dataclass
class Sample:
    """Some rows of pairs as text, column by column."""

    header: list[str]  # empty if there is none
    cells: list[list[str]]
    numeric: set[int]  # the columns that could hold the values
    from_file: bool = True  # or else from Python, where there is no --columns

    @cached_property
    def in_use(self) -> list[int]:
        """The columns that are neither empty nor, by their titles, row numbers."""
        used = [j for j, column in enumerate(self.cells) if any(column) or self.word(j)]
        kept = [j for j in used if not self.numbers_the_rows(j, used[0])]
        if len(kept) >= 3 or (len(kept) == 2 and self.are_titled_ends((kept[0], kept[1]))):
            return kept
        in_front = [j for j in used if j not in kept and j < max(kept, default=len(self.cells))]
        return sorted(kept + in_front[len(kept) - 3 :])  # as in id, neighbour, weight

    def numbers_the_rows(self, j: int, first: int) -> bool:
        untitled = bool(self.header) and not self.header[j]
        if j == first and (untitled or self.word(j) in titles.LINK_NAMES):
            return len(set(self.cells[j])) == len(self.cells[j])
        if self.word(j) not in titles.ROW_NAMES:
            return False
        # After pandas' melt, the words under "index" are items like those in the next column.
        return j in self.numeric or j + 1 == len(self.cells) or not self.shared(j, j + 1)

    def are_titled_ends(self, ends: Ends) -> bool:
        named = titles.named_ends(self.header) or ()
        return set(ends) == set(named) or ends in (
            titles.twins(self.header) + titles.halves(self.header, ends)
        )

    def shared(self, j: int, k: int) -> float:
        """The share of two columns' names that are in both. Columns of items tend to share some."""
        one, other = set(self.cells[j]), set(self.cells[k])
        return len((one & other) - {""}) / max(1, len(one | other))

    def different_pairs(self, ends: Ends) -> int:
        pairs = zip(self.cells[ends[0]], self.cells[ends[1]], strict=True)
        return len({(a, b) for a, b in pairs if a != b})

    def has_fractions(self, j: int) -> bool:
        cells = (cell for cell in self.cells[j] if "e+" not in cell)  # NumPy's 12 is 1.2e+01
        return j in self.numeric and any(map(FRACTION.search, cells))

    def has_times(self, j: int) -> bool:
        return len(set(self.cells[j])) >= 10 and all(map(UNIX_TIME.fullmatch, self.cells[j]))

    def word(self, j: int) -> str:
        return titles.word(self.header[j]) if self.header else ""

    def has_title(self, j: int) -> bool:
        """``0`` or ``V3`` is none."""
        return bool(self.word(j).strip("0123456789")) and not titles.is_serial(self.header)

    def named(self, *columns: int) -> str:
        names = listed([(self.header and self.header[j]) or j + 1 for j in columns])
        return f"the column{'s' * (len(columns) > 1)} {names}"

    def advice(self, for_a_file: str) -> str:
        in_python = "title them source, target and weight, or name them to Instance.from_pandas"
        return for_a_file if self.from_file else in_python


def choose(sample: Sample, wanted: Sequence[str | int] = ()) -> Choice:
    """``wanted`` is ``--columns``. An error does not say where the table is from."""
    given = positions_of(sample, wanted)
    if len(given) >= 2:
        return Choice(given[0], given[1], given[2] if len(given) == 3 else None)
    value = given[0] if given else value_by_title(sample)
    free = [j for j in sample.in_use if j != value]
    ends = titles.named_ends(sample.header)
    if not ends or value in ends:
        ends = likeliest_ends(sample, free, value)
    others = [j for j in free if j not in ends]
    if value is not None:
        may_be_a_key = not given and sample.header[value : value + 2] == [
            "2",
            "3",
        ]  # in a multigraph
        return with_doubt(sample, ends, value, rival_ends(sample, ends, value), not may_be_a_key)
    value = likeliest_value(sample, ends, others)
    rival = rival_ends(sample, ends, value) or rival_with_the_value(sample, ends, value)
    return with_doubt(sample, ends, value, rival, is_surely_the_value(sample, ends, value, others))


def positions_of(sample: Sample, wanted: Sequence[str | int]) -> list[int]:
    if "0" in wanted and set(wanted) <= set(sample.header):  # pandas' titles 0, 1, 2
        given = [sample.header.index(str(name)) for name in wanted]
    else:
        given = [position_of(sample, name) for name in wanted]
    if len(set(given)) < len(given):
        raise InputError("--columns names one column twice")
    return given


def position_of(sample: Sample, name: str | int) -> int:
    """A column in ``--columns``: by its number from 1, or else by its title."""
    header, width = sample.header, len(sample.cells)
    if str(name) in map(str, range(1, width + 1)):
        return int(name) - 1
    found = [j for j, title in enumerate(header) if title == name] or [
        j for j, title in enumerate(header) if title.lower() == str(name).lower()
    ]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called {quoted(name)}: use numbers")
    if not found or str(name) == "0":  # whoever counts from 0 means other columns by 1 and 2
        names = f"{listed(list(header))}, or " if header and not found else ""
        choice = f"{names}the numbers 1 to {width}"
        raise InputError(f"there is no column {quoted(name)}: choose from {choice}")
    return found[0]


def value_by_title(sample: Sample) -> int | None:
    """``weight`` or ``value``, the ``2`` in ``0,1,2,kind``, or the ``cost`` in ``p,cost,q``."""
    found = [j for j in range(len(sample.cells)) if sample.word(j) in titles.VALUE_NAMES]
    three = len(sample.in_use) == 3
    if three and not titles.named_ends(sample.header) and sample.in_use[2] in sample.numeric:
        found = [j for j in found if j in sample.numeric]  # in key,value,n it is an item
    if not found and len(sample.in_use) > 3:
        found = [j for j in sample.numeric if sample.header[j - 2 : j + 1] == ["0", "1", "2"]]
    if len(found) > 1:
        raise several_values(sample, found)
    if not found and three:
        named = [j for j in sample.in_use if sample.word(j) in titles.OTHER_VALUE_NAMES]
        found = named if len(named) == 1 and named[0] in sample.numeric else []
    return found[0] if found else None


def likeliest_ends(sample: Sample, free: list[int], value: int | None) -> Ends:
    """The first two columns, unless titles point to others, as in ``season,node1,node2``."""
    if len(free) < 2:
        advice = sample.advice("see --delimiter and --format")
        raise InputError(f"expected two items and a value in a row: {advice}")
    front = free[0], free[1]
    twins = [ends for ends in titles.twins(sample.header) if set(ends) <= set(free)]
    halves = titles.halves(sample.header, free[:3])
    if value is None and len(free) == 3:
        better = [ends for ends in halves if sample.shared(*ends) > sample.shared(*front)]
        fitting = (ends for ends in twins + better if set(free) - set(ends) <= sample.numeric)
        return next(fitting, front)
    titled = [ends for ends in sorted(twins + halves) if sample.shared(*ends)]
    if titled := [ends for ends in titled if set(ends) & set(front) or beats(sample, ends, front)]:
        return max(titled, key=sample.different_pairs)
    rest = [j for j in free[2:] if value is not None or j not in sample.numeric]
    for j in [] if sample.shared(*front) else rest:
        if any(sample.shared(j, end) for end in front) or len(set(sample.cells[free[0]])) == 1:
            advice = f"{SAY_WHICH}, or A,B to count every pair as 1"
            cause = f"the items could be in any two of {sample.named(*front, j)}"
            raise InputError(f"{cause}: {sample.advice(advice)}")
    return front


def beats(sample: Sample, twins: Ends, front: Ends) -> bool:
    """Not so the twins in ``u,v,degree1,degree2``, which describe items, or goals that repeat."""
    items, facts = (sample.cells[j] + sample.cells[k] for j, k in (front, twins))
    if len(set(facts)) < len(set(items)) == len(set(zip(items, facts, strict=True))) < len(items):
        return False
    if not sample.shared(*front) or (front[0] in sample.numeric and twins[0] not in sample.numeric):
        return True
    return sample.different_pairs(twins) >= sample.different_pairs(front)


def likeliest_value(sample: Sample, ends: Ends, others: list[int]) -> int:
    """The only other column of numbers, or the only one with a title such as ``cost``."""
    found = [j for j in others if j in sample.numeric]
    if not found:
        advice = f"name one with --columns A,B,VALUE, or count every pair as 1 with {option(*ends)}"
        raise InputError(f"no column holds values: {sample.advice(advice)}")
    found = [j for j in found if sample.word(j) in titles.OTHER_VALUE_NAMES] or found
    found = [j for j in found if j > min(ends)] or found  # in year,A,B,length
    if len(found) > 1:
        raise several_values(sample, found)
    return found[0]


def several_values(sample: Sample, found: list[int]) -> InputError:
    nearly_square = 2 < len(sample.cells[0]) <= len(sample.cells) + 1
    advice = SAY_WHICH + ", or pass --format matrix" * (len(found) > 2 or nearly_square)
    return InputError(
        f"the value could be in any of {sample.named(*found)}: {sample.advice(advice)}"
    )


def is_surely_the_value(sample: Sample, ends: Ends, value: int, others: list[int]) -> bool:
    """Whole numbers could also be keys, years or kinds, so a title must say what they are."""
    if any(j in sample.numeric and j > min(ends) for j in others if j != value):
        return False
    if sample.header and titles.is_measure(sample.header[value]):
        return True
    if sample.has_times(value) or sample.numeric.intersection(others) != {value}:
        return False
    if not sample.from_file and len(sample.cells) == 3:  # the caller says that there are values
        return True
    return not sample.has_title(value) or (others == [value] and sample.has_fractions(value))


def rival_ends(sample: Sample, ends: Ends, value: int) -> Ends | None:
    """Two other columns that fit as the items, in a table of more than three."""
    unnamed = sample.header[ends[0] : value + 1] == ["0", "1", "2"]  # triples, from pandas
    if unnamed or set(ends) == set(titles.named_ends(sample.header) or ()):
        return None
    free = [j for j in sample.in_use if j != value and not sample.has_fractions(j)]
    rivals = [x for x in combinations(free[:MOST_RIVALS], 2) if set(x) != set(ends)]
    rivals += [  # in type,id,neighbour,weight, the id is an item after all
        (j, end)
        for j, column in enumerate(sample.cells)
        if j != value and j not in sample.in_use and len(set(column)) < len(column)
        for end in ends
        if sample.shared(j, end) > sample.shared(*ends)
    ]
    if sample.shared(*ends):
        rivals = [x for x in rivals if sample.shared(*x)]
    if sample.are_titled_ends(ends):
        as_many = sample.different_pairs(ends)
        apart = (x for x in rivals if not set(x) & set(ends) or sample.are_titled_ends(x))
        rivals = [x for x in apart if sample.different_pairs(x) >= as_many]
    return max(
        rivals, key=lambda x: (sample.shared(*x), sample.numeric.isdisjoint(x)), default=None
    )


def rival_with_the_value(sample: Sample, ends: Ends, value: int) -> Ends | None:
    """In ``1 70 2``, the last number may be an item.

    Since a value usually stands last, that reading fits only if its pairs are as varied, and its
    two columns share clearly more names.
    """
    titled = sample.header and titles.is_measure(sample.header[value])
    if titled or sample.are_titled_ends(ends) or sample.has_fractions(value):
        return None
    for odd, item in ends, ends[::-1]:
        if item not in sample.numeric or sample.has_fractions(item):
            continue
        rival, shared = (item, value), sample.shared(item, value)
        kinds = len(set(sample.cells[odd]))
        if odd not in sample.numeric and shared and kinds == 1 < len(set(sample.cells[item])):
            advice = f"{option(*rival)} skips it and counts every pair as 1"
            advice += f", and {option(*ends, value)} reads it as an item"
            cause = f"{quoted(sample.cells[odd][0])} could be a kind of pair"  # as in 11 pp 12
            raise InputError(f"{cause}: {sample.advice(advice)}")
        if sample.has_fractions(odd) or (sample.numbers_the_rows(odd, 0) and shared):
            return rival
        gain = sample.different_pairs(rival) - sample.different_pairs(ends)
        margin = 3 if gain == 0 else 1
        if gain >= 0 and kinds > 1 and shared >= 0.25 and shared > margin * sample.shared(*ends):
            return rival
    return None


def with_doubt(
    sample: Sample, ends: Ends, value: int, rival: Ends | None, sure_of_value: bool
) -> Choice:
    if not rival and sure_of_value:
        return Choice(*ends, value)
    if not rival and (spare := sorted(sample.numeric.intersection(sample.in_use) - {*ends, value})):
        other = f"{option(*ends, spare[-1])} takes {sample.named(spare[-1])}"
    elif not rival:
        other = f"{option(*ends)} counts every pair as 1"
    elif value not in rival:
        other = f"{option(*rival, value)} takes the others"
    else:
        left = sorted(sample.numeric.intersection(ends).difference(rival))
        other = f"{option(*rival, *left)} takes the others{'' if left else ', each pair as 1'}"
    taken = f"the items are taken from {sample.named(*ends)}"
    taken += f", not {sample.named(*rival)}" if rival else ""
    taken += f", and the values are taken from {sample.named(value)}"
    taken += ", which looks like Unix times" if sample.has_times(value) else ""
    advice = sample.advice(f"{SAY_WHICH}: {option(*ends, value)} confirms that, and {other}")
    return Choice(*ends, value, f"{taken}; {advice}")


def option(*columns: int) -> str:
    return "--columns " + ",".join(str(j + 1) for j in columns)
