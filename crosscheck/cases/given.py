"""A user's own cases, in place of generated ones. Each is a batch, and so is timed alone."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

from crosscheck.cases.recipe import Case
from fast_solver.problem import Instance, as_instance
from fast_solver.problem.errors import InputError, escaped, quoted

Reader = Callable[[Any], Iterable[Instance]]  # of a file
BESIDE_CASES = {".ans", ".out", ".md"}  # what a folder's answers and notes end in


@dataclass(frozen=True)
class Given:
    """A finite list of batches, with the same methods as a Schedule."""

    seed: int
    cases: list[Case]
    endless = False

    def default_cases(self) -> int:
        return len(self.cases)

    def size_of(self, batch: int) -> int:
        return 1

    def build(self, batch: int, cases: int) -> list[Case]:
        return [self.cases[batch]]


def cases_in(given: Any, read: Reader, name: str = "") -> Iterator[Case]:
    """Of an instance, a graph, a file or a folder, or of a list or a mapping of those."""
    if isinstance(given, Instance | nx.Graph):
        yield Case(as_instance(given, "weight"), "given", "given", name=name or "1")
    elif isinstance(given, str | os.PathLike) and os.path.isdir(given):
        paths = (path for path in Path(given).iterdir() if not path.name.startswith("."))
        if not (kept := sorted(path for path in paths if path.suffix not in BESIDE_CASES)):
            raise InputError(f"{escaped(given)} holds no case")
        for path in kept:
            yield from cases_in(path, read)
    elif isinstance(given, str | os.PathLike):
        if not (found := list(read(given))):
            raise InputError(f"{escaped(given)} holds no case")
        for k, instance in enumerate(found, 1):
            yield from cases_in(instance, read, f"{given}{f', case {k}' * (len(found) > 1)}")
    elif isinstance(given, Iterable) and not name and not hasattr(given, "columns"):
        for key, part in given.items() if isinstance(given, Mapping) else enumerate(given, 1):
            yield from cases_in(part, read, str(key))
    else:
        raise TypeError(f"expected instances, graphs, files or folders, not {quoted(given)}")
