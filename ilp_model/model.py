"""``Model``: the PuLP problem, open to side constraints."""

import os
import threading
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from itertools import zip_longest
from types import MappingProxyType
from typing import Any

from fast_solver.columns.values import Weight
from fast_solver.errors import InputError, counted, quoted
from fast_solver.problem import Graph, Instance, Solution, as_instance
from ilp_model import backends, conflicts, export
from ilp_model.arguments import WrongType, checked_count
from ilp_model.clock import Clock, OutOfTime
from ilp_model.formulation import count, formulate, row_names, without_rows
from ilp_model.garbage import without_garbage_collection
from ilp_model.program.objective import Expression
from ilp_model.program.reading import Reading
from ilp_model.proof.linear import CYCLE_CUT, OUR_OWN
from ilp_model.proof.question import Question
from ilp_model.search.decide import Answer, decide
from ilp_model.search.optimum import Method
from ilp_model.translate import (
    PULP_4,
    Columns,
    OwnObjective,
    as_tuples,
    check_objective,
    fill_problem,
    mark_as_owned,
    read_problem,
    refuse_other_content,
)
from ilp_model.undecided import Undecided


class Model:
    """The integer program for one case. Add constraints, solve, add more and solve again.

    A model can be solved from several threads at once. A copy or a pickle has variables of its
    own: ``problem.variables()``.

    Parameters
    ----------
    g, weight, minimize
        As in ``fast_solver.solve``.
    partial : bool
        Cover as many items as the constraints allow, and then optimise the quality.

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

    _own_objective: OwnObjective | None = None  # in place of the quality

    def __init__(
        self,
        g: Graph,
        *,
        weight: Weight = "weight",
        minimize: bool = False,
        partial: bool = False,
    ) -> None:
        self._build(as_instance(g, weight), minimize, partial, Clock(quiet=True))
        mark_as_owned(self._arcs)

    def _build(self, instance: Instance, minimize: bool, partial: bool, clock: Clock) -> None:
        self.instance = instance
        self._minimize, self._partial, self._shortest_cycle = minimize, partial, 3
        with without_garbage_collection():
            self.problem, self._arcs = formulate(instance, minimize, partial, clock)
        self._built = self.problem
        self._rules: dict[str, str] = {}  # the origin of each row that a method added, by its name
        self._lock = threading.RLock()  # held to read or change the problem, but not to solve

    @cached_property
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        items = self.instance.items
        return MappingProxyType({(items[a], items[b]): x for a, b, _, x in self._arcs})

    def require(self, a: Hashable, b: Hashable) -> None:
        """Make the item ``b`` the backup of the item ``a``."""
        self._add(self._variable(a, b) >= 1, f"require({quoted(a)}, {quoted(b)})")

    def forbid(self, a: Hashable, b: Hashable) -> None:
        """Keep the item ``b`` from being the backup of ``a``. The other way stays allowed."""
        self._add(self._variable(a, b) <= 0, f"forbid({quoted(a)}, {quoted(b)})")

    def max_load(self, k: int) -> None:
        """Let no item be the backup of more than ``k`` items."""
        k = checked_count(k)
        arriving: list[list[Any]] = [[] for _ in self.instance.items]
        for arc in self._arcs:
            arriving[arc.backup].append(arc.x)
        for item, xs in zip(self.instance.items, arriving, strict=True):
            if len(xs) > k:
                self._add(count(xs) <= k, f"max_load({k}) at {quoted(item)}")

    def min_cycle_length(self, k: int) -> None:
        """Allow no cycle of fewer than ``k`` items. Solving adds cuts as short cycles appear."""
        self._shortest_cycle = max(self._shortest_cycle, checked_count(k))

    def maximize(self, expression: Any) -> None:
        """Make a linear expression as large as possible, in place of any earlier objective.

        A solution's ``quality`` stays the sum of the values used, and ``pulp.value(expression)``
        gives the objective. With ``partial``, covering the most items still comes first.

        Parameters
        ----------
        expression : pulp.LpAffineExpression or pulp.LpVariable
            Over ``x`` and your own variables. ``problem.objective`` is the objective so far.
        """
        self._aim(OwnObjective.of(expression, False, self._arcs))

    def minimize(self, expression: Any) -> None:
        """Make the linear ``expression`` as small as possible. Otherwise as ``maximize``."""
        self._aim(OwnObjective.of(expression, True, self._arcs))

    def solve(
        self,
        *,
        backend: str = "highs",
        time_limit: float | None = None,
        branch: bool = False,
        prove: bool = False,
    ) -> Solution:
        """The best function that meets every rule. Its ``proven`` says what that rests on.

        Afterwards the variables hold the solution, so ``pulp.value(expression)`` works. After
        Undecided they hold its ``best``.

        Parameters
        ----------
        backend, time_limit, branch, prove
            As in ``ilp_model.solve``.

        Raises
        ------
        Undecided
            If neither optimality nor impossibility was established.
        InputError
            If the problem holds anything but linear rows and variables, or the objective is
            unbounded.
        """
        with timed(time_limit) as clock:
            method, answer = Method(backends.find(backend), branch, prove), Answer(None, (), [])
            reading, handles = self._read(clock)
            try:
                answer = decide(reading, method, clock)
            finally:
                self._keep(reading.question, answer, handles)
        return answer.solution(reading)

    def conflict(self, *, time_limit: float | None = None) -> list[str]:
        """Rules that cannot hold together, none of which can be left out.

        The list is empty if the model has a function. If the case is impossible without any rule,
        it holds one line that says so. Your own variables keep their bounds throughout.

        Parameters
        ----------
        time_limit : float, optional
            Seconds of wall time for the whole call, after which it raises Undecided.

        Examples
        --------
        >>> import networkx as nx
        >>> model = Model(nx.les_miserables_graph())
        >>> model.max_load(6)
        >>> model.conflict()
        ["max_load(6) at 'Myriel'"]
        """
        with timed(time_limit) as clock:
            return conflicts.conflict(self._read(clock)[0], clock)

    def write(self, path: str | os.PathLike[str], *, time_limit: float | None = None) -> None:
        """Save the problem as ``.lp`` or ``.mps``, or solve it and save the proof as ``.vipr``.

        Parameters
        ----------
        path : str or path
            Its suffix picks the format. docs/ilp.md says what each file holds.
        time_limit : float, optional
            Seconds of wall time for the whole call, after which it raises Undecided.
        """
        with timed(time_limit) as clock:
            export.write(export.checked_path(path), self._read(clock)[0], clock)

    def _read(self, clock: Clock, untouched: bool = False) -> tuple[Reading, list[Any]]:
        """The model in exact numbers, and the PuLP variable at each of its positions."""
        if PULP_4 and self.problem is not self._built:  # its variables belong to one problem
            raise InputError(
                "model.problem must stay the same PuLP problem: copy the Model instead"
            )
        with self._lock, without_garbage_collection():
            refuse_other_content(self.problem)
            columns = Columns(self._arcs)
            own = self._own_objective.read(columns) if self._own_objective else None
            if not untouched:
                check_objective(self.problem, own or self._quality(), columns)
            origins = dict.fromkeys(row_names(self.instance, self._arcs), OUR_OWN) | self._rules
            variables, rows = read_problem(self.problem, columns, origins, clock)
            least = self._minimize and not own
            question = Question(self.instance, least, self._partial, self._shortest_cycle)
            return Reading.of(question, variables, rows, own), columns.handles

    def _quality(self) -> Expression:
        values = {j: c for j, arc in enumerate(self._arcs) if (c := float(arc.value))}
        return Expression(self._minimize, values, 0)

    def _aim(self, objective: OwnObjective) -> None:
        with self._lock:
            objective.put_into(self.problem)
            self._own_objective = objective

    def _add(self, constraint: Any, origin: str) -> None:
        with self._lock:
            name = f"rule.{len(self._rules)}"
            self.problem += constraint, name
            self._rules[name] = origin

    def _keep(self, question: Question, answer: Answer, handles: list[Any]) -> None:
        """Put the cuts into the problem, and the point into its variables."""
        with self._lock:
            for cut in map(question.cycle_cut, answer.cycles):
                self._add(count(handles[j] for j in cut.columns) <= cut.limit, CYCLE_CUT)
            for handle, value in zip_longest(handles, answer.point or ()):
                handle.varValue = value if value is None or type(value) is int else float(value)

    def _variable(self, a: Hashable, b: Hashable) -> Any:
        try:
            return self.x[a, b]
        except (KeyError, TypeError) as error:
            kind = InputError if isinstance(error, KeyError) else WrongType
            raise kind(f"{quoted(a)} and {quoted(b)} are not a pair") from None

    def __getstate__(self) -> dict[str, Any]:
        """The plain form stands in for the problem, which PuLP 4 cannot pickle."""
        ours = ("problem", "x", "_arcs", "_built", "_lock", "_own_objective")
        state = {name: value for name, value in vars(self).items() if name not in ours}
        variables, rows, _ = self._read(Clock(quiet=True))[0].program
        if self._own_objective:  # its variables get their positions first, here as in _read
            state["_expression"] = tuple(self._own_objective.read(Columns(self._arcs)))
        return state | {"_program": as_tuples(variables, rows), "_rules": dict(self._rules)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_rules": {}} | state, _lock=threading.RLock())
        if "problem" not in state:  # a pickle of format version 1 holds PuLP 3's own objects
            self.problem, self._arcs = without_rows(
                self.instance, self._minimize, Clock(quiet=True)
            )
            handles = fill_problem(self.problem, self._arcs, *vars(self).pop("_program"))
            if "_expression" in state:
                minimize, terms, constant = vars(self).pop("_expression")
                self._aim(OwnObjective(minimize, [(handles[j], terms[j]) for j in terms], constant))
        self._built = self.problem
        mark_as_owned(self._arcs)

    def __repr__(self) -> str:
        rows = counted(self.problem.numConstraints(), "constraint")
        return f"<Model: {counted(len(self.instance.items), 'item')}, {rows}>"


def solve(
    g: Graph,
    *,
    weight: Weight = "weight",
    minimize: bool = False,
    partial: bool = False,
    backend: str = "highs",
    time_limit: float | None = None,
    branch: bool = False,
    prove: bool = False,
) -> Solution:
    """Solve the integer program without side constraints. The solution carries no prices.

    Parameters
    ----------
    g, weight, minimize, partial
        As in ``fast_solver.solve``.
    backend : {"highs", "cbc", "glpk"}
        The solver that proposes an answer.
    time_limit : float, optional
        Seconds of wall time for the whole call.
    branch : bool
        Have the back end branch and bound at once. By default the relaxation comes first.
    prove : bool
        Give the proof all the time there is. By default it gets a fixed effort, and if that is
        not enough the solution is not ``proven``.

    Raises
    ------
    Undecided
        If neither optimality nor impossibility was established.

    Examples
    --------
    >>> import networkx as nx
    >>> solve(nx.les_miserables_graph()).quality
    390
    """
    with timed(time_limit) as clock:
        method, instance = Method(backends.find(backend), branch, prove), as_instance(g, weight)
        if len(instance.items) > 2 * len(instance.pairs) and not partial:
            # Some item is in no pair, so its row reads 0 = 1. A header alone must not cost memory.
            return Solution(instance, False, None, minimize=minimize, proven=True)
        with without_garbage_collection():
            model = Model.__new__(Model)
            model._build(instance, minimize, partial, clock)
            reading = model._read(clock, untouched=True)[0]
            del model  # nobody will ask for its variables
            return decide(reading, method, clock).solution(reading)


def reading_of(model: Model, clock: Clock) -> Reading:
    return model._read(clock)[0]


@contextmanager
def timed(time_limit: float | None) -> Iterator[Clock]:
    """The clock of one public call, which may run out before any solver starts."""
    with Clock(time_limit) as clock:
        try:
            yield clock
        except OutOfTime:
            raise Undecided("ran out of time while setting up the model") from None
