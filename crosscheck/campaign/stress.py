"""``stress``: run seeded cases until one fails, then shrink it."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from crosscheck.campaign import pools
from crosscheck.campaign.options import SHRINK_SECONDS, Options
from crosscheck.campaign.run import Campaign
from crosscheck.cases.statement import FEWEST_ITEMS
from crosscheck.checking.reference import ILP_UP_TO, Rules
from crosscheck.judging.judge import Solver
from crosscheck.judging.programs import MEMORY_LIMIT
from crosscheck.report import Report


def stress(
    solver: Solver | str | os.PathLike[str] = None,
    *,
    rules: Rules | None = None,
    minimize: bool = False,
    partial: bool = False,
    gap: float | str | None = None,
    directed: bool | None = None,
    instances: Any = None,
    seed: int | None = None,
    cases: int | None = None,
    seconds: float | None = None,
    executor: Executor | None = None,
    jobs: int = 1,
    min_items: int = FEWEST_ITEMS,
    max_items: int | None = None,
    exhaustive: int | None = None,
    values: Sequence[Any] | None = None,
    time_limit: float | None = None,
    memory_limit: int = MEMORY_LIMIT,
    ilp_up_to: int | None = ILP_UP_TO,
    backend: str = "highs",
    branch: bool = False,
    shrink_seconds: float = SHRINK_SECONDS,
    failures: str | os.PathLike[str] | None = None,
    sanitize: bool = False,
) -> Report:
    """Look for a case that a solver gets wrong, and hand back the smallest one found.

    Parameters
    ----------
    solver : callable, path, list of str or None
        A function from an Instance to its quality, its backup function, a Solution, or None for
        impossible. Or a source file, an executable or a command that speaks the contest
        format. None checks our fast solver against the ILP.
    rules : callable, optional
        States a variant: it gets a fresh ``ilp_model.Model`` for every case, and adds to it. That
        model's optimum is then the expected answer, and a number stands for its objective.
    minimize, partial : bool
        The question, as in ``fast_solver.solve``. The solver is not told.
    gap : float, optional
        For a heuristic: the share by which it may fall short of the optimum, such as 0.05 or "5%".
    directed : bool, optional
        Generate directed cases, for a function. With ``instances``, it says how files are read.
    instances : optional
        Your own cases, in place of generated ones on the items 1..N: instances, graphs, files or
        folders, in a list or in a mapping by name.
    seed : int, optional
        Fixes the cases. By default it is random.
    cases, seconds : optional
        When to stop. With neither, it is one default run, from tiny to full size.
    executor : concurrent.futures.Executor, optional
        Runs the batches. The report is the same on any executor.
    jobs : int
        Without an executor, how many local processes share the batches.
    min_items, max_items : int
        The sizes of the cases. Even a short run reaches a ``max_items`` that is given. Without it,
        a default run goes up to 10,000 items, or under ``rules`` to 12.
    exhaustive : int, optional
        Try every graph of up to this many items instead, 7 at most.
    values : range or list, optional
        The values to draw from. For ``exhaustive``, they are by default -1, 0 and 1.
    time_limit : float, optional
        Seconds for each run of the solver: by default 5, and more for a source file in a slower
        language. Without a solver, it limits the ILP on each case.
    memory_limit : int
        MiB of resident memory for a program.
    ilp_up_to : int or None
        The ILP confirms the expected answers of cases with up to this many pairs. None is all.
    backend, branch
        As in ``ilp_model.solve``.
    shrink_seconds : float
        The time allowed for making a failing input smaller.
    failures : path, optional
        A folder whose cases run first, and where a new failure is saved.
    sanitize : bool
        Build C and C++ under AddressSanitizer and UBSan. A sanitizer's report is then a failure.

    Returns
    -------
    Report
        True only if the run passed. Ctrl-C gives the report so far.

    Examples
    --------
    >>> def best_n_pairs(instance):
    ...     return sum(sorted(v for _, _, v in instance.pairs)[-len(instance.items) :])
    >>> stress(best_n_pairs, seed=1).failure
    <Failure: wrong answer: expected impossible, got 0 (1 case, 4 items, 3 pairs)>
    """
    options = Options.among(locals())
    campaign = Campaign(options, options.series(within_statement=solver is not None))
    given = Path(solver) if isinstance(solver, str | os.PathLike) else solver
    with TemporaryDirectory(prefix="crosscheck-") as scratch, pools.pool_of(executor, jobs) as pool:
        return campaign.run([options.judge(given, Path(scratch))], pool)[0]
