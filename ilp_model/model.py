"""``Model``: the PuLP problem, open to side constraints."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from fast_solver.columns.values import Weight
from fast_solver.errors import InputError, counted, quoted
from fast_solver.problem import Graph, Solution, as_instance
from ilp_model import backends, export
from ilp_model.analysis import conflict as conflicts
from ilp_model.arguments import (
    WrongType,
    checked_count,
    checked_gap,
    checked_loads,
    checked_tolerance,
)
from ilp_model.clock import Clock, OutOfTime
from ilp_model.formulation import count
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.decide import decide
from ilp_model.proof.linear import CYCLE_CUT, Point
from ilp_model.proof.stated import Stated
from ilp_model.proof.verdict import for_want_of_pairs
from ilp_model.proof.without import Rule, leaving_out, named, rules_of
from ilp_model.proof.wording import of_item
from ilp_model.pulp_bridge import copies
from ilp_model.pulp_bridge.holder import Holder
from ilp_model.pulp_bridge.own_objective import OwnObjective
from ilp_model.pulp_bridge.results import put_into_pulp
from ilp_model.search.claim import Goal
from ilp_model.search.optimum import Method
from ilp_model.undecided import Undecided

if TYPE_CHECKING:
    import pandas as pd


class Model(Holder):
    """The integer program for one case. Add constraints, solve, add more and solve again.

    A model can be solved from several threads at once. A copy or a pickle has variables of its
    own: ``problem.variables()``.

    Parameters
    ----------
    g, weight, minimize
        As in ``fast_solver.solve``.
    partial : bool
        Cover as many items as the constraints allow, and then optimise the quality.
    tolerance : float, optional
        By how much a function may miss a row that holds a float of over 12 digits, in that row's
        units. Without it, an answer that hangs on a rounding error is Undecided.

    Attributes
    ----------
    instance : Instance
    tolerance : float or None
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

    _last_point: Point | None = None  # of a solve under all rules

    @without_garbage_collection()
    def __init__(
        self,
        g: Graph,
        *,
        weight: Weight = "weight",
        minimize: bool = False,
        partial: bool = False,
        tolerance: float | None = None,
    ) -> None:
        self.tolerance = tolerance
        self._build(as_instance(g, weight), minimize, partial, Clock(quiet=True))
        copies.mark_as_owned(self._arcs)

    @property
    def tolerance(self) -> Any:
        return self._tolerance

    @tolerance.setter
    def tolerance(self, tolerance: Any) -> None:
        self._tolerance = checked_tolerance(tolerance)

    @cached_property
    @without_garbage_collection()
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        items = self.instance.items
        return MappingProxyType({(items[a], items[b]): x for a, b, _, x in self._arcs})

    def require(self, a: Hashable, b: Hashable) -> None:
        """Make the item ``b`` the backup of the item ``a``."""
        call = f"require({of_item(a)}, {of_item(b)})"
        self._add_rule(call, {call: self._variable(a, b) >= 1})

    def forbid(self, a: Hashable, b: Hashable) -> None:
        """Keep the item ``b`` from being the backup of ``a``. The other way stays allowed."""
        call = f"forbid({of_item(a)}, {of_item(b)})"
        self._add_rule(call, {call: self._variable(a, b) <= 0})

    @without_garbage_collection()
    def max_load(self, k: int | Mapping[Any, int]) -> None:
        """Let no item be the backup of more than ``k`` items.

        Parameters
        ----------
        k : int, mapping or Series
            One limit for all items, or a limit for each item that it names.
        """
        call, limits = checked_loads(k, self.instance.items, self._calls)
        arriving: list[list[Any]] = [[] for _ in self.instance.items]
        for arc in self._arcs:
            arriving[arc.backup].append(arc.x)
        rows = {
            f"max_load({limits[item]}) at {of_item(item)}": count(xs) <= limits[item]
            for item, xs in zip(self.instance.items, arriving, strict=True)
            if item in limits and len(xs) > limits[item]
        }
        self._add_rule(call, rows)

    def min_cycle_length(self, k: int) -> None:
        """Allow no cycle of fewer than ``k`` items. Solving adds cuts as short cycles appear."""
        self._shortest_cycle = max(self._shortest_cycle, k := checked_count(k))
        self._add_rule(f"min_cycle_length({k})", {})

    def maximize(self, expression: Any) -> None:
        """Make a linear expression as large as possible, in place of any earlier objective.

        A solution's ``quality`` stays the sum of the values used, and its ``objective`` is the
        expression's value. With ``partial``, covering the most items still comes first.

        Parameters
        ----------
        expression : pulp.LpAffineExpression or pulp.LpVariable
            Over ``x`` and your own variables. ``problem.objective`` is the objective so far.
        """
        self._aim(OwnObjective.of(expression, False, [arc.x for arc in self._arcs]))

    def minimize(self, expression: Any) -> None:
        """Make the linear ``expression`` as small as possible. Otherwise as ``maximize``."""
        self._aim(OwnObjective.of(expression, True, [arc.x for arc in self._arcs]))

    def solve(
        self,
        *,
        backend: str = "highs",
        time_limit: float | None = None,
        branch: bool = False,
        prove: bool = False,
        gap: float = 0,
        without: str | Iterable[str] = (),
    ) -> Solution:
        """The best function that meets every rule. Its ``proven`` says what that rests on.

        Afterwards the variables hold the solution, so ``pulp.value(expression)`` works. After
        Undecided they hold its ``best``.

        Parameters
        ----------
        backend, time_limit, branch, prove
            As in ``ilp_model.solve``.
        gap : float
            Stop once the solution's exact ``bound`` is within this share of its objective.
        without : str or list of str
            Rules to leave out of this solve: a row's name, a call such as ``"max_load(7)"``, or
            a pattern such as ``"room_*"``.

        Raises
        ------
        Undecided
            If neither optimality nor impossibility was established.
        InputError
            If the problem holds anything but linear rows and variables, or the objective is
            unbounded.
        """
        with timed(time_limit) as clock:
            method = Method(backends.find(backend).name, branch, prove)
            return self._solve(clock, method, checked_gap(gap, prove), without)

    def explain(
        self, rules: str | Iterable[str] | None = None, *, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """What each rule costs, the dearest first. docs/ilp.md describes the columns.

        Parameters
        ----------
        rules : list of str, optional
            Names or patterns, as for ``without``, with a line for each. By default there is one
            for each call of a built-in rule, and one for each row of yours.
        time_limit : float, optional
            Seconds of wall time for the whole call, after which it raises Undecided.

        Examples
        --------
        >>> import networkx as nx
        >>> model = Model(nx.les_miserables_graph())
        >>> model.max_load(7)
        >>> model.explain()["cost"].to_dict()
        {'max_load(7)': 38}
        """
        from ilp_model import explanation  # pandas loads slowly

        with timed(time_limit) as clock:
            stated, found = stated_with_rules(self, clock)
            lines = explanation.by_call(found) if rules is None else named(found, rules, clock)
            return explanation.explain(stated, found, lines, self._last_point, clock)

    def conflict(self, *, time_limit: float | None = None) -> list[str]:
        """Rules that cannot hold together, none of which can be left out.

        The list is empty if the model has a function. If the case is impossible without any rule,
        it holds one line that says so. Your own variables keep their bounds throughout, and one
        whose bounds leave it no value is named.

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
            found = conflicts.conflict(*stated_with_rules(self, clock), clock)
        return [] if found is None else [rule.words for rule in found] or [conflicts.NO_RULE]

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

    def _solve(self, clock: Clock, method: Method, gap: float, without: Any) -> Solution:
        """Afterwards PuLP's objects hold the result, and the problem has the new cycle cuts."""
        whole, handles = self._read(clock)
        stated = whole
        if without is not None and not (isinstance(without, tuple) and not without):
            rules = rules_of(whole, self._calls, clock)
            gone = [rule for found in named(rules, without, clock).values() for rule in found]
            stated = leaving_out(whole, rules, gone)

        def keep(point: Point | None, is_settled: bool = False) -> None:
            with self._lock:
                put_into_pulp(self.problem, handles, whole, point, is_settled)

        answer = decide(stated, clock, method, Goal(gap, if_undecided=keep))
        keep(answer.verdict.point, is_settled=True)
        if stated is not whole:
            return answer.verdict.solution()
        self._last_point = answer.verdict.point
        for cycle in answer.cycles:
            if 0 < len(cycle) < whole.question.shortest_cycle:
                cut = whole.question.cycle_cut(cycle)
                self._add_rule("", {CYCLE_CUT: count(handles[j] for j in cut.columns) <= cut.limit})
        return answer.verdict.solution()

    def _variable(self, a: Hashable, b: Hashable) -> Any:
        try:
            return self.x[a, b]
        except (KeyError, TypeError) as error:
            kind = InputError if isinstance(error, KeyError) else WrongType
            raise kind(f"{quoted(a)} and {quoted(b)} are not a pair") from None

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
        method, instance = (
            Method(backends.find(backend).name, branch, prove),
            as_instance(g, weight),
        )
        if not partial and (impossible := for_want_of_pairs(instance, minimize)) is not None:
            return impossible
        with without_garbage_collection():
            model = Model.__new__(Model)
            model._build(instance, minimize, partial, clock)
            stated = model._read(clock)[0]
            del model  # nobody will ask for its variables
            return decide(stated, clock, method).verdict.solution()


def stated_with_rules(model: Model, clock: Clock) -> tuple[Stated, list[Rule]]:
    stated = model._read(clock)[0]
    return stated, rules_of(stated, model._calls, clock)


@contextmanager
def timed(time_limit: float | None) -> Iterator[Clock]:
    """The clock of one public call."""
    with Clock(time_limit) as clock, in_time():
        yield clock


@contextmanager
def in_time() -> Iterator[None]:
    """Time may also run out where no solver is running."""
    try:
        yield
    except OutOfTime:
        raise Undecided("ran out of time while setting up the model") from None
