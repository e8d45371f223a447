"""``Model`` and ``solve``: they check their arguments, and pass them on."""

import functools
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fast_solver.problem import Graph, Instance, Solution, as_instance
from fast_solver.problem.convert.values import Weight
from fast_solver.problem.errors import InputError, counted
from ilp_model import backends, export, formulation, rules, stored
from ilp_model.analysis.conflict import conflict
from ilp_model.arguments import checked_gap, checked_size, checked_tolerance
from ilp_model.clock import Clock, timed
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.checked import for_want_of_pairs
from ilp_model.proof.decide import decide
from ilp_model.proof.linear import USERS_OWN, Point
from ilp_model.proof.stated import Stated
from ilp_model.proof.without import without_named
from ilp_model.pulp_bridge import copies
from ilp_model.pulp_bridge.comparisons import Problem
from ilp_model.pulp_bridge.reading import PulpProgram, read_objective
from ilp_model.pulp_bridge.results import add_cycle_cuts, put_into_pulp
from ilp_model.search.claim import Goal, Search
from ilp_model.search.optimum import Method

if TYPE_CHECKING:
    import pandas as pd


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

    def __init__(
        self,
        g: Graph,
        *,
        weight: Weight = "weight",
        minimize: bool = False,
        partial: bool = False,
        tolerance: float | None = None,
    ) -> None:
        checked_tolerance(tolerance)
        self._program = build(as_instance(g, weight), minimize, partial, Clock(quiet=True))
        self._program.tolerance = tolerance

    @property
    def instance(self) -> Instance:
        return self._program.instance

    @property
    def x(self) -> Mapping[tuple[Any, Any], Any]:
        return self._program.x

    @property
    def problem(self) -> Any:
        return self._program.problem

    @problem.setter
    def problem(self, problem: Any) -> None:
        self._program.problem = problem

    @property
    def tolerance(self) -> Any:
        return self._program.tolerance

    @tolerance.setter
    def tolerance(self, tolerance: Any) -> None:
        self._program.tolerance = checked_tolerance(tolerance)

    def require(self, a: Hashable, b: Hashable) -> None:
        """Make the item ``b`` the backup of the item ``a``."""
        self._program.add_rule(rules.require(self._program, a, b))

    def forbid(self, a: Hashable, b: Hashable) -> None:
        """Keep the item ``b`` from being the backup of ``a``. The other way stays allowed."""
        self._program.add_rule(rules.forbid(self._program, a, b))

    @without_garbage_collection()
    def max_load(self, k: Any, *, demand: Mapping[Any, Any] | None = None) -> None:
        """Let no item have a load of more than ``k``: by default, be the backup of more items.

        Parameters
        ----------
        k : number, mapping or Series
            One limit for all items, or a limit for each item that it names.
        demand : mapping or Series, optional
            A number for every item. A load is then the sum of the demands that an item backs up.
        """
        self._program.add_rule(rules.max_load(self._program, k, demand))

    @without_garbage_collection()
    def max_depth(self, k: int) -> None:
        """Keep every item within ``k`` backups of a cycle, or of an item that has no backup."""
        self._program.add_rule(rules.max_depth(self._program, k))

    def min_cycle_length(self, k: int) -> None:
        """Allow no cycle of fewer than ``k`` items. Solving adds cuts as short cycles appear."""
        self._program.add_rule(rules.min_cycle_length(k))

    def maximize(self, expression: Any) -> None:
        """Make a linear expression as large as possible, in place of any earlier objective.

        A solution's ``quality`` stays the sum of the values used, and its ``objective`` is the
        expression's value. With ``partial``, covering the most items still comes first.

        Parameters
        ----------
        expression : pulp.LpAffineExpression or pulp.LpVariable
            Over ``x`` and your own variables. ``problem.objective`` is the objective so far.
        """
        self._program.set_objective(read_objective(expression, False, self._program.arcs))

    def minimize(self, expression: Any) -> None:
        """Make the linear ``expression`` as small as possible. Otherwise as ``maximize``."""
        self._program.set_objective(read_objective(expression, True, self._program.arcs))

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
            search = functools.partial(Search, method=method, goal=Goal(checked_gap(gap, prove)))
            stated, handles = self._program.read(clock)
            keep = functools.partial(put_into_pulp, self._program, handles, stated)
            checked = decide(without_named(stated, without, clock), clock, search, keep)
        keep(checked.point, is_settled=True)
        if checked.stated is stated:
            self._last_point = checked.point
            add_cycle_cuts(self._program, stated, checked.claim.cycles)
        return checked.solution()

    def explain(
        self,
        rules: str | Iterable[str] | None = None,
        *,
        gap: float = 0,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """What each rule costs, the dearest first. docs/ilp.md describes the columns.

        Parameters
        ----------
        rules : list of str, optional
            Names or patterns, as for ``without``, with a line for each. By default there is one
            for each call of a built-in rule, and one for each row of yours.
        gap : float
            As in ``solve``, for each line.
        time_limit : float, optional
            Seconds of wall time for the whole call. Lines that it does not reach have only a
            bound. If the model itself is not solved by then, it raises Undecided.

        Examples
        --------
        >>> import networkx as nx
        >>> model = Model(nx.les_miserables_graph())
        >>> model.max_load(7)
        >>> model.explain()["cost"].to_dict()
        {'max_load(7)': 38}
        """
        from ilp_model.analysis.explain import explain  # pandas loads slowly

        with timed(time_limit) as clock:
            gap = checked_gap(gap, prove=False)
            return explain(stated_of(self, clock), rules, self._last_point, gap, clock)

    def sweep(
        self, rule: str, limits: Iterable[Any], *, gap: float = 0, time_limit: float | None = None
    ) -> "pd.DataFrame":
        """The ``objective``, ``bound``, ``proven`` and ``solution`` at each limit of one rule.

        Parameters
        ----------
        rule : str
            A row's name, or "max_load", "max_depth" or "min_cycle_length", whose earlier calls
            with one number it replaces. The model stays as it was.
        limits : iterable of numbers
            For a row, these stand for its right-hand side, as in ``changeRHS``.
        gap : float
            As in ``solve``, for each limit.
        time_limit : float, optional
            Seconds of wall time for the whole call. Limits that it misses have only a bound.

        Examples
        --------
        >>> import networkx as nx
        >>> Model(nx.les_miserables_graph()).sweep("max_load", [7, 9])["objective"].to_dict()
        {7: 352, 9: 381}
        """
        from ilp_model.analysis.sweep import sweep

        with timed(time_limit) as clock:
            return sweep(self._program, rule, limits, checked_gap(gap, prove=False), clock)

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
            return conflict(stated_of(self, clock), clock)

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
            export.write(export.checked_path(path), stated_of(self, clock), clock)

    def __getstate__(self) -> dict[str, Any]:
        others = {name: value for name, value in vars(self).items() if name != "_program"}
        return others | copies.as_state(self._program)

    def __setstate__(self, state: dict[str, Any]) -> None:
        program = stored.program_from(others := dict(state))
        vars(self).update(others, _program=program)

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
        method = Method(backends.find(backend).name, branch, prove)
        instance = as_instance(g, weight)
        if not partial and (impossible := for_want_of_pairs(instance, minimize)) is not None:
            return impossible
        with without_garbage_collection():
            stated = build(instance, minimize, partial, clock).read(clock)[0]
            return decide(stated, clock, functools.partial(Search, method=method)).solution()


@without_garbage_collection()
def build(instance: Instance, minimize: bool, partial: bool, clock: Clock) -> PulpProgram:
    problem = Problem()
    arcs = formulation.add_arcs(problem, checked_size(instance), minimize, clock)
    formulation.add_rows(problem, instance, arcs, partial, clock)
    return PulpProgram(instance, minimize, partial, problem, arcs)


def stated_of(model: Model, clock: Clock) -> Stated:
    return model._program.read(clock)[0]


def apply_rules(rules: Callable[[Model], Any], model: Model) -> None:
    """What rules return is not used, so it must not be something that they forgot to add."""
    returned = rules(model)
    if isinstance(returned, Iterator | Model) and returned is not model:
        raise InputError("they must add to the model that they are given, and return nothing")
    many: Any = returned.values() if type(returned) is dict else returned
    parts = many if type(returned) in (dict, list, tuple, set) else [returned]
    if sums := [part for part in parts if hasattr(part, "constant")]:  # PuLP's, in any version
        rows = sum(getattr(part, "sense", None) is not None for part in sums)
        stated = stated_of(model, Clock(quiet=True))
        if rows > sum(row.origin == USERS_OWN for row in stated.rows):
            raise InputError("they return rows that they do not add: write model.problem += row")
        if not stated.constrained:
            raise InputError("they return an expression: write model.maximize(expression)")
