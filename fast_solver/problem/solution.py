"""``Solution``: a backup function, or the reason that there is none."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from fast_solver.problem import stored
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, counted, listed
from fast_solver.problem.html import ROWS_SHOWN, html_table
from fast_solver.problem.instance import Instance, columns_of
from fast_solver.problem.structure import components, depths
from fast_solver.problem.views import Backups, by_position, read_only

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes

    from fast_solver.problem.drawing.function import Function

FORMAT_VERSIONS = {False: 1, True: 2}  # of the JSON, by whether the case is directed


class OracleFigures(NamedTuple):
    """What the oracle knows beyond a solution's own fields. Pickles hold it as a plain tuple."""

    backup: Mapping[Any, Any]  # the function that the other fields are true of
    has_own_objective: bool
    objective: Any
    bound: Any
    missed: tuple[str, ...] = ()  # only in pickles from version 1.2: rows that it let pass


@dataclass(frozen=True, repr=False)
class Solution:
    """An answer to one instance. ``crosscheck.verify`` checks it.

    It cannot be changed: ``backup``, ``prices`` and ``stranded`` are read-only copies of what it
    is given. ``dataclasses.replace`` makes a changed solution.

    Attributes
    ----------
    instance : Instance
    feasible : bool
        Whether every item can have a backup.
    quality : number or None
        The sum of the values used. None when impossible and not partial.
    backup : mapping
        Each covered item's backup. Empty when ``quality`` is None.
    prices : mapping
        The proof that ``backup`` is optimal. Empty for the ILP's solutions.
    stranded : frozenset
        The proof of impossibility: these items may use fewer pairs than there are of them.
        Empty for the ILP's solutions.
    minimize, partial : bool
        The question that was asked.
    proven : bool
        Whether "optimal" or "impossible" rests on exact arithmetic alone, and on no solver's word.
    objective : number or None
        The value of a Model's own objective, and else the quality.
    bound : number or None
        An objective that no function can beat, from exact arithmetic alone.
    """

    instance: Instance
    feasible: bool
    quality: Any
    _: KW_ONLY
    backup: Mapping[Any, Any] = field(default_factory=dict)
    prices: Mapping[Any, Any] = field(default_factory=dict)
    stranded: frozenset[Any] = frozenset()
    minimize: bool = False
    partial: bool = False
    proven: bool = field(default=False, compare=False)
    _constrained: bool = field(default=False, compare=False)  # it answers a Model with rules
    _figures: OracleFigures | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "backup", read_only(self.backup))
        object.__setattr__(self, "prices", read_only(self.prices))
        object.__setattr__(self, "stranded", frozenset(self.stranded or ()))
        if self._figures:
            object.__setattr__(self, "_figures", OracleFigures(*self._figures))

    @property
    def objective(self) -> Any:
        """None if it is not known: ``backup`` was replaced, or an old pickle does not hold it."""
        if self._figures is None:
            return None if self._constrained else self.quality
        if not self._figures.has_own_objective:
            return self.quality
        return self._figures.objective if self._figures.backup == self.backup else None

    @property
    def bound(self) -> Any:
        """It equals ``objective`` when the solution is proven."""
        if self.proven:
            return self.objective
        found = self._figures
        return found.bound if found and found.backup == self.backup else None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | ({"_figures": tuple(self._figures)} if self._figures else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles and deep copies hold plain dicts, and do not go through ``__init__``."""
        self.__dict__.update(stored.solution_state(state))
        Solution.__post_init__(self)

    def to_networkx(self) -> nx.DiGraph[Any]:
        """The function as a digraph: an edge from each item to its backup, with its ``weight``.

        Nodes carry ``stranded`` and, where there is one, ``price``.
        """
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.DiGraph()
        graph.add_nodes_from((x, {"stranded": x in self.stranded}) for x in self.instance.items)
        nx.set_node_attributes(graph, dict(self.prices), "price")
        used = zip(self.instance.items, values_used(self), strict=True)
        graph.add_weighted_edges_from((x, self.backup[x], v) for x, v in used if v is not None)
        return graph

    def to_pandas(self, *, structure: bool = False) -> pd.DataFrame:
        """A row for each item: its ``backup``, ``value`` and ``price``, and if it is ``stranded``.

        What an item lacks is missing, and integers stay exact.

        Parameters
        ----------
        structure : bool
            Add each item's ``load``, the number of items that it backs up; its ``depth``, the
            number of backups from it to a cycle or to an item without one; and its ``group``, which
            numbers the connected parts of the function from 0, the largest first.

        Examples
        --------
        >>> from fast_solver import solve
        >>> solve(Instance.from_pairs([(1, 2, 5), (2, 3, 4), (1, 3, 9)])).to_pandas()
        ... # doctest: +NORMALIZE_WHITESPACE
              backup  value  price  stranded
        item
        1          2      5      4     False
        2          3      4      4     False
        3          1      9      4     False
        """
        from fast_solver.problem.convert.frames import frame_of

        more = structure_of(self) if structure else {}
        return frame_of(self.instance.items, **rows_of(self)._asdict(), **more)

    def to_json(self) -> str:
        """The line that ``--output json`` writes, and that ``crosscheck verify`` reads."""
        return to_json(1, self)

    def draw(self, ax: Axes | None = None, *, pos: Mapping[Any, Any] | None = None) -> Axes:
        """Draw each cycle as a ring with its trees pointing in. Needs the ``draw`` extra.

        Above 120 items, only the cycles, the largest hubs and some stranded items are labelled.
        Above 20,000, the picture is a histogram of the values.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, a new pyplot figure gets the size that keeps the labels apart.
        pos : mapping, optional
            Each item's ``(x, y)``, as in networkx, in place of the rings.
        """
        from fast_solver.problem.drawing import draw

        return draw(as_drawn(self), ax, pos)

    def __repr__(self) -> str:
        return f"<Solution: {headline(self)}>"

    def _repr_html_(self) -> str:
        return solution_table(self)


def is_constrained(solution: Solution) -> bool:
    return solution._constrained


def values_used(solution: Solution) -> list[Any]:
    """For each item, the value of the pair that it uses, or None."""
    columns, backup = columns_of(solution.instance), solution.backup
    a, b, values = columns.lists()
    if isinstance(backup, Backups) and backup.columns is columns:
        return [None if pair < 0 else values[pair] for pair in backup.pairs]
    backup_at = list(map(columns.positions.get, by_position(backup, columns.items)))
    used: list[Any] = [None] * len(columns.items)
    for x, y, value in zip(a, b, values, strict=True):
        if backup_at[x] == y:
            used[x] = value
        elif backup_at[y] == x and not columns.directed:
            used[y] = value
    return used


class Rows(NamedTuple):
    """A solution as columns with a cell an item. None is what an item lacks."""

    backup: list[Any]
    value: list[Any]
    price: list[Any]
    stranded: list[bool]


def rows_of(solution: Solution) -> Rows:
    items = solution.instance.items
    stranded = [False] * len(items)
    for x in map(columns_of(solution.instance).position, solution.stranded):
        stranded[x] = True
    backups = by_position(solution.backup, items)
    return Rows(backups, values_used(solution), prices_shown(solution), stranded)


def structure_of(solution: Solution) -> dict[str, list[Any]]:
    position, items = columns_of(solution.instance).position, solution.instance.items
    parent = [position(solution.backup.get(x, x)) for x in items]
    loads = Counter(solution.backup.values())
    group = {x: k for k, part in enumerate(components(parent)) for x in part.ring + part.hanging}
    found = {
        "load": [loads[x] for x in items],
        "depth": depths(parent),
        "group": [group[x] for x in range(len(items))],
    }
    return dict.fromkeys(found, [None] * len(items)) if solution.quality is None else found


def prices_shown(solution: Solution) -> list[Any]:
    """An infinite one is None. Exact sums of floats, which are Fractions, become floats."""
    columns = columns_of(solution.instance)
    prices = by_position(solution.prices, columns.items)
    if columns.directed:
        return [p if p is None else float(p) for p in prices] if columns.floats else prices
    for x in map(columns.position, solution.stranded):
        prices[x] = None
    return prices


def stranded_in_order(solution: Solution) -> list[Any]:
    return sorted(solution.stranded, key=columns_of(solution.instance).position)


def summary(solution: Solution, show: Callable[[Any], str] = show) -> str:
    """Such as "quality 19, 4 items". ``show`` writes the quality."""
    size = counted(len(solution.instance.items), "item")
    if solution.quality is None:
        proof = f", {len(solution.stranded):,} of {size} stranded" if solution.stranded else ""
        return f"impossible{proof}"
    covered = size if solution.feasible else f"{len(solution.backup):,} of {size} covered"
    return f"{'least ' if solution.minimize else ''}quality {show(solution.quality)}, {covered}"


def headline(solution: Solution, show: Callable[[Any], str] = show) -> str:
    words, found = summary(solution, show), solution._figures
    if found and found.has_own_objective and solution.objective is not None:
        words = f"objective {show(solution.objective)}, {words}"
    if not solution.proven:
        words += ", not proven"
        words += "" if solution.bound is None else f", bound {show(solution.bound)}"
    if found and found.missed and found.backup == solution.backup:
        words += f"; it misses {listed(list(found.missed), 3)}"
    has_a_conflict = solution.quality is None and is_constrained(solution)
    return f"{words}; the model's conflict() says why" if has_a_conflict else words


def as_drawn(solution: Solution) -> Function:
    """The solution as the plain data that ``drawing`` takes."""
    from fast_solver.problem.drawing.function import Function, short

    columns = columns_of(solution.instance)
    backup = {columns.position(x): columns.position(y) for x, y in solution.backup.items()}
    return Function(
        headline(solution, short).partition(";")[0].capitalize(),
        columns.items,
        *columns.lists(),
        backup=None if solution.quality is None else backup,
        values_used=[value for value in values_used(solution) if value is not None],
        stranded=set(map(columns.position, solution.stranded)),
    )


def to_json(case: int, solution: Solution) -> str:
    """docs/formats.md has the fields. An item that is no integer goes by its text."""
    import json

    items, directed = solution.instance.items, solution.instance.directed
    if not isinstance(items, range) and len(set(map(str, items))) < len(items):
        raise InputError("in JSON an item goes by its text, and two share theirs: rename one")

    def name(item: Any) -> int | str:
        return item if type(item) is int else str(item)

    def price(number: Any) -> Any:
        is_exact = directed and type(number) is Fraction
        return str(number) if is_exact else None if abs(number) == math.inf else number

    backups = zip(items, by_position(solution.backup, items), strict=True)
    prices = zip(items, by_position(solution.prices, items), strict=True)
    record = {
        "format_version": FORMAT_VERSIONS[directed],
        "case": case,
        "minimize": solution.minimize,
        "partial": solution.partial,
        "feasible": solution.feasible,
        "quality": solution.quality,
        "backup": {name(x): name(y) for x, y in backups if y is not None},
        "prices": {name(x): price(p) for x, p in prices if p is not None},
        "stranded": list(map(name, stranded_in_order(solution))),
    }
    record |= {"directed": True} if directed else {}
    return json.dumps(record, allow_nan=False, default=float)


def solution_table(solution: Solution) -> str:
    caption = f"Solution: {headline(solution)}"
    if solution.quality is None:
        stranded = ([x] for x in stranded_in_order(solution))
        if not is_constrained(solution):
            caption += "; partial=True covers the rest"
        titles = ["stranded"] if solution.stranded else []
        return html_table(caption, titles, stranded, len(solution.stranded))

    def price_cell(x: Hashable) -> Any:
        price = "stranded" if x in solution.stranded else solution.prices.get(x)
        return float(price) if isinstance(price, Fraction) and has_floats else price

    has_floats = columns_of(solution.instance).floats
    titles = ["item", "backup", "value", "price"][: 4 if solution.prices else 3]
    shown = zip(solution.instance.items[:ROWS_SHOWN], values_used(solution), strict=False)
    rows = [
        [x, solution.backup.get(x, ""), "" if value is None else value, price_cell(x)][
            : len(titles)
        ]
        for x, value in shown
    ]
    return html_table(caption, titles, rows, len(solution.instance.items))
