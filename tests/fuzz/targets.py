"""What any bytes must do: give the plain code's result, or an InputError. See ./run."""

import bz2
import gzip
import io
import lzma
import random
import sys
import warnings
from contextlib import redirect_stdout, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import atheris
import numpy as np
from seeds import SEEDS, SHEET, SPARSE, WORKBOOK, zipped

with atheris.instrument_imports(include=["fast_solver"]):
    from fast_solver import InputError, Instance, kernel, read, solve
    from fast_solver.cli import print_qualities
    from fast_solver.problem.convert.values import show
    from fast_solver.problem.files.contest.errors import Faults
    from fast_solver.problem.files.contest.marker import opens_like_a_contest
    from fast_solver.problem.files.contest.plain import contest_text, read_contest
    from fast_solver.problem.files.dispatch import READERS
    from fast_solver.problem.files.opening.source import Source
    from fast_solver.reader import scan_contest

    for reader, _ in READERS.values():  # now, since a later import would not be instrumented
        import_module(f"fast_solver.problem.files.{reader.split(':')[0]}")

from crosscheck.checking.prices import check_proof

SOLVABLE = 20_000  # items; a header may promise millions
HINTS = [
    *[{}] * 8,
    *({"format": name} for name in ("edges", "matrix")),
    *({"merge": name} for name in ("sum", "max")),
    *({"columns": names} for names in ("1,2", "2,1,4", "weight", "0,1,2")),
    *({"header": line, "format": name} for line in (0, 1, 2) for name in (None, "matrix")),
    {"decimal": ","},
    {"missing": 0},
    *({"encoding": name} for name in ("shift-jis", "utf-16")),
    {"delimiter": "space", "comments": ""},
]


def outcome(cases):
    found = []
    try:
        for case in cases:
            found.append(case)
    except InputError as error:
        return found, str(error)
    return found, None


def check_solving(instance, minimize=False):
    if len(instance.items) <= SOLVABLE:
        with suppress(InputError):  # a total beyond the floats
            solution = solve(instance, minimize=minimize, partial=True)
            check_proof(instance, solution)
            with patch.object(kernel, "native", None):
                assert solve(instance, minimize=minimize, partial=True) == solution


def check_command(data, cases, error):
    source, printed = Source(io.BytesIO(data)), io.StringIO()
    with redirect_stdout(printed):
        _, found = outcome(print_qualities(source, False, False) for _ in [0])
    assert (found is None) == (error is None)
    if found == error:  # otherwise the bytes were gzip or UTF-16 to the command
        answers = (None if len(c.pairs) < len(c.items) else solve(c).quality for c in cases)
        assert printed.getvalue().split() == list(map(show, answers))


def scanner(knob, data):
    step = knob or len(data) + 1
    chunks = [data[i : i + step] for i in range(0, len(data), step)]
    cases, error = outcome(read_contest([data], Faults("<input>")))
    found, fault = outcome(scan_contest(chunks, Faults("<input>")))
    assert [(c.items, c.pairs) for c in found] == [(c.items, c.pairs) for c in cases]
    assert fault == error
    if data[:1].isdigit() and b"\0" not in data[:4]:
        check_command(data, cases, error)
    for case in cases:
        if len(case.items) < 200:
            check_solving(case, knob % 2 == 1)


def blocks(knob, data):
    """The bytes amid enough good lines that they are read as a block, and then a line at a time."""
    good = [b"1 %d %d\n" % (b, -b) for b in range(2, 60)]
    header = b"1\n9999990 %d\n" % (len(good) + data.count(b"\n"))
    text = b"".join(
        [header, *good[: knob % 58], data, *good[knob % 58 :], b" " * (knob // 58 * 99)]
    )
    cases, error = outcome(read_contest([text], Faults("<input>")))
    for allowed in False, True:
        kernel.native.allow_vectors(allowed)
        found, fault = outcome(scan_contest([text], Faults("<input>")))
        assert ([c.pairs for c in found], fault) == ([c.pairs for c in cases], error)


def arrays(knob, data):
    """Sizes that bytes alone never reach: batches, growing buffers."""
    rng = np.random.default_rng(random.Random(data).getrandbits(64))
    n, m = (int(2 ** rng.uniform(1, top)) for top in ((12, 17.5) if knob % 16 == 0 else (9, 12)))
    a, b = np.divmod(rng.permutation(np.unique(rng.integers(0, n * n, m))), n)
    a, b = a[a < b], b[a < b]
    values = rng.integers(-(2**63), 2**63, len(a)) >> rng.integers(64) << rng.integers(2) * 5
    values = [values, np.sort(values), values / 7][knob % 3]
    instance = Instance.from_arrays(n, a, b, values)
    check_solving(instance, knob % 2 == 1)
    if values.dtype.kind == "i":
        check_command(contest_text([instance] * 3).encode(), [instance] * 3, None)
    with suppress(ValueError):
        kernel.native.solve(knob, data[: len(data) // 2], data[len(data) // 2 :], knob % 2, False)


def tables(knob, data, **forced):
    cases, error = outcome(read(io.BytesIO(data), **HINTS[knob % len(HINTS)] | forced))
    assert error is None or error.isprintable() or not error.isascii()
    for case in cases:
        if len(case.items) < 200:
            assert Instance.from_pairs(case.pairs, case.items) == case  # which checks it all again
            check_solving(case)


def parser(name, knob, data):
    tables(0, data, format=name, **[{}, {}, {"merge": "sum"}, {"columns": "w"}][knob % 4])


def workbook(knob, data):
    """The bytes are the sheet, since a changed zip would only fail its checksum."""
    tables(knob, zipped(WORKBOOK | {SHEET: data}))


def npz(knob, data):
    tables(0, zipped(SPARSE | {list(SPARSE)[knob % len(SPARSE)]: data}))


def detection(knob, data):
    """What opens like a contest file is read as one, and what reads as one is never misread."""
    tables(knob, data)
    cases, error = outcome(read(io.BytesIO(data)))
    as_contest, fault = outcome(read(io.BytesIO(data), format="contest"))
    with suppress(InputError):
        if opens_like_a_contest(Source(io.BytesIO(data))):
            assert error == fault
    if fault is None and error is None and b"\t" not in data and max(data) < 128:
        assert [case.pairs for case in cases] == [case.pairs for case in as_contest]


def unpacking(knob, data):
    """Any bytes unpack or are refused, and packing them changes nothing."""
    pack = [
        gzip.compress,
        bz2.compress,
        partial(lzma.compress, preset=0),
        lambda x: zipped({"f": x}),
    ]
    chunks, error = outcome(Source(io.BytesIO(data)))
    again, fault = outcome(Source(io.BytesIO(pack[knob % 4](data))))
    if error is None and fault is None and not b"".join(chunks).startswith(b"PK"):
        assert b"".join(chunks) == b"".join(again)


TARGETS = {
    **{name: partial(parser, name) for name in SEEDS if name in READERS},
    **{
        f.__name__: f
        for f in (scanner, blocks, arrays, tables, workbook, npz, detection, unpacking)
    },
    "market": partial(parser, "mtx"),
}

if __name__ == "__main__":
    assert "build/fuzz" in kernel.native.__file__, "the sanitized kernel did not load"
    name, corpus = sys.argv[1:3]
    for i, seed in enumerate(SEEDS[name]):
        Path(corpus, f"seed{i}").write_bytes(b"\0" + seed)
    warnings.simplefilter("ignore", UserWarning)
    target = TARGETS[name]
    atheris.Setup([sys.argv[0], *sys.argv[2:]], lambda data: target(sum(data[:1]), data[1:]))
    atheris.Fuzz()
