"""Which columns hold the two items and the value, in a file, a frame or a chunk.

``choose`` gives the one reading that fits, or refuses. docs/tables.md lists the shapes.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from fast_solver.problem.convert import titles
from fast_solver.problem.convert.titles import Ends
from fast_solver.problem.errors import InputError, escaped, listed, quoted

FRACTION = re.compile(r"[.,]0*[1-9]")
TIMES = {
    "years": re.compile(r"(18|19|20)\d\d(\.0)?"),
    "dates": re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d"),  # as 20240131
    "Unix times": re.compile(r"([89]|1\d)\d{8}(\d{3}){0,3}(\.\d+)?"),  # 1995 to 2033, in s to ns
}
SAY_WHICH = "say which with --columns A,B,VALUE"


class Choice(NamedTuple):
    a: int
    b: int
    value: int | None  # None counts every pair as 1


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
        if len(kept) >= 3 or (len(kept) == 2 and titles.paired(self.header, kept)):
            return kept
        in_front = [j for j in used if j not in kept and j < max(kept, default=len(self.cells))]
        return sorted(kept + in_front[len(kept) - 3 :])  # as in id, neighbour, weight

    def numbers_the_rows(self, j: int, first: int) -> bool:
        untitled = bool(self.header) and not self.header[j]
        distinct = len(set(self.cells[j])) == len(self.cells[j])
        if j == first and (untitled or self.word(j) in titles.LINK_NAMES):
            return distinct
        if self.word(j) not in titles.ROW_NAMES:
            return False
        # After pandas' melt, the names under "index" are items like those in the next column.
        like_the_next = j + 1 < len(self.cells) and self.share_a_name(j, j + 1)
        return not like_the_next or (j in self.numeric and distinct)

    def share_a_name(self, j: int, k: int) -> bool:
        return bool(set(self.cells[j]).intersection(self.cells[k]) - {""})

    def list_each_pair_once(self, j: int, k: int) -> bool:
        pairs = zip(self.cells[j], self.cells[k], strict=True)
        return len({(a, b) for a, b in pairs if a != b}) == len(self.cells[j])

    def have_a_pair_for_each_item(self, j: int, k: int) -> bool:
        return len({*self.cells[j], *self.cells[k]}) <= len(self.cells[j])

    def has_fractions(self, j: int) -> bool:
        cells = (cell for cell in self.cells[j] if "e+" not in cell)  # NumPy's 12 is 1.2e+01
        return j in self.numeric and any(map(FRACTION.search, cells))

    def has_only_ones(self, j: int) -> bool:
        return set(self.cells[j]) <= {"1", "1.0", "1,0"}

    def title(self, j: int) -> str:
        return self.header[j] if self.header else ""

    def word(self, j: int) -> str:
        return titles.word(self.title(j))

    def named(self, *columns: int) -> str:
        names = listed([self.title(j) or j + 1 for j in columns])
        return f"the column{'s' * (len(columns) > 1)} {names}"

    def refusal(self, cause: str, advice: str) -> InputError:
        nearly_square = 3 < len(self.cells) >= len(self.cells[0]) - 1
        if nearly_square and not titles.named_ends(self.header):
            advice += "; for a matrix, pass --format matrix"
        if not self.from_file:
            advice = "title them source, target and weight, or name them to Instance.from_pandas"
        rows = zip(*(column[:2] for column in self.cells), strict=True)
        start = " / ".join(escaped(", ".join(row), 40) for row in rows)
        return InputError(f"{cause}: {advice} (the rows start: {start})")


def choose(
    sample: Sample, wanted: Sequence[str | int] = (), directed: bool | None = None
) -> Choice:
    """``wanted`` is ``--columns``. An error does not say where the table is from."""
    given = positions_of(sample, wanted)
    if len(given) >= 2:
        return Choice(given[0], given[1], given[2] if len(given) == 3 else None)
    value = given[0] if given else value_by_title(sample)
    ends = titles.named_ends(sample.header)
    if not ends or value in ends:
        ends = only_ends(sample, value)
    others = [j for j in sample.in_use if j not in ends and j != value]
    if value is None:
        value = only_value(sample, ends, others)
    elif not given and sample.has_only_ones(value):  # as Gephi writes beside the real values
        real = [j for j in could_be_values(sample, others) if not sample.has_only_ones(j)]
        if real:
            raise several_values(sample, ends, [*real, value])
    return Choice(*(titles.item_first(sample.header, ends) if directed else ends), value)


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
    if not found and len(sample.in_use) > 3 and "3" not in sample.header:
        found = [j for j in sample.numeric if sample.header[j - 2 : j + 1] == ["0", "1", "2"]]
    if len(found) > 1:
        raise sample.refusal(f"the value could be in any of {sample.named(*found)}", SAY_WHICH)
    if not found and three:
        named = [j for j in sample.in_use if sample.word(j) in titles.OTHER_VALUE_NAMES]
        found = named if len(named) == 1 and named[0] in sample.numeric else []
    return found[0] if found else None


def only_ends(sample: Sample, value: int | None) -> Ends:
    """The first two columns, or two with titles such as ``node1,node2``, if no others fit."""
    free = [j for j in sample.in_use if j != value]
    if len(free) < 2:
        cause = "expected two items and a value in a row"
        raise sample.refusal(cause, "see --delimiter and --format")
    front = free[0], free[1]
    if len(free) == 2 or (value and sample.header[free[0] : value + 1] == ["0", "1", "2"]):
        return front
    names = [j for j in free if j in front or not sample.has_fractions(j)][: titles.MOST_COLUMNS]
    titled = [
        x for x in titles.paired(sample.header, names) if x == front or sample.share_a_name(*x)
    ]
    if value is None and len(free) == 3:
        titled = titled or titles.twins(sample.header)
        return next((x for x in titled if set(free) - set(x) <= sample.numeric), front)
    fits = by_titles(sample, front, titled) if titled else by_names(sample, names, value)
    if len(fits) > 1:
        cause = f"the items could be in {sample.named(*fits[0])}, or {sample.named(*fits[-1])}"
        raise sample.refusal(cause, f"{SAY_WHICH}, or A,B to count every pair as 1")
    return fits[0]


def by_titles(sample: Sample, front: Ends, titled: list[Ends]) -> list[Ends]:
    """``u,v`` in ``u,v,degree1,degree2``: the twins describe the items, and so they repeat."""
    fits = titled if set(front) & set(titled[0]) else [front, *titled]
    once = [x for x in fits if sample.list_each_pair_once(*x)]
    is_clear = len(once) == 1 and (once[0] == fits[0] or sample.numeric.isdisjoint(once[0]))
    return once if is_clear else fits


def by_names(sample: Sample, names: list[int], value: int | None) -> list[Ends]:
    """Any two columns. If the first two share a name, only such others as do so too."""
    if value is None:  # then numbers further on are taken for the values
        names = names[:2] + [j for j in names[2:] if j not in sample.numeric]
    pairs = list(combinations(names, 2))
    return (
        [x for x in pairs if sample.share_a_name(*x)] if sample.share_a_name(*pairs[0]) else pairs
    )


def could_be_values(sample: Sample, columns: list[int]) -> list[int]:
    found = [j for j in columns if j in sample.numeric and not titles.is_no_value(sample.title(j))]
    top = sample.cells[0][:50]
    counts_rows = any(top == list(map(str, range(k, k + len(top)))) for k in (0, 1))
    return [j for j in found if j or not counts_rows]


def only_value(sample: Sample, ends: Ends, others: list[int]) -> int:
    """The one other column of numbers, unless those could be times or items."""
    numbers = [j for j in others if j in sample.numeric]
    if not numbers and not sample.from_file and len(sample.cells) == 3 and others:
        return others[0]  # the caller says that there are values, so a faulty one is named later
    as_ones = f"count every pair as 1 with {option(*ends)}"
    if not numbers:
        cause = "no column holds values" + " after the items" * bool(sample.numeric & set(ends))
        raise sample.refusal(cause, f"{SAY_WHICH}, or {as_ones}")
    value, *more = could_be_values(sample, numbers) or numbers
    if more:
        raise several_values(sample, ends, [value, *more])
    if titles.is_measure(sample.title(value)):
        return value
    if kind := other_than_values(sample, value):
        cause = f"{sample.named(value)} could hold {kind}"
        raise sample.refusal(
            cause, f"take it as the value with {option(*ends, value)}, or {as_ones}"
        )
    if rival := ends_with_the_value(sample, ends, value):
        left = sample.numeric.intersection(ends).difference(rival)
        cause = f"the items could be in {sample.named(*ends)}, or {sample.named(*rival)}"
        raise sample.refusal(cause, f"pass {option(*ends, value)} or {option(*rival, *left)}")
    return value


def other_than_values(sample: Sample, j: int) -> str | None:
    """What else the numbers in a column could be."""
    cells = set(sample.cells[j]) - {""}
    for kind, pattern in TIMES.items():
        if len(cells) > 1 and all(map(pattern.fullmatch, cells)):
            return kind
    by_title = titles.is_no_value(sample.title(j)) or sample.word(j) == "time"
    return "times, keys or kinds" if by_title and not sample.has_fractions(j) else None


def ends_with_the_value(sample: Sample, ends: Ends, value: int) -> Ends | None:
    """In ``70 1 2`` above ``40 2 3``, it is the last two columns that link up as items do."""
    if titles.paired(sample.header, ends) or sample.has_fractions(value):
        return None
    has_self_pairs = any(map(str.__eq__, sample.cells[ends[0]], sample.cells[ends[1]]))
    # The value stands last by custom, but in a file with titles of its own it need not.
    in_words = all(sample.word(j)[:1].isalpha() for j in ends)
    any_order = sample.from_file and in_words and not titles.is_serial(sample.header)
    for odd, item in ends, ends[::-1]:
        if item not in sample.numeric or sample.has_fractions(item):
            continue
        linked = sample.share_a_name(item, value)
        if sample.has_fractions(odd) or (linked and sample.numbers_the_rows(odd, 0)):
            return item, value
        better = not sample.share_a_name(*ends) or (
            sample.have_a_pair_for_each_item(item, value)
            and (has_self_pairs or not sample.have_a_pair_for_each_item(*ends))
        )
        if (
            linked
            and (better or (any_order and odd in sample.numeric))
            and sample.list_each_pair_once(item, value)
        ):
            return item, value
    return None


def several_values(sample: Sample, ends: Ends, found: list[int]) -> InputError:
    advice = f"{SAY_WHICH}, such as {option(*ends, found[0])}"
    return sample.refusal(f"the value could be in any of {sample.named(*found)}", advice)


def option(*columns: int) -> str:
    return "--columns " + ",".join(str(j + 1) for j in columns)
