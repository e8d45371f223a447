"""The optimum of one program: the stages in their order."""

import math
from typing import Any, NamedTuple

from ilp_model.backends import BACKENDS, Backend
from ilp_model.backends.outcome import Status
from ilp_model.clock import Clock, OutOfTime
from ilp_model.proof.check import Proof, lower_bound
from ilp_model.search import effort, floats
from ilp_model.search.propose import Proposal, guess, propose
from ilp_model.search.root import Root, cut_root
from ilp_model.search.task import BestSoFar, Cost, Task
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


class SearchState(NamedTuple):
    """Where the search stands between two stages."""

    known: BestSoFar
    basis: Any = None  # where HiGHS ended the relaxation
    root: Root | None = None
    proposal: Proposal | None = None
    given_up: Cost | None = None  # the cost that a tree with the least effort did not prove


def optimum(task: Task, method: Method, known: BestSoFar) -> BestSoFar:
    """If the bound falls short of the incumbent, the back ends say that it is optimal."""
    state = SearchState(known)
    for stage in STAGES:
        state = stage(task, method, state)
        if task.is_done(state.known):
            return state.known
    if reason := objection(state):
        raise Undecided(f"{reason}; prove=True would go on looking for a proof")
    return state.known


def relax(task: Task, method: Method, state: SearchState) -> SearchState:
    """Without rules, the duals of the relaxation are the whole proof."""
    if method.branch or not task.program.variables:  # solvers refuse a program without any
        return state
    return SearchState(*by_relaxation(task, method.backend, state.known))


def small_tree(task: Task, method: Method, state: SearchState) -> SearchState:
    """Our own tree always ends, and takes any numbers. So it may come first despite ``branch``."""
    program = task.program
    is_out_of_range = for_solvers(program, task.clock)[1] is not None
    is_plain = program.variables and all(v.binary or not v.integer for v in program.variables)
    if method.branch and is_plain and not is_out_of_range:
        return state
    root, known = cut_root(task, state.known, state.basis)
    steps = effort.at_first(program, bool(task.leeway), len(known.cycles()))
    steps += is_out_of_range * effort.LAST_RESORT
    return state._replace(known=deepen(task, root, known, steps), root=root)


def guess_and_prove(task: Task, method: Method, state: SearchState) -> SearchState:
    """If this proof closes, no back end need finish. Near a time limit, its word comes first."""
    known, root, steps = state.known, state.root, effort.at_last(task.program, 0)
    if root is None or task.clock.left() * effort.IN_A_SECOND < steps:
        return state
    known = guess(task, known, root.node)
    if known.incumbent is None or task.is_done(known):
        return state._replace(known=known)
    root, known = cut_root(task, known, None, root)
    known = close(task, root, known, steps)
    return state._replace(known=known, root=root, given_up=known.cost)


def ask_the_back_end(task: Task, method: Method, state: SearchState) -> SearchState:
    known, proposal = propose(task, method.backend, state.known, state.root and state.root.node)
    return state._replace(known=known, proposal=proposal)


def ask_highs_too(task: Task, method: Method, state: SearchState) -> SearchState:
    """Without a proof, what CBC or GLPK says counts only if HiGHS says the same."""
    name, first = method.name, state.proposal
    if name == "highs" or method.prove or first is None:
        return state
    known, second = propose(task, BACKENDS["highs"], state.known, state.root and state.root.node)
    reason = first.objection
    if not reason and second.objection:
        reason = f"{name}'s answer is not confirmed: {second.objection}"
    if not reason and first.cost != second.cost:
        reason = f"{name} and highs disagree"
    return state._replace(known=known, proposal=Proposal(first.cost, reason, second.pivots))


def large_tree(task: Task, method: Method, state: SearchState) -> SearchState:
    """Branch and bound with more effort, now that the incumbent prunes it."""
    known, root = state.known, state.root
    steps = effort.at_last(task.program, state.proposal.pivots if state.proposal else 0)
    if objection(state):  # there is no answer without a proof, so it never gives up early
        steps, finish = steps + effort.LAST_RESORT, deepen
    else:
        task.report(known.incumbent, known.cost)  # only the proof is left
        finish, is_easy = close, steps < 2 * effort.at_last(task.program, 0)
        if is_easy and state.given_up == known.cost and not method.prove:
            return state
    root, known = cut_root(task, known, None, root)
    if root:
        known = finish(task, root, known, math.inf if method.prove else steps)
    return state._replace(known=known, root=root)


STAGES = [relax, small_tree, guess_and_prove, ask_the_back_end, ask_highs_too, large_tree]


def objection(state: SearchState) -> str | None:
    """Why the back end's word cannot stand in for a proof."""
    assert state.proposal
    if not state.proposal.objection and state.known.cost < state.proposal.cost:
        return "a better function was found than the solver's"
    return state.proposal.objection


def by_relaxation(task: Task, backend: Backend, known: BestSoFar) -> tuple[BestSoFar, Any]:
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
