"""The optimum of one program: the stages in their order."""

import math
from typing import Any, NamedTuple

from ilp_model.backends import BACKENDS, Backend
from ilp_model.backends.outcome import Status
from ilp_model.clock import Clock, OutOfTime
from ilp_model.proof.check import Proof, lower_bound
from ilp_model.search import effort, floats
from ilp_model.search.known import Known, Task
from ilp_model.search.propose import Proposal, propose
from ilp_model.search.root import Root, cut_root
from ilp_model.search.tighten import for_solvers
from ilp_model.search.tree import close, deepen
from ilp_model.undecided import Undecided


class Method(NamedTuple):
    name: str = "highs"
    branch: bool = False
    prove: bool = False

    @property
    def backend(self) -> Backend:
        return BACKENDS[self.name]


def optimum(task: Task, method: Method, known: Known) -> Known:
    """If the bound falls short of the incumbent, the back ends say that it is optimal."""
    program, basis, root = task.program, None, None
    if program.variables and not method.branch:  # solvers refuse a program without any
        known, basis = by_relaxation(task, method.backend, known)
        if task.is_done(known):
            return known
    # Our own tree always ends, and takes any numbers. So it may come first in spite of `branch`.
    out_of_range = for_solvers(program, task.clock)[1] is not None
    is_plain = program.variables and all(v.binary or not v.integer for v in program.variables)
    if out_of_range or not (is_plain and method.branch):
        root, known = cut_root(task, known, basis)
        steps = effort.at_first(program, bool(task.leeway), len(known.cycles()))
        known = deepen(task, root, known, steps + out_of_range * effort.LAST_RESORT)
        if task.is_done(known):
            return known
    known, proposal = confirmed(task, method, known, root)
    steps, finish = effort.at_last(program, proposal.pivots), close
    if doubt(known, proposal):  # there is no answer without a proof, so it never gives up early
        steps, finish = steps + effort.LAST_RESORT, deepen
    elif not task.is_done(known):  # only the proof is left
        task.report(known.incumbent, known.cost)
    if root is None and not task.is_done(known):
        root, known = cut_root(task, known)
    if root:
        known = finish(task, root, known, math.inf if method.prove else steps)
    if not task.is_done(known) and (reason := doubt(known, proposal)):
        raise Undecided(f"{reason}; prove=True would go on looking for a proof")
    return known


def by_relaxation(task: Task, backend: Backend, known: Known) -> tuple[Known, Any]:
    """A tree of one leaf, from the back end's duals. HiGHS also gives its basis."""
    program = task.program._replace(rows=list(map(floats.in_range, task.program.rows)))
    cost_bits = floats.excess_bits(program.costs, floats.COST_BITS)
    task.clock.tick()
    outcome = backend.relax(program, floats.divided(program.costs, cost_bits), task.clock)
    if outcome.status is Status.OUT_OF_TIME:
        raise OutOfTime
    leaf = floats.leaf_from(outcome.duals, program.rows, cost_bits)
    if outcome.status is Status.INFEASIBLE:
        leaf = leaf._replace(weight=0)
    elif outcome.status is Status.OPTIMAL and floats.are_whole(
        outcome.values[: len(task.question.values)]
    ):
        known = task.with_point(known, task.point_near(outcome.values))
    else:
        return known, outcome.basis
    bound = lower_bound(task.question, task.program, Proof([], [leaf]), Clock(quiet=True))
    task.keep(known := known.with_bound(bound, [leaf]))
    task.report(known.incumbent, known.bound)
    return known, outcome.basis


def confirmed(
    task: Task, method: Method, known: Known, root: Root | None
) -> tuple[Known, Proposal]:
    """Without a proof, what CBC or GLPK says counts only if HiGHS says the same."""
    name, node = method.name, root and root.node
    known, first = propose(task, method.backend, known, node)
    if name == "highs" or method.prove or task.is_done(known):
        return known, first
    known, second = propose(task, BACKENDS["highs"], known, node)
    reason = first.doubt or (second.doubt and f"{name}'s answer is not confirmed: {second.doubt}")
    if not reason and first.cost != second.cost:
        reason = f"{name} and highs disagree"
    return known, Proposal(first.cost, reason, second.pivots)


def doubt(known: Known, proposal: Proposal) -> str | None:
    if not proposal.doubt and known.cost < proposal.cost:
        return "a better function was found than the solver's"
    return proposal.doubt
