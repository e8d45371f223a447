"""``read``: cases from a file, through the compiled scanner where there is one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from fast_solver import kernel
from fast_solver.formats.contest import read_contest
from fast_solver.formats.faults import Faults
from fast_solver.formats.source import Source
from fast_solver.problem.instance import Instance, trusted

if TYPE_CHECKING:
    from fast_solver.formats.source import File


def read(path_or_file: File) -> Iterator[Instance]:
    """Yield one Instance a case."""
    with Source(path_or_file) as source:
        yield from scan_contest(source, Faults(source.name))


def scan_contest(chunks: Iterable[bytes], faults: Faults) -> Iterator[Instance]:
    if not kernel.native:
        yield from read_contest(chunks, faults)
        return
    reader = kernel.native.Reader(faults)
    for chunk in chain(chunks, [b" "]):
        reader.feed(chunk)
        for n, ends, values in iter(reader.next_case, None):
            yield trusted(range(1, n + 1), ends, values)
    reader.finish()
