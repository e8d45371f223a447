"""From the plain form to an answer that can be believed, or ``Undecided``."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from fast_solver.columns.values import show
from fast_solver.errors import quoted
from ilp_model.backends import HIGHS, Backend
from ilp_model.clock import Clock, OutOfTime
from ilp_model.program import EQUAL, Program, Row, counting_row, size
from ilp_model.program.question import Question
from ilp_model.search.findings import Findings, Found
from ilp_model.search.optimum import ignore, optimum
from ilp_model.search.propose import Infeasible, Search
from ilp_model.search.tighten import LARGEST_LIMIT, narrow_bounds, out_of_range, tightened
from ilp_model.undecided import Undecided


@contextmanager
def timed(time_limit: float | None) -> Iterator[Clock]:
    """The clock of one public call, which may run out before any solver starts."""
    with Clock(time_limit) as clock:
        try:
            yield clock
        except OutOfTime:
            raise Undecided("ran out of time while setting up the model") from None


def decide(
    given: Program, findings: Findings, backend: Backend, branch: bool, clock: Clock
) -> Found | None:
    """The best function, or None if there is none. Raises Undecided."""
    question, who = findings.question, backend.name
    clock.describe = lambda: f"{who}, {findings.summary()}"
    try:
        program = for_solvers(given, len(findings.question.values), clock)
        search = Search(given, program, backend, findings, clock)
        found = answer(search, branch)
        claim = f"{who} says {in_words(question, found)}"
        if search.branched and backend is not HIGHS:
            who = f"{claim}, and highs"
            try:
                second = answer(Search(given, program, HIGHS, findings, clock), branch)
            except Undecided as error:
                raise Undecided(f"{claim}, but that is not confirmed: {error}") from None
            if findings.rank(second) != findings.rank(found):
                raise Undecided(f"{claim}, but highs says {in_words(question, second)}")
        if findings.rank(findings.best) < findings.rank(found):
            raise Undecided(f"{claim}, but a better function was found on the way")
        return found
    except OutOfTime:
        raise findings.undecided(f"{who} ran out of time") from None
    except Undecided as error:
        raise findings.undecided(str(error)) from None


def for_solvers(given: Program, arcs: int, clock: Clock) -> Program:
    """Tighten the rows. Costs can be refined until they are exact, but a user's numbers cannot."""
    program = given.copy()
    rough = [(i, row) for i, row in enumerate(clock.watch(given.rows)) if not is_counting(row)]
    for _, row in rough * 2:  # twice, so that the order of two rows does not matter
        clock.tick()
        if not all(program.variables[j].binary for j in row.columns):
            narrow_bounds(row, program.variables)
    for i, row in rough:
        clock.tick()
        program.rows[i] = tightened(row, program.variables)
        if fault := out_of_range(program.rows[i]):
            raise Undecided(
                f"constraint {quoted(row.name or i)} has {fault}, which no back end is"
                " trusted with: write it in other units"
            )
    for variable in program.variables[arcs:]:
        if size(variable.nearest(0)) > LARGEST_LIMIT:
            raise Undecided(
                f"variable {quoted(variable.name)} must be beyond {LARGEST_LIMIT:.0e} in size,"
                " which no back end is trusted with: write it in other units"
            )
    return program


def is_counting(row: Row) -> bool:
    """Most rows only count arcs, and there is nothing to tighten in them."""
    ones = row.coefficients.count(1)
    return ones == len(row.columns) and 0 <= row.limit <= ones


def answer(search: Search, branch: bool) -> Found | None:
    """What one back end makes of the question."""
    if not search.program.variables:  # solvers refuse a program with nothing to decide
        return search.check([])
    covered = len(search.question.instance.items)
    try:
        if search.question.partial:
            covered = cover_most(search, branch)
        on_bound = partial(search.findings.add_bound, covered)
        return optimum(search, search.findings.costs.of_arcs, branch, on_bound)
    except Infeasible:
        return None


def cover_most(search: Search, branch: bool) -> int:
    """Find how many items can be covered, and from now on ask for that many."""
    arcs = range(len(search.question.values))
    most = len(optimum(search, [-1] * len(arcs), branch, ignore).function)
    search.program.rows.append(counting_row("items_covered", arcs, EQUAL, most))
    return most


def with_cover_fixed(given: Program, findings: Findings) -> Program:
    """A partial model as one program, for a file: it gains a row on how many items are covered."""
    with Clock() as clock:
        clock.describe = lambda: "finding how many items can be covered"
        program = for_solvers(given, len(findings.question.values), clock)
        search = Search(given, program, HIGHS, findings, clock)
        try:
            cover_most(search, branch=False)
        except Infeasible:
            return Program(given.variables, [*given.rows, *findings.cuts])
    return Program(given.variables, [*given.rows, *search.program.rows[len(given.rows) :]])


def in_words(question: Question, found: Found | None) -> str:
    if found is None:
        return "impossible"
    covered = f" on {len(found.function)} items" if question.partial else ""
    return f"quality {show(question.solution(found.function).quality)}{covered}"
