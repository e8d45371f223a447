"""``Options``: all that a user says of a run, and the cases and judges that follow from it."""

import os
import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from crosscheck.campaign.pools import side_by_side
from crosscheck.cases.atlas import DEFAULT_VALUES, Atlas
from crosscheck.cases.given import Given, Reader, cases_in
from crosscheck.cases.leaning import Leaning
from crosscheck.cases.recipe import Style
from crosscheck.cases.schedule import Schedule
from crosscheck.cases.series import CaseSeries
from crosscheck.cases.statement import FEWEST_ITEMS, MOST_ITEMS, TIME_LIMIT
from crosscheck.checking.answer_key import as_gap
from crosscheck.checking.reference import ILP_UP_TO, Reference, Rules
from crosscheck.judging.building import build
from crosscheck.judging.callables import CallableSolver
from crosscheck.judging.judge import Judge, Solver
from crosscheck.judging.programs import MEMORY_LIMIT, CommandSolver, check_sanitized
from fast_solver.problem.convert.values import native
from fast_solver.problem.errors import InputError, quoted
from fast_solver.reader import read

SHRINK_SECONDS = 20.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """``crosscheck.stress`` says what each one means."""

    rules: Rules | None = None
    minimize: bool = False
    partial: bool = False
    gap: float | str | None = None

    seed: int | None = None
    cases: int | None = None
    seconds: float | None = None
    min_items: int = FEWEST_ITEMS
    max_items: int | None = None
    exhaustive: int | None = None
    values: Sequence[Any] | None = None
    directed: bool | None = None
    instances: Any = None
    read: Reader | None = None  # of the files among them

    time_limit: float | None = None
    memory_limit: int = MEMORY_LIMIT
    sanitize: bool = False
    ilp_up_to: int | None = ILP_UP_TO
    backend: str = "highs"
    branch: bool = False

    shrink_seconds: float = SHRINK_SECONDS
    failures: str | os.PathLike[str] | None = None

    @classmethod
    def among(cls, names: Mapping[str, Any]) -> Self:
        """The options among a call's keywords or a command's arguments."""
        return cls(**{f.name: names[f.name] for f in fields(cls) if f.name in names})

    def __post_init__(self) -> None:
        for name, amount in ("cases", self.cases), ("seconds", self.seconds):
            if amount is not None and not amount > 0:
                raise InputError(f"{name} must be above 0, not {amount}")
        if self.rules is not None and not callable(self.rules):
            raise TypeError(f"rules must be a function of a Model, not {quoted(self.rules)}")
        as_gap(self.gap)

    def series(self, within_statement: bool) -> CaseSeries:
        """The cases. Without a seed, a new one is drawn."""
        seed = new_seed() if self.seed is None else self.seed
        fewest, most = self.min_items, MOST_ITEMS if self.max_items is None else self.max_items
        has_sizes = (fewest, most) != (FEWEST_ITEMS, MOST_ITEMS)
        if self.instances is not None:
            if has_sizes or self.exhaustive is not None or self.values is not None:
                raise InputError("instances run as they are: drop the sizes, exhaustive and values")
            reader = self.read or partial(read, directed=self.directed)
            if not (cases := list(cases_in(self.instances, reader))):
                raise InputError("instances holds no case")
            return Given(seed, cases)
        if self.exhaustive is not None:
            if has_sizes:
                raise InputError(
                    "the exhaustive mode sets the sizes itself: drop min and max items"
                )
            if self.directed:
                raise InputError("the exhaustive mode has no directed graphs: use max_items")
            values = tuple(dict.fromkeys(DEFAULT_VALUES if self.values is None else self.values))
            return Atlas(seed, self.exhaustive, values, within_statement)
        check_sizes(fewest, most)
        style = Style(self.pool(), bool(self.directed))
        if self.rules is not None:
            return Leaning(seed, fewest, self.max_items, self.reference(within_statement), style)
        return Schedule(seed, fewest, most, self.max_items is not None, style)

    def pool(self) -> Sequence[Any] | None:
        """The values, if any are given, in rising order."""
        if (values := self.values) is None:
            return None
        if not len(values):
            raise InputError("values is empty")
        if isinstance(values, range):
            return values if values.step > 0 else values[::-1]
        return sorted({native(value, lambda _: "values", 0) for value in values})

    def reference(self, has_solver: bool) -> Reference:
        """The time limit is the solver's, and only without one the ILP's."""
        question = self.rules, bool(self.minimize), bool(self.partial)
        seconds = None if has_solver else self.time_limit
        return Reference(*question, self.ilp_up_to, self.backend, self.branch, seconds)

    def judge(self, solver: Solver | Path, scratch: Path = Path()) -> Judge:
        """A source file is built in ``scratch``."""
        if solver is None:
            return Judge(None, self.reference(has_solver=False), None, self.instances is not None)
        if self.time_limit is not None and not 0 < self.time_limit <= 10**6:
            raise InputError(
                f"the time limit must be above 0 and at most 10**6 s, not {self.time_limit}"
            )
        runnable = self._runnable(solver, scratch)
        if self.sanitize and isinstance(runnable, CommandSolver):
            check_sanitized(runnable)
        measures = self.gap is not None or self.instances is not None
        return Judge(runnable, self.reference(has_solver=True), as_gap(self.gap), measures)

    def _runnable(self, solver: Solver | Path, scratch: Path) -> CommandSolver | CallableSolver:
        if isinstance(solver, Path):
            return build(solver, scratch, self.time_limit, self.memory_limit, self.sanitize)
        seconds = self.time_limit or TIME_LIMIT
        if callable(solver):
            return CallableSolver(solver, seconds)
        if isinstance(solver, str | bytes | os.PathLike) or not solver:
            raise TypeError("a solver is a callable, or a command as a list such as ['./a.out']")
        command = tuple(os.fspath(word) for word in solver)
        return CommandSolver(command, seconds, self.memory_limit, sanitize=self.sanitize)

    @contextmanager
    def judges(
        self, solvers: Sequence[Solver | Path], threads: int = 1
    ) -> Iterator[list[Judge | InputError]]:
        """A judge for each solver, or why it cannot be built. The programs last for the block."""
        with TemporaryDirectory(prefix="crosscheck-") as scratch:

            def judge_or_error(solver: Solver | Path) -> Judge | InputError:
                try:
                    return self.judge(solver, Path(scratch))
                except InputError as error:
                    return error

            yield side_by_side(judge_or_error, solvers, threads)


def new_seed() -> int:
    return random.SystemRandom().randrange(10**9)


def check_sizes(fewest: int, most: int) -> None:
    if not FEWEST_ITEMS <= fewest <= most <= MOST_ITEMS:
        raise InputError(
            f"the sizes must keep to {FEWEST_ITEMS} <= min items <= max items <="
            f" {MOST_ITEMS:,}, not {fewest:,} and {most:,}"
        )
