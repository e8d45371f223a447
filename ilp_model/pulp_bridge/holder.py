"""What a ``Model`` holds, and how that is added to, read and pickled."""

import threading
from collections.abc import Mapping
from typing import Any

import pulp

from fast_solver.errors import InputError, quoted
from fast_solver.problem import Instance
from ilp_model.arguments import checked_size
from ilp_model.clock import Clock
from ilp_model.formulation import formulate, row_names, without_rows
from ilp_model.gc_pause import without_garbage_collection
from ilp_model.proof.floats import printed
from ilp_model.proof.linear import OUR_OWN, Row, Variable
from ilp_model.proof.question import Question
from ilp_model.proof.stated import Objective, Stated, state
from ilp_model.pulp_bridge import copies
from ilp_model.pulp_bridge.own_objective import OwnObjective, refuse_another
from ilp_model.pulp_bridge.reading import PULP_4, Columns, key_of, plain, read_problem


class Holder:
    """A PuLP problem, with the origin of each row that we put in it."""

    _own_objective: OwnObjective | None = None  # in place of the quality
    _tolerance: Any = None

    def _build(self, instance: Instance, minimize: bool, partial: bool, clock: Clock) -> None:
        self.instance = checked_size(instance)
        self._minimize, self._partial, self._shortest_cycle = minimize, partial, 3
        self.problem, self._arcs = formulate(instance, minimize, partial, clock)
        self._built = self.problem
        names = enumerate(row_names(instance, self._arcs))
        self._origins: dict[Any, tuple[str, str]] = {
            key_of(i, name): (OUR_OWN, "") for i, name in names
        }
        self._calls: dict[str, None] = {}  # of the built-in rules, in order
        self._lock = threading.RLock()  # held to read or change the problem, but not to solve

    def _given(self, clock: Clock) -> tuple[list[Variable], list[Row], Columns]:
        """The problem with its numbers as PuLP holds them."""
        if not isinstance(self.problem, pulp.LpProblem):
            raise InputError(f"model.problem must stay a PuLP problem, not {quoted(self.problem)}")
        if PULP_4 and self.problem is not self._built:  # its variables belong to one problem
            raise InputError(
                "model.problem must stay the same PuLP problem: copy the Model instead"
            )
        columns, own = Columns([arc.x for arc in self._arcs]), self._own_objective
        if own:
            minimize, terms = own.minimize, own.by_position(columns)
        else:
            minimize, arcs = self._minimize, enumerate(clock.watch(self._arcs))
            terms = {j: c for j, arc in arcs if (c := float(arc.value))}
        refuse_another(self.problem, minimize, terms, columns)
        variables, rows = read_problem(self.problem, columns, self._origins, clock)
        copies.refuse_mixed(columns.handles[columns.arcs :])
        return variables, rows, columns

    def _read(self, clock: Clock) -> tuple[Stated, list[Any]]:
        """The model in exact numbers, and the PuLP variable at each of its positions."""
        with self._lock, without_garbage_collection(), clock.timing_a_pass():
            (variables, rows, columns), own = self._given(clock), self._own_objective
            least = self._minimize and not own
            question = Question(self.instance, least, self._partial, self._shortest_cycle)
            if own:
                terms = own.by_position(columns)
                numbers = [terms.get(j, 0) for j in range(len(variables))]
                objective = Objective(own.minimize, numbers, own.constant)
            else:
                numbers = question.values + [0] * (len(variables) - columns.arcs)
                objective = Objective(least, numbers, is_quality=True)
            tolerance = None if self._tolerance is None else printed(plain(self._tolerance))
            return state(question, variables, rows, objective, tolerance, clock), columns.handles

    def _aim(self, objective: OwnObjective) -> None:
        with self._lock:
            objective.put_into(self.problem)
            self._own_objective = objective

    def _add_rule(self, call: str, constraints: Mapping[str, Any]) -> None:
        """The rows of one call, each under the words that messages have for it."""
        formulated = len(self.instance.items) + len(self._arcs) // 2
        with self._lock:
            self._calls |= {call: None} if call else {}
            for words, constraint in constraints.items():
                name = f"rule.{len(self._origins) - formulated}"
                while not PULP_4 and self.problem.get_constraint_by_name(name) is not None:
                    name += "_"
                added = self.problem.addConstraint(constraint, name)
                self._origins[added.id if PULP_4 else name] = words, call

    def __getstate__(self) -> dict[str, Any]:
        ours = ("problem", "x", "_arcs", "_built", "_lock", "_own_objective", "_origins")
        state = {name: value for name, value in vars(self).items() if name not in ours}
        with self._lock:
            variables, rows, columns = self._given(Clock(quiet=True))
            if own := self._own_objective:
                state["_expression"] = own.minimize, own.by_position(columns), own.constant
            tuples = copies.as_tuples(variables, rows, columns.handles, columns.arcs)
            return state | {"_tuples": tuples, "_calls": dict(self._calls)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        tuples, expression = state.pop("_tuples", None), state.pop("_expression", None)
        program, rules = state.pop("_program", None), state.pop("_rules", {})
        vars(self).update(state, _lock=threading.RLock())
        if "problem" not in state:  # a pickle of format version 1 holds PuLP 3's own objects
            self.problem, self._arcs = without_rows(
                self.instance, self._minimize, Clock(quiet=True)
            )
        if not tuples:  # format versions 1 to 3
            self._origins = copies.old_origins(row_names(self.instance, self._arcs), rules)
            self._calls = {call: None for _, call in self._origins.values() if call}
            if self._shortest_cycle > 3:
                self._add_rule(f"min_cycle_length({self._shortest_cycle})", {})
            tuples = program and copies.from_version_3(program, self._origins)
        if tuples:
            handles, self._origins = copies.fill_problem(self.problem, self._arcs, *tuples)
        if expression:
            minimize, terms, constant = expression
            held = [(handles[j], plain(c)) for j, c in terms.items()]
            self._aim(OwnObjective(minimize, held, plain(constant)))
        self._built = self.problem
        copies.mark_as_owned(self._arcs)
