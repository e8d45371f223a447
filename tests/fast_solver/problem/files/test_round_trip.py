"""Small tables of small integers look alike. Each is read rightly or refused, never misread."""

import io
import random
from itertools import combinations

import pytest

from fast_solver import InputError, read


def edge_list(rng, n, pairs, names):
    header = rng.choice([[], [["from", "to", "value"]], [["p1", "p2", "points"]]])
    rows = [[*rng.sample([names[a], names[b]], 2), v] for (a, b), v in pairs.items()]
    rng.shuffle(rows)
    return header + rows, {frozenset((names[a], names[b])): v for (a, b), v in pairs.items()}


def matrix(rng, n, pairs, names):
    gap, diagonal = rng.choice(["", "NA"]), rng.choice(["", "0", "1"])
    shown = rng.choice([lambda i, j: True, int.__lt__, int.__gt__])
    rows = [
        [pairs.get((min(i, j), max(i, j)), gap) if shown(i, j) else gap for j in range(n)]
        for i in range(n)
    ]
    for i in range(n):
        rows[i][i] = diagonal or gap
    above, beside = rng.random() < 0.5, rng.random() < 0.5
    if beside:
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    if above:
        rows = [[""] * beside + names, *rows]
    items = names if above or beside else list(range(1, n + 1))
    return rows, {frozenset((items[a], items[b])): v for (a, b), v in pairs.items()}


@pytest.mark.parametrize("tries", [600, pytest.param(3000, marks=pytest.mark.long)])
@pytest.mark.parametrize("write", [edge_list, matrix])
def test_no_silent_misread(write, tries):
    misread, refused = [], 0
    for seed in range(tries):
        rng = random.Random(seed)
        n = rng.randint(3, 6)
        ends = list(combinations(range(n), 2))
        pairs = {pair: rng.randint(0, 6) for pair in rng.sample(ends, rng.randint(3, len(ends)))}
        names = list(rng.choice(["abcdef", "abcdef", "012345", "123456"])[:n])
        rows, expected = write(rng, n, pairs, names)
        delimiter = rng.choice(",;\t" if write is matrix else ",;\t ")
        text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
        try:
            (case,) = read(io.StringIO(text))
        except InputError:
            refused += 1
            continue
        if {frozenset((a, b)): v for a, b, v in case.pairs} != expected:
            misread.append(text)
    assert misread == []
    assert refused < tries / 10
