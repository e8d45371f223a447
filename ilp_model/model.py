"""``Model``: the PuLP problem, open to side constraints."""

import operator
import os
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from types import MappingProxyType
from typing import Any

from fast_solver.errors import InputError, counted, quoted
from fast_solver.problem import Graph, Solution, as_instance
from fast_solver.problem.values import total
from ilp_model import backends
from ilp_model.exact import optimum, whole_costs
from ilp_model.export import write_problem
from ilp_model.formulation import count, formulate
from ilp_model.search import Function, Infeasible, Search, holds
from ilp_model.undecided import Undecided


class Model:
    """The integer program for one case. Add constraints, solve, add more and solve again.

    Parameters are those of ``fast_solver.solve``. With ``partial``, as many items are covered as
    the constraints allow, and then the quality is optimised.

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
        weight: str | None = "weight",
        minimize: bool = False,
        partial: bool = False,
    ) -> None:
        self.instance = as_instance(g, weight)
        self._minimize, self._partial, self._shortest_cycle = minimize, partial, 3
        try:
            self.problem, self._arcs = formulate(self.instance, minimize, partial)
        except OverflowError:
            raise Undecided("a value is beyond the floats that PuLP works in") from None
        self._objective = self._current_objective()

    @cached_property
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        items = self.instance.items
        return MappingProxyType({(items[a], items[b]): x for a, b, _, x in self._arcs})

    def require(self, a: Hashable, b: Hashable) -> None:
        """Make b the backup of a."""
        self.problem += self._variable(a, b) >= 1

    def forbid(self, a: Hashable, b: Hashable) -> None:
        """Keep b from being the backup of a. The other direction stays allowed."""
        self.problem += self._variable(a, b) <= 0

    def max_load(self, k: int) -> None:
        """Let no item be the backup of more than k items."""
        k = at_least_zero(k)
        arriving: list[list[Any]] = [[] for _ in self.instance.items]
        for arc in self._arcs:
            arriving[arc.backup].append(arc.x)
        for xs in arriving:
            if len(xs) > k:
                self.problem += count(xs) <= k

    def min_cycle_length(self, k: int) -> None:
        """Allow no cycle of fewer than k items. Solving adds cuts as short cycles appear."""
        self._shortest_cycle = max(self._shortest_cycle, at_least_zero(k))

    def solve(
        self, *, backend: str = "highs", time_limit: float | None = None, branch: bool = False
    ) -> Solution:
        """Solve exactly, or raise Undecided. The arguments are those of ``ilp_model.solve``.

        Afterwards the variables hold the solution, so ``pulp.value(expression)`` works.
        """
        search = self._search(backend, time_limit)
        try:
            function = self._optimum(search, branch)
        except Infeasible:
            function = None
        except Undecided as undecided:
            found = [self._solution(function) for function, _ in search.found]
            sign = -1 if self._minimize else 1
            undecided.best = max(
                found, key=lambda s: (len(s.backup), sign * s.quality), default=None
            )
            raise
        finally:
            for inside, most in search.cuts:
                self.problem += count(self._arcs[j].x for j in inside) <= most
        point = next((point for found, point in search.found if found is function), {})
        for variable in self.problem.variables():
            variable.varValue = point.get(variable.name)
        return self._solution(function)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the problem as ``.lp`` or ``.mps``. See docs/ilp.md for what the file holds."""
        problem = self.problem
        if self._partial and self._arcs:
            search = self._search("highs", None)
            with suppress(Infeasible):
                self._cover_most(search, branch=False)
            problem = search.problem
            problem.sense = self.problem.sense
            problem.setObjective(search.expression([float(arc.value) for arc in self._arcs]))
        write_problem(problem, self.instance, path, self._shortest_cycle > 3)

    def _search(self, backend: str, time_limit: float | None) -> Search:
        if self._current_objective() != self._objective:
            raise InputError(
                "the objective of model.problem was changed, and only constraints may be added:"
                " `problem += expression` without <=, >= or == replaces the objective"
            )
        return Search(
            self.problem,
            self._arcs,
            len(self.instance.items),
            self._partial,
            self._shortest_cycle,
            backends.find(backend),
            checked_limit(time_limit),
        )

    def _optimum(self, search: Search, branch: bool) -> Function:
        if not search.variables:  # solvers refuse a problem with nothing to decide
            if all(holds(row, {}) for row in search.problem.constraints()):
                return []
            raise Infeasible
        if self._partial:
            self._cover_most(search, branch)
        costs = whole_costs([arc.value for arc in self._arcs], self._minimize)
        return optimum(search, costs, branch)

    def _cover_most(self, search: Search, branch: bool) -> None:
        most = len(optimum(search, [-1] * len(self._arcs), branch))
        search.problem += count(search.xs) == most, "items_covered"

    def _solution(self, function: Function | None) -> Solution:
        items = self.instance.items
        arcs = sorted((self._arcs[j] for j in function or ()), key=lambda arc: arc.item)
        return Solution(
            self.instance,
            function is not None and len(arcs) == len(items),
            None if function is None else total([arc.value for arc in arcs]),
            backup={items[arc.item]: items[arc.backup] for arc in arcs},
            minimize=self._minimize,
            partial=self._partial,
        )

    def _variable(self, a: Hashable, b: Hashable) -> Any:
        if (a, b) not in self.x:
            raise InputError(f"{quoted(a)} and {quoted(b)} are not a pair")
        return self.x[a, b]

    def _current_objective(self) -> tuple[int, dict[str, float]]:
        objective = self.problem.objective
        terms = [] if objective is None else objective.items()
        return self.problem.sense, {x.name: c for x, c in terms if c}

    def __repr__(self) -> str:
        rows = counted(self.problem.numConstraints(), "constraint")
        return f"<Model: {counted(len(self.instance.items), 'item')}, {rows}>"


def at_least_zero(k: int) -> int:
    if operator.index(k) < 0:
        raise InputError(f"k must be at least 0, not {k}")
    return int(k)


def checked_limit(seconds: float | None) -> float | None:
    if seconds is not None and not seconds >= 0:
        raise InputError(f"the time limit must be at least 0 seconds, not {seconds}")
    return None if seconds is None else min(seconds, 10**6)  # GLPK counts milliseconds in an int
