"""One search: a scratch copy of the problem, and answers that are checked before they count."""

import math
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import pulp

from ilp_model import backends
from ilp_model.backends import Backend, Status
from ilp_model.formulation import Arc, count, linear
from ilp_model.undecided import Undecided

Function = list[int]  # the arcs in use, by index
INTEGRAL = 1e-5  # how far a solver's "integer" may lie from one
SMALLEST_IN_ROW = 1e-8  # HiGHS drops a coefficient of 1e-9


class Infeasible(Exception):
    """No function meets the constraints."""


class Search:
    """Minimises integer costs over the functions that the problem allows.

    Solving never changes the user's problem: objectives and extra rows go to a copy.
    """

    def __init__(
        self,
        problem: Any,
        arcs: list[Arc],
        n: int,
        partial: bool,
        shortest_cycle: int,
        backend: Backend,
        time_limit: float | None,
    ) -> None:
        self.deadline = None if time_limit is None else time.monotonic() + time_limit
        self.problem = problem.copy()
        self.problem.sense = pulp.LpMinimize  # PuLP's sign for duals varies when maximising
        self.variables = {v.name: v for v in self.problem.variables()}
        self.xs = [self.variables[arc.x.name] for arc in arcs]
        self.arcs, self.n, self.partial = arcs, n, partial
        self.shortest_cycle, self.backend = shortest_cycle, backend
        self.side_rows = self.problem.constraints()[n + len(arcs) // 2 :]
        self.cuts: list[tuple[list[int], int]] = []  # so many of these arcs at most
        self.found: list[tuple[Function, dict[str, float]]] = []  # valid, with every variable

    def minimize(self, costs: Sequence[float], branch: bool) -> Function | None:
        """The solver's optimum, or None if the relaxation does not settle it.

        Raises Infeasible or Undecided.
        """
        self.check_coefficients()
        self.problem.setObjective(self.expression(costs))
        while True:
            status = self.run(branch)
            if status is Status.INFEASIBLE:
                raise Infeasible
            point = self.rounded_point()
            function = None if point is None else self.function_at(point)
            cycles = [] if function is None else list(self.short_cycles(function))
            if point is not None and function is not None and not cycles:
                self.found.append((function, point))
            if status is Status.STOPPED:
                cause = "stopped without a proof" if self.deadline is None else "ran out of time"
                raise Undecided(f"{self.backend.name} {cause}")
            if function is None or self.rounding_matters(costs):
                if branch:
                    raise Undecided(f"{self.backend.name} gave an answer that is only nearly valid")
                return None
            if not cycles:
                return function
            for cycle in cycles:
                self.cut(cycle)

    def check_coefficients(self) -> None:
        """Costs can be refined until they are exact, but the user's rows cannot."""
        largest = self.backend.largest_in_row
        for row in self.side_rows:
            for _, c in row.items():
                if c and not SMALLEST_IN_ROW <= abs(c) <= largest:
                    raise Undecided(
                        f"a constraint has the coefficient {c:g}, and {self.backend.name} is"
                        f" trusted from {SMALLEST_IN_ROW:g} to {largest:g}: write it in other units"
                    )

    def expression(self, costs: Sequence[float]) -> Any:
        return linear(zip(self.xs, costs, strict=True))

    def run(self, branch: bool) -> Status:
        seconds = None if self.deadline is None else self.deadline - time.monotonic()
        if seconds is not None and seconds <= 0:
            raise Undecided(f"{self.backend.name} ran out of time")
        try:
            return backends.run(self.problem, self.backend, branch, seconds)
        except pulp.PulpSolverError as error:
            raise Undecided(f"{self.backend.name} failed: {error}") from error

    def rounded_point(self) -> dict[str, float] | None:
        """Every variable's value, or None if an integer variable is fractional."""
        point = {}
        for name, variable in self.variables.items():
            value = variable.varValue or 0
            if not math.isfinite(value):
                return None
            if variable.cat == pulp.LpInteger:
                if abs(value - round(value)) > INTEGRAL:
                    return None
                value = round(value)
            point[name] = value
        return point

    def rounding_matters(self, costs: Sequence[float]) -> bool:
        """Could the solver have pruned a better function for the sake of a near-integer?"""
        values = [x.varValue or 0 for x in self.xs]
        return abs(sum(c * (v - round(v)) for c, v in zip(costs, values, strict=True))) > 0.25

    def function_at(self, point: dict[str, float]) -> Function | None:
        """The point as a function, if it is one and meets the user's rows."""
        function = [j for j, x in enumerate(self.xs) if point[x.name]]
        items = {self.arcs[j].item for j in function}
        pairs = {j // 2 for j in function}
        valid = len(items) == len(pairs) == len(function) and (self.partial or len(items) == self.n)
        return function if valid and all(holds(row, point) for row in self.side_rows) else None

    def short_cycles(self, function: Function) -> Iterator[set[int]]:
        if self.shortest_cycle <= 3:
            return
        backup = {self.arcs[j].item: self.arcs[j].backup for j in function}
        while backup:
            x = next(reversed(backup))
            path = []
            while x in backup:
                path.append(x)
                x = backup.pop(x)
            if x in path and len(cycle := path[path.index(x) :]) < self.shortest_cycle:
                yield set(cycle)

    def cut(self, items: set[int]) -> None:
        """These items are too few for a cycle, so one of them must look outside."""
        inside = [j for j, arc in enumerate(self.arcs) if arc.item in items and arc.backup in items]
        self.problem += count(self.xs[j] for j in inside) <= len(items) - 1
        self.cuts.append((inside, len(items) - 1))


def holds(row: Any, point: dict[str, float]) -> bool:
    """Check a row exactly if it is all integers, and otherwise to nine digits."""
    terms = [Fraction(c) * Fraction(point[variable.name]) for variable, c in row.items()]
    terms.append(Fraction(row.constant))
    size = sum(abs(term) for term in terms)
    slack = 0 if all(t.denominator == 1 for t in terms) else Fraction(size, 10**9)
    excess = sum(terms, Fraction())
    return bool((abs(excess) if row.sense == pulp.LpConstraintEQ else -row.sense * excess) <= slack)
