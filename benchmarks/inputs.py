"""Seeded inputs for the benchmarks."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Column = NDArray[Any]
Case = tuple[int, Column, Column, Column]  # n, a, b, values; items count from 0 and a < b
Maker = Callable[[np.random.Generator, int, int], Case]
TOP = 100_000


def filled(rng: np.random.Generator, n: int, m: int, a: Column, b: Column) -> tuple[Column, Column]:
    """The given pairs, then distinct random ones up to m."""
    keys = np.minimum(a, b).astype(np.int64) * n + np.maximum(a, b)
    while len(keys) < m:
        x, y = rng.integers(0, n, (2, (m - len(keys)) * 21 // 20 + 8))
        keys = np.concatenate([keys, (np.minimum(x, y) * n + np.maximum(x, y))[x != y]])
        keys = keys[np.sort(np.unique(keys, return_index=True)[1])][:m]
    return keys // n, keys % n


def random_case(rng: np.random.Generator, n: int, m: int) -> Case:
    """A random graph around a ring, so that it is feasible, with uniform values."""
    ring = rng.permutation(n)
    a, b = filled(rng, n, m, ring, np.roll(ring, 1))
    order = rng.permutation(m)
    return n, a[order], b[order], rng.integers(-TOP, TOP + 1, m)


def revalued(values: Callable[[np.random.Generator, Column], Column]) -> Maker:
    def make(rng: np.random.Generator, n: int, m: int) -> Case:
        n, a, b, old = random_case(rng, n, m)
        return n, a, b, values(rng, old)

    return make


def path_case(rng: np.random.Generator, n: int, m: int) -> Case:
    """The best pairs form one path, in order."""
    a, b = filled(rng, n, m, np.arange(n - 1), np.arange(1, n))
    return n, a, b, np.sort(rng.integers(-TOP, TOP + 1, m))[::-1]


def star_case(rng: np.random.Generator, n: int, m: int) -> Case:
    """The best pairs form one star."""
    a, b = filled(rng, n, m, np.zeros(n - 1, int), np.arange(1, n))
    return n, a, b, np.sort(rng.integers(-TOP, TOP + 1, m))[::-1]


def impossible_case(rng: np.random.Generator, n: int, m: int) -> Case:
    """One item is in no pair, which shows only after every pair has been looked at."""
    return n, *random_case(rng, n - 1, m)[1:]


MAKERS: dict[str, Maker] = {
    "random": random_case,
    "ties": revalued(lambda rng, old: rng.integers(0, 2, len(old))),
    "sorted": revalued(lambda rng, old: np.sort(old)),
    "paths": path_case,
    "stars": star_case,
    "impossible": impossible_case,
    "64-bit": revalued(lambda rng, old: rng.integers(-(2**63), 2**63, len(old))),
}


def contest_file(folder: Path, kind: str, cases: int, n: int, m: int) -> Path:
    """Write the file, unless an earlier run has."""
    path = folder / f"{kind}-{cases}-{n}-{m}.in"
    if not path.exists():
        rng = np.random.default_rng(2013)
        with (partial := path.with_suffix(".part")).open("w") as out:
            out.write(f"{cases}\n")
            for _ in range(cases):
                _, a, b, values = MAKERS[kind](rng, n, m)
                out.write(f"\n{n} {m}\n")
                for start in range(0, m, 10**6):
                    part = slice(start, start + 10**6)
                    rows = np.column_stack([a[part] + 1, b[part] + 1, values[part]])
                    out.write("%d %d %d\n" * len(rows) % tuple(rows.ravel().tolist()))
        partial.rename(path)
    return path
