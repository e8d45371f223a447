"""Where a run's cases can come from, and how they divide into batches."""

from collections.abc import Iterator
from itertools import count
from typing import TypeAlias

from crosscheck.cases.atlas import Atlas
from crosscheck.cases.leaning import Leaning
from crosscheck.cases.schedule import Schedule

CaseSeries: TypeAlias = Schedule | Leaning | Atlas  # numbered batches, which any process can build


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
