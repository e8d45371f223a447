"""The optimum of one program: a solver proposes, and a proof decides."""

import math
from typing import NamedTuple

from ilp_model.backends import BACKENDS, Backend
from ilp_model.backends.outcome import Outcome, Status
from ilp_model.clock import OutOfTime
from ilp_model.proof.check import Rejected, check
from ilp_model.proof.linear import Exact, Point
from ilp_model.proof.tree import Proof
from ilp_model.search import effort, floats
from ilp_model.search.known import Known, Task, rounded
from ilp_model.search.propose import Word, propose
from ilp_model.search.tighten import for_solvers
from ilp_model.search.tree import Tree
from ilp_model.undecided import Undecided


class Method(NamedTuple):
    backend: Backend
    branch: bool
    prove: bool


def optimum(task: Task, method: Method, known: Known) -> tuple[Known, Proof | None]:
    """The best point is the optimum, by a proof that was checked or else by the solvers' word."""
    relaxed = Outcome(Status.FAILED)
    if task.program.variables and not method.branch:  # solvers refuse a program without any
        relaxed, proof = by_relaxation(task, method.backend, known)
        if proof:
            return known._replace(best=proof.point), proof
    tree = Tree(task, relaxed.basis)
    wild = for_solvers(task.program, task.clock)[1] is not None  # no word would count
    # A solver may branch for ever on `bought - sold`, so `branch` is for binary variables alone.
    endless = wild or any(v.integer and not v.binary for v in task.program.variables)
    if endless or not (task.program.variables and method.branch):
        known, proof = tree.grow(known, effort.at_first(task.program) + wild * effort.LAST_RESORT)
        if proof:
            return known, checked(task, proof)
    known, word = propose(task, method.backend, known, tree)
    if method.backend.name != "highs" and not method.prove:
        known, word = confirmed(task, method.backend.name, known, word, tree)
    allowed = effort.at_last(task.program, word.steps)
    if doubt(task, known, word):
        allowed += effort.LAST_RESORT
    try:
        known, proof = tree.grow(known, math.inf if method.prove else allowed)
        if proof:
            return known, checked(task, proof)
    except OutOfTime:
        known = tree.known
        if method.prove or doubt(task, known, word):
            raise
    if reason := doubt(task, known, word):
        raise Undecided(f"{reason}; prove=True would go on looking for a proof")
    return known, None


def by_relaxation(task: Task, backend: Backend, known: Known) -> tuple[Outcome, Proof | None]:
    """Without side constraints, the relaxation's duals mostly prove it: a tree of one leaf."""
    program = task.program._replace(rows=list(map(floats.in_range, task.program.rows)))
    cost_bits = floats.excess_bits(program.costs, floats.COST_BITS)
    task.clock.tick()
    outcome = backend.relax(program, floats.divided(program.costs, cost_bits), task.clock)
    if outcome.status is Status.OUT_OF_TIME:
        raise OutOfTime
    leaf = floats.leaf_from(outcome.duals, program.rows, cost_bits)
    if outcome.status is Status.INFEASIBLE:
        proof = Proof(None, known.cycles, [leaf._replace(weight=0)])
    elif outcome.status is Status.OPTIMAL and cost_bits < floats.COST_BITS:
        proof = Proof(rounded(outcome.values), known.cycles, [leaf])
    else:
        return outcome, None
    try:
        check(task.question, task.program, proof, task.clock)
    except Rejected:
        return outcome, None
    return outcome, proof


def checked(task: Task, proof: Proof) -> Proof:
    try:
        check(task.question, task.program, proof, task.clock)
    except Rejected as error:
        raise Undecided(f"the proof failed its check, which is a bug: {error}") from None
    return proof


def confirmed(task: Task, name: str, known: Known, word: Word, tree: Tree) -> tuple[Known, Word]:
    """CBC's or GLPK's word counts only together with HiGHS's."""
    known, second = propose(task, BACKENDS["highs"], known, tree)
    if second.doubt and not word.doubt:
        word = word._replace(doubt=f"{name}'s answer is not confirmed: {second.doubt}")
    if not word.doubt and cost(task, word.point) != cost(task, second.point):
        word = word._replace(doubt=f"{name} and highs disagree")
    return known, word._replace(steps=second.steps)


def doubt(task: Task, known: Known, word: Word) -> str | None:
    if not word.doubt and cost(task, known.best) < cost(task, word.point):
        return "a better function was found than the solver's"
    return word.doubt


def cost(task: Task, point: Point | None) -> Exact | float:
    return math.inf if point is None else task.program.cost(point)
