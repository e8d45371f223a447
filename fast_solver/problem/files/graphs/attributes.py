"""Which of the edges' attributes is the value. Every graph format goes by these rules."""

import re
import shlex
from collections.abc import Sequence

from fast_solver.problem.convert.titles import is_measure, word
from fast_solver.problem.errors import escaped, listed, quoted
from fast_solver.problem.files import numerals
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source

Cells = Sequence[str | None]  # one attribute of every edge, as text; None where an edge lacks it
# What the formats and their editors call an edge's own id, ends and label.
IDENTITY = re.compile(
    r"(?i)(edge.?|su|_?graphml.edge.)?id|edge|key|source|target|from|to"
).fullmatch
LABEL = re.compile(r"(?i)(edge.?)?label|(shared.)?name").fullmatch


def value_attribute(source: Source, hints: Hints, attributes: dict[str, Cells]) -> str | None:
    """The one that the user names, or ``weight``, or ``value``, or the only numeric measure."""
    if hints.columns is not None:
        if len(hints.columns) == 2:
            return None
        if (wanted := str(hints.columns[-1])) not in attributes:
            there = listed(list(attributes)) or "none"
            raise source.error(f"no edge has the attribute {quoted(wanted)}; they have {there}")
        return wanted

    found = [name for name in attributes if name.lower() == "weight"]
    if len(found) == 1 and not are_ones(attributes[found[0]]):
        return found[0]
    numeric = [name for name, cells in attributes.items() if could_be_values(name, cells)]
    found = found or [name for name in numeric if name.lower() == "value"]
    found = found or [name for name in numeric if word(name) != "index"] or numeric
    if any(attributes[name] != attributes[found[0]] for name in found[1:]):
        choice = f"the value could be any of {listed(list(found))}"
        raise source.error(f"{choice}: say which with --columns NAME")
    chosen = found[0] if found else None
    if chosen is None or are_ones(attributes[chosen]):
        # Gephi writes a weight of 1 beside the real values, and yEd's users put theirs in labels.
        rivals = [name for name, cells in attributes.items() if holds_numbers(name, cells)]
    else:
        rivals = [] if is_measure(chosen) else [chosen]
    if rivals:
        raise source.error(
            f"the edges' numbers in {listed([*rivals])} may or may not be their values: pass"
            f" --columns {escaped(shlex.quote(rivals[0]), 42)} if they are,"
            " or --columns source,target to count every pair as 1"
        )
    return chosen


def could_be_values(name: str, cells: Cells) -> bool:
    """Is it no id, and mostly numbers? A slip among them is then an error, not skipped."""
    filled = [cell for cell in cells if cell is not None and not numerals.is_missing(cell)]
    if IDENTITY(name) or LABEL(name) or numbers_the_edges(name, filled):
        return False
    if is_measure(name):
        return any(map(numerals.is_meant_as_value, filled))  # a cost of "5 EUR" too
    return sum(map(numerals.is_number, filled)) > len(filled) / 2


def numbers_the_edges(name: str, cells: list[str]) -> bool:
    """Is it called like ``networkx_key`` or ``root_index``, and does it count without a gap?"""
    if not (re.search(r"(?i)(\b|_)(id|key|index)$", name) and cells):
        return False
    if not all(re.fullmatch(r"-?[0-9]{1,18}", cell) for cell in cells):
        return False
    numbers = set(map(int, cells))
    return min(numbers) <= 0 and max(numbers) - min(numbers) < len(numbers)


def are_ones(cells: Cells) -> bool:
    return all(cell in (None, "1", "1.0") for cell in cells)


def holds_numbers(name: str, cells: Cells) -> bool:
    """Other than ones and ids."""
    filled = [cell for cell in cells if cell]
    if IDENTITY(name) or are_ones(cells) or numbers_the_edges(name, filled):
        return False
    return any(map(numerals.is_number, filled)) or could_be_values(name, cells)
