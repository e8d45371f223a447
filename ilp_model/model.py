"""``Model``: the PuLP problem, open to side constraints."""

import os
import threading
from collections.abc import Hashable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from fast_solver.columns.values import Weight
from fast_solver.errors import InputError, counted, quoted
from fast_solver.problem import Graph, Solution, as_instance
from ilp_model import backends
from ilp_model.arguments import WrongType, checked_count
from ilp_model.clock import Clock
from ilp_model.export import checked_path, write_model
from ilp_model.formulation import count, formulate, without_rows
from ilp_model.program import Program
from ilp_model.program.question import Question
from ilp_model.search.decide import decide, timed, with_cover_fixed
from ilp_model.search.findings import Findings, Found
from ilp_model.translate import PULP_4, fill_problem, read_problem


class Model:
    """The integer program for one case. Add constraints, solve, add more and solve again.

    Parameters are those of ``fast_solver.solve``. With ``partial``, as many items are covered as
    the constraints allow, and then the quality is optimised. A model can be solved from several
    threads at once. A copy or a pickle has variables of its own: ``problem.variables()``.

    Attributes
    ----------
    instance : Instance
    problem : pulp.LpProblem
        Takes your own variables and constraints: ``model.problem += expression <= budget``.
    x : mapping
        ``x[a, b]`` is the binary variable for "b is the backup of a".

    Examples
    --------
    >>> import networkx as nx
    >>> model = Model(nx.karate_club_graph())
    >>> model.solve().quality
    124
    >>> model.forbid(11, 0)  # member 11 knows nobody else
    >>> model.solve().feasible
    False
    """

    def __init__(
        self,
        g: Graph,
        *,
        weight: Weight = "weight",
        minimize: bool = False,
        partial: bool = False,
    ) -> None:
        self.instance = as_instance(g, weight)
        self._minimize, self._partial, self._shortest_cycle = minimize, partial, 3
        self.problem, self._arcs = formulate(self.instance, minimize, partial, Clock(quiet=True))
        self._built = self.problem
        self._lock = threading.RLock()  # held to read or change the problem, but not to solve

    @cached_property
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        items = self.instance.items
        for arc in self._arcs:
            arc.x.of_a_model = True  # so that another model can refuse it
        return MappingProxyType({(items[a], items[b]): x for a, b, _, x in self._arcs})

    def require(self, a: Hashable, b: Hashable) -> None:
        """Make b the backup of a."""
        self._add(self._variable(a, b) >= 1)

    def forbid(self, a: Hashable, b: Hashable) -> None:
        """Keep b from being the backup of a. The other direction stays allowed."""
        self._add(self._variable(a, b) <= 0)

    def max_load(self, k: int) -> None:
        """Let no item be the backup of more than k items."""
        k = checked_count(k)
        arriving: list[list[Any]] = [[] for _ in self.instance.items]
        for arc in self._arcs:
            arriving[arc.backup].append(arc.x)
        for xs in arriving:
            if len(xs) > k:
                self._add(count(xs) <= k)

    def min_cycle_length(self, k: int) -> None:
        """Allow no cycle of fewer than k items. Solving adds cuts as short cycles appear."""
        self._shortest_cycle = max(self._shortest_cycle, checked_count(k))

    def solve(
        self, *, backend: str = "highs", time_limit: float | None = None, branch: bool = False
    ) -> Solution:
        """Solve exactly, or raise Undecided. The arguments are those of ``ilp_model.solve``.

        Afterwards the variables hold the solution, so ``pulp.value(expression)`` works. After
        Undecided they hold its ``best``.

        Raises
        ------
        InputError
            If the problem holds anything but linear rows and bounded variables.
        """
        with timed(time_limit) as clock:
            solver = backends.find(backend)
            program, handles = self._read(clock)
            findings = Findings(self._question())
            found = None
            try:
                found = decide(program, findings, solver, branch, clock)
            finally:
                self._keep(findings, found or findings.best, handles)
            return findings.question.solution(None if found is None else found.function)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the problem as ``.lp`` or ``.mps``. See docs/ilp.md for what the file holds."""
        path, question = checked_path(path), self._question()
        program, _ = self._read(Clock(quiet=True))
        if self._partial and program.variables:
            program = with_cover_fixed(program, Findings(question))
        write_model(question, program, path)

    def _question(self) -> Question:
        return Question(self.instance, self._minimize, self._partial, self._shortest_cycle)

    def _read(self, clock: Clock) -> tuple[Program, list[Any]]:
        if PULP_4 and self.problem is not self._built:  # its variables belong to one problem
            raise InputError(
                "model.problem must stay the same PuLP problem: copy the Model instead"
            )
        with self._lock:
            return read_problem(self.problem, self._arcs, self._minimize, clock)

    def _add(self, constraint: Any) -> None:
        with self._lock:
            self.problem += constraint

    def _keep(self, findings: Findings, found: Found | None, handles: list[Any]) -> None:
        """Put the cuts into the problem, and the point into its variables."""
        with self._lock:
            for cut in findings.cuts:
                self._add(count(handles[j] for j in cut.columns) <= cut.limit)
            for j, handle in enumerate(handles):
                value = None if found is None else found.point[j]
                handle.varValue = value if value is None or type(value) is int else float(value)

    def _variable(self, a: Hashable, b: Hashable) -> Any:
        try:
            return self.x[a, b]
        except (KeyError, TypeError) as error:
            kind = InputError if isinstance(error, KeyError) else WrongType
            raise kind(f"{quoted(a)} and {quoted(b)} are not a pair") from None

    def __getstate__(self) -> dict[str, Any]:
        """The plain form stands in for the problem, which PuLP 4 cannot pickle."""
        ours = ("problem", "x", "_arcs", "_built", "_lock")
        state = {name: value for name, value in vars(self).items() if name not in ours}
        variables, rows = self._read(Clock(quiet=True))[0]
        return state | {"_program": (list(map(tuple, variables)), list(map(tuple, rows)))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock())
        if "problem" not in state:  # a pickle of format version 1 holds PuLP 3's own objects
            self.problem, self._arcs = without_rows(
                self.instance, self._minimize, Clock(quiet=True)
            )
            fill_problem(self.problem, self._arcs, *vars(self).pop("_program"))
        self._built = self.problem

    def __repr__(self) -> str:
        rows = counted(self.problem.numConstraints(), "constraint")
        return f"<Model: {counted(len(self.instance.items), 'item')}, {rows}>"
