"""Where a run's cases can come from, and how they divide into batches."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import TypeAlias

from crosscheck.cases.atlas import Atlas
from crosscheck.cases.given import Given
from crosscheck.cases.leaning import Leaning
from crosscheck.cases.recipe import Case
from crosscheck.cases.schedule import Schedule

CaseSeries: TypeAlias = Schedule | Leaning | Atlas | Given  # numbered batches


def builder(series: CaseSeries, batch: int, cases: int) -> Callable[[], list[Case]]:
    """All that a worker needs for one batch: a seed and a few numbers, or one case of a user's."""
    if isinstance(series, Given):
        return partial(list, series.build(batch, cases))
    return partial(series.build, batch, cases)


def batches(series: CaseSeries, cases: int | None) -> Iterator[tuple[int, int]]:
    """Each batch's number and how many of its cases to take. None takes all there are."""
    if not series.endless:
        cases = min(cases or series.default_cases(), series.default_cases())
    for batch in count():
        if cases == 0:
            return
        size = series.size_of(batch)
        if cases is not None:
            size = min(size, cases)
            cases -= size
        yield batch, size
